//! Hands a derivation to the kernel, in a form that needs no more actions than any alphabet has.

use super::derivation::Derivation;
use super::layout::lay_out;
use crate::budget::{Budget, Stop};
use crate::kernel::{Proof, Reason, Rejection, UncheckedProof};
use crate::term::{Action, Instantiation, Renaming};
use crate::theory::{Theory, instances};

pub fn certify(theory: &Theory, derivation: Derivation, budget: &Budget) -> Result<Proof, Stop> {
    let goal = derivation.equation().clone();
    let check = |unchecked| Proof::check(theory, &goal, unchecked, &mut budget.meter());
    let proof = check(lay_out(theory, derivation, &mut budget.meter())?)
        .map_err(|rejection| rejection.or_defect("a proof failed its check"))?;
    let spare = proof.spare_actions();
    if spare.is_empty() {
        return Ok(proof);
    }
    // A lemma that needed some visible action brings its own, though the goal has one that will do.
    let symmetry = theory.symmetry([], &[]);
    let own = instances::least_alphabet(theory, goal.actions());
    let collapsed =
        own.into_iter().filter(|action| action.is_visible()).filter_map(|equivalent_term| {
            let names = spare.iter().filter_map(|action| action.name()).map(Action::Name);
            let renaming =
                names.flat_map(|name| symmetry.pair(name).zip(symmetry.pair(equivalent_term)));
            check(renamed(
                proof.unchecked().clone(),
                renaming.map(|(from, to)| (from.into(), to.into())).collect(),
            ))
            .ok()
        });
    let found = collapsed.into_iter().find(|proof| proof.spare_actions().is_empty());
    found.ok_or_else(|| budget.poll().err().unwrap_or(Stop::SpareActions))
}

fn renamed(mut unchecked: UncheckedProof, renaming: Renaming) -> UncheckedProof {
    let mut actions = Instantiation::renaming(&renaming);
    let lemmas = unchecked.lemmas.iter_mut().map(|lemma| &mut lemma.calculation);
    for calculation in lemmas.chain([&mut unchecked.main]) {
        calculation.start = actions.term(&calculation.start);
        for step in &mut calculation.steps {
            step.to = actions.term(&step.to);
            let Reason::Rewrite(uses) = &mut step.reason else { continue };
            for cited in uses {
                for (_, action) in cited.actions.iter_mut() {
                    *action = actions.parameter(*action);
                }
                cited.substitution = cited
                    .substitution
                    .iter()
                    .map(|(name, term)| (name, actions.term(term)))
                    .collect();
            }
        }
    }
    unchecked
}

impl Rejection {
    /// For evidence that the tool made itself, where a fault is the `defect`.
    pub fn or_defect(self, defect: &'static str) -> Stop {
        match self {
            Rejection::Wrong(..) => Stop::Defect(defect),
            Rejection::Stopped(stop) => stop,
        }
    }
}
