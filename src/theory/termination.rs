//! How the closed terms of a signature can terminate. Variables range over those terms, so this
//! says which cases an argument about all valuations has to cover.

use super::{SosRule, Theory};
use crate::term::{Action, Head, Operator, Term};

#[derive(Clone, Copy, PartialEq)]
pub enum Termination {
    /// There is none: a process just stops.
    Absent,
    /// Only after a step, and then nothing else is possible.
    Final,
    /// Only after a step, but perhaps beside other steps.
    AfterStep,
    AtAnyTime,
}

fn awaited(rule: &SosRule) -> impl Iterator<Item = usize> {
    rule.positive()
        .filter(|(premise, _)| premise.label == Action::Done)
        .map(|(premise, _)| premise.argument)
}

impl Termination {
    pub fn of(theory: &Theory) -> Termination {
        if !theory.calculus().has_termination() {
            return Termination::Absent;
        }
        let mut rules = theory.signature().all_rules();
        let ends_unasked =
            |rule: &SosRule| rule.label == Action::Done && awaited(rule).next().is_none();
        if theory.signature().has(Operator::Empty) || rules.clone().any(|rule| ends_unasked(rule)) {
            Termination::AtAnyTime
        } else if rules.all(|rule| keeps_ends_final(theory, rule)) {
            Termination::Final
        } else {
            Termination::AfterStep
        }
    }
}

/// The rule cannot fire beside one by which its operator terminates, and its target has no
/// choice, by which a terminated part could come to stand beside a step.
fn keeps_ends_final(theory: &Theory, rule: &SosRule) -> bool {
    let moves = |argument| {
        rule.positive().any(|(it, _)| it.argument == argument && it.label != Action::Done)
    };
    let mut endings =
        theory.signature().rules(rule.operator).iter().filter(|it| it.label == Action::Done);
    let is_guarded = |summand: &Term| theory.calculus().as_step(summand).is_some();
    let is_safe =
        |part: &Term| part.head() != Head::SUM || part.operands(Operator::Sum).all(is_guarded);
    rule.label == Action::Done
        || endings.all(|ending| awaited(ending).any(moves))
            && rule.target.occurrences().all(is_safe)
}
