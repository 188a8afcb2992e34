//! The rewriting back-end, on egg. It knows only the facts that it is given, and can show that an
//! equation follows, never that one does not. Each module uses only those before it:
//! `matching`, `rules`, `reduce`, `saturate`, `completion`, `search`, `lemmas`, `form`.

mod completion;
mod form;
mod lemmas;
mod matching;
mod reduce;
mod rules;
mod saturate;
mod search;

pub use form::NormalForm;

pub use lemmas::Available;
pub use matching::summands::{sorted, summands};

pub use reduce::trail::Recording;
pub use rules::orient::orient;
pub use rules::prover::Prover;
pub use rules::rulebook::Role;

pub use saturate::directed::Saturated;
