//! The equivalences.

use crate::random::Terms;
use crate::support::{Scratch, cases, json, strings, verdicts};
use serde_json::Value;

/// Each finer equivalence with the next coarser one.
const IMPLICATIONS: [(&str, &str); 14] = [
    ("bisimilarity", "ready-simulation"),
    ("bisimilarity", "rooted-branching"),
    ("rooted-branching", "rooted-weak"),
    ("ready-simulation", "completed-simulation"),
    ("ready-simulation", "ready-trace"),
    ("completed-simulation", "simulation"),
    ("completed-simulation", "completed-trace"),
    ("simulation", "trace"),
    ("ready-trace", "failure-trace"),
    ("ready-trace", "readiness"),
    ("failure-trace", "failures"),
    ("readiness", "failures"),
    ("failures", "completed-trace"),
    ("completed-trace", "trace"),
];

fn assert_witnessed(answer: &Value) {
    let witnessed: Vec<&String> = answer["counterexamples"].as_object().unwrap().keys().collect();
    assert!(
        witnessed == strings(&answer["fails"]) && strings(&answer["unknown"]).is_empty(),
        "{answer}"
    );
}

#[test]
fn each_case_gets_exactly_its_equivalences() {
    let (labels, equations): (Vec<String>, Vec<String>) = cases("spectrum").into_iter().unzip();
    for (label, answer) in labels.iter().zip(Scratch::new().batch(&["spectrum"], &equations)) {
        assert_eq!(
            strings(&answer["holds"]).join(","),
            label.trim_start_matches('-'),
            "{}",
            answer["equation"]
        );
        assert_witnessed(&answer);
    }
}

#[test]
fn finer_equivalences_imply_coarser_ones() {
    let mut terms = Terms::closed(9);
    let answers = Scratch::new()
        .batch(&["spectrum"], &(0..1500).map(|_| terms.near_equation()).collect::<Vec<_>>());
    answers.iter().for_each(assert_witnessed);
    for (finer, coarser) in IMPLICATIONS {
        let holds =
            |answer: &Value| [finer, coarser].map(|name| strings(&answer["holds"]).contains(&name));
        assert_eq!(answers.iter().find(|answer| holds(answer) == [true, false]), None, "{finer}");
        assert!(
            answers.iter().any(|answer| holds(answer) == [false, true]),
            "nothing separates {finer} from {coarser}"
        );
    }
}

/// Whatever is proved of an open equation must hold of its closed instances, which are decided exactly.
pub fn assert_open_verdicts_hold(rules: &str, mut terms: Terms, count: usize) {
    let scratch = Scratch::new();
    let mut values = Terms {
        variables: &[],
        infixes: &["+"],
        functions: &[],
        random: terms.random.fork(),
        ..terms
    };
    let equations: Vec<String> = (0..count).map(|_| terms.near_equation()).collect();
    let open = scratch.batch(&["spectrum", "-r", rules], &equations);
    assert!(open.iter().filter(|answer| !strings(&answer["holds"]).is_empty()).count() > count / 4);
    for round in 0..6 {
        let close = |equation: &String| {
            let [x, y, z] = [(); 3].map(|()| values.term(1 + round));
            let definitions = format!("let x = {x}, y = {y}, z = {z} in ");
            format!("{definitions}{}", equation.replace(" = ", &format!(" = {definitions}")))
        };
        for (open, closed) in
            open.iter().zip(scratch.batch(
                &["spectrum", "-r", rules],
                &equations.iter().map(close).collect::<Vec<_>>(),
            ))
        {
            assert!(
                strings(&open["holds"]).iter().all(|name| strings(&closed["holds"]).contains(name)),
                "{open}\n{closed}"
            );
        }
    }
}

#[test]
fn proved_open_equations_hold_of_their_instances() {
    assert_open_verdicts_hold("ccs", Terms::open(10), 150);
    assert_open_verdicts_hold(
        "three-party",
        Terms { actions: &["a", "b", "c", "ab", "tau"], ..Terms::open(11) },
        100,
    );
}

