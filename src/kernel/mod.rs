//! All checkers of evidence, and nothing else. A [`Proof`], a [`Countermodel`] and a
//! [`Counterexample`] can be made only here, by passing their check. The kernel reads terms and
//! the loaded theory, and imports no search.

mod algebra;
mod argument;
mod canonical;
mod counterexample;
mod countermodel;
mod formula;
mod interpreter;
mod logic;
mod proof;
mod rejection;
#[cfg(test)]
mod tests;
mod transitions;

pub use algebra::{Algebra, Table};
pub use argument::{
    Argument, Calculation, Direction, Lemma, Provenance, Reason, Source, Step, Use,
};
pub use canonical::Canonical;
pub use counterexample::{Counterexample, Side, Witness};
pub use countermodel::Countermodel;
pub use formula::{Connective, Formula, Formulas, Modality};
pub use proof::Proof;
pub use rejection::Rejection;
pub use transitions::Transitions;
