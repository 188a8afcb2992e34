//! Reports on a whole rule set. Each says which alphabet it is about.

use super::{
    Detail, Format, Json, Report, Status, answer, calculation, coloured, evidence, indented, paint,
    table,
};
use crate::analysis::{
    Comparison, Completeness, Finding, Follows, Independence, Judgement, Refutation, Relation,
    SchemaVerdict, Soundness, Suggestions,
};
use crate::kernel::Countermodel;
use crate::term::Equation;
use crate::theory::{Alphabet, Theory};
use crate::verdict::Verdict;
use itertools::Itertools;
use serde_json::{Value, json};

fn setting(theory: &Theory) -> String {
    let Theory { name, alphabet, communication, equivalence, signature, axioms, .. } = theory;
    format!(
        "{name}: {} axioms over {signature}; {equivalence}; communication {communication}; alphabet {alphabet}\n",
        axioms.len()
    )
}

fn alphabet_json(alphabet: &Alphabet) -> Value {
    if *alphabet == Alphabet::Any {
        "any".into()
    } else {
        alphabet.listed().map(|action| action.to_string()).collect()
    }
}

fn judgement_json(judgement: &Judgement) -> Value {
    json!({
        "name": judgement.name.as_str(),
        "valid": judgement.validity.verdict(),
        "instance": judgement.instance.as_ref().map(Equation::to_string),
        "counterexample": judgement.validity.counterexample().map(evidence::counterexample_json),
        "reason": judgement.validity.stop().map(|stop| stop.to_string()),
    })
}

fn soundness_json(json: Json, soundness: &Soundness) -> Json {
    json.with("sound", soundness.verdict)
        .maybe("congruence_failure", soundness.context_failure.as_ref().map(judgement_json))
}

/// The verdict, and the evidence against each axiom that fails.
fn soundness_text(soundness: &Soundness) -> String {
    let invalid = soundness
        .axioms
        .iter()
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
    answer("sound", soundness.verdict, soundness.stop) + &faults.map(explain).collect::<String>()
}

pub fn soundness(format: Format, theory: &Theory, soundness: &Soundness) -> Report {
    let json = || {
        let json = soundness_json(Json::default(), soundness)
            .with("alphabet", alphabet_json(&theory.alphabet));
        json.with("axioms", soundness.axioms.iter().map(judgement_json).collect_vec())
            .stopped(soundness.stop)
    };
    let rows = theory.axioms.iter().zip(&soundness.axioms).map(|(axiom, it)| {
        vec![axiom.name.to_string(), coloured(it.validity.verdict()), axiom.statement()]
    });
    let header = ["axiom", "valid", ""].map(str::to_owned).to_vec();
    Report::new(format, soundness.verdict, json, || {
        setting(theory) + &table(std::iter::once(header).chain(rows)) + &soundness_text(soundness)
    })
}

impl Finding {
    fn witness(&self) -> Option<(&Equation, Option<&Countermodel>)> {
        match self {
            Finding::Gap(equation, refutation) => Some((equation, refutation.model())),
            _ => None,
        }
    }

    fn reason(&self, theory: &Theory) -> String {
        match self {
            Finding::Derives(set) => format!(
                "derives the axioms of `{set}`, for {}",
                if theory.alphabet == Alphabet::Any { "any alphabet" } else { "this alphabet" }
            ),
            Finding::Gap(equation, refutation) => {
                format!("{equation} is valid and does not follow: {}", refutation.summary(theory))
            }
            Finding::Unsound => "the set is not sound".to_owned(),
            Finding::Open(stop @ crate::budget::Stop::TermSize(_), _)
            | Finding::Open(stop, None) => stop.to_string(),
            Finding::Open(stop, Some(size)) => {
                format!("no gap among terms of up to {size} symbols, then {stop}")
            }
        }
    }

    fn size_reached(&self) -> Option<usize> {
        if let Finding::Open(_, size) = self { *size } else { None }
    }
}

