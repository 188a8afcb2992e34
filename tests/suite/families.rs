//! Sums over indices, powers of a prefix and families of axioms.

use crate::support::{Scratch, json, run};

const SUMS: &str = "let P = sum(i in 1..p) m_i.x_i, Q = sum(j in 1..q) n_j.y_j in";
const BINDERS: &str = "for p, q: nat, m_i, n_j: action";
const INTERLEAVED: &str = "P || Q = sum(i in 1..p) m_i.(x_i || Q) + sum(j in 1..q) n_j.(P || y_j)";
const COMMUNICATED: &str =
    "+ sum(i in 1..p, j in 1..q if defined(comm(m_i, n_j))) comm(m_i, n_j).(x_i || y_j)";

fn under_ccs(equation: &str) -> Scratch {
    Scratch::with_rules(&format!(
        "include \"bccsp\" signature +, || communication ccs axiom EL: {SUMS} {equation} {BINDERS}"
    ))
}

fn expansion() -> Scratch {
    under_ccs(&format!("{INTERLEAVED} {COMMUNICATED}"))
}

#[test]
fn a_question_is_written_out() {
    for equation in [
        "sum(i in 1..3) a_i.x_i = a_1.x1 + a_2.x2 + a_3.x3",
        "sum(i in 0..3 if i != 2) a^i.b = b + a.b + a.a.a.b",
        "Σ(i in 1..2, j in 1..i) a^i.b^j = a.b + a.a.b + a.a.b.b",
        "sum(i in 2..1) a + b^0 = 0",
    ] {
        assert_eq!(json(&["valid", equation])["valid"], "yes", "{equation}");
    }
    assert_eq!(json(&["valid", "a^3 = a.a"])["valid"], "no");
}

#[test]
fn a_bad_sum_is_refused_with_its_cause() {
    for (term, cause) in [
        ("a^n", "expected a number"),
        ("sum(k in actions) k.x", "needs a fixed one"),
        ("sum(i in 1..999999, j in 1..999999) a", "over the limit"),
        ("a^99999999999", "a number is limited"),
    ] {
        let answer = run(&["normalize", term]);
        assert!(answer.code == 2 && answer.stderr.contains(cause), "{term}: {answer:?}");
    }
}

#[test]
fn the_expansion_law_fails_without_its_communications() {
    assert_eq!(under_ccs(INTERLEAVED).json(&["sound", "my.rules"])["sound"], "no");
}

#[test]
fn the_first_members_give_no_yes() {
    let scratch = Scratch::with_rules(
        "include \"bccsp\" axiom L: sum(i in 1..n if i <= 7) m^i = sum(i in 1..n) m^i for n: nat, m: action",
    );
    let answer = scratch.run(&["sound", "my.rules"]);
    assert!(
        answer.stdout.contains("sound: unknown") && answer.stdout.contains("up to 3"),
        "{answer:?}"
    );
}

#[test]
fn an_export_says_which_members_it_has() {
    for tool in ["tptp", "maude"] {
        let answer = expansion().run(&["export", "my.rules", "--to", tool]);
        assert!(answer.stdout.contains("EL is here only for numbers up to 2"), "{answer:?}");
    }
}
