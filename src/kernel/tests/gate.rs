//! The gate, and the table of it in the manual.

use super::theory;
use crate::kernel::gate::{Argument, COVERAGE};
use crate::theory::{Feature, Features, Theorem};
use itertools::Itertools;

#[apply(unit_test)]
fn the_manual_has_the_table_of_the_gate() {
    let manual = include_str!("../../../docs/theorems.md");
    let row = |(_, theorem, part, covered): &(Argument, Theorem, &str, Features)| {
        let marks = Feature::ALL.map(|it| if covered.has(it) { "✓" } else { "–" });
        format!("| {theorem}{part} | {} |\n", marks.join(" | "))
    };
    let heading = format!("| Argument | {} |\n", Feature::ALL.map(Feature::name).join(" | "));
    let rule = "|---".repeat(Feature::ALL.len() + 1) + "|\n";
    let table = heading + &rule + &COVERAGE.iter().map(row).join("") + "\n";
    assert!(manual.contains(&table), "{table}");
}

#[apply(unit_test)]
fn each_theorem_has_a_row() {
    assert_eq!(COVERAGE.iter().map(|(_, it, ..)| *it).unique().count(), Theorem::all().count());
}

#[apply(unit_test)]
fn each_feature_is_seen_in_a_file_that_has_it() {
    use Feature::*;
    const DECLARED: &str = "actions a operator f(x) rule F:";
    let files: [(&str, &[Feature]); 13] = [
        ("include \"full-ccs\"", &[]),
        ("calculus acp", &[Sequencing]),
        ("calculus acp signature +, ., 1", &[Sequencing, Empty]),
        ("prefixes visible", &[VisiblePrefixes]),
        (&format!("{DECLARED} x -a-> y => f(x) -a-> f(y)"), &[Declared]),
        (&format!("{DECLARED} not x -a-> => f(x) -a-> 0"), &[Declared, Negation]),
        (&format!("{DECLARED} => f(x) -a-> f(x)"), &[Declared, Loops]),
        ("include \"projection\"", &[Declared, Parameters]),
        ("communication any", &[AnyTable]),
        ("signature +, rec", &[Loops]),
        ("preorder trace", &[Order]),
        ("axiom C: x = y => x + y = x", &[Premises]),
        ("axiom S: sum(i in 1..p) x = x for p: nat", &[Families]),
    ];
    for (text, features) in files {
        assert_eq!(Features::of_file(&theory(text)), Features::of(features), "{text}");
    }
}
