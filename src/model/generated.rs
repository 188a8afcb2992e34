//! The part of an algebra that some of its elements generate. It satisfies all that the whole does, and
//! may satisfy more.

use crate::budget::{Meter, Stop};
use crate::kernel::{Algebra, Table};
use crate::term::OrderedSet;
use itertools::Itertools;

/// The values of a table at all arguments among the `elements`, in the order of its cells.
fn values_among(algebra: &Algebra, table: &Table, elements: &OrderedSet<usize>) -> Vec<usize> {
    let cells = (0..table.arity).fold(vec![0], |cells, _| {
        let longer =
            |cell: &usize| elements.iter().map(|it| cell * algebra.size + it).collect_vec();
        cells.iter().flat_map(longer).collect()
    });
    cells.into_iter().map(|cell| table.values[cell]).collect()
}

/// The subalgebra of element 0 and the `given` ones, and which element of the whole each of its own is.
pub fn generated(
    algebra: &Algebra,
    given: Vec<usize>,
    meter: &mut Meter,
) -> Result<(Algebra, OrderedSet<usize>), Stop> {
    let mut elements: OrderedSet<usize> = [0].into_iter().chain(given).collect();
    let mut closed = 0;
    while closed < elements.len() {
        closed = elements.len();
        for table in algebra.tables.values() {
            let values = values_among(algebra, table, &elements);
            meter.tick(values.len())?;
            elements.extend(values);
        }
    }
    elements.sort_unstable();
    let own = |element: usize| elements.get_index_of(&element);
    let table = |table: &Table| Table {
        arity: table.arity,
        values: values_among(algebra, table, &elements).into_iter().filter_map(own).collect(),
    };
    let pair = |&[p, q]: &[usize; 2]| Some([own(p)?, own(q)?]);
    let part = Algebra {
        size: elements.len(),
        alphabet: algebra.alphabet.clone(),
        representatives: algebra.representatives.clone(),
        tables: algebra.tables.iter().map(|(head, it)| (*head, table(it))).collect(),
        order: algebra.order.as_ref().map(|it| it.iter().filter_map(pair).collect()),
    };
    Ok((part, elements))
}
