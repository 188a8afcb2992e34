//! The checker of equational logic.

use super::{ReachedFaults, action, budget, equation, name, theory};
use crate::kernel::{
    Calculation, Cited, Direction, Fault, Proof, ProofStep, Reason, Rejection, UncheckedProof, Use,
};
use crate::term::{Equation, Substitution, Term};
use crate::theory::Theory;

/// The calculation from one side to the other in one step, or in none.
pub fn unchecked(goal: &Equation, reason: Option<Reason>) -> UncheckedProof {
    let steps = reason.map(|reason| ProofStep { reason, to: goal.right.clone() });
    let main = Calculation { start: goal.left.clone(), steps: steps.into_iter().collect() };
    UncheckedProof { lemmas: Vec::new(), main }
}

/// A use of an axiom as it is written, with these actions for its binders.
pub fn citing(axiom: &str, actions: &[(&str, &str)]) -> Use {
    Use {
        source: Cited::Axiom(name(axiom)),
        direction: Direction::LeftToRight,
        actions: actions.iter().map(|(binder, it)| (name(binder), action(it).into())).collect(),
        substitution: Substitution::default(),
    }
}

pub fn proof(theory: &Theory, goal: &str, cited: Use) -> Result<Proof, Rejection> {
    let goal = equation(theory, goal);
    let unchecked = unchecked(&goal, Some(Reason::Rewrite(vec![cited])));
    Proof::check(theory, &goal, unchecked, &mut budget().meter())
}

pub fn steps(reached: &mut ReachedFaults) {
    let own = theory(
        "signature + axiom A1: x + y = y + x axiom T: m.tau.x = m.x for m: visible axiom Z: x = 0",
    );
    let mut rewriting = |fault, goal, cited| reached.rejects(fault, proof(&own, goal, cited));
    proof(&own, "a.(x + y) = a.(y + x)", citing("A1", &[])).unwrap();
    rewriting(Fault::BadRewrite, "x + y = x + x", citing("A1", &[]));
    rewriting(Fault::BadRewrite, "y + x = x + y", citing("A1", &[]));
    rewriting(Fault::BadRewrite, "a.(x + y) = b.(y + x)", citing("A1", &[]));
    rewriting(Fault::UnknownAxiom, "x + y = y + x", citing("A2", &[]));
    proof(&own, "a.tau.x = a.x", citing("T", &[("m", "a")])).unwrap();
    rewriting(Fault::SideCondition, "tau.tau.x = tau.x", citing("T", &[("m", "tau")]));
    rewriting(Fault::SideCondition, "a.tau.x = a.x", citing("T", &[]));
    rewriting(Fault::SideCondition, "a.tau.x = a.x", citing("T", &[("m", "a"), ("n", "a")]));
    rewriting(
        Fault::UnprovedLemma,
        "x + y = y + x",
        Use { source: Cited::Lemma(0), ..citing("A1", &[]) },
    );
    let substitution = Substitution::from_iter([(name("z"), Term::nil())]);
    rewriting(Fault::NoSuchVariable, "x + y = y + x", Use { substitution, ..citing("A1", &[]) });

    let rearranging = |goal: &Equation, law| {
        let unchecked = unchecked(goal, Some(Reason::Rearrange(vec![Cited::Axiom(name(law))])));
        Proof::check(&own, goal, unchecked, &mut budget().meter())
    };
    rearranging(&equation(&own, "a + b = b + a"), "A1").unwrap();
    reached.rejects(Fault::BadRearrangement, rearranging(&equation(&own, "a + a = a"), "A1"));
    reached.rejects(Fault::NotStructural, rearranging(&equation(&own, "x = 0"), "Z"));
    reached
        .rejects(Fault::Unreadable, rearranging(&equation(&theory(""), "x || y = x || y"), "A1"));
    let goal = equation(&own, "a = b");
    reached.rejects(
        Fault::Unconnected,
        Proof::check(&own, &goal, unchecked(&goal, None), &mut budget().meter()),
    );
}
