//! `check` and `prove` as one page. It loads nothing, and all that a user wrote is escaped.

mod calculation;
mod evidence;

use super::cases::sections;
use crate::derive::axioms::Judgement;
use crate::derive::minimise::Redundant;
use crate::derive::schemata::SchemaVerdict;
use crate::derive::{Derivability, Workbench};
use crate::export::svg::escape;
use crate::kernel::{About, Grounds, restricted};
use crate::questions::{Completeness, Independence, Outcome};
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

/// A sentence whose backquotes mark code.
fn sentence(it: impl Display) -> String {
    it.to_string()
        .split('`')
        .enumerate()
        .map(|(at, part)| if at % 2 == 1 { code(part) } else { text(part) })
        .collect()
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

fn verdict(question: &str, verdict: Verdict, reason: Option<String>, inside: &str) -> String {
    row(
        None,
        &[text(question), painted(verdict, verdict), reason.map(sentence).unwrap_or_default()],
        inside,
        Fold::Closed,
    )
}

fn document(title: &str, theory: &Theory, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<main>\n<h1>{title}</h1>\n<p class=\"soft\">{}</p>\n{body}</main>\n<script>\n{SCRIPT}\n</script>\n</body>\n</html>\n",
        include_str!("page.css"),
        text(super::soundness::setting(theory).trim_end()),
        title = text(title),
    )
}

impl Page<'_> {
    /// A name, as a link if it is an axiom's.
    fn cited(&self, name: Name) -> String {
        let axiom = self.bench.theory.axioms().iter().position(|it| it.name == name);
        axiom.map_or_else(|| text(name), |at| format!("<a href=\"#axiom-{at}\">{}</a>", text(name)))
    }

    fn finding(&mut self, grounds: &Grounds) -> String {
        let theory = &*self.bench.theory;
        match grounds {
            Grounds::Gap(gap) => {
                let own = gap.only_over().and_then(|alphabet| restricted(theory, alphabet).ok());
                self.refutation(own.as_ref().unwrap_or(theory), gap.refutation())
            }
            Grounds::Elimination(elimination) => {
                let section = |it: &super::cases::Section| {
                    let rows = it.cases.iter().map(|case| {
                        format!(
                            "<tr><td>{}</td><td class=\"by\">{}</td></tr>\n",
                            code(&case.equation),
                            text(case.reason())
                        )
                    });
                    format!(
                        "<h3>{}</h3>\n<table>\n{}</table>\n",
                        sentence(&it.title),
                        rows.format("")
                    )
                };
                sections(theory, elimination).iter().map(section).collect()
            }
            Grounds::Base(base) => base.parts().2.iter().map(|it| self.proof(it)).collect(),
            Grounds::Inversion(inversion) => {
                inversion.derivations().iter().map(|it| self.proof(it)).collect()
            }
            Grounds::Loops(laws) => laws.derivations().iter().map(|it| self.proof(it)).collect(),
            Grounds::Unsound(_) => String::new(),
        }
    }

    fn invalid(&mut self, judgement: &Judgement) -> String {
        let theory = self.bench.theory.clone();
        let why = judgement
            .validity
            .counterexample()
            .map(|it| format!("<h3>Not valid</h3>\n{}", self.counterexample(&theory, it)));
        why.or(judgement
            .validity
            .stop()
            .map(|stop| format!("<p>Validity: {}</p>\n", sentence(stop))))
            .unwrap_or_default()
    }

    fn axiom(&mut self, at: usize, judgement: &Judgement, redundant: &SchemaVerdict) -> String {
        let theory = self.bench.theory.clone();
        let premises = redundant.premises();
        let mut inside = self.invalid(judgement);
        inside += &match (redundant.refutation(), redundant.stop()) {
            (Some((_, why)), _) => format!(
                "<h3>It does not follow from the others</h3>\n{}",
                self.refutation(&theory, why)
            ),
            (_, Some(stop)) => format!("<p>{}</p>\n", sentence(stop)),
            _ => redundant.proofs().iter().map(|it| self.proof(it.unchecked())).collect(),
        };
        let remark = match (redundant.stop(), premises.is_empty()) {
            (Some(_), _) => String::new(),
            (_, true) => {
                format!("<span class=\"soft\">{}</span>", text(redundant.summary(&theory)))
            }
            (_, false) => {
                format!("from {}", premises.iter().map(|it| self.cited(*it)).format(", "))
            }
        };
        let valid = judgement.validity.verdict();
        let follows = redundant.verdict();
        let cells = [
            text(redundant.schema.name),
            code(redundant.schema.statement()),
            painted(valid, valid),
            painted(follows.negated(), follows),
            remark,
        ];
        row(Some(format!("axiom-{at}")), &cells, &inside, Fold::Closed)
    }
}

