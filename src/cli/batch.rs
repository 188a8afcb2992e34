//! Answers the lines of a file on all cores, and writes the answers in the order of the lines.

use super::console::{Console, Done, refusal};
use crate::report::{self, Report};
use crate::syntax::{Diagnostic, Source};
use rayon::prelude::*;
use std::sync::Arc;

/// Lines are answered and written this many at a time.
const CHUNK: usize = 512;

/// Blank lines and comments are skipped. Once the time is up, a line's `verdicts` are unknown.
pub fn each_line(
    console: &mut Console,
    (name, text): &(String, String),
    verdicts: &[&'static str],
    answer: impl Fn(&Arc<Source>) -> Result<Report, Diagnostic> + Sync,
) -> Done {
    let format = console.format();
    let budget = console.budget();
    let mut lines = text.lines().zip(1..).filter(|(line, _)| !crate::syntax::is_blank(line));
    loop {
        let chunk: Vec<(&str, usize)> = lines.by_ref().take(CHUNK).collect();
        if chunk.is_empty() {
            return console.emit([]);
        }
        let reports =
            chunk.into_par_iter().with_max_len(8).map(|(line, number)| match budget.poll() {
                Err(stop) => report::skipped(format, verdicts, number, stop),
                Ok(()) => answer(&Source::at_line(name, line, number))
                    .unwrap_or_else(|problem| refusal(format, &problem.into(), Some(number))),
            });
        console.emit_part(reports.collect::<Vec<_>>())?;
    }
}
