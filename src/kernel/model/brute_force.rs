//! The listing of failures from the values of the sides, against trying every assignment.

use super::algebra::{Algebra, Table};
use super::evaluator::ModelEvaluator;
use crate::budget::Budget;
use crate::term;
use itertools::Itertools;

#[apply(unit_test)]
fn the_failures_from_the_values_of_the_sides_are_those_by_brute_force() {
    let theory = crate::load::text("test", "actions a").unwrap();
    let text = "a.x || (y + a.z) = a.(u || (y + 0)) + x || a.z";
    let equation =
        crate::load::read_equation(&theory, &crate::syntax::Source::new("test", text)).unwrap();
    let mut random = fastrand::Rng::with_seed(24);
    let size = 9usize;
    for _ in 0..20 {
        let heads = term::heads(equation.sides()).into_iter().filter(|it| theory.arity(*it) > 0);
        let table = |head| {
            let arity = theory.arity(head);
            let values =
                (0..size.pow(arity as u32)).map(|_| random.usize(..3 * size).min(size - 1));
            (head, Table { arity, values: values.collect() })
        };
        let algebra = Algebra {
            size,
            alphabet: theory.alphabet().clone(),
            representatives: Default::default(),
            tables: heads.map(table).collect(),
            order: None,
        };
        let mut evaluator = ModelEvaluator::new(&algebra, &equation).unwrap();
        let all = (0..4).map(|_| 0..size).multi_cartesian_product();
        let expected = all.filter(|it| evaluator.holds(it) != Some(true)).collect_vec();
        let meter = &mut Budget::from(crate::budget::Limits::default()).meter();
        let found = algebra.failures(&equation, usize::MAX, meter).unwrap();
        assert!(!expected.is_empty());
        assert_eq!(found.into_iter().sorted().dedup().collect_vec(), expected);
    }
}
