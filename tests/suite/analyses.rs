//! `sound`, `complete`, `independent`, `compare` and `suggest`.

use crate::support::{Scratch, bare_ccs, ccs_axioms, files, header, json, read, run, strings};
use serde_json::Value;

/// Complete, though no theorem of the manual says so.
const UNSETTLED: &str = "include \"bccsp\" actions a, b operator first(x)
    rule F: x -m-> x1 => first(x) -m-> 0 for m: action
    axiom F1: first(0) = 0  axiom F2: first(m.x) = m for m: action
    axiom F3: first(x + y) = first(x) + first(y)  axiom F4: first(first(x)) = first(x)";

fn named<'a>(answer: &'a Value, field: &str, verdict: &str) -> Vec<&'a str> {
    let axioms = answer["axioms"].as_array().unwrap().iter();
    axioms
        .filter(|axiom| axiom[field] == verdict)
        .map(|axiom| axiom["name"].as_str().unwrap())
        .collect()
}

#[test]
fn variants_get_the_verdicts_in_their_headers_and_suggest_repairs_them() {
    for path in files("tests/cases/variants", "rules") {
        let text = read(&path);
        let [sound, complete] = ["sound", "complete"]
            .map(|field| header(&text, field).unwrap().split(' ').collect::<Vec<_>>());
        let scratch = Scratch::with_rules(&text);
        let answer = scratch.json(&["complete", "my.rules"]);
        assert!(
            answer["sound"] == sound[0]
                && answer["complete"] == complete[0]
                && answer["ground_complete"] != "unknown",
            "{path:?}: {answer}"
        );
        if let [_, .., size] = complete[..] {
            assert_eq!(format!("{})", answer["model"]["size"]), size, "{path:?}");
            assert_eq!(
                scratch.json(&["valid", "-r", "my.rules", answer["witness"].as_str().unwrap()])["valid"],
                "yes"
            );
            scratch.write("my.rules", text + &scratch.run(&["suggest", "my.rules"]).stdout);
            assert_eq!(scratch.json(&["complete", "my.rules"])["complete"], "yes", "{path:?}");
        }
    }
}

#[test]
fn the_known_bases_are_complete() {
    for base in ["ccs", "interleaving", "left-merge", "bccsp"] {
        let answer = run(&["complete", base, "--json"]);
        assert!(
            answer.code == 0
                && answer.json()["complete"] == "yes"
                && answer.json()["alphabet"] == "any",
            "{answer:?}"
        );
    }
}

#[test]
fn ground_completeness_is_a_question_of_its_own() {
    for (dropped, ground) in [("L4", "yes"), ("L5", "yes"), ("L2", "no"), ("C3", "no")] {
        let answer = Scratch::with_rules(&format!("include \"ccs\" actions a drop {dropped}"))
            .json(&["complete", "my.rules"]);
        assert!(
            answer["complete"] == "no" && answer["ground_complete"] == ground,
            "{dropped}: {answer}"
        );
    }
}

#[test]
fn closed_gaps_are_found_over_a_larger_alphabet() {
    for dropped in ["A2", "L3", "C4", "C5"] {
        let scratch = Scratch::with_rules(&format!("include \"ccs\" actions a, b drop {dropped}"));
        assert_eq!(scratch.json(&["complete", "my.rules"])["ground_complete"], "no", "{dropped}");
    }
}

#[test]
fn a_base_for_one_alphabet_need_not_be_one_for_all() {
    let rules = "include \"ccs\" drop C3 axiom Same: a.x | a.y = 0 for a: visible";
    for (alphabet, verdict) in [("actions a", "yes"), ("actions a, b", "no"), ("", "no")] {
        assert_eq!(
            Scratch::with_rules(&format!("{rules} {alphabet}")).json(&["complete", "my.rules"])["complete"],
            verdict,
            "{alphabet}"
        );
    }
}

