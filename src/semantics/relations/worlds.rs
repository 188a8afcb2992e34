//! Possible worlds. A world of a process keeps one step for each action that a state offers.

use crate::budget::Stop;
use crate::kernel::lts::{Graph, State, Step, TransitionSystem};
use crate::kernel::relation::{StateRelation, WorldTable};
use crate::kernel::{Formula, Formulas, Modality};
use crate::semantics::lts::Metered;
use crate::stack::deep;
use crate::term::OrderedMap;
use itertools::Itertools;

/// Sets of defenders, each with a world that exactly they share with the process.
type Sharers = OrderedMap<Vec<State>, State>;

#[derive(Default)]
pub struct Worlds {
    known: OrderedMap<(State, Vec<State>), Sharers>,
    /// The worlds themselves, with the labels of the system that they are worlds of.
    pub graph: Graph,
}

impl Worlds {
    /// A world of `process` that is not one of `defender`.
    pub fn excess(
        &mut self,
        lts: &mut Metered<impl TransitionSystem>,
        process: State,
        defender: State,
    ) -> Result<Option<State>, Stop> {
        Ok(self.sharers(lts, process, vec![defender])?.get(&Vec::new()).copied())
    }

    pub fn evidence(self) -> StateRelation {
        let entries =
            self.known.into_iter().map(|(key, sharers)| (key, sharers.into_keys().collect()));
        StateRelation::Worlds(WorldTable(entries.collect()))
    }

    /// Worlds are exponentially many, but only the defenders that share one matter further up.
    fn sharers(
        &mut self,
        lts: &mut Metered<impl TransitionSystem>,
        process: State,
        mut defenders: Vec<State>,
    ) -> Result<Sharers, Stop> {
        defenders.retain(|defender| lts.initials(*defender).eq(lts.initials(process)));
        if let Some(known) = self.known.get(&(process, defenders.clone())) {
            return Ok(known.clone());
        }
        lts.meter.node(defenders.len())?;
        let mut partial = OrderedMap::from_iter([(defenders.clone(), Vec::new())]);
        for label in lts.initials(process).collect_vec() {
            let next = defenders
                .iter()
                .flat_map(|defender| lts.after(*defender, label))
                .sorted()
                .dedup()
                .collect_vec();
            let mut extended = OrderedMap::<Vec<State>, Vec<Step>>::default();
            for residual in lts.after(process, label).collect_vec() {
                for (sharing, to) in deep(|| self.sharers(lts, residual, next.clone()))? {
                    for (so_far, steps) in &partial {
                        lts.meter.node(so_far.len())?;
                        let still = so_far
                            .iter()
                            .copied()
                            .filter(|it| lts.after(*it, label).any(|it| sharing.contains(&it)));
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
            .map(|(set, mut steps)| Ok((set, self.graph.intern(&mut steps, lts.meter)?)))
            .try_collect()?;
        self.known.insert((process, defenders), sharers.clone());
        Ok(sharers)
    }
}

/// A formula that is true of `world`, and of those `defenders` only that have it as a world.
pub fn world_formula(
    lts: &mut Metered<impl TransitionSystem>,
    formulas: &mut Formulas,
    (worlds, world): (&Graph, State),
    defenders: &[State],
) -> Result<Formula, Stop> {
    lts.meter.node(defenders.len())?;
    let extra = |defender: &State| lts.initials(*defender).find(|label| !worlds.can(world, *label));
    let refused = defenders
        .iter()
        .filter_map(extra)
        .map(|label| lts.labels.action(label))
        .sorted()
        .collect_vec();
    let left = defenders.iter().copied().filter(|defender| extra(defender).is_none()).collect_vec();
    let mut parts = refused.into_iter().map(|action| formulas.refuses(action)).collect_vec();
    if left.is_empty() {
        return Ok(formulas.and(parts));
    }
    for &Step { label, to } in worlds.steps(world) {
        let next = left
            .iter()
            .flat_map(|defender| lts.after(*defender, label))
            .sorted()
            .dedup()
            .collect_vec();
        let then = deep(|| world_formula(lts, formulas, (worlds, to), &next))?;
        parts.push(formulas.can(Modality::Strong(lts.labels.action(label)), then));
    }
    Ok(formulas.and(parts))
}
