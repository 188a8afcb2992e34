//! The page of `check`: the verdicts on a rule set, and a row for each axiom.

use super::evidence::Holding;
use super::math::math;
use super::{
    Fold, Page, document, link, painted, row, sentence, sentence_about, setting, text, verdict,
};
use crate::derive::Workbench;
use crate::derive::axioms::Judgement;
use crate::derive::minimise::Redundant;
use crate::derive::schemata::SchemaVerdict;
use crate::kernel::{About, Grounds, UncheckedProof, restricted};
use crate::questions::{Completeness, Finding, Independence, Soundness};
use crate::report::cases::sections;
use crate::term::Name;
use crate::theory::Principle;
use crate::verdict::Verdict;
use itertools::Itertools;

impl Page<'_> {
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
                let section = |it: &crate::report::cases::Section| {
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
            let stuck =
                if about == About::GroundComplete { &completeness.obstacles[..] } else { &[] };
            let mut inside: String = stuck
                .iter()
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
