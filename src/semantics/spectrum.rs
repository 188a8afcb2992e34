//! Each equivalence as one of four methods, for deciding it and for finding a witness.

use super::distinguish::{Depth, Distinguisher, Logic};
use super::linear::{Looks, Observer};
use super::process::{Process, Processes};
use super::silent::{Abstraction, Quotient};
use super::simulation::{Constraint, Simulation};
use crate::budget::Stop;
use crate::kernel::{Connective, Formulas};
use crate::kernel::{Side, Witness};
use crate::theory::Equivalence;

enum Method {
    Identity,
    Simulation(Constraint),
    Linear(Observer),
    Silent(Abstraction),
}

fn method(equivalence: Equivalence) -> Method {
    let linear = |constraint, looks| Method::Linear(Observer(constraint, looks));
    match equivalence {
        Equivalence::Bisimilarity => Method::Identity,
        Equivalence::ReadySimulation => Method::Simulation(Constraint::Initials),
        Equivalence::CompletedSimulation => Method::Simulation(Constraint::Deadlock),
        Equivalence::Simulation => Method::Simulation(Constraint::Nothing),
        Equivalence::ReadyTrace => linear(Constraint::Initials, Looks::Throughout),
        Equivalence::FailureTrace => linear(Constraint::Refusals, Looks::Throughout),
        Equivalence::Readiness => linear(Constraint::Initials, Looks::AtTheEnd),
        Equivalence::Failures => linear(Constraint::Refusals, Looks::AtTheEnd),
        Equivalence::CompletedTrace => linear(Constraint::Deadlock, Looks::AtTheEnd),
        Equivalence::Trace => linear(Constraint::Nothing, Looks::AtTheEnd),
        Equivalence::RootedBranching => Method::Silent(Abstraction::Branching),
        Equivalence::RootedWeak => Method::Silent(Abstraction::Weak),
    }
}

impl Processes<'_> {
    /// The representative of a process under a silent equivalence; otherwise the process itself.
    pub fn abstracted(
        &mut self,
        equivalence: Equivalence,
        process: Process,
    ) -> Result<Process, Stop> {
        match method(equivalence) {
            Method::Silent(abstraction) => Quotient::new(abstraction).rooted(self, process),
            _ => Ok(process),
        }
    }

    pub fn equivalent(
        &mut self,
        equivalence: Equivalence,
        p: Process,
        q: Process,
    ) -> Result<bool, Stop> {
        Ok(p == q
            || match method(equivalence) {
                Method::Identity => false,
                Method::Simulation(constraint) => {
                    let mut simulation = Simulation::new(constraint);
                    simulation.holds(self, p, q)? && simulation.holds(self, q, p)?
                }
                Method::Linear(observer) => {
                    observer.excess(self, p, q)?.is_none() && observer.excess(self, q, p)?.is_none()
                }
                Method::Silent(_) => {
                    self.abstracted(equivalence, p)? == self.abstracted(equivalence, q)?
                }
            })
    }

    /// The processes must be closed and not equivalent.
    pub fn witness(
        &mut self,
        equivalence: Equivalence,
        p: Process,
        q: Process,
    ) -> Result<Witness, Stop> {
        let mut formulas = Formulas::default();
        let (p, q) = (self.abstracted(equivalence, p)?, self.abstracted(equivalence, q)?);
        let (logic, side) = match method(equivalence) {
            Method::Identity => (Logic::Strong, Side::Left),
            Method::Silent(abstraction) => (Logic::Silent(abstraction), Side::Left),
            Method::Simulation(constraint) => {
                let mut simulation = Simulation::new(constraint);
                let side = if simulation.holds(self, p, q)? { Side::Right } else { Side::Left };
                (Logic::Simulation(simulation), side)
            }
            Method::Linear(observer) => {
                let runs = [
                    (observer.excess(self, p, q)?, Side::Left),
                    (observer.excess(self, q, p)?, Side::Right),
                ];
                let shortest = runs
                    .into_iter()
                    .filter_map(|(run, side)| Some((run?, side)))
                    .min_by_key(|(run, _)| run.len());
                let (run, side) = shortest
                    .ok_or(Stop::Defect("no observation separates two different processes"))?;
                let formula = run.formula(self, &mut formulas);
                return Ok(Witness {
                    formulas,
                    formula,
                    side,
                    observation: Some(run.describe(self)),
                });
            }
        };
        let (process, rival) = if side == Side::Left { (p, q) } else { (q, p) };
        let formula =
            Distinguisher::new(self, &mut formulas, logic).separate(process, rival, Depth::Root)?;
        // Saying what the other side can do reads better than saying what this one cannot.
        let (formula, side) = match (&formulas[formula], side) {
            (Connective::Not(inner), Side::Left) => (*inner, Side::Right),
            _ => (formula, side),
        };
        Ok(Witness { formulas, formula, side, observation: None })
    }
}
