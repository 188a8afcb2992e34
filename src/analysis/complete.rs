//! Completeness. A sound set is a base exactly when it derives a known base; where none is known,
//! only a valid equation that does not follow can settle it.

use super::enumerate::Terms;
use super::ground::ground_complete;
use super::known::{known_set, textbook_axioms};
use super::schemata::{SchemaVerdict, Until, derive_schemata};
use super::search::Refutation;
use super::sound::{Soundness, soundness};
use super::survey::Survey;
use super::valid::is_proved_valid;
use super::workbench::Workbench;
use crate::budget::{Budget, Stop};
use crate::term::Equation;
use crate::theory::Schema;
use crate::theory::bundled::Standing;
use crate::verdict::Verdict;
use std::sync::Arc;

/// A verdict on completeness or on ground-completeness, with what it rests on.
#[derive(Clone)]
pub enum Finding {
    /// Every axiom of this bundled set follows.
    Derives(String),
    /// This valid equation does not follow.
    Gap(Equation, Refutation),
    Unsound,
    /// With the size of terms up to which every valid equation follows, if they were enumerated.
    Open(Stop, Option<usize>),
}

impl Finding {
    pub fn verdict(&self) -> Verdict {
        match self {
            Finding::Derives(_) => Verdict::Yes,
            Finding::Gap(..) | Finding::Unsound => Verdict::No,
            Finding::Open(..) => Verdict::Unknown,
        }
    }

    /// What the verdicts on a known set's axioms amount to.
    pub fn of(name: String, verdicts: &[SchemaVerdict]) -> Finding {
        match (
            verdicts.iter().find_map(|it| it.refutation()),
            verdicts.iter().find_map(|it| it.stop()),
        ) {
            (Some((equation, refutation)), _) => Finding::Gap(equation.clone(), refutation.clone()),
            (None, Some(stop)) => Finding::Open(stop, None),
            (None, None) => Finding::Derives(name),
        }
    }
}

pub struct Completeness {
    pub soundness: Soundness,
    pub complete: Finding,
    pub ground: Finding,
}

pub fn completeness(bench: &Workbench) -> Completeness {
    let soundness = soundness(bench);
    let complete = complete(bench, &soundness);
    let ground = match &complete {
        Finding::Derives(_) | Finding::Unsound => complete.clone(),
        Finding::Gap(witness, _) if witness.is_closed() => complete.clone(),
        _ => if_sound(ground_complete(bench), &soundness),
    };
    // A closed gap is a gap.
    let complete = if matches!((&complete, &ground), (Finding::Open(..), Finding::Gap(..))) {
        ground.clone()
    } else {
        complete
    };
    Completeness { soundness, complete, ground }
}

fn complete(bench: &Workbench, soundness: &Soundness) -> Finding {
    if soundness.verdict == Verdict::No {
        return Finding::Unsound;
    }
    if let Some(base) = known_set(&bench.theory, Standing::Base) {
        return if_sound(
            Finding::of(
                base.name,
                &derive_schemata(bench, &base.axioms, u32::MAX, Until::OneRefuted),
            ),
            soundness,
        );
    }
    match surveyed(bench, Terms::Open) {
        open @ Finding::Open(..) => match Finding::of(
            String::new(),
            &derive_schemata(bench, &valid_guesses(bench), Budget::GUESS_ROUNDS, Until::OneRefuted),
        ) {
            gap @ Finding::Gap(..) => gap,
            _ => open,
        },
        gap => gap,
    }
}

pub fn surveyed(bench: &Workbench, terms: Terms) -> Finding {
    let mut survey = Survey::new(bench, terms);
    match survey.next_gap(bench) {
        Ok((equation, refutation)) => Finding::Gap(equation, refutation),
        Err(stop) => Finding::Open(stop, Some(survey.size_reached())),
    }
}

/// Bundled axioms that are valid here. Many are larger than enumeration reaches.
pub fn valid_guesses(bench: &Workbench) -> Vec<Arc<Schema>> {
    textbook_axioms(&bench.theory)
        .into_iter()
        .filter(|axiom| is_proved_valid(bench, bench.theory.equivalence, axiom))
        .collect()
}

/// Deriving a known set makes a base only of a sound set.
fn if_sound(finding: Finding, soundness: &Soundness) -> Finding {
    match (finding, soundness.stop) {
        (Finding::Derives(_), Some(stop)) => Finding::Open(stop, None),
        (finding, _) => finding,
    }
}
