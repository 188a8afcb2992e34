//! E-nodes. An associative and commutative operator is one node with all its operands, sorted.

use crate::stack::deep;
use crate::term::{Head, Operator, Term};
use egg::{Id, Language};
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};

/// Operands up to this many are grouped to the left; more are halved again and again, so that proofs
/// about long sums stay shallow.
const LONGEST_CHAIN: usize = 16;

pub type Args = SmallVec<[Id; 4]>;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    pub head: Head,
    pub args: Args,
}

// egg clones and hashes a node several times for each one that it adds, and the derived forms of
// both are much slower than these.
impl Clone for Node {
    #[inline]
    fn clone(&self) -> Node {
        Node::new(self.head, &self.args)
    }
}

impl Hash for Node {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.head.hash(state);
        for arg in self.args.iter() {
            arg.hash(state);
        }
    }
}

impl Node {
    #[inline]
    pub fn new(head: Head, args: &[Id]) -> Node {
        let args = match *args {
            [first] => Args::from_buf_and_len([first; 4], 1),
            [first, second] => Args::from_buf_and_len([first, second, second, second], 2),
            _ => Args::from_slice(args),
        };
        Node { head, args }
    }
}

impl Language for Node {
    type Discriminant = Head;

    fn discriminant(&self) -> Head {
        self.head
    }

    fn matches(&self, other: &Node) -> bool {
        self.head == other.head && self.args.len() == other.args.len()
    }

    fn children(&self) -> &[Id] {
        &self.args
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.args
    }
}

/// Where `part` operands out of `all` are split at the root of the term that stands for them.
pub fn split_point(part: usize, all: usize) -> usize {
    if all <= LONGEST_CHAIN { part - 1 } else { part / 2 }
}

/// Joins `operands`, of which there is at least one, in the shape of [`split_point`].
pub fn group<T: Clone>(operands: &[T], join: &impl Fn(T, T) -> T) -> T {
    fn part<T: Clone>(operands: &[T], all: usize, join: &impl Fn(T, T) -> T) -> T {
        if let [single] = operands {
            return single.clone();
        }
        let (left, right) = operands.split_at(split_point(operands.len(), all));
        join(part(left, all, join), part(right, all, join))
    }
    part(operands, operands.len(), join)
}

/// The term of a node over the given arguments.
pub fn assemble(head: Head, args: Vec<Term>) -> Term {
    match head {
        Head::Op(operator) if args.len() > 2 && operator.is_infix() => joined(operator, &args),
        _ => Term::new(head, args),
    }
}

/// The operands joined by `operator`. There is at least one.
pub fn joined(operator: Operator, operands: &[Term]) -> Term {
    group(operands, &|left, right| Term::binary(operator, left, right))
}

/// The term that each id stands for: that of the node which it was created for.
#[derive(Default)]
pub struct Terms(Vec<Option<Term>>);

impl Terms {
    pub fn get(&mut self, graph: &[Node], id: Id) -> Term {
        self.0.resize(graph.len(), None);
        if let Some(term) = &self.0[usize::from(id)] {
            return term.clone();
        }
        let node = &graph[usize::from(id)];
        let term = assemble(node.head, deep(|| self.all(graph, &node.args)));
        self.0[usize::from(id)] = Some(term.clone());
        term
    }

    pub fn all(&mut self, graph: &[Node], ids: &[Id]) -> Vec<Term> {
        ids.iter().map(|id| self.get(graph, *id)).collect()
    }
}
