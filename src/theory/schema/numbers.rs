//! The bound numbers of a family: their limits, and whether each only says how many summands there are.

use super::family::{IndexRange, IndexedKind, IndexedName, Repeat};
use super::label::{Condition, LabelExpr};
use super::quantifier::{Quantifier, Sort};
use crate::budget::Budget;
use crate::term::{Equation, Name, Parameter, Term};
use crate::theory::Operator;
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};

/// A bound number, with limits that the condition puts on it.
#[derive(Clone, Copy)]
pub struct BoundNumber {
    pub binder: usize,
    pub least: u32,
    pub greatest: Option<u32>,
}

fn literal(label: &LabelExpr) -> Option<u32> {
    if let LabelExpr::Fixed(Parameter::Number(number)) = label { Some(*number) } else { None }
}

impl IndexRange {
    /// The binder `p`, if this is `1..p`.
    pub fn count(&self) -> Option<usize> {
        match self {
            IndexRange::Numbers([first, last]) if literal(first) == Some(1) => last.binder(),
            _ => None,
        }
    }
}

impl Quantifier {
    /// A number that `label` does not exceed, by at most `depth` comparisons of the condition.
    fn ceiling(&self, label: &LabelExpr, depth: usize) -> Option<u32> {
        let tests = self.condition.iter().flat_map(Condition::conjuncts);
        let above = |other| self.ceiling(other, depth.checked_sub(1)?);
        let is_it = |small: &LabelExpr| small.binders().eq(label.binder());
        match label {
            LabelExpr::Plus(inner, more) => Some(self.ceiling(inner, depth)?.saturating_add(*more)),
            LabelExpr::Bound(_) => tests
                .filter_map(|test| match test {
                    Condition::AtMost([small, large]) if is_it(small) => above(large),
                    Condition::In(own, others) if is_it(own) => {
                        others.iter().map(above).collect::<Option<Vec<_>>>()?.into_iter().max()
                    }
                    Condition::Not(inner) => match &**inner {
                        Condition::AtMost([large, small]) if is_it(small) => {
                            Some(above(large)?.saturating_sub(1))
                        }
                        _ => None,
                    },
                    _ => None,
                })
                .min(),
            _ => literal(label),
        }
    }

    fn floor(&self, binder: usize) -> u32 {
        let own = LabelExpr::Bound(binder);
        let tests = self.condition.iter().flat_map(Condition::conjuncts);
        let floors = tests.filter_map(|test| match test {
            Condition::AtMost([small, large]) if *large == own => literal(small),
            Condition::In(label, others) if *label == own => {
                others.iter().map(|it| literal(it).unwrap_or(0)).min()
            }
            Condition::Not(inner) => match &**inner {
                Condition::AtMost([large, small]) if *large == own => {
                    literal(small)?.checked_add(1)
                }
                Condition::In(label, others)
                    if *label == own && others.contains(&LabelExpr::number(0)) =>
                {
                    Some(1)
                }
                _ => None,
            },
            _ => None,
        });
        floors.max().unwrap_or(0)
    }

    /// Whether the binder is a number that a sum or a power depends on, so that each value has its own members.
    pub fn is_count(&self, binder: usize) -> bool {
        let mut repeated = self.family.iter().flat_map(|it| it.labels());
        self.binders[binder].1 == Sort::Nat && repeated.any(|it| it.binder() == Some(binder))
    }

    /// The numbers that members are for.
    pub fn numbers(&self) -> Vec<BoundNumber> {
        let binders = (0..self.declared().len()).filter(|binder| self.is_count(*binder));
        let number = |binder| BoundNumber {
            binder,
            least: self.floor(binder),
            greatest: self.ceiling(&LabelExpr::Bound(binder), Budget::BINDERS / 2),
        };
        binders.map(number).collect()
    }

    /// Whether there is no end to its members, as far as the condition shows.
    pub fn is_endless(&self) -> bool {
        self.family.is_some() && self.numbers().iter().any(|it| it.greatest.is_none())
    }

    /// The greatest number of a family's first members.
    pub fn first_members(&self) -> u32 {
        let numbers = self.numbers();
        let beyond = Budget::FIRST_MEMBERS[usize::from(numbers.len() > 1)];
        numbers.iter().map(|it| it.least).max().unwrap_or(0).saturating_add(beyond)
    }

    /// The quantifier whose numbers also keep to these limits.
    pub fn within(&self, limits: impl IntoIterator<Item = (usize, [u32; 2])>) -> Quantifier {
        let tests = limits.into_iter().flat_map(|(binder, [least, greatest])| {
            let own = LabelExpr::Bound(binder);
            [[LabelExpr::number(least), own.clone()], [own, LabelExpr::number(greatest)]]
                .map(Condition::AtMost)
        });
        Quantifier {
            condition: Condition::all(self.condition.iter().cloned().chain(tests)),
            ..self.clone()
        }
    }

    /// A number such that, where all numbers from `last` on are alike, each instance is like one whose
    /// numbers are at most this.
    pub fn number_bound(&self, last: u32) -> u32 {
        let greatest = self.labels().filter_map(literal).fold(last, u32::max);
        let offsets =
            self.labels().map(|it| if let LabelExpr::Plus(_, more) = it { *more } else { 0 });
        let count = self.declared().iter().filter(|(_, sort)| *sort == Sort::Nat).count() as u32;
        greatest.saturating_add(count.saturating_mul(offsets.max().unwrap_or(0).saturating_add(1)))
    }

