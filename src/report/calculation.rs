//! A proof as text: a term, the name and direction of an equation, the next term.

use super::{faint, indented, table};
use crate::Term;
use crate::kernel::{Calculation, Cited, UncheckedProof};
use crate::proof::{Citation, SolvedSystem};
use crate::term::print::Plain;
use crate::term::{Equation, Sharing};
use crate::theory::{Principle, Theory};
use itertools::Itertools;

/// On a terminal, a proof with more steps or larger terms than these is summarised.
const LONGEST_UNSUMMARISED: usize = 40;
const LARGEST_UNSUMMARISED: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// As `Normal`, but a long proof is summarised.
    Brief,
    /// Lemmas of the rule file are cited by name.
    Normal,
    /// With the calculation of every lemma.
    Full,
}

impl Detail {
    /// The positions of the lemmas whose calculations are shown.
    pub fn lemmas(self, unchecked: &UncheckedProof) -> Vec<usize> {
        if self == Detail::Full {
            (0..unchecked.lemmas.len()).collect()
        } else {
            unchecked.shown_lemmas()
        }
    }
}

/// The equations of one use of RSP, and the two solutions.
fn system(system: &SolvedSystem, sharing: &Sharing) -> String {
    let spell = |term: &Term| sharing.spell(term, &Plain);
    let equations =
        system.equations.iter().map(|(equation, _)| equation.spelled(spell) + "\n").join("");
    let solution = |at: usize| {
        table(system.equations.iter().map(|(equation, solutions)| {
            vec![
                format!("{} := {}", equation.left, spell(&solutions[at].0)),
                faint(&format!("by lemma {}", solutions[at].1)),
            ]
        }))
    };
    format!(
        "equations {}:\n{}are solved by:\n{}and by:\n{}",
        system.name,
        indented(&equations),
        indented(&solution(0)),
        indented(&solution(1))
    )
}

pub fn proof(theory: &Theory, unchecked: &UncheckedProof, detail: Detail) -> String {
    let systems = unchecked.solved_systems(theory);
    let length = unchecked.length(theory);
    let mut lemmas = detail
        .lemmas(unchecked)
        .into_iter()
        .map(|position| &unchecked.lemmas[position])
        .collect_vec();
    let cited = unchecked
        .axioms()
        .into_iter()
        .sorted()
        .chain(unchecked.principles().into_iter().map(|it| it.name()))
        .join(", ");
    let summary = format!(
        "{length} steps in {} calculation(s), from {cited}; checked. --full shows it all.\n",
        lemmas.len() + 1
    );
    // As in a textbook, the equations and the principles are the proof, and the rest is routine.
    let is_routine_left_out =
        !systems.is_empty() && detail != Detail::Full && length > LONGEST_UNSUMMARISED;
    if is_routine_left_out {
        lemmas.retain(|lemma| {
            lemma
                .calculation
                .uses()
                .any(|it| matches!(it.source, Cited::Principle(Principle::Rsp | Principle::Cfar)))
                && lemma.calculation.steps.len() == 1
        });
    }
    let terms = lemmas
        .iter()
        .map(|lemma| &lemma.calculation)
        .chain([&unchecked.main])
        .flat_map(Calculation::terms)
        .chain(unchecked.premises.iter().flat_map(Equation::sides))
        .collect_vec();
    let equations = systems.iter().flat_map(|it| &it.equations).collect_vec();
    let shown = if is_routine_left_out { equations.len() } else { length };
    if detail == Detail::Brief
        && (shown > LONGEST_UNSUMMARISED
            || terms.iter().any(|term| term.size() > LARGEST_UNSUMMARISED))
    {
        return format!("proof: {summary}");
    }
    let solutions = equations.iter().flat_map(|(_, solutions)| solutions).map(|(term, _)| term);
    let sharing =
        Sharing::of(&terms.into_iter().chain(solutions).collect_vec(), Sharing::IN_A_PROOF);
    let citation = |it: &Citation| it.spelled(|name| name.to_string(), [" ->", " <-"]);
    let calculation = |calculation: &Calculation| {
        let lines = unchecked.lines(theory, calculation).into_iter().map(|line| {
            format!(
                "{} {}\n  {}\n",
                line.step.1.relation,
                faint(&format!("{{ {} }}", line.by.iter().map(citation).format(", "))),
                sharing.spell(&line.to, &Plain)
            )
        });
        indented(&format!("  {}\n{}", sharing.spell(&calculation.start, &Plain), lines.format("")))
    };
    let mut text: String = sharing
        .recursive_definitions(&Plain)
        .map(|(name, term)| format!("let rec {name} = {term}\n"))
        .collect();
    text.extend(sharing.definitions(&Plain).map(|(name, term)| format!("let {name} = {term}\n")));
    text.extend(systems.iter().map(|it| system(it, &sharing)));
    text.extend(unchecked.premises.iter().enumerate().map(|(at, premise)| {
        let name = unchecked.name(Cited::Premise(at));
        format!("{name}: {}\n", premise.spelled(|side| sharing.spell(side, &Plain)))
    }));
    text.extend(
        lemmas
            .iter()
            .map(|lemma| format!("lemma {}:\n{}", lemma.name, calculation(&lemma.calculation))),
    );
    text + "proof:\n"
        + &calculation(&unchecked.main)
        + &if is_routine_left_out { format!("with its lemmas: {summary}") } else { String::new() }
}
