//! An e-graph modulo the structural laws that can say why two ids are equal. Each id stands for
//! the term of the node that it was made for, and every union adds an edge to a forest of reasons.

use crate::budget::{Meter, Stop};
use crate::form::{Args, Node};
use crate::proof::Derivation;
use crate::rewrite::matching::node::{Terms, group};
use crate::rewrite::rules::rulebook::Rulebook;
use crate::stack::deep;
use crate::term::{Head, OrderedMap, Term};
use crate::theory::LawKind;
use egg::{Analysis, DidMerge, EGraph, Id, Justification};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// Logs the unions that egg's rebuild makes by congruence.
#[derive(Default)]
pub struct Log(RefCell<Vec<(Id, Id)>>);

impl Analysis<Node> for Log {
    type Data = ();

    fn make(_: &mut EGraph<Node, Log>, _: &Node, _: Id) {}

    fn merge(&mut self, (): &mut (), (): ()) -> DidMerge {
        DidMerge(false, false)
    }

    fn pre_union(graph: &EGraph<Node, Log>, a: Id, b: Id, justification: &Option<Justification>) {
        if *justification == Some(Justification::Congruence) && graph.find(a) != graph.find(b) {
            graph.analysis.0.borrow_mut().push((a, b));
        }
    }
}

/// An edge towards the root of a tree. A congruence is explained only when it is asked for.
#[derive(Clone)]
struct Edge {
    to: Id,
    why: Option<Derivation>,
}

/// How a term got into the graph, from which the derivation can be made if it is needed.
pub struct Added {
    pub id: Id,
    head: Head,
    args: Vec<Added>,
    /// The operands after flattening, or `None` for an id that was there.
    arranged: Option<(Vec<Id>, Vec<Args>, Args)>,
}

impl Added {
    pub fn existing(id: Id) -> Added {
        Added { id, head: Head::Nil, args: Vec::new(), arranged: None }
    }
}

impl Drop for Added {
    fn drop(&mut self) {
        let args = std::mem::take(&mut self.args);
        deep(|| drop(args));
    }
}

pub struct Congruence<'a> {
    pub graph: EGraph<Node, Log>,
    pub book: &'a Rulebook,
    pub meter: Meter,
    pub unions: usize,
    /// The process without steps, then the other units.
    constants: OrderedMap<Head, Id>,
    terms: Terms,
    edges: FxHashMap<Id, Edge>,
}

