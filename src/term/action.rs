//! Actions: names, their co-names and the silent action.

use super::Name;
use super::pool::Pool;
use super::print::Spelling;
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub enum Action {
    Name(Name),
    Co(Name),
    /// A visible action whose complement the alphabet lacks, by its spelling. It stands for such actions
    /// in an argument about all alphabets, and no file can write it.
    Unpaired(Name),
    /// What some actions give together under a table that is not known, which may be nothing.
    /// It labels steps in an argument about all tables, and no term has it.
    Joint(Parties),
    Tau,
    /// Successful termination, seen as a last step. No term has it, and no alphabet.
    Done,
}

/// The actions that meet in a joint one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Parties(u32);

/// Each sorted list, with how it is written. Two lists may be written alike.
static PARTIES: Pool<(Vec<Action>, Name)> = Pool::new();

impl Parties {
    fn actions(self) -> &'static [Action] {
        &PARTIES.get(self.0).0
    }

    pub fn name(self) -> Name {
        PARTIES.get(self.0).1
    }
}

impl Action {
    /// The action with its bar added or removed; `tau` has no complement.
    pub fn complement(self) -> Option<Action> {
        match self {
            Action::Name(name) => Some(Action::Co(name)),
            Action::Co(name) => Some(Action::Name(name)),
            Action::Unpaired(_) | Action::Joint(_) | Action::Tau | Action::Done => None,
        }
    }

    /// This visible action, in an alphabet that lacks its complement.
    pub fn unpaired(self) -> Action {
        Action::Unpaired(Name::new(&self.spelling()))
    }

    /// The action as a file would write it.
    pub fn written(self) -> Action {
        match self {
            Action::Unpaired(spelling) => Action::from(spelling.to_string()),
            _ => self,
        }
    }

    /// The joint action of several visible ones.
    pub fn joint(parties: &[Action]) -> Action {
        let parties = parties.iter().copied().sorted().collect_vec();
        let name = Name::new(&parties.iter().join("|"));
        Action::Joint(Parties(PARTIES.intern((parties, name))))
    }

    pub fn is_joint(self) -> bool {
        matches!(self, Action::Joint(_))
    }

    /// The actions that a joint one is made of, or the action itself.
    pub fn parties(self) -> Vec<Action> {
        match self {
            Action::Joint(parties) => parties.actions().to_vec(),
            _ => vec![self],
        }
    }

    pub fn name(self) -> Option<Name> {
        match self {
            Action::Name(name) | Action::Co(name) | Action::Unpaired(name) => Some(name),
            Action::Joint(parties) => Some(parties.name()),
            Action::Tau | Action::Done => None,
        }
    }

    pub fn is_visible(self) -> bool {
        self != Action::Tau
    }

    pub fn spelling(self) -> Spelling {
        match self {
            Action::Name(name) | Action::Unpaired(name) => name.as_str().into(),
            Action::Joint(parties) => parties.name().as_str().into(),
            Action::Co(name) => ["'", name.as_str()].concat().into(),
            Action::Tau => "tau".into(),
            Action::Done => "ok".into(),
        }
    }
}

/// `a`, `'a`, `b`, `'b`, …, `tau`.
impl Ord for Action {
    fn cmp(&self, other: &Action) -> Ordering {
        let key = |action: Action| {
            let kind = (matches!(action, Action::Co(_)), matches!(action, Action::Unpaired(_)));
            (!action.is_visible(), action.name(), kind)
        };
        let parties = |action: Action| match action {
            Action::Joint(parties) => parties.actions(),
            _ => &[],
        };
        key(*self).cmp(&key(*other)).then_with(|| parties(*self).cmp(parties(*other)))
    }
}

impl PartialOrd for Action {
    fn partial_cmp(&self, other: &Action) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelling())
    }
}

/// In stored formats termination is `✓`, since `ok` may be the name of an action.
const STORED_DONE: &str = "✓";

impl From<String> for Action {
    fn from(text: String) -> Action {
        match text.strip_prefix('\'') {
            Some(name) => Action::Co(Name::new(name)),
            None if text == "tau" => Action::Tau,
            None if text == STORED_DONE => Action::Done,
            None => Action::Name(Name::new(&text)),
        }
    }
}

impl From<Action> for String {
    fn from(action: Action) -> String {
        if action == Action::Done { STORED_DONE.to_owned() } else { action.to_string() }
    }
}
