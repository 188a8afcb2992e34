//! Answers the lines of a file on all cores, and writes the answers in the order of the lines.

use super::backstop::{Fallback, Slot};
use super::console::{Console, Done, refusal};
use crate::report::{self, Owed, Report};
use crate::syntax::{self, Diagnostic, Source};
use rayon::prelude::*;
use std::sync::Arc;

/// Lines are answered and written this many at a time.
const CHUNK: usize = 512;

/// The lines that are neither blank nor comments, each with its number.
pub fn lines(text: &str) -> Vec<(&str, usize)> {
    text.lines().zip(1..).filter(|(line, _)| !syntax::is_blank(line)).collect()
}

/// Once the time is up, what is `owed` for a line is unknown.
pub fn each_line(
    console: &mut Console,
    name: &str,
    lines: &[(&str, usize)],
    owed: Owed,
    answer: impl Fn(&Arc<Source>, &Slot) -> Result<Report, Diagnostic> + Sync,
) -> Done {
    let format = console.format();
    let budget = console.budget();
    let backstop = console.backstop.clone();
    backstop.owe(lines.iter().map(|&(_, number)| {
        Box::new(move |stop| report::skipped(format, owed, number, stop)) as Fallback
    }));
    let answered = |position: usize| {
        let (line, number) = lines[position];
        let slot = backstop.slot(position);
        let report = match budget.poll() {
            Err(stop) => report::skipped(format, owed, number, stop),
            Ok(()) => answer(&Source::at_line(name, line, number), &slot)
                .unwrap_or_else(|problem| refusal(format, &problem.into(), Some(number))),
        };
        // The report waits here for those before it, and a line that hangs must not take it along.
        let report = Arc::new(report);
        let kept = report.clone();
        slot.set(move |_| Arc::unwrap_or_clone(kept));
        report
    };
    for start in (0..lines.len()).step_by(CHUNK) {
        let chunk = start..lines.len().min(start + CHUNK);
        let reports: Vec<_> = chunk.clone().into_par_iter().with_max_len(8).map(answered).collect();
        console.emit_owed(chunk, reports.into_iter().map(Arc::unwrap_or_clone))?;
    }
    Ok(())
}
