//! The checker of a failure of soundness: a counterexample to an instance of an axiom, perhaps in a context.

use super::formula::counterexample::Counterexample;
use super::rejection::{Fault, Rejection, require, require_of};
use crate::budget::Meter;
use crate::term::{ActionMap, Equation, Head, Parameter, Term};
use crate::theory::{Communication, Principle, Schema, Theory, are_among};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// An instance of an axiom, perhaps in a context, or of a principle is not valid.
#[derive(Debug)]
pub struct Unsound {
    /// A principle is part of what the counterexample was checked against.
    axiom: Option<Arc<Schema>>,
    counterexample: Counterexample,
}

/// Whether `instance` is `case`, with one set or renaming for each generic one that agrees with it.
fn is_instance(case: &Term, instance: &Term, maps: &mut FxHashMap<ActionMap, ActionMap>) -> bool {
    let map = |head: Head| head.parameter().and_then(Parameter::map);
    let is_same_symbol = match (map(case.head()), map(instance.head())) {
        (Some(generic), Some(own)) if generic.is_generic() => {
            let agrees = generic
                .contents()
                .entries
                .iter()
                .all(|(action, image)| own.image(*action) == Ok(*image));
            case.head().is_like(instance.head())
                && agrees
                && *maps.entry(generic).or_insert(own) == own
        }
        _ => case.head() == instance.head(),
    };
    let mut args = case.args().iter().zip(instance.args());
    is_same_symbol
        && crate::stack::deep(|| args.all(|(case, instance)| is_instance(case, instance, maps)))
}

/// The equation inside the symbol that both sides have at the root, if they differ in one argument.
fn inside(equation: &Equation) -> Option<Equation> {
    let [left, right] = equation.sides();
    let differing = left.args().iter().zip(right.args()).positions(|(p, q)| p != q);
    let at = differing.exactly_one().ok()?;
    (left.head() == right.head()).then(|| equation.map_sides(|side| side.args()[at].clone()))
}

impl Unsound {
    pub fn check(
        theory: &Theory,
        axiom: &Arc<Schema>,
        counterexample: Counterexample,
        meter: &mut Meter,
    ) -> Result<Unsound, Rejection> {
        let chosen = counterexample.table().and_then(|table| theory.with_table(table.clone()));
        let cases = chosen.as_ref().unwrap_or(theory).refuting_cases(axiom, meter)?;
        let is_case = |equation: Equation| {
            cases.iter().filter_map(|(_, case)| case.with_numbers_of(&equation)).any(|case| {
                let mut maps = FxHashMap::default();
                let mut pairs = case.terms().into_iter().zip(equation.terms());
                case.has_signs_of(&equation)
                    && pairs.all(|(case, own)| is_instance(case, own, &mut maps))
            })
        };
        let refuted = counterexample.equation();
        let follows = theory.are_own_terms(refuted.terms())
            && std::iter::successors(Some(refuted.clone()), inside).any(is_case);
        require_of(axiom.name, follows, Fault::NoInstance)?;
        let unsound = Unsound { axiom: Some(axiom.clone()), counterexample };
        unsound.check_is_about(theory).map(|()| unsound)
    }

    pub fn of_principle(
        theory: &Theory,
        principle: Principle,
        counterexample: Counterexample,
    ) -> Result<Unsound, Rejection> {
        require_of(principle, theory.principles().has(principle), Fault::UnknownPrinciple)?;
        require_of(
            principle,
            principle.sample(theory).as_ref() == Some(counterexample.equation()),
            Fault::NoInstance,
        )?;
        let unsound = Unsound { axiom: None, counterexample };
        unsound.check_is_about(theory).map(|()| unsound)
    }

    /// The table that it is for, if the file allows any.
    pub fn table(&self) -> Option<&Communication> {
        self.counterexample.table()
    }

    pub(in crate::kernel) fn check_is_about(&self, theory: &Theory) -> Result<(), Rejection> {
        let is_own = self.counterexample.theory.is_case_of(theory.identity())
            && theory.equivalence().refines(self.counterexample.equivalence, theory.behaviour())
            && (theory.equivalence() == self.counterexample.equivalence
                || self.axiom.iter().all(|it| !it.equation.is_conditional()))
            && are_among(&self.axiom, theory.axioms());
        require(is_own, Fault::OtherTheory)
    }
}
