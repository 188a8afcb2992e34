//! Equations between terms.

use super::print::{Grouped, Plain, PrintStyle};
use super::{Action, Name, OrderedSet, Parameter, Sharing, Term};
use std::fmt;

/// An equation between two terms. Its variables range over all processes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Equation {
    pub(crate) left: Term,
    pub(crate) right: Term,
}

/// What a question claims of its sides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Equal,
    /// Each observation of the left side is one of the right.
    Below,
}

impl Equation {
    /// The sides with the sign of `relation` between them.
    pub(crate) fn spelled(&self, relation: Relation) -> String {
        let notation: &dyn PrintStyle =
            if self.is_about_grouping() { &Grouped(&Plain) } else { &Plain };
        let [left, right] = self.sides().map(|side| Sharing::standalone(side, notation));
        // A leading `let` covers the right side too, where its names could be actions.
        let is_captured =
            |it: &Action| it.name().is_some_and(|name| name.as_str().starts_with('N'));
        let captures =
            left.starts_with("let N") && super::actions([&self.right]).iter().any(is_captured);
        let left = if captures { format!("({left})") } else { left };
        format!("{left} {} {right}", if relation == Relation::Equal { "=" } else { "<=" })
    }

    /// The equation `left = right`.
    pub fn new(left: Term, right: Term) -> Equation {
        Equation { left, right }
    }

    /// The left and the right side.
    pub fn sides(&self) -> [&Term; 2] {
        [&self.left, &self.right]
    }

    pub(crate) fn reversed(&self) -> Equation {
        Equation::new(self.right.clone(), self.left.clone())
    }

    pub(crate) fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Equation {
        Equation::new(change(&self.left), change(&self.right))
    }

    pub(crate) fn size(&self) -> usize {
        self.left.size().saturating_add(self.right.size())
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.left.is_closed() && self.right.is_closed()
    }

    /// Whether choice and the three merges are its only operators.
    pub(crate) fn is_in_papers_language(&self) -> bool {
        super::operators(self.sides())
            .iter()
            .all(|operator| super::Operator::PAPERS.contains(operator))
    }

    /// Whether it has a set or a renaming that stands for many.
    pub(crate) fn has_generic(&self) -> bool {
        self.parameters().iter().any(|it| it.map().is_some_and(|map| map.is_generic()))
    }

    pub(crate) fn variables(&self) -> OrderedSet<Name> {
        super::variables(self.sides())
    }

    pub(crate) fn parameters(&self) -> OrderedSet<Parameter> {
        super::parameters(self.sides())
    }

    pub(crate) fn actions(&self) -> OrderedSet<Action> {
        super::actions(self.sides())
    }

    /// Whether the sides are `(p ∘ q) ∘ r` and `p ∘ (q ∘ r)`, either way round.
    pub(crate) fn is_about_grouping(&self) -> bool {
        let regroups = |left: &Term, right: &Term| {
            let operator = left.head().operator()?;
            let (nest, r) = left.split(operator)?;
            let (p, rest) = right.split(operator)?;
            let (first, q) = nest.split(operator)?;
            (first == p && rest.split(operator)? == (q, r)).then_some(())
        };
        regroups(&self.left, &self.right).or_else(|| regroups(&self.right, &self.left)).is_some()
    }
}

impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(Relation::Equal))
    }
}

/// A term too large to print as a tree prints as `let N1 = …, N2 = … in …`.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Sharing::standalone(self, &Plain))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
