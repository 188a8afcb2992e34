//! The `for … if …` part of a schema. A schema's terms are ordinary terms in which some actions
//! are placeholders, spelled like the labels that they stand for; an instance renames them.

use super::Theory;
use crate::term::{Action, Name};
use itertools::Itertools;
use smallvec::SmallVec;
use std::fmt;

pub const MOST_BINDERS: usize = 6;

/// An action for each binder.
pub type Assignment = SmallVec<[Action; 2]>;
/// The binders' actions as far as matching has found them.
pub type Partial = [Option<Action>; MOST_BINDERS];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    Action,
    Visible,
}

/// An expression for an action.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    Action(Action),
    /// The binder at this position.
    Bound(usize),
    Co(Box<Label>),
    Comm(Box<[Label; 2]>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition {
    Defined(Label),
    /// The first label is defined and equals one of the others; this also stands for `==`.
    In(Label, Vec<Label>),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Quantifier {
    pub binders: Vec<(Name, Sort)>,
    pub condition: Option<Condition>,
    /// Each placeholder with what it stands for.
    pub placeholders: Vec<(Action, Label)>,
}

impl Label {
    /// Binds what must be bound for the label to be `action`. A `comm` binds nothing and fits all.
    #[inline]
    pub fn bind(&self, action: Action, partial: &mut Partial) -> bool {
        match self {
            Label::Action(fixed) => *fixed == action,
            Label::Bound(binder) => *partial[*binder].get_or_insert(action) == action,
            Label::Co(inner) => {
                action.complement().is_some_and(|action| inner.bind(action, partial))
            }
            Label::Comm(_) => true,
        }
    }

    /// The binder that [`Label::bind`] determines, if any.
    pub fn determines(&self) -> Option<usize> {
        match self {
            Label::Bound(binder) => Some(*binder),
            Label::Co(inner) => inner.determines(),
            Label::Action(_) | Label::Comm(_) => None,
        }
    }

    fn walk<'a>(&'a self, found: &mut Vec<&'a Label>) {
        found.push(self);
        match self {
            Label::Co(inner) => inner.walk(found),
            Label::Comm(pair) => pair.iter().for_each(|label| label.walk(found)),
            Label::Action(_) | Label::Bound(_) => {}
        }
    }

    /// The label and the labels inside it.
    pub fn parts(&self) -> Vec<&Label> {
        let mut found = Vec::new();
        self.walk(&mut found);
        found
    }
}

impl Condition {
    /// The `defined` and `in` tests inside the condition.
    fn tests(&self) -> Vec<&Condition> {
        match self {
            Condition::Defined(_) | Condition::In(..) => vec![self],
            Condition::Not(inner) => inner.tests(),
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().flat_map(Condition::tests).collect()
            }
        }
    }

    pub fn labels(&self) -> Vec<&Label> {
        let tested = self.tests().into_iter().flat_map(|test| match test {
            Condition::Defined(label) => vec![label],
            Condition::In(label, members) => std::iter::once(label).chain(members).collect(),
            _ => Vec::new(),
        });
        tested.flat_map(Label::parts).collect()
    }
}

impl Quantifier {
    /// What an action in the schema's terms stands for.
    pub fn label(&self, action: Action) -> Label {
        let placeholder = self.placeholders.iter().find(|(placeholder, _)| *placeholder == action);
        placeholder.map_or(Label::Action(action), |(_, label)| label.clone())
    }

    pub fn labels(&self) -> impl Iterator<Item = &Label> {
        let placed = self.placeholders.iter().flat_map(|(_, label)| label.parts());
        placed.chain(self.condition.iter().flat_map(Condition::labels))
    }

    /// The particular actions that are mentioned here or among `written`, a schema's own actions.
    pub fn constants(&self, written: impl IntoIterator<Item = Action>) -> Vec<Action> {
        let written: Vec<Label> = written.into_iter().map(|action| self.label(action)).collect();
        let constants = written.iter().chain(self.labels()).filter_map(|label| match label {
            Label::Action(action) => Some(*action),
            _ => None,
        });
        constants.collect()
    }

    /// Whether a bar is put on a bound action, which ties each name to its co-name.
    pub fn uses_bar(&self) -> bool {
        self.labels().any(|label| matches!(label, Label::Co(_)))
    }

    /// Whether the condition can tell one action from another by name.
    pub fn compares(&self) -> bool {
        self.condition
            .iter()
            .flat_map(Condition::tests)
            .any(|test| matches!(test, Condition::In(..)))
    }

