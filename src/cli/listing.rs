//! `eqbase rules`, and the axioms in force as a listing.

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
