//! A short `for … if …` that admits some cases and not others.

use crate::sorting::Ordered;
use crate::term::{Action, Head, Name, Operator, OrderedSet, Parameter};
use crate::theory::{Assignment, Condition, LabelExpr, Quantifier, Sort, Theory, label};
use itertools::Itertools;

/// What stands in the place of each action of the cases, and the binders that are left.
#[derive(Clone)]
pub struct Region {
    pub labels: Vec<LabelExpr>,
    pub over: Quantifier,
    /// The operator's parameter over those binders, unless it is a number.
    pub parameter: Option<LabelExpr>,
}

/// Cases with the same binders, of which the `named` actions are not interchangeable.
pub struct RegionCases<'a> {
    pub theory: &'a Theory,
    pub named: &'a OrderedSet<Action>,
    /// The last binder, if that is for the operator's parameter.
    pub parameter: Option<(Name, Sort)>,
    pub inside: Vec<&'a Assignment>,
    pub outside: Vec<&'a Assignment>,
}

impl RegionCases<'_> {
    fn holds(&self, condition: &Condition, case: &Assignment) -> bool {
        label::holds(self.theory, condition, case) == Ok(true)
    }

    fn is_true_inside(&self, condition: &Condition) -> bool {
        self.inside.iter().all(|case| self.holds(condition, case))
    }

    /// What the action at this position always is, if that is a named or an earlier one.
    fn forced(&self, at: usize, free: &[usize]) -> Option<LabelExpr> {
        let own = self.inside[0][at]
            .action()
            .filter(|it| self.named.contains(it))
            .map(|it| LabelExpr::Fixed(it.into()));
        let earlier =
            free.iter().flat_map(|it| [LabelExpr::Bound(*it), LabelExpr::Bound(*it).barred()]);
        own.into_iter()
            .chain(earlier)
            .find(|it| self.is_true_inside(&Condition::In(LabelExpr::Bound(at), vec![it.clone()])))
    }

    fn tests(&self, free: &[usize]) -> Vec<Condition> {
        let related = free.iter().array_combinations().flat_map(|[first, second]| {
            let is_map = self.inside[0][*second].map().is_some();
            let first = LabelExpr::Bound(*first);
            let second = LabelExpr::Bound(*second);
            if is_map {
                return vec![Condition::Member([first, second])];
            }
            let meet =
                Condition::Defined(LabelExpr::Comm(Box::new([first.clone(), second.clone()])));
            vec![
                meet,
                Condition::In(first.clone(), vec![second.clone()]),
                Condition::In(first, vec![second.barred()]),
            ]
        });
        let listed = free.iter().flat_map(|&at| {
            let named = self.named.iter().map(|it| Parameter::from(*it));
            let (had, lacked): (Vec<_>, Vec<_>) =
                named.partition(|value| self.inside.iter().any(|case| case[at] == *value));
            let is_in = |values: Vec<Parameter>| {
                (!values.is_empty()).then(|| {
                    (
                        values.len(),
                        Condition::In(
                            LabelExpr::Bound(at),
                            values.into_iter().map(LabelExpr::Fixed).collect(),
                        ),
                    )
                })
            };
            [is_in(had), is_in(lacked).map(|(count, it)| (count, it.negated()))]
                .into_iter()
                .flatten()
                .ordered_by(|(count, _)| *count)
                .map(|(_, it)| it)
        });
        related
            .flat_map(|it| [it.clone(), it.negated()])
            .chain(listed)
            .filter(|it| self.is_true_inside(it))
            .collect()
    }

    /// `exact` holds inside and fails outside, and is used where nothing shorter does.
    pub fn region(mut self, exact: Option<Condition>) -> Region {
        let mut free = Vec::new();
        let mut labels = Vec::new();
        for at in 0..self.inside[0].len() {
            let forced = self.forced(at, &free);
            let equal = forced
                .iter()
                .map(|it| Condition::In(LabelExpr::Bound(at), vec![it.clone()]))
                .collect_vec();
            self.outside = self
                .outside
                .iter()
                .copied()
                .filter(|case| equal.iter().all(|it| self.holds(it, case)))
                .collect();
            labels.push(forced.map_or(LabelExpr::Bound(free.len()), |it| it.substituted(&labels)));
            free.extend(equal.is_empty().then_some(at));
        }
        let tests = self.tests(&free);
        let mut chosen = Vec::new();
        while !self.outside.is_empty() {
            let left = |test: &Condition| {
                self.outside.iter().copied().filter(|case| self.holds(test, case)).collect_vec()
            };
            let best = tests.iter().map(|it| (it, left(it))).min_by_key(|(_, left)| left.len());
            let Some((test, left)) = best.filter(|(_, left)| left.len() < self.outside.len())
            else {
                chosen = exact.into_iter().collect();
                break;
            };
            chosen.push(test.clone());
            self.outside = left;
        }
        let mut over = any_actions(self.theory, free.len());
        for (at, binder) in free.iter().zip(&mut over.binders) {
            if let Some(parameter) = self.parameter
                && at + 1 == labels.len()
            {
                *binder = parameter;
                continue;
            }
            let is_visible =
                Condition::In(LabelExpr::Bound(*at), vec![LabelExpr::Fixed(Action::Tau.into())])
                    .negated();
            binder.1 = chosen
                .extract_if(.., |it| *it == is_visible)
                .next()
                .map_or(Sort::Action, |_| Sort::Visible);
        }
        over.condition = Condition::all(chosen.iter().map(|it| it.substituted(&labels)));
        Region { parameter: self.parameter.and(labels.last().cloned()), labels, over }
    }
}

