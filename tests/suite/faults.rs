//! Verdicts that are easy to get wrong, or to give without their check.

use crate::random::Terms;
use crate::support::{
    Scratch, assert_all_proved, in_project, json, read, run, valid_equations, verdicts,
};
use crate::workloads::Family;
use serde_json::Value;

fn case(path: &str) -> Scratch {
    Scratch::with_rules(&read(in_project(&format!("tests/cases/{path}"))))
}

#[test]
fn a_derivation_for_any_alphabet_needs_no_action_that_a_small_one_lacks() {
    let answer = case("faults/one-action-only.rules").json(&["complete", "my.rules"]);
    assert!(answer["complete"] == "no" && answer["complete_infinite"] == "yes", "{answer}");
}

#[test]
fn a_schema_has_no_instance_with_a_result_outside_the_alphabet() {
    assert_eq!(
        case("faults/result-outside-alphabet.rules").json(&["sound", "my.rules"])["sound"],
        "yes"
    );
}

#[test]
fn a_proof_about_actions_does_not_pass_for_one_about_variables() {
    let forged = read(in_project("tests/cases/faults/variables-as-actions.json"));
    let scratch = Scratch::with_rules("include \"ccs\" var P, Q");
    scratch.write("forged.json", &forged);
    assert_eq!(scratch.json(&["verify", "forged.json"])["verified"], "no");
    scratch.write("proof.json", run(&["prove", "P | Q = 0", "--json"]).stdout);
    let answer = scratch.run(&["verify", "-r", "my.rules", "proof.json"]);
    assert!(
        answer.code == 0 && answer.transcript().contains("`P` is an action in this proof"),
        "{answer:?}"
    );
}

#[test]
fn unrelated_declarations_do_not_break_a_stored_proof() {
    for declaration in ["actions a, b, x", "let x = a"] {
        let scratch = Scratch::with_rules(&format!("include \"ccs\" {declaration}"));
        scratch.write("proof.json", run(&["prove", "a.x ||_ y = a.(y || x)", "--json"]).stdout);
        assert_eq!(
            scratch.json(&["verify", "-r", "my.rules", "proof.json"])["verified"],
            "yes",
            "{declaration}"
        );
    }
}

#[test]
fn a_variable_can_talk_to_itself_without_choice_and_under_a_large_table() {
    let pairs: Vec<String> = (0..50).map(|i| format!("s{i} | r{i} -> c{i}")).collect();
    let table = format!("communication {{ {} }}", pairs.join(", "));
    let files =
        [table.clone(), format!("{table} signature ||, |")].map(|it| Scratch::with_rules(&it));
    for scratch in files.iter().chain([&case("faults/no-choice.rules")]) {
        let answer = scratch.json(&["valid", "-r", "my.rules", "x | x = 0"]);
        assert!(answer["valid"] == "no" && answer["counterexample"].is_object(), "{answer}");
    }
}

#[test]
fn axioms_about_self_communication_are_found_to_be_a_base() {
    assert_eq!(
        case("faults/self-communication.rules").json(&["complete", "my.rules"])["complete"],
        "yes"
    );
}

#[test]
fn whatever_normalize_joins_prove_derives() {
    for name in ["completed-trace", "ready-simulation", "ready-trace", "trace"] {
        let scratch = case(&format!("sets/parallel-{name}.rules"));
        let mut random =
            Terms { actions: &["a", "b"], infixes: &["+", "+", "||"], ..Terms::closed(21) };
        let terms = [vec!["a.b || (b + b.a)".to_owned()], random.many(24, 8)].concat();
        let forms = scratch.batch(&["normalize", "-r", "my.rules"], &terms);
        let goal = |(term, form): (&String, &Value)| {
            format!("{term} = {}", form["normal_form"].as_str().unwrap())
        };
        let mut basic = Terms { infixes: &["+"], ..random };
        let valid = valid_equations(&scratch, &mut basic, 120);
        let goals: Vec<String> = terms.iter().zip(&forms).map(goal).chain(valid).collect();
        assert_all_proved(&scratch, &goals);
    }
}

#[test]
fn a_valid_law_stays_valid_in_a_context_that_keeps_the_equivalence() {
    let law = "block(b.x + b.y) = block(b.(x + y))";
    assert_eq!(json(&["valid", "-r", "restriction", "-e", "trace", law])["valid"], "yes");
}

#[test]
fn an_analysis_says_yes_only_after_the_check() {
    let answer = json(&["independent", "ccs", "--max-steps", "30"]);
    assert!(
        answer["axioms"].as_array().unwrap().iter().all(|it| it["redundant"] == "unknown"),
        "{answer}"
    );
}

#[test]
fn prove_says_whether_its_proof_was_checked() {
    let goal = Family::Deep.equation(300);
    for (flags, checked) in
        [(&[][..], true), (&["--no-evidence"], false), (&["--max-nodes", "4000"], false)]
    {
        let answer = json(&[&["prove", &goal], flags].concat());
        assert!(verdicts(&answer) == ["yes"; 2] && answer["checked"] == checked, "{flags:?}");
    }
    let script = run(&["prove", &goal, "--max-nodes", "4000", "--format", "coq"]);
    assert!(script.code == 3 && script.stderr.contains("--max-nodes"), "{script:?}");
}

#[test]
fn a_timeout_leaves_long_axioms_and_later_lines_unknown() {
    let axioms = (0..2000).map(|at| {
        format!("axiom K{at}: {0}(x + 0) = {0}x for m: action\n", "m.".repeat(1 + at % 50))
    });
    let scratch = Scratch::with_rules(&axioms.collect::<String>());
    let answer = scratch.run(&["sound", "my.rules", "--timeout", "0", "--json"]);
    assert!(answer.code == 3 && answer.json()["sound"] == "unknown", "{answer:?}");
    let answers = scratch.batch(&["valid", "--timeout", "0"], &["x || y = y || x"; 1000]);
    assert!(
        answers
            .iter()
            .all(|it| it["valid"] == "unknown"
                && it["reason"].as_str().unwrap().contains("--timeout"))
    );
}
