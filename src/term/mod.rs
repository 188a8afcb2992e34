//! Process terms. Terms are hash-consed: equal terms are one object, so equality and hashing take
//! constant time, and a term that is exponential as a tree stays small.

mod action;
mod action_map;
mod equation;

mod head;
mod intern;

mod measure;
mod name;
mod nameless;

mod parameter;
mod pool;
pub mod print;
mod recursion;
mod sharing;
mod substitution;
mod traversal;

pub use action::Action;
pub use action_map::{ActionMap, Image, MapContents, MapSort, Pairing, Undecided};
pub use equation::{Equation, Relation};
pub use head::{Effect, Head, Operator};

pub use measure::{Greatest, Linear};
pub use name::Name;
pub use nameless::Nameless;

pub use parameter::{
    Parameter, Parametrised, ParametrisedContents, match_numbers, zero_or_successor,
};
pub use recursion::{Automaton, Definitions, Recursive, definitions};
pub use sharing::Sharing;
pub use substitution::{Instantiation, Renaming, Substitution};
pub use traversal::Traversal;

use crate::stack::deep;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A set that iterates in the order of insertion, so that no result depends on a hash.
pub type OrderedSet<T> = IndexSet<T, FxBuildHasher>;
/// A map that iterates in the order of insertion.
pub type OrderedMap<K, V> = indexmap::IndexMap<K, V, FxBuildHasher>;

/// Some subterms, most often few.
pub type Parts<'a> = smallvec::SmallVec<[&'a Term; 8]>;

/// A process term, open or closed. It prints in the syntax that it is read in.
#[derive(Clone)]
pub struct Term(Arc<intern::TermNode>);

impl Term {
    pub(crate) fn new(head: Head, args: impl IntoIterator<Item = Term>) -> Term {
        Term(intern::intern(head, args.into_iter().collect()))
    }

    pub(crate) fn nil() -> Term {
        Term::new(Head::Nil, [])
    }

    pub(crate) fn constant(operator: Operator) -> Term {
        Term::new(Head::Op(operator), [])
    }

    pub(crate) fn var(name: Name) -> Term {
        Term::new(Head::Var(name), [])
    }

    pub(crate) fn prefix(action: Action, body: Term) -> Term {
        Term::new(Head::Action(action), [body])
    }

    pub(crate) fn binary(operator: Operator, left: Term, right: Term) -> Term {
        Term::new(Head::Op(operator), [left, right])
    }

    /// The operands joined by `operator` and grouped to the left; `0` if there are none.
    pub(crate) fn chain(operator: Operator, operands: impl IntoIterator<Item = Term>) -> Term {
        let joined = operands.into_iter().reduce(|left, right| Term::binary(operator, left, right));
        joined.unwrap_or_else(Term::nil)
    }

    pub(crate) fn head(&self) -> Head {
        self.0.head
    }

    pub(crate) fn args(&self) -> &[Term] {
        &self.0.args
    }

    /// The two operands, if the term is an application of the binary `operator`.
    pub(crate) fn split(&self, operator: Operator) -> Option<(&Term, &Term)> {
        match self.args() {
            [left, right] if self.head() == Head::Op(operator) => Some((left, right)),
            _ => None,
        }
    }

    pub(crate) fn as_var(&self) -> Option<Name> {
        match self.head() {
            Head::Var(name) => Some(name),
            _ => None,
        }
    }

    pub(crate) fn is_nil(&self) -> bool {
        self.head() == Head::Nil
    }

    /// The number of symbols in the term written as a tree, saturating.
    pub(crate) fn size(&self) -> usize {
        self.0.size as usize
    }

    /// The room to reserve in a table of the term's subterms, which spares a small one from
    /// growing. The size of a large term says little, since it counts shared parts repeatedly.
    pub(crate) fn room(&self) -> usize {
        self.size().min(100)
    }

    /// Whether the term has no variables.
    pub fn is_closed(&self) -> bool {
        self.0.closed
    }

    /// Whether a symbol in it is defined by recursion, or by a file of transitions.
    pub(crate) fn is_recursive(&self) -> bool {
        self.0.recursive
    }

    /// The paper's height: prefixes and variables count one, a choice takes the greater height of
    /// its sides, and every other operator adds them. It saturates at `u64::MAX`.
    pub fn height(&self) -> u64 {
        let mut heights = FxHashMap::<Term, u64>::default();
        for term in subterms([self]) {
            let below = term.args().iter().map(|arg| heights[arg]);
            let height = match term.head() {
                Head::Op(Operator::Sum) => below.max().unwrap_or(0),
                Head::Var(_) | Head::Action(_) => below.fold(1, u64::saturating_add),
                Head::Nil | Head::Op(_) => below.fold(0, u64::saturating_add),
            };
            heights.insert(term, height);
        }
        heights[self]
    }

