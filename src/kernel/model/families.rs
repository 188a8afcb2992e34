//! Checks all members of a family without end in a finite algebra. The manual has the argument under
//! `models`.

use super::algebra::{Algebra, Representatives, is_semilattice};
use super::evaluator::ModelEvaluator;
use crate::budget::{Budget, Meter, Stop};
use crate::kernel::rejection::{Fault, Rejection, require_of};
use crate::term::{self, Equation, Head, Name, Operator, OrderedMap, OrderedSet, Parameter, Term};
use crate::theory::{IndexedKind, IndexedName, Members, Schema, Theory, instances};
use itertools::Itertools;

/// What one indexed name stands for at one index.
#[derive(Clone, Copy)]
enum IndexedValue {
    Action(Parameter),
    Element(usize),
}

/// For one index, each name that it makes, with its value.
type IndexRow = Vec<(IndexedName, IndexedValue)>;

/// The values of the names that the indices make, in some instances of a family.
#[derive(Default)]
struct IndexedValues {
    elements: OrderedMap<Name, usize>,
    /// The numbers and the actions.
    parameters: Vec<(Name, Parameter)>,
}

impl Algebra {
    /// The values that a summand of a sum over indices can have, or one that stands beside such a sum, and the zero.
    fn summand_values(&self, family: &Schema, choice: Operator) -> OrderedSet<usize> {
        let is_indexed = |term: &Term| matches!(term.head(), Head::Op(Operator::IndexedSum(_)));
        let parts = term::subterms(family.equation.terms());
        let bodies = parts.iter().filter(|it| is_indexed(it)).flat_map(Term::args);
        let sums = parts.iter().filter(|it| it.operands(choice).any(is_indexed)).chain(bodies);
        let mut values = OrderedSet::from_iter([0]);
        values.extend(self.table(Head::DEADLOCK).iter().flat_map(|it| &it.values));
        for summand in sums.flat_map(|it| it.operands(choice)).filter(|it| !is_indexed(it)) {
            // Of a prefix, the tables tell. Any other summand is taken to have every value.
            match summand.head().action() {
                Some(_) => {
                    let prefixes = self.tables.iter().filter(|(head, _)| head.action().is_some());
                    values.extend(prefixes.flat_map(|(_, table)| &table.values));
                }
                None => values.extend(0..self.size),
            }
        }
        values
    }

    /// Whether the value of each sum over indices depends only on the set of its summands' values.
    fn has_sums_of_sets(&self, theory: &Theory, family: &Schema) -> bool {
        let choice = theory.calculus().choice();
        let Some(table) = self.table(Head::Op(choice)) else { return false };
        let plus = |p: usize, q: usize| table.values[p * self.size + q];
        let mut values = self.summand_values(family, choice);
        let mut known = 0;
        while known < values.len() {
            known = values.len();
            let sums =
                values.iter().cartesian_product(&values).map(|(p, q)| plus(*p, *q)).collect_vec();
            values.extend(sums);
        }
        is_semilattice(&Vec::from_iter(values), plus)
    }

    /// Whether the equation holds for the given elements, and for any in its other variables.
    fn holds_with(
        &self,
        equation: &Equation,
        given: &[OrderedMap<Name, usize>],
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let Some(mut evaluator) = ModelEvaluator::new(self, equation) else { return Ok(false) };
        let variables = equation.variables();
        for elements in given {
            let range = |name| elements.get(name).map_or(0..self.size, |it| *it..it + 1);
            for choice in variables.iter().map(range).multi_cartesian_product() {
                meter.tick(1)?;
                if evaluator.holds(&choice) != Some(true) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The different rows of the indices up to one number.
    fn rows(&self, family: &Schema, names: &[IndexedName], range: &[Parameter]) -> Vec<IndexRow> {
        let values = |name: &IndexedName| match name.kind {
            IndexedKind::Variable => {
                (0..self.size).map(|it| (*name, IndexedValue::Element(it))).collect_vec()
            }
            IndexedKind::Bound(binder) | IndexedKind::Action(binder) => {
                let fitting = range.iter().filter(|it| family.over.binders[binder].1.has(**it));
                fitting.map(|it| (*name, IndexedValue::Action(*it))).collect()
            }
        };
        names.iter().map(values).multi_cartesian_product().take(Budget::MODEL_ROWS + 1).collect()
    }

    /// Accepts that each member holds. The theory must have the algebra's alphabet, and the tables must be full.
    pub(super) fn check_family(
        &self,
        theory: &Theory,
        family: &Schema,
        meter: &mut Meter,
    ) -> Result<(), Rejection> {
        let is_plain = !matches!(self.representatives, Representatives::Beside(_))
            && self.has_sums_of_sets(theory, family)
            && family.has_own_indexed_names();
        if !is_plain {
            return Err(Stop::EndlessFamily.into());
        }
        let counts = family.over.counts().ok_or(Stop::EndlessFamily)?;
        let family = &Schema { over: family.over.for_any_numbers(), ..family.clone() };
        let range =
            instances::parameters_over(theory, &self.alphabet.listed().collect_vec(), meter)?;
        let names = counts.iter().map(|it| family.over.indexed_by(it.binder));
        let rows = names.map(|it| self.rows(family, &it, &range)).collect_vec();
        if rows.iter().map(Vec::len).sum::<usize>() > Budget::MODEL_ROWS {
            return Err(Stop::EndlessFamily.into());
        }
        // Sets of rows with the same actions share their instances.
        let mut groups = OrderedMap::<_, Vec<_>>::default();
        for sets in
            rows.iter().map(|all| all.iter().powerset().collect_vec()).multi_cartesian_product()
        {
            meter.tick(1)?;
            let mut values = IndexedValues::default();
            for (count, set) in counts.iter().zip(sets) {
                let (binder, _) = family.over.binders[count.binder];
                values.parameters.push((binder, Parameter::Number(set.len() as u32)));
                for (row, index) in set.into_iter().zip(1..) {
                    for (name, value) in row {
                        match *value {
                            IndexedValue::Action(action) => {
                                values.parameters.push((name.at(index), action))
                            }
                            IndexedValue::Element(element) => {
                                values.elements.extend([(name.at(index), element)])
                            }
                        }
                    }
                }
            }
            groups.entry(values.parameters).or_default().push(values.elements);
        }
        for (parameters, elements) in &groups {
            let Some(members) = Members::of(theory, family, parameters)? else { continue };
            let choices = members.outline.over.binders.iter().map(|(binder, _)| {
                let given = parameters.iter().find(|(name, _)| name == binder);
                given.map_or(&range[..], |(_, action)| std::slice::from_ref(action))
            });
            for assignment in choices.multi_cartesian_product() {
                meter.tick(members.outline.equation.size())?;
                let assignment = assignment.into_iter().copied().collect_vec();
                let Some(member) = members.admitting(&assignment)? else { continue };
                let instance = member.instance(theory, &assignment);
                let holds = self.holds_with(&instance, elements, meter)?;
                require_of(family.name, holds, Fault::AxiomFails)?;
            }
        }
        Ok(())
    }
}
