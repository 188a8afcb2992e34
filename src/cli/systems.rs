//! `lts`: the transition system of a closed term, in each format.

use super::args::{LtsFlags, LtsFormat};
use crate::budget::Budget;
use crate::derive::Workbench;
use crate::export::{graph, svg};
use crate::report::{self, Format, Json, Owed, Report, Status};
use crate::semantics::{Lts, Reduction};
use crate::syntax::{Diagnostic, Source};
use crate::term::{self, Action, Term};
use std::sync::Arc;

/// Refuses an open term, since only a closed one `does` what is asked about.
pub fn closed(term: &Term, source: &Arc<Source>, does: &str) -> Result<(), Diagnostic> {
    let Some(&variable) = term::variables([term]).first() else { return Ok(()) };
    let error =
        Diagnostic::error(format!("only a closed term {does}, and `{variable}` is a variable"));
    Err(error
        .at(source.whole())
        .hint(format!("put a process in its place, or pass `--action {variable}`")))
}

pub fn lts(
    bench: &Workbench,
    term: &Term,
    source: &Arc<Source>,
    flags: LtsFlags,
    format: Format,
) -> Result<Report, Diagnostic> {
    closed(term, source, "has a transition system")?;
    let lts = match bench
        .semantics()
        .lts(term, if flags.minimise { Reduction::Minimised } else { Reduction::Raw })
    {
        Ok(lts) => lts,
        Err(stop) => return Ok(report::stopped(format, Owed::NOTHING, stop)),
    };
    let text = match flags.format {
        LtsFormat::Text => graph::text(&lts),
        LtsFormat::Aut => {
            aldebaran(&lts, "mCRL2", graph::mcrl2_label).map_err(|it| it.at(source.whole()))?
        }
        LtsFormat::AutCadp => {
            aldebaran(&lts, "CADP", graph::cadp_label).map_err(|it| it.at(source.whole()))?
        }
        LtsFormat::Dot => graph::dot(&lts),
        LtsFormat::Svg if !svg::fits(&lts) => {
            let sizes =
                format!("{} states and {} transitions", lts.states.len(), lts.transitions.len());
            let limits = format!("{} and {}", Budget::PICTURE_STATES, Budget::PICTURE_TRANSITIONS);
            let error =
                Diagnostic::error(format!("{sizes} are over the limit for a picture, {limits}"));
            return Err(error.hint("try `--minimise`, or `--format aut`"));
        }
        LtsFormat::Svg => svg::picture(&lts, &[], "tip"),
    };
    let json = || {
        let transitions =
            lts.transitions.iter().map(|(from, action, to)| (from, action.to_string(), to));
        Json::default()
            .with("states", lts.states.len())
            .with("transitions", transitions.collect::<Vec<_>>())
            .maybe(
                "terminating",
                (bench.theory.calculus().has_termination()).then_some(&lts.terminating),
            )
    };
    Ok(Report::new(format, Status::Yes, json, || text))
}

/// Refuses an action that the `tool` would take for a silent step or for termination.
fn aldebaran(lts: &Lts, tool: &str, label: fn(Action) -> String) -> Result<String, Diagnostic> {
    let special = [(Action::Tau, "silent"), (Action::Done, "termination")];
    for (own, reading) in &special[..1 + usize::from(!lts.terminating.is_empty())] {
        let word = label(*own);
        if lts
            .transitions
            .iter()
            .any(|(_, action, _)| matches!(action, Action::Name(name) if name.as_str() == word))
        {
            return Err(Diagnostic::error(format!(
                "{tool} would read the action `{word}` as {reading}"
            ))
            .hint("rename the action"));
        }
    }
    Ok(graph::aldebaran(lts, &label))
}
