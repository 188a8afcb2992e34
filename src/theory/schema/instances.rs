//! The instances of schemata, and the small alphabets that they are taken over.

use crate::budget::{Budget, Meter, Stop};
use crate::term::{
    Action, ActionMap, Equation, MapContents, MapSort, Name, OrderedSet, Pairing, Parameter,
};
use crate::theory::{
    Alphabet, Assignment, Members, Partial, Quantifier, Schema, Sort, Theory, complements, members,
    quantifier, tables,
};
use itertools::Itertools;
use std::borrow::Cow;

/// An equation with the values that make it of its schema. For a family these are the numbers and the
/// binders of that member.
pub type Instance = (Assignment, Equation);

/// Gives the assignments for which a schema is to have instances.
pub type AssignmentChooser<'a> =
    dyn Fn(&Quantifier, &mut Meter) -> Result<Vec<Assignment>, Stop> + 'a;

impl Quantifier {
    /// The assignments of the right sorts that extend `partial` with values from `range`, admitted or not.
    pub fn extensions<'a>(
        &self,
        partial: &'a Partial,
        range: &'a [Parameter],
    ) -> impl Iterator<Item = Assignment> + use<'a> {
        let choices = self.binders.iter().enumerate().map(|(binder, &(_, sort))| {
            let given = partial.get(binder).and_then(Option::as_ref);
            given.map_or(range, std::slice::from_ref).iter().filter(move |it| sort.has(**it))
        });
        choices.multi_cartesian_product().map(|choice| choice.into_iter().copied().collect())
    }
}

/// The instances of `schema` that stand for all of them, each with its assignment.
pub fn cases(theory: &Theory, schema: &Schema, meter: &mut Meter) -> Result<Vec<Instance>, Stop> {
    meter.tick(1)?;
    if schema.over.is_empty() {
        return Ok(vec![(Assignment::new(), schema.equation.clone())]);
    }
    theory.symmetry([], &[schema]).instances(schema, meter)
}

/// The schema, or the member of the family, that has an instance for these values of its binders, and
/// the assignment of that instance.
pub fn admitting<'a>(
    theory: &Theory,
    axiom: &'a Schema,
    values: &[(Name, Parameter)],
) -> Result<Option<(Cow<'a, Schema>, Assignment)>, Stop> {
    let given =
        |(binder, _): &(Name, _)| values.iter().find(|(name, _)| name == binder).map(|(_, it)| *it);
    let assignment =
        |over: &Quantifier| over.binders.iter().filter_map(given).collect::<Assignment>();
    let Some(members) = Members::of(theory, axiom, values)? else {
        let assignment = assignment(&axiom.over);
        let is_admitted = assignment.len() == values.len()
            && quantifier::admits(theory, &axiom.over, &assignment);
        return Ok(is_admitted.then_some((Cow::Borrowed(axiom), assignment)));
    };
    let assignment = assignment(&members.outline.over);
    let is_all = members.selection.len() + assignment.len() == values.len();
    let member = if is_all { members.admitting(&assignment)? } else { None };
    Ok(member.map(|it| (Cow::Owned(it), assignment)))
}

/// The instance of a schema for these values of its binders, if it has one.
pub fn of_binding(
    theory: &Theory,
    schema: &Schema,
    values: &[(Name, Parameter)],
) -> Result<Option<Equation>, Stop> {
    Ok(admitting(theory, schema, values)?
        .map(|(member, assignment)| member.instance(theory, &assignment)))
}

/// The admitted assignments that extend `partial` with values from `range`.
pub fn assignments(
    theory: &Theory,
    over: &Quantifier,
    partial: &Partial,
    range: &[Parameter],
    meter: &mut Meter,
) -> Result<Vec<Assignment>, Stop> {
    let mut admitted = Vec::new();
    for assignment in over.extensions(partial, range) {
        meter.tick(4)?;
        if quantifier::admits(theory, over, &assignment) {
            meter.fits(admitted.len() * Meter::CELLS_PER_NODE)?;
            admitted.push(assignment);
        }
    }
    Ok(admitted)
}

/// Every instance of `schema` over the values `range`.
pub fn over(
    theory: &Theory,
    schema: &Schema,
    range: &[Parameter],
    meter: &mut Meter,
) -> Result<Vec<Instance>, Stop> {
    instantiate(theory, schema, meter, &|over, meter| {
        assignments(theory, over, &[None; Budget::BINDERS], range, meter)
    })
}

/// The instances for the assignments that `choose` gives.
pub fn instantiate(
    theory: &Theory,
    schema: &Schema,
    meter: &mut Meter,
    choose: &AssignmentChooser,
) -> Result<Vec<Instance>, Stop> {
    if tables::needs_entries(theory, schema) {
        return Err(Stop::AnyTable);
    }
    if schema.is_family() {
        return members::instances(theory, schema, meter, choose);
    }
    let assignments = choose(&schema.over, meter)?;
    let instance = |assignment: Assignment| {
        meter.node(Meter::CELLS_PER_NODE * schema.equation.size())?;
        let equation = schema.instance(theory, &assignment);
        Ok((assignment, equation))
    };
    assignments.into_iter().map(instance).collect()
}

