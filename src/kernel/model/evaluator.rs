//! Evaluates an equation in a finite algebra, under one assignment or under all.

use super::algebra::{Algebra, Table};
use crate::budget::{Budget, Meter, Stop};
use crate::stack::deep;
use crate::term::{self, Equation, Head, Name, OrderedSet, Relation, Term};
use itertools::Itertools;

/// Where the value of a subterm comes from.
enum ModelNode<'a> {
    Zero,
    Variable(usize),
    /// A table, and the positions of the arguments among the subterms.
    Applied(&'a Table, Vec<usize>),
}

/// The subterms of an equation, the smaller first, with their values so far.
pub struct ModelEvaluator<'a> {
    algebra: &'a Algebra,
    nodes: Vec<ModelNode<'a>>,
    values: Vec<usize>,
    /// For the conclusion and then for each premise, its relation and the positions of its sides.
    claims: Vec<(Relation, [usize; 2])>,
}

impl<'a> ModelEvaluator<'a> {
    /// `None` if the algebra lacks a table.
    pub fn new(algebra: &'a Algebra, equation: &Equation) -> Option<ModelEvaluator<'a>> {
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
        let nodes = terms.iter().map(node).collect::<Option<_>>()?;
        let claims = std::iter::once(equation).chain(equation.premises());
        let claims = claims.map(|it| (it.relation, it.sides().map(position))).collect();
        Some(ModelEvaluator { algebra, nodes, values: vec![0; terms.len()], claims })
    }

    /// The values of the sides of the conclusion, or of a premise.
    pub fn sides(&self, claim: usize) -> [usize; 2] {
        self.claims[claim].1.map(|side| self.values[side])
    }

    /// Whether the equation is true, for an element for each variable.
    pub fn holds(&mut self, elements: &[usize]) -> Option<bool> {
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

/// The search for the assignments under which an equation fails.
struct FailureSearch<'a> {
    evaluator: ModelEvaluator<'a>,
    /// For each subterm with a table, the values that its arguments can have and that give each element.
    preimages: Vec<Vec<Vec<usize>>>,
    /// The values that subterms are taken to have.
    assumed: Vec<Option<usize>>,
    /// Subterms whose arguments are still to be chosen.
    pending: Vec<usize>,
    elements: Vec<Option<usize>>,
    failures: Vec<Vec<usize>>,
    most: usize,
    meter: &'a mut Meter,
}

impl FailureSearch<'_> {
    /// Tries each element for the variables that have none.
    fn try_rest(&mut self) -> Result<(), Stop> {
        let mut elements = self.elements.iter().map(|it| it.unwrap_or(0)).collect_vec();
        let free = self.elements.iter().positions(Option::is_none).collect_vec();
        while self.failures.len() < self.most {
            self.meter.tick(1)?;
            if self.evaluator.holds(&elements) != Some(true) {
                self.failures.push(elements.clone());
            }
            let size = self.evaluator.algebra.size;
            let Some(last) = free.iter().rposition(|at| elements[*at] + 1 < size) else { break };
            elements[free[last]] += 1;
            for at in &free[last + 1..] {
                elements[*at] = 0;
            }
        }
        Ok(())
    }

    /// Tries each assignment that gives these subterms these values, and the pending ones theirs.
    fn assuming(&mut self, nodes: &[usize], mut cell: usize) -> Result<(), Stop> {
        self.meter.tick(1)?;
        let size = self.evaluator.algebra.size;
        let mut new = smallvec::SmallVec::<[usize; 4]>::new();
        let mut is_possible = true;
        for &node in nodes.iter().rev() {
            let value = cell % size;
            cell /= size;
            if self.assumed[node].is_none() {
                new.push(node);
            }
            is_possible &= *self.assumed[node].get_or_insert(value) == value;
        }
        if is_possible {
            // Sums group to the left, so the last argument is the one that fails soonest.
            self.pending.extend(new.iter().rev());
            deep(|| self.choose_arguments())?;
            self.pending.truncate(self.pending.len() - new.len());
        }
        for node in new {
            self.assumed[node] = None;
        }
        Ok(())
    }

    fn choose_arguments(&mut self) -> Result<(), Stop> {
        let Some(node) = self.pending.pop() else { return self.try_rest() };
        let value = self.assumed[node].unwrap_or_default();
        match &self.evaluator.nodes[node] {
            ModelNode::Zero if value != 0 => {}
            ModelNode::Zero => self.choose_arguments()?,
            &ModelNode::Variable(variable) => {
                self.elements[variable] = Some(value);
                self.choose_arguments()?;
                self.elements[variable] = None;
            }
            ModelNode::Applied(_, args) => {
                let args = smallvec::SmallVec::<[usize; 4]>::from_slice(args);
                for at in 0..self.preimages[node][value].len() {
                    if self.failures.len() < self.most {
                        self.assuming(&args, self.preimages[node][value][at])?;
                    }
                }
            }
        }
        self.pending.push(node);
        Ok(())
    }

    /// Where an equation fails, one side is not the last element. That skips nearly all assignments in an
    /// algebra that was made from an e-graph.
    fn by_values_of_sides(&mut self) -> Result<(), Stop> {
        let size = self.evaluator.algebra.size;
        let mut possible: Vec<Vec<usize>> = Vec::new();
        for node in &self.evaluator.nodes {
            let mut cells = vec![Vec::new(); size];
            possible.push(match node {
                ModelNode::Zero => vec![0],
                ModelNode::Variable(_) => (0..size).collect(),
                ModelNode::Applied(table, args) => {
                    let longer = |cells: Vec<usize>, arg: &usize| {
                        let pairs = cells.into_iter().cartesian_product(&possible[*arg]);
                        pairs.map(|(cell, it)| cell * size + it).collect()
                    };
                    for cell in args.iter().fold(vec![0], longer) {
                        cells[table.values[cell]].push(cell);
                    }
                    self.meter.tick(table.values.len() / size)?;
                    cells.iter().positions(|it| !it.is_empty()).collect()
                }
            });
            self.preimages.push(cells);
        }
        for (side, value) in self.evaluator.claims[0].1.into_iter().cartesian_product(0..size - 1) {
            self.assuming(&[side], value)?;
        }
        Ok(())
    }
}

impl Algebra {
    /// At most `most` assignments under which the equation is not known to be true, each with an element for
    /// each of its variables. There is one if any exists. The tables must be full.
    pub fn failures(
        &self,
        equation: &Equation,
        most: usize,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<usize>>, Stop> {
        let variables = equation.variables().len();
        let Some(evaluator) = ModelEvaluator::new(self, equation) else {
            return Ok(vec![vec![0; variables]]);
        };
        let mut search = FailureSearch {
            assumed: vec![None; evaluator.nodes.len()],
            evaluator,
            preimages: Vec::new(),
            pending: Vec::new(),
            elements: vec![None; variables],
            failures: Vec::new(),
            most,
            meter,
        };
        let is_sparse = |table: &Table| {
            2 * table.values.iter().filter(|it| **it + 1 < self.size).count() <= table.values.len()
        };
        let has_many = self.size.saturating_pow(variables as u32) > Budget::LISTED_ASSIGNMENTS;
        if has_many && self.tables.values().any(is_sparse) {
            search.by_values_of_sides()?;
        } else {
            search.try_rest()?;
        }
        Ok(search.failures)
    }

    /// One of those, with the names of the variables.
    pub fn failure(
        &self,
        equation: &Equation,
        meter: &mut Meter,
    ) -> Result<Option<Vec<(Name, usize)>>, Stop> {
        let elements = self.failures(equation, 1, meter)?.pop();
        Ok(elements.map(|elements| equation.variables().into_iter().zip(elements).collect()))
    }
}
