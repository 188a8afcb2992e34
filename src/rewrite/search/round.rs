//! One round of proof search for a goal that oriented rewriting does not join. Each round gets
//! several times the work of the one before.

use crate::budget::{Budget, Stop, attempt};
use crate::proof::{Derivation, Fact};
use crate::rewrite::completion::Completion;
use crate::rewrite::reduce::cover::Cover;
use crate::rewrite::reduce::join::Peeler;
use crate::rewrite::reduce::trail::Recording;
use crate::rewrite::rules::prover::Prover;
use crate::rewrite::rules::rulebook::Selection;
use crate::rewrite::saturate::saturation::Saturation;
use crate::rewrite::search::breadth_first::breadth_first;
use crate::rewrite::search::chaining::chained;
use crate::rewrite::search::detach::with_detached;
use crate::rewrite::search::linearise::with_linearised;
use crate::term::{Equation, Term};
use crate::trial;
use itertools::Itertools;

/// Rounds count from 0.
pub fn search(
    prover: &Prover,
    goal: &Equation,
    round: u32,
    budget: &Budget,
) -> Result<Option<Derivation>, Stop> {
    let (prover, conclusion) = prover.assuming(goal);
    let mut found = None;
    if !prover.is_equational(&conclusion) {
        found = chained(&prover, &conclusion, &budget.capped(Budget::proof_round(round)))?;

        if found.is_none()
            && round == 1
            && let wider = with_detached(&prover, &conclusion, budget)?
            && wider.extends(&prover)
        {
            found = by_equations(&wider, &conclusion.equated(), 0, budget)?;
        }
        if found.is_none() {
            found = by_premises(&prover, &conclusion, round, budget)?;
        }
    }
    if found.is_none() {
        found = by_equations(&prover, &conclusion.equated(), round, budget)?;
    }
    Ok(found.map(|it| it.concluding(goal)))
}

/// Derives a goal that is the conclusion of an axiom, with a search of its own for each premise.
fn by_premises(
    prover: &Prover,
    goal: &Equation,
    round: u32,
    budget: &Budget,
) -> Result<Option<Derivation>, Stop> {
    let mut cover = Cover::new(prover, goal, &budget.capped(Budget::GLANCE));
    let concluding = attempt(cover.concluding(goal).map(Some))?.unwrap_or_default();
    for (instance, direction) in concluding.into_iter().take(Budget::SEARCHED_PARTS) {
        let premises = instance
            .equation()
            .premises()
            .iter()
            .map(|it| by_equations(prover, &it.equated(), round, budget));
        if let Some(derived) = premises.collect::<Result<Option<Vec<_>>, Stop>>()? {
            let step = instance.detached(derived).directed(direction);
            let start =
                Derivation::rearrange(goal.left.clone(), step.from().clone(), prover.laws());
            return Ok(Some(start.then(step).rearranged(goal.right.clone(), prover.laws())));
        }
    }
    Ok(None)
}

fn by_equations(
    prover: &Prover,
    goal: &Equation,
    round: u32,
    budget: &Budget,
) -> Result<Option<Derivation>, Stop> {
    if round == 1
        && let wider = with_linearised(prover, budget)?
        && wider.extends(prover)
        && let Some(derivation) = by_equations(&wider, goal, 0, budget)?
    {
        return Ok(Some(derivation));
    }
    let steps = Budget::proof_round(round);
    let share = budget.capped(steps);
    if let Some(derivation) =
        attempt(breadth_first(prover, goal, usize::MAX, &budget.capped(steps.isqrt() * 40)))?
    {
        return Ok(Some(derivation));
    }
    let Some((selection, [there, back])) = forms(prover, goal, &share)? else { return Ok(None) };
    let mut tried = 0;
    let mut solve = |from: &Term, to: &Term| {
        let is_whole = (from, to) == (there.to(), back.to());
        tried += 1;
        let part = Equation::new(from.clone(), to.clone());
        let budget = if is_whole {
            share.clone()
        } else {
            budget.capped(steps / Budget::SEARCHED_PARTS as u64)
        };
        let derivation = if is_whole || tried <= Budget::SEARCHED_PARTS {
            saturated(prover, &part, &budget)?
        } else {
            None
        };
        Ok(derivation.map(Some))
    };
    let connect = |middle: Derivation| there.clone().then(middle).then(back.clone().reversed());
    if let Some(middle) =
        Peeler::new(prover.rulebook(selection), &mut solve).peel(there.to(), back.to())?
    {
        return Ok(middle.map(connect));
    }
    let reduced = Equation::new(there.to().clone(), back.to().clone());
    let goals = [goal.clone(), reduced.clone()].into_iter().dedup().collect_vec();
    let mut completion = Completion::new(prover, budget.capped(steps.saturating_mul(4)));
    if let Some(derivation) =
        attempt(completion.run(&trial::universe(prover.theory(), goal.parameters()), &goals))?
    {
        return Ok(Some(if derivation.equation() == goal {
            derivation
        } else {
            connect(derivation)
        }));
    }
    let wider = prover.with(completion.lemmas().into_iter().map(Fact::found));
    Ok(saturated(&wider, &reduced, &share)?.map(connect))
}

fn saturated(
    prover: &Prover,
    goal: &Equation,
    budget: &Budget,
) -> Result<Option<Derivation>, Stop> {
    attempt(
        Saturation::new(
            prover,
            trial::universe(prover.theory(), goal.parameters()),
            budget.clone(),
        )
        .prove(goal),
    )
}

/// Derivations to the most reduced forms of the two sides that the limits allow.
fn forms(
    prover: &Prover,
    goal: &Equation,
    budget: &Budget,
) -> Result<Option<(Selection, [Derivation; 2])>, Stop> {
    for selection in [Selection::Oriented, Selection::Shrinking, Selection::Laws] {
        let mut normalizer = prover.normalizer(selection, Recording::On, budget);
        let mut form = |side| attempt(normalizer.normalize(side).map(|reduced| reduced.why));
        if let Some(there) = form(&goal.left)?
            && let Some(back) = form(&goal.right)?
        {
            return Ok(Some((selection, [there, back])));
        }
    }
    Ok(None)
}
