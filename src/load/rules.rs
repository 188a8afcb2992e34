//! From the syntax tree of an operational rule to the rule. Only the GSOS format is accepted, so that
//! bisimilarity stays a congruence and every term has finitely many steps.

use super::resolve::{Context, Resolver};
use crate::budget::Budget;
use crate::syntax::{Diagnostic, Source, ast};
use crate::term::{Action, Name};
use crate::theory::{LabelExpr, Premise, Sort, SosRule, Theory};
use crate::{Term, term};
use itertools::Itertools;
use std::sync::Arc;

fn label_of(resolver: &mut Resolver, transition: &ast::Transition) -> Result<Action, Diagnostic> {
    match &transition.label {
        Some(label) => resolver.action(label),
        None if resolver.theory.calculus().has_termination() => Ok(Action::Done),
        None => Err(resolver
            .error(transition.source.span, "only a process of `calculus acp` terminates")
            .hint("here a step is `x -a-> x1`, and `not x -a->` says that there is none")),
    }
}

/// Refuses `x -a-> ok`, which is how some books write a last step.
fn check_target(resolver: &Resolver, transition: &ast::Transition) -> Result<(), Diagnostic> {
    let ok = Name::new("ok");
    let is_free = resolver.theory.scope().meaning(ok).is_none() && resolver.binder(ok).is_none();
    let hint = match resolver.theory.calculus().has_termination() {
        true => {
            "termination is no step: write `x -a-> x1` for every step, the last one too, and `x -> ok => f(x) -> ok` as a rule of its own"
        }
        false => "termination needs `calculus acp`; here a last step ends in `0`",
    };
    match &transition.target {
        Some(target) if target.form == ast::Form::Name(ok) && is_free => {
            Err(resolver.error(target.span, "a step cannot end in `ok`").hint(hint))
        }
        _ => Ok(()),
    }
}

pub fn resolve_rule(
    rule: &ast::WrittenRule,
    theory: &Theory,
    source: &Arc<Source>,
) -> Result<SosRule, Diagnostic> {
    let mut resolver = Resolver::new(theory, source, Context::Rule);
    resolver.bind(&rule.binders)?;
    for transition in rule.premises.iter().chain([&rule.conclusion]) {
        check_target(&resolver, transition)?;
    }
    let refuse = |span, reason: String, hint: &str| {
        let message = format!("rule {} is outside the GSOS format: {reason}", rule.name.value);
        Diagnostic::error(message).at(source.place(span)).hint(hint)
    };
    let conclusion = &rule.conclusion;
    let defined = resolver.term(&conclusion.source)?;
    let Some(operator) = defined.head().operator().filter(|operator| operator.is_declared()) else {
        let reason = "its conclusion is not about a declared operator".to_owned();
        return Err(refuse(
            conclusion.source.span,
            reason,
            "the built-in operators keep the paper's rules; declare a new one with `operator`",
        ));
    };
    let arguments: Vec<Name> = defined.args().iter().filter_map(Term::as_var).unique().collect();
    if arguments.len() != defined.args().len() {
        let reason = format!("the arguments of `{operator}` must be distinct variables");
        return Err(refuse(
            conclusion.source.span,
            reason,
            "test an argument with a premise, such as `x -a-> x1`",
        ));
    }
    let parameter = operator.parameter().map(|it| (it, resolver.over.label(it)));
    if parameter.is_some_and(|(value, label)| {
        label.determines().is_none()
            && (value.map().is_some() || !matches!(label, LabelExpr::Fixed(_)))
    }) {
        let reason = format!(
            "the parameter of `{operator}` must be a bound name, or a particular action or number"
        );
        return Err(refuse(conclusion.source.span, reason, "bind it, and say the rest with `if`"));
    }
    let mut known = arguments.clone();
    let mut premises = Vec::new();
    for premise in &rule.premises {
        let tested = resolver.term(&premise.source)?.as_var();
        let Some(argument) = arguments.iter().position(|argument| Some(*argument) == tested) else {
            let reason = format!("a premise must test an argument of `{operator}`");
            return Err(refuse(
                premise.source.span,
                reason,
                "a premise cannot look ahead at a successor or test a compound term",
            ));
        };
        let mut successor = None;
        if premise.label.is_none() {
            // Nothing follows termination, so its successor has a name that no target can write.
            successor =
                premise.target.as_ref().map(|_| Name::new(&format!("·ok{}", premises.len())));
        } else if let Some(target) = &premise.target {
            successor = resolver.term(target)?.as_var().filter(|name| !known.contains(name));
            known.push(successor.ok_or_else(|| {
                refuse(
                    target.span,
                    "a premise must end in a new variable".to_owned(),
                    "use a variable that occurs nowhere before, such as `x1`",
                )
            })?);
        }
        premises.push(Premise { argument, label: label_of(&mut resolver, premise)?, successor });
    }
    let written = conclusion.target.as_ref().unwrap_or(&conclusion.source);
    let target =
        if conclusion.label.is_some() { resolver.term(written)? } else { theory.calculus().zero() };
    if target.size() > Budget::RULE_TARGET_SIZE {
        return Err(resolver.error(
            written.span,
            format!("the target is over the limit of {} symbols", Budget::RULE_TARGET_SIZE),
        ));
    }
    if let Some(stray) =
        term::variables([&target]).iter().find(|variable| !known.contains(variable))
    {
        let reason = format!("`{stray}` is neither an argument nor a successor");
        return Err(refuse(
            written.span,
            reason,
            "the target may use only the arguments and the variables that premises end in",
        ));
    }
    let label = label_of(&mut resolver, conclusion)?;
    let name = rule.name.value;
    let place = source.place(rule.name.span);
    let rule =
        SosRule { name, place, operator, arguments, premises, label, target, over: resolver.over };
    check_branching(&rule, theory).map(|()| rule)
}

/// Each binder must come from a step of an argument or from the parameter, but for an action of a fixed alphabet.
fn check_branching(rule: &SosRule, theory: &Theory) -> Result<(), Diagnostic> {
    let given =
        rule.positive().map(|(premise, _)| premise.label.into()).chain(rule.operator.parameter());
    let taken = given.filter_map(|it| rule.over.label(it).determines()).collect_vec();
    let is_action =
        |binder: &usize| matches!(rule.over.binders[*binder].1, Sort::Action | Sort::Visible);
    match (0..rule.over.binders.len()).filter(|binder| !taken.contains(binder)).min_by_key(is_action) {
        Some(binder) if !is_action(&binder) => {
            let (name, sort) = rule.over.binders[binder];
            let message = format!("in rule {}, the {} `{name}` is not the parameter of `{}`", rule.name, sort.name(), rule.operator);
            Err(Diagnostic::error(message).at(rule.place.clone()).hint(format!("declare it as in `operator {}({name}: {}, x)`", rule.operator, sort.name())))
        }
            Some(binder) if theory.alphabet().is_any() => Err(Diagnostic::error(format!(
                "rule {} could give a process infinitely many steps: no positive premise determines `{}`",
                rule.name, rule.over.binders[binder].0
            ))
            .at(rule.place.clone())
            .hint("fix a finite alphabet with `actions`")),
            _ => Ok(()),
        }
}
