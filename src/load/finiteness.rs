//! Refuses rules that could make a process infinite. An operator may come back in a target only
//! on arguments whose total depth has not grown, and no cycle of operators may leave it unchanged.

use crate::syntax::Diagnostic;
use crate::term::{self, Head, Operator, OrderedSet, Term};
use crate::theory::{Signature, SosRule};

/// Operators with more arguments than this are measured on all of them together.
const WIDEST_SEARCH: usize = 8;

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
    /// The change in the total depth of the arguments at the `measured` positions.
    fn change(&self, measured: &dyn Fn(usize) -> bool) -> DepthChange {
        let rule = self.rule;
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
        if rule.positive().any(|(premise, _)| consumed(premise.argument)) {
            DepthChange::Falls
        } else {
            DepthChange::Stays
        }
    }
}

fn reachable(from: Operator, calls: &[&TargetCall]) -> OrderedSet<Operator> {
    let mut reached = OrderedSet::from_iter([from]);
    let mut next = 0;
    while let Some(&caller) = reached.get_index(next) {
        reached.extend(
            calls.iter().filter(|call| call.rule.operator == caller).map(|call| call.callee),
        );
        next += 1;
    }
    reached
}

/// A call in one recursive group that the measure does not show to end.
fn offender<'a>(
    group: &[&'a TargetCall<'a>],
    measured: &dyn Fn(usize) -> bool,
) -> Option<&'a TargetCall<'a>> {
    let with = |change| group.iter().copied().filter(move |call| call.change(measured) == change);
    let staying: Vec<&TargetCall> = with(DepthChange::Stays).collect();
    let circular = with(DepthChange::Stays)
        .find(|call| reachable(call.callee, &staying).contains(&call.rule.operator));
    with(DepthChange::MayGrow).next().or(circular)
}

pub fn check(signature: &Signature) -> Vec<Diagnostic> {
    let calls = signature.all_rules().flat_map(|rule| {
        term::subterms([&rule.target]).into_iter().filter_map(move |term| {
            Some(TargetCall {
                rule,
                callee: term.head().operator().filter(|operator| operator.is_declared())?,
                term,
            })
        })
    });
    let calls: Vec<TargetCall> = calls.collect();
    let calls: Vec<&TargetCall> = calls.iter().collect();
    let reach: term::OrderedMap<_, _> =
        signature.declarations.keys().map(|&it| (it, reachable(it, &calls))).collect();
    let mut done = OrderedSet::<Operator>::default();
    let mut errors = Vec::new();
    for (operator, reached) in &reach {
        let members: Vec<Operator> =
            reached.iter().copied().filter(|other| reach[other].contains(operator)).collect();
        if members.iter().any(|member| !done.insert(*member)) {
            continue;
        }
        let inside = |call: &&TargetCall| {
            members.contains(&call.rule.operator) && members.contains(&call.callee)
        };
        let group: Vec<&TargetCall> = calls.iter().copied().filter(inside).collect();
        let widest = members
            .iter()
            .map(|member| signature.arity(*member))
            .max()
            .unwrap_or(0)
            .min(WIDEST_SEARCH);
        let ends = |subset: usize| {
            offender(&group, &|position| position < widest && subset >> position & 1 == 1).is_none()
        };
        if let Some(call) = offender(&group, &|_| true)
            && !(1..1 << widest).any(ends)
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
