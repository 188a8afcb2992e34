//! Structural laws that the facts imply but do not state. Once derived they are built in like any
//! other, so a file that says them in another way is rewritten just as well.

use crate::budget::{Budget, Stop, attempt};
use crate::proof::Fact;
use crate::rewrite::Available;
use crate::rewrite::lemmas::with_lemmas;
use crate::rewrite::rules::prover::Prover;
use crate::term::{Equation, Operator, Term};
use crate::theory::{Law, well_formed};

/// The prover with the laws that oriented rewriting shows.
pub fn with_joined_laws(prover: &Prover, budget: &Budget) -> Result<Prover, Stop> {
    let budget = budget.capped(Budget::BRIEF_JOIN);
    let conjectures = missing_laws(prover, Operator::is_infix);
    with_lemmas(prover, conjectures, Available::Afterwards, |prover, law| {
        Ok(attempt(prover.joined(&law, &budget))?.map(Fact::found))
    })
}

/// The laws that are not among the facts, for some of the infix operators.
pub fn missing_laws(prover: &Prover, is_wanted: impl Fn(Operator) -> bool) -> Vec<Equation> {
    let [x, y, z] = prover.theory().variables();
    let laws = |operator: Operator| {
        let of = |left: &Term, right: &Term| Term::binary(operator, left.clone(), right.clone());
        let idempotence = (operator == Operator::Sum).then(|| (of(&x, &x), x.clone()));
        [
            (of(&x, &y), of(&y, &x)),
            (of(&x, &prover.theory().calculus().unit(operator)), x.clone()),
            (of(&of(&x, &y), &z), of(&x, &of(&y, &z))),
        ]
        .into_iter()
        .chain(idempotence)
    };
    let operators = prover.theory().signature().operators.iter().copied();
    let conjectures = operators.filter(|operator| is_wanted(*operator)).flat_map(laws);
    conjectures
        .map(|(left, right)| Equation::new(left, right))
        .filter(|conjecture| {
            Law::of(conjecture).is_some_and(|law| prover.laws().get(law).is_none())
                && well_formed::first_fault(prover.theory(), conjecture.sides()).is_none()
        })
        .collect()
}
