//! The derivations behind a normalisation, kept on a stack beside it. The normaliser extends the
//! top one as it goes; when nothing is recorded, every operation here is a single test.

use crate::form::Node;
use crate::proof::{Derivation, LawBook};
use crate::rewrite::matching::node::Terms;
use crate::rewrite::rules::rulebook::Rule;
use crate::term::{Head, Parameter, Term};
use crate::theory::Theory;
use egg::Id;
use rustc_hash::FxHashMap;

type Nodes = [Node];

#[derive(Clone, Copy, PartialEq)]
pub enum Recording {
    Off,
    On,
}

/// A derivation, if recording is on.
pub type Why = Option<Derivation>;

pub fn then(first: Why, second: Why) -> Why {
    Some(first?.then(second?))
}

pub struct Trail<'a> {
    theory: &'a Theory,
    laws: &'a LawBook,
    recording: Recording,
    pub terms: Terms,
    stack: Vec<Derivation>,
    /// From each stored redex to its normal form.
    remembered: FxHashMap<Node, Derivation>,
}

impl<'a> Trail<'a> {
    pub fn new(theory: &'a Theory, laws: &'a LawBook, recording: Recording) -> Trail<'a> {
        Trail {
            theory,
            laws,
            recording,
            terms: Terms::default(),
            stack: Vec::new(),
            remembered: FxHashMap::default(),
        }
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.recording == Recording::On
    }

    /// Runs `work` only when recording, and keeps it out of the hot path.
    #[inline]
    fn record(&mut self, work: impl FnOnce(&mut Self)) {
        #[cold]
        #[inline(never)]
        fn run<'a>(trail: &mut Trail<'a>, work: impl FnOnce(&mut Trail<'a>)) {
            work(trail);
        }
        if self.is_on() {
            run(self, work);
        }
    }

    #[inline]
    pub fn push(&mut self, why: Why) {
        self.stack.extend(why);
    }

    #[inline]
    pub fn pop(&mut self) -> Why {
        self.stack.pop()
    }

    /// Starts a derivation at a term.
    #[inline]
    pub fn start(&mut self, term: &Term) {
        self.record(|trail| trail.stack.push(Derivation::same(term.clone())));
    }

    /// Starts a derivation at the term of `id`.
    #[inline]
    pub fn start_at(&mut self, graph: &Nodes, id: Id) {
        self.record(|trail| trail.stack.push(Derivation::same(trail.terms.get(graph, id))));
    }

    /// Starts a derivation at a node, which need not be in the graph.
    #[inline]
    pub fn start_over(&mut self, graph: &Nodes, head: Head, args: &[Id]) {
        self.record(|trail| {
            trail.stack.push(Derivation::same(crate::rewrite::matching::node::assemble(
                head,
                trail.terms.all(graph, args),
            )))
        });
    }

    /// Replaces the top `arity` derivations by the one for `head` over them.
    #[inline]
    pub fn inside(&mut self, head: Head, arity: usize) {
        self.record(|trail| {
            let args = trail.stack.split_off(trail.stack.len() - arity);
            trail.stack.push(match arity {
                0..=2 => Derivation::inside(head, args),
                _ if head.operator().is_some_and(|operator| !operator.is_infix()) => {
                    Derivation::inside(head, args)
                }
                _ => crate::rewrite::matching::node::group(&args, &|left, right| {
                    Derivation::inside(head, vec![left, right])
                }),
            });
        });
    }

    /// Appends the top derivation to the one below, with a rearrangement between them if needed.
    #[inline]
    pub fn append(&mut self) {
        self.record(|trail| {
            if let (Some(second), Some(first)) = (trail.stack.pop(), trail.stack.pop()) {
                trail.stack.push(first.rearranged(second.from().clone(), trail.laws).then(second));
            }
        });
    }

    /// Rearranges the end of the top derivation into the term of `id`.
    #[inline]
    pub fn arrive(&mut self, graph: &Nodes, id: Id) {
        self.start_at(graph, id);
        self.append();
    }

    /// Pushes the instance of a rule, given a normal form for each variable.
    #[inline]
    pub fn cite(&mut self, graph: &Nodes, rule: &Rule, assignment: &[Parameter], values: &[Id]) {
        self.record(|trail| {
            let values = trail.terms.all(graph, values);
            trail.cite_terms(rule, assignment, values);
        });
    }

    pub fn cite_terms(&mut self, rule: &Rule, assignment: &[Parameter], values: Vec<Term>) {
        let substitution = rule.slots.iter().copied().zip(values).collect();
        self.stack.push(
            Derivation::cite(self.theory, &rule.fact, assignment, substitution)
                .directed(rule.direction),
        );
    }

    /// Keeps the top derivation as that of a stored redex.
    #[inline]
    pub fn remember(&mut self, redex: &Node) {
        self.record(|trail| {
            trail.remembered.extend(trail.stack.last().map(|why| (redex.clone(), why.clone())))
        });
    }

    /// Extends the top derivation from a node that the graph has, in the class `id`.
    #[inline]
    pub fn recall(&mut self, graph: &Nodes, node: &Node, id: Id) {
        self.record(|trail| {
            match trail.remembered.get(node) {
                Some(why) => trail.stack.push(why.clone()),
                None => trail.start_at(graph, id),
            }
            trail.append();
        });
    }
}
