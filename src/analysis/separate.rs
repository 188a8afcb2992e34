//! Underivability without a finite model: the processes themselves are a model of the axioms, under
//! some congruence or over a larger alphabet, and the equation fails there.

use super::valid::are_sound_for;
use super::workbench::Workbench;
use crate::kernel::is_congruence;
use crate::kernel::{Counterexample, Countermodel};
use crate::semantics::Semantics;
use crate::term::{self, Action, Equation, Name};
use crate::theory::{Alphabet, Equivalence, Theory};
use crate::verdict::{Verdict, Want};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Why an equation does not follow.
#[derive(Clone, Debug)]
pub enum Refutation {
    Model(Box<Countermodel>),
    /// The axioms are sound for this equivalence, and the equation is not valid for it.
    Invalid(Equivalence, Box<Counterexample>),
    /// The same, once the alphabet is larger and the axioms get no new instances.
    Larger(Enlargement, Equivalence, Box<Counterexample>),
}

/// One more action, and under CCS its complement.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Enlargement {
    pub action: Action,
    /// An operational rule that gets no new instances either.
    pub except: Option<Name>,
}

impl Refutation {
    /// What does not follow. For a goal with generic sets or renamings, this is an instance of it.
    pub fn equation(&self) -> &Equation {
        match self {
            Refutation::Model(model) => model.equation(),
            Refutation::Invalid(_, why) | Refutation::Larger(_, _, why) => why.equation(),
        }
    }
}

/// A counterexample to `goal` for an equivalence. It refutes if the axioms are sound for that.
pub fn invalidity(
    bench: &Workbench,
    equivalence: Equivalence,
    goal: &Equation,
) -> Option<Refutation> {
    let validity = bench.semantics().under(equivalence).validity(goal, Want::Evidence);
    Some(Refutation::Invalid(equivalence, Box::new(validity.counterexample()?.clone())))
}

/// What fails for a coarser equivalence fails for a finer one, so only the finest matter.
fn sound_for(bench: &Workbench) -> &[Equivalence] {
    bench.cache.sound_for.get_or_init(|| {
        Equivalence::all().fold(Vec::new(), |mut found: Vec<Equivalence>, it| {
            if !found.iter().any(|finer| finer.implies(it))
                && are_sound_for(bench, it, &bench.theory.axioms)
            {
                found.push(it);
            }
            found
        })
    })
}

pub fn enlarged(theory: &Theory, Enlargement { action, except }: Enlargement) -> Theory {
    let added =
        std::iter::once(action).chain(action.complement().filter(|_| theory.communication.pairs()));
    let mut larger = Theory {
        alphabet: Alphabet::fixed(theory.alphabet.listed().chain(added.clone())),
        ..theory.clone()
    };
    let rules = larger.signature.declarations.values_mut().flat_map(|it| &mut it.rules);
    for rule in rules.filter(|rule| Some(rule.name) == except) {
        Arc::make_mut(rule).over.exclude(&added.clone().collect::<Vec<_>>());
    }
    larger
}

/// Whether the instances of the axioms over their own alphabet are sound in a `larger` theory.
pub fn stays_sound(bench: &Workbench, larger: &Theory, equivalence: Equivalence) -> bool {
    let semantics = Semantics::new(larger, &bench.budget).under(equivalence);
    let holds = |(_, case): &(_, Equation)| semantics.symbolic(case) == Ok(Verdict::Yes);
    is_congruence(larger, equivalence)
        && bench.theory.axioms.iter().all(|it| {
            bench.theory.cases(it, &mut bench.budget.meter()).is_ok_and(|it| it.iter().all(holds))
        })
}

fn over_larger_alphabet(bench: &Workbench, goal: &Equation) -> Option<Refutation> {
    let (theory, equivalence) = (&*bench.theory, bench.theory.equivalence);
    if theory.alphabet == Alphabet::Any || goal.is_closed() || goal.has_generic() {
        return None;
    }
    let open = Theory { alphabet: Alphabet::Any, ..theory.clone() };
    let is_new = |it: &Action| theory.alphabet.listed().all(|own| own.name() != it.name());
    let action = open.symmetry([], &[]).generic().find(is_new)?;
    let used = term::operators(goal.sides());
    let rules = used
        .iter()
        .flat_map(|it| theory.signature.rules(*it))
        .filter(|rule| !rule.over.binders.is_empty());
    std::iter::once(None).chain(rules.map(|rule| Some(rule.name))).find_map(|except| {
        let enlargement = Enlargement { action, except };
        let larger = enlarged(theory, enlargement);
        let validity = Semantics::new(&larger, &bench.budget).validity(goal, Want::Evidence);
        let why = validity.counterexample().filter(|_| stays_sound(bench, &larger, equivalence))?;
        Some(Refutation::Larger(enlargement, equivalence, Box::new(why.clone())))
    })
}

pub fn separated(bench: &Workbench, goal: &Equation) -> Option<Refutation> {
    let by_equivalence =
        sound_for(bench).iter().find_map(|equivalence| invalidity(bench, *equivalence, goal));
    by_equivalence.or_else(|| over_larger_alphabet(bench, goal))
}
