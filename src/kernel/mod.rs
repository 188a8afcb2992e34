//! All checkers of evidence, and nothing else. Each verdict holds a value that can be made only here,
//! by passing its check, and that knows the theory which it was checked against. The kernel reads
//! terms and the loaded theory, and imports no search.

mod algebra;
mod argument;

mod canonical;
mod completeness;
mod conclusion;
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
mod refutation;
mod rejection;
pub mod relation;
mod soundness;
#[cfg(test)]
mod tests;
mod transitions;
pub mod validity;

pub use algebra::{Algebra, StandIns, Table};
pub use argument::{
    Argument, Calculation, Direction, Lemma, Provenance, Reason, Source, Step, Use,
};
pub use canonical::Canonical;
pub use completeness::{
    Base, Elimination, Inversion, Reduct, equal_operators, obligations, to_remove,
};
pub use conclusion::{About, Conclusion, Gap, Grounds, restricted};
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
pub use refutation::{Enlarged, Enlargement, Refutation, Separation};
pub use rejection::{Fault, Rejection};
pub use soundness::{Sound, Unsound, ValidSchema};
pub use transitions::Transitions;
