//! The process store against the plain operational rules, on seeded random terms.

use super::store::Processes;
use crate::budget::{Budget, Limits};
use crate::kernel::Transitions;
use crate::load;
use crate::syntax::Source;

use itertools::Itertools;

/// A setting, its constants, and its operators with `_` for each argument.
const SETTINGS: [(&str, &[&str], &[&str]); 3] = [
    (
        "include \"full-ccs\"",
        &["0", "a", "'a", "b", "tau"],
        &["a._", "'b._", "_ + _", "_ || _", "_ ⌊⌊ _", "_ | _", "_ \\ {a}", "_[a/b]", "hide({b}, _)"],
    ),
    (
        "calculus acp signature +, ., ||, ||_, |, delta, 1, block, rename, hide communication { a | b -> c, c | d -> e, b | d -> f, a | f -> e, a | d -> g, b | g -> e }",
        &["delta", "1", "a", "b", "d"],
        &["_._", "_._", "_ + _", "_ || _", "_ ⌊⌊ _", "_ | _", "block({a}, _)", "_[a/b]", "hide({c}, _)"],
    ),
    (
        "calculus acp signature +, ., ||, delta, 1 actions a, b operator infix \"[>\" operator unless(x, y)
         rule D1: x -m-> x1 => x [> y -m-> x1 [> y for m: action
         rule D2: y -m-> y1 => x [> y -m-> y1 for m: action
         rule D3: x -> ok => x [> y -> ok
         rule U1: x -m-> x1, not y -m-> => unless(x, y) -m-> x1.y for m: action
         rule U2: x -> ok, not y -> ok => unless(x, y) -> ok",
        &["delta", "1", "a", "b"],
        &["_._", "_ + _", "_ || _", "_ [> _", "unless(_, _)"],
    ),
];

fn random_term(
    constants: &[&str],
    operators: &[&str],
    depth: usize,
    random: &mut fastrand::Rng,
) -> String {
    if depth == 0 || random.usize(..5) == 0 {
        return constants[random.usize(..constants.len())].to_owned();
    }
    let pieces = operators[random.usize(..operators.len())].split('_').map(str::to_owned);
    Itertools::intersperse_with(pieces, || {
        format!("({})", random_term(constants, operators, depth - 1, random))
    })
    .collect()
}

#[apply(unit_test)]
fn the_store_agrees_with_the_plain_rules() {
    let budget = Budget::from(Limits::default());
    let mut random = fastrand::Rng::with_seed(13);
    for (setting, constants, operators) in SETTINGS {
        let theory = load::text("test", setting).unwrap();
        let mut store = Processes::new(&theory, budget.meter());
        let mut rules = Transitions::new(&theory, budget.meter());
        let process = |_| {
            let text = random_term(constants, operators, 3, &mut random);
            let term = load::read_term(&theory, &Source::new("test", &text)).unwrap();
            let process = store.of_term(&term).unwrap();
            assert_eq!(
                process,
                store.by_rules(&term, &mut rules, &mut Default::default()).unwrap(),
                "{text}"
            );
            process
        };
        assert!((0..1500).map(process).unique().count() > 150, "{setting}");
    }
}
