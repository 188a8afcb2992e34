//! Size-change termination. Each call of one claim by another says which measures of its arguments
//! do not grow and which fall. The induction is sound if every way to go round a circle of calls
//! again and again makes some measure fall without end.

use super::pattern::{CasePattern, Reading};
use crate::budget::{Budget, Meter, Stop};
use crate::stack::deep;
use crate::term::{Greatest, Head, Linear, Name, Parameter, Term};
use itertools::Itertools;
use std::collections::VecDeque;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Change {
    Unknown,
    Stays,
    Falls,
}

/// What the arguments of a call are measured by.
#[derive(Clone, Copy, PartialEq)]
pub enum Measures {
    /// The number of symbols, which is known for basic arguments alone.
    Size,
    /// Also the longest run. That takes axioms which keep the traces of a term.
    SizeAndDepth,
}

/// For each measure of the caller's arguments, how each of the callee's compares with it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub caller: usize,
    pub callee: usize,
    pub changes: Vec<Vec<Change>>,
}

/// An internal choice counts with its larger argument, so that distribution over it changes nothing.
fn size(pattern: &CasePattern, term: &Term) -> Option<Greatest> {
    let own = match term.head() {
        Head::Var(name) => Linear::of(name),
        Head::Nil | Head::DEADLOCK => Linear::number(0),
        Head::Op(it) if it == pattern.calculus.choice() => {
            Linear::number(usize::from(pattern.reading == Reading::AsWritten))
        }
        _ => Linear::number(1),
    };
    let mut args =
        term.args().iter().map(|arg| deep(|| size(pattern, arg))).collect::<Option<Vec<_>>>()?;
    if term.head().operator().is_some_and(|it| Some(it) == pattern.calculus.internal_choice()) {
        args = vec![Greatest(args.into_iter().flat_map(|it| it.0).unique().collect())];
    }
    args.iter().try_fold(Greatest(vec![own]), |total, arg| total.plus(arg))
}

/// Only measures of one kind are compared.
#[derive(Clone, Copy, PartialEq)]
enum MeasureKind {
    Size,
    Depth,
    Number,
}

/// The arguments of a claim, and the parameter of its operator.
type CallValues<'a> = (&'a [Term], Option<Parameter>);

/// The sizes of some sets of the arguments, their depths, and the parameter if that is a number. `None` is a
/// measure that is not known.
fn measured(
    pattern: &CasePattern,
    (args, parameter): CallValues,
    measures: Measures,
) -> Vec<(MeasureKind, Option<Greatest>)> {
    let positions = 0..args.len();
    let all = (args.len() > 1).then(|| positions.clone().collect());
    let singles = positions.clone().map(|at| vec![at]).chain(all);
    let subsets = if args.len() <= Budget::MEASURED_SUBSETS {
        positions.clone().powerset().skip(1).collect_vec()
    } else {
        singles.clone().collect()
    };
    let totals = |sets: Vec<Vec<usize>>, each: Vec<Option<Greatest>>| {
        let total = |set: Vec<usize>| {
            set.into_iter()
                .try_fold(Greatest(vec![Linear::default()]), |sum, at| sum.plus(each[at].as_ref()?))
        };
        sets.into_iter().map(total).collect()
    };
    let sizes = args.iter().map(|arg| pattern.is_basic(arg).then(|| size(pattern, arg))?).collect();
    let depths = if measures == Measures::SizeAndDepth {
        totals(subsets, args.iter().map(Term::depth_bound).collect())
    } else {
        Vec::new()
    };
    let number = parameter.and_then(Parameter::linear).map(|it| Some(Greatest(vec![it])));
    let kinds = [
        (MeasureKind::Size, totals(singles.collect(), sizes)),
        (MeasureKind::Depth, depths),
        (MeasureKind::Number, number.into_iter().collect()),
    ];
    kinds.into_iter().flat_map(|(kind, all)| all.into_iter().map(move |it| (kind, it))).collect()
}

