//! Redundancies that need a large model, or a derivation of an unusual kind.

use crate::support::{Scratch, in_project, json, strings};

#[test]
fn an_algebra_of_sets_separates_what_no_small_model_does() {
    let silent_merge = "include \"ccs\" include \"branching\" signature +, ||, ||_, | axiom T: x ||_ tau.y = x ||_ y drop L2";
    for (rules, goal) in [
        (&*format!("{} drop A7", crate::support::ACP), "delta.x = delta"),
        (silent_merge, "a.x ||_ y = a.(x || y)"),
        ("include \"regular\" drop I1", "hide({a}, 0) = 0"),
    ] {
        let answer = Scratch::with_rules(rules).json(&["prove", "-r", "my.rules", goal]);
        assert!(
            answer["derivable"] == "no" && answer["model"]["size"].as_u64() >= Some(8),
            "{goal}: {answer}"
        );
    }
}

#[test]
fn the_axioms_of_ccs_are_settled_under_rooted_branching_with_a_silent_left_merge() {
    let scratch = Scratch::with_rules(
        "include \"ccs\" equivalence rooted-branching
         axiom B: m.(tau.(x + y) + x) = m.(x + y) for m: action
         axiom T: x ||_ tau.y = x ||_ y",
    );
    let answer = scratch.json(&["independent", "my.rules"]);
    let axioms = answer["axioms"].as_array().unwrap();
    assert!(axioms.iter().all(|it| it["redundant"] != "unknown"), "{}", answer["independent"]);
    let minimal = strings(&answer["minimal"]);
    assert!(
        ["L2", "L3", "L4", "C7", "B", "T"].iter().all(|it| minimal.contains(it)),
        "{minimal:?}"
    );
}

#[test]
fn a_sum_that_is_below_its_parts_is_associative() {
    let rules = in_project("tests/cases/sets/preorder-turned-round.rules");
    let answer = json(&["independent", rules.to_str().unwrap()]);
    assert_eq!(strings(&answer["minimal"]), ["A1", "A3", "A4", "S"]);
}

#[test]
fn a_cancellation_law_is_applied_to_the_other_axioms() {
    let scratch = Scratch::with_rules(
        "include \"tau-laws\" drop A3 axiom K: m.x = m.y => x = y for m: action",
    );
    let answer = scratch.json(&["prove", "-r", "my.rules", "x + x = x"]);
    assert_eq!(answer["derivable"], "yes", "{answer}");
}
