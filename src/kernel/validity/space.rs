//! The states of closed terms, which may have loops. A state space is made by the operational rules, and made
//! smaller only by a partition that is checked. The manual has the argument under `state-spaces`.

use crate::budget::{Meter, Stop};
use crate::kernel::lts::transitions::Transitions;
use crate::kernel::lts::{State, StateGraph};
use crate::kernel::rejection::{Fault, Rejection, require, require_of};
use crate::kernel::relation::{Abstraction, Partition};
use crate::term::{Equation, Term};
use crate::theory::{Behaviour, Equivalence, Identity, Theory};
use std::sync::Arc;

/// A bisimilarity that a state space may be made smaller by. The merge, restriction, hiding and renaming
/// preserve each. The finer ones come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum UpTo {
    Bisimilarity,
    RootedDivergent,
    RootedBranching,
}

impl UpTo {
    pub const ALL: [UpTo; 3] = [UpTo::Bisimilarity, UpTo::RootedDivergent, UpTo::RootedBranching];

    pub fn abstraction(self) -> Option<Abstraction> {
        [None, Some(Abstraction::Divergent), Some(Abstraction::Branching)][self as usize]
    }

    /// Whether it keeps all that the relation sees.
    pub fn keeps(self, equivalence: Equivalence) -> bool {
        let own =
            [Equivalence::Bisimilarity, Equivalence::RootedDivergent, Equivalence::RootedBranching]
                [self as usize];
        own.refines(equivalence, Behaviour::Looping)
    }
}

/// A graph with a root for each of some processes, to which that is related.
pub struct Rooted {
    pub(super) graph: StateGraph,
    pub(super) roots: Vec<State>,
    pub(super) up_to: UpTo,
}

/// The processes are those of the terms.
pub struct StateSpace {
    pub(super) theory: Arc<Identity>,
    pub(super) terms: Vec<Term>,
    pub(super) system: Rooted,
}

impl Rooted {
    pub fn graph(&self) -> &StateGraph {
        &self.graph
    }

    /// Accepts the classes, which are numbered from 0, and makes each one state. A root with a silent step
    /// inside its class gets a state of its own.
    pub(super) fn reduce(
        &mut self,
        up_to: UpTo,
        classes: &[(State, State)],
        meter: &mut Meter,
    ) -> Result<(), Rejection> {
        let are_own = classes.iter().all(|(state, _)| state.index() < self.graph.len());
        require(are_own, Fault::LeavesPartition)?;
        let mut partition = Partition::new(&self.graph, classes, up_to.abstraction());
        let mut graph = StateGraph::over(self.graph.labels.clone());
        for (class, steps) in partition.check(meter)? {
            require(graph.push(steps) == class, Fault::LeavesPartition)?;
        }
        let mut roots = Vec::new();
        for root in &self.roots {
            roots.push(match partition.inert_steps(*root).next() {
                Some(_) => graph.push(partition.signature(*root)?),
                None => partition.class(*root)?,
            });
        }
        *self = Rooted { graph, roots, up_to: up_to.max(self.up_to) };
        Ok(())
    }
}

impl StateSpace {
    pub(super) fn of(theory: &Theory, term: &Term, system: Rooted) -> StateSpace {
        StateSpace { theory: theory.identity().clone(), terms: vec![term.clone()], system }
    }

    /// The states of a closed term, unless the rules reach more than `most` terms.
    pub fn explore(
        theory: &Theory,
        term: &Term,
        most: usize,
        mut meter: Meter,
    ) -> Result<Option<StateSpace>, Stop> {
        let stored =
            term.as_recursive().and_then(|it| Some((it.automaton()?, it.contents().position)));
        let (graph, root) = match stored {
            Some((automaton, position)) => {
                meter.store(automaton.len() * Meter::CELLS_PER_NODE + automaton.steps.len())?;
                (StateGraph::of(automaton), State(position as u32))
            }
            None if !term.is_closed() => {
                return Err(Stop::Defect("an open term has no state space"));
            }
            None => match Transitions::new(theory, meter).unfolding(term, most)? {
                unfolding if unfolding.is_whole => (unfolding.graph, State(0)),
                _ => return Ok(None),
            },
        };
        let system = Rooted { graph, roots: vec![root], up_to: UpTo::Bisimilarity };
        Ok(Some(StateSpace::of(theory, term, system)))
    }

    /// One space for the terms of both.
    pub fn beside(mut self, other: StateSpace) -> Result<StateSpace, Rejection> {
        require(self.theory.has_semantics_of(&other.theory), Fault::OtherTheory)?;
        let offset = self.system.graph.append(&other.system.graph);
        self.system.roots.extend(other.system.roots.iter().map(|root| State(root.0 + offset)));
        self.system.up_to = self.system.up_to.max(other.system.up_to);
        self.terms.extend(other.terms);
        Ok(self)
    }

    /// See [`Rooted::reduce`].
    pub fn reduce(
        &mut self,
        up_to: UpTo,
        classes: &[(State, State)],
        meter: &mut Meter,
    ) -> Result<(), Rejection> {
        self.system.reduce(up_to, classes, meter)
    }

    pub fn graph(&self) -> &StateGraph {
        &self.system.graph
    }

    /// The states of the two sides, if they can stand for those under the relation.
    pub fn sides(
        &self,
        theory: &Theory,
        equation: &Equation,
        equivalence: Equivalence,
    ) -> Result<[State; 2], Rejection> {
        require(self.theory.has_semantics_of(theory.identity()), Fault::OtherTheory)?;
        require(self.terms.iter().eq(equation.sides()), Fault::OtherTerms)?;
        require_of(equivalence, self.system.up_to.keeps(equivalence), Fault::ReducedTooFar)?;
        Ok([self.system.roots[0], self.system.roots[1]])
    }
}
