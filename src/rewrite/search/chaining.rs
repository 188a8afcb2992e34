//! The search for a chain of steps through terms that neither side has, where some facts are inequations
//! or have premises. It goes up from the left side and down from the right, and tries to close the gap
//! from each term that it reaches.

use crate::budget::{Budget, Stop, attempt};
use crate::kernel::Direction;
use crate::proof::Derivation;
use crate::rewrite::matching::summands::summands;
use crate::rewrite::reduce::cover::Cover;
use crate::rewrite::rules::prover::Prover;
use crate::sorting::Ordered;
use crate::stack::deep;
use crate::term::{Equation, OrderedMap, Relation, Term};
use itertools::Itertools;

/// The end of a derivation that a search in this direction has reached.
fn reached(derivation: &Derivation, way: Direction) -> &Term {
    if way == Direction::LeftToRight { derivation.to() } else { derivation.from() }
}

fn continued(so_far: &Derivation, step: Derivation, way: Direction) -> Derivation {
    if way == Direction::LeftToRight {
        so_far.clone().then(step)
    } else {
        step.then(so_far.clone())
    }
}

/// Single steps from a sorted term, or for [`Direction::RightToLeft`] to it.
fn steps(
    cover: &mut Cover,
    term: &Term,
    relation: Relation,
    way: Direction,
) -> Result<Vec<Derivation>, Stop> {
    let own = summands(term);
    let mut pieces = Vec::new();
    for (fact, direction) in cover.readings(relation) {
        let equation = &fact.schema.equation;
        let pattern = way.read(&direction.read(&equation.equated())).left;
        if pattern.as_var().is_some() && equation.is_plain() {
            continue;
        }
        for instance in cover.instances(fact, &[(&pattern, &own)])? {
            pieces.extend(cover.detached(instance)?.map(|it| it.directed(direction)));
        }
    }
    for summand in &own {
        for (at, arg) in summand.args().iter().enumerate() {
            for step in deep(|| steps(cover, arg, relation, way))? {
                let mut args = summand.args().iter().cloned().map(Derivation::same).collect_vec();
                args[at] = step;
                pieces.push(Derivation::inside(summand.head(), args));
            }
        }
    }
    let mut found = Vec::new();
    for (piece, kept) in pieces.into_iter().cartesian_product([&[][..], &own]) {
        cover.meter.node(piece.equation().size())?;
        found.extend(cover.placed(term, piece, way, kept)?);
    }
    Ok(found
        .into_iter()
        .filter(|it| it.from() != it.to())
        .unique_by(|it| reached(it, way).clone())
        .collect())
}

fn chain(cover: &mut Cover, goal: &Equation) -> Result<Option<Derivation>, Stop> {
    if let Some(derivation) = cover.derive(goal)? {
        return Ok(Some(derivation));
    }
    let starts = [cover.forms(&goal.left)?, cover.forms(&goal.right)?.map(Derivation::reversed)];
    let largest =
        goal.left.size().max(goal.right.size()).saturating_mul(2) + Budget::BREADTH_FIRST_SLACK;
    let mut fronts: [OrderedMap<Term, Derivation>; 2] = Default::default();
    for (side, way) in Direction::BOTH.into_iter().enumerate() {
        fronts[side].extend(starts[side].iter().map(|it| (reached(it, way).clone(), it.clone())));
    }
    let mut done = [0, 0];
    while let Some(side) =
        (0..2).filter(|side| done[*side] < fronts[*side].len()).min_by_key(|side| done[*side])
    {
        let way = Direction::BOTH[side];
        let so_far = fronts[side][done[side]].clone();
        done[side] += 1;
        let next = steps(cover, reached(&so_far, way), goal.relation, way)?;
        for step in next.into_iter().ordered_by(|it| reached(it, way).size()) {
            let term = reached(&step, way).clone();
            let longer = continued(&so_far, step, way);
            if term.size() > largest || fronts[side].contains_key(&term) {
                continue;
            }
            for other in fronts[1 - side].get(&term).into_iter().chain(&starts[1 - side]) {
                let [there, back] = if side == 0 { [&longer, other] } else { [other, &longer] };
                if let Some(middle) = cover.relate(there.to(), back.from(), goal.relation)? {
                    return Ok(Some(there.clone().then(middle).then(back.clone())));
                }
            }
            fronts[side].insert(term, longer);
        }
    }
    Ok(None)
}

/// Derives a goal without premises. An equation is tried as it is, and then as its two directions.
pub(super) fn chained(
    prover: &Prover,
    goal: &Equation,
    budget: &Budget,
) -> Result<Option<Derivation>, Stop> {
    let search = |goal: &Equation| attempt(chain(&mut Cover::new(prover, goal, budget), goal));
    let has =
        |is_so: fn(&Equation) -> bool| prover.clauses().iter().any(|it| is_so(&it.schema.equation));
    if (!goal.relation.is_equal() || has(Equation::is_conditional))
        && let Some(derivation) = search(goal)?
    {
        return Ok(Some(derivation));
    }
    if !goal.relation.is_equal() || !has(Equation::has_order) {
        return Ok(None);
    }
    let both: Option<Vec<Derivation>> = goal.inequations().map(|it| search(&it)).try_collect()?;
    Ok(both
        .and_then(|it| it.into_iter().collect_tuple())
        .map(|(forth, back)| Derivation::both_ways(forth, back)))
}
