//! Writes a family out. A member is an ordinary schema, for some numbers, for some binders that are
//! `delta`, and for one outcome of each `gamma` and of each condition in its sums.

use super::family::{Family, IndexRange, IndexedKind, Repeat};
use super::instances::{AssignmentChooser, Instance};
use crate::budget::{Budget, Meter, Stop};
use crate::sorting::order_by;
use crate::stack::deep;
use crate::term::{Action, Head, Name, Operator, OrderedMap, OrderedSet, Parameter, Term};
use crate::theory::{Condition, LabelExpr, Quantifier, Schema, Sort, Theory, label, quantifier};
use itertools::Itertools;

/// The members of a family that have the same numbers, and `delta` for the same binders.
pub struct Members<'a> {
    theory: &'a Theory,
    text: &'a Schema,
    /// The values of those binders.
    pub selection: Vec<(Name, Parameter)>,
    /// The one with every summand. All have its binders, and they hold to its condition.
    pub outline: Schema,
}

struct MemberWriter<'a> {
    theory: &'a Theory,
    text: &'a Quantifier,
    family: &'a Family,
    /// The particular actions in the labels of the text.
    constants: OrderedSet<Name>,
    /// What each binder of the text stands for at this point, and for an index also its position.
    values: Vec<LabelExpr>,
    positions: Vec<u32>,
    binders: OrderedMap<Name, Sort>,
    placeholders: OrderedMap<Parameter, LabelExpr>,
    /// Says whether a condition about bound actions is taken to hold.
    decide: &'a mut dyn FnMut(&Condition) -> bool,
    decided: Vec<Condition>,
    size: usize,
}

/// The truth of a condition without binders, unless that depends on the table.
fn closed_truth(theory: &Theory, test: &Condition) -> Option<bool> {
    test.binders().next().is_none().then(|| label::holds(theory, test, &[]).ok())?
}

