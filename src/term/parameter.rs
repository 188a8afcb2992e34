//! What a binder stands for, and what a symbol may carry beside its arguments: an action, a set, a renaming
//! or a number.

use super::pool::{Pool, by_contents};
use super::{Action, ActionMap, Linear, Name, Renaming};
use crate::sorting::Ordered;
use itertools::Itertools;
use serde::{Deserialize, Deserializer, Serialize};
use smallvec::SmallVec;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Parameter {
    Action(Action),
    Map(ActionMap),
    Number(u32),
    #[serde(skip_deserializing)]
    Open(OpenNumber),
    /// What a binder of the sort `action or delta`, or `gamma`, is where it is no action.
    Deadlock,
}

/// A number such as `n + 1`, whose names stand for any numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct OpenNumber(u32);

/// A declared operator with a value for its parameter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Parametrised(u32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ParametrisedContents {
    pub name: Name,
    /// How many arguments are written before the parameter.
    pub position: usize,
    pub parameter: Parameter,
}

static NUMBERS: Pool<Linear> = Pool::new();
static OPERATORS: Pool<ParametrisedContents> = Pool::new();

by_contents!(OpenNumber);
by_contents!(Parametrised);

impl OpenNumber {
    pub fn contents(self) -> &'static Linear {
        NUMBERS.get(self.0)
    }
}

impl Parametrised {
    pub fn new(contents: ParametrisedContents) -> Parametrised {
        Parametrised(OPERATORS.intern(contents))
    }

    pub fn contents(self) -> &'static ParametrisedContents {
        OPERATORS.get(self.0)
    }

    /// A number for hashing. It may differ from run to run.
    pub(super) fn number(self) -> u32 {
        self.0
    }
}

impl<'de> Deserialize<'de> for Parametrised {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Parametrised, D::Error> {
        ParametrisedContents::deserialize(deserializer).map(Parametrised::new)
    }
}

impl Parameter {
    #[inline]
    pub fn action(self) -> Option<Action> {
        if let Parameter::Action(action) = self { Some(action) } else { None }
    }

    pub fn map(self) -> Option<ActionMap> {
        if let Parameter::Map(map) = self { Some(map) } else { None }
    }

    pub fn number(self) -> Option<u32> {
        if let Parameter::Number(number) = self { Some(number) } else { None }
    }

    /// The number, whether it is open or not.
    pub fn linear(self) -> Option<Linear> {
        match self {
            Parameter::Number(number) => Some(Linear::number(number as usize)),
            Parameter::Open(number) => Some(number.contents().clone()),
            _ => None,
        }
    }

    /// The names in an open number.
    pub fn unknowns(self) -> Vec<Name> {
        self.linear().map_or(Vec::new(), |it| it.variables)
    }

    /// Whether it stands for many sets, renamings or numbers.
    pub fn is_generic(self) -> bool {
        matches!(self, Parameter::Open(_)) || self.map().is_some_and(ActionMap::is_generic)
    }

    /// The action, or those that the map names.
    pub fn actions(self) -> smallvec::IntoIter<[Action; 2]> {
        let actions = match self {
            Parameter::Action(action) => smallvec::smallvec![action],
            Parameter::Map(map) => SmallVec::from_vec(map.actions()),
            Parameter::Number(_) | Parameter::Open(_) | Parameter::Deadlock => SmallVec::new(),
        };
        actions.into_iter()
    }
}

/// The two cases of the number called `name`: it is 0, or one more than some number.
pub fn zero_or_successor(name: Name) -> [Renaming; 2] {
    [Linear::number(0), Linear::of(name).plus(&Linear::number(1))]
        .map(|it| vec![(Linear::of(name).into(), it.into())])
}

/// Values for the names in each first number that make it the second. Of several new names in one
/// number, all but the first are taken to be 0, so it may miss some.
pub fn match_numbers(pairs: impl IntoIterator<Item = (Parameter, Parameter)>) -> Option<Renaming> {
    let numbers = pairs.into_iter().filter_map(|(general, own)| general.linear().zip(own.linear()));
    let mut values: Vec<(Name, Linear)> = Vec::new();
    for (general, own) in numbers.ordered_by(|(general, _)| general.variables.len()) {
        let mut known = Linear::number(general.constant);
        let mut new = Vec::new();
        for name in general.variables {
            match values.iter().find(|(other, _)| *other == name) {
                Some((_, value)) => known = known.plus(value),
                None => new.push(name),
            }
        }
        match (&new[..], own.minus(&known)?) {
            ([], rest) if rest == Linear::default() => {}
            ([name, others @ ..], rest) if !others.contains(name) => {
                values.push((*name, rest));
                values.extend(others.iter().map(|it| (*it, Linear::default())));
            }
            _ => return None,
        }
    }
    Some(values.into_iter().map(|(name, value)| (Linear::of(name).into(), value.into())).collect())
}

impl From<Action> for Parameter {
    fn from(action: Action) -> Parameter {
        Parameter::Action(action)
    }
}

impl From<Linear> for Parameter {
    fn from(mut number: Linear) -> Parameter {
        number.variables.sort();
        match number.variables[..] {
            [] => Parameter::Number(number.constant.try_into().unwrap_or(u32::MAX)),
            _ => Parameter::Open(OpenNumber(NUMBERS.intern(number))),
        }
    }
}

impl fmt::Display for OpenNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Linear { constant, variables } = self.contents();
        write!(f, "{}", variables.iter().format(" + "))?;
        if *constant > 0 { write!(f, " + {constant}") } else { Ok(()) }
    }
}

impl fmt::Display for Parametrised {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.contents().name, self.contents().parameter)
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Parameter::Action(action) => action.fmt(f),
            Parameter::Map(map) => map.fmt(f),
            Parameter::Number(number) => number.fmt(f),
            Parameter::Open(number) => number.fmt(f),
            Parameter::Deadlock => f.write_str("delta"),
        }
    }
}
