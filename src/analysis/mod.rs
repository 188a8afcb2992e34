//! The questions that users ask, each a function of a [`Workbench`]. This is the only place where
//! the back-ends meet: each is asked by itself, and their answers are compared here.

mod axiomatize;
mod bars;
mod blame;
mod certificate;
mod closed;
mod compare;
mod completeness;
mod conjectures;
mod generalise;
mod independent;
mod lemmas;
mod normalize;
mod prove;
mod provers;
mod schemata;
mod search;
mod separate;
mod sound;
mod spectrum;
mod suggest;

mod valid;
mod workbench;

pub use axiomatize::{Axiomatization, axiomatize};
pub use bars::doubt_about_bars;
pub use blame::Blame;
pub use certificate::{Certificate, FORMAT as CERTIFICATE_FORMAT, verify_certificate};
pub use compare::{Comparison, Relation, compare};
pub use completeness::{Completeness, Finding, Obstacle, Open, completeness};
pub use independent::{Independence, independence};
pub use normalize::{CrossCheck, Method, Normalization, normalize};
pub use prove::{Derivable, Outcome, ValidBy, Wording, prove};
pub use provers::{lemma_failures, textbook_prover};
pub use schemata::{Follows, SchemaVerdict};
pub use sound::{Soundness, soundness};
pub use spectrum::spectrum;
pub use suggest::{Suggestions, suggestions};
pub use valid::Judgement;
pub use workbench::{Reporter, Workbench};
