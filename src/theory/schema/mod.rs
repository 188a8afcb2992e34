//! Named equations with bound actions: axioms and the statements of lemmas.

pub mod complements;
pub mod family;
pub mod instances;
pub mod label;
pub mod members;
pub mod numbers;
pub mod quantifier;
pub mod symmetry;

use super::{Condition, LabelExpr, Operator, Quantifier, Theory};
use crate::syntax::Place;
use crate::term::{
    self, Action, ActionMap, Equation, Head, Instantiation, Name, Parameter, Renaming,
    Substitution, Term,
};
use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Schema {
    pub name: Name,
    pub equation: Equation,
    pub over: Quantifier,
    /// Where its name is written, unless the tool made it.
    pub place: Option<Place>,
    /// The variables that were renamed because their names mean something else in this file.
    pub renamed: Substitution,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Own,
    Included,
}

/// A claim that is used only once it is derived.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub schema: Arc<Schema>,
    /// The terms that the author wrote between the two sides.
    pub steps: Vec<Term>,
    /// The statement's binders, then those that only the steps use.
    pub steps_over: Quantifier,
    pub origin: Origin,
}

impl Lemma {
    pub fn inherited(&self) -> Lemma {
        Lemma { origin: Origin::Included, ..self.clone() }
    }
}

impl Schema {
    pub fn plain(name: Name, equation: Equation) -> Schema {
        Schema::new(name, equation, Quantifier::default())
    }

    pub fn new(name: Name, equation: Equation, over: Quantifier) -> Schema {
        Schema { name, equation, over, place: None, renamed: Substitution::default() }
    }

    /// The particular actions that the schema mentions.
    pub fn constants(&self) -> Vec<Action> {
        let repeats = self.over.family.iter().flat_map(|it| it.repeats.values());
        let repeated = repeats.filter_map(|it| match it {
            family::Repeat::Power(action, _) => Some(*action),
            family::Repeat::Sum(..) => None,
        });
        self.over.constants(self.equation.actions().into_iter().chain(repeated))
    }

    pub fn is_family(&self) -> bool {
        self.over.family.is_some()
    }

    /// Leaves out the instances in which a communication would be a prefix that the theory lacks.
    pub fn keep_prefixes_visible(&mut self, theory: &Theory) {
        let is_lacking = theory.alphabet().contains(Action::Tau) && !theory.has_prefix(Action::Tau);
        if self.is_family() || !is_lacking || theory.communication().is_none() {
            return;
        }
        let prefixes = term::heads(self.equation.terms()).into_iter().filter_map(Head::action);
        let results =
            prefixes.map(|it| self.over.label(it)).filter(|it| matches!(it, LabelExpr::Comm(_)));
        let is_visible =
            |label| Condition::In(label, vec![LabelExpr::Fixed(Action::Tau.into())]).negated();
        let mut tests: Vec<Condition> = results.map(is_visible).collect();
        let stated = self.over.condition.take();
        tests.retain(|test| stated.iter().all(|it| !it.conjuncts().contains(&test)));
        self.over.condition = Condition::all(stated.into_iter().chain(tests));
    }

    /// Whether a name that an index makes, such as `x1`, can be no other name of the family.
    pub fn has_own_indexed_names(&self) -> bool {
        let indexed = self.over.family.iter().flat_map(|it| it.indexed.values());
        let stems: Vec<String> = indexed.map(|it| it.stem.to_string()).collect();
        let binders = self.over.binders.iter().map(|(name, _)| *name);
        let plain = self.equation.variables().into_iter().chain(binders).map(|it| it.to_string());
        let actions = self.constants().into_iter().map(|it| it.to_string().replace('\'', ""));
        plain.chain(actions).chain(stems.clone()).all(|name| {
            let mut endings = stems.iter().filter_map(|stem| name.strip_prefix(stem));
            !endings.any(|it| it.starts_with(char::is_numeric))
        })
    }

    /// The family of a family's first members. Any other schema stays as it is.
    pub fn first_members(&self) -> Schema {
        let limits =
            self.over.numbers().into_iter().map(|it| (it.binder, [0, self.over.first_members()]));
        let over = if self.is_family() { self.over.within(limits) } else { self.over.clone() };
        Schema { over, ..self.clone() }
    }

    /// The schema, or of a family without end its first members. Those can refute it, and prove nothing.
    pub fn listed(&self) -> Schema {
        if self.over.is_endless() { self.first_members() } else { self.clone() }
    }

