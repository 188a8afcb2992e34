//! Normal forms by saturation alone: the oriented rules add to the e-graph until nothing is new, and
//! extraction picks the form. It shares the rules with the normaliser, and none of its control.
//!
//! A class that has a term in the grammar is matched through that term only. Otherwise the class of
//! `0`, which has `0 ||_ x` for every `x`, would never stop giving new matches.

use super::congruence::Congruence;
use super::extract::Aim;
use super::saturation::Saturation;
use crate::budget::{Budget, Stop, attempt};
use crate::form::Node;
use crate::proof::Derivation;
use crate::rewrite::matching::modulo::{Match, Matcher, Value, View};
use crate::rewrite::rules::prover::Prover;
use crate::rewrite::rules::rulebook::{HeadRules, Rule, Rulebook, Selection, Trigger};
use crate::term::{self, Head, Operator, Term};
use crate::theory::{LawKind, Laws, quantifier};
use crate::{form, trial};
use egg::Id;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::borrow::Cow;

/// An e-graph after saturation.
pub struct Saturated {
    pub rounds: usize,
    /// The nodes of each class. An argument is the position of a class, and the term's own is first.
    pub classes: Vec<Vec<(Head, Vec<usize>)>>,
    /// The limit that ended it, unless nothing was new.
    pub stop: Option<Stop>,
}

/// Which nodes a round takes up.
#[derive(Clone, Copy, PartialEq)]
enum RoundScope {
    /// Those whose arguments all have a term in the grammar.
    Innermost,
    All,
}

struct Pruned<'a> {
    graph: &'a egg::EGraph<Node, super::congruence::Log>,
    book: &'a Rulebook,
    settled: &'a FxHashMap<Id, Node>,
}

impl View for Pruned<'_> {
    fn laws(&self, head: Head) -> Laws {
        self.book.entry(head).laws
    }

    fn is_sequence(&self, operator: Operator) -> bool {
        self.book.entry(Head::Op(operator)).is_sequence
    }

    fn nodes(&self, class: Id) -> &[Node] {
        self.settled.get(&class).map_or(&self.graph[class].nodes, std::slice::from_ref)
    }

    fn operands(&self, operator: Operator, class: Id) -> SmallVec<[Cow<'_, [Id]>; 1]> {
        let mut operands = Vec::new();
        let mut pending = vec![class];
        while let Some(next) = pending.pop() {
            match self.settled.get(&next).or_else(|| {
                self.nodes(next).iter().find(|it| {
                    next == class
                        && operands.is_empty()
                        && it.head == Head::Op(operator)
                        && !it.args.contains(&class)
                })
            }) {
                Some(node) if node.head == Head::Op(operator) => {
                    pending.extend(node.args.iter().rev())
                }
                Some(node) if Some(node.head) == self.book.entry(Head::Op(operator)).laws.unit => {}
                _ => operands.push(next),
            }
        }
        smallvec![operands.into()]
    }
}

impl Pruned<'_> {
    /// The one way in which a distributive rule takes a sum apart, where there are exponentially many.
    fn split(&self, entry: &HeadRules, rule: usize, node: &Node) -> Option<Vec<Match>> {
        let own = entry.candidates.iter().filter(|it| it.rule == rule);
        let distributions: Vec<_> = own
            .filter_map(|it| {
                if let Trigger::Distribution(distribution, at) = &it.trigger {
                    Some((distribution, *at))
                } else {
                    None
                }
            })
            .collect();
        let matches = distributions.iter().filter_map(|&(distribution, at)| {
            let mut found = Match::unbound(entry.rules[rule].slots.len());
            let parts = self.operands(Operator::Sum, node.args[at]).pop()?;
            let root = distribution.root.as_ref();
            if parts.len() <= 1 || root.is_some_and(|it| !it.accepts(node.head, &mut found.actions))
            {
                return None;
            }
            let others = node
                .args
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != at)
                .map(|(_, arg)| Value::Class(*arg));
            let halves = <[&[Id]; 2]>::from(parts.split_at(parts.len() / 2))
                .map(|half| Value::Group(Operator::Sum, half.to_vec()));
            for (value, slot) in
                others.chain(halves).zip(distribution.others.iter().chain(&distribution.summands))
            {
                found.values[*slot] = value;
            }
            Some(found)
        });
        (!distributions.is_empty()).then(|| matches.take(1).collect())
    }
}

