//! The search for a bisimulation or a simulation up to context. It assumes each pair of targets that
//! is not related yet, and matches its steps in turn.

use super::Budget;
use crate::budget::{Meter, Stop};
use crate::kernel::validity::{Domain, Targets, inside_context, is_among, steps_match};
use crate::semantics::lts::store::Processes;
use crate::term::{Equation, Relation};
use rustc_hash::FxHashSet;

struct PairSearch<'t> {
    domain: Domain<'t>,
    store: Processes<'t>,
    /// `Equal` for a bisimulation, and `Below` for a simulation.
    relation: Relation,
    /// The pairs whose steps are being matched. After a step, their instances count as related.
    assumed: Vec<Equation>,
    /// Pairs that are related if the assumed ones are.
    settled: Vec<Equation>,
    /// Pairs that were not shown related, up to the names of their variables.
    failed: FxHashSet<Equation>,
}

impl PairSearch<'_> {
    fn are_arguments_related(&mut self, pair: &Equation) -> Result<bool, Stop> {
        let Some(args) = inside_context(&self.domain, pair, self.relation) else {
            return Ok(false);
        };
        for arg in args {
            if !self.are_related(&arg)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Targets for PairSearch<'_> {
    fn meter(&mut self) -> &mut Meter {
        &mut self.store.meter
    }

    fn are_related(&mut self, pair: &Equation) -> Result<bool, Stop> {
        self.store.meter.tick(20)?;
        let is_small = pair.size() <= Budget::PAIR_SIZE;
        if is_small
            && is_among(&self.domain, pair, self.relation, self.assumed.iter().chain(&self.settled))
        {
            return Ok(true);
        }
        if self.store.of_term(&pair.left)? == self.store.of_term(&pair.right)? {
            return Ok(true);
        }
        let key = self.domain.theory.tidy(pair);
        if !is_small || self.failed.contains(&key) {
            return Ok(false);
        }
        if self.are_arguments_related(pair)? {
            return Ok(true);
        }
        if self.assumed.len() == Budget::ASSUMED_PAIRS {
            return Ok(false);
        }
        let settled_before = self.settled.len();
        self.assumed.push(pair.clone());
        let is_matched = steps_match(self.domain, pair, self.relation, self)?;
        self.assumed.pop();
        if is_matched {
            self.settled.push(pair.clone());
        } else {
            self.settled.truncate(settled_before);
            self.failed.insert(key);
        }
        Ok(is_matched)
    }
}

/// Pairs that relate the two sides. Finding none proves nothing.
pub fn pairs_for(
    domain: Domain,
    goal: &Equation,
    relation: Relation,
    meter: Meter,
) -> Result<Option<Vec<Equation>>, Stop> {
    let mut search = PairSearch {
        domain,
        store: Processes::new(domain.theory, meter),
        relation,
        assumed: Vec::new(),
        settled: Vec::new(),
        failed: FxHashSet::default(),
    };
    Ok(search.are_related(goal)?.then_some(search.settled))
}