fn completeness_json(
    theory: &Theory,
    Completeness { soundness, complete, ground }: &Completeness,
) -> Json {
    let witness = |finding: &Finding| finding.witness().map(|(equation, _)| equation.to_string());
    let model = |finding: &Finding| {
        finding.witness().and_then(|(_, model)| model).map(evidence::model_json)
    };
    soundness_json(Json::default(), soundness)
        .with("complete", complete.verdict())
        .with("ground_complete", ground.verdict())
        .with("alphabet", alphabet_json(&theory.alphabet))
        .with("reason", complete.reason(theory))
        .with("witness", witness(complete))
        .with("model", model(complete))
        .maybe("size_reached", complete.size_reached())
        .with("ground_reason", ground.reason(theory))
        .maybe("ground_witness", witness(ground))
        .maybe("ground_model", model(ground))
        .maybe("ground_size_reached", ground.size_reached())
}

fn completeness_text(
    theory: &Theory,
    Completeness { soundness, complete, ground }: &Completeness,
) -> String {
    let model = |finding: &Finding| {
        finding
            .witness()
            .and_then(|(_, model)| model)
            .map(|model| indented(&evidence::model(model)))
            .unwrap_or_default()
    };
    let is_repeat = complete.witness().map(|(equation, _)| equation)
        == ground.witness().map(|(equation, _)| equation);
    soundness_text(soundness)
        + &answer("complete", complete.verdict(), Some(complete.reason(theory)))
        + &model(complete)
        + &answer("ground-complete", ground.verdict(), Some(ground.reason(theory)))
        + &if is_repeat { String::new() } else { model(ground) }
}

pub fn completeness(format: Format, theory: &Theory, completeness: &Completeness) -> Report {
    let text = || setting(theory) + &completeness_text(theory, completeness);
    Report::new(
        format,
        completeness.complete.verdict(),
        || completeness_json(theory, completeness),
        text,
    )
}

impl SchemaVerdict {
    fn summary(&self, theory: &Theory) -> String {
        match &self.follows {
            Follows::No(_, refutation) => refutation.summary(theory),
            Follows::Unknown(stop) => stop.to_string(),
            Follows::Yes(proofs) if proofs.is_empty() => "it has no instances".to_owned(),
            Follows::Yes(_) if self.premises().is_empty() => "its sides are the same".to_owned(),
            Follows::Yes(_) => format!("from {}", self.premises().iter().format(", ")),
        }
    }