impl MemberWriter<'_> {
    fn grow(&mut self, symbols: usize) -> Result<(), Stop> {
        self.size = self.size.saturating_add(symbols);
        if self.size > Budget::MEMBER_SIZE { Err(Stop::MemberSize) } else { Ok(()) }
    }

    fn bound(&mut self, name: Name, sort: Sort) -> LabelExpr {
        LabelExpr::Bound(self.binders.insert_full(name, sort).0)
    }

    /// A label of the text in terms of the member's binders.
    fn label(&mut self, label: &LabelExpr) -> LabelExpr {
        label.binders().for_each(|binder| self.refresh(binder));
        label.substituted(&self.values)
    }

    /// Gives an action with an index its value for that of the index.
    fn refresh(&mut self, binder: usize) {
        let (name, sort) = self.text.binders[binder];
        let Some(indexed) = self.family.indexed.get(&name) else { return };
        let name = indexed.at(self.positions[indexed.index]);
        self.values[binder] = match indexed.kind {
            IndexedKind::Action(_) => LabelExpr::Fixed(Action::Name(name).into()),
            _ => self.bound(name, sort),
        };
    }

    fn constant(&self, label: &LabelExpr) -> Option<Parameter> {
        label.binders().next().is_none().then(|| label::value(self.theory, label, &[]).ok()?)?
    }

    fn number(&mut self, label: &LabelExpr) -> u32 {
        let label = self.label(label);
        self.constant(&label).and_then(Parameter::number).unwrap_or(0)
    }

    fn parameter(&mut self, written: Parameter) -> Parameter {
        let whole = self.text.label(written);
        let partial = whole.partial();
        if self.label(&whole).is_deadlock()
            || partial != whole && !self.holds(&Condition::Defined(partial.clone()))
        {
            return Parameter::Deadlock;
        }
        let label = self.label(&partial);
        if let Some(value) = self.constant(&label) {
            return value;
        }
        // Two labels must not be written alike, though an action in them has the name of a binder.

        let name = |binder: usize| match self.binders.keys()[binder] {
            own if self.constants.contains(&own) => Name::new(&format!("·{own}")),
            own => own,
        };
        let placeholder = super::quantifier::placeholder(&label, written, &name);
        self.placeholders.insert(placeholder, label);
        placeholder
    }

    fn holds(&mut self, condition: &Condition) -> bool {
        condition.conjuncts().into_iter().all(|test| {
            test.binders().for_each(|binder| self.refresh(binder));
            let test = test.substituted(&self.values);
            if let Some(holds) = closed_truth(self.theory, &test) {
                return holds;
            }
            let holds = (self.decide)(&test);
            self.decided.push(if holds { test } else { test.negated() });
            holds
        })
    }

    fn summands(
        &mut self,
        ranges: &[(usize, IndexRange)],
        (condition, body): (&Option<Condition>, &Term),
        summands: &mut Vec<Term>,
    ) -> Result<(), Stop> {
        let Some(((index, range), later)) = ranges.split_first() else {
            if condition.as_ref().is_none_or(|it| self.holds(it)) {
                summands.push(self.term(body)?);
            }
            return Ok(());
        };
        let positions = match range {
            IndexRange::Numbers([first, last]) => self.number(first)..=self.number(last),
            IndexRange::Actions(_, actions) => 1..=actions.len() as u32,
        };
        let outer = (self.values[*index].clone(), self.positions[*index]);
        for position in positions {
            self.grow(1)?;
            self.positions[*index] = position;
            self.values[*index] = match range {
                IndexRange::Numbers(_) => LabelExpr::number(position),
                IndexRange::Actions(_, actions) => actions[position as usize - 1].clone(),
            };
            self.summands(later, (condition, body), summands)?;
        }
        (self.values[*index], self.positions[*index]) = outer;
        Ok(())
    }

    fn power(
        &mut self,
        action: Action,
        count: &LabelExpr,
        body: Option<&Term>,
    ) -> Result<Term, Stop> {
        let calculus = self.theory.calculus();
        let count = self.number(count);
        self.grow(count as usize)?;
        let action = self.parameter(action.into()).action();
        let (last, before) = match (body, count.checked_sub(1)) {
            (Some(body), _) => (self.term(body)?, count),
            (None, Some(before)) => {
                (action.map_or(calculus.zero(), |it| calculus.action(it)), before)
            }
            (None, None) => (calculus.zero(), 0),
        };
        Ok((0..before).fold(last, |rest, _| calculus.step_or_deadlock(action, rest)))
    }

    fn term(&mut self, text: &Term) -> Result<Term, Stop> {
        self.grow(1)?;
        let family = self.family;
        let over = self.text;
        deep(|| match (text.head(), over.repeat_at(text)) {
            (_, Some(Repeat::Sum(ranges, condition))) => {
                let mut summands = Vec::new();
                self.summands(ranges, (condition, &text.args()[0]), &mut summands)?;
                Ok(self.theory.calculus().sum(summands))
            }
            (_, Some(Repeat::Power(action, count))) => {
                self.power(*action, count, text.args().first())
            }
            (Head::Var(name), _) => Ok(Term::var(
                family.indexed.get(&name).map_or(name, |it| it.at(self.positions[it.index])),
            )),
            (head, _) => {
                let head = match head.parameter().map(|it| self.parameter(it)) {
                    Some(Parameter::Deadlock) => return Ok(self.theory.calculus().zero()),
                    value => value.map_or(head, |it| head.with(it)),
                };
                let args: Vec<Term> = text.args().iter().map(|arg| self.term(arg)).try_collect()?;
                Ok(Term::new(head, args))
            }
        })
    }
}

