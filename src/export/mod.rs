//! Rule sets and transition systems in the formats of other tools. Users' names are escaped or
//! mapped in each, so they stay names.

pub mod coq;
pub mod graph;
mod identifiers;
pub mod latex;
pub mod maude;
pub mod svg;
pub mod tptp;

pub use identifiers::Identifiers;

use crate::budget::{Meter, Stop};
use crate::stack::deep;
use crate::term::{Head, Term};

/// A term as `f(a, b)`, with a prefix as `prefix(action, body)`.
fn functional(
    term: &Term,
    name: &mut dyn FnMut(Head) -> String,
    text: &mut String,
    meter: &mut Meter,
) -> Result<(), Stop> {
    meter.node(0)?;
    let symbol = name(term.head());
    *text += &if term.head().action().is_some() { format!("prefix({symbol}") } else { symbol };
    for (at, arg) in term.args().iter().enumerate() {
        *text += if at == 0 && term.head().action().is_none() { "(" } else { ", " };
        deep(|| functional(arg, name, text, meter))?;
    }
    *text += if term.args().is_empty() { "" } else { ")" };
    Ok(())
}

/// Text for a one-line comment in a format that takes ASCII only.
fn ascii(text: impl std::fmt::Display) -> String {
    text.to_string()
        .chars()
        .map(|c| {
            if c == ' ' || c.is_ascii_graphic() {
                c.to_string()
            } else {
                c.escape_default().to_string()
            }
        })
        .collect()
}
