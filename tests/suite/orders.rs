//! Inequations and premises, through each command.

use crate::random::Terms;
use crate::support::{
    BRIEF, Scratch, assert_all_proved, assert_snapshot, bundled_sets, json, run, verdicts,
};
use itertools::Itertools;

const ABSORPTION: &str = "include \"bccsp\" equivalence simulation
    axiom S: x + y = y => m.x + m.y = m.y for m: action";

fn preorders() -> Vec<String> {
    let sets = bundled_sets().into_iter().filter(|name| name.ends_with("-preorder")).collect_vec();
    assert_eq!(sets.len(), 10);
    sets
}

fn basic_terms(seed: u64) -> Terms {
    Terms { actions: &["a", "b"], infixes: &["+"], ..Terms::closed(seed) }
}

#[test]
fn each_preorder_derives_random_valid_closed_inequations() {
    for (set, seed) in preorders().iter().zip(0..) {
        let scratch = Scratch::with_rules(&format!("include \"{set}\""));
        let mut terms = basic_terms(seed);
        let mut near = (0..80).map(|_| terms.near_equation().replace(" = ", " <= ")).collect_vec();
        near.extend((0..120).map(|_| format!("{} <= {}", terms.term(4), terms.term(12))));
        let turned =
            near.iter().map(|it| it.split(" <= ").collect_vec().into_iter().rev().join(" <= "));
        let both = turned.chain(near.iter().cloned()).collect_vec();
        let answers = scratch.batch(&["valid", "-r", "my.rules"], &both);
        let valid = both.into_iter().zip(answers).filter(|(_, it)| it["valid"] == "yes");
        assert_all_proved(&scratch, &valid.map(|(it, _)| it).collect_vec());
    }
}

#[test]
fn a_preorder_without_one_of_its_axioms_has_a_witness() {
    for set in preorders() {
        let text = run(&["rules", "bccsp"]).stdout + &run(&["rules", &set]).stdout;
        for (name, _) in text.lines().filter_map(|it| it.strip_prefix("axiom ")?.split_once(':')) {
            let scratch = Scratch::with_rules(&format!("include \"{set}\" drop {name}"));
            // Where a sum is the least upper bound of its summands, `+` is associative. Where
            // prefixes distribute, idempotence follows by induction.
            let is_redundant = match name {
                "A2" => text.contains("x <= x + y") || text.contains("m.x <= m.x + y"),
                "A3" => text.contains("m.x + m.y = m.(x + y)"),
                _ => false,
            };
            let limits =
                if is_redundant { [BRIEF, &["--timeout", "1"]].concat() } else { Vec::new() };
            let answer = scratch.json(&[&["complete", "my.rules"], &limits[..]].concat());
            assert_eq!(
                answer["ground_witness"].is_null(),
                is_redundant,
                "{set} without {name}: {answer}"
            );
        }
    }
}

#[test]
fn evidence_shows_each_sign_each_premise_and_the_order() {
    let scratch = Scratch::with_rules(ABSORPTION);
    scratch.write(
        "weak.rules",
        "include \"bccsp\" preorder simulation axiom Z: 0 <= m.x for m: action",
    );
    let commands = [
        &["prove", "-r", "failures-preorder", "a.(b + c) <= a.b + a.(c + d)"][..],
        &["prove", "-r", "simulation-preorder", "a.(x + y) + a.y = a.(x + y)"],
        &["prove", "-r", "my.rules", "a.b + a.(b + c) = a.(b + c)"],
        &["prove", "-r", "simulation-preorder", "x <= y => a.x + a.y = a.y"],
        &["prove", "-r", "weak.rules", "x <= x + y"],
        &["valid", "-r", "tau-laws", "a.x = a.y => x = y"],
        &["normalize", "-r", "trace-preorder", "a.b + a.c"],
        &["export", "ready-trace-preorder", "--to", "latex"],
    ];
    let transcripts = commands
        .map(|args| format!("$ eqbase {}\n{}", args.join(" "), scratch.run(args).transcript()));
    assert_snapshot("orders", &transcripts.join("\n\n"));
}

#[test]
fn a_stored_proof_verifies_and_a_forged_one_does_not() {
    for (rules, goal, part, forged) in [
        ("simulation-preorder", "a <= a + b", "<=", "="),
        ("simulation-preorder", "x <= y => a.x + a.y = a.y", "x <= y =>", "y <= x =>"),
        ("ready-trace-conditional", "a.(b.c + b.d) = a.b.c + a.b.d", "\"premises\"", "\"unread\""),
    ] {
        let scratch = Scratch::new();
        let answer = scratch.run(&["prove", "--json", "-r", rules, goal]);
        assert!(
            answer.json()["proof"]["format"] == 2 && answer.stdout.contains(part),
            "{answer:?}"
        );
        for (text, code) in [(answer.stdout.clone(), 0), (answer.stdout.replace(part, forged), 1)] {
            scratch.write("proof.json", &text);
            assert_eq!(scratch.run(&["verify", "-r", rules, "proof.json"]).code, code, "{text}");
        }
    }
    assert_eq!(json(&["prove", "x + x = x"])["proof"]["format"], 1);
}

#[test]
fn sets_are_compared_and_thinned_across_the_kinds_of_axiom() {
    let scratch = Scratch::with_rules(ABSORPTION);
    for (first, second, relation) in [
        ("simulation-preorder", "simulation", "stronger"),
        ("failures-preorder", "failure-trace-preorder", "stronger"),
        ("ready-simulation-preorder", "completed-simulation-preorder", "weaker"),
        ("my.rules", "simulation", "equivalent"),
    ] {
        assert_eq!(
            scratch.json(&["compare", first, second])["relation"],
            relation,
            "{first}, {second}"
        );
    }
    scratch.write(
        "both.rules",
        "include \"failures-preorder\" axiom RS: m.x <= m.x + m.y for m: action",
    );
    let answer = scratch.json(&["independent", "both.rules"]);
    assert_eq!(answer["minimal"], serde_json::json!(["A1", "A2", "A3", "A4", "F"]), "{answer}");
}