/// The member for a selection, unless that fails the family's condition. It has at least the given binders.
fn written(
    theory: &Theory,
    text: &Schema,
    selection: &[(Name, Parameter)],
    binders: &[(Name, Sort)],
    decide: &mut dyn FnMut(&Condition) -> bool,
) -> Result<Option<(Schema, Vec<Condition>)>, Stop> {
    let Some(family) = &text.over.family else { return Ok(None) };
    let mut writer = MemberWriter {
        theory,
        text: &text.over,
        family,
        constants: text.over.constants([]).into_iter().filter_map(Action::name).collect(),
        values: vec![LabelExpr::number(0); text.over.binders.len()],
        positions: vec![0; text.over.binders.len()],
        binders: binders.iter().copied().collect(),
        placeholders: OrderedMap::default(),
        decide,
        decided: Vec::new(),
        size: 0,
    };
    for (at, &(name, sort)) in text.over.declared().iter().enumerate() {
        if sort == Sort::Nat && !text.over.is_count(at) {
            writer.values[at] = writer.bound(name, sort);
            continue;
        }
        match (sort, selection.iter().find(|(own, _)| *own == name).map(|(_, value)| *value)) {
            (Sort::Nat, Some(value @ Parameter::Number(_)))
            | (Sort::ActionOrDelta, Some(value)) => writer.values[at] = LabelExpr::Fixed(value),
            (Sort::Nat, _) => return Ok(None),
            (Sort::ActionOrDelta, None) => writer.values[at] = writer.bound(name, Sort::Action),
            _ if family.indexed.contains_key(&name) => {}
            _ => writer.values[at] = writer.bound(name, sort),
        }
    }
    let tests = text.over.condition.iter().flat_map(Condition::conjuncts);
    let tests = tests.map(|it| it.substituted(&writer.values));
    let (settled, open): (Vec<_>, Vec<_>) =
        tests.partition(|it| closed_truth(theory, it).is_some());
    if settled.iter().any(|it| closed_truth(theory, it) == Some(false)) {
        return Ok(None);
    }
    let mut stop = None;
    let equation = text.equation.map(|side| {
        writer.term(side).unwrap_or_else(|limit| {
            stop = Some(limit);
            side.clone()
        })
    });
    if let Some(stop) = stop {
        return Err(stop);
    }
    let over = Quantifier {
        binders: writer.binders.into_iter().collect(),
        condition: Condition::all(open),
        placeholders: writer.placeholders.into_iter().collect(),
        family: None,
    };
    Ok(Some((
        Schema { place: text.place.clone(), ..Schema::new(text.name, equation, over) },
        writer.decided,
    )))
}

impl<'a> Members<'a> {
    /// Those for the numbers and the `delta`s among `values`, if the family has any.
    pub fn of(
        theory: &'a Theory,
        text: &'a Schema,
        values: &[(Name, Parameter)],
    ) -> Result<Option<Members<'a>>, Stop> {
        let selected = |(at, &(name, sort)): (usize, &(Name, Sort))| {
            let (_, value) = values.iter().find(|(own, _)| *own == name)?;
            let selects = text.over.is_count(at)
                || sort == Sort::ActionOrDelta && *value == Parameter::Deadlock;
            selects.then_some((name, *value))
        };
        let selection = text.over.declared().iter().enumerate().filter_map(selected).collect_vec();
        let outline = written(theory, text, &selection, &[], &mut |_| true)?;
        Ok(outline.map(|(outline, _)| Members { theory, text, selection, outline }))
    }

    /// The member for these outcomes of the conditions, unless it needs a zero that the signature lacks.
    fn member(&self, decide: &mut dyn FnMut(&Condition) -> bool) -> Result<Option<Schema>, Stop> {
        let binders = &self.outline.over.binders;
        let Some((mut member, decided)) =
            written(self.theory, self.text, &self.selection, binders, decide)?
        else {
            return Ok(None);
        };
        member.over.condition =
            Condition::all(member.over.condition.take().into_iter().chain(decided));
        member.keep_prefixes_visible(self.theory);
        let lacks_zero = self.theory.zero().is_none()
            && crate::term::operators(member.equation.terms()).contains(&Operator::Deadlock);
        Ok((!lacks_zero).then_some(member))
    }

    /// The member that has an instance for this assignment, if one does.
    pub fn admitting(&self, assignment: &[Parameter]) -> Result<Option<Schema>, Stop> {
        if assignment.len() != self.outline.over.binders.len() {
            return Ok(None);
        }
        let member =
            self.member(&mut |test| label::holds(self.theory, test, assignment) == Ok(true))?;
        Ok(member.filter(|it| quantifier::admits(self.theory, &it.over, assignment)))
    }

    /// What the members ask of their binders in common.
    pub fn common(&self) -> Quantifier {
        Quantifier { placeholders: Vec::new(), ..self.outline.over.clone() }
    }

    /// Each member, for one outcome of the conditions after the other.
    pub fn each(&self) -> impl Iterator<Item = Result<Option<Schema>, Stop>> {
        let mut next = Some(Vec::new());
        std::iter::from_fn(move || {
            let mut outcomes = next.take()?;
            let mut asked = 0;
            let member = self.member(&mut |_| {
                asked += 1;
                outcomes.resize(outcomes.len().max(asked), false);
                outcomes[asked - 1]
            });
            next = outcomes
                .iter()
                .rposition(|it| !it)
                .map(|last| [&outcomes[..last], &[true]].concat());
            Some(member)
        })
    }
}

