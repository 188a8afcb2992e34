//! What makes a schema a family: sums over indices, powers of a prefix, and actions that may be deadlock.
//! Its terms are then a text, which has each sum and power as one symbol, and each `x_i` and `m_i` as one name.

use super::label::{Condition, LabelExpr};
use crate::term::{Action, Name, Operator};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Family {
    /// How many of the binders `for` names. The others are the indices and the actions that have one.
    pub declared: usize,
    /// What each [`Operator::IndexedSum`] and [`Operator::Power`] stands for.
    pub repeats: BTreeMap<Operator, Repeat>,
    pub indexed: BTreeMap<Name, IndexedName>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Repeat {
    /// The binder of each index with its values, and which of those have a summand.
    Sum(Vec<(usize, IndexRange)>, Option<Condition>),
    /// An action or its placeholder, and how often it is taken.
    Power(Action, LabelExpr),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum IndexRange {
    /// The first and the last.
    Numbers([LabelExpr; 2]),
    /// Each is a [`LabelExpr::Fixed`].
    Actions(Listed, Vec<LabelExpr>),
}

/// Which actions of the alphabet an index takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Listed {
    All,
    Visible,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct IndexedName {
    /// A member has this and then the index's value.
    pub stem: Name,
    /// The binder of the index.
    pub index: usize,
    pub kind: IndexedKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum IndexedKind {
    Variable,
    /// A bound action, whose binder in the text is at this position.
    Bound(usize),
    /// The same for a particular action, as in a question.
    Action(usize),
}

impl IndexedName {
    pub fn at(self, value: u32) -> Name {
        Name::new(&format!("{}{value}", self.stem))
    }
}

impl IndexRange {
    pub fn over(listed: Listed, alphabet: impl IntoIterator<Item = Action>) -> IndexRange {
        let actions = alphabet.into_iter().filter(|it| listed == Listed::All || it.is_visible());
        IndexRange::Actions(listed, actions.map(|it| LabelExpr::Fixed(it.into())).collect())
    }

    pub fn labels(&self) -> &[LabelExpr] {
        match self {
            IndexRange::Numbers(ends) => ends,
            IndexRange::Actions(_, actions) => actions,
        }
    }
}

impl Repeat {
    pub fn ranges(&self) -> &[(usize, IndexRange)] {
        if let Repeat::Sum(ranges, _) = self { ranges } else { &[] }
    }

    pub fn labels(&self) -> Vec<&LabelExpr> {
        match self {
            Repeat::Sum(ranges, condition) => {
                let ends =
                    ranges.iter().flat_map(|(_, range)| range.labels()).flat_map(LabelExpr::parts);
                ends.chain(condition.iter().flat_map(Condition::labels)).collect()
            }
            Repeat::Power(_, count) => count.parts(),
        }
    }
}

impl Family {
    pub fn labels(&self) -> impl Iterator<Item = &LabelExpr> {
        self.repeats.values().flat_map(Repeat::labels)
    }

    /// The family whose sums over actions take those of another alphabet.
    pub fn over(&self, alphabet: &[Action]) -> Family {
        let mut family = self.clone();
        for repeat in family.repeats.values_mut() {
            let Repeat::Sum(ranges, _) = repeat else { continue };
            for (_, range) in ranges {
                if let IndexRange::Actions(listed, _) = *range {
                    *range = IndexRange::over(listed, alphabet.iter().copied());
                }
            }
        }
        family
    }
}
