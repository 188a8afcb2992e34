//! Derives an equation by RSP. There is one equation for each state of a side. The states solve them, and so do
//! those of a minimal process, which is the other side if that is one, and otherwise newly defined.

use super::classes::StateClasses;
use super::steps::Expansions;
use crate::budget::Budget;
use crate::kernel::lts::{State, TransitionSystem};
use crate::proof::Derivation;
use crate::term::{
    Action, Definitions, Equation, Head, Name, Operator, OrderedMap, OrderedSet, Term,
};
use crate::theory::Principle;
use itertools::Itertools;

pub struct Solutions<'a, 'b> {
    expansions: &'b mut Expansions<'a>,
    states: &'b StateClasses,
    /// The term of each class.
    minimal: OrderedMap<State, Term>,
}

/// The states of one side, each for its class, if no two are in one and none has a silent step inside it.
fn own_terms(states: &StateClasses, root: State, end: &Term) -> Option<OrderedMap<State, Term>> {
    let mut terms = OrderedMap::from_iter(states.class_of(end).map(|class| (class, end.clone())));
    for state in states.graph.reachable(states.graph.steps(root).iter().map(|step| step.to)) {
        let term = &states.terms[state.index()];
        if states.is_unsettled(state)
            || terms.entry(states.class(state)).or_insert_with(|| term.clone()) != term
        {
            return None;
        }
    }
    if !states.is_unsettled(root) {
        terms.entry(states.class(root)).or_insert_with(|| states.terms[root.index()].clone());
    }
    Some(terms)
}

/// A new definition for each class.
fn new_terms(
    expansions: &mut Expansions,
    states: &StateClasses,
) -> Option<OrderedMap<State, Term>> {
    let calculus = expansions.theory.calculus();
    let settled = states
        .graph
        .states()
        .filter(|it| !states.is_unsettled(*it))
        .unique_by(|it| states.class(*it))
        .collect_vec();
    let classes: OrderedSet<State> = settled.iter().map(|it| states.class(*it)).collect();
    let ended = if calculus.has_termination() { states.class_of(&calculus.end()) } else { None };
    let mut bodies = Vec::new();
    for state in settled {
        let summands = calculus.summands(expansions.of(&states.terms[state.index()])?.to());
        let summand = |summand: Term| match expansions.basics.as_step(&summand) {
            Some((action, to)) if states.class_of(&to) == ended => Some(calculus.action(action)),
            Some((action, to)) => Some(calculus.step(
                action,
                Definitions::placeholder(classes.get_index_of(&states.class_of(&to)?)?),
            )),
            None => Some(summand),
        };
        bodies.push(
            calculus.sum(summands.into_iter().map(summand).collect::<Option<OrderedSet<_>>>()?),
        );
    }
    let terms = Definitions::tied(&Name::series("M").skip(1).zip(bodies).collect_vec());
    let is_small = terms.iter().all(|it| calculus.unfolded(it).size() <= Budget::MEMBER_SIZE);
    is_small.then(|| classes.into_iter().zip(terms).collect())
}

impl<'a, 'b> Solutions<'a, 'b> {
    pub fn new(
        expansions: &'b mut Expansions<'a>,
        states: &'b StateClasses,
        roots: [State; 2],
    ) -> Option<Solutions<'a, 'b>> {
        let end = expansions.theory.calculus().end();
        let own = roots.into_iter().rev().find_map(|root| own_terms(states, root, &end));
        Some(Solutions {
            minimal: own.or_else(|| new_terms(expansions, states))?,
            expansions,
            states,
        })
    }

    fn minimal(&self, term: &Term) -> Option<Term> {
        self.minimal.get(&self.states.class_of(term)?).cloned()
    }

    /// The summands of a state, with the minimal term in the place of each residual.
    fn minimal_summands(&mut self, term: &Term) -> Option<Vec<Term>> {
        let summands = self.expansions.theory.calculus().summands(self.expansions.of(term)?.to());
        let basics = &self.expansions.basics;
        summands
            .into_iter()
            .map(|it| {
                basics
                    .as_step(&it)
                    .map_or(Some(it), |(action, to)| Some(basics.step(action, &self.minimal(&to)?)))
            })
            .collect()
    }

