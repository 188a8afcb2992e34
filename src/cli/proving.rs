//! `prove`, with its evidence in each format.

use super::args::{ProofFormat, ProveFlags};
use super::console::is_terminal;
use crate::derive::shorten::Wording;
use crate::derive::{Derivability, Workbench};
use crate::export::{coq, latex};
use crate::kernel::Refutation;
use crate::questions::{self, Outcome};
use crate::report::{self, Detail, Format, Report, Status};
use crate::term::Equation;
use crate::verdict::{Evidence, Want};

/// `line` is the equation's place in a batch.
pub fn prove(
    bench: &Workbench,
    equation: &Equation,
    flags: ProveFlags,
    format: Format,
    line: Option<usize>,
) -> Report {
    let want = if flags.no_evidence { Want::Verdict } else { Want::Evidence };
    let outcome = questions::prove(
        bench,
        equation,
        want,
        if flags.expand { Wording::Expanded } else { Wording::Short },
    );
    let detail = match flags.format {
        _ if flags.full => Detail::Full,
        ProofFormat::Text if is_terminal() => Detail::Brief,
        _ => Detail::Normal,
    };
    let text = || report::outcome(format, &bench.theory, equation, &outcome, detail, want);
    let exported = match (flags.format, &outcome.derivable) {
        (ProofFormat::Text, _) => return text(),
        (ProofFormat::Html, _) => Some(report::html::outcome(bench, equation, &outcome)),
        (ProofFormat::Latex, _) => latex_evidence(bench, &outcome, detail),
        (ProofFormat::Coq, Derivability::Derivable(Evidence::Checked(proof))) => {
            match (coq::script(&bench.theory, proof, &mut bench.budget.meter()), line) {
                (Ok(script), None) => Some(script),
                (Ok(script), Some(line)) => {
                    Some(format!("Module Line{line}.\n{script}End Line{line}.\n\n"))
                }
                (Err(stop), _) => return report::stopped(format, &[], stop),
            }
        }
        (ProofFormat::Coq, _) => None,
    };
    // Standard output holds only the export, so anything else that must be said goes beside it.
    let remark =
        if exported.is_none() || outcome.blame.is_some() { text().body } else { String::new() };
    // The export is what was asked for, so a verdict whose evidence is over a limit is no success.
    let missing = if exported.is_none() && outcome.derivable.shortfall().is_some() {
        Status::Unknown
    } else {
        Status::Yes
    };
    Report {
        status: outcome.status().max(missing),
        remark,
        ..Report::plain(exported.unwrap_or_default())
    }
}

fn latex_evidence(bench: &Workbench, outcome: &Outcome, detail: Detail) -> Option<String> {
    match &outcome.derivable {
        Derivability::Derivable(Evidence::Checked(proof)) => {
            Some(latex::proof(&bench.theory, proof.unchecked(), &detail.lemmas(proof.unchecked())))
        }
        Derivability::Underivable(Evidence::Checked(Refutation::Model(model))) => {
            Some(latex::countermodel(model))
        }
        _ => outcome.validity.counterexample().map(latex::counterexample),
    }
}
