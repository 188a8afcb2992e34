//! The sets that are known to be ground-complete where processes may loop.

use super::{KnownSet, basic_set, built_in_axioms, by_size, laws};
use crate::budget::{Meter, Stop};
use crate::load;
use crate::term::{Action, Effect, Head, Operator};
use crate::theory::{
    Calculus, Equivalence, Guards, Prefixes, Principle, Schema, Sort, Theorem, Theory,
};
use itertools::Itertools;
use std::sync::Arc;

/// The laws of prefix iteration, for a signature of `+` and one operator with an action and one argument.
fn for_prefix_iteration(theory: &Theory) -> Option<KnownSet> {
    let signature = theory.signature();
    let own = *signature.operators.iter().filter(|it| **it != Operator::Sum).exactly_one().ok()?;
    let applies = theory.calculus() == Calculus::Prefix
        && theory.equivalence() == Equivalence::Bisimilarity
        && signature.parameter_sort(own) == Some(Sort::Action)
        && signature.arity(own) == 1;
    let renamed = |head: Head| match head
        .operator()
        .filter(|it| it.is_declared())
        .and_then(Operator::parameter)
    {
        Some(action) => signature.given(own, action),
        None => head,
    };
    let restated = |law: &Arc<Schema>| {
        let equation = law.equation.map(|side| side.with_heads(&renamed));
        load::adopt(theory, &Arc::new(Schema { equation, ..Schema::clone(law) }))
    };
    if !applies {
        return None;
    }
    let axioms = by_size(laws::file("prefix-iteration")?.axioms().iter().map(restated));
    Some(KnownSet {
        title: "prefix iteration".to_owned(),
        theorems: vec![Theorem::PrefixIteration],
        axioms,
    })
}

/// Whether the signature has all that the laws of its operators are written with.
fn can_write_steps(theory: &Theory) -> bool {
    let has = |operator| theory.signature().has(operator);
    let has_zero = theory.zero().is_some();
    !theory.signature().has_declared()
        && has(Operator::Parallel) == has(Operator::LeftMerge)
        && (has(Operator::CommMerge) || !theory.communicates())
        && (!has(Operator::CommMerge) || has(Operator::Parallel) && has_zero)
        && (has_zero || !has(theory.calculus().blocking().family()) && !has(Operator::Empty))
        && (!has(Effect::Hide.family()) || theory.has_prefix(Action::Tau))
        && (!theory.calculus().has_sequencing() || has(Operator::Sequence))
}

/// The principles for terms with finitely many states, if some are known to be enough.
fn principles_for_recursion(theory: &Theory) -> Option<Vec<Principle>> {
    let hides = theory.signature().has(Effect::Hide.family());
    let communication = theory.communication();
    let meets_silently = theory.communicates()
        && (communication.pairs()
            || communication.is_any()
            || communication.entries().any(|[.., result]| result == Action::Tau));
    match theory.equivalence() {
        Equivalence::Bisimilarity if theory.principles().guards == Guards::All => {
            Some(vec![Principle::Rdp, Principle::Rsp])
        }
        Equivalence::RootedBranching if !meets_silently && (!hides || theory.zero().is_some()) => {
            Some(Principle::ALL.into_iter().filter(|it| hides || *it != Principle::Cfar).collect())
        }
        _ => None,
    }
}

/// The laws and the principles that derive each valid closed equation of a signature with loops.
pub fn set_for_loops(
    theory: &Theory,
    meter: &mut Meter,
) -> Result<Option<(KnownSet, Vec<Principle>)>, Stop> {
    if !theory.signature().has(Operator::Sum) || theory.prefixes() != Prefixes::All {
        return Ok(None);
    }
    if !theory.signature().has_recursion {
        return Ok(for_prefix_iteration(theory).map(|set| (set, Vec::new())));
    }
    let Some(principles) = principles_for_recursion(theory) else { return Ok(None) };
    if !can_write_steps(theory) {
        return Ok(None);
    }
    let Some(basic) = basic_set(theory, meter)? else { return Ok(None) };
    // These are for a signature without `|`, or a setting in which it has no steps.
    let is_special = |law: &Arc<Schema>| {
        theory.signature().has(Operator::CommMerge)
            && ["P0", "C0", "M1", "CM0"].contains(&law.name.as_str())
    };
    let steps = built_in_axioms(theory).into_iter().filter(|law| !is_special(law));
    let axioms = by_size(basic.axioms.into_iter().chain(steps).unique_by(|law| law.statement()));
    let title = format!("{} and the laws for the steps of each operator", basic.title);
    Ok(Some((
        KnownSet { title, theorems: vec![Theorem::Principles, Theorem::RegularTerms], axioms },
        principles,
    )))
}
