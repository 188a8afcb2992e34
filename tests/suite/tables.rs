//! Every finite communication table has a base.

use crate::random::Terms;
use crate::support::{ACP, Scratch, in_project, read, strings, verdicts};

const ACTIONS: [&str; 4] = ["a", "b", "c", "d"];

/// A commutative and associative table over `size` actions, with at least one entry.
fn random_table(size: usize, random: &mut fastrand::Rng) -> String {
    loop {
        let mut table = vec![vec![None; size]; size];
        let mut entries = Vec::new();
        for (a, b) in (0..size)
            .flat_map(|a| (a..size).map(move |b| (a, b)))
            .filter(|_| random.bool())
            .collect::<Vec<_>>()
        {
            let result = random.usize(..size);
            (table[a][b], table[b][a]) = (Some(result), Some(result));
            entries.push(format!("{} | {} -> {}", ACTIONS[a], ACTIONS[b], ACTIONS[result]));
        }
        let meet = |a: Option<usize>, b: Option<usize>| table[a?][b?];
        let mut triples =
            (0..size.pow(3)).map(|at| [1, size, size * size].map(|unit| Some(at / unit % size)));
        if !entries.is_empty()
            && triples.all(|[a, b, c]| meet(meet(a, b), c) == meet(a, meet(b, c)))
        {
            return format!(
                "actions {} communication {{ {} }}",
                ACTIONS[..size].join(", "),
                entries.join(", ")
            );
        }
    }
}

/// An equation between sums of heads, of which many hold under some tables only.
fn head_equation(terms: &mut Terms) -> String {
    let variables = ["x", "x | y", "x | x"][terms.random.usize(..3)];
    let body = terms.term(2);
    let mut head = || match terms.random.usize(..4) {
        0 => format!("({variables}) ||_ {body}"),
        _ => format!("(({variables}) | {}) ||_ {body}", terms.pick(terms.actions)),
    };
    let first = head();
    let second = head();
    format!("{first} + {second} = {second}")
}

#[test]
fn a_random_table_is_decided_and_its_computed_base_is_one() {
    let mut random = fastrand::Rng::with_seed(24);
    let mut counts = [0, 0];
    for size in [1, 2, 2, 2, 3, 3, 3, 4, 4, 4] {
        let core = format!("include \"core\" {}\n", random_table(size, &mut random));
        let scratch = Scratch::with_rules(&core);
        let mut terms = Terms {
            variables: &["x", "y"],
            actions: &ACTIONS[..size],
            ..Terms::open(random.u64(..))
        };
        let equations: Vec<String> = (0..30).map(|_| head_equation(&mut terms)).collect();
        let symbolic = scratch.batch(&["valid", "-r", "my.rules", "--no-evidence"], &equations);
        let valued = scratch.batch(
            &["valid", "-r", "my.rules", "--no-evidence", "--valuation", "paper"],
            &equations,
        );
        assert_eq!(symbolic, valued, "{core}");
        scratch.write("my.rules", core.clone() + &scratch.run(&["suggest", "my.rules"]).stdout);
        let answer = scratch.json(&["complete", "my.rules"]);
        assert!(
            answer["sound"] == "yes"
                && answer["complete"] == "yes"
                && strings(&answer["rests_on"]).contains(&"table-base"),
            "{core}{answer}"
        );
        for (answer, symbolic) in
            scratch.batch(&["prove", "-r", "my.rules"], &equations).iter().zip(&symbolic)
        {
            assert_eq!(
                verdicts(answer),
                [symbolic["valid"].as_str().unwrap(); 2],
                "{core}{answer}"
            );
            counts[usize::from(symbolic["valid"] == "yes")] += 1;
        }
    }
    assert!(counts.iter().all(|count| *count > 50), "{counts:?}");
}

#[test]
fn suggest_prints_the_base_of_a_table_without_what_follows() {
    let bases: [(&str, &[&str]); 2] = [
        (
            "communication { a | b -> c }",
            &["x | m = 0 for m: action if m not in {a, b}", "x | (y | z) = 0"],
        ),
        (
            "actions a communication { a | a -> a }",
            &["x | tau = 0", "x + x | a = x", "x | (y | a) = x | y"],
        ),
    ];
    for (table, base) in bases {
        let scratch = Scratch::with_rules(&format!("include \"core\" {table}"));
        assert_eq!(scratch.json(&["complete", "my.rules"])["complete"], "no");
        assert_eq!(strings(&scratch.json(&["suggest", "my.rules"])["axioms"]), base);
    }
}

#[test]
fn acp_as_books_print_it_is_ground_complete_and_its_proofs_verify() {
    let printed = read(in_project("tests/cases/sets/table-acp-as-printed.rules"));
    let scratch =
        Scratch::with_rules(&printed.replace("communication any", "communication { a | b -> c }"));
    assert_eq!(scratch.json(&["complete", "my.rules"])["ground_complete"], "yes");
    let goal = "a.delta || b = a.b.delta + b.a.delta + gamma(a, b).delta + gamma(a, a)";
    let proof = scratch.json(&["prove", "-r", "my.rules", goal]).to_string();
    assert!(proof.contains("\"m\":\"delta\""), "{proof}");
    for (text, code) in [(proof.clone(), 0), (proof.replace("\"m\":\"delta\"", "\"m\":\"a\""), 1)] {
        scratch.write("it.json", text);
        assert_eq!(scratch.run(&["verify", "-r", "my.rules", "it.json"]).code, code);
    }
}

