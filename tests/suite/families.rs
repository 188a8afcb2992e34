//! Sums over indices, powers of a prefix and families of axioms.

use crate::random::Terms;
use crate::support::{Scratch, cases, json, run, strings, verdicts};
use itertools::Itertools;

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
fn the_expansion_law_settles_the_closed_lines_of_the_corpus_as_ccs_does() {
    let is_plain = |goal: &str| {
        !goal.replace("||_", "|").replace("||", "").contains(['|', 'u', 'v', 'w', 'x', 'y', 'z'])
    };
    let (labels, goals): (Vec<_>, Vec<_>) =
        cases("ccs").into_iter().filter(|(_, goal)| is_plain(&goal.replace("tau", ""))).unzip();
    assert!(goals.len() > 20, "{}", goals.len());
    let scratch = Scratch::new();
    for (label, answer) in labels.iter().zip(scratch.batch(&["prove", "-r", "expansion"], &goals)) {
        assert_eq!(verdicts(&answer), [if label == "valid" { "yes" } else { "no" }; 2], "{answer}");
    }
    let sides = goals.iter().flat_map(|goal| goal.split(" = ")).collect_vec();
    let forms = |rules| scratch.batch(&["normalize", "-r", rules], &sides);
    assert_eq!(forms("expansion"), forms("ccs"));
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
fn the_expansion_law_is_sound_and_ground_complete_and_its_certificate_verifies() {
    let scratch = expansion();
    let answer =
        scratch.json(&["complete", "my.rules", "--effort", "1", "--certificate", "it.json"]);
    assert!(answer["sound"] == "yes" && answer["ground_complete"] == "yes", "{answer}");
    assert!(
        answer["complete"] == "no" && strings(&answer["rests_on"]).contains(&"families"),
        "{answer}"
    );
    let verify = ["verify", "-r", "my.rules", "it.json"];
    assert_eq!(scratch.run(&verify).code, 0);
    let bounded = crate::support::read(scratch.path("my.rules")) + " if p <= 2";
    scratch.write("my.rules", bounded);
    assert_eq!(scratch.run(&verify).code, 1);
}

#[test]
fn the_expansion_law_fails_without_its_communications() {
    assert_eq!(under_ccs(INTERLEAVED).json(&["sound", "my.rules"])["sound"], "no");
}

#[test]
fn the_expansion_law_gives_closed_terms_the_forms_and_verdicts_of_ccs() {
    let scratch = expansion();
    let mut terms = Terms { infixes: &["+", "||"], ..Terms::closed(24) };
    let mut subjects = terms.many(60, 9);
    subjects.push("(a + b + c + d.e + tau) || ('a + 'b.a + 'c + d)".to_owned());
    let forms = |rules| {
        let answers = scratch.batch(&["normalize", "-r", rules], &subjects).into_iter();
        answers.map(|it| it["normal_form"].as_str().unwrap().to_owned()).collect_vec()
    };
    let expected = forms("ccs");
    assert_eq!(forms("my.rules"), expected);
    let others = expected.iter().cycle().skip(1);
    let pairs = subjects.iter().zip(&expected).chain(subjects.iter().zip(others));
    let goals = pairs.map(|(term, form)| format!("{term} = ({form})")).collect_vec();
    for answer in scratch.batch(&["prove", "-r", "my.rules"], &goals) {
        let [derivable, valid] = verdicts(&answer);
        assert!(derivable == valid && valid != "unknown" && answer["checked"] == true, "{answer}");
    }
}

#[test]
fn a_stored_proof_names_its_member() {
    let scratch = expansion();
    let goal = "(a + b + c) || 0 = a + b + c";
    let proof = scratch.json(&["prove", "-r", "my.rules", goal]).to_string();
    assert!(proof.contains("\"p\":\"3\""), "{proof}");
    for (text, code) in [(proof.clone(), 0), (proof.replace("\"p\":\"3\"", "\"p\":\"2\""), 1)] {
        scratch.write("it.json", text);
        assert_eq!(scratch.run(&["verify", "-r", "my.rules", "it.json"]).code, code);
    }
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
fn a_sound_family_has_valid_members_beyond_those_that_were_checked() {
    let parts = [
        "P",
        "Q",
        "P || Q",
        "Q || P",
        "P ||_ Q",
        "Q ||_ P",
        "P | Q",
        "P | P",
        "P || P",
        "P ||_ P",
        "sum(i in 1..p) m_i.(x_i || Q)",
        "sum(i in 1..p) (m_i.x_i ||_ Q)",
        "sum(i in 1..p) (m_i.x_i || Q)",
        "sum(i in 1..p) (m_i.x_i | Q)",
        "sum(i in 1..p) (m_i.x_i | m_i.x_i)",
        "sum(i in 1..p) (m_i.x_i || m_i.x_i)",
        "sum(i in 1..p) tau.m_i.x_i + tau.P",
        "tau.P",
    ];
    let mut random = fastrand::Rng::with_seed(24);
    let mut seen = Vec::new();
    for _ in 0..60 {
        let [kept, first, second] = [(); 3].map(|()| random.choice(parts).unwrap());
        let equation = format!("P || Q + {kept} + {first} = P || Q + {kept} + {second}");
        let scratch =
            Scratch::with_rules(&format!("communication ccs axiom E: {SUMS} {equation} {BINDERS}"));
        let sound = scratch.json(&["sound", "my.rules"])["sound"].clone();
        // Actions with the same index are complementary, and so are the two halves of P.
        let member = format!(
            "let P = sum(i in 1..2) (m_i.x_i + 'm_i.u_i), Q = sum(j in 1..3) 'm_j.y_j in {}",
            spread(&equation)
        );
        assert!(sound != "yes" || json(&["valid", &member])["valid"] == "yes", "{equation}");
        seen.push(sound);
    }
    assert!(
        ["yes", "no"].iter().all(|verdict| seen.iter().filter(|it| it == verdict).count() > 5),
        "{seen:?}"
    );
}

/// The equation with each sum over the summands of P taken over both halves of it.
fn spread(equation: &str) -> String {
    let part = |text: &str| match text.strip_prefix("sum(i in 1..p)") {
        Some(body) => {
            let other = body.replace("m_i", "'m_i").replace("x_i", "u_i");
            format!("sum(i in 1..2){body} + sum(i in 1..2){other}")
        }
        None => text.to_owned(),
    };
    equation.split(" = ").map(|side| side.split(" + ").map(part).join(" + ")).join(" = ")
}

#[test]
fn a_countermodel_of_the_first_members_refutes_nothing() {
    // The goal is the member for 4, where `i <= 3` first fails. It makes all terms equal.
    let scratch = Scratch::with_rules(
        "include \"bccsp\" axiom L: sum(i in 1..n if i <= 3) x_i = sum(i in 1..n) x_i for n: nat",
    );
    let answer = scratch.json(&[
        "prove",
        "-r",
        "my.rules",
        "--effort",
        "1",
        "x1 + x2 + x3 = x1 + x2 + x3 + x4",
    ]);
    assert!(["yes", "unknown"].contains(&verdicts(&answer)[0]), "{answer}");
}

#[test]
fn an_axiom_with_a_sum_is_used_with_repeated_summands() {
    let scratch = Scratch::with_rules(
        "include \"bccsp\" equivalence ready-trace actions a, b, c without tau
        axiom RT: m.(sum(i in 1..3) (n_i.x_i + n_i.y_i) + z) = m.(sum(i in 1..3) n_i.x_i + z) + m.(sum(i in 1..3) n_i.y_i + z)
        for m, n_i: action",
    );
    assert_eq!(scratch.json(&["complete", "my.rules"])["ground_complete"], "yes");
}

#[test]
fn an_export_says_which_members_it_has() {
    for tool in ["tptp", "maude"] {
        let answer = expansion().run(&["export", "my.rules", "--to", tool]);
        assert!(answer.stdout.contains("EL is here only for numbers up to 2"), "{answer:?}");
    }
}

#[test]
fn the_expansion_law_cut_off_at_any_width_has_mollers_gap() {
    for width in 2..=5 {
        let scratch = Scratch::with_rules(&format!(
            "include \"bccsp\" signature +, || actions a without tau
            axiom EL: {SUMS} {INTERLEAVED} {BINDERS} if p <= {width} and q <= {width}"
        ));
        let shown = scratch.run(&["complete", "my.rules", "--certificate", "it.json"]).stdout;
        let wide = (1..=width + 1).map(|length| vec!["a"; length].join(".")).join(" + ");
        assert!(shown.contains(&format!("ground-complete: no (a || ({wide}) = ")), "{width}");
        assert_eq!(scratch.run(&["verify", "-r", "my.rules", "it.json"]).code, 0);
    }
}

#[test]
fn a_sum_over_the_alphabet_keeps_an_action_apart_from_a_binder_of_its_name() {
    let scratch = Scratch::with_rules("include \"law.rules\" actions m, b without tau");
    scratch.write("law.rules", "signature + actions b axiom L: sum(k in actions) k + m = sum(k in actions) k for m: action");
    assert_eq!(scratch.json(&["sound", "my.rules"])["sound"], "yes");
}

#[test]
fn latex_sets_a_family_with_a_summation_sign() {
    let shown = run(&["export", "expansion", "--to", "latex"]).stdout;
    assert!(
        shown.contains("\\sum_{i = 1}^{p} {m}_{i}") && shown.contains("\\substack{1 \\leq i"),
        "{shown}"
    );
}

#[test]
fn the_laws_of_choice_are_independent_of_the_expansion_law() {
    assert_eq!(crate::support::json(&["independent", "expansion"])["independent"], "yes");
}
