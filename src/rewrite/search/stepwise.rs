//! Proofs as a person would write them. Normalising both sides expands subterms only to fold them
//! up again; here normal forms merely say which parts are equal, and a part is unfolded only when
//! the other side has no counterpart for it.

use crate::budget::{Budget, Stop};
use crate::proof::Derivation;
use crate::rewrite::matching::node::joined;
use crate::rewrite::reduce::normalizer::Normalizer;
use crate::rewrite::reduce::trail::Recording;
use crate::rewrite::rules::prover::Prover;
use crate::rewrite::rules::rulebook::{Role, Selection};
use crate::sorting::Ordered;
use crate::stack::deep;
use crate::term::{Equation, Head, Operator, OrderedMap, Substitution, Term};
use crate::theory::{LawKind, instances};
use crate::trial;
use egg::Id;
use itertools::Itertools;

struct Stepwise<'a> {
    prover: &'a Prover,
    shrinking: Normalizer<'a>,
    full: Normalizer<'a>,
    /// The instances of the rules that make terms bigger, oriented.
    growing: Vec<Derivation>,
}

type Connection = Result<Option<Derivation>, Stop>;

impl Stepwise<'_> {
    fn meaning(&mut self, term: &Term) -> Result<Id, Stop> {
        self.full.normalize(term).map(|reduced| reduced.id)
    }

    fn is_flat(&self, operator: Operator) -> bool {
        self.prover.rulebook(Selection::Shrinking).entry(Head::Op(operator)).flat
    }

    /// The term, and the term with its arguments swapped if its operator commutes.
    fn readings(&self, term: &Term) -> Vec<Derivation> {
        let commutes = self
            .prover
            .rulebook(Selection::Oriented)
            .entry(term.head())
            .laws
            .has(LawKind::Commutative);
        let swapped = commutes.then(|| Term::new(term.head(), term.args().iter().rev().cloned()));
        [term.clone()]
            .into_iter()
            .chain(swapped)
            .map(|reading| Derivation::rearrange(term.clone(), reading, self.prover.laws()))
            .collect()
    }

    fn simplified(&mut self, so_far: Derivation) -> Connection {
        Ok(self.shrinking.normalize(so_far.to())?.why.map(|why| so_far.then(why)))
    }

    fn connect(&mut self, from: &Term, to: &Term) -> Connection {
        self.shrinking.meter.tick(from.size() + to.size())?;
        if self.meaning(from)? != self.meaning(to)? {
            return Ok(None);
        }
        let mut sides = [from, to].map(|side| Derivation::same(side.clone()));
        for round in 0..Budget::STEPWISE_UNFOLDINGS {
            if let Some(middle) = deep(|| self.by_parts(sides[0].to(), sides[1].to()))? {
                let [there, back] = sides;
                return Ok(Some(there.then(middle).then(back.reversed())));
            }
            let unfolded = if round == 0 { sides.clone() } else { self.unfold_unmatched(&sides)? };
            let [Some(there), Some(back)] =
                [self.simplified(unfolded[0].clone())?, self.simplified(unfolded[1].clone())?]
            else {
                break;
            };
            if round > 0 && (there.to(), back.to()) == (sides[0].to(), sides[1].to()) {
                break;
            }
            sides = [there, back];
        }
        let there = self.full.normalize(from)?.why;
        let back = self.full.normalize(to)?.why;
        Ok(there.zip(back).map(|(there, back)| there.then(back.reversed())))
    }

    /// Connects two terms of one shape argument by argument, or operand by operand.
    fn by_parts(&mut self, from: &Term, to: &Term) -> Connection {
        if from == to {
            return Ok(Some(Derivation::same(from.clone())));
        }
        if let Some(operator) = [from, to]
            .iter()
            .filter_map(|side| side.head().operator())
            .find(|operator| self.is_flat(*operator))
        {
            return self.by_operands(operator, from, to);
        }
        if from.head() != to.head() {
            return Ok(None);
        }
        for reading in self.readings(from) {
            let pairs = reading.to().args().iter().zip(to.args());
            if pairs.clone().try_fold(true, |all, (from, to)| {
                Ok(all && self.meaning(from)? == self.meaning(to)?)
            })? {
                let args: Option<Vec<Derivation>> =
                    pairs.map(|(from, to)| self.connect(from, to)).try_collect()?;
                return Ok(
                    args.map(|args| reading.clone().then(Derivation::inside(from.head(), args)))
                );
            }
        }
        Ok(None)
    }

    fn operands(&mut self, operator: Operator, term: &Term) -> Result<Vec<(Id, Term)>, Stop> {
        term.operands(operator)
            .map(|operand| Ok((self.meaning(operand)?, operand.clone())))
            .collect()
    }

    /// Takes the operands of both sides to one representative for each meaning.
    fn by_operands(&mut self, operator: Operator, from: &Term, to: &Term) -> Connection {
        let sides = [self.operands(operator, from)?, self.operands(operator, to)?];
        let merges = self
            .prover
            .rulebook(Selection::Shrinking)
            .entry(Head::Op(operator))
            .laws
            .has(LawKind::Idempotent);
        let meanings = sides.each_ref().map(|side| {
            side.iter()
                .map(|(id, _)| *id)
                .sorted()
                .coalesce(|a, b| if merges && a == b { Ok(a) } else { Err((a, b)) })
                .collect_vec()
        });
        if meanings[0] != meanings[1] {
            return Ok(None);
        }
        let representatives: OrderedMap<Id, &Term> =
            sides[1].iter().map(|(id, term)| (*id, term)).collect();
        let mut unified = Vec::new();
        for (side, term) in sides.iter().zip([from, to]) {
            let parts: Option<Vec<Derivation>> = side
                .iter()
                .map(|(id, operand)| self.connect(operand, representatives[id]))
                .try_collect()?;
            let Some(parts) = parts else { return Ok(None) };
            unified.push(self.regrouped(operator, term, &parts));
        }
        Ok(unified.into_iter().collect_tuple().map(|(there, back)| {
            there.rearranged(back.to().clone(), self.prover.laws()).then(back.reversed())
        }))
    }

    /// From `term` to its operands after `parts`, which has one derivation for each.
    fn regrouped(&self, operator: Operator, term: &Term, parts: &[Derivation]) -> Derivation {
        let start = joined(operator, &parts.iter().map(|part| part.from().clone()).collect_vec());
        let inside = crate::rewrite::matching::node::group(parts, &|left, right| {
            Derivation::inside(Head::Op(operator), vec![left, right])
        });
        Derivation::rearrange(term.clone(), start, self.prover.laws()).then(inside)
    }

    /// Unfolds the broadest summand whose meaning no summand of the other side has.
    fn unfold_unmatched(&mut self, sides: &[Derivation; 2]) -> Result<[Derivation; 2], Stop> {
        let summands = [
            self.operands(Operator::Sum, sides[0].to())?,
            self.operands(Operator::Sum, sides[1].to())?,
        ];
        let is_pair = summands.iter().all(|side| side.len() == 1);
        let breadth = |id: Id| {
            Some(self.full.graph.node(id))
                .filter(|node| node.head == Head::SUM)
                .map_or(1, |node| node.args.len())
        };
        let places = (0..2).flat_map(|side| {
            summands[side]
                .iter()
                .enumerate()
                .map(move |(at, (id, summand))| (side, at, *id, summand))
        });
        let unmatched = places.filter(|(side, _, id, _)| {
            is_pair || summands[1 - side].iter().all(|(other, _)| other != id)
        });
        let mut broadest = unmatched
            .ordered_by(|(_, _, id, summand)| (std::cmp::Reverse(breadth(*id)), summand.size()));
        let mut sides = sides.clone();
        if let Some((side, at, step)) =
            broadest.find_map(|(side, at, _, summand)| Some((side, at, self.unfold(summand)?)))
            && self.is_flat(Operator::Sum)
        {
            let mut parts = summands[side]
                .iter()
                .map(|(_, summand)| Derivation::same(summand.clone()))
                .collect_vec();
            parts[at] = step;
            sides[side] =
                sides[side].clone().then(self.regrouped(Operator::Sum, sides[side].to(), &parts));
        }
        Ok(sides)
    }

    /// One growing rule at the outermost place that is not inside a residual.
    fn unfold(&self, term: &Term) -> Option<Derivation> {
        let at_root = self.readings(term).into_iter().cartesian_product(&self.growing).find_map(
            |(reading, rule)| {
                let result =
                    Substitution::matching(&[(rule.from(), reading.to())])?.apply(rule.to());
                if result.occurrences().contains(reading.to()) {
                    return None;
                }
                let step = rule.applied(reading.to(), &result)?;
                Some(reading.then(step))
            },
        );
        at_root.or_else(|| {
            let open =
                term.args().iter().enumerate().filter(|(at, _)| {
                    !self.prover.theory().calculus().is_residual(term.head(), *at)
                });
            let (at, step) =
                open.filter_map(|(at, arg)| Some((at, deep(|| self.unfold(arg))?))).next()?;
            let mut args = term.args().iter().cloned().map(Derivation::same).collect_vec();
            args[at] = step;
            Some(Derivation::inside(term.head(), args))
        })
    }
}

/// A derivation of a goal whose sides have one normal form.
pub fn stepwise(prover: &Prover, goal: &Equation, budget: &Budget) -> Connection {
    let theory = prover.theory();
    let mut meter = budget.meter();
    let universe = trial::universe(theory, goal.parameters());
    let mut growing = Vec::new();
    for (fact, role) in prover.roles() {
        if let (Role::Oriented(direction, _), Role::Unused) =
            (role, prover.rulebook(Selection::Shrinking).role(fact))
        {
            let instances = instances::over(theory, &fact.schema, &universe, &mut meter)?;
            growing.extend(instances.iter().map(|(assignment, _)| {
                Derivation::restate(theory, fact, assignment).directed(direction)
            }));
        }
    }
    let [shrinking, full] = [Selection::Shrinking, Selection::Oriented]
        .map(|selection| prover.normalizer(selection, Recording::On, budget));
    Stepwise { prover, shrinking, full, growing }.connect(&goal.left, &goal.right)
}
