//! Models from a saturated e-graph. The elements are its classes and one more, which is the value of every
//! node that is missing. Each instance of an axiom that fails in that algebra is added to the graph.

use super::encode::Problem;
use crate::budget::{Budget, Meter, Stop};
use crate::form::Node;
use crate::kernel::{Algebra, Table};
use crate::stack::deep;
use crate::term::{Equation, Head, Name, Operator, OrderedSet, Term};
use egg::{EGraph, Id};
use itertools::Itertools;

struct ModelGraph<'a> {
    problem: &'a Problem<'a>,
    graph: EGraph<Node, ()>,
    /// The class of `0` or of the first node, which is element 0.
    first: Id,
    missing: Id,
}

/// An algebra, and the values of the variables for which the goal fails in it.
type Refuting = (Algebra, Vec<(Name, usize)>);

/// The class of each variable.
type VariableClasses<'a> = &'a dyn Fn(Name) -> Id;

/// A failing instance: an axiom, and an element for each of its variables.
type Failing<'a> = (&'a Equation, &'a OrderedSet<Name>, Vec<usize>);

impl ModelGraph<'_> {
    fn add(&mut self, term: &Term, classes: VariableClasses) -> Id {
        if let Some(name) = term.as_var() {
            return classes(name);
        }
        let args = term.args().iter().map(|arg| deep(|| self.add(arg, classes))).collect();
        self.graph.add(Node { head: self.problem.representatives.of(term.head()), args })
    }

    fn lookup(&self, term: &Term, classes: VariableClasses) -> Option<Id> {
        if let Some(name) = term.as_var() {
            return Some(classes(name));
        }
        let args = term
            .args()
            .iter()
            .map(|arg| deep(|| self.lookup(arg, classes)))
            .collect::<Option<_>>()?;
        self.graph.lookup(Node { head: self.problem.representatives.of(term.head()), args })
    }

    fn equate(&mut self, equation: &Equation, classes: VariableClasses) {
        let [left, right] = equation.sides().map(|side| self.add(side, classes));
        self.graph.union(left, right);
    }

    /// The classes in the order of the elements that they are.
    fn elements(&self) -> OrderedSet<Id> {
        let missing = self.graph.find(self.missing);
        let others =
            self.graph.classes().map(|class| class.id).filter(|id| *id != missing).sorted();
        std::iter::once(self.graph.find(self.first)).chain(others).chain([missing]).collect()
    }

    fn algebra(&self, elements: &OrderedSet<Id>, meter: &mut Meter) -> Result<Algebra, Stop> {
        let size = elements.len();
        let element = |id: Id| elements.get_index_of(&self.graph.find(id)).unwrap_or_default();
        let Problem { alphabet, representatives, heads, relation, .. } = self.problem;
        let mut algebra = Algebra {
            size,
            alphabet: alphabet.clone(),
            representatives: representatives.clone(),
            tables: Default::default(),
            order: (!relation.is_equal()).then(|| (0..size).map(|it| [it, it]).collect()),
        };
        for &(head, arity) in heads {
            let cells = size.saturating_pow(arity as u32);
            meter.fits(cells)?;
            meter.tick(cells)?;
            algebra
                .tables
                .insert(head, Table { arity, values: vec![element(self.missing); cells] });
        }
        for class in self.graph.classes() {
            for node in class.iter() {
                let cell = node.args.iter().fold(0, |cell, arg| cell * size + element(*arg));
                if let Some(table) = algebra.tables.get_mut(&node.head) {
                    table.values[cell] = element(class.id);
                }
            }
        }
        Ok(algebra)
    }

    /// Adds the instances that need no new class, and others while there is `room` for new ones.
    fn repair(
        &mut self,
        failing: &[Failing],
        elements: &OrderedSet<Id>,
        room: usize,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let mut has_changed = false;
        let largest = self.graph.number_of_classes() + room;
        for (axiom, variables, values) in failing {
            meter.tick(axiom.size())?;
            let classes =
                |name| elements[values[variables.get_index_of(&name).unwrap_or_default()]];
            let mut args = axiom.sides().into_iter().flat_map(Term::args);
            if self.graph.number_of_classes() < largest
                || args.all(|it| self.lookup(it, &classes).is_some())
            {
                self.equate(axiom, &classes);
                has_changed = true;
            }
        }
        Ok(has_changed)
    }
}

impl Problem<'_> {
    /// A model of at most `largest` elements in which `goal` fails, grown from one of its sides.
    pub fn saturate(
        &self,
        goal: &Equation,
        side: &Term,
        largest: usize,
        meter: &mut Meter,
    ) -> Result<Option<Refuting>, Stop> {
        if goal.size() > Budget::SATURATED_FORM_NODES {
            return Ok(None);
        }
        let mut graph = EGraph::default();
        let constant = |name| Node::new(Head::Op(Operator::Fixed(name)), &[]);
        let has_nil = self.heads.iter().any(|(head, arity)| head.action().is_some() && *arity == 1);
        let nil = has_nil.then(|| graph.add(Node::new(Head::Nil, &[])));
        let variables = goal.variables();
        let given = variables.iter().map(|name| graph.add(constant(*name))).collect_vec();
        let classes = |name| given[variables.get_index_of(&name).unwrap_or_default()];
        let missing = graph.add(constant(Name::new("a missing node")));
        let mut own = ModelGraph { problem: self, graph, first: missing, missing };
        let start = own.add(side, &classes);
        own.first = nil.unwrap_or(start);
        for premise in goal.premises() {
            own.equate(premise, &classes);
        }
        let axioms = super::solver::by_cost(&self.axioms);
        loop {
            own.graph.rebuild();
            let elements = own.elements();
            let [left, right] = goal.sides().map(|side| own.lookup(side, &classes));
            if elements.len() > largest || left == right {
                return Ok(None);
            }
            let algebra = own.algebra(&elements, meter)?;
            let mut growing = Vec::new();
            let mut has_changed = false;
            // Axioms with more variables cost far more, so they wait until those with fewer hold.
            for alike in axioms.chunk_by(|(_, first), (_, second)| first.len() == second.len()) {
                for (axiom, variables) in alike {
                    let failures = algebra.failures(axiom, Budget::REPAIRED_INSTANCES, meter)?;
                    let failing =
                        failures.into_iter().map(|it| (*axiom, variables, it)).collect_vec();
                    has_changed |= own.repair(&failing, &elements, 0, meter)?;
                    if growing.is_empty() {
                        growing = failing;
                    }
                }
                if !growing.is_empty() {
                    break;
                }
            }
            if growing.is_empty() {
                return Ok(algebra.failure(goal, meter)?.map(|assignment| (algebra, assignment)));
            }
            if !has_changed {
                own.repair(&growing, &elements, elements.len().div_ceil(4), meter)?;
            }
        }
    }
}
