//! Soundness: everything derivable is valid. That needs valid axioms and an equivalence that every
//! operator respects.

use crate::budget::{Budget, Stop};
use crate::derive::axioms::{Judgement, judge, judge_principle, sound_within};
use crate::derive::schemata::derive_schema;
use crate::derive::{Derivability, Workbench};
use crate::kernel::gate::Theorems;
use crate::kernel::{Breach, Preservation, Sound, Unsound, ValidSchema};
use crate::semantics::contexts;
use crate::sorting::Ordered;
use crate::term::{Equation, Name, Operator};
use crate::theory::{Principle, Schema, Theorem, instances};
use crate::trial;
use crate::verdict::{Verdict, Want};
use itertools::Itertools;
use rayon::prelude::*;
use std::sync::Arc;

#[derive(Clone)]
pub enum SoundnessFinding {
    Sound(Arc<Sound>),
    Unsound(Arc<Unsound>),
    Unknown(Stop),
}

pub struct Soundness {
    pub finding: SoundnessFinding,
    pub axioms: Vec<Judgement>,
    pub principles: Vec<Judgement>,
    /// A valid axiom that fails inside a context.
    pub context_failure: Option<Judgement>,
    /// The operators that keep valid axioms from being sound, as far as is known.
    pub breaches: Vec<(Operator, Breach)>,
}

impl Soundness {
    pub fn verdict(&self) -> Verdict {
        match self.finding {
            SoundnessFinding::Sound(_) => Verdict::Yes,
            SoundnessFinding::Unsound(_) => Verdict::No,
            SoundnessFinding::Unknown(_) => Verdict::Unknown,
        }
    }

    /// Those on the axioms, and then those on the principles.
    pub fn judgements(&self) -> impl Iterator<Item = &Judgement> {
        self.axioms.iter().chain(&self.principles)
    }

    pub fn sound(&self) -> Option<&Sound> {
        if let SoundnessFinding::Sound(sound) = &self.finding { Some(sound) } else { None }
    }

    pub fn stop(&self) -> Option<Stop> {
        if let SoundnessFinding::Unknown(stop) = self.finding { Some(stop) } else { None }
    }

    /// The theorems of the manual that the verdict uses.
    pub fn theorems(&self) -> Theorems {
        match &self.finding {
            SoundnessFinding::Sound(sound) => sound.theorems().clone(),
            SoundnessFinding::Unsound(_) => Theorems::from([Theorem::Formulas]),
            SoundnessFinding::Unknown(_) => Theorems::new(),
        }
    }
}

/// The soundness of the axioms that are judged valid, and of those that follow from them. The latter
/// are judged valid in turn.
fn sound_part(bench: &Workbench, judgements: &mut [Judgement]) -> Option<Arc<Sound>> {
    let theory = &*bench.theory;
    let judged =
        theory.axioms().iter().zip(&*judgements).filter(|(_, it)| it.validity.proved().is_some());
    let valid: Vec<Arc<Schema>> = judged.map(|(axiom, _)| axiom.clone()).collect();
    let sound = sound_within(bench, theory.equivalence(), &valid)?;
    let rest = bench.with_axioms(valid);
    let mut derived = Vec::new();
    for (axiom, judgement) in theory.axioms().iter().zip(judgements) {
        if judgement.validity.stop().is_none_or(|stop| matches!(stop, Stop::Defect(_))) {
            continue;
        }
        let verdict = derive_schema(&rest, axiom, Budget::GUESS_ROUNDS);
        if let Derivability::Derivable(covered) = verdict.follows
            && let Ok(valid) = ValidSchema::derived(&sound, &covered, theory.equivalence())
        {
            *judgement = Judgement::valid(axiom.name);
            derived.push(Arc::new(valid));
        }
    }
    sound.with(&derived).ok().map(Arc::new)
}

fn unsound(bench: &Workbench, judgement: &Judgement) -> Option<SoundnessFinding> {
    let counterexample = judgement.validity.counterexample()?.clone();
    let theory = &*bench.theory;
    let checked = match Principle::named(judgement.name)
        .filter(|it| it.sample(theory).as_ref() == Some(counterexample.equation()))
    {
        Some(principle) => Unsound::of_principle(theory, principle, counterexample),
        None => Unsound::check(
            theory,
            theory.axiom(judgement.name)?,
            counterexample,
            &mut bench.budget.meter(),
        ),
    };
    Some(match checked {
        Ok(unsound) => SoundnessFinding::Unsound(Arc::new(unsound)),
        Err(rejection) => SoundnessFinding::Unknown(
            rejection.or_defect("a refuted instance is none of its axiom"),
        ),
    })
}

pub fn soundness(bench: &Workbench) -> Soundness {
    bench.report(|| "checking the axioms".to_owned());
    let theory = &*bench.theory;
    let mut axioms: Vec<Judgement> =
        theory.axioms().par_iter().map(|axiom| judge(bench, axiom)).collect();
    let sound = sound_part(bench, &mut axioms);
    let principles = theory.principles().iter().map(|it| judge_principle(bench, it)).collect_vec();
    let unsettled =
        axioms.iter().chain(&principles).find_map(|judgement| judgement.validity.stop());
    if let Some(finding) =
        axioms.iter().chain(&principles).find_map(|judgement| unsound(bench, judgement))
    {
        return Soundness {
            finding,
            axioms,
            principles,
            context_failure: None,
            breaches: Vec::new(),
        };
    }
    if let Some(sound) = sound
        && unsettled.is_none()
    {
        return Soundness {
            finding: SoundnessFinding::Sound(sound),
            axioms,
            principles,
            context_failure: None,
            breaches: Vec::new(),
        };
    }
    let breaches = Preservation::new(theory, (theory.equivalence(), theory.relation()))
        .breaches()
        .collect_vec();
    let context_failure = if breaches.is_empty() { None } else { context_failure(bench) };
    let stop = unsettled.or(bench.budget.poll().err()).unwrap_or(Stop::Congruence);
    let finding = context_failure.as_ref().and_then(|judgement| unsound(bench, judgement));
    Soundness {
        finding: finding.unwrap_or(SoundnessFinding::Unknown(stop)),
        axioms,
        principles,
        context_failure,
        breaches,
    }
}

/// An instance of an axiom that is refuted under one or two operators.
fn context_failure(bench: &Workbench) -> Option<Judgement> {
    bench.report(|| "looking for a failure of congruence".to_owned());
    let theory = &bench.theory;
    let suspects = theory
        .axioms()
        .iter()
        .filter(|axiom| {
            sound_within(bench, theory.equivalence(), std::slice::from_ref(axiom)).is_none()
        })
        .ordered_by(|axiom| axiom.shape());
    let cases = suspects.flat_map(|axiom| {
        instances::cases(theory, &axiom.listed(), &mut bench.budget.meter())
            .into_iter()
            .flatten()
            .map(|(_, case)| (axiom.name, case))
    });
    let mut level: Vec<(Name, Equation)> = cases.collect();
    for valuations in Budget::CONTEXT_VALUATIONS {
        let inside = |(name, equation): &(Name, Equation)| {
            let mut parameters = trial::universe(theory, equation.parameters());
            let actions = parameters.iter().filter_map(|it| it.action()).collect_vec();
            parameters.extend(trial::some_parameters(theory, &actions, Budget::CONTEXT_MAPS));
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
            validity.is_checked().then(|| Judgement::against(*name, equation, &validity))
        });
        if failure.is_some() {
            return failure;
        }
    }
    None
}
