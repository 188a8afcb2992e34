//! Makes each operator a sum of smooth ones. An operator is smooth if each argument has one role:
//! every rule steps it once and drops it, or rules only forbid it actions, or they only pass it on.

use super::guard::{RuleGuard, determined, tests};
use super::parameter::general;
use crate::budget::{Budget, Meter, Stop};
use crate::semantics::Semantics;
use crate::stack::deep;
use crate::term::{self, Action, Equation, Head, Name, Operator, Substitution, Term};
use crate::theory::{
    Declaration, DeclaredParameter, Equivalence, Meaning, Premise, Schema, SosRule, Theory,
};
use crate::verdict::Verdict;
use itertools::Itertools;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ArgumentRole {
    Stepped,
    Refused,
    Passed,
}

pub struct Smooth {
    pub operator: Operator,
    pub roles: Vec<ArgumentRole>,
    pub rules: Vec<SosRule>,
}

/// The rules of an operator, in groups that step the same arguments and do not conflict.
fn groups(
    theory: &Theory,
    operator: Operator,
    meter: &mut Meter,
) -> Result<Vec<Vec<SosRule>>, Stop> {
    let stepped = |rule: &SosRule| tests(rule).iter().map(|it| it.argument).collect_vec();
    let mut groups: Vec<Vec<SosRule>> = Vec::new();
    for written in theory.signature().rules(operator) {
        'rules: for rule in determined(theory, written, meter)? {
            for group in groups.iter_mut().filter(|group| stepped(&group[0]) == stepped(&rule)) {
                let guard = RuleGuard::of(theory, &rule);
                let conflicts: Vec<bool> = group
                    .iter()
                    .map(|it| guard.conflicts(&RuleGuard::of(theory, it), theory, meter))
                    .try_collect()?;
                if !conflicts.contains(&true) {
                    group.push(rule);
                    continue 'rules;
                }
            }
            groups.push(vec![rule]);
        }
    }
    Ok(groups)
}

/// Each use that a group makes of an argument.
fn uses(group: &[SosRule]) -> Vec<(usize, ArgumentRole)> {
    let stepped = tests(&group[0]).into_iter().map(|it| (it.argument, ArgumentRole::Stepped));
    let others = group.iter().flat_map(|rule| {
        let kept = term::variables([&rule.target]);
        let passed = rule
            .arguments
            .iter()
            .positions(move |it| kept.contains(it))
            .map(|at| (at, ArgumentRole::Passed));
        rule.negative().map(|it| (it.argument, ArgumentRole::Refused)).chain(passed)
    });
    stepped.chain(others.sorted().dedup()).sorted().collect()
}

/// The rule for an operator that has an argument for each use.
fn with_own_arguments(
    theory: &Theory,
    rule: &SosRule,
    operator: Operator,
    uses: &[(usize, ArgumentRole)],
) -> SosRule {
    let successors = rule.positive().map(|(_, name)| name).collect_vec();
    let arguments = theory
        .scope()
        .variable_names()
        .filter(|it| !successors.contains(it))
        .take(uses.len())
        .collect_vec();
    let place = |argument, role| uses.iter().position(|it| *it == (argument, role));
    let stepped = uses.iter().positions(|(_, role)| *role == ArgumentRole::Stepped);
    let positive = tests(rule)
        .into_iter()
        .zip(stepped)
        .map(|(it, argument)| Premise { argument, ..it.clone() });
    let negative = rule.negative().filter_map(|it| {
        Some(Premise { argument: place(it.argument, ArgumentRole::Refused)?, ..it.clone() })
    });
    let passed = rule.arguments.iter().enumerate().filter_map(|(at, old)| {
        Some((*old, Term::var(arguments[place(at, ArgumentRole::Passed)?])))
    });
    let premises = positive.chain(negative).collect();
    let target = passed.collect::<Substitution>().apply(&rule.target);
    SosRule {
        name: Name::new(&format!("{}_{operator}", rule.name)),
        operator: rule
            .operator
            .parameter()
            .and_then(|it| theory.signature().given(operator, it).operator())
            .unwrap_or(operator),
        premises,
        target,
        arguments,
        ..rule.clone()
    }
}

/// Declares a new operator for a group of rules.
fn auxiliary(
    theory: &mut Theory,
    of: Operator,
    group: &[SosRule],
    uses: &[(usize, ArgumentRole)],
) -> Smooth {
    let stem = if let Operator::Function(name) = of { name.as_str() } else { "op" };
    let named = theory.symmetry(theory.alphabet().listed(), &[]).named;
    let is_free = |name: &Name| {
        theory.scope().meaning(*name).is_none()
            && !name.looks_like_variable()
            && !named.contains(&Action::Name(*name))
    };
    let numbered = (1..)
        .flat_map(|number| [format!("{stem}{number}"), format!("{stem}_{number}")])
        .map(|it| Name::new(&it));
    let name = numbered
        .enumerate()
        .filter(|(at, _)| at % 2 == usize::from(Name::new(stem).looks_like_variable()))
        .map(|(_, it)| it)
        .find(is_free)
        .unwrap_or(Name::new(stem));
    let operator = Operator::Function(name);
    let parameter =
        theory.signature().parameter(of).map(|it| DeclaredParameter { position: 0, ..it });
    let declaration = Declaration {
        arity: uses.len(),
        parameter,
        rules: Vec::new(),
        place: group[0].place.clone(),
    };
    let setting = theory.setting_mut();
    setting.scope.define(name, Meaning::Operator);
    setting.signature.operators.insert(operator);
    setting.signature.declarations.insert(operator, declaration);
    let rules =
        group.iter().map(|rule| with_own_arguments(theory, rule, operator, uses)).collect_vec();
    theory.setting_mut().signature.declarations[&operator]
        .rules
        .extend(rules.iter().cloned().map(Arc::new));
    Smooth { operator, roles: uses.iter().map(|(_, role)| *role).collect(), rules }
}

