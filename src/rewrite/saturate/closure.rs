//! Equality of sums when `+` is associative, commutative and idempotent. A class absorbs the
//! summands of its sums, and any class of which it absorbs a whole sum; two classes that absorb
//! each other are equal. This decides sums without enumerating their subsets.

use super::congruence::{Added, Congruence};
use crate::budget::Stop;
use crate::form::Args;
use crate::proof::Derivation;
use crate::stack::deep;
use crate::term::{Head, Operator, OrderedMap, Term};
use egg::Id;
use rustc_hash::FxHashMap;

/// A sum node: its id, its class and its summands' classes.
struct Sum {
    id: Id,
    class: Id,
    summands: Args,
}

/// Why a class is absorbed.
#[derive(Clone, Copy)]
enum Cause {
    Itself,
    /// It is a summand of this sum, whose class is absorbed.
    Summand(usize),
    /// It is the class of this sum, whose summands are absorbed.
    Whole(usize),
}

#[derive(Default)]
pub struct Closure {
    sums: Vec<Sum>,
    /// For each class that has a sum, what it absorbs.
    absorbed: OrderedMap<Id, OrderedMap<Id, Cause>>,
}

impl Closure {
    /// The graph must be rebuilt.
    pub fn of(graph: &mut Congruence) -> Result<Closure, Stop> {
        let mut closure = Closure::default();
        let mut owned = OrderedMap::<Id, Vec<usize>>::default();
        let mut containing = FxHashMap::<Id, Vec<usize>>::default();
        for class in graph.classes() {
            let sums: Vec<_> =
                graph.graph[class].iter().filter(|node| node.head == Head::SUM).cloned().collect();
            for node in sums {
                let Some(id) = graph.id_of(&node) else { continue };
                owned.entry(class).or_default().push(closure.sums.len());
                for summand in node.args.iter() {
                    containing.entry(*summand).or_default().push(closure.sums.len());
                }
                closure.sums.push(Sum { id, class, summands: node.args });
            }
        }
        for &class in owned.keys() {
            let mut absorbed = OrderedMap::from_iter([(class, Cause::Itself)]);
            let mut seen = FxHashMap::<usize, usize>::default();
            let mut next = 0;
            while let Some((&member, _)) = absorbed.get_index(next) {
                next += 1;
                for &sum in owned.get(&member).into_iter().flatten() {
                    graph.meter.tick(closure.sums[sum].summands.len())?;
                    for summand in &closure.sums[sum].summands {
                        absorbed.entry(*summand).or_insert(Cause::Summand(sum));
                    }
                }
                for &sum in containing.get(&member).into_iter().flatten() {
                    graph.meter.tick(1)?;
                    let count = seen.entry(sum).or_default();
                    *count += 1;
                    if *count == closure.sums[sum].summands.len() {
                        absorbed.entry(closure.sums[sum].class).or_insert(Cause::Whole(sum));
                    }
                }
            }
            closure.absorbed.insert(class, absorbed);
        }
        Ok(closure)
    }

    /// The classes that `class` absorbs, itself included.
    pub fn members(&self, class: Id) -> Vec<Id> {
        self.absorbed.get(&class).map_or(vec![class], |absorbed| absorbed.keys().copied().collect())
    }

    fn absorbs(&self, class: Id, other: Id) -> bool {
        self.absorbed.get(&class).is_some_and(|absorbed| absorbed.contains_key(&other))
    }

    /// Merges the classes that absorb each other, and adds each sum without a summand that
    /// another of its summands absorbs, for extraction to find.
    pub fn apply(&self, graph: &mut Congruence) -> Result<(), Stop> {
        for (&class, absorbed) in &self.absorbed {
            graph.meter.tick(absorbed.len())?;
            for &other in
                absorbed.keys().filter(|other| **other < class && self.absorbs(**other, class))
            {
                graph.union(class, other, |graph| {
                    let back =
                        self.absorption(graph, other, class, &mut FxHashMap::default()).reversed();
                    let there = self.absorption(graph, class, other, &mut FxHashMap::default());
                    there.rearranged(back.from().clone(), &graph.book.laws).then(back)
                })?;
            }
        }
        for Sum { summands, .. } in &self.sums {
            graph.meter.tick(summands.len() * summands.len())?;
            let mut kept = summands.to_vec();
            for summand in summands {
                if kept.iter().any(|other| other != summand && self.absorbs(*other, *summand)) {
                    kept.retain(|other| other != summand);
                }
            }
            if kept.len() < summands.len() {
                graph.add(Head::SUM, kept.into_iter().map(Added::existing).collect())?;
            }
        }
        Ok(())
    }

    /// Derives `class = class + member`.
    fn absorption(
        &self,
        graph: &mut Congruence,
        class: Id,
        member: Id,
        known: &mut FxHashMap<Id, Derivation>,
    ) -> Derivation {
        if let Some(known) = known.get(&member) {
            return known.clone();
        }
        let laws = graph.book.laws.clone();
        let plus =
            |left: Derivation, right: Derivation| Derivation::inside(Head::SUM, vec![left, right]);
        let own = graph.term(class);
        let added = graph.term(member);
        let same = |term: &Term| Derivation::same(term.clone());
        // From `class + sum's class` to `class + (its summands)`.
        let open = |graph: &mut Congruence, sum: &Sum| {
            plus(
                same(&own),
                graph.explain(sum.class, sum.id).then(graph.arguments(sum.id, &sum.summands)),
            )
        };
        let derivation = deep(|| match self.absorbed[&class][&member] {
            Cause::Itself => same(&own)
                .rearranged(Term::binary(Operator::Sum, own.clone(), added.clone()), &laws),
            Cause::Summand(sum) => {
                let sum = &self.sums[sum];
                let opened = self.absorption(graph, class, sum.class, known).then(open(graph, sum));
                let back = plus(opened.clone().reversed(), same(&added));
                opened.rearranged(back.from().clone(), &laws).then(back)
            }
            Cause::Whole(sum) => {
                let sum = &self.sums[sum];
                let all = sum.summands.iter().fold(same(&own), |so_far, summand| {
                    let one = self.absorption(graph, class, *summand, known);
                    one.then(plus(so_far, same(&graph.term(*summand))))
                });
                let back = open(graph, sum).reversed();
                all.rearranged(back.from().clone(), &laws).then(back)
            }
        });
        known.insert(member, derivation.clone());
        derivation
    }
}
