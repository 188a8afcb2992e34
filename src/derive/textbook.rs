//! Textbook equations as conjectures. A file that words an axiom in its own way may not rewrite
//! well by it; where the usual wording follows, that becomes a lemma. Like any lemma it is used
//! only once it is derived from the file's axioms.

use super::Workbench;
use crate::budget::{Budget, Stop};
use crate::model::{Extent, ModelSearch};
use crate::proof::{Basis, Derivation, Fact, certify};
use crate::rewrite::{Available, Prover};
use crate::term::Equation;
use crate::theory::{Equivalence, Schema, instances};
use crate::{known, rewrite};
use itertools::Itertools;
use std::sync::Arc;

/// The prover with the laws of `+` that follow. All else is matched modulo these.
pub fn with_laws_of_choice(bench: &Workbench, prover: Prover) -> Prover {
    let missing =
        rewrite::missing_laws(&prover, |operator| operator == bench.theory.calculus().choice());
    match missing.iter().find_map(|law| briefly_derived(bench, &prover, law)) {
        Some(derivation) => with_laws_of_choice(bench, prover.with([Fact::found(derivation)])),
        None => prover,
    }
}

/// The prover with the axioms of the known base that it lacks and can derive.
pub fn with_known_axioms(bench: &Workbench, prover: &Prover) -> Result<Prover, Stop> {
    let theory = &*bench.theory;
    let base = match known::bundled_base(theory, &theory.signature().operators) {
        Some(base) if theory.equivalence() == Equivalence::Bisimilarity => base,
        _ => return Ok(prover.clone()),
    };
    let wording = |schema: &Schema| (schema.shape(), schema.over.condition.clone());
    let stated = theory.axioms().iter().map(|axiom| wording(axiom)).collect_vec();
    let unstated = base.axioms.iter().filter(|schema| !stated.contains(&wording(schema)));
    let extended = rewrite::with_lemmas(prover, unstated, Available::AtOnce, |prover, schema| {
        let is_known = prover.joins_every_case(schema, &bench.budget);
        let lemma = if is_known { None } else { as_lemma(bench, prover, schema) };
        bench.budget.poll().map(|()| lemma)
    })?;
    if extended.extends(prover) {
        rewrite::with_gaps_filled(&extended, &bench.budget)
    } else {
        Ok(extended)
    }
}

fn as_lemma(bench: &Workbench, prover: &Prover, schema: &Arc<Schema>) -> Option<Fact> {
    let cases = instances::cases(&bench.theory, schema, &mut bench.budget.meter()).ok()?;
    let derived = cases
        .into_iter()
        .map(|(assignment, goal)| Some((assignment, briefly_derived(bench, prover, &goal)?)));
    Some(Fact { schema: schema.clone(), basis: Basis::Found(derived.collect::<Option<_>>()?) })
}

/// One round of proof search, unless a tiny model shows that to be in vain. No model is sought for a goal
/// that a few steps show.
pub fn briefly_derived(bench: &Workbench, prover: &Prover, goal: &Equation) -> Option<Derivation> {
    let search = |budget: &Budget| rewrite::search(prover, goal, 0, budget).ok().flatten();
    let is_refuted = || {
        let mut models = ModelSearch::new(&bench.theory, vec![goal.clone()], Extent::Least);
        let budget = bench.budget.capped(Budget::TINY_MODEL);
        matches!(models.up_to(Budget::TINY_MODEL_SIZE, &budget), Ok(Some(_)))
    };
    if search(&bench.budget.capped(Budget::BRIEF_SEARCH)).is_none() && is_refuted() {
        return None;
    }
    let derivation = search(&bench.budget)?;
    certify(&bench.theory, derivation.clone(), &bench.budget).is_ok().then_some(derivation)
}
