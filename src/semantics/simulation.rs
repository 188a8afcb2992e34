//! The simulation preorders. They differ only in what related processes must share at once.

use super::process::Processes;
use crate::budget::Stop;
use crate::kernel::lts::{Label, State, TransitionSystem};
use crate::stack::deep;
use rustc_hash::FxHashMap;

/// What a rival must have in common with a process to stand in for it.
#[derive(Clone, Copy, PartialEq)]
pub enum Constraint {
    Nothing,
    /// The rival is stuck whenever the process is.
    Deadlock,
    /// The rival refuses whatever the process refuses.
    Refusals,
    /// The same, if the process has no silent step.
    StableRefusals,
    Initials,
}

impl Constraint {
    pub fn relates(self, store: &Processes, process: State, rival: State) -> bool {
        let refuses_as_much = || store.initials(rival).all(|label| store.can(process, label));
        match self {
            Constraint::Nothing => true,
            Constraint::Deadlock => {
                store.initials(process).any(|it| store.graph.labels.is_certain(it))
                    || refuses_as_much()
            }
            Constraint::Refusals => refuses_as_much(),
            Constraint::StableRefusals => store.can(process, Label::TAU) || refuses_as_much(),
            Constraint::Initials => store.initials(process).eq(store.initials(rival)),
        }
    }
}

pub struct Simulation {
    pub constraint: Constraint,
    /// By this, the process must simulate the rival in turn.
    pub back: Option<Box<Simulation>>,
    known: FxHashMap<(State, State), bool>,
}

impl Simulation {
    pub fn new(constraint: Constraint) -> Simulation {
        Simulation { constraint, back: None, known: FxHashMap::default() }
    }

    pub fn nested() -> Simulation {
        Simulation {
            back: Some(Box::new(Simulation::new(Constraint::Nothing))),
            ..Simulation::new(Constraint::Nothing)
        }
    }

    /// Whether `rival` simulates `process`.
    pub fn holds(
        &mut self,
        store: &mut Processes,
        process: State,
        rival: State,
    ) -> Result<bool, Stop> {
        if process == rival {
            return Ok(true);
        }
        if let Some(known) = self.known.get(&(process, rival)) {
            return Ok(*known);
        }
        store.meter.node(0)?;
        store.meter.tick(store.steps(process).len())?;
        let mut holds = self.constraint.relates(store, process, rival)
            && self.back.as_mut().map_or(Ok(true), |back| back.holds(store, rival, process))?;
        for step in store.steps(process).to_vec() {
            if holds && !store.has_step(rival, step) {
                let answers: Vec<State> = store.after(rival, step.label).collect();
                store.meter.tick(answers.len())?;
                holds = answers.into_iter().try_fold(false, |any, answer| {
                    Ok(any || deep(|| self.holds(store, step.to, answer))?)
                })?;
            }
        }
        self.known.insert((process, rival), holds);
        Ok(holds)
    }
}
