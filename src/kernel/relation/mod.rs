//! The checker of relations between the states of a transition system, which may have cycles. It
//! walks the evidence once. The manual has the argument under `state-relations`.

#[cfg(feature = "unit-tests")]
pub mod brute_force;
mod definition;
mod partition;
mod subsets;

pub use definition::{Abstraction, Constraint, Definition, Depth, Observer};
pub use partition::{Classes, Partition};
pub use subsets::{Inclusions, WorldTable, is_subset};

use super::lts::{Label, State, Step, TransitionSystem};
use super::rejection::{Fault, Rejection, require};
use crate::budget::Meter;
use crate::term::{OrderedSet, Relation};
use crate::theory::Equivalence;

/// In each pair, the second state simulates the first.
pub type Pairs = OrderedSet<(State, State)>;

/// Unchecked evidence that two states are related.
#[derive(Clone, Debug)]
pub enum StateRelation {
    /// They are one state.
    Identity,
    Partition(Classes),
    /// `back` is for the 2-nested simulation: a simulation that has each pair turned round.
    Simulation {
        pairs: Pairs,
        back: Pairs,
    },
    /// `traces` is for futures: inclusions of traces.
    Linear {
        observations: Inclusions,
        traces: Inclusions,
    },
    Worlds(WorldTable),
}

/// Which steps of the defender answer a step.
#[derive(Clone, Copy, PartialEq)]
enum Answers {
    Strong,
    /// A silent step needs none, and silent steps may come before a visible one.
    Weak,
}

/// The pairs that must be related: one for a preorder, and two for an equivalence.
pub fn directions(
    relation: Relation,
    [p, q]: [State; 2],
) -> impl Iterator<Item = (State, State)> + Clone {
    [(p, q), (q, p)].into_iter().take(if relation == Relation::Equal { 2 } else { 1 })
}

fn contains(pairs: &Pairs, (p, q): (State, State)) -> bool {
    p == q || pairs.contains(&(p, q))
}

fn check_simulation(
    system: &impl TransitionSystem,
    pairs: &Pairs,
    constraint: Constraint,
    answers: Answers,
    meter: &mut Meter,
) -> Result<(), Rejection> {
    for &(p, q) in pairs {
        require(constraint.relates(system, p, q), Fault::ObservationDiffers)?;
        let starts = match answers {
            Answers::Strong => vec![q],
            Answers::Weak => system.silently([q], meter)?,
        };
        for &step @ Step { label, to } in system.steps(p) {
            meter.tick(1)?;
            if system.has_step(q, step) {
                continue;
            }
            let stays = answers == Answers::Weak && label == Label::TAU;
            let targets = if stays { vec![q] } else { system.all_after(&starts, label) };
            meter.tick(targets.len())?;
            require(targets.iter().any(|it| contains(pairs, (to, *it))), Fault::StepUnanswered)?;
        }
    }
    Ok(())
}

impl StateRelation {
    /// Accepts the evidence if it shows that the first of `states` is related to the second.
    pub fn check(
        &self,
        system: &impl TransitionSystem,
        (equivalence, relation): (Equivalence, Relation),
        states: [State; 2],
        meter: &mut Meter,
    ) -> Result<(), Rejection> {
        if states[0] == states[1] {
            return Ok(());
        }
        let mut wanted = directions(relation, states);
        let is_contained = match (Definition::of(equivalence), self) {
            (_, StateRelation::Identity) => false,
            (Definition::Bisimulation, StateRelation::Partition(classes)) => {
                Partition::new(system, classes, None).relates(Depth::Below, states, meter)?
            }
            (Definition::Silent(abstraction, place), StateRelation::Partition(classes)) => {
                Partition::new(system, classes, Some(abstraction)).relates(place, states, meter)?
            }
            (Definition::Simulation(constraint), StateRelation::Simulation { pairs, .. }) => {
                check_simulation(system, pairs, constraint, Answers::Strong, meter)?;
                wanted.all(|pair| contains(pairs, pair))
            }
            (Definition::WeakSimulation, StateRelation::Simulation { pairs, .. }) => {
                check_simulation(system, pairs, Constraint::Nothing, Answers::Weak, meter)?;
                wanted.all(|pair| contains(pairs, pair))
            }
            (Definition::NestedSimulation, StateRelation::Simulation { pairs, back }) => {
                check_simulation(system, pairs, Constraint::Nothing, Answers::Strong, meter)?;
                check_simulation(system, back, Constraint::Nothing, Answers::Strong, meter)?;
                let is_nested = pairs.iter().all(|&(p, q)| contains(back, (q, p)));
                require(is_nested, Fault::ObservationDiffers)?;
                wanted.all(|pair| contains(pairs, pair))
            }
            (Definition::Linear(observer), StateRelation::Linear { observations, traces }) => {
                traces.check(system, Observer::TRACES, &Inclusions::default(), meter)?;
                observations.check(system, observer, traces, meter)?;
                let mut is_contained = true;
                for (p, q) in wanted {
                    let defenders = observer.settled(system, vec![q], meter)?;
                    is_contained &= observations.covers(p, &defenders, meter)?;
                }
                is_contained
            }
            (Definition::Worlds, StateRelation::Worlds(table)) => {
                table.check(system, meter)?;
                wanted.all(|(p, q)| table.covers(system, p, q))
            }
            _ => return Err(Fault::OtherKindOfRelation.about(equivalence)),
        };
        require(is_contained, Fault::SidesUnrelated)
    }
}
