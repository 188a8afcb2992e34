//! The checkers of arguments about all communication tables.

use super::{ReachedFaults, action, assert_refused, budget, equation, same_steps, theory};
use crate::kernel::validity::{Justification, Valid};
use crate::kernel::*;
use crate::term::Operator;
use crate::theory::Equivalence::Bisimilarity;
use crate::theory::{Communication, Feature, Theorem};

pub fn any_table(reached: &mut ReachedFaults) {
    let any = theory("communication any signature +, ||, ||_, |, block");
    let check = |text, justification| {
        Valid::check(&any, Bisimilarity, &equation(&any, text), vec![justification], &budget())
    };
    check("(a | b) | c = a | (c | b)", same_steps()).unwrap();
    for text in ["a | b = 0", "x | (y | z) = 0", "(a | b) \\ {c} = a | b", "a | b = a | c"] {
        reached.rejects(Fault::SidesUnrelated, check(text, same_steps()));
    }

    reached.rejects(
        Fault::StepsUnmatched,
        check("x | y = 0", super::up_to_context(&any, Bisimilarity, &["x | y = 0"])),
    );
    assert_refused(Theorem::TableBase, Feature::AnyTable, check("x | y = 0", Justification::Rows));

    let refute = |own| {
        let mut formulas = Formulas::default();
        let formula = formulas.offers(action("c"));
        let witness = Witness { formulas, formula, side: Side::Left, observation: None };
        Counterexample::check(
            own,
            Bisimilarity,
            &equation(own, "a | b = 0"),
            (Default::default(), &[]),
            witness,
            &budget(),
        )
    };
    let with = |entries: &[[&str; 3]]| {
        any.with_table(Communication::of(
            &entries.iter().map(|it| it.map(action)).collect::<Vec<_>>(),
        )?)
    };
    let one = with(&[["a", "b", "c"]]).unwrap();
    assert!(refute(&one).unwrap().table().is_some());
    assert_refused(Theorem::Formulas, Feature::AnyTable, refute(&any));
    assert!(with(&[["a", "b", "a"]]).is_none() && with(&[["a", "tau", "c"]]).is_none());

    let start = Claim::Reduces(Operator::CommMerge).start(&any, Reading::AsSummands);
    assert!(start.split(&any, Split::Entry([action("a"), action("b")])).is_none());
}
