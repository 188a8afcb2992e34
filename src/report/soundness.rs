//! The setting of a rule set, and the report on its soundness.

use super::evidence::{self, alphabet_json};
use super::{Format, Json, Report, answer, coloured, indented, table};
use crate::derive::axioms::Judgement;
use crate::kernel::Breach;
use crate::questions::{Soundness, SoundnessFinding};
use crate::term::{Equation, Name, Operator};
use crate::theory::{Theorem, Theory};
use crate::verdict::Verdict;
use itertools::Itertools;
use serde_json::{Value, json};

pub fn setting(theory: &Theory) -> String {
    format!(
        "{}: {} axioms{} over {}; {}; communication {}; alphabet {}\n",
        theory.name(),
        theory.axioms().len(),
        if theory.principles().is_empty() {
            String::new()
        } else {
            format!(" and {}", theory.principles().iter().format(", "))
        },
        theory.signature(),
        theory.semantics_title(),
        theory.communication(),
        theory.alphabet()
    )
}

/// The line that names the theorems of the manual, if any are used.
pub fn rests_on(theorems: impl IntoIterator<Item = Theorem>) -> String {
    let names = theorems.into_iter().join(", ");
    if names.is_empty() {
        names
    } else {
        format!("rests on: {names} (theorems; `eqbase explain NAME` prints one)\n")
    }
}

pub fn judgement_json(judgement: &Judgement) -> Value {
    json!({
        "name": judgement.name.as_str(),
        "valid": judgement.validity.verdict(),
        "instance": judgement.instance.as_ref().map(Equation::to_string),
        "counterexample": judgement.validity.counterexample().map(evidence::counterexample_json),
        "reason": judgement.validity.stop().map(|stop| stop.to_string()),
    })
}

pub fn soundness_json(json: Json, soundness: &Soundness) -> Json {
    let breach = |(operator, breach): &(Operator, Breach)| json!({ "operator": operator.to_string(), "rule": breach.rule().map(Name::as_str), "reason": breach.to_string() });
    let breaches = soundness.breaches.iter().map(breach).collect_vec();
    json.with("sound", soundness.verdict())
        .maybe("outside_format", Some(breaches).filter(|it| !it.is_empty()))
        .maybe("congruence_failure", soundness.context_failure.as_ref().map(judgement_json))
}

impl Soundness {
    /// Why the verdict is as it is, with each axiom as `cite` writes it.
    pub fn reason(&self, theory: &Theory, cite: &dyn Fn(Name) -> String) -> String {
        let with_verdict = |verdict| {
            self.judgements()
                .filter(|it| it.validity.verdict() == verdict)
                .map(|it| cite(it.name))
                .join(", ")
        };
        let reason = match (&self.finding, &self.context_failure) {
            (SoundnessFinding::Sound(sound), _) if sound.equivalence() == theory.equivalence() => {
                format!(
                    "each axiom is valid, and each operator preserves {}",
                    theory.semantics_title()
                )
            }
            (SoundnessFinding::Sound(sound), _) => format!(
                "each axiom is valid for {}, which each operator preserves",
                sound.equivalence()
            ),
            (_, _)
                if let invalid = with_verdict(Verdict::No)
                    && !invalid.is_empty() =>
            {
                format!("not valid: {invalid}")
            }
            (_, Some(failure)) => format!("{} fails inside a context", cite(failure.name)),
            (_, None) => Some(with_verdict(Verdict::Unknown))
                .filter(|it| !it.is_empty())
                .map(|it| format!("not settled for {it}"))
                .unwrap_or_default(),
        };
        Some(reason).filter(|it| !it.is_empty()).into_iter().chain(self.remark()).join("; ")
    }

    /// The table that the set is unsound for, or why it is not known whether it is.
    fn remark(&self) -> Option<String> {
        match &self.finding {
            SoundnessFinding::Unsound(unsound) => super::model::for_table(unsound.table()),
            _ => self.stop().map(|stop| stop.to_string()),
        }
    }
}

/// The evidence against each axiom that fails, and the operators that no format covers.
pub fn faults(soundness: &Soundness) -> String {
    let invalid = soundness
        .judgements()
        .filter(|it| it.validity.verdict() == Verdict::No)
        .map(|it| (it, "is not valid"));
    let in_context = soundness
        .context_failure
        .iter()
        .map(|it| (it, "fails inside a context, so this follows and is not valid"));
    let explain = |(judgement, fault): (&Judgement, &str)| {
        let instance = judgement.instance.as_ref().map(Equation::to_string).unwrap_or_default();
        let why =
            judgement.validity.counterexample().map(evidence::counterexample).unwrap_or_default();
        format!("{} {fault}: {instance}\n{why}", judgement.name)
    };
    let outside = soundness.breaches.iter().map(|(operator, breach)| {
        format!("`{operator}` is outside the format for congruence: {breach}\n")
    });
    invalid.chain(in_context).map(explain).chain(outside).collect()
}

pub fn soundness_text(soundness: &Soundness) -> String {
    answer("sound", soundness.verdict(), soundness.remark()) + &indented(&faults(soundness))
}

pub fn soundness(format: Format, theory: &Theory, soundness: &Soundness) -> Report {
    let json = || {
        let json = soundness_json(Json::default(), soundness)
            .with("checked", soundness.verdict() != Verdict::Unknown)
            .with("rests_on", soundness.theorems())
            .with("alphabet", alphabet_json(theory.alphabet()));
        json.with("axioms", soundness.judgements().map(judgement_json).collect_vec())
            .stopped(soundness.stop())
    };
    let statements = theory
        .axioms()
        .iter()
        .map(|it| it.statement())
        .chain(theory.principles().iter().map(|it| it.statement().to_owned()));
    let rows = statements.zip(soundness.judgements()).map(|(statement, it)| {
        vec![it.name.to_string(), coloured(it.validity.verdict()), statement]
    });
    let header = ["axiom", "valid", ""].map(str::to_owned).to_vec();
    Report::new(format, soundness.verdict(), json, || {
        setting(theory)
            + &table(std::iter::once(header).chain(rows))
            + &soundness_text(soundness)
            + &rests_on(soundness.theorems())
    })
}
