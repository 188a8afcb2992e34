//! Suggests valid equations that close a set's gaps: what it lacks of a known base, or else
//! bundled and enumerated equations, thinned to those that do not follow from each other.

use super::complete::valid_guesses;
use super::enumerate::Terms;
use super::independent::follows_from_rest;
use super::known::known_set;
use super::schemata::{Until, derive_schema, derive_schemata};
use super::sound::soundness;
use super::survey::Survey;
use super::valid::is_proved_valid;
use super::workbench::Workbench;
use crate::budget::{Budget, Stop};
use crate::term::{Action, Equation, Name};
use crate::theory::bundled::Standing;
use crate::theory::{Schema, Sort};
use crate::verdict::Verdict;
use itertools::Itertools;
use std::sync::Arc;

/// The most equations that enumeration adds.
const MOST_ENUMERATED: usize = 12;

pub struct Suggestions {
    pub sound: Verdict,
    /// Each is proved valid, and has a name that the file does not use.
    pub axioms: Vec<Schema>,
    /// The known base that follows once they are added, or why that is not settled.
    pub closes: Result<String, Stop>,
}

pub fn suggestions(bench: &Workbench) -> Suggestions {
    let sound = soundness(bench).verdict;
    let (added, closes) = match known_set(&bench.theory, Standing::Base) {
        Some(base) => {
            let verdicts = derive_schemata(bench, &base.axioms, u32::MAX, Until::AllSettled);
            let is_missing = |verdict: &&super::SchemaVerdict| {
                verdict.verdict() != Verdict::Yes && !verdict.stop().is_some_and(Stop::is_external)
            };
            let cut_short = verdicts
                .iter()
                .filter_map(|verdict| verdict.stop())
                .find(|stop| stop.is_external());
            (
                verdicts.iter().filter(is_missing).map(|verdict| verdict.schema.clone()).collect(),
                cut_short.map_or(Ok(base.name), Err),
            )
        }
        None => {
            let (added, stop) = discovered(bench);
            (added, Err(stop))
        }
    };
    let is_taken = |name: &Name| {
        bench.theory.axiom(*name).is_some()
            || bench.theory.lemmas.iter().any(|lemma| lemma.schema.name == *name)
    };
    let names = Name::series("S").skip(1).filter(|name| !is_taken(name));
    let axioms = thinned(bench, added)
        .iter()
        .zip(names)
        .map(|(schema, name)| Schema { name, ..Schema::clone(schema) })
        .collect();
    Suggestions { sound, axioms, closes }
}

/// The file's axioms and `added`, which get names that no file can write.
fn together(bench: &Workbench, added: &[Arc<Schema>]) -> Vec<Arc<Schema>> {
    let renamed = added.iter().enumerate().map(|(at, schema)| {
        Arc::new(Schema { name: Name::new(&format!("+{at}")), ..Schema::clone(schema) })
    });
    bench.theory.axioms.iter().cloned().chain(renamed).collect()
}

fn discovered(bench: &Workbench) -> (Vec<Arc<Schema>>, Stop) {
    let mut added: Vec<Arc<Schema>> = Vec::new();
    let mut extended = bench.with_axioms(together(bench, &added));
    for guess in valid_guesses(bench) {
        bench.report(|| format!("trying {}", guess.statement()));
        if derive_schema(&extended, &guess, Budget::GUESS_ROUNDS).verdict() == Verdict::No {
            added.push(guess);
            extended = bench.with_axioms(together(bench, &added));
        }
    }
    let mut survey = Survey::new(bench, Terms::Open);
    for _ in 0..MOST_ENUMERATED {
        match survey.next_gap(&extended) {
            Ok((gap, _)) => added.push(Arc::new(most_general(bench, &gap))),
            Err(stop) => return (added, stop),
        }
        extended = bench.with_axioms(together(bench, &added));
    }
    (added, Stop::TermSize(survey.size_reached()))
}

/// The valid schema with the most instances that has `equation` among them.
fn most_general(bench: &Workbench, equation: &Equation) -> Schema {
    let (symmetry, name) = (bench.theory.symmetry([], &[]), Name::new("S"));
    let all: Vec<Action> =
        equation.actions().into_iter().unique_by(|action| symmetry.pair(*action).min()).collect();
    let visible: Vec<Action> = all.iter().copied().filter(|action| action.is_visible()).collect();
    let has_pair = equation.actions().len() > all.len();
    let attempts = [(&all, Sort::Action), (&visible, Sort::Action), (&visible, Sort::Visible)];
    let fitting = attempts.into_iter().filter(|(_, sort)| !has_pair || *sort == Sort::Visible);
    let mut schemata =
        fitting.map(|(actions, sort)| symmetry.abstracted(name, equation, actions, sort));
    schemata
        .find(|schema| is_proved_valid(bench, bench.theory.equivalence, schema))
        .unwrap_or_else(|| symmetry.generalised(name, equation).0)
}

/// Drops each suggestion that follows from the file and the other suggestions.
fn thinned(bench: &Workbench, mut added: Vec<Arc<Schema>>) -> Vec<Arc<Schema>> {
    let mut at = added.len();
    while at > 0 && added.len() > 1 {
        at -= 1;
        let axioms = together(bench, &added);
        if follows_from_rest(
            bench,
            &axioms[bench.theory.axioms.len() + at],
            &axioms,
            Budget::GUESS_ROUNDS,
        )
        .verdict()
            == Verdict::Yes
        {
            added.remove(at);
        }
    }
    added
}
