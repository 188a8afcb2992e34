//! A transition system as the list of its states' steps. It may have cycles.

use super::{Label, Labels, State, Step, TransitionSystem, endless};
use crate::term::{Action, Automaton};
use std::sync::OnceLock;

#[derive(Clone)]
pub struct StateGraph {
    pub labels: Labels,
    steps: Vec<Step>,
    /// Where each state's steps start, and where the last one's end.
    bounds: Vec<usize>,
    /// For each state, whether it diverges. It is worked out on first use.
    divergent: OnceLock<Vec<bool>>,
}

impl Default for StateGraph {
    fn default() -> StateGraph {
        StateGraph::over(Labels::default())
    }
}

impl StateGraph {
    pub fn over(labels: Labels) -> StateGraph {
        StateGraph { labels, steps: Vec::new(), bounds: vec![0], divergent: OnceLock::new() }
    }

    pub fn of(automaton: &Automaton) -> StateGraph {
        let mut graph = StateGraph::default();
        let labels: Vec<Label> =
            automaton.actions.iter().map(|it| graph.labels.of_action(*it)).collect();
        graph.steps.reserve(automaton.steps.len());
        for state in 0..automaton.len() {
            let step =
                |&(action, to): &(u32, _)| Step { label: labels[action as usize], to: State(to) };
            graph.push(automaton.steps_of(state).iter().map(step));
        }
        graph
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn transitions(&self) -> usize {
        self.steps.len()
    }

    pub fn states(&self) -> impl Iterator<Item = State> + Clone + use<> {
        (0..self.len() as u32).map(State)
    }

    /// Adds the state with these steps, in any order. They may lead to states that are added later.
    pub fn push(&mut self, steps: impl IntoIterator<Item = Step>) -> State {
        let start = self.steps.len();
        self.steps.extend(steps);
        if !self.steps[start..].is_sorted_by(|a, b| a < b) {
            let mut own = self.steps.split_off(start);
            own.sort_unstable();
            own.dedup();
            self.steps.append(&mut own);
        }
        self.bounds.push(self.steps.len());
        self.divergent.take();
        State(self.len() as u32 - 1)
    }

    /// Adds the states of another graph, and says by how much their numbers go up.
    pub fn append(&mut self, other: &StateGraph) -> u32 {
        let offset = self.len() as u32;
        let labels: Vec<Label> =
            other.labels.actions().map(|it: Action| self.labels.of_action(it)).collect();
        self.steps.reserve(other.steps.len());
        for state in other.states() {
            let moved =
                |it: &Step| Step { label: labels[it.label.index()], to: State(it.to.0 + offset) };
            self.push(other.steps(state).iter().map(moved));
        }
        offset
    }
}

impl TransitionSystem for StateGraph {
    #[inline]
    fn steps(&self, state: State) -> &[Step] {
        &self.steps[self.bounds[state.index()]..self.bounds[state.index() + 1]]
    }

    fn is_certain(&self, _: Label) -> bool {
        true
    }

    fn diverges(&self, state: State) -> bool {
        let silent = |from: usize| self.after(State(from as u32), Label::TAU).map(State::index);
        self.divergent.get_or_init(|| endless(self.len(), silent))[state.index()]
    }
}
