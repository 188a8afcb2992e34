//! The rule formats under which an operator preserves an equivalence, or its preorder. The manual has
//! the argument under `congruence`.

use crate::kernel::rejection::{Fault, Rejection, require_of};
use crate::term::{self, Action, Effect, Head, Operator, OrderedSet, Relation, Term};
use crate::theory::{Equivalence, LabelExpr, Sort, SosRule, Termination, Theory};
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
        LabelExpr::Fixed(action) => action == Action::Tau.into(),
        LabelExpr::Bound(binder) if rule.over.binders.len() == 1 => {
            theory.admits(&rule.over, &[Action::Tau.into()]) && binder == 0
        }
        LabelExpr::Bound(binder) => rule.over.binders[binder].1 == Sort::Action,
        LabelExpr::Co(_) => false,
        _ => true,
    }
}

/// Whether the rule's silent instance only passes a silent step of one argument through.
fn is_patient(theory: &Theory, rule: &SosRule) -> bool {
    let Ok((premise, successor)) = rule.positive().exactly_one() else { return false };
    rule.premises.len() == 1
        && rule.operator.parameter().is_none()
        && rule.label == premise.label
        && rule.over.binders.len() == usize::from(premise.label != Action::Tau)
        && takes_tau(theory, rule, premise.label)
        && theory.admits(&rule.over, &[Action::Tau.into()][..rule.over.binders.len()])
        && rule.target == rule.source().with_arg(premise.argument, &Term::var(successor))
}

/// A silent step of an argument can only be passed through, each tested argument can pass one
/// through, and variables stay under operators of which the same is true.
fn ignores_silent_steps(theory: &Theory, rule: &SosRule) -> bool {
    let passes = |operator, argument| {
        theory
            .signature()
            .rules(operator)
            .iter()
            .any(|other| is_patient(theory, other) && other.premises[0].argument == argument)
    };
    let is_transparent = |part: &Term| match part.head() {
        Head::Op(operator) if operator.is_declared() => {
            part.args().iter().enumerate().all(|(at, arg)| arg.is_closed() || passes(operator, at))
        }
        head => {
            part.is_closed()
                || matches!(head, Head::Var(_) | Head::Op(Operator::Parallel | Operator::Map(..)))
        }
    };
    is_de_simone(rule)
        && rule.target.occurrences().all(is_transparent)
        && rule.premises.iter().all(|premise| {
            passes(rule.operator, premise.argument)
                && (is_patient(theory, rule) || !takes_tau(theory, rule, premise.label))
        })
}

/// The rules of a declared operator, and of those that its targets lead to.
fn rules_behind(theory: &Theory, operator: Operator) -> Vec<&SosRule> {
    let mut reached = OrderedSet::from_iter([operator]);
    let mut rules = Vec::new();
    let mut next = 0;
    while let Some(&operator) = reached.get_index(next) {
        for rule in theory.signature().rules(operator) {
            reached.extend(term::operators([&rule.target]));
            rules.push(&**rule);
        }
        next += 1;
    }
    rules
}

/// What each rule of an operator must be like. Those of the built-in operators are in every format.
#[derive(Clone, Copy)]
enum RuleFormat {
    Positive,
    Linear,
    DeSimone,
    Patient,
}

impl RuleFormat {
    fn has(self, theory: &Theory, rule: &SosRule) -> bool {
        match self {
            RuleFormat::Positive => rule.negative().next().is_none(),
            RuleFormat::Linear => is_linear(rule),
            RuleFormat::DeSimone => is_de_simone(rule),
            RuleFormat::Patient => ignores_silent_steps(theory, rule),
        }
    }
}

/// Whether a terminated process can do nothing else, so that its traces show when it is stuck.
fn ends_are_final(theory: &Theory) -> bool {
    matches!(theory.termination(), Termination::Absent | Termination::Final)
}

/// Whether the operator is stuck on related arguments whenever it is stuck on the first ones.
fn keeps_deadlock(theory: &Theory, relation: Relation, operator: Operator) -> bool {
    match operator {
        Operator::Sum | Operator::Map(Effect::Hide | Effect::Rename, _) => true,
        Operator::Parallel | Operator::LeftMerge | Operator::Sequence => ends_are_final(theory),
        // It is stuck unless the first actions meet, and a larger process may have more of those.
        Operator::CommMerge => {
            ends_are_final(theory)
                && (relation == Relation::Equal || theory.communication().is_none())
        }
        _ => false,
    }
}

/// Whether the operator is known to preserve the relation. Prefixes preserve every one.
pub fn preserves(
    theory: &Theory,
    (equivalence, relation): (Equivalence, Relation),
    operator: Operator,
) -> bool {
    use Equivalence::*;
    let is_in = |format: RuleFormat| {
        rules_behind(theory, operator).into_iter().all(|rule| format.has(theory, rule))
    };
    let passes_silent_steps = matches!(operator, Operator::Parallel | Operator::Map(..));
    match equivalence {
        _ if theory.signature().arity(operator) == 0 => true,
        Bisimilarity | ReadySimulation => true,
        Simulation | NestedSimulation => is_in(RuleFormat::Positive),
        ReadyTrace => is_in(RuleFormat::Linear),
        Trace | Failures | Readiness | FailureTrace => is_in(RuleFormat::DeSimone),
        CompletedTrace | CompletedSimulation => keeps_deadlock(theory, relation, operator),
        PossibleWorlds | PossibleFutures | ImpossibleFutures => operator == Operator::Sum,
        RootedWeak if operator == Operator::CommMerge => {
            theory.communication().is_none() && ends_are_final(theory)
        }
        RootedWeak | RootedBranching => is_in(RuleFormat::Patient),
        Weak | Branching => passes_silent_steps,
        WeakSimulation | WeakTrace => passes_silent_steps || operator == Operator::Sum,
        StableFailures | RootedEta | RootedDelay | Eta | Delay => false,
    }
}

/// Accepts the equivalence, or its preorder, if every operator of the signature preserves it.
pub fn check_congruence(theory: &Theory, asked: (Equivalence, Relation)) -> Result<(), Rejection> {
    for &operator in &theory.signature().operators {
        require_of(operator, preserves(theory, asked, operator), Fault::NotPreserved)?;
    }
    Ok(())
}

pub fn is_congruence(theory: &Theory, asked: (Equivalence, Relation)) -> bool {
    check_congruence(theory, asked).is_ok()
}
