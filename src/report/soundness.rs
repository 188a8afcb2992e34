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
    if names.is_empty() { names } else { format!("rests on: {names}\n") }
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

/// The verdict, and the evidence against each axiom that fails.
pub fn soundness_text(soundness: &Soundness) -> String {
    let invalid = soundness
        .judgements()
        .filter(|it| it.validity.verdict() == Verdict::No)
        .map(|it| (it, "is not valid"));
    let faults = invalid.chain(
        soundness
            .context_failure
            .iter()
            .map(|it| (it, "fails inside a context, so this follows and is not valid")),
    );
    let explain = |(judgement, fault): (&Judgement, &str)| {
        let instance = judgement.instance.as_ref().map(Equation::to_string).unwrap_or_default();
        indented(&format!(
            "{} {fault}: {instance}\n{}",
            judgement.name,
            judgement.validity.counterexample().map(evidence::counterexample).unwrap_or_default()
        ))
    };
    let remark = match &soundness.finding {
        SoundnessFinding::Unsound(unsound) => evidence::for_table(unsound.table()),
        _ => soundness.stop().map(|stop| stop.to_string()),
    };
    let outside = soundness.breaches.iter().map(|(operator, breach)| {
        indented(&format!("`{operator}` is outside the format for congruence: {breach}\n"))
    });
    answer("sound", soundness.verdict(), remark)
        + &faults.map(explain).chain(outside).collect::<String>()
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
