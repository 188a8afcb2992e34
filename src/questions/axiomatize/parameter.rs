//! The parameter of an operator in the laws. An action, a set or a renaming is one more binder. A number takes
//! each value that the rules tell apart, and each rule is made to be about one of those.

use super::region::Region;
use crate::term::{Head, Instantiation, Linear, Name, Operator, Parameter};
use crate::theory::{Condition, LabelExpr, Premise, Quantifier, Sort, SosRule, Theory, label};
use itertools::Itertools;

/// The operator with the parameter that its declaration names, and the quantifier that binds that.
pub fn general(theory: &Theory, operator: Operator) -> (Head, Quantifier) {
    let binders = theory.signature().parameter(operator).map(|it| (it.name, it.sort));
    (
        theory.general(operator),
        Quantifier { binders: Vec::from_iter(binders), ..Quantifier::default() },
    )
}

/// The binder for a parameter that is no number.
pub fn binder(theory: &Theory, operator: Operator) -> Option<(Name, Sort)> {
    theory
        .signature()
        .parameter(operator)
        .filter(|it| it.sort != Sort::Nat)
        .map(|it| (it.name, it.sort))
}

/// The numbers that the rules of the operator tell apart, of which the last is open. There are none if it
/// takes no number.
pub fn numbers(theory: &Theory, operator: Operator) -> Vec<Linear> {
    let Some(declared) = theory.signature().parameter(operator).filter(|it| it.sort == Sort::Nat)
    else {
        return Vec::new();
    };
    let threshold = |rule: &SosRule| {
        let source = rule
            .operator
            .parameter()
            .and_then(Parameter::linear)
            .map(|it| it.constant + usize::from(it.variables.is_empty()));
        let tested = rule.over.condition.iter().flat_map(Condition::labels);
        let literal = tested
            .filter_map(|it| if let LabelExpr::Fixed(value) = it { value.number() } else { None })
            .max();
        source.unwrap_or(0) + literal.map_or(0, |it| it as usize + 1)
    };
    let open = theory.signature().rules(operator).iter().map(|it| threshold(it)).max().unwrap_or(0);
    (0..open)
        .map(Linear::number)
        .chain([Linear::of(declared.name).plus(&Linear::number(open))])
        .collect()
}

/// The rule with a value for some of its binders, unless its condition then fails. A binder whose value is an
/// open number stays, under that number's name.
pub fn specialised(
    theory: &Theory,
    rule: &SosRule,
    values: &[(usize, Parameter)],
) -> Option<SosRule> {
    let mut over = Quantifier::default();
    let mut labels = Vec::new();
    let mut closed = Vec::new();
    for (at, binder) in rule.over.binders.iter().enumerate() {
        let value = values.iter().find(|(own, _)| *own == at).map(|(_, value)| *value);
        let kept = LabelExpr::Bound(over.binders.len());
        closed.push(value.map_or(kept.clone(), LabelExpr::Fixed));
        labels.push(match value {
            None => {
                over.binders.push(*binder);
                kept
            }
            Some(Parameter::Open(number)) => {
                over.binders.push((number.contents().variables[0], Sort::Nat));
                LabelExpr::Plus(Box::new(kept), number.contents().constant as u32)
            }
            Some(value) => LabelExpr::Fixed(value),
        });
    }
    let tests = rule.over.condition.iter().flat_map(Condition::conjuncts);
    let (settled, open): (Vec<_>, Vec<_>) =
        tests.partition(|it| it.substituted(&closed).binders().next().is_none());
    if !settled.iter().all(|it| label::holds(theory, &it.substituted(&closed), &[]) == Ok(true)) {
        return None;
    }
    over.condition = Condition::all(open.iter().map(|it| it.substituted(&labels)));
    let mut placed = rule.over.placeholders.iter().map(|(_, label)| label.substituted(&closed));
    if !placed.all(|it| it.binders().next().is_some() || label::value(theory, &it, &[]) != Ok(None))
    {
        return None;
    }
    let region = Region { labels, over: over.clone(), parameter: None };
    let renaming = rule
        .over
        .placeholders
        .iter()
        .map(|(old, label)| (*old, region.spelled(theory, label, *old)))
        .collect_vec();
    let placed = renaming
        .iter()
        .zip(&rule.over.placeholders)
        .map(|((_, new), (_, label))| (*new, label.substituted(&region.labels)));
    over.placeholders = placed.filter(|(_, label)| label.binders().next().is_some()).collect();
    let mut change = Instantiation::renaming(&renaming);
    Some(SosRule {
        operator: change.head(Head::Op(rule.operator)).operator()?,
        premises: rule
            .premises
            .iter()
            .map(|it| Premise { label: change.action(it.label), ..it.clone() })
            .collect(),
        label: change.action(rule.label),
        target: change.term(&rule.target),
        over,
        ..rule.clone()
    })
}

/// The rule for each of the [`numbers`] that it applies to, or the rule itself if it has no bound number.
pub fn for_each_number(theory: &Theory, rule: &SosRule) -> Vec<SosRule> {
    let source = rule.operator.parameter().filter(|it| matches!(it, Parameter::Open(_)));
    let Some((binder, own)) =
        source.and_then(|it| rule.over.label(it).determines().zip(it.linear()))
    else {
        return vec![rule.clone()];
    };
    let values = numbers(theory, rule.operator)
        .into_iter()
        .filter_map(|it| it.minus(&Linear::number(own.constant)));
    values.filter_map(|value| specialised(theory, rule, &[(binder, value.into())])).collect()
}
