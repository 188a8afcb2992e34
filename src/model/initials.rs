//! Models that are too large for the solver to find. The sets of first actions form an algebra in
//! which sound axioms tend to hold, and a small change to one operation often breaks a single law.
//!
//! An element is a set of actions, as bits. One more element, the last, is not `0` and yet is below
//! every set that is not empty.

use super::solver;
use crate::budget::{Budget, Meter, Stop};
use crate::kernel::{Algebra, Countermodel, Rejection, Representatives, Table, Transitions};
use crate::term::{self, Action, Equation, Head, Operator, OrderedMap, Term};
use crate::theory::{Alphabet, Theory, instances};
use crate::trial;
use itertools::Itertools;

#[derive(Clone, Copy)]
enum InitialsChange {
    /// The result is never `0`.
    Lifted,
    /// This action of the first argument is overlooked.
    Blind(usize),
    /// The first action, in the first argument, gives the second in the result.
    Adding(usize, usize),
}

struct Sets {
    /// The number of sets, which is also the extra element.
    count: usize,
    /// The operations on sets alone.
    tables: OrderedMap<Head, Table>,
}

fn arguments(size: usize, arity: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..arity).map(|_| 0..size).multi_cartesian_product()
}

impl Sets {
    fn new(
        theory: &Theory,
        alphabet: &[Action],
        meter: &mut Meter,
        budget: &Budget,
    ) -> Result<Option<Sets>, Stop> {
        let ending = theory.signature().has(Operator::Empty).then_some(Action::Done);
        let actions = alphabet.iter().copied().chain(ending).collect_vec();
        if actions.len() > Budget::INITIALS_MODEL_ACTIONS
            || !trial::has_few_maps(theory, alphabet)
            || theory.signature().has_numbers()
        {
            return Ok(None);
        }
        let count = 1usize << actions.len();
        let heads =
            trial::heads_over(theory, &instances::parameters_over(theory, alphabet, meter)?);
        if heads
            .iter()
            .any(|(_, arity)| count.saturating_pow(*arity as u32) > Budget::INITIALS_MODEL_CELLS)
        {
            return Ok(None);
        }
        let summand = |action: Action| {
            if action == Action::Done {
                theory.calculus().end()
            } else {
                theory.calculus().action(action)
            }
        };
        let term = |set: usize| {
            theory.calculus().sum(
                (0..actions.len())
                    .filter(|bit| set >> bit & 1 == 1)
                    .map(|bit| summand(actions[bit])),
            )
        };
        let terms = (0..count).map(term).collect_vec();
        let mut rules = Transitions::new(theory, budget.meter());
        let mut tables = OrderedMap::default();
        for (head, arity) in heads {
            let value = |args: Vec<usize>| {
                let steps = rules.of(&Term::new(head, args.iter().map(|it| terms[*it].clone())))?;
                Ok(actions
                    .iter()
                    .positions(|action| steps.iter().any(|(own, _)| own == action))
                    .map(|bit| 1 << bit)
                    .sum::<usize>())
            };
            tables.insert(
                head,
                Table {
                    arity,
                    values: arguments(count, arity).map(value).collect::<Result<_, Stop>>()?,
                },
            );
        }
        Ok(Some(Sets { count, tables }))
    }

    /// As an argument the extra element is like `0`, but keeps the result from `0` if every action does.
    fn value(&self, table: &Table, args: &[usize], change: Option<InitialsChange>) -> usize {
        if let Some(at) = args.iter().position(|it| *it == self.count) {
            let with = |set: usize| {
                self.value(table, &[&args[..at], &[set], &args[at + 1..]].concat(), change)
            };
            let is_lifted = with(0) == 0 && (0..self.count.ilog2()).all(|bit| with(1 << bit) != 0);
            return if is_lifted { self.count } else { with(0) };
        }
        let first = args.first().copied().unwrap_or(0);
        let plain = |first: usize| {
            table.values[args.iter().skip(1).fold(first, |cell, arg| cell * self.count + arg)]
        };
        match change {
            Some(InitialsChange::Lifted) if plain(first) == 0 => self.count,
            Some(InitialsChange::Blind(bit)) => plain(first & !(1 << bit)),
            Some(InitialsChange::Adding(bit, other)) => plain(first) | (first >> bit & 1) << other,
            _ => plain(first),
        }
    }

    fn extended(&self, head: Head, change: Option<InitialsChange>) -> Option<(Head, Table)> {
        let table = self.tables.get(&head)?;
        let values = arguments(self.count + 1, table.arity)
            .map(|args| self.value(table, &args, change))
            .collect();
        Some((head, Table { arity: table.arity, values }))
    }
}

/// A model in which the operation at the root of `goal` is changed so that the goal fails.
pub fn changed_initials(
    theory: &Theory,
    goal: &Equation,
    budget: &Budget,
) -> Result<Option<Countermodel>, Stop> {
    let subject = goal
        .sides()
        .into_iter()
        .map(Term::head)
        .find(|it| *it != Head::SUM && it.operator().is_some());
    let alphabet = instances::finite_alphabet(theory, goal.actions());
    let Some(subject) = subject else { return Ok(None) };
    let Some(sets) = Sets::new(theory, &alphabet, &mut budget.meter(), budget)? else {
        return Ok(None);
    };
    let tables = sets.tables.keys().filter_map(|head| sets.extended(*head, None)).collect();
    let plain = Algebra {
        size: sets.count + 1,
        alphabet: Alphabet::fixed(alphabet),
        representatives: Representatives::None,
        tables,
        order: (!theory.relation().is_equal())
            .then(|| (0..=sets.count).map(|it| [it, it]).collect()),
    };
    let bits = 0..sets.count.ilog2() as usize;
    let added = bits
        .clone()
        .cartesian_product(bits.clone())
        .map(|(bit, other)| InitialsChange::Adding(bit, other));
    let singly = [InitialsChange::Lifted]
        .into_iter()
        .chain(bits.map(InitialsChange::Blind))
        .chain(added)
        .map(|it| (it, vec![subject]));
    let meter = &mut budget.meter();
    let axioms = Representatives::None.obligations(theory, &plain.alphabet, meter)?;
    // Parallel composition is a sum of the merges, so it may have to change with one.
    for (change, heads) in
        singly.chain([(InitialsChange::Lifted, vec![subject, Head::Op(Operator::Parallel)])])
    {
        let is_affected =
            |axiom: &&Equation| term::heads(axiom.terms()).iter().any(|it| heads.contains(it));
        let affected = solver::by_cost(axioms.iter().map(|(_, it)| it).filter(is_affected));
        let mut algebra = plain.clone();
        algebra
            .tables
            .extend(heads.into_iter().filter_map(|head| sets.extended(head, Some(change))));
        let Some(assignment) = algebra.failure(goal, meter)? else { continue };
        if !solver::failing(&algebra, &affected, &mut budget.meter())?.is_empty() {
            continue;
        }
        match Countermodel::check(theory, algebra, goal.clone(), assignment, budget) {
            Ok(model) => return Ok(Some(model)),
            Err(Rejection::Stopped(stop)) => return Err(stop),
            Err(Rejection::Wrong(..)) => {}
        }
    }
    Ok(None)
}
