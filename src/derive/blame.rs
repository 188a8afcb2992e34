//! Which axioms a derivation uses, and which of them is at fault if it derives something false.

use super::Workbench;
use super::axioms::{judge, judge_principle};
use crate::budget::Stop;
use crate::kernel::Proof;
use crate::term::Name;
use crate::theory::Schema;
use crate::verdict::Verdict;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Blame {
    /// This axiom was used and is not valid.
    Axiom(Name),
    /// None of these, which were used, is refuted by itself.
    Together(Vec<Name>),
}

/// Without a proof, any axiom may have been used.
pub fn used_axioms(bench: &Workbench, proof: Option<&Proof>) -> Vec<Arc<Schema>> {
    proof.map_or_else(|| bench.theory.axioms().to_vec(), |proof| proof.axioms().cloned().collect())
}

pub fn blame(bench: &Workbench, proof: Result<Proof, Stop>) -> Blame {
    let used = used_axioms(bench, proof.as_ref().ok());
    match used.iter().find(|axiom| judge(bench, axiom).validity.verdict() == Verdict::No) {
        Some(axiom) => Blame::Axiom(axiom.name),
        None if let Some(refuted) = bench
            .theory
            .principles()
            .iter()
            .find(|it| judge_principle(bench, *it).validity.verdict() == Verdict::No) =>
        {
            Blame::Axiom(refuted.name())
        }
        None => Blame::Together(used.iter().map(|axiom| axiom.name).collect()),
    }
}
