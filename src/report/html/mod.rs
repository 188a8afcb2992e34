//! `check` and `prove` as one page. It loads nothing, and all that a user wrote is escaped.

mod calculation;
mod evidence;
mod math;
mod rule_set;
mod setting;

pub use rule_set::check;

use evidence::Holding;
use math::math;

use crate::derive::{Derivability, Workbench};
use crate::export::svg::escape;
use crate::questions::Outcome;
use crate::term::{Equation, Name};
use crate::theory::Theory;
use crate::verdict::{Evidence, Verdict};
use itertools::Itertools;
use std::fmt::Display;

/// Opens what a link leads to, and everything for printing.
const SCRIPT: &str = "addEventListener('hashchange', () => { const it = document.getElementById(location.hash.slice(1)); if (it) { it.open = true; it.firstElementChild.focus(); } });\n\
    addEventListener('beforeprint', () => document.querySelectorAll('details').forEach(it => it.open = true));";

/// The state of one page while it is written.
struct Page<'a> {
    bench: &'a Workbench,
    pictures: usize,
}

fn text(it: impl Display) -> String {
    escape(&it.to_string())
}

fn code(it: impl Display) -> String {
    format!("<code>{}</code>", text(it))
}

/// A sentence whose backquotes mark operators and names, and whose braces are around sets of actions.
fn sentence(it: impl Display) -> String {
    let with_sets = |part: &str| {
        let pieces = part.split_inclusive('}').map(|piece| match piece.find('{') {
            Some(at) if piece.ends_with('}') => text(&piece[..at]) + &math(&piece[at..]),
            _ => text(piece),
        });
        pieces.collect()
    };
    let quoted =
        |part: &str| if part.contains(char::is_alphanumeric) { code(part) } else { math(part) };
    it.to_string()
        .split('`')
        .enumerate()
        .map(|(at, part)| if at % 2 == 1 { quoted(part) } else { with_sets(part) })
        .collect()
}

/// The same for a sentence that may start with an equation.
fn sentence_about(equation: Option<&Equation>, it: &str) -> String {
    let parts =
        equation.and_then(|equation| Some((equation, it.strip_prefix(&equation.to_string())?)));
    parts.map_or_else(|| sentence(it), |(equation, rest)| math(equation) + &sentence(rest))
}

fn link(id: impl Display, label: impl Display) -> String {
    format!("<a href=\"#{id}\">{}</a>", text(label))
}

fn painted(colour: Verdict, word: Verdict) -> String {
    format!("<span class=\"{colour}\">{word}</span>")
}

#[derive(Clone, Copy, PartialEq)]
enum Fold {
    Open,
    Closed,
}

/// A row that opens if there is something `inside`.
fn row(id: Option<String>, cells: &[String], inside: &str, fold: Fold) -> String {
    let cells = cells.iter().map(|it| format!("<span>{it}</span>")).join(" ");
    let id = id.map_or(String::new(), |id| format!(" id=\"{id}\""));
    if inside.is_empty() {
        return format!("<div class=\"row\"{id}>{cells}</div>\n");
    }
    format!(
        "<details{id}{}><summary>{cells}</summary>\n<div class=\"inside\">{inside}</div></details>\n",
        if fold == Fold::Open { " open" } else { "" }
    )
}

/// `reason` is markup.
fn verdict(question: &str, verdict: Verdict, reason: String, inside: &str) -> String {
    row(
        Some(question.replace(' ', "-")),
        &[text(question), painted(verdict, verdict), reason],
        inside,
        Fold::Closed,
    )
}

/// The title is text, and the heading is markup.
fn document([title, heading]: [String; 2], theory: &Theory, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<main>\n<h1>{heading}</h1>\n<p class=\"soft\">{}</p>\n{body}</main>\n<script>\n{SCRIPT}\n</script>\n</body>\n</html>\n",
        include_str!("page.css"),
        text(super::soundness::setting(theory).trim_end()).replace(
            &text(format!(" over {}", theory.signature())),
            &format!(" over {}", link("operators", "these operators"))
        ),
        title = text(title),
    )
}

