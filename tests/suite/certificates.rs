//! `complete --certificate`, and `verify` on what it writes.

use crate::support::{Scratch, in_project, read};
use serde_json::{Value, json};

fn certified(rules: &str) -> (Scratch, Value) {
    let scratch = Scratch::with_rules(rules);
    scratch.run(&["complete", "my.rules", "--certificate", "certificate.json"]);
    let certificate = serde_json::from_str(&read(scratch.path("certificate.json"))).unwrap();
    (scratch, certificate)
}

/// Why `verify` rejects the certificate, if it does.
fn fault(scratch: &Scratch, certificate: &Value) -> Option<String> {
    scratch.write("given.json", certificate.to_string());
    let answer = scratch.run(&["verify", "-r", "my.rules", "given.json", "--json"]);
    assert_eq!(answer.code, i32::from(answer.json()["verified"] == "no"), "{answer:?}");
    answer.json()["reason"].as_str().map(str::to_owned)
}

/// The induction that removes an operator.
fn removal<'a>(certificate: &'a mut Value, operator: &str) -> &'a mut Value {
    let verdicts = certificate["verdicts"].as_array_mut().unwrap();
    let inductions =
        verdicts.iter_mut().find_map(|it| it["evidence"].get_mut("elimination")).unwrap();
    inductions
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .find(|it| it["claim"]["reduces"] == operator)
        .unwrap()
}

#[test]
fn each_kind_of_evidence_verifies() {
    let bundled = [
        "ccs",
        "core",
        "full-ccs",
        "pa",
        "acp",
        "bpa",
        "simulation",
        "ready-trace",
        "priority",
        "hennessy",
    ];
    let cases = [
        "renamed-ccs",
        "sets/ccs-as-table",
        "sets/parallel-trace",
        "sets/trace-one",
        "faults/one-action-only",
        "variants/no-self-talk",
    ];
    let cases = cases.map(|it| read(in_project(&format!("tests/cases/{it}.rules"))));
    for rules in bundled.map(|name| format!("include \"{name}\"")).into_iter().chain(cases) {
        let (scratch, certificate) = certified(&rules);
        assert_eq!(fault(&scratch, &certificate), None, "{rules}");
    }
}

#[test]
fn a_certificate_without_one_of_its_cases_is_rejected() {
    let (scratch, mut certificate) = certified("include \"ground-left-merge\"");
    let cases = removal(&mut certificate, "left-merge")["cases"].as_array_mut().unwrap();
    let removed = cases.remove(1);
    assert!(fault(&scratch, &certificate).unwrap().contains("do not cover"));
    removal(&mut certificate, "left-merge")["cases"].as_array_mut().unwrap().push(removed);
    assert!(fault(&scratch, &certificate).unwrap().contains("is not about"));
}

#[test]
fn a_circular_call_is_rejected() {
    let (scratch, mut certificate) =
        certified("include \"ground-left-merge\" axiom P3: x || y = y || x");
    let proof = scratch.json(&["prove", "-r", "my.rules", "x || y = y || x"])["proof"].clone();
    *removal(&mut certificate, "parallel") = json!({ "claim": { "reduces": "parallel" }, "reading": "as-summands", "hypotheses": [], "proof": proof });
    assert!(fault(&scratch, &certificate).unwrap().contains("round in a circle"));
}

#[test]
fn a_certificate_holds_only_for_the_axioms_that_it_was_made_for() {
    for (rules, edit, reason) in [
        ("ground-left-merge", "drop L2", "L2 is not an axiom in force"),
        ("ccs", "drop C7", "is not proved"),
        ("ccs", "axiom Wish: x = 0", "not sound"),
        ("core", "axiom F: x | y = 0", "F fails in the model"),
        ("bccsp", "signature +, ||", "no base is known"),
    ] {
        let (scratch, certificate) = certified(&format!("include \"{rules}\""));
        scratch.write("my.rules", format!("include \"{rules}\" {edit}"));
        let fault = fault(&scratch, &certificate);
        assert!(fault.as_ref().is_some_and(|it| it.contains(reason)), "{edit}: {fault:?}");
    }
}

#[test]
fn a_stray_comma_in_an_indented_certificate_is_one_error_at_its_line() {
    let scratch = Scratch::new();
    scratch.run(&["complete", "pa", "--certificate", "pa.json"]);
    let certificate: serde_json::Value =
        serde_json::from_str(&crate::support::read(scratch.path("pa.json"))).unwrap();
    let indented = format!("{certificate:#}\n");
    scratch.write(
        "two.json",
        indented.replacen("\"bisimilarity\",", "\"bisimilarity\",,", 1) + &indented,
    );
    let answers = scratch.run(&["verify", "-r", "pa", "two.json", "--json"]).lines();
    assert!(answers[0]["error"].as_str().unwrap().starts_with("two.json:3:"), "{answers:?}");
    assert!(answers.len() == 2 && answers[1]["verified"] == "yes", "{answers:?}");
}
