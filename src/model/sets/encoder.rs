//! An algebra of sets as a circuit: its cells, and the values of terms in it.

use crate::budget::Stop;
use crate::model::circuit::{Bit, Circuit};
use crate::model::encode::Problem;
use crate::model::operations::Argument;
use crate::model::solver::Required;
use crate::stack::deep;
use crate::term::{Equation, Head, OrderedMap, OrderedSet, Term};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// For each atom, whether the set has it.
pub type Atoms = SmallVec<[Bit; 7]>;

pub struct SetEncoder<'a> {
    pub problem: &'a Problem<'a>,
    pub circuit: Circuit,
    pub atoms: usize,
    /// The arguments that have one more cell for the set `exception`.
    pub excepted: OrderedSet<Argument>,
    pub exception: Atoms,
    /// The actions with atoms of their own.
    pub seeded: OrderedSet<Head>,
    /// The operations that an axiom defines by others, each with its call and its body. They have no cells.
    pub defined: OrderedMap<Head, [&'a Term; 2]>,
    /// What an operation gives for these sets, beyond what it does for smaller ones.
    pub cells: FxHashMap<(Head, SmallVec<[usize; 2]>), Atoms>,
    pub applications: FxHashMap<(Head, Vec<Atoms>), Atoms>,
}

/// The empty set, and each with one atom.
pub fn singletons(atoms: usize) -> impl Iterator<Item = usize> + Clone {
    std::iter::once(0).chain((0..atoms).map(|atom| 1 << atom))
}

impl SetEncoder<'_> {
    pub fn fresh(&mut self) -> Atoms {
        (0..self.atoms).map(|_| self.circuit.input()).collect()
    }

    /// The index of the cells for the exception. It is that of no set.
    pub fn exceptional(&self) -> usize {
        1 << self.atoms
    }

    /// The exception has two atoms or more, so the instances over single atoms do not depend on it.
    pub fn require_exception(&mut self) -> Result<(), Stop> {
        if !self.excepted.is_empty() {
            self.exception = self.fresh();
        }
        let exception = self.exception.iter().copied();
        exception.combinations(self.atoms - 1).try_for_each(|others| self.circuit.require(others))
    }

    fn is_exception(&mut self, value: &Atoms) -> Result<Bit, Stop> {
        if value.iter().filter(|it| **it != Bit::Known(false)).count() < 2 {
            return Ok(Bit::Known(false));
        }
        let pairs = value.iter().copied().zip(self.exception.clone());
        let implications: Vec<Bit> = pairs
            .flat_map(|(p, q)| [[!p, q], [!q, p]])
            .map(|it| self.circuit.any(it))
            .try_collect()?;
        self.circuit.all(implications)
    }

    fn cell(&mut self, head: Head, index: &[usize]) -> Atoms {
        let Some(own) = self.seeded.get_index_of(&head) else { return self.fresh() };
        if index.iter().all(|it| *it == 0) {
            return self.known(1 << own);
        }
        if self.atoms < 2 * self.seeded.len() {
            return self.fresh();
        }
        let mut cell = self.known(1 << own);
        cell[self.seeded.len() + own] = self.circuit.input();
        cell
    }

    fn known(&self, set: usize) -> Atoms {
        (0..self.atoms).map(|atom| Bit::Known(set >> atom & 1 == 1)).collect()
    }

    pub fn element(&self, set: &Atoms) -> usize {
        set.iter().positions(|bit| self.circuit.holds(*bit)).map(|atom| 1 << atom).sum()
    }

    /// Atoms are interchangeable, so they can be sorted by which of some sets have them: the values of the operations on
    /// empty sets, and those of the goal's variables.
    pub fn order_atoms(&mut self, values: &[Atoms]) -> Result<(), Stop> {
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
        let exception = self.excepted.contains(&argument).then(|| self.exceptional());
        singletons(self.atoms).chain(exception).collect()
    }

    pub fn require_tables(&mut self) -> Result<(), Stop> {
        for &(head, arity) in &self.problem.heads {
            self.circuit.meter().fits((1usize << self.atoms).saturating_pow(arity as u32))?;
            if head == self.problem.choice() || self.defined.contains_key(&head) {
                continue;
            }
            for index in (0..arity).map(|at| self.indices((head, at))).multi_cartesian_product() {
                self.circuit.meter().node(self.atoms)?;
                let cell = self.cell(head, &index);
                self.cells.insert((head, index.into()), cell);
            }
        }
        Ok(())
    }

    /// Each index of an argument that may count for this value of it, with whether it does.
    fn selectors(&mut self, argument: Argument, value: &Atoms) -> Result<Vec<(usize, Bit)>, Stop> {
        let is_exception = if self.excepted.contains(&argument) {
            self.is_exception(value)?
        } else {
            Bit::Known(false)
        };
        let mut selectors = Vec::new();
        for index in self.indices(argument) {
            let is_apt = if index == self.exceptional() { is_exception } else { !is_exception };
            let tests = (0..self.atoms).filter(|atom| index == 1 << atom).map(|atom| value[atom]);
            let is_selected = self.circuit.all(tests.chain([is_apt]))?;
            selectors.extend((is_selected != Bit::Known(false)).then_some((index, is_selected)));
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

    pub fn truth(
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

    pub fn require_instance(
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

    pub fn require_instances(&mut self, failing: Vec<(&Required, Vec<usize>)>) -> Result<(), Stop> {
        failing.into_iter().try_for_each(|(axiom, sets)| self.require_instance(axiom, &sets))
    }
}
