//! The bundled sets, as far as they speak of a given theory's setting.

use crate::term::{self, Head, Operator};
use crate::theory::bundled::{self, Standing};
use crate::theory::{Equivalence, Schema, Theory};
use itertools::Itertools;
use std::sync::Arc;

/// A bundled set's axioms, restated for another theory.
pub struct KnownSet {
    pub name: String,
    pub axioms: Vec<Arc<Schema>>,
}

/// The axioms of `set` that can be written in `theory`, the smallest first.
fn restated(theory: &Theory, set: &Theory) -> Vec<Arc<Schema>> {
    let fits = |axiom: &&Arc<Schema>| {
        term::operators(axiom.equation.sides())
            .iter()
            .all(|operator| !operator.is_declared() && theory.signature.has(*operator))
            && axiom.constants().iter().all(|action| {
                !action.is_visible() && theory.misfit(Head::Action(*action)).is_none()
            })
    };
    set.axioms
        .iter()
        .filter(fits)
        .map(|axiom| theory.adopt(axiom))
        .sorted_by_cached_key(|axiom| axiom.shape())
        .collect()
}

/// The set of this standing for the theory's signature and communication, if one is bundled.
pub fn known_set(theory: &Theory, standing: Standing) -> Option<KnownSet> {
    let applies = |set: &Theory| {
        let for_any_communication =
            standing == Standing::GroundComplete && set.signature.has(Operator::CommMerge);
        set.signature.operators == theory.signature.operators
            && (for_any_communication
                || set.communication == theory.communication
                || !set.communicates() && !theory.communicates())
    };
    let set = bundled::theories(standing)
        .take_while(|_| theory.equivalence == Equivalence::Bisimilarity)
        .find(applies)?;
    Some(KnownSet { axioms: restated(theory, &set), name: set.name })
}

/// The bundled axioms that can be written in `theory`, the smallest first. They need not be valid.
pub fn textbook_axioms(theory: &Theory) -> Vec<Arc<Schema>> {
    let sets = bundled::theories(Standing::Base).chain(bundled::theories(Standing::Example));
    sets.flat_map(|set| restated(theory, &set))
        .unique_by(|axiom| axiom.statement())
        .sorted_by_cached_key(|axiom| axiom.shape())
        .collect()
}
