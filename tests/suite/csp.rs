//! CSP: `prefixes visible`, the two choices, and the bundled set under other names too.

use crate::random::Terms;
use crate::support::{BRIEF, Scratch, assert_all_proved, json, run, strings, valid_equations};
use itertools::Itertools;

fn term(terms: &mut Terms, size: usize) -> String {
    let set = terms.pick(&["{a}", "{b}", "{a, b}", "{}"]);
    match (size, terms.random.usize(..6)) {
        (..=2, _) => terms.term(size),
        (_, 0) => format!("hide({set}, {})", term(terms, size - 1)),
        (_, 1) => format!("par({set}, {}, {})", term(terms, size / 2), term(terms, size / 2)),
        (_, 2) => format!("{}.{}", terms.pick(terms.actions), term(terms, size - 1)),
        _ => format!(
            "({} {} {})",
            term(terms, size / 2),
            terms.pick(terms.infixes),
            term(terms, size / 2)
        ),
    }
}

#[test]
fn closed_terms_have_the_same_normal_form_exactly_if_they_are_equivalent() {
    let mut terms =
        Terms { actions: &["a", "b", "c"], infixes: &["[]", "|~|"], ..Terms::closed(28) };
    let inputs = (0..300).map(|at| term(&mut terms, 3 + at % 10)).collect_vec();
    let scratch = Scratch::with_rules("include \"csp\"");
    let answers = scratch.batch(&["normalize", "-r", "my.rules"], &inputs);
    let forms = answers.iter().map(|it| it["normal_form"].as_str().unwrap()).collect_vec();
    assert!(answers.iter().all(|it| it["cross_check"] == "agree"));
    assert_eq!(
        forms.iter().find(|it| ["+", "par", "hide", "tau"].iter().any(|word| it.contains(word))),
        None
    );

    let distinct =
        forms.iter().unique().take(60).array_combinations().map(|[p, q]| format!("{p} = {q}"));
    assert!(
        scratch
            .batch(&["valid", "-r", "my.rules"], &distinct.collect_vec())
            .iter()
            .all(|it| it["valid"] == "no")
    );
    let groups = forms.iter().zip(&inputs).into_group_map().into_iter().sorted();
    let equal = groups.flat_map(|(_, inputs)| {
        inputs.into_iter().tuple_windows().map(|(p, q)| format!("{p} = {q}"))
    });
    assert_all_proved(&scratch, &equal.collect_vec());
}

#[test]
fn the_preorder_needs_one_more_law() {
    let scratch =
        Scratch::with_rules("include \"csp\" preorder stable-failures axiom S: x <= x |~| y");
    assert_eq!(scratch.json(&["complete", "my.rules"])["ground_complete"], "yes");
    let mut terms = Terms { actions: &["a", "b"], infixes: &["[]", "|~|"], ..Terms::closed(29) };
    let goals = (0..600)
        .map(|_| format!("{} <= {}", term(&mut terms, 4), term(&mut terms, 7)))
        .collect_vec();
    let answers = scratch.batch(&["valid", "-r", "my.rules"], &goals);
    let valid =
        goals.into_iter().zip(answers).filter(|(_, it)| it["valid"] == "yes").map(|(goal, _)| goal);
    assert_all_proved(&scratch, &valid.collect_vec());
}

#[test]
fn operators_with_the_same_rules_get_the_same_verdicts() {
    let text = run(&["rules", "csp-choices"]).stdout
        + &run(&["rules", "csp"]).stdout.replace("include \"csp-choices\"", "");
    let own = text
        .replace("|~|", "<>")
        .replace("[]", "++")
        .replace("par(", "sync(")
        .replace("hide(", "conceal(");
    let scratch = Scratch::with_rules(&own);
    let answer = scratch.json(&["complete", "my.rules", "--certificate", "it.json"]);
    assert!(answer["sound"] == "yes" && answer["ground_complete"] == "yes", "{answer}");
    assert!(strings(&answer["rests_on"]).contains(&"elimination"));
    assert_eq!(scratch.run(&["verify", "-r", "my.rules", "it.json"]).code, 0);
}

#[test]
fn no_axiom_of_the_choices_or_of_removal_can_go_unnoticed() {
    let verdict = |rules: &str| {
        let args = [&["complete", "my.rules", "--max-steps", "500000"], BRIEF].concat();
        Scratch::with_rules(rules).json(&args)["ground_complete"].clone()
    };
    assert_eq!(verdict("include \"csp\""), "yes");
    for axiom in ["D2", "D3", "D4", "P1", "P3", "H3", "H4", "H5"] {
        assert_ne!(verdict(&format!("include \"csp\" drop {axiom}")), "yes", "{axiom}");
    }
}

#[test]
fn tau_is_a_label_and_no_prefix() {
    assert_eq!(json(&["holds", "-r", "csp", "a |~| b", "<tau><a>tt"])["holds"], "yes");
    for (question, message) in
        [("tau.a = a", "`tau` is no prefix here"), ("a \\ {a} = 0", "hides in CSP")]
    {
        let refused = run(&["valid", "-r", "csp", question]);
        assert!(refused.code == 2 && refused.stderr.contains(message), "{refused:?}");
    }
    let scratch = Scratch::with_rules("include \"trace\" prefixes visible");
    assert_eq!(scratch.json(&["complete", "my.rules"])["ground_complete"], "yes");
    let mut terms = Terms { actions: &["a", "b"], infixes: &["+"], ..Terms::closed(30) };
    assert_all_proved(&scratch, &valid_equations(&scratch, &mut terms, 200));
    assert_eq!(
        Scratch::with_rules("include \"tau-laws\" prefixes visible")
            .run(&["sound", "my.rules"])
            .code,
        2
    );
}
