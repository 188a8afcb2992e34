//! Finds the operators whose rules could make a process infinite. The others come back in a target only on
//! arguments whose total depth has not grown, with a number counted as a depth, and no cycle of them leaves it unchanged.

use crate::budget::Budget;
use crate::components::components;
use crate::term::{self, Action, Head, Operator, OrderedMap, OrderedSet, Parameter, Term};
use crate::theory::{Signature, SosRule};
use itertools::Itertools;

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
        let number = |head: Head| match head.parameter().and_then(Parameter::linear) {
            Some(number) if measured(Budget::ARITY) => number,
            _ => Default::default(),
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
        // An argument with a step has depth at least one, so stepping it or dropping it both lose depth.
        // Termination is no step.
        let consumed = |argument: usize| {
            measured(argument) && used[argument] != Some(rule.arguments[argument])
        };
        let mut steps = rule.positive().filter(|(premise, _)| premise.label != Action::Done);
        if fall > 0 || steps.any(|(premise, _)| consumed(premise.argument)) {
            DepthChange::Falls
        } else {
            DepthChange::Stays
        }
    }
}

/// The calls that lie on a cycle, in one group for each component.
fn recursive_groups<'a>(calls: &[&'a TargetCall<'a>]) -> Vec<Vec<&'a TargetCall<'a>>> {
    let mut operators = OrderedSet::default();
    let mut node = |operator| operators.insert_full(operator).0;
    let edges = calls.iter().map(|call| (node(call.caller()), node(call.callee))).collect_vec();
    let callees = edges.iter().copied().into_group_map();
    let component =
        components(operators.len(), |caller| callees.get(&caller).into_iter().flatten().copied());
    let mut groups = OrderedMap::<u32, Vec<_>>::default();
    for (call, (_, callee)) in calls
        .iter()
        .zip(edges)
        .filter(|(_, (caller, callee))| component[*caller] == component[*callee])
    {
        groups.entry(component[callee]).or_default().push(*call);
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

/// The operators that are not known to keep processes finite.
pub fn looping(signature: &Signature) -> OrderedSet<Operator> {
    let mut calls = Vec::new();
    for rule in signature.all_rules() {
        for term in term::subterms([&rule.target]) {
            if let Some(callee) = term.head().operator().filter(|it| it.is_declared()) {
                calls.push(TargetCall { rule, callee: callee.family(), term });
            }
        }
    }
    let mut looping = OrderedSet::default();
    for group in recursive_groups(&calls.iter().collect_vec()) {
        let widest = group.iter().map(|call| signature.arity(call.callee)).max().unwrap_or(0);
        let ends = |subset: usize| {
            offender(&group, &|position| subset >> position.min(widest) & 1 == 1).is_none()
        };
        if offender(&group, &|_| true).is_some() && !(1..2 << widest).any(ends) {
            looping.extend(group.iter().map(|call| call.callee));
        }
    }
    let callers = calls.iter().map(|call| (call.callee, call.caller())).into_group_map();
    let mut next = 0;
    while let Some(callee) = looping.get_index(next) {
        looping.extend(callers.get(callee).into_iter().flatten());
        next += 1;
    }
    looping
}
