//! Finitely many stand-ins for all actions. Actions that the theory never mentions are
//! interchangeable: swapping two of them (with their co-names) maps axioms to axioms and
//! transitions to transitions. So a schema holds for all actions once it holds for its cases.

use super::quantifier::{Condition, MOST_BINDERS};
use super::{
    Alphabet, Assignment, Communication, Label, Partial, Quantifier, Schema, Sort, Theory,
};
use crate::budget::{Meter, Stop};
use crate::term::{Action, Equation, Instantiation, Name, OrderedSet};
use itertools::Itertools;

/// A fixed alphabet up to this size is searched whole.
const SMALL_ALPHABET: usize = 7;

/// What a theory mentions, worked out on first use. A copy starts afresh, since it may be changed.
#[derive(Debug, Default)]
pub struct Mentions(std::sync::OnceLock<(OrderedSet<Action>, bool)>);

impl Clone for Mentions {
    fn clone(&self) -> Mentions {
        Mentions::default()
    }
}

/// The alphabet, split into the actions that something mentions and the interchangeable rest.
pub struct Symmetry<'a> {
    theory: &'a Theory,
    /// Sorted; includes `tau` if the alphabet does.
    pub named: OrderedSet<Action>,
    /// Whether names and co-names come in pairs.
    pub paired: bool,
}

impl Symmetry<'_> {
    /// The interchangeable actions, one of each pair.
    pub fn generic(&self) -> impl Iterator<Item = Action> {
        let scope = &self.theory.scope;
        let open = (self.theory.alphabet == Alphabet::Any).then(|| {
            Name::series("abcdefgh").filter(|name| !scope.reserves(*name)).map(Action::Name)
        });
        let listed = self
            .theory
            .alphabet
            .listed()
            .filter(|action| !self.paired || matches!(action, Action::Name(_)));
        listed.chain(open.into_iter().flatten()).filter(|action| !self.named.contains(action))
    }

    /// The action, and its complement if they are paired.
    pub fn pair(&self, action: Action) -> impl Iterator<Item = Action> + use<> {
        std::iter::once(action).chain(action.complement().filter(|_| self.paired))
    }

    /// The named actions and `extra` generic ones.
    pub fn with_generic(&self, extra: usize) -> Vec<Action> {
        let generic = self.generic().take(extra).flat_map(|action| self.pair(action));
        self.named.iter().copied().chain(generic).sorted().collect()
    }

    /// A symmetry that takes the assignment `from` to `to`, as a permutation of actions.
    pub fn mapping(&self, from: &[Action], to: &[Action]) -> Option<Vec<(Action, Action)>> {
        let touched = from.iter().chain(to).flat_map(|action| self.pair(*action)).unique();
        let mut mapping: Vec<(Action, Action)> = touched.map(|action| (action, action)).collect();
        let image = |mapping: &[(Action, Action)], action| {
            mapping.iter().find(|(it, _)| *it == action).map(|it| it.1)
        };
        for (&source, &target) in from.iter().zip(to) {
            let now = image(&mapping, source)?;
            if now != target && (self.named.contains(&now) || self.named.contains(&target)) {
                return None;
            }
            let swaps: Vec<_> =
                self.pair(now).zip(self.pair(target)).flat_map(|(a, b)| [(a, b), (b, a)]).collect();
            mapping
                .iter_mut()
                .for_each(|(_, value)| *value = image(&swaps, *value).unwrap_or(*value));
        }
        let fits =
            from.iter().zip(to).all(|(&source, &target)| image(&mapping, source) == Some(target));
        mapping.retain(|(source, target)| source != target);
        fits.then_some(mapping)
    }

    /// One admitted assignment for each way in which the binders can be silent, named, equal,
    /// complementary or unrelated.
    pub fn cases(&self, over: &Quantifier, meter: &mut Meter) -> Result<Vec<Assignment>, Stop> {
        let generic: Vec<Action> = self.generic().take(over.binders.len()).collect();
        let mut partial = vec![(Assignment::new(), 0)];
        for _ in &over.binders {
            for (assignment, used) in std::mem::take(&mut partial) {
                let again = generic[..used]
                    .iter()
                    .flat_map(|action| self.pair(*action))
                    .map(|action| (action, used));
                let fresh = generic.get(used).map(|action| (*action, used + 1));
                for (action, used) in
                    again.chain(fresh).chain(self.named.iter().map(|action| (*action, used)))
                {
                    meter.node(0)?;
                    partial.push((assignment.iter().copied().chain([action]).collect(), used));
                }
            }
        }
        Ok(partial
            .into_iter()
            .map(|(assignment, _)| assignment)
            .filter(|it| self.theory.admits(over, it))
            .collect())
    }

    /// `equation` with a binder of `sort` in the place of each of `actions` and its complement.
    pub fn abstracted(
        &self,
        name: Name,
        equation: &Equation,
        actions: &[Action],
        sort: Sort,
    ) -> Schema {
        let written = equation.actions();
        let kept = |letter: &Name| {
            written.iter().any(|it| {
                it.name() == Some(*letter)
                    && !actions.iter().any(|bound| self.pair(*bound).contains(it))
            })
        };
        let is_named = |letter: &Name| self.named.iter().any(|it| it.name() == Some(*letter));
        let letters = Name::series(if sort == Sort::Action { "mnk" } else { "abcd" })
            .filter(|letter| !kept(letter) && !is_named(letter));
        let (mut over, mut renaming) = (Quantifier::default(), Vec::new());
        for (binder, (action, letter)) in actions.iter().zip(letters).enumerate() {
            over.binders.push((letter, sort));
            let labels = [
                (Action::Name(letter), Label::Bound(binder)),
                (Action::Co(letter), Label::Co(Box::new(Label::Bound(binder)))),
            ];
            for (action, (placeholder, label)) in
                self.pair(*action).zip(labels).filter(|(action, _)| written.contains(action))
            {
                renaming.push((action, placeholder));
                over.placeholders.push((placeholder, label));
            }
        }
        Schema::new(name, Instantiation::renaming(&renaming).equation(equation), over)
    }

    /// The schema whose instances are exactly the images of `equation` under the symmetries, and
    /// the assignment that gives `equation` back.
    pub fn generalised(&self, name: Name, equation: &Equation) -> (Schema, Assignment) {
        let generic = equation.actions().into_iter().filter(|action| !self.named.contains(action));
        let actions: Assignment =
            generic.unique_by(|action| self.pair(*action).min()).take(MOST_BINDERS).collect();
        let mut schema = self.abstracted(name, equation, &actions, Sort::Visible);
        let named = self.named.iter().filter(|it| it.is_visible()).map(|it| Label::Action(*it));
        let distinct = (0..actions.len()).filter_map(|binder| {
            let barred = (0..binder)
                .filter(|_| self.paired)
                .map(|earlier| Label::Co(Box::new(Label::Bound(earlier))));
            let others: Vec<Label> =
                named.clone().chain((0..binder).map(Label::Bound)).chain(barred).collect();
            (!others.is_empty())
                .then(|| Condition::Not(Box::new(Condition::In(Label::Bound(binder), others))))
        });
        schema.over.condition = distinct.reduce(|all, next| Condition::All(vec![all, next]));
        (schema, actions)
    }
}

