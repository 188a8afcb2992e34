//! Bisimulation and simulation up to context. Each step of one term of a pair must be matched by the
//! other whenever its premises hold, with targets that are related again. The manual has the argument
//! under `up-to-context`.

use super::Budget;
use super::congruence::Preservation;
use super::domain::{Domain, residual_number};
use super::evaluator::Evaluator;
use super::guard::{Bound, Guard};
use super::ruloid::{Premises, Ruloid, Ruloids};
use crate::budget::{Meter, Stop};
use crate::kernel::rejection::{Fault, Rejection, require_of};
use crate::stack::deep;
use crate::term::{
    Action, Equation, Instantiation, Relation, Substitution, Term, zero_or_successor,
};
use crate::theory::Equivalence;
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// Says which targets count as related.
pub trait Targets {
    fn meter(&mut self) -> &mut Meter;
    fn are_related(&mut self, pair: &Equation) -> Result<bool, Stop>;
}

/// Whether the answer's target is related, for some choice of the challenge's steps as its own.
fn is_answer(challenge: &Ruloid, answer: &Ruloid, targets: &mut dyn Targets) -> Result<bool, Stop> {
    let choices = answer.premises.residuals.iter().map(|(offer, own)| {
        let same = challenge.premises.residuals.iter().filter(|(other, _)| other == offer);
        let same = same.map(|(_, name)| (*own, Term::var(*name))).collect_vec();
        if same.is_empty() { vec![(*own, Term::var(*own))] } else { same }
    });
    for choice in choices.multi_cartesian_product() {
        let target = Substitution::from_iter(choice).apply(&answer.target);
        if deep(|| targets.are_related(&Equation::new(challenge.target.clone(), target)))? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether, wherever the premises of the challenge hold, those of one of its answers do.
fn is_answered(
    ruloids: &Ruloids,
    challenge: &Ruloid,
    candidates: &[Ruloid],
    targets: &mut dyn Targets,
) -> Result<bool, Stop> {
    let given = &challenge.premises;
    let mut unanswered =
        Guard::of(ruloids, given, &given.chosen, Bound::Necessary, targets.meter())?
            .unwrap_or_default();
    let further_needs = |answer: &Ruloid| {
        answer.premises.needs.iter().filter(|it| !given.needs.contains(it)).count()
    };
    // A step that nothing promises can be relied on only if a negative premise fails without it.
    let has_negation =
        candidates.iter().chain([challenge]).any(|it| !it.premises.refusals.is_empty());
    let is_promised = |answer: &Ruloid| {
        answer.premises.residuals.iter().all(|(offer, _)| given.needs.contains(offer))
    };
    let candidates = candidates.iter().filter(|it| has_negation || is_promised(it));
    let mut is_open = unanswered.is_satisfiable(targets.meter())?;
    for answer in candidates.sorted_by_key(|it| further_needs(it)) {
        if !is_open {
            break;
        }
        let mut premises = answer.premises.clone();
        premises.refusals.retain(|refusal| !given.refusals.contains(refusal));
        if let Some(guard) =
            Guard::of(ruloids, &premises, &given.chosen, Bound::Sufficient, targets.meter())?
            && is_answer(challenge, answer, targets)?
        {
            unanswered.unless.push(guard);
            is_open = unanswered.is_satisfiable(targets.meter())?;
        }
    }
    Ok(!is_open)
}

/// Whether the right term of the pair matches each step of the left one.
fn is_simulated(
    ruloids: &Ruloids,
    pair: &Equation,
    targets: &mut dyn Targets,
) -> Result<bool, Stop> {
    let first_free =
        pair.variables().into_iter().filter_map(residual_number).max().map_or(0, |last| last + 1);
    let start = Premises { next_residual: first_free, ..Premises::default() };
    let mut answers = FxHashMap::<Vec<Action>, FxHashMap<Action, Vec<Ruloid>>>::default();
    for challenge in ruloids.of(&pair.left, &start, None, targets.meter())? {
        let chosen = &challenge.premises.chosen;
        if !answers.contains_key(chosen) {
            let given = Premises {
                chosen: chosen.clone(),
                next_residual: first_free + 1,
                ..Premises::default()
            };
            let steps = ruloids.of(&pair.right, &given, None, targets.meter())?;
            answers.insert(
                chosen.clone(),
                steps.into_iter().into_group_map_by(|it| it.label).into_iter().collect(),
            );
        }
        let candidates = answers[chosen].get(&challenge.label).map_or(&[][..], Vec::as_slice);
        if !is_answered(ruloids, &challenge, candidates, targets)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether the steps of the pair match: both ways for a bisimulation, and one way for a simulation. Where they
/// depend on an open number, that is 0 or a successor.
pub fn steps_match(
    domain: Domain,
    pair: &Equation,
    relation: Relation,
    targets: &mut dyn Targets,
) -> Result<bool, Stop> {
    let theory = domain.theory;
    let has_negation = theory.signature().all_rules().any(|rule| rule.negative().next().is_some());
    let mut mentioned = pair.actions();
    if has_negation && theory.alphabet().listed().count() <= Budget::EXACT_GUARD_ALPHABET {
        mentioned.extend(theory.alphabet().listed());
    }
    let mut symmetry = theory.symmetry(mentioned, &[]);
    if theory.rules_need_complements() {
        symmetry = symmetry.with_unpaired_actions();
    }
    let ruloids = Ruloids { domain, symmetry };
    let mut cases = vec![(pair.clone(), 0)];
    while let Some((case, splits)) = cases.pop() {
        let mut steps = case
            .sides()
            .into_iter()
            .map(|side| ruloids.of(side, &Premises::default(), None, targets.meter()));
        let numbers = case.unknown_numbers();
        if !numbers.is_empty()
            && splits < Budget::NUMBER_SPLITS
            && steps.any(|it| it.is_err_and(|stop| stop == Stop::Generic))
        {
            let choices = numbers.into_iter().map(zero_or_successor).multi_cartesian_product();
            cases.extend(
                choices
                    .map(|it| (Instantiation::renaming(&it.concat()).equation(&case), splits + 1)),
            );
        } else if !is_simulated(&ruloids, &case, targets)?
            || relation.is_equal() && !is_simulated(&ruloids, &case.reversed(), targets)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether the pair is an instance of one of the `pairs`, for a bisimulation either way round.
pub fn is_among<'a>(
    domain: &Domain,
    pair: &Equation,
    relation: Relation,
    pairs: impl IntoIterator<Item = &'a Equation>,
) -> bool {
    let reversed = pair.reversed();
    pairs.into_iter().any(|general| {
        domain.is_instance(general, pair)
            || relation == Relation::Equal && domain.is_instance(general, &reversed)
    })
}

/// The pairs of arguments, if both terms have one symbol at the root and that preserves the relation.
pub fn inside_context(
    domain: &Domain,
    pair: &Equation,
    relation: Relation,
) -> Option<Vec<Equation>> {
    let Equation { left, right, .. } = pair;
    let is_preserved = |operator| {
        relation == Relation::Equal
            || Preservation::new(domain.theory, (Equivalence::Simulation, relation))
                .check(operator)
                .is_ok()
    };
    if left.head() != right.head() || !left.head().operator().is_none_or(is_preserved) {
        return None;
    }
    let args = left.args().iter().zip(right.args());
    Some(args.map(|(p, q)| Equation::new(p.clone(), q.clone())).collect())
}

/// The least relation that has the pairs and is closed under instances, contexts and symbolic steps.
struct PairChecker<'a> {
    domain: Domain<'a>,
    relation: Relation,
    pairs: &'a [Equation],
    evaluator: Evaluator<'a>,
}

impl Targets for PairChecker<'_> {
    fn meter(&mut self) -> &mut Meter {
        &mut self.evaluator.meter
    }

    fn are_related(&mut self, pair: &Equation) -> Result<bool, Stop> {
        self.meter().tick(1)?;
        if pair.left == pair.right || is_among(&self.domain, pair, self.relation, self.pairs) {
            return Ok(true);
        }
        let [p, q] = self.evaluator.sides(pair, &[])?;
        if p == q {
            return Ok(true);
        }
        let Some(args) = inside_context(&self.domain, pair, self.relation) else {
            return Ok(false);
        };
        for arg in args {
            if !deep(|| self.are_related(&arg))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Accepts the pairs if they are a bisimulation or a simulation up to context that relates the goal.
pub(super) fn check(
    domain: Domain,
    goal: &Equation,
    relation: Relation,
    pairs: &[Equation],
    meter: Meter,
) -> Result<(), Rejection> {
    let evaluator = Evaluator::new(domain.theory, Default::default(), meter);
    let mut closure = PairChecker { domain, relation, pairs, evaluator };
    for pair in pairs {
        require_of(
            pair,
            steps_match(domain, pair, relation, &mut closure)?,
            Fault::StepsUnmatched,
        )?;
    }
    require_of(goal, closure.are_related(goal)?, Fault::PairMissing)
}
