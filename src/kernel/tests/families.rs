//! The checkers of arguments about all members of a family.

use super::{ReachedFaults, budget, theory};
use crate::kernel::Fault;
use crate::kernel::validity::first_steps::FirstSteps;
use crate::theory::Theory;

const BINDERS: &str = "for p, q: nat, m_i, n_j: action";

fn family(equation: &str, binders: &str) -> Theory {
    theory(&format!(
        "communication ccs operator f(x)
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
        "P = 0 => Q = 0",
    ] {
        reached.rejects(Fault::NoFirstSteps, check(equation));
    }
}