pub fn are_bisimilar(theory: &Theory, left: &Term, right: &Term, budget: &Budget) -> bool {
    let budget = budget.capped(Budget::GLANCE);
    let same = Equation::new(left.clone(), right.clone());
    Semantics::new(theory, &budget).under(Equivalence::Bisimilarity).symbolic(&same)
        == Ok(Verdict::Yes)
}

/// A term that does what the new operator does on `args`: an argument, a merge, or an operator
/// that is smooth already.
fn equivalent_term(
    theory: &Theory,
    new: Operator,
    args: &[Term],
    known: &[Smooth],
    budget: &Budget,
) -> Option<Term> {
    let (head, _) = general(theory, new);
    // A name stands for no action here, so nothing can be compared.
    if head.parameter().is_some_and(|it| it.action().is_some()) {
        return None;
    }
    let sort = |operator| theory.signature().parameter_sort(operator);
    let merges = [Operator::LeftMerge, Operator::CommMerge];
    let operators = known.iter().map(|it| it.operator).chain(merges).filter(|it| {
        theory.signature().arity(*it) == args.len()
            && args.len() <= Budget::PERMUTED_ARGUMENTS
            && sort(*it).is_none_or(|it| Some(it) == sort(new))
    });
    let calls = operators.flat_map(|it| {
        let own =
            head.parameter().map_or(Head::Op(it), |value| theory.signature().given(it, value));
        args.iter().cloned().permutations(args.len()).map(move |args| Term::new(own, args))
    });
    let call = Term::new(head, args.iter().cloned());
    args.iter().cloned().chain(calls).unique().find(|it| are_bisimilar(theory, &call, it, budget))
}

/// The smooth operators that `operators` come down to, and an equation for each that is not smooth
/// itself. The theory gains the auxiliary ones.
pub fn smoothed(
    theory: &mut Theory,
    operators: &[Operator],
    budget: &Budget,
) -> Result<(Vec<Smooth>, Vec<Schema>), Stop> {
    let mut smooth = Vec::new();
    let mut rough = Vec::new();
    for &operator in operators {
        let mut groups = groups(theory, operator, &mut budget.meter())?;
        let own = groups.first().map(|group| uses(group)).unwrap_or_default();
        if groups.len() > 1 || !own.iter().map(|(argument, _)| argument).all_unique() {
            rough.push((operator, groups));
            continue;
        }
        let role = |at| {
            own.iter()
                .find(|(argument, _)| *argument == at)
                .map_or(ArgumentRole::Passed, |(_, role)| *role)
        };
        let roles = (0..theory.signature().arity(operator)).map(role).collect();
        smooth.push(Smooth { operator, roles, rules: groups.pop().unwrap_or_default() });
    }
    let mut definitions = Vec::new();
    for (operator, groups) in rough {
        let variables = theory
            .scope()
            .variable_names()
            .take(theory.signature().arity(operator))
            .map(Term::var)
            .collect_vec();
        let mut summands = Vec::new();
        for group in groups {
            if group
                .iter()
                .all(|rule| rule.premises.is_empty() && rule.operator.parameter().is_none())
            {
                summands.extend(group.iter().map(|rule| {
                    let values: Substitution =
                        rule.arguments.iter().copied().zip(variables.iter().cloned()).collect();
                    summand(theory, rule.label, values.apply(&rule.target), budget)
                }));
                continue;
            }
            let uses = uses(&group);
            let mut extended = theory.clone();
            let args = uses.iter().map(|(argument, _)| variables[*argument].clone()).collect_vec();
            let new = auxiliary(&mut extended, operator, &group, &uses);
            summands.push(
                equivalent_term(&extended, new.operator, &args, &smooth, budget).unwrap_or_else(
                    || {
                        *theory = extended;
                        let call = Term::new(general(theory, new.operator).0, args);
                        smooth.push(new);
                        call
                    },
                ),
            );
        }
        let (head, over) = general(theory, operator);
        let equation = Equation::new(Term::new(head, variables), theory.calculus().sum(summands));
        definitions.push(Schema::new(Name::new("law"), equation, over));
    }
    Ok((smooth, definitions))
}

/// The summand for one step. Where the signature has no empty process, it is taken out if it can be.
pub fn summand(theory: &Theory, action: Action, target: Term, budget: &Budget) -> Term {
    fn without_empty(theory: &Theory, term: &Term, budget: &Budget) -> Term {
        let term = Term::new(
            term.head(),
            term.args().iter().map(|arg| deep(|| without_empty(theory, arg, budget))),
        );
        if term.args().iter().all(|arg| arg.head() != Head::EMPTY) {
            return term;
        }
        let mut simpler = [theory.calculus().end(), theory.calculus().zero()]
            .into_iter()
            .chain(term.args().iter().cloned());
        simpler.find(|it| are_bisimilar(theory, &term, it, budget)).unwrap_or(term)
    }
    let target = if theory.signature().has(Operator::Empty) {
        target
    } else {
        without_empty(theory, &target, budget)
    };
    match (action, target.head()) {
        (Action::Done, _) => theory.calculus().end(),
        (_, Head::EMPTY) => theory.calculus().action(action),
        _ => theory.calculus().step(action, target),
    }
}
