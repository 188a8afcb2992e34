//! Takes a basic term to the representative of its class, for the rooted silent equivalences.

use super::basic::{Basics, steps};
use crate::proof::Derivation;
use crate::rewrite::summands;
use crate::stack::deep;
use crate::term::{Action, Equation, Head, Operator, Term};
use crate::theory::Equivalence;

fn plus(left: &Term, right: &Term) -> Term {
    Term::binary(Operator::Sum, left.clone(), right.clone())
}

fn silent(body: &Term) -> Term {
    Term::prefix(Action::Tau, body.clone())
}

impl Basics<'_> {
    /// The representative has no silent step below the root that changes nothing. For weak
    /// bisimilarity it also has a summand for each weak step.
    pub fn representative(&mut self, term: &Term) -> Option<Derivation> {
        let mut whole = Derivation::same(Term::nil());
        for (action, body) in steps(term) {
            let summand = deep(|| self.summand(action, &body))?;
            whole = Derivation::inside(Head::SUM, vec![whole, summand]);
        }
        let tidy = self.sum([whole.to()]);
        Some(self.rearranged(
            self.rearranged(Derivation::same(term.clone()), whole.from().clone()).then(whole),
            tidy,
        ))
    }

    fn summand(&mut self, a: Action, body: &Term) -> Option<Derivation> {
        let [x, y] = self.bench.theory.variables();
        let step = |body: &Term| Term::prefix(a, body.clone());
        let key = (Term::nil(), step(body));
        if let Some(known) = self.absorptions.get(&key) {
            return Some(known.clone());
        }
        let mut derivation = Derivation::inside(Head::Action(a), vec![self.representative(body)?]);
        let mut body = derivation.to().args()[0].clone();
        let silent_bodies = |term: &Term| {
            steps(term)
                .into_iter()
                .filter(|(it, _)| *it == Action::Tau)
                .map(|(_, it)| it)
                .collect::<Vec<_>>()
        };
        let is_inert = |next: &Term| {
            summands(&body).iter().all(|it| *it == silent(next) || summands(next).contains(it))
        };
        if let Some(next) = silent_bodies(&body).into_iter().find(is_inert) {
            let law = Equation::new(step(&plus(&silent(&plus(&x, &y)), &x)), step(&plus(&x, &y)));
            derivation = derivation.then(self.by_law(
                law,
                &[(&x, self.without(&body, &[&silent(&next)])), (&y, next.clone())],
            )?);
            body = next;
        }
        if Equivalence::RootedWeak.implies(self.bench.theory.equivalence()) {
            let through = step(&plus(&x, &silent(&y)));
            for next in silent_bodies(&body) {
                let added = self.by_law(
                    Equation::new(through.clone(), plus(&through, &step(&y))),
                    &[(&x, body.clone()), (&y, next)],
                )?;
                derivation = self.grown(derivation, added);
            }
            if a == Action::Tau {
                let added =
                    self.by_law(Equation::new(silent(&x), plus(&silent(&x), &x)), &[(&x, body)])?;
                derivation = self.grown(derivation, added);
            }
        }
        self.absorptions.insert(key, derivation.clone());
        Some(derivation)
    }
}