pub fn check(
    bench: &Workbench,
    completeness: &Completeness,
    independence: &Independence,
) -> String {
    let theory = &*bench.theory;
    let soundness = &completeness.soundness;
    let mut page = Page { bench, pictures: 0 };
    let failing = soundness
        .axioms
        .iter()
        .filter(|it| it.validity.verdict() == Verdict::No)
        .map(|it| it.name)
        .join(", ");
    let context = soundness.context_failure.as_ref();
    let reason = (!failing.is_empty())
        .then(|| format!("not valid: {failing}"))
        .or(context.map(|it| format!("{} fails in a context", it.name)));
    let mut verdicts = verdict(
        "sound",
        soundness.verdict(),
        reason.or(soundness.stop().map(|it| it.to_string())),
        &context.map(|it| page.invalid(it)).unwrap_or_default(),
    );
    for (about, finding) in completeness.findings() {
        let is_shown = about != About::Complete
            && matches!(
                (finding.grounds(), completeness.complete.grounds()),
                (Some(Grounds::Base(_)), Some(Grounds::Base(_)))
            );
        let stuck = if about == About::GroundComplete { &completeness.obstacles[..] } else { &[] };
        let grounds = if is_shown { None } else { finding.grounds() };
        let inside: String = stuck
            .iter()
            .map(|it| format!("<p>Stuck: {}</p>\n", text(it.describe(theory))))
            .chain(grounds.map(|it| page.finding(it)))
            .collect();
        verdicts +=
            &verdict(about.question(), finding.verdict(), Some(finding.reason(theory)), &inside);
    }
    let dropped = theory
        .axioms()
        .iter()
        .map(|it| it.name)
        .filter(|it| !independence.minimal.contains(it))
        .join(", ");
    let reason = (!dropped.is_empty()).then(|| {
        format!("the {} axioms without {dropped} are equivalent to all", independence.minimal.len())
    });
    verdicts += &verdict(
        "independent",
        independence.verdict(),
        reason.or(independence.stop.map(|it| it.to_string())),
        "",
    );
    let theorems = completeness.theorems(theory).iter().join(", ");
    let rests = if theorems.is_empty() {
        theorems
    } else {
        format!("<p class=\"soft\">Rests on these theorems of the manual: {theorems}.</p>\n")
    };
    let header = row(
        None,
        &["axiom", "", "valid", "redundant", ""]
            .map(|it| format!("<span class=\"soft\">{it}</span>")),
        "",
        Fold::Closed,
    );
    let axioms: String = soundness
        .axioms
        .iter()
        .zip(&independence.axioms)
        .enumerate()
        .map(|(at, (judgement, redundant))| page.axiom(at, judgement, redundant))
        .collect();
    let body = format!(
        "<h2>Verdicts</h2>\n<div class=\"verdicts\">\n{verdicts}</div>\n{rests}<h2>Axioms</h2>\n<div class=\"axioms\">\n{header}{axioms}</div>\n"
    );
    document(theory.name(), theory, &body)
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
                if is_repeated { String::new() } else { page.refutation(theory, why) },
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
    let verdicts = verdict("derivable", outcome.derivable.verdict(), reason, "")
        + &verdict("valid", outcome.validity.verdict(), why, "");
    let titled = |title: &str, body: String| {
        if body.is_empty() { body } else { format!("<h2>{title}</h2>\n{body}") }
    };
    let axioms = theory.axioms().iter().enumerate().map(|(at, axiom)| {
        let used = if used.contains(&axiom.name) { "used" } else { "" };
        format!("<tr id=\"axiom-{at}\"><th scope=\"row\">{}</th><td>{}</td><td class=\"by\">{used}</td></tr>\n", text(axiom.name), code(axiom.statement()))
    });
    let body = [
        titled("Verdicts", format!("<div class=\"verdicts\">\n{verdicts}</div>\n")),
        titled(
            if used.is_empty() && outcome.derivable.verdict() == Verdict::No {
                "Why it does not follow"
            } else {
                "Proof"
            },
            inside,
        ),
        titled("Counterexample", counterexample),
        titled("Axioms", format!("<table>\n{}</table>\n", axioms.format(""))),
    ];
    document(&equation.to_string(), theory, &body.concat())
}
