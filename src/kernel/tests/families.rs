//! The checkers of arguments about all members of a family.

use super::{ReachedFaults, assert_refused, budget, name, theory};
use crate::kernel::Fault;
use crate::kernel::completeness::expansion;
use crate::kernel::validity::first_steps::FirstSteps;
use crate::term::Operator;
use crate::theory::{Feature, Theorem, Theory};

const BINDERS: &str = "for p, q: nat, m_i, n_j: action";

fn family(equation: &str, binders: &str) -> Theory {
    theory(&format!(
        "communication ccs operator f(x) rule F: not x -tau-> => f(x) -tau-> 0
        axiom E: let P = sum(i in 1..p) m_i.x_i, Q = sum(j in 1..q) n_j.y_j in {equation} {binders}"
    ))
}

pub fn first_steps(reached: &mut ReachedFaults) {
    let check = |equation| {
        let own = family(equation, BINDERS);
        FirstSteps::of(&own, &own.axioms()[0], &mut budget().meter())
    };
    check("P || Q = Q || P").unwrap();
    for equation in [
        "f(P) = Q",
        "P = Q + sum(i in 1..p if i != 9) m_i.x_i",
        "P = Q + sum(i in 2..p) m_i.x_i",
        "P = Q + sum(i in 1..q) m_i.x_i",
        "P = Q + tau^p",
        "P = Q + sum(i in 1..p) tau.(sum(j in 1..q) m_i.y_j)",
    ] {
        reached.rejects(Fault::NoFirstSteps, check(equation));
    }
    assert_refused(Theorem::Families, Feature::Premises, check("P = 0 => Q = 0"));
}

pub fn expansions(reached: &mut ReachedFaults) {
    let check = |equation: &str, binders: &str| {
        expansion::check(&family(equation, binders), Operator::Parallel, name("E"))
    };
    let good = "P || Q = sum(i in 1..p) m_i.(x_i || Q)";
    check(good, BINDERS).unwrap();
    for equation in [
        "P | Q = 0",
        "P || Q = tau.(P || Q)",
        "P || Q = sum(i in 1..p) m_i.(x_i || P)",
        "P || Q = sum(i in 1..p) m_i.(x_i ||_ Q)",
        "P || Q = sum(i in 1..p) 'm_i.x_i",
        "P || Q = sum(i in 1..p, j in 1..q) comm(m_i, n_j).(x_i || y_j)",
        "P || Q <= P",
        "P || P = Q",
        "P || (Q + tau) = 0",
        "P || (sum(j in 1..q if n_j != tau) n_j.y_j) = Q",
    ] {
        reached.rejects(Fault::NoExpansion, check(equation, BINDERS));
    }
    for binders in ["for p, q: nat, m_i: visible, n_j: action", &format!("{BINDERS} if p <= 9")] {
        reached.rejects(Fault::NoExpansion, check(good, binders));
    }
}
