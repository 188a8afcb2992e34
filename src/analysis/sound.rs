//! Soundness: everything derivable is valid. That needs valid axioms and an equivalence that every
//! operator respects.

use super::schemata::derive_schema;
use super::valid::{Judgement, are_sound, is_proved_sound, judge};
use super::workbench::Workbench;
use crate::budget::{Budget, Stop};
use crate::kernel::is_congruence;
use crate::semantics::{Validity, contexts};
use crate::term::{Equation, Name, Parameter};
use crate::theory::Schema;
use crate::verdict::{Verdict, Want};
use itertools::Itertools;
use rayon::prelude::*;
use std::sync::Arc;

/// How many sets and renamings are tried in a context.
const MOST_MAPS: usize = 7;

pub struct Soundness {
    pub verdict: Verdict,
    pub axioms: Vec<Judgement>,
    /// A valid axiom that fails inside a context.
    pub context_failure: Option<Judgement>,
    pub stop: Option<Stop>,
}

pub fn soundness(bench: &Workbench) -> Soundness {
    bench.report(|| "checking the axioms".to_owned());
    let mut axioms: Vec<Judgement> =
        bench.theory.axioms.par_iter().map(|axiom| judge(bench, axiom, Want::Evidence)).collect();
    let valid = bench
        .theory
        .axioms
        .iter()
        .zip(&axioms)
        .filter(|(_, judgement)| judgement.validity.verdict() == Verdict::Yes);
    let valid: Vec<Arc<Schema>> = valid.map(|(axiom, _)| axiom.clone()).collect();
    let is_safe =
        if valid.len() == axioms.len() { is_proved_sound(bench) } else { are_sound(bench, &valid) };
    if is_safe {
        let proved = bench.with_axioms(valid.iter().cloned());
        for (axiom, judgement) in bench.theory.axioms.iter().zip(&mut axioms) {
            if judgement.validity.verdict() == Verdict::Unknown
                && derive_schema(&proved, axiom, Budget::GUESS_ROUNDS).verdict() == Verdict::Yes
            {
                *judgement =
                    Judgement { name: axiom.name, validity: Validity::Valid, instance: None };
            }
        }
    }
    let validity = Verdict::all(axioms.iter().map(|judgement| judgement.validity.verdict()));
    let may_fail = validity != Verdict::No
        && !is_congruence(&bench.theory, bench.theory.equivalence)
        && !(is_safe && validity == Verdict::Yes);
    let context_failure = may_fail.then(|| context_failure(bench)).flatten();
    let verdict = match (&context_failure, validity) {
        (Some(_), _) => Verdict::No,
        (None, Verdict::Yes) if !is_safe => Verdict::Unknown,
        (None, validity) => validity,
    };
    let unsettled = axioms.iter().find_map(|judgement| judgement.validity.stop());
    let stop = (verdict == Verdict::Unknown)
        .then(|| unsettled.or(bench.budget.poll().err()).unwrap_or(Stop::Congruence));
    Soundness { verdict, axioms, context_failure, stop }
}

/// An instance of an axiom that is refuted under one or two operators.
fn context_failure(bench: &Workbench) -> Option<Judgement> {
    bench.report(|| "looking for a failure of congruence".to_owned());
    let theory = &bench.theory;
    let suspects = theory
        .axioms
        .iter()
        .filter(|axiom| !are_sound(bench, std::slice::from_ref(axiom)))
        .sorted_by_cached_key(|axiom| axiom.shape());
    let cases = suspects.flat_map(|axiom| {
        theory
            .cases(axiom, &mut bench.budget.meter())
            .into_iter()
            .flatten()
            .map(|(_, case)| (axiom.name, case))
    });
    let mut level: Vec<(Name, Equation)> = cases.collect();
    for valuations in Budget::CONTEXT_VALUATIONS {
        let inside = |(name, equation): &(Name, Equation)| {
            let mut parameters = theory.universe(equation.parameters());
            let actions = parameters.iter().filter_map(|it| it.action()).collect_vec();
            let maps = theory
                .signature
                .effects()
                .flat_map(|it| theory.maps_over(it.sort(), &actions).skip(1).take(MOST_MAPS));
            parameters.extend(maps.unique().map(Parameter::Map));
            contexts(theory, equation, &parameters)
                .into_iter()
                .map(|wrapped| (*name, wrapped))
                .collect_vec()
        };
        level = level.iter().flat_map(inside).collect();
        let failure = level.par_iter().find_map_first(|(name, equation)| {
            let is_open = bench.budget.poll().is_ok()
                && bench.semantics().symbolic(equation) != Ok(Verdict::Yes);
            let validity =
                is_open.then(|| bench.semantics().refute(equation, valuations, Want::Evidence))?;
            let instance = validity.counterexample().map_or(equation, |it| it.equation()).clone();
            (validity.verdict() == Verdict::No).then_some(Judgement {
                name: *name,
                validity,
                instance: Some(instance),
            })
        });
        if failure.is_some() {
            return failure;
        }
    }
    None
}