    /// The instance for an admitted assignment.
    pub fn instance(&self, theory: &Theory, assignment: &[Parameter]) -> Equation {
        Instantiation::renaming(&quantifier::renaming(theory, &self.over, assignment))
            .equation(&self.equation)
    }

    /// The operator that it is listed under: the first on its left side that basic terms lack.
    pub fn subject(&self) -> Operator {
        let Equation { left, right, .. } = &self.equation;
        let is_basic =
            |it: &Operator| matches!(it, Operator::Sum | Operator::Deadlock | Operator::Empty);
        let operators =
            left.occurrences().chain(right.occurrences()).filter_map(|it| it.head().operator());
        operators.map(Operator::family).find(|it| !is_basic(it)).unwrap_or(Operator::Sum)
    }

    /// The schema with each placeholder written as its label is, after a binder has got another name.
    pub fn respelled(&self) -> Schema {
        let placeholders = self.over.placeholders.iter();
        let renaming: Renaming =
            placeholders.map(|(old, label)| (*old, self.over.placeholder(label, *old))).collect();
        let mut change = Instantiation::renaming(&renaming);
        let over = self.over.with_placeholders(&change);
        Schema { equation: change.equation(&self.equation), over, ..self.clone() }
    }

    /// The schema as it can be written: a binder gets a prime if a particular action has its name.
    pub fn legible(&self) -> Cow<'_, Schema> {
        let constants: Vec<Name> = self.constants().into_iter().filter_map(Action::name).collect();
        let binders = || self.over.binders.iter().map(|(name, _)| *name);
        if self.is_family() || !binders().any(|it| constants.contains(&it)) {
            return Cow::Borrowed(self);
        }
        let mut renamed = self.clone();
        for (name, _) in renamed.over.binders.iter_mut().filter(|(it, _)| constants.contains(it)) {
            *name =
                name.primed_until(|it| !constants.contains(&it) && binders().all(|own| own != it));
        }
        Cow::Owned(renamed.respelled())
    }

    /// The equation, followed by its `for` part.
    pub fn statement(&self) -> String {
        let Schema { equation, over, .. } = &*self.legible();
        format!("{equation}{over}")
    }

    /// A key that two schemata share only if they have the same instances, but for their variables.
    pub fn wording(&self) -> impl PartialEq + use<> {
        let mut over = self.over.clone();
        for ((name, _), new) in over.binders.iter_mut().zip(Name::series("?")) {
            *name = new;
        }
        let anonymous = |(placeholder, label): &(Parameter, LabelExpr)| {
            let name = Name::new(&over.spell(label));
            let anonymous = match placeholder {
                Parameter::Map(map) => Parameter::Map(ActionMap::generic(
                    map.contents().sort,
                    name,
                    map.contents().pairing,
                )),
                _ => Action::Name(name).into(),
            };
            (*placeholder, anonymous)
        };
        // The names of a family's variables say which index each has.
        let family = over.family.clone().map(|family| (family, self.equation.clone()));
        let renaming: Vec<_> = self.over.placeholders.iter().map(anonymous).collect();
        let readings = [self.equation.clone(), self.equation.reversed()].map(|equation| {
            let variables = equation.variables().into_iter().zip(Name::series("x").map(Term::var));
            Instantiation::new(&variables.collect(), &renaming).equation(&equation)
        });
        (readings.into_iter().max(), over.binders, over.condition, family)
    }

    /// A key by which the more special schema comes first: it has fewer variables, or is larger.
    pub fn generality(&self) -> (usize, std::cmp::Reverse<usize>) {
        (self.equation.variables().len(), std::cmp::Reverse(self.equation.size()))
    }

    /// A key that is the same whatever the schema and its variables are called and whichever way
    /// round it is written. Smaller schemata come first.
    pub fn shape(&self) -> (usize, Equation, usize) {
        let anonymous = |equation: &Equation| {
            let variables = equation.variables().into_iter().zip(Name::series("x"));
            let variables: Substitution =
                variables.map(|(old, new)| (old, Term::var(new))).collect();
            let bound = equation.actions().into_iter().map(Parameter::from);
            let bound =
                bound.filter(|action| self.over.placeholders.iter().any(|(it, _)| it == action));
            let actions: Vec<_> =
                bound.zip(Name::series("?").map(|it| Action::Name(it).into())).collect();
            Instantiation::new(&variables, &actions).equation(equation)
        };
        let equation = anonymous(&self.equation).max(anonymous(&self.equation.reversed()));
        (equation.size(), equation, self.over.binders.len())
    }
}

impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.name, self.statement())
    }
}
