//! The checker of equational logic.

use super::{ReachedFaults, action, budget, equation, name, theory};
use crate::kernel::{
    Calculation, Cited, Direction, Fault, LemmaProof, Proof, ProofStep, Provenance, Reason,
    Rejection, UncheckedProof, Use,
};
use crate::term::{Equation, Substitution, Term};
use crate::theory::Theory;

/// The calculation from one side to the other in one step, or in none.
pub fn unchecked(goal: &Equation, reason: Option<Reason>) -> UncheckedProof {
    let steps =
        reason.map(|reason| ProofStep { relation: goal.relation, reason, to: goal.right.clone() });
    let main = Calculation { start: goal.left.clone(), steps: steps.into_iter().collect() };
    UncheckedProof {
        premises: goal.premises().to_vec(),
        relation: goal.relation,
        lemmas: Vec::new(),
        main,
    }
}

/// A use of an axiom as it is written, with these actions for its binders.
pub fn citing(axiom: &str, actions: &[(&str, &str)]) -> Use {
    Use {
        source: Cited::Axiom(name(axiom)),
        direction: Direction::LeftToRight,
        actions: actions.iter().map(|(binder, it)| (name(binder), action(it).into())).collect(),
        substitution: Substitution::default(),
        premises: Vec::new(),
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

/// A proof whose lemmas and goal are one step each.
fn in_steps(
    theory: &Theory,
    lemmas: &[(&str, Use)],
    goal: &str,
    cited: Use,
) -> Result<Proof, Rejection> {
    let step =
        |text: &str, cited| unchecked(&equation(theory, text), Some(Reason::Rewrite(vec![cited])));
    let lemma = |(text, cited): &(&str, Use)| LemmaProof {
        name: name("lemma"),
        provenance: Provenance::Found,
        calculation: step(text, cited.clone()).main,
    };
    let whole = UncheckedProof { lemmas: lemmas.iter().map(lemma).collect(), ..step(goal, cited) };
    Proof::check(theory, &equation(theory, goal), whole, &mut budget().meter())
}

pub fn orders_and_premises(reached: &mut ReachedFaults) {
    let own = theory(
        "signature + actions a, b axiom S: x <= x + y axiom T: x + y <= x axiom A: x + y = x
        axiom K: x + y = x => a.x = b.x axiom C: a.x = b.x => a.x = b.x",
    );
    let plain = |axiom| citing(axiom, &[]);
    let given =
        |source, premises: &[usize]| Use { source, premises: premises.to_vec(), ..plain("K") };
    let [k, c] = ["K", "C"].map(|axiom| Cited::Axiom(name(axiom)));
    proof(&own, "a.x <= a.(x + y)", plain("S")).unwrap();
    let backwards = Use { direction: Direction::RightToLeft, ..plain("S") };
    reached.rejects(Fault::Backwards, proof(&own, "x + y <= x", backwards));
    reached.rejects(Fault::BadRewrite, proof(&own, "x + y <= x", plain("S")));
    reached.rejects(Fault::NotAnEquation, proof(&own, "x = x + y", plain("S")));
    let weak = unchecked(&equation(&own, "x <= x + y"), Some(Reason::Rewrite(vec![plain("S")])));
    let weak = UncheckedProof { relation: crate::term::Relation::Equal, ..weak };
    let goal = equation(&own, "x = x + y");
    reached.rejects(Fault::Unconnected, Proof::check(&own, &goal, weak, &mut budget().meter()));

    let (equal, below) = (("x + y = x", plain("A")), ("x + y <= x", plain("T")));
    in_steps(&own, std::slice::from_ref(&equal), "a.x = b.x", given(k, &[0])).unwrap();
    let mut detaching = |fault, lemmas: &[(&str, Use)], cited| {
        reached.rejects(fault, in_steps(&own, lemmas, "a.x = b.x", cited))
    };
    detaching(Fault::UnprovedPremise, &[], given(k, &[]));
    detaching(Fault::UnprovedPremise, std::slice::from_ref(&below), given(k, &[0]));
    detaching(Fault::UnprovedPremise, &[("a.x = b.x", given(c, &[0]))], given(c, &[0]));
    detaching(Fault::NoSuchPremise, &[equal], given(k, &[0, 0]));
    detaching(Fault::NoSuchPremise, &[], given(Cited::Premise(0), &[]));

    let [x, y] = own.variables();
    let sum = Term::binary(crate::term::Operator::Sum, x.clone(), y);
    let substitution = Substitution::from_iter([(name("x"), x), (name("y"), sum)]);
    let both = |premises| Use {
        substitution: substitution.clone(),
        ..given(Cited::Antisymmetry, premises)
    };
    let lemmas = [("x <= x + y", plain("S")), below];
    in_steps(&own, &lemmas, "x = x + y", both(&[0, 1])).unwrap();
    reached.rejects(Fault::UnprovedPremise, in_steps(&own, &lemmas, "x = x + y", both(&[0, 0])));

    // With its variable free, the premise could be used at any other value.
    let assumed = given(Cited::Premise(0), &[]);
    proof(&own, "a = b => a.a = a.b", assumed.clone()).unwrap();
    let substitution = Substitution::from_iter([(name("x"), own.variables::<2>()[1].clone())]);
    reached.rejects(
        Fault::OpenPremise,
        proof(&own, "x = 0 => y = 0", Use { substitution, ..assumed }),
    );
}
