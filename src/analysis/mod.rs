//! The questions that users ask, each a function of a [`Workbench`]. This is the only place where
//! the back-ends meet: each is asked by itself, and their answers are compared here.

mod blame;
mod compare;
mod complete;
mod conjectures;
mod enumerate;
mod ground;
mod independent;
mod known;
mod lemmas;
mod normalize;
mod prove;
mod provers;
mod schemata;
mod search;
mod sound;
mod suggest;
mod survey;
mod valid;
mod workbench;

pub use blame::Blame;
pub use compare::{Comparison, Relation, compare};
pub use complete::{Completeness, Finding, completeness};
pub use independent::{Independence, independence};
pub use normalize::{CrossCheck, Normalization, normalize};
pub use prove::{Derivable, Outcome, ValidBy, Wording, prove};
pub use provers::{lemma_failures, textbook_prover};
pub use schemata::{Follows, SchemaVerdict};
pub use search::Refutation;
pub use sound::{Soundness, soundness};
pub use suggest::{Suggestions, suggestions};
pub use valid::Judgement;
pub use workbench::{Reporter, Workbench};
