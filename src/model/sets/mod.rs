//! The search for an algebra of sets, with union for choice. An operation that distributes over choice is fixed by its
//! values on single atoms, so the solver reaches 32 elements for the price of six. It is told the instances of
//! the axioms over atoms at first, and then those that fail in what it proposes.

mod encoder;
mod solution;

use super::circuit::{Bit, Circuit};
use super::encode::Problem;
use super::generated::generated;
use super::solver::{self, Required, Solved};
use crate::budget::{Budget, Meter, Stop};
use crate::kernel::Algebra;
use crate::term::{self, Equation, Head, Name, OrderedSet, Term};
use encoder::{Atoms, SetEncoder, singletons};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use solution::evaluated;

/// What the solver is told of the actions.
#[derive(Clone, Copy, PartialEq)]
pub enum Seed {
    None,
    /// Each is an atom of its own. Where there is room, a prefix has one more, which tells of what follows it.
    OwnAtoms,
}

/// Where an operation need not distribute over choice, unless an axiom says that it does.
#[derive(Clone, Copy, PartialEq)]
pub enum Exceptions {
    None,
    /// At one set, which the solver chooses.
    OneSet,
}

/// A kind of algebra of sets.
#[derive(Clone, Copy, PartialEq)]
pub struct SetKind {
    pub atoms: usize,
    pub exceptions: Exceptions,
    pub seed: Seed,
}

impl Problem<'_> {
    pub fn actions(&self) -> OrderedSet<Head> {
        self.heads.iter().map(|(head, _)| *head).filter(|it| it.action().is_some()).collect()
    }

    /// Looks for an algebra of sets. Fails if even writing the problem down is over the limit.
    pub fn solve_over_sets(&self, kind: SetKind, meter: Meter) -> Result<Solved, Stop> {
        let SetKind { atoms, exceptions, seed } = kind;
        let excepted = match exceptions {
            Exceptions::None => OrderedSet::default(),
            Exceptions::OneSet => self.free_arguments(),
        };
        // An exception would keep an operation from being monotone.
        if exceptions == Exceptions::OneSet && (excepted.is_empty() || !self.relation.is_equal()) {
            return Ok(Solved::Impossible);
        }
        let mut encoder = SetEncoder {
            excepted,
            exception: Atoms::new(),
            seeded: if seed == Seed::OwnAtoms { self.actions() } else { OrderedSet::default() },
            problem: self,
            circuit: Circuit::new(meter),
            atoms,
            defined: self.definitions(),
            cells: FxHashMap::default(),
            applications: FxHashMap::default(),
        };
        encoder.require_exception()?;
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
        if seed == Seed::None {
            encoder.order_atoms(&values)?;
        }
        let mut chosen = names.iter().map(|name| Term::var(*name)).zip(values.clone()).collect();
        let truths: Vec<Bit> =
            self.goals.iter().map(|goal| encoder.truth(goal, &mut chosen)).try_collect()?;
        encoder.circuit.require(truths.iter().map(|it| !*it))?;
        loop {
            if let Some(failure) = solver::failure(&mut encoder.circuit.solver)? {
                return Ok(failure);
            }
            let algebra = encoder.algebra()?;
            let given = values.iter().map(|it| encoder.element(it)).collect_vec();
            let meter = encoder.circuit.meter();
            let mut failing = failing_on_atoms(&algebra, &axioms, meter)?;
            if !failing.is_empty() {
                encoder.require_instances(failing)?;
                continue;
            }
            let (algebra, sets) = generated(&algebra, given, meter)?;
            failing = solver::failing(&algebra, &axioms, meter)?;
            if failing.is_empty() {
                let refuted = self
                    .goals
                    .iter()
                    .zip(&truths)
                    .find(|(_, truth)| !encoder.circuit.holds(**truth));
                let Some((goal, _)) = refuted else { return Ok(Solved::GivenUp) };
                let element = |name: Name| {
                    let set = encoder.element(&chosen[&Term::var(name)]);
                    (name, sets.get_index_of(&set).unwrap_or_default())
                };
                return Ok(Solved::Model(
                    Box::new(algebra),
                    goal.clone(),
                    goal.variables().into_iter().map(element).collect(),
                ));
            }
            for element in failing.iter_mut().flat_map(|(_, elements)| elements) {
                *element = sets[*element];
            }
            encoder.require_instances(failing)?;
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
