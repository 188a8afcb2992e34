//! The answer to whether something follows from the axioms.

use super::Workbench;
use crate::budget::Stop;
use crate::kernel::{Proof, Refutation};
use crate::proof::{Derivation, certify};
use crate::verdict::{Evidence, Verdict};

/// A derivation, and the proof that the kernel has accepted for it.
#[derive(Clone)]
pub struct Derived {
    pub derivation: Derivation,
    pub proof: Proof,
}

/// A search gives a yes for one equation. A schema has a proof of each case, and a user's question has
/// evidence only if that was asked for.
#[derive(Clone)]
pub enum Derivability<Yes = Derived, No = Refutation> {
    Derivable(Yes),
    Underivable(No),
    Unknown(Stop),
}

impl<Yes, No> Derivability<Yes, No> {
    pub fn verdict(&self) -> Verdict {
        match self {
            Derivability::Derivable(_) => Verdict::Yes,
            Derivability::Underivable(_) => Verdict::No,
            Derivability::Unknown(_) => Verdict::Unknown,
        }
    }

    pub fn stop(&self) -> Option<Stop> {
        if let Derivability::Unknown(stop) = self { Some(*stop) } else { None }
    }
}

impl Derivability {
    pub fn of(bench: &Workbench, derivation: Derivation) -> Derivability {
        match certify(&bench.theory, derivation.clone(), &bench.budget) {
            Ok(proof) => Derivability::Derivable(Derived { derivation, proof }),
            Err(stop) => Derivability::Unknown(stop),
        }
    }
}

impl Derivability<Evidence<Proof>, Evidence<Refutation>> {
    pub fn proof(&self) -> Option<&Proof> {
        if let Derivability::Derivable(evidence) = self { evidence.checked() } else { None }
    }

    pub fn refutation(&self) -> Option<&Refutation> {
        if let Derivability::Underivable(evidence) = self { evidence.checked() } else { None }
    }

    pub fn is_checked(&self) -> bool {
        self.proof().is_some() || self.refutation().is_some()
    }

    /// Why there is no verdict, or no evidence for it.
    pub fn shortfall(&self) -> Option<Stop> {
        match self {
            Derivability::Derivable(evidence) => evidence.missing(),
            Derivability::Underivable(evidence) => evidence.missing(),
            Derivability::Unknown(stop) => Some(*stop),
        }
    }
}
