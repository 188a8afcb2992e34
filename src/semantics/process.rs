//! Processes up to bisimilarity. Every process is finite, so it can be the interned set of its
//! steps: two are bisimilar exactly when they are the same.

use super::label::{Label, Labels, Unknown};
use crate::budget::{Meter, Stop};
use crate::term::{Action, Head, Listing, Name, Operator, OrderedSet, Term};
use crate::theory::{Profile, Theory};
use hashbrown::HashTable;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::ops::Range;

/// A process is numbered after all that it can reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Process(u32);

impl Process {
    pub const NIL: Process = Process(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step {
    pub label: Label,
    pub to: Process,
}

/// The value of a subterm. Most prefixes are only summands, and never need a process of their own.
#[derive(Clone, Copy)]
enum Value {
    Process(Process),
    Step(Step),
}

pub struct Processes<'t> {
    pub theory: &'t Theory,
    pub labels: Labels<'t>,
    pub meter: Meter,
    /// The steps of all processes, each one's sorted.
    steps: Vec<Step>,
    /// Where each process's steps start, and where the last one's end.
    bounds: Vec<usize>,
    table: HashTable<(u32, Process)>,
    pub(super) parallel: FxHashMap<(Process, Process), Process>,
    /// The unit of `||`: what is left after an action that ends.
    pub end: Process,
    /// Whether an unknown process may terminate before any step, or beside one.
    pub unknowns_may_end: bool,
    pub(super) applied: FxHashMap<(Operator, Vec<Process>), Process>,
}

/// Spreads a stored half of a hash over the bits that the table uses.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<'t> Processes<'t> {
    pub fn new(theory: &'t Theory, meter: Meter) -> Processes<'t> {
        let mut store = Processes {
            theory,
            labels: Labels::new(&theory.communication),
            meter,
            steps: Vec::new(),
            bounds: vec![0, 0],
            table: HashTable::new(),
            parallel: FxHashMap::default(),
            end: Process::NIL,
            unknowns_may_end: theory.profile == Profile::Sequential
                && (theory.signature.has(Operator::Empty)
                    || !theory.signature.declarations.is_empty()),
            applied: FxHashMap::default(),
        };
        if theory.profile == Profile::Sequential {
            store.end = store.add(&[Step { label: Label::DONE, to: Process::NIL }]);
        }
        store
    }

    pub(super) fn step_at(&self, at: usize) -> Step {
        self.steps[at]
    }

    pub(super) fn range(&self, process: Process) -> Range<usize> {
        self.bounds[process.0 as usize]..self.bounds[process.0 as usize + 1]
    }

    pub fn steps(&self, process: Process) -> &[Step] {
        &self.steps[self.range(process)]
    }

    /// The steps of `process` with this label.
    pub fn labelled(&self, process: Process, label: Label) -> &[Step] {
        let steps = self.steps(process);
        let rest = &steps[steps.partition_point(|step| step.label < label)..];
        &rest[..rest.partition_point(|step| step.label == label)]
    }

    pub fn after(&self, process: Process, label: Label) -> impl Iterator<Item = Process> {
        self.labelled(process, label).iter().map(|step| step.to)
    }

    pub fn has_step(&self, process: Process, step: Step) -> bool {
        self.steps(process).binary_search(&step).is_ok()
    }

    pub fn can(&self, process: Process, label: Label) -> bool {
        !self.labelled(process, label).is_empty()
    }

    pub fn initials(&self, process: Process) -> impl Iterator<Item = Label> {
        self.steps(process).chunk_by(|a, b| a.label == b.label).map(|steps| steps[0].label)
    }

    /// The processes that `start` can reach, itself first, breadth first.
    pub fn reachable(&self, start: Process) -> OrderedSet<Process> {
        let mut reached = OrderedSet::from_iter([start]);
        let mut next = 0;
        while let Some(&process) = reached.get_index(next) {
            reached.extend(self.steps(process).iter().map(|step| step.to));
            next += 1;
        }
        reached
    }

    /// A value for each reachable process, computed from those of its residuals.
    pub fn fold<T>(
        &self,
        start: Process,
        mut value: impl FnMut(&[Step], &FxHashMap<Process, T>) -> T,
    ) -> FxHashMap<Process, T> {
        let mut order = self.reachable(start);
        order.sort_unstable();
        let mut values = FxHashMap::default();
        for process in order {
            let own = value(self.steps(process), &values);
            values.insert(process, own);
        }
        values
    }

    /// The process with these steps, in any order.
    pub fn intern(&mut self, steps: &mut Vec<Step>) -> Result<Process, Stop> {
        self.meter.tick(1 + steps.len())?;
        steps.sort_unstable();
        steps.dedup();
        self.intern_sorted(steps)
    }

    fn intern_sorted(&mut self, steps: &[Step]) -> Result<Process, Stop> {
        if steps.is_empty() {
            return Ok(Process::NIL);
        }
        let hash = FxBuildHasher.hash_one(steps) as u32;
        if let Some((_, known)) = self
            .table
            .find(widen(hash), |(other, known)| *other == hash && self.steps(*known) == steps)
        {
            return Ok(*known);
        }
        self.meter.node(2 * steps.len())?;
        Ok(self.add(steps))
    }

    #[inline]
    fn add(&mut self, steps: &[Step]) -> Process {
        let (process, hash) =
            (Process(self.bounds.len() as u32 - 1), FxBuildHasher.hash_one(steps) as u32);
        self.steps.extend_from_slice(steps);
        self.bounds.push(self.steps.len());
        self.table.insert_unique(widen(hash), (hash, process), |(hash, _)| widen(*hash));
        process
    }

    pub fn prefix(&mut self, label: Label, to: Process) -> Result<Process, Stop> {
        self.intern_sorted(&[Step { label, to }])
    }

    pub fn unknown(&mut self, unknown: Unknown) -> Result<Process, Stop> {
        let label = self.labels.of_unknown(unknown);
        self.prefix(label, self.end)
    }

    /// The process of a term. A variable that `valuation` leaves open takes a symbolic step.
    pub fn evaluate(
        &mut self,
        listing: &Listing,
        valuation: &dyn Fn(Name) -> Option<Process>,
    ) -> Result<Process, Stop> {
        self.meter.tick(listing.len())?;
        let mut values: Vec<Value> = Vec::with_capacity(listing.len());
        let (mut operands, mut steps) = (Vec::new(), Vec::new());
        for (head, args) in listing.entries() {
            let value = match head {
                Head::Var(name) => Value::Process(
                    valuation(name).map_or_else(|| self.unknown(Unknown::Variable(name)), Ok)?,
                ),
                Head::Action(action) => Value::Step(Step {
                    to: args
                        .first()
                        .map_or(Ok(self.end), |body| self.force(&mut values[body.index()]))?,
                    label: self.labels.of_action(action),
                }),
                Head::SEQUENCE
                    if let Value::Step(Step { label, to }) = values[args[0].index()]
                        && to == self.end =>
                {
                    Value::Step(Step { label, to: self.force(&mut values[args[1].index()])? })
                }
                Head::SUM => {
                    steps.clear();
                    for arg in args {
                        match values[arg.index()] {
                            Value::Step(step) => steps.push(step),
                            Value::Process(process) => steps.extend_from_slice(self.steps(process)),
                        }
                        self.meter.fits(2 * steps.len())?;
                    }
                    Value::Process(self.intern(&mut steps)?)
                }
                Head::Nil | Head::Op(_) => {
                    operands.clear();
                    args.iter().try_for_each(|arg| {
                        self.force(&mut values[arg.index()]).map(|process| operands.push(process))
                    })?;
                    Value::Process(self.apply(head, &operands)?)
                }
            };
            values.push(value);
        }
        self.force(&mut values[listing.root().index()])
    }

    fn force(&mut self, value: &mut Value) -> Result<Process, Stop> {
        let process = match *value {
            Value::Process(process) => process,
            Value::Step(step) => self.intern_sorted(&[step])?,
        };
        *value = Value::Process(process);
        Ok(process)
    }

    pub fn of_term(&mut self, term: &Term) -> Result<Process, Stop> {
        self.evaluate(&Listing::of(term), &|_| None)
    }

    /// A basic term for a closed process.
    pub fn to_term(&self, process: Process) -> Term {
        let profile = self.theory.profile;
        let terms = self.fold(process, |steps, terms: &FxHashMap<Process, Term>| {
            let summand = |step: &Step| match self.labels.action(step.label) {
                Action::Done => profile.end(),
                action if step.to == self.end => profile.action(action),
                action => profile.step(action, terms[&step.to].clone()),
            };
            profile.sum(steps.iter().map(summand).sorted())
        });
        terms[&process].clone()
    }
}
