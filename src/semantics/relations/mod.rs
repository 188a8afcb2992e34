//! Each equivalence and preorder by the method for its definition: evidence that two states are
//! related, or a witness that they are not.

mod closure;
#[cfg(feature = "unit-tests")]
mod cycles;
mod distinguish;
#[cfg(feature = "unit-tests")]
mod formats;
mod graphs;
mod linear;
mod refine;
mod simulation;
mod worlds;

pub use closure::classes;
pub use graphs::StatePair;

use super::lts::Metered;
use super::lts::quotient::Quotient;
use super::lts::store::{Processes, basic_term};
use crate::budget::Stop;
use crate::kernel::lts::{State, TransitionSystem};
use crate::kernel::relation::{Constraint, Definition, Depth, Observer, StateRelation, directions};
use crate::kernel::{Connective, Formulas, Side, Witness};
use crate::term::Relation;
use crate::theory::{Calculus, Equivalence};
use distinguish::{Descent, Distinguisher, Logic};
use linear::Runs;
use simulation::Simulation;
use worlds::{Worlds, world_formula};

const NO_WITNESS: Stop = Stop::Defect("no observation separates two different processes");

/// Each side whose observations the other must have, with the two states in that order.
fn sides(relation: Relation, p: State, q: State) -> impl Iterator<Item = (Side, (State, State))> {
    [Side::Left, Side::Right].into_iter().zip(directions(relation, [p, q]))
}

/// Evidence that in each pair the first state is below the second, for a preorder that is no bisimilarity.
fn include(
    lts: &mut Metered<impl TransitionSystem>,
    definition: Definition,
    wanted: impl IntoIterator<Item = (State, State)>,
) -> Result<Option<StateRelation>, Stop> {
    let mut simulation = match definition {
        Definition::Bisimulation | Definition::Silent(..) => {
            return Err(Stop::Defect("a bisimilarity was taken for a preorder"));
        }
        Definition::Linear(observer) => {
            let mut runs = Runs::new(observer);
            for (p, q) in wanted {
                if runs.excess(lts, p, q)?.is_some() {
                    return Ok(None);
                }
            }
            return Ok(Some(runs.evidence()));
        }
        Definition::Worlds => {
            let mut worlds = Worlds::default();
            for (p, q) in wanted {
                if worlds.excess(lts, p, q)?.is_some() {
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
        if !simulation.holds(lts, p, q)? {
            return Ok(None);
        }
    }
    Ok(Some(simulation.evidence()))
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
        match Definition::of(equivalence) {
            Definition::Bisimulation => Ok(None),
            Definition::Silent(abstraction, place) => {
                let mut quotient = Quotient::new(abstraction);
                let ours = quotient.representative(self, p, place)?;
                let theirs = quotient.representative(self, q, place)?;
                Ok((ours == theirs).then(|| quotient.evidence()))
            }
            definition => include(&mut self.metered(), definition, directions(relation, [p, q])),
        }
    }

    /// The processes must be closed and not related.
    pub fn witness(
        &mut self,
        (equivalence, relation): (Equivalence, Relation),
        p: State,
        q: State,
    ) -> Result<Witness, Stop> {
        let states = [self.abstracted(equivalence, p)?, self.abstracted(equivalence, q)?];
        let calculus = self.theory.calculus();
        witness(&mut self.metered(), (equivalence, relation), states, Descent::Acyclic, calculus)
    }
}

/// The shortest observation of one side only, if there is one.
fn shortest_run(
    lts: &mut Metered<impl TransitionSystem>,
    observer: Observer,
    relation: Relation,
    [p, q]: [State; 2],
) -> Result<Option<Witness>, Stop> {
    let mut runs = Vec::new();
    for (side, (p, q)) in sides(relation, p, q) {
        runs.extend(Runs::new(observer).excess(lts, p, q)?.map(|run| (run, side)));
    }
    let Some((run, side)) = runs.into_iter().min_by_key(|(run, _)| run.len()) else {
        return Ok(None);
    };
    let mut formulas = Formulas::default();
    let formula = run.formula(lts, &mut formulas)?;
    Ok(Some(Witness { formulas, formula, side, observation: run.describe(lts) }))
}

/// The states must not be related. Where silent steps are hidden, each answer must be one step of the system.
fn witness(
    lts: &mut Metered<impl TransitionSystem>,
    (equivalence, relation): (Equivalence, Relation),
    [p, q]: [State; 2],
    descent: Descent,
    calculus: Calculus,
) -> Result<Witness, Stop> {
    let mut formulas = Formulas::default();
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
            return shortest_run(lts, observer, relation, [p, q])?.ok_or(NO_WITNESS);
        }
        Definition::Worlds => {
            for (side, (p, q)) in sides(relation, p, q) {
                let mut worlds = Worlds::default();
                if let Some(world) = worlds.excess(lts, p, q)? {
                    let formula = world_formula(lts, &mut formulas, (&worlds.graph, world), &[q])?;
                    let term = basic_term(calculus, &worlds.graph, lts.labels, world);
                    let observation = Some(format!("the world {term}"));
                    return Ok(Witness { formulas, formula, side, observation });
                }
            }
            return Err(NO_WITNESS);
        }
    };
    let is_left_simulated = match &mut logic {
        Logic::Simulation(simulation) => simulation.holds(lts, p, q)?,
        _ => false,
    };
    let (side, process, defender) =
        if is_left_simulated { (Side::Right, q, p) } else { (Side::Left, p, q) };
    let formula = Distinguisher::new(lts, &mut formulas, logic, descent)
        .separate(process, defender, place)?;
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
