//! The search for an algebra of sets, with union for choice. An operation that distributes over choice is fixed by its
//! values on single atoms, so the solver reaches 32 elements for the price of six. It is told the instances of
//! the axioms over atoms at first, and then those that fail in what it proposes.

use super::circuit::{Bit, Circuit};
use super::encode::Problem;
use super::operations::{Argument, Freedom};
use super::solver::{self, Required, Solved};
use crate::budget::{Budget, Meter, Stop};
use crate::kernel::{Algebra, Table};
use crate::stack::deep;
use crate::term::{self, Equation, Head, Name, OrderedMap, OrderedSet, Term};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// For each atom, whether the set has it.
type Atoms = SmallVec<[Bit; 6]>;

struct SetEncoder<'a> {
    problem: &'a Problem<'a>,
    circuit: Circuit,
    atoms: usize,
    free: OrderedSet<Argument>,
    /// The operations that an axiom defines by others, each with its call and its body. They have no cells.
    defined: OrderedMap<Head, [&'a Term; 2]>,
    /// What an operation gives for these sets, beyond what it does for smaller ones in an argument that distributes.
    cells: FxHashMap<(Head, SmallVec<[usize; 2]>), Atoms>,
    applications: FxHashMap<(Head, Vec<Atoms>), Atoms>,
}

impl Problem<'_> {
    /// Looks for an algebra of the sets of so many atoms. Fails if even writing the problem down is over the limit.
    pub fn solve_over_sets(
        &self,
        atoms: usize,
        freedom: Freedom,
        meter: Meter,
    ) -> Result<Solved, Stop> {
        let free = self.free_arguments(freedom);
        if freedom != Freedom::None && free.is_empty() {
            return Ok(Solved::Impossible);
        }
        let mut encoder = SetEncoder {
            problem: self,
            circuit: Circuit::new(meter),
            atoms,
            free,
            defined: self.definitions(),
            cells: FxHashMap::default(),
            applications: FxHashMap::default(),
        };
        encoder.require_tables()?;
        let axioms = solver::by_cost(&self.axioms);
        for axiom in
            axioms.iter().filter(|(_, variables)| variables.len() <= Budget::SEEDED_VARIABLES)
        {
            for sets in axiom.1.iter().map(|_| singletons(atoms)).multi_cartesian_product() {
                encoder.require_instance(axiom, &sets)?;
            }
        }
        let names = term::variables(self.goals.iter().flat_map(Equation::terms));
        let values = names.iter().map(|_| encoder.fresh()).collect_vec();
        encoder.order_atoms(&values)?;
        let mut chosen = names.iter().map(|name| Term::var(*name)).zip(values).collect();
        let truths: Vec<Bit> =
            self.goals.iter().map(|goal| encoder.truth(goal, &mut chosen)).try_collect()?;
        encoder.circuit.require(truths.iter().map(|it| !*it))?;
        loop {
            if let Some(failure) = solver::failure(&mut encoder.circuit.solver)? {
                return Ok(failure);
            }
            let algebra = encoder.algebra()?;
            let meter = encoder.circuit.meter();
            let mut failing = failing_on_atoms(&algebra, &axioms, meter)?;
            if failing.is_empty() {
                failing = solver::failing(&algebra, &axioms, meter)?;
            }
            if failing.is_empty() {
                let refuted = self
                    .goals
                    .iter()
                    .zip(&truths)
                    .find(|(_, truth)| !encoder.circuit.holds(**truth));
                let Some((goal, _)) = refuted else { return Ok(Solved::GivenUp) };
                let element = |name: Name| (name, encoder.element(&chosen[&Term::var(name)]));
                return Ok(Solved::Model(
                    Box::new(algebra),
                    goal.clone(),
                    goal.variables().into_iter().map(element).collect(),
                ));
            }
            failing
                .into_iter()
                .try_for_each(|(axiom, sets)| encoder.require_instance(axiom, &sets))?;
        }
    }
}

