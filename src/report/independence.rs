//! The report on independence, and `check`, which has it after the other two.

use super::completeness::{closing_lines, completeness_json, evidence_parts};
use super::evidence::{self, alphabet_json};
use super::soundness::{judgement_json, setting};
use super::{
    Detail, Format, Json, Report, Status, answer, calculation, coloured, indented, paint, table,
};
use crate::derive::Derivability;
use crate::derive::axioms::Judgement;
use crate::derive::minimise::Redundant;
use crate::derive::schemata::SchemaVerdict;
use crate::kernel::Refutation;
use crate::questions::{Completeness, Independence};
use crate::term::Name;
use crate::theory::Theory;
use crate::verdict::Verdict;
use itertools::Itertools;
use serde_json::{Value, json};

/// More redundant axioms than this are only counted in the verdict.
const MOST_NAMED: usize = 12;

impl SchemaVerdict {
    pub fn summary(&self, theory: &Theory) -> String {
        match &self.follows {
            Derivability::Underivable(why) => why.refutation().summary(theory),
            Derivability::Unknown(stop) => stop.to_string(),
            Derivability::Derivable(covered) if covered.proofs().is_empty() => {
                "it has no instances".to_owned()
            }
            Derivability::Derivable(_) if self.premises().is_empty() => {
                "its sides are the same".to_owned()
            }
            Derivability::Derivable(_) => format!("from {}", self.premises().iter().format(", ")),
        }
    }

    /// `field` names the verdict.
    pub fn json(&self, field: &str) -> Value {
        json!({
            "name": self.schema.name.as_str(),
            field: self.verdict(),
            "from": (self.verdict() == Verdict::Yes).then(|| self.premises().iter().map(ToString::to_string).collect_vec()),
            "instance": self.refutation().map(|(case, _)| case.to_string()),
            "model": self.refutation().and_then(|(_, refutation)| Refutation::model(refutation)).map(evidence::model_json),
            "reason": self.stop().map(|stop| stop.to_string()),
        })
    }

    fn evidence(&self, theory: &Theory) -> String {
        let body = match self.refutation() {
            Some((case, why)) => format!("{case}\n{}", evidence::refutation(why)),
            None => self
                .proofs()
                .iter()
                .map(|proof| calculation::proof(theory, proof.unchecked(), Detail::Full))
                .collect(),
        };
        if body.is_empty() { body } else { format!("\n{}\n{}", self.schema, indented(&body)) }
    }
}

fn minimal_names(independence: &Independence) -> Vec<String> {
    independence.minimal.iter().map(ToString::to_string).collect()
}

impl Independence {
    /// Why the verdict is as it is, with each axiom as `cite` writes it.
    pub fn reason(&self, cite: &dyn Fn(Name) -> String) -> String {
        let with_verdict = |verdict| {
            self.axioms
                .iter()
                .filter(|it| it.verdict() == verdict)
                .map(|it| cite(it.schema.name))
                .collect_vec()
        };
        let redundant = match &with_verdict(Verdict::Yes)[..] {
            [] => None,
            [only] => Some(format!("{only} follows from the others")),
            many if many.len() > MOST_NAMED => {
                Some(format!("each of {} axioms follows from the others", many.len()))
            }
            several => {
                Some(format!("each of {} follows from the others", several.iter().format(", ")))
            }
        };
        let open = with_verdict(Verdict::Unknown);
        let stop = if open.is_empty() && redundant.is_some() { None } else { self.stop };
        let unsettled = stop.map(|stop| {
            if open.is_empty() {
                stop.to_string()
            } else {
                format!("not settled for {}: {stop}", open.iter().format(", "))
            }
        });
        let reasons = redundant
            .into_iter()
            .chain(unsettled)
            .reduce(|first, second| format!("{first}; {second}"));
        reasons.unwrap_or("no axiom follows from the others".to_owned())
    }

    /// The subset that is proved equivalent to the whole, unless that is the whole.
    pub fn subset(&self, theory: &Theory) -> Option<String> {
        let dropped = theory
            .axioms()
            .iter()
            .map(|axiom| axiom.name)
            .filter(|name| !self.minimal.contains(name))
            .join(", ");
        let title = if self.stop.is_none() {
            "minimal equivalent subset"
        } else {
            "equivalent subset, not proved minimal"
        };
        (!dropped.is_empty())
            .then(|| format!("{title}: the {} axioms without {dropped}", self.minimal.len()))
    }
}