/// The actions that every alphabet has which has the given ones: those, the ones that the
/// theory mentions, `tau`, and under CCS their complements.
fn certain_actions(
    theory: &Theory,
    actions: impl IntoIterator<Item = Action>,
) -> OrderedSet<Action> {
    let mut certain = theory.mentioned().actions.clone();
    certain.extend(actions);
    if theory.communication().pairs() {
        certain.extend(certain.iter().filter_map(|action| action.complement()).collect_vec());
    }
    certain.retain(|action| theory.alphabet().contains(*action));
    certain
}

/// The smallest alphabet for a question about the given actions. It has a visible action.
pub fn least_alphabet(theory: &Theory, actions: impl IntoIterator<Item = Action>) -> Vec<Action> {
    let mut least = certain_actions(theory, actions);
    if !least.iter().any(|action| action.is_visible()) {
        least = certain_actions(theory, theory.symmetry([], &[]).generic().next());
    }
    least.into_iter().sorted().collect()
}

/// Those of the `used` actions that some alphabet with the `given` ones lacks. Where no visible
/// action is certain, any one can stand for the one that the alphabet has.
pub fn spare_actions(
    theory: &Theory,
    given: OrderedSet<Action>,
    used: OrderedSet<Action>,
) -> Vec<Action> {
    if theory.alphabet().is_fixed() {
        return Vec::new();
    }
    let mut certain = certain_actions(theory, given);
    if !certain.iter().any(|action| action.is_visible()) {
        certain = certain_actions(theory, used.iter().copied().find(|action| action.is_visible()));
    }
    used.difference(&certain).copied().collect()
}

/// The actions without which the instance is none, and that an alphabet for its equation may lack.
pub fn assumed_by(
    theory: &Theory,
    schema: &Schema,
    binding: &[Parameter],
    instance: &Equation,
) -> Vec<Action> {
    if binding.is_empty() {
        return Vec::new();
    }
    let mut needed = instance.actions();
    needed.extend(binding.iter().flat_map(|it| it.actions()));
    if !schema.is_family() {
        needed.extend(complements::needed_by_instance(theory, &schema.over, binding));
    }
    spare_actions(theory, instance.actions(), needed)
}

/// The finite alphabet that a model or an export interprets: a fixed one whole, and otherwise
/// the least one.
pub fn finite_alphabet(theory: &Theory, actions: impl IntoIterator<Item = Action>) -> Vec<Action> {
    match theory.alphabet() {
        Alphabet::Any => least_alphabet(theory, actions),
        Alphabet::Fixed(_) => theory.alphabet().listed().collect(),
    }
}

/// The sorts that an operator takes or that an axiom binds. A binder may stand in a condition alone.
pub fn sorts(theory: &Theory) -> Vec<Sort> {
    let signature = theory.signature();
    let taken = signature.operators.iter().filter_map(|it| signature.parameter_sort(*it));
    let bound = theory.axioms().iter().flat_map(|it| it.over.value_sorts());
    taken.chain(bound).unique().collect()
}

pub fn map_sorts(theory: &Theory) -> Vec<MapSort> {
    sorts(theory).into_iter().filter_map(Sort::of_map).collect()
}

/// Every set, or every renaming, of the given actions. The plainest come first.
pub fn maps_over(
    theory: &Theory,
    sort: MapSort,
    alphabet: &[Action],
) -> impl Iterator<Item = ActionMap> + use<> {
    let pairing = theory.pairing();
    let visible = alphabet.iter().copied().filter(|it| it.is_visible()).collect_vec();
    let listed =
        visible.iter().filter(|it| pairing == Pairing::Apart || matches!(it, Action::Name(_)));
    let images = |&action: &Action| {
        let others = visible
            .iter()
            .filter(|it| sort == MapSort::Renaming && **it != action)
            .map(|it| Some(*it));
        let images = std::iter::once(Some(action))
            .chain(others)
            .chain((sort == MapSort::Set).then_some(None));
        images.map(|image| (action, image)).collect_vec()
    };
    let entries = listed.rev().map(images).collect_vec().into_iter().multi_cartesian_product();
    entries.filter_map(move |entries| {
        ActionMap::new(MapContents { sort, name: None, pairing, entries })
    })
}

/// Every action, set and renaming that a binder can take over a finite alphabet.
pub fn parameters_over(
    theory: &Theory,
    alphabet: &[Action],
    meter: &mut Meter,
) -> Result<Vec<Parameter>, Stop> {
    let mut values = alphabet.iter().copied().map(Parameter::from).collect_vec();
    for sort in map_sorts(theory) {
        for map in maps_over(theory, sort, alphabet) {
            meter.node(Meter::CELLS_PER_NODE * alphabet.len())?;
            values.push(Parameter::Map(map));
        }
    }
    Ok(values)
}
