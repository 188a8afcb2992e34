//! Two arguments that look at the terms alone: related terms stay related inside an operator that
//! preserves their relation, and over one action only depth matters. The manual has them under
//! `congruence` and `cases`.

use super::Goal;
use super::congruence::preserves;
use crate::kernel::rejection::{Fault, Rejection, require, require_of};
use crate::term::{self, Equation, Head, Operator, Relation, Term};
use crate::theory::Equivalence;
use rustc_hash::FxHashSet;

fn summands<'a>(sums: impl IntoIterator<Item = &'a Term>) -> FxHashSet<&'a Term> {
    let summands = sums.into_iter().flat_map(|sum| sum.operands(Operator::Sum));
    summands.filter(|it| !matches!(it.head(), Head::Nil | Head::DEADLOCK)).collect()
}

/// Accepts the `parts` if the goal holds whenever they all do for `finer`.
pub(super) fn check_context(
    goal: &Goal,
    finer: Equivalence,
    parts: &[&Equation],
) -> Result<(), Rejection> {
    let Equation { left, right, .. } = &goal.equation;
    let head = if right.head() == Head::SUM { Head::SUM } else { left.head() };
    require_of(finer, finer.implies(goal.equivalence), Fault::NotFiner)?;
    if let Head::Op(operator) = head {
        let is_preserved = preserves(goal.domain.theory, (finer, goal.equation.relation), operator);
        require_of(operator, is_preserved, Fault::NotPreserved)?;
    }
    let ours = || parts.iter().map(|part| &part.left);
    let theirs = || parts.iter().map(|part| &part.right);
    let is_made_of_parts = if head == Head::SUM {
        summands(ours()) == summands([left]) && summands(theirs()) == summands([right])
    } else {
        let commutes = matches!(head, Head::Op(Operator::Parallel | Operator::CommMerge));
        let has_theirs = theirs().eq(right.args()) || commutes && theirs().rev().eq(right.args());
        head == right.head() && ours().eq(left.args()) && has_theirs
    };
    require(is_made_of_parts, Fault::OtherParts)
}

/// Accepts the goal if it is over one action, where simulation sees only depth, and the depths agree.
pub fn check_depths(goal: &Goal) -> Result<(), Rejection> {
    let Equation { left, right, .. } = &goal.equation;
    let has_exact_depth =
        |operator: &Operator| matches!(operator, Operator::Sum | Operator::Parallel);
    let is_about_depth = goal.domain.theory.calculus().has_prefixes()
        && goal.domain.actions().is_some_and(|actions| actions.len() == 1)
        && Equivalence::Simulation.implies(goal.equivalence)
        && term::operators([left, right]).iter().all(has_exact_depth);
    require(is_about_depth, Fault::NotAboutDepth)?;
    let margin =
        |deeper: &Term, other: &Term| deeper.depth_bound()?.margin(&other.depth_bound()?, &|_| 0);
    require(margin(right, left).is_some(), Fault::DepthsDiffer)?;
    require(
        goal.equation.relation == Relation::Below || margin(left, right).is_some(),
        Fault::DepthsDiffer,
    )
}
