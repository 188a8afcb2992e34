//! Settings in which a careless argument gives a wrong verdict, each with the right one.

use crate::support::{Scratch, in_project, json};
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
