//! Equations and inequations between terms, with or without premises.

use super::print::{Grouped, Plain, PrintStyle};
use super::{Action, Instantiation, Name, OrderedSet, Parameter, Sharing, Term};
use smallvec::SmallVec;
use std::fmt;
use std::sync::Arc;

/// An equation between two terms. Its variables range over all processes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Equation {
    pub(crate) left: Term,
    pub(crate) right: Term,
    pub(crate) relation: Relation,
    /// None of them has premises of its own. Most equations have none, and then nothing is allocated.
    premises: Option<Arc<Vec<Equation>>>,
}

/// What is claimed of two sides. The stronger claim comes first.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    serde::Serialize,
    serde::Deserialize,
)]
pub enum Relation {
    #[default]
    #[serde(rename = "=")]
    Equal,
    /// Each observation of the left side is one of the right.
    #[serde(rename = "<=")]
    Below,
}

impl Relation {
    pub fn is_equal(&self) -> bool {
        *self == Relation::Equal
    }

    /// What holds of a chain of steps with these relations.
    pub fn of_all(steps: impl IntoIterator<Item = Relation>) -> Relation {
        steps.into_iter().max().unwrap_or_default()
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if self.is_equal() { "=" } else { "<=" })
    }
}

impl Equation {
    /// The premises and the conclusion as text. `spell` gives the sides of each, and `signs` has those
    /// for `=`, `<=` and `=>`.
    pub(crate) fn written(
        &self,
        signs: [&str; 3],
        mut spell: impl FnMut(&Equation) -> [String; 2],
    ) -> String {
        let mut text = String::new();
        for (at, part) in self.premises().iter().chain([self]).enumerate() {
            let [left, right] = spell(part);
            text += &match at {
                0 => String::new(),
                _ if at < self.premises().len() => ", ".to_owned(),
                _ => format!(" {} ", signs[2]),
            };
            text += &format!("{left} {} {right}", signs[part.relation as usize]);
        }
        text
    }

    /// The same in the syntax of rule files, with terms as `spell` writes them.
    pub(crate) fn spelled(&self, spell: impl Fn(&Term) -> String) -> String {
        self.written(Equation::SIGNS, |part| part.sides().map(&spell))
    }

    const SIGNS: [&str; 3] = ["=", "<=", "=>"];

    /// The sides as text that reads back within `whole`.
    fn standalone_sides(&self, whole: &Equation) -> [String; 2] {
        let notation: &dyn PrintStyle =
            if self.is_about_grouping() { &Grouped(&Plain) } else { &Plain };
        let [left, right] = self.sides().map(|side| Sharing::standalone(side, notation));
        // A leading `let` covers the right side too, where its names could be actions.
        let is_captured =
            |it: &Action| it.name().is_some_and(|name| name.as_str().starts_with('N'));
        let captures = left.starts_with("let N")
            && super::actions(whole.terms().into_iter().filter(|it| **it != self.left))
                .iter()
                .any(is_captured);
        [if captures { format!("({left})") } else { left }, right]
    }

    /// The equation `left = right`.
    pub fn new(left: Term, right: Term) -> Equation {
        Equation { left, right, relation: Relation::Equal, premises: None }
    }

    pub(crate) fn with(self, relation: Relation) -> Equation {
        Equation { relation, ..self }
    }

    /// The same conclusion from these premises.
    pub(crate) fn given(self, premises: impl IntoIterator<Item = Equation>) -> Equation {
        let premises: Vec<Equation> = premises.into_iter().map(|it| it.conclusion()).collect();
        Equation { premises: (!premises.is_empty()).then(|| Arc::new(premises)), ..self }
    }

    pub(crate) fn premises(&self) -> &[Equation] {
        self.premises.as_deref().map_or(&[], Vec::as_slice)
    }

    pub(crate) fn is_conditional(&self) -> bool {
        self.premises.is_some()
    }

    pub(crate) fn conclusion(&self) -> Equation {
        self.equated().with(self.relation)
    }

    /// The claim that the sides are equal, which is the strongest about them.
    pub(crate) fn equated(&self) -> Equation {
        Equation::new(self.left.clone(), self.right.clone())
    }

    /// Whether it has neither `<=` nor premises.
    pub(crate) fn is_plain(&self) -> bool {
        self.relation.is_equal() && !self.is_conditional()
    }

