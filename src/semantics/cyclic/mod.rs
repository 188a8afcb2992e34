//! Closed terms that may loop are decided on their states. Those are explored in stages, since they may be
//! infinitely many, and a difference among the states so far ends the search.

mod spaces;

use super::Semantics;
use super::relations::StatePair;
use crate::budget::{Budget, Stop, attempt};
use crate::kernel::lts::{State, StateGraph};
use crate::kernel::validity::{Justification, StateSpace};
use crate::kernel::{Counterexample, Transitions, Witness};
use crate::term::{Equation, Substitution};
use spaces::SpaceBuilder;

/// What tells the sides of a closed equation apart.
pub enum Difference {
    /// Their states in this space are not related.
    Explored(StateSpace),
    /// The formula has passed its check.
    OnTheWay(Witness),
}

pub enum StateVerdict {
    Related(Justification),
    Differing(Box<Difference>),
}

impl<'a> Semantics<'a> {
    fn pair<'b>(self, graph: &'b StateGraph, states: [State; 2], closed: &Equation) -> StatePair<'b>
    where
        'a: 'b,
    {
        StatePair {
            graph,
            states,
            equivalence: self.equivalence,
            relation: closed.relation,
            calculus: self.theory.calculus(),
            budget: self.budget,
        }
    }

    fn roots(self, space: &StateSpace, closed: &Equation) -> Result<[State; 2], Stop> {
        space
            .sides(self.theory, closed, self.equivalence)
            .map_err(|it| it.or_defect("a state space is for other terms"))
    }

    /// Compares the sides, unless the rules reach more than `most` terms from one.
    pub(super) fn compare_states(
        self,
        closed: &Equation,
        most: usize,
    ) -> Result<Option<StateVerdict>, Stop> {
        let Some(space) = SpaceBuilder { semantics: self, most }.sides(closed)? else {
            return Ok(None);
        };
        Ok(Some(match self.pair(space.graph(), self.roots(&space, closed)?, closed).relate()? {
            Some((finer, related)) => {
                StateVerdict::Related(Justification::Explored(Box::new(space), finer, related))
            }
            None => StateVerdict::Differing(Box::new(Difference::Explored(space))),
        }))
    }

    /// Whether the premises of a closed equation hold and it does not, where its terms have few states.
    pub(super) fn is_refuting(self, closed: &Equation) -> Result<bool, Stop> {
        for premise in closed.premises() {
            if self.holds_on_few_states(premise)? != Some(true) {
                return Ok(false);
            }
        }
        Ok(self.holds_on_few_states(&closed.conclusion())? == Some(false))
    }

    fn holds_on_few_states(self, closed: &Equation) -> Result<Option<bool>, Stop> {
        let budget = self.budget.capped(Budget::GLANCE);
        let comparison = attempt(
            Semantics { budget: &budget, ..self }.compare_states(closed, Budget::INSTANCE_STATES),
        )?;
        Ok(comparison.map(|it| matches!(it, StateVerdict::Related(_))))
    }

    /// A formula that tells the first `most` states of the sides apart, and the sides themselves too.
    fn on_the_way(self, closed: &Equation, most: usize) -> Result<Option<Witness>, Stop> {
        let budget =
            self.budget.capped((most as u64).saturating_mul(Budget::STEPS_PER_EXPLORED_STATE));
        let explored =
            |term| Transitions::new(self.theory, self.budget.meter()).unfolding(term, most);
        let mut graph = explored(&closed.left)?.graph;
        let offset = graph.append(&explored(&closed.right)?.graph);
        let pair =
            Semantics { budget: &budget, ..self }.pair(&graph, [State(0), State(offset)], closed);
        if pair.relate()?.is_some() {
            return Ok(None);
        }
        let witness = pair.witness()?;
        let checked = Counterexample::check(
            self.theory,
            self.equivalence,
            closed,
            (Substitution::default(), &[]),
            witness,
            &budget,
        );
        self.budget.poll().map(|()| checked.ok().map(|it| it.witness().clone()))
    }

    /// Compares the sides in stages. `argue` may show them related without their states, once those prove many.
    pub(super) fn compare_in_stages(
        self,
        closed: &Equation,
        argue: impl FnOnce() -> Result<Option<Justification>, Stop>,
    ) -> Result<StateVerdict, Stop> {
        let mut argue = Some(argue);
        let mut most = Budget::FIRST_STATES;
        loop {
            let limit = match self.compare_states(closed, most) {
                Ok(Some(comparison)) => return Ok(comparison),
                Ok(None) => None,
                Err(stop @ (Stop::Nodes(_) | Stop::Steps(_) | Stop::Attempt(_))) => Some(stop),
                Err(stop) => return Err(stop),
            };
            if let Some(witness) = attempt(self.on_the_way(closed, most))? {
                return Ok(StateVerdict::Differing(Box::new(Difference::OnTheWay(witness))));
            }
            if let Some(justification) = argue.take().map_or(Ok(None), |argue| argue())? {
                return Ok(StateVerdict::Related(justification));
            }
            if let Some(stop) = limit {
                return Err(stop);
            }
            self.report(|| format!("exploring: a side has more than {most} states"));
            most = most.saturating_mul(Budget::STATES_GROWTH);
        }
    }

    /// The formula for a difference between the sides of a closed equation, and the space to check it on.
    pub(super) fn witness_of(
        self,
        closed: &Equation,
        difference: Difference,
    ) -> Result<(Witness, Option<StateSpace>), Stop> {
        match difference {
            Difference::OnTheWay(witness) => Ok((witness, None)),
            Difference::Explored(space) => Ok((
                self.pair(space.graph(), self.roots(&space, closed)?, closed).witness()?,
                Some(space),
            )),
        }
    }
}