fn independence_text(theory: &Theory, independence: &Independence) -> String {
    let subset = independence.subset(theory).map(|it| it + "\n").unwrap_or_default();
    answer("independent", independence.verdict(), Some(independence.reason(&|it| it.to_string())))
        + &subset
}

/// Each derivation and each model, if all is asked for.
fn axiom_evidence(theory: &Theory, independence: &Independence, detail: Detail) -> String {
    independence
        .axioms
        .iter()
        .filter(|_| detail == Detail::Full)
        .map(|axiom| axiom.evidence(theory))
        .collect()
}

fn redundancy(axiom: &SchemaVerdict) -> String {
    paint(axiom.verdict().negated(), &axiom.verdict().to_string())
}

pub fn independence(
    format: Format,
    theory: &Theory,
    independence: &Independence,
    detail: Detail,
) -> Report {
    let json = || {
        let json = Json::default()
            .with("independent", independence.verdict())
            .with("alphabet", alphabet_json(theory.alphabet()));
        let axioms = independence.axioms.iter().map(|axiom| axiom.json("redundant")).collect_vec();
        json.with("axioms", axioms)
            .with("minimal", minimal_names(independence))
            .stopped(independence.stop)
    };
    let text = || {
        let rows = independence.axioms.iter().map(|axiom| {
            vec![axiom.schema.name.to_string(), redundancy(axiom), axiom.summary(theory)]
        });
        let header = ["axiom", "redundant", "evidence"].map(str::to_owned).to_vec();

        setting(theory)
            + &table(std::iter::once(header).chain(rows))
            + &independence_text(theory, independence)
            + &axiom_evidence(theory, independence, detail)
    };
    Report::new(
        format,
        if independence.stop.is_some() { Verdict::Unknown } else { independence.verdict() },
        json,
        text,
    )
}

fn check_table(
    theory: &Theory,
    completeness: &Completeness,
    independence: &Independence,
) -> String {
    let row = |(judgement, redundant): (&Judgement, &SchemaVerdict)| {
        let evidence =
            if redundant.stop().is_some() { String::new() } else { redundant.summary(theory) };
        let axiom = &redundant.schema;
        vec![
            axiom.name.to_string(),
            axiom.statement(),
            coloured(judgement.validity.verdict()),
            redundancy(redundant),
            evidence,
        ]
    };
    let header = ["axiom", "", "valid", "redundant", ""].map(str::to_owned).to_vec();
    table(
        std::iter::once(header)
            .chain(completeness.soundness.axioms.iter().zip(&independence.axioms).map(row)),
    )
}

/// The text is what follows the verdicts on soundness and completeness. A redundant axiom is no fault, so independence leaves the status alone unless it is unknown.
pub fn check(
    format: Format,
    theory: &Theory,
    (completeness, independence): (&Completeness, &Independence),
    detail: Detail,
) -> Report {
    let axioms =
        || theory.axioms().iter().zip(&completeness.soundness.axioms).zip(&independence.axioms);
    let json = || {
        let merged = axioms().map(|((_, judgement), redundant)| {
            let mut axiom = redundant.json("redundant");
            axiom["valid"] = json!(judgement.validity.verdict());
            axiom["counterexample"] = judgement_json(judgement)["counterexample"].take();
            axiom
        });
        let json =
            completeness_json(theory, completeness).with("independent", independence.verdict());
        json.with("axioms", merged.collect_vec()).with("minimal", minimal_names(independence))
    };
    let text = || {
        let table = check_table(theory, completeness, independence);
        let evidence = evidence_parts(theory, completeness, detail)
            + &axiom_evidence(theory, independence, detail);
        format!(
            "{}{}\n{table}{evidence}",
            independence_text(theory, independence),
            closing_lines(theory, completeness)
        )
    };
    let unsettled = if independence.stop.is_some() { Status::Unknown } else { Status::Yes };
    Report::new(format, Status::from(completeness.complete.verdict()).max(unsettled), json, text)
}
