//! `eqbase verify`: reads stored proofs and hands them to the checker.

use super::batch;
use super::console::{Console, Done, read_input};
use crate::budget::Budget;
use crate::kernel::{Proof, Rejection};
use crate::proof::stored::{FORMAT, Reading, StoredProof};
use crate::report;
use crate::syntax::{Diagnostic, Source, Span};
use crate::theory::Theory;
use itertools::Itertools;
use serde::Deserialize;
use serde::de::IgnoredAny;
use std::path::Path;
use std::sync::Arc;

pub const VERDICTS: &[&str] = &["verified"];

/// What `verify` reads of a line of `prove --json`.
#[derive(Deserialize)]
struct Line<P> {
    equation: Option<String>,
    proof: Option<P>,
}

#[derive(Deserialize)]
struct Versioned {
    format: u64,
}

pub fn run(theory: &Theory, path: &Path, console: &mut Console) -> Done {
    let (name, mut text) = read_input(path)?;
    if crate::syntax::is_blank(&text) {
        return Err(Diagnostic::error(format!("`{name}` holds no proofs"))
            .hint("give it what `eqbase prove --json` wrote")
            .into());
    }
    // One object that has been pretty-printed is still one proof.
    if text.starts_with("{\n") && serde_json::from_str::<IgnoredAny>(&text).is_ok() {
        text = text.replace('\n', " ");
    }
    let (budget, format) = (console.budget(), console.format());
    batch::each_line(console, &(name, text), VERDICTS, |source| {
        Ok(report::verification(format, &verify(theory, source, &budget)?))
    })
}

fn verify(
    theory: &Theory,
    source: &Arc<Source>,
    budget: &Budget,
) -> Result<Result<(Proof, Vec<String>), Rejection>, Diagnostic> {
    let malformed = |cause: serde_json::Error| {
        let start = source.text.floor_char_boundary(cause.column().saturating_sub(1));
        let error = Diagnostic::error(format!("this is not a line of `prove --json`: {cause}"));
        error
            .at(source.place(Span { start, end: start }))
            .hint("write proofs with `eqbase prove --json`")
    };
    match serde_json::from_str::<Line<Versioned>>(&source.text).map_err(malformed)?.proof {
        None => return Ok(Err(Rejection::Wrong("the line holds no proof".to_owned()))),
        Some(Versioned { format: FORMAT }) => {}
        Some(Versioned { format }) => {
            let error = Diagnostic::error(format!(
                "the proof has format {format}, and this release reads up to format {FORMAT}"
            ));
            return Err(error
                .at(source.whole())
                .hint("use the release that wrote it, or a later one"));
        }
    }
    let Line { equation, proof } =
        serde_json::from_str::<Line<StoredProof>>(&source.text).map_err(malformed)?;
    let read = proof
        .ok_or_else(|| Diagnostic::error("the line holds no proof"))
        .and_then(|proof| proof.read(theory, equation.as_deref()));
    let read = read.map_err(|problem| Rejection::Wrong(problem.message().to_owned()));
    Ok(read.and_then(|Reading { goal, argument, mut remarks }| {
        let proof = Proof::check(theory, &goal, argument, &mut budget.meter())?;
        if !proof.spare_actions().is_empty() {
            let spare = proof.spare_actions().iter().format(", ");
            remarks.push(format!("the proof holds only for alphabets that have {spare}"));
        }
        Ok((proof, remarks))
    }))
}
