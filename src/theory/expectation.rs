//! The statements that `eqbase test` runs.

use crate::syntax::Place;
use crate::term::{Equation, Term};
use crate::verdict::Verdict;

/// What an `expect` statement is about.
#[derive(Clone, Debug, PartialEq)]
pub enum Property {
    Derivable(Equation),
    Valid(Equation),
    Sound,
    Complete,
}

#[derive(Clone, Debug)]
pub struct Expectation {
    pub property: Property,
    /// Never `Unknown`.
    pub verdict: Verdict,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum Check {
    Expect(Expectation),
    Normalize(Term),
}

impl Property {
    pub const WORDS: [&str; 8] = [
        "derivable",
        "underivable",
        "valid",
        "invalid",
        "sound",
        "unsound",
        "complete",
        "incomplete",
    ];

    /// What `expect WORD` or `expect WORD: EQUATION` says, if it is well formed.
    pub fn expected(word: &str, equation: Option<Equation>) -> Option<(Property, Verdict)> {
        let (stem, verdict) = match word {
            "underivable" | "invalid" | "unsound" | "incomplete" => (&word[2..], Verdict::No),
            _ => (word, Verdict::Yes),
        };
        let property = match (stem, equation) {
            ("derivable", Some(equation)) => Property::Derivable(equation),
            ("valid", Some(equation)) => Property::Valid(equation),
            ("sound", None) => Property::Sound,
            ("complete", None) => Property::Complete,
            _ => return None,
        };
        Some((property, verdict))
    }
}

impl std::fmt::Display for Property {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Property::Derivable(equation) => write!(f, "derivable: {equation}"),
            Property::Valid(equation) => write!(f, "valid: {equation}"),
            Property::Sound => f.write_str("sound"),
            Property::Complete => f.write_str("complete"),
        }
    }
}
