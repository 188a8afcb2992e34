//! From operational rules to axioms.

use crate::support::{Scratch, bundled_sets, files, header, in_project, read, strings};

/// The generated file, which is sound and ground-complete and takes `term` to choice and prefix.
fn axiomatized(rules: &str, term: Option<&str>) -> String {
    let scratch = Scratch::with_rules(rules);
    let answer = scratch.json(&["axiomatize", "my.rules"]);
    assert_eq!(answer["ground_complete"], "yes", "{rules}\n{answer}");
    let text = answer["rules"].as_str().unwrap();
    scratch.write("my.rules", text);
    let verdicts = scratch.json(&["complete", "my.rules", "--effort", "1", "--max-size", "0"]);
    assert!(
        verdicts["sound"] == "yes"
            && verdicts["ground_complete"] == "yes"
            && !text.contains("include"),
        "{text}{verdicts}"
    );
    if let Some(term) = term {
        let answer = scratch.json(&["normalize", "-r", "my.rules", term]);
        let is_basic = |c: char| "abcdeltu01'+.() ".contains(c);
        assert!(
            answer["cross_check"] == "agree"
                && answer["normal_form"].as_str().unwrap().chars().all(is_basic),
            "{text}{answer}"
        );
    }
    text.to_owned()
}

#[test]
fn the_operators_of_the_cases_get_axioms() {
    for text in files("tests/cases/operators", "rules").into_iter().map(read) {
        axiomatized(&text, Some(header(&text, "term").unwrap()));
    }
}

#[test]
fn parallel_composition_gets_the_two_merges_and_few_axioms() {
    let text = axiomatized("communication ccs signature +, ||", None);
    assert!(
        text.contains("signature +, ||, ||_, |\n")
            && !text.contains("operator ")
            && text.matches("\naxiom ").count() <= 18,
        "{text}"
    );
}

#[test]
fn the_operators_of_every_bundled_set_get_axioms_beside_its_own() {
    for name in bundled_sets() {
        let text = axiomatized(&format!("include \"{name}\""), None);
        let own = read(in_project(&format!("rules/{name}.rules")));
        let mut names =
            own.lines().filter_map(|line| line.strip_prefix("axiom ")?.split(':').next());
        assert!(names.all(|it| text.contains(&format!("axiom {it}:"))), "{text}");
    }
}

#[test]
fn a_rule_with_many_premises_gets_axioms_for_any_alphabet() {
    let rules = "signature + operator f(x, y, z)
        rule R: x -m-> x1, x -tau-> x2, y -tau-> y1, z -m-> z1, not z -tau-> => f(x, y, z) -m-> x2 + y1 for m: visible";
    axiomatized(rules, Some("f(a + tau.b, tau.c, a + b)"));
}

#[test]
fn declared_variables_are_declared_in_the_result() {
    let text = axiomatized("include \"bccsp\" var P axiom X: P + P + P = P", None);
    assert!(text.contains("\nvar P\n"), "{text}");
}

#[test]
fn termination_gets_its_axioms_too() {
    let rules = "calculus acp signature +, ., delta, 1 operator infix \"[>\"
        rule D1: x -m-> x1 => x [> y -m-> x1 [> y for m: action
        rule D2: y -m-> y1 => x [> y -m-> y1 for m: action
        rule D3: x -> ok => x [> y -> ok";
    axiomatized(rules, Some("(a.b + 1) [> (c + 1)"));
}

/// A rule for `f` over `arity` arguments whose target keeps processes finite.
fn random_rule(arity: usize, random: &mut fastrand::Rng) -> String {
    let arguments = &["x", "y", "z"][..arity];
    let mut premises = Vec::new();
    let mut parts = vec!["0".to_owned()];
    let mut after = Vec::new();
    for name in arguments {
        let kind = random.usize(..6);
        let [m, n] = if random.bool() { ["a", "b"] } else { ["b", "a"] };
        let tests = [
            format!("{name} -{m}-> {name}1"),
            format!("{name} -{n}-> {name}2"),
            format!("not {name} -{n}->"),
        ];
        let chosen: &[usize] = [&[][..], &[0], &[0], &[2], &[0, 1], &[0, 2]][kind];
        premises.extend(chosen.iter().map(|at| tests[*at].clone()));
        after.push(if chosen.contains(&0) { format!("{name}1") } else { (*name).to_owned() });
        parts.extend([(*name).to_owned(), after[after.len() - 1].clone()]);
        parts.extend(chosen.contains(&1).then(|| format!("{name}2")));
    }
    let has_moved = after.iter().any(|it| it.ends_with('1'));
    random.shuffle(&mut after);
    let [p, q] = [(); 2].map(|()| &parts[random.usize(..parts.len())]);
    let target = match random.usize(..4) {
        0 | 1 if has_moved => format!("f({})", after.join(", ")),
        2 => format!("{p} + a.{q}"),
        _ => p.clone(),
    };
    format!(
        "{} => f({}) -{}-> {target}",
        premises.join(", "),
        arguments.join(", "),
        ["a", "b"][random.usize(..2)]
    )
}

#[test]
fn random_operators_get_axioms() {
    let mut random = fastrand::Rng::with_seed(26);
    for round in 0..24 {
        let arity = 1 + round % 3;
        let rules: String = (0..1 + round / 8)
            .map(|at| format!("rule R{at}: {}\n", random_rule(arity, &mut random)))
            .collect();
        let [declared, term] = [["x", "y", "z"], ["a.b + b", "b.(a + b)", "a + a.a"]]
            .map(|args| format!("f({})", args[..arity].join(", ")));
        axiomatized(
            &format!("signature + actions a, b without tau operator {declared}\n{rules}"),
            Some(&term),
        );
    }
}

#[test]
fn nothing_is_printed_for_an_operator_that_breaks_the_equivalence() {
    let scratch = Scratch::with_rules(
        &(read(in_project("tests/cases/operators/priority.rules")) + "equivalence trace"),
    );
    let answer = scratch.run(&["axiomatize", "my.rules"]);
    assert!(answer.code != 0 && !answer.stdout.contains("axiom "), "{answer:?}");
}

#[test]
fn suggest_prefers_the_general_law_and_closes_the_reported_gap() {
    let hiding = "include \"bccsp\" actions a, b operator hide(x)
        rule H1: x -a-> x1 => hide(x) -tau-> hide(x1)
        rule H2: x -m-> x1 => hide(x) -m-> hide(x1) for m: action if m != a
        axiom I1: hide(0) = 0  axiom I2: hide(a.x) = tau.hide(x)
        axiom I3: hide(m.x) = m.hide(x) for m: action if m != a  axiom I4: hide(x + y) = hide(x) + hide(y)";
    let set = |name: &str| read(in_project(&format!("tests/cases/sets/{name}.rules")));
    for (rules, law) in [
        (set("product"), "(x * y) * z = x * (y * z)"),
        (hiding.to_owned(), "hide(hide(x)) = hide(x)"),
    ] {
        assert_eq!(
            strings(&Scratch::with_rules(&rules).json(&["suggest", "my.rules"])["axioms"]),
            [law]
        );
    }
    let scratch = Scratch::with_rules(&set("unless-no-u5"));
    scratch.write(
        "my.rules",
        set("unless-no-u5") + &scratch.run(&["suggest", "my.rules", "--max-size", "3"]).stdout,
    );
    assert_eq!(
        scratch.json(&["complete", "my.rules", "--max-size", "3"])["ground_complete"],
        "yes"
    );
}
