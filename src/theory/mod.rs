//! A loaded rule file: its setting, its operators, its axioms and the lemmas that it claims. This
//! and the terms are all that the back-ends share.

mod alphabet;
pub mod bundled;
mod cases;
mod communication;
mod declarations;
mod elaborate;
mod equivalence;
mod expectation;
mod finiteness;
mod firing;
mod gsos;
mod law;
mod load;
mod profile;
mod quantifier;
mod resolve;
mod schema;
mod scope;
mod settings;
mod signature;

pub use alphabet::Alphabet;
pub use communication::Communication;
pub use equivalence::Equivalence;
pub use expectation::{Check, Expectation, Property};
pub use gsos::SosRule;
pub use law::{Law, LawKind, Laws};
pub use profile::{Profile, Shape};
pub use quantifier::{Assignment, Label, Partial, Quantifier, Sort};
pub use schema::{Lemma, Origin, Schema};
pub use scope::Scope;
pub use signature::Signature;

use crate::syntax::Diagnostic;
use crate::term::{Equation, Name, Operator};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Theory {
    /// The path or bundled name that it was loaded by.
    pub name: String,
    pub profile: Profile,
    pub alphabet: Alphabet,
    pub communication: Communication,
    pub equivalence: Equivalence,
    pub signature: Signature,
    pub scope: Scope,
    pub axioms: Vec<Arc<Schema>>,
    pub lemmas: Vec<Lemma>,
    /// The file's own `expect` and `normalize` statements.
    pub checks: Vec<Check>,
    pub warnings: Vec<Diagnostic>,
    pub mentions: cases::Mentions,
}

impl Theory {
    pub fn axiom(&self, name: Name) -> Option<&Arc<Schema>> {
        self.axioms.iter().find(|axiom| axiom.name == name)
    }

    /// The same setting with other axioms. The lemmas stay as claims that may no longer follow.
    pub fn with_axioms(&self, axioms: Vec<Arc<Schema>>) -> Theory {
        let lemmas = self.lemmas.iter().map(Lemma::inherited).collect();
        Theory { axioms, lemmas, checks: Vec::new(), warnings: Vec::new(), ..self.clone() }
    }

    /// Whether two processes can ever communicate.
    pub fn communicates(&self) -> bool {
        self.communication != Communication::None
            && (self.signature.has(Operator::Parallel)
                || self.signature.has(Operator::CommMerge)
                || self.signature.has(Operator::LeftMerge)
                || self.signature.has_declared())
    }

    /// The equation with its variables called `x`, `y`, `z`, … in order of occurrence.
    pub fn tidy(&self, equation: &Equation) -> Equation {
        let names = equation.variables().into_iter().zip(self.scope.variable_names());
        let renaming: crate::term::Substitution =
            names.map(|(old, new)| (old, crate::term::Term::var(new))).collect();
        renaming.apply_to(equation)
    }
}
