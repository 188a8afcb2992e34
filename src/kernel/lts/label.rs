//! The labels of steps. Besides actions there are symbolic labels, for the first step of an
//! unknown process alone or in communication: `x`, `x|a`, `x|y`.

use super::State;
use crate::term::{Action, Name, Operator, OrderedSet};
use crate::theory::Communication;

use smallvec::SmallVec;

/// Symbolic labels have this bit, so they sort after all actions.
const SYMBOLIC: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(u32);

impl Label {
    pub const TAU: Label = Label(0);
    pub const DONE: Label = Label(1);

    /// A small number, for a label that is not symbolic.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_symbolic(self) -> bool {
        self.0 & SYMBOLIC != 0
    }
}

/// A process of which nothing is known but its identity.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Unknown {
    Variable(Name),
    /// A part of a variable that a case analysis has split.
    Part(Name, usize),
    /// An operator over arguments whose first steps are not known well enough.
    Blocked(Operator, Vec<State>),
}

/// The communication of one step of each unknown, and of an action if there is one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Signal {
    pub unknowns: SmallVec<[usize; 2]>,
    pub action: Option<Action>,
    /// Under a table, what the unknowns' steps give together. `action` is then the step's own.
    pub product: Option<Action>,
}

#[derive(Clone)]
pub struct Labels {
    actions: OrderedSet<Action>,
    unknowns: OrderedSet<Unknown>,
    signals: OrderedSet<Signal>,
}

impl Default for Labels {
    fn default() -> Labels {
        let actions = OrderedSet::from_iter([Action::Tau, Action::Done]);
        Labels { actions, unknowns: OrderedSet::default(), signals: OrderedSet::default() }
    }
}

impl Labels {
    /// A joint action may be no step at all, so its label is symbolic.
    pub fn of_action(&mut self, action: Action) -> Label {
        if action.is_joint() {
            return self.of_signal(Signal::of(&[], Some(action)));
        }
        Label(self.actions.insert_full(action).0 as u32)
    }

    pub fn of_unknown(&mut self, unknown: Unknown) -> Label {
        let unknown = self.unknowns.insert_full(unknown).0;
        self.of_signal(Signal::of(&[unknown], None))
    }

    pub fn of_signal(&mut self, signal: Signal) -> Label {
        Label(self.signals.insert_full(signal).0 as u32 | SYMBOLIC)
    }

    /// The action of a label that is not symbolic.
    pub fn action(&self, label: Label) -> Action {
        self.actions[label.0 as usize]
    }

    /// The actions, in the order of their labels.
    pub fn actions(&self) -> impl Iterator<Item = Action> {
        self.actions.iter().copied()
    }

    pub fn signal(&self, label: Label) -> Signal {
        if label.is_symbolic() {
            self.signals[(label.0 & !SYMBOLIC) as usize].clone()
        } else {
            Signal::of(&[], Some(self.action(label)))
        }
    }

    pub fn has_unknowns(&self) -> bool {
        !self.signals.is_empty()
    }

    /// Whether an unknown process has a part in a step with this label, and may go on after it.
    pub fn is_of_unknown(&self, label: Label) -> bool {
        label.is_symbolic() && !self.signal(label).unknowns.is_empty()
    }

    pub fn has_blocked(&self) -> bool {
        self.unknowns.iter().any(|unknown| matches!(unknown, Unknown::Blocked(..)))
    }

    /// Whether a step with this label is possible whenever no variable is `0`. A communication
    /// with an unknown may fail, and a blocked operator may be stuck.
    pub fn is_certain(&self, label: Label) -> bool {
        let Signal { unknowns, action, .. } = self.signal(label);
        match unknowns[..] {
            [] => !label.is_symbolic(),
            [unknown] => action.is_none() && matches!(self.unknowns[unknown], Unknown::Variable(_)),
            _ => false,
        }
    }

    /// The communication of two labels, unless no valuation allows it.
    pub fn meet(
        &mut self,
        first: Label,
        second: Label,
        communication: &Communication,
    ) -> Option<Label> {
        let mut joint = self.signal(first);
        let other = self.signal(second);
        joint.unknowns.extend(other.unknowns);
        joint.unknowns.sort_unstable();
        joint.action = match (joint.action, other.action) {
            (Some(a), Some(b)) => Some(communication.meet(a, b)?),
            (a, b) => a.or(b),
        };
        if joint.unknowns.is_empty() {
            return joint.action.map(|action| self.of_action(action));
        }
        joint.can_happen(communication).then(|| self.of_signal(joint))
    }
}

impl Signal {
    fn of(unknowns: &[usize], action: Option<Action>) -> Signal {
        Signal { unknowns: SmallVec::from_slice(unknowns), action, product: None }
    }

    fn can_happen(&self, communication: &Communication) -> bool {
        let parties = self.unknowns.len() + usize::from(self.action.is_some());
        if *communication == Communication::Ccs {
            return parties == 2 && self.action != Some(Action::Tau);
        }
        if communication.is_any() {
            return self.action != Some(Action::Tau);
        }
        let mut results: OrderedSet<Action> = match self.action {
            Some(action) => OrderedSet::from_iter([action]),
            None => communication.entries().map(|[first, ..]| first).collect(),
        };
        for _ in 1..parties {
            let partners = results.iter().flat_map(|action| communication.partners(*action));
            results = partners.map(|(_, result)| result).collect();
        }
        !results.is_empty()
    }
}