#[test]
fn every_case_of_a_schema_is_judged() {
    let schemata = [
        "a.x | b.y = 0 for a, b: visible",
        "a.x | b.y = 0 for a, b: visible if a != 'b",
        "m.x | y = 0 for m: action",
        "a.x + b.x = a.x for a, b: visible",
    ];
    let axioms: String = schemata
        .iter()
        .enumerate()
        .map(|(at, schema)| format!("axiom N{at}: {schema}\n"))
        .collect();
    let answer =
        Scratch::with_rules(&format!("communication ccs\n{axioms}")).json(&["sound", "my.rules"]);
    assert_eq!(
        (named(&answer, "valid", "no"), named(&answer, "valid", "yes")),
        (vec!["N0", "N2", "N3"], vec!["N1"])
    );
    assert_eq!(answer["axioms"][0]["counterexample"]["formula"], "<tau>tt");
}

#[test]
fn enumeration_finds_a_witness_where_no_base_is_known() {
    let monoid = "include \"bccsp\" signature +, || axiom P2: (x || y) || z = x || (y || z) axiom P3: x || y = y || x axiom P4: x || 0 = x";
    let answer = Scratch::with_rules(monoid).json(&["complete", "my.rules"]);
    assert!(
        answer["complete"] == "no"
            && answer["witness"] == "tau || tau = tau.tau"
            && answer["model"]["size"] == 2,
        "{answer}"
    );
}

#[test]
fn finding_no_witness_is_unknown_with_the_size_reached() {
    let scratch = Scratch::with_rules(UNSETTLED);
    let answer = scratch.run(&["complete", "my.rules", "--max-size", "5", "--json"]);
    assert!(
        answer.code == 3
            && answer.json()["complete"] == "unknown"
            && answer.json()["size_reached"] == 5,
        "{answer:?}"
    );
}

#[test]
fn three_ccs_axioms_are_redundant_and_the_rest_are_a_base() {
    let answer = json(&["independent", "ccs"]);
    assert_eq!(named(&answer, "redundant", "yes"), ["L1", "C1", "C6"]);
    assert_eq!(named(&answer, "redundant", "no"), strings(&answer["minimal"]));
    assert_eq!(strings(&answer["minimal"]).len(), 15);
}

#[test]
fn axioms_that_are_each_redundant_need_not_be_so_together() {
    let answer = json(&["independent", "interleaving"]);
    assert_eq!(
        named(&answer, "redundant", "yes"),
        ["L1", "C1", "C2", "C3", "C4", "C5", "C6", "C7"]
    );
    assert_eq!(named(&answer, "redundant", "no").len(), 10);
    assert_eq!(
        strings(&answer["minimal"]).iter().filter(|name| ["L1", "C7"].contains(name)).count(),
        1
    );
}

#[test]
fn compare_gives_each_relation_with_the_separating_axioms() {
    let scratch = Scratch::with_rules(&bare_ccs(&["L1", "C1", "C6"]));
    let pairs = [
        ("ccs", "my.rules", "equivalent"),
        ("interleaving", "core", "stronger"),
        ("bccsp", "left-merge", "weaker"),
        ("simulation", "branching", "incomparable"),
    ];
    for (first, second, relation) in pairs {
        let answer = scratch.run(&["compare", first, second, "--json"]);
        assert_eq!(
            (answer.json()["relation"].as_str(), answer.code),
            (Some(relation), i32::from(relation != "equivalent"))
        );
    }
    assert_eq!(json(&["compare", "interleaving", "core"])["only_in_first"][0]["name"], "F");
}

#[test]
fn suggestions_are_schemata_where_they_hold_for_every_action() {
    let scratch = Scratch::with_rules("include \"bccsp\" equivalence trace");
    assert_eq!(scratch.json(&["complete", "my.rules"])["complete"], "no");
    assert_eq!(
        strings(&scratch.json(&["suggest", "my.rules"])["axioms"]),
        ["m.x + m.y = m.(x + y) for m: action"]
    );
}

