//! From a valid equation to the law that a person would write: variables for the parts that do not
//! matter, and bound actions for as many actions as it holds for.

use crate::budget::Budget;
use crate::derive::Workbench;
use crate::semantics::Semantics;
use crate::sorting::Ordered;
use crate::stack::deep;
use crate::term::{
    self, Action, ActionMap, Equation, Instantiation, Linear, MapSort, Name, Parameter, Term,
};
use crate::theory::{Condition, LabelExpr, Schema, Sort, instances, quantifier};
use crate::trial;
use crate::verdict::{Verdict, Want};
use itertools::Itertools;

fn is_valid(bench: &Workbench, equation: &Equation) -> bool {
    let budget = bench.budget.capped(Budget::RULE_MATCHING);
    let semantics = Semantics::new(&bench.theory, &budget);
    semantics.refute(equation, Budget::GENERALISATION_VALUATIONS, Want::Verdict).verdict()
        != Verdict::No
        && semantics.symbolic(equation) == Ok(Verdict::Yes)
}

/// The term with `new` for those occurrences of `old` that `picks` says, from left to right.
fn replaced(term: &Term, old: &Term, new: &Term, picks: &mut dyn FnMut() -> bool) -> Term {
    if term == old {
        return if picks() { new } else { old }.clone();
    }
    Term::new(term.head(), term.args().iter().map(|arg| deep(|| replaced(arg, old, new, picks))))
}

/// Equations that have this one as an instance: a new variable stands for some occurrences of a part.
fn generalisations(bench: &Workbench, equation: &Equation) -> Vec<Equation> {
    let used = equation.variables();
    let Some(new) =
        bench.theory.scope().variable_names().find(|name| !used.contains(name)).map(Term::var)
    else {
        return Vec::new();
    };
    let parts = term::subterms(equation.terms())
        .into_iter()
        .filter(|part| !equation.sides().contains(&part) || part.args().is_empty());
    let with_new = |part: Term| {
        let count = equation
            .sides()
            .iter()
            .flat_map(|side| side.occurrences())
            .filter(|it| **it == part)
            .count();
        let all = (1usize << count.min(Budget::GENERALISED_OCCURRENCES)) - 1;
        let masks = if part.as_var().is_some() { 1..all.div_ceil(2) } else { 1..all + 1 };
        let change = |mask: usize| {
            let mut bits = (0..).map(|at: u32| mask.checked_shr(at).is_some_and(|it| it & 1 == 1));
            equation.map(|side| replaced(side, &part, &new, &mut || bits.next() == Some(true)))
        };
        masks.rev().map(change).collect_vec()
    };
    parts.ordered_by(|part| std::cmp::Reverse(part.size())).flat_map(with_new).collect()
}

/// The schema for those actions in the places of `actions` for which the equation is valid, if a
/// short condition says which.
fn with_condition(bench: &Workbench, mut schema: Schema) -> Option<Schema> {
    let theory = &*bench.theory;
    let cases =
        instances::cases(theory, &schema, &mut bench.budget.capped(Budget::BRIEF_JOIN).meter())
            .ok()?;
    let valid = cases.iter().map(|(_, case)| is_valid(bench, case)).collect_vec();
    let first = LabelExpr::Bound(0);
    let second = LabelExpr::Bound(1);
    let bound = schema
        .over
        .binders
        .iter()
        .filter(|(_, sort)| !matches!(sort, Sort::Map(_) | Sort::Nat))
        .count();
    let values = |at: usize| {
        let held = cases
            .iter()
            .zip(&valid)
            .filter(|(_, valid)| **valid)
            .map(|((assignment, _), _)| assignment[at]);
        let failed = cases
            .iter()
            .map(|(assignment, _)| assignment[at])
            .filter(|it| !held.clone().contains(it));
        let is_in = |values: Vec<_>| {
            Condition::In(LabelExpr::Bound(at), values.into_iter().map(LabelExpr::Fixed).collect())
        };
        let held = held.clone().unique().collect_vec();
        let failed = failed.unique().collect_vec();
        let named = theory.symmetry([], &[]).named;
        let is_listed = |values: &[Parameter]| {
            theory.alphabet().listed().next().is_some()
                || values.iter().flat_map(|it| it.action()).all(|it| named.contains(&it))
        };
        let options = [
            (is_listed(&held), held.len(), is_in(held)),
            (is_listed(&failed), failed.len(), Condition::Not(Box::new(is_in(failed)))),
        ];
        options
            .into_iter()
            .filter(|(is_listed, ..)| *is_listed)
            .min_by_key(|(_, count, _)| *count)
            .map(|(.., condition)| condition)
    };
    let tests = match bound {
        1 => {
            let sets = bound..schema.over.binders.len();
            sets.map(|set| Condition::Member([first.clone(), LabelExpr::Bound(set)])).collect()
        }
        2 => vec![
            Condition::In(first.clone(), vec![second.clone()]),
            Condition::Defined(LabelExpr::Comm(Box::new([first, second]))),
        ],
        _ => Vec::new(),
    };
    let tests = tests.into_iter().flat_map(|it| [it.clone().negated(), it]);
    let conditions =
        std::iter::once(None).chain(tests.chain((0..bound).filter_map(values)).map(Some));
    conditions.collect_vec().into_iter().find_map(|condition| {
        schema.over.condition = condition;
        let admitted = cases
            .iter()
            .map(|(assignment, _)| quantifier::admits(theory, &schema.over, assignment));
        let is_exact = admitted.eq(valid.iter().copied()) && valid.contains(&true);
        (is_exact && crate::derive::axioms::is_proved_valid(bench, theory.equivalence(), &schema))
            .then(|| schema.clone())
    })
}