impl Region {
    /// The parameter that is written as the label over the cases' binders is.
    pub fn spelled(&self, theory: &Theory, label: &LabelExpr, like: Parameter) -> Parameter {
        let label = label.substituted(&self.labels);
        let is_closed = label.parts().iter().all(|it| !matches!(it, LabelExpr::Bound(_)));
        let value = is_closed.then(|| label::value(theory, &label, &[]).ok()?).flatten();
        value.unwrap_or_else(|| self.over.placeholder(&label, like))
    }

    /// The operator with its parameter, which is `number` if it takes one.
    pub fn head(&self, theory: &Theory, operator: Operator, number: Option<Parameter>) -> Head {
        let head = theory.general(operator);
        let spelled = |(label, like): (&LabelExpr, Parameter)| match label {
            LabelExpr::Fixed(value) => *value,
            _ => self.over.placeholder(label, like),
        };
        number
            .or(self.parameter.as_ref().zip(head.parameter()).map(spelled))
            .map_or(head, |it| head.with(it))
    }

    pub fn action(&self, theory: &Theory, label: &LabelExpr) -> Action {
        self.spelled(theory, label, Action::Tau.into()).action().unwrap_or(Action::Tau)
    }

    /// The region with one more action, which is or is not among `listed`, and that action.
    pub fn and_one(
        &self,
        theory: &Theory,
        listed: &[LabelExpr],
        inside: Membership,
    ) -> (Region, Action) {
        if let (Membership::Among, [only]) = (inside, listed) {
            return (self.clone(), self.action(theory, only));
        }
        let mut region = self.clone();
        let new = LabelExpr::Bound(self.over.binders.len());
        region.over.binders.extend(any_actions(theory, self.over.binders.len() + 1).binders.pop());
        let test = Condition::In(
            new.clone(),
            listed.iter().map(|it| it.substituted(&self.labels)).collect(),
        );
        let test = (!listed.is_empty())
            .then(|| if inside == Membership::Among { test } else { test.negated() });
        region.over.condition = Condition::all(self.over.condition.clone().into_iter().chain(test));
        let action = Action::Name(Name::bound(&region.over.spell(&new)));
        (region, action)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Membership {
    Among,
    Apart,
}

/// A quantifier over this many actions.
pub fn any_actions(theory: &Theory, count: usize) -> Quantifier {
    let parameters = theory
        .signature()
        .declarations
        .values()
        .filter_map(|it| Some(it.parameter?.name))
        .collect_vec();
    let names = theory.binder_names().filter(|name| !parameters.contains(name));
    Quantifier {
        binders: names.take(count).map(|name| (name, Sort::Action)).collect(),
        ..Quantifier::default()
    }
}
