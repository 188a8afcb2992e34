//! Preorders, and the relations beyond the usual twelve.

use crate::random::Terms;
use crate::support::{Scratch, grouped_cases, json, strings};
use serde_json::Value;

/// Each finer relation with a coarser one, of which at least one is not among the twelve.
const IMPLICATIONS: [(&str, &str); 15] = [
    ("bisimilarity", "2-nested-simulation"),
    ("2-nested-simulation", "ready-simulation"),
    ("2-nested-simulation", "possible-futures"),
    ("ready-simulation", "possible-worlds"),
    ("possible-worlds", "ready-trace"),
    ("possible-futures", "readiness"),
    ("possible-futures", "impossible-futures"),
    ("impossible-futures", "failures"),
    ("rooted-branching", "branching-bisimilarity"),
    ("rooted-weak", "weak-bisimilarity"),
    ("branching-bisimilarity", "weak-bisimilarity"),
    ("weak-bisimilarity", "weak-simulation"),
    ("weak-bisimilarity", "stable-failures"),
    ("weak-simulation", "weak-trace"),
    ("stable-failures", "weak-trace"),
];

#[test]
fn the_cases_get_their_labels_and_each_no_a_witness() {
    for (relation, (labels, questions)) in grouped_cases("relations") {
        for (label, answer) in
            labels.iter().zip(Scratch::new().batch(&["valid", "-e", &relation], &questions))
        {
            assert!(
                answer["valid"] == **label
                    && answer["counterexample"].is_object() == (label == "no"),
                "{relation}: {answer}"
            );
        }
    }
}

#[test]
fn finer_relations_imply_coarser_ones_and_a_preorder_both_ways_is_its_equivalence() {
    let mut terms = Terms { actions: &["a", "b", "tau"], ..Terms::closed(25) };
    let equations: Vec<String> = (0..600).map(|_| terms.near_equation()).collect();
    let ask = |question: fn(&str, &str) -> String| {
        let sides = equations.iter().filter_map(|it| it.split_once(" = "));
        Scratch::new()
            .batch(&["spectrum", "--all"], &sides.map(|(p, q)| question(p, q)).collect::<Vec<_>>())
    };
    let answers = [
        ask(|p, q| format!("{p} = {q}")),
        ask(|p, q| format!("{p} <= {q}")),
        ask(|p, q| format!("{q} <= {p}")),
    ];
    let holds = |answer: &Value, name: &str| strings(&answer["holds"]).contains(&name);
    for answer in answers.iter().flatten() {
        assert_eq!(
            strings(&answer["holds"]).len() + answer["counterexamples"].as_object().unwrap().len(),
            21,
            "{answer}"
        );
        assert_eq!(
            IMPLICATIONS
                .iter()
                .find(|(finer, coarser)| holds(answer, finer) && !holds(answer, coarser)),
            None,
            "{answer}"
        );
    }
    let [equal, below, above] = &answers;
    for ((equal, below), above) in equal.iter().zip(below).zip(above) {
        let both: Vec<&str> =
            strings(&below["holds"]).into_iter().filter(|it| holds(above, it)).collect();
        assert_eq!(both, strings(&equal["holds"]), "{equal}");
    }
    assert!(equal.iter().zip(below).any(|(equal, below)| equal["holds"] != below["holds"]));
}

#[test]
fn open_inequations_are_proved_or_refuted() {
    for (relation, question, verdict) in [
        ("simulation", "x <= x + y", "yes"),
        ("ready-simulation", "x <= x + y", "no"),
        ("ready-simulation", "a.x ⊑ a.x + a.y", "yes"),
        ("trace", "x ||_ y ≤ x || y", "yes"),
        ("weak-trace", "tau.x <= x", "yes"),
    ] {
        assert_eq!(json(&["valid", "-e", relation, question])["valid"], verdict, "{question}");
    }
    let scratch = Scratch::with_rules(
        "equivalence simulation expect valid: a <= a + b expect invalid: a + b <= a",
    );
    assert_eq!(scratch.run(&["test", "my.rules", "--accept"]).code, 0);
}

#[test]
fn weak_bisimilarity_is_no_congruence_for_choice() {
    let scratch =
        Scratch::with_rules("include \"bccsp\" equivalence weak-bisimilarity axiom W: tau.x = x");
    let answer = scratch.json(&["sound", "my.rules"]);
    assert!(answer["sound"] == "no" && answer["congruence_failure"]["name"] == "W", "{answer}");
    assert_eq!(json(&["sound", "tau-laws", "-e", "weak-bisimilarity"])["sound"], "yes");
}

#[test]
fn an_operator_that_only_removes_steps_is_simulated_by_its_argument() {
    let questions = [
        ("full-ccs", "simulation", "x \\ {a} <= x", "yes"),
        ("full-ccs", "trace", "x \\ {a} + x = x", "yes"),
        ("full-ccs", "trace", "x <= x \\ {a}", "no"),
        ("full-ccs", "ready-simulation", "x \\ {a} <= x", "no"),
        ("priority", "simulation", "theta(x) <= x", "yes"),
        ("priority", "simulation", "theta(x) <= theta(x + y)", "no"),
        ("bpa-delta-one", "weak-trace", "x.tau.y = x.y", "yes"),
    ];
    for (rules, relation, question, expected) in questions {
        let answer = crate::support::json(&["valid", "-r", rules, "-e", relation, question]);
        assert_eq!(answer["valid"], expected, "{relation}: {question}");
    }
}

#[test]
fn eta_and_delay_lie_between_branching_and_weak_and_each_has_one_tau_law() {
    let further = |equation| json(&["spectrum", "--all", equation])["further"].clone();
    let third = further("a.(b + tau.c) + a.c = a.(b + tau.c)");
    assert_eq!(strings(&third["holds"]), ["rooted-eta", "eta-bisimilarity", "failures-divergence"]);
    assert_eq!(third["counterexamples"]["delay-bisimilarity"]["true_of"], "left");
    let second = further("b + tau.a + a = b + tau.a");
    assert_eq!(
        strings(&second["holds"]),
        ["rooted-delay", "delay-bisimilarity", "failures-divergence"]
    );

    let mut terms = Terms { actions: &["a", "b", "tau", "tau"], ..Terms::closed(26) };
    let equations: Vec<String> = (0..1500).map(|_| terms.near_equation()).collect();
    for answer in Scratch::new().batch(&["spectrum", "--all"], &equations) {
        let further = &answer["further"];
        let count = strings(&further["holds"]).len();
        assert!(strings(&further["unknown"]).is_empty() && answer["reason"].is_null(), "{answer}");
        assert_eq!(
            further["counterexamples"].as_object().unwrap().len(),
            strings(&further["fails"]).len()
        );
        assert!(count >= 4 || !strings(&answer["holds"]).contains(&"rooted-branching"), "{answer}");
    }
}
