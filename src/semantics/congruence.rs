//! When an equivalence is a congruence, so that valid axioms derive only valid equations, and the
//! contexts in which to look for a failure where that is not known.

use crate::term::{self, Action, Effect, Equation, Head, Operator, OrderedSet, Parameter, Term};
use crate::theory::{Communication, Equivalence, Label, Sort, SosRule, Termination, Theory};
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
        Label::Fixed(action) => action == Action::Tau.into(),
        Label::Bound(binder) if rule.over.binders.len() == 1 => {
            theory.admits(&rule.over, &[Action::Tau.into()]) && binder == 0
        }
        Label::Bound(binder) => rule.over.binders[binder].1 == Sort::Action,
        Label::Co(_) => false,
        Label::Comm(_) | Label::Image(_) | Label::Listed(..) => true,
    }
}

/// Whether the rule's silent instance only passes a silent step of one argument through.
fn is_patient(theory: &Theory, rule: &SosRule) -> bool {
    let Ok((premise, successor)) = rule.positive().exactly_one() else { return false };
    rule.premises.len() == 1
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
            .signature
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
    let (mut reached, mut rules) = (OrderedSet::from_iter([operator]), Vec::new());
    let mut next = 0;
    while let Some(&operator) = reached.get_index(next) {
        for rule in theory.signature.rules(operator) {
            reached.extend(term::operators([&rule.target]));
            rules.push(&**rule);
        }
        next += 1;
    }
    rules
}

/// Whether an operator is known to preserve the equivalence and its preorder. Prefixes preserve all.
pub fn preserves(theory: &Theory, equivalence: Equivalence, operator: Operator) -> bool {
    use Equivalence::*;
    let all =
        |holds: &dyn Fn(&SosRule) -> bool| rules_behind(theory, operator).into_iter().all(holds);
    let is_transparent = matches!(operator, Operator::Parallel | Operator::Map(..));
    let is_final = matches!(theory.termination(), Termination::Absent | Termination::Final);
    match equivalence {
        _ if theory.signature.arity(operator) == 0 => true,
        Bisimilarity | ReadySimulation => true,
        Simulation | NestedSimulation => all(&|rule| rule.negative().next().is_none()),
        ReadyTrace => all(&is_linear),
        Trace | Failures | Readiness | FailureTrace => all(&is_de_simone),
        CompletedTrace | CompletedSimulation => match operator {
            Operator::Map(effect, _) => matches!(effect, Effect::Hide | Effect::Rename),
            _ => operator == Operator::Sum || is_final && !operator.is_declared(),
        },
        PossibleWorlds | PossibleFutures | ImpossibleFutures => operator == Operator::Sum,
        RootedWeak if operator == Operator::CommMerge => {
            theory.communication == Communication::None && is_final
        }
        RootedWeak | RootedBranching => all(&|rule| ignores_silent_steps(theory, rule)),
        Weak | Branching => is_transparent,
        WeakSimulation | WeakTrace => is_transparent || operator == Operator::Sum,
        StableFailures => false,
    }
}

/// Whether the equivalence is known to be a congruence for every operator of the theory.
pub fn is_congruence(theory: &Theory, equivalence: Equivalence) -> bool {
    theory.signature.operators.iter().all(|operator| preserves(theory, equivalence, *operator))
}

/// The equation under each operator, at each argument, with new variables for the others; and
/// under each prefix. The symbols take the given `parameters`.
pub fn contexts(theory: &Theory, equation: &Equation, parameters: &[Parameter]) -> Vec<Equation> {
    let used = equation.variables();
    let fresh = theory.scope.variable_names().filter(|name| !used.contains(name)).map(Term::var);
    let frames = theory
        .heads_over(parameters)
        .into_iter()
        .sorted_by_key(|(head, _)| head.action().is_some());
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
