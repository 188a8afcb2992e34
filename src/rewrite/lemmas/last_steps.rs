//! Lemmas for an action with nothing after it. Where `x.1 = x`, the normal form of `a.1` is `a`, which
//! a rule for `m.x` does not fit. So each such rule gets its instances with `1` for `x`.

use crate::budget::{Budget, Stop, attempt};
use crate::kernel::Direction;
use crate::proof::{Basis, Derivation, Fact};
use crate::rewrite::Available;
use crate::rewrite::lemmas::with_lemmas;
use crate::rewrite::rules::orient::orient;
use crate::rewrite::rules::prover::Prover;
use crate::term::{self, Equation, Head, Name, Operator, Substitution, Term};
use crate::theory::{LawKind, Schema, instances};
use itertools::Itertools;
use std::sync::Arc;

fn without_ends(term: &Term) -> Term {
    match term.split(Operator::Sequence) {
        Some((first, rest)) if rest.head() == Head::EMPTY => without_ends(first),
        _ => Term::new(
            term.head(),
            term.args().iter().map(|it| crate::stack::deep(|| without_ends(it))),
        ),
    }
}

/// The prover with those instances.
pub fn with_last_steps(prover: &Prover, budget: &Budget) -> Result<Prover, Stop> {
    let calculus = prover.theory().calculus();
    let laws = prover.laws().of(Operator::Sequence);
    if !laws.has(LawKind::RightUnit) || laws.unit != Some(Head::EMPTY) {
        return Ok(prover.clone());
    }
    let mut candidates = Vec::new();
    for fact in prover.facts() {
        let Some(direction) = orient(calculus, &fact.schema) else { continue };
        let parts = term::subterms(direction.read(&fact.schema.equation).left.args());
        let tails = parts.iter().filter_map(|it| calculus.as_step(it)?.1?.as_var());
        let subsets = tails.unique().take(Budget::LAST_STEP_VARIABLES).powerset().skip(1);
        candidates.extend(subsets.map(|ended| (fact, direction, ended)));
    }
    with_lemmas(prover, candidates, Available::Afterwards, |prover, (fact, direction, ended)| {
        attempt(ended_instance(prover, fact, direction, &ended, budget).map(Some))
    })
}

/// The instance of a rule with `1` for the `ended` variables.
fn ended_instance(
    prover: &Prover,
    fact: &Arc<Fact>,
    direction: Direction,
    ended: &[Name],
    budget: &Budget,
) -> Result<Fact, Stop> {
    let theory = prover.theory();
    let rule = direction.read(&fact.schema.equation);
    let value =
        |name| if ended.contains(&name) { theory.calculus().end() } else { Term::var(name) };
    let values: Substitution = rule.variables().into_iter().map(|it| (it, value(it))).collect();
    let Equation { left, right, .. } = values.apply_to(&rule);
    let equation = Equation::new(without_ends(&left), right);
    let schema = Schema::new(Name::new("found"), equation, fact.schema.over.clone());
    let cases = instances::cases(theory, &schema, &mut budget.capped(Budget::LEMMA_JOIN).meter())?;
    let derived = cases.into_iter().map(|(case, goal)| {
        let step = Derivation::cite(theory, fact, &case, values.clone()).directed(direction);
        (case, Derivation::rearrange(goal.left, step.from().clone(), prover.laws()).then(step))
    });
    Ok(Fact { schema: Arc::new(schema), basis: Basis::Found(derived.collect()) })
}
