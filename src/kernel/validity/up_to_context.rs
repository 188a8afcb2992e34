//! Relations up to context. The steps of each pair must match, with targets that are related again: by the
//! pairs, their instances and contexts. The manual has the argument under `up-to-context`.

use super::Goal;
use super::congruence::Preservation;
use super::domain::Domain;
use super::evaluator::Evaluator;
use super::matching::{Answering, OpenPair, Targets, steps_match};
use crate::budget::{Budget, Meter, Stop};
use crate::kernel::rejection::{Fault, Rejection, require_of};
use crate::stack::deep;
use crate::term::{Equation, Relation, Term};
use crate::theory::Equivalence;
use itertools::Itertools;

/// Whether an instance of `general` has the pair's term, and some of its defenders.
fn is_instance(domain: &Domain, general: &OpenPair, pair: &OpenPair) -> bool {
    let fitting = |wanted: &Term| {
        let general = Equation::new(general.term.clone(), wanted.clone());
        let fits = |it: &&Term| {
            domain.is_instance(&general, &Equation::new(pair.term.clone(), (*it).clone()))
        };
        pair.defenders.iter().filter(fits).cloned().collect_vec()
    };
    let choices = general.defenders.iter().map(fitting).multi_cartesian_product();
    let mut choices = choices.take(Budget::DEFENDER_CHOICES);
    choices.any(|defenders| {
        domain.is_instance(&general.listed(), &OpenPair { defenders, ..pair.clone() }.listed())
    })
}

/// Whether the pair is an instance of one of the `pairs`, for a bisimilarity either way round.
pub fn is_among<'a>(
    domain: &Domain,
    pair: &OpenPair,
    pairs: impl IntoIterator<Item = &'a OpenPair>,
) -> bool {
    let readings = pair.readings();
    let mut alike = pairs.into_iter().filter(|it| it.equivalence == pair.equivalence);
    alike.any(|general| readings.iter().any(|it| is_instance(domain, general, it)))
}

/// Whether some defender has the term's symbol at the root, over related arguments. An argument that does
/// not preserve the relation must be bisimilar.
pub fn is_in_context(
    domain: &Domain,
    pair: &OpenPair,
    targets: &mut dyn Targets,
) -> Result<bool, Stop> {
    let OpenPair { equivalence, term, defenders } = pair;
    let preservation = Preservation::up_to_context(domain, (*equivalence, Relation::Below));
    'defenders: for defender in defenders.iter().filter(|it| it.head() == term.head()) {
        for (at, (ours, theirs)) in
            term.args().iter().zip(defender.args()).enumerate().filter(|(_, (p, q))| p != q)
        {
            let relation =
                preservation.inside([term, defender], at).unwrap_or(Equivalence::Bisimilarity);
            if !deep(|| targets.are_related(&OpenPair::of(relation, ours, theirs)))? {
                continue 'defenders;
            }
        }
        return Ok(true);
    }
    Ok(false)
}

/// The pairs that make up a goal: one, or for the equivalence of a preorder one each way.
pub fn goal_pairs(goal: &Goal, finer: Equivalence) -> impl Iterator<Item = OpenPair> + use<> {
    let Equation { left, right, relation, .. } = &goal.equation;
    let is_one = finer.is_bisimilarity() || !relation.is_equal();
    [OpenPair::of(finer, left, right), OpenPair::of(finer, right, left)]
        .into_iter()
        .take(if is_one { 1 } else { 2 })
}

/// The least relation that has the pairs and is closed under instances, contexts and symbolic steps.
struct PairChecker<'a> {
    domain: Domain<'a>,
    pairs: &'a [OpenPair],
    evaluator: Evaluator<'a>,
}

impl Targets for PairChecker<'_> {
    fn meter(&mut self) -> &mut Meter {
        &mut self.evaluator.meter
    }

    fn are_related(&mut self, pair: &OpenPair) -> Result<bool, Stop> {
        self.meter().tick(pair.defenders.len())?;
        if pair.defenders.contains(&pair.term) || is_among(&self.domain, pair, self.pairs) {
            return Ok(true);
        }
        for defender in &pair.defenders {
            let [p, q] =
                self.evaluator.sides(&Equation::new(pair.term.clone(), defender.clone()), &[])?;
            if p == q {
                return Ok(true);
            }
        }
        is_in_context(&{ self.domain }, pair, self)
    }

    fn answer(&mut self, answering: &mut Answering) -> Result<bool, Stop> {
        answering(self)
    }
}

/// Accepts the pairs if their steps match, and they relate the sides of the goal for `finer`.
pub(super) fn check(
    goal: &Goal,
    finer: Equivalence,
    pairs: &[OpenPair],
    meter: Meter,
) -> Result<(), Rejection> {
    require_of(finer, goal.follows_from(finer), Fault::NotFiner)?;
    let domain = goal.domain;
    let evaluator = Evaluator::new(domain.theory, Default::default(), meter);
    let mut closure = PairChecker { domain, pairs, evaluator };
    for pair in pairs {
        require_of(pair, steps_match(domain, pair, &mut closure)?, Fault::StepsUnmatched)?;
    }
    goal_pairs(goal, finer)
        .try_for_each(|pair| require_of(&pair, closure.are_related(&pair)?, Fault::PairMissing))
}