impl<'a> Saturation<'a> {
    /// Applies each rule wherever it fits and has not yet, and says whether there was such a place.
    fn directed_round(
        &mut self,
        settled: &FxHashMap<Id, Node>,
        reach: RoundScope,
    ) -> Result<bool, Stop> {
        let book = self.graph.book;
        let classes = self.graph.classes();
        let view = Pruned { graph: &self.graph.graph, book, settled };
        let mut proposed: Vec<(&'a Rule, Match)> = Vec::new();
        for (class, node) in
            classes.iter().flat_map(|class| view.nodes(*class).iter().map(|node| (*class, node)))
        {
            self.graph.meter.tick(4)?;
            let entry = book.entry(node.head);
            let is_ready = node.args.iter().all(|arg| settled.contains_key(arg));
            if !is_ready && reach == RoundScope::Innermost {
                continue;
            }
            for (at, rule) in entry.rules.iter().enumerate() {
                let law = rule.fact.law();
                if entry.is_sequence && law.is_some_and(|it| it.kind == LawKind::Associative) {
                    continue;
                }
                let mut found = Vec::new();
                if let Some(split) = view.split(entry, at, node) {
                    found = split;
                } else {
                    let args = entry
                        .flat_operator(node.head)
                        .and_then(|it| view.operands(it, class).pop());
                    // A sequence can be cut anywhere, and one cut leads to the same form as all.
                    let accept = |it: &Match| {
                        found.push(it.clone());
                        rule.left.has_sequence()
                            && quantifier::admits(
                                self.theory,
                                &rule.fact.schema.over,
                                &it.assignment(),
                            )
                    };
                    let matcher = Matcher {
                        view: &view,
                        pattern: &rule.left,
                        collapses: rule.collapses,
                        meter: &mut self.graph.meter,
                        accept,
                    };
                    matcher.at_node(
                        node.head,
                        args.as_deref().unwrap_or(&node.args),
                        &mut Match::unbound(rule.slots.len()),
                    )?;
                }
                let number =
                    || book.rules().position(|it| std::ptr::eq(it, rule)).unwrap_or_default();
                proposed.extend(
                    found
                        .into_iter()
                        .filter(|it| self.applied.insert((number(), it.clone())))
                        .map(|it| (rule, it)),
                );
            }
        }
        for (rule, found) in proposed.iter() {
            self.apply(rule, found)?;
        }
        Ok(!proposed.is_empty())
    }

    /// Sorts the operands of each commutative node, and opens those that have settled as a nest of
    /// the same operator, until that merges nothing. Gives the best node of each settled class.
    fn settle(&mut self) -> Result<FxHashMap<Id, Node>, Stop> {
        loop {
            self.graph.rebuild()?;
            let book = self.graph.book;
            let settled = self.in_grammar();
            let before = self.graph.unions;
            let commuting = self.graph.classes().into_iter().flat_map(|class| {
                let nodes = self.graph.graph[class].iter();
                nodes
                    .filter(|it| book.entry(it.head).laws.has(LawKind::Commutative))
                    .map(move |it| (class, it.clone()))
            });
            for (class, node) in commuting.collect::<Vec<_>>() {
                let is_ready = book.entry(node.head).flat
                    && node.args.iter().all(|arg| settled.contains_key(arg));
                let nests = node
                    .args
                    .iter()
                    .enumerate()
                    .filter(|(_, arg)| is_ready && settled[arg].head == node.head);
                let openings: Vec<_> = nests
                    .filter_map(|(at, arg)| Some((at, self.graph.id_of(&settled[arg])?)))
                    .collect();
                self.graph.rearrange(class, &node, &openings)?;
            }
            self.nest_to_the_right(&settled)?;
            if before == self.graph.unions {
                return Ok(settled);
            }
        }
    }

    /// Associativity of a sequence is no rule here, since it would add every grouping.
    fn nest_to_the_right(&mut self, settled: &FxHashMap<Id, Node>) -> Result<(), Stop> {
        let book = self.graph.book;
        let mut sequences = Vec::new();
        for class in self.graph.classes().into_iter().filter(|it| !settled.contains_key(it)) {
            let nodes = self.graph.graph[class].iter();
            sequences.extend(nodes.filter(|it| book.entry(it.head).is_sequence).cloned());
        }
        for node in sequences {
            let link = |graph: &Congruence, class: Id| {
                let nodes =
                    settled.get(&class).map_or(&graph.graph[class].nodes[..], std::slice::from_ref);
                nodes.iter().find(|it| it.head == node.head).cloned()
            };
            self.graph.reassociate(&node, link)?;
        }
        Ok(())
    }

    fn run_directed(&mut self) -> Result<(), Stop> {
        loop {
            let settled = self.settle()?;
            self.rounds += 1;
            if !self.directed_round(&settled, RoundScope::Innermost)?
                && !self.directed_round(&settled, RoundScope::All)?
            {
                return Ok(());
            }
        }
    }

    fn listed(&self, root: Id, stop: Option<Stop>) -> Saturated {
        let graph = &self.graph.graph;
        let order: term::OrderedSet<Id> =
            std::iter::once(graph.find(root)).chain(self.graph.classes()).collect();
        let node = |node: &Node| {
            (
                node.head,
                node.args.iter().filter_map(|arg| order.get_index_of(&graph.find(*arg))).collect(),
            )
        };
        let nodes = |class: &Id| itertools::sorted(graph[*class].nodes.iter().map(node)).collect();
        Saturated { rounds: self.rounds, classes: order.iter().map(nodes).collect(), stop }
    }
}

/// The derivation to the extracted term. Where the oriented rules may not suffice, a second
/// e-graph takes every equation in both directions.
pub fn by_saturation(
    prover: &Prover,
    term: &Term,
    budget: &Budget,
) -> Result<(Derivation, Saturated), Stop> {
    let universe = trial::universe(prover.theory(), term::parameters([term]));
    let mut saturation =
        Saturation::with(prover, Selection::Oriented, universe.clone(), budget.clone());
    let (root, _) = saturation.insert(term)?;
    let stop = saturation.run_directed().err();
    attempt(stop.map_or(Ok(Some(())), Err))?;
    let best =
        saturation.best(term, Aim::Smallest)?.unwrap_or_else(|| Derivation::same(term.clone()));
    let best = best.clone().then(prover.sorted(best.to(), budget)?);
    let first = saturation.listed(root, stop);
    if stop.is_some()
        || !prover.is_partial(budget)
            && form::is_normal(prover.theory().calculus(), &form::Listing::of(best.to()))
    {
        return Ok((best, first));
    }
    let mut saturation = Saturation::new(prover, universe, budget.capped(Budget::FORM_SATURATION));
    let (root, _) = saturation.insert(best.to())?;
    let stop = saturation.run(&|_| false).err();
    attempt(stop.map_or(Ok(Some(())), Err))?;
    let Some(better) = saturation.best(best.to(), Aim::Smallest)? else {
        return Ok((best, first));
    };
    let second = saturation.listed(root, stop);
    Ok((
        best.then(better.clone()).then(prover.sorted(better.to(), budget)?),
        Saturated { rounds: first.rounds + second.rounds, ..second },
    ))
}