impl Call {
    /// The call on `args` from the case `pattern`.
    pub fn new(
        [caller, callee]: [usize; 2],
        pattern: &CasePattern,
        args: CallValues,
        measures: Measures,
    ) -> Call {
        let least_size =
            |name: Name| usize::from(pattern.ranges.get(&name).is_some_and(|it| it.has_summand));
        let before = measured(pattern, (&pattern.values, pattern.parameter), measures);
        let after = measured(pattern, args, measures);
        let change = |(kind, old): &(MeasureKind, Option<Greatest>),
                      (other, new): &(MeasureKind, Option<Greatest>)| {
            let least = |name| if *kind == MeasureKind::Size { least_size(name) } else { 0 };
            let margin = match (old, new) {
                (Some(old), Some(new)) if kind == other => old.margin(new, &least),
                _ => None,
            };
            match margin {
                None => Change::Unknown,
                Some(0) => Change::Stays,
                Some(_) => Change::Falls,
            }
        };
        let row = |old| after.iter().map(|new| change(old, new)).collect();
        Call { caller, callee, changes: before.iter().map(row).collect() }
    }

    fn then(&self, next: &Call) -> Call {
        let width = next.changes.first().map_or(0, Vec::len);
        let through = |row: &Vec<Change>| {
            let mut result = vec![Change::Unknown; width];
            for (first, onward) in
                row.iter().zip(&next.changes).filter(|(it, _)| **it != Change::Unknown)
            {
                for (best, second) in result.iter_mut().zip(onward) {
                    if *second != Change::Unknown {
                        *best = (*best).max(*first).max(*second);
                    }
                }
            }
            result
        };
        let changes = self.changes.iter().map(through).collect();
        Call { caller: self.caller, callee: next.callee, changes }
    }

    /// Whether `other` is between the same claims, and says all that this call says.
    fn is_within(&self, other: &Call) -> bool {
        let mut pairs = self.changes.iter().flatten().zip(other.changes.iter().flatten());
        let has_same_ends = self.caller == other.caller && self.callee == other.callee;
        has_same_ends && pairs.all(|(ours, theirs)| ours <= theirs)
    }

    /// Whether the call can be repeated for ever, by all that it says.
    fn is_endless(&self) -> bool {
        let falls = |call: &Call| {
            call.changes.iter().enumerate().any(|(at, row)| row.get(at) == Some(&Change::Falls))
        };
        // A measure that comes back to itself does so within as many rounds as there are measures.
        let rounds = std::iter::successors(Some(self.clone()), |it| Some(it.then(self)));
        self.caller == self.callee && !rounds.take(self.changes.len()).any(|it| falls(&it))
    }
}

/// Some calls and their chains, of which none can be repeated for ever. A chain is left out if it
/// says all that another one says, since it ends whenever that one does.
#[derive(Clone, Default)]
pub struct SizeChange(Vec<Arc<Call>>);

impl SizeChange {
    /// Adds the calls, unless they close a circle that need not end.
    pub fn admit(
        &mut self,
        calls: impl IntoIterator<Item = Call>,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let before = self.0.len();
        let admitted = self.close(calls.into_iter().collect(), meter);
        if admitted != Ok(true) {
            self.0.truncate(before);
        }
        admitted
    }

    fn close(&mut self, mut pending: VecDeque<Call>, meter: &mut Meter) -> Result<bool, Stop> {
        while let Some(call) = pending.pop_front() {
            meter.tick(self.0.len())?;
            if self.0.iter().any(|known| known.is_within(&call)) {
                continue;
            } else if call.is_endless() {
                return Ok(false);
            }
            let call = Arc::new(call);
            self.0.push(call.clone());
            let after = self.0.iter().filter(|it| it.caller == call.callee).map(|it| call.then(it));
            let ahead =
                self.0.iter().filter(|it| it.callee == call.caller).map(|it| it.then(&call));
            for chain in after.chain(ahead) {
                meter.node(chain.changes.len())?;
                pending.push_back(chain);
            }
        }
        Ok(true)
    }
}
