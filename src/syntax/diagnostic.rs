//! Errors and warnings about input: a message, the places that it is about, and a hint.

use super::{Place, printable};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use itertools::Itertools;
use std::fmt;

/// How many errors of one run are shown.
const SHOWN: usize = 20;
/// How many bytes of a line are quoted on each side of a place.
const QUOTED: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    places: Vec<(Place, String)>,
    hint: Option<String>,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Diagnostic {
        let message = printable(&message.into());
        Diagnostic { severity: Severity::Error, message, places: Vec::new(), hint: None }
    }

    pub fn warning(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(message) }
    }

    /// The error for definitions that reach each other, and the first again, without a step.
    pub fn unguarded(cycle: &[crate::term::Name]) -> Diagnostic {
        let message = format!(
            "`{}` reaches itself without a step: {} -> {}",
            cycle[0],
            cycle.iter().format(" -> "),
            cycle[0]
        );
        Diagnostic::error(message)
            .hint("each cycle of definitions must pass an action, as in `X = a.X`")
    }

    pub fn at(self, place: Place) -> Diagnostic {
        self.labelled(place, "")
    }

    pub fn labelled(mut self, place: Place, label: &str) -> Diagnostic {
        self.places.push((place, label.to_owned()));
        self
    }

    pub fn hint(self, hint: impl Into<String>) -> Diagnostic {
        Diagnostic { hint: Some(printable(&hint.into())), ..self }
    }

    /// Replaces the hint if there is a better one.
    pub fn or_hint(self, better: Option<String>) -> Diagnostic {
        Diagnostic { hint: better.or(self.hint), ..self }
    }

    /// Where in its source the first place starts.
    pub fn offset(&self) -> Option<usize> {
        self.places.first().map(|(place, _)| place.span.start)
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    /// The diagnostic on one line, for JSON.
    pub fn brief(&self) -> String {
        let place = self.places.first().map(|(place, _)| format!("{place}: "));
        let hint = self.hint.as_ref().map(|hint| format!(" ({hint})"));
        format!("{}{}{}", place.unwrap_or_default(), self.message, hint.unwrap_or_default())
    }

    pub fn render(&self, renderer: &Renderer) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group = Group::with_title(level.primary_title(&self.message));
        for (place, label) in &self.places {
            let text = &place.source.text;
            let span = place.span;
            let start =
                text.ceil_char_boundary(span.start.saturating_sub(QUOTED)).max(place.line_start());
            let line_end =
                text[span.start..].find('\n').map_or(text.len(), |length| span.start + length);
            let end = text.floor_char_boundary(span.start + QUOTED).min(line_end);
            let mark = AnnotationKind::Primary.span(span.start - start..span.end.min(end) - start);
            let mark = if label.is_empty() { mark } else { mark.label(label) };
            let snippet = Snippet::source(&text[start..end]).line_start(place.line());
            group = group.element(snippet.path(&place.source.name).annotation(mark));
        }
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.with_name("hint").message(hint));
        }
        renderer.render(&[group])
    }
}

/// Bad input. It prints every problem found, each with its place and a hint.
#[derive(Clone, Debug)]
pub struct Error(Vec<Diagnostic>);

impl Error {
    /// Succeeds if there are no `problems`.
    pub(crate) fn check(problems: Vec<Diagnostic>) -> Result<(), Error> {
        if problems.is_empty() { Ok(()) } else { Err(Error(problems)) }
    }

    pub(crate) fn into_problems(self) -> Vec<Diagnostic> {
        self.0
    }

    pub(crate) fn brief(&self) -> String {
        self.0.iter().take(SHOWN).map(Diagnostic::brief).join("; ")
    }

    pub(crate) fn render(&self, renderer: &Renderer) -> String {
        let shown = self.0.iter().take(SHOWN).map(|problem| problem.render(renderer));
        let more = (self.0.len() > SHOWN).then(|| format!("… and {} more", self.0.len() - SHOWN));
        shown.chain(more).join("\n\n")
    }
}

impl From<Diagnostic> for Error {
    fn from(problem: Diagnostic) -> Error {
        Error(vec![problem])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

impl std::error::Error for Error {}

/// A hint that names the known word closest to `word`, if one is close.
pub fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let lower = word.to_lowercase();
    let near =
        known.into_iter().filter(|known| known.len().abs_diff(word.len()) < 4 && word.len() < 100);
    let scored = near.map(|known| (strsim::osa_distance(&lower, &known.to_lowercase()), known));
    let (distance, closest) = scored.min_by_key(|(distance, _)| *distance)?;
    (distance <= 1 + word.chars().count() / 4).then(|| format!("did you mean `{closest}`?"))
}
