//! Derivability of one equation. Proof search and model search run side by side in rounds of
//! growing effort. At most one can succeed, so the result does not depend on which is faster.

use super::separate::separated;
use super::{Derivability, Workbench};
use crate::budget::{Budget, Patience, Stop, Switch};
use crate::kernel::Refutation;
use crate::model::{Extent, ModelSearch};
use crate::rewrite;
use crate::rewrite::Prover;
use crate::term::Equation;
use crate::threads::side_by_side;

pub struct Search<'a> {
    bench: &'a Workbench,
    goal: &'a Equation,
    models: ModelSearch<'a>,
    rounds: u32,
}

impl<'a> Search<'a> {
    pub fn new(bench: &'a Workbench, goal: &'a Equation) -> Search<'a> {
        Search {
            bench,
            goal,
            models: ModelSearch::new(&bench.theory, vec![goal.clone()], Extent::Least),
            rounds: 0,
        }
    }

    pub fn run(mut self, prover: &Prover, rounds: u32) -> Derivability {
        (0..rounds.min(self.bench.budget.effort))
            .find_map(|_| self.round(prover, Patience::Full))
            .unwrap_or_else(|| Derivability::Unknown(self.given_up()))
    }

    pub fn rounds(&self) -> u32 {
        self.rounds
    }

    pub fn given_up(&self) -> Stop {
        Stop::Effort { rounds: self.rounds, model_size: self.models.size_reached() }
    }

    /// The answer, if one more round finds it or work must end.
    pub fn round(&mut self, prover: &Prover, patience: Patience) -> Option<Derivability> {
        let Search { bench, goal, rounds: round, .. } = *self;
        self.rounds += 1;
        let settled = Switch::default();
        let budget = bench.budget.until(&settled);
        let (model, derived) = side_by_side(
            || self.models.round(round, &budget).ok().flatten().inspect(|_| settled.trip()),
            || {
                let found = rewrite::search(prover, goal, round, &budget.for_proofs(patience));
                let derived = Derivability::of(bench, found.ok().flatten()?);
                if derived.stop().is_none() {
                    settled.trip();
                }
                Some(derived)
            },
        );
        match (model, derived) {
            (Some(_), Some(Derivability::Derivable(..))) => Some(Derivability::Unknown(
                Stop::Defect("an equation has both a derivation and a countermodel"),
            )),
            (Some(model), _) => Some(Derivability::Underivable(Refutation::Model(Box::new(model)))),
            (None, Some(derived)) if derived.stop() != Some(Stop::SpareActions) => Some(derived),
            _ if let Err(stop) = bench.budget.poll() => Some(Derivability::Unknown(stop)),
            _ if round == Budget::PROCESS_MODEL_ROUND => {
                separated(bench, goal).map(Derivability::Underivable)
            }
            _ => None,
        }
    }
}
