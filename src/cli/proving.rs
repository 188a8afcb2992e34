//! `prove`, with its evidence in each format.

use super::args::{ProofFormat, ProveFlags};
use super::backstop::Fallback;
use super::console::is_terminal;
use crate::derive::shorten::Wording;
use crate::derive::{Derivability, Workbench};
use crate::export::{coq, latex};
use crate::kernel::Refutation;
use crate::questions::{self, Outcome};
use crate::report::{self, Detail, Format, Owed, Report, Status};
use crate::semantics::Validity;
use crate::term::Equation;
use crate::verdict::{Evidence, Want};

#[derive(Clone)]
pub struct Request {
    pub equation: Equation,
    pub flags: ProveFlags,
    pub format: Format,
    /// The equation's place in a batch.
    pub line: Option<usize>,
}

impl Request {
    fn want(&self) -> Want {
        if self.flags.no_evidence { Want::Verdict } else { Want::Evidence }
    }

    /// `meanwhile` gets the verdicts once they are settled, in case there is no time for the proof.
    pub fn answer(&self, bench: &Workbench, meanwhile: &dyn Fn(Fallback)) -> Report {
        let wording = if self.flags.expand { Wording::Expanded } else { Wording::Short };
        let derived = |validity: &Validity| {
            let request = self.clone();
            let validity = validity.clone();
            let bench = Workbench::new(bench.theory.clone(), bench.budget.clone(), None);
            meanwhile(Box::new(move |stop| {
                reported(&bench, &request, &Outcome::unproved(validity, stop))
            }));
        };
        let outcome =
            questions::prove_in_stages(bench, &self.equation, self.want(), wording, &derived);
        reported(bench, self, &outcome)
    }
}

fn reported(bench: &Workbench, request: &Request, outcome: &Outcome) -> Report {
    let Request { ref equation, flags, format, line } = *request;
    let want = request.want();
    let detail = match flags.format {
        _ if flags.full => Detail::Full,
        ProofFormat::Text if is_terminal() => Detail::Brief,
        _ => Detail::Normal,
    };
    let text = || report::outcome(format, &bench.theory, equation, outcome, detail, want);
    let exported = match (flags.format, &outcome.derivable) {
        (ProofFormat::Text, _) => return text(),
        (ProofFormat::Html, _) => Some(report::html::outcome(bench, equation, outcome)),
        (ProofFormat::Latex, _) => latex_evidence(bench, outcome, detail),
        (ProofFormat::Coq, Derivability::Derivable(Evidence::Checked(proof))) => {
            match (coq::script(&bench.theory, proof, &mut bench.budget.meter()), line) {
                (Ok(script), None) => Some(script),
                (Ok(script), Some(line)) => {
                    Some(format!("Module Line{line}.\n{script}End Line{line}.\n\n"))
                }
                (Err(stop), _) => return report::stopped(format, Owed::NOTHING, stop),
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
