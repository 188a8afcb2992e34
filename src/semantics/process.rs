//! Processes up to bisimilarity. Every process is finite, so it can be the interned set of its
//! steps: two are bisimilar exactly when they are the same.

use super::label::{Label, Labels, Unknown};
use crate::budget::{Meter, Stop};
use crate::stack::deep;
use crate::term::{Head, Listing, Name, Operator, OrderedSet, Term};
use crate::theory::{Communication, Theory};
use hashbrown::HashTable;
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
    parallel: FxHashMap<(Process, Process), Process>,
    pub(super) applied: FxHashMap<(Operator, Vec<Process>), Process>,
}

/// Spreads a stored half of a hash over the bits that the table uses.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<'t> Processes<'t> {
    pub fn new(theory: &'t Theory, meter: Meter) -> Processes<'t> {
        Processes {
            theory,
            labels: Labels::new(&theory.communication),
            meter,
            steps: Vec::new(),
            bounds: vec![0, 0],
            table: HashTable::new(),
            parallel: FxHashMap::default(),
            applied: FxHashMap::default(),
        }
    }

    fn range(&self, process: Process) -> Range<usize> {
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
        let process = Process(self.bounds.len() as u32 - 1);
        self.steps.extend_from_slice(steps);
        self.bounds.push(self.steps.len());
        self.table.insert_unique(widen(hash), (hash, process), |(hash, _)| widen(*hash));
        Ok(process)
    }

    pub fn prefix(&mut self, label: Label, to: Process) -> Result<Process, Stop> {
        self.intern_sorted(&[Step { label, to }])
    }

    pub fn unknown(&mut self, unknown: Unknown) -> Result<Process, Stop> {
        let label = self.labels.of_unknown(unknown);
        self.prefix(label, Process::NIL)
    }

    pub fn parallel(&mut self, p: Process, q: Process) -> Result<Process, Stop> {
        let (p, q) = (p.min(q), p.max(q));
        if p == Process::NIL {
            return Ok(q);
        }
        if let Some(known) = self.parallel.get(&(p, q)) {
            return Ok(*known);
        }
        let mut steps = Vec::with_capacity(self.range(p).len() + self.range(q).len());
        deep(|| {
            self.interleave(p, q, &mut steps)?;
            self.interleave(q, p, &mut steps)?;
            self.communicate(p, q, &mut steps)
        })?;
        let process = self.intern(&mut steps)?;
        self.meter.store(Meter::CELLS_PER_NODE / 4)?;
        self.parallel.insert((p, q), process);
        Ok(process)
    }

    /// The steps of `p ||_ q`.
    fn interleave(&mut self, p: Process, q: Process, steps: &mut Vec<Step>) -> Result<(), Stop> {
        for at in self.range(p) {
            let Step { label, to } = self.steps[at];
            steps.push(Step { label, to: self.parallel(to, q)? });
        }
        Ok(())
    }

    /// The steps of `p | q`.
    fn communicate(&mut self, p: Process, q: Process, steps: &mut Vec<Step>) -> Result<(), Stop> {
        if self.theory.communication == Communication::None {
            return Ok(());
        }
        let (p, q) = if self.range(p).len() <= self.range(q).len() { (p, q) } else { (q, p) };
        let theirs = self.range(q);
        let first_symbolic =
            theirs.start + self.steps(q).partition_point(|step| !step.label.is_symbolic());
        for ours in self.range(p) {
            let ours = self.steps[ours];
            let mut symbolic = theirs.clone();
            if !ours.label.is_symbolic() {
                symbolic.start = first_symbolic;
                for (partner, label) in self.labels.partners(ours.label) {
                    for to in self.after(q, partner).collect::<smallvec::SmallVec<[Process; 4]>>() {
                        self.meter.tick(1)?;
                        steps.push(Step { label, to: self.parallel(ours.to, to)? });
                    }
                }
            }
            for at in symbolic {
                self.meter.tick(1)?;
                if let Some(label) = self.labels.meet(ours.label, self.steps[at].label) {
                    self.meter.store(Meter::CELLS_PER_NODE / 4)?;
                    steps.push(Step { label, to: self.parallel(ours.to, self.steps[at].to)? });
                }
            }
            self.meter.fits(2 * steps.len())?;
        }
        Ok(())
    }

    /// The operation of `head`, which is not a variable, on processes.
    pub fn apply(&mut self, head: Head, args: &[Process]) -> Result<Process, Stop> {
        let mut steps = Vec::new();
        match (head, args) {
            (Head::Nil | Head::Var(_), _) => {}
            (Head::Action(action), _) => {
                let label = self.labels.of_action(action);
                return self.prefix(label, args[0]);
            }
            (Head::Op(Operator::Sum), _) => {
                for arg in args {
                    steps.extend_from_slice(self.steps(*arg));
                    self.meter.fits(2 * steps.len())?;
                }
            }
            (Head::Op(operator), [first, rest @ ..]) if operator.is_infix() && rest.len() > 1 => {
                return rest
                    .iter()
                    .try_fold(*first, |left, right| self.apply(head, &[left, *right]));
            }
            (Head::Op(Operator::Parallel), _) => return self.parallel(args[0], args[1]),
            (Head::Op(Operator::LeftMerge), _) => self.interleave(args[0], args[1], &mut steps)?,
            (Head::Op(Operator::CommMerge), _) => self.communicate(args[0], args[1], &mut steps)?,
            (Head::Op(operator), _) => return self.declared(operator, args),
        }
        self.intern(&mut steps)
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
                    to: self.force(&mut values[args[0].index()])?,
                    label: self.labels.of_action(action),
                }),
                Head::Op(Operator::Sum) => {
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

    /// A term of `+` and prefix for a closed process.
    pub fn to_term(&self, process: Process) -> Term {
        let terms = self.fold(process, |steps, terms: &FxHashMap<Process, Term>| {
            let mut summands: Vec<Term> = steps
                .iter()
                .map(|step| Term::prefix(self.labels.action(step.label), terms[&step.to].clone()))
                .collect();
            summands.sort();
            Term::chain(Operator::Sum, summands)
        });
        terms[&process].clone()
    }
}
