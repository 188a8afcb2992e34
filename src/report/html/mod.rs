//! `check` and `prove` as one page. It loads nothing, and all that a user wrote is escaped.

mod calculation;
mod evidence;
mod math;
mod setting;

use evidence::Holding;
use math::math;

use super::cases::sections;
use crate::derive::axioms::Judgement;
use crate::derive::minimise::Redundant;
use crate::derive::schemata::SchemaVerdict;
use crate::derive::{Derivability, Workbench};
use crate::export::svg::escape;
use crate::kernel::{About, Grounds, UncheckedProof, restricted};
use crate::questions::{Completeness, Finding, Independence, Outcome, Soundness};
use crate::term::{Equation, Name};
use crate::theory::{Principle, Theory};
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
        let pieces = part.split_inclusive('}').map(|piece| {
            match piece.find('{').filter(|_| piece.ends_with('}')) {
                Some(at) => text(&piece[..at]) + &math(&piece[at..]),
                None => text(piece),
            }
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

    /// The derivations of the laws of a known set that the file does not state.
    fn derivations(&self, proofs: &[UncheckedProof]) -> String {
        let rest = if proofs.is_empty() {
            "Each law that the proof needs is"
        } else {
            "The other laws that the proof needs are"
        };
        proofs.iter().map(|it| self.proof(it)).join("")
            + &format!("<p>{rest} among the {}.</p>\n", link("axioms", "axioms"))
    }

    fn finding(&mut self, grounds: &Grounds) -> String {
        let theory = &*self.bench.theory;
        match grounds {
            Grounds::Gap(gap) => {
                let own = gap.only_over().and_then(|alphabet| restricted(theory, alphabet).ok());
                self.refutation(own.as_ref().unwrap_or(theory), gap.refutation(), Holding::All)
            }
            Grounds::Elimination(elimination) => {
                let section = |it: &super::cases::Section| {
                    let rows = it.cases.iter().map(|case| {
                        format!(
                            "<tr><td>{}</td><td class=\"by\">{}</td></tr>\n",
                            math(&case.equation),
                            text(case.reason())
                        )
                    });
                    format!(
                        "<h3>{}</h3>\n<table>\n{}</table>\n",
                        sentence(&it.title),
                        rows.format("")
                    )
                };
                let cases: String = sections(theory, elimination).iter().map(section).collect();
                if cases.is_empty() { self.derivations(&[]) } else { cases }
            }
            Grounds::Base(base) => self.derivations(base.parts().2),
            Grounds::Inversion(inversion) => self.derivations(inversion.derivations()),
            Grounds::Loops(laws) => self.derivations(laws.derivations()),
            Grounds::Unsound(_) => format!("<p>See {}.</p>\n", link("sound", "soundness")),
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
                self.refutation(&theory, why, Holding::Others)
            ),
            (_, Some(stop)) => format!("<p>{}</p>\n", sentence(stop)),
            _ => redundant.proofs().iter().map(|it| self.proof(it.unchecked())).collect(),
        };
        let remark = match (redundant.stop(), premises.is_empty()) {
            (Some(_), _) => String::new(),
            (_, true) => {
                format!("<span class=\"soft\">{}</span>", sentence(redundant.summary(&theory)))
            }
            (_, false) => {
                format!("from {}", premises.iter().map(|it| self.cited(*it)).format(", "))
            }
        };
        let valid = judgement.validity.verdict();
        let follows = redundant.verdict();
        let cells = [
            text(redundant.schema.name),
            math(redundant.schema.statement()),
            painted(valid, valid),
            painted(follows.negated(), follows),
            remark,
        ];
        row(Some(format!("axiom-{at}")), &cells, &inside, Fold::Closed)
    }
}

