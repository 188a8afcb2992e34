//! Refuses rules that could make a process infinite. An operator may come back in a target only
//! on arguments whose total depth has not grown, with its number counted as a depth, and no cycle of operators may leave it unchanged.

use crate::budget::Budget;
use crate::syntax::Diagnostic;
use crate::term::{self, Head, Operator, OrderedMap, Parameter, Term};
use crate::theory::{Signature, SosRule};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;

/// How the measured depth changes from a rule's source to a call in its target.
#[derive(Clone, Copy, PartialEq)]
enum DepthChange {
    Falls,
    Stays,
    MayGrow,
}

struct TargetCall<'a> {
    rule: &'a SosRule,
    callee: Operator,
    term: Term,
}

impl TargetCall<'_> {
    fn caller(&self) -> Operator {
        self.rule.operator.family()
    }

    /// The change in the total depth of the arguments at the `measured` positions. The position after all
    /// that an operator can have is that of its number.
    fn change(&self, measured: &dyn Fn(usize) -> bool) -> DepthChange {
        let rule = self.rule;
        let number = |head: Head| {
            head.parameter()
                .and_then(Parameter::linear)
                .filter(|_| measured(Budget::ARITY))
                .unwrap_or_default()
        };
        let Some(fall) = number(Head::Op(rule.operator)).margin(&number(self.term.head()), &|_| 0)
        else {
            return DepthChange::MayGrow;
        };
        let mut used = vec![None; rule.arguments.len()];
        let passed =
            self.term.args().iter().enumerate().filter(|(position, _)| measured(*position));
        for part in passed.flat_map(|(_, arg)| arg.occurrences()) {
            match part.head() {
                Head::Var(name) => match rule.argument_of(name) {
                    Some(argument)
                        if measured(argument) && used[argument].replace(name).is_none() => {}
                    _ => return DepthChange::MayGrow,
                },
                Head::Nil => {}
                Head::Op(operator) if !operator.is_declared() => {}
                Head::Op(_) | Head::Action(_) => return DepthChange::MayGrow,
            }
        }
        // A tested argument has depth at least one, so stepping it or dropping it both lose depth.
        let consumed = |argument: usize| {
            measured(argument) && used[argument] != Some(rule.arguments[argument])
        };
        if fall > 0 || rule.positive().any(|(premise, _)| consumed(premise.argument)) {
            DepthChange::Falls
        } else {
            DepthChange::Stays
        }
    }
}

/// The strongly connected component of each operator that calls or is called, by Kosaraju's method.
fn components(calls: &[&TargetCall]) -> FxHashMap<Operator, Operator> {
    let callees = calls.iter().map(|call| (call.caller(), call.callee)).into_group_map();
    let callers = calls.iter().map(|call| (call.callee, call.caller())).into_group_map();
    let mut seen = FxHashSet::default();
    let mut finished = Vec::new();
    let mut pending = calls.iter().map(|call| (call.caller(), false)).collect_vec();
    while let Some((operator, is_finished)) = pending.pop() {
        if is_finished {
            finished.push(operator);
        } else if seen.insert(operator) {
            pending.push((operator, true));
            pending.extend(callees.get(&operator).into_iter().flatten().map(|it| (*it, false)));
        }
    }
    let mut components = FxHashMap::default();
    for root in finished.into_iter().rev() {
        let mut pending = vec![root];
        while let Some(operator) = pending.pop() {
            if let Entry::Vacant(entry) = components.entry(operator) {
                entry.insert(root);
                pending.extend(callers.get(&operator).into_iter().flatten());
            }
        }
    }
    components
}

/// The calls that lie on a cycle, in one group for each component.
fn recursive_groups<'a>(calls: &[&'a TargetCall<'a>]) -> Vec<Vec<&'a TargetCall<'a>>> {
    let components = components(calls);
    let mut groups = OrderedMap::<Operator, Vec<_>>::default();
    for call in calls.iter().filter(|it| components[&it.caller()] == components[&it.callee]) {
        groups.entry(components[&call.callee]).or_default().push(*call);
    }
    groups.into_values().collect()
}

/// A call in one recursive group that the measure does not show to end.
fn offender<'a>(
    group: &[&'a TargetCall<'a>],
    measured: &dyn Fn(usize) -> bool,
) -> Option<&'a TargetCall<'a>> {
    let with = |change| group.iter().copied().filter(move |call| call.change(measured) == change);
    let circular = || Some(recursive_groups(&with(DepthChange::Stays).collect_vec()).first()?[0]);
    with(DepthChange::MayGrow).next().or_else(circular)
}

pub fn check(signature: &Signature) -> Vec<Diagnostic> {
    let mut calls = Vec::new();
    for rule in signature.all_rules() {
        for term in term::subterms([&rule.target]) {
            if let Some(callee) = term.head().operator().filter(|it| it.is_declared()) {
                calls.push(TargetCall { rule, callee: callee.family(), term });
            }
        }
    }
    let mut errors = Vec::new();
    for group in recursive_groups(&calls.iter().collect_vec()) {
        let widest = group.iter().map(|call| signature.arity(call.callee)).max().unwrap_or(0);
        let ends = |subset: usize| {
            offender(&group, &|position| subset >> position.min(widest) & 1 == 1).is_none()
        };
        if let Some(call) = offender(&group, &|_| true)
            && !(1..2 << widest).any(ends)
        {
            let message = format!(
                "rule {} could make a process infinite: `{}` comes back as `{}`, on arguments that need not be smaller",
                call.rule.name,
                call.rule.source(),
                call.term
            );
            let hint = "an operator may come back only after a step of an argument, without that argument being copied or prefixed";
            errors.push(Diagnostic::error(message).at(call.rule.place.clone()).hint(hint));
        }
    }
    errors
}
