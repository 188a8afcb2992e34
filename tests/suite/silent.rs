//! The relations that hide `tau`: open laws, congruence with declared operators, and the sets for basic terms.

use crate::random::Terms;
use crate::support::{Scratch, assert_all_proved, cases, in_project, valid_equations};
use itertools::Itertools;

const INTERRUPT: &str = "operator infix \"[>\"
    rule D1: x -m-> x1 => x [> y -m-> x1 [> y for m: action
    rule D2: y -m-> y1 => x [> y -m-> y1 for m: action";

#[test]
fn each_textbook_law_is_proved_valid() {
    let laws = cases("laws/laws").into_iter().map(|(setting, rest)| {
        let (relation, law) = rest.split_once('\t').unwrap();
        ((setting, relation.to_owned()), law.to_owned())
    });
    for ((setting, relation), laws) in laws.into_group_map() {
        let rules = in_project(&format!("tests/cases/laws/{setting}.rules"));
        for answer in
            Scratch::new().batch(&["valid", "-r", rules.to_str().unwrap(), "-e", &relation], &laws)
        {
            assert!(
                answer["valid"] == "yes" && answer["checked"] == true,
                "{setting}, {relation}: {answer}"
            );
        }
    }
}

#[test]
fn the_operators_of_lotos_preserve_each_rooted_bisimilarity() {
    let lotos = format!(
        "actions a, b, exit {INTERRUPT} operator infix \">>\" operator infix \"[]\"
        rule E1: x -m-> x1 => x >> y -m-> x1 >> y for m: action if m != exit
        rule E2: x -exit-> x1 => x >> y -tau-> y
        rule C1: x -m-> x1 => x [] y -m-> x1 for m: action
        rule C2: y -m-> y1 => x [] y -m-> y1 for m: action"
    );
    for set in ["branching", "eta", "delay", "tau-laws", "weak-trace", "weak-simulation"] {
        let answer =
            Scratch::with_rules(&format!("include \"{set}\" {lotos}")).json(&["sound", "my.rules"]);
        assert_eq!(answer["sound"], "yes", "{set}: {answer}");
    }
}

#[test]
fn a_rule_outside_the_format_is_named_with_the_cause() {
    const PATIENT: &str = "operator f(x) rule P: x -tau-> x1 => f(x) -tau-> f(x1)";
    for (set, rule, cause) in [
        (
            "tau-laws",
            "x -a-> x1 => f(x) -a-> x1 + b",
            "puts `x1` where a silent first step can be seen",
        ),
        (
            "tau-laws",
            "x -a-> x1 => f(x) -a-> b.x1",
            "puts `x1` where it cannot go on with silent steps",
        ),
        ("delay", "x -a-> x1 => f(x) -a-> x", "tests `x` and keeps it"),
        (
            "branching",
            "x -tau-> x1 => f(x) -a-> 0",
            "does more with a silent step of `x` than pass it through",
        ),
        ("branching", "not x -a-> => f(x) -a-> 0", "has a negative premise on `x`"),
        (
            "weak-trace",
            "x -a-> x1 => f(x) -a-> x1 || x1",
            "copies `x1`, which may have taken steps",
        ),
    ] {
        let scratch = Scratch::with_rules(&format!(
            "include \"{set}\" actions a, b {PATIENT} rule R: {rule}"
        ));
        let answer = scratch.json(&["sound", "my.rules"]);
        assert_ne!(answer["sound"], "yes", "{rule}");
        assert_eq!(answer["outside_format"][0]["reason"], format!("rule R {cause}"), "{answer}");
    }
}

#[test]
fn the_sets_for_sequential_composition_derive_valid_closed_equations() {
    let extended =
        |relation: &str| format!("include \"bpa-delta-one\" include \"basic-acp-{relation}\"");
    let sets = ["eta", "delay", "weak-trace"].map(extended);
    let with_deadlock =
        "include \"bpa\" include \"basic-acp-completed-trace\" axiom A7: delta.x = delta";
    for rules in
        sets.iter().map(String::as_str).chain([with_deadlock, "include \"bpa-completed-trace\""])
    {
        let scratch = Scratch::with_rules(rules);
        assert_eq!(scratch.json(&["complete", "my.rules"])["ground_complete"], "yes", "{rules}");
        let mut terms = Terms {
            actions: &["a", "b", "tau", "tau"],
            infixes: &["+", "+", "."],
            ..Terms::closed(27)
        };
        assert_all_proved(&scratch, &valid_equations(&scratch, &mut terms, 600));
    }
}
