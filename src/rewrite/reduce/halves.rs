//! Inequations between binary sums that are not known to be lists. Each step is given for `<=`, and
//! [`Direction::RightToLeft`] reads it for `>=`. That is tried only if some fact puts a sum below a part.

use super::cover::{Cover, Found};
use crate::kernel::Direction;
use crate::proof::{Derivation, Fact};
use crate::term::{Equation, Head, Operator, Relation, Substitution, Term};
use crate::theory::LawKind;
use itertools::Itertools;
use std::sync::Arc;

/// The pair as it stands in a claim that is read in this direction.
fn placed<T>([near, far]: [T; 2], way: Direction) -> [T; 2] {
    if way == Direction::LeftToRight { [near, far] } else { [far, near] }
}

impl Cover<'_> {
    fn below(&mut self, terms: [&Term; 2], way: Direction) -> Found {
        let [from, to] = placed(terms, way);
        self.relate(from, to, Relation::Below)
    }

    /// The same derivation between two terms that the laws of choice make equal to its ends.
    fn between(&self, [from, to]: [&Term; 2], middle: Derivation) -> Derivation {
        let laws = self.prover.laws();
        let start = Derivation::same(from.clone()).rearranged(middle.from().clone(), laws);
        start.then(middle).rearranged(to.clone(), laws)
    }

    /// A sum is below whatever both its parts are below, by idempotence, and may be above its parts.
    pub(super) fn by_halves(&mut self, claim: &Equation, way: Direction) -> Found {
        let descends = |fact: &Arc<Fact>| {
            let Equation { left, right, .. } = &fact.schema.equation;
            left.head() == Head::SUM && right.as_var().is_some()
                || Some(right) == self.prover.theory().zero().as_ref()
        };
        if way == Direction::RightToLeft && !self.prover.clauses().iter().any(descends) {
            return Ok(None);
        }
        let [near, far] = placed(claim.sides(), way);
        if let Some((p, q)) = near.split(Operator::Sum)
            && self.prover.laws().of(Operator::Sum).has(LawKind::Idempotent)
            && let Some(first) = self.below([p, far], way)?
            && let Some(second) = self.below([q, far], way)?
        {
            let both = Derivation::inside(Head::SUM, vec![first, second]);
            return Ok(Some(self.between(claim.sides(), both)));
        }
        let Some((p, q)) = far.split(Operator::Sum) else { return Ok(None) };
        for (half, other) in [(p, q), (q, p)] {
            if let Some(first) = self.below([near, half], way)?
                && let Some(last) = self.beside(half, other, way)?
                && self.sorted(placed(last.equation().sides(), way)[1])?.to() == far
            {
                let [first, last] = placed([first, last], way);
                return Ok(Some(self.between(claim.sides(), first.then(last))));
            }
        }
        Ok(None)
    }

    /// That `half` is below its sum with `other`: by a fact that says so, or since the zero is below `other`.
    fn beside(&mut self, half: &Term, other: &Term, way: Direction) -> Found {
        let theory = self.prover.theory();
        let sums = [(half, other), (other, half)]
            .map(|(p, q)| Term::binary(Operator::Sum, p.clone(), q.clone()));
        let facts = self.prover.clauses().iter().filter(|it| it.schema.over.binders.is_empty());
        for (fact, sum) in facts.cartesian_product(&sums) {
            let [from, to] = placed([half, sum], way).map(Term::clone);
            let wanted = Equation::new(from, to).with(Relation::Below);
            if let Some(values) = Substitution::between(&fact.schema.equation, &wanted) {
                return Ok(Some(Derivation::cite(theory, fact, &[], values)));
            }
        }
        let laws = self.prover.laws().of(Operator::Sum);
        let zero =
            theory.zero().filter(|it| laws.has(LawKind::RightUnit) && laws.unit == Some(it.head()));
        let Some(zero) = zero else { return Ok(None) };
        Ok(self.below([&zero, other], way)?.map(|step| {
            let inside = Derivation::inside(Head::SUM, vec![Derivation::same(half.clone()), step]);
            self.between(placed([half, &sums[0]], way), inside)
        }))
    }
}
