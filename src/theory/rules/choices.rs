//! Finds CSP's two choices among the declared operators, by their rules and whatever they are called.

use super::SosRule;
use super::activity::RuleProbe;
use crate::term::{Action, Operator, Term};
use crate::theory::{Calculus, Prefixes, Theory};
use itertools::Itertools;

/// Whether `f(x, y)` has a silent step to each argument, and no other.
fn is_internal_choice(theory: &Theory, operator: Operator) -> bool {
    let chosen = |rule: &SosRule| {
        let is_plain = rule.premises.is_empty()
            && rule.label == Action::Tau
            && rule.over == Default::default();
        if is_plain { rule.argument_of(rule.target.as_var()?) } else { None }
    };
    let rules = theory.signature().rules(operator).iter();
    rules.map(|it| chosen(it)).sorted().dedup().eq([Some(0), Some(1)])
}

/// Whether `f(x, y)` passes silent steps through, and each visible step of an argument leads to its residual.
fn is_external_choice(theory: &Theory, operator: Operator) -> bool {
    let probe = RuleProbe::new(theory);
    let rules = theory.signature().rules(operator).iter().map(|it| &**it).collect_vec();
    let is_handed_on =
        |rule: &&SosRule| matches!(&rule.premises[..], [only] if only.label == rule.label);
    let is_side = |at: usize| {
        let own = rules.iter().copied().filter(|it| it.premises[0].argument == at);
        let (silent, visible): (Vec<_>, Vec<_>) = own.partition(|it| it.label == Action::Tau);
        let chooses = |rule: &&SosRule| {
            rule.only_residual(at).is_some_and(|it| rule.target == Term::var(it))
                && probe.is_blind(rule, at)
        };
        silent.iter().all(|it| it.stays(at))
            && visible.iter().all(chooses)
            && probe.all_hand_on(&silent, at, &[Action::Tau])
            && probe.all_hand_on(&visible, at, &probe.actions)
    };
    rules.iter().all(is_handed_on) && is_side(0) && is_side(1)
}

/// The calculus of the two choices, if no prefix is silent, and the signature has both and no `+`.
pub fn calculus(theory: &Theory) -> Option<Calculus> {
    let signature = theory.signature();
    if theory.prefixes() != Prefixes::Visible || signature.has(Operator::Sum) {
        return None;
    }
    let is_binary = |it: &Operator| {
        it.is_declared() && signature.arity(*it) == 2 && signature.parameter(*it).is_none()
    };
    let mut binary = signature.operators.iter().copied().filter(is_binary);
    Some(Calculus::Choices {
        external: binary.clone().find(|it| is_external_choice(theory, *it))?,
        internal: binary.find(|it| is_internal_choice(theory, *it))?,
    })
}
