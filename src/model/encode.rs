//! The search for an algebra as a SAT problem. Each table cell, and each compound term over the
//! elements, has one literal for each value that it may take. Of an axiom with many variables, the solver is told
//! only the instances that fail in what it proposes.

use super::Budget;
use super::solver::{self, Required, Solved, Watch};
use crate::budget::{Meter, Stop};
use crate::kernel::{Algebra, Representatives, Table};
use crate::stack::deep;
use crate::term::{self, Equation, Head, Name, OrderedMap, Relation, Term};
use crate::theory::{Alphabet, Theory};
use batsat::{Lit, Solver, SolverInterface, Var, lbool};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::borrow::Cow;

/// An element, or the first of the literals that say which element a term is. As a truth value, it is
/// true if it is [`TRUE`], and has that one literal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Element {
    Known(usize),
    Open(u32),
}

const TRUE: usize = 0;

/// What a model must do, whatever its size.
#[derive(Clone)]
pub struct Problem<'a> {
    /// It has one table, also where the file allows any.
    pub theory: Cow<'a, Theory>,
    pub alphabet: Alphabet,
    pub representatives: Representatives,
    /// The symbols that have tables, each with its number of arguments.
    pub heads: Vec<(Head, usize)>,
    /// Whether it has an order.
    pub relation: Relation,
    pub axioms: Vec<Equation>,
    /// At least one must fail.
    pub goals: Vec<Equation>,
}

struct Encoder<'a> {
    representatives: &'a Representatives,
    solver: Solver<Watch>,
    size: usize,
    /// Cells, which have only known arguments, and compound terms.
    values: FxHashMap<(Head, SmallVec<[Element; 2]>), Element>,
    /// The truth of `p <= q`, at `p * size + q`. It is empty if there is no order.
    order: Vec<Element>,
    clause: Vec<Lit>,
}

/// The smaller side, and the larger.
fn by_size(Equation { left, right, .. }: &Equation) -> [&Term; 2] {
    if left.size() < right.size() { [left, right] } else { [right, left] }
}

