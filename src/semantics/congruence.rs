//! When an equivalence is a congruence, so that valid axioms derive only valid equations, and the
//! contexts in which to look for a failure where that is not known.

use crate::term::{self, Action, Equation, Head, Operator, Term};
use crate::theory::{Equivalence, Label, Sort, SosRule, Theory};
use itertools::Itertools;

/// Each argument reaches the target at most once, as itself or as one successor, so a run of the
/// whole follows a single run of each argument.
fn is_linear(rule: &SosRule) -> bool {
    rule.target
        .occurrences()
        .filter_map(Term::as_var)
        .map(|variable| rule.argument_of(variable))
        .all_unique()
}

/// Linear and positive, and a tested argument is tested once and then moves on.
fn is_de_simone(rule: &SosRule) -> bool {
    let kept = term::variables([&rule.target]);
    is_linear(rule)
        && rule.negative().next().is_none()
        && rule.premises.iter().map(|premise| premise.argument).all_unique()
        && rule.premises.iter().all(|premise| !kept.contains(&rule.arguments[premise.argument]))
}

/// Whether the rule has an instance in which `premise` is silent.
fn takes_tau(theory: &Theory, rule: &SosRule, label: Action) -> bool {
    match rule.over.label(label) {
        Label::Action(action) => action == Action::Tau,
        Label::Bound(binder) if rule.over.binders.len() == 1 => {
            theory.admits(&rule.over, &[Action::Tau]) && binder == 0
        }
        Label::Bound(binder) => rule.over.binders[binder].1 == Sort::Action,
        Label::Co(_) => false,
        Label::Comm(_) => true,
    }
}

/// Whether the rule's silent instance only passes a silent step of one argument through.
fn is_patient(theory: &Theory, rule: &SosRule) -> bool {
    let Ok((premise, successor)) = rule.positive().exactly_one() else { return false };
    rule.premises.len() == 1
        && rule.label == premise.label
        && rule.over.binders.len() == usize::from(premise.label != Action::Tau)
        && takes_tau(theory, rule, premise.label)
        && theory.admits(&rule.over, &[Action::Tau][..rule.over.binders.len()])
        && rule.target == rule.source().with_arg(premise.argument, &Term::var(successor))
}

/// A silent step of an argument can only be passed through, each tested argument can pass one
/// through, and variables stay under operators of which the same is true.
fn ignores_silent_steps(theory: &Theory, rule: &SosRule) -> bool {
    let passes = |operator, argument| {
        theory
            .signature
            .rules(operator)
            .iter()
            .any(|other| is_patient(theory, other) && other.premises[0].argument == argument)
    };
    let is_transparent = |part: &Term| match part.head() {
        Head::Op(operator) if operator.is_declared() => {
            part.args().iter().enumerate().all(|(at, arg)| arg.is_closed() || passes(operator, at))
        }
        head => part.is_closed() || matches!(head, Head::Var(_) | Head::Op(Operator::Parallel)),
    };
    is_de_simone(rule)
        && rule.target.occurrences().all(is_transparent)
        && rule.premises.iter().all(|premise| {
            passes(rule.operator, premise.argument)
                && (is_patient(theory, rule) || !takes_tau(theory, rule, premise.label))
        })
}

/// Whether the equivalence is known to be a congruence for every operator of the theory.
pub fn is_congruence(theory: &Theory, equivalence: Equivalence) -> bool {
    let mut rules = theory.signature.all_rules().filter(|_| theory.signature.has_declared());
    match equivalence {
        Equivalence::Bisimilarity | Equivalence::ReadySimulation => true,
        Equivalence::Simulation => rules.all(|rule| rule.negative().next().is_none()),
        Equivalence::ReadyTrace => rules.all(|rule| is_linear(rule)),
        Equivalence::Trace
        | Equivalence::Failures
        | Equivalence::Readiness
        | Equivalence::FailureTrace => rules.all(|rule| is_de_simone(rule)),
        Equivalence::CompletedTrace | Equivalence::CompletedSimulation => rules.next().is_none(),
        Equivalence::RootedWeak
            if theory.signature.has(Operator::CommMerge) && theory.communicates() =>
        {
            false
        }
        Equivalence::RootedWeak | Equivalence::RootedBranching => {
            rules.all(|rule| ignores_silent_steps(theory, rule))
        }
    }
}

/// The equation under each operator, at each argument, with new variables for the others; and
/// under a prefix of each of `actions`.
pub fn contexts(theory: &Theory, equation: &Equation, actions: &[Action]) -> Vec<Equation> {
    let used = equation.variables();
    let fresh = theory.scope.variable_names().filter(|name| !used.contains(name)).map(Term::var);
    let operators = theory
        .signature
        .operators
        .iter()
        .map(|operator| (Head::Op(*operator), theory.signature.arity(*operator)));
    let frames = operators.chain(actions.iter().map(|action| (Head::Action(*action), 1)));
    let holes = frames.flat_map(|(head, arity)| (0..arity).map(move |hole| (head, arity, hole)));
    let fill = |(head, arity, hole): (Head, usize, usize)| {
        equation.map(|side| {
            let mut args = fresh.clone().take(arity - 1).collect_vec();
            args.insert(hole, side.clone());
            Term::new(head, args)
        })
    };
    holes.map(fill).collect()
}
