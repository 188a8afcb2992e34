//! Ground-completeness of a set that is not known to be complete.

use super::complete::{Finding, surveyed};
use super::enumerate::Terms;
use super::known::known_set;
use super::provers::probed_prover;
use super::schemata::{Until, derive_schemata};
use super::search::Refutation;
use super::workbench::Workbench;
use crate::model::ModelSearch;

use crate::semantics::small_valuations;
use crate::term::Equation;
use crate::theory::bundled::Standing;
use itertools::Itertools;

/// The rounds of search for the known set's axioms, and for a model against their instances.
const EFFORT: u32 = 2;
const MODEL_ROUNDS: u32 = 2;
/// How many closed instances of an axiom are made, and how many go to the model finder.
const INSTANCES: usize = 300;
const GOALS: usize = 60;
/// How many actions that nothing mentions the instances have, in each attempt.
const SPARE_ACTIONS: [usize; 2] = [1, 2];

pub fn ground_complete(bench: &Workbench) -> Finding {
    let Some(set) = known_set(&bench.theory, Standing::GroundComplete) else {
        return surveyed(bench, Terms::Closed);
    };
    let verdicts = derive_schemata(bench, &set.axioms, EFFORT, Until::AllSettled);
    if let derives @ Finding::Derives(_) = Finding::of(set.name, &verdicts) {
        return derives;
    }
    // An open axiom may fail although all its closed instances follow.
    let missing = verdicts
        .iter()
        .filter_map(|verdict| verdict.refutation().map(|(case, _)| case))
        .collect_vec();
    // Few actions let the instances reach larger terms; some gaps need more actions instead.
    let goals = |spare: usize| {
        missing.iter().flat_map(|case| unjoined_instances(bench, case, spare)).collect_vec()
    };
    let refuted = |goals: Vec<Equation>| {
        let mut models = ModelSearch::new(&bench.theory, goals);
        (0..MODEL_ROUNDS.min(bench.budget.effort))
            .find_map(|round| models.round(round, &bench.budget).ok()?)
    };
    let attempts = SPARE_ACTIONS.into_iter().map(goals).dedup();
    match attempts.filter(|goals| !goals.is_empty()).find_map(refuted) {
        Some(model) => Finding::Gap(model.equation().clone(), Refutation::Model(Box::new(model))),
        None => surveyed(bench, Terms::Closed),
    }
}

/// Closed instances over the actions that are mentioned, and up to `spare` others.
fn unjoined_instances(bench: &Workbench, case: &Equation, spare: usize) -> Vec<Equation> {
    let is_joined =
        |goal: &Equation| probed_prover(bench).is_ok_and(|it| it.joins(goal, &bench.budget));
    let actions = bench.theory.symmetry(case.actions(), &[]).with_generic(spare);
    let instances = small_valuations(&bench.theory, &actions, case, INSTANCES)
        .into_iter()
        .map(|valuation| valuation.apply_to(case));
    instances.filter(|goal| !is_joined(goal)).take(GOALS).collect()
}
