//! The three answers. `Yes` and `No` are proved; everything else is `Unknown`.

use crate::budget::Stop;
use serde::Serialize;
use std::fmt;

/// The answer to a question about an equation or a rule set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Proved to hold.
    Yes,
    /// Proved not to hold.
    No,
    /// Not settled within the limits.
    Unknown,
}

impl Verdict {
    /// The verdict on a conjunction: one `No` decides it, and `Yes` needs every part.
    pub(crate) fn all(parts: impl IntoIterator<Item = Verdict>) -> Verdict {
        parts.into_iter().fold(Verdict::Yes, |all, part| match (all, part) {
            (Verdict::No, _) | (_, Verdict::No) => Verdict::No,
            (Verdict::Yes, Verdict::Yes) => Verdict::Yes,
            _ => Verdict::Unknown,
        })
    }

    /// The verdict on the opposite claim.
    pub(crate) fn negated(self) -> Verdict {
        match self {
            Verdict::Yes => Verdict::No,
            Verdict::No => Verdict::Yes,
            Verdict::Unknown => Verdict::Unknown,
        }
    }
}

/// How much a question asks for. Asking for evidence never changes a verdict.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Want {
    Verdict,
    Evidence,
}

/// What backs a verdict that is already settled.
#[derive(Clone, Debug)]
pub enum Evidence<T> {
    NotAsked,
    Checked(T),
    /// It could not be built and checked within the limits.
    Missing(Stop),
}

impl<T> Evidence<T> {
    pub fn gather(want: Want, build: impl FnOnce() -> Result<T, Stop>) -> Evidence<T> {
        match want {
            Want::Verdict => Evidence::NotAsked,
            Want::Evidence => build().map_or_else(Evidence::Missing, Evidence::Checked),
        }
    }

    /// No evidence, because of a limit or because it was not asked for.
    pub fn withheld(limit: Option<Stop>) -> Evidence<T> {
        limit.map_or(Evidence::NotAsked, Evidence::Missing)
    }

    pub fn checked(&self) -> Option<&T> {
        match self {
            Evidence::Checked(evidence) => Some(evidence),
            _ => None,
        }
    }

    pub fn missing(&self) -> Option<Stop> {
        match self {
            Evidence::Missing(stop) => Some(*stop),
            _ => None,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Yes => "yes",
            Verdict::No => "no",
            Verdict::Unknown => "unknown",
        })
    }
}
