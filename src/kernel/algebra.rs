//! A finite algebra over the elements `0, 1, …`, where the process `0` is the element `0`.

use crate::term::{Action, Head, OrderedMap};
use itertools::Itertools;

/// The values of one operation, with the last argument varying fastest.
#[derive(Clone, Debug)]
pub struct Table {
    pub arity: usize,
    pub values: Vec<usize>,
}

impl Table {
    /// For each choice of all arguments but the last, the values as the last one varies.
    pub fn rows(&self, size: usize) -> impl Iterator<Item = (Vec<usize>, &[usize])> {
        (1..self.arity).map(|_| 0..size).multi_cartesian_product().zip(self.values.chunks(size))
    }
}

#[derive(Clone, Debug)]
pub struct Algebra {
    pub size: usize,
    /// The alphabet that the schemata are read over.
    pub alphabet: Vec<Action>,
    /// A table for each prefix and each operator.
    pub tables: OrderedMap<Head, Table>,
}
