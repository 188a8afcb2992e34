//! A theory's facts, with their rules compiled on first use.

use super::rulebook::{Role, Rulebook, Selection};
use crate::budget::{Budget, Limits, Meter, Stop};
use crate::proof::{Basis, Derivation, Fact, LawBook};
use crate::sorting::order_by;
use crate::term::{Equation, Head, Operator, Parameter};
use crate::theory::communication::KnownEntries;
use crate::theory::{Schema, Theory, instances, members};
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

/// A copy shares the compiled rules.
#[derive(Clone)]
pub struct Prover {
    theory: Arc<Theory>,
    /// Sorted by shape, so that nothing depends on the order or the names in the file.
    facts: Arc<[Arc<Fact>]>,
    /// The facts with `<=` or with premises, which are no rewrite rules.
    clauses: Arc<[Arc<Fact>]>,
    laws: LawBook,
    compiled: Arc<Compiled>,
}

#[derive(Default)]
struct Compiled {
    books: [OnceLock<Rulebook>; 4],
    is_partial: OnceLock<bool>,
}

/// The first members of a family, as far as each is within the limits on an axiom.
fn first_members(theory: &Theory, family: &Schema) -> Vec<Fact> {
    let first = family.first_members();
    let all = members::of_family(theory, &first, &mut Budget::from(Limits::default()).meter())
        .unwrap_or_default();
    let small = all.iter().filter(|members| {
        members.outline.over.binders.len() <= Budget::BINDERS
            && members.outline.equation.size() <= Budget::SCHEMA_SIZE
    });
    let facts = small.flat_map(|members| {
        let each = members.each().take(Budget::MEMBER_RULES).flatten().flatten();
        each.map(|it| Fact {
            schema: Arc::new(it),
            basis: Basis::Member(members.selection.clone()),
        })
    });
    facts.take(Budget::MEMBER_RULES).collect()
}

impl Prover {
    /// A prover that knows the theory's axioms and no lemmas.
    pub fn new(theory: &Arc<Theory>) -> Prover {
        let (families, others): (Vec<_>, Vec<_>) =
            theory.axioms().iter().partition(|it| it.is_family());
        let members = families.into_iter().flat_map(|family| first_members(theory, family));
        let axioms =
            others.into_iter().map(|axiom| Fact { schema: axiom.clone(), basis: Basis::Axiom });
        let mut facts: Vec<_> = axioms.chain(members).map(Arc::new).collect();
        order_by(&mut facts, |fact| (fact.schema.shape(), fact.schema.over.condition.clone()));
        Prover::of(theory, facts)
    }

    fn of(theory: &Arc<Theory>, facts: Vec<Arc<Fact>>) -> Prover {
        let (facts, clauses): (Vec<_>, Vec<_>) =
            facts.into_iter().partition(|fact| fact.schema.equation.is_plain());
        Prover {
            theory: theory.clone(),
            clauses: clauses.into(),
            laws: LawBook::new(&facts),
            facts: facts.into(),
            compiled: Arc::default(),
        }
    }

    /// A prover that also knows `lemmas`. A proof cannot cite a family of lemmas or one with premises, so
    /// those are left out.
    pub fn with(&self, lemmas: impl IntoIterator<Item = Fact>) -> Prover {
        let is_citable = |it: &Fact| {
            !it.schema.is_family()
                && (matches!(it.basis, Basis::Axiom) || !it.schema.equation.is_conditional())
        };
        let lemmas: Vec<Arc<Fact>> = lemmas.into_iter().filter(is_citable).map(Arc::new).collect();
        if lemmas.is_empty() {
            self.clone()
        } else {
            Prover::of(&self.theory, [&self.facts, &self.clauses, &lemmas[..]].concat())
        }
    }

    /// The same facts for a theory that knows more of its table.
    pub fn knowing(&self, entries: &KnownEntries) -> Prover {
        match self.theory.knowing(entries) {
            Cow::Borrowed(_) => self.clone(),
            Cow::Owned(theory) => Prover { theory: Arc::new(theory), ..self.clone() },
        }
    }

    /// Whether it has lemmas beyond those of the prover that it was made from.
    pub fn extends(&self, earlier: &Prover) -> bool {
        self.facts.len() + self.clauses.len() > earlier.facts.len() + earlier.clauses.len()
    }

    pub fn theory(&self) -> &Theory {
        &self.theory
    }

    pub fn facts(&self) -> &[Arc<Fact>] {
        &self.facts
    }

    pub fn clauses(&self) -> &[Arc<Fact>] {
        &self.clauses
    }

    /// Whether only equations can have a part in a derivation of the goal.
    pub fn is_equational(&self, goal: &Equation) -> bool {
        self.clauses.is_empty() && !goal.is_conditional()
    }

    /// The prover that also knows the premises of a goal, and what it is to derive.
    pub fn assuming(&self, goal: &Equation) -> (Prover, Equation) {
        let (premises, conclusion) = Fact::assumptions(goal);
        (self.with(premises), conclusion)
    }

    pub fn laws(&self) -> &LawBook {
        &self.laws
    }

    /// Each fact, with what normalisation does with it.
    pub fn roles(&self) -> impl Iterator<Item = (&Arc<Fact>, Role)> {
        self.facts.iter().map(|fact| (fact, self.rulebook(Selection::Oriented).role(fact)))
    }

    /// What a matcher that knows no units needs beside an instance of a fact's rule.
    pub fn collapsed(&self, fact: &Arc<Fact>, rule: &Equation) -> Vec<Equation> {
        self.rulebook(Selection::Oriented).collapsed(fact, rule)
    }

    /// Whether a rule rewrites every term with this operator at its root.
    pub fn defines(&self, operator: Operator) -> bool {
        self.rulebook(Selection::Oriented).entry(Head::Op(operator)).defined
    }

    /// Whether a form in the grammar may not be final: some irregular fact says more than the
    /// other facts show by rewriting.
    pub fn is_partial(&self, budget: &Budget) -> bool {
        *self.compiled.is_partial.get_or_init(|| {
            let irregular = &self.rulebook(Selection::Oriented).irregular;
            let is_regular = |fact: &&Arc<Fact>| !irregular.iter().any(|it| Arc::ptr_eq(it, fact));
            let regular =
                Prover::of(&self.theory, self.facts.iter().filter(is_regular).cloned().collect());
            !irregular.iter().all(|fact| regular.joins_every_case(&fact.schema, budget))
        })
    }

    pub fn rulebook(&self, selection: Selection) -> &Rulebook {
        self.compiled.books[selection as usize].get_or_init(|| {
            Rulebook::new(self.theory.calculus(), &self.facts, &self.laws, selection)
        })
    }

    /// Every instance of every fact over the actions `universe`.
    pub fn instances(
        &self,
        universe: &[Parameter],
        meter: &mut Meter,
    ) -> Result<Vec<Derivation>, Stop> {
        let mut instances = Vec::new();
        for fact in self.facts() {
            for assignment in instances::assignments(
                &self.theory,
                &fact.schema.over,
                &Default::default(),
                universe,
                meter,
            )? {
                meter.node(Meter::CELLS_PER_NODE * fact.schema.equation.size())?;
                instances.push(Derivation::restate(&self.theory, fact, &assignment));
            }
        }
        instances.retain(|instance| instance.from() != instance.to());
        Ok(instances)
    }
}
