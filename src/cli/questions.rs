//! The questions about one term or equation, from its text to its report.

use super::args::{
    LtsFlags, LtsFormat, NormalizeFlags, ProofFormat, ProveFlags, ValidFlags, Valuation,
};
use super::console::is_terminal;
use crate::analysis::{self, Derivable, Outcome, Refutation, Wording, Workbench};
use crate::export::{coq, graph, latex, svg};
use crate::report::{self, Detail, FormStyle, Format, Json, Report, Status};
use crate::semantics::Reduction;
use crate::syntax::{Diagnostic, Source};
use crate::term::{self, Action, Equation, Name, Term};
use crate::theory::Equivalence;
use crate::verdict::Want;
use rayon::prelude::*;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub enum Question {
    Normalize(NormalizeFlags),
    Prove(ProveFlags),
    Valid(ValidFlags),
    Spectrum,
    Inspect,
    Lts(LtsFlags),
}

/// Whether a question is asked alone or is one line of many.
#[derive(Clone, Copy, PartialEq)]
pub enum Company {
    Alone,
    Batch,
}

fn want(no_evidence: bool) -> Want {
    if no_evidence { Want::Verdict } else { Want::Evidence }
}

impl Question {
    /// Whether the question uses the axioms, and so the lemmas.
    pub fn rewrites(self) -> bool {
        matches!(self, Question::Normalize(_) | Question::Prove(_))
    }

    /// The fields of the answer that hold verdicts.
    pub fn verdicts(self) -> &'static [&'static str] {
        match self {
            Question::Normalize(_) => &["cross_check"],
            Question::Prove(_) => &["derivable", "valid"],
            Question::Valid(_) => &["valid"],
            Question::Spectrum | Question::Inspect | Question::Lts(_) => &[],
        }
    }

    pub fn answer(
        self,
        bench: &Workbench,
        source: &Arc<Source>,
        format: Format,
        company: Company,
    ) -> Result<Report, Diagnostic> {
        let theory = &*bench.theory;
        let mut report = match self {
            Question::Normalize(NormalizeFlags { strict, summary }) => {
                let style = if summary {
                    FormStyle::Summary
                } else if strict {
                    FormStyle::Strict
                } else {
                    FormStyle::Plain
                };
                report::normalization(
                    format,
                    theory,
                    &analysis::normalize(bench, &theory.read_term(source)?),
                    style,
                )
            }
            Question::Prove(flags) => prove(
                bench,
                &theory.read_equation(source)?,
                flags,
                format,
                (company == Company::Batch).then_some(source.first_line),
            ),
            Question::Valid(flags) => valid(bench, &theory.read_equation(source)?, flags, format)?,
            Question::Spectrum => {
                let equation = theory.read_equation(source)?;
                let results = Equivalence::ALL.par_iter().map(|it| {
                    (*it, bench.semantics().under(*it).validity(&equation, Want::Evidence))
                });
                report::spectrum(format, &equation, &results.collect::<Vec<_>>())
            }
            Question::Inspect => {
                let term = theory.read_term(source)?;
                report::inspection(
                    format,
                    &term,
                    term.is_closed().then(|| bench.semantics().inspect(&term)),
                )
            }
            Question::Lts(flags) => lts(bench, &theory.read_term(source)?, source, flags, format)?,
        };
        let is_export = matches!(
            self,
            Question::Prove(ProveFlags { format: ProofFormat::Latex | ProofFormat::Coq, .. })
                | Question::Lts(_)
        );
        if company == Company::Batch && format == Format::Text && !is_export {
            report.body =
                format!("# line {}: {}\n{}", source.first_line, source.text.trim(), report.body);
        }
        Ok(report)
    }
}

