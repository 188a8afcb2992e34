//! Settings in which a careless argument gives a wrong verdict, each with the right one.

use crate::support::{Scratch, in_project, json, strings, verdicts};
use itertools::Itertools;
use serde_json::Value;

fn fault(name: &str) -> String {
    in_project(&format!("tests/cases/faults/{name}")).display().to_string()
}

fn ask(command: &str, file: &str) -> Value {
    json(&[command, &fault(file)])
}

#[test]
fn the_sets_of_an_included_rule_have_the_co_actions() {
    assert_eq!(ask("sound", "included-set.rules")["sound"], "yes");
    let law = "f(b.'a) = b";
    assert_eq!(json(&["valid", "-r", &fault("included-set.rules"), law])["valid"], "yes");
}

#[test]
fn a_silent_step_absorbs_termination_even_without_sequential_composition() {
    let answer = ask("complete", "weak-no-dot.rules");
    assert_eq!(answer["ground_complete"], "no", "{answer}");
    let mended = format!("include \"{}\" axiom T: 1 + tau = tau", fault("weak-no-dot.rules"));
    let answer = Scratch::with_rules(&mended).json(&["complete", "my.rules"]);
    assert_eq!(answer["ground_complete"], "yes", "{answer}");
}

/// What `axiomatize` writes is proved against the set for basic terms, restated for the signature.
#[test]
fn the_sets_for_basic_terms_serve_every_signature_without_sequential_composition() {
    const CHOICE: &str =
        "axiom A1: x + y = y + x  axiom A2: (x + y) + z = x + (y + z)  axiom A3: x + x = x";
    let equivalences = ["bisimilarity", "trace", "rooted-branching", "rooted-weak"];
    for (equivalence, constants) in
        equivalences.iter().cartesian_product(["delta", "1"].iter().powerset())
    {
        let signature = ["+"].iter().chain(constants.iter().copied()).join(", ");
        let unit = if constants.contains(&&"delta") { "axiom A6: x + delta = x" } else { "" };
        let scratch = Scratch::with_rules(&format!(
            "calculus acp signature {signature} equivalence {equivalence} {CHOICE} {unit}"
        ));
        let sums =
            ["a", "tau"].iter().chain(constants).powerset().skip(1).map(|it| it.iter().join(" + "));
        let goals = sums.array_combinations().map(|[p, q]| format!("{p} = {q}")).collect_vec();
        let answers = scratch.batch(&["prove", "-r", "my.rules"], &goals);
        let has_gap = answers.iter().any(|it| it["valid"] == "yes" && it["derivable"] != "yes");
        let verdict = &scratch.json(&["complete", "my.rules"])["ground_complete"];
        assert_eq!(verdict, if has_gap { "no" } else { "yes" }, "{equivalence}: {signature}");
    }
}

#[test]
fn communication_merge_preserves_completed_traces_only_as_an_equivalence() {
    for relation in ["completed-trace", "completed-simulation"] {
        let valid = |question| json(&["valid", "-e", relation, question])["valid"].clone();
        assert_eq!(valid("a | y <= (a + b) | y"), "no");
        assert_eq!(valid("a || y <= (a + b) || y"), "yes");
        assert_eq!(valid("(a.(b + c) + a.b) | y = a.(b + c) | y"), "yes");
    }
}

#[test]
fn a_negative_premise_counts_for_every_action_of_the_alphabet() {
    let answer = ask("sound", "refusal.rules");
    assert!(answer["sound"] == "no" && answer["checked"] == true, "{answer}");
    let answer = json(&["prove", "-r", &fault("refusal.rules"), "f(a + b + c) = tau"]);
    assert_eq!(verdicts(&answer), ["yes", "no"]);
}

#[test]
fn a_step_may_depend_on_any_number_of_actions() {
    let valid = |left: &str| {
        let pairs = "both(x, y) + both(y, z) + both(x, z)";
        let question = format!("{left} + {pairs} = {pairs}");
        json(&["valid", "-r", &fault("three-generic-actions.rules"), &question])["valid"].clone()
    };
    assert_eq!(valid("live(x).live(y).live(z)"), "no");
    assert_eq!(valid("both(x, y).live(z)"), "yes");
}

#[test]
fn hiding_makes_a_silent_step_where_the_alphabet_has_none() {
    assert_eq!(ask("sound", "hide-without-tau.rules")["sound"], "no");
    let valid = |rules: &str, question| {
        let scratch = Scratch::with_rules(&format!("signature + actions a without tau {rules}"));
        scratch.json(&["valid", "-r", "my.rules", question])["valid"].clone()
    };
    let hiding = "operator f(x) rule F: x -a-> x1 => f(x) -a-> hide({a}, x1)";
    assert_eq!(valid("equivalence trace", "a.x + x = a.x"), "yes");
    assert_eq!(valid(&format!("equivalence trace {hiding}"), "a.x + x = a.x"), "no");
    let copying = "operator g(x) rule G: x -a-> x1 => g(x) -a-> g(x1)";
    assert_eq!(valid(copying, "g(x) = x"), "yes");
    assert_eq!(valid(copying, "g(x) + a.g(hide({a}, x)) = x + a.hide({a}, x)"), "no");
    let table = "actions a without tau communication { a | a -> a } signature +, |";
    for (operators, verdict) in [("", "yes"), (", hide", "no")] {
        let scratch = Scratch::with_rules(&format!("{table}{operators}"));
        assert_eq!(scratch.json(&["valid", "-r", "my.rules", "x | a = x"])["valid"], verdict);
    }
}

