//! Chooses the direction in which an equation simplifies. The choice looks only at the two sides,
//! never at their order or the axiom's name. It is a heuristic, and a bad one costs time, not truth.

use crate::budget::Budget;
use crate::form;
use crate::kernel::Direction;
use crate::term::{self, Equation, Head, Operator, Term};
use crate::theory::{Calculus, LabelExpr, Law, LawKind, Schema};
use itertools::Itertools;

/// Whether matching the left side determines everything on the right.
pub fn determines_variables(equation: &Equation) -> bool {
    equation.left.as_var().is_none()
        && term::variables([&equation.right]).is_subset(&term::variables([&equation.left]))
}

fn determines_actions(schema: &Schema, left: &Term) -> bool {
    let labels: Vec<LabelExpr> =
        term::parameters([left]).into_iter().map(|action| schema.over.label(action)).collect();
    let computed = labels
        .iter()
        .any(|label| label.determines().is_none() && !matches!(label, LabelExpr::Fixed(_)));
    !computed
        && (0..schema.over.binders.len())
            .all(|binder| labels.iter().any(|label| label.determines() == Some(binder)))
}

/// Whether some variable occurs more often on the right than on the left.
pub fn duplicates(equation: &Equation) -> bool {
    let [left, right] =
        equation.sides().map(|side| side.occurrences().filter_map(Term::as_var).counts());
    right.iter().any(|(variable, count)| left.get(variable).is_none_or(|before| count > before))
}

/// `f(x, y, …) = t` where `f` is not in `t`.
fn is_definition(equation: &Equation) -> bool {
    let left = &equation.left;
    left.head().operator().is_some_and(|it| {
        !matches!(it, Operator::Sum | Operator::Deadlock | Operator::Empty | Operator::Fixed(_))
    }) && left.args().iter().all(|arg| arg.as_var().is_some())
        && left.args().iter().all_unique()
        && equation.right.occurrences().all(|part| part.head() != left.head())
}

/// The term with its residuals left out. Parallel composition and left merge define each other
/// through residuals, so no path order orients their axioms until these are cut off.
fn skeleton(calculus: Calculus, term: &Term) -> Term {
    let args = term.args().iter().enumerate().map(|(at, arg)| {
        if calculus.is_residual(term.head(), at) {
            calculus.zero()
        } else {
            skeleton(calculus, arg)
        }
    });
    Term::new(term.head(), args)
}

/// The multiset path order for a precedence of symbols.
fn exceeds(left: &Term, right: &Term, rank: &dyn Fn(Head) -> u8) -> bool {
    if right.as_var().is_some() {
        return left != right && left.occurrences().contains(right);
    }
    if left.head() == right.head() {
        let own = |term: &Term, other: &Term| {
            term.args().iter().filter(|arg| !other.args().contains(arg)).cloned().collect_vec()
        };
        let ours = own(left, right);
        let theirs = own(right, left);
        return !ours.is_empty()
            && theirs
                .iter()
                .all(|small| ours.iter().any(|big| big == small || exceeds(big, small, rank)));
    }
    if rank(left.head()) > rank(right.head()) {
        return right.args().iter().all(|arg| exceeds(left, arg, rank));
    }
    left.args().iter().any(|arg| arg == right || exceeds(arg, right, rank))
}

fn pushes_inwards(calculus: Calculus, Equation { left, right, .. }: &Equation) -> bool {
    let is_top = |head: Head| {
        head == left.head()
            && !matches!(head, Head::SUM | Head::SEQUENCE)
            && head.operator().is_some()
    };
    let rank = |head| if is_top(head) { u8::MAX } else { form::rank(calculus, head) };
    left.size().saturating_add(right.size()) <= Budget::PATH_ORDER_SIZE
        && !form::is_head_normal(calculus, left)
        && exceeds(&skeleton(calculus, left), &skeleton(calculus, right), &rank)
}

pub fn orient(calculus: Calculus, schema: &Schema) -> Option<Direction> {
    let usable = |equation: &Equation| {
        determines_variables(equation) && determines_actions(schema, &equation.left)
    };
    let is_associativity =
        Law::of(&schema.equation).is_some_and(|law| law.kind == LawKind::Associative);
    let criteria: [&dyn Fn(&Equation) -> bool; 7] = [
        &usable,
        &|it| is_associativity && it.left.args()[0].as_var().is_none(),
        &|it| form::is_head_normal(calculus, &it.right),
        &is_definition,
        // Of two operators that define each other, a declared one gives way to a built-in one.
        &|it| is_definition(it) && it.left.head() > it.right.head(),
        &|it| pushes_inwards(calculus, it),
        &|it| it.right.size() < it.left.size() && !duplicates(it),
    ];
    let readings = Direction::BOTH.map(|direction| (direction, direction.read(&schema.equation)));
    let chosen = criteria
        .iter()
        .find_map(|holds| readings.iter().filter(|(_, reading)| holds(reading)).exactly_one().ok());
    chosen.filter(|(_, reading)| usable(reading)).map(|(direction, _)| *direction)
}
