//! Ground-completeness where processes may loop. The manual has the arguments under `regular-terms` and
//! `prefix-iteration`.

use super::subject::Subject;
use super::{admit_known, obligations, prove_all};
use crate::budget::Meter;
use crate::kernel::UncheckedProof;
use crate::kernel::rejection::{Fault, Rejection, require_of};
use crate::known::{self, KnownSet};
use crate::theory::Theory;

/// The axioms derive the known set for a signature with loops, and the file has the principles that it needs.
#[derive(Debug)]
pub struct LoopLaws {
    pub(super) subject: Subject,
    set: KnownSet,
    derivations: Vec<UncheckedProof>,
}

impl LoopLaws {
    pub fn check(
        theory: &Theory,
        derivations: Vec<UncheckedProof>,
        meter: &mut Meter,
    ) -> Result<LoopLaws, Rejection> {
        let (set, principles) = known::set_for_loops(theory, meter)?.ok_or(Fault::NoBasicSet)?;
        admit_known(&set, theory)?;
        for principle in principles {
            require_of(principle, theory.principles().has(principle), Fault::UnknownPrinciple)?;
        }
        prove_all(theory, &obligations(theory, &set.axioms, meter)?, &derivations, meter)?;
        Ok(LoopLaws { subject: Subject::of(theory), set, derivations })
    }

    pub fn set(&self) -> &KnownSet {
        &self.set
    }

    pub fn derivations(&self) -> &[UncheckedProof] {
        &self.derivations
    }
}
