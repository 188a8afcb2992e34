//! The operational rules on closed terms, with termination as a last step. This is the reference implementation of
//! the process store: it shares no step with it, and identifies nothing but `1.P` with `P`.

use crate::budget::{Meter, Stop};
use crate::stack::deep;
use crate::term::{Action, Head, Instantiation, Operator, Term};
use crate::theory::{SosRule, Theory, Unsettled};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub type Moves = Rc<[(Action, Term)]>;

/// The terms that one reaches, breadth first, with their steps.
pub struct Unfolding {
    pub terms: crate::term::OrderedSet<Term>,
    pub graph: super::StateGraph,
    /// Otherwise the last terms are left without steps.
    pub is_whole: bool,
}

pub struct Transitions<'t> {
    theory: &'t Theory,
    pub meter: Meter,
    known: FxHashMap<Term, Moves>,
}

impl<'t> Transitions<'t> {
    pub fn new(theory: &'t Theory, meter: Meter) -> Transitions<'t> {
        Transitions { theory, meter, known: FxHashMap::default() }
    }

    pub fn of(&mut self, term: &Term) -> Result<Moves, Stop> {
        if let Some(known) = self.known.get(term) {
            return Ok(known.clone());
        }
        let moves: Moves = deep(|| self.derive(term))?.into_iter().unique().collect();
        if moves.iter().any(|(action, _)| action.is_joint()) {
            return Err(Stop::AnyTable);
        }
        self.meter.node(Meter::CELLS_PER_NODE / 2 * moves.len())?;
        self.known.insert(term.clone(), moves.clone());
        Ok(moves)
    }

    /// Follows the steps of `start` and of the terms that it reaches, of no more than `most` in all.
    pub fn unfolding(&mut self, start: &Term, most: usize) -> Result<Unfolding, Stop> {
        let mut terms = crate::term::OrderedSet::from_iter([start.clone()]);
        let mut graph = super::StateGraph::default();
        while let Some(term) = terms.get_index(graph.len()) {
            let moves = if graph.len() < most { self.of(term)? } else { Moves::default() };
            let step = |(action, next): &(Action, Term)| super::Step {
                label: graph.labels.of_action(*action),
                to: super::State(terms.insert_full(next.clone()).0 as u32),
            };
            let steps = moves.iter().map(step).collect_vec();
            graph.push(steps);
        }
        Ok(Unfolding { is_whole: terms.len() <= most, terms, graph })
    }

    fn derive(&mut self, term: &Term) -> Result<Vec<(Action, Term)>, Stop> {
        let mut moves = Vec::new();
        let calculus = self.theory.calculus();
        match (term.head(), term.args()) {
            (Head::Action(action), body) => {
                moves.push((action, body.first().cloned().unwrap_or_else(|| calculus.end())))
            }
            (Head::EMPTY, _) => moves.push((Action::Done, calculus.zero())),
            (Head::SEQUENCE, [first, second]) => {
                for (action, rest) in self.of(first)?.iter() {
                    match (action, rest.head()) {
                        (Action::Done, _) => moves.extend_from_slice(&self.of(second)?),
                        (_, Head::EMPTY) => moves.push((*action, second.clone())),
                        _ => moves.push((*action, term.with_arg(0, rest))),
                    }
                }
            }
            (Head::Op(Operator::Map(effect, map)), [arg]) => {
                for (action, rest) in self.of(arg)?.iter() {
                    let image = map.image(*action).map_err(|_| Stop::Generic)?;
                    let rest =
                        if *action == Action::Done { rest.clone() } else { term.with_arg(0, rest) };
                    moves.extend(effect.label(image).map(|action| (action, rest)));
                }
            }
            (Head::Op(Operator::Sum), _) => {
                for summand in term.spine(Operator::Sum) {
                    moves.extend_from_slice(&self.of(summand)?);
                }
            }
            (Head::Op(Operator::Recursive(process)), _)
                if let Some(automaton) = process.automaton() =>
            {
                let own = process.contents();
                let step = |&(action, to): &(u32, u32)| {
                    (automaton.actions[action as usize], own.definitions.process(to as usize))
                };
                moves.extend(automaton.steps_of(own.position).iter().map(step));
            }
            (Head::Op(Operator::Recursive(_)), _) => {
                moves.extend_from_slice(&self.of(&calculus.unfolded(term))?)
            }
            (Head::Op(operator), args) if operator.is_declared() => {
                for rule in self.theory.signature().rules(operator) {
                    self.fire(rule, operator, args, &mut moves)?;
                }
            }
            (Head::Op(operator), [p, q]) => {
                let parallel =
                    |p: &Term, q: &Term| Term::binary(Operator::Parallel, p.clone(), q.clone());
                let left = self.of(p)?;
                let right =
                    if operator == Operator::LeftMerge { Moves::default() } else { self.of(q)? };
                let is_step = |(action, _): &&(Action, Term)| *action != Action::Done;
                if operator != Operator::CommMerge {
                    moves.extend(
                        left.iter().filter(is_step).map(|(action, p1)| (*action, parallel(p1, q))),
                    );
                }
                if operator == Operator::Parallel {
                    moves.extend(
                        right.iter().filter(is_step).map(|(action, q1)| (*action, parallel(p, q1))),
                    );
                }
                if [&left, &right].iter().all(|side| side.iter().any(|it| !is_step(&it))) {
                    moves.push((Action::Done, calculus.zero()));
                }
                for (a, p1) in left.iter() {
                    self.meter.tick(right.len())?;
                    self.meter.fits(moves.len() * Meter::CELLS_PER_NODE)?;
                    moves.extend(right.iter().filter_map(|(b, q1)| {
                        Some((self.theory.communication().meet(*a, *b)?, parallel(p1, q1)))
                    }));
                }
            }
            _ => {}
        }
        Ok(moves)
    }

    fn fire(
        &mut self,
        rule: &SosRule,
        operator: Operator,
        args: &[Term],
        moves: &mut Vec<(Action, Term)>,
    ) -> Result<(), Stop> {
        let offered: Vec<Moves> =
            rule.positive().map(|(premise, _)| self.of(&args[premise.argument])).try_collect()?;
        let offers: Vec<Vec<Action>> =
            offered.iter().map(|moves| moves.iter().map(|(action, _)| *action).collect()).collect();
        let firings = rule.firings(self.theory, operator, &offers, &mut self.meter)?;
        'firings: for firing in firings.map_err(Unsettled::stop)? {
            for (argument, forbidden) in firing.forbidden {
                if self.of(&args[argument])?.iter().any(|(action, _)| *action == forbidden) {
                    continue 'firings;
                }
            }
            let successors =
                offered.iter().zip(firing.chosen).map(|(moves, at)| moves[at].1.clone());
            let values = rule.values(args, successors);
            let target = Instantiation::new(&values, &firing.renaming).term(&rule.target);
            moves.push((firing.label, target));
        }
        Ok(())
    }
}
