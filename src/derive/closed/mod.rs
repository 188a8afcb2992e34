//! Derives a valid closed equation or inequation by following the proof of ground-completeness: both sides go to
//! basic terms, and each then absorbs the other. The semantics only says which step to take; each
//! step is an instance of a law that the engine has derived from the file's axioms.

mod absorb;
mod basic;
mod expand;
mod order;
mod silent;

use super::Workbench;
use crate::proof::Derivation;
use crate::rewrite::Prover;
use crate::term::{Equation, Operator};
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
    let there = basics.expanded(&goal.left)?;
    let back = basics.expanded(&goal.right)?;
    let p = there.to().clone();
    let q = back.to().clone();
    let middle = match prover
        .joined(&Equation::new(p.clone(), q.clone()).with(goal.relation), &bench.budget)
    {
        Ok(Some(joined)) => joined,
        _ if goal.has_order() && theory.equivalence().absorbs(theory.calculus()) => {
            basics.below(&p, &q)?
        }
        _ if !theory.calculus().has_prefixes() => return None,
        _ if Equivalence::RootedBranching.implies(theory.equivalence()) => {
            let there = basics.representative(&p)?;
            let back = basics.representative(&q)?;
            (there.to() == back.to()).then(|| there.then(back.reversed()))?
        }
        _ => basics.absorbing(&p, &q)?.then(basics.absorbing(&q, &p)?.reversed()),
    };
    Some(there.then(middle).then(back.reversed()).concluding(goal))
}