    /// The operands under a nest of `operator`, left to right. This unfolds the term as a tree.
    pub(crate) fn operands(&self, operator: Operator) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let mut term = pending.pop()?;
            while let Some((left, right)) = term.split(operator) {
                pending.push(right);
                term = left;
            }
            Some(term)
        })
    }

    /// Parts that give the term when joined by `operator`, left to right. Only the larger side of
    /// each nest is opened, so a sum that repeats a shared sum does not unfold; a part may
    /// therefore be a nest itself.
    pub(crate) fn spine(&self, operator: Operator) -> Parts<'_> {
        let mut before = Parts::new();
        let mut after = Parts::new();
        let mut term = self;
        while let Some((left, right)) = term.split(operator) {
            if left.size() < right.size() {
                before.push(left);
                term = right;
            } else {
                after.push(right);
                term = left;
            }
        }
        before.push(term);
        before.extend(after.into_iter().rev());
        before
    }

    /// Every occurrence of a subterm, parents first. This unfolds the term as a tree.
    pub(crate) fn occurrences(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.args().iter().rev());
            Some(term)
        })
    }

    /// The term with each symbol changed. This unfolds the term as a tree.
    pub(crate) fn with_heads(&self, change: &dyn Fn(Head) -> Head) -> Term {
        Term::new(
            change(self.head()),
            self.args().iter().map(|arg| deep(|| arg.with_heads(change))),
        )
    }

    /// The term with its argument at `position` replaced.
    pub(crate) fn with_arg(&self, position: usize, arg: &Term) -> Term {
        let args = self.args().iter().enumerate();
        Term::new(self.head(), args.map(|(at, old)| if at == position { arg } else { old }.clone()))
    }
}

/// The distinct subterms of `roots`, each after its arguments, left to right.
pub fn subterms<'a>(roots: impl IntoIterator<Item = &'a Term>) -> Vec<Term> {
    let mut seen = FxHashSet::default();
    let mut order = Vec::new();
    let mut path: Vec<(&Term, usize)> = Vec::new();
    for root in roots {
        seen.reserve(root.room());
        order.reserve(root.room());
        if seen.insert(root) {
            path.push((root, 0));
        }
        while let Some((term, next)) = path.pop() {
            let Some(arg) = term.args().get(next) else {
                order.push(term.clone());
                continue;
            };
            path.push((term, next + 1));
            if seen.insert(arg) {
                path.push((arg, 0));
            }
        }
    }
    order
}

/// The variables of `roots`, in the order of their first occurrence.
pub fn variables<'a>(roots: impl IntoIterator<Item = &'a Term>) -> OrderedSet<Name> {
    let open = roots.into_iter().filter(|root| !root.is_closed());
    subterms(open).iter().filter_map(Term::as_var).collect()
}

/// The symbol of each distinct subterm, and then those in the definitions that they need.
fn symbols<'a>(roots: impl IntoIterator<Item = &'a Term>) -> impl Iterator<Item = Head> {
    let parts = subterms(roots);
    let defining = definitions(parts.iter().filter(|it| it.as_recursive().is_some()));
    let mut heads: Vec<Head> = parts.iter().map(Term::head).collect();
    heads.extend(parts.iter().filter_map(|it| it.as_recursive()?.constant()));
    heads.extend(defining.into_iter().flat_map(Definitions::heads));
    heads.into_iter()
}

/// The symbols of `roots` and of their definitions, innermost first.
pub fn heads<'a>(roots: impl IntoIterator<Item = &'a Term>) -> OrderedSet<Head> {
    symbols(roots).collect()
}

/// The actions of `roots`, and their sets and renamings, innermost first.
pub fn parameters<'a>(roots: impl IntoIterator<Item = &'a Term>) -> OrderedSet<Parameter> {
    symbols(roots).filter_map(Head::parameter).collect()
}

/// The actions of `roots`, also those in sets and renamings, innermost first.
pub fn actions<'a>(roots: impl IntoIterator<Item = &'a Term>) -> OrderedSet<Action> {
    parameters(roots).into_iter().flat_map(Parameter::actions).collect()
}

/// The operators of `roots`.
pub fn operators<'a>(roots: impl IntoIterator<Item = &'a Term>) -> OrderedSet<Operator> {
    heads(roots).into_iter().filter_map(Head::operator).collect()
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Term {}

/// By address, which needs no look at the node.
impl Hash for Term {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

/// The structural order: by head, then by arguments. It depends on the terms' text alone.
impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        self.head().cmp(&other.head()).then_with(|| deep(|| self.args().cmp(other.args())))
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
