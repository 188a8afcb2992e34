//! The limits that a user sets. Every one but the timeout counts work and not seconds, so a run
//! that ends at one of them ends at the same point on every machine.

use std::time::{Duration, Instant};

/// How much work a question may take before its answer is `unknown`.
#[derive(Clone, Debug)]
pub struct Limits {
    pub(crate) nodes: usize,
    pub(crate) steps: u64,
    pub(crate) effort: u32,
    /// Without it, enumeration goes on until it reaches a limit of its own.
    pub(crate) term_size: Option<usize>,
    pub(crate) deadline: Option<Instant>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { nodes: 2_000_000, steps: 300_000_000, effort: 4, term_size: None, deadline: None }
    }
}

impl Limits {
    /// Sets how many nodes one e-graph or transition system may hold.
    pub fn with_max_nodes(self, nodes: usize) -> Self {
        Limits { nodes, ..self }
    }

    /// Sets how many elementary steps one stage may take.
    pub fn with_max_steps(self, steps: u64) -> Self {
        Limits { steps, ..self }
    }

    /// Sets how many rounds the searches for a proof and for a countermodel get.
    pub fn with_effort(self, effort: u32) -> Self {
        Limits { effort, ..self }
    }

    /// Stops all work once `timeout` has passed, counted from this call.
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Limits { deadline: Instant::now().checked_add(timeout), ..self }
    }
}
