//! The symbols at the root of a term.

use super::{
    Action, ActionMap, Image, MapSort, Name, Pairing, Parameter, Parametrised, ParametrisedContents,
};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::LazyLock;

/// What an operator does with the actions of its set or renaming.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Effect {
    /// Blocks them, and is written `P \ L`.
    Restrict,
    /// Blocks them, and is written `block(L, P)`.
    Block,
    Hide,
    Rename,
}

/// A built-in operator, or one that a rule file declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Operator {
    LeftMerge,
    CommMerge,
    Parallel,
    Sum,
    /// Sequential composition.
    Sequence,
    Map(Effect, ActionMap),
    Empty,
    Deadlock,
    Infix(Name),
    /// A declared function, or a constant if it takes no arguments.
    Function(Name),
    /// One that has a parameter. In a signature it is a [`Operator::Function`].
    Parametrised(Parametrised),
    /// A constant of which nothing is known. An induction uses it for a variable that it holds fixed.
    Fixed(Name),
    /// In the text of a family, a sum over indices. The name is its heading, such as `sum(i in 1..p)`.
    IndexedSum(Name),
    /// Likewise `a^n`, over the body if there is one.
    Power(Name),
    /// A process that definitions give. Its arguments are the values of their free variables.
    #[serde(skip_deserializing)]
    Recursive(super::Recursive),
}

impl Effect {
    pub fn sort(self) -> MapSort {
        if self == Effect::Rename { MapSort::Renaming } else { MapSort::Set }
    }

    /// The operator that stands for this effect with any parameter, as in a signature.
    pub fn family(self) -> Operator {
        static ANY: LazyLock<[ActionMap; 2]> = LazyLock::new(|| {
            [(MapSort::Set, "L"), (MapSort::Renaming, "f")]
                .map(|(sort, name)| ActionMap::generic(sort, Name::new(name), Pairing::Apart))
        });
        Operator::Map(self, ANY[self.sort() as usize])
    }

    /// The label of a step whose action has this image, unless the step is blocked.
    pub fn label(self, image: Image) -> Option<Action> {
        image.or((self == Effect::Hide).then_some(Action::Tau))
    }
}

impl Operator {
    /// Choice and the three merges.
    pub const PAPERS: [Operator; 4] =
        [Operator::Sum, Operator::Parallel, Operator::LeftMerge, Operator::CommMerge];

    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Sum => "+",
            Operator::Parallel => "||",
            Operator::LeftMerge => "||_",
            Operator::CommMerge => "|",
            Operator::Sequence => ".",
            Operator::Empty => "1",
            Operator::Deadlock => "delta",
            Operator::Map(Effect::Restrict | Effect::Block, _) => "block",
            Operator::Map(Effect::Hide, _) => "hide",
            Operator::Map(Effect::Rename, _) => "rename",
            Operator::Parametrised(operator) => operator.contents().name.as_str(),
            Operator::Recursive(_) => "rec",
            Operator::Infix(name)
            | Operator::Function(name)
            | Operator::Fixed(name)
            | Operator::IndexedSum(name)
            | Operator::Power(name) => name.as_str(),
        }
    }

    /// The operator without its parameter.
    #[inline]
    pub fn family(self) -> Operator {
        match self {
            Operator::Map(effect, _) => effect.family(),
            Operator::Parametrised(operator) => Operator::Function(operator.contents().name),
            Operator::IndexedSum(_) | Operator::Power(_) => Operator::Sum,
            _ => self,
        }
    }

    pub fn is_declared(self) -> bool {
        matches!(self, Operator::Infix(_) | Operator::Function(_) | Operator::Parametrised(_))
    }

    #[inline]
    pub fn parameter(self) -> Option<Parameter> {
        Head::Op(self).parameter()
    }

    pub fn is_infix(self) -> bool {
        use Operator::*;
        matches!(self, LeftMerge | CommMerge | Parallel | Sum | Sequence | Infix(_))
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.symbol())
    }
}

/// Variables come first in the order, so that a communication prints as `x | a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Head {
    Var(Name),
    Nil,
    /// A prefix over its body, or a constant where there is sequential composition.
    Action(Action),
    Op(Operator),
}

/// One word for the hasher, where the derived form would feed it up to four.
impl Hash for Head {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let number = match *self {
            Head::Op(Operator::Map(_, map)) => map.number(),
            Head::Op(Operator::Parametrised(operator)) => operator.number(),
            Head::Op(Operator::Recursive(process)) => process.number(),
            _ => self.name().map_or(0, Name::number),
        };
        state.write_u64(u64::from(number) << 4 | u64::from(self.kind()));
    }
}

