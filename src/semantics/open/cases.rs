//! Relates the symbolic steps of a goal's two sides: as they are, or in each case of a split of the
//! variables.

use super::Budget;
use crate::budget::Stop;
use crate::form::Listing;
use crate::kernel::lts::State;
use crate::kernel::relation::StateRelation;
use crate::kernel::validity::{
    Goal, Justification, Splits, VariableSplit, carries_over, valuations,
};
use crate::semantics::lts::store::Processes;
use crate::term::Name;
use crate::theory::Equivalence;
use itertools::Itertools;

type Relations = Vec<(Equivalence, StateRelation)>;

pub struct Sides<'a, 't> {
    goal: &'a Goal<'t>,
    pub store: Processes<'t>,
    listings: [Listing; 2],
}

impl<'a, 't> Sides<'a, 't> {
    pub fn new(goal: &'a Goal<'t>, store: Processes<'t>) -> Sides<'a, 't> {
        Sides { goal, store, listings: goal.equation.sides().map(Listing::of) }
    }

    pub fn evaluate(&mut self, values: &[(Name, State)]) -> Result<[State; 2], Stop> {
        let valuation = |name| values.iter().find(|(own, _)| *own == name).map(|(_, value)| *value);
        Ok([
            self.store.evaluate(&self.listings[0], &valuation)?,
            self.store.evaluate(&self.listings[1], &valuation)?,
        ])
    }

    /// The justification takes the states with it, so nothing more can be evaluated.
    fn justification(&mut self, splits: Splits, relations: Relations) -> Justification {
        let graph = Box::new(std::mem::take(&mut self.store.graph));
        Justification::Steps { graph, splits, relations }
    }

    /// For sides that are one state, or have no symbolic steps.
    pub fn exactly(&mut self, [p, q]: [State; 2]) -> Result<Option<Justification>, Stop> {
        let equivalence = if p == q { Equivalence::Bisimilarity } else { self.goal.equivalence };
        let related = self.store.relate((equivalence, self.goal.equation.relation), p, q)?;
        Ok(related.map(|related| self.justification(Splits::new(), vec![(equivalence, related)])))
    }

    pub fn without_splits(&mut self, states: [State; 2]) -> Result<Option<Justification>, Stop> {
        let related = self.relate(&[], states)?;
        Ok(related.map(|related| self.justification(Splits::new(), vec![related])))
    }

    /// Relates the states by the coarsest relations that carry over to their instances.
    fn relate(
        &mut self,
        splits: &[(Name, VariableSplit)],
        [p, q]: [State; 2],
    ) -> Result<Option<(Equivalence, StateRelation)>, Stop> {
        let goal = self.goal;
        let is_carried = |finer| carries_over(goal, splits, finer, &self.store.graph, [p, q]);
        for finer in goal.equivalence.coarsest(goal.domain.behaviour(), is_carried) {
            if let Some(related) = self.store.relate((finer, goal.equation.relation), p, q)? {
                return Ok(Some((finer, related)));
            }
        }
        Ok(None)
    }

    fn count_cases(&self, splits: &[(Name, VariableSplit)]) -> usize {
        let actions = self.goal.domain.actions().map_or(0, |actions| actions.len());
        let cases = splits.iter().map(|(_, split)| match split {
            VariableSplit::Stuck => 2,
            VariableSplit::FirstStep => 1 + actions,
            VariableSplit::ReadySet => 2usize.saturating_pow(actions as u32),
        });
        cases.fold(1, usize::saturating_mul)
    }

    fn in_each_case(&mut self, splits: Splits) -> Result<Option<Justification>, Stop> {
        if self.count_cases(&splits) > Budget::SPLIT_CASES {
            return Ok(None);
        }
        let mut relations = Vec::new();
        for values in valuations(self.goal, &splits, &mut self.store.graph, &mut self.store.meter)?
        {
            let states = self.evaluate(&values)?;
            let Some(related) = self.relate(&splits, states)? else { return Ok(None) };
            relations.push(related);
        }
        Ok(Some(self.justification(splits, relations)))
    }

    /// The splits to try: none but that into `0` and the rest, then each variable by its first steps,
    /// and then all at once.
    fn splits(&self) -> Vec<Splits> {
        let goal = self.goal;
        let variables = goal.equation.variables().into_iter().collect_vec();
        let sees_deadlock = matches!(
            goal.equivalence,
            Equivalence::CompletedTrace | Equivalence::CompletedSimulation
        );
        let mut plain = Splits::new();
        let mut all = Vec::new();
        if sees_deadlock {
            plain.extend(variables.iter().map(|name| (*name, VariableSplit::Stuck)));
            all.push(plain.clone());
        }
        if !VariableSplit::FirstStep.applies(goal) {
            return all;
        }
        let by_ready_sets = VariableSplit::ReadySet.applies(goal)
            && goal
                .domain
                .actions()
                .is_some_and(|it| it.len() <= Budget::SPLIT_CASES.ilog2() as usize);
        let is_exact = goal.equivalence.implies(Equivalence::Trace)
            && goal.equivalence != Equivalence::PossibleWorlds;
        let kinds = [
            (!by_ready_sets || !is_exact).then_some(VariableSplit::FirstStep),
            by_ready_sets.then_some(VariableSplit::ReadySet),
        ];
        for split in kinds.into_iter().flatten() {
            for name in &variables {
                let others = plain.iter().copied().filter(|(other, _)| other != name);
                all.push(std::iter::once((*name, split)).chain(others).collect());
            }
            if variables.len() > 1 {
                all.push(variables.iter().map(|name| (*name, split)).collect());
            }
        }
        all
    }

    pub fn by_cases(&mut self) -> Result<Option<Justification>, Stop> {
        for splits in self.splits() {
            if let Some(justification) = self.in_each_case(splits)? {
                return Ok(Some(justification));
            }
        }
        Ok(None)
    }
}
