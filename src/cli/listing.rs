//! `eqbase rules` and `eqbase explain`, and the axioms in force as a listing.

use crate::report::manual;
use crate::theory::Theorem;

use crate::load::catalogue;
use crate::report::{Format, Json, Report, Status, table};
use crate::syntax::{Diagnostic, did_you_mean};
use crate::theory::Theory;

pub fn bundled(format: Format, name: Option<&str>) -> Result<Report, Diagnostic> {
    let describe = |set: &catalogue::Set| {
        Json::default().with("name", set.name).with("summary", set.summary())
    };
    let Some(name) = name else {
        return Ok(Report::plain(match format {
            Format::Json => catalogue::sets().iter().map(|set| describe(set).line()).collect(),
            Format::Text => table(
                catalogue::sets()
                    .iter()
                    .map(|set| vec![set.name.to_owned(), set.summary().to_owned()]),
            ),
        }));
    };
    let set = catalogue::find(name).ok_or_else(|| {
        let error = Diagnostic::error(format!("there is no bundled set `{name}`"))
            .hint("`eqbase rules` lists them");
        error.or_hint(did_you_mean(name, catalogue::sets().iter().map(|set| set.name)))
    })?;
    Ok(Report::new(
        format,
        Status::Yes,
        || describe(set).with("text", set.text),
        || set.text.to_owned(),
    ))
}

/// A theorem or a word of the manual, or for no name the list of all.
pub fn explanation(format: Format, name: &str) -> Result<Report, Diagnostic> {
    let theorems = Theorem::all().map(|it| (it.name(), manual::gist(it)));
    let entries: Vec<(&str, String)> = theorems.chain(manual::terms()).collect();
    let describe = |(name, summary): &(&str, String)| {
        Json::default().with("name", name).with("summary", summary)
    };
    if name.is_empty() {
        let listed = |(name, summary): &(&str, String)| vec![(*name).to_owned(), summary.clone()];
        let (theorems, words) = entries.split_at(Theorem::all().count());
        return Ok(Report::plain(match format {
            Format::Json => entries.iter().map(|it| describe(it).line()).collect(),
            Format::Text => format!(
                "Theorems:\n{}\nWords:\n{}",
                table(theorems.iter().map(listed)),
                table(words.iter().map(listed))
            ),
        }));
    }
    let wanted = name.trim_end_matches(',').replace('_', "-").to_lowercase();
    let entry = entries.iter().find(|(own, _)| own.to_lowercase() == wanted).ok_or_else(|| {
        let error = Diagnostic::error(format!("the manual has no theorem or word `{name}`"))
            .hint("`eqbase explain` lists them");
        error.or_hint(did_you_mean(name, entries.iter().map(|(own, _)| *own)))
    })?;
    let section = Theorem::named(entry.0).map(manual::section);
    let text = || {
        format!(
            "{}: {}\n{}",
            entry.0,
            entry.1,
            section.as_ref().map_or(String::new(), |it| format!("\n{it}\n"))
        )
    };
    Ok(Report::new(format, Status::Yes, || describe(entry).maybe("text", section.as_ref()), text))
}

pub fn in_force(theory: &Theory) -> Report {
    let rules = theory.signature().all_rules().map(|rule| format!("rule {rule}\n"));
    let axioms = theory.axioms().iter().map(|axiom| format!("axiom {axiom}\n"));
    Report::plain(
        rules
            .chain(axioms)
            .chain(theory.lemmas().iter().map(|lemma| format!("lemma {}\n", lemma.schema)))
            .collect(),
    )
}
