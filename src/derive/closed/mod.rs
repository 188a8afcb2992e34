//! Derives a valid closed equation or inequation by following the proof of ground-completeness: both sides go to
//! basic terms, and each then absorbs the other. The semantics only says which step to take; each
//! step is an instance of a law that the engine has derived from the file's axioms.

mod absorb;
mod basic;
mod determinise;
mod expand;
mod order;
mod silent;

use super::Workbench;
use crate::proof::Derivation;
use crate::rewrite::Prover;
use crate::term::{Equation, Operator, Term};
use crate::theory::{Equivalence, LawKind};
use basic::Basics;

pub fn derive_closed(bench: &Workbench, prover: &Prover, goal: &Equation) -> Option<Derivation> {
    let theory = &*bench.theory;
    let choice = prover.laws().of(Operator::Sum);
    if goal.is_conditional()
        || !choice.is_ac()
        || !choice.has(LawKind::Idempotent)
        || choice.unit != theory.zero().map(|it| it.head())
    {
        return None;
    }
    let mut basics = Basics::new(bench, prover);
    let [there, back] = goal.sides().map(|side| basics.expanded(side));
    let (there, back) = there.zip(back)?;
    let basic = Equation::new(there.to().clone(), back.to().clone()).with(goal.relation);
    let middle = match prover.joined(&basic, &bench.budget) {
        Ok(Some(joined)) => joined,
        _ => basics.related(&basic)?,
    };
    Some(there.then(middle).then(back.reversed()).concluding(goal))
}

impl Basics<'_> {
    /// Takes both sides to a standard form, and relates those by `rest`.
    fn through(
        &mut self,
        goal: &Equation,
        form: fn(&mut Self, &Term) -> Option<Derivation>,
        rest: fn(&mut Self, &Equation) -> Option<Derivation>,
    ) -> Option<Derivation> {
        let there = form(self, &goal.left)?;
        let back = form(self, &goal.right)?;
        let forms = Equation::new(there.to().clone(), back.to().clone()).with(goal.relation);
        let middle = if forms.left == forms.right {
            Derivation::same(forms.left)
        } else {
            rest(self, &forms)?
        };
        Some(there.then(middle).then(back.reversed()))
    }

    /// A valid goal between basic terms.
    fn related(&mut self, goal: &Equation) -> Option<Derivation> {
        match self.bench.theory.equivalence() {
            own if own.is_bisimilarity() => self.through(goal, Basics::representative, |_, _| None),
            Equivalence::WeakTrace | Equivalence::WeakSimulation => {
                self.through(goal, Basics::without_silent_steps, Basics::strongly_related)
            }
            _ => self.strongly_related(goal),
        }
    }

    fn strongly_related(&mut self, goal: &Equation) -> Option<Derivation> {
        let calculus = self.bench.theory.calculus();
        let [p, q] = goal.sides();
        if goal.has_order() && self.equivalence().absorbs(calculus) {
            self.below(p, q)
        } else if calculus.has_prefixes() {
            Some(self.absorbing(p, q)?.then(self.absorbing(q, p)?.reversed()))
        } else {
            self.through(goal, Basics::deterministic, |_, _| None)
        }
    }
}
