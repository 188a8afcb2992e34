//! The tables of the algebra of sets that the solver has found.

use super::encoder::SetEncoder;
use crate::budget::Stop;
use crate::kernel::{Algebra, Table};
use crate::model::encode::Problem;
use crate::stack::deep;
use crate::term::{Head, Term};
use itertools::Itertools;
use smallvec::SmallVec;

/// The value of a term, for these values of its variables.
pub fn evaluated(
    algebra: &Algebra,
    term: &Term,
    (variables, values): (&[Term], &[usize]),
) -> usize {
    if let Some(at) = variables.iter().position(|it| it == term) {
        return values[at];
    }
    let cell = term.args().iter().fold(0, |cell, arg| {
        cell * algebra.size + deep(|| evaluated(algebra, arg, (variables, values)))
    });
    algebra.table(term.head()).map_or(0, |table| table.values[cell])
}

impl SetEncoder<'_> {
    fn table(&mut self, head: Head, arity: usize) -> Result<Table, Stop> {
        let size = self.exceptional() + 1;
        self.circuit.meter().tick(size.pow(arity as u32))?;
        let mut values: Vec<usize> = Vec::new();
        for cell in 0..size.pow(arity as u32) {
            let weight = |at: usize| size.pow((arity - 1 - at) as u32);
            let index: SmallVec<[usize; 2]> =
                (0..arity).map(|at| cell / weight(at) % size).collect();
            let own = self.cells.get(&(head, index.clone())).map_or(0, |it| self.element(it));
            // A set gives what its least atom and the rest do.
            let parts =
                (0..arity).filter(|at| (1..size - 1).contains(&index[*at])).flat_map(|at| {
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
        let exception = self.element(&self.exception);
        let indices = |at: usize| {
            let is_excepted = self.excepted.contains(&(head, at));
            (0..size - 1)
                .map(move |set| if is_excepted && set == exception { size - 1 } else { set })
        };
        let cells = (0..arity).fold(vec![0], |cells, at| {
            cells.iter().flat_map(|cell| indices(at).map(move |it| cell * size + it)).collect()
        });
        Ok(Table { arity, values: cells.into_iter().map(|cell| values[cell]).collect() })
    }

    /// Where there is an order, it is inclusion.
    pub fn algebra(&mut self) -> Result<Algebra, Stop> {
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
