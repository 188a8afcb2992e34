//! The search for an algebra as a SAT problem. Each table cell, and each compound term over the
//! elements, has one literal for each value that it may take.

use super::Budget;
use crate::budget::{Meter, Stop};
use crate::kernel::{Algebra, Representatives, Table};
use crate::stack::deep;
use crate::term::{self, Equation, Head, Name, OrderedMap, Term};
use crate::theory::Alphabet;
use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, Var, lbool};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// An element, or the first of the literals that say which element a term is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Element {
    Known(usize),
    Open(u32),
}

struct Watch {
    meter: Meter,
    stop: Option<Stop>,
}

impl Callbacks for Watch {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.stop = self.stop.or(self.meter.tick(Budget::STEPS_PER_CONFLICT).err());
        }
    }

    fn stop(&self) -> bool {
        self.stop.is_some()
    }
}

/// What a model must do, whatever its size.
pub struct Problem {
    pub alphabet: Alphabet,
    pub representatives: Representatives,
    /// The symbols that have tables, each with its number of arguments.
    pub heads: Vec<(Head, usize)>,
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
    clause: Vec<Lit>,
}

pub enum Solved {
    /// With the goal that fails, and where.
    Model(Algebra, Equation, Vec<(Name, usize)>),
    Impossible,
    GivenUp,
}

/// The smaller side, and the larger.
fn by_size(Equation { left, right, .. }: &Equation) -> [&Term; 2] {
    if left.size() < right.size() { [left, right] } else { [right, left] }
}

impl Problem {
    /// A low estimate of the encoding: the literals for the root of each axiom's larger side.
    fn least_work(&self, size: usize) -> usize {
        let work = |axiom: &Equation| {
            let [_, side] = by_size(axiom);
            let open =
                side.args().iter().filter(|arg| !arg.args().is_empty() && !arg.is_closed()).count();
            let clauses = size.saturating_pow((term::variables([side]).len() + open + 1) as u32);
            clauses.saturating_mul(2 * open)
        };
        self.axioms.iter().map(work).fold(0, usize::saturating_add)
    }

    /// Fails if even writing the problem down is over the limit.
    pub fn solve(&self, size: usize, meter: Meter) -> Result<Solved, Stop> {
        meter.affords(self.least_work(size))?;
        let Problem { alphabet, representatives, heads, axioms, goals } = self;
        let solver = Solver::new(SolverOpts::default(), Watch { meter, stop: None });
        let mut encoder = Encoder {
            representatives,
            solver,
            size,
            values: FxHashMap::default(),
            clause: Vec::new(),
        };
        for axiom in axioms {
            let variables = axiom.variables();
            for elements in variables.iter().map(|_| 0..size).multi_cartesian_product() {
                let mut known = variables
                    .iter()
                    .zip(elements)
                    .map(|(name, element)| (Term::var(*name), Element::Known(element)))
                    .collect();
                let [small, large] = by_size(axiom);
                let value = encoder.value(small, &mut known, None)?;
                encoder.value(large, &mut known, Some(value))?;
            }
        }
        let mut chosen = OrderedMap::default();
        for (position, name) in
            term::variables(goals.iter().flat_map(Equation::terms)).into_iter().enumerate()
        {
            let value = encoder.fresh()?;
            // Elements other than 0 are interchangeable, so the k-th variable needs none above k.
            (position + 2..size)
                .try_for_each(|element| encoder.require(&[(value, element)], None))?;
            chosen.insert(name, value);
        }
        let mut known = chosen.iter().map(|(name, value)| (Term::var(*name), *value)).collect();
        let mut fails = Vec::new();
        let mut sides = Vec::new();
        for goal in goals {
            let left = encoder.value(&goal.left, &mut known, None)?;
            let right = encoder.value(&goal.right, &mut known, None)?;
            let fail = Element::Open(encoder.solver.new_var_default().idx());
            for element in 0..size {
                encoder.require(&[(fail, 0), (left, element), (right, element)], None)?;
            }
            fails.push(fail);
            sides.push([left, right]);
        }
        let mut some_fails =
            fails.iter().filter_map(|fail| encoder.literal(*fail, 0).ok()).collect();
        encoder.solver.add_clause_reuse(&mut some_fails);
        if encoder.solver.solve_limited(&[]) != lbool::TRUE {
            return match encoder.solver.cb().stop {
                Some(stop) if stop.is_external() => Err(stop),
                Some(_) => Ok(Solved::GivenUp),
                None => Ok(Solved::Impossible),
            };
        }
        let tables =
            heads.iter().map(|&(head, arity)| (head, encoder.table(head, arity))).collect();
        let failing = goals
            .iter()
            .zip(sides)
            .find(|(_, [left, right])| encoder.element(*left) != encoder.element(*right));
        Ok(failing.map_or(Solved::Impossible, |(goal, _)| {
            let assignment = goal
                .variables()
                .into_iter()
                .map(|name| (name, encoder.element(chosen[&name])))
                .collect();
            Solved::Model(
                Algebra {
                    size,
                    alphabet: alphabet.clone(),
                    representatives: representatives.clone(),
                    tables,
                },
                goal.clone(),
                assignment,
            )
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
