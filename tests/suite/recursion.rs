//! Processes with loops: what is valid, what follows by RDP, RSP and CFAR, and files of states.

use crate::protocols::{alternating_bit, buffers, scheduler};
use crate::random::Terms;
use crate::support::{Scratch, grouped_cases, in_project, json, run, strings, verdicts};
use itertools::Itertools;
use serde_json::Value;

/// Each answer is derivable exactly if it is valid, and each proof verifies. Gives the number of proofs.
fn assert_derived_if_valid(scratch: &Scratch, rules: &str, goals: &[String]) -> usize {
    let answers = scratch.batch(&["prove", "-r", rules], goals);
    for answer in &answers {
        assert!(matches!(verdicts(answer), ["yes", "yes"] | ["no", "no"]), "{answer}");
    }
    let proofs =
        answers.iter().filter(|it| it["derivable"] == "yes").map(Value::to_string).collect_vec();
    scratch.write("proofs.jsonl", proofs.join("\n"));
    let verified = scratch.run(&["verify", "-r", rules, "proofs.jsonl"]);
    assert_eq!(verified.code, 0, "{verified:?}");
    proofs.len()
}

/// Definitions of `P0` to `P2` with some steps each. The first of the `actions` is the likeliest.
fn definitions(random: &mut fastrand::Rng, actions: &[&str]) -> String {
    let mut step = || {
        let action = actions[random.usize(..=actions.len()) % actions.len()];
        format!("{action}.P{}", random.usize(..3))
    };
    let bodies = [2, 1, 2]
        .into_iter()
        .enumerate()
        .map(|(at, steps)| format!("P{at} = {}", (0..steps).map(|_| step()).join(" + ")));
    format!("let rec {} in", bodies.collect_vec().join(", "))
}

#[test]
fn the_cyclic_corpus_is_decided_with_checked_evidence() {
    for (relation, (labels, questions)) in grouped_cases("cyclic") {
        let answers = Scratch::new().batch(&["valid", "--equivalence", &relation], &questions);
        for (answer, label) in answers.iter().zip(labels) {
            assert!(answer["valid"] == label && answer["checked"] == true, "{answer}");
        }
    }
}

#[test]
fn regular_derives_the_bisimilar_lines_of_the_corpus() {
    let (_, questions) = &grouped_cases("cyclic")["bisimilarity"];
    assert!(assert_derived_if_valid(&Scratch::new(), "regular", questions) > 2);
}

#[test]
fn regular_acp_derives_what_is_valid_once_steps_are_hidden() {
    let mut random = fastrand::Rng::with_seed(31);
    let goals = (0..90).map(|at| {
        let sides = [
            "a.hide({i}, P0) = a.hide({i}, P1)",
            "hide({i, b}, P0) = hide({i, b}, P2)",
            "tau.hide({i, b}, P1 || b) = tau.hide({i, b}, P2)",
        ];
        format!("{} {}", definitions(&mut random, &["i", "a", "b"]), sides[at % 3])
    });
    assert!(assert_derived_if_valid(&Scratch::new(), "regular-acp", &goals.collect_vec()) > 20);
}

#[test]
fn a_composition_is_related_to_what_its_listed_states_are() {
    let mut random = fastrand::Rng::with_seed(32);
    let scratch = Scratch::new();
    let sides = ["hide({b}, (P0 || P1 || P2) \\ {a})", "hide({b}, (P1 || P2) \\ {a})[a/c]"];
    let mut questions = Vec::new();
    for at in 0..25 {
        let definitions = definitions(&mut random, &["a", "'a", "b", "tau", "c"]);
        let files = [0, 1].map(|side| {
            let listed =
                run(&["lts", "--format", "aut", &format!("{definitions} {}", sides[side])]);
            scratch.write(&format!("{at}-{side}.aut"), listed.stdout);
            format!("aut(\"{at}-{side}.aut\")")
        });
        questions.extend([format!("{definitions} {}", sides.join(" <= ")), files.join(" <= ")]);
        questions
            .extend([format!("{definitions} {} = {}", sides[0], files[0]), "0 = 0".to_owned()]);
    }
    for relation in [
        "bisimilarity",
        "rooted-branching",
        "divergence-preserving-branching",
        "weak-trace",
        "stable-failures",
    ] {
        let answers = scratch.batch(&["valid", "--equivalence", relation], &questions);
        for [composed, listed] in answers.as_chunks().0 {
            assert!(
                composed["valid"] == listed["valid"] && composed["checked"] == true,
                "{composed} {listed}"
            );
        }
    }
}

