//! The symbols at the root of a term.

use super::{Action, Name};
use std::fmt;
use std::hash::{Hash, Hasher};

/// An operator of the paper's language, or one that a rule file declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operator {
    LeftMerge,
    CommMerge,
    Parallel,
    Sum,
    Infix(Name),
    /// A declared function, or a constant if it takes no arguments.
    Function(Name),
}

impl Operator {
    pub const BUILT_IN: [Operator; 4] =
        [Operator::Sum, Operator::Parallel, Operator::LeftMerge, Operator::CommMerge];

    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Sum => "+",
            Operator::Parallel => "||",
            Operator::LeftMerge => "||_",
            Operator::CommMerge => "|",
            Operator::Infix(name) | Operator::Function(name) => name.as_str(),
        }
    }

    pub fn is_declared(self) -> bool {
        matches!(self, Operator::Infix(_) | Operator::Function(_))
    }

    pub fn is_infix(self) -> bool {
        !matches!(self, Operator::Function(_))
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.symbol())
    }
}

/// Variables come first in the order, so that a communication prints as `x | a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Head {
    Var(Name),
    Nil,
    Action(Action),
    Op(Operator),
}

/// One word for the hasher, where the derived form would feed it up to four.
impl Hash for Head {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let (kind, name) = match *self {
            Head::Var(name) => (0, name.number()),
            Head::Nil => (1, 0),
            Head::Action(Action::Name(name)) => (2, name.number()),
            Head::Action(Action::Co(name)) => (3, name.number()),
            Head::Action(Action::Tau) => (4, 0),
            Head::Op(Operator::Sum) => (5, 0),
            Head::Op(Operator::Parallel) => (6, 0),
            Head::Op(Operator::LeftMerge) => (7, 0),
            Head::Op(Operator::CommMerge) => (8, 0),
            Head::Op(Operator::Infix(name) | Operator::Function(name)) => (9, name.number()),
        };
        state.write_u64(u64::from(name) << 4 | kind);
    }
}

impl Head {
    pub const SUM: Head = Head::Op(Operator::Sum);

    pub fn action(self) -> Option<Action> {
        match self {
            Head::Action(action) => Some(action),
            _ => None,
        }
    }

    pub fn operator(self) -> Option<Operator> {
        match self {
            Head::Op(operator) => Some(operator),
            _ => None,
        }
    }

    /// The head as the title of a table.
    pub fn symbol(self) -> String {
        match self {
            Head::Var(name) => name.to_string(),
            Head::Nil => "0".to_owned(),
            Head::Action(action) => format!("{action}."),
            Head::Op(operator) => operator.to_string(),
        }
    }

    /// The name that the head writes, if any.
    pub fn name(self) -> Option<Name> {
        match self {
            Head::Var(name) | Head::Op(Operator::Infix(name) | Operator::Function(name)) => {
                Some(name)
            }
            Head::Action(action) => action.name(),
            Head::Nil | Head::Op(_) => None,
        }
    }
}