    /// The second solution for a state: the minimal term, unless a silent step of the state leads to that.
    fn partner(&mut self, term: &Term) -> Option<Term> {
        match self.states.is_unsettled(self.states.state(term)?) {
            true => {
                self.minimal_summands(term).map(|summands| self.expansions.basics.sum(&summands))
            }
            false => self.minimal(term),
        }
    }

    /// The derivation from the step to a state's minimal term, to the step to its partner. It takes the branching
    /// axiom if those differ.
    fn reaching_partner(&mut self, action: Action, term: &Term) -> Option<Derivation> {
        let minimal = self.minimal(term)?;
        let partner = self.partner(term)?;
        let calculus = self.expansions.theory.calculus();
        if minimal == partner {
            return Some(
                self.expansions
                    .basics
                    .ended(Derivation::same(calculus.step(action, partner)))?
                    .reversed(),
            );
        }
        let steps = self.expansions.of(&minimal)?;
        let basics = &mut self.expansions.basics;
        let rest = basics.without(&partner, &[&basics.step(Action::Tau, &minimal)]);
        let [x, y] = self.expansions.theory.variables();
        let both = Term::binary(Operator::Sum, x.clone(), y.clone());
        let law = Equation::new(
            basics.step(
                action,
                &Term::binary(Operator::Sum, basics.step(Action::Tau, &both), x.clone()),
            ),
            basics.step(action, &both),
        );
        let branching = basics.by_law(law, &[(&x, rest.clone()), (&y, steps.to().clone())])?;
        let silent = basics.after(Action::Tau, steps.clone())?;
        let unfolded = basics.replaced(Operator::Sum, Derivation::same(partner), silent);
        let there = basics.after(action, unfolded)?;
        let there = basics.rearranged(there, branching.from().clone()).then(branching);
        let back = basics.after(action, steps)?;
        Some(basics.rearranged(there, back.to().clone()).then(back.reversed()).reversed())
    }

    /// That the partner of a state solves its equation.
    fn solving(&mut self, term: &Term) -> Option<Derivation> {
        let summands = self.expansions.theory.calculus().summands(self.expansions.of(term)?.to());
        let mut parts = Vec::new();
        for summand in summands {
            parts.push(match self.expansions.theory.calculus().as_step(&summand) {
                Some((action, Some(to))) => self.reaching_partner(action, to)?,
                _ => Derivation::same(summand),
            });
        }
        let partner = self.partner(term)?;
        let start = if Some(&partner) == self.minimal(term).as_ref() {
            self.expansions.of(&partner)?
        } else {
            Derivation::same(partner)
        };
        let whole =
            parts.into_iter().reduce(|sum, next| Derivation::inside(Head::SUM, vec![sum, next]));
        Some(whole.into_iter().fold(start, |start, whole| {
            self.expansions.basics.rearranged(start, whole.from().clone()).then(whole)
        }))
    }

    /// The derivation from a side to its partner.
    pub fn solved(&mut self, side: &Term) -> Option<Derivation> {
        if self.partner(side)? == *side {
            return Some(Derivation::same(side.clone()));
        }
        let mut unknowns = OrderedSet::from_iter([side.clone()]);
        let mut premises = Vec::new();
        while let Some(term) = unknowns.get_index(premises.len() / 2).cloned() {
            premises.extend([self.expansions.of(&term)?, self.solving(&term)?]);
            for (_, to) in self.expansions.steps(&term) {
                unknowns.extend((self.partner(&to)? != to).then_some(to));
            }
        }
        match &premises[..] {
            [there, back] if there.to() == back.to() => {
                Some(there.clone().then(back.clone().reversed()))
            }
            _ => self.expansions.by_principle(Principle::Rsp, side, premises),
        }
    }
}
