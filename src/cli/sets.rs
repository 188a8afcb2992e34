//! The questions about a whole rule set, from the set to its report.

use super::args::CheckFormat;
use super::console::{Console, Done};
use super::store;
use crate::derive::Workbench;
use crate::derive::schemata::SchemaVerdict;
use crate::questions::{self, Certificate, Completeness, Independence};
use crate::report::{self, Detail, Format, Owed, Report};
use crate::syntax::Diagnostic;
use crate::theory::Theory;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

pub enum Analysis {
    Check(CheckFormat),
    Sound,
    /// With the file for the certificate.
    Complete(Option<PathBuf>),
    Independent(Detail),
    Suggest,
    Axiomatize,
}

pub const AXIOMATIZED: Owed = Owed::Verdicts(&["sound", "ground_complete"]);

pub fn analyse(theory: Theory, analysis: Analysis, console: &mut Console) -> Done {
    let bench = console.workbench(theory);
    let format = console.format();
    let theory = &*bench.theory;
    console.review_lemmas(&bench);
    let report = match analysis {
        Analysis::Check(style) => return check(&bench, style, console),
        Analysis::Sound => report::soundness(format, theory, &questions::soundness(&bench)),
        Analysis::Complete(path) => return complete(&bench, path.as_deref(), console),
        Analysis::Independent(detail) => {
            let report = move |bench: &Workbench, independence: &Independence| {
                report::independence(format, &bench.theory, independence, detail)
            };
            return independent(&bench, report, &|_| String::new(), console);
        }
        Analysis::Axiomatize => match questions::axiomatize(&bench) {
            Ok(result) => report::axiomatization(format, &result),
            Err(stop) => report::stopped(format, AXIOMATIZED, stop),
        },
        Analysis::Suggest => report::suggestions(format, &questions::suggestions(&bench)),
    };
    console.emit([report])
}

fn complete(bench: &Workbench, certificate: Option<&Path>, console: &mut Console) -> Done {
    let completeness = questions::completeness(bench);
    let report = report::completeness(console.format(), &bench.theory, &completeness);
    let kept = certificate.map(|path| certify(bench, &completeness, path)).transpose();
    if let Ok(Some(Some(warning))) = &kept {
        console.warn(warning);
    }
    console.emit([report])?;
    kept?;
    Ok(())
}

/// Stores the certificate, or warns that the file is kept because the new one may have less in it.
fn certify(
    bench: &Workbench,
    completeness: &Completeness,
    path: &Path,
) -> Result<Option<Diagnostic>, Diagnostic> {
    let certificate = Certificate::of(&bench.theory, completeness);
    let mut stops = completeness.findings().filter_map(|(_, finding)| finding.stop());
    let is_cut_short = bench.budget.poll().is_err() && stops.next().is_some();
    if path.is_file() && (is_cut_short || certificate.verdicts.is_empty()) {
        let cause = if is_cut_short { "the run was cut short" } else { "no verdict is settled" };
        let message = format!("`{}` is left as it was, since {cause}", path.display());
        return Ok(Some(Diagnostic::warning(message)));
    }
    let text =
        serde_json::to_string(&certificate).expect("a certificate has only strings for keys");
    store::replace(path, &(text + "\n")).map(|()| None)
}

/// Prints the `row` of each axiom as soon as it and those before it are settled, and then the `report`.
fn independent(
    bench: &Workbench,
    report: impl Fn(&Workbench, &Independence) -> Report + Clone + Send + 'static,
    row: &dyn Fn(&SchemaVerdict) -> String,
    console: &mut Console,
) -> Done {
    let settled = Arc::new(Mutex::new(Vec::new()));
    let fallback = {
        let settled = settled.clone();
        let report = report.clone();
        let bench = Workbench::new(bench.theory.clone(), bench.budget.clone(), None);
        move |stop| {
            let settled = settled.lock().unwrap_or_else(PoisonError::into_inner).clone();
            report(&bench, &Independence::cut_short(&bench.theory, settled, stop))
        }
    };
    console.backstop.slot(0).set(fallback);
    let mut written = Ok(());
    let independence = questions::independence(bench, &mut |axiom| {
        settled.lock().unwrap_or_else(PoisonError::into_inner).push(axiom.clone());
        let row = row(axiom);
        if written.is_ok() && !row.is_empty() {
            written = console.emit_part([Report::plain(row)]);
        }
    });
    written?;
    console.emit([report(bench, &independence)])
}

fn check(bench: &Workbench, style: CheckFormat, console: &mut Console) -> Done {
    let format = console.format();
    let completeness = Arc::new(questions::completeness(bench));
    let table = report::CheckTable::new(&bench.theory, &completeness);
    let is_table = style == CheckFormat::Text && format == Format::Text;
    if is_table {
        console.emit_part([Report::plain(table.opening())])?;
    }
    let shared = completeness.clone();
    let report = move |bench: &Workbench, independence: &Independence| {
        let report = report::check(format, &bench.theory, &shared, independence);
        match style {
            CheckFormat::Text => report,
            CheckFormat::Html => {
                Report { body: report::html::check(bench, &shared, independence), ..report }
            }
        }
    };
    let row = |axiom: &SchemaVerdict| if is_table { table.row(axiom) } else { String::new() };
    independent(bench, report, &row, console)
}
