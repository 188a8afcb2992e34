//! Declared operators with an action, a set, a renaming or a number as a parameter.

use crate::support::{Scratch, in_project, read, verdicts};

const CSP_PARALLEL: &str = "include \"bccsp\" operator par(L: set, x, y)
    rule S: x -m-> x1, y -m-> y1 => par(L, x, y) -m-> par(L, x1, y1) for m: action, L: set if m in L
    rule L: x -m-> x1 => par(L, x, y) -m-> par(L, x1, y) for m: action, L: set if m not in L
    rule R: y -m-> y1 => par(L, x, y) -m-> par(L, x, y1) for m: action, L: set if m not in L";
const UNTIL: &str = "include \"bccsp\" operator until(x, k: action)
    rule U1: x -m-> x1 => until(x, k) -m-> until(x1, k) for m, k: action if m != k
    rule U2: x -k-> x1 => until(x, k) -k-> 0 for k: action";
const DELAY: &str = "include \"bccsp\" operator delay(n: nat, x)
    rule D0: x -m-> x1 => delay(0, x) -m-> x1 for m: action
    rule D1: delay(n + 1, x) -tau-> delay(n, x) for n: nat";
const RENAMED: &str = "include \"bccsp\" operator as(f: renaming, x)
    rule F: x -m-> x1 => as(f, x) -f(m)-> as(f, x1) for m: action, f: renaming";

fn projection() -> String {
    read(in_project("rules/projection.rules"))
}

#[test]
fn a_question_gives_the_parameter_a_value() {
    for (rules, goal, valid) in [
        (&projection()[..], "pi(2, a.b.c + d) = a.b + d", "yes"),
        (&projection(), "pi(2, x) = pi(3, x)", "no"),
        (&projection(), "pi(1, pi(12, x)) = pi(1, x)", "yes"),
        (CSP_PARALLEL, "par({a}, a.b, c.a) = c.a.b", "yes"),
        (CSP_PARALLEL, "par({a}, x, y) = par({a, b}, x, y)", "no"),
        (UNTIL, "until(a.b.c, b) = a.b", "yes"),
        (DELAY, "delay(2, x) = tau.tau.x", "yes"),
        (RENAMED, "as({a -> b}, a.c) = b.c", "yes"),
    ] {
        let answer = Scratch::with_rules(rules).json(&["valid", "-r", "my.rules", goal]);
        assert!(answer["valid"] == valid && answer["equation"] == goal, "{answer}");
    }
}

#[test]
fn an_axiom_is_judged_for_every_value_of_its_parameter() {
    for (rules, axiom, sound) in [
        (&projection()[..], "pi(n, pi(n, x)) = pi(n, x) for n: nat", "yes"),
        (&projection(), "pi(n, pi(k, x)) = pi(n, x) for n, k: nat if n <= k", "yes"),
        (&projection(), "pi(n, pi(k, x)) = pi(n, x) for n, k: nat", "no"),
        (&projection(), "pi(n + 2, m.m.m.x) = m.m.pi(n, m.x) for n: nat, m: action", "yes"),
        (&projection(), "pi(n, m.m.0) = pi(n, m.0) for n: nat, m: action if n != 1", "no"),
        // This fails only from 7 on, which is beyond the numbers that are tried.
        (
            &projection(),
            "pi(n, m.m.m.m.m.m.0) = pi(n, m.m.m.m.m.m.m.0) for n: nat, m: action",
            "unknown",
        ),
        (CSP_PARALLEL, "par(L, par(L, x, y), z) = par(L, x, par(L, y, z)) for L: set", "yes"),
        (CSP_PARALLEL, "par(L, par(K, x, y), z) = par(K, x, par(L, y, z)) for L, K: set", "no"),
        (CSP_PARALLEL, "par(L, x, 0) = x for L: set", "no"),
        (UNTIL, "until(until(x, k), k) = until(x, k) for k: action", "yes"),
        (UNTIL, "until(m.x, k) = m.until(x, k) for m, k: action", "no"),
    ] {
        let scratch = Scratch::with_rules(&format!("{rules}\naxiom NEW: {axiom}"));
        assert_eq!(scratch.json(&["sound", "my.rules"])["sound"], sound, "{axiom}");
    }
}

#[test]
fn a_proof_and_a_model_have_the_numbers_that_they_need() {
    let scratch = Scratch::with_rules(&projection());
    let answer = scratch.json(&["prove", "-r", "my.rules", "pi(5, a.x + b) = a.pi(4, x) + b"]);
    assert_eq!(verdicts(&answer), ["yes"; 2]);
    let proof = answer.to_string();
    for (text, code) in [(proof.clone(), 0), (proof.replace("\"n\":\"4\"", "\"n\":\"3\""), 1)] {
        scratch.write("it.json", text);
        assert_eq!(scratch.run(&["verify", "-r", "my.rules", "it.json"]).code, code);
    }
    assert_eq!(
        verdicts(&scratch.json(&["prove", "-r", "my.rules", "pi(0, x) = 0"])),
        ["no", "yes"]
    );
    assert_eq!(scratch.json(&["independent", "my.rules"])["independent"], "yes");
    for dropped in ["PR1", "PR2", "PR3", "PR4"] {
        scratch.write("my.rules", format!("{}\ndrop {dropped}", projection()));
        let answer = scratch.json(&["complete", "my.rules", "--certificate", "it.json"]);
        assert_eq!(answer["ground_complete"], "no", "{dropped}");
        assert_eq!(scratch.run(&["verify", "-r", "my.rules", "it.json"]).code, 0);
    }
}

#[test]
fn axioms_are_generated_for_every_value_of_a_parameter() {
    let bare_projection = projection().split("\naxiom").next().unwrap().to_owned();
    for rules in [CSP_PARALLEL, UNTIL, DELAY, RENAMED, &bare_projection] {
        let scratch = Scratch::with_rules(rules);
        let generated = scratch.run(&["axiomatize", "my.rules"]);
        assert_eq!(generated.code, 0, "{generated:?}");
        scratch.write("my.rules", generated.stdout);
        let answer =
            scratch.json(&["complete", "my.rules", "--max-size", "2", "--certificate", "it.json"]);
        assert_eq!(answer["ground_complete"], "yes", "{rules}");
        assert_eq!(scratch.run(&["verify", "-r", "my.rules", "it.json"]).code, 0);
    }
}

#[test]
fn a_bad_parameter_is_refused_with_its_cause() {
    for (rules, cause) in [
        ("operator f(n: nat, L: set, x)", "one parameter at most"),
        ("operator f(n: int, x)", "cannot be of the sort `int`"),
        ("operator f(n: nat, x) axiom F: f(x, x) = x", "expected a number"),
        ("operator f(n: nat, x) axiom F: f(x) = x", "takes 2 argument(s)"),
        (
            "operator f(x) rule F: x -m-> x1 => f(x) -m-> 0 for m: action, n: nat",
            "is not the parameter",
        ),
        ("actions a operator f(L: set) rule F: f({a}) -a-> 0", "must be a bound name"),
    ] {
        let answer = Scratch::with_rules(rules).run(&["sound", "my.rules"]);
        assert!(answer.code == 2 && answer.stderr.contains(cause), "{rules}: {answer:?}");
    }
}