fn prove(
    bench: &Workbench,
    equation: &Equation,
    flags: ProveFlags,
    format: Format,
    line: Option<usize>,
) -> Report {
    let want = want(flags.no_evidence);
    let outcome = analysis::prove(
        bench,
        equation,
        want,
        if flags.expand { Wording::Expanded } else { Wording::Short },
    );
    let detail = if flags.full {
        Detail::Full
    } else if is_terminal() && flags.format == ProofFormat::Text {
        Detail::Brief
    } else {
        Detail::Normal
    };
    let text = || report::outcome(format, &bench.theory, equation, &outcome, detail, want);
    let exported = match (flags.format, &outcome.derivable) {
        (ProofFormat::Text, _) => return text(),
        (ProofFormat::Latex, _) => latex_evidence(bench, &outcome, detail),
        (ProofFormat::Coq, Derivable::Proved(proof)) => {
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
    // The export is what was asked for, so a yes without one is no success.
    let missing = if exported.is_none() && outcome.derivable.stop().is_some() {
        Status::Unknown
    } else {
        Status::Yes
    };
    Report { status: outcome.status().max(missing), body: exported.unwrap_or_default(), remark }
}

fn latex_evidence(bench: &Workbench, outcome: &Outcome, detail: Detail) -> Option<String> {
    match &outcome.derivable {
        Derivable::Proved(proof) => {
            Some(latex::proof(&bench.theory, proof.argument(), &detail.lemmas(proof.argument())))
        }
        Derivable::Refuted(Refutation::Model(model)) => Some(latex::countermodel(model)),
        _ => outcome.validity.counterexample().map(latex::counterexample),
    }
}

fn valid(
    bench: &Workbench,
    equation: &Equation,
    flags: ValidFlags,
    format: Format,
) -> Result<Report, Diagnostic> {
    let (semantics, want) = (bench.semantics(), want(flags.no_evidence));
    let validity = match flags.valuation {
        Valuation::Symbolic => semantics.validity(equation, want),
        Valuation::Paper if semantics.is_papers_setting() && !equation.has_declared() => {
            semantics.by_papers_valuation(equation, want)
        }
        Valuation::Paper => {
            let error = Diagnostic::error(
                "the paper's valuation decides only bisimilarity of the built-in operators, under `communication ccs` or `none`",
            );
            return Err(error.hint("leave out `--valuation paper`"));
        }
    };
    Ok(report::validity(format, equation, &validity))
}

fn lts(
    bench: &Workbench,
    term: &Term,
    source: &Arc<Source>,
    flags: LtsFlags,
    format: Format,
) -> Result<Report, Diagnostic> {
    if let Some(variable) = term::variables([term]).first() {
        let error = Diagnostic::error(format!(
            "only a closed term has a transition system, and `{variable}` is a variable"
        ));
        return Err(error.at(source.whole()).hint("put a process in its place"));
    }
    let lts = match bench
        .semantics()
        .lts(term, if flags.minimise { Reduction::Minimised } else { Reduction::Raw })
    {
        Ok(lts) => lts,
        Err(stop) => return Ok(report::stopped(format, &[], stop)),
    };
    let text = match flags.format {
        LtsFormat::Text => graph::text(&lts),
        LtsFormat::Aut => graph::aldebaran(&lts, "tau"),
        LtsFormat::AutCadp
            if lts
                .transitions
                .iter()
                .any(|(_, action, _)| *action == Action::Name(Name::new("i"))) =>
        {
            return Err(Diagnostic::error("CADP would read the action `i` as silent")
                .at(source.whole())
                .hint("rename the action"));
        }
        LtsFormat::AutCadp => graph::aldebaran(&lts, "i"),
        LtsFormat::Dot => graph::dot(&lts),
        LtsFormat::Svg
            if lts.states.len() > svg::MOST_STATES
                || lts.transitions.len() > svg::MOST_TRANSITIONS =>
        {
            let sizes =
                format!("{} states and {} transitions", lts.states.len(), lts.transitions.len());
            let error = Diagnostic::error(format!(
                "{sizes} are over the limit for a picture, {} and {}",
                svg::MOST_STATES,
                svg::MOST_TRANSITIONS
            ));
            return Err(error.hint("try `--minimise`, or `--format aut`"));
        }
        LtsFormat::Svg => svg::picture(&lts),
    };
    let transitions = || {
        lts.transitions
            .iter()
            .map(|(from, action, to)| (from, action.to_string(), to))
            .collect::<Vec<_>>()
    };
    Ok(Report::new(
        format,
        Status::Yes,
        || Json::default().with("states", lts.states.len()).with("transitions", transitions()),
        || text,
    ))
}
