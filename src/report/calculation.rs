//! A proof as text: a term, the name and direction of an equation, the next term.

use super::{faint, indented};
use crate::kernel::{Calculation, Cited, UncheckedProof};
use crate::proof::Citation;
use crate::term::print::Plain;
use crate::term::{Equation, Sharing};
use crate::theory::Theory;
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

pub fn proof(theory: &Theory, unchecked: &UncheckedProof, detail: Detail) -> String {
    let lemmas = detail
        .lemmas(unchecked)
        .into_iter()
        .map(|position| &unchecked.lemmas[position])
        .collect_vec();
    let terms = lemmas
        .iter()
        .map(|lemma| &lemma.calculation)
        .chain([&unchecked.main])
        .flat_map(Calculation::terms)
        .chain(unchecked.premises.iter().flat_map(Equation::sides))
        .collect_vec();
    let length = unchecked.length(theory);
    if detail == Detail::Brief
        && (length > LONGEST_UNSUMMARISED
            || terms.iter().any(|term| term.size() > LARGEST_UNSUMMARISED))
    {
        let axioms = unchecked.axioms().into_iter().sorted().join(", ");
        return format!(
            "proof: {length} steps in {} calculation(s), from {axioms}; checked. --full shows it all.\n",
            lemmas.len() + 1
        );
    }
    let sharing = Sharing::of(&terms, Sharing::IN_A_PROOF);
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
    let mut text: String =
        sharing.definitions(&Plain).map(|(name, term)| format!("let {name} = {term}\n")).collect();
    text.extend(unchecked.premises.iter().enumerate().map(|(at, premise)| {
        let name = unchecked.name(Cited::Premise(at));
        format!("{name}: {}\n", premise.spelled(|side| sharing.spell(side, &Plain)))
    }));
    text.extend(
        lemmas
            .iter()
            .map(|lemma| format!("lemma {}:\n{}", lemma.name, calculation(&lemma.calculation))),
    );
    text + "proof:\n" + &calculation(&unchecked.main)
}