#[test]
fn a_law_that_is_valid_with_loops_holds_for_values_that_loop() {
    let scratch = Scratch::with_rules("communication ccs signature +, ||, ||_, |, rec");
    let mut terms = Terms::open(33);
    let mut laws = (0..60).map(|_| terms.near_equation()).collect_vec();
    laws.extend(
        ["tau.x + x = tau.x", "x || tau.y = tau.(x || y)", "a.tau.x = a.x", "x + tau.x <= tau.x"]
            .map(String::from),
    );
    for relation in [
        "ready-simulation",
        "completed-trace",
        "rooted-weak",
        "stable-failures",
        "failures-divergence",
        "divergence-preserving-branching",
    ] {
        let command = ["valid", "-r", "my.rules", "--effort", "1", "--equivalence", relation];
        let valid =
            laws.iter().zip(scratch.batch(&command, &laws)).filter(|(_, it)| it["valid"] == "yes");
        let instances = valid.flat_map(|(law, _)| [law; 3]).map(|law| {
            let named = law.replace('x', "P0").replace('y', "P1").replace('z', "P2");
            format!("{} {named}", definitions(&mut terms.random, &["tau", "a", "'a"]))
        });
        let answers = scratch.batch(&command, &instances.collect_vec());
        assert!(answers.len() > 20);
        assert_eq!(answers.iter().find(|it| it["valid"] != "yes"), None, "{relation}");
    }
}

#[test]
fn a_test_for_stability_is_in_the_format_for_finite_processes_only() {
    let stable = "operator f(x) rule F1: x -tau-> x1 => f(x) -tau-> f(x1) rule F2: not x -tau-> => f(x) -tau-> a";
    for (signature, is_proved) in [("+", true), ("+, rec", false)] {
        let scratch = Scratch::with_rules(&format!(
            "include \"branching\" actions a signature {signature} {stable}"
        ));
        let answer = scratch.json(&["sound", "my.rules"]);
        assert_eq!(answer["sound"] == "yes", is_proved, "{answer}");
    }
}

#[test]
fn the_alternating_bit_protocol_is_a_buffer_by_cfar() {
    let goal = ["Protocol = Buffer".to_owned()];
    let rules = alternating_bit(1);
    assert_eq!(assert_derived_if_valid(&Scratch::with_rules(&rules), "my.rules", &goal), 1);
    let prove =
        |rules: &str| Scratch::with_rules(rules).json(&["prove", "-r", "my.rules", &goal[0]]);
    assert_eq!(verdicts(&prove(&format!("{rules} drop CFAR"))), ["no", "yes"]);
    let careless = rules.replace("r_Lout0.Sender1", "(r_Lout0 + r_LoutE).Sender1");
    let refuted = prove(&careless);
    assert_eq!(verdicts(&refuted), ["no", "no"]);
    assert!(refuted["counterexample"]["formula"].as_str().unwrap().len() < 60, "{refuted}");
}

#[test]
fn large_compositions_are_built_from_their_parts() {
    let answers = Scratch::new().batch(
        &["valid", "--equivalence", "branching-bisimilarity"],
        &[buffers(40), scheduler(12)],
    );
    assert!(
        answers
            .iter()
            .all(|it| it["valid"] == "yes" && strings(&it["rests_on"]).contains(&"state-spaces"))
    );
}

#[test]
fn infinitely_many_states_give_a_difference_or_unknown() {
    let ask = |right: &str| {
        json(&["valid", "--max-nodes", "20000", &format!("rec X. a.(X || b) = rec Y. {right}")])
    };
    assert_eq!(ask("a.(Y || b) + a.a.c")["valid"], "no");
    let open = ask("a.(b || Y)");
    assert!(
        open["valid"] == "unknown" && open["reason"].as_str().unwrap().contains("--max-nodes"),
        "{open}"
    );
}

