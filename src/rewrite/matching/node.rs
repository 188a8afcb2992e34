//! The terms that e-nodes stand for. An associative and commutative operator is one node with all its operands, sorted.

use crate::form::Node;
use crate::stack::deep;
use crate::term::{Head, Operator, Term};
use egg::Id;

/// Operands up to this many are grouped to the left; more are halved again and again, so that proofs
/// about long sums stay shallow.
const LONGEST_CHAIN: usize = 16;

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
