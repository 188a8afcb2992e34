//! Single steps at the root of a term whose sums are read as lists of summands.

use crate::budget::{Budget, Meter, Stop};
use crate::kernel::Direction;
use crate::proof::{Derivation, Fact};
use crate::rewrite::matching::summands::{Repeats, SummandMatch, SummandMatcher, sorted};
use crate::rewrite::rules::prover::Prover;
use crate::term::{self, Equation, Term};
use crate::theory::{LawKind, instances};
use crate::trial;
use std::sync::Arc;

/// The most summands of one sum in the term.
fn widest_sum(term: &Term) -> usize {
    let sums = term::subterms([term]);
    sums.iter().map(|it| it.operands(term::Operator::Sum).count()).max().unwrap_or(0)
}

/// Each use of one of the facts on the whole of `subject`. A step starts from the subject with
/// the summands of its arguments in the fact's own order.
pub fn root_steps<'a>(
    prover: &Prover,
    facts: impl IntoIterator<Item = (&'a Arc<Fact>, Direction)>,
    subject: &Term,
    meter: &mut Meter,
) -> Result<Vec<Derivation>, Stop> {
    let theory = prover.theory();
    let head = subject.head();
    let swapped = |term: &Term| Term::new(term.head(), term.args().iter().rev().cloned());
    let commutes = head
        .operator()
        .is_some_and(|operator| prover.laws().of(operator).has(LawKind::Commutative));
    let subject = sorted(theory, subject);
    let readings =
        [Some(subject.clone()), Some(swapped(&subject)).filter(|it| commutes && *it != subject)];
    let mut steps = Vec::new();
    for (fact, direction) in facts {
        let Equation { left, right, .. } = direction.read(&fact.schema.equation);
        if !left.head().is_like(head)
            || !term::variables([&right]).is_subset(&term::variables([&left]))
        {
            continue;
        }
        let over = &fact.schema.over;
        for reading in readings.iter().flatten() {
            for found in (SummandMatcher { theory, over, meter, repeats: Repeats::Never }).matches(
                &left,
                reading,
                SummandMatch::default(),
            )? {
                let is_open = found.binders[..over.binders.len()].contains(&None);
                let range = if is_open {
                    trial::universe(theory, term::parameters([&subject]))
                } else {
                    Vec::new()
                };
                for assignment in
                    instances::assignments(theory, over, &found.binders, &range, meter)?
                {
                    let step = Derivation::cite(theory, fact, &assignment, found.substitution())
                        .directed(direction);
                    let start = if *reading == subject {
                        step.from().clone()
                    } else {
                        swapped(step.from())
                    };
                    if sorted(theory, &start) == subject {
                        steps.push(
                            Derivation::rearrange(start, step.from().clone(), prover.laws())
                                .then(step),
                        );
                    }
                }
            }
        }
    }
    Ok(steps)
}

/// Derives a goal that is an instance of one fact once repeated summands are struck out.
pub fn by_one_instance(
    prover: &Prover,
    goal: &Equation,
    budget: &Budget,
) -> Result<Option<Derivation>, Stop> {
    let theory = prover.theory();
    let meter = &mut budget.meter();
    if !prover.laws().of(theory.calculus().choice()).has(LawKind::Idempotent) {
        return Ok(None);
    }
    let [from, to] = goal.sides().map(|side| sorted(theory, side));
    for (fact, direction) in readings(prover) {
        let Equation { left, right, .. } = direction.read(&fact.schema.equation);
        let over = &fact.schema.over;
        let mut matcher = SummandMatcher { theory, over, meter, repeats: Repeats::Allowed };
        // A wide sum has many matches, unless the other side has bound its variables.
        let is_wide = widest_sum(&left) > Budget::SUMMAND_SUBSETS.max(widest_sum(&right));
        let [(first, subject), (second, other)] =
            if is_wide { [(&right, &to), (&left, &from)] } else { [(&left, &from), (&right, &to)] };
        let halves = matcher.matches(first, subject, SummandMatch::default())?;
        let whole = halves
            .into_iter()
            .map(|found| matcher.matches(second, other, found))
            .find(|it| !matches!(it, Ok(none) if none.is_empty()));
        let Some(found) = whole.transpose()?.and_then(|mut all| all.pop()) else { continue };
        let range = trial::universe(theory, goal.parameters());
        for assignment in
            instances::assignments(theory, over, &found.binders, &range, meter)?.iter().take(1)
        {
            let step = Derivation::cite(theory, fact, assignment, found.substitution())
                .directed(direction);
            let link = |from: &Term, to: &Term| {
                prover.joined(&Equation::new(from.clone(), to.clone()), budget)
            };
            if let (Some(there), Some(back)) =
                (link(&goal.left, step.from())?, link(step.to(), &goal.right)?)
            {
                return Ok(Some(there.then(step).then(back).concluding(goal)));
            }
        }
    }
    Ok(None)
}

/// Each fact in each direction.
pub fn readings(prover: &Prover) -> impl Iterator<Item = (&Arc<Fact>, Direction)> {
    itertools::iproduct!(prover.facts(), Direction::BOTH)
}
