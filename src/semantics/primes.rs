//! The paper's measures of a closed process, and its unique decomposition into parallel primes.

use super::lts::store::Processes;
use super::question::Semantics;
use crate::budget::Stop;
use crate::kernel::lts::{Label, State, Step, TransitionSystem};
use crate::semantics::lts::store::fold_states;
use crate::sorting::Ordered;
use crate::term::Term;
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// What the paper measures of a process, all up to bisimilarity.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// The length of its longest run.
    pub depth: usize,
    /// The number of its distinct first steps.
    pub branching_degree: usize,
    /// The number of processes that it can reach, itself included.
    pub states: usize,
    /// The parallel primes whose composition it is, with repeats; none for `0`. Under sequential
    /// composition there are none either if it can deadlock, or can both terminate and go on.
    pub primes: Vec<Term>,
    /// Whether it is a composition of primes.
    pub(crate) decomposes: bool,
}

impl Semantics<'_> {
    /// The term must be closed.
    pub fn inspect(self, term: &Term) -> Result<Inspection, Stop> {
        let mut store = self.store();
        let process = store.of_closed(term)?;
        let depths =
            fold_states(&store.graph, process, |steps, depths: &FxHashMap<State, usize>| {
                steps
                    .iter()
                    .filter(|step| step.label != Label::DONE)
                    .map(|step| depths[&step.to] + 1)
                    .max()
                    .unwrap_or(0)
            });
        // If every run terminates, and only at its end, termination plays the part of `0`.
        let is_regular = |state: &State| {
            *state == store.end || depths[state] > 0 && !store.can(*state, Label::DONE)
        };
        let is_step = |step: &&Step| step.label != Label::DONE;
        let targets =
            depths.keys().flat_map(|state| store.steps(*state)).filter(is_step).map(|step| step.to);
        let states = targets.chain([process]).unique().collect_vec();
        let decomposes = states.iter().all(is_regular);
        let factors = if decomposes { store.decompose(process, &depths)? } else { Vec::new() };
        let primes = factors
            .into_iter()
            .dedup_with_count()
            .flat_map(|(count, prime)| std::iter::repeat_n(store.to_term(prime), count));
        Ok(Inspection {
            depth: depths[&process],
            branching_degree: store.steps(process).iter().filter(is_step).count(),
            states: states.len(),
            decomposes,
            primes: primes.sorted().collect(),
        })
    }
}

impl Processes<'_> {
    /// Every factor is reachable, by running the other factors to their end, and a factor of least
    /// depth is prime.
    fn decompose(
        &mut self,
        mut process: State,
        depths: &FxHashMap<State, usize>,
    ) -> Result<Vec<State>, Stop> {
        let mut primes = Vec::new();
        for candidate in
            depths.keys().copied().filter(|it| depths[it] > 0).ordered_by(|it| (depths[it], *it))
        {
            while 2 * depths[&candidate] <= depths[&process]
                && let Some(quotient) = self.divide(process, candidate, depths)?
            {
                primes.push(candidate);
                process = quotient;
            }
            // A product with a single step is a power of one action, whose factor has depth one.
            if depths[&candidate] > 1 && self.steps(process).len() == 1 {
                break;
            }
        }
        primes.extend((process != self.end).then_some(process));
        Ok(primes)
    }

    /// The quotient is among what `process` reaches along a longest run of `factor`.
    fn divide(
        &mut self,
        process: State,
        factor: State,
        depths: &FxHashMap<State, usize>,
    ) -> Result<Option<State>, Stop> {
        self.meter.tick(self.steps(factor).len())?;
        if self.steps(factor).len() > self.steps(process).len()
            || !self.initials(factor).all(|label| self.can(process, label))
        {
            return Ok(None);
        }
        let mut running = factor;
        let mut reached = vec![process];
        while let Some(&step) = self
            .steps(running)
            .iter()
            .find(|step| depths[&step.to] + 1 == depths[&running] && !reached.is_empty())
        {
            let next = reached.iter().flat_map(|from| {
                self.after(*from, step.label).filter(|to| depths[to] + 1 == depths[from])
            });
            reached = next.sorted().dedup().collect();
            self.meter.tick(1 + reached.len())?;
            running = step.to;
        }
        for quotient in reached {
            let explains = |label| {
                self.can(factor, label) || self.can(quotient, label) || self.theory.communicates()
            };
            if self.initials(process).all(explains) && self.parallel(factor, quotient)? == process {
                return Ok(Some(quotient));
            }
        }
        Ok(None)
    }
}
