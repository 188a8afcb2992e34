//! Each checker is shown bad evidence, beside the good evidence that it was made from.

use super::*;
use crate::budget::Budget;
use crate::limits::Limits;
use crate::syntax::Source;
use crate::term::{Action, Equation, Head, Name, Operator, Sense, Substitution};
use crate::theory::{Alphabet, Equivalence, Theory};

pub fn budget() -> Budget {
    Limits::default().into()
}

pub fn theory(rules: &str) -> Theory {
    Theory::parse("test", rules).unwrap()
}

pub fn equation(theory: &Theory, text: &str) -> Equation {
    theory.read_equation(&Source::new("test", text)).unwrap()
}

pub fn fault<T>(outcome: Result<T, Rejection>) -> Option<String> {
    outcome.err().map(|rejection| match rejection {
        Rejection::Wrong(_, fault) => fault,
        Rejection::Stopped(stop) => panic!("{stop}"),
    })
}

fn action(name: &str) -> Action {
    Action::Name(Name::new(name))
}

#[test]
fn a_bad_model_is_rejected() {
    let theory = theory(
        "signature + actions a, b without tau axiom A4: x + 0 = x axiom K: m.x = x for m: action",
    );
    let check = |sum: &[usize], prefixes: &[(&str, [usize; 2])], x: usize| {
        let tables = prefixes.iter().map(|(name, it)| {
            (Head::Action(action(name)), Table { arity: 1, values: it.to_vec() })
        });
        let algebra = Algebra {
            size: 2,
            alphabet: Alphabet::fixed(prefixes.iter().map(|(name, _)| action(name))),
            stand_ins: StandIns::default(),
            tables: tables
                .chain([(Head::Op(Operator::Sum), Table { arity: 2, values: sum.to_vec() })])
                .collect(),
        };
        let goal = equation(&theory, "x + x = x");
        fault(Countermodel::check(&theory, algebra, goal, vec![(Name::new("x"), x)], &budget()))
    };
    let (xor, both) = ([0, 1, 1, 0], [("a", [0, 1]), ("b", [0, 1])]);
    assert_eq!(check(&xor, &both, 1), None);
    assert_eq!(check(&xor, &both, 0).unwrap(), "the equation does not fail in the model");
    assert_eq!(check(&xor, &both, 2).unwrap(), "the equation does not fail in the model");
    assert_eq!(check(&[0, 1, 1, 7], &both, 1).unwrap(), "the model has no full table for `+`");
    assert_eq!(check(&[0, 1, 1], &both, 1).unwrap(), "the model has no full table for `+`");
    assert_eq!(check(&[0, 1, 0, 0], &both, 1).unwrap(), "A4 fails in the model");
    assert_eq!(check(&xor, &[both[0], ("b", [1, 0])], 1).unwrap(), "K fails in the model");
    assert_eq!(check(&xor, &both[..1], 1).unwrap(), "the model leaves actions out");
}

/// The fault in `<a>(<b>tt and <c>tt)` as a witness against `text`.
fn branching_witness(equivalence: Equivalence, text: &str, side: Side) -> Option<String> {
    let (theory, mut formulas) = (theory(""), Formulas::default());
    let offers = ["b", "c"].map(|name| formulas.offers(action(name)));
    let both = formulas.and(offers);
    let formula = formulas.can(Modality::Strong(action("a")), both);
    let (goal, witness) =
        (equation(&theory, text), Witness { formulas, formula, side, observation: None });
    fault(Counterexample::check(
        &theory,
        (equivalence, Sense::Equal),
        &goal,
        Substitution::default(),
        witness,
        &budget(),
    ))
}

#[test]
fn a_bad_formula_is_rejected() {
    const GOAL: &str = "a.(b + c) = a.b + a.c";
    let wrong = |text, side| branching_witness(Equivalence::Bisimilarity, text, side);
    assert_eq!(wrong(GOAL, Side::Left), None);
    for (text, side) in
        [(GOAL, Side::Right), ("a.(b + c) = a.(c + b)", Side::Left), ("a = b", Side::Left)]
    {
        assert!(wrong(text, side).unwrap().contains("does not separate"));
    }
    assert!(wrong("a.(b + c) = a.x", Side::Left).unwrap().contains("closed term"));
}

#[test]
fn a_formula_counts_only_in_a_logic_that_has_it() {
    use Equivalence::*;
    let accepting = Equivalence::all()
        .filter(|it| branching_witness(*it, "a.(b + c) = a.b + a.c", Side::Left).is_none());
    let expected = [
        Bisimilarity,
        NestedSimulation,
        ReadySimulation,
        CompletedSimulation,
        Simulation,
        PossibleWorlds,
        PossibleFutures,
        ReadyTrace,
        Readiness,
    ];
    assert_eq!(accepting.collect::<Vec<_>>(), expected);
}
