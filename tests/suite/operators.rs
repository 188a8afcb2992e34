//! Operators that a rule file declares.

use crate::random::Terms;
use crate::spectrum::assert_open_verdicts_hold;
use crate::support::{Scratch, json};
use eqbase::{RuleSet, Verdict};

const LEFT_MERGE_AGAIN: &str = "communication ccs operator infix \"<|\" rule LM: x -m-> x1 => x <| y -m-> x1 || y for m: action";

#[test]
fn left_merge_declared_again_agrees_with_the_built_in_one() {
    let rules = RuleSet::parse(LEFT_MERGE_AGAIN).unwrap();
    for term in Terms::closed(12).many(400, 12) {
        assert_eq!(
            rules.valid(&format!("{term} = {}", term.replace("||_", "<|"))).unwrap(),
            Verdict::Yes,
            "{term}"
        );
    }
    for equation in
        ["x <| y = x ||_ y", "(x <| y) <| z = x <| (y || z)", "(x + y) <| z = x <| z + y <| z"]
    {
        assert_eq!(rules.valid(equation).unwrap(), Verdict::Yes, "{equation}");
    }
}

#[test]
fn hennessys_merge_splits_parallel_but_has_no_prefix_law() {
    assert_eq!(json(&["valid", "-r", "hennessy", "x || y = x |/ y + y |/ x"])["valid"], "yes");
    assert_eq!(
        json(&["valid", "-r", "hennessy", "a.x |/ y = a.(x || y)"])["counterexample"]["valuation"]
            ["y"],
        "'a"
    );
}

#[test]
fn proved_open_equations_hold_of_their_instances() {
    assert_open_verdicts_hold(
        "hennessy",
        Terms { infixes: &["+", "||", "|/"], ..Terms::open(13) },
        60,
    );
    assert_open_verdicts_hold(
        "priority",
        Terms { infixes: &["+"], actions: &["a", "b"], functions: &["theta"], ..Terms::open(14) },
        60,
    );
}

#[test]
fn two_premises_on_one_argument_may_take_different_steps() {
    let rules = "actions a  operator two(x)  operator one(x)
        rule T: x -a-> x1, x -a-> x2 => two(x) -a-> x1 || x2
        rule O: x -a-> x1 => one(x) -a-> x1 || x1";
    let rules = RuleSet::parse(rules).unwrap();
    assert_eq!(rules.valid("two(x) = one(x)").unwrap(), Verdict::No);
    assert_eq!(rules.valid("two(x) + one(x) = two(x)").unwrap(), Verdict::Yes);
}

#[test]
fn constants_and_sequencing_work_in_every_command() {
    let scratch = Scratch::with_rules(
        "include \"bccsp\" actions a, b without tau
         operator tick  operator infix \";\"
         rule K: => tick -a-> b
         rule S1: x -m-> x1 => x ; y -m-> x1 ; y for m: action
         rule S2: not x -a->, not x -b->, y -m-> y1 => x ; y -m-> y1 for m: action
         axiom T: tick = a.b  axiom Z: 0 ; x = x  axiom P: m.x ; y = m.(x ; y) for m: action",
    );
    assert_eq!(
        scratch.json(&["normalize", "-r", "my.rules", "tick ; tick"])["normal_form"],
        "a.b.a.b"
    );
    assert_eq!(
        scratch.json(&["valid", "-r", "my.rules", "(x ; y) ; z = x ; (y ; z)"])["valid"],
        "yes"
    );
    assert_eq!(
        scratch.json(&["valid", "-r", "my.rules", "(x + y) ; z = x ; z + y ; z"])["valid"],
        "no"
    );
    assert_eq!(scratch.json(&["lts", "-r", "my.rules", "tick ; a"])["states"], 4);
    let answer = scratch.json(&["check", "my.rules", "--effort", "2"]);
    assert!(
        answer["sound"] == "yes"
            && answer["complete"] == "no"
            && answer["model"]["operations"]["tick"].is_number(),
        "{answer}"
    );
}