    /// Whether `<=` occurs in it.
    pub(crate) fn has_order(&self) -> bool {
        self.premises().iter().chain([self]).any(|it| !it.relation.is_equal())
    }

    /// The sides, and then those of the premises.
    pub(crate) fn terms(&self) -> SmallVec<[&Term; 2]> {
        std::iter::once(self).chain(self.premises()).flat_map(Equation::sides).collect()
    }

    /// Whether the two have the same signs, and so differ in their [terms](Equation::terms) at most.
    pub(crate) fn has_signs_of(&self, other: &Equation) -> bool {
        let relation = |it: &Equation| it.relation;
        self.relation == other.relation
            && self.premises().iter().map(relation).eq(other.premises().iter().map(relation))
    }

    /// The left and the right side.
    pub fn sides(&self) -> [&Term; 2] {
        [&self.left, &self.right]
    }

    /// The same claim with its sides swapped. An inequation stays as it is.
    pub(crate) fn reversed(&self) -> Equation {
        let mut reversed = self.clone();
        if self.relation.is_equal() {
            std::mem::swap(&mut reversed.left, &mut reversed.right);
        }
        reversed
    }

    /// The two inequations that an equation stands for, or the inequation itself.
    pub(crate) fn inequations(&self) -> impl Iterator<Item = Equation> + use<> {
        let count = if self.relation.is_equal() { 2 } else { 1 };
        [self.clone(), self.reversed()].map(|it| it.with(Relation::Below)).into_iter().take(count)
    }

    /// Changes each term, those of the premises too.
    pub(crate) fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Equation {
        let changed = self.map_sides(&mut change);
        match self.is_conditional() {
            true => changed.given(self.premises().iter().map(|it| it.map_sides(&mut change))),
            false => changed,
        }
    }

    pub(crate) fn map_sides(&self, mut change: impl FnMut(&Term) -> Term) -> Equation {
        let [left, right] = [change(&self.left), change(&self.right)];
        Equation { left, right, relation: self.relation, premises: self.premises.clone() }
    }

    pub(crate) fn size(&self) -> usize {
        self.terms().into_iter().map(Term::size).fold(0, usize::saturating_add)
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.terms().into_iter().all(Term::is_closed)
    }

    pub(crate) fn is_recursive(&self) -> bool {
        self.terms().into_iter().any(Term::is_recursive)
    }

    /// Whether it has no premises, and choice and the three merges are its only operators.
    pub(crate) fn is_in_papers_language(&self) -> bool {
        !self.is_conditional()
            && super::operators(self.sides())
                .iter()
                .all(|operator| super::Operator::PAPERS.contains(operator))
    }

    /// Whether it has a set, a renaming or a number that stands for many.
    pub(crate) fn has_generic(&self) -> bool {
        self.parameters().iter().any(|it| it.is_generic())
    }

    /// The names in its open numbers.
    pub(crate) fn unknown_numbers(&self) -> OrderedSet<Name> {
        self.parameters().into_iter().flat_map(Parameter::unknowns).collect()
    }

    /// This equation with the numbers that `instance` has in the same places, if there are such.
    pub(crate) fn with_numbers_of(&self, instance: &Equation) -> Option<Equation> {
        if self.unknown_numbers().is_empty() {
            return Some(self.clone());
        }
        let mut pairs = Vec::new();
        let mut pending: Vec<_> = self.terms().into_iter().zip(instance.terms()).collect();
        while let Some((general, own)) = pending.pop() {
            pairs.extend(general.head().parameter().zip(own.head().parameter()));
            pending.extend(general.args().iter().zip(own.args()));
        }
        Some(Instantiation::renaming(&super::match_numbers(pairs)?).equation(self))
    }

    pub(crate) fn variables(&self) -> OrderedSet<Name> {
        super::variables(self.terms())
    }

    pub(crate) fn parameters(&self) -> OrderedSet<Parameter> {
        super::parameters(self.terms())
    }

    pub(crate) fn actions(&self) -> OrderedSet<Action> {
        super::actions(self.terms())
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
        if self.is_recursive() {
            let sharing = Sharing::to_read_back(&self.terms());
            return f.write_str(
                &(sharing.opening(&Plain) + &self.spelled(|side| sharing.spell(side, &Plain))),
            );
        }
        f.write_str(&self.written(Equation::SIGNS, |part| part.standalone_sides(self)))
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
