//! Whether a schema follows, and the checks of a model that rest on its instances.

use super::proofs::{citing, proof};
use super::refutations::parity;
use super::{ReachedFaults, action, budget, equation, name, theory};
use crate::kernel::*;
use crate::term::{Head, Operator};
use crate::theory::{Alphabet, Theory};
use std::sync::Arc;

/// The cases of the last axiom, to be derived from the others.
fn cases(rules: &str) -> (Theory, SchemaCases) {
    let whole = theory(rules);
    let (last, others) = whole.axioms().split_last().unwrap();
    let rest = whole.with_axioms(others.to_vec());
    let cases = SchemaCases::of(&Arc::new(rest.clone()), &rest, last, &mut budget().meter());
    (rest, cases.unwrap())
}

pub fn coverage(reached: &mut ReachedFaults) {
    let (rest, both) =
        cases("signature + axiom A3: x + x = x axiom P: m.(x + x) = m.x for m: action");
    let inside = |theory, prefix| {
        proof(theory, &format!("{prefix}.(x + x) = {prefix}.x"), citing("A3", &[])).unwrap()
    };
    both.covered_by(vec![inside(&rest, "a"), inside(&rest, "tau")]).unwrap();
    reached.rejects(Fault::NotProved, both.covered_by(vec![inside(&rest, "a")]));
    let richer = rest.assuming(vec![action("b")]);
    reached.rejects(
        Fault::NotProved,
        both.covered_by(vec![inside(&richer, "a"), inside(&rest, "tau")]),
    );

    let (none, plain) = cases("signature + axiom A3: x + x = x");
    plain.refuted_by(parity(&none, "x + x = x")).unwrap();
    reached.rejects(Fault::NoInstance, plain.refuted_by(parity(&none, "x + x + x = 0")));
    // The instance needs two actions, and the model has one.
    let (none, of_two) = cases("signature + axiom A3: x + x = x for m, n: visible if m != n");
    reached.rejects(Fault::OtherTheory, of_two.refuted_by(parity(&none, "x + x = x")));
}

pub fn models(reached: &mut ReachedFaults) {
    let table = |arity, values: &[usize]| Table { arity, values: values.to_vec() };
    let check = |rules: &str, goal: &str| {
        let own = theory(&format!("signature +, rec actions a without tau {rules}"));
        let goal = equation(&own, goal);
        let mut tables = vec![
            (Head::Action(action("a")), table(1, &[1, 1])),
            (Head::Op(Operator::Sum), table(2, &[0, 1, 1, 0])),
        ];
        let sides = goal.sides().into_iter().zip([0, 1]).filter(|(side, _)| side.is_recursive());
        tables.extend(sides.map(|(side, value)| (side.head(), table(0, &[value]))));
        let algebra = Algebra {
            size: 2,
            alphabet: Alphabet::fixed([action("a")]),
            representatives: Representatives::None,
            tables: tables.into_iter().collect(),
            order: None,
        };
        Countermodel::check(&own, algebra, goal, vec![(name("x"), 1)], &budget())
    };
    check("", "(rec X. a.X) = rec Y. a.a.Y").unwrap();
    check("", "(rec X. a.X + 0) = rec Y. a.Y + a").unwrap();
    reached.rejects(Fault::TwoValues, check("", "(rec X. a.X) = rec Y. a.Y"));
    // The two parts have one value.
    reached.rejects(Fault::TwoValues, check("", "(rec X. a.X + a) = rec Y. a.Y + a.a"));
    check("", "x + x = x").unwrap();
    reached.rejects(
        Fault::GoalIsInstance,
        check("axiom S: y + y = y for K: set if a in K", "x + x = x"),
    );
}
