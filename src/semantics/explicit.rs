//! The transition system of a closed term.

use super::question::Semantics;
use crate::budget::Stop;
use crate::kernel::Transitions;
use crate::sorting::Ordered;
use crate::term::{Action, OrderedSet, Term};
use itertools::Itertools;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq)]
pub enum Reduction {
    /// One state for each term that the operational rules reach.
    Raw,
    /// One state for each class of bisimilar terms.
    Minimised,
}

/// State 0 is the initial one, and the rest follow breadth first.
pub struct Lts {
    pub states: Vec<Term>,
    pub transitions: Vec<(usize, Action, usize)>,
    /// The states that can terminate, in order.
    pub terminating: Vec<usize>,
}

impl Lts {
    pub fn terminates(&self, state: usize) -> bool {
        self.terminating.binary_search(&state).is_ok()
    }
}

impl Semantics<'_> {
    pub fn lts(self, term: &Term, reduction: Reduction) -> Result<Lts, Stop> {
        let mut rules = Transitions::new(self.theory, self.budget.meter());
        // Each term with the first that is bisimilar to it.
        let mut first = FxHashMap::default();
        let start = match reduction {
            Reduction::Raw => term.clone(),
            Reduction::Minimised if self.theory.has_loops_in([term]) => {
                let whole = rules.unfolding(term, usize::MAX)?;
                let mut by_class = FxHashMap::default();
                for ((_, class), term) in
                    super::relations::classes(&whole.graph, None, &mut rules.meter)?
                        .into_iter()
                        .zip(whole.terms)
                {
                    first.insert(term.clone(), by_class.entry(class).or_insert(term).clone());
                }
                term.clone()
            }
            // Bisimilar processes get the same term, so the plain rules then give the quotient.
            Reduction::Minimised => self.basic_term(term)?,
        };
        let mut states = OrderedSet::from_iter([start]);
        let mut transitions = Vec::new();
        let mut terminating = Vec::new();
        let mut from = 0;
        while let Some(state) = states.get_index(from) {
            let moves = rules.of(state)?;
            let moves = moves
                .iter()
                .map(|(action, next)| (action, first.get(next).unwrap_or(next)))
                .unique();
            for (action, next) in moves.ordered_by(|(action, _)| *action) {
                match action {
                    Action::Done => terminating.push(from),
                    _ => transitions.push((from, *action, states.insert_full(next.clone()).0)),
                }
            }
            from += 1;
        }
        Ok(Lts { states: states.into_iter().collect(), transitions, terminating })
    }

    /// The basic term of a closed term's process.
    pub fn basic_term(self, term: &Term) -> Result<Term, Stop> {
        let mut store = self.store();
        store.of_closed(term).map(|process| store.to_term(process))
    }
}
