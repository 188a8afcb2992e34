//! The checker of a failure of soundness: a counterexample to an instance of an axiom, perhaps in a context.

use super::formula::counterexample::Counterexample;
use super::rejection::{Fault, Rejection, require, require_of};
use super::schema::is_instance;
use crate::budget::Meter;
use crate::term::Equation;
use crate::theory::{
    Communication, Principle, Schema, Theory, are_among, complements, well_formed,
};
use itertools::Itertools;

use std::sync::Arc;

/// An instance of an axiom, perhaps in a context, or of a principle is not valid.
#[derive(Debug)]
pub struct Unsound {
    /// A principle is part of what the counterexample was checked against.
    axiom: Option<Arc<Schema>>,
    counterexample: Counterexample,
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
        let cases = complements::refuting_cases(chosen.as_ref().unwrap_or(theory), axiom, meter)?;
        let is_case =
            |equation: Equation| cases.iter().any(|(_, case)| is_instance(case, &equation));
        let refuted = counterexample.equation();
        let follows = well_formed::are_own_terms(theory, refuted.terms())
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
        let is_sample = principle.sample(theory).as_ref() == Some(counterexample.equation());
        require_of(principle, is_sample, Fault::NoInstance)?;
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
