//! Communication functions. Each is commutative and associative, and `tau` never communicates.

use crate::term::{Action, OrderedMap};
use itertools::Itertools;
use smallvec::SmallVec;
use std::{fmt, vec};

/// For each action, its partners and what they give together. It is symmetric and not empty.
pub type CommunicationTable = OrderedMap<Action, OrderedMap<Action, Action>>;

/// What some pairs of actions give, if anything. The lesser of each pair comes first.
pub type KnownEntries = Vec<([Action; 2], Option<Action>)>;

#[derive(Clone, Debug, PartialEq)]
pub enum Communication {
    None,
    Ccs,
    Table(CommunicationTable),
    /// Every finite table with these entries. A file has none, and a case of an argument may have some.
    Any(KnownEntries),
}

impl Communication {
    /// The table with these entries, each also with its actions swapped, if that is a function.
    pub fn of(entries: &[[Action; 3]]) -> Option<Communication> {
        let mut table = CommunicationTable::default();
        for [a, b, result] in
            entries.iter().flat_map(|&[a, b, result]| [[a, b, result], [b, a, result]])
        {
            a.name()?;
            if *table.entry(a).or_default().entry(b).or_insert(result) != result {
                return None;
            }
        }
        Some(if table.is_empty() { Communication::None } else { Communication::Table(table) })
    }

    pub fn is_any(&self) -> bool {
        matches!(self, Communication::Any(_))
    }

    pub fn known(&self) -> &[([Action; 2], Option<Action>)] {
        if let Communication::Any(known) = self { known } else { &[] }
    }

    /// Whether the tables that this stands for differ on the two actions.
    pub fn is_undecided(&self, a: Action, b: Action) -> bool {
        self.is_any()
            && a.name().and(b.name()).is_some()
            && self.known().iter().all(|(pair, _)| *pair != [a.min(b), a.max(b)])
    }

    /// Whether this is one of the tables that `any` stands for.
    pub fn is_among(&self, any: &Communication) -> bool {
        any.is_any()
            && (self.is_none() || self.is_table())
            && any.known().iter().all(|([a, b], result)| self.apply(*a, *b) == *result)
    }

    /// The result, which is a joint action where it is undecided. Known entries are used in any grouping.
    pub fn meet(&self, a: Action, b: Action) -> Option<Action> {
        if !self.is_any() {
            return self.apply(a, b);
        }
        let mut parties = [a.parties(), b.parties()].concat();
        while let Some([first, second]) = (0..parties.len())
            .array_combinations()
            .find(|[first, second]| !self.is_undecided(parties[*first], parties[*second]))
        {
            parties[first] = self.apply(parties[first], parties[second])?;
            parties.remove(second);
        }
        Some(if let [single] = parties[..] { single } else { Action::joint(&parties) })
    }

    /// The actions that it says something of.
    pub fn actions(&self) -> vec::IntoIter<Action> {
        let mut actions = self.entries().as_slice().concat();
        for (pair, result) in self.known() {
            actions.extend(pair);
            actions.extend(result);
        }
        actions.into_iter()
    }

    /// The result, if it is known that there is one.
    pub fn apply(&self, a: Action, b: Action) -> Option<Action> {
        match self {
            Communication::None => None,
            Communication::Ccs => (a.complement() == Some(b)).then_some(Action::Tau),
            Communication::Table(table) => table.get(&a)?.get(&b).copied(),
            Communication::Any(known) => {
                known.iter().find(|(pair, _)| *pair == [a.min(b), a.max(b)])?.1
            }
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

    /// The actions that `action` communicates with, each with the result. Under `any` there is no such list.
    pub fn partners(&self, action: Action) -> SmallVec<[(Action, Action); 1]> {
        match self {
            Communication::None | Communication::Any(_) => SmallVec::new(),
            Communication::Ccs => {
                action.complement().map(|co| (co, Action::Tau)).into_iter().collect()
            }
            Communication::Table(table) => {
                table.get(&action).into_iter().flatten().map(|(b, c)| (*b, *c)).collect()
            }
        }
    }

    /// The entries `(a, b, result)` of a table, in both orders.
    pub fn entries(&self) -> vec::IntoIter<[Action; 3]> {
        let mut entries = Vec::new();
        if let Communication::Table(table) = self {
            for (a, row) in table {
                entries.extend(row.iter().map(|(b, result)| [*a, *b, *result]));
            }
        }
        entries.into_iter()
    }

    /// What one step each of `parties` processes can give together, if each offers the given actions.
    pub fn products(&self, offered: &[Action], parties: usize) -> Vec<Action> {
        let further = |so_far: Vec<Action>, _| {
            let partners = so_far.into_iter().flat_map(|action| self.partners(action));
            let met = partners.filter(|(partner, _)| offered.contains(partner));
            met.map(|(_, result)| result).sorted().dedup().collect()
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
            Communication::Any(_) => f.write_str("any"),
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
