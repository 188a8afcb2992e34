//! Goes through the enumerated equations in search of a valid one that does not follow.

use super::terms::{Enumeration, TermKind};
use crate::budget::{Budget, Stop};
use crate::derive::provers::probed_prover;
use crate::derive::search::Search;
use crate::derive::{Derivability, Derived, Workbench};
use crate::kernel::Refutation;
use crate::proof::Fact;
use crate::rewrite::Prover;
use crate::term::Equation;
use crate::verdict::Verdict;

use std::collections::VecDeque;

pub struct Exploration<'a> {
    origin: &'a Workbench,
    enumeration: Result<Enumeration<'a>, Stop>,
    /// Each equation with whether it is proved valid, or has only passed the tests.
    waiting: VecDeque<(Equation, Verdict)>,
    /// The size of the level that is waiting.
    size: usize,
    searched: usize,
    /// Each equation that was left open, with its size and why it was.
    unsettled: Vec<(Equation, usize, Stop)>,
}

impl<'a> Exploration<'a> {
    pub fn new(origin: &'a Workbench, terms: TermKind) -> Exploration<'a> {
        let enumeration = Enumeration::new(origin, terms);
        Exploration {
            origin,
            enumeration,
            waiting: VecDeque::new(),
            size: 0,
            searched: 0,
            unsettled: Vec::new(),
        }
    }

    /// How far the exploration got before `stop`. An equation that was left open goes before that.
    pub fn ended(&self, stop: Stop) -> Open {
        match self.unsettled.first() {
            Some((equation, size, why)) => Open {
                stop: if stop.is_external() { stop } else { *why },
                size: Some(size - 1),
                candidate: Some(equation.clone()),
            },
            None => Open {
                stop,
                size: Some(self.size - usize::from(!self.waiting.is_empty())),
                candidate: None,
            },
        }
    }

    /// The next valid equation that does not follow in `bench`, or why there is none. Each call
    /// may bring more axioms than the last, never fewer.
    pub fn next_gap(&mut self, bench: &Workbench) -> Result<Refutation, Stop> {
        let mut lemmas: Option<Prover> = None;
        loop {
            let prover = lemmas.as_ref().map_or_else(|| probed_prover(bench), Ok)?;
            bench.budget.poll()?;
            let Some((equation, validity)) = self.waiting.front().cloned() else {
                self.advance(prover, bench)?;
                continue;
            };
            if let Some((.., stop)) = self.unsettled.get(Budget::UNSETTLED_EQUATIONS - 1) {
                return Err(*stop);
            }
            if !prover.joins(&equation, &bench.budget) {
                if self.searched == bench.budget.searches() {
                    return Err(Stop::Searches(self.searched));
                }
                self.searched += 1;
                self.origin.report(|| format!("size {}: {equation}", self.size));
                match Search::new(bench, &equation).run(
                    prover,
                    bench.budget.effort.saturating_sub(Budget::EXPLORATION_ROUNDS_SPARED).max(1),
                ) {
                    Derivability::Derivable(Derived { derivation, .. }) => {
                        lemmas = Some(prover.with([Fact::found(derivation)]))
                    }
                    Derivability::Underivable(refutation) if validity == Verdict::Yes => {
                        return Ok(refutation);
                    }
                    answer => match self
                        .origin
                        .semantics()
                        .validity(&equation, crate::verdict::Want::Verdict)
                    {
                        refuted if refuted.verdict() == Verdict::No => {}
                        tested => self.unsettled.extend(
                            tested.stop().or(answer.stop()).map(|stop| (equation, self.size, stop)),
                        ),
                    },
                }
            }
            self.waiting.pop_front();
        }
    }

    fn advance(&mut self, prover: &Prover, bench: &Workbench) -> Result<(), Stop> {
        let ended = Stop::TermSize(self.size);
        if bench.budget.term_size.is_some_and(|largest| self.size >= largest) {
            return Err(ended);
        }
        self.origin.report(|| format!("enumerating terms of size {}", self.size + 1));
        // Reaching its own limit is how an enumeration without a size ends.
        let is_spent = |stop| matches!(stop, Stop::Attempt(_));
        let level = self.enumeration.as_mut().map_err(|stop| *stop)?.next_level(prover);
        self.waiting = level.map_err(|stop| if is_spent(stop) { ended } else { stop })?.into();
        self.size += 1;
        Ok(())
    }
}

#[derive(Clone)]
pub struct Open {
    pub stop: Stop,
    /// The size of terms up to which every valid equation follows, if they were enumerated.
    pub size: Option<usize>,
    /// An equation that passed every test, and that no derivation was found for.
    pub candidate: Option<Equation>,
}
