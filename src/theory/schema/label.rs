//! Expressions for the parameters of a schema, conditions on them, and their values.

use crate::budget::{Budget, Stop};
use crate::term::{ActionMap, Linear, MapContents, MapSort, Parameter, Undecided};
use crate::theory::{Action, Name, Theory};
use std::sync::PoisonError;

/// The binders' values as far as matching has found them.
pub type Partial = [Option<Parameter>; Budget::BINDERS];

/// What a label or a condition depends on, and is not known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unsettled {
    Image(Undecided),
    /// An entry of the table, under `communication any`.
    Entry([Action; 2]),
    /// Whether the number of this name is 0.
    Number(Name),
    /// Which of two numbers is the greater.
    Order([Name; 2]),
}

/// Whether the first number is at most the second, whatever their names stand for.
pub fn at_most(small: &Linear, large: &Linear) -> Result<bool, Unsettled> {
    let is_at_most = small.constant <= large.constant;
    match (small.without(large).first(), large.without(small).first()) {
        (Some(ours), Some(theirs)) => Err(Unsettled::Order([*ours, *theirs])),
        (Some(name), None) if is_at_most => Err(Unsettled::Number(*name)),
        (None, Some(name)) if !is_at_most => Err(Unsettled::Number(*name)),
        _ => Ok(is_at_most),
    }
}

fn are_equal(first: Parameter, second: Parameter) -> Result<bool, Unsettled> {
    match first.linear().zip(second.linear()) {
        Some((first, second)) => Ok(at_most(&first, &second)? && at_most(&second, &first)?),
        None => Ok(first == second),
    }
}

impl Unsettled {
    /// Why work ends that cannot take each case.
    pub fn stop(self) -> Stop {
        match self {
            Unsettled::Entry(_) => Stop::AnyTable,
            Unsettled::Image(_) | Unsettled::Number(_) | Unsettled::Order(_) => Stop::Generic,
        }
    }
}

impl From<Undecided> for Unsettled {
    fn from(open: Undecided) -> Unsettled {
        Unsettled::Image(open)
    }
}

