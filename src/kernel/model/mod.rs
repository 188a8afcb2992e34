//! The brute-force check of a countermodel, and the only way to make one.

pub mod algebra;
mod families;

use super::rejection::{Fault, Rejection, require, require_of};
use crate::budget::{Budget, Meter, Stop};
use crate::term::{self, Equation, Head, Name, OrderedSet, Relation, Term};
use crate::theory::{Alphabet, Identity, Theory};
use algebra::{Algebra, Representatives, Table};
use itertools::Itertools;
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

/// Where the value of a subterm comes from.
enum ModelNode<'a> {
    Zero,
    Variable(usize),
    /// A table, and the positions of the arguments among the subterms.
    Applied(&'a Table, Vec<usize>),
}

/// The subterms of an equation, the smaller first, with their values so far.
struct ModelEvaluator<'a> {
    algebra: &'a Algebra,
    nodes: Vec<ModelNode<'a>>,
    values: Vec<usize>,
    /// For the conclusion and then for each premise, its relation and the positions of its sides.
    claims: Vec<(Relation, [usize; 2])>,
}

impl<'a> ModelEvaluator<'a> {
    /// `None` if the algebra lacks a table.
    fn new(algebra: &'a Algebra, equation: &Equation) -> Option<ModelEvaluator<'a>> {
        let (terms, variables): (OrderedSet<Term>, _) =
            (term::subterms(equation.terms()).into_iter().collect(), equation.variables());
        let position = |term: &Term| terms.get_index_of(term).unwrap_or_default();
        let node = |term: &Term| match term.head() {
            Head::Nil => Some(ModelNode::Zero),
            Head::Var(name) => variables.get_index_of(&name).map(ModelNode::Variable),
            head => Some(ModelNode::Applied(
                algebra.table(head)?,
                term.args().iter().map(position).collect(),
            )),
        };
        Some(ModelEvaluator {
            algebra,
            nodes: terms.iter().map(node).collect::<Option<_>>()?,
            values: vec![0; terms.len()],
            claims: std::iter::once(equation)
                .chain(equation.premises())
                .map(|it| (it.relation, it.sides().map(position)))
                .collect(),
        })
    }

    /// The values of the sides of the conclusion, or of a premise.
    fn sides(&self, claim: usize) -> [usize; 2] {
        self.claims[claim].1.map(|side| self.values[side])
    }

    /// Whether the equation is true, for an element for each variable.
    fn holds(&mut self, elements: &[usize]) -> Option<bool> {
        let size = self.algebra.size;
        for (at, node) in self.nodes.iter().enumerate() {
            self.values[at] = match node {
                ModelNode::Zero => 0,
                ModelNode::Variable(variable) => {
                    *elements.get(*variable).filter(|it| **it < size)?
                }
                ModelNode::Applied(table, args) => *table
                    .values
                    .get(args.iter().fold(0, |cell, arg| cell * size + self.values[*arg]))?,
            };
        }
        let is_true = |claim: usize| self.algebra.relates(self.claims[claim].0, self.sides(claim));
        Some(is_true(0) || !(1..self.claims.len()).all(is_true))
    }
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
        let is_partial_order = (0..self.size).all(|p| order.contains(&[p, p]))
            && order
                .iter()
                .all(|&[p, q]| p.max(q) < self.size && (p == q || !order.contains(&[q, p])))
            && order.iter().all(is_transitive);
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

    /// The first assignment under which the equation is not known to be true.
    pub fn failure(
        &self,
        equation: &Equation,
        meter: &mut Meter,
    ) -> Result<Option<Vec<(Name, usize)>>, Stop> {
        let variables = equation.variables();
        let mut evaluator = ModelEvaluator::new(self, equation);
        let mut elements = vec![0; variables.len()];
        while evaluator.as_mut().and_then(|it| it.holds(&elements)) == Some(true) {
            meter.tick(1)?;
            let Some(last) = elements.iter().rposition(|it| it + 1 < self.size) else {
                return Ok(None);
            };
            elements[last] += 1;
            elements[last + 1..].fill(0);
        }
        Ok(Some(variables.into_iter().zip(elements).collect()))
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
        let is_enough = match (theory.alphabet(), &algebra.alphabet) {
            (Alphabet::Any, Alphabet::Any) => {
                matches!(algebra.representatives, Representatives::Beside(_))
            }
            (Alphabet::Any, own) => {
                let actions = equation.actions().into_iter().chain(own.listed());
                theory.least_alphabet(actions).iter().all(|action| own.contains(*action))
            }
            (fixed, own) => fixed == own,
        };
        require(is_enough && !equation.has_generic(), Fault::ActionsLeftOut)?;
        require(
            !matches!(&algebra.representatives, Representatives::Beside(own) if own.is_empty()),
            Fault::NoRepresentative,
        )?;
        for (head, Table { arity, values }) in &algebra.tables {
            let cells = algebra.size.checked_pow(*arity as u32);
            let is_full = *arity == theory.arity(*head)
                && cells == Some(values.len())
                && values.iter().all(|value| *value < algebra.size);
            require_of(head.title(*arity), is_full, Fault::PartialTable)?;
        }
        algebra.check_order(&mut meter)?;
        let obligations =
            algebra.representatives.obligations(theory, &algebra.alphabet, &mut meter)?;
        for (axiom, instance) in
            obligations.into_iter().sorted_by_cached_key(|(_, it)| it.variables().len())
        {
            require_of(
                axiom,
                algebra.failure(&instance, &mut meter)?.is_none(),
                Fault::AxiomFails,
            )?;
        }
        for family in theory.axioms().iter().filter(|it| it.over.is_endless()) {
            algebra.check_family(&theory.over(algebra.alphabet.clone()), family, &mut meter)?;
        }
        let element =
            |name| assignment.iter().find(|(own, _)| *own == name).map(|(_, element)| *element);
        let elements: Option<Vec<usize>> = equation.variables().into_iter().map(element).collect();
        let values = ModelEvaluator::new(&algebra, &equation)
            .zip(elements)
            .and_then(|(mut it, elements)| (!it.holds(&elements)?).then(|| it.sides(0)))
            .ok_or(Fault::GoalHolds)?;
        Ok(Countermodel {
            theory: theory.identity().clone(),
            algebra,
            equation,
            assignment,
            values,
        })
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
