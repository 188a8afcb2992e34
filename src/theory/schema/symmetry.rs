//! Finitely many representatives for all actions, sets and renamings. Actions that the theory never
//! mentions are interchangeable: swapping two of them (with their co-names) maps axioms to axioms
//! and transitions to transitions. So a schema holds for all values once it holds for its cases.

use super::instances::Instance;
use super::label::Unsettled;
use crate::budget::{Meter, Stop};
use crate::term::{
    Action, ActionMap, Instantiation, Linear, MapSort, Name, OrderedSet, Parameter, Renaming,
    Undecided, zero_or_successor,
};
use crate::theory::{Assignment, Quantifier, Schema, Sort, Theory, instances, quantifier};
use itertools::Itertools;

/// What a theory says of particular actions.
#[derive(Clone, Debug)]
pub struct Mentions {
    /// With `tau`.
    pub actions: OrderedSet<Action>,
    /// Whether a bar is put on a bound action.
    uses_bar: bool,
}

/// The alphabet, split into the actions that something mentions and the interchangeable rest.
pub struct Symmetry<'a> {
    theory: &'a Theory,
    /// Sorted; includes `tau` if the alphabet does.
    pub named: OrderedSet<Action>,
    /// Whether names and co-names come in pairs.
    pub paired: bool,
    /// Whether an action that nothing mentions may also be an unpaired one.
    has_unpaired: bool,
}

/// Whether `action` is an unpaired one that is written with the name of `other`.
fn takes_name_of(action: Action, other: Action) -> bool {
    matches!(action, Action::Unpaired(_)) && action.written().name() == other.name()
}

impl Symmetry<'_> {
    pub fn with_unpaired_actions(self) -> Self {
        Symmetry { has_unpaired: true, ..self }
    }

    /// The interchangeable actions, one of each pair.
    pub fn generic(&self) -> Box<dyn Iterator<Item = Action> + '_> {
        let scope = self.theory.scope();
        let open = (self.theory.alphabet().is_any()).then(|| {
            Name::series("abcdefgh").filter(|name| !scope.reserves(*name)).map(Action::Name)
        });
        let listed = self
            .theory
            .alphabet()
            .listed()
            .filter(|action| !self.paired || matches!(action, Action::Name(_)));
        Box::new(listed.chain(open.into_iter().flatten()).filter(|action| {
            !self.named.contains(action) && !self.named.iter().any(|it| takes_name_of(*it, *action))
        }))
    }

    /// The action, and its complement if they are paired.
    pub fn pair(&self, action: Action) -> impl Iterator<Item = Action> + use<> {
        let complement = if self.paired { action.complement() } else { None };
        std::iter::once(action).chain(complement)
    }

    /// The named actions and `extra` generic ones.
    pub fn with_generic(&self, extra: usize) -> Vec<Action> {
        let generic = self.generic().take(extra).flat_map(|action| self.pair(action));
        self.named.iter().copied().chain(generic).sorted().collect()
    }

    /// What one more action can be beside the `used` ones: each of those or its complement, each
    /// named one, and last, one that stands for all others and perhaps one for the unpaired others.
    pub fn choices(&self, used: impl IntoIterator<Item = Action>) -> (Vec<Action>, Vec<Action>) {
        let generic = used.into_iter().filter(|action| !self.named.contains(action));
        let known = generic.flat_map(|action| self.pair(action)).unique().collect_vec();
        let is_new =
            |action: &Action| !known.iter().any(|it| it == action || takes_name_of(*it, *action));
        let new = self.generic().find(is_new);
        let unpaired = if self.has_unpaired { new.map(Action::unpaired) } else { None };
        let fresh = new.into_iter().chain(unpaired).collect();
        (known.into_iter().chain(self.named.iter().copied()).collect(), fresh)
    }

    /// The map with each entry that it can have for the action, beside the `used` actions.
    pub fn refinements(
        &self,
        Undecided(map, action): Undecided,
        used: impl IntoIterator<Item = Action>,
    ) -> Vec<ActionMap> {
        let images = match map.contents().sort {
            MapSort::Set => vec![None, Some(action)],
            MapSort::Renaming => {
                let (known, fresh) = self.choices(used.into_iter().chain([action]));
                fresh.into_iter().chain(known).map(Some).collect()
            }
        };
        images.into_iter().filter_map(|image| map.with(action, image)).collect()
    }

    /// The assignment in each of the cases that settle what is open, beside the `used` actions.
    pub fn refined(
        &self,
        open: Unsettled,
        assignment: &Assignment,
        used: Vec<Action>,
    ) -> Result<Vec<Assignment>, Stop> {
        let renamings = match open {
            Unsettled::Entry(_) => return Err(open.stop()),
            Unsettled::Image(open) => {
                let refined = self.refinements(open, used).into_iter();
                refined.map(|map| vec![(Parameter::Map(open.0), Parameter::Map(map))]).collect()
            }
            Unsettled::Number(name) => zero_or_successor(name).to_vec(),
            Unsettled::Order([first, second]) => {
                let sum = Linear::of(first).plus(&Linear::of(second));
                let cases = [(second, sum.clone()), (first, sum.plus(&Linear::number(1)))];
                cases.map(|(name, value)| vec![(Linear::of(name).into(), value.into())]).to_vec()
            }
        };
        let with = |renaming: Renaming| {
            let change = Instantiation::renaming(&renaming);
            assignment.iter().map(|value| change.parameter(*value)).collect()
        };
        Ok(renamings.into_iter().map(with).collect())
    }

    /// One admitted assignment for each way in which the bound actions can be silent, named, equal,
    /// complementary or unrelated, and in which the bound maps can treat them and the `written` ones.
    /// A number stays open as far as the condition lets it.
    pub fn cases(
        &self,
        over: &Quantifier,
        written: &[Action],
        meter: &mut Meter,
    ) -> Result<Vec<Assignment>, Stop> {
        let actions =
            |assignment: &Assignment| assignment.iter().flat_map(|it| it.actions()).collect_vec();
        let mut partial = vec![Assignment::new()];
        for (name, sort) in &over.binders {
            for assignment in std::mem::take(&mut partial) {
                let values = if let Sort::Map(_) | Sort::Nat = sort {
                    vec![self.theory.generic(*sort, *name)]
                } else {
                    let (known, fresh) = self.choices(actions(&assignment));
                    let (generic, named) = known.split_at(known.len() - self.named.len());
                    generic
                        .iter()
                        .chain(&fresh)
                        .chain(named)
                        .map(|action| Parameter::from(*action))
                        .collect()
                };
                for value in values {
                    meter.node(0)?;
                    partial.push(assignment.iter().copied().chain([value]).collect());
                }
            }
        }
        let mut cases = Vec::new();
        partial.reverse();
        while let Some(assignment) = partial.pop() {
            meter.tick(1)?;
            let own =
                || assignment.iter().filter_map(|it| it.action()).chain(written.iter().copied());
            let mut maps = assignment.iter().filter_map(|it| it.map());
            let open = maps.find_map(|map| own().find_map(|action| map.image(action).err()));
            match open.map_or_else(
                || quantifier::decide(self.theory, over, &assignment),
                |it| Err(it.into()),
            ) {
                Ok(is_admitted) => cases.extend(is_admitted.then_some(assignment)),
                Err(open) => {
                    for refined in
                        self.refined(open, &assignment, actions(&assignment))?.into_iter().rev()
                    {
                        meter.node(0)?;
                        partial.push(refined);
                    }
                }
            }
        }
        Ok(cases)
    }

    /// The instance of a schema for each of its [cases](Symmetry::cases).
    pub fn instances(&self, schema: &Schema, meter: &mut Meter) -> Result<Vec<Instance>, Stop> {
        let written = schema.constants();
        instances::instantiate(self.theory, schema, meter, &|over, meter| {
            self.cases(over, &written, meter)
        })
    }
}

