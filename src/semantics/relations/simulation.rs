//! The simulation preorders. They differ only in what related states must share at once.

use crate::budget::Stop;
use crate::kernel::lts::{Label, State, TransitionSystem};
use crate::kernel::relation::{Constraint, Pairs, StateRelation};
use crate::semantics::lts::store::Processes;
use crate::stack::deep;
use itertools::Itertools;
use rustc_hash::FxHashMap;

pub struct Simulation {
    pub constraint: Constraint,
    /// By this, the state must simulate the defender in turn.
    pub back: Option<Box<Simulation>>,
    /// Whether silent steps go unseen.
    is_weak: bool,
    known: FxHashMap<(State, State), bool>,
}

impl Simulation {
    pub fn new(constraint: Constraint) -> Simulation {
        Simulation { constraint, back: None, is_weak: false, known: FxHashMap::default() }
    }

    pub fn nested() -> Simulation {
        let plain = || Simulation::new(Constraint::Nothing);
        Simulation { back: Some(Box::new(plain())), ..plain() }
    }

    pub fn weak() -> Simulation {
        Simulation { is_weak: true, ..Simulation::new(Constraint::Nothing) }
    }

    fn answers(
        &self,
        store: &mut Processes,
        defender: State,
        label: Label,
    ) -> Result<Vec<State>, Stop> {
        if !self.is_weak {
            Ok(store.after(defender, label).collect())
        } else if label == Label::TAU {
            Ok(vec![defender])
        } else {
            let starts = store.graph.silently([defender], &mut store.meter)?;
            Ok(store.all_after(&starts, label))
        }
    }

    /// Whether `defender` simulates `state`.
    pub fn holds(
        &mut self,
        store: &mut Processes,
        state: State,
        defender: State,
    ) -> Result<bool, Stop> {
        if state == defender {
            return Ok(true);
        }
        if let Some(known) = self.known.get(&(state, defender)) {
            return Ok(*known);
        }
        store.meter.node(0)?;
        store.meter.tick(store.steps(state).len())?;
        let holds = deep(|| self.answers_all(store, state, defender))?;
        self.known.insert((state, defender), holds);
        Ok(holds)
    }

    fn answers_all(
        &mut self,
        store: &mut Processes,
        state: State,
        defender: State,
    ) -> Result<bool, Stop> {
        if !self.constraint.relates(store, state, defender) {
            return Ok(false);
        }
        if let Some(back) = &mut self.back
            && !back.holds(store, defender, state)?
        {
            return Ok(false);
        }
        'steps: for step in store.steps(state).to_vec() {
            if store.has_step(defender, step) {
                continue;
            }
            let answers = self.answers(store, defender, step.label)?;
            store.meter.tick(answers.len())?;
            for answer in answers {
                if self.holds(store, step.to, answer)? {
                    continue 'steps;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    fn pairs(&self) -> Pairs {
        self.known.iter().filter(|(_, holds)| **holds).map(|(pair, _)| *pair).sorted().collect()
    }

    /// All pairs that were found to hold.
    pub fn evidence(&self) -> StateRelation {
        let back = self.back.as_ref().map(|back| back.pairs()).unwrap_or_default();
        StateRelation::Simulation { pairs: self.pairs(), back }
    }
}
