//! Finite countermodels. An algebra that satisfies the axioms and falsifies an equation shows that
//! the equation does not follow. A SAT solver proposes one, and brute force checks it.

mod encode;

use crate::kernel::Countermodel;

use crate::budget::{Budget, Stop, attempt};
use crate::term::{self, Equation};
use crate::theory::Theory;

/// Looks for an algebra of exactly `size` elements that falsifies at least one of `goals`.
pub fn search(
    theory: &Theory,
    goals: &[Equation],
    size: usize,
    budget: &Budget,
) -> Result<Option<Countermodel>, Stop> {
    let mut meter = budget.meter();
    let alphabet = theory.finite_alphabet(term::actions(goals.iter().flat_map(Equation::sides)));
    let mut axioms = Vec::new();
    for axiom in &theory.axioms {
        axioms.extend(
            theory
                .instances(axiom, &alphabet, &mut meter)?
                .into_iter()
                .map(|(_, equation)| equation),
        );
    }
    // The solver's path depends on the order of clauses, which must not depend on the file's.
    let mut axioms: Vec<Equation> =
        axioms.iter().map(|axiom| theory.tidy(axiom).max(theory.tidy(&axiom.reversed()))).collect();
    axioms.sort();
    let Some((algebra, goal, assignment)) =
        encode::solve(theory, &alphabet, &axioms, goals, size, meter)?
    else {
        return Ok(None);
    };
    Countermodel::check(theory, algebra, goal, assignment, budget)
        .map(Some)
        .map_err(|rejection| rejection.or_defect("a countermodel failed its check"))
}

/// The search for a model in rounds, which remembers the sizes that have none.
pub struct ModelSearch<'a> {
    theory: &'a Theory,
    goals: Vec<Equation>,
    /// No smaller size has a model.
    smallest: usize,
}

impl<'a> ModelSearch<'a> {
    pub fn new(theory: &'a Theory, goals: Vec<Equation>) -> ModelSearch<'a> {
        ModelSearch { theory, goals, smallest: 2 }
    }

    pub fn size_reached(&self) -> usize {
        self.smallest - 1
    }

    pub fn round(&mut self, round: u32, budget: &Budget) -> Result<Option<Countermodel>, Stop> {
        let (steps, largest) = Budget::model_round(round);
        for size in self.smallest..=largest {
            match attempt(search(self.theory, &self.goals, size, &budget.capped(steps)).map(Some))?
            {
                Some(Some(model)) => return Ok(Some(model)),
                Some(None) => self.smallest += usize::from(size == self.smallest),
                None => {}
            }
        }
        Ok(None)
    }
}
