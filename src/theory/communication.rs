//! Communication functions. Each is commutative and associative, and `tau` never communicates.

use crate::term::{Action, OrderedMap};
use itertools::Itertools;
use smallvec::SmallVec;
use std::fmt;

/// For each action, its partners and what they give together. It is symmetric and not empty.
pub type CommunicationTable = OrderedMap<Action, OrderedMap<Action, Action>>;

#[derive(Clone, Debug, PartialEq)]
pub enum Communication {
    None,
    Ccs,
    Table(CommunicationTable),
}

impl Communication {
    pub fn apply(&self, a: Action, b: Action) -> Option<Action> {
        match self {
            Communication::None => None,
            Communication::Ccs => (a.complement() == Some(b)).then_some(Action::Tau),
            Communication::Table(table) => table.get(&a)?.get(&b).copied(),
        }
    }

    /// The actions, with their complements if every alphabet has those.
    pub fn paired(&self, actions: impl IntoIterator<Item = Action>) -> Vec<Action> {
        let mut actions = actions.into_iter().collect_vec();
        if self.pairs() {
            actions.extend(actions.iter().filter_map(|action| action.complement()).collect_vec());
        }
        actions
    }

    pub fn is_none(&self) -> bool {
        *self == Communication::None
    }

    pub fn is_table(&self) -> bool {
        matches!(self, Communication::Table(_))
    }

    /// Whether every alphabet has the complements of its actions.
    pub fn pairs(&self) -> bool {
        *self == Communication::Ccs
    }

    /// The actions that `action` communicates with, each with the result.
    pub fn partners(&self, action: Action) -> SmallVec<[(Action, Action); 1]> {
        match self {
            Communication::None => SmallVec::new(),
            Communication::Ccs => {
                action.complement().map(|co| (co, Action::Tau)).into_iter().collect()
            }
            Communication::Table(table) => {
                table.get(&action).into_iter().flatten().map(|(b, c)| (*b, *c)).collect()
            }
        }
    }

    /// The entries `(a, b, result)` of a table, in both orders.
    pub fn entries(&self) -> impl Iterator<Item = [Action; 3]> + Clone {
        let table = match self {
            Communication::Table(table) => Some(table),
            _ => None,
        };
        let rows = table.into_iter().flatten();
        rows.flat_map(|(a, row)| row.iter().map(|(b, result)| [*a, *b, *result]))
    }

    /// What one step each of `parties` processes can give together, if each offers the given actions.
    pub fn products(&self, offered: &[Action], parties: usize) -> Vec<Action> {
        let further = |so_far: Vec<Action>, _| {
            let partners = so_far.into_iter().flat_map(|action| self.partners(action));
            partners
                .filter(|(partner, _)| offered.contains(partner))
                .map(|(_, result)| result)
                .sorted()
                .dedup()
                .collect()
        };
        (1..parties).fold(offered.to_vec(), further)
    }

    /// The row of the head `x1 | … | xk`, or of `x1 | … | xk | last`: each of the `products` of the
    /// variables for which the head has a step, with the action of that step.
    pub fn row(&self, products: &[Action], last: Option<Action>) -> Vec<(Action, Action)> {
        let result = |product| last.map_or(Some(product), |last| self.apply(product, last));
        products.iter().filter_map(|product| Some((*product, result(*product)?))).collect()
    }

    /// Three actions on which `(a | b) | c` is defined and differs from `a | (b | c)`. By
    /// commutativity this also covers the case that only the latter is defined.
    pub fn non_associative_triple(&self) -> Option<[Action; 3]> {
        self.entries().find_map(|[a, b, ab]| {
            let other_way = |c| self.apply(b, c).and_then(|bc| self.apply(a, bc));
            let failing = self.partners(ab).into_iter().find(|&(c, abc)| other_way(c) != Some(abc));
            failing.map(|(c, _)| [a, b, c])
        })
    }
}

impl fmt::Display for Communication {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Communication::None => f.write_str("none"),
            Communication::Ccs => f.write_str("ccs"),
            Communication::Table(_) => {
                let entries = self.entries().filter(|[a, b, _]| a <= b).sorted();
                write!(
                    f,
                    "{{ {} }}",
                    entries.map(|[a, b, c]| format!("{a} | {b} -> {c}")).format(", ")
                )
            }
        }
    }
}
