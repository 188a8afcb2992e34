//! The work that a question may take, and the meter that counts it. Each attempt has a limit of its
//! own, in the file for its stage. None of those goes beyond the user's limits.

mod completeness;
mod forms;
mod input;
mod limits;
mod proofs;
mod semantics;
mod stop;

pub use limits::Limits;
pub use proofs::Patience;
pub use stop::{Stop, attempt};

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// How many steps pass between two looks at the clock.
const POLL: u64 = 4096;

/// Told what a long analysis is working on.
pub type Reporter = Arc<dyn Fn(String) + Send + Sync>;

/// A switch that stops work from another thread.
#[derive(Clone, Debug, Default)]
pub struct Switch(Arc<AtomicBool>);

impl Switch {
    pub fn trip(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    pub fn is_tripped(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The user's limits, or the lower ones of one attempt.
#[derive(Clone, Debug)]
pub struct Budget {
    pub nodes: usize,
    pub steps: u64,
    /// The user's own limit, which `steps` may be below.
    user_steps: u64,
    pub effort: u32,
    pub term_size: Option<usize>,
    pub deadline: Option<Instant>,
    switches: Vec<Switch>,
}

impl From<Limits> for Budget {
    fn from(Limits { nodes, steps, effort, term_size, deadline }: Limits) -> Budget {
        Budget {
            nodes,
            steps,
            user_steps: steps,
            effort,
            term_size,
            deadline,
            switches: Vec::new(),
        }
    }
}

impl Budget {
    /// This budget, which also ends when `switch` trips.
    pub fn until(&self, switch: &Switch) -> Budget {
        let mut budget = self.clone();
        budget.switches.push(switch.clone());
        budget
    }

    /// This budget, with at most `steps` steps.
    pub fn capped(&self, steps: u64) -> Budget {
        Budget { steps: steps.min(self.steps), ..self.clone() }
    }

    /// This budget without a limit on steps, for a check whose size is that of what it checks.
    pub fn uncounted(&self) -> Budget {
        Budget { steps: u64::MAX, ..self.clone() }
    }

    /// This budget with twice the nodes.
    pub fn doubled(&self) -> Budget {
        Budget { nodes: self.nodes.saturating_mul(2), ..self.clone() }
    }

    /// Fails once the time is up or a switch has tripped.
    pub fn poll(&self) -> Result<(), Stop> {
        if self.switches.iter().any(Switch::is_tripped) {
            Err(Stop::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::Timeout)
        } else {
            Ok(())
        }
    }

    fn out_of_steps(&self) -> Stop {
        if self.steps < self.user_steps {
            Stop::Attempt(self.steps)
        } else {
            Stop::Steps(self.steps)
        }
    }

    /// A meter looks at the clock on its first step, so that many short jobs end in time too.
    pub fn meter(&self) -> Meter {
        Meter { budget: self.clone(), steps: 0, next_poll: 0, cells: 0 }
    }
}

/// The running count of one stage's work and memory.
#[derive(Debug)]
pub struct Meter {
    budget: Budget,
    steps: u64,
    next_poll: u64,
    cells: usize,
}

impl Meter {
    /// A node takes about as much memory as this many references to it.
    pub const CELLS_PER_NODE: usize = 16;

    /// Counts `steps` steps of work.
    #[inline]
    pub fn tick(&mut self, steps: usize) -> Result<(), Stop> {
        self.steps = self.steps.saturating_add(steps as u64);
        if self.steps > self.next_poll { self.poll() } else { Ok(()) }
    }

    /// Counts one stored node that refers to `references` others.
    #[inline]
    pub fn node(&mut self, references: usize) -> Result<(), Stop> {
        self.store(Meter::CELLS_PER_NODE + references)?;
        self.tick(1 + references)
    }

    /// Counts `cells` stored references.
    #[inline]
    pub fn store(&mut self, cells: usize) -> Result<(), Stop> {
        self.cells = self.cells.saturating_add(cells);
        self.fits(0)
    }

    /// Fails if `cells` more references would not fit; counts nothing.
    #[inline]
    pub fn fits(&self, cells: usize) -> Result<(), Stop> {
        if self.cells.saturating_add(cells) / Meter::CELLS_PER_NODE > self.budget.nodes {
            return Err(Stop::Nodes(self.budget.nodes));
        }
        Ok(())
    }

    /// Fails if `steps` more would be over the limit; counts nothing.
    pub fn affords(&self, steps: usize) -> Result<(), Stop> {
        let is_over = self.steps.saturating_add(steps as u64) > self.budget.steps;
        if is_over { Err(self.budget.out_of_steps()) } else { Ok(()) }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Stop> {
        self.budget.poll()?;
        if self.steps > self.budget.steps {
            return Err(self.budget.out_of_steps());
        }
        self.next_poll = self.steps.saturating_add(POLL).min(self.budget.steps);
        Ok(())
    }
}
