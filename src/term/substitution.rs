//! Replacing variables by terms and actions by actions, and syntactic matching.

use super::{Action, Equation, Head, Linear, Name, Parameter, Term, Traversal};
use crate::stack::deep;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::fmt;

/// Terms for variables; a variable that is not listed stands for itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Substitution(Vec<(Name, Term)>);

impl Substitution {
    pub fn iter(&self) -> impl Iterator<Item = (Name, &Term)> {
        self.0.iter().map(|(name, term)| (*name, term))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, variable: Name) -> Option<&Term> {
        self.iter().find(|(name, _)| *name == variable).map(|(_, term)| term)
    }

    pub fn apply(&self, term: &Term) -> Term {
        Instantiation::new(self, &[]).term(term)
    }

    pub fn apply_to(&self, equation: &Equation) -> Equation {
        Instantiation::new(self, &[]).equation(equation)
    }

    /// The substitution that takes each pattern to the term beside it, if there is one.
    pub fn matching(pairs: &[(&Term, &Term)]) -> Option<Substitution> {
        let mut substitution = Substitution::default();
        pairs
            .iter()
            .all(|(pattern, term)| substitution.matches(pattern, term))
            .then_some(substitution)
    }

    /// The substitution that makes `instance` of `general`, if there is one.
    pub fn between(general: &Equation, instance: &Equation) -> Option<Substitution> {
        let pairs = general.terms().into_iter().zip(instance.terms());
        let pairs: smallvec::SmallVec<[_; 2]> = pairs.collect();
        general.has_signs_of(instance).then(|| Substitution::matching(&pairs))?
    }

    fn matches(&mut self, pattern: &Term, term: &Term) -> bool {
        match pattern.head() {
            _ if pattern.is_closed() => pattern == term,
            Head::Var(name) => match self.get(name) {
                Some(bound) => bound == term,
                None => {
                    self.0.push((name, term.clone()));
                    true
                }
            },
            head => {
                let mut pairs = pattern.args().iter().zip(term.args());
                head == term.head()
                    && deep(|| pairs.all(|(pattern, term)| self.matches(pattern, term)))
            }
        }
    }
}

impl FromIterator<(Name, Term)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (Name, Term)>>(bindings: I) -> Self {
        Substitution(bindings.into_iter().collect())
    }
}

impl fmt::Display for Substitution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.iter().map(|(name, term)| format!("{name} = {term}")).format(", "))
    }
}

/// Parameters, each with the one that takes its place.
pub type Renaming = Vec<(Parameter, Parameter)>;

/// One simultaneous replacement of variables and parameters, applied to any number of terms. The
/// terms that are put in keep their own parameters. Those in a definition are replaced like any other.
pub struct Instantiation {
    renaming: FxHashMap<Parameter, Parameter>,
    done: FxHashMap<Term, Term>,
    /// The variables of a definition are its own, so only the renaming enters it.
    definitions: Traversal,
}

impl Instantiation {
    pub fn new(substitution: &Substitution, renaming: &[(Parameter, Parameter)]) -> Instantiation {
        Instantiation {
            renaming: renaming.iter().copied().collect(),
            done: substitution.iter().map(|(name, term)| (Term::var(name), term.clone())).collect(),
            definitions: Traversal::default(),
        }
    }

    pub fn renaming(renaming: &[(Parameter, Parameter)]) -> Instantiation {
        Instantiation::new(&Substitution::default(), renaming)
    }

    pub fn action(&self, action: Action) -> Action {
        self.renaming.get(&action.into()).and_then(|new| new.action()).unwrap_or(action)
    }

    pub fn parameter(&self, parameter: Parameter) -> Parameter {
        match (self.renaming.get(&parameter), parameter) {
            (Some(new), _) => *new,
            (None, Parameter::Map(map)) => {
                Parameter::Map(map.renamed(|action| self.action(action)))
            }
            (None, Parameter::Open(number)) => {
                let Linear { constant, variables } = number.contents();
                let value = |own: Linear| {
                    self.renaming.get(&own.clone().into()).and_then(|it| it.linear()).unwrap_or(own)
                };
                variables
                    .iter()
                    .fold(Linear::number(*constant), |sum, name| {
                        sum.plus(&value(Linear::of(*name)))
                    })
                    .into()
            }
            (None, _) => parameter,
        }
    }

    pub fn head(&self, head: Head) -> Head {
        head.parameter().map_or(head, |parameter| head.with(self.parameter(parameter)))
    }

    fn defined(&mut self, process: &Term) -> Head {
        let mut definitions = std::mem::take(&mut self.definitions);
        let head = definitions.symbol(process, &|head, args| Term::new(self.head(head), args));
        self.definitions = definitions;
        head
    }

    pub fn equation(&mut self, equation: &Equation) -> Equation {
        equation.map(|side| self.term(side))
    }

    pub fn term(&mut self, term: &Term) -> Term {
        if self.renaming.is_empty() && (term.is_closed() || self.done.is_empty()) {
            return term.clone();
        }
        if let Some(done) = self.done.get(term) {
            return done.clone();
        }
        let head = match term.as_recursive() {
            Some(_) if !self.renaming.is_empty() => self.defined(term),
            _ => self.head(term.head()),
        };
        let result = deep(|| Term::new(head, term.args().iter().map(|arg| self.term(arg))));
        self.done.insert(term.clone(), result.clone());
        result
    }
}