    /// `field` names the verdict.
    fn json(&self, field: &str) -> Value {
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
            Some((case, Refutation::Model(model))) => format!("{case}\n{}", evidence::model(model)),
            Some((case, Refutation::Invalid(_, why))) => {
                format!("{case}\n{}", evidence::counterexample(why))
            }
            None => self
                .proofs()
                .iter()
                .map(|proof| calculation::proof(theory, proof.argument(), Detail::Full))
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
        .axioms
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
    answer("independent", independence.verdict(), independence.stop) + &subset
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
            .with("alphabet", alphabet_json(&theory.alphabet));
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
        let evidence = independence
            .axioms
            .iter()
            .filter(|_| detail == Detail::Full)
            .map(|axiom| axiom.evidence(theory));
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

/// A redundant axiom is no fault, so independence leaves the status alone unless it is unknown.
pub fn check(
    format: Format,
    theory: &Theory,
    completeness: &Completeness,
    independence: &Independence,
) -> Report {
    let axioms =
        || theory.axioms.iter().zip(&completeness.soundness.axioms).zip(&independence.axioms);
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
        let rows = axioms().map(|((axiom, judgement), redundant)| {
            let evidence =
                if redundant.stop().is_some() { String::new() } else { redundant.summary(theory) };
            vec![
                axiom.name.to_string(),
                axiom.equation.to_string(),
                coloured(judgement.validity.verdict()),
                redundancy(redundant),
                evidence,
            ]
        });
        let header = ["axiom", "", "valid", "redundant"].map(str::to_owned).to_vec();
        let table = table(std::iter::once(header).chain(rows));
        format!(
            "{}\n{table}\n{}{}",
            setting(theory),
            completeness_text(theory, completeness),
            independence_text(theory, independence)
        )
    };
    let unsettled = if independence.stop.is_some() { Status::Unknown } else { Status::Yes };
    Report::new(format, Status::from(completeness.complete.verdict()).max(unsettled), json, text)
}

pub fn comparison(format: Format, theory: &Theory, comparison: &Comparison) -> Report {
    let ([first, second], relation, verdicts) =
        (&comparison.names, comparison.relation(), comparison.verdicts());
    let open = |side: usize| {
        comparison.derives[side].iter().filter(|axiom| axiom.verdict() != Verdict::Yes)
    };
    let json = || {
        let json = Json::default()
            .with("relation", relation)
            .with("alphabet", alphabet_json(&comparison.alphabet));
        let separating = |side| open(side).map(|axiom| axiom.json("derivable")).collect_vec();
        let json = json
            .with("first_derives_second", verdicts[0])
            .with("second_derives_first", verdicts[1]);
        json.with("only_in_first", separating(1))
            .with("only_in_second", separating(0))
            .stopped(open(0).chain(open(1)).find_map(|axiom| axiom.stop()))
    };
    let (verdict, sentence) = match relation {
        Relation::Equivalent => (Verdict::Yes, "equivalent".to_owned()),
        Relation::Stronger => (Verdict::No, format!("{first} is stronger")),
        Relation::Weaker => (Verdict::No, format!("{first} is weaker")),
        Relation::Incomparable => (Verdict::No, "incomparable".to_owned()),
        Relation::Unknown => (Verdict::Unknown, "unknown".to_owned()),
    };
    let text = || {
        let direction = |(side, (from, to)): (usize, (&String, &String))| {
            let rows = open(side).map(|axiom| {
                vec![axiom.schema.to_string(), coloured(axiom.verdict()), axiom.summary(theory)]
            });
            answer(&format!("{from} derives {to}"), verdicts[side], None::<&str>)
                + &indented(&table(rows))
        };
        let directions: String =
            [(first, second), (second, first)].into_iter().enumerate().map(direction).collect();
        format!(
            "{directions}relation: {} (alphabet {})\n",
            paint(verdict, &sentence),
            comparison.alphabet
        )
    };
    Report::new(format, verdict, json, text)
}

/// The text is a piece of a rule file: axioms and comments only.
pub fn suggestions(format: Format, Suggestions { sound, axioms, closes }: &Suggestions) -> Report {
    let is_cut_short = closes.as_ref().is_err_and(|stop| stop.is_external() || axioms.is_empty());
    let status = if is_cut_short && *sound != Verdict::No { Verdict::Unknown } else { *sound };
    let complete_after =
        Verdict::all([*sound, if closes.is_ok() { Verdict::Yes } else { Verdict::Unknown }]);
    let json = || {
        let json = Json::default()
            .with("axioms", axioms.iter().map(|axiom| axiom.statement()).collect_vec());
        json.with("sound", sound)
            .with("complete_after", complete_after)
            .stopped(closes.as_ref().err().copied())
    };
    let comment = match (sound, closes) {
        (Verdict::No, _) => {
            "The set is unsound, which adding axioms cannot mend: see `eqbase sound`.".to_owned()
        }
        (_, Ok(base)) if axioms.is_empty() => {
            format!("Nothing to add: the set derives the base `{base}`.")
        }
        (_, Ok(base)) => format!("With these, the set derives the base `{base}`."),
        (_, Err(stop)) => format!("Completeness stays unknown: {stop}."),
    };
    Report::new(format, status, json, || {
        format!("# {comment}\n")
            + &axioms.iter().map(|axiom| format!("axiom {axiom}\n")).collect::<String>()
    })
}
