//! The built-in operators on processes. A symbolic step `s` to `r` stands for `s ||_ r` among
//! prefixes, and for `s.r` under sequential composition. Where an operator cannot be moved past
//! such a step, it makes an unknown process of its own with it.

use super::store::Processes;
use crate::budget::{Meter, Stop};
use crate::kernel::lts::{Graph, Label, State, Step, TransitionSystem, Unknown};
use crate::stack::deep;
use crate::term::{ActionMap, Effect, Head, Operator};
use smallvec::SmallVec;

impl Processes<'_> {
    fn is_sequential(&self) -> bool {
        self.theory.calculus().has_sequencing()
    }

    /// The symbolic step of an operator over some steps and processes, to `to`.
    fn blocked(
        &mut self,
        operator: Operator,
        steps: &[Step],
        rest: &[State],
        to: State,
    ) -> Result<Step, Stop> {
        let mut args =
            steps.iter().map(|it| self.prefix(it.label, it.to)).collect::<Result<Vec<_>, _>>()?;
        args.sort_unstable();
        args.extend(rest);
        self.meter.node(args.len())?;
        Ok(Step { label: self.graph.labels.of_unknown(Unknown::Blocked(operator, args)), to })
    }

    pub fn parallel(&mut self, p: State, q: State) -> Result<State, Stop> {
        let (p, q) = (p.min(q), p.max(q));
        if p == self.end || q == self.end {
            return Ok(if p == self.end { q } else { p });
        }
        if let Some(known) = self.parallel.get(&(p, q)) {
            return Ok(*known);
        }
        let mut steps = Vec::with_capacity(self.graph.range(p).len() + self.graph.range(q).len());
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
    fn interleave(&mut self, p: State, q: State, steps: &mut Vec<Step>) -> Result<(), Stop> {
        for at in self.graph.range(p) {
            let step @ Step { label, to } = self.graph.step_at(at);
            if self.is_sequential() && self.graph.labels.is_of_unknown(label) {
                steps.push(self.blocked(Operator::LeftMerge, &[step], &[q], self.end)?);
            } else if label != Label::DONE {
                steps.push(Step { label, to: self.parallel(to, q)? });
            }
        }
        Ok(())
    }

    /// The steps of `p | q`.
    fn communicate(&mut self, p: State, q: State, steps: &mut Vec<Step>) -> Result<(), Stop> {
        if self.is_sequential() && self.can(p, Label::DONE) && self.can(q, Label::DONE) {
            steps.push(Step { label: Label::DONE, to: Graph::NIL });
        }
        // Without communication, unknown processes can still terminate together.
        if self.theory.communication().is_none() && !self.unknowns_may_end {
            return Ok(());
        }
        let (p, q) =
            if self.graph.range(p).len() <= self.graph.range(q).len() { (p, q) } else { (q, p) };
        let theirs = self.graph.range(q);
        let first_symbolic =
            theirs.start + self.steps(q).partition_point(|step| !step.label.is_symbolic());
        for ours in self.graph.range(p) {
            let ours = self.graph.step_at(ours);
            let mut symbolic = theirs.clone();
            if !ours.label.is_symbolic() && !self.theory.communication().is_any() {
                symbolic.start = first_symbolic;
                for (partner, label) in self.partners(ours.label) {
                    for to in self.after(q, partner).collect::<SmallVec<[State; 4]>>() {
                        self.meter.tick(1)?;
                        steps.push(Step { label, to: self.parallel(ours.to, to)? });
                    }
                }
            }
            for at in symbolic {
                self.meter.tick(1)?;
                let other = self.graph.step_at(at);
                if self.is_sequential()
                    && [ours, other].iter().any(|it| self.graph.labels.is_of_unknown(it.label))
                {
                    steps.push(self.blocked(Operator::CommMerge, &[ours, other], &[], self.end)?);
                } else if let Some(label) = self.meet(ours.label, other.label) {
                    self.meter.store(Meter::CELLS_PER_NODE / 4)?;
                    steps.push(Step { label, to: self.parallel(ours.to, other.to)? });
                }
            }
            self.meter.fits(2 * steps.len())?;
        }
        Ok(())
    }

    /// Works a process out from the steps of the first argument, once for each list of arguments.
    fn stepwise(
        &mut self,
        operator: Operator,
        args: &[State],
        mut follow: impl FnMut(&mut Self, Step, &mut Vec<Step>) -> Result<(), Stop>,
    ) -> Result<State, Stop> {
        let key = (operator, args.to_vec());
        if let Some(known) = self.applied.get(&key) {
            return Ok(*known);
        }
        let mut steps = Vec::new();
        deep(|| {
            self.graph
                .range(args[0])
                .try_for_each(|at| follow(self, self.graph.step_at(at), &mut steps))
        })?;
        let process = self.intern(&mut steps)?;
        self.meter.store(Meter::CELLS_PER_NODE / 2)?;
        self.applied.insert(key, process);
        Ok(process)
    }

    fn sequence(&mut self, p: State, q: State) -> Result<State, Stop> {
        if p == self.end {
            return Ok(q);
        }
        self.stepwise(Operator::Sequence, &[p, q], |store, Step { label, to }, steps| {
            if label == Label::DONE {
                steps.extend_from_slice(store.steps(q));
            } else {
                steps.push(Step { label, to: store.sequence(to, q)? });
            }
            Ok(())
        })
    }

    fn mapped(&mut self, effect: Effect, map: ActionMap, p: State) -> Result<State, Stop> {
        let operator = Operator::Map(effect, map);
        self.stepwise(operator, &[p], |store, step, steps| {
            let image = (!step.label.is_symbolic())
                .then(|| map.image(store.graph.labels.action(step.label)).ok());
            match image.flatten().map(|image| effect.label(image)) {
                Some(None) => {}
                Some(Some(action)) => steps.push(Step {
                    label: store.graph.labels.of_action(action),
                    to: store.mapped(effect, map, step.to)?,
                }),
                None if store.is_sequential() => {
                    let to = store.mapped(effect, map, step.to)?;
                    steps.push(store.blocked(
                        operator,
                        &[Step { to: store.end, ..step }],
                        &[],
                        to,
                    )?);
                }
                None => steps.push(store.blocked(operator, &[step], &[], Graph::NIL)?),
            }
            Ok(())
        })
    }

    /// The operation of `head`, which is not a variable, on processes.
    pub fn apply(&mut self, head: Head, args: &[State]) -> Result<State, Stop> {
        let mut steps = Vec::new();
        match (head, args) {
            (Head::Nil | Head::DEADLOCK | Head::Var(_), _) => {}
            (Head::EMPTY, _) => return Ok(self.end),
            (Head::Op(Operator::Fixed(name)), _) => {
                return self.unknown(Unknown::Part(name, usize::MAX));
            }
            (Head::Action(action), _) => {
                let label = self.graph.labels.of_action(action);
                return self.prefix(label, args.first().copied().unwrap_or(self.end));
            }
            (Head::SUM, _) => {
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
            (Head::SEQUENCE, _) => return self.sequence(args[0], args[1]),
            (Head::Op(Operator::Map(effect, map)), _) => return self.mapped(effect, map, args[0]),
            (Head::Op(Operator::Parallel), _) => return self.parallel(args[0], args[1]),
            (Head::Op(Operator::LeftMerge), _) => self.interleave(args[0], args[1], &mut steps)?,
            (Head::Op(Operator::CommMerge), _) => self.communicate(args[0], args[1], &mut steps)?,
            (Head::Op(operator), _) => return self.declared(operator, args),
        }
        self.intern(&mut steps)
    }
}