impl Page<'_> {
    /// A name, as a link if it is that of an axiom or of a principle.
    fn cited(&self, name: Name) -> String {
        let theory = &self.bench.theory;
        let axiom =
            theory.axioms().iter().position(|it| it.name == name).map(|at| format!("axiom-{at}"));
        let principle = theory
            .principles()
            .iter()
            .find(|it| it.name() == name)
            .map(|it| format!("principle-{it}"));
        axiom.or(principle).map_or_else(|| text(name), |id| link(id, name))
    }
}

pub fn outcome(bench: &Workbench, equation: &Equation, outcome: &Outcome) -> String {
    let theory = &*bench.theory;
    let mut page = Page { bench, pictures: 0 };
    let (reason, inside, used) = match &outcome.derivable {
        Derivability::Derivable(Evidence::Checked(proof)) => {
            (Some("checked".to_owned()), page.proof(proof.unchecked()), proof.unchecked().axioms())
        }
        Derivability::Underivable(Evidence::Checked(why)) => {
            let is_repeated = why.model().is_none() && outcome.validity.counterexample().is_some();
            (
                Some(why.summary(theory)),
                if is_repeated {
                    String::new()
                } else {
                    page.refutation(theory, why, Holding::All)
                },
                Default::default(),
            )
        }
        other => (other.shortfall().map(|it| it.to_string()), String::new(), Default::default()),
    };
    let counterexample = outcome
        .validity
        .counterexample()
        .map(|it| page.counterexample(theory, it))
        .unwrap_or_default();
    let why = outcome
        .blame
        .as_ref()
        .map(|it| it.message())
        .or(outcome.validity.stop().map(|it| it.to_string()));
    let titled = |(id, title): (&str, &str), body: &str| {
        if body.is_empty() {
            String::new()
        } else {
            format!("<h2 id=\"{id}\">{title}</h2>\n{body}")
        }
    };
    let is_refuted = outcome.derivable.verdict() == Verdict::No;
    let parts = [
        ("derivation", if is_refuted { "Why it does not follow" } else { "Proof" }),
        ("counterexample", "Counterexample"),
    ];
    let theorems = setting::theorems(outcome.validity.theorems());
    let shown =
        [(parts[0], &inside), (parts[1], &counterexample), (("theorems", "Theorems"), &theorems)];
    let with_link = |reason: Option<String>, choices: [usize; 2]| {
        let part = choices.into_iter().map(|at| shown[at]).find(|(_, body)| !body.is_empty());
        reason
            .map(sentence)
            .into_iter()
            .chain(part.map(|((id, title), _)| link(id, title.to_lowercase())))
            .join(": ")
    };
    let verdicts = verdict("derivable", outcome.derivable.verdict(), with_link(reason, [0, 1]), "")
        + &verdict(
            "valid",
            outcome.validity.verdict(),
            with_link(why.or(Some("checked".to_owned())), [1, 2]),
            "",
        );
    let axioms = theory.axioms().iter().enumerate().map(|(at, axiom)| {
        let used = if used.contains(&axiom.name) { "used" } else { "" };
        format!("<tr id=\"axiom-{at}\"><th scope=\"row\">{}</th><td>{}</td><td class=\"by\">{used}</td></tr>\n", text(axiom.name), math(axiom.statement()))
    });
    let principles = theory.principles().iter().map(|it| {
        format!(
            "<tr id=\"principle-{it}\"><th scope=\"row\">{it}</th><td>{}</td><td></td></tr>\n",
            text(it.statement())
        )
    });
    let body = [
        titled(("verdicts", "Verdicts"), &format!("<div class=\"verdicts\">\n{verdicts}</div>\n")),
        titled(parts[0], &inside),
        titled(parts[1], &counterexample),
        titled(
            ("axioms", "Axioms"),
            &format!("<table>\n{}</table>\n", axioms.chain(principles).format("")),
        ),
        setting::operators(theory),
        theorems,
    ];
    document([equation.to_string(), math(equation)], theory, &body.concat())
}
