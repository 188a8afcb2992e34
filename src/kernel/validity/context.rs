//! Two arguments that look at the terms alone: related terms stay related inside an operator that
//! preserves their relation, and over one action only depth matters. The manual has them under
//! `congruence` and `cases`.

use super::Goal;
use super::congruence::Preservation;
use crate::kernel::gate::Argument;
use crate::kernel::rejection::{Fault, Rejection, require, require_of};
use crate::stack::deep;
use crate::term::{self, Action, Equation, Head, Operator, Relation, Term};
use crate::theory::Equivalence;
use rustc_hash::FxHashSet;

fn summands<'a>(sums: impl IntoIterator<Item = &'a Term>) -> FxHashSet<&'a Term> {
    let summands = sums.into_iter().flat_map(|sum| sum.operands(Operator::Sum));
    summands.filter(|it| !matches!(it.head(), Head::Nil | Head::DEADLOCK)).collect()
}

/// The relation that the parts at this position must be in, for the goal to hold for its own. If a side is a
/// sum, the parts are summands.
pub fn part_relation(goal: &Goal, at: usize) -> Option<Equivalence> {
    let preservation =
        Preservation::within(&goal.domain, (goal.equivalence, goal.equation.relation));
    match goal.equation.sides().into_iter().find(|side| side.head() == Head::SUM) {
        Some(sum) => preservation.inside([sum; 2], 0),
        None => preservation.inside(goal.equation.sides(), at),
    }
}

/// Accepts the `parts` if the goal holds for `finer` whenever each holds for the relation that is returned for it.
pub(super) fn check_context(
    goal: &Goal,
    finer: Equivalence,
    parts: &[&Equation],
) -> Result<Vec<Equivalence>, Rejection> {
    let Equation { left, right, .. } = &goal.equation;
    let head = if right.head() == Head::SUM { Head::SUM } else { left.head() };
    require_of(finer, goal.follows_from(finer), Fault::NotFiner)?;
    let ours = || parts.iter().map(|part| &part.left);
    let theirs = || parts.iter().map(|part| &part.right);
    let is_made_of_parts = if head == Head::SUM {
        summands(ours()) == summands([left]) && summands(theirs()) == summands([right])
    } else {
        let commutes = matches!(head, Head::Op(Operator::Parallel | Operator::CommMerge));
        let has_theirs = theirs().eq(right.args()) || commutes && theirs().rev().eq(right.args());
        head == right.head() && ours().eq(left.args()) && has_theirs
    };
    require(is_made_of_parts, Fault::OtherParts)?;
    let whole = goal.part(goal.equation.clone(), finer);
    let relation = |(at, part): (usize, &&Equation)| {
        let same = (part.left == part.right).then_some(finer);
        same.or_else(|| part_relation(&whole, at))
            .ok_or_else(|| Fault::NotPreserved.about(head.title(0)))
    };
    parts.iter().enumerate().map(relation).collect()
}

fn without_silent_prefixes(term: &Term) -> Term {
    let mut args = term.args().iter().map(|arg| deep(|| without_silent_prefixes(arg)));
    match term.head() {
        Head::Action(Action::Tau) if let Some(body) = args.next() => body,
        head => Term::new(head, args),
    }
}

/// Accepts the goal if its relation sees one action, so that simulation sees only depth, and the depths agree.
pub fn check_depths(goal: &Goal) -> Result<(), Rejection> {
    let is_weak = Equivalence::WeakSimulation.implies(goal.equivalence);
    let is_seen = |action: &Action| action.is_visible() || !is_weak;
    let Equation { left, right, .. } =
        &if is_weak { goal.equation.map(without_silent_prefixes) } else { goal.equation.clone() };
    let has_exact_depth =
        |operator: &Operator| matches!(operator, Operator::Sum | Operator::Parallel);
    Argument::Depths.admit(goal.domain.features)?;
    let seen = goal.domain.actions().map(|all| all.into_iter().filter(is_seen).count());
    let is_about_depth = seen == Some(1)
        && Equivalence::Simulation.implies(goal.equivalence)
        && term::operators([left, right]).iter().all(has_exact_depth);
    require(is_about_depth, Fault::NotAboutDepth)?;
    let margin =
        |deeper: &Term, other: &Term| deeper.depth_bound()?.margin(&other.depth_bound()?, &|_| 0);
    require(margin(right, left).is_some(), Fault::DepthsDiffer)?;
    let is_one_way = goal.equation.relation == Relation::Below;
    require(is_one_way || margin(left, right).is_some(), Fault::DepthsDiffer)
}