/// Some instances over single atoms that fail. Those are far fewer than all.
fn failing_on_atoms<'a, 'b>(
    algebra: &Algebra,
    axioms: &'b [Required<'a>],
    meter: &mut Meter,
) -> Result<Vec<(&'b Required<'a>, Vec<usize>)>, Stop> {
    let mut failing = Vec::new();
    for required @ (axiom, variables) in axioms
        .iter()
        .filter(|(it, variables)| it.is_plain() && variables.len() == Budget::SEEDED_VARIABLES + 1)
    {
        let variables = variables.iter().map(|name| Term::var(*name)).collect_vec();
        let instances = variables
            .iter()
            .map(|_| singletons(algebra.size.ilog2() as usize))
            .multi_cartesian_product()
            .collect_vec();
        meter.tick(instances.len() * axiom.size())?;
        let fails = |sets: &Vec<usize>| {
            !axiom
                .sides()
                .map(|side| evaluated(algebra, side, (&variables, sets)))
                .iter()
                .all_equal()
        };
        failing.extend(instances.into_iter().filter(fails).map(|sets| (required, sets)));
    }
    Ok(failing)
}

/// The value of a term, for these values of its variables.
fn evaluated(algebra: &Algebra, term: &Term, (variables, values): (&[Term], &[usize])) -> usize {
    if let Some(at) = variables.iter().position(|it| it == term) {
        return values[at];
    }
    let cell = term.args().iter().fold(0, |cell, arg| {
        cell * algebra.size + deep(|| evaluated(algebra, arg, (variables, values)))
    });
    algebra.table(term.head()).map_or(0, |table| table.values[cell])
}

/// The empty set, and each with one atom.
fn singletons(atoms: usize) -> impl Iterator<Item = usize> + Clone {
    std::iter::once(0).chain((0..atoms).map(|atom| 1 << atom))
}

