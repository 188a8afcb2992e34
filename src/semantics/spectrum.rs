//! Each equivalence and preorder as one of five methods, for deciding it and for finding a witness.

use super::distinguish::{Depth, Distinguisher, Logic};
use super::linear::Observer;
use super::process::Processes;
use super::silent::{Abstraction, Quotient};
use super::simulation::{Constraint, Simulation};
use super::worlds::{Worlds, world_formula};
use crate::budget::Stop;
use crate::kernel::lts::State;
use crate::kernel::{Connective, Formulas, Side, Witness};
use crate::term::Sense;
use crate::theory::Equivalence;

enum Method {
    Identity,
    Simulation(Simulation),
    Linear(Observer),
    Silent(Abstraction, Depth),
    Worlds,
}

fn method(equivalence: Equivalence) -> Method {
    use {Constraint::*, Observer::*};
    let simulation = |constraint| Method::Simulation(Simulation::new(constraint));
    match equivalence {
        Equivalence::Bisimilarity => Method::Identity,
        Equivalence::NestedSimulation => Method::Simulation(Simulation::nested()),
        Equivalence::ReadySimulation => simulation(Initials),
        Equivalence::CompletedSimulation => simulation(Deadlock),
        Equivalence::Simulation | Equivalence::WeakSimulation => simulation(Nothing),
        Equivalence::PossibleWorlds => Method::Worlds,
        Equivalence::PossibleFutures => Method::Linear(Futures(Sense::Equal)),
        Equivalence::ImpossibleFutures => Method::Linear(Futures(Sense::Below)),
        Equivalence::ReadyTrace => Method::Linear(Throughout(Initials)),
        Equivalence::FailureTrace => Method::Linear(Throughout(Refusals)),
        Equivalence::Readiness => Method::Linear(AtTheEnd(Initials)),
        Equivalence::Failures => Method::Linear(AtTheEnd(Refusals)),
        Equivalence::CompletedTrace => Method::Linear(AtTheEnd(Deadlock)),
        Equivalence::Trace => Method::Linear(AtTheEnd(Nothing)),
        Equivalence::StableFailures => Method::Linear(Weakly(StableRefusals)),
        Equivalence::WeakTrace => Method::Linear(Weakly(Nothing)),
        Equivalence::RootedBranching => Method::Silent(Abstraction::Branching, Depth::Root),
        Equivalence::RootedWeak => Method::Silent(Abstraction::Weak, Depth::Root),
        Equivalence::Branching => Method::Silent(Abstraction::Branching, Depth::Below),
        Equivalence::Weak => Method::Silent(Abstraction::Weak, Depth::Below),
    }
}

/// Each side whose observations the other must have, with that other.
fn claims(sense: Sense, p: State, q: State) -> impl Iterator<Item = (Side, State, State)> {
    [(Side::Left, p, q), (Side::Right, q, p)].into_iter().take(if sense == Sense::Equal {
        2
    } else {
        1
    })
}

impl Processes<'_> {
    /// The process as a method sees it: its representative, where silent steps are abstracted from.
    pub fn abstracted(&mut self, equivalence: Equivalence, process: State) -> Result<State, Stop> {
        match method(equivalence) {
            Method::Silent(abstraction, Depth::Root) => {
                Quotient::new(abstraction).rooted(self, process)
            }
            Method::Silent(abstraction, Depth::Below) => {
                Quotient::new(abstraction).unrooted(self, process)
            }
            _ if equivalence == Equivalence::WeakSimulation => self.without_silent_steps(process),
            _ => Ok(process),
        }
    }

    pub fn related(
        &mut self,
        (equivalence, sense): (Equivalence, Sense),
        p: State,
        q: State,
    ) -> Result<bool, Stop> {
        if p == q {
            return Ok(true);
        }
        let (mut method, p, q) = (
            method(equivalence),
            self.abstracted(equivalence, p)?,
            self.abstracted(equivalence, q)?,
        );
        claims(sense, p, q).try_fold(true, |all, (_, p, q)| {
            Ok(all
                && match &mut method {
                    Method::Identity | Method::Silent(..) => p == q,
                    Method::Simulation(simulation) => simulation.holds(self, p, q)?,
                    Method::Linear(observer) => observer.excess(self, p, q)?.is_none(),
                    Method::Worlds => Worlds::excess(self, p, q)?.is_none(),
                })
        })
    }

    /// The processes must be closed and not related.
    pub fn witness(
        &mut self,
        (equivalence, sense): (Equivalence, Sense),
        p: State,
        q: State,
    ) -> Result<Witness, Stop> {
        const NONE: Stop = Stop::Defect("no observation separates two different processes");
        let mut formulas = Formulas::default();
        let (p, q) = (self.abstracted(equivalence, p)?, self.abstracted(equivalence, q)?);
        let (logic, depth, (side, process, rival)) = match method(equivalence) {
            Method::Identity => (Logic::Strong, Depth::Root, (Side::Left, p, q)),
            Method::Silent(abstraction, depth) => {
                (Logic::Silent(abstraction), depth, (Side::Left, p, q))
            }
            Method::Simulation(mut simulation) => {
                let failing = if simulation.holds(self, p, q)? {
                    (Side::Right, q, p)
                } else {
                    (Side::Left, p, q)
                };
                (Logic::Simulation(simulation), Depth::Root, failing)
            }
            Method::Linear(observer) => {
                let runs = claims(sense, p, q)
                    .map(|(side, p, q)| Ok(observer.excess(self, p, q)?.map(|run| (run, side))));
                let runs = runs.collect::<Result<Vec<_>, Stop>>()?;
                let (run, side) =
                    runs.into_iter().flatten().min_by_key(|(run, _)| run.len()).ok_or(NONE)?;
                let formula = run.formula(self, &mut formulas)?;
                return Ok(Witness { formulas, formula, side, observation: run.describe(self) });
            }
            Method::Worlds => {
                for (side, p, q) in claims(sense, p, q) {
                    if let Some(world) = Worlds::excess(self, p, q)? {
                        let formula = world_formula(self, &mut formulas, world, &[q])?;
                        let observation = Some(format!("the world {}", self.to_term(world)));
                        return Ok(Witness { formulas, formula, side, observation });
                    }
                }
                return Err(NONE);
            }
        };
        let formula =
            Distinguisher::new(self, &mut formulas, logic).separate(process, rival, depth)?;
        // Saying what the other side can do reads better than saying what this one cannot.
        let (formula, side) = match (&formulas[formula], side) {
            _ if equivalence == Equivalence::WeakSimulation => (formulas.weakened(formula), side),
            (Connective::Not(inner), Side::Left) if sense == Sense::Equal => (*inner, Side::Right),
            _ => (formula, side),
        };
        Ok(Witness { formulas, formula, side, observation: None })
    }
}