/// An expression for an action, a set, a renaming or a number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LabelExpr {
    Fixed(Parameter),
    /// The binder at this position.
    Bound(usize),
    Co(Box<LabelExpr>),
    Comm(Box<[LabelExpr; 2]>),
    /// The same where that is defined, and deadlock elsewhere.
    Gamma(Box<[LabelExpr; 2]>),
    /// A renaming and the action that it is applied to.
    Image(Box<[LabelExpr; 2]>),
    /// The members of a set, or each action of a renaming and then its image.
    Listed(MapSort, Vec<LabelExpr>),
    Plus(Box<LabelExpr>, u32),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition {
    Defined(LabelExpr),
    /// The first label is defined and equals one of the others; this also stands for `==`.
    In(LabelExpr, Vec<LabelExpr>),
    /// An action and a bound set.
    Member([LabelExpr; 2]),
    /// The first number is at most the second.
    AtMost([LabelExpr; 2]),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl LabelExpr {
    /// Binds what must be bound for the label to be `value`. A computed label binds nothing and fits all.
    #[inline]
    pub fn bind(&self, value: Parameter, partial: &mut Partial) -> bool {
        match self {
            LabelExpr::Fixed(fixed) => *fixed == value,
            LabelExpr::Bound(binder) => *partial[*binder].get_or_insert(value) == value,
            LabelExpr::Co(inner) => value
                .action()
                .and_then(|it| it.complement())
                .is_some_and(|it| inner.bind(it.into(), partial)),
            LabelExpr::Plus(inner, more) => {
                let rest = value.linear().and_then(|it| it.minus(&Linear::number(*more as usize)));
                rest.is_some_and(|rest| inner.bind(rest.into(), partial))
            }
            LabelExpr::Comm(_)
            | LabelExpr::Gamma(_)
            | LabelExpr::Image(_)
            | LabelExpr::Listed(..) => true,
        }
    }

    /// The binder that [`LabelExpr::bind`] determines, if any.
    pub fn determines(&self) -> Option<usize> {
        match self {
            LabelExpr::Bound(binder) => Some(*binder),
            LabelExpr::Co(inner) | LabelExpr::Plus(inner, _) => inner.determines(),
            _ => None,
        }
    }

    /// The label with `values` for its binders.
    pub fn substituted(&self, values: &[LabelExpr]) -> LabelExpr {
        let both =
            |pair: &[LabelExpr; 2]| Box::new(pair.each_ref().map(|it| it.substituted(values)));
        match self {
            LabelExpr::Fixed(_) => self.clone(),
            LabelExpr::Bound(binder) => values[*binder].clone(),
            LabelExpr::Co(inner) => inner.substituted(values).barred(),
            LabelExpr::Plus(inner, more) => {
                LabelExpr::Plus(Box::new(inner.substituted(values)), *more)
            }
            LabelExpr::Comm(pair) => LabelExpr::Comm(both(pair)),
            LabelExpr::Gamma(pair) => LabelExpr::Gamma(both(pair)),
            LabelExpr::Image(pair) => LabelExpr::Image(both(pair)),
            LabelExpr::Listed(sort, labels) => {
                LabelExpr::Listed(*sort, labels.iter().map(|it| it.substituted(values)).collect())
            }
        }
    }

    /// Whether it is deadlock, whatever its binders are.
    pub fn is_deadlock(&self) -> bool {
        match self {
            LabelExpr::Gamma(pair) | LabelExpr::Image(pair) => {
                pair.iter().any(LabelExpr::is_deadlock)
            }
            _ => *self == LabelExpr::Fixed(Parameter::Deadlock),
        }
    }

    /// The label that is undefined where this one is deadlock by a `gamma`, and elsewhere the same.
    pub fn partial(&self) -> LabelExpr {
        let both = |pair: &[LabelExpr; 2]| Box::new(pair.each_ref().map(LabelExpr::partial));
        match self {
            LabelExpr::Gamma(pair) => LabelExpr::Comm(both(pair)),
            LabelExpr::Image(pair) => LabelExpr::Image(both(pair)),
            _ => self.clone(),
        }
    }

    pub fn number(number: u32) -> LabelExpr {
        LabelExpr::Fixed(Parameter::Number(number))
    }

    pub fn binder(&self) -> Option<usize> {
        if let LabelExpr::Bound(binder) = self { Some(*binder) } else { None }
    }

    /// The binders inside it.
    pub fn binders(&self) -> impl Iterator<Item = usize> {
        self.parts().into_iter().filter_map(LabelExpr::binder)
    }

    pub fn barred(self) -> LabelExpr {
        if let LabelExpr::Co(inner) = self { *inner } else { LabelExpr::Co(Box::new(self)) }
    }

    /// The label and the labels inside it.
    pub fn parts(&self) -> Vec<&LabelExpr> {
        let inner = match self {
            LabelExpr::Co(inner) | LabelExpr::Plus(inner, _) => std::slice::from_ref(&**inner),
            LabelExpr::Comm(pair) | LabelExpr::Gamma(pair) | LabelExpr::Image(pair) => &pair[..],
            LabelExpr::Listed(_, labels) => labels,
            LabelExpr::Fixed(_) | LabelExpr::Bound(_) => &[],
        };
        std::iter::once(self).chain(inner.iter().flat_map(LabelExpr::parts)).collect()
    }
}

impl Condition {
    pub fn negated(self) -> Condition {
        if let Condition::Not(inner) = self { *inner } else { Condition::Not(Box::new(self)) }
    }

    /// The conjunction, or `None` of no parts.
    pub fn all(parts: impl IntoIterator<Item = Condition>) -> Option<Condition> {
        let mut parts: Vec<Condition> = parts
            .into_iter()
            .flat_map(|it| if let Condition::All(parts) = it { parts } else { vec![it] })
            .collect();
        if parts.len() > 1 { Some(Condition::All(parts)) } else { parts.pop() }
    }

    /// The condition with `values` for its binders.
    pub fn substituted(&self, values: &[LabelExpr]) -> Condition {
        let each = |parts: &[Condition]| parts.iter().map(|it| it.substituted(values)).collect();
        match self {
            Condition::Defined(label) => Condition::Defined(label.substituted(values)),
            Condition::In(label, members) => Condition::In(
                label.substituted(values),
                members.iter().map(|it| it.substituted(values)).collect(),
            ),
            Condition::Member(pair) => {
                Condition::Member(pair.each_ref().map(|it| it.substituted(values)))
            }
            Condition::AtMost(pair) => {
                Condition::AtMost(pair.each_ref().map(|it| it.substituted(values)))
            }
            Condition::Not(inner) => inner.substituted(values).negated(),
            Condition::All(parts) => Condition::All(each(parts)),
            Condition::Any(parts) => Condition::Any(each(parts)),
        }
    }

    /// The conditions that must all hold.
    pub fn conjuncts(&self) -> Vec<&Condition> {
        match self {
            Condition::All(parts) => parts.iter().flat_map(Condition::conjuncts).collect(),
            _ => vec![self],
        }
    }

    pub fn binders(&self) -> impl Iterator<Item = usize> {
        self.labels().into_iter().filter_map(LabelExpr::binder)
    }

    /// The tests inside the condition.
    pub fn tests(&self) -> Vec<&Condition> {
        match self {
            Condition::Not(inner) => inner.tests(),
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().flat_map(Condition::tests).collect()
            }
            _ => vec![self],
        }
    }

    pub fn labels(&self) -> Vec<&LabelExpr> {
        let tested = self.tests().into_iter().flat_map(|test| match test {
            Condition::Defined(label) => vec![label],
            Condition::In(label, members) => std::iter::once(label).chain(members).collect(),
            Condition::Member(pair) | Condition::AtMost(pair) => pair.iter().collect(),
            _ => Vec::new(),
        });
        tested.flat_map(LabelExpr::parts).collect()
    }
}

