//! The instances of schemata, and the small alphabets that they are taken over.

use crate::budget::{Budget, Meter, Stop};
use crate::term::Name;
use crate::term::{
    Action, ActionMap, Equation, MapContents, MapSort, OrderedSet, Pairing, Parameter,
};
use crate::theory::{Alphabet, Assignment, Members, Partial, Quantifier, Schema, Sort, Theory};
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

impl Theory {
    /// The instances of `schema` that stand for all of them, each with its assignment.
    pub fn cases(&self, schema: &Schema, meter: &mut Meter) -> Result<Vec<Instance>, Stop> {
        meter.tick(1)?;
        if schema.over.is_empty() {
            return Ok(vec![(Assignment::new(), schema.equation.clone())]);
        }
        self.symmetry([], &[schema]).instances(schema, meter)
    }

    /// The schema, or the member of the family, that has an instance for these values of its binders, and
    /// the assignment of that instance.
    pub fn admitting<'a>(
        &self,
        axiom: &'a Schema,
        values: &[(Name, Parameter)],
    ) -> Result<Option<(Cow<'a, Schema>, Assignment)>, Stop> {
        let given = |(binder, _): &(Name, _)| {
            values.iter().find(|(name, _)| name == binder).map(|(_, it)| *it)
        };
        let assignment =
            |over: &Quantifier| over.binders.iter().filter_map(given).collect::<Assignment>();
        let Some(members) = Members::of(self, axiom, values)? else {
            let assignment = assignment(&axiom.over);
            let is_admitted =
                assignment.len() == values.len() && self.admits(&axiom.over, &assignment);
            return Ok(is_admitted.then_some((Cow::Borrowed(axiom), assignment)));
        };
        let assignment = assignment(&members.outline.over);
        let is_all = members.selection.len() + assignment.len() == values.len();
        Ok(members
            .admitting(&assignment)?
            .filter(|_| is_all)
            .map(|it| (Cow::Owned(it), assignment)))
    }

    /// The instance of a schema for these values of its binders, if it has one.
    pub fn instance(
        &self,
        schema: &Schema,
        values: &[(Name, Parameter)],
    ) -> Result<Option<Equation>, Stop> {
        Ok(self
            .admitting(schema, values)?
            .map(|(member, assignment)| member.instance(self, &assignment)))
    }

    /// The admitted assignments that extend `partial` with values from `range`.
    pub fn assignments(
        &self,
        over: &Quantifier,
        partial: &Partial,
        range: &[Parameter],
        meter: &mut Meter,
    ) -> Result<Vec<Assignment>, Stop> {
        let mut admitted = Vec::new();
        for assignment in over.extensions(partial, range) {
            meter.tick(4)?;
            if self.admits(over, &assignment) {
                meter.fits(admitted.len() * Meter::CELLS_PER_NODE)?;
                admitted.push(assignment);
            }
        }
        Ok(admitted)
    }

    /// Every instance of `schema` over the values `range`.
    pub fn instances(
        &self,
        schema: &Schema,
        range: &[Parameter],
        meter: &mut Meter,
    ) -> Result<Vec<Instance>, Stop> {
        self.instantiate(schema, meter, &|over, meter| {
            self.assignments(over, &[None; Budget::BINDERS], range, meter)
        })
    }

    /// The instances for the assignments that `choose` gives.
    pub fn instantiate(
        &self,
        schema: &Schema,
        meter: &mut Meter,
        choose: &AssignmentChooser,
    ) -> Result<Vec<Instance>, Stop> {
        if self.needs_entries(schema) {
            return Err(Stop::AnyTable);
        }
        if schema.is_family() {
            return self.family_instances(schema, meter, choose);
        }
        let assignments = choose(&schema.over, meter)?;
        let instance = |assignment: Assignment| {
            meter.node(Meter::CELLS_PER_NODE * schema.equation.size())?;
            let equation = schema.instance(self, &assignment);
            Ok((assignment, equation))
        };
        assignments.into_iter().map(instance).collect()
    }

    /// The actions that every alphabet has which has the given ones: those, the ones that the
    /// theory mentions, `tau`, and under CCS their complements.
    fn certain_actions(&self, actions: impl IntoIterator<Item = Action>) -> OrderedSet<Action> {
        let mut certain = self.mentioned().actions.clone();
        certain.extend(actions);
        if self.communication().pairs() {
            certain.extend(certain.iter().filter_map(|action| action.complement()).collect_vec());
        }
        certain.retain(|action| self.alphabet().contains(*action));
        certain
    }

    /// The smallest alphabet for a question about the given actions. It has a visible action.
    pub fn least_alphabet(&self, actions: impl IntoIterator<Item = Action>) -> Vec<Action> {
        let mut least = self.certain_actions(actions);
        if !least.iter().any(|action| action.is_visible()) {
            least = self.certain_actions(self.symmetry([], &[]).generic().next());
        }
        least.into_iter().sorted().collect()
    }

    /// Those of the `used` actions that some alphabet with the `given` ones lacks. Where no visible
    /// action is certain, any one can stand for the one that the alphabet has.
    pub fn spare_actions(
        &self,
        given: OrderedSet<Action>,
        used: OrderedSet<Action>,
    ) -> Vec<Action> {
        if self.alphabet().is_fixed() {
            return Vec::new();
        }
        let mut certain = self.certain_actions(given);
        if !certain.iter().any(|action| action.is_visible()) {
            certain = self.certain_actions(used.iter().copied().find(|action| action.is_visible()));
        }
        used.difference(&certain).copied().collect()
    }

    /// The actions without which the instance is none, and that an alphabet for its equation may lack.
    pub fn assumed_by(
        &self,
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
            needed.extend(self.needed_complements(&schema.over, binding));
        }
        self.spare_actions(instance.actions(), needed)
    }

    /// The finite alphabet that a model or an export interprets: a fixed one whole, and otherwise
    /// the least one.
    pub fn finite_alphabet(&self, actions: impl IntoIterator<Item = Action>) -> Vec<Action> {
        match self.alphabet() {
            Alphabet::Any => self.least_alphabet(actions),
            Alphabet::Fixed(_) => self.alphabet().listed().collect(),
        }
    }

    /// The sorts that an operator takes or that an axiom binds. A binder may stand in a condition alone.
    pub fn sorts(&self) -> Vec<Sort> {
        let signature = self.signature();
        let taken = signature.operators.iter().filter_map(|it| signature.parameter_sort(*it));
        let bound = self.axioms().iter().flat_map(|it| it.over.value_sorts());
        taken.chain(bound).unique().collect()
    }

    pub fn map_sorts(&self) -> Vec<MapSort> {
        self.sorts().into_iter().filter_map(Sort::of_map).collect()
    }

    /// Every set, or every renaming, of the given actions. The plainest come first.
    pub fn maps_over(
        &self,
        sort: MapSort,
        alphabet: &[Action],
    ) -> impl Iterator<Item = ActionMap> + use<> {
        let pairing = self.pairing();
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
        &self,
        alphabet: &[Action],
        meter: &mut Meter,
    ) -> Result<Vec<Parameter>, Stop> {
        let mut values = alphabet.iter().copied().map(Parameter::from).collect_vec();
        for sort in self.map_sorts() {
            for map in self.maps_over(sort, alphabet) {
                meter.node(Meter::CELLS_PER_NODE * alphabet.len())?;
                values.push(Parameter::Map(map));
            }
        }
        Ok(values)
    }
}
