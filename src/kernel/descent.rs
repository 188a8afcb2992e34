//! Size-change termination. Each call of one claim by another says which measures of its arguments
//! do not grow and which fall. The induction is sound if every way to go round a circle of calls
//! again and again makes some measure fall without end.

use super::pattern::{Pattern, Reading};
use crate::budget::{Meter, Stop};
use crate::term::{Greatest, Head, Linear, Name, OrderedSet, Term};
use itertools::Itertools;

/// Up to this many arguments, the total depth of each set of them is a measure.
const MOST_FOR_SUBSETS: usize = 4;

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

fn size(pattern: &Pattern, term: &Term) -> Greatest {
    let own = |part: &Term| match part.head() {
        Head::Var(name) => Linear::of(name),
        Head::Nil | Head::DEADLOCK => Linear::number(0),
        Head::SUM => Linear::number(usize::from(pattern.reading == Reading::AsWritten)),
        _ => Linear::number(1),
    };
    Greatest(vec![term.occurrences().fold(Linear::default(), |total, part| total.plus(&own(part)))])
}

/// The sizes of some sets of the arguments, and their depths. `None` is a measure that is not known.
fn measured(pattern: &Pattern, args: &[Term], measures: Measures) -> [Vec<Option<Greatest>>; 2] {
    let positions = 0..args.len();
    let singles = positions
        .clone()
        .map(|at| vec![at])
        .chain((args.len() > 1).then(|| positions.clone().collect()));
    let subsets = if args.len() <= MOST_FOR_SUBSETS {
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
    let sizes = args.iter().map(|arg| pattern.is_basic(arg).then(|| size(pattern, arg))).collect();
    let depths = if measures == Measures::SizeAndDepth {
        totals(subsets, args.iter().map(Term::depth_bound).collect())
    } else {
        Vec::new()
    };
    [totals(singles.collect(), sizes), depths]
}

impl Call {
    /// The call on `args` from the case `pattern`.
    pub fn new(
        [caller, callee]: [usize; 2],
        pattern: &Pattern,
        args: &[Term],
        measures: Measures,
    ) -> Call {
        let least_size =
            |name: Name| usize::from(pattern.ranges.get(&name).is_some_and(|it| it.has_summand));
        let tagged = |[sizes, depths]: [Vec<Option<Greatest>>; 2]| {
            sizes
                .into_iter()
                .map(|it| (true, it))
                .chain(depths.into_iter().map(|it| (false, it)))
                .collect_vec()
        };
        let (before, after) = (
            tagged(measured(pattern, &pattern.values, measures)),
            tagged(measured(pattern, args, measures)),
        );
        let change = |(is_size, old): &(bool, Option<Greatest>),
                      (other, new): &(bool, Option<Greatest>)| {
            let least = |name| if *is_size { least_size(name) } else { 0 };
            match old
                .as_ref()
                .zip(new.as_ref())
                .filter(|_| is_size == other)
                .and_then(|(old, new)| old.margin(new, &least))
            {
                None => Change::Unknown,
                Some(0) => Change::Stays,
                Some(_) => Change::Falls,
            }
        };
        Call {
            caller,
            callee,
            changes: before
                .iter()
                .map(|old| after.iter().map(|new| change(old, new)).collect())
                .collect(),
        }
    }

    fn then(&self, next: &Call) -> Call {
        let through = |row: &[Change], to: usize| {
            let both = row.iter().zip(&next.changes).map(|(first, second)| (*first, second[to]));
            both.map(|(first, second)| {
                if first.min(second) == Change::Unknown {
                    Change::Unknown
                } else {
                    first.max(second)
                }
            })
            .max()
        };
        let width = next.changes.first().map_or(0, Vec::len);
        let changes = self
            .changes
            .iter()
            .map(|row| (0..width).map(|to| through(row, to).unwrap_or(Change::Unknown)).collect());
        Call { caller: self.caller, callee: next.callee, changes: changes.collect() }
    }

    /// Whether the call can be repeated for ever, by all that it says.
    fn is_endless(&self) -> bool {
        let falls = |(at, row): (usize, &Vec<Change>)| row.get(at) == Some(&Change::Falls);
        self.caller == self.callee
            && !self.changes.iter().enumerate().any(falls)
            && self.then(self) == *self
    }
}

/// Some calls and all chains of them, of which none can be repeated for ever.
#[derive(Clone, Default)]
pub struct Descent(OrderedSet<Call>);

impl Descent {
    /// Adds the calls, unless they close a circle that need not end.
    pub fn admit(
        &mut self,
        calls: impl IntoIterator<Item = Call>,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let before = self.0.len();
        self.0.extend(calls);
        let mut next = before;
        while let Some(call) = self.0.get_index(next) {
            if call.is_endless() {
                self.0.truncate(before);
                return Ok(false);
            }
            let after = self
                .0
                .iter()
                .take(next + 1)
                .filter(|it| it.caller == call.callee)
                .map(|it| call.then(it));
            let ahead = self
                .0
                .iter()
                .take(next)
                .filter(|it| it.callee == call.caller)
                .map(|it| it.then(call));
            let chains = after.chain(ahead).collect_vec();
            if let Err(stop) = meter
                .node(chains.len())
                .and_then(|()| meter.tick(chains.len() * call.changes.len().pow(2)))
            {
                self.0.truncate(before);
                return Err(stop);
            }
            self.0.extend(chains);
            next += 1;
        }
        Ok(true)
    }
}
