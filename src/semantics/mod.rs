//! The semantic back-end: the operational rules, and the equivalences on the processes that they
//! give. It never looks at an axiom and never rewrites.

mod congruence;

mod declared;
mod distinguish;

mod label;
mod linear;
mod lts;
mod meaning;
mod paper;
mod primes;
mod probe;
mod process;
mod ruloid;
mod silent;
mod simulation;
mod spectrum;

mod validity;
mod valuations;

pub use congruence::{contexts, is_congruence};

pub use lts::{Lts, Reduction};
pub use meaning::{Fingerprint, Meanings};
pub use primes::Inspection;
pub use validity::{Semantics, Validity};
pub use valuations::small_valuations;
