//! The tables of processes with definitions. Two symbols may be the same term, so the value of each must
//! depend only on its frame and on the values in the holes. The manual has the argument under `models`.

use super::algebra::{Algebra, Table};
use crate::budget::Meter;
use crate::kernel::rejection::{Fault, Rejection, require_of};
use crate::sorting::Ordered;
use crate::term::{Head, Name, Nameless, Operator, OrderedMap, Term};
use itertools::Itertools;

/// For a frame and the values in its holes, the value of the process.
pub type FrameValues = OrderedMap<(Head, Vec<usize>), usize>;

/// The process of a symbol over numbered variables, if it is one that has definitions.
fn numbered(head: Head) -> Option<Term> {
    let Head::Op(Operator::Recursive(process)) = head else { return None };
    let variables = Name::series("x").take(process.general().args().len());
    Some(Term::new(head, variables.map(Term::var)))
}

impl Algebra {
    /// The table of a symbol that differs from this one only in its names.
    pub(super) fn table_of_process(&self, head: Head) -> Option<&Table> {
        let mut nameless = Nameless::default();
        let wanted = nameless.term(&numbered(head)?);
        let is_it = |own: Head| numbered(own).is_some_and(|it| nameless.term(&it) == wanted);
        self.tables.keys().copied().position(is_it).map(|at| &self.tables[at])
    }

    /// The value of a nameless term, where the `numbered` variables have the `elements`.
    fn value(
        &self,
        term: &Term,
        (numbered, elements): (&[Term], &[usize]),
        frames: &FrameValues,
    ) -> Option<usize> {
        let value = |arg| crate::stack::deep(|| self.value(arg, (numbered, elements), frames));
        let args = term.args().iter().map(value);
        let args: Vec<usize> = args.collect::<Option<_>>()?;
        match term.head() {
            Head::Nil => Some(0),
            Head::Var(_) => Some(elements[numbered.iter().position(|it| it == term)?]),
            head if term.as_recursive().is_some() => frames.get(&(head, args)).copied(),
            head => Some(self.table(head)?.at(self.size, args)),
        }
    }

    /// Accepts the tables of the processes if they agree wherever two are the same term. The tables must be full.
    pub(super) fn frame_values(&self, meter: &mut Meter) -> Result<FrameValues, Rejection> {
        let mut nameless = Nameless::default();
        let mut frames = FrameValues::default();
        let processes =
            self.tables.iter().filter_map(|(head, table)| Some((numbered(*head)?, table)));
        // What stands in a hole comes first.
        let processes = processes
            .map(|(it, table)| (nameless.term(&it), it, table))
            .ordered_by(|(it, ..)| it.size());
        for (framed, process, table) in processes {
            let choices = process.args().iter().map(|_| 0..self.size).multi_cartesian_product();
            for (elements, value) in choices.zip(&table.values) {
                meter.tick(framed.size())?;
                let in_hole = |hole| self.value(hole, (process.args(), &elements), &frames);
                let holes = framed.args().iter().map(in_hole);
                let holes = holes
                    .collect::<Option<_>>()
                    .ok_or_else(|| Fault::PartialTable.about(&process))?;
                let known = frames.entry((framed.head(), holes)).or_insert(*value);
                require_of(&process, known == value, Fault::TwoValues)?;
            }
        }
        Ok(frames)
    }
}