    /// The quantifier without what its condition says of numbers.
    pub fn for_any_numbers(&self) -> Quantifier {
        let tests = self.condition.iter().flat_map(Condition::conjuncts);
        let kept = tests.filter(|test| test.binders().all(|it| self.binders[it].1 != Sort::Nat));
        Quantifier { condition: Condition::all(kept.cloned()), ..self.clone() }
    }

    /// What a symbol of a family's text stands for, if it is a sum or a power.
    pub fn repeat(&self, operator: Operator) -> Option<&Repeat> {
        self.family.as_ref()?.repeats.get(&operator)
    }

    /// The same for the symbol at the root.
    pub fn repeat_at(&self, text: &Term) -> Option<&Repeat> {
        self.repeat(text.head().operator()?)
    }

    /// The binders of the indices that a part of a family's text depends on and does not bind.
    pub fn free_indices(&self, text: &Term) -> BTreeSet<usize> {
        let Some(family) = &self.family else { return BTreeSet::new() };
        let repeat = self.repeat_at(text);
        let repeated =
            if let Some(Repeat::Power(action, _)) = repeat { Some((*action).into()) } else { None };
        let label = text.head().parameter().or(repeated).map(|it| self.label(it));
        let labels = label.iter().chain(repeat.into_iter().flat_map(Repeat::labels));
        let index = |binder: usize| match family.indexed.get(&self.binders[binder].0) {
            Some(name) => Some(name.index),
            None => (binder >= family.declared).then_some(binder),
        };
        let mut free: BTreeSet<usize> =
            labels.flat_map(LabelExpr::binders).filter_map(index).collect();
        free.extend(text.as_var().and_then(|name| Some(family.indexed.get(&name)?.index)));
        free.extend(
            text.args().iter().flat_map(|arg| crate::stack::deep(|| self.free_indices(arg))),
        );
        free.retain(|it| repeat.iter().flat_map(|it| it.ranges()).all(|(index, _)| index != it));
        free
    }

    /// A name that has an index, and stands in the condition or in the text where that index has no value.
    pub fn unindexed_use(&self, text: &Equation) -> Option<Name> {
        let family = self.family.as_ref()?;
        let free: BTreeSet<usize> =
            text.terms().into_iter().flat_map(|it| self.free_indices(it)).collect();
        let tested =
            self.condition.iter().flat_map(Condition::binders).map(|it| self.binders[it].0);
        let mut names = family.indexed.iter();
        { tested }
            .find(|it| family.indexed.contains_key(it))
            .or_else(|| Some(*names.find(|(_, it)| free.contains(&it.index))?.0))
    }

    /// The names that the sums over `1..p` index, one of each stem. `count` is the binder of `p`.
    pub fn indexed_by(&self, count: usize) -> Vec<IndexedName> {
        let Some(family) = &self.family else { return Vec::new() };
        let ranges = || family.repeats.values().flat_map(Repeat::ranges);
        let is_own = |name: &&IndexedName| {
            ranges().any(|(index, range)| *index == name.index && range.count() == Some(count))
        };
        family.indexed.values().filter(is_own).unique_by(|it| it.stem).copied().collect()
    }

    /// The numbers of a family, if each stands only in sums over `1..p`, and nothing depends on the value
    /// of an index.
    pub fn counts(&self) -> Option<Vec<BoundNumber>> {
        let family = self.family.as_ref()?;
        let mut placed = self.placeholders.iter().flat_map(|(_, label)| label.binders());
        let is_plain = |(at, (_, sort)): (usize, &(Name, Sort))| {
            *sort != Sort::ActionOrDelta && (*sort != Sort::Nat || self.is_count(at))
        };
        let places_number = placed.any(|it| self.binders[it].1 == Sort::Nat);
        if places_number || !self.declared().iter().enumerate().all(is_plain) {
            return None;
        }
        let mut ranges = BTreeMap::new();
        for repeat in family.repeats.values() {
            let is_blind = match repeat {
                Repeat::Power(_, count) => count.binders().next().is_none(),
                Repeat::Sum(_, condition) => condition
                    .iter()
                    .flat_map(Condition::binders)
                    .all(|it| self.binders[it].1 != Sort::Nat),
            };
            if !is_blind {
                return None;
            }
            for (index, range) in repeat.ranges() {
                let is_fixed = range.labels().iter().all(|it| it.binders().next().is_none());
                let is_count = range.count().is_some_and(|binder| binder < family.declared);
                let has_other_range = *ranges.entry(*index).or_insert(range) != range;
                if has_other_range || !is_fixed && !is_count {
                    return None;
                }
            }
        }
        let range = |name: &IndexedName| ranges.get(&name.index).copied();
        let names = family.indexed.values();
        let has_one_range = |name: &IndexedName| {
            names.clone().all(|other| other.stem != name.stem || range(other) == range(name))
        };
        let is_bound = |name: &IndexedName| !matches!(name.kind, IndexedKind::Action(_));
        names.clone().all(|name| has_one_range(name) && is_bound(name)).then(|| self.numbers())
    }
}