impl Theory {
    fn quantifiers(&self) -> impl Iterator<Item = &Quantifier> {
        let rules = self.signature.all_rules().map(|rule| &rule.over);
        self.schemata().map(|schema| &schema.over).chain(rules)
    }

    fn schemata(&self) -> impl Iterator<Item = &Schema> {
        self.axioms
            .iter()
            .chain(self.lemmas.iter().map(|lemma| &lemma.schema))
            .map(|schema| &**schema)
    }

    /// The symmetry of the theory together with the actions `also` and the schemata `beside`.
    pub fn symmetry(
        &self,
        also: impl IntoIterator<Item = Action>,
        beside: &[&Schema],
    ) -> Symmetry<'_> {
        self.symmetry_with(also, beside, &self.communication)
    }

    /// The symmetry that the theory has in common with `other`.
    pub fn joint_symmetry(&self, other: &Theory) -> Symmetry<'_> {
        self.symmetry_with(
            other.symmetry([], &[]).named,
            &other.schemata().collect_vec(),
            &other.communication,
        )
    }

    /// `tau` and the particular actions that the theory mentions, and whether it bars a bound one.
    fn mentioned(&self) -> &(OrderedSet<Action>, bool) {
        self.mentions.0.get_or_init(|| {
            let mut named = OrderedSet::from_iter([Action::Tau]);
            named.extend(self.communication.entries().flatten());
            named.extend(self.schemata().flat_map(Schema::constants));
            named.extend(self.signature.all_rules().flat_map(|rule| rule.constants()));
            named.sort();
            (named, self.quantifiers().any(Quantifier::uses_bar))
        })
    }

    fn symmetry_with(
        &self,
        also: impl IntoIterator<Item = Action>,
        beside: &[&Schema],
        other: &Communication,
    ) -> Symmetry<'_> {
        let (mut named, uses_bar) = self.mentioned().clone();
        let paired = [&self.communication, other].contains(&&Communication::Ccs)
            || uses_bar
            || beside.iter().any(|schema| schema.over.uses_bar());
        named.extend(also.into_iter().chain(beside.iter().flat_map(|schema| schema.constants())));
        if paired {
            let single =
                |action: &Action| action.complement().is_none_or(|co| !self.alphabet.contains(co));
            named.extend(self.alphabet.listed().filter(single));
            named.extend(named.iter().filter_map(|action| action.complement()).collect::<Vec<_>>());
        }
        named.retain(|action| self.alphabet.contains(*action));
        named.sort();
        Symmetry { theory: self, named, paired }
    }

    /// The instances of `schema` that stand for all of them, each with its assignment.
    pub fn cases(
        &self,
        schema: &Schema,
        meter: &mut Meter,
    ) -> Result<Vec<(Assignment, Equation)>, Stop> {
        if schema.over == Quantifier::default() {
            return Ok(vec![(Assignment::new(), schema.equation.clone())]);
        }
        let assignments = self.symmetry([], &[schema]).cases(&schema.over, meter)?;
        self.instantiate(schema, assignments, meter)
    }

    /// The admitted assignments that extend `partial` with actions from `range`.
    pub fn assignments(
        &self,
        over: &Quantifier,
        partial: &Partial,
        range: &[Action],
        meter: &mut Meter,
    ) -> Result<Vec<Assignment>, Stop> {
        let choices = partial[..over.binders.len()].iter().map(|bound| match bound {
            Some(action) => std::slice::from_ref(action),
            None => range,
        });
        let mut admitted = Vec::new();
        for choice in choices.multi_cartesian_product() {
            meter.tick(4)?;
            let assignment: Assignment = choice.into_iter().copied().collect();
            if self.admits(over, &assignment) {
                meter.fits(admitted.len() * Meter::CELLS_PER_NODE)?;
                admitted.push(assignment);
            }
        }
        Ok(admitted)
    }

    /// Every instance of `schema` over the actions `range`.
    pub fn instances(
        &self,
        schema: &Schema,
        range: &[Action],
        meter: &mut Meter,
    ) -> Result<Vec<(Assignment, Equation)>, Stop> {
        let assignments = self.assignments(&schema.over, &[None; MOST_BINDERS], range, meter)?;
        self.instantiate(schema, assignments, meter)
    }

    pub fn instantiate(
        &self,
        schema: &Schema,
        assignments: Vec<Assignment>,
        meter: &mut Meter,
    ) -> Result<Vec<(Assignment, Equation)>, Stop> {
        let instance = |assignment: Assignment| {
            meter.node(Meter::CELLS_PER_NODE * schema.equation.size())?;
            let equation = schema.instance(self, &assignment);
            Ok((assignment, equation))
        };
        assignments.into_iter().map(instance).collect()
    }

    /// The actions that every alphabet has which has the given ones: those, the ones that the
    /// theory mentions, `tau`, and under CCS their complements.
    fn certain_actions(&self, actions: impl IntoIterator<Item = Action>) -> OrderedSet<Action> {
        let mut certain = self.mentioned().0.clone();
        certain.extend(actions);
        self.with_complements(certain)
    }

    fn with_complements(&self, mut actions: OrderedSet<Action>) -> OrderedSet<Action> {
        if self.communication == Communication::Ccs {
            actions.extend(actions.iter().filter_map(|action| action.complement()).collect_vec());
        }
        actions.retain(|action| self.alphabet.contains(*action));
        actions
    }

    /// The smallest alphabet for a question about the given actions. It has a visible action.
    pub fn least_alphabet(&self, actions: impl IntoIterator<Item = Action>) -> Vec<Action> {
        let mut least = self.certain_actions(actions);
        if !least.iter().any(|action| action.is_visible()) {
            least.extend(self.symmetry([], &[]).generic().next());
        }
        self.with_complements(least).into_iter().sorted().collect()
    }

    /// Those of the `used` actions that some alphabet with the `given` ones lacks. Where no visible
    /// action is certain, any one can stand for the one that the alphabet has.
    pub fn spare_actions(
        &self,
        given: OrderedSet<Action>,
        used: OrderedSet<Action>,
    ) -> Vec<Action> {
        if self.alphabet != Alphabet::Any {
            return Vec::new();
        }
        let mut certain = self.certain_actions(given);
        if !certain.iter().any(|action| action.is_visible()) {
            certain = self.certain_actions(used.iter().copied().find(|action| action.is_visible()));
        }
        used.difference(&certain).copied().collect()
    }

    /// The small alphabet in which to search for a proof about the given actions. A fixed alphabet
    /// gives as many others as side conditions can tell apart.
    pub fn universe(&self, actions: impl IntoIterator<Item = Action>) -> Vec<Action> {
        match self.alphabet.listed().count() {
            0 => return self.least_alphabet(actions),
            1..=SMALL_ALPHABET => return self.alphabet.listed().collect(),
            _ => {}
        }
        let mentioned = self.symmetry([], &[]).named.len();
        let symmetry = self.symmetry(actions, &[]);
        let comparing = self.axioms.iter().filter(|axiom| axiom.over.compares());
        let wanted = comparing.map(|axiom| axiom.over.binders.len()).max();
        symmetry.with_generic(wanted.unwrap_or(usize::from(symmetry.named.len() == mentioned)))
    }

    /// The finite alphabet that a model or an export interprets: a fixed one whole, and
    /// otherwise the [`Theory::universe`].
    pub fn finite_alphabet(&self, actions: impl IntoIterator<Item = Action>) -> Vec<Action> {
        match self.alphabet {
            Alphabet::Any => self.universe(actions),
            Alphabet::Fixed(_) => self.alphabet.listed().collect(),
        }
    }
}
