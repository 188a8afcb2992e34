//! What a piece of checked evidence was checked against, so that it cannot be used for another theory.

use super::tables::TableOrigin;
use super::{Alphabet, Calculus, Communication, Prefixes, Schema, SosRule, Theory};
use crate::term::{Action, Name, Operator, OrderedSet};
use rustc_hash::FxHashSet;
use std::sync::Arc;

#[derive(Debug)]
pub struct Identity {
    calculus: Calculus,
    alphabet: Alphabet,
    prefixes: Prefixes,
    communication: Communication,
    table_origin: TableOrigin,
    operators: OrderedSet<Operator>,
    behaviour: super::Behaviour,
    principles: super::Principles,
    rules: Vec<Arc<SosRule>>,
    axioms: Vec<Arc<Schema>>,
    assumed: Vec<Action>,
}

impl Identity {
    /// Whether terms mean the same under both.
    pub fn has_semantics_of(&self, other: &Identity) -> bool {
        std::ptr::eq(self, other)
            || self.communication == other.communication && self.has_language_of(other)
    }

    fn has_language_of(&self, other: &Identity) -> bool {
        self.calculus == other.calculus
            && self.alphabet == other.alphabet
            && self.prefixes == other.prefixes
            && self.operators == other.operators
            && self.behaviour == other.behaviour
            && self.principles == other.principles
            && self.rules.iter().map(Arc::as_ptr).eq(other.rules.iter().map(Arc::as_ptr))
    }

    /// Whether it has the semantics of `general`, or of one of the tables that `general` stands for.
    pub fn is_case_of(&self, general: &Identity) -> bool {
        self.has_semantics_of(general)
            || self.communication.is_among(&general.communication) && self.has_language_of(general)
    }

    /// The table that it is for, if the file allows any.
    pub fn chosen_table(&self) -> Option<&Communication> {
        (self.table_origin == TableOrigin::Chosen).then_some(&self.communication)
    }

    pub fn behaviour(&self) -> super::Behaviour {
        self.behaviour
    }

    pub fn axioms(&self) -> &[Arc<Schema>] {
        &self.axioms
    }

    /// The actions that every alphabet is taken to have.
    pub fn assumed(&self) -> &[Action] {
        &self.assumed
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
                prefixes: self.prefixes(),
                communication: self.communication().clone(),
                table_origin: self.table_origin,
                operators: self.signature().operators.clone(),
                behaviour: self.behaviour(),
                principles: self.principles().clone(),
                rules: self.signature().all_rules().cloned().collect(),
                axioms: self.axioms.clone(),
                assumed: self.assumed.clone(),
            })
        })
    }
}
