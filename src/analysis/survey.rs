//! Goes through the enumerated valid equations in search of those that do not follow.

use super::enumerate::{Enumeration, Terms};
use super::provers::probed_prover;
use super::search::{Derivability, Refutation, Search};
use super::workbench::Workbench;
use crate::budget::Stop;
use crate::proof::Fact;
use crate::rewrite::Prover;
use crate::term::Equation;
use std::collections::VecDeque;

/// Each equation gets this many rounds of search fewer than a single goal would, but at least one.
const ROUNDS_SPARED: u32 = 2;
/// How many equations may be left open.
const MOST_UNSETTLED: usize = 4;

pub struct Survey<'a> {
    origin: &'a Workbench,
    enumeration: Result<Enumeration<'a>, Stop>,
    waiting: VecDeque<Equation>,
    /// The size of the level that is waiting.
    size: usize,
    searched: usize,
    /// The size of each equation that was left open, and why it was.
    unsettled: Vec<(usize, Stop)>,
}

impl<'a> Survey<'a> {
    pub fn new(origin: &'a Workbench, terms: Terms) -> Survey<'a> {
        let enumeration = Enumeration::new(origin, terms);
        Survey {
            origin,
            enumeration,
            waiting: VecDeque::new(),
            size: 0,
            searched: 0,
            unsettled: Vec::new(),
        }
    }

    /// The size up to which every enumerated equation was settled.
    pub fn size_reached(&self) -> usize {
        let finished = if self.waiting.is_empty() { self.size } else { self.size - 1 };
        self.unsettled.first().map_or(finished, |(size, _)| size - 1)
    }

    /// The next valid equation that does not follow in `bench`, or why there is none. Each call
    /// may bring more axioms than the last, never fewer.
    pub fn next_gap(&mut self, bench: &Workbench) -> Result<(Equation, Refutation), Stop> {
        let mut lemmas: Option<Prover> = None;
        loop {
            let prover = lemmas.as_ref().map_or_else(|| probed_prover(bench), Ok)?;
            bench.budget.poll()?;
            let Some(equation) = self.waiting.front().cloned() else {
                self.advance(prover, bench)?;
                continue;
            };
            if let Some((_, stop)) = self.unsettled.get(MOST_UNSETTLED - 1) {
                return Err(*stop);
            }
            if !prover.joins(&equation, &bench.budget) {
                if self.searched == bench.budget.searches() {
                    return Err(Stop::Searches(self.searched));
                }
                self.searched += 1;
                self.origin.report(|| format!("size {}: {equation}", self.size));
                match Search::new(bench, &equation)
                    .run(prover, bench.budget.effort.saturating_sub(ROUNDS_SPARED).max(1))
                {
                    Derivability::Derivable(derivation, _) => {
                        lemmas = Some(prover.with([Fact::found(derivation)]))
                    }
                    Derivability::Underivable(refutation) => return Ok((equation, refutation)),
                    Derivability::Unknown(stop) => self.unsettled.push((self.size, stop)),
                }
            }
            self.waiting.pop_front();
        }
    }

    fn advance(&mut self, prover: &Prover, bench: &Workbench) -> Result<(), Stop> {
        if self.size >= bench.budget.term_size.unwrap_or(6) {
            return Err(self
                .unsettled
                .first()
                .map_or(Stop::TermSize(self.size), |(_, stop)| *stop));
        }
        self.origin.report(|| format!("enumerating terms of size {}", self.size + 1));
        self.waiting = self.enumeration.as_mut().map_err(|stop| *stop)?.next_level(prover)?.into();
        self.size += 1;
        Ok(())
    }
}
