//! Lemmas that normalisation wants and a rule file leaves out. Each finder proposes candidates and
//! says how to derive one from the facts; [`with_lemmas`] does the rest.

pub mod last_steps;
pub mod laws;
pub mod probes;

use super::rules::prover::Prover;
use crate::budget::Stop;
use crate::proof::Fact;

/// When a new lemma may be used.
#[derive(Clone, Copy, PartialEq)]
pub enum Available {
    /// For the next candidate.
    AtOnce,
    /// Once all candidates have had their turn.
    Afterwards,
}

/// The prover with the lemma that `derive` finds for each candidate, if it finds one.
pub fn with_lemmas<C>(
    prover: &Prover,
    candidates: impl IntoIterator<Item = C>,
    available: Available,
    mut derive: impl FnMut(&Prover, C) -> Result<Option<Fact>, Stop>,
) -> Result<Prover, Stop> {
    let mut prover = prover.clone();
    let mut lemmas = Vec::new();
    for candidate in candidates {
        lemmas.extend(derive(&prover, candidate)?);
        if available == Available::AtOnce {
            prover = prover.with(lemmas.drain(..));
        }
    }
    Ok(prover.with(lemmas))
}