/// The members of a family that has an end, for each selection, the smallest first.
pub fn of_family<'a>(
    theory: &'a Theory,
    family: &'a Schema,
    meter: &mut Meter,
) -> Result<Vec<Members<'a>>, Stop> {
    let mut choices = vec![Vec::new()];
    for number in family.over.numbers() {
        let values = number.least..=number.greatest.ok_or(Stop::EndlessFamily)?;
        let count = choices.len().saturating_mul(values.clone().count());
        meter.fits(count.saturating_mul(Meter::CELLS_PER_NODE))?;
        let name = family.over.binders[number.binder].0;
        let longer = |(choice, value): (Vec<_>, u32)| {
            [choice, vec![(name, Parameter::Number(value))]].concat()
        };
        choices = choices.into_iter().cartesian_product(values).map(longer).collect();
    }
    for (name, _) in family.over.declared().iter().filter(|(_, sort)| *sort == Sort::ActionOrDelta)
    {
        let with_delta =
            choices.iter().map(|it| [&it[..], &[(*name, Parameter::Deadlock)]].concat());
        choices.extend(with_delta.collect_vec());
    }
    order_by(&mut choices, |choice| {
        choice.iter().filter_map(|(_, it)| it.number()).map(u64::from).sum::<u64>()
    });
    let mut all = Vec::new();
    for members in choices.iter().map(|numbers| Members::of(theory, family, numbers)).flatten_ok() {
        let members = members?;
        meter.node(Meter::CELLS_PER_NODE * members.outline.equation.size())?;
        all.push(members);
    }
    Ok(all)
}

/// The instances of a family for the assignments that `choose` gives its members' binders. Each has the
/// values of its selection too.
pub fn instances(
    theory: &Theory,
    family: &Schema,
    meter: &mut Meter,
    choose: &AssignmentChooser,
) -> Result<Vec<Instance>, Stop> {
    let mut instances = Vec::new();
    for members in of_family(theory, family, meter)? {
        for assignment in choose(&members.common(), meter)? {
            meter.node(Meter::CELLS_PER_NODE * members.outline.equation.size())?;
            if let Some(member) = members.admitting(&assignment)? {
                let bound =
                    member.over.binders.iter().map(|(name, _)| *name).zip(assignment.clone());
                let values = family.over.in_order(members.selection.iter().copied().chain(bound));
                instances.push((
                    values.into_iter().map(|(_, value)| value).collect(),
                    member.instance(theory, &assignment),
                ));
            }
        }
    }
    Ok(instances)
}
