//! What a piece of checked evidence was checked against, so that it cannot be used for another theory.

use super::{Alphabet, Calculus, Communication, Schema, SosRule, Theory};
use crate::term::{Name, Operator, OrderedSet};
use rustc_hash::FxHashSet;
use std::sync::Arc;

#[derive(Debug)]
pub struct Identity {
    calculus: Calculus,
    alphabet: Alphabet,
    communication: Communication,
    operators: OrderedSet<Operator>,
    rules: Vec<Arc<SosRule>>,
    axioms: Vec<Arc<Schema>>,
}

impl Identity {
    /// Whether terms mean the same under both.
    pub fn has_semantics_of(&self, other: &Identity) -> bool {
        std::ptr::eq(self, other)
            || self.calculus == other.calculus
                && self.alphabet == other.alphabet
                && self.communication == other.communication
                && self.operators == other.operators
                && self.rules.iter().map(Arc::as_ptr).eq(other.rules.iter().map(Arc::as_ptr))
    }

    pub fn axioms(&self) -> &[Arc<Schema>] {
        &self.axioms
    }

    pub fn axiom(&self, name: Name) -> Option<&Arc<Schema>> {
        self.axioms.iter().find(|axiom| axiom.name == name)
    }
}

/// Whether each of the `wanted` axioms is one of those `given`.
pub fn are_among<'a>(
    wanted: impl IntoIterator<Item = &'a Arc<Schema>>,
    given: &[Arc<Schema>],
) -> bool {
    let given: FxHashSet<*const Schema> = given.iter().map(Arc::as_ptr).collect();
    wanted.into_iter().all(|axiom| given.contains(&Arc::as_ptr(axiom)))
}

impl Theory {
    pub fn identity(&self) -> &Arc<Identity> {
        self.cache.identity.get_or_init(|| {
            Arc::new(Identity {
                calculus: self.calculus(),
                alphabet: self.alphabet().clone(),
                communication: self.communication().clone(),
                operators: self.signature().operators.clone(),
                rules: self.signature().all_rules().cloned().collect(),
                axioms: self.axioms.clone(),
            })
        })
    }
}
