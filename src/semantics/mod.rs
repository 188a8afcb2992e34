//! The semantic back-end: the operational rules, and the equivalences on the processes that they
//! give. It never looks at an axiom and never rewrites.

mod cases;
pub mod contexts;
mod declared;
mod distinguish;
mod linear;
mod lts;
mod meaning;
mod open;
mod operations;
mod primes;
mod probe;
mod process;
mod question;
mod refuter;
mod silent;
mod simulation;
mod small_terms;
mod spectrum;
mod spot_check;
mod table;
mod telling;
#[cfg(test)]
mod twin;
mod up_to_context;
mod validity;
mod worlds;

pub use contexts::contexts;
pub use lts::{Lts, Reduction};
pub use meaning::{Fingerprint, Meanings};
pub use primes::Inspection;
pub use question::Semantics;
pub use small_terms::small_valuations;
pub use validity::Validity;
