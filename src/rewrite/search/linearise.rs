//! Lemmas from a fact that repeats a variable. With a sum in that variable's place, distributivity
//! brings out the mixed terms. If their sum is the zero, idempotence makes each of them the zero.

use crate::budget::{Budget, Stop, attempt};
use crate::proof::{Derivation, Fact};
use crate::rewrite::Available;
use crate::rewrite::lemmas::with_lemmas;
use crate::rewrite::matching::node::joined;
use crate::rewrite::rules::prover::Prover;
use crate::rewrite::search::root::readings;
use crate::term::{self, Equation, Head, Operator, Substitution, Term};
use crate::theory::LawKind;
use itertools::Itertools;

fn linearised(
    prover: &Prover,
    given: &Derivation,
    zero: &Term,
    budget: &Budget,
) -> Result<Option<Derivation>, Stop> {
    let Equation { left, right, .. } = given.equation();
    let counts = left.occurrences().filter_map(Term::as_var).counts();
    let Some(repeated) = term::variables([left])
        .into_iter()
        .find(|it| (2..=Budget::LINEARISED_REPEATS).contains(&counts[it]))
    else {
        return Ok(None);
    };
    let names = prover
        .theory()
        .scope()
        .variable_names()
        .filter(|it| !given.equation().variables().contains(it));
    let parts = names.take(counts[&repeated]).map(Term::var).collect_vec();
    let others = term::variables([right])
        .into_iter()
        .filter(|it| !counts.contains_key(it))
        .map(|it| (it, zero.clone()));
    let instance = given.instance(Substitution::from_iter(
        others.chain([(repeated, joined(Operator::Sum, &parts))]),
    ));
    let vanishes = prover
        .reduction(instance.from(), budget)?
        .reversed()
        .then(instance.clone())
        .then(prover.reduction(instance.to(), budget)?);
    if vanishes.to() != zero {
        return Ok(None);
    }
    let is_mixed = |it: &&Term| parts.iter().all(|part| it.occurrences().contains(part));
    let Some(mixed) = vanishes.from().operands(Operator::Sum).find(is_mixed) else {
        return Ok(None);
    };
    let beside = Derivation::inside(
        Head::SUM,
        vec![Derivation::same(mixed.clone()), vanishes.clone().reversed()],
    );
    let absorbed =
        Derivation::rearrange(mixed.clone(), beside.from().clone(), prover.laws()).then(beside);
    Ok(Some(absorbed.rearranged(vanishes.from().clone(), prover.laws()).then(vanishes)))
}

/// The prover with those lemmas.
pub fn with_linearised(prover: &Prover, budget: &Budget) -> Result<Prover, Stop> {
    let theory = prover.theory();
    let laws = prover.laws().of(Operator::Sum);
    let is_semilattice = laws.is_ac() && laws.has(LawKind::Idempotent);
    let zero = match theory.zero() {
        Some(zero) if is_semilattice && laws.unit == Some(zero.head()) => zero,
        _ => return Ok(prover.clone()),
    };
    let budget = budget.capped(Budget::GLANCE);
    let plain = readings(prover).filter(|(fact, _)| fact.schema.over.binders.is_empty());
    with_lemmas(prover, plain, Available::Afterwards, |prover, (fact, direction)| {
        let given = Derivation::restate(theory, fact, &[]).directed(direction);
        Ok(attempt(linearised(prover, &given, &zero, &budget))?.map(Fact::found))
    })
}
