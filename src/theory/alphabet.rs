//! The actions that a theory is about.

use super::Sort;
use crate::term::{Action, OrderedSet};
use itertools::Itertools;
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub enum Alphabet {
    /// Every name, every co-name and `tau`.
    Any,
    /// Never empty.
    Fixed(OrderedSet<Action>),
}

/// Which actions of the alphabet a term may have as prefixes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Prefixes {
    #[default]
    All,
    /// `tau` only labels steps.
    Visible,
}

impl Prefixes {
    /// What a sort means in an axiom.
    pub fn narrowed(self, sort: Sort) -> Sort {
        if (self, sort) == (Prefixes::Visible, Sort::Action) { Sort::Visible } else { sort }
    }
}

impl Alphabet {
    pub fn fixed(actions: impl IntoIterator<Item = Action>) -> Alphabet {
        Alphabet::Fixed(actions.into_iter().sorted().collect())
    }

    pub fn is_fixed(&self) -> bool {
        matches!(self, Alphabet::Fixed(_))
    }

    pub fn is_any(&self) -> bool {
        !self.is_fixed()
    }

    pub fn contains(&self, action: Action) -> bool {
        match self {
            Alphabet::Any => action != Action::Done,
            Alphabet::Fixed(actions) => actions.contains(&action),
        }
    }

    /// The actions of a fixed alphabet; none for an open one.
    pub fn listed(&self) -> impl Iterator<Item = Action> + Clone {
        match self {
            Alphabet::Any => indexmap::set::Slice::new().iter().copied(),
            Alphabet::Fixed(actions) => actions.iter().copied(),
        }
    }
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Alphabet::Any => f.write_str("any"),
            Alphabet::Fixed(actions) => write!(f, "{{{}}}", actions.iter().format(", ")),
        }
    }
}
