//! Hennessy-Milner formulas, with the modalities that the silent equivalences need. Formulas are
//! interned, so equal parts are shared.

pub mod counterexample;
pub mod interpreter;
mod logic;

use crate::term::{Action, OrderedSet};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Formula(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Modality {
    /// `<a>`: one step.
    Strong(Action),
    /// `<<a>>`: one step with any silent steps around it.
    Weak(Action),
    /// `<<>>`: any number of silent steps, none included.
    Silent,
    /// `<(a)>`: one step, or none if the action is `tau`.
    Optional(Action),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Connective {
    /// `tt` if there are no parts.
    And(Vec<Formula>),
    Not(Formula),
    Can(Modality, Formula),
    /// `<->tt`: some step is possible.
    Alive,
    /// There is an endless silent run, on which the formula holds from some point on.
    Diverges(Formula),
}

#[derive(Clone, Debug, Default)]
pub struct Formulas {
    connectives: OrderedSet<Connective>,
    sizes: Vec<usize>,
}

impl std::ops::Index<Formula> for Formulas {
    type Output = Connective;

    fn index(&self, formula: Formula) -> &Connective {
        &self.connectives[formula.0]
    }
}

impl Formulas {
    pub fn make(&mut self, connective: Connective) -> Formula {
        let size = match &connective {
            Connective::And(parts) => {
                parts.iter().fold(parts.len(), |size, part| size.saturating_add(self.size(*part)))
            }
            Connective::Not(inner) => self.size(*inner),
            Connective::Can(_, inner) | Connective::Diverges(inner) => {
                self.size(*inner).saturating_add(1)
            }
            Connective::Alive => 1,
        };
        let (position, is_new) = self.connectives.insert_full(connective);
        self.sizes.extend(is_new.then_some(size));
        Formula(position)
    }

    /// The connectives up to that of `formula`. Each refers to earlier ones by their position.
    pub fn listed(&self, formula: Formula) -> Vec<Connective> {
        self.connectives.iter().take(formula.0 + 1).cloned().collect()
    }

    /// The inverse of [`Formulas::listed`].
    pub fn from_list(list: Vec<Connective>) -> Option<(Formulas, Formula)> {
        let mut formulas = Formulas::default();
        let mut last = None;
        for connective in list {
            let parts = match &connective {
                Connective::And(parts) => &parts[..],
                Connective::Not(inner)
                | Connective::Can(_, inner)
                | Connective::Diverges(inner) => std::slice::from_ref(inner),
                Connective::Alive => &[],
            };
            if !parts.iter().all(|part| part.0 < formulas.sizes.len()) {
                return None;
            }
            last = Some(formulas.make(connective));
        }
        Some((formulas, last?))
    }

    /// The number of connectives when written out, negations aside.
    pub fn size(&self, formula: Formula) -> usize {
        self.sizes[formula.0]
    }

    /// The parts of a conjunction; any other formula is its own only part.
    pub fn conjuncts(&self, formula: Formula) -> Vec<Formula> {
        if let Connective::And(parts) = &self[formula] { parts.clone() } else { vec![formula] }
    }
}
