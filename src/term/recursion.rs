//! Processes that recursive definitions or a listed transition system give. Each is a symbol that carries all
//! its definitions as they were written, and takes their free variables as its arguments. `nameless.rs` says
//! which of these are the same term.

use super::pool::{Pool, by_contents};
use super::{Action, Head, Name, Operator, OrderedSet, Term};
use crate::components::{components, members};
use crate::stack::deep;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::fmt;

/// What the variable starts with that stands for a definition inside the bodies. No file can write it.
const DEFINED: char = '§';

/// One of the processes that some definitions give.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Recursive(u32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct RecursiveContents {
    pub name: Name,
    pub position: usize,
    #[serde(skip)]
    pub definitions: Definitions,
}

/// Definitions that use each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Definitions(u32);

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Defining {
    /// The bodies have a [`Definitions::placeholder`] for each of the names, and the `parameters` for their
    /// other variables.
    Equations {
        names: Vec<Name>,
        bodies: Vec<Term>,
        parameters: Vec<Name>,
    },
    Listed(Automaton),
}

/// A transition system from a file. State 0 is the initial one, and the rest follow breadth first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Automaton {
    pub path: Name,
    pub actions: Vec<Action>,
    /// The symbols that its states are written with as terms.
    pub heads: Vec<Head>,
    /// Where the steps of each state start, and where those of the last one end.
    pub bounds: Vec<u32>,
    /// Each with the position of its action, and its target.
    pub steps: Vec<(u32, u32)>,
}

static PROCESSES: Pool<RecursiveContents> = Pool::new();
static DEFINITIONS: Pool<Defining> = Pool::new();
by_contents!(Recursive);

impl Automaton {
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn steps_of(&self, state: usize) -> &[(u32, u32)] {
        &self.steps[self.bounds[state] as usize..self.bounds[state + 1] as usize]
    }

    /// The constant that the state needs as a whole term, beside the `heads`.
    pub fn constant_of(&self, state: usize) -> Option<Head> {
        let steps = self.steps_of(state);
        if steps.iter().any(|(action, _)| self.actions[*action as usize] == Action::Done) {
            return Some(Head::EMPTY);
        }
        (steps.is_empty() && self.heads.contains(&Head::SEQUENCE)).then_some(Head::DEADLOCK)
    }
}

impl Definitions {
    /// What stands for the definition at this position, in the bodies.
    pub fn placeholder(position: usize) -> Term {
        Term::var(Name::new(&format!("{DEFINED}{position}")))
    }

    /// The inverse of [`Definitions::placeholder`].
    pub fn position(variable: Name) -> Option<usize> {
        variable.as_str().strip_prefix(DEFINED)?.parse().ok()
    }

    pub fn of(names: Vec<Name>, bodies: Vec<Term>) -> Definitions {
        let free = super::variables(&bodies).into_iter();
        let parameters = free.filter(|it| Definitions::position(*it).is_none()).collect();
        Definitions(DEFINITIONS.intern(Defining::Equations { names, bodies, parameters }))
    }

    /// The term of each of some definitions, whose bodies have placeholders. The names that use each other become one
    /// set of definitions, and a name on no cycle stands for its body. So the terms read back as they print.
    pub fn tied(open: &[(Name, Term)]) -> Vec<Term> {
        let used = |(_, body): &(Name, Term)| {
            super::variables([body]).into_iter().filter_map(Definitions::position).collect_vec()
        };
        let uses = open.iter().map(used).collect_vec();
        let mut terms = (0..open.len()).map(Definitions::placeholder).collect_vec();
        for group in members(&components(open.len(), |at| uses[at].iter().copied())) {
            for (position, at) in group.iter().enumerate() {
                terms[*at] = Definitions::placeholder(position);
            }
            let value = |name| Some(terms[Definitions::position(name)?].clone());
            let mut bodies =
                group.iter().map(|at| open[*at].1.with_variables(&value)).collect_vec();
            if let [only] = group[..]
                && !uses[only].contains(&only)
            {
                terms[only] = bodies.swap_remove(0);
                continue;
            }
            let mut names = OrderedSet::default();
            for at in &group {
                names.insert(open[*at].0.primed_until(|it| !names.contains(&it)));
            }
            let definitions = Definitions::of(names.into_iter().collect(), bodies);
            for (position, at) in group.iter().enumerate() {
                terms[*at] = definitions.process(position);
            }
        }
        terms
    }

    pub fn listed(automaton: Automaton) -> Definitions {
        Definitions(DEFINITIONS.intern(Defining::Listed(automaton)))
    }

