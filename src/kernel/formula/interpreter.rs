//! Evaluates a formula on a state, by the definitions. It checks every witness, so it uses the plain
//! transitions or a checked state space, and nothing that built the formula.

use super::{Connective, Formula, Formulas, Modality};
use crate::budget::{Meter, Stop};
use crate::kernel::lts::transitions::Transitions;
use crate::kernel::lts::{State, StateGraph, TransitionSystem, endless};
use crate::stack::deep;
use crate::term::{Action, OrderedSet, Term};
use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::rc::Rc;

type MovesFrom<Process> = Result<Rc<[(Action, Process)]>, Stop>;

/// Gives the steps of states as they are asked for.
pub trait Stepper {
    type Process: Clone + Eq + Hash;
    fn moves(&mut self, state: &Self::Process) -> MovesFrom<Self::Process>;
    fn meter(&mut self) -> &mut Meter;
}

impl Stepper for Transitions<'_> {
    type Process = Term;

    fn moves(&mut self, term: &Term) -> MovesFrom<Term> {
        self.of(term)
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}

impl Stepper for (&StateGraph, Meter) {
    type Process = State;

    fn moves(&mut self, state: &State) -> MovesFrom<State> {
        let (graph, _) = self;
        Ok(graph.steps(*state).iter().map(|it| (graph.labels.action(it.label), it.to)).collect())
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.1
    }
}

pub struct Interpreter<'a, S: Stepper = Transitions<'a>> {
    stepper: S,
    formulas: &'a Formulas,
    known: FxHashMap<(S::Process, Formula), bool>,
}

type StepTargets<S> = Result<OrderedSet<<S as Stepper>::Process>, Stop>;

impl<'a, S: Stepper> Interpreter<'a, S> {
    pub fn new(stepper: S, formulas: &'a Formulas) -> Interpreter<'a, S> {
        Interpreter { stepper, formulas, known: FxHashMap::default() }
    }

    pub fn holds(&mut self, state: &S::Process, formula: Formula) -> Result<bool, Stop> {
        if let Some(known) = self.known.get(&(state.clone(), formula)) {
            return Ok(*known);
        }
        self.stepper.meter().node(0)?;
        let holds = deep(|| match &self.formulas[formula] {
            Connective::Alive => Ok(!self.stepper.moves(state)?.is_empty()),
            Connective::Not(inner) => Ok(!self.holds(state, *inner)?),
            Connective::And(parts) => {
                parts.iter().try_fold(true, |all, part| Ok(all && self.holds(state, *part)?))
            }
            Connective::Can(modality, then) => self
                .successors(state, *modality)?
                .iter()
                .try_fold(false, |any, next| Ok(any || self.holds(next, *then)?)),
            Connective::Diverges(along) => self.diverges(state, *along),
        })?;
        self.known.insert((state.clone(), formula), holds);
        Ok(holds)
    }

    /// Whether the state has an endless silent run on which the formula holds from some point on.
    fn diverges(&mut self, state: &S::Process, along: Formula) -> Result<bool, Stop> {
        let reached = self.successors(state, Modality::Silent)?;
        let mut onward = Vec::new();
        for state in &reached {
            let next = if self.holds(state, along)? {
                self.successors(state, Modality::Strong(Action::Tau))?
            } else {
                OrderedSet::default()
            };
            onward.push(next.iter().filter_map(|it| reached.get_index_of(it)).collect::<Vec<_>>());
        }
        Ok(endless(onward.len(), |from| onward[from].iter().copied()).contains(&true))
    }

    fn successors(&mut self, state: &S::Process, modality: Modality) -> StepTargets<S> {
        let start = OrderedSet::from_iter([state.clone()]);
        match modality {
            Modality::Optional(Action::Tau) => {
                Ok(self.after(&start, Action::Tau)?.into_iter().chain(start).collect())
            }
            Modality::Strong(action) | Modality::Optional(action) => self.after(&start, action),
            Modality::Silent => self.silently(start),
            Modality::Weak(action) => {
                let before = self.silently(start)?;
                let after = self.after(&before, action)?;
                self.silently(after)
            }
        }
    }

    fn after(&mut self, states: &OrderedSet<S::Process>, action: Action) -> StepTargets<S> {
        let mut reached = OrderedSet::default();
        for state in states {
            let moves = self.stepper.moves(state)?;
            self.stepper.meter().tick(moves.len())?;
            reached.extend(
                moves.iter().filter(|(label, _)| *label == action).map(|(_, next)| next.clone()),
            );
        }
        Ok(reached)
    }

    fn silently(&mut self, mut reached: OrderedSet<S::Process>) -> StepTargets<S> {
        let mut front = reached.clone();
        while !front.is_empty() {
            front = self.after(&front, Action::Tau)?;
            front.retain(|state| reached.insert(state.clone()));
        }
        Ok(reached)
    }
}
