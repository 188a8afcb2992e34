//! Derives an equation between bisimilar terms by induction: both are unfolded, and their residuals are equal in turn.
//! That ends where the loops are the same terms, and for prefix iteration.

use super::classes::StateClasses;
use super::steps::Expansions;
use crate::proof::Derivation;
use crate::stack::deep;
use crate::term::{Equation, Term};
use rustc_hash::FxHashMap;

pub struct Unwinding<'a, 'b> {
    pub expansions: &'b mut Expansions<'a>,
    pub states: &'b StateClasses,
    /// A pair that is being worked on is here too, without a derivation.
    pub known: FxHashMap<[Term; 2], Option<Derivation>>,
}

impl Unwinding<'_, '_> {
    fn are_alike(&self, p: &Term, q: &Term) -> bool {
        p == q
            || self.states.class_of(p).is_some_and(|class| self.states.class_of(q) == Some(class))
    }

    pub fn equal(&mut self, p: &Term, q: &Term) -> Option<Derivation> {
        if p == q {
            return Some(Derivation::same(p.clone()));
        }
        let pair = [p.clone(), q.clone()];
        if let Some(known) = self.known.get(&pair) {
            return known.clone();
        }
        self.expansions.basics.meter.node(2).ok()?;
        self.known.insert(pair.clone(), None);
        let is_one_loop = p.head() == q.head()
            && self
                .expansions
                .theory
                .loops(p.head().operator().unwrap_or(crate::term::Operator::Sum));
        let derivation = deep(|| {
            let inside = is_one_loop.then(|| {
                self.by_arguments(p, q)
                    .or_else(|| self.nested(p, q))
                    .or_else(|| Some(self.nested(q, p)?.reversed()))
            });
            inside.flatten().or_else(|| self.by_steps(p, q))
        });
        self.known.insert(pair, derivation.clone());
        derivation
    }

    fn by_arguments(&mut self, p: &Term, q: &Term) -> Option<Derivation> {
        let pairs = || p.args().iter().zip(q.args());
        if !pairs().all(|(p, q)| self.are_alike(p, q)) {
            return None;
        }
        Some(Derivation::inside(
            p.head(),
            pairs().map(|(p, q)| self.equal(p, q)).collect::<Option<_>>()?,
        ))
    }

    /// `f(r) = q`, where `q` is `f(s)` and like `r`, by the law `f(f(x)) = f(x)`.
    fn nested(&mut self, p: &Term, q: &Term) -> Option<Derivation> {
        let ([inner], [own]) = (p.args(), q.args()) else { return None };
        let inside = self.are_alike(inner, q).then(|| self.equal(inner, q))??;
        let [x] = self.expansions.theory.variables();
        let once = p.with_arg(0, &x);
        let law = self
            .expansions
            .basics
            .by_law(Equation::new(p.with_arg(0, &once), once), &[(&x, own.clone())])?;
        Some(Derivation::inside(p.head(), vec![inside]).then(law))
    }

    /// Takes each step of `p` to the first like it of `q`, and each of `q` there through the first like it of `p`.
    fn by_steps(&mut self, p: &Term, q: &Term) -> Option<Derivation> {
        let steps = [p, q].map(|it| self.expansions.steps(it));
        let mut sides = Vec::new();
        for side in [p, q] {
            let expanded = self.expansions.of(side)?;
            let mut parts = Vec::new();
            for summand in self.expansions.theory.calculus().summands(expanded.to()) {
                let Some((action, body)) = self.expansions.basics.as_step(&summand) else {
                    parts.push(Derivation::same(summand));
                    continue;
                };
                let [ours, theirs] = steps.each_ref().map(|own| {
                    own.iter()
                        .find(|(other, to)| *other == action && self.are_alike(&body, to))
                        .map(|(_, to)| to)
                });
                let bodies = match side == p || theirs == Some(&body) {
                    true => self.equal(&body, theirs?)?,
                    false => self.equal(ours?, &body)?.reversed().then(self.equal(ours?, theirs?)?),
                };
                let start = self.expansions.basics.ended(Derivation::same(
                    self.expansions.theory.calculus().step(action, body),
                ))?;
                let changed = self.expansions.basics.after(action, bodies)?;
                parts.push(if *changed.from() == summand {
                    changed
                } else {
                    start.reversed().then(changed)
                });
            }
            let whole = parts
                .into_iter()
                .reduce(|sum, next| Derivation::inside(crate::term::Head::SUM, vec![sum, next]));
            let derivation = whole.into_iter().fold(expanded, Derivation::then);
            sides.push(
                self.expansions
                    .basics
                    .rearranged(derivation.clone(), self.expansions.basics.sum([derivation.to()])),
            );
        }
        let back = sides.pop()?;
        sides.pop().filter(|there| there.to() == back.to()).map(|there| there.then(back.reversed()))
    }
}
