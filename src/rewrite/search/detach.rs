//! Lemmas from an axiom whose one premise is another fact, such as a cancellation law. A search from the
//! goal does not find these, since the conclusion fits nearly everywhere.

use crate::budget::{Budget, Stop, attempt};
use crate::kernel::Direction;
use crate::proof::{Derivation, Fact};
use crate::rewrite::rules::prover::Prover;
use crate::term::{Equation, Substitution};
use crate::theory::instances;
use crate::trial;
use itertools::Itertools;

fn conclusions(prover: &Prover, goal: &Equation, budget: &Budget) -> Result<Vec<Derivation>, Stop> {
    let theory = prover.theory();
    let meter = &mut budget.meter();
    let universe = trial::universe(theory, goal.parameters());
    let given = prover.instances(&universe, meter)?;
    let mut found = Vec::new();
    for fact in prover.clauses().iter().filter(|it| it.schema.equation.premises().len() == 1) {
        let over = &fact.schema.over;
        for assignment in
            instances::assignments(theory, over, &Default::default(), &universe, meter)?
        {
            let axiom = Derivation::restate(theory, fact, &assignment);
            let premise = &axiom.equation().premises()[0];
            if premise.variables().len() < axiom.equation().variables().len() {
                continue;
            }
            for (given, direction) in given.iter().cartesian_product(Direction::BOTH) {
                meter.tick(premise.size())?;
                let given = given.clone().directed(direction);
                found.extend(Substitution::between(premise, given.equation()).map(|values| {
                    Derivation::cite(theory, fact, &assignment, values).detached(vec![given])
                }));
            }
        }
    }
    Ok(found)
}

/// The prover with those lemmas, over the actions of a goal.
pub(super) fn with_detached(
    prover: &Prover,
    goal: &Equation,
    budget: &Budget,
) -> Result<Prover, Stop> {
    let found = attempt(conclusions(prover, goal, &budget.capped(Budget::GLANCE)).map(Some))?;
    let new = found.into_iter().flatten().filter(|it| it.from() != it.to());
    let wording = |it: &Derivation| it.equation().clone().min(it.equation().reversed());
    Ok(prover.with(new.unique_by(wording).map(Fact::found)))
}
