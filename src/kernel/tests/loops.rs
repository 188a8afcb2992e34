//! The checkers of the principles for recursion, and of state spaces.

use super::{ReachedFaults, action, budget, equation, theory};
use crate::kernel::lts::State;
use crate::kernel::validity::{Composition, StateSpace, UpTo};
use crate::kernel::*;
use crate::term::{Equation, Head, Operator, Term};
use crate::theory::{Alphabet, Equivalence, Principle, Theory};

const DEFINITIONS: &str =
    "let rec X = a.X, Y = a.a.Y, C = c.D + a, D = c.C + b, T = tau.T + a, O = c.D + b";

fn with_principles(setting: &str) -> Theory {
    theory(&format!("signature +, ||, hide, rec actions a, b, c {DEFINITIONS} {setting}"))
}

fn term(theory: &Theory, text: &str) -> Term {
    equation(theory, &format!("{text} = 0")).left
}

fn instance(
    theory: &Theory,
    principle: Principle,
    subject: &str,
    premises: &[&str],
) -> Result<Equation, Rejection> {
    let premises: Vec<_> = premises.iter().map(|it| equation(theory, it)).collect();
    let given = principle_instance(
        theory,
        principle,
        &term(theory, subject),
        &premises,
        &mut budget().meter(),
    );
    given.map(|it| it.conclusion())
}

pub fn principles(reached: &mut ReachedFaults) {
    use Principle::*;
    let strong = with_principles("principle RDP, RSP");
    let weak = with_principles("equivalence rooted-branching principle RDP, RSP, CFAR");
    assert_eq!(instance(&strong, Rdp, "X", &[]).unwrap(), equation(&strong, "X = a.X"));
    reached.rejects(Fault::NotDefined, instance(&strong, Rdp, "a.X", &[]));

    let good = ["X = a.X", "Y = a.a.Y", "X = a.X", "a.Y = a.Y"];
    assert_eq!(instance(&strong, Rsp, "X", &good).unwrap(), equation(&strong, "X = Y"));
    for premises in [
        &good[..2],
        &good[..3],
        &["X = a.X", "Y = b.Y"],
        &["X = X", "Y = Y"],
        &["X = X + a", "Y = Y + a"],
        &["X = hide({b}, a.X)", "Y = hide({b}, a.Y)"],
    ] {
        reached.rejects(Fault::OtherEquations, instance(&strong, Rsp, "X", premises));
    }
    reached.rejects(Fault::OtherEquations, instance(&strong, Rsp, "Y", &good));
    let silent = ["X = tau.X + a", "Y = tau.Y + a"];
    instance(&strong, Rsp, "X", &silent).unwrap();
    reached.rejects(Fault::Unguarded, instance(&weak, Rsp, "X", &silent));

    let cluster = ["C = c.D + a", "D = c.C + b"];
    let left = instance(&weak, Cfar, "hide({c}, C)", &cluster).unwrap();
    assert_eq!(left, equation(&weak, "tau.hide({c}, C) = tau.hide({c}, a + b)"));
    reached.rejects(Fault::UnknownPrinciple, instance(&strong, Cfar, "hide({c}, C)", &cluster));
    reached.rejects(Fault::NoCluster, instance(&weak, Cfar, "hide({b}, C)", &cluster));
    reached.rejects(Fault::NoCluster, instance(&weak, Cfar, "hide({c}, X)", &cluster));
    reached.rejects(
        Fault::NoCluster,
        instance(&weak, Cfar, "hide({c}, C)", &[cluster[0], cluster[1], "O = c.D + b"]),
    );
    assert_eq!(
        instance(&weak, Cfar, "T", &["T = tau.T + a"]).unwrap(),
        equation(&weak, "tau.T = tau.a")
    );
    // `tau.(a + b)` solves this equation too, and has another exit.
    let other = "tau.(a + b) = tau.tau.(a + b) + a";
    reached.rejects(Fault::Unguarded, instance(&weak, Cfar, "tau.(a + b)", &[other]));
    reached.rejects(Fault::Unguarded, instance(&weak, Cfar, "hide({c}, tau.(a + b))", &[other]));

    check_principle(&weak, Cfar, Equivalence::RootedWeak).unwrap();
    for (own, principle, equivalence) in [
        (&weak, Cfar, Equivalence::RootedDivergent),
        (&weak, Cfar, Equivalence::Bisimilarity),
        (&strong, Rsp, Equivalence::RootedBranching),
    ] {
        reached.rejects(Fault::UnsoundPrinciple, check_principle(own, principle, equivalence));
    }
}

pub fn models(reached: &mut ReachedFaults) {
    // `+` is disjunction.
    let check = |principles: &str, prefix: [usize; 2]| {
        let own = theory(&format!("signature +, rec actions a without tau principle {principles}"));
        let table = |arity, values: &[usize]| Table { arity, values: values.to_vec() };
        let algebra = Algebra {
            size: 2,
            alphabet: Alphabet::fixed([action("a")]),
            representatives: Representatives::None,
            tables: [
                (Head::Action(action("a")), table(1, &prefix)),
                (Head::Op(Operator::Sum), table(2, &[0, 1, 1, 1])),
            ]
            .into_iter()
            .collect(),
            order: None,
        };
        Countermodel::check(
            &own,
            algebra,
            equation(&own, "x = 0"),
            vec![(super::name("x"), 1)],
            &budget(),
        )
    };
    check("RDP, RSP", [1, 1]).unwrap();
    check("RDP", [0, 1]).unwrap();
    reached.rejects(Fault::PrincipleFails, check("RSP", [0, 1]));
    reached.rejects(Fault::PrincipleFails, check("RDP", [1, 0]));
}

pub fn spaces(reached: &mut ReachedFaults) {
    let own = with_principles("");
    let space =
        |text| StateSpace::explore(&own, &term(&own, text), 9, budget().meter()).unwrap().unwrap();
    let both = || space("T").beside(space("tau.a")).unwrap();
    let goal = equation(&own, "T = tau.a");
    // The states are `T`, `0`, `tau.a`, `a` and `0`.
    let classes =
        [(0, 0), (1, 1), (2, 0), (3, 0), (4, 1)].map(|(state, class)| (State(state), State(class)));
    reached.rejects(
        Fault::DivergenceDiffers,
        both().reduce(UpTo::RootedDivergent, &classes, &mut budget().meter()),
    );
    let mut reduced = both();
    reduced.reduce(UpTo::RootedBranching, &classes, &mut budget().meter()).unwrap();
    reduced.sides(&own, &goal, Equivalence::RootedWeak).unwrap();
    for equivalence in [Equivalence::Bisimilarity, Equivalence::StableFailures] {
        reached.rejects(Fault::ReducedTooFar, reduced.sides(&own, &goal, equivalence));
    }
    reached.rejects(
        Fault::OtherTerms,
        both().sides(&own, &equation(&own, "T = a"), Equivalence::Trace),
    );
    let merge = term(&own, "X || Y");
    Composition::new(&own, &merge, vec![space("X"), space("Y")]).unwrap();
    reached
        .rejects(Fault::OtherTerms, Composition::new(&own, &merge, vec![space("X"), space("X")]));
}
