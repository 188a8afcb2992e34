//! Which axioms a derivation uses, and which of them is at fault if it derives something false.

use super::valid::judge;
use super::workbench::Workbench;
use crate::budget::Stop;
use crate::kernel::Proof;
use crate::term::Name;
use crate::theory::Schema;
use crate::verdict::{Verdict, Want};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Blame {
    /// This axiom was used and is not valid.
    Axiom(Name),
    /// None of these, which were used, is refuted by itself.
    Together(Vec<Name>),
}

/// Without a proof, any axiom may have been used.
pub fn used_axioms(bench: &Workbench, proof: Result<Proof, Stop>) -> Vec<Arc<Schema>> {
    let Ok(proof) = proof else { return bench.theory.axioms.clone() };
    proof
        .argument()
        .axioms()
        .into_iter()
        .filter_map(|name| bench.theory.axiom(name).cloned())
        .collect()
}

pub fn blame(bench: &Workbench, proof: Result<Proof, Stop>) -> Blame {
    let used = used_axioms(bench, proof);
    match used
        .iter()
        .find(|axiom| judge(bench, axiom, Want::Verdict).validity.verdict() == Verdict::No)
    {
        Some(axiom) => Blame::Axiom(axiom.name),
        None => Blame::Together(used.iter().map(|axiom| axiom.name).collect()),
    }
}
