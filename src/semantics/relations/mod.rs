//! Each equivalence and preorder by the method for its definition: evidence that two states are
//! related, or a witness that they are not.

mod distinguish;
mod linear;
mod silent;
mod simulation;
mod worlds;

use super::lts::store::Processes;
use crate::budget::Stop;
use crate::kernel::lts::State;
use crate::kernel::relation::{Constraint, Definition, Depth, StateRelation, directions};
use crate::kernel::{Connective, Formulas, Side, Witness};
use crate::term::Relation;
use crate::theory::Equivalence;
use distinguish::{Distinguisher, Logic};
use linear::Runs;
use silent::Quotient;
use simulation::Simulation;
use worlds::{Worlds, world_formula};

const NO_WITNESS: Stop = Stop::Defect("no observation separates two different processes");

/// Each side whose observations the other must have, with the two states in that order.
fn sides(relation: Relation, p: State, q: State) -> impl Iterator<Item = (Side, (State, State))> {
    [Side::Left, Side::Right].into_iter().zip(directions(relation, [p, q]))
}

impl Processes<'_> {
    /// The process as a witness sees it: its representative, where silent steps are abstracted from.
    pub fn abstracted(&mut self, equivalence: Equivalence, process: State) -> Result<State, Stop> {
        match Definition::of(equivalence) {
            Definition::Silent(abstraction, place) => {
                Quotient::new(abstraction).representative(self, process, place)
            }
            Definition::WeakSimulation => self.without_silent_steps(process),
            _ => Ok(process),
        }
    }

    /// Evidence that the states are related, if they are.
    pub fn relate(
        &mut self,
        (equivalence, relation): (Equivalence, Relation),
        p: State,
        q: State,
    ) -> Result<Option<StateRelation>, Stop> {
        if p == q {
            return Ok(Some(StateRelation::Identity));
        }
        let wanted = directions(relation, [p, q]);
        let mut simulation = match Definition::of(equivalence) {
            Definition::Bisimulation => return Ok(None),
            Definition::Silent(abstraction, place) => {
                let mut quotient = Quotient::new(abstraction);
                let ours = quotient.representative(self, p, place)?;
                let theirs = quotient.representative(self, q, place)?;
                return Ok((ours == theirs).then(|| quotient.evidence()));
            }
            Definition::Linear(observer) => {
                let mut runs = Runs::new(observer);
                for (p, q) in wanted {
                    if runs.excess(self, p, q)?.is_some() {
                        return Ok(None);
                    }
                }
                return Ok(Some(runs.evidence()));
            }
            Definition::Worlds => {
                let mut worlds = Worlds::default();
                for (p, q) in wanted {
                    if worlds.excess(self, p, q)?.is_some() {
                        return Ok(None);
                    }
                }
                return Ok(Some(worlds.evidence()));
            }
            Definition::Simulation(constraint) => Simulation::new(constraint),
            Definition::NestedSimulation => Simulation::nested(),
            Definition::WeakSimulation => Simulation::weak(),
        };
        for (p, q) in wanted {
            if !simulation.holds(self, p, q)? {
                return Ok(None);
            }
        }
        Ok(Some(simulation.evidence()))
    }

    /// The processes must be closed and not related.
    pub fn witness(
        &mut self,
        (equivalence, relation): (Equivalence, Relation),
        p: State,
        q: State,
    ) -> Result<Witness, Stop> {
        let mut formulas = Formulas::default();
        let p = self.abstracted(equivalence, p)?;
        let q = self.abstracted(equivalence, q)?;
        let (mut logic, place) = match Definition::of(equivalence) {
            Definition::Bisimulation => (Logic::Strong, Depth::Root),
            Definition::Silent(abstraction, place) => (Logic::Silent(abstraction), place),
            Definition::Simulation(constraint) => {
                (Logic::Simulation(Simulation::new(constraint)), Depth::Root)
            }
            Definition::WeakSimulation => {
                (Logic::Simulation(Simulation::new(Constraint::Nothing)), Depth::Root)
            }
            Definition::NestedSimulation => (Logic::Simulation(Simulation::nested()), Depth::Root),
            Definition::Linear(observer) => {
                let mut runs = Vec::new();
                for (side, (p, q)) in sides(relation, p, q) {
                    runs.extend(Runs::new(observer).excess(self, p, q)?.map(|run| (run, side)));
                }
                let (run, side) =
                    runs.into_iter().min_by_key(|(run, _)| run.len()).ok_or(NO_WITNESS)?;
                let formula = run.formula(self, &mut formulas)?;
                return Ok(Witness { formulas, formula, side, observation: run.describe(self) });
            }
            Definition::Worlds => {
                for (side, (p, q)) in sides(relation, p, q) {
                    if let Some(world) = Worlds::default().excess(self, p, q)? {
                        let formula = world_formula(self, &mut formulas, world, &[q])?;
                        let observation = Some(format!("the world {}", self.to_term(world)));
                        return Ok(Witness { formulas, formula, side, observation });
                    }
                }
                return Err(NO_WITNESS);
            }
        };
        let is_left_simulated = match &mut logic {
            Logic::Simulation(simulation) => simulation.holds(self, p, q)?,
            _ => false,
        };
        let (side, process, defender) =
            if is_left_simulated { (Side::Right, q, p) } else { (Side::Left, p, q) };
        let formula =
            Distinguisher::new(self, &mut formulas, logic).separate(process, defender, place)?;
        // Saying what the other side can do reads better than saying what this one cannot.
        let (formula, side) = match (&formulas[formula], side) {
            _ if equivalence == Equivalence::WeakSimulation => (formulas.weakened(formula), side),
            (Connective::Not(inner), Side::Left) if relation == Relation::Equal => {
                (*inner, Side::Right)
            }
            _ => (formula, side),
        };
        Ok(Witness { formulas, formula, side, observation: None })
    }
}
