//! The report on independence, and `check`, which has it after the other two.

use super::completeness::{completeness_json, completeness_text};
use super::evidence::{self, alphabet_json};
use super::soundness::{judgement_json, setting};
use super::table::Columns;
use super::{
    Detail, Format, Json, Report, Status, answer, calculation, coloured, indented, paint, table,
};
use crate::derive::Derivability;
use crate::derive::minimise::Redundant;
use crate::derive::schemata::SchemaVerdict;
use crate::kernel::Refutation;
use crate::questions::{Completeness, Independence};
use crate::theory::Theory;
use crate::verdict::Verdict;
use itertools::Itertools;
use serde_json::{Value, json};

impl SchemaVerdict {
    pub fn summary(&self, theory: &Theory) -> String {
        match &self.follows {
            Derivability::Underivable(refutation) => refutation.summary(theory),
            Derivability::Unknown(stop) => stop.to_string(),
            Derivability::Derivable(proofs) if proofs.is_empty() => {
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

fn independence_text(theory: &Theory, independence: &Independence) -> String {
    let dropped = theory
        .axioms()
        .iter()
        .map(|axiom| axiom.name)
        .filter(|name| !independence.minimal.contains(name))
        .join(", ");
    let subset = match independence.stop {
        _ if dropped.is_empty() => String::new(),
        None => format!(
            "minimal equivalent subset: the {} axioms without {dropped}\n",
            independence.minimal.len()
        ),
        Some(_) => format!(
            "equivalent subset, not proved minimal: the {} axioms without {dropped}\n",
            independence.minimal.len()
        ),
    };
    let why_unknown =
        if independence.verdict() == Verdict::Unknown { independence.stop } else { None };
    let open = independence
        .axioms
        .iter()
        .filter(|it| it.stop().is_some())
        .map(|it| it.schema.name)
        .join(", ");
    let unsettled = match independence.stop {
        Some(stop) if why_unknown.is_none() && !open.is_empty() => {
            Some(format!("not settled for {open}: {stop}\n"))
        }
        _ => None,
    };
    answer("independent", independence.verdict(), why_unknown)
        + &unsettled.unwrap_or_default()
        + &subset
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
        let evidence = if detail == Detail::Full { &independence.axioms[..] } else { &[] };
        let evidence = evidence.iter().map(|axiom| axiom.evidence(theory));
        setting(theory)
            + &table(std::iter::once(header).chain(rows))
            + &independence_text(theory, independence)
            + &evidence.collect::<String>()
    };
    Report::new(
        format,
        if independence.stop.is_some() { Verdict::Unknown } else { independence.verdict() },
        json,
        text,
    )
}

/// The text of `check` up to its last lines, in parts that can be printed as they are settled.
pub struct CheckTable<'a> {
    theory: &'a Theory,
    completeness: &'a Completeness,
    columns: Columns,
}

impl<'a> CheckTable<'a> {
    const HEADER: [&'static str; 5] = ["axiom", "", "valid", "redundant", ""];

    pub fn new(theory: &'a Theory, completeness: &'a Completeness) -> CheckTable<'a> {
        let rows = theory.axioms().iter().zip(&completeness.soundness.axioms).map(|(axiom, it)| {
            vec![axiom.name.to_string(), axiom.statement(), it.validity.verdict().to_string()]
        });
        CheckTable {
            theory,
            completeness,
            columns: Columns::of(
                &rows.chain([CheckTable::HEADER.map(str::to_owned).to_vec()]).collect_vec(),
            ),
        }
    }

    pub fn opening(&self) -> String {
        let header = self.columns.line(&CheckTable::HEADER.map(str::to_owned));
        format!(
            "{}{}\n{header}",
            setting(self.theory),
            completeness_text(self.theory, self.completeness)
        )
    }

    pub fn row(&self, redundant: &SchemaVerdict) -> String {
        let axiom = &redundant.schema;
        let judgement = self.completeness.soundness.axioms.iter().find(|it| it.name == axiom.name);
        let valid = coloured(judgement.map_or(Verdict::Unknown, |it| it.validity.verdict()));
        let evidence =
            if redundant.stop().is_some() { String::new() } else { redundant.summary(self.theory) };
        self.columns.line(&[
            axiom.name.to_string(),
            axiom.statement(),
            valid,
            redundancy(redundant),
            evidence,
        ])
    }
}

/// The text is what follows the [`CheckTable`]. A redundant axiom is no fault, so independence leaves the status alone unless it is unknown.
pub fn check(
    format: Format,
    theory: &Theory,
    completeness: &Completeness,
    independence: &Independence,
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
    let text = || independence_text(theory, independence);
    let unsettled = if independence.stop.is_some() { Status::Unknown } else { Status::Yes };
    Report::new(format, Status::from(completeness.complete.verdict()).max(unsettled), json, text)
}
