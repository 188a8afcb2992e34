//! From bytes to syntax trees. Nothing here knows what a name means.

mod aldebaran;
pub mod ast;
mod diagnostic;
mod explain;
mod formula;
mod grammar;
mod hints;
mod parser;
mod source;
mod token;

pub use aldebaran::{Aldebaran, parse_aldebaran};
pub use diagnostic::{Diagnostic, Error, did_you_mean};
pub use explain::keywords;
pub use formula::parse_formula;
pub use hints::{CONDITIONAL_HINT, DATA_HINT, FOREIGN_HINT, LABEL_HINT, call_hint, foreign_file};
pub use parser::{Preamble, parse_agents, parse_comparison, parse_file, parse_term};
pub use source::{Place, Source, Span, decode, printable, read_bytes, read_text};
pub use token::{Dialect, Notation, QUOTES, is_blank, is_free_symbol, quoted_action};
