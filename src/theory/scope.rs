//! What the names in a rule file stand for.

use crate::syntax::Place;
use crate::term::{ActionMap, Name, OrderedMap, Term};

#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    Variable,
    Action,
    Operator,
    Term(Term),
    /// A `let` with a restriction, hiding or relabelling that the signature lacks.
    Semantic(Term),
    /// A named set of a file of definitions.
    Map(ActionMap),
    /// A name in an open number of a stored proof.
    Number,
    /// A `let` that is declared further on, or is being defined.
    Pending,
    /// An included `let` that uses an action or an operator which this file leaves out.
    IllFormed,
}

#[derive(Clone, Debug, Default)]
pub struct Scope {
    names: OrderedMap<Name, (Meaning, Option<Place>)>,
    /// The generic sets and renamings of a stored proof. An action or an operator may have the same name.
    pub generic: OrderedMap<Name, ActionMap>,
    /// Whether some name starts with `μ`.
    has_mu_name: bool,
}

impl Scope {
    pub fn meaning(&self, name: Name) -> Option<&Meaning> {
        self.names.get(&name).map(|(meaning, _)| meaning)
    }

    pub fn is_variable(&self, name: Name) -> bool {
        self.meaning(name)
            .map_or_else(|| name.looks_like_variable(), |meaning| *meaning == Meaning::Variable)
    }

    /// Whether the name is declared as something other than an action.
    pub fn reserves(&self, name: Name) -> bool {
        self.meaning(name).is_some_and(|meaning| *meaning != Meaning::Action)
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.names.keys().copied()
    }

    /// Names that read as variables, without end.
    pub fn variable_names(&self) -> impl Iterator<Item = Name> + Clone {
        Name::series("xyzuvw").filter(|name| self.is_variable(*name))
    }

    /// The scope of a stored proof, which says itself which names are variables and which are
    /// actions, so that later declarations in the rule file cannot change its meaning.
    pub fn for_proof(&self, variables: &[Name], actions: &[Name]) -> Scope {
        let operators = self.names.iter().filter(|(_, (meaning, _))| *meaning == Meaning::Operator);
        let mut scope = Scope::default();
        operators.for_each(|(name, (meaning, place))| {
            scope.declare(*name, meaning.clone(), place.clone())
        });
        actions.iter().for_each(|name| scope.declare(*name, Meaning::Action, None));
        variables.iter().for_each(|name| scope.declare(*name, Meaning::Variable, None));
        scope
    }

    /// Each name with its meaning, and the place of its declaration if a file has one.
    pub fn entries(&self) -> impl Iterator<Item = (Name, &Meaning, Option<&Place>)> {
        self.names.iter().map(|(name, (meaning, place))| (*name, meaning, place.as_ref()))
    }

    pub fn place(&self, name: Name) -> Option<&Place> {
        self.names.get(&name)?.1.as_ref()
    }

    /// The terms that `let` gives a name.
    pub fn terms(&self) -> impl Iterator<Item = (Name, &Term)> {
        self.entries().filter_map(|(name, meaning, _)| match meaning {
            Meaning::Term(term) | Meaning::Semantic(term) => Some((name, term)),
            _ => None,
        })
    }

    pub fn declare(&mut self, name: Name, meaning: Meaning, place: Option<Place>) {
        self.has_mu_name |= name.as_str().starts_with('μ');
        self.names.insert(name, (meaning, place));
    }

    pub fn define(&mut self, name: Name, meaning: Meaning) {
        self.declare(name, meaning, self.place(name).cloned());
    }

    /// Whether `μX` can be a binder, since no name starts that way.
    pub fn leaves_mu_free(&self) -> bool {
        !self.has_mu_name
    }
}
