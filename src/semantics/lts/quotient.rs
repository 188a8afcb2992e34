//! The bisimilarities that abstract from `tau`, on the store's finite processes. Each maps a
//! process, residuals first, to one representative of its class, so that deciding it is again a
//! comparison of numbers.

use super::store::Processes;
use crate::budget::Stop;
use crate::kernel::lts::{Label, State, Step, TransitionSystem};
use crate::kernel::relation::{Abstraction, Depth, StateRelation};
use crate::stack::deep;
use itertools::Itertools;

use rustc_hash::FxHashMap;

/// A representative has no silent step that changes nothing. It also has a single step for each
/// answer that may stray before its step, or go on after it.
pub struct Quotient {
    abstraction: Abstraction,
    known: FxHashMap<State, State>,
}

impl Quotient {
    pub fn new(abstraction: Abstraction) -> Quotient {
        Quotient { abstraction, known: FxHashMap::default() }
    }

    pub fn representative(
        &mut self,
        store: &mut Processes,
        process: State,
        place: Depth,
    ) -> Result<State, Stop> {
        match place {
            Depth::Root => self.rooted(store, process),
            Depth::Below => self.unrooted(store, process),
        }
    }

    /// The classes of all states that were met below a root.
    pub fn evidence(self) -> StateRelation {
        StateRelation::Partition(self.known.into_iter().sorted().collect())
    }

    /// The representative under the rooted equivalence, which keeps every first step.
    fn rooted(&mut self, store: &mut Processes, process: State) -> Result<State, Stop> {
        let mut steps = Vec::new();
        for Step { label, to } in store.steps(process).to_vec() {
            let to = deep(|| self.unrooted(store, to))?;
            steps.push(Step { label, to });
            if self.abstraction.goes_on_after() {
                steps.extend(store.after(to, Label::TAU).map(|to| Step { label, to }));
            }
            if self.abstraction.strays_before() && label == Label::TAU {
                steps.extend_from_slice(store.steps(to));
            }
            store.meter.fits(2 * steps.len())?;
        }
        store.intern(&mut steps)
    }

    fn unrooted(&mut self, store: &mut Processes, process: State) -> Result<State, Stop> {
        if let Some(known) = self.known.get(&process) {
            return Ok(*known);
        }
        let rooted = self.rooted(store, process)?;
        // A silent step is inert if its target can do everything else that the process can.
        let is_inert = |silent: &&Step| {
            store
                .steps(rooted)
                .iter()
                .all(|step| step == *silent || store.has_step(silent.to, *step))
        };
        let representative = store
            .labelled(rooted, Label::TAU)
            .iter()
            .find(is_inert)
            .map_or(rooted, |silent| silent.to);
        self.known.insert(process, representative);
        Ok(representative)
    }
}

impl Processes<'_> {
    /// The process that has a step for each visible one that silent steps lead to, and no others.
    pub fn without_silent_steps(&mut self, process: State) -> Result<State, Stop> {
        let mut order = self.reachable([process]);
        let mut visible = FxHashMap::default();
        order.sort_unstable();
        for state in order {
            let steps = self.steps(state).iter().flat_map(|&Step { label, to }| match label {
                Label::TAU => self.steps(visible[&to]).to_vec(),
                _ => vec![Step { label, to: visible[&to] }],
            });
            visible.insert(state, self.intern(&mut steps.collect())?);
        }
        Ok(visible[&process])
    }
}
