//! A second line of defence, against a wrong theorem: an open equation that is proved valid is tried on
//! a few closed instances, whose steps come from the kernel's plain operational rules.

use super::small_terms::{SmallTerms, useful_actions};
use crate::budget::{Budget, Stop, attempt};
use crate::kernel::Transitions;
use crate::semantics::lts::store::Processes;
use crate::semantics::question::Semantics;
use crate::term::{Equation, Operator, Substitution, Term};
use crate::trial;
use itertools::Itertools;
use rustc_hash::FxHashMap;

impl Semantics<'_> {
    /// Values for `count` variables, the cheapest first: all are the least process, or terminate, or
    /// take one same step; each takes a step of its own; and all offer every action.
    fn spot_values(self, equation: &Equation, count: usize) -> Vec<Vec<Term>> {
        let theory = self.theory;
        let actions = useful_actions(theory, &equation.actions());
        let small = SmallTerms::new(theory, &actions);
        let step = |action| theory.calculus().action(action);
        let steps =
            actions.iter().copied().take(Budget::SPOT_CHECK_ACTIONS).map(step).collect_vec();
        let ending = theory.signature().has(Operator::Empty).then(|| theory.calculus().end());
        let alike = std::iter::once(small.least())
            .chain(ending)
            .chain(steps.iter().cloned())
            .chain(small.loops().into_iter().take(Budget::SPOT_CHECK_ACTIONS));
        let mut values = alike.map(|value| vec![value; count]).collect_vec();
        let symmetry = theory.symmetry(equation.actions(), &[]);
        let own_steps = symmetry.generic().map(step).chain(steps.iter().cloned().cycle());
        values.push(own_steps.take(count).collect());
        values.push(vec![small.joined(steps); count]);
        values
    }

    fn has_failing_instance(self, equation: &Equation) -> Result<bool, Stop> {
        let budget = self.budget.capped(Budget::SPOT_CHECK);
        let mut rules = Transitions::new(self.theory, budget.meter());
        let mut store = Processes::new(self.theory, budget.meter());
        let mut known = FxHashMap::default();
        let variables = equation.variables();
        for values in self.spot_values(equation, variables.len()).into_iter().unique() {
            let valuation: Substitution = variables.iter().copied().zip(values).collect();
            let closed = valuation.apply_to(equation);
            if self.theory.has_loops_in(closed.terms()) {
                match self.is_refuting(&closed)? {
                    true => return Ok(true),
                    false => continue,
                }
            }
            let mut holds = |claim: &Equation| {
                let p = store.by_rules(&claim.left, &mut rules, &mut known)?;
                let q = store.by_rules(&claim.right, &mut rules, &mut known)?;
                store.relate(self.asked(claim), p, q).map(|related| related.is_some())
            };
            if !holds(&closed)?
                && closed.premises().iter().try_fold(true, |all, it| Ok(all && holds(it)?))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Fails with a defect if an instance refutes the equation. Instances past a small budget are left out.
    pub fn spot_check(self, equation: &Equation) -> Result<(), Stop> {
        if self.theory.communication().is_any() {
            let mut tables =
                trial::sample_tables(self.theory, equation.actions()).take(Budget::MODEL_TABLES);
            return tables.try_for_each(|theory| self.about(&theory).spot_check(equation));
        }
        let is_closed = equation.is_closed() && !equation.has_generic();
        if is_closed || equation.size() as u64 > Budget::SPOT_CHECK {
            return Ok(());
        }
        let concrete = trial::concrete_instances(self.theory, equation, &[]).next();
        match attempt(self.has_failing_instance(concrete.as_ref().unwrap_or(equation)).map(Some)) {
            Ok(Some(true)) => {
                Err(Stop::Defect("an equation was proved valid, and an instance refutes it"))
            }
            _ => Ok(()),
        }
    }
}

#[cfg(feature = "unit-tests")]
#[apply(unit_test)]
fn a_false_law_is_reported_as_a_defect() {
    use crate::term::Relation;
    use crate::theory::Equivalence;
    let theory = crate::load::bundled("ccs").unwrap();
    let budget = Budget::from(crate::budget::Limits::default());
    let outcome = |equivalence, text| {
        let equation =
            crate::load::read_equation(&theory, &crate::syntax::Source::new("test", text)).unwrap();
        Semantics::new(&theory, &budget)
            .under(equivalence)
            .spot_check(&equation.with(Relation::Below))
    };
    assert!(matches!(
        outcome(Equivalence::CompletedTrace, "a | y = (a + b) | y"),
        Err(Stop::Defect(_))
    ));
    assert!(matches!(outcome(Equivalence::Bisimilarity, "x || y = x ||_ y"), Err(Stop::Defect(_))));
    assert_eq!(outcome(Equivalence::Trace, "a | y = (a + b) | y"), Ok(()));
}
