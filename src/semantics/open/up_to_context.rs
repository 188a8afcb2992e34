//! The search for a relation up to context. It assumes each pair of targets that is not related yet, and
//! matches its steps in turn.

use crate::budget::{Budget, Meter, Stop};
use crate::kernel::validity::{
    Answering, Domain, Goal, OpenPair, Targets, goal_pairs, is_among, is_in_context, is_stable,
    residual_number, steps_match,
};
use crate::semantics::lts::store::Processes;
use crate::sorting::Ordered;
use crate::term::{self, Equation, Term};
use crate::theory::Equivalence;
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// Whether the search may assume new pairs.
#[derive(Clone, Copy, PartialEq)]
enum Assuming {
    KnownPairs,
    NewPairs,
}

struct PairSearch<'t> {
    domain: Domain<'t>,
    store: Processes<'t>,
    assuming: Assuming,
    /// The pairs whose steps are being matched. After a step, their instances count as related.
    assumed: Vec<OpenPair>,
    /// Pairs that are related if the assumed ones are.
    settled: Vec<OpenPair>,
    /// Pairs that were not shown related, up to the names of their variables.
    failed: FxHashSet<(Equivalence, usize, Equation)>,
}

/// Relates everything, so that only the first steps of a pair count.
struct FirstStepsOnly<'a>(&'a mut Meter);

impl Targets for FirstStepsOnly<'_> {
    fn meter(&mut self) -> &mut Meter {
        self.0
    }

    fn are_related(&mut self, _: &OpenPair) -> Result<bool, Stop> {
        Ok(true)
    }

    fn answer(&mut self, answering: &mut Answering) -> Result<bool, Stop> {
        answering(self)
    }
}

fn is_small(term: &Term, defender: &Term) -> bool {
    term.size().saturating_add(defender.size()) <= Budget::PAIR_SIZE
}

/// Pairs that each give this one, the likeliest to come back first: those with a single defender, with the
/// defenders that have kept up with the term, and with all.
fn narrowed(pair: &OpenPair) -> Vec<OpenPair> {
    let own = term::variables([&pair.term]);
    let small = pair.defenders.iter().filter(|it| is_small(&pair.term, it)).cloned();
    let small = small
        .ordered_by(|it| term::variables([it]).symmetric_difference(&own).count())
        .collect_vec();
    let has_kept_up = |it: &&Term| {
        term::variables([*it])
            .difference(&own)
            .all(|it| residual_number(*it).is_none() && !is_stable(*it))
    };
    let has_no_more = |it: &&Term| term::variables([*it]).is_subset(&own);
    let sets = [
        small.iter().filter(has_no_more).cloned().collect(),
        small.iter().filter(has_kept_up).cloned().collect(),
        small.clone(),
    ];
    let single = small.iter().take(Budget::SINGLE_DEFENDERS).map(|it| vec![it.clone()]);
    let sets = single.chain(sets).filter(|it| (1..=Budget::DEFENDERS).contains(&it.len())).unique();
    sets.map(|defenders| OpenPair { defenders, ..pair.clone() }).collect()
}

impl PairSearch<'_> {
    fn is_known(&mut self, pair: &OpenPair) -> Result<bool, Stop> {
        let known = self.assumed.iter().chain(&self.settled);
        if pair.defenders.contains(&pair.term)
            || pair.term.size() <= Budget::PAIR_SIZE && is_among(&self.domain, pair, known)
        {
            return Ok(true);
        }
        let own = self.store.of_term(&pair.term)?;
        pair.defenders.iter().try_fold(false, |any, it| Ok(any || self.store.of_term(it)? == own))
    }

    /// Whether there is room to assume the pair. One that is smaller than the one before it brings an end nearer.
    fn has_room(&self, pair: &OpenPair) -> bool {
        let sizes = self.assumed.iter().chain([pair]).map(|it| it.listed().size());
        self.assumed.len() < Budget::NESTED_PAIRS
            && sizes.tuple_windows().filter(|(outer, inner)| inner >= outer).count()
                < Budget::ASSUMED_PAIRS
    }

    fn assume(&mut self, pair: OpenPair) -> Result<bool, Stop> {
        let key = (pair.equivalence, pair.defenders.len(), self.domain.theory.tidy(&pair.listed()));
        if self.failed.contains(&key) || !self.has_room(&pair) {
            return Ok(false);
        }
        let settled_before = self.settled.len();
        self.assumed.push(pair.clone());
        let is_matched =
            steps_match(self.domain, &pair, &mut FirstStepsOnly(&mut self.store.meter))?
                && steps_match(self.domain, &pair, self)?;
        self.assumed.pop();
        if is_matched {
            self.settled.push(pair);
        } else {
            self.settled.truncate(settled_before);
            self.failed.insert(key);
        }
        Ok(is_matched)
    }
}

impl Targets for PairSearch<'_> {
    fn meter(&mut self) -> &mut Meter {
        &mut self.store.meter
    }

    fn are_related(&mut self, pair: &OpenPair) -> Result<bool, Stop> {
        self.store.meter.tick(20 * pair.defenders.len())?;
        if self.is_known(pair)? {
            return Ok(true);
        }
        if pair.term.size() > Budget::PAIR_SIZE {
            return Ok(false);
        }
        if is_in_context(&{ self.domain }, pair, self)? {
            return Ok(true);
        }
        if self.assuming == Assuming::KnownPairs {
            return Ok(false);
        }
        narrowed(pair).into_iter().try_fold(false, |any, it| Ok(any || self.assume(it)?))
    }

    fn answer(&mut self, answering: &mut Answering) -> Result<bool, Stop> {
        self.assuming = Assuming::KnownPairs;
        let is_answered = answering(self)?;
        self.assuming = Assuming::NewPairs;
        Ok(is_answered || answering(self)?)
    }
}

/// Pairs that relate the two sides for `finer`. Finding none proves nothing.
pub fn pairs_for(
    goal: &Goal,
    finer: Equivalence,
    meter: Meter,
) -> Result<Option<Vec<OpenPair>>, Stop> {
    let mut search = PairSearch {
        domain: goal.domain,
        store: Processes::new(goal.domain.theory, meter),
        assuming: Assuming::NewPairs,
        assumed: Vec::new(),
        settled: Vec::new(),
        failed: FxHashSet::default(),
    };
    for pair in goal_pairs(goal, finer) {
        if !search.are_related(&pair)? {
            return Ok(None);
        }
    }
    Ok(Some(search.settled))
}
