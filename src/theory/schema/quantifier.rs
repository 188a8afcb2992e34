//! The `for … if …` part of a schema. A schema's terms are ordinary terms in which some parameters
//! are placeholders, spelled like the labels that they stand for; an instance renames them.

use super::family::Family;
use super::label::{Condition, LabelExpr, Unsettled};
use crate::sorting::Ordered;
use crate::term::{
    Action, ActionMap, Instantiation, Linear, MapContents, MapSort, Name, Parameter, Renaming,
};
use crate::theory::{Theory, label};
use itertools::Itertools;
use smallvec::SmallVec;
use std::fmt;
use std::sync::Arc;

/// A value for each binder.
pub type Assignment = SmallVec<[Parameter; 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Action,
    Visible,
    Map(MapSort),
    Nat,
    ActionOrDelta,
}

impl Sort {
    pub const ALL: [Sort; 6] = [
        Sort::Action,
        Sort::Visible,
        Sort::Map(MapSort::Set),
        Sort::Map(MapSort::Renaming),
        Sort::Nat,
        Sort::ActionOrDelta,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Sort::Action => "action",
            Sort::Visible => "visible",
            Sort::Map(MapSort::Set) => "set",
            Sort::Map(MapSort::Renaming) => "renaming",
            Sort::Nat => "nat",
            Sort::ActionOrDelta => "action or delta",
        }
    }

    pub fn of_map(self) -> Option<MapSort> {
        if let Sort::Map(sort) = self { Some(sort) } else { None }
    }

    #[inline]
    pub fn has(self, value: Parameter) -> bool {
        match (self, value) {
            (Sort::Action, Parameter::Action(action)) => action != Action::Done,
            (Sort::Visible, Parameter::Action(action)) => action.name().is_some(),
            (Sort::Map(sort), Parameter::Map(map)) => map.contents().sort == sort,
            (Sort::Nat, Parameter::Number(_) | Parameter::Open(_)) => true,
            _ => false,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Quantifier {
    pub binders: Vec<(Name, Sort)>,
    pub condition: Option<Condition>,
    /// Each placeholder with what it stands for.
    pub placeholders: Vec<(Parameter, LabelExpr)>,
    /// Set if the terms are only the text of a family, and no instance of anything.
    pub family: Option<Arc<Family>>,
}

/// A label as text, where `name` gives each binder its name.
pub(super) fn spell(label: &LabelExpr, name: &dyn Fn(usize) -> Name) -> String {
    let text = |inner: &LabelExpr| spell(inner, name);
    match label {
        LabelExpr::Fixed(value) => value.to_string(),
        LabelExpr::Bound(binder) => name(*binder).to_string(),
        LabelExpr::Co(inner) => format!("'{}", text(inner)),
        LabelExpr::Comm(pair) => format!("comm({}, {})", text(&pair[0]), text(&pair[1])),
        LabelExpr::Gamma(pair) => format!("gamma({}, {})", text(&pair[0]), text(&pair[1])),
        LabelExpr::Plus(inner, more) => format!("{} + {more}", text(inner)),
        LabelExpr::Image(pair) => format!("{}({})", text(&pair[0]), text(&pair[1])),
        LabelExpr::Listed(MapSort::Set, members) => {
            format!("{{{}}}", members.iter().map(text).format(", "))
        }
        LabelExpr::Listed(MapSort::Renaming, pairs) => {
            pairs.chunks(2).map(|pair| format!("{}/{}", text(&pair[1]), text(&pair[0]))).join(", ")
        }
    }
}

/// The parameter that stands for a label in a term. It is of the sort of `like`, and is written as the label is.
/// No term outside a schema has it, so it captures nothing.
pub fn placeholder(label: &LabelExpr, like: Parameter, name: &dyn Fn(usize) -> Name) -> Parameter {
    let spelled = |label| spell(label, name);
    match (label, like) {
        (_, Parameter::Map(map)) => {
            let MapContents { sort, pairing, .. } = *map.contents();
            Parameter::Map(ActionMap::generic(sort, Name::new(&spelled(label)), pairing))
        }
        (LabelExpr::Plus(inner, more), _) => {
            let number = placeholder(inner, like, name).linear().unwrap_or_default();
            number.plus(&Linear::number(*more as usize)).into()
        }
        (_, Parameter::Number(_) | Parameter::Open(_)) => {
            Linear::of(Name::new(&spelled(label))).into()
        }
        (LabelExpr::Co(inner), _) => Action::Co(Name::bound(&spelled(inner))).into(),
        _ => Action::Name(Name::bound(&spelled(label))).into(),
    }
}

impl Quantifier {
    /// Whether the schema is one equation.
    pub fn is_empty(&self) -> bool {
        *self == Quantifier::default()
    }

    /// The [`placeholder`] for a label over these binders.
    pub fn placeholder(&self, label: &LabelExpr, like: Parameter) -> Parameter {
        placeholder(label, like, &|binder| self.binders[binder].0)
    }

    /// What a parameter in the schema's terms stands for.
    pub fn label(&self, written: impl Into<Parameter>) -> LabelExpr {
        let written = written.into();
        let placeholder = self.placeholders.iter().find(|(placeholder, _)| *placeholder == written);
        placeholder.map_or(LabelExpr::Fixed(written), |(_, label)| label.clone())
    }

    pub fn labels(&self) -> impl Iterator<Item = &LabelExpr> {
        let placed = self.placeholders.iter().flat_map(|(_, label)| label.parts());
        let repeated = self.family.iter().flat_map(|it| it.labels());
        placed.chain(self.condition.iter().flat_map(Condition::labels)).chain(repeated)
    }

    /// The binders that `for` names. A family has more, for its indices.
    pub fn declared(&self) -> &[(Name, Sort)] {
        &self.binders[..self.family.as_ref().map_or(self.binders.len(), |it| it.declared)]
    }

    /// The sorts of the binders that `for` names, but for the numbers that select a member.
    pub fn value_sorts(&self) -> Vec<Sort> {
        let values = self.declared().iter().enumerate().filter(|(at, _)| !self.is_count(*at));
        values.map(|(_, (_, sort))| *sort).collect()
    }

    /// Whether a term has a label that may be deadlock, which only a member of a family can spell out.
    pub fn may_have_deadlock(&self) -> bool {
        let mut placed = self.placeholders.iter().flat_map(|(_, label)| label.parts());
        self.binders.iter().any(|(_, sort)| *sort == Sort::ActionOrDelta)
            || placed
                .any(|it| matches!(it, LabelExpr::Gamma(_) | LabelExpr::Fixed(Parameter::Deadlock)))
    }

    /// The values of a member's binders, and of those that select it, in the order of `for`.
    pub fn in_order(
        &self,
        values: impl IntoIterator<Item = (Name, Parameter)>,
    ) -> Vec<(Name, Parameter)> {
        let position = |name: Name| self.declared().iter().position(|(own, _)| *own == name);
        values.into_iter().ordered_by(|(name, _)| position(*name).unwrap_or(usize::MAX)).collect()
    }

    /// The particular actions that are mentioned here or among `written`, a schema's own actions.
    pub fn constants(&self, written: impl IntoIterator<Item = Action>) -> Vec<Action> {
        let written: Vec<LabelExpr> =
            written.into_iter().map(|action| self.label(action)).collect();
        let constants = written.iter().chain(self.labels()).filter_map(|label| match label {
            LabelExpr::Fixed(value) => Some(value.actions()),
            _ => None,
        });
        constants.flatten().filter(|action| *action != Action::Done).collect()
    }

    /// The quantifier for terms that `change` has been applied to.
    pub fn with_placeholders(&self, change: &Instantiation) -> Quantifier {
        let mut over = self.clone();
        for (placeholder, _) in &mut over.placeholders {
            *placeholder = change.parameter(*placeholder);
        }
        over
    }

    /// Keeps the binders from standing for these actions.
    pub fn exclude(&mut self, actions: &[Action]) {
        let listed = actions.iter().map(|it| LabelExpr::Fixed((*it).into())).collect_vec();
        let binders =
            self.binders.iter().positions(|(_, sort)| !matches!(sort, Sort::Map(_) | Sort::Nat));
        let apart = binders.map(|at| {
            Condition::Not(Box::new(Condition::In(LabelExpr::Bound(at), listed.clone())))
        });
        self.condition =
            Some(Condition::All(self.condition.take().into_iter().chain(apart).collect()));
    }

    /// Whether a bar is put on a bound action, which ties each name to its co-name.
    pub fn uses_bar(&self) -> bool {
        self.labels().any(|label| matches!(label, LabelExpr::Co(_)))
    }

    /// Whether it asks what two actions give together.
    pub fn communicates(&self) -> bool {
        self.labels().any(|label| matches!(label, LabelExpr::Comm(_) | LabelExpr::Gamma(_)))
    }

    /// Whether the condition can tell one action from another by name.
    pub fn compares(&self) -> bool {
        self.condition
            .iter()
            .flat_map(Condition::tests)
            .any(|test| matches!(test, Condition::In(..)))
    }

    pub fn spell(&self, label: &LabelExpr) -> String {
        spell(label, &|binder| self.binders[binder].0)
    }

    fn spell_set(&self, members: &[LabelExpr]) -> String {
        self.spell(&LabelExpr::Listed(MapSort::Set, members.to_vec()))
    }

    pub fn spelled_condition(&self) -> Option<String> {
        self.condition.as_ref().map(|condition| self.spell_condition(condition))
    }

    pub fn spell_condition(&self, condition: &Condition) -> String {
        let operand = |inner: &Condition| match inner {
            Condition::All(_) | Condition::Any(_) => format!("({})", self.spell_condition(inner)),
            _ => self.spell_condition(inner),
        };
        let test = |test: &Condition, [equal, member]: [&str; 2]| match test {
            Condition::In(label, members) => Some(match &members[..] {
                [other] => format!("{} {equal} {}", self.spell(label), self.spell(other)),
                _ => format!("{} {member} {}", self.spell(label), self.spell_set(members)),
            }),

            Condition::Member([label, set]) => {
                Some(format!("{} {member} {}", self.spell(label), self.spell(set)))
            }
            _ => None,
        };
        match condition {
            Condition::Defined(label) => format!("defined({})", self.spell(label)),
            Condition::AtMost([small, large]) => {
                format!("{} <= {}", self.spell(small), self.spell(large))
            }
            Condition::Not(inner) if let Condition::AtMost([large, small]) = &**inner => {
                format!("{} < {}", self.spell(small), self.spell(large))
            }
            Condition::In(..) | Condition::Member(_) => {
                test(condition, ["==", "in"]).unwrap_or_default()
            }
            Condition::Not(inner) => {
                test(inner, ["!=", "not in"]).unwrap_or_else(|| format!("not {}", operand(inner)))
            }
            Condition::All(parts) => parts.iter().map(operand).join(" and "),
            Condition::Any(parts) => parts.iter().map(operand).join(" or "),
        }
    }
}

/// The text that follows the equation, with its leading space; empty for a plain equation.
impl fmt::Display for Quantifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, group) in self.declared().chunk_by(|a, b| a.1 == b.1).enumerate() {
            let names = group.iter().map(|(name, _)| name).format(", ");
            write!(f, "{} {names}: {}", if at == 0 { " for" } else { "," }, group[0].1.name())?;
        }
        self.spelled_condition().iter().try_for_each(|condition| write!(f, " if {condition}"))
    }
}

