//! Why a checker did not accept evidence.

use crate::budget::Stop;

#[derive(Debug)]
pub enum Rejection {
    Wrong(String),
    Stopped(Stop),
}

impl From<Stop> for Rejection {
    fn from(stop: Stop) -> Rejection {
        Rejection::Stopped(stop)
    }
}

impl Rejection {
    pub fn wrong(fault: impl Into<String>) -> Rejection {
        Rejection::Wrong(fault.into())
    }

    /// The same rejection, saying where in a larger piece of evidence the fault is.
    pub fn within(self, place: impl std::fmt::Display) -> Rejection {
        match self {
            Rejection::Wrong(fault) => Rejection::Wrong(format!("{place}: {fault}")),
            stopped => stopped,
        }
    }

    /// For evidence that the tool made itself, where a fault is the `defect`.
    pub fn or_defect(self, defect: &'static str) -> Stop {
        match self {
            Rejection::Wrong(_) => Stop::Defect(defect),
            Rejection::Stopped(stop) => stop,
        }
    }
}

pub fn require<F: Into<String>>(holds: bool, fault: impl FnOnce() -> F) -> Result<(), Rejection> {
    if holds { Ok(()) } else { Err(Rejection::wrong(fault())) }
}
