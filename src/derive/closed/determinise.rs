//! Under sequential composition, takes a basic term to the one with the same traces, or completed traces, that has
//! the fewest steps with each action.

use crate::derive::basic::Basics;
use crate::proof::Derivation;
use crate::rewrite::summands;
use crate::stack::deep;
use crate::term::{Action, Equation, Head, Operator, Term};
use crate::theory::Equivalence;
use itertools::Itertools;

impl Basics<'_> {
    /// `a.p + a.q = a.(p + q)`, if the relation and the signature allow that.
    fn merged(&mut self, a: Action, bodies: [&Term; 2]) -> Option<Derivation> {
        let theory = &self.bench.theory;
        let sees_deadlock = theory.equivalence() == Equivalence::CompletedTrace;
        let joined = self.sum(bodies);
        let has_end = summands(&joined).iter().any(|it| it.head() == Head::EMPTY);
        if has_end && joined.head() == Head::SUM && !theory.signature().has(Operator::Empty) {
            return None;
        }
        let [x, y, u, v] = theory.variables();
        let mut values = vec![(&u, bodies[0].clone()), (&v, bodies[1].clone())];
        let mut patterns = [u.clone(), v.clone()];
        // The law for completed traces shows a first step of each body.
        for ((pattern, body), residual) in
            patterns.iter_mut().zip(bodies).zip([&x, &y]).filter(|_| sees_deadlock)
        {
            let first = summands(body).into_iter().next()?;
            let step = self.as_step(&first);
            *pattern = Term::binary(
                Operator::Sum,
                step.as_ref().map_or(first, |(b, _)| self.step(*b, residual)),
                pattern.clone(),
            );
            values.extend(step.map(|(_, rest)| (residual, rest)));
        }
        let both = Term::chain(Operator::Sum, patterns.iter().map(|it| self.step(a, it)));
        self.by_law(
            Equation::new(both, self.step(a, &Term::chain(Operator::Sum, patterns))),
            &values,
        )
    }

    pub fn deterministic(&mut self, term: &Term) -> Option<Derivation> {
        let mut derivation = Derivation::same(term.clone());
        loop {
            let steps =
                summands(derivation.to()).iter().filter_map(|it| self.as_step(it)).collect_vec();
            let mut pairs = steps.iter().array_combinations().filter(|[(a, _), (b, _)]| a == b);
            let Some(step) = pairs.find_map(|[(a, p), (_, q)]| self.merged(*a, [p, q])) else {
                break;
            };
            derivation = self.replaced(Operator::Sum, derivation, step);
        }
        for (action, body) in
            summands(derivation.to()).iter().filter_map(|it| self.as_step(it)).collect_vec()
        {
            let inner = deep(|| self.deterministic(&body))?;
            let step = self.after(action, inner)?;
            derivation = self.replaced(Operator::Sum, derivation, step);
        }
        Some(derivation)
    }
}
