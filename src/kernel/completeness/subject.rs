//! The theory that derivations were checked against, so that they serve no other.

use crate::kernel::rejection::{Fault, Rejection, require};
use crate::term::Relation;
use crate::theory::{Equivalence, Identity, Theory, are_among};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(in crate::kernel) struct Subject {
    theory: Arc<Identity>,
    asked: (Equivalence, Relation),
}

impl Subject {
    pub fn of(theory: &Theory) -> Subject {
        let asked = (theory.equivalence(), theory.relation());
        Subject { theory: theory.identity().clone(), asked }
    }

    pub fn check_is(&self, theory: &Theory) -> Result<(), Rejection> {
        let is_own = self.theory.has_semantics_of(theory.identity())
            && self.asked == (theory.equivalence(), theory.relation())
            && are_among(self.theory.axioms(), theory.axioms());
        require(is_own, Fault::OtherTheory)
    }
}
