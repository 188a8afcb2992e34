//! Terms as states of a [`Graph`], so that two are bisimilar exactly when they are the same.

use super::{Labels, Metered};
use crate::budget::{Meter, Stop};
use crate::form::Listing;
use crate::kernel::Transitions;
use crate::kernel::lts::{Graph, Label, State, Step, TransitionSystem, Unknown};
use crate::kernel::validity::unknowns_may_end;
use crate::stack::deep;
use crate::term::{Action, Head, Name, Operator, Term};
use crate::theory::{Calculus, Theory};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The actions that an action communicates with, each with the result.
type Partners = SmallVec<[(Label, Label); 1]>;

/// The value of a subterm. Most prefixes are only summands, and never need a process of their own.
#[derive(Clone, Copy)]
enum Subterm {
    State(State),
    Step(Step),
}

pub struct Processes<'t> {
    pub theory: &'t Theory,
    pub graph: Graph,
    pub meter: Meter,
    partners: Vec<Option<Partners>>,
    met: FxHashMap<(Label, Label), Option<Label>>,
    pub parallel: FxHashMap<(State, State), State>,
    /// The unit of `||`: what is left after an action that ends.
    pub end: State,
    /// Whether an unknown process may terminate before any step, or beside one.
    pub unknowns_may_end: bool,
    pub applied: FxHashMap<(Operator, Vec<State>), State>,
}

/// A value for each reachable state, computed from those of its successors.
pub fn fold_states<T>(
    graph: &Graph,
    start: State,
    mut value: impl FnMut(&[Step], &FxHashMap<State, T>) -> T,
) -> FxHashMap<State, T> {
    let mut order = graph.reachable([start]);
    order.sort_unstable();
    let mut values = FxHashMap::default();
    for state in order {
        let own = value(graph.steps(state), &values);
        values.insert(state, own);
    }
    values
}

/// A basic term for a closed process of a graph.
pub fn basic_term(calculus: Calculus, graph: &Graph, labels: &Labels, process: State) -> Term {
    let terms = fold_states(graph, process, |steps, terms: &FxHashMap<State, Term>| {
        let summand = |step: &Step| match labels.action(step.label) {
            Action::Done => calculus.end(),
            action if step.to == Graph::end(calculus) => calculus.action(action),
            action => calculus.step(action, terms[&step.to].clone()),
        };
        calculus.named().sum(steps.iter().map(summand).sorted())
    });
    terms[&process].clone()
}

impl TransitionSystem for Processes<'_> {
    #[inline]
    fn steps(&self, state: State) -> &[Step] {
        self.graph.steps(state)
    }

    fn diverges(&self, state: State) -> bool {
        self.graph.diverges(state)
    }

    fn is_certain(&self, label: Label) -> bool {
        self.graph.is_certain(label)
    }
}

impl<'t> Processes<'t> {
    pub fn new(theory: &'t Theory, meter: Meter) -> Processes<'t> {
        Processes {
            theory,
            graph: Graph::default(),
            meter,
            partners: Vec::new(),
            met: FxHashMap::default(),
            parallel: FxHashMap::default(),
            end: Graph::end(theory.calculus()),
            unknowns_may_end: unknowns_may_end(theory),
            applied: FxHashMap::default(),
        }
    }

    #[inline]
    pub fn partners(&mut self, label: Label) -> Partners {
        if let Some(Some(known)) = self.partners.get(label.index()) {
            return SmallVec::from_slice(known);
        }
        let labels = &mut self.graph.labels;
        let partners = self.theory.communication().partners(labels.action(label));
        let partners: Partners = partners
            .into_iter()
            .map(|(partner, result)| (labels.of_action(partner), labels.of_action(result)))
            .collect();
        self.partners.resize(self.partners.len().max(label.index() + 1), None);
        self.partners[label.index()] = Some(partners.clone());
        partners
    }

    pub fn meet(&mut self, first: Label, second: Label) -> Option<Label> {
        let meet = || self.graph.labels.meet(first, second, self.theory.communication());
        *self.met.entry((first, second)).or_insert_with(meet)
    }

    /// The states so far, for a relation to read.
    pub fn metered(&mut self) -> Metered<'_, Graph> {
        Metered { system: &self.graph, labels: &self.graph.labels, meter: &mut self.meter }
    }

    /// The process with these steps, in any order.
    pub fn intern(&mut self, steps: &mut Vec<Step>) -> Result<State, Stop> {
        self.graph.intern(steps, &mut self.meter)
    }

    pub fn prefix(&mut self, label: Label, to: State) -> Result<State, Stop> {
        self.graph.prefix(Step { label, to }, &mut self.meter)
    }