impl<'a> Congruence<'a> {
    pub fn new(book: &'a Rulebook, meter: Meter) -> Congruence<'a> {
        let mut graph = EGraph::default();
        let heads = std::iter::once(book.calculus.zero().head())
            .chain(book.laws.laws().filter_map(|law| law.unit));
        let constants = heads.map(|head| (head, graph.add(Node::new(head, &[])))).collect();
        Congruence {
            graph,
            book,
            meter,
            unions: 0,
            constants,
            terms: Terms::default(),
            edges: FxHashMap::default(),
        }
    }

    pub fn nil(&self) -> Id {
        self.graph.find(self.constants[0])
    }

    /// The id that was made for the unit of a flat operator.
    pub fn unit(&self, head: Head) -> Option<Id> {
        let entry = self.book.entry(head);
        if entry.flat { entry.laws.unit.map(|unit| self.constants[&unit]) } else { None }
    }

    pub fn term(&mut self, id: Id) -> Term {
        self.terms.get(self.graph.nodes(), id)
    }

    /// Adds a node in its arranged form. An infix operator may have any number of operands.
    pub fn add(&mut self, head: Head, args: Vec<Added>) -> Result<Added, Stop> {
        let entry = self.book.entry(head);
        let unit = self.unit(head);
        // An operand that was made as a nest of the same operator is opened, to keep nodes flat.
        let opens = |id: Id| entry.flat && self.graph.id_to_node(id).head == head;
        let chosen: Vec<Id> = args
            .iter()
            .map(|arg| if opens(arg.id) { arg.id } else { self.graph.find(arg.id) })
            .collect();
        let inner = |id: &Id| {
            self.graph.id_to_node(*id).args.iter().map(|arg| self.graph.find(*arg)).collect()
        };
        let opened: Vec<Args> = chosen
            .iter()
            .zip(&args)
            .map(|(id, arg)| if opens(arg.id) { inner(id) } else { Args::new() })
            .collect();
        let mut operands = Args::new();
        chosen.iter().zip(&opened).for_each(|(id, inner)| {
            if inner.is_empty() { operands.push(*id) } else { operands.extend_from_slice(inner) }
        });
        if let Some(unit) = unit.map(|unit| self.graph.find(unit)) {
            operands.retain(|operand| *operand != unit);
        }
        if entry.laws.has(LawKind::Commutative) {
            operands.sort_unstable();
        }
        if entry.flat && entry.laws.has(LawKind::Idempotent) {
            operands.dedup();
        }
        let before = self.graph.nodes().len();
        let id = match operands[..] {
            [] if let Some(unit) = unit => unit,
            [single] if entry.flat => single,
            _ => self.graph.add_uncanonical(Node { head, args: operands.clone() }),
        };
        self.meter.tick(4 + operands.len())?;
        if self.graph.nodes().len() > before {
            self.meter.node(2 * Meter::CELLS_PER_NODE + operands.len())?;
        }
        Ok(Added { id, head, args, arranged: Some((chosen, opened, operands)) })
    }

    /// Why the term that was added equals the term of its id. No union may come between the
    /// addition and this call that changes which class is the unit's.
    pub fn justify(&mut self, added: &Added) -> Derivation {
        let Some((chosen, opened, operands)) = &added.arranged else {
            return Derivation::same(self.term(added.id));
        };
        let entry = self.book.entry(added.head);
        let unit = self.unit(added.head).map(|unit| (unit, self.graph.find(unit)));
        let as_operand =
            |id: Id| unit.filter(|(_, class)| *class == id).map_or(id, |(unit, _)| unit);
        let targets: Vec<(Id, Args)> = chosen
            .iter()
            .zip(opened)
            .map(|(id, inner)| (as_operand(*id), inner.iter().copied().map(as_operand).collect()))
            .collect();
        let mut args = Vec::new();
        for (arg, (id, inner)) in added.args.iter().zip(targets) {
            let reached = deep(|| self.justify(arg));
            args.push(reached.then(if inner.is_empty() {
                self.explain(arg.id, id)
            } else {
                self.arguments(arg.id, &inner)
            }));
        }
        let reached = self.over(added.head, args);
        if entry.flat && operands.len() < 2 {
            let end = self.term(added.id);
            return reached.rearranged(end, &self.book.laws);
        }
        let settled = self.arguments(added.id, operands).reversed();
        reached.rearranged(settled.from().clone(), &self.book.laws).then(settled)
    }

    /// Congruence for a node, in the grouping of the term that stands for it.
    pub fn over(&self, head: Head, args: Vec<Derivation>) -> Derivation {
        match head {
            _ if args.is_empty()
                && let Some(unit) = self.book.entry(head).laws.unit =>
            {
                Derivation::same(Term::new(unit, []))
            }
            _ if self.book.entry(head).flat => {
                group(&args, &|left, right| Derivation::inside(head, vec![left, right]))
            }
            _ => Derivation::inside(head, args),
        }
    }

    /// Why the node of `id` equals the same node over `args`, which are equal to its own.
    pub fn arguments(&mut self, id: Id, args: &[Id]) -> Derivation {
        let node = self.graph.id_to_node(id).clone();
        let args = node
            .args
            .iter()
            .zip(args)
            .map(|(old, new)| deep(|| self.explain(*old, *new)))
            .collect();
        self.over(node.head, args)
    }

    fn path(&self, from: Id) -> Vec<Id> {
        std::iter::successors(Some(from), |id| self.edges.get(id).map(|edge| edge.to)).collect()
    }

    /// Why the terms of two ids of one class are equal.
    pub fn explain(&mut self, from: Id, to: Id) -> Derivation {
        let mut up = self.path(from);
        let mut down = self.path(to);
        while !up.is_empty() && up.last() == down.last() {
            up.pop();
            down.pop();
        }
        let [up, down] = [(from, up), (to, down)].map(|(start, path)| {
            let start = Derivation::same(self.term(start));
            path.into_iter().fold(start, |so_far, id| so_far.then(self.edge(id)))
        });
        up.then(down.reversed())
    }

    fn edge(&mut self, from: Id) -> Derivation {
        let Edge { to, why } = self.edges[&from].clone();
        why.unwrap_or_else(|| {
            let args = self.graph.id_to_node(to).args.clone();
            let why = self.arguments(from, &args);
            self.edges.insert(from, Edge { to, why: Some(why.clone()) });
            why
        })
    }

    /// Makes `from` the root of its tree and hangs it under `to`.
    fn link(&mut self, from: Id, to: Id, why: Option<Derivation>) {
        let mut at = from;
        let mut edge = Edge { to, why };
        while let Some(old) = self.edges.insert(at, edge) {
            edge = Edge { to: at, why: old.why.map(Derivation::reversed) };
            at = old.to;
        }
        self.unions += 1;
    }

    /// Merges two classes unless they are one; `why` derives that the ids' terms are equal.
    pub fn union(
        &mut self,
        from: Id,
        to: Id,
        why: impl FnOnce(&mut Self) -> Derivation,
    ) -> Result<(), Stop> {
        if self.graph.find(from) != self.graph.find(to) {
            let why = why(self);
            self.graph.union(from, to);
            self.link(from, to, Some(why));
            self.meter.node(8 * Meter::CELLS_PER_NODE)?;
        }
        Ok(())
    }

    pub fn rebuild(&mut self) -> Result<(), Stop> {
        self.graph.rebuild();
        for (from, to) in self.graph.analysis.0.take() {
            self.link(from, to, None);
        }
        self.meter.tick(self.graph.nodes().len())
    }

    /// The classes in a fixed order.
    pub fn classes(&self) -> Vec<Id> {
        let mut classes: Vec<Id> = self.graph.classes().map(|class| class.id).collect();
        classes.sort_unstable();
        classes
    }

    /// Adds `node` of `class` again, with the nests of `openings` for the arguments at their positions.
    pub fn rearrange(
        &mut self,
        class: Id,
        node: &Node,
        openings: &[(usize, Id)],
    ) -> Result<(), Stop> {
        let Some(id) = self.id_of(node).filter(|id| self.graph.find(*id) == self.graph.find(class))
        else {
            return Ok(());
        };
        let mut args = node.args.clone();
        for (at, nest) in openings.iter() {
            args[*at] = *nest;
        }
        let added = self.add(node.head, args.iter().copied().map(Added::existing).collect())?;
        self.union(id, added.id, |this| this.arguments(id, &args).then(this.justify(&added)))
    }

    /// Adds a `node` of a sequence again, nested to the right. `link` gives the node to read a class
    /// by, if that is a sequence too.
    pub fn reassociate(
        &mut self,
        node: &Node,
        link: impl Fn(&Congruence, Id) -> Option<Node>,
    ) -> Result<(), Stop> {
        let head = node.head;
        let mut links = OrderedMap::<Id, (Id, Node)>::default();
        let mut last = node.args[0];
        while !links.contains_key(&last)
            && let Some(link) = link(self, last)
            && let Some(id) = self.id_of(&link)
            && self.graph.find(id) == self.graph.find(last)
        {
            let rest = link.args[1];
            links.insert(last, (id, link));
            last = rest;
        }
        let id = match self.id_of(node) {
            Some(id) if !links.is_empty() => id,
            _ => return Ok(()),
        };
        let mut added = self.add(head, [last, node.args[1]].map(Added::existing).into())?;
        for (_, link) in links.values().rev() {
            added = self.add(head, vec![Added::existing(link.args[0]), added])?;
        }
        self.union(id, added.id, |this| {
            let mut first = Derivation::same(this.term(last));
            for (class, (id, link)) in links.iter().rev() {
                let rest = vec![Derivation::same(this.term(link.args[0])), first];
                let opened = this.explain(*class, *id).then(this.arguments(*id, &link.args));
                first = opened.then(Derivation::inside(head, rest));
            }
            let parts = vec![first, Derivation::same(this.term(node.args[1]))];
            let opened = this.arguments(id, &node.args).then(Derivation::inside(head, parts));
            let built = this.justify(&added);
            opened.rearranged(built.from().clone(), &this.book.laws).then(built)
        })
    }

    /// An id whose node is congruent to `node`, argument by argument.
    pub fn id_of(&mut self, node: &Node) -> Option<Id> {
        self.graph.lookup(node.clone()).map(|_| self.graph.add_uncanonical(node.clone()))
    }
}
