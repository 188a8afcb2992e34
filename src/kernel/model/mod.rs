//! The brute-force check of a countermodel, and the only way to make one.

pub mod algebra;
#[cfg(feature = "unit-tests")]
mod brute_force;
mod evaluator;
mod families;
pub mod principles;
mod processes;
mod spot_check;

use super::gate::Argument;
use super::rejection::{Fault, Rejection, require, require_of};
use crate::budget::{Budget, Meter};
use crate::sorting::Ordered;
use crate::term::{Equation, Name};
use crate::theory::{Alphabet, Communication, Features, Identity, Theory, instances};
use algebra::{Algebra, Representatives, Table};
use evaluator::ModelEvaluator;
use std::sync::Arc;

/// An algebra in which every axiom holds, and an equation fails under an assignment.
#[derive(Clone, Debug)]
pub struct Countermodel {
    pub(super) theory: Arc<Identity>,
    algebra: Algebra,
    equation: Equation,
    assignment: Vec<(Name, usize)>,
    values: [usize; 2],
}

impl Algebra {
    /// Accepts the order if it is a partial one, in which each operation is monotone. The tables
    /// must be full.
    fn check_order(&self, meter: &mut Meter) -> Result<(), Rejection> {
        let Some(order) = &self.order else { return Ok(()) };
        meter.tick(order.len().saturating_mul(self.size))?;
        let is_transitive = |&[p, q]: &[usize; 2]| {
            order.range([q, 0]..=[q, usize::MAX]).all(|&[_, r]| order.contains(&[p, r]))
        };
        let is_reflexive = (0..self.size).all(|p| order.contains(&[p, p]));
        let is_in_range = order.iter().flatten().all(|p| *p < self.size);
        let is_antisymmetric = order.iter().all(|&[p, q]| p == q || !order.contains(&[q, p]));
        let is_partial_order =
            is_reflexive && is_in_range && is_antisymmetric && order.iter().all(is_transitive);
        require(is_partial_order, Fault::NoPartialOrder)?;
        for (head, Table { arity, values }) in &self.tables {
            for weight in (0..*arity as u32).map(|at| self.size.pow(at)) {
                meter.tick(values.len().saturating_mul(self.size))?;
                let is_monotone = values.iter().enumerate().all(|(cell, value)| {
                    let p = cell / weight % self.size;
                    let mut above = order.range([p, 0]..=[p, usize::MAX]);
                    above.all(|&[_, q]| {
                        order.contains(&[*value, values[cell - p * weight + q * weight]])
                    })
                });
                require_of(head.title(*arity), is_monotone, Fault::NotMonotone)?;
            }
        }
        Ok(())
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
        Argument::FiniteModels.admit(Features::of_file(theory).with_claim(&equation))?;
        let mut meter = budget.uncounted().meter();
        let is_enough = match (theory.alphabet(), &algebra.alphabet) {
            (Alphabet::Any, Alphabet::Any) => {
                matches!(algebra.representatives, Representatives::Beside(_))
            }
            (Alphabet::Any, own) => {
                let actions = equation.actions().into_iter().chain(own.listed());
                instances::least_alphabet(theory, actions)
                    .iter()
                    .all(|action| own.contains(*action))
            }
            (fixed, own) => fixed == own,
        };
        require(is_enough && algebra.size > 0 && !equation.has_generic(), Fault::ActionsLeftOut)?;
        let has_none =
            matches!(&algebra.representatives, Representatives::Beside(own) if own.is_empty());
        require(!has_none, Fault::NoRepresentative)?;
        for (head, Table { arity, values }) in &algebra.tables {
            let cells = algebra.size.checked_pow(*arity as u32);
            let is_full = *arity == theory.arity(*head)
                && cells == Some(values.len())
                && values.iter().all(|value| *value < algebra.size);
            require_of(head.title(*arity), is_full, Fault::PartialTable)?;
        }
        algebra.check_order(&mut meter)?;
        let own = theory.over(algebra.alphabet.clone());
        algebra.spot_check(&own, &equation)?;
        let obligations =
            algebra.representatives.obligations(theory, &algebra.alphabet, &mut meter)?;
        for (axiom, instance) in obligations.into_iter().ordered_by(|(_, it)| it.variables().len())
        {
            let holds = algebra.failure(&instance, &mut meter)?.is_none();
            require_of(axiom, holds, Fault::AxiomFails)?;
        }

        for family in theory.axioms().iter().filter(|it| it.over.is_endless()) {
            algebra.check_family(&own, family, &mut meter)?;
        }
        let frames = algebra.frame_values(&mut meter)?;
        algebra.check_principles(theory, &equation, &frames, &mut meter)?;
        let element =
            |name| assignment.iter().find(|(own, _)| *own == name).map(|(_, element)| *element);
        let elements: Option<Vec<usize>> = equation.variables().into_iter().map(element).collect();
        let mut evaluator = ModelEvaluator::new(&algebra, &equation).ok_or(Fault::GoalHolds)?;
        require(elements.and_then(|it| evaluator.holds(&it)) == Some(false), Fault::GoalHolds)?;
        let values = evaluator.sides(0);

        let theory = theory.identity().clone();
        Ok(Countermodel { theory, algebra, equation, assignment, values })
    }

    /// The table that it is for, if the file allows any.
    pub fn table(&self) -> Option<&Communication> {
        self.theory.chosen_table()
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