impl Theory {
    fn schemata(&self) -> impl Iterator<Item = &Schema> {
        self.axioms
            .iter()
            .chain(self.lemmas.iter().map(|lemma| &lemma.schema))
            .map(|schema| &**schema)
    }

    pub(in crate::theory) fn mentioned(&self) -> &Mentions {
        self.cache.mentions.get_or_init(|| {
            let mut named = OrderedSet::from_iter([Action::Tau]);
            named.extend(self.communication().actions().chain(self.assumed.iter().copied()));
            named.extend(self.schemata().flat_map(Schema::constants));
            named.extend(self.signature().all_rules().flat_map(|rule| rule.constants()));
            named.sort();
            let rules = self.signature().all_rules().map(|rule| &rule.over);
            let mut quantifiers = self.schemata().map(|schema| &schema.over).chain(rules);
            Mentions { actions: named, uses_bar: quantifiers.any(Quantifier::uses_bar) }
        })
    }

    /// The symmetry of the theory together with the actions `also` and the schemata `beside`.
    pub fn symmetry(
        &self,
        also: impl IntoIterator<Item = Action>,
        beside: &[&Schema],
    ) -> Symmetry<'_> {
        self.symmetry_with(also, beside, false)
    }

    /// The symmetry that the theory and a schema have in common with `other`.
    pub fn joint_symmetry(&self, other: &Theory, schema: &Schema) -> Symmetry<'_> {
        let theirs = other.symmetry([], &[]);
        self.symmetry_with(theirs.named, &[schema], theirs.paired)
    }

    fn symmetry_with(
        &self,
        also: impl IntoIterator<Item = Action>,
        beside: &[&Schema],
        is_paired: bool,
    ) -> Symmetry<'_> {
        let Mentions { actions: mut named, uses_bar } = self.mentioned().clone();
        let paired = is_paired
            || self.communication().pairs()
            || uses_bar
            || beside.iter().any(|schema| schema.over.uses_bar());
        named.extend(also.into_iter().chain(beside.iter().flat_map(|schema| schema.constants())));
        if paired {
            let single = |action: &Action| {
                action.complement().is_none_or(|co| !self.alphabet().contains(co))
            };
            named.extend(self.alphabet().listed().filter(single));
            named.extend(named.iter().filter_map(|action| action.complement()).collect::<Vec<_>>());
        }
        named.retain(|action| self.alphabet().contains(*action));
        named.sort();
        Symmetry { theory: self, named, paired, has_unpaired: false }
    }
}
