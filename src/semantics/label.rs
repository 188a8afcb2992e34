//! The labels of steps. Besides actions there are symbolic labels, for the first step of an
//! unknown process alone or in communication: `x`, `x|a`, `x|y`.

use super::process::Process;
use crate::term::{Action, Name, Operator, OrderedSet};
use crate::theory::Communication;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Symbolic labels have this bit, so they sort after all actions.
const SYMBOLIC: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(u32);

impl Label {
    pub const TAU: Label = Label(0);
    pub const DONE: Label = Label(1);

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
    Blocked(Operator, Vec<Process>),
}

/// The communication of one step of each unknown, and of an action if there is one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Signal {
    pub unknowns: SmallVec<[usize; 2]>,
    pub action: Option<Action>,
    /// Under a table, what the unknowns' steps give together. `action` is then the step's own.
    pub product: Option<Action>,
}

/// The actions that an action communicates with, each with the result.
type Partners = SmallVec<[(Label, Label); 1]>;

pub struct Labels<'t> {
    communication: &'t Communication,
    actions: OrderedSet<Action>,
    unknowns: OrderedSet<Unknown>,
    signals: OrderedSet<Signal>,
    partners: Vec<Option<Partners>>,
    met: FxHashMap<(Label, Label), Option<Label>>,
}

impl<'t> Labels<'t> {
    pub fn new(communication: &'t Communication) -> Labels<'t> {
        Labels {
            communication,
            actions: OrderedSet::from_iter([Action::Tau, Action::Done]),
            unknowns: OrderedSet::default(),
            signals: OrderedSet::default(),
            partners: Vec::new(),
            met: FxHashMap::default(),
        }
    }

    pub fn of_action(&mut self, action: Action) -> Label {
        Label(self.actions.insert_full(action).0 as u32)
    }

    pub fn of_unknown(&mut self, unknown: Unknown) -> Label {
        let unknown = self.unknowns.insert_full(unknown).0;
        self.of_signal(Signal {
            unknowns: SmallVec::from_slice(&[unknown]),
            action: None,
            product: None,
        })
    }

    pub fn of_signal(&mut self, signal: Signal) -> Label {
        Label(self.signals.insert_full(signal).0 as u32 | SYMBOLIC)
    }

    /// The action of a label that is not symbolic.
    pub fn action(&self, label: Label) -> Action {
        self.actions[label.0 as usize]
    }

    pub fn signal(&self, label: Label) -> Signal {
        if label.is_symbolic() {
            self.signals[(label.0 & !SYMBOLIC) as usize].clone()
        } else {
            Signal { unknowns: SmallVec::new(), action: Some(self.action(label)), product: None }
        }
    }

    pub fn has_unknowns(&self) -> bool {
        !self.unknowns.is_empty()
    }

    pub fn has_blocked(&self) -> bool {
        self.unknowns.iter().any(|unknown| matches!(unknown, Unknown::Blocked(..)))
    }

    /// Whether a step with this label is possible whenever no variable is `0`. A communication
    /// with an unknown may fail, and a blocked operator may be stuck.
    pub fn is_certain(&self, label: Label) -> bool {
        let Signal { unknowns, action, .. } = self.signal(label);
        match unknowns[..] {
            [] => true,
            [unknown] => action.is_none() && matches!(self.unknowns[unknown], Unknown::Variable(_)),
            _ => false,
        }
    }

    #[inline]
    pub fn partners(&mut self, label: Label) -> Partners {
        if let Some(Some(known)) = self.partners.get(label.0 as usize) {
            return SmallVec::from_slice(known);
        }
        let partners = self.communication.partners(self.action(label));
        let partners: SmallVec<_> = partners
            .into_iter()
            .map(|(partner, result)| (self.of_action(partner), self.of_action(result)))
            .collect();
        self.partners.resize(self.actions.len(), None);
        self.partners[label.0 as usize] = Some(partners.clone());
        partners
    }

    /// The communication of two labels of which one is symbolic, unless no valuation allows it.
    pub fn meet(&mut self, first: Label, second: Label) -> Option<Label> {
        if let Some(known) = self.met.get(&(first, second)) {
            return *known;
        }
        let (mut joint, other) = (self.signal(first), self.signal(second));
        joint.unknowns.extend(other.unknowns);
        joint.unknowns.sort_unstable();
        let action = match (joint.action, other.action) {
            (Some(a), Some(b)) => self.communication.apply(a, b).map(Some),
            (a, b) => Some(a.or(b)),
        };
        let label = action
            .map(|action| Signal { action, ..joint })
            .filter(|joint| self.can_happen(joint))
            .map(|joint| self.of_signal(joint));
        self.met.insert((first, second), label);
        label
    }

    fn can_happen(&self, signal: &Signal) -> bool {
        let parties = signal.unknowns.len() + usize::from(signal.action.is_some());
        if *self.communication == Communication::Ccs {
            return parties == 2 && signal.action != Some(Action::Tau);
        }
        let starts = signal.action.map_or_else(
            || self.communication.entries().map(|[a, ..]| a).collect(),
            |action| OrderedSet::from_iter([action]),
        );
        let results = |so_far: OrderedSet<Action>, _| {
            so_far
                .iter()
                .flat_map(|action| self.communication.partners(*action))
                .map(|(_, result)| result)
                .collect()
        };
        !(1..parties).fold(starts, results).is_empty()
    }
}
