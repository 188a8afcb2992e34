//! `holds`, on formulas that are typed and on those that counterexamples print.

use crate::support::{Scratch, cases, json, run};

#[test]
fn a_formula_holds_by_its_definition() {
    for (term, formula, holds) in [
        ("a.b + a.c", "<a>[b]ff", true),
        ("a.(b + c)", "<a>[b]ff", false),
        ("a.(b + c)", "[a](<b>tt and <c>tt)", true),
        ("a", "<b>tt or not ff and [a]ff", false),
        ("a || 'a", "<tau>[-]ff and <'a><->tt", true),
        ("a.b + c.b", "[-]<b>tt and <a, d>tt", true),
        ("a.b + (c || 'c)[d/c]", "[-]<->tt", false),
        ("tau.a.tau.b", "<<a>><b>tt and [a]ff", true),
        ("a", "<<>><a>tt and <(tau)><a>tt and [[tau]]ff", true),
    ] {
        assert_eq!(run(&["holds", term, formula]).code, i32::from(!holds), "{term} |= {formula}");
    }
    assert_eq!(json(&["holds", "-r", "bpa", "a + a.b ⊨ <a>ok and <a>not ok"])["holds"], "yes");
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (args, cause) in [
        (&["a.x", "tt"][..], "`x` is a variable"),
        (&["a", "<a>"], "ends too early"),
        (&["a", "X max= <a>X"], "no fixed points"),
        (&["a"], "the formula is missing"),
    ] {
        let answer = run(&[&["holds"], args].concat());
        assert!(answer.code == 2 && answer.stderr.contains(cause), "{answer:?}");
    }
}

#[test]
fn each_printed_formula_holds_of_its_side_alone() {
    let scratch = Scratch::new();
    let closed = |it: &String| !it.replace("tau", "").contains(['u', 'v', 'w', 'x', 'y', 'z']);
    let equations: Vec<String> =
        cases("spectrum").into_iter().map(|it| it.1).filter(closed).take(60).collect();
    let (mut lines, mut expected) = (Vec::new(), Vec::new());
    for answer in scratch.batch(&["spectrum", "--all"], &equations) {
        let (left, right) = answer["equation"].as_str().unwrap().split_once(" = ").unwrap();
        for witness in answer["counterexamples"].as_object().unwrap().values() {
            for (side, term) in [("left", left), ("right", right)] {
                lines.push(format!("{term} |= {}", witness["formula"].as_str().unwrap()));
                expected.push(if witness["true_of"] == side { "yes" } else { "no" });
            }
        }
    }
    assert!(lines.len() > 200, "{}", lines.len());
    for (answer, expected) in scratch.batch(&["holds"], &lines).iter().zip(expected) {
        assert_eq!(answer["holds"], expected, "{answer}");
    }
}