#[test]
fn deadlock_in_the_place_of_an_action_has_instances_of_its_own() {
    for (setting, axiom, sound) in [
        (ACP, "block({a}, m) = m for m: action or delta if m != a", "yes"),
        (ACP, "block(H, m) = delta for m: action or delta, H: set if m in H", "yes"),
        (ACP, "block({a}, m) = a for m: action or delta if m == delta", "no"),
        (ACP, "m | n = m for m, n: action or delta if gamma(m, n) == delta", "no"),
        (ACP, "(m | n) | k = gamma(m, γ(n, k)) for m, n, k: action or delta", "yes"),
        ("include \"ccs\"", "m.x | n.y = gamma(m, n).(x || y) for m, n: action", "yes"),
        ("include \"ccs\"", "tau.0 + m.x | n.y = gamma(m, n).0 + m.x | n.y for m, n: action", "no"),
    ] {
        let scratch = Scratch::with_rules(&format!("{setting} axiom NEW: {axiom}"));
        assert_eq!(scratch.json(&["sound", "my.rules"])["sound"], sound, "{axiom}");
    }
}

#[test]
fn a_declared_gamma_keeps_its_meaning() {
    let scratch = Scratch::with_rules(
        "operator gamma(x, y) rule G: x -m-> x1 => gamma(x, y) -m-> y for m: action",
    );
    assert_eq!(scratch.json(&["valid", "-r", "my.rules", "gamma(a, b) = a.b"])["valid"], "yes");
}

#[test]
fn the_bundled_sets_say_what_holds_for_every_table() {
    for (set, sound, ground_complete) in [
        ("acp", "yes", "yes"),
        ("ground", "yes", "yes"),
        ("core", "yes", "no"),
        ("ccs", "no", "no"),
    ] {
        let scratch = Scratch::with_rules(&format!("include \"{set}\" communication any"));
        let answer = scratch.json(&["complete", "my.rules", "--certificate", "it.json"]);
        assert!(
            answer["sound"] == sound && answer["ground_complete"] == ground_complete,
            "{set}: {answer}"
        );
        assert_eq!(scratch.run(&["verify", "-r", "my.rules", "it.json"]).code, 0, "{set}");
    }
}

#[test]
fn a_no_for_any_table_names_one() {
    let scratch = Scratch::with_rules(
        "include \"acp\" communication any drop CF1 axiom H: x | (y | z) = delta",
    );
    assert!(
        scratch
            .run(&["sound", "my.rules"])
            .stdout
            .contains("sound: no (for communication { a | a -> a })")
    );
    scratch.write("my.rules", "include \"acp\" communication any drop CF1");
    let shown = scratch.run(&["complete", "my.rules"]).stdout;
    let line = shown.lines().find(|it| it.starts_with("ground-complete: no")).unwrap();
    assert!(line.contains("for communication { a | b -> c }"), "{line}");
    scratch.write("my.rules", "include \"acp\" communication any");
    for (goal, expected) in [
        ("a || b = b || a", ["yes", "yes"]),
        ("a | b = delta", ["no", "no"]),
        ("(x || y) || z = x || (y || z)", ["no", "yes"]),
    ] {
        assert_eq!(verdicts(&scratch.json(&["prove", "-r", "my.rules", goal])), expected, "{goal}");
    }
}

#[test]
fn what_is_valid_for_any_table_is_so_for_each() {
    let mut random = fastrand::Rng::with_seed(25);
    let mut valid = 0;
    for (set, infixes) in
        [("core", &["+", "||", "||_", "|", "|"][..]), ("acp", &["+", ".", "||", "||_", "|", "|"])]
    {
        let mut terms = Terms {
            variables: &["x", "y"],
            actions: &ACTIONS[..3],
            infixes,
            ..Terms::open(random.u64(..))
        };
        let goals: Vec<String> = (0..150).map(|_| terms.near_equation()).collect();
        for relation in ["bisimilarity", "completed-trace", "failures", "rooted-branching"] {
            let under = |table: &str| {
                let scratch = Scratch::with_rules(&format!(
                    "include \"{set}\" equivalence {relation} {table}"
                ));
                move |goals: &[String]| scratch.batch(&["valid", "-r", "my.rules"], goals)
            };
            let answers = under("communication any")(&goals);
            let kept: Vec<String> = goals
                .iter()
                .zip(answers)
                .filter(|(_, it)| it["valid"] == "yes")
                .map(|(goal, _)| goal.clone())
                .collect();
            valid += kept.len();
            for answer in (0..3).flat_map(|_| under(&random_table(3, &mut random))(&kept)) {
                assert_ne!(answer["valid"], "no", "{answer}");
            }
        }
    }
    assert!(valid > 100, "{valid}");
}
