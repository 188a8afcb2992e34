//! A partition of the states as a bisimulation, with or without silent steps in its answers.

use super::definition::{Abstraction, Depth};
use crate::budget::Meter;
use crate::kernel::lts::{Label, State, Step, TransitionSystem, endless};
use crate::kernel::rejection::{Fault, Rejection, require};
use crate::term::OrderedSet;
use itertools::Itertools;

/// Each state with one that names its class.
pub type Classes = Vec<(State, State)>;

/// Steps, each with the class that it leads to in the place of its target. They are sorted, without repeats.
pub type StateSignature = Vec<Step>;

pub struct Partition<'a, S> {
    system: &'a S,
    classes: Vec<Option<State>>,
    abstraction: Option<Abstraction>,
    /// The states that are known to answer each step of their class.
    is_answering: Vec<bool>,
}

fn tidy(steps: &mut StateSignature) {
    steps.sort_unstable();
    steps.dedup();
}

impl<'a, S: TransitionSystem> Partition<'a, S> {
    pub fn new(
        system: &'a S,
        listed: &[(State, State)],
        abstraction: Option<Abstraction>,
    ) -> Partition<'a, S> {
        let count = listed.iter().map(|(state, _)| state.index() + 1).max().unwrap_or(0);
        let mut classes = vec![None; count];
        listed.iter().for_each(|(state, class)| classes[state.index()] = Some(*class));
        Partition { system, classes, abstraction, is_answering: vec![false; count] }
    }

    #[inline]
    pub fn class(&self, state: State) -> Result<State, Fault> {
        self.classes.get(state.index()).copied().flatten().ok_or(Fault::LeavesPartition)
    }

    fn sign(&self, state: State, signature: &mut StateSignature) -> Result<(), Fault> {
        signature.clear();
        for step in self.system.steps(state) {
            signature.push(Step { label: step.label, to: self.class(step.to)? });
        }
        tidy(signature);
        Ok(())
    }

    pub fn signature(&self, state: State) -> Result<StateSignature, Fault> {
        let mut signature = Vec::new();
        self.sign(state, &mut signature).map(|()| signature)
    }

    /// The targets of the silent steps that stay in the state's class, where those need no answer.
    pub fn inert_steps(&self, state: State) -> impl Iterator<Item = State> {
        let own = if self.abstraction.is_some() { self.class(state).ok() } else { None };
        let silent = if own.is_some() { self.system.labelled(state, Label::TAU) } else { &[] };
        silent.iter().map(|step| step.to).filter(move |to| self.class(*to).ok() == own)
    }

    /// Whether `state` can answer each of the `steps`. Below the root, those must be the steps of its class.
    fn answers(
        &self,
        state: State,
        steps: &[Step],
        place: Depth,
        meter: &mut Meter,
    ) -> Result<bool, Rejection> {
        let has_all =
            |answers: &StateSignature| steps.iter().all(|it| answers.binary_search(it).is_ok());
        meter.tick(steps.len() + self.system.steps(state).len())?;
        let mut answers = self.signature(state)?;
        if has_all(&answers) {
            return Ok(true);
        }
        let Some(abstraction) = self.abstraction else { return Ok(false) };
        let mut before = OrderedSet::from_iter([state]);
        let mut next = 0;
        while let Some(&from) = before.get_index(next) {
            meter.tick(1 + self.system.steps(from).len())?;
            let is_inert = place == Depth::Below && self.class(from)? == self.class(state)?;
            if is_inert && self.is_answering[from.index()] {
                return Ok(true);
            } else if abstraction.strays_before() {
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
                answers.push(Step { label, to: self.class(to)? });
            }
        }
        tidy(&mut answers);
        Ok(has_all(&answers))
    }

    /// The steps that the members of one class take, but for the inert ones. Those members that take them all
    /// are known to answer.
    fn taken(
        &mut self,
        members: &[(State, State)],
        own: &mut StateSignature,
        meter: &mut Meter,
    ) -> Result<StateSignature, Rejection> {
        let mut first: Option<StateSignature> = None;
        let mut taken = Vec::new();
        let mut counts = smallvec::SmallVec::<[usize; 8]>::new();
        for &(class, state) in members {
            meter.tick(1 + self.system.steps(state).len())?;
            self.sign(state, own)?;
            own.retain(|step| {
                self.abstraction.is_none() || *step != Step { label: Label::TAU, to: class }
            });
            counts.push(own.len());
            let first = first.get_or_insert_with(|| own.clone());
            if own != first {
                taken.extend(own.iter().filter(|step| first.binary_search(step).is_err()));
            }
        }
        let mut all = first.unwrap_or_default();
        all.append(&mut taken);
        tidy(&mut all);
        for ((_, state), count) in members.iter().zip(counts) {
            self.is_answering[state.index()] = count == all.len();
        }
        Ok(all)
    }

    /// A state has the answers of those that it reaches by inert steps, so only the last on such a way is tested.
    fn check_answers(
        &mut self,
        state: State,
        steps: &[Step],
        meter: &mut Meter,
    ) -> Result<(), Rejection> {
        let mut way = OrderedSet::default();
        let mut last = state;
        while !self.is_answering[last.index()] {
            match self.inert_steps(last).next() {
                Some(next) if way.insert(last) => last = next,
                _ => {
                    let is_answered = self.answers(last, steps, Depth::Below, meter)?;
                    require(is_answered, Fault::StepUnanswered)?;
                    way.insert(last);
                    break;
                }
            }
        }
        way.into_iter().for_each(|state| self.is_answering[state.index()] = true);
        Ok(())
    }

    /// Accepts the partition as a bisimulation, and gives each class with its steps, in the order of their names.
    /// Where divergence is seen, a class whose members can stay in it for ever has a silent step to itself.
    pub fn check(&mut self, meter: &mut Meter) -> Result<Vec<(State, StateSignature)>, Rejection> {
        let inert = |from| self.inert_steps(State(from as u32)).map(State::index);
        let sees_divergence = self.abstraction == Some(Abstraction::Divergent);
        let can_stay = sees_divergence.then(|| endless(self.classes.len(), inert));
        let states = self.classes.iter().zip((0..).map(State));
        let mut members = states.filter_map(|(class, it)| Some(((*class)?, it))).collect_vec();
        members.sort_unstable();
        let mut quotient = Vec::new();
        let mut buffer = Vec::new();
        for members in members.chunk_by(|a, b| a.0 == b.0) {
            let class = members[0].0;
            let mut steps = self.taken(members, &mut buffer, meter)?;
            for (_, state) in members {
                self.check_answers(*state, &steps, meter)?;
            }
            if let Some(can_stay) = &can_stay {
                let diverges =
                    members.iter().map(|(_, state)| can_stay[state.index()]).all_equal_value();
                let diverges = diverges.map_err(|_| Fault::DivergenceDiffers)?;
                steps.extend(diverges.then_some(Step { label: Label::TAU, to: class }));
            }
            quotient.push((class, steps));
        }
        Ok(quotient)
    }

    /// Whether the partition relates the two states. It is rejected unless it is a bisimulation.
    pub fn relates(
        mut self,
        place: Depth,
        [p, q]: [State; 2],
        meter: &mut Meter,
    ) -> Result<bool, Rejection> {
        self.check(meter)?;
        Ok(match place {
            Depth::Below => self.class(p)? == self.class(q)?,
            Depth::Root => {
                self.answers(q, &self.signature(p)?, place, meter)?
                    && self.answers(p, &self.signature(q)?, place, meter)?
            }
        })
    }
}
