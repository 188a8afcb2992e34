//! From what the engine finds to what the kernel checks. The engine builds a [`Derivation`], which
//! nobody trusts, and it is laid out here as an argument of calculations.

pub mod certify;
mod citations;
mod derivation;
mod expand;
mod explicit;
mod formula;
mod layout;
mod lines;
mod solved;
pub mod stored;
mod tidy;
pub mod vocabulary;

pub use certify::certify;
pub use derivation::{Basis, Derivation, Fact, Inference, LawBook};
pub use expand::expand;
pub use explicit::spell_out;
pub use lines::Citation;
pub use solved::SolvedSystem;