    pub fn contents(self) -> &'static Defining {
        DEFINITIONS.get(self.0)
    }

    pub fn parameters(self) -> &'static [Name] {
        match self.contents() {
            Defining::Equations { parameters, .. } => parameters,
            Defining::Listed(_) => &[],
        }
    }

    /// What stands for a parameter, where a process has these arguments.
    pub(super) fn argument(self, parameter: Name, args: &[Term]) -> Option<Term> {
        Some(args[self.parameters().iter().position(|it| *it == parameter)?].clone())
    }

    pub(super) fn symbol(self, position: usize) -> Head {
        let name = match self.contents() {
            Defining::Equations { names, .. } => names[position],
            Defining::Listed(automaton) => automaton.path,
        };
        let contents = RecursiveContents { name, position, definitions: self };
        Head::Op(Operator::Recursive(Recursive(PROCESSES.intern(contents))))
    }

    /// The process at this position, over the parameters.
    pub fn process(self, position: usize) -> Term {
        Term::new(self.symbol(position), self.parameters().iter().copied().map(Term::var))
    }

    /// The definitions with each body changed, which must keep its variables and their order. Of a file of
    /// states, each symbol is changed as a term by itself.
    pub(super) fn changed(self, change: &mut dyn FnMut(&Term) -> Term) -> Definitions {
        match self.contents() {
            Defining::Equations { names, bodies, .. } => {
                Definitions::of(names.clone(), bodies.iter().map(change).collect())
            }
            Defining::Listed(automaton) => {
                let mut symbol = |head| change(&Term::new(head, [])).head();
                let heads = automaton.heads.iter().map(|it| symbol(*it)).collect_vec();
                if heads == automaton.heads {
                    return self;
                }
                let action = |it: &Action| symbol(Head::Action(*it)).action().unwrap_or(*it);
                let actions = automaton.actions.iter().map(action).collect();
                Definitions::listed(Automaton { actions, heads, ..automaton.clone() })
            }
        }
    }

    pub(super) fn bodies(self) -> &'static [Term] {
        match self.contents() {
            Defining::Equations { bodies, .. } => bodies,
            Defining::Listed(_) => &[],
        }
    }

    /// Each process that an equation defines, with its body.
    pub fn equations(self) -> impl Iterator<Item = (Term, Term)> {
        let processes = (0..self.bodies().len()).map(move |at| self.process(at));
        processes.filter_map(|process| Some((process.clone(), process.body()?)))
    }

    /// The symbols of the bodies, without the placeholders.
    pub(super) fn heads(self) -> Vec<Head> {
        if let Defining::Listed(automaton) = self.contents() {
            return automaton.heads.clone();
        }
        let parts = super::subterms(self.bodies()).into_iter();
        parts
            .filter(|it| it.as_var().and_then(Definitions::position).is_none())
            .map(|it| it.head())
            .collect()
    }
}

impl Ord for Definitions {
    fn cmp(&self, other: &Definitions) -> std::cmp::Ordering {
        if self == other {
            std::cmp::Ordering::Equal
        } else {
            self.contents().cmp(other.contents())
        }
    }
}

impl PartialOrd for Definitions {
    fn partial_cmp(&self, other: &Definitions) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Recursive {
    pub fn contents(self) -> &'static RecursiveContents {
        PROCESSES.get(self.0)
    }

    /// A number for hashing. It may differ from run to run.
    pub(super) fn number(self) -> u32 {
        self.0
    }

    pub fn automaton(self) -> Option<&'static Automaton> {
        match self.contents().definitions.contents() {
            Defining::Listed(automaton) => Some(automaton),
            Defining::Equations { .. } => None,
        }
    }

    /// See [`Automaton::constant_of`].
    pub fn constant(self) -> Option<Head> {
        self.automaton()?.constant_of(self.contents().position)
    }

    /// The process over the parameters of its definitions.
    pub fn general(self) -> Term {
        self.contents().definitions.process(self.contents().position)
    }
}

impl fmt::Display for Recursive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.automaton(), self.contents()) {
            (None, RecursiveContents { name, .. }) => name.fmt(f),
            (Some(_), RecursiveContents { name, position: 0, .. }) => write!(f, "aut(\"{name}\")"),
            (Some(_), RecursiveContents { name, position, .. }) => {
                write!(f, "aut(\"{name}\", {position})")
            }
        }
    }
}

impl Term {
    pub(crate) fn as_recursive(&self) -> Option<Recursive> {
        if let Head::Op(Operator::Recursive(process)) = self.head() { Some(process) } else { None }
    }

    /// The body of the equation that defines the symbol at the root, if one does.
    pub(crate) fn body(&self) -> Option<Term> {
        let &RecursiveContents { position, definitions, .. } = self.as_recursive()?.contents();
        let value = |name: Name| match Definitions::position(name) {
            Some(at) => Some(Term::new(definitions.symbol(at), self.args().iter().cloned())),
            None => definitions.argument(name, self.args()),
        };
        Some(definitions.bodies().get(position)?.with_variables(&value))
    }

    /// The term with a value for each variable that has one.
    pub(crate) fn with_variables(&self, value: &dyn Fn(Name) -> Option<Term>) -> Term {
        let mut done = FxHashMap::<Term, Term>::default();
        for part in super::subterms([self]).into_iter().filter(|it| !it.is_closed()) {
            let args = part.args().iter().map(|arg| done.get(arg).unwrap_or(arg).clone());
            let changed =
                part.as_var().and_then(value).unwrap_or_else(|| Term::new(part.head(), args));
            done.insert(part, changed);
        }
        done.remove(self).unwrap_or_else(|| self.clone())
    }
}

/// The definitions that the terms need, each after those that it uses.
pub fn definitions<'a>(roots: impl IntoIterator<Item = &'a Term>) -> OrderedSet<Definitions> {
    fn gather(roots: Vec<&Term>, found: &mut OrderedSet<Definitions>) {
        for process in super::subterms(roots.into_iter().filter(|it| it.is_recursive()))
            .iter()
            .filter_map(Term::as_recursive)
        {
            let own = process.contents().definitions;
            if !found.contains(&own) {
                deep(|| gather(own.bodies().iter().collect(), found));
                found.insert(own);
            }
        }
    }
    let mut found = OrderedSet::default();
    gather(roots.into_iter().collect(), &mut found);
    found
}
