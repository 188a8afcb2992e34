//! The sets that are known to be complete, restated for a given theory's setting.

use super::bundled::{self, Set};
use super::{
    Alphabet, Communication, Equivalence, Profile, Schema, Theorem, Theory, table_base, template,
};
use crate::budget::{Meter, Stop};
use crate::term::{self, Action, Head, Operator, OrderedSet, Term};
use itertools::Itertools;
use std::sync::{Arc, LazyLock, OnceLock};

#[derive(Clone, Debug)]
pub struct KnownSet {
    /// How a sentence refers to it.
    pub title: String,
    pub theorem: Theorem,
    /// The smallest first.
    pub axioms: Vec<Arc<Schema>>,
}

/// The bundled sets that `wanted` picks, each loaded once. A test loads each, so none is skipped here.
fn loaded(wanted: impl Fn(&Set) -> bool) -> impl Iterator<Item = (&'static Set, &'static Theory)> {
    static THEORIES: LazyLock<Vec<OnceLock<Option<Theory>>>> =
        LazyLock::new(|| bundled::sets().iter().map(|_| OnceLock::new()).collect());
    let sets = bundled::sets().iter().zip(THEORIES.iter()).filter(move |(set, _)| wanted(set));
    sets.filter_map(|(set, theory)| {
        Some((set, theory.get_or_init(|| Theory::bundled(set.name).ok()).as_ref()?))
    })
}

fn by_size(axioms: impl IntoIterator<Item = Arc<Schema>>) -> Vec<Arc<Schema>> {
    axioms.into_iter().sorted_by_cached_key(|axiom| axiom.shape()).collect()
}

impl Theory {
    /// The axioms of `set` that can be written here.
    fn restated(&self, set: &Theory) -> impl Iterator<Item = Arc<Schema>> + use<> {
        let fits = |axiom: &&Arc<Schema>| {
            term::operators(axiom.equation.sides())
                .iter()
                .all(|it| !it.is_declared() && self.signature.has(*it))
                && axiom
                    .constants()
                    .iter()
                    .all(|it| !it.is_visible() && self.misfit(Head::Action(*it)).is_none())
        };
        set.axioms.iter().filter(fits).map(|axiom| self.adopt(axiom)).collect_vec().into_iter()
    }

    /// Without `.` every step is a last one, so an axiom about steps is needed with `1` for its
    /// variables, and `a` for `a.1`.
    fn last_step_instances(&self, set: &Theory) -> Vec<Arc<Schema>> {
        fn ended(term: &Term) -> Term {
            let args = term.args().iter().map(ended).collect_vec();
            match (term.head(), &args[..]) {
                (Head::Var(_), _) => Term::constant(Operator::Empty),
                (Head::SEQUENCE, [first, rest]) if rest.head() == Head::EMPTY => first.clone(),
                (head, _) => Term::new(head, args),
            }
        }
        let instances = set
            .axioms
            .iter()
            .filter(|axiom| term::operators(axiom.equation.sides()).contains(&Operator::Sequence))
            .map(|axiom| Schema { equation: axiom.equation.map(ended), ..Schema::clone(axiom) })
            .filter(|instance| instance.equation.left != instance.equation.right);
        self.restated(&set.with_axioms(instances.map(Arc::new).collect())).collect()
    }

    /// The bundled base for this setting and these operators, if there is one.
    pub fn bundled_base(&self, operators: &OrderedSet<Operator>) -> Option<KnownSet> {
        let actions = self.finite_alphabet([]).len();
        let applies = |(set, other): &(&Set, &Theory)| {
            // The constants of sequential composition can each be left out.
            let lacks = |it: &Operator| {
                !operators.contains(it) && !matches!(it, Operator::Deadlock | Operator::Empty)
            };
            (other.profile, other.equivalence) == (self.profile, self.equivalence)
                && operators.is_subset(&other.signature.operators)
                && !other.signature.operators.iter().any(lacks)
                && (other.communication == self.communication
                    || !operators.contains(&Operator::Parallel))
                && set.base.is_some_and(|(_, least)| least <= actions)
        };
        let (set, other) = loaded(|set| set.base.is_some()).find(applies)?;
        let view = self.with_operators(operators);
        Some(KnownSet {
            title: format!("`{}`", set.name),
            theorem: set.base?.0,
            axioms: by_size(view.restated(other)),
        })
    }

