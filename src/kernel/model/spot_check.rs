//! A second look at a model, on instances that are made as those of a proof are. It shares nothing with the
//! listing of all instances, so a fault there does not become a wrong `no`.

use super::algebra::Algebra;
use super::evaluator::ModelEvaluator;
use crate::budget::Budget;
use crate::kernel::rejection::{Fault, Rejection, require_of};
use crate::term::{Equation, Name, Parameter, Substitution};
use crate::theory::{Members, Schema, Sort, Theory, instances};
use fastrand::Rng;

/// Values of each sort over the alphabet of the theory, with those of the goal.
fn values(theory: &Theory, goal: &Equation) -> Vec<Parameter> {
    let actions = theory.symmetry(goal.actions(), &[]).with_generic(2);
    let mut values: Vec<Parameter> = goal.parameters().into_iter().collect();
    values.extend(actions.iter().copied().map(Parameter::from));
    for sort in Sort::ALL.into_iter().filter_map(Sort::of_map) {
        let few = &actions[..actions.len().min(Budget::SPOT_CHECK_ACTIONS)];
        let maps = instances::maps_over(theory, sort, few);
        values.extend(maps.take(Budget::MODEL_SPOT_CHECKS).map(Parameter::Map));
    }
    values.extend((0..=Budget::LISTED_NUMBERS).map(Parameter::Number));
    values
}

fn drawn(
    binders: &[(Name, Sort)],
    values: &[Parameter],
    random: &mut Rng,
) -> Vec<(Name, Parameter)> {
    let mut binding = Vec::new();
    for &(name, sort) in binders {
        let fitting: Vec<Parameter> = match sort {
            Sort::ActionOrDelta if random.bool() => vec![Parameter::Deadlock],
            Sort::ActionOrDelta => {
                values.iter().copied().filter(|it| Sort::Action.has(*it)).collect()
            }
            _ => values.iter().copied().filter(|it| sort.has(*it)).collect(),
        };
        binding.extend(random.choice(fitting).map(|value| (name, value)));
    }
    binding
}

fn random_instance(
    theory: &Theory,
    axiom: &Schema,
    values: &[Parameter],
    random: &mut Rng,
) -> Option<Equation> {
    let mut binding = drawn(axiom.over.declared(), values, random);
    if let Some(members) = Members::of(theory, axiom, &binding).ok()? {
        binding =
            [members.selection, drawn(&members.outline.over.binders, values, random)].concat();
    }
    instances::of_binding(theory, axiom, &binding).ok()?
}

impl Algebra {
    /// Accepts the model if some random instances hold for some random elements, and the goal is none of
    /// them. The theory must have the algebra's alphabet.
    pub(in crate::kernel) fn spot_check(
        &self,
        theory: &Theory,
        goal: &Equation,
    ) -> Result<(), Rejection> {
        let mixed = values(theory, goal);
        // Half the draws give all numbers one value, so that each of the first members is met.
        let counting = |number| {
            let others = mixed.iter().copied().filter(|it| it.number().is_none());
            others.chain([Parameter::Number(number as u32)]).collect()
        };
        let mut ranges: Vec<Vec<Parameter>> =
            (0..Budget::MODEL_SPOT_CHECKS / 2).map(counting).collect();
        ranges.resize(Budget::MODEL_SPOT_CHECKS, mixed);
        let mut random = Rng::with_seed(5);
        for axiom in theory.axioms() {
            let draws = if axiom.over.is_empty() { 1 } else { Budget::MODEL_SPOT_CHECKS };
            for values in &ranges[..draws] {
                let Some(instance) = random_instance(theory, axiom, values, &mut random) else {
                    continue;
                };
                let is_goal = [instance.clone(), instance.reversed()]
                    .iter()
                    .any(|it| Substitution::between(it, goal).is_some());
                require_of(axiom.name, !is_goal, Fault::GoalIsInstance)?;
                let mut evaluator = ModelEvaluator::new(self, &instance)
                    .ok_or_else(|| Fault::AxiomFails.about(axiom.name))?;
                let mut elements = vec![0; instance.variables().len()];
                for _ in 0..Budget::MODEL_SPOT_CHECKS {
                    elements.fill_with(|| random.usize(..self.size));
                    let holds = evaluator.holds(&elements) == Some(true);
                    require_of(axiom.name, holds, Fault::AxiomFails)?;
                }
            }
        }
        Ok(())
    }
}