#[test]
fn priority_does_not_respect_trace_equivalence() {
    let scratch = Scratch::with_rules("include \"priority\" include \"trace\"");
    assert_eq!(scratch.json(&["sound", "my.rules"])["congruence_failure"]["name"], "T");
}

#[test]
fn an_operator_that_may_not_keep_processes_finite_is_taken_to_loop() {
    for (rule, may_loop) in [
        ("x -a-> x1 => f(x) -a-> f(x1)", false),
        ("=> f(x) -a-> f(x)", true),
        ("x -a-> x1 => f(x) -a-> x1 || f(x)", true),
        ("x -a-> x1 => f(x) -a-> f(a.x1)", true),
        ("x -a-> x1 => f(x) -a-> f(x1 || x1)", true),
        ("x -a-> x1 => f(x) -a-> g(x, x) rule B: x -a-> x1 => g(x, y) -a-> g(y, y)", true),
        ("=> f(x) -a-> g(x, 0) rule B: => g(x, y) -a-> f(x)", true),
    ] {
        let scratch = Scratch::with_rules(&format!(
            "actions a operator f(x) operator g(x, y) rule R: {rule}"
        ));
        let measures = scratch.json(&["inspect", "-r", "my.rules", "f(a)"]);
        assert_eq!(measures["depth"].is_null(), may_loop, "{rule}: {measures}");
    }
}

#[test]
fn rules_are_refused_with_the_reason() {
    let refusals = [
        ("x -a-> x1, x1 -a-> x2 => f(x) -a-> x2", "a premise must test an argument"),
        ("=> f(a.x) -a-> x", "must be distinct variables"),
        ("=> g(x, x) -a-> x", "must be distinct variables"),
        ("x -a-> x => f(x) -a-> x", "must end in a new variable"),
        ("x -a-> x1 => f(x) -a-> y", "neither an argument nor a successor"),
        ("x -a-> x1 => x + y -a-> x1", "not about a declared operator"),
    ];
    for (rule, reason) in refusals {
        let error =
            RuleSet::parse(&format!("actions a operator f(x) operator g(x, y) rule R: {rule}"))
                .err()
                .expect(rule)
                .to_string();
        assert!(error.contains(reason), "{error}");
    }
    assert!(RuleSet::parse("operator infix \"<|\" )\nrule R: => x <| y -tau-> x").is_err());
    let unbounded =
        RuleSet::parse("operator any rule R: => any -m-> 0 for m: action").err().unwrap();
    assert!(unbounded.to_string().contains("infinitely many steps"));
    for rule in [
        "x -a-> x1 => g(x, y) -a-> g(y, x1)",
        "x -a-> x1 => g(x, y) -a-> g(x1, a.y || y)",
        "x -a-> x1 => f(x) -a-> a.f(x1) || f(x1)",
    ] {
        assert!(
            RuleSet::parse(&format!("actions a operator f(x) operator g(x, y) rule R: {rule}"))
                .is_ok(),
            "{rule}"
        );
    }
}

#[test]
fn a_declared_twin_of_a_built_in_operator_is_rewritten_to_it() {
    let scratch = Scratch::with_rules(
        "include \"interleaving\" operator par(x, y)
         rule PL: x -m-> x1 => par(x, y) -m-> par(x1, y) for m: action
         rule PR: y -m-> y1 => par(x, y) -m-> par(x, y1) for m: action
         axiom D: x || y = par(x, y)",
    );
    let form = scratch.json(&["normalize", "-r", "my.rules", "par(a.b.c.d, par(x, e.f.g))"]);
    let expected = scratch.json(&["normalize", "-r", "interleaving", "a.b.c.d || x || e.f.g"]);
    assert_eq!(form["normal_form"], expected["normal_form"]);
    assert_eq!(scratch.json(&["complete", "my.rules"])["complete"], "yes");
}
