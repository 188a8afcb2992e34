//! The semantic back-end: the operational rules, and the equivalences on the processes that they
//! give. It never looks at an axiom and never rewrites.

mod cyclic;
mod explicit;
mod fingerprint;
mod lts;
mod open;
mod primes;
mod question;
mod refute;
mod relations;
mod validity;

pub use explicit::{Lts, Reduction};
pub use fingerprint::{Fingerprint, Meanings};
pub use primes::Inspection;
pub use question::Semantics;
pub use refute::contexts::contexts;
pub use refute::small_terms::small_valuations;
pub use relations::classes;
pub use validity::Validity;
