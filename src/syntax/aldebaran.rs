//! Reads a transition system in the Aldebaran format, as mCRL2 and CADP write it.

use super::diagnostic::Diagnostic;
use super::source::{Source, Span};
use crate::term::OrderedSet;

const FORM: &str = "the first line is `des (INITIAL, TRANSITIONS, STATES)`, and each other one `(FROM, \"LABEL\", TO)`";

/// A file as it is written, with its counts checked.
pub struct Aldebaran<'a> {
    pub initial: u32,
    /// Whether spaces follow the first line. mCRL2 pads it, and CADP does not.
    pub is_padded: bool,
    /// Without their quotes.
    pub labels: OrderedSet<&'a str>,
    /// Each with the position of its label in the middle.
    pub transitions: Vec<[u32; 3]>,
}

fn number(text: &str) -> Option<u32> {
    let digits = text.trim_ascii().as_bytes();
    let append = |number: u32, digit: &u8| {
        number.checked_mul(10)?.checked_add(char::from(*digit).to_digit(10)?)
    };
    if digits.is_empty() { None } else { digits.iter().try_fold(0, append) }
}

/// The three fields between the brackets. The middle one may have commas of its own.
fn fields(line: &str) -> Option<(u32, &str, u32)> {
    let inside = line.trim_ascii().strip_prefix('(')?.strip_suffix(')')?;
    let first = inside.bytes().position(|it| it == b',')?;
    let last = inside.bytes().rposition(|it| it == b',')?;
    Some((
        number(&inside[..first])?,
        inside.get(first + 1..last)?.trim_ascii(),
        number(&inside[last + 1..])?,
    ))
}

fn unquoted(label: &str) -> Option<&str> {
    let inside = match label.strip_prefix('"') {
        Some(rest) => rest.strip_suffix('"')?,
        None => label,
    };
    Some(inside).filter(|it| !it.is_empty())
}

pub fn parse_aldebaran<'a>(name: &str, text: &'a str) -> Result<Aldebaran<'a>, Diagnostic> {
    let error = |(line, number): (&str, usize), message: String| {
        Diagnostic::error(message).at(Source::at_line(name, line, number)
            .place(Span { start: 0, end: line.trim_end().len() }))
    };
    let mut lines = text.split('\n').zip(1..).filter(|(line, _)| !line.trim_ascii().is_empty());
    let header =
        lines.next().ok_or_else(|| Diagnostic::error(format!("`{name}` is empty")).hint(FORM))?;
    let counts = header.0.trim_ascii().strip_prefix("des").and_then(fields);
    let counts = counts
        .and_then(|(initial, count, states)| Some((initial, number(count)? as usize, states)));
    let (initial, count, states) = counts.ok_or_else(|| {
        error(header, "this is not the first line of an `.aut` file".to_owned()).hint(FORM)
    })?;
    let out_of_range = |line, state| {
        error(
            line,
            format!(
                "there is no state {state}: the first line gives {states} states, numbered from 0"
            ),
        )
    };
    if initial >= states {
        return Err(out_of_range(header, initial));
    }
    let mut labels = OrderedSet::default();
    let mut transitions = Vec::with_capacity(count.min(text.len() / "(0,a,0)".len()));
    for line in lines {
        let read = fields(line.0).and_then(|(from, label, to)| Some((from, unquoted(label)?, to)));
        let (from, label, to) =
            read.ok_or_else(|| error(line, "this is no transition".to_owned()).hint(FORM))?;
        if from.max(to) >= states {
            return Err(out_of_range(line, from.max(to)));
        }
        if transitions.len() == count {
            return Err(error(
                line,
                format!("this is one more than the {count} transitions that the first line gives"),
            ));
        }
        transitions.push([from, labels.insert_full(label).0 as u32, to]);
    }
    if transitions.len() < count {
        return Err(error(
            header,
            format!("this gives {count} transitions, and the file has {}", transitions.len()),
        ));
    }
    Ok(Aldebaran { initial, is_padded: header.0.ends_with(' '), labels, transitions })
}
