//! Labelled transition systems, as the relations and their checkers read them. Nothing here promises
//! that a system is free of cycles.

mod explicit;
mod graph;
mod label;
pub mod transitions;

pub use explicit::StateGraph;
pub use graph::Graph;
pub use label::{Label, Labels, Signal, Unknown};

use crate::budget::{Meter, Stop};
use crate::term::OrderedSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(pub u32);

impl State {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// For each of `count` nodes, whether an endless path starts there.
pub fn endless<I: Iterator<Item = usize>>(
    count: usize,
    successors: impl Fn(usize) -> I,
) -> Vec<bool> {
    let mut edges: Vec<(usize, usize)> =
        (0..count).flat_map(|from| successors(from).map(move |to| (to, from))).collect();
    edges.sort_unstable();
    let mut ways = vec![0usize; count];
    edges.iter().for_each(|(_, from)| ways[*from] += 1);
    let mut ending: Vec<usize> = (0..count).filter(|node| ways[*node] == 0).collect();
    while let Some(node) = ending.pop() {
        let first = edges.partition_point(|(to, _)| *to < node);
        for (_, from) in edges[first..].iter().take_while(|(to, _)| *to == node) {
            ways[*from] -= 1;
            ending.extend((ways[*from] == 0).then_some(*from));
        }
    }
    ways.into_iter().map(|left| left > 0).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step {
    pub label: Label,
    pub to: State,
}

pub trait TransitionSystem {
    /// The steps of a state, sorted and without repeats. Termination is a step with [`Label::DONE`].
    fn steps(&self, state: State) -> &[Step];

    /// Whether a step with this label stands for at least one real step.
    fn is_certain(&self, label: Label) -> bool;

    /// Whether an endless silent run starts at the state.
    fn diverges(&self, state: State) -> bool;

    fn labelled(&self, state: State, label: Label) -> &[Step] {
        let steps = self.steps(state);
        let rest = &steps[steps.partition_point(|step| step.label < label)..];
        &rest[..rest.partition_point(|step| step.label == label)]
    }

    fn after(&self, state: State, label: Label) -> impl Iterator<Item = State> {
        self.labelled(state, label).iter().map(|step| step.to)
    }

    /// Where the steps of `states` with this label lead, sorted and without repeats.
    fn all_after(&self, states: &[State], label: Label) -> Vec<State> {
        let mut reached: Vec<State> =
            states.iter().flat_map(|state| self.after(*state, label)).collect();
        reached.sort_unstable();
        reached.dedup();
        reached
    }

    fn has_step(&self, state: State, step: Step) -> bool {
        self.steps(state).binary_search(&step).is_ok()
    }

    fn can(&self, state: State, label: Label) -> bool {
        !self.labelled(state, label).is_empty()
    }

    fn initials(&self, state: State) -> impl Iterator<Item = Label> {
        self.steps(state).chunk_by(|a, b| a.label == b.label).map(|steps| steps[0].label)
    }

    /// The states that `starts` can reach, themselves first, breadth first.
    fn reachable(&self, starts: impl IntoIterator<Item = State>) -> OrderedSet<State> {
        let mut reached = OrderedSet::from_iter(starts);
        let mut next = 0;
        while let Some(&state) = reached.get_index(next) {
            reached.extend(self.steps(state).iter().map(|step| step.to));
            next += 1;
        }
        reached
    }

    /// The states that `starts` reach by any number of silent steps, breadth first.
    fn silently(
        &self,
        starts: impl IntoIterator<Item = State>,
        meter: &mut Meter,
    ) -> Result<Vec<State>, Stop> {
        let mut reached = OrderedSet::from_iter(starts);
        let mut next = 0;
        while let Some(&state) = reached.get_index(next) {
            meter.tick(1)?;
            reached.extend(self.after(state, Label::TAU));
            next += 1;
        }
        Ok(reached.into_iter().collect())
    }
}
