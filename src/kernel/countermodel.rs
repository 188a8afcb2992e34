//! The brute-force check of a countermodel, and the only way to make one.

use super::algebra::{Algebra, StandIns, Table};
use super::rejection::{Rejection, require};
use crate::budget::Budget;
use crate::term::{self, Equation, Head, Name, OrderedSet, Term};
use crate::theory::{Alphabet, Theory};
use itertools::Itertools;

/// An algebra in which every axiom holds, and an equation fails under an assignment.
#[derive(Clone, Debug)]
pub struct Countermodel {
    algebra: Algebra,
    equation: Equation,
    assignment: Vec<(Name, usize)>,
    values: [usize; 2],
}

/// The subterms of an equation, each with the positions of its arguments.
struct Evaluator(Vec<(Head, Vec<usize>)>, [usize; 2]);

impl Evaluator {
    fn new(equation: &Equation) -> Evaluator {
        let terms: OrderedSet<Term> = term::subterms(equation.sides()).into_iter().collect();
        let position = |term: &Term| terms.get_index_of(term).unwrap_or_default();
        Evaluator(
            terms
                .iter()
                .map(|term| (term.head(), term.args().iter().map(position).collect()))
                .collect(),
            equation.sides().map(position),
        )
    }

    /// The values of the two sides, unless the algebra or the assignment lacks something.
    fn sides(&self, algebra: &Algebra, assignment: &[(Name, usize)]) -> Option<[usize; 2]> {
        let mut values: Vec<usize> = Vec::with_capacity(self.0.len());
        for (head, args) in &self.0 {
            let value = match head {
                Head::Nil => 0,
                Head::Var(name) => assignment.iter().find(|(variable, _)| variable == name)?.1,
                _ => *algebra
                    .table(*head)?
                    .values
                    .get(args.iter().fold(0, |cell, arg| cell * algebra.size + values[*arg]))?,
            };
            values.push((value < algebra.size).then_some(value)?);
        }
        Some(self.1.map(|side| values[side]))
    }
}

impl Countermodel {
    pub fn check(
        theory: &Theory,
        algebra: Algebra,
        equation: Equation,
        assignment: Vec<(Name, usize)>,
        budget: &Budget,
    ) -> Result<Countermodel, Rejection> {
        let mut meter = budget.uncounted().meter();
        let is_enough = match (&theory.alphabet, &algebra.alphabet) {
            (Alphabet::Any, Alphabet::Any) => matches!(algebra.stand_ins, StandIns::Beside(_)),
            (Alphabet::Any, own) => {
                let actions = equation.actions().into_iter().chain(own.listed());
                theory.least_alphabet(actions).iter().all(|action| own.contains(*action))
            }
            (fixed, own) => fixed == own,
        };
        require(is_enough && !equation.has_generic(), || "the model leaves actions out")?;
        for (head, Table { arity, values }) in &algebra.tables {
            let cells = algebra.size.checked_pow(*arity as u32);
            require(
                *arity == theory.arity(*head)
                    && cells == Some(values.len())
                    && values.iter().all(|value| *value < algebra.size),
                || format!("the model has no full table for `{}`", head.title(*arity)),
            )?;
        }
        for (axiom, instance) in
            algebra.stand_ins.obligations(theory, &algebra.alphabet, &mut meter)?
        {
            let evaluator = Evaluator::new(&instance);
            let choices = instance
                .variables()
                .into_iter()
                .map(|name| (0..algebra.size).map(move |element| (name, element)));
            for assignment in choices.multi_cartesian_product() {
                meter.tick(evaluator.0.len())?;
                let sides = evaluator.sides(&algebra, &assignment);
                require(sides.is_some_and(|[left, right]| left == right), || {
                    format!("{axiom} fails in the model")
                })?;
            }
        }
        let values = Evaluator::new(&equation)
            .sides(&algebra, &assignment)
            .filter(|[left, right]| left != right)
            .ok_or_else(|| Rejection::wrong("the equation does not fail in the model"))?;
        Ok(Countermodel { algebra, equation, assignment, values })
    }

    pub fn algebra(&self) -> &Algebra {
        &self.algebra
    }

    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    pub fn assignment(&self) -> &[(Name, usize)] {
        &self.assignment
    }

    /// The values of the equation's two sides.
    pub fn values(&self) -> [usize; 2] {
        self.values
    }
}
