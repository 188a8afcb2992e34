//! Completeness outside the paper's two settings.

use crate::random::Terms;
use crate::support::{
    BRIEF, Scratch, assert_all_proved, files, header, in_project, json, read, valid_equations,
    verdicts,
};

#[test]
fn the_sets_get_the_verdicts_in_their_headers() {
    for path in files("tests/cases/sets", "rules") {
        let text = read(&path);
        let (scratch, rules) = (Scratch::new(), path.to_str().unwrap());
        let fields = ["sound", "complete", "ground_complete", "complete_infinite"];
        let labelled: Vec<_> =
            fields.into_iter().filter_map(|it| Some((it, header(&text, it)?))).collect();
        let limits = if labelled.iter().all(|(field, _)| *field == "sound") { BRIEF } else { &[] };
        let answer = scratch
            .json(&[&["complete", rules, "--certificate", "certificate.json"], limits].concat());
        let verified =
            scratch.json(&["verify", "-r", rules, "certificate.json"])["verified"] == "yes";
        assert_eq!(
            verified,
            answer["complete"] != "unknown" || answer["ground_complete"] != "unknown",
            "{rules}"
        );
        assert!(
            !labelled.is_empty() && labelled.iter().all(|(field, it)| answer[field] == *it),
            "{path:?}: {answer}"
        );
    }
}

#[test]
fn each_set_for_basic_terms_derives_valid_closed_equations() {
    let catalogue = read(in_project("rules/catalogue.tsv"));
    let sets = catalogue.lines().filter(|line| {
        line.contains("\tbasic-terms\t") && !line.contains("acp") && !line.contains("csp")
    });
    let sets: Vec<&str> = sets.filter_map(|line| line.split('\t').next()).collect();
    assert_eq!(sets.len(), 16);
    for name in sets {
        let scratch = Scratch::with_rules(&format!("include \"{name}\""));
        let actions: &[&str] = if matches!(name, "tau-laws" | "branching" | "eta" | "delay") {
            &["a", "tau", "tau"]
        } else if name.starts_with("weak") {
            &["a", "b", "tau"]
        } else {
            &["a", "b"]
        };
        let goals = valid_equations(
            &scratch,
            &mut Terms { actions, infixes: &["+"], ..Terms::closed(22) },
            600,
        );
        assert_all_proved(&scratch, &goals);
    }
}

#[test]
fn a_set_that_stays_ground_complete_without_an_axiom_misses_no_closed_equation() {
    let sets: [(&str, &[&str]); 4] = [
        ("ground", &["+", "||", "||_", "|"]),
        ("left-merge", &["+", "||", "||_"]),
        ("failures", &["+"]),
        ("completed-simulation", &["+"]),
    ];
    let mut outcomes = Vec::new();
    for (name, infixes) in sets {
        for axiom in json(&["sound", name])["axioms"].as_array().unwrap() {
            let scratch = Scratch::with_rules(&format!(
                "include \"{name}\" drop {}",
                axiom["name"].as_str().unwrap()
            ));
            let verdict = scratch.json(&[
                "complete",
                "my.rules",
                "--effort",
                "1",
                "--max-size",
                "4",
            ])["ground_complete"]
                .clone();
            if verdict == "yes" {
                let mut terms = Terms { actions: &["a", "b", "tau"], infixes, ..Terms::closed(23) };
                let mut goals = valid_equations(&scratch, &mut terms, 60);
                let terms = terms.many(30, 7);
                let forms = Scratch::new().batch(&["normalize"], &terms);
                goals.extend(
                    terms.iter().zip(forms).map(|(it, form)| {
                        format!("{it} = {}", form["normal_form"].as_str().unwrap())
                    }),
                );
                let answers = scratch.batch(&["prove", "-r", "my.rules", "--effort", "1"], &goals);
                assert_eq!(answers.iter().find(|it| verdicts(it) != ["yes"; 2] && verdicts(it) != ["unknown", "yes"]), None, "{axiom}");
            }
            outcomes.push(verdict);
        }
    }
    assert!(
        ["yes", "no"].iter().all(|verdict| outcomes.iter().filter(|it| it == verdict).count() >= 2),
        "{outcomes:?}"
    );
}

#[test]
fn a_failed_elimination_shows_its_case_and_a_closed_witness() {
    let rules = read(in_project("tests/cases/sets/product-no-y5.rules"));
    let shown = Scratch::with_rules(&rules).run(&["complete", "my.rules"]).stdout;
    assert!(shown.contains("ground-complete: no (") && shown.contains("stuck"), "{shown}");
}

#[test]
fn a_law_of_a_small_alphabet_is_valid_there_and_does_not_follow() {
    const LAW: &str = "a.x + a + a.(x + a) + a.(x + b) = a + a.(x + a) + a.(x + b)";
    for (actions, expected) in [("a, b", ["no", "yes"]), ("a, b, c", ["no", "no"])] {
        let scratch = Scratch::with_rules(&format!(
            "include \"ready-simulation\" actions {actions} without tau"
        ));
        assert_eq!(
            verdicts(&scratch.json(&["prove", "-r", "my.rules", LAW])),
            expected,
            "{actions}"
        );
    }
}