#[test]
fn a_failure_has_a_witness_of_its_own_kind() {
    let witnesses = &json(&["spectrum", "a.b + a.c = a.(b + c)"])["counterexamples"];
    assert_eq!(witnesses["failures"]["observation"], "the failure pair (a, {c})");
    assert_eq!(witnesses["readiness"]["observation"], "the ready pair (a, {b})");
    assert_eq!(witnesses["simulation"]["formula"], "<a>(<c>tt and <b>tt)");
    assert_eq!(
        json(&["valid", "-e", "trace", "a.b = a.c"])["counterexample"]["observation"],
        "the trace a b"
    );
}

#[test]
fn distributivity_of_prefix_separates_trace_from_completed_trace() {
    for (equivalence, verdict) in [("trace", "yes"), ("completed-trace", "no")] {
        assert_eq!(
            json(&["valid", "--equivalence", equivalence, "a.x + a.y = a.(x + y)"])["valid"],
            verdict
        );
    }
}

#[test]
fn deadlock_is_judged_where_a_step_may_be_impossible() {
    for (rules, equation, verdict) in [
        ("ccs", "(a.x + b.y + w) || z = (a.x + w) || z + (b.y + w) || z", "yes"),
        ("ccs", "a.(x | y + b) + a.(b + z) = a.(x | y + b + z)", "yes"),
        ("ccs", "a.(x | y) + a.b = a.(x | y + b)", "no"),
        ("ccs", "a.(x | y) + a.(x | z) = a.(x | y + x | z)", "no"),
        ("priority", "a.(x + theta(a.y)) = a.(x + theta(a.y)) + a.theta(a.y)", "yes"),
    ] {
        let answer = json(&["valid", "-r", rules, "-e", "completed-trace", equation]);
        assert_eq!(answer["valid"], verdict, "{equation}");
    }
}

#[test]
fn a_variable_that_must_offer_many_actions_is_found() {
    let answer = json(&["valid", "-r", "three-party", "(x | x) | x = 0"]);
    assert_eq!(answer["counterexample"]["valuation"]["x"], "a + b + c");
}

#[test]
fn validity_depends_on_the_alphabet() {
    for (actions, verdict) in [("a", "yes"), ("a, b", "no")] {
        let scratch =
            Scratch::with_rules(&format!("actions {actions} without tau  equivalence trace"));
        assert_eq!(scratch.json(&["valid", "-r", "my.rules", "a.x + x = a.x"])["valid"], verdict);
    }
}

#[test]
fn valid_axioms_are_unsound_if_they_fail_in_a_context() {
    let scratch = Scratch::with_rules(
        "include \"ccs\" actions a equivalence rooted-weak axiom W: a + tau.a = tau.a",
    );
    let answer = scratch.json(&["sound", "my.rules"]);
    assert!(
        answer["sound"] == "no"
            && answer["axioms"].as_array().unwrap().iter().all(|axiom| axiom["valid"] == "yes"),
        "{answer}"
    );
    assert_eq!(answer["congruence_failure"]["counterexample"]["valuation"]["x"], "'a");
    let derived =
        scratch.run(&["prove", "-r", "my.rules", "(a + tau.a) | 'a = tau.a | 'a", "--json"]);
    assert_eq!((verdicts(&derived.json()), derived.code), (["yes", "no"], 4));
}

#[test]
fn the_textbook_sets_derive_the_cases_that_hold_for_them() {
    let sets = [
        ("trace", "trace"),
        ("completed-trace", "completed-trace"),
        ("simulation", "simulation"),
        ("ready-simulation", "ready-simulation"),
        ("branching", "rooted-branching"),
        ("tau-laws", "rooted-weak"),
    ];
    for (rules, equivalence) in sets {
        let holding = cases("spectrum")
            .into_iter()
            .filter(|(label, _)| label.split(',').any(|name| name == equivalence));
        for answer in Scratch::new().batch(
            &["prove", "-r", rules],
            &holding.map(|(_, equation)| equation).step_by(4).collect::<Vec<_>>(),
        ) {
            assert!(
                verdicts(&answer) == ["yes"; 2] && answer["proof"].is_object(),
                "{rules}: {answer}"
            );
        }
    }
}