/// The equation with any set or renaming in the place of each one that does not matter.
fn with_any_maps(bench: &Workbench, equation: Equation) -> Equation {
    let maps =
        equation.parameters().into_iter().filter_map(Parameter::map).filter(|it| !it.is_generic());
    maps.fold(equation, |equation, map| {
        let sort = map.contents().sort;
        let heads = equation.parameters();
        let is_free = |name: &Name| {
            !bench.theory.scope().reserves(*name)
                && heads
                    .iter()
                    .filter_map(|it| it.map())
                    .all(|it| it.contents().name != Some(*name))
        };
        let name = Name::series(if sort == MapSort::Set { "LKH" } else { "fgh" }).find(is_free);
        let any =
            name.map(|name| Parameter::Map(ActionMap::generic(sort, name, bench.theory.pairing())));
        let general = any
            .map(|any| Instantiation::renaming(&[(Parameter::Map(map), any)]).equation(&equation));
        general.filter(|it| is_valid(bench, it)).unwrap_or(equation)
    })
}

/// The equation for any number in the place of its least one, if that is valid.
fn with_any_number(bench: &Workbench, equation: Equation) -> Equation {
    let numbers = equation.parameters().into_iter().filter_map(Parameter::number).collect_vec();
    let (Some(least), Some(name)) = (numbers.iter().min(), bench.theory.binder_names().nth(1))
    else {
        return equation;
    };
    let from = |start: u32| {
        let open = |it: &u32| {
            (
                Parameter::Number(*it),
                Linear::of(name).plus(&Linear::number((it - start) as usize)).into(),
            )
        };
        Instantiation::renaming(&numbers.iter().map(open).collect_vec()).equation(&equation)
    };
    [*least, 0].into_iter().map(from).find(|it| is_valid(bench, it)).unwrap_or(equation)
}

/// The valid schema with the most instances that has `equation` among them.
pub fn most_general(bench: &Workbench, equation: &Equation) -> Schema {
    let more_general =
        |it: &Equation| generalisations(bench, it).into_iter().find(|it| is_valid(bench, it));
    let steps = std::iter::successors(Some(equation.clone()), more_general).take(equation.size());
    let equation =
        with_any_maps(bench, bench.theory.tidy(&steps.last().unwrap_or_else(|| equation.clone())));
    let equation = with_any_number(bench, equation);
    let symmetry = bench.theory.symmetry([], &[]);
    let name = Name::new("S");
    let written = equation.parameters().into_iter().filter_map(|it| it.action()).collect_vec();
    let single = written.clone();
    let paired = written.iter().copied().unique_by(|it| symmetry.pair(*it).min()).collect_vec();
    let visible =
        |actions: &[Action]| actions.iter().copied().filter(|it| it.is_visible()).collect_vec();
    let sort = if single.len() > paired.len() { Sort::Visible } else { Sort::Action };
    let attempts =
        [(paired.clone(), sort), (visible(&paired), sort), (visible(&paired), Sort::Visible)];
    let schemata = attempts
        .into_iter()
        .filter(|(actions, _)| actions.len() <= 3)
        .map(|(actions, sort)| trial::abstracted(&symmetry, name, &equation, &actions, sort));
    let schemata = schemata.collect_vec();
    let whole = schemata
        .iter()
        .find(|it| crate::derive::axioms::is_proved_valid(bench, bench.theory.equivalence(), it))
        .cloned();
    let conditional = || schemata.iter().find_map(|it| with_condition(bench, it.clone()));
    whole.or_else(conditional).unwrap_or_else(|| {
        let concrete = trial::concrete_instances(&bench.theory, &equation, &[])
            .next()
            .unwrap_or_else(|| equation.clone());
        trial::generalised(&symmetry, name, &concrete).0
    })
}
