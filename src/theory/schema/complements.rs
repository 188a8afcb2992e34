//! Alphabets that lack complements. Without CCS communication an alphabet may have `a` and not `'a`,
//! so a bar in a rule or in a condition makes the alphabets differ. A verdict for any alphabet then
//! has a case for each action that may be unpaired.

use super::instances::Instance;
use super::numbers::BoundNumber;
use crate::budget::{Meter, Stop};
use crate::term::{self, Action, Equation, Instantiation, OrderedSet, Parameter, Renaming};
use crate::theory::{LabelExpr, Quantifier, Schema, Theory, instances, label, quantifier};
use itertools::Itertools;

/// Each way to make some of the `actions` unpaired, the empty one first.
fn unpairings(actions: Vec<Action>) -> impl Iterator<Item = Renaming> {
    let renaming = |chosen: Vec<Action>| {
        chosen.into_iter().map(|it| (it.into(), it.unpaired().into())).collect()
    };
    actions.into_iter().powerset().map(renaming)
}

/// Those of the `actions` that have a complement, which is not among them.
fn without_complement(actions: &OrderedSet<Action>) -> Vec<Action> {
    let is_single = |action: &Action| action.complement().is_some_and(|it| !actions.contains(&it));
    actions.iter().copied().filter(is_single).collect()
}

fn are_optional(theory: &Theory) -> bool {
    theory.alphabet().is_any() && !theory.communication().pairs()
}

/// Whether the steps of a declared operator depend on which complements the alphabet has.
pub fn needed_by_rules(theory: &Theory) -> bool {
    are_optional(theory) && theory.signature().all_rules().any(|rule| rule.over.uses_bar())
}

/// Whether the truth of the condition does.
pub fn needed_by_condition(theory: &Theory, over: &Quantifier) -> bool {
    let has_bar = |condition: &crate::theory::Condition| {
        condition.labels().iter().any(|it| matches!(it, LabelExpr::Co(_)))
    };
    are_optional(theory)
        && (over.condition.as_ref().is_some_and(has_bar)
            || over.family.is_some() && over.uses_bar())
}

/// Whether the truth of some axiom's condition does.
pub fn needed_by_axioms(theory: &Theory) -> bool {
    theory.axioms.iter().any(|axiom| needed_by_condition(theory, &axiom.over))
}

/// An action of the communication table keeps its name, so it has no unpaired case.
fn require_paired_table(theory: &Theory) -> Result<(), Stop> {
    let tabled = theory.communication().entries().flatten().collect();
    let is_paired = without_complement(&tabled).is_empty() && !theory.communication().is_any();
    if is_paired { Ok(()) } else { Err(Stop::Complements) }
}

/// Equations that are all valid only if `equation` is, over every alphabet that has its actions.
pub fn readings(
    theory: &Theory,
    equation: &Equation,
    meter: &mut Meter,
) -> Result<Vec<Equation>, Stop> {
    let is_affected = needed_by_rules(theory)
        && term::operators(equation.terms()).iter().any(|it| it.is_declared());
    if !is_affected {
        return Ok(vec![equation.clone()]);
    }
    require_paired_table(theory)?;
    let mut single = without_complement(&equation.actions());
    single.retain(|action| !theory.mentioned().actions.contains(action));
    let mut readings = Vec::new();
    for renaming in unpairings(single) {
        meter.node(equation.size())?;
        readings.push(Instantiation::renaming(&renaming).equation(equation));
    }
    Ok(readings)
}

/// The cases of a schema, with those in which a bound action is unpaired.
pub fn cases_of_all_alphabets(
    theory: &Theory,
    schema: &Schema,
    meter: &mut Meter,
) -> Result<Vec<Instance>, Stop> {
    let has_declared =
        || term::operators(schema.equation.terms()).iter().any(|it| it.is_declared());
    let is_affected =
        needed_by_condition(theory, &schema.over) || needed_by_rules(theory) && has_declared();
    if !is_affected {
        return instances::cases(theory, schema, meter);
    }
    require_paired_table(theory)?;
    theory.symmetry([], &[schema]).with_unpaired_actions().instances(schema, meter)
}

/// Cases of which each is an instance over some alphabet, and which may not cover them all. Of a
/// family that has too many, they are those of its first members.
pub fn refuting_cases(
    theory: &Theory,
    schema: &Schema,
    meter: &mut Meter,
) -> Result<Vec<Instance>, Stop> {
    let is_near =
        |it: &BoundNumber| it.greatest.is_some_and(|last| last <= schema.over.first_members() + 1);
    let is_small = schema.over.numbers().iter().all(is_near);
    let schema = &if is_small { schema.clone() } else { schema.first_members() };
    match cases_of_all_alphabets(theory, schema, meter) {
        Err(Stop::Complements) => instances::cases(theory, schema, meter),
        cases => cases,
    }
}

/// The cases that a schema has only over an alphabet which lacks some complement.
pub fn cases_without(
    theory: &Theory,
    schema: &Schema,
    meter: &mut Meter,
) -> Result<Vec<Instance>, Stop> {
    if !needed_by_condition(theory, &schema.over) {
        return Ok(Vec::new());
    }
    if schema.is_family() {
        return Err(Stop::Complements);
    }
    let written = |value: &Parameter| match *value {
        Parameter::Action(action) => action.written().into(),
        Parameter::Map(map) => Parameter::Map(map.renamed(Action::written)),
        _ => *value,
    };
    let mut cases = cases_of_all_alphabets(theory, schema, meter)?;
    cases.retain(|(binding, _)| {
        !quantifier::admits(theory, &schema.over, &binding.iter().map(written).collect_vec())
    });
    Ok(cases)
}

/// Complements with which an admitted assignment is admitted over every alphabet that has its actions.
pub fn needed_by_instance(
    theory: &Theory,
    over: &Quantifier,
    assignment: &[Parameter],
) -> Vec<Action> {
    if !needed_by_condition(theory, over) {
        return Vec::new();
    }
    let labels = over.condition.iter().flat_map(|it| it.labels());
    let barred = labels.filter(|it| matches!(it, LabelExpr::Co(_)));
    let consulted =
        barred.filter_map(|label| label::value(theory, label, assignment).ok().flatten()?.action());
    let mut needed = consulted.collect_vec();
    // An action of the table cannot be tried as an unpaired one, so its complement stays needed.
    let actions = assignment.iter().filter_map(|it| it.action()).collect();
    let mut single = without_complement(&actions);
    single.retain(|action| !theory.mentioned().actions.contains(action));
    let stays_admitted = unpairings(single.clone()).all(|renaming| {
        let change = Instantiation::renaming(&renaming);
        quantifier::admits(
            theory,
            over,
            &assignment.iter().map(|it| change.parameter(*it)).collect_vec(),
        )
    });
    if stays_admitted {
        needed.retain(|action| action.complement().is_none_or(|it| !single.contains(&it)));
    }
    needed
}
