//! The proof that a reader gets: the shortest that a little search finds, with its lemmas or without.

use super::Workbench;
use super::provers::written_prover;
use crate::budget::{Budget, Stop};
use crate::kernel::Proof;
use crate::proof::{Derivation, certify};
use crate::rewrite::Prover;
use crate::{proof, rewrite};

/// Who the proof is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Wording {
    /// The kernel alone, so any will do.
    AsFound,
    /// A reader: as short as can be found, citing the file's lemmas.
    Short,
    /// The same, with each lemma replaced by its derivation.
    Expanded,
}

/// The checked proof of a derivation, or of one with fewer steps if the goal is small and one is found.
pub fn worded(
    bench: &Workbench,
    derivation: Derivation,
    prover: &Prover,
    wording: Wording,
) -> Result<Proof, Stop> {
    let theory = &bench.theory;
    let budget = &bench.budget;
    let goal = derivation.equation().clone();
    // A large derivation is freed before its proof is checked, unless it is still to be expanded.
    let certified = |derivation: Derivation| {
        let kept = (wording == Wording::Expanded).then(|| derivation.clone());
        (certify(theory, derivation, budget), kept)
    };
    let mut best = certified(derivation);
    let length = |proof: &Result<Proof, Stop>| {
        proof.as_ref().map_or(usize::MAX, |it| it.unchecked().length(theory))
    };
    let mut improve =
        |largest: usize, search: &dyn Fn(usize) -> Result<Option<Derivation>, Stop>| {
            if wording != Wording::AsFound
                && goal.size() <= largest
                && length(&best.0) > 2
                && let Ok(Some(other)) = search(length(&best.0))
                && let other = certified(other.concluding(&goal))
                && length(&other.0) < length(&best.0)
            {
                best = other;
            }
        };
    improve(Budget::STEPWISE_GOAL_SIZE, &|_| {
        rewrite::stepwise(prover, &goal, &budget.capped(Budget::STEPWISE))
    });
    improve(Budget::SHORTEST_GOAL_SIZE, &|length| {
        rewrite::breadth_first(
            written_prover(bench),
            &goal,
            length,
            &budget.capped(Budget::BREADTH_FIRST),
        )
    });
    match best {
        (_, Some(kept)) => {
            certify(theory, proof::expand(theory, &kept, &mut budget.meter())?, budget)
        }
        (proof, None) => proof,
    }
}