impl Page<'_> {
    /// The sentence that `write` makes, with each name that it cites as a link.
    fn citing(&self, write: impl FnOnce(&dyn Fn(Name) -> String) -> String) -> String {
        // No name has this character.
        const AROUND: char = '\u{3}';
        let marked = write(&|name| format!("{AROUND}{name}{AROUND}"));
        marked
            .split(AROUND)
            .enumerate()
            .map(
                |(at, part)| if at % 2 == 1 { self.cited(Name::new(part)) } else { sentence(part) },
            )
            .collect()
    }

    fn soundness(&mut self, soundness: &Soundness) -> String {
        let theory = self.bench.theory.clone();
        let mut inside =
            soundness.context_failure.as_ref().map(|it| self.invalid(it)).unwrap_or_default();
        inside.extend(soundness.breaches.iter().map(|(operator, breach)| {
            format!(
                "<p>{} is outside the format for congruence: {}.</p>\n",
                math(operator),
                sentence(breach)
            )
        }));
        if soundness.verdict() == Verdict::Yes {
            let used = soundness
                .theorems()
                .into_iter()
                .map(|it| link(format!("theorem-{it}"), it))
                .join(", ");
            inside += &format!(
                "<p>The kernel has checked each case of each of the {}, and the rules of each of the {}, by these theorems: {used}.</p>\n",
                link("axioms", "axioms"),
                link("operators", "operators")
            );
        }
        verdict(
            "sound",
            soundness.verdict(),
            self.citing(|cite| soundness.reason(&theory, cite)),
            &inside,
        )
    }

    fn completeness(&mut self, completeness: &Completeness) -> String {
        let theory = self.bench.theory.clone();
        let mut rows = String::new();
        for (about, finding) in completeness.findings() {
            let stuck = completeness.obstacles.iter().filter(|_| about == About::GroundComplete);
            let mut inside: String = stuck
                .map(|it| format!("<p>Stuck: {}</p>\n", sentence(it.describe(&theory))))
                .collect();
            inside += &match (finding.grounds(), completeness.complete.grounds()) {
                (Some(Grounds::Base(_)), Some(Grounds::Base(_))) if about != About::Complete => {
                    format!("<p>This follows from {}.</p>\n", link("complete", "completeness"))
                }
                (Some(grounds), _) => self.finding(grounds),
                (None, _) => String::new(),
            };
            let subject = match finding {
                Finding::Open(open) => open.candidate.as_ref(),
                settled => settled.refutation().map(|it| it.equation()),
            };
            rows += &verdict(
                about.question(),
                finding.verdict(),
                sentence_about(subject, &finding.reason(&theory)),
                &inside,
            );
        }
        rows
    }

    fn principle(&mut self, principle: Principle, judgement: &Judgement) -> String {
        let valid = judgement.validity.verdict();
        let cells = [
            text(principle),
            text(principle.statement()),
            painted(valid, valid),
            String::new(),
            String::new(),
        ];
        row(Some(format!("principle-{principle}")), &cells, &self.invalid(judgement), Fold::Closed)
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
    let subset =
        independence.subset(theory).map(|it| format!("; {}", text(it))).unwrap_or_default();
    let evidence = format!(
        "<p>Each of the {} opens to its derivation from the others, or to the reason why it has none.</p>\n",
        link("axioms", "axioms")
    );
    let verdicts = page.soundness(soundness)
        + &page.completeness(completeness)
        + &verdict(
            "independent",
            independence.verdict(),
            page.citing(|cite| independence.reason(cite)) + &subset,
            &evidence,
        );
    let header = ["axiom", "", "valid", "redundant", ""]
        .map(|it| format!("<span class=\"soft\">{it}</span>"));
    let mut axioms = row(None, &header, "", Fold::Closed);
    for (at, (judgement, redundant)) in
        soundness.axioms.iter().zip(&independence.axioms).enumerate()
    {
        axioms += &page.axiom(at, judgement, redundant);
    }
    for (principle, judgement) in theory.principles().iter().zip(&soundness.principles) {
        axioms += &page.principle(principle, judgement);
    }
    let body = format!(
        "<h2>Verdicts</h2>\n<div class=\"verdicts\">\n{verdicts}</div>\n<h2 id=\"axioms\">Axioms</h2>\n<div class=\"axioms\">\n{axioms}</div>\n{}{}",
        setting::operators(theory),
        setting::theorems(completeness.theorems(theory).into_iter().chain(soundness.theorems())),
    );
    document([theory.name().to_owned(), text(theory.name())], theory, &body)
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
