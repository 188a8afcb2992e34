//! Finite processes, each stored once as the set of its steps. A state is numbered after all that it
//! reaches, and two states with the same steps are one, so equal states are bisimilar.

use super::{Label, Labels, State, Step, TransitionSystem};
use crate::budget::{Meter, Stop};
use crate::theory::Calculus;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::ops::Range;

pub struct Graph {
    pub labels: Labels,
    /// The steps of all states, each one's sorted.
    steps: Vec<Step>,
    /// Where each state's steps start, and where the last one's end.
    bounds: Vec<usize>,
    table: HashTable<(u32, State)>,
}

/// Spreads a stored half of a hash over the bits that the table uses.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Default for Graph {
    fn default() -> Graph {
        let labels = Labels::default();
        let mut graph =
            Graph { labels, steps: Vec::new(), bounds: vec![0, 0], table: HashTable::new() };
        graph.add(&[Step { label: Label::DONE, to: Graph::NIL }]);
        graph
    }
}

impl Graph {
    /// The state without steps.
    pub const NIL: State = State(0);
    /// The state that can only terminate.
    pub const EMPTY: State = State(1);

    /// What is left after an action that ends. It is the unit of `||`.
    pub fn end(calculus: Calculus) -> State {
        if calculus.has_termination() { Graph::EMPTY } else { Graph::NIL }
    }

    /// The positions of a state's steps, for a caller that adds states while it reads them.
    pub fn range(&self, state: State) -> Range<usize> {
        self.bounds[state.0 as usize]..self.bounds[state.0 as usize + 1]
    }

    pub fn step_at(&self, at: usize) -> Step {
        self.steps[at]
    }

    /// The state with these steps, in any order.
    pub fn intern(&mut self, steps: &mut Vec<Step>, meter: &mut Meter) -> Result<State, Stop> {
        meter.tick(1 + steps.len())?;
        steps.sort_unstable();
        steps.dedup();
        self.intern_sorted(steps, meter)
    }

    /// The state with just this step.
    pub fn prefix(&mut self, step: Step, meter: &mut Meter) -> Result<State, Stop> {
        self.intern_sorted(&[step], meter)
    }

    fn intern_sorted(&mut self, steps: &[Step], meter: &mut Meter) -> Result<State, Stop> {
        if steps.is_empty() {
            return Ok(Graph::NIL);
        }
        let hash = FxBuildHasher.hash_one(steps) as u32;
        let is_it = |(other, known): &(u32, State)| *other == hash && self.steps(*known) == steps;
        if let Some((_, known)) = self.table.find(widen(hash), is_it) {
            return Ok(*known);
        }
        meter.node(2 * steps.len())?;
        Ok(self.add(steps))
    }

    #[inline]
    fn add(&mut self, steps: &[Step]) -> State {
        let state = State(self.bounds.len() as u32 - 1);
        let hash = FxBuildHasher.hash_one(steps) as u32;
        self.steps.extend_from_slice(steps);
        self.bounds.push(self.steps.len());
        self.table.insert_unique(widen(hash), (hash, state), |(hash, _)| widen(*hash));
        state
    }
}

impl TransitionSystem for Graph {
    #[inline]
    fn steps(&self, state: State) -> &[Step] {
        &self.steps[self.range(state)]
    }

    fn diverges(&self, _: State) -> bool {
        false
    }

    fn is_certain(&self, label: Label) -> bool {
        self.labels.is_certain(label)
    }
}