#[test]
fn enumerated_suggestions_paste_back_and_are_valid() {
    for rules in [
        "include \"bccsp\" signature +, || communication ccs\n",
        "include \"hennessy\" actions a, x\n",
        "include \"priority\"\n",
    ] {
        let scratch = Scratch::with_rules(rules);
        let suggested =
            scratch.run(&["suggest", "my.rules", "--max-size", "5", "--effort", "1"]).stdout;
        scratch.write("my.rules", format!("{rules}{suggested}"));
        assert!(
            suggested.contains("\naxiom S1: ")
                && scratch.json(&["sound", "my.rules"])["sound"] == "yes",
            "{suggested}"
        );
    }
}

/// The axioms in another order, under other names, some turned round, with other variables.
fn shuffled(axioms: &[(String, String)], random: &mut fastrand::Rng) -> String {
    let disguise = |(at, (_, statement)): (usize, &(String, String))| {
        let (equation, binders) =
            statement.split_at(statement.find(" for ").unwrap_or(statement.len()));
        let mut letters = ["u", "v", "w7", "z", "x2"];
        random.shuffle(&mut letters);
        let renamed: String = equation
            .chars()
            .map(|c| "xyz".find(c).map_or(c.to_string(), |at| letters[at].to_owned()))
            .collect();
        let mut sides: Vec<&str> = renamed.split(" = ").collect();
        random.shuffle(&mut sides);
        format!("axiom Q{at}: {}{binders}\n", sides.join(" = "))
    };
    let mut lines: Vec<String> = axioms.iter().enumerate().map(disguise).collect();
    random.shuffle(&mut lines);
    format!("communication ccs actions a\n{}", lines.concat())
}

#[test]
fn no_verdict_depends_on_names_order_or_orientation() {
    let mut random = fastrand::Rng::with_seed(8);
    for (dropped, complete, redundant) in
        [(&["C6"][..], "yes", 2), (&["L4", "C5"], "no", 2), (&["A3", "H"], "no", 1)]
    {
        let axioms: Vec<_> = ccs_axioms()
            .into_iter()
            .filter(|(name, _)| !dropped.contains(&name.as_str()))
            .collect();
        let [first, second] = [(); 2].map(|()| {
            let scratch = Scratch::with_rules(&shuffled(&axioms, &mut random));
            let answer = scratch.json(&["check", "my.rules", "--effort", "2"]);
            let sorted = |verdict| {
                named(&answer, "redundant", verdict)
                    .into_iter()
                    .map(str::to_owned)
                    .collect::<std::collections::BTreeSet<_>>()
            };
            let form =
                scratch.json(&["normalize", "-r", "my.rules", "(tau + a.x) || 'a"])["cross_check"]
                    .clone();
            (
                answer["complete"].clone(),
                answer["ground_complete"].clone(),
                ["yes", "no"].map(sorted),
                form,
            )
        });
        assert_eq!(first, second, "{dropped:?}");
        assert!(first.0 == complete && first.2[0].len() == redundant, "{dropped:?}: {first:?}");
    }
}

#[test]
fn the_verdicts_of_check_come_first_and_equal_rows_once() {
    let text =
        Scratch::with_rules("include \"acp\" communication { a | b -> c } drop A7, CD1, CD4")
            .run(&["check", "my.rules", "--effort", "1"])
            .stdout;
    let questions =
        text.lines().skip(1).map_while(|line| line.split_once(": ")).take(5).collect::<Vec<_>>();
    let asked = [
        "sound",
        "complete",
        "ground-complete",
        "complete for an infinite alphabet",
        "independent",
    ];
    assert!(
        questions.iter().map(|(question, _)| *question).eq(asked)
            && questions.iter().all(|(_, it)| it.ends_with(')')),
        "{text}"
    );
    assert!(
        text.contains("eqbase explain")
            && text.lines().filter(|it| it.trim_start().starts_with("block(")).count() < 8,
        "{text}"
    );
}

#[test]
fn a_large_proof_has_a_few_steps_for_each_state() {
    let goal = crate::workloads::Family::Deep.equation(1000);
    let proof = &Scratch::new().json(&["prove", &goal])["proof"];
    let steps = |it: &serde_json::Value| it["steps"].as_array().unwrap().len();
    let all = steps(proof) + proof["lemmas"].as_array().unwrap().iter().map(steps).sum::<usize>();
    assert!((1000..5000).contains(&all), "{all}");
}
