//! Evidence that sets one state against a set of defenders: for the linear relations, and for
//! possible worlds. Every set of states here is sorted.

use super::{Constraint, Observer};
use crate::budget::{Meter, Stop};
use crate::kernel::lts::{State, TransitionSystem};
use crate::kernel::rejection::{Fault, Rejection, require};
use crate::term::{OrderedMap, OrderedSet};
use itertools::Itertools;

pub fn is_subset(part: &[State], whole: &[State]) -> bool {
    part.iter().all(|state| whole.binary_search(state).is_ok())
}

/// For a state, sets of defenders that together have each of its observations.
#[derive(Clone, Debug, Default)]
pub struct Inclusions(OrderedMap<State, OrderedSet<Vec<State>>>);

impl Inclusions {
    pub fn insert(&mut self, state: State, defenders: Vec<State>) {
        self.0.entry(state).or_default().insert(defenders);
    }

    /// Whether it is claimed that the `defenders` have each observation of `state`.
    pub fn covers(
        &self,
        state: State,
        defenders: &[State],
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        if defenders.binary_search(&state).is_ok() {
            return Ok(true);
        }
        let Some(sets) = self.0.get(&state) else { return Ok(false) };
        if sets.contains(defenders) {
            return Ok(true);
        }
        meter.tick(sets.len())?;
        Ok(sets.iter().any(|set| is_subset(set, defenders)))
    }

    /// `traces` must have passed this check as inclusions of traces.
    pub(super) fn check(
        &self,
        system: &impl TransitionSystem,
        observer: Observer,
        traces: &Inclusions,
        meter: &mut Meter,
    ) -> Result<(), Rejection> {
        let claims = self.0.iter().flat_map(|(state, sets)| sets.iter().map(|set| (*state, set)));
        for (state, defenders) in claims {
            meter.tick(1 + defenders.len() * (1 + system.steps(state).len()))?;
            if observer.sees_divergence(system, defenders) {
                continue;
            }
            require(!observer.sees_divergence(system, &[state]), Fault::ObservationDiffers)?;
            let mut is_observed = false;
            for &defender in defenders {
                let mut is_alike = observer.constraint().relates(system, state, defender);
                for (p, q) in observer.futures(state, defender) {
                    is_alike &= traces.covers(p, &[q], meter)?;
                }
                if is_alike {
                    is_observed = true;
                    break;
                }
            }
            require(is_observed, Fault::ObservationDiffers)?;
            let following = observer.following(system, state, defenders);
            for step in system.steps(state) {
                let next = observer.after(system, &following, step.label, meter)?;
                require(self.covers(step.to, &next, meter)?, Fault::StepUnanswered)?;
            }
        }
        Ok(())
    }
}

/// For a state and some defenders with its ready set, sets of those defenders. Each world of the
/// state is a world of all members of one set.
#[derive(Clone, Debug, Default)]
pub struct WorldTable(pub OrderedMap<(State, Vec<State>), Vec<Vec<State>>>);

impl WorldTable {
    fn sharers(
        &self,
        system: &impl TransitionSystem,
        state: State,
        mut defenders: Vec<State>,
    ) -> Option<&[Vec<State>]> {
        defenders.retain(|defender| Constraint::Initials.relates(system, state, *defender));
        self.0.get(&(state, defenders)).filter(|sets| !sets.is_empty()).map(Vec::as_slice)
    }

    /// Whether it is claimed that each world of `state` is one of `defender`.
    pub(super) fn covers(
        &self,
        system: &impl TransitionSystem,
        state: State,
        defender: State,
    ) -> bool {
        self.sharers(system, state, vec![defender])
            .is_some_and(|sets| sets.iter().all(|set| set.contains(&defender)))
    }

    pub(super) fn check(
        &self,
        system: &impl TransitionSystem,
        meter: &mut Meter,
    ) -> Result<(), Rejection> {
        for ((state, defenders), claimed) in &self.0 {
            // For each way to choose steps so far, the defenders that can follow.
            let mut following = vec![defenders.iter().copied().sorted().collect_vec()];
            for label in system.initials(*state) {
                let next = system.all_after(defenders, label);
                let mut extended = OrderedSet::default();
                for residual in system.after(*state, label) {
                    let sets = self
                        .sharers(system, residual, next.clone())
                        .ok_or(Fault::StepUnanswered)?;
                    for (sharing, so_far) in sets.iter().cartesian_product(&following) {
                        meter.node(so_far.len())?;
                        let follows =
                            |it: &State| system.after(*it, label).any(|to| sharing.contains(&to));
                        extended.insert(so_far.iter().copied().filter(follows).collect_vec());
                    }
                }
                following = extended.into_iter().collect();
            }
            meter.tick(following.len() * claimed.len())?;
            let is_claimed = |set: &Vec<State>| claimed.iter().any(|it| is_subset(it, set));
            require(following.iter().all(is_claimed), Fault::ObservationDiffers)?;
        }
        Ok(())
    }
}
