//! A partition of the states as a bisimulation, with or without silent steps in its answers.

use super::{Abstraction, Depth};
use crate::budget::Meter;
use crate::kernel::lts::{Label, State, Step, TransitionSystem};
use crate::kernel::rejection::{Fault, Rejection, require};
use crate::term::{OrderedMap, OrderedSet};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// Steps, each with the class that it leads to in the place of its target.
type StateSignature = FxHashSet<Step>;

struct Partition<'a, S> {
    system: &'a S,
    classes: &'a OrderedMap<State, State>,
    abstraction: Option<Abstraction>,
}

impl<S: TransitionSystem> Partition<'_, S> {
    fn class(&self, state: State) -> Result<State, Rejection> {
        Ok(*self.classes.get(&state).ok_or(Fault::LeavesPartition)?)
    }

    fn signature(&self, state: State) -> Result<StateSignature, Rejection> {
        let classed = |step: &Step| Ok(Step { label: step.label, to: self.class(step.to)? });
        self.system.steps(state).iter().map(classed).collect()
    }

    /// The targets of the silent steps that stay in the state's class, where those need no answer.
    fn inert_steps(&self, state: State) -> impl Iterator<Item = State> {
        let is_inert = move |to: &State| {
            self.abstraction.is_some() && self.classes.get(to) == self.classes.get(&state)
        };
        self.system.after(state, Label::TAU).filter(is_inert)
    }

    /// Whether `state` can answer each of the `steps`.
    fn answers(
        &self,
        state: State,
        steps: &StateSignature,
        place: Depth,
        meter: &mut Meter,
    ) -> Result<bool, Rejection> {
        meter.tick(steps.len() + self.system.steps(state).len())?;
        let mut answers = self.signature(state)?;
        if steps.is_subset(&answers) {
            return Ok(true);
        }
        let Some(abstraction) = self.abstraction else { return Ok(false) };
        let mut before = OrderedSet::from_iter([state]);
        let mut next = 0;
        while let Some(&from) = before.get_index(next) {
            meter.tick(1 + self.system.steps(from).len())?;
            if abstraction.strays_before() {
                before.extend(self.system.after(from, Label::TAU));
            } else if place == Depth::Below {
                before.extend(self.inert_steps(from));
            }
            next += 1;
        }
        let taken = before.iter().flat_map(|from| self.system.steps(*from)).sorted();
        for (label, taken) in &taken.chunk_by(|step| step.label) {
            let mut targets = taken.map(|step| step.to).collect_vec();
            if abstraction.goes_on_after() {
                targets = self.system.silently(targets, meter)?;
            }
            for to in targets {
                answers.insert(Step { label, to: self.class(to)? });
            }
        }
        Ok(steps.is_subset(&answers))
    }

    fn check(&self, meter: &mut Meter) -> Result<(), Rejection> {
        let mut taken = FxHashMap::<State, StateSignature>::default();
        let mut inert_sources = FxHashMap::<State, Vec<State>>::default();
        for (&state, &class) in self.classes {
            meter.tick(1 + self.system.steps(state).len())?;
            let mut steps = self.signature(state)?;
            if self.abstraction.is_some() {
                steps.remove(&Step { label: Label::TAU, to: class });
            }
            taken.entry(class).or_default().extend(steps);
            for to in self.inert_steps(state) {
                inert_sources.entry(to).or_default().push(state);
            }
        }
        // A state has the answers of those that it reaches by inert steps, so the last ones go first.
        let mut states: Vec<State> = self.classes.keys().copied().collect();
        states.sort_by_cached_key(|state| self.inert_steps(*state).next().is_some());
        let mut answering = FxHashSet::default();
        for state in states {
            if answering.contains(&state) {
                continue;
            }
            let steps = &taken[&self.classes[&state]];
            require(self.answers(state, steps, Depth::Below, meter)?, Fault::StepUnanswered)?;
            let mut pending = vec![state];
            while let Some(state) = pending.pop() {
                if answering.insert(state) {
                    pending.extend(inert_sources.get(&state).into_iter().flatten());
                }
            }
        }
        Ok(())
    }
}

/// Whether the partition relates the two states. It is rejected unless it is a bisimulation.
pub fn relates(
    system: &impl TransitionSystem,
    classes: &OrderedMap<State, State>,
    abstraction: Option<Abstraction>,
    place: Depth,
    [p, q]: [State; 2],
    meter: &mut Meter,
) -> Result<bool, Rejection> {
    let partition = Partition { system, classes, abstraction };
    partition.check(meter)?;
    Ok(match place {
        Depth::Below => partition.class(p)? == partition.class(q)?,
        Depth::Root => {
            partition.answers(q, &partition.signature(p)?, place, meter)?
                && partition.answers(p, &partition.signature(q)?, place, meter)?
        }
    })
}