    pub fn spell(&self, label: &Label) -> String {
        match label {
            Label::Action(action) => action.to_string(),
            Label::Bound(binder) => self.binders[*binder].0.to_string(),
            Label::Co(inner) => format!("'{}", self.spell(inner)),
            Label::Comm(pair) => {
                format!("comm({}, {})", self.spell(&pair[0]), self.spell(&pair[1]))
            }
        }
    }

    pub fn spelled_condition(&self) -> Option<String> {
        self.condition.as_ref().map(|condition| self.spell_condition(condition))
    }

    fn spell_condition(&self, condition: &Condition) -> String {
        let operand = |inner: &Condition| match inner {
            Condition::All(_) | Condition::Any(_) => format!("({})", self.spell_condition(inner)),
            _ => self.spell_condition(inner),
        };
        match condition {
            Condition::Defined(label) => format!("defined({})", self.spell(label)),
            Condition::In(label, members) => match &members[..] {
                [other] => format!("{} == {}", self.spell(label), self.spell(other)),
                _ => format!(
                    "{} in {{{}}}",
                    self.spell(label),
                    members.iter().map(|member| self.spell(member)).format(", ")
                ),
            },
            Condition::Not(inner) => match &**inner {
                Condition::In(label, members) if members.len() == 1 => {
                    format!("{} != {}", self.spell(label), self.spell(&members[0]))
                }
                _ => format!("not {}", operand(inner)),
            },
            Condition::All(parts) => parts.iter().map(operand).join(" and "),
            Condition::Any(parts) => parts.iter().map(operand).join(" or "),
        }
    }
}

/// The text that follows the equation, with its leading space; empty for a plain equation.
impl fmt::Display for Quantifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, group) in self.binders.chunk_by(|a, b| a.1 == b.1).enumerate() {
            let sort = match group[0].1 {
                Sort::Action => "action",
                Sort::Visible => "visible",
            };
            let names = group.iter().map(|(name, _)| name).format(", ");
            write!(f, "{} {names}: {sort}", if at == 0 { " for" } else { "," })?;
        }
        self.spelled_condition().iter().try_for_each(|condition| write!(f, " if {condition}"))
    }
}

impl Theory {
    /// The action that `label` denotes, if it is defined and in the alphabet.
    #[inline]
    pub fn value(&self, label: &Label, assignment: &[Action]) -> Option<Action> {
        match label {
            Label::Action(action) => Some(*action),
            Label::Bound(binder) => Some(assignment[*binder]),
            Label::Co(inner) => self.complement(inner, assignment),
            Label::Comm(pair) => self.communication(pair, assignment),
        }
    }

    #[inline(never)]
    fn complement(&self, label: &Label, assignment: &[Action]) -> Option<Action> {
        self.value(label, assignment)?.complement().filter(|co| self.alphabet.contains(*co))
    }

    #[inline(never)]
    fn communication(&self, [a, b]: &[Label; 2], assignment: &[Action]) -> Option<Action> {
        let result =
            self.communication.apply(self.value(a, assignment)?, self.value(b, assignment)?);
        result.filter(|result| self.alphabet.contains(*result))
    }

    fn holds(&self, condition: &Condition, assignment: &[Action]) -> bool {
        match condition {
            Condition::Defined(label) => self.value(label, assignment).is_some(),
            Condition::In(label, members) => self.value(label, assignment).is_some_and(|value| {
                members.iter().any(|member| self.value(member, assignment) == Some(value))
            }),
            Condition::Not(inner) => !self.holds(inner, assignment),
            Condition::All(parts) => parts.iter().all(|part| self.holds(part, assignment)),
            Condition::Any(parts) => parts.iter().any(|part| self.holds(part, assignment)),
        }
    }

    /// Whether `assignment` gives an instance: the sorts fit, the condition holds, and every label
    /// is defined.
    pub fn admits(&self, over: &Quantifier, assignment: &[Action]) -> bool {
        let fits = |(&(_, sort), &action): (&(Name, Sort), &Action)| {
            (sort == Sort::Action || action.is_visible()) && self.alphabet.contains(action)
        };
        over.binders.len() == assignment.len()
            && over.binders.iter().zip(assignment).all(fits)
            && over.condition.as_ref().is_none_or(|condition| self.holds(condition, assignment))
            && over.placeholders.iter().all(|(_, label)| self.value(label, assignment).is_some())
    }

    /// The action for each placeholder under an admitted assignment.
    pub fn renaming(&self, over: &Quantifier, assignment: &[Action]) -> Vec<(Action, Action)> {
        let values = over
            .placeholders
            .iter()
            .map(|(placeholder, label)| Some((*placeholder, self.value(label, assignment)?)));
        values.flatten().collect()
    }
}