    pub fn unknown(&mut self, unknown: Unknown) -> Result<State, Stop> {
        let label = self.graph.labels.of_unknown(unknown);
        self.prefix(label, self.end)
    }

    /// The process of a term. A variable that `valuation` leaves open takes a symbolic step.
    pub fn evaluate(
        &mut self,
        listing: &Listing,
        valuation: &dyn Fn(Name) -> Option<State>,
    ) -> Result<State, Stop> {
        self.meter.tick(listing.len())?;
        let mut values: Vec<Subterm> = Vec::with_capacity(listing.len());
        let mut operands = Vec::new();
        let mut steps = Vec::new();
        for (head, args) in listing.entries() {
            let value = match head {
                Head::Var(name) => Subterm::State(
                    valuation(name).map_or_else(|| self.unknown(Unknown::Variable(name)), Ok)?,
                ),
                Head::Action(action) => Subterm::Step(Step {
                    to: args
                        .first()
                        .map_or(Ok(self.end), |body| self.force(&mut values[body.index()]))?,
                    label: self.graph.labels.of_action(action),
                }),
                Head::SEQUENCE
                    if let Subterm::Step(Step { label, to }) = values[args[0].index()]
                        && to == self.end =>
                {
                    Subterm::Step(Step { label, to: self.force(&mut values[args[1].index()])? })
                }
                Head::SUM => {
                    steps.clear();
                    for arg in args {
                        match values[arg.index()] {
                            Subterm::Step(step) => steps.push(step),
                            Subterm::State(process) => steps.extend_from_slice(self.steps(process)),
                        }
                        self.meter.fits(2 * steps.len())?;
                    }
                    Subterm::State(self.intern(&mut steps)?)
                }
                Head::Nil | Head::Op(_) => {
                    operands.clear();
                    for arg in args.iter() {
                        self.force(&mut values[arg.index()])
                            .map(|process| operands.push(process))?;
                    }
                    Subterm::State(self.apply(head, &operands)?)
                }
            };
            values.push(value);
        }
        self.force(&mut values[listing.root().index()])
    }

    fn force(&mut self, value: &mut Subterm) -> Result<State, Stop> {
        let process = match *value {
            Subterm::State(process) => process,
            Subterm::Step(step) => self.graph.prefix(step, &mut self.meter)?,
        };
        *value = Subterm::State(process);
        Ok(process)
    }

    pub fn of_term(&mut self, term: &Term) -> Result<State, Stop> {
        self.evaluate(&Listing::of(term), &|_| None)
    }

    /// The process of a closed term, unless it differs from table to table.
    pub fn of_closed(&mut self, term: &Term) -> Result<State, Stop> {
        if self.theory.has_loops_in([term]) {
            return Err(Stop::Loops);
        }
        let process = self.of_term(term)?;
        if self.graph.labels.has_unknowns() { Err(Stop::AnyTable) } else { Ok(process) }
    }

    /// The state of a closed term by the plain operational rules, and by no clause of this store.
    pub fn by_rules(
        &mut self,
        term: &Term,
        rules: &mut Transitions,
        known: &mut FxHashMap<Term, State>,
    ) -> Result<State, Stop> {
        if let Some(state) = known.get(term) {
            return Ok(*state);
        }
        let mut steps = Vec::new();
        for (action, rest) in rules.of(term)?.iter() {
            let to = deep(|| self.by_rules(rest, rules, known))?;
            steps.push(Step { label: self.graph.labels.of_action(*action), to });
        }
        let state = self.intern(&mut steps)?;
        known.insert(term.clone(), state);
        Ok(state)
    }

    /// The state that has the first `depth` steps of a closed term, which may loop.
    pub fn projected(
        &mut self,
        term: &Term,
        depth: usize,
        rules: &mut Transitions,
        known: &mut FxHashMap<(Term, usize), State>,
    ) -> Result<State, Stop> {
        if let Some(state) =
            known.get(&(term.clone(), depth)).or((depth == 0).then_some(&Graph::NIL))
        {
            return Ok(*state);
        }
        let mut steps = Vec::new();
        for (action, rest) in rules.of(term)?.iter() {
            let to = self.projected(rest, depth - 1, rules, known)?;
            steps.push(Step { label: self.graph.labels.of_action(*action), to });
        }
        let state = self.intern(&mut steps)?;
        known.insert((term.clone(), depth), state);
        Ok(state)
    }

    /// A basic term for a closed process.
    pub fn to_term(&self, process: State) -> Term {
        basic_term(self.theory.calculus(), &self.graph, &self.graph.labels, process)
    }
}