/// What `label` denotes, if it is defined and in the alphabet.
#[inline]
pub fn value(
    theory: &Theory,
    label: &LabelExpr,
    assignment: &[Parameter],
) -> Result<Option<Parameter>, Unsettled> {
    match label {
        LabelExpr::Fixed(value) => Ok(Some(*value)),
        LabelExpr::Bound(binder) => Ok(Some(assignment[*binder])),
        _ => {
            Ok(computed(theory, label, assignment)?.filter(|value| has_actions_of(theory, *value)))
        }
    }
}

pub fn has_actions_of(theory: &Theory, value: Parameter) -> bool {
    let has_all = || value.actions().all(|action| theory.alphabet().contains(action));
    match value {
        Parameter::Action(_) | Parameter::Number(_) | Parameter::Open(_) | Parameter::Deadlock => {
            has_all()
        }
        Parameter::Map(_) if theory.alphabet().is_any() => true,
        // A rule is tried with the same set once for each summand.
        Parameter::Map(map) => {
            let mut known =
                theory.cache.fitting_maps.lock().unwrap_or_else(PoisonError::into_inner);
            *known.entry(map).or_insert_with(has_all)
        }
    }
}

#[inline(never)]
fn computed(
    theory: &Theory,
    label: &LabelExpr,
    assignment: &[Parameter],
) -> Result<Option<Parameter>, Unsettled> {
    let action =
        |label| Ok::<_, Unsettled>(value(theory, label, assignment)?.and_then(Parameter::action));
    Ok(match label {
        LabelExpr::Fixed(_) | LabelExpr::Bound(_) => value(theory, label, assignment)?,
        LabelExpr::Co(inner) => action(inner)?.and_then(|it| it.complement()).map(Parameter::from),
        LabelExpr::Plus(inner, more) => {
            let number = value(theory, inner, assignment)?.and_then(Parameter::linear);
            number.map(|it| it.plus(&Linear::number(*more as usize)).into())
        }
        LabelExpr::Comm(pair) => {
            let both = action(&pair[0])?.zip(action(&pair[1])?);
            if let Some((a, b)) = both.filter(|(a, b)| theory.communication().is_undecided(*a, *b))
            {
                return Err(Unsettled::Entry([a, b]));
            }
            both.and_then(|(a, b)| theory.communication().apply(a, b)).map(Parameter::from)
        }
        LabelExpr::Gamma(pair) => {
            let result = value(theory, &LabelExpr::Comm(pair.clone()), assignment)?;
            let both =
                value(theory, &pair[0], assignment)?.and(value(theory, &pair[1], assignment)?);
            both.map(|_| result.unwrap_or(Parameter::Deadlock))
        }
        LabelExpr::Image(pair) => {
            match (value(theory, &pair[0], assignment)?, value(theory, &pair[1], assignment)?) {
                (Some(Parameter::Map(map)), Some(Parameter::Action(action))) => {
                    map.image(action)?.map(Parameter::from)
                }
                (Some(_), deadlock @ Some(Parameter::Deadlock)) => deadlock,
                _ => None,
            }
        }
        LabelExpr::Listed(sort, labels) => {
            let actions: Option<Vec<_>> = labels.iter().map(action).collect::<Result<_, _>>()?;
            let entries = actions.map(|actions| match sort {
                MapSort::Set => actions.into_iter().map(|member| (member, None)).collect(),
                MapSort::Renaming => {
                    actions.chunks(2).map(|pair| (pair[0], Some(pair[1]))).collect()
                }
            });
            let contents = |entries| MapContents {
                sort: *sort,
                name: None,
                pairing: theory.pairing(),
                entries,
            };
            entries.map(contents).and_then(ActionMap::new).map(Parameter::Map)
        }
    })
}

pub fn holds(
    theory: &Theory,
    condition: &Condition,
    assignment: &[Parameter],
) -> Result<bool, Unsettled> {
    let value = |label| value(theory, label, assignment);
    match condition {
        Condition::Defined(label) => Ok(value(label)?.is_some()),
        Condition::In(label, members) => {
            let own = value(label)?;
            members.iter().try_fold(false, |any, member| {
                Ok(any
                    || own
                        .zip(value(member)?)
                        .map_or(Ok(false), |(own, member)| are_equal(own, member))?)
            })
        }
        Condition::Member([member, set]) => match (value(member)?, value(set)?) {
            (Some(Parameter::Action(action)), Some(Parameter::Map(set))) => {
                Ok(set.image(action)?.is_none())
            }
            _ => Ok(false),
        },
        Condition::AtMost([small, large]) => {
            let numbers = value(small)?
                .and_then(Parameter::linear)
                .zip(value(large)?.and_then(Parameter::linear));
            numbers.map_or(Ok(false), |(small, large)| at_most(&small, &large))
        }
        Condition::Not(inner) => Ok(!holds(theory, inner, assignment)?),
        Condition::All(parts) => {
            parts.iter().try_fold(true, |all, it| Ok(all && holds(theory, it, assignment)?))
        }
        Condition::Any(parts) => {
            parts.iter().try_fold(false, |any, it| Ok(any || holds(theory, it, assignment)?))
        }
    }
}