#[test]
fn a_verdict_for_any_alphabet_is_also_for_those_without_co_actions() {
    let answer = ask("sound", "bar.rules");
    assert_eq!(answer["sound"], "no");
    assert_eq!(
        answer["axioms"][4]["counterexample"]["alphabet_lacks"].as_array().unwrap().len(),
        1
    );
    for (question, verdict) in [
        ("bar(x + y) = bar(x) + bar(y)", "yes"),
        ("bar(a) = 'a", "yes"),
        ("bar(bar(a)) = a", "no"),
        ("bar(bar(bar(x))) = bar(x)", "yes"),
    ] {
        assert_eq!(
            json(&["valid", "-r", &fault("bar.rules"), question])["valid"],
            verdict,
            "{question}"
        );
    }
    for file in ["defined-bar.rules", "bar-complete.rules"] {
        let scratch = Scratch::new();
        let answer = scratch.json(&["complete", &fault(file), "--certificate", "it.json"]);
        let verdicts = ["sound", "complete", "ground_complete"].map(|field| answer[field].clone());
        assert_eq!(verdicts, ["yes", "no", "no"], "{answer}");
        assert_eq!(scratch.json(&["verify", "-r", &fault(file), "it.json"])["verified"], "yes");
    }
    for flags in [&[][..], &["--no-evidence"]] {
        let prove =
            |goal| json(&[&["prove", "-r", &fault("defined-bar.rules"), goal], flags].concat());
        assert_eq!(verdicts(&prove("a.x + a.y = a.(x + y)")), ["no", "yes"]);
        assert_eq!(verdicts(&prove("a.x + a.'a = a.(x + 'a)")), ["yes", "yes"]);
    }
    let lone =
        Scratch::with_rules("signature + axiom A: m.x = 0 for m: visible if not defined('m)");
    assert_eq!(lone.json(&["sound", "my.rules"])["sound"], "no");
    assert_eq!(lone.json(&["independent", "my.rules"])["independent"], "yes");
}

#[test]
fn a_false_certificate_is_rejected() {
    for (certificate, rules, reason) in [
        ("twin-defined.json", fault("twin-defined.rules"), "cannot stand for a built-in operator"),
        ("beside-empty.json", "trace".to_owned(), "no action that stands for the others"),
        ("fixed-witness.json", "ground-bccsp".to_owned(), "not in the file's language"),
        ("old-action.json", fault("old-action.rules"), "is not a new one"),
    ] {
        let answer = json(&["verify", "-r", &rules, &fault(certificate)]);
        assert!(
            answer["verified"] == "no" && answer["reason"].as_str().unwrap().contains(reason),
            "{answer}"
        );
    }
}

#[test]
fn valid_and_sound_say_that_they_are_checked_and_what_they_rest_on() {
    for (args, theorems) in [
        (&["valid", "a || b = a.b + b.a"][..], &["state-relations"][..]),
        (
            &["valid", "-e", "trace", "a.x + a.y = a.(x + y)"],
            &["symbolic-steps", "state-relations", "coarser-relations"],
        ),
        (
            &["valid", "-r", "pa", "x.a ||_ a = (x ||_ a).a"],
            &["symmetry", "symbolic-steps", "up-to-context"],
        ),
        (&["valid", "x = 0"], &["formulas"]),
        (&["sound", "ccs"], &["symmetry", "symbolic-steps", "state-relations", "congruence"]),
    ] {
        let answer = json(args);
        assert!(answer["checked"] == true && strings(&answer["rests_on"]) == theorems, "{answer}");
    }
    let answer = json(&["valid", "--no-evidence", "x + x = x"]);
    assert!(answer["valid"] == "yes" && answer["checked"] == false, "{answer}");
}

#[test]
fn a_proof_about_a_generic_set_says_what_it_assumes_of_it() {
    let scratch = Scratch::new();
    let line = scratch.run(&["prove", "--json", "-r", "full-ccs", "(a.x) \\ {a} = 0"]).stdout;
    let mut line: Value = serde_json::from_str(&line.replace("{a}", "L")).unwrap();
    let generic =
        r#"[{"sort": "set", "name": "L", "pairing": "paired", "entries": [["a", null]]}]"#;
    line["proof"]["generic"] = serde_json::from_str(generic).unwrap();
    scratch.write("proof.json", line.to_string());
    let answer = scratch.json(&["verify", "-r", "full-ccs", "proof.json"]);
    assert_eq!(answer["verified"], "yes", "{answer}");
    assert_eq!(strings(&answer["remarks"]), ["the proof holds only if a in L"]);
}
