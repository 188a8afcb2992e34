//! Sizes and depths of open terms, as functions of those of their variables.

use super::{Head, Name, Operator, Term};
use crate::budget::Budget;
use crate::stack::deep;
use itertools::Itertools;

/// A number plus the measures of some variables, each as often as it is listed.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct Linear {
    pub constant: usize,
    pub variables: Vec<Name>,
}

impl Linear {
    pub fn number(constant: usize) -> Linear {
        Linear { constant, variables: Vec::new() }
    }

    pub fn of(variable: Name) -> Linear {
        Linear { constant: 0, variables: vec![variable] }
    }

    pub fn plus(mut self, other: &Linear) -> Linear {
        self.constant += other.constant;
        self.variables.extend(&other.variables);
        self
    }

    /// The difference, if `other` is a part of this.
    pub fn minus(&self, other: &Linear) -> Option<Linear> {
        let rest = Linear {
            constant: self.constant.checked_sub(other.constant)?,
            variables: self.without(other),
        };
        other.without(self).is_empty().then_some(rest)
    }

    /// The variables that this has more often than `other`.
    pub fn without(&self, other: &Linear) -> Vec<Name> {
        let mut rest = self.variables.clone();
        for variable in &other.variables {
            if let Some(at) = rest.iter().position(|own| own == variable) {
                rest.remove(at);
            }
        }
        rest
    }

    /// By how much this always exceeds `other`, if it is never less, where each variable measures
    /// at least its `least`.
    pub fn margin(&self, other: &Linear, least: &dyn Fn(Name) -> usize) -> Option<usize> {
        if !other.without(self).is_empty() {
            return None;
        }
        (self.constant + self.without(other).into_iter().map(least).sum::<usize>())
            .checked_sub(other.constant)
    }
}

/// The greatest of some linear measures. There is at least one.
#[derive(Clone, Debug)]
pub struct Greatest(pub Vec<Linear>);

impl Greatest {
    pub fn plus(&self, other: &Greatest) -> Option<Greatest> {
        let sums = self.0.iter().cartesian_product(&other.0).map(|(a, b)| a.clone().plus(b));
        (self.0.len() * other.0.len() <= Budget::DEPTH_ALTERNATIVES)
            .then(|| Greatest(sums.collect()))
    }

    /// As [`Linear::margin`].
    pub fn margin(&self, other: &Greatest, least: &dyn Fn(Name) -> usize) -> Option<usize> {
        let best = |theirs| self.0.iter().filter_map(|ours| ours.margin(theirs, least)).max();
        other.0.iter().map(best).min()?
    }
}

impl Term {
    /// A bound on the length of the term's longest run, unless it has a declared operator. The
    /// bound is exact for terms of `+`, prefix and `||`.
    pub(crate) fn depth_bound(&self) -> Option<Greatest> {
        let args: Vec<Greatest> =
            self.args().iter().map(|arg| deep(|| arg.depth_bound())).collect::<Option<_>>()?;
        let total = |own| args.iter().try_fold(Greatest(vec![own]), |sum, arg| sum.plus(arg));
        match self.head() {
            Head::Var(name) | Head::Op(Operator::Fixed(name)) => total(Linear::of(name)),
            Head::Action(_) => total(Linear::number(1)),
            Head::SUM => Some(Greatest(args.into_iter().flat_map(|arg| arg.0).unique().collect())),
            Head::Op(operator) if operator.is_declared() => None,
            Head::Op(Operator::Recursive(_)) => None,
            Head::Nil | Head::Op(_) => total(Linear::number(0)),
        }
    }
}