    fn with_operators(&self, operators: &OrderedSet<Operator>) -> Theory {
        let mut view = self.clone();
        view.signature.operators = operators.clone();
        view
    }

    /// A base for this setting and these built-in operators: a bundled one, or that of the table.
    pub fn known_base(
        &self,
        operators: &OrderedSet<Operator>,
        meter: &mut Meter,
    ) -> Result<Option<KnownSet>, Stop> {
        let has_table_base = matches!(self.communication, Communication::Table(_))
            && (self.profile, self.equivalence) == (Profile::Prefix, Equivalence::Bisimilarity)
            && *operators == OrderedSet::from_iter(Operator::PAPERS)
            && self.inert_action().is_some();
        if !has_table_base {
            return Ok(self.bundled_base(operators));
        }
        let view = self.with_operators(operators);
        let core = loaded(|set| set.name == "core").flat_map(|(_, core)| view.restated(core));
        let axioms =
            by_size(core.chain(table_base::head_laws(self, meter)?.into_iter().map(Arc::new)));
        Ok(Some(KnownSet {
            title: "the table's base".to_owned(),
            theorem: Theorem::TableBase,
            axioms,
        }))
    }

    /// A set that derives every valid equation between basic terms.
    pub fn basic_set(&self, meter: &mut Meter) -> Result<Option<KnownSet>, Stop> {
        let applies = |(_, other): &(_, &Theory)| {
            (other.profile, other.equivalence) == (self.profile, self.equivalence)
        };
        let Some((set, other)) = loaded(|set| set.basic.is_some()).find(applies) else {
            return Ok(None);
        };
        let mut axioms = self.restated(other).collect_vec();
        if self.profile == Profile::Sequential && !self.signature.has(Operator::Sequence) {
            axioms.extend(self.last_step_instances(other));
        }
        if let Some(family) = bundled::file(&format!("{}.template", set.name)) {
            if self.alphabet == Alphabet::Any {
                return Ok(None);
            }
            let actions = self.alphabet.listed().collect_vec();
            let templates = template::axioms(family);
            axioms.retain(|axiom| templates.iter().all(|template| template.name != axiom.name));
            for (subset, template) in
                actions.into_iter().powerset().skip(1).cartesian_product(&templates)
            {
                meter.node(Meter::CELLS_PER_NODE.pow(3))?;
                axioms.push(Arc::new(template::written_out(self, template, &subset)));
            }
        }
        let has_choice = self.signature.has(Operator::Sum);
        let applies = has_choice || self.equivalence == Equivalence::Bisimilarity;
        Ok(set.basic.filter(|_| applies).map(|theorem| KnownSet {
            title: format!("`{}`", set.name),
            theorem,
            axioms: by_size(axioms),
        }))
    }

    /// The templates of a bundled file, written out for some actions. They need not be valid.
    pub fn laws_over(&self, file: &str, actions: &[Action]) -> Vec<Schema> {
        let applies = self.profile == Profile::Prefix && self.signature.has(Operator::Sum);
        let templates =
            bundled::file(file).filter(|_| applies).map(template::axioms).unwrap_or_default();
        templates.iter().map(|template| template::written_out(self, template, actions)).collect()
    }

    /// Axioms that remove the built-in operators of the signature from closed terms. They need not be valid.
    pub fn built_in_axioms(&self) -> Vec<Arc<Schema>> {
        let text = bundled::file(&format!("built-in-{}.template", self.profile.name()));
        let set = text.and_then(|text| Theory::parse("template", text).ok());
        set.iter().flat_map(|set| self.restated(set)).collect()
    }

    /// The bundled axioms that can be written here. They need not be valid.
    pub fn textbook_axioms(&self) -> Vec<Arc<Schema>> {
        let sets = loaded(|_| true).filter(|(_, set)| set.profile == self.profile);
        by_size(sets.flat_map(|(_, set)| self.restated(set)).unique_by(|axiom| axiom.statement()))
    }
}
