//! Takes the silent steps of a basic term to their standard form: for a rooted bisimilarity the term becomes
//! the representative of its class, and for weak traces and weak simulation it loses them all.

use crate::derive::basic::Basics;
use crate::proof::Derivation;
use crate::rewrite::summands;
use crate::stack::deep;
use crate::term::{Action, Equation, Head, Operator, Term};
use crate::theory::Equivalence;
use itertools::Itertools;

fn plus(left: &Term, right: &Term) -> Term {
    Term::binary(Operator::Sum, left.clone(), right.clone())
}

impl Basics<'_> {
    fn silent(&self, body: &Term) -> Term {
        self.step(Action::Tau, body)
    }

    fn silent_bodies(&self, term: &Term) -> Vec<Term> {
        let steps = summands(term).into_iter().filter_map(|it| self.as_step(&it));
        steps.filter(|(action, _)| *action == Action::Tau).map(|(_, body)| body).collect()
    }

    /// The representative has no silent step below the root that changes nothing. It also has a summand for
    /// each answer with silent steps that the relation allows.
    pub fn representative(&mut self, term: &Term) -> Option<Derivation> {
        self.summandwise(term, &mut Basics::saturated)
    }

    pub fn without_silent_steps(&mut self, term: &Term) -> Option<Derivation> {
        self.summandwise(term, &mut |this, action, body| {
            let [x] = this.bench.theory.variables();
            let inner = this.without_silent_steps(body)?;
            let body = inner.to().clone();
            let derivation = this.after(action, inner)?;
            if action != Action::Tau {
                return Some(derivation);
            }
            Some(
                derivation
                    .then(this.by_law(Equation::new(this.silent(&x), x.clone()), &[(&x, body)])?),
            )
        })
    }

    fn saturated(&mut self, a: Action, body: &Term) -> Option<Derivation> {
        let [x, y] = self.bench.theory.variables();
        let equivalence = self.bench.theory.equivalence();
        let inner = self.representative(body)?;
        let mut body = inner.to().clone();
        let mut derivation = self.after(a, inner)?;
        let is_inert = |next: &Term| {
            summands(&body).iter().all(|it| *it == self.silent(next) || summands(next).contains(it))
        };
        if let Some(next) = self.silent_bodies(&body).into_iter().find(is_inert) {
            let law = Equation::new(
                self.step(a, &plus(&self.silent(&plus(&x, &y)), &x)),
                self.step(a, &plus(&x, &y)),
            );
            let values = [(&x, self.without(&body, &[&self.silent(&next)])), (&y, next.clone())];
            derivation = derivation.then(self.by_law(law, &values)?);
            body = next;
        }
        if Equivalence::RootedEta.implies(equivalence) {
            let through = self.step(a, &plus(&x, &self.silent(&y)));
            for next in self.silent_bodies(&body) {
                let law = Equation::new(through.clone(), plus(&through, &self.step(a, &y)));
                let added = self.by_law(law, &[(&x, body.clone()), (&y, next)])?;
                derivation = self.grown(derivation, added);
            }
        }
        let is_writable =
            body.head() != Head::EMPTY || self.bench.theory.signature().has(Operator::Empty);
        if Equivalence::RootedDelay.implies(equivalence) && a == Action::Tau && is_writable {
            let added = self.by_law(
                Equation::new(self.silent(&x), plus(&self.silent(&x), &x)),
                &[(&x, body)],
            )?;
            derivation = self.grown(derivation, added);
        }
        Some(derivation)
    }

    /// Changes each step among the summands of a term, which is worked out once for each.
    fn summandwise(
        &mut self,
        term: &Term,
        change: &mut dyn FnMut(&mut Self, Action, &Term) -> Option<Derivation>,
    ) -> Option<Derivation> {
        let mut parts = Vec::new();
        for summand in summands(term) {
            if !self.standard_steps.contains_key(&summand) {
                let derivation = match self.as_step(&summand) {
                    Some((action, body)) => deep(|| change(self, action, &body))?,
                    None => Derivation::same(summand.clone()),
                };
                self.standard_steps.insert(summand.clone(), derivation);
            }
            parts.push(self.standard_steps[&summand].clone());
        }
        let whole = parts
            .into_iter()
            .tree_reduce(|sum, next| Derivation::inside(Head::SUM, vec![sum, next]));
        Some(whole.map_or(Derivation::same(term.clone()), |it| {
            self.between(term.clone(), it.clone(), self.sum([it.to()]))
        }))
    }
}
