//! Builds the state space of a closed term. The parts of a composition are minimised first, and merged two at a
//! time for as long as the whole is too large.

use crate::budget::{Budget, Stop};
use crate::kernel::Rejection;
use crate::kernel::lts::StateGraph;
use crate::kernel::relation::Classes;
use crate::kernel::validity::{Composition, StateSpace, UpTo};
use crate::semantics::Semantics;
use crate::semantics::relations::classes;
use crate::stack::deep;
use crate::term::{Equation, Term};
use crate::threads::side_by_side;
use itertools::Itertools;

fn defect(rejection: Rejection) -> Stop {
    rejection.or_defect("a state space failed its check")
}

#[derive(Clone, Copy)]
pub struct SpaceBuilder<'a> {
    pub semantics: Semantics<'a>,
    /// How many terms the operational rules may reach from one.
    pub most: usize,
}

impl SpaceBuilder<'_> {
    /// The coarsest bisimilarity that keeps all that the relation sees.
    fn up_to(self) -> UpTo {
        UpTo::ALL
            .into_iter()
            .rfind(|it| it.keeps(self.semantics.equivalence))
            .unwrap_or(UpTo::Bisimilarity)
    }

    fn classes(self, graph: &StateGraph) -> Result<Classes, Stop> {
        if graph.len() > Budget::FIRST_STATES {
            self.semantics.report(|| format!("minimising {} states", graph.len()));
        }
        classes(graph, self.up_to().abstraction(), &mut self.semantics.budget.meter())
    }

    fn minimised(self, mut space: StateSpace) -> Result<StateSpace, Stop> {
        let classes = self.classes(space.graph())?;
        space
            .reduce(self.up_to(), &classes, &mut self.semantics.budget.meter())
            .map_err(defect)
            .map(|()| space)
    }

    /// One minimal space for the two sides, unless they reach too many terms.
    pub fn sides(self, closed: &Equation) -> Result<Option<StateSpace>, Stop> {
        let is_listed =
            |term: &Term| term.as_recursive().is_some_and(|it| it.automaton().is_some());
        let (left, right) = match closed.sides().into_iter().all(is_listed) {
            true => side_by_side(|| self.space(&closed.left), || self.space(&closed.right)),
            false => (self.space(&closed.left), self.space(&closed.right)),
        };
        let Some((left, right)) = left?.zip(right?) else { return Ok(None) };
        self.minimised(left.beside(right).map_err(defect)?).map(Some)
    }

    fn space(self, term: &Term) -> Result<Option<StateSpace>, Stop> {
        // A part may have infinitely many states where the whole has few.
        match deep(|| self.composed(term))? {
            None => StateSpace::explore(
                self.semantics.theory,
                term,
                self.most,
                self.semantics.budget.meter(),
            ),
            space => Ok(space),
        }
    }

    fn composed(self, term: &Term) -> Result<Option<StateSpace>, Stop> {
        let theory = self.semantics.theory;
        let Some(parts) = Composition::parts_of(theory, term) else { return Ok(None) };
        let mut spaces = Vec::new();
        for part in &parts {
            let Some(space) = self.space(part)? else { return Ok(None) };
            spaces.push(space);
        }
        let mut composition = Composition::new(theory, term, spaces).map_err(defect)?;
        for _ in &parts {
            self.merge(&mut composition, &[0], usize::MAX)?;
        }
        let mut most = Budget::FIRST_PRODUCT_STATES;
        loop {
            let is_last = composition.parts().len() <= 2;
            if let Some(space) = composition.whole(
                if is_last { usize::MAX } else { most },
                &mut self.semantics.budget.meter(),
            )? {
                return Ok(Some(space));
            }
            while composition.parts().len() > 2
                && let pair = self.next_pair(&composition)
                && self.merge(&mut composition, &pair, most)?
            {}
            most = most.saturating_mul(4);
        }
    }

    /// Merges some parts and minimises the result, unless that has more than `most` states.
    fn merge(
        self,
        composition: &mut Composition,
        chosen: &[usize],
        most: usize,
    ) -> Result<bool, Stop> {
        let meter = &mut self.semantics.budget.meter();
        let is_merged = composition.merge(chosen, most, meter)?;
        if is_merged && let Some(last) = composition.parts().last() {
            let classes = self.classes(last.graph())?;
            composition.reduce_last(self.up_to(), &classes, meter).map_err(defect)?;
        }
        Ok(is_merged)
    }

    /// The smallest part, and the smallest one that it communicates with, if it does with any.
    fn next_pair(self, composition: &Composition) -> [usize; 2] {
        let graphs = composition.parts().iter().map(|it| it.graph()).collect_vec();
        let first = graphs.iter().position_min_by_key(|it| it.len()).unwrap_or(0);
        let communication = self.semantics.theory.communication();
        let partners = graphs[first]
            .labels
            .actions()
            .flat_map(|it| communication.partners(it))
            .map(|(partner, _)| partner)
            .collect_vec();
        let is_apart = |at: usize| !graphs[at].labels.actions().any(|it| partners.contains(&it));
        [
            first,
            (0..graphs.len())
                .filter(|at| *at != first)
                .min_by_key(|at| (is_apart(*at), graphs[*at].len()))
                .unwrap_or(first),
        ]
    }
}
