//! Lemmas for an action with nothing after it. Where `x.1 = x`, the normal form of `a.1` is `a`, which
//! a rule for `m.x` does not fit. So each such rule gets its instances with `1` for `x`.

use crate::budget::{Budget, Stop, attempt};
use crate::proof::{Basis, Derivation, Fact};
use crate::rewrite::rules::orient::orient;
use crate::rewrite::rules::prover::Prover;
use crate::term::{self, Equation, Head, Name, Operator, Substitution, Term};
use crate::theory::{LawKind, Schema};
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

impl Prover {
    /// This prover with those instances, or `None` if it needs none.
    pub fn with_last_steps(&self, budget: &Budget) -> Result<Option<Prover>, Stop> {
        let (theory, laws) = (self.theory(), self.laws().of(Operator::Sequence));
        if !laws.has(LawKind::RightUnit) || laws.unit != Some(Head::EMPTY) {
            return Ok(None);
        }
        let mut lemmas = Vec::new();
        for fact in self.facts() {
            let Some(direction) = orient(theory.calculus(), &fact.schema) else { continue };
            let rule = direction.read(&fact.schema.equation);
            let parts = term::subterms(rule.left.args());
            let tails = parts.iter().filter_map(|it| theory.calculus().as_step(it)?.1?.as_var());
            for ended in tails.unique().take(Budget::LAST_STEP_VARIABLES).powerset().skip(1) {
                let value = |name| {
                    if ended.contains(&name) { theory.calculus().end() } else { Term::var(name) }
                };
                let values: Substitution =
                    rule.variables().into_iter().map(|it| (it, value(it))).collect();
                let Equation { left, right } = values.apply_to(&rule);
                let equation = Equation::new(without_ends(&left), right);
                let schema = Schema::new(Name::new("found"), equation, fact.schema.over.clone());
                let Some(cases) = attempt(
                    theory.cases(&schema, &mut budget.capped(Budget::LEMMA_JOIN).meter()).map(Some),
                )?
                else {
                    continue;
                };
                let derived = cases.into_iter().map(|(case, goal)| {
                    let step =
                        Derivation::cite(theory, fact, &case, values.clone()).directed(direction);
                    (
                        case,
                        Derivation::rearrange(goal.left, step.from().clone(), self.laws())
                            .then(step),
                    )
                });
                lemmas.push(Fact {
                    schema: Arc::new(schema),
                    basis: Basis::Found(derived.collect()),
                });
            }
        }
        Ok((!lemmas.is_empty()).then(|| self.with(lemmas)))
    }
}
