//! The normaliser's e-graph. Each class has one normal node, which leads it; a redex that may be
//! met again is added to the class of its result, so egg's lookup answers it the next time.

use crate::budget::{Meter, Stop};
use crate::rewrite::matching::modulo::View;
use crate::rewrite::matching::node::Node;
use crate::rewrite::rules::rulebook::Rulebook;
use crate::term::{Head, Operator};
use crate::theory::LawKind;
use egg::{EGraph, Id};
use smallvec::{SmallVec, smallvec};
use std::borrow::Cow;

/// A graph of more nodes than this is freed on another thread.
const LARGE: usize = 10_000;

pub struct Graph<'a> {
    pub egraph: EGraph<Node, ()>,
    book: &'a Rulebook,
    nil: Option<Id>,
}

impl<'a> Graph<'a> {
    pub fn new(book: &'a Rulebook) -> Graph<'a> {
        Graph { egraph: EGraph::default(), book, nil: None }
    }

    #[inline]
    pub fn node(&self, id: Id) -> &Node {
        self.egraph.id_to_node(id)
    }

    /// The class of a node, and whether the node is new.
    #[inline]
    fn insert(&mut self, node: Node, meter: &mut Meter) -> Result<(Id, bool), Stop> {
        let (before, references) = (self.egraph.nodes().len(), node.args.len());
        let id = self.egraph.add(node);
        let is_new = self.egraph.nodes().len() > before;
        if is_new { meter.node(references) } else { meter.tick(1) }.map(|()| (id, is_new))
    }

    /// Adds a normal node.
    #[inline]
    pub fn add(&mut self, head: Head, args: &[Id], meter: &mut Meter) -> Result<Id, Stop> {
        if let (Head::Nil, Some(nil)) = (head, self.nil) {
            return Ok(nil);
        }
        let (id, _) = self.insert(Node::new(head, args), meter)?;
        if head == Head::Nil {
            self.nil = Some(id);
        }
        Ok(id)
    }

    pub fn remember(&mut self, redex: Node, result: Id, meter: &mut Meter) -> Result<(), Stop> {
        if let (id, true) = self.insert(redex, meter)? {
            // The new class has no parents, so the normal node stays the leader and no rebuild is due.
            self.egraph.union(result, id);
        }
        Ok(())
    }

    /// Flattens and sorts the operands from `mark` on, dropping units and repeats where the laws
    /// of the operator allow.
    pub fn arrange(
        &self,
        operator: Operator,
        operands: &mut Vec<Id>,
        mark: usize,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let laws = self.book.entry(Head::Op(operator)).laws;

        let (given, mut kept) = (operands.len(), mark);
        for at in mark..given {
            let operand = operands[at];
            let node = self.node(operand);
            if Some(node.head) == laws.unit {
                continue;
            }
            if node.head == Head::Op(operator) {
                operands.extend_from_slice(&node.args);
                meter.fits(operands.len())?;
            } else {
                operands[kept] = operand;
                kept += 1;
            }
        }
        operands.drain(kept..given);
        operands[mark..].sort_unstable();
        if laws.has(LawKind::Idempotent) && operands.len() > mark {
            kept = mark + 1;
            for at in mark + 1..operands.len() {
                operands[kept] = operands[at];
                kept += usize::from(operands[kept] != operands[kept - 1]);
            }
            operands.truncate(kept);
        }
        meter.tick(operands.len() - mark)
    }

    /// The node of arranged operands.
    pub fn gather(
        &mut self,
        operator: Operator,
        operands: &[Id],
        meter: &mut Meter,
    ) -> Result<Id, Stop> {
        let (head, entry) = (Head::Op(operator), self.book.entry(Head::Op(operator)));
        match operands {
            [] => self.add(
                entry.laws.unit.ok_or(Stop::Defect("an empty nest has no unit"))?,
                &[],
                meter,
            ),
            [single] => Ok(*single),
            [firsts @ .., last] if entry.is_sequence => {
                firsts.iter().try_rfold(*last, |rest, first| self.add(head, &[*first, rest], meter))
            }
            _ => self.add(head, operands, meter),
        }
    }
}

impl View for Graph<'_> {
    fn nodes(&self, class: Id) -> &[Node] {
        std::slice::from_ref(self.node(class))
    }

    fn operands(&self, operator: Operator, class: Id) -> SmallVec<[Cow<'_, [Id]>; 1]> {
        let node = self.node(class);
        smallvec![match node.head {
            head if head == Head::Op(operator) => Cow::Borrowed(&node.args[..]),
            head if Some(head) == self.book.entry(Head::Op(operator)).laws.unit =>
                Cow::Borrowed(&[][..]),
            _ => Cow::Owned(vec![class]),
        }]
    }
}

impl Drop for Graph<'_> {
    fn drop(&mut self) {
        if self.egraph.nodes().len() > LARGE {
            crate::threads::drop_elsewhere(std::mem::take(&mut self.egraph));
        }
    }
}
