//! Derives an equation between terms with loops and finitely many states, by following the proofs of
//! `regular-terms` and `prefix-iteration` in the manual.

mod classes;
mod clusters;
mod induction;
mod solutions;
mod steps;

use super::basic::{Basics, has_laws_of_choice};
use crate::derive::Workbench;
use crate::kernel::relation::Abstraction;
use crate::proof::Derivation;
use crate::rewrite::Prover;
use crate::term::{self, Equation, Term};
use crate::theory::Guards;
use classes::StateClasses;
use induction::Unwinding;
use solutions::Solutions;
use steps::Expansions;

fn by_solutions(
    expansions: &mut Expansions,
    states: &StateClasses,
    goal: &Equation,
) -> Option<Derivation> {
    let roots = [states.state(&goal.left)?, states.state(&goal.right)?];
    let mut solutions =
        states.are_equivalent(roots).then(|| Solutions::new(expansions, states, roots))??;
    let there = solutions.solved(&goal.left)?;
    let back = solutions.solved(&goal.right)?;
    (there.to() == back.to()).then(|| there.then(back.reversed()))
}

pub fn derive_looping(bench: &Workbench, prover: &Prover, goal: &Equation) -> Option<Derivation> {
    let theory = &*bench.theory;
    if goal.is_conditional()
        || theory.calculus().internal_choice().is_some()
        || theory.signature().has(term::Operator::Sum) && !has_laws_of_choice(prover)
    {
        return None;
    }
    let mut expansions = Expansions::new(Basics::new(bench, prover));
    let is_loop =
        |it: &Term| it.head().operator().is_some_and(|it| it.is_declared() && theory.loops(it));
    let repeated =
        term::subterms(goal.sides()).into_iter().filter(is_loop).flat_map(|it| it.args().to_vec());
    let mut states = StateClasses::of(
        &mut expansions,
        goal.sides().map(Term::clone).into_iter().chain(repeated),
    )?;
    let mut unwinding =
        Unwinding { expansions: &mut expansions, states: &states, known: Default::default() };
    let mut derivation = unwinding
        .equal(&goal.left, &goal.right)
        .or_else(|| by_solutions(&mut expansions, &states, goal));
    if derivation.is_none() && Guards::under(theory.equivalence()) == Guards::Visible {
        states.classify(&mut expansions, Some(Abstraction::Branching))?;
        derivation = by_solutions(&mut expansions, &states, goal);
    }
    Some(derivation?.concluding(goal))
}
