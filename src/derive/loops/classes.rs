//! The states that some terms reach by their derived steps, and which of those are bisimilar. The semantics says
//! that, and so only which equations to take.

use super::steps::Expansions;
use crate::budget::Budget;
use crate::kernel::lts::{Label, State, StateGraph, Step, TransitionSystem};
use crate::kernel::relation::{Abstraction, Classes};
use crate::semantics;
use crate::term::{Action, Name, OrderedSet, Term};
use itertools::Itertools;

pub struct StateClasses {
    pub terms: OrderedSet<Term>,
    /// A variable or `1` among the summands is a step to the zero.
    pub graph: StateGraph,
    classes: Classes,
    abstraction: Option<Abstraction>,
}

impl StateClasses {
    pub fn of(
        expansions: &mut Expansions,
        roots: impl IntoIterator<Item = Term>,
    ) -> Option<StateClasses> {
        let calculus = expansions.theory.calculus();
        let mut terms = OrderedSet::from_iter(roots);
        let mut graph = StateGraph::default();
        while let Some(term) = terms.get_index(graph.len()).cloned() {
            if terms.len() > Budget::DERIVED_STATES {
                return None;
            }
            let summands = calculus.summands(expansions.of(&term)?.to());
            let step = |summand: Term| {
                let last = summand.as_var().map_or(Action::Done, |it| {
                    Action::Name(Name::new(&format!("the variable {it}")))
                });
                let (action, to) =
                    expansions.basics.as_step(&summand).unwrap_or((last, calculus.zero()));
                Step {
                    label: graph.labels.of_action(action),
                    to: State(terms.insert_full(to).0 as u32),
                }
            };
            let steps = summands.into_iter().map(step).collect_vec();
            graph.push(steps);
        }
        let mut states = StateClasses { terms, graph, classes: Classes::new(), abstraction: None };
        states.classify(expansions, None).map(|()| states)
    }

    pub fn classify(
        &mut self,
        expansions: &mut Expansions,
        abstraction: Option<Abstraction>,
    ) -> Option<()> {
        self.classes =
            semantics::classes(&self.graph, abstraction, &mut expansions.basics.meter).ok()?;
        self.abstraction = abstraction;
        Some(())
    }

    pub fn state(&self, term: &Term) -> Option<State> {
        Some(State(self.terms.get_index_of(term)? as u32))
    }

    pub fn class(&self, state: State) -> State {
        self.classes[state.index()].1
    }

    pub fn class_of(&self, term: &Term) -> Option<State> {
        Some(self.class(self.state(term)?))
    }

    /// Whether a silent step of the state changes nothing.
    pub fn is_unsettled(&self, state: State) -> bool {
        self.abstraction.is_some()
            && self.graph.after(state, Label::TAU).any(|to| self.class(to) == self.class(state))
    }

    /// Whether the states have the same first steps, into the same classes.
    pub fn are_equivalent(&self, states: [State; 2]) -> bool {
        let [ours, theirs] = states.map(|state| {
            self.graph.steps(state).iter().map(|it| (it.label, self.class(it.to))).sorted().dedup()
        });
        ours.eq(theirs)
    }
}
