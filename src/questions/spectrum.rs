//! An equation under several relations at once. Their verdicts are held against each other.

use crate::budget::Stop;
use crate::semantics::{Semantics, Validity};
use crate::term::Equation;
use crate::theory::{Behaviour, Equivalence};
use crate::verdict::{Verdict, Want};
use itertools::Itertools;
use rayon::prelude::*;

/// Makes each yes unknown that stands beside a no for a coarser relation, and that no too.
fn withdraw_clashes(results: &mut [(Equivalence, Validity)], behaviour: Behaviour) {
    let with =
        |verdict| results.iter().filter(move |(_, it)| it.verdict() == verdict).map(|(it, _)| *it);
    let clashes = with(Verdict::Yes)
        .cartesian_product(with(Verdict::No))
        .filter(|(finer, it)| finer.refines(*it, behaviour));
    let clashing = clashes.flat_map(<[Equivalence; 2]>::from).collect_vec();
    for (_, validity) in results.iter_mut().filter(|(it, _)| clashing.contains(it)) {
        *validity = Validity::Unknown(Stop::Defect("a relation holds, and a coarser one fails"));
    }
}

pub fn spectrum(
    semantics: Semantics,
    equation: &Equation,
    relations: &[Equivalence],
) -> Vec<(Equivalence, Validity)> {
    let validity =
        |it: &Equivalence| (*it, semantics.under(*it).validity(equation, Want::Evidence));
    let mut results: Vec<_> = relations.par_iter().map(validity).collect();
    // A coarser relation makes more premises true.
    if !equation.is_conditional() {
        withdraw_clashes(&mut results, semantics.theory.behaviour_with(equation.terms()));
    }
    results
}

#[cfg(feature = "unit-tests")]
#[apply(unit_test)]
fn a_yes_beside_a_coarser_no_is_withdrawn() {
    use crate::verdict::Evidence::NotAsked;
    let mut results = [
        (Equivalence::Bisimilarity, Validity::Invalid(NotAsked)),
        (Equivalence::Simulation, Validity::Valid(NotAsked)),
        (Equivalence::Failures, Validity::Invalid(NotAsked)),
        (Equivalence::Trace, Validity::Invalid(NotAsked)),
    ];
    withdraw_clashes(&mut results, Behaviour::Finite);
    let verdicts = results.map(|(_, it)| it.verdict());
    assert_eq!(verdicts, [Verdict::No, Verdict::Unknown, Verdict::No, Verdict::Unknown]);
}
