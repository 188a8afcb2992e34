//! Each relation on small random systems with cycles: a yes and a no pass the kernel, and agree with the definitions.

use super::StatePair;
use crate::budget::{Budget, Limits, Stop};
use crate::kernel::lts::State;
use crate::kernel::relation::Definition;
use crate::kernel::relation::brute_force::{by_definition, listed, random_system};
use crate::kernel::{Interpreter, Side};
use crate::term::Relation;
use crate::theory::{Behaviour, Calculus, Equivalence};
use itertools::Itertools;

#[apply(unit_test)]
fn each_verdict_on_a_system_with_cycles_has_evidence() {
    let budget = Budget::from(Limits::default());
    let mut random = fastrand::Rng::with_seed(6);
    let mut counts = [[0; 2]; Equivalence::ALL.len()];
    for _ in 0..250 {
        let graph = random_system(&mut random);
        for states in (0..4).map(State).permutations(2).take(5).map(|it| [it[0], it[1]]) {
            let mut verdicts = Vec::new();
            for equivalence in Equivalence::all() {
                let case = format!("{equivalence} of {states:?} in {:?}", listed(&graph));
                let pair = StatePair {
                    graph: &graph,
                    states,
                    equivalence,
                    relation: Relation::Below,
                    calculus: Calculus::Prefix,
                    budget: &budget,
                };
                let related = match pair.relate() {
                    Err(Stop::Worlds) => continue,
                    related => related.unwrap(),
                };
                if let Some((finer, evidence)) = &related {
                    assert!(
                        evidence
                            .check(&graph, (*finer, Relation::Below), states, &mut budget.meter())
                            .is_ok(),
                        "{case}"
                    );
                } else {
                    let witness = pair.witness().expect(&case);
                    let mut interpreter =
                        Interpreter::new((&graph, budget.meter()), &witness.formulas);
                    let truth = states.map(|it| interpreter.holds(&it, witness.formula).unwrap());
                    assert_eq!(
                        truth,
                        [witness.side == Side::Left, witness.side == Side::Right],
                        "{case}: {}",
                        witness.spelled()
                    );
                    assert!(
                        witness.formulas.is_in_logic(witness.formula, equivalence),
                        "{case}: {}",
                        witness.spelled()
                    );
                }
                if !matches!(
                    Definition::of(equivalence),
                    Definition::Linear(_) | Definition::Worlds
                ) {
                    assert_eq!(
                        related.is_some(),
                        by_definition(&graph, equivalence).contains(&(states[0], states[1])),
                        "{case}"
                    );
                }
                counts[equivalence as usize][usize::from(related.is_some())] += 1;
                verdicts.push((equivalence, related.is_some()));
            }
            for ((finer, holds), (coarser, follows)) in verdicts.iter().cartesian_product(&verdicts)
            {
                assert!(
                    !holds || *follows || !finer.refines(*coarser, Behaviour::Looping),
                    "{finer}, {coarser}: {:?}",
                    listed(&graph)
                );
            }
        }
    }
    assert!(counts.as_flattened().iter().all(|count| *count > 10), "{counts:?}");
}