impl Problem<'_> {
    /// A low estimate of the encoding: the literals for the root of each axiom's larger side.
    fn least_work(axioms: &[&Equation], size: usize) -> usize {
        let work = |axiom: &Equation| {
            let [_, side] = by_size(axiom);
            let open =
                side.args().iter().filter(|arg| !arg.args().is_empty() && !arg.is_closed()).count();
            let clauses = size.saturating_pow((term::variables([side]).len() + open + 1) as u32);
            clauses.saturating_mul(2 * open)
        };
        axioms.iter().copied().map(work).fold(0, usize::saturating_add)
    }

    /// Fails if even writing the problem down is over the limit.
    pub fn solve(&self, size: usize, meter: Meter) -> Result<Solved, Stop> {
        let Problem { representatives, heads, relation, axioms, goals, .. } = self;
        let has_few = |axiom: &&Equation| {
            size.saturating_pow(axiom.variables().len() as u32) <= Budget::TOLD_INSTANCES
        };
        let (told, others): (Vec<_>, Vec<_>) = axioms.iter().partition(has_few);
        let others = solver::by_cost(others);
        meter.affords(Problem::least_work(&told, size))?;
        let solver = solver::solver(meter);
        let mut encoder = Encoder {
            representatives,
            solver,
            size,
            values: FxHashMap::default(),
            order: Vec::new(),
            clause: Vec::new(),
        };
        if !relation.is_equal() {
            encoder.require_order(heads)?;
        }
        for axiom in told {
            let required = (axiom, axiom.variables());
            for elements in required.1.iter().map(|_| 0..size).multi_cartesian_product() {
                encoder.require_instance(&required, &elements)?;
            }
        }
        let names = term::variables(goals.iter().flat_map(Equation::terms));
        let chosen: OrderedMap<Name, Element> =
            names.into_iter().map(|name| encoder.fresh().map(|it| (name, it))).try_collect()?;
        let least = heads.iter().filter(|(head, _)| head.action().is_some());
        let least = least.filter_map(|&(head, arity)| {
            encoder.values.get(&(head, smallvec::smallvec![Element::Known(0); arity]))
        });
        encoder.order_elements(&chosen.values().chain(least).copied().collect_vec())?;
        let mut known = chosen.iter().map(|(name, value)| (Term::var(*name), *value)).collect();
        let mut fails = Vec::new();
        let mut outcomes = Vec::new();
        for goal in goals {
            let left = encoder.value(&goal.left, &mut known, None)?;
            let right = encoder.value(&goal.right, &mut known, None)?;
            let fail = encoder.proposition();
            let given = encoder.premises(goal, &mut known)?;
            for premise in &given {
                encoder.require(&[(fail, TRUE)], Some(*premise))?;
            }
            for (p, q) in (0..size).cartesian_product(0..size) {
                let related = encoder.related(goal.relation, p, q);
                encoder.require(&[(fail, TRUE), (left, p), (right, q), (related, TRUE)], None)?;
            }
            fails.push(fail);
            outcomes.push((given, [left, right]));
        }
        let mut some_fails =
            fails.iter().filter_map(|fail| encoder.literal(*fail, TRUE).ok()).collect();
        encoder.solver.add_clause_reuse(&mut some_fails);
        let algebra = loop {
            if let Some(failure) = solver::failure(&mut encoder.solver)? {
                return Ok(failure);
            }
            let algebra = encoder.algebra(self);
            let failing = solver::failing(&algebra, &others, &mut encoder.solver.cb_mut().meter)?;
            if failing.is_empty() {
                break algebra;
            }
            failing
                .into_iter()
                .try_for_each(|(axiom, elements)| encoder.require_instance(axiom, &elements))?;
        };
        let is_related = |relation, p, q| encoder.holds(encoder.related(relation, p, q), TRUE);
        let failing = goals.iter().zip(outcomes).find(|(goal, (given, [left, right]))| {
            given.iter().all(|(premise, _)| encoder.holds(*premise, TRUE))
                && !is_related(goal.relation, encoder.element(*left), encoder.element(*right))
        });
        Ok(failing.map_or(Solved::Impossible, |(goal, _)| {
            let assignment = goal
                .variables()
                .into_iter()
                .map(|name| (name, encoder.element(chosen[&name])))
                .collect();
            Solved::Model(Box::new(algebra), goal.clone(), assignment)
        }))
    }
}

