//! The symbolic steps of open terms, by one plain clause for each operator. It adds its states to a
//! graph that a search may have filled, so that both speak of the same states, and it takes nothing
//! from the graph but the steps of each. The manual has the argument under `symbolic-steps`.

use super::domain::unknowns_may_end;
use crate::budget::{Meter, Stop};
use crate::kernel::lts::{Graph, Label, State, Step, TransitionSystem, Unknown};
use crate::stack::deep;
use crate::term::{Action, ActionMap, Effect, Equation, Head, Instantiation, Name, Operator, Term};
use crate::theory::{Communication, SosRule, Theory};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub struct Evaluator<'a> {
    theory: &'a Theory,
    pub graph: Graph,
    pub meter: Meter,
    applied: FxHashMap<(Operator, SmallVec<[State; 2]>), State>,
}

/// The state of each subterm so far. It starts with the variables that have a value.
type Known = FxHashMap<Term, State>;

impl<'a> Evaluator<'a> {
    pub fn new(theory: &'a Theory, graph: Graph, meter: Meter) -> Evaluator<'a> {
        Evaluator { theory, graph, meter, applied: FxHashMap::default() }
    }

    /// The states of the two sides. A variable without a value takes a symbolic step.
    pub fn sides(
        &mut self,
        equation: &Equation,
        values: &[(Name, State)],
    ) -> Result<[State; 2], Stop> {
        let mut known: Known =
            values.iter().map(|(name, state)| (Term::var(*name), *state)).collect();
        Ok([self.term(&equation.left, &mut known)?, self.term(&equation.right, &mut known)?])
    }

    fn is_sequential(&self) -> bool {
        self.theory.calculus().has_sequencing()
    }

    fn end(&self) -> State {
        Graph::end(self.theory.calculus())
    }

    fn term(&mut self, term: &Term, known: &mut Known) -> Result<State, Stop> {
        if let Some(state) = known.get(term) {
            return Ok(*state);
        }
        let is_sum = term.head() == Head::SUM;
        let parts = if is_sum { term.spine(Operator::Sum) } else { term.args().iter().collect() };
        let args: Vec<State> =
            parts.into_iter().map(|part| deep(|| self.term(part, known))).try_collect()?;
        let state = match term.head() {
            Head::Nil => Graph::NIL,
            Head::Var(name) => {
                let step = self.unknown(Unknown::Variable(name), self.end());
                self.graph.prefix(step, &mut self.meter)?
            }
            Head::Action(action) => {
                let to = args.first().copied().unwrap_or(self.end());
                let step = Step { label: self.graph.labels.of_action(action), to };
                self.graph.prefix(step, &mut self.meter)?
            }
            Head::Op(Operator::Parallel) => self.parallel(args[0], args[1])?,
            Head::Op(operator) => self.apply(operator, &args)?,
        };
        known.insert(term.clone(), state);
        Ok(state)
    }

    fn apply(&mut self, operator: Operator, args: &[State]) -> Result<State, Stop> {
        let key = (operator, SmallVec::from_slice(args));
        if let Some(state) = self.applied.get(&key) {
            return Ok(*state);
        }
        let mut steps = deep(|| self.steps(operator, args))?;
        let state = self.graph.intern(&mut steps, &mut self.meter)?;
        self.meter.store(Meter::CELLS_PER_NODE / 2)?;
        self.applied.insert(key, state);
        Ok(state)
    }

    fn parallel(&mut self, p: State, q: State) -> Result<State, Stop> {
        if p == self.end() {
            Ok(q)
        } else if q == self.end() {
            Ok(p)
        } else {
            self.apply(Operator::Parallel, &[p.min(q), p.max(q)])
        }
    }

    fn steps(&mut self, operator: Operator, args: &[State]) -> Result<Vec<Step>, Stop> {
        let mut steps = Vec::new();
        match operator {
            Operator::Deadlock => {}
            Operator::Empty => steps.push(Step { label: Label::DONE, to: Graph::NIL }),
            Operator::Fixed(_) => {
                return Err(Stop::Defect("a constant of an induction has no steps"));
            }
            Operator::IndexedSum(_) | Operator::Power(_) => {
                return Err(Stop::Defect("the text of a family has no steps"));
            }
            Operator::Sum => {
                for summand in args {
                    steps.extend_from_slice(self.graph.steps(*summand));
                    self.meter.fits(2 * steps.len())?;
                }
            }
            Operator::Sequence => self.sequence(args[0], args[1], &mut steps)?,
            Operator::LeftMerge => self.left_merge(args[0], args[1], &mut steps)?,
            Operator::CommMerge => self.communication_merge(args[0], args[1], &mut steps)?,
            Operator::Parallel => {
                self.left_merge(args[0], args[1], &mut steps)?;
                self.left_merge(args[1], args[0], &mut steps)?;
                self.communication_merge(args[0], args[1], &mut steps)?;
            }
            Operator::Map(effect, map) => self.mapped(effect, map, args[0], &mut steps)?,
            Operator::Recursive(_)
            | Operator::Infix(_)
            | Operator::Function(_)
            | Operator::Parametrised(_) => self.declared(operator, args, &mut steps)?,
        }
        Ok(steps)
    }

    fn unknown(&mut self, unknown: Unknown, to: State) -> Step {
        Step { label: self.graph.labels.of_unknown(unknown), to }
    }

    /// A step of the unknown process that is `operator` over single `steps`, and then over `rest`.
    fn blocked(
        &mut self,
        operator: Operator,
        steps: &[Step],
        rest: &[State],
        to: State,
    ) -> Result<Step, Stop> {
        let mut args: Vec<State> =
            steps.iter().map(|step| self.graph.prefix(*step, &mut self.meter)).try_collect()?;
        args.sort_unstable();
        args.extend(rest);
        self.meter.node(args.len())?;
        Ok(self.unknown(Unknown::Blocked(operator, args), to))
    }

    fn sequence(&mut self, p: State, q: State, steps: &mut Vec<Step>) -> Result<(), Stop> {
        for Step { label, to } in self.graph.steps(p).to_vec() {
            if label == Label::DONE {
                steps.extend_from_slice(self.graph.steps(q));
            } else if to == Graph::EMPTY {
                steps.push(Step { label, to: q });
            } else {
                steps.push(Step { label, to: self.apply(Operator::Sequence, &[to, q])? });
            }
        }
        Ok(())
    }

    fn left_merge(&mut self, p: State, q: State, steps: &mut Vec<Step>) -> Result<(), Stop> {
        for step in self.graph.steps(p).to_vec() {
            if self.graph.labels.is_of_unknown(step.label) && self.is_sequential() {
                steps.push(self.blocked(Operator::LeftMerge, &[step], &[q], Graph::EMPTY)?);
            } else if step.label != Label::DONE {
                steps.push(Step { label: step.label, to: self.parallel(step.to, q)? });
            }
        }
        Ok(())
    }

    fn communication_merge(
        &mut self,
        p: State,
        q: State,
        steps: &mut Vec<Step>,
    ) -> Result<(), Stop> {
        let communication = self.theory.communication();
        if self.graph.can(p, Label::DONE) && self.graph.can(q, Label::DONE) {
            steps.push(Step { label: Label::DONE, to: Graph::NIL });
        }
        if *communication == Communication::None && !unknowns_may_end(self.theory) {
            return Ok(());
        }
        let theirs = self.graph.steps(q).to_vec();
        let first_symbolic = theirs.partition_point(|step| !step.label.is_symbolic());
        for ours in self.graph.steps(p).to_vec() {
            let mut undecided = &theirs[..];
            if !ours.label.is_symbolic() && !communication.is_any() {
                undecided = &theirs[first_symbolic..];
                for (partner, result) in
                    communication.partners(self.graph.labels.action(ours.label))
                {
                    let [partner, label] =
                        [partner, result].map(|it| self.graph.labels.of_action(it));
                    for to in self.graph.after(q, partner).collect_vec() {
                        steps.push(Step { label, to: self.parallel(ours.to, to)? });
                    }
                }
            }
            self.meter.tick(1 + undecided.len())?;
            for &other in undecided {
                let has_unknown =
                    [ours, other].iter().any(|it| self.graph.labels.is_of_unknown(it.label));
                if has_unknown && self.is_sequential() {
                    let both = [ours, other];
                    steps.push(self.blocked(Operator::CommMerge, &both, &[], Graph::EMPTY)?);
                } else if let Some(label) =
                    self.graph.labels.meet(ours.label, other.label, communication)
                {
                    steps.push(Step { label, to: self.parallel(ours.to, other.to)? });
                }
            }
            self.meter.fits(2 * steps.len())?;
        }
        Ok(())
    }

    fn mapped(
        &mut self,
        effect: Effect,
        map: ActionMap,
        p: State,
        steps: &mut Vec<Step>,
    ) -> Result<(), Stop> {
        let operator = Operator::Map(effect, map);
        for step in self.graph.steps(p).to_vec() {
            if !step.label.is_symbolic()
                && let Ok(image) = map.image(self.graph.labels.action(step.label))
            {
                if let Some(action) = effect.label(image) {
                    let label = self.graph.labels.of_action(action);
                    steps.push(Step { label, to: self.apply(operator, &[step.to])? });
                }
            } else if self.is_sequential() {
                let to = self.apply(operator, &[step.to])?;
                let first = Step { to: Graph::EMPTY, ..step };
                steps.push(self.blocked(operator, &[first], &[], to)?);
            } else {
                steps.push(self.blocked(operator, &[step], &[], Graph::NIL)?);
            }
        }
        Ok(())
    }

    fn declared(
        &mut self,
        operator: Operator,
        args: &[State],
        steps: &mut Vec<Step>,
    ) -> Result<(), Stop> {
        let rules = self.theory.signature().rules(operator);
        let tested =
            rules.iter().flat_map(|rule| &rule.premises).map(|premise| args[premise.argument]);
        let mut is_known = tested
            .flat_map(|arg| self.graph.steps(arg).last())
            .all(|step| !step.label.is_symbolic());
        is_known &= !self.theory.loops(operator);
        for rule in rules {
            is_known = is_known && self.fire(rule, operator, args, steps)?;
        }
        if !is_known {
            *steps = vec![self.unknown(Unknown::Blocked(operator, args.to_vec()), self.end())];
        }
        Ok(())
    }

    /// Adds the steps by the rule, and says whether those are known.
    fn fire(
        &mut self,
        rule: &SosRule,
        operator: Operator,
        args: &[State],
        steps: &mut Vec<Step>,
    ) -> Result<bool, Stop> {
        let tested = rule.positive().map(|(premise, _)| args[premise.argument]);
        let offered = tested.map(|it| self.graph.steps(it).to_vec()).collect_vec();
        let actions = |steps: &Vec<Step>| {
            steps.iter().map(|step| self.graph.labels.action(step.label)).collect()
        };
        let offers: Vec<Vec<Action>> = offered.iter().map(actions).collect();
        let Ok(firings) = rule.firings(self.theory, operator, &offers, &mut self.meter)? else {
            return Ok(false);
        };
        'firings: for firing in firings {
            for (argument, action) in firing.forbidden {
                let label = self.graph.labels.of_action(action);
                if self.graph.can(args[argument], label) {
                    continue 'firings;
                }
            }
            let names = rule.arguments.iter().copied().chain(rule.positive().map(|(_, name)| name));
            let residuals = offered.iter().zip(firing.chosen).map(|(steps, at)| steps[at].to);
            let mut known =
                names.map(Term::var).zip(args.iter().copied().chain(residuals)).collect();
            let target = Instantiation::renaming(&firing.renaming).term(&rule.target);
            let to = self.term(&target, &mut known)?;
            steps.push(Step { label: self.graph.labels.of_action(firing.label), to });
        }
        Ok(true)
    }
}