/// Whether `assignment` gives an instance: the sorts fit, the condition holds, and every label
/// is defined. With a generic map, that may depend on an entry which it lacks.
#[inline]
pub fn decide(
    theory: &Theory,
    over: &Quantifier,
    assignment: &[Parameter],
) -> Result<bool, Unsettled> {
    let fits = |(&(_, sort), &value): (&(Name, Sort), &Parameter)| {
        sort.has(value)
            && match value {
                Parameter::Action(action) => theory.alphabet().contains(action),
                Parameter::Number(_) | Parameter::Open(_) | Parameter::Deadlock => true,
                Parameter::Map(map) => {
                    label::has_actions_of(theory, value)
                        && map.contents().pairing == theory.pairing()
                }
            }
    };
    let is_met = over.family.is_none()
        && over.binders.len() == assignment.len()
        && over.binders.iter().zip(assignment).all(fits)
        && over
            .condition
            .as_ref()
            .map_or(Ok(true), |condition| label::holds(theory, condition, assignment))?;
    over.placeholders.iter().try_fold(is_met, |all, (_, label)| {
        Ok(all && label::value(theory, label, assignment)?.is_some())
    })
}

#[inline]
pub fn admits(theory: &Theory, over: &Quantifier, assignment: &[Parameter]) -> bool {
    decide(theory, over, assignment) == Ok(true)
}

/// The value of each placeholder under an admitted assignment.
pub fn renaming(theory: &Theory, over: &Quantifier, assignment: &[Parameter]) -> Renaming {
    let value = |(placeholder, label): &(Parameter, LabelExpr)| {
        Some((*placeholder, label::value(theory, label, assignment).ok().flatten()?))
    };
    over.placeholders.iter().filter_map(value).collect()
}
