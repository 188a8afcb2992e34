//! Possible worlds. A world of a process keeps one step for each action that a state offers.

use crate::budget::Stop;
use crate::kernel::lts::{State, Step, TransitionSystem};
use crate::kernel::relation::{StateRelation, WorldTable};
use crate::kernel::{Formula, Formulas, Modality};
use crate::semantics::lts::store::Processes;
use crate::stack::deep;
use crate::term::OrderedMap;
use itertools::Itertools;

/// Sets of defenders, each with a world that exactly they share with the process.
type Sharers = OrderedMap<Vec<State>, State>;

#[derive(Default)]
pub struct Worlds(OrderedMap<(State, Vec<State>), Sharers>);

impl Worlds {
    /// A world of `process` that is not one of `defender`.
    pub fn excess(
        &mut self,
        store: &mut Processes,
        process: State,
        defender: State,
    ) -> Result<Option<State>, Stop> {
        Ok(self.sharers(store, process, vec![defender])?.get(&Vec::new()).copied())
    }

    pub fn evidence(self) -> StateRelation {
        let entries = self.0.into_iter().map(|(key, sharers)| (key, sharers.into_keys().collect()));
        StateRelation::Worlds(WorldTable(entries.collect()))
    }

    /// Worlds are exponentially many, but only the defenders that share one matter further up.
    fn sharers(
        &mut self,
        store: &mut Processes,
        process: State,
        mut defenders: Vec<State>,
    ) -> Result<Sharers, Stop> {
        defenders.retain(|defender| store.initials(*defender).eq(store.initials(process)));
        if let Some(known) = self.0.get(&(process, defenders.clone())) {
            return Ok(known.clone());
        }
        let mut partial = OrderedMap::from_iter([(defenders.clone(), Vec::new())]);
        for label in store.initials(process).collect_vec() {
            let next = defenders
                .iter()
                .flat_map(|defender| store.after(*defender, label))
                .sorted()
                .dedup()
                .collect_vec();
            let mut extended = OrderedMap::<Vec<State>, Vec<Step>>::default();
            for residual in store.after(process, label).collect_vec() {
                for (sharing, to) in deep(|| self.sharers(store, residual, next.clone()))? {
                    for (so_far, steps) in &partial {
                        store.meter.node(so_far.len())?;
                        let still = so_far
                            .iter()
                            .copied()
                            .filter(|it| store.after(*it, label).any(|it| sharing.contains(&it)));
                        extended
                            .entry(still.collect())
                            .or_insert_with(|| [&steps[..], &[Step { label, to }]].concat());
                    }
                }
            }
            partial = extended;
        }
        let sharers: Sharers = partial
            .into_iter()
            .map(|(set, mut steps)| Ok((set, store.intern(&mut steps)?)))
            .try_collect()?;
        self.0.insert((process, defenders), sharers.clone());
        Ok(sharers)
    }
}

/// A formula that is true of `world`, and of those `defenders` only that have it as a world.
pub fn world_formula(
    store: &mut Processes,
    formulas: &mut Formulas,
    world: State,
    defenders: &[State],
) -> Result<Formula, Stop> {
    store.meter.node(defenders.len())?;
    let extra =
        |defender: &State| store.initials(*defender).find(|label| !store.can(world, *label));
    let refused = defenders
        .iter()
        .filter_map(extra)
        .map(|label| store.graph.labels.action(label))
        .sorted()
        .collect_vec();
    let left = defenders.iter().copied().filter(|defender| extra(defender).is_none()).collect_vec();
    let mut parts = refused.into_iter().map(|action| formulas.refuses(action)).collect_vec();
    for Step { label, to } in store.steps(world).to_vec().into_iter().filter(|_| !left.is_empty()) {
        let next = left
            .iter()
            .flat_map(|defender| store.after(*defender, label))
            .sorted()
            .dedup()
            .collect_vec();
        let then = deep(|| world_formula(store, formulas, to, &next))?;
        parts.push(formulas.can(Modality::Strong(store.graph.labels.action(label)), then));
    }
    Ok(formulas.and(parts))
}
