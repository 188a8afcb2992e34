//! No slip in an axiom makes the program crash.

use crate::support::{Scratch, in_project, json, run};
use itertools::Itertools;

/// Each set, with terms that its axioms are about.
const SETS: [(&str, [&str; 3]); 6] = [
    ("bpa", ["(a + b).c", "((a + x).b + c).y", "a.b.c + a.b.c"]),
    ("acp", ["(a + b).c || a", "block({a}, a.b + x)", "(x + a) ||_ (b + delta)"]),
    ("ccs", ["a.b || 'a + c", "(x + a) | ('a + y)", "(x ||_ a) ||_ tau"]),
    ("full-ccs", ["(a + b.a) \\ {a}", "hide({a}, a || x)", "(a.b + c)[c/a]"]),
    ("tau-laws", ["a.tau.b + tau.a", "tau.(x + tau.y) + y", "a.(b + tau.c)"]),
    ("priority", ["theta(a + b)", "theta(a.x + b + y)", "theta(a.(a + b) + a)"]),
];

/// The text of a set with one variable of one axiom changed to another.
fn mutant(text: &str, random: &mut fastrand::Rng) -> String {
    let mut lines = text.lines().map(str::to_owned).collect_vec();
    let is_variable = |line: &str, at: usize| {
        let is_word = |at: usize| line.as_bytes().get(at).is_some_and(u8::is_ascii_alphanumeric);
        !is_word(at - 1) && !is_word(at + 1)
    };
    let axioms = lines.iter().enumerate().filter(|(_, line)| line.starts_with("axiom "));
    let places = axioms.flat_map(|(number, line)| {
        let letters = line.match_indices(['x', 'y', 'z']).map(|(at, _)| at);
        letters.filter(|at| is_variable(line, *at)).map(move |at| (number, at))
    });
    let (number, at) = random.choice(places.collect_vec()).unwrap();
    let others = ["x", "y", "z"].into_iter().filter(|it| **it != lines[number][at..=at]);
    let other = random.choice(others.collect_vec()).unwrap();
    lines[number].replace_range(at..=at, other);
    lines.retain(|line| !line.starts_with("lemma"));
    lines.join("\n")
}

#[test]
fn a_rule_that_makes_a_sum_grow_for_ever_still_gives_a_form() {
    let rules = in_project("tests/cases/faults/overflow.rules");
    let answer = json(&["normalize", "-r", rules.to_str().unwrap(), "(a + b).c"]);
    assert!(answer["normal_form"].is_string() && answer["unsound"][0] == "A4", "{answer}");
}

#[test]
fn every_term_gets_an_answer_under_a_mutated_axiom() {
    let mut random = fastrand::Rng::with_seed(22);
    let mut disagreements = 0;
    for (set, terms) in SETS {
        let text = run(&["rules", set]).stdout;
        for _ in 0..12 {
            let scratch = Scratch::with_rules(&mutant(&text, &mut random));
            let limits = ["--max-steps", "200000", "--effort", "1"];
            let answers =
                scratch.batch(&[&["normalize", "-r", "my.rules"], &limits[..]].concat(), &terms);
            assert!(answers.iter().all(|it| it["cross_check"].is_string()), "{answers:?}");
            disagreements += answers.iter().filter(|it| it["cross_check"] == "disagree").count();
        }
    }
    assert!(disagreements > 10, "{disagreements}");
}