impl Encoder<'_> {
    /// The literal that says `value` is `element`, or the truth of that if it is known.
    fn literal(&self, value: Element, element: usize) -> Result<Lit, bool> {
        match value {
            Element::Known(known) => Err(known == element),
            Element::Open(first) => {
                Ok(Lit::new(Var::unsafe_from_idx(first + element as u32), true))
            }
        }
    }

    /// Adds that the `premises` together imply the `conclusion`, or are impossible.
    fn require(
        &mut self,
        premises: &[(Element, usize)],
        conclusion: Option<(Element, usize)>,
    ) -> Result<(), Stop> {
        self.clause.clear();
        let negated = premises.iter().map(|premise| (*premise, false));
        for ((value, element), sign) in
            negated.chain(conclusion.map(|conclusion| (conclusion, true)))
        {
            match self.literal(value, element) {
                Ok(literal) => self.clause.push(if sign { literal } else { !literal }),
                Err(truth) if truth == sign => return Ok(()),
                Err(_) => {}
            }
        }
        let meter = &mut self.solver.cb_mut().meter;
        meter.tick(self.clause.len())?;
        meter.store(self.clause.len())?;
        self.solver.add_clause_reuse(&mut self.clause);
        Ok(())
    }

    fn require_instance(
        &mut self,
        (axiom, variables): &Required,
        elements: &[usize],
    ) -> Result<(), Stop> {
        let known = &mut variables
            .iter()
            .zip(elements)
            .map(|(name, element)| (Term::var(*name), Element::Known(*element)))
            .collect();
        if !axiom.is_plain() {
            let given = self.premises(axiom, known)?;
            let conclusion = self.truth(axiom, known)?;
            return self.require(&given, Some((conclusion, TRUE)));
        }
        let [small, large] = by_size(axiom);
        let value = self.value(small, known, None)?;
        self.value(large, known, Some(value)).map(drop)
    }

    fn algebra(
        &self,
        Problem { alphabet, representatives, heads, relation, .. }: &Problem,
    ) -> Algebra {
        let pairs = (0..self.size)
            .cartesian_product(0..self.size)
            .filter(|(p, q)| self.holds(self.related(*relation, *p, *q), TRUE));
        Algebra {
            size: self.size,
            alphabet: alphabet.clone(),
            representatives: representatives.clone(),
            tables: heads.iter().map(|&(head, arity)| (head, self.table(head, arity))).collect(),
            order: (!relation.is_equal()).then(|| pairs.map(<[usize; 2]>::from).collect()),
        }
    }

    /// Elements other than 0 are interchangeable, so these values can take new ones in order.
    fn order_elements(&mut self, values: &[Element]) -> Result<(), Stop> {
        for ((at, value), element) in values.iter().enumerate().cartesian_product(2..self.size) {
            let earlier = values[..at].iter().map(|it| self.literal(*it, element - 1));
            let literals = earlier
                .chain([self.literal(*value, element).map(|it| !it).map_err(|it| !it)])
                .collect_vec();
            if !literals.contains(&Err(true)) {
                self.solver.cb_mut().meter.tick(literals.len())?;
                self.solver.add_clause_reuse(&mut literals.into_iter().flatten().collect());
            }
        }
        Ok(())
    }

    fn proposition(&mut self) -> Element {
        Element::Open(self.solver.new_var_default().idx())
    }

    fn related(&self, relation: Relation, p: usize, q: usize) -> Element {
        match self.order.get(p * self.size + q) {
            Some(truth) if !relation.is_equal() => *truth,
            _ => Element::Known(if p == q { TRUE } else { TRUE + 1 }),
        }
    }

    /// Adds a partial order in which the symbols are monotone.
    fn require_order(&mut self, heads: &[(Head, usize)]) -> Result<(), Stop> {
        let size = self.size;
        let pairs = || (0..size).cartesian_product(0..size);
        self.order = pairs()
            .map(|(p, q)| if p == q { Element::Known(TRUE) } else { self.proposition() })
            .collect();
        let order = self.order.clone();
        let below = |p: usize, q: usize| (order[p * size + q], TRUE);
        for (p, q) in pairs().filter(|(p, q)| p != q) {
            self.require(&[below(p, q), below(q, p)], None)?;
            (0..size)
                .try_for_each(|r| self.require(&[below(p, q), below(q, r)], Some(below(p, r))))?;
        }
        for &(head, arity) in heads {
            for args in (0..arity).map(|_| 0..size).multi_cartesian_product() {
                for (at, q) in
                    (0..arity).cartesian_product(0..size).filter(|(at, q)| args[*at] != *q)
                {
                    let mut cell: SmallVec<_> = args.iter().copied().map(Element::Known).collect();
                    let small = self.application(head, cell.clone(), None)?;
                    cell[at] = Element::Known(q);
                    let large = self.application(head, cell, None)?;
                    for (u, v) in pairs() {
                        self.require(
                            &[below(args[at], q), (small, u), (large, v)],
                            Some(below(u, v)),
                        )?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether the sides of an equation are related, whatever its premises say.
    fn truth(
        &mut self,
        equation: &Equation,
        known: &mut FxHashMap<Term, Element>,
    ) -> Result<Element, Stop> {
        let left = self.value(&equation.left, known, None)?;
        let right = self.value(&equation.right, known, None)?;
        let truth = self.proposition();
        for (p, q) in (0..self.size).cartesian_product(0..self.size) {
            let related = self.related(equation.relation, p, q);
            for (from, to) in [(truth, related), (related, truth)] {
                self.require(&[(left, p), (right, q), (from, TRUE)], Some((to, TRUE)))?;
            }
        }
        Ok(truth)
    }

    fn premises(
        &mut self,
        equation: &Equation,
        known: &mut FxHashMap<Term, Element>,
    ) -> Result<Vec<(Element, usize)>, Stop> {
        equation.premises().iter().map(|it| Ok((self.truth(it, known)?, TRUE))).collect()
    }

    /// A value that is exactly one element.
    fn fresh(&mut self) -> Result<Element, Stop> {
        let mut literals: Vec<Lit> =
            (0..self.size).map(|_| Lit::new(self.solver.new_var_default(), true)).collect();
        let value = Element::Open(literals[0].var().idx());
        self.solver.add_clause_reuse(&mut literals);
        self.solver.cb_mut().meter.node(Meter::CELLS_PER_NODE / 2 * self.size)?;
        for [a, b] in (0..self.size).array_combinations() {
            self.require(&[(value, a), (value, b)], None)?;
        }
        Ok(value)
    }

    /// The value of a term, which is made to equal `target` if there is one.
    fn value(
        &mut self,
        term: &Term,
        known: &mut FxHashMap<Term, Element>,
        target: Option<Element>,
    ) -> Result<Element, Stop> {
        self.solver.cb_mut().meter.tick(1)?;
        let value = match known.get(term) {
            Some(value) => *value,
            None if matches!(term.head(), Head::Nil | Head::DEADLOCK) => Element::Known(0),
            None => {
                let args = term
                    .args()
                    .iter()
                    .map(|arg| deep(|| self.value(arg, known, None)))
                    .try_collect()?;
                self.application(self.representatives.of(term.head()), args, target)?
            }
        };
        known.insert(term.clone(), value);
        for (target, element) in
            target.filter(|target| *target != value).into_iter().cartesian_product(0..self.size)
        {
            self.require(&[(value, element)], Some((target, element)))?;
            self.require(&[(target, element)], Some((value, element)))?;
        }
        Ok(value)
    }

    fn application(
        &mut self,
        head: Head,
        args: SmallVec<[Element; 2]>,
        target: Option<Element>,
    ) -> Result<Element, Stop> {
        if let Some(value) = self.values.get(&(head, args.clone())) {
            return Ok(*value);
        }
        let value = target.map_or_else(|| self.fresh(), Ok)?;
        self.values.insert((head, args.clone()), value);
        if args.iter().all(|arg| matches!(arg, Element::Known(_))) {
            return Ok(value);
        }
        let size = self.size;
        let ranges = args.iter().map(|arg| {
            if let Element::Known(element) = *arg { element..element + 1 } else { 0..size }
        });
        for elements in ranges.multi_cartesian_product() {
            let cell = self.application(
                head,
                elements.iter().copied().map(Element::Known).collect(),
                None,
            )?;
            let mut premises: Vec<(Element, usize)> = args.iter().copied().zip(elements).collect();
            for element in 0..size {
                // Both directions, so that a known result propagates back into the table.
                for (from, to) in [(cell, value), (value, cell)] {
                    premises.push((from, element));
                    self.require(&premises, Some((to, element)))?;
                    premises.pop();
                }
            }
        }
        Ok(value)
    }

    fn holds(&self, value: Element, element: usize) -> bool {
        self.literal(value, element)
            .map_or_else(|truth| truth, |literal| self.solver.value_lit(literal) == lbool::TRUE)
    }

    fn element(&self, value: Element) -> usize {
        (0..self.size).find(|element| self.holds(value, *element)).unwrap_or(0)
    }

    /// A cell that nothing constrains is `0`.
    fn table(&self, head: Head, arity: usize) -> Table {
        let cells =
            (0..arity).map(|_| (0..self.size).map(Element::Known)).multi_cartesian_product();
        let values = cells.map(|args| {
            self.values.get(&(head, args.into())).map_or(0, |value| self.element(*value))
        });
        Table { arity, values: values.collect() }
    }
}