impl Head {
    pub const SUM: Head = Head::Op(Operator::Sum);
    pub const SEQUENCE: Head = Head::Op(Operator::Sequence);
    pub const EMPTY: Head = Head::Op(Operator::Empty);
    pub const DEADLOCK: Head = Head::Op(Operator::Deadlock);

    /// A number below 16 for the head without its name or parameter.
    #[inline]
    pub fn kind(self) -> u8 {
        match self {
            Head::Var(_) => 0,
            Head::Nil => 1,
            Head::Action(Action::Name(_) | Action::Unpaired(_) | Action::Joint(_)) => 2,
            Head::Action(Action::Co(_)) => 3,
            Head::Action(Action::Tau | Action::Done) => 4,
            Head::Op(Operator::Sum) => 5,
            Head::Op(Operator::Parallel) => 6,
            Head::Op(Operator::LeftMerge) => 7,
            Head::Op(Operator::CommMerge) => 8,
            Head::Op(Operator::Sequence) => 9,
            Head::Op(Operator::Empty) => 10,
            Head::Op(Operator::Deadlock) => 11,
            Head::Op(Operator::Map(..)) => 12,
            Head::Op(
                Operator::Infix(_)
                | Operator::Function(_)
                | Operator::Parametrised(_)
                | Operator::Fixed(_),
            ) => 13,
            Head::Op(Operator::IndexedSum(_) | Operator::Power(_)) => 14,
            Head::Op(Operator::Recursive(_)) => 15,
        }
    }

    #[inline]
    pub fn action(self) -> Option<Action> {
        if let Head::Action(action) = self { Some(action) } else { None }
    }

    #[inline]
    pub fn operator(self) -> Option<Operator> {
        if let Head::Op(operator) = self { Some(operator) } else { None }
    }

    #[inline]
    pub fn parameter(self) -> Option<Parameter> {
        match self {
            Head::Action(action) => Some(Parameter::Action(action)),
            Head::Op(Operator::Map(_, map)) => Some(Parameter::Map(map)),
            Head::Op(Operator::Parametrised(operator)) => Some(operator.contents().parameter),
            _ => None,
        }
    }

    /// The head with another parameter of the same sort.
    #[inline]
    pub fn with(self, parameter: Parameter) -> Head {
        match (self, parameter) {
            (Head::Action(_), Parameter::Action(action)) => Head::Action(action),
            (Head::Op(Operator::Map(effect, _)), Parameter::Map(map)) => {
                Head::Op(Operator::Map(effect, map))
            }
            (Head::Op(Operator::Parametrised(operator)), _) => {
                let contents = ParametrisedContents { parameter, ..*operator.contents() };
                Head::Op(Operator::Parametrised(Parametrised::new(contents)))
            }
            _ => self,
        }
    }

    /// Whether the heads differ in their parameter at most.
    #[inline]
    pub fn is_like(self, other: Head) -> bool {
        match (self, other) {
            (Head::Op(own), Head::Op(other)) if own.is_declared() => own.family() == other.family(),
            _ => other.parameter().map_or(self, |parameter| self.with(parameter)) == other,
        }
    }

    /// The name that the head writes, if any.
    #[inline]
    pub fn name(self) -> Option<Name> {
        match self {
            Head::Var(name)
            | Head::Op(Operator::Infix(name) | Operator::Function(name) | Operator::Fixed(name)) => {
                Some(name)
            }
            Head::Op(Operator::Parametrised(operator)) => Some(operator.contents().name),
            Head::Op(Operator::Recursive(process)) => Some(process.contents().name),
            Head::Action(action) => action.name(),
            Head::Nil | Head::Op(_) => None,
        }
    }

    /// The head as the title of a table of this many arguments.
    pub fn title(self, arity: usize) -> String {
        match self {
            Head::Var(name) => name.to_string(),
            Head::Nil => "0".to_owned(),
            Head::Action(action) if arity == 0 => action.to_string(),
            Head::Action(action) => format!("{action}."),
            Head::Op(operator @ Operator::Map(_, map)) => format!("{operator}({map})"),
            Head::Op(Operator::Parametrised(operator)) => operator.to_string(),
            Head::Op(Operator::Recursive(process)) => process.to_string(),
            Head::Op(operator) => operator.to_string(),
        }
    }
}
