//! Each equivalence and preorder on a system with cycles: evidence that two states are related, or a witness that
//! they are not.

use super::closure::{SilentClosure, classes};
use super::distinguish::Descent;
use super::refine::{Refinement, SilentSteps};
use super::{include, shortest_run, witness};
use crate::budget::{Budget, Stop, attempt};
use crate::kernel::Witness;
use crate::kernel::lts::{State, StateGraph, Step, TransitionSystem};
use crate::kernel::relation::{
    Abstraction, Constraint, Definition, Depth, Observer, StateRelation, directions,
};
use crate::semantics::lts::Metered;
use crate::term::{OrderedSet, Relation};
use crate::theory::{Calculus, Equivalence};
use itertools::Itertools;

/// A question about two states.
#[derive(Clone, Copy)]
pub struct StatePair<'a> {
    pub graph: &'a StateGraph,
    pub states: [State; 2],
    pub equivalence: Equivalence,
    pub relation: Relation,
    pub calculus: Calculus,
    pub budget: &'a Budget,
}

impl StatePair<'_> {
    fn included(self, definition: Definition) -> Result<Option<StateRelation>, Stop> {
        let lts = &mut Metered {
            system: self.graph,
            labels: &self.graph.labels,
            meter: &mut self.budget.meter(),
        };
        include(lts, definition, directions(self.relation, self.states))
    }

    /// The closure, with the two states as a relation of that depth sees them.
    fn closure(
        self,
        abstraction: Abstraction,
        place: Depth,
    ) -> Result<(SilentClosure, [State; 2]), Stop> {
        let mut closure = SilentClosure::of(self.graph, abstraction, &mut self.budget.meter())?;
        let states = self.states.map(|it| {
            if place == Depth::Root {
                closure.root(self.graph, it)
            } else {
                closure.places[it.index()]
            }
        });
        Ok((closure, states))
    }

    /// Evidence that the states are related, for this relation or a finer one, if they are.
    pub fn relate(self) -> Result<Option<(Equivalence, StateRelation)>, Stop> {
        let [p, q] = self.states;
        let meter = &mut self.budget.meter();
        let related = match Definition::of(self.equivalence) {
            _ if p == q => Some(StateRelation::Identity),
            Definition::Bisimulation => {
                let classes = classes(self.graph, None, meter)?;
                (classes[p.index()].1 == classes[q.index()].1)
                    .then_some(StateRelation::Partition(classes))
            }
            Definition::Silent(abstraction, place) => {
                let (closure, [p, q]) = self.closure(abstraction, place)?;
                let refinement = closure.refined(meter)?;
                let first_steps = |state| {
                    closure
                        .graph
                        .steps(state)
                        .iter()
                        .map(|it| (it.label, refinement.class(it.to)))
                        .sorted()
                        .dedup()
                };
                let are_related = if place == Depth::Root {
                    first_steps(p).eq(first_steps(q))
                } else {
                    refinement.class(p) == refinement.class(q)
                };
                are_related.then(|| StateRelation::Partition(closure.classes(&refinement)))
            }
            // A world may be infinite, so only a finer relation shows that all are shared.
            Definition::Worlds => {
                match (StatePair { equivalence: Equivalence::ReadySimulation, ..self }).relate()? {
                    None => return self.differing_worlds().map(|_| None),
                    finer => return Ok(finer),
                }
            }
            definition => self.included(definition)?,
        };
        Ok(related.map(|related| (self.equivalence, related)))
    }

    fn witness_in(
        self,
        graph: &StateGraph,
        states: [State; 2],
        descent: Descent,
    ) -> Result<Witness, Stop> {
        let lts =
            &mut Metered { system: graph, labels: &graph.labels, meter: &mut self.budget.meter() };
        witness(lts, (self.equivalence, self.relation), states, descent, self.calculus)
    }

    /// The states must not be related.
    pub fn witness(self) -> Result<Witness, Stop> {
        let meter = &mut self.budget.meter();
        match Definition::of(self.equivalence) {
            Definition::Bisimulation => self.witness_in(
                self.graph,
                self.states,
                Descent::Rounds(&Refinement::of(self.graph, SilentSteps::Seen, meter)?),
            ),
            Definition::Silent(abstraction, place) => {
                let (closure, states) = self.closure(abstraction, place)?;
                self.witness_in(&closure.graph, states, Descent::Rounds(&closure.refined(meter)?))
            }
            Definition::Worlds => self.differing_worlds(),
            Definition::Linear(_) => self.witness_in(self.graph, self.states, Descent::Failures),
            Definition::WeakSimulation => {
                match self.trace(Observer::Weakly(Constraint::Nothing))? {
                    Some(trace) => Ok(trace),
                    None => {
                        let (closure, states) = self.closure(Abstraction::Delay, Depth::Below)?;
                        self.witness_in(&closure.visible(), states, Descent::Failures)
                    }
                }
            }
            Definition::Simulation(_) | Definition::NestedSimulation => self
                .trace(Observer::TRACES)?
                .map_or_else(|| self.witness_in(self.graph, self.states, Descent::Failures), Ok),
        }
    }

    /// A trace of one side only, if one is soon found. The search for a simulation goes deep first, and its
    /// formula may be far longer.
    fn trace(self, observer: Observer) -> Result<Option<Witness>, Stop> {
        let meter = &mut self.budget.capped(Budget::RULE_MATCHING).meter();
        attempt(shortest_run(
            &mut Metered { system: self.graph, labels: &self.graph.labels, meter },
            observer,
            self.relation,
            self.states,
        ))
    }

    /// A difference between the worlds within some number of steps.
    fn differing_worlds(self) -> Result<Witness, Stop> {
        for depth in Budget::WORLD_DEPTHS {
            let mut meter = self.budget.meter();
            let mut tree = StateGraph::over(self.graph.labels.clone());
            let mut reached = OrderedSet::from_iter(self.states.map(|it| (it, depth)));
            while let Some(&(state, left)) = reached.get_index(tree.len()) {
                let steps = if left == 0 { &[] } else { self.graph.steps(state) };
                meter.node(steps.len())?;
                tree.push(steps.iter().map(|it| Step {
                    to: State(reached.insert_full((it.to, left - 1)).0 as u32),
                    ..*it
                }));
            }
            let cut = StatePair { graph: &tree, states: [State(0), State(1)], ..self };
            if cut.included(Definition::Worlds)?.is_none() {
                return cut.witness_in(&tree, cut.states, Descent::Acyclic);
            }
        }
        Err(Stop::Worlds)
    }
}