#[test]
fn files_of_states_are_read_as_other_tools_write_them() {
    let scratch = Scratch::new();
    scratch.write(
        "mcrl2.aut",
        "des (1,3,2)                \r\n(1,\"r(1, true)\",0)\r\n(0,\"tau\",1)\r\n(0,\"s|t\",0)\r\n",
    );
    scratch.write("cadp.aut", "des (0, 3, 2)\r(0, \"r(1, true)\", 1)\r(1, i, 0)\r(1, s|t, 1)");
    let written = "rec X. \"r(1, true)\".(rec Y. tau.X + \"s|t\".Y)";
    for format in ["aut", "aut-cadp"] {
        scratch.write(
            &format!("{format}.aut"),
            scratch.run(&["lts", "mcrl2.aut", "--format", format]).stdout,
        );
    }
    let questions =
        ["mcrl2", "cadp", "aut", "aut-cadp"].map(|file| format!("aut(\"{file}.aut\") = {written}"));
    assert_eq!(assert_derived_if_valid(&scratch, "regular", &questions), 4);
}

#[test]
fn a_broken_file_of_states_gets_its_line() {
    let scratch = Scratch::new();
    for (text, line) in [
        ("des (0,2,2)\n(0,a,1)\n", 1),
        ("des (0,1,2)\n(0,a,2)\n", 2),
        ("des (2,0,2)\n", 1),
        ("des (0,2,2)\n(0,a,1)\n(1,b\n", 3),
    ] {
        scratch.write("bad.aut", text);
        let refused = scratch.run(&["valid", "aut(\"bad.aut\") = 0"]);
        assert!(
            refused.code == 2 && refused.stderr.contains(&format!("bad.aut:{line}")),
            "{refused:?}"
        );
    }
}

#[test]
fn definitions_come_from_a_file_as_caal_writes_them() {
    let scratch = Scratch::new();
    scratch.write("coffee.ccs", "* A machine and its user\nCM = coin.'coffee.CM;\nCS = 'pub.'coin.coffee.CS;\nset L = {coin, coffee};\nUni = (CM | CS) \\ L;\nSpec = 'pub.Spec;\n");
    let answer = scratch.json(&["spectrum", "--define", "coffee.ccs", "Uni ~ Spec"]);
    assert_eq!(strings(&answer["finest"]), ["rooted-branching"]);
}

#[test]
fn an_unguarded_definition_is_refused() {
    let refused = run(&["valid", "let rec A = B + a, B = A || b in A = a"]);
    assert!(refused.code == 2 && refused.stderr.contains("A -> B -> A"), "{refused:?}");
}

#[test]
fn a_principle_that_is_dropped_leaves_a_gap() {
    for (set, principle) in [("regular", "RDP"), ("regular", "RSP"), ("regular-acp", "CFAR")] {
        let scratch = Scratch::with_rules(&format!("include \"{set}\" drop {principle}"));
        let answer = scratch.json(&["complete", "my.rules", "--certificate", "it.json"]);
        assert_eq!(answer["ground_complete"], "no", "{principle}: {answer}");
        assert_eq!(scratch.run(&["verify", "-r", "my.rules", "it.json"]).code, 0);
    }
}

#[test]
fn a_principle_is_unsound_for_a_relation_that_is_too_fine() {
    for setting in
        ["principle CFAR", "equivalence rooted-divergence-preserving-branching principle CFAR"]
    {
        let scratch =
            Scratch::with_rules(&format!("signature +, hide, rec principle RDP, RSP {setting}"));
        assert_eq!(scratch.json(&["sound", "my.rules"])["sound"], "no", "{setting}");
    }
}

#[test]
fn unique_solutions_derive_the_laws_of_the_star() {
    let rules = in_project("tests/cases/sets/star-unique-solutions.rules");
    let goals =
        ["a * (a * a) = a * a", "x * (y.((x + y) * z) + z) = (x + y) * z"].map(String::from);
    assert_eq!(assert_derived_if_valid(&Scratch::new(), rules.to_str().unwrap(), &goals), 2);
}
