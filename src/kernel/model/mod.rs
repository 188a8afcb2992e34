//! The brute-force check of a countermodel, and the only way to make one.

pub mod algebra;

use super::rejection::{Fault, Rejection, require, require_of};
use crate::budget::{Budget, Meter, Stop};
use crate::term::{self, Equation, Head, Name, OrderedSet, Term};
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
    size: usize,
    nodes: Vec<ModelNode<'a>>,
    values: Vec<usize>,
    sides: [usize; 2],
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
            size: algebra.size,
            nodes: terms.iter().map(node).collect::<Option<_>>()?,
            values: vec![0; terms.len()],
            sides: equation.sides().map(position),
        })
    }

    /// The values of the two sides, for an element for each variable.
    fn sides(&mut self, elements: &[usize]) -> Option<[usize; 2]> {
        for (at, node) in self.nodes.iter().enumerate() {
            self.values[at] = match node {
                ModelNode::Zero => 0,
                ModelNode::Variable(variable) => {
                    *elements.get(*variable).filter(|it| **it < self.size)?
                }
                ModelNode::Applied(table, args) => *table
                    .values
                    .get(args.iter().fold(0, |cell, arg| cell * self.size + self.values[*arg]))?,
            };
        }
        Some(self.sides.map(|side| self.values[side]))
    }
}

impl Algebra {
    /// The first assignment under which the sides are not known to be equal.
    pub fn failure(
        &self,
        equation: &Equation,
        meter: &mut Meter,
    ) -> Result<Option<Vec<(Name, usize)>>, Stop> {
        let variables = equation.variables();
        let mut evaluator = ModelEvaluator::new(self, equation);
        let mut elements = vec![0; variables.len()];
        while evaluator
            .as_mut()
            .and_then(|it| it.sides(&elements))
            .is_some_and(|[left, right]| left == right)
        {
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
        let element =
            |name| assignment.iter().find(|(own, _)| *own == name).map(|(_, element)| *element);
        let elements: Option<Vec<usize>> = equation.variables().into_iter().map(element).collect();
        let values = ModelEvaluator::new(&algebra, &equation)
            .zip(elements)
            .and_then(|(mut it, elements)| it.sides(&elements))
            .filter(|[left, right]| left != right)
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