#[test]
fn a_least_upper_bound_is_associative() {
    for axiom in ["x <= x + y", "0 <= x"] {
        let scratch = Scratch::with_rules(&format!("include \"bccsp\" drop A2 axiom S: {axiom}"));
        let answer = scratch.json(&["prove", "-r", "my.rules", "(x + y) + z = x + (y + z)"]);
        assert_eq!(answer["derivable"], "yes", "{answer}");
    }
}

#[test]
fn suggest_and_axiomatize_reach_a_ground_complete_set_for_a_preorder() {
    let setting = "signature +, ||, ||_ preorder ready-simulation";
    let written = Scratch::with_rules(setting).run(&["axiomatize", "my.rules"]).stdout;
    let base = "include \"bccsp\" preorder failures\n";
    let suggested =
        base.to_owned() + &Scratch::with_rules(base).run(&["suggest", "my.rules"]).stdout;
    for text in [written, suggested] {
        let answer = Scratch::with_rules(&text).json(&["complete", "my.rules", "--max-size", "3"]);
        assert!(text.contains("<=") && answer["ground_complete"] == "yes", "{text}{answer}");
    }
}

#[test]
fn a_lemma_and_an_expectation_may_have_either() {
    let scratch = Scratch::with_rules(
        "include \"simulation-preorder\"
        lemma D: m.x + m.y <= m.(x + y) + m.y <= m.(x + y) for m: action
        lemma J: x <= z, y <= z => x + y <= z
        expect derivable: a.b + a.c <= a.(b + c)
        expect underivable: x + y <= x",
    );
    let answer = scratch.run(&["test", "my.rules", "--accept"]);
    assert!(answer.code == 0 && answer.stderr.is_empty(), "{answer:?}");
    let wrong = Scratch::with_rules("include \"simulation-preorder\" lemma W: x <= y => y <= x");
    assert!(wrong.run(&["sound", "my.rules"]).stderr.contains("lemma W does not follow"));
}

#[test]
fn a_file_may_still_have_an_action_named_preorder() {
    let scratch = Scratch::with_rules(
        "actions a,\npreorder\naxiom K: m.0 + preorder =\npreorder for m: action",
    );
    assert_eq!(scratch.json(&["sound", "my.rules"])["sound"], "no");
}

#[test]
fn premises_mean_something_else_under_each_relation() {
    let cancelling = "a.x = a.y => x = y";
    assert_eq!(verdicts(&json(&["prove", "-r", "bccsp", cancelling])), ["no", "yes"]);
    let answer =
        json(&["prove", "-r", "bccsp", "-e", "weak-bisimilarity", "x = y => x + z = y + z"]);
    assert_eq!(verdicts(&answer), ["yes", "no"], "{answer}");
}

/// Each yes on an open claim with a premise is held against closed instances, which need no argument.
#[test]
fn a_yes_with_premises_survives_brute_force() {
    const PREMISES: [&str; 7] = [
        "I(x) = I(y)",
        "I(x) + I(y) = I(y)",
        "I(x) <= I(y)",
        "x + y = y",
        "x <= y",
        "a.x = a.y",
        "a.x <= a.y",
    ];
    const CONCLUSIONS: [&str; 9] = [
        "x <= x + y",
        "x + y = y",
        "x = y",
        "a.x + a.y = a.(x + y)",
        "a.(x + y) = a.(x + y) + a.y",
        "a.(x + y) <= a.x + a.y",
        "a.x + a.y = a.y",
        "a.(x + z) <= a.(x + y + z)",
        "x || z <= y || z",
    ];
    const RELATIONS: [&str; 12] = [
        "bisimilarity",
        "ready-simulation",
        "completed-simulation",
        "simulation",
        "possible-worlds",
        "possible-futures",
        "ready-trace",
        "failures",
        "completed-trace",
        "trace",
        "rooted-weak",
        "weak-trace",
    ];
    let operator = "signature +, || operator I(x) rule I: x -m-> x1 => I(x) -m-> 0 for m: action";
    let mut settled = 0;
    for (alphabet, actions) in [("", &["a", "b", "tau"][..]), ("actions a without tau", &["a"])] {
        let scratch = Scratch::with_rules(&format!("{operator} {alphabet}"));
        let mut terms = Terms { actions, ..basic_terms(23) };
        let claims = PREMISES.iter().cartesian_product(CONCLUSIONS).collect_vec();
        for relation in RELATIONS {
            let ask = |lines: &[String]| {
                scratch.batch(&["valid", "-r", "my.rules", "-e", relation], lines)
            };
            let answers =
                ask(&claims.iter().map(|(given, then)| format!("{given} => {then}")).collect_vec());
            let valid = claims.iter().zip(answers).filter(|(_, it)| it["valid"] == "yes");
            let mut instances = Vec::new();
            for ((given, then), _) in valid {
                settled += 1;
                for _ in 0..30 {
                    let [p, q, r] = [3, 4, 2].map(|size| terms.term(size));
                    let y = if terms.random.bool() { format!("{p} + {q}") } else { q };
                    instances.extend(
                        [given, then].map(|it| format!("let x = {p}, y = {y}, z = {r} in {it}")),
                    );
                }
            }
            for (given, then) in ask(&instances).iter().tuples() {
                assert!(
                    given["valid"] == "no" || then["valid"] == "yes",
                    "{relation}: {given} {then}"
                );
            }
        }
    }
    assert!(settled > 600, "{settled}");
}
