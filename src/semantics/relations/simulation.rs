//! The simulation preorders. They differ only in what related states must share at once.

use crate::budget::Stop;
use crate::kernel::lts::{Label, State, TransitionSystem};
use crate::kernel::relation::{Constraint, Pairs, StateRelation};
use crate::semantics::lts::Metered;
use crate::stack::deep;
use itertools::Itertools;
use rustc_hash::FxHashMap;

pub struct Simulation {
    pub constraint: Constraint,
    /// By this, the state must simulate the defender in turn.
    pub back: Option<Box<Simulation>>,
    /// Whether silent steps go unseen.
    is_weak: bool,
    known: FxHashMap<(State, State), Standing>,
    /// The pairs that the current search has found to hold.
    recent: Vec<(State, State)>,
    /// Whether a pair that was relied on has failed since.
    is_misled: bool,
    failures: u32,
}

/// On a cycle, a pair is assumed to hold while its steps are being answered.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Assumed,
    ReliedOn,
    Holds,
    /// With the number of pairs that had failed before. Its failure rests on those alone.
    Fails(u32),
}

impl Simulation {
    pub fn new(constraint: Constraint) -> Simulation {
        Simulation {
            constraint,
            back: None,
            is_weak: false,
            known: FxHashMap::default(),
            recent: Vec::new(),
            is_misled: false,
            failures: 0,
        }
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
        lts: &mut Metered<impl TransitionSystem>,
        defender: State,
        label: Label,
    ) -> Result<Vec<State>, Stop> {
        if !self.is_weak {
            Ok(lts.after(defender, label).collect())
        } else if label == Label::TAU {
            Ok(vec![defender])
        } else {
            let starts = lts.system.silently([defender], lts.meter)?;
            Ok(lts.all_after(&starts, label))
        }
    }

    /// Whether `defender` simulates `state`.
    pub fn holds(
        &mut self,
        lts: &mut Metered<impl TransitionSystem>,
        state: State,
        defender: State,
    ) -> Result<bool, Stop> {
        loop {
            let holds = self.search(lts, state, defender)?;
            if !self.is_misled {
                self.recent.clear();
                return Ok(holds);
            }
            // A failure stands whatever was assumed, so each try leaves fewer pairs open.
            self.is_misled = false;
            for pair in self.recent.drain(..) {
                self.known.remove(&pair);
            }
        }
    }

    /// If `defender` does not simulate `state`, how many pairs were found to fail before this one.
    pub fn failure(
        &mut self,
        lts: &mut Metered<impl TransitionSystem>,
        state: State,
        defender: State,
    ) -> Result<Option<u32>, Stop> {
        self.holds(lts, state, defender)?;
        Ok(if let Some(Standing::Fails(earlier)) = self.known.get(&(state, defender)) {
            Some(*earlier)
        } else {
            None
        })
    }

    fn search(
        &mut self,
        lts: &mut Metered<impl TransitionSystem>,
        state: State,
        defender: State,
    ) -> Result<bool, Stop> {
        if state == defender {
            return Ok(true);
        }
        let pair = (state, defender);
        if let Some(standing) = self.known.get_mut(&pair) {
            if *standing == Standing::Assumed {
                *standing = Standing::ReliedOn;
            }
            return Ok(!matches!(standing, Standing::Fails(_)));
        }
        lts.meter.node(0)?;
        lts.meter.tick(lts.steps(state).len())?;
        self.known.insert(pair, Standing::Assumed);
        let holds = deep(|| self.answers_all(lts, state, defender))?;
        if holds {
            self.known.insert(pair, Standing::Holds);
            self.recent.push(pair);
        } else {
            self.is_misled |=
                self.known.insert(pair, Standing::Fails(self.failures)) == Some(Standing::ReliedOn);
            self.failures += 1;
        }
        Ok(holds)
    }

    fn answers_all(
        &mut self,
        lts: &mut Metered<impl TransitionSystem>,
        state: State,
        defender: State,
    ) -> Result<bool, Stop> {
        if !self.constraint.relates(lts, state, defender) {
            return Ok(false);
        }
        if let Some(back) = &mut self.back
            && !back.holds(lts, defender, state)?
        {
            return Ok(false);
        }
        'steps: for step in lts.steps(state).to_vec() {
            if lts.has_step(defender, step) {
                continue;
            }
            let answers = self.answers(lts, defender, step.label)?;
            lts.meter.tick(answers.len())?;
            for answer in answers {
                if self.search(lts, step.to, answer)? {
                    continue 'steps;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    fn pairs(&self) -> Pairs {
        let holding = self.known.iter().filter(|(_, standing)| **standing == Standing::Holds);
        holding.map(|(pair, _)| *pair).sorted().collect()
    }

    /// All pairs that were found to hold.
    pub fn evidence(&self) -> StateRelation {
        let back = self.back.as_ref().map(|back| back.pairs()).unwrap_or_default();
        StateRelation::Simulation { pairs: self.pairs(), back }
    }
}