impl SetEncoder<'_> {
    fn fresh(&mut self) -> Atoms {
        (0..self.atoms).map(|_| self.circuit.input()).collect()
    }

    fn known(&self, set: usize) -> Atoms {
        (0..self.atoms).map(|atom| Bit::Known(set >> atom & 1 == 1)).collect()
    }

    fn element(&self, set: &Atoms) -> usize {
        set.iter().positions(|bit| self.circuit.holds(*bit)).map(|atom| 1 << atom).sum()
    }

    /// Atoms are interchangeable, so they can be sorted by which of some sets have them: the values of the operations on
    /// empty sets, and those of the goal's variables.
    fn order_atoms(&mut self, values: &[Atoms]) -> Result<(), Stop> {
        let least = self.problem.heads.iter().filter(|(head, _)| head.action().is_some());
        let least = least
            .filter_map(|&(head, arity)| self.cells.get(&(head, smallvec::smallvec![0; arity])));
        let sets = least.chain(values).cloned().collect_vec();
        for atom in 1..self.atoms {
            let mut is_tied = Bit::Known(true);
            for set in &sets {
                self.circuit.require([!is_tied, set[atom - 1], !set[atom]])?;
                let is_level = self.circuit.any([!set[atom - 1], set[atom]])?;
                is_tied = self.circuit.all([is_tied, is_level])?;
            }
        }
        Ok(())
    }

    /// The sets that index the cells in an argument.
    fn indices(&self, argument: Argument) -> Vec<usize> {
        if self.free.contains(&argument) {
            (0..1 << self.atoms).collect()
        } else {
            singletons(self.atoms).collect()
        }
    }

    /// Makes the cells. Where there is an order it is inclusion, and each operation is monotone.
    fn require_tables(&mut self) -> Result<(), Stop> {
        for &(head, arity) in &self.problem.heads {
            self.circuit.meter().fits((1usize << self.atoms).saturating_pow(arity as u32))?;
            if head == self.problem.choice() || self.defined.contains_key(&head) {
                continue;
            }
            for index in (0..arity).map(|at| self.indices((head, at))).multi_cartesian_product() {
                self.circuit.meter().node(self.atoms)?;
                let cell = self.fresh();
                let ordered = (0..arity).filter(|at| {
                    !self.problem.relation.is_equal() && self.free.contains(&(head, *at))
                });
                for (at, atom) in ordered
                    .cartesian_product(0..self.atoms)
                    .filter(|(at, atom)| index[*at] >> atom & 1 == 1)
                    .collect_vec()
                {
                    let mut smaller = SmallVec::from_slice(&index);
                    smaller[at] ^= 1 << atom;
                    for (small, large) in
                        self.cells[&(head, smaller)].clone().into_iter().zip(&cell)
                    {
                        self.circuit.require([!small, *large])?;
                    }
                }
                self.cells.insert((head, index.into()), cell);
            }
        }
        Ok(())
    }

    /// Each index of an argument that may count for this value of it, with whether it does.
    fn selectors(&mut self, argument: Argument, value: &Atoms) -> Result<Vec<(usize, Bit)>, Stop> {
        let is_free = self.free.contains(&argument);
        let mut selectors = Vec::new();
        for index in self.indices(argument) {
            let tests = value.iter().enumerate().filter_map(|(atom, bit)| {
                if index >> atom & 1 == 1 { Some(*bit) } else { is_free.then_some(!*bit) }
            });
            selectors.extend(
                Some((index, self.circuit.all(tests)?)).filter(|(_, it)| *it != Bit::Known(false)),
            );
        }
        Ok(selectors)
    }

    fn application(&mut self, head: Head, args: Vec<Atoms>) -> Result<Atoms, Stop> {
        if head == self.problem.choice() {
            return (0..self.atoms)
                .map(|atom| self.circuit.any(args.iter().map(|it| it[atom])))
                .collect();
        }
        if let Some(&[call, body]) = self.defined.get(&head) {
            return self.value(body, &mut call.args().iter().cloned().zip(args).collect());
        }
        let key = (head, args);
        if let Some(known) = self.applications.get(&key) {
            return Ok(known.clone());
        }
        let selectors: Vec<_> = key
            .1
            .iter()
            .enumerate()
            .map(|(at, arg)| self.selectors((head, at), arg))
            .try_collect()?;
        let mut parts = vec![Vec::new(); self.atoms];
        for selection in selectors.into_iter().multi_cartesian_product() {
            let is_selected = self.circuit.all(selection.iter().map(|(_, bit)| *bit))?;
            let cell = self.cells.get(&(head, selection.iter().map(|(index, _)| *index).collect()));
            for (part, bit) in parts.iter_mut().zip(cell.into_iter().flatten()) {
                part.push(self.circuit.all([is_selected, *bit])?);
            }
        }
        let value: Atoms = parts.into_iter().map(|it| self.circuit.any(it)).try_collect()?;
        self.applications.insert(key, value.clone());
        Ok(value)
    }

    fn value(&mut self, term: &Term, known: &mut FxHashMap<Term, Atoms>) -> Result<Atoms, Stop> {
        self.circuit.meter().tick(4)?;
        if let Some(value) = known.get(term) {
            return Ok(value.clone());
        }
        if matches!(term.head(), Head::Nil | Head::DEADLOCK) {
            return Ok(self.known(0));
        }
        let args = term.args().iter().map(|arg| deep(|| self.value(arg, known))).try_collect()?;
        let value = self.application(self.problem.representatives.of(term.head()), args)?;
        known.insert(term.clone(), value.clone());
        Ok(value)
    }

    /// Pairs of bits, of which the first implies the second exactly if the sides are related.
    fn implications(
        &mut self,
        equation: &Equation,
        known: &mut FxHashMap<Term, Atoms>,
    ) -> Result<Vec<[Bit; 2]>, Stop> {
        let (left, right) =
            (self.value(&equation.left, known)?, self.value(&equation.right, known)?);
        let forth = left.iter().zip(&right).filter(|(p, q)| p != q).map(|(p, q)| [*p, *q]);
        Ok(forth
            .clone()
            .chain(forth.filter(|_| equation.relation.is_equal()).map(|[p, q]| [q, p]))
            .collect())
    }

    fn truth(
        &mut self,
        equation: &Equation,
        known: &mut FxHashMap<Term, Atoms>,
    ) -> Result<Bit, Stop> {
        let holding: Vec<Bit> = self
            .implications(equation, known)?
            .into_iter()
            .map(|[p, q]| self.circuit.any([!p, q]))
            .try_collect()?;
        let mut options = vec![self.circuit.all(holding)?];
        for premise in equation.premises() {
            options.push(!self.truth(premise, known)?);
        }
        self.circuit.any(options)
    }

    fn require_instance(
        &mut self,
        (axiom, variables): &Required,
        sets: &[usize],
    ) -> Result<(), Stop> {
        let known = &mut variables
            .iter()
            .zip(sets)
            .map(|(name, set)| (Term::var(*name), self.known(*set)))
            .collect();
        let unmet: Vec<Bit> =
            axiom.premises().iter().map(|it| self.truth(it, known).map(|it| !it)).try_collect()?;
        self.implications(axiom, known)?
            .into_iter()
            .try_for_each(|[p, q]| self.circuit.require(unmet.iter().copied().chain([!p, q])))
    }

    fn table(&mut self, head: Head, arity: usize) -> Result<Table, Stop> {
        let size = 1usize << self.atoms;
        self.circuit.meter().tick(size.pow(arity as u32))?;
        let mut values: Vec<usize> = Vec::new();
        for cell in 0..size.pow(arity as u32) {
            let weight = |at: usize| size.pow((arity - 1 - at) as u32);
            let index: SmallVec<[usize; 2]> =
                (0..arity).map(|at| cell / weight(at) % size).collect();
            let own = self.cells.get(&(head, index.clone())).map_or(0, |it| self.element(it));
            // A set in an argument that distributes gives what its least atom and the rest do.
            let parts = (0..arity)
                .filter(|at| index[*at] != 0 && !self.free.contains(&(head, *at)))
                .flat_map(|at| {
                    let least = 1 << index[at].trailing_zeros();
                    [least, index[at] - least]
                        .into_iter()
                        .filter(|it| *it != 0)
                        .map(move |it| cell - it * weight(at))
                });
            let value = match head {
                _ if head == self.problem.choice() => index[0] | index[1],
                Head::Nil | Head::DEADLOCK => 0,
                _ => parts.fold(own, |all, part| all | values[part]),
            };
            values.push(value);
        }
        Ok(Table { arity, values })
    }

    fn algebra(&mut self) -> Result<Algebra, Stop> {
        let Problem { alphabet, representatives, heads, relation, .. } = self.problem;
        let size = 1 << self.atoms;
        let inclusions = (0..size).cartesian_product(0..size).filter(|(p, q)| p & q == *p);
        let mut algebra = Algebra {
            size,
            alphabet: alphabet.clone(),
            representatives: representatives.clone(),
            tables: heads
                .iter()
                .map(|&(head, arity)| self.table(head, arity).map(|it| (head, it)))
                .try_collect()?,
            order: (!relation.is_equal()).then(|| inclusions.map(<[usize; 2]>::from).collect()),
        };
        for (head, [call, body]) in &self.defined {
            let arity = call.args().len();
            let cells = (0..arity).map(|_| 0..size).multi_cartesian_product();
            let values =
                cells.map(|sets| evaluated(&algebra, body, (call.args(), &sets))).collect();
            algebra.tables.insert(*head, Table { arity, values });
        }
        Ok(algebra)
    }
}
