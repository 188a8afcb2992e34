//! All checkers of evidence, and nothing else. A [`Proof`], a [`Countermodel`], a
//! [`Counterexample`], a [`Base`], an [`Elimination`] and an [`Inversion`] can be made only here,
//! by passing their check. The kernel reads terms and
//! the loaded theory, and imports no search.

mod algebra;
mod argument;
#[cfg(test)]
mod brute_force;
mod canonical;
mod completeness;
mod congruence;
mod counterexample;
mod countermodel;
mod descent;
mod formula;
mod induction;
mod interpreter;
mod logic;
pub mod lts;
mod pattern;
mod proof;
mod rejection;
pub mod relation;
#[cfg(test)]
mod tests;
mod transitions;
pub mod validity;

pub use algebra::{Algebra, StandIns, Table};
pub use argument::{
    Argument, Calculation, Direction, Lemma, Provenance, Reason, Source, Step, Use,
};
pub use canonical::Canonical;
pub use completeness::{Base, Elimination, Inversion, Reduct, obligations, to_remove};
pub use congruence::{is_congruence, preserves};
pub use counterexample::{Counterexample, Side, Witness};
pub use countermodel::Countermodel;
pub use descent::Descent;
pub use formula::{Connective, Formula, Formulas, Modality};
pub use induction::{
    Cases, Claim, Claims, Induction, assuming, fixed, freed, hypothesis_name, summand_laws,
};
pub use interpreter::Interpreter;
pub use pattern::{Pattern, Reading, Split, is_constructor};
pub use proof::Proof;
pub use rejection::{Fault, Rejection, require};
pub use transitions::Transitions;
