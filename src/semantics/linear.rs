//! The linear-time equivalences. One breadth-first search follows a single run of one process
//! against every run of the other that looks the same so far.

use super::label::Label;
use super::process::{Process, Processes};
use super::simulation::Constraint;
use crate::budget::Stop;
use crate::kernel::{Connective, Formula, Formulas, Modality};
use crate::term::{Action, OrderedMap};
use itertools::Itertools;

/// Where along a run the observer looks at more than the actions.
#[derive(Clone, Copy, PartialEq)]
pub enum Looks {
    AtTheEnd,
    Throughout,
}

#[derive(Clone, Copy)]
pub struct Observer(pub Constraint, pub Looks);

/// A state of a run, with the rivals that have kept up, and the action that led to it.
struct Moment {
    label: Option<Label>,
    process: Process,
    rivals: Vec<Process>,
}

/// A run of one process that the other cannot follow.
pub struct Run {
    observer: Observer,
    moments: Vec<Moment>,
}

impl Observer {
    /// A shortest observation of `process` that is not one of `rival`.
    pub fn excess(
        self,
        store: &mut Processes,
        process: Process,
        rival: Process,
    ) -> Result<Option<Run>, Stop> {
        let Observer(constraint, looks) = self;
        let mut seen = OrderedMap::from_iter([((process, vec![rival]), None::<(usize, Label)>)]);
        let mut at = 0;
        while let Some(((process, rivals), _)) = seen.get_index(at) {
            let (process, mut rivals) = (*process, rivals.clone());
            store.meter.tick(rivals.len() * (1 + store.steps(process).len()))?;
            let is_alike = |rival: &Process| constraint.relates(store, process, *rival);
            if !rivals.iter().any(is_alike) {
                let path =
                    std::iter::successors(Some(at), |at| seen[*at].map(|(before, _)| before))
                        .filter_map(|at| seen.get_index(at));
                let moments = path.map(|((process, rivals), from)| Moment {
                    label: from.map(|(_, label)| label),
                    process: *process,
                    rivals: rivals.clone(),
                });
                let mut moments: Vec<Moment> = moments.collect();
                moments.reverse();
                return Ok(Some(Run { observer: self, moments }));
            }
            if looks == Looks::Throughout {
                rivals.retain(is_alike);
            }
            for step in store.steps(process).to_vec() {
                let next: Vec<Process> = rivals
                    .iter()
                    .flat_map(|rival| store.after(*rival, step.label))
                    .sorted()
                    .dedup()
                    .collect();
                if next.binary_search(&step.to).is_err() {
                    store.meter.node(next.len())?;
                    seen.entry((step.to, next)).or_insert(Some((at, step.label)));
                }
            }
            at += 1;
        }
        Ok(None)
    }
}

impl Run {
    pub fn len(&self) -> usize {
        self.moments.len()
    }

    /// The actions that the observer must see offered and refused at a moment, if it looks then.
    fn sight(&self, store: &Processes, at: usize) -> Option<[Vec<Action>; 2]> {
        let Observer(constraint, looks) = self.observer;
        let Moment { process, rivals, .. } = &self.moments[at];
        let mut unlike =
            rivals.iter().filter(|rival| !constraint.relates(store, *process, **rival)).peekable();
        if looks == Looks::AtTheEnd && at + 1 < self.len() || unlike.peek().is_none() {
            return None;
        }
        let refused = unlike
            .filter_map(|rival| store.initials(*rival).find(|label| !store.can(*process, *label)));
        let offered = store.initials(*process).filter(|_| constraint == Constraint::Initials);
        Some([offered.collect_vec(), refused.collect()].map(|labels| {
            labels.into_iter().map(|label| store.labels.action(label)).sorted().dedup().collect()
        }))
    }

    /// The observation as a formula. The processes must be closed.
    pub fn formula(&self, store: &Processes, formulas: &mut Formulas) -> Formula {
        let mut formula = formulas.and([]);
        for (at, moment) in self.moments.iter().enumerate().rev() {
            let mut parts = Vec::new();
            match self.sight(store, at) {
                Some(_) if self.observer.0 == Constraint::Deadlock => {
                    let alive = formulas.make(Connective::Alive);
                    parts.push(formulas.not(alive));
                }
                Some([offered, refused]) => {
                    parts.extend(offered.into_iter().map(|action| formulas.offers(action)));
                    parts.extend(refused.into_iter().map(|action| formulas.refuses(action)));
                }
                None => {}
            }
            formula = formulas.and(parts.into_iter().chain([formula]));
            if let Some(label) = moment.label {
                formula = formulas.can(Modality::Strong(store.labels.action(label)), formula);
            }
        }
        formula
    }

    /// The observation in the words of its own equivalence.
    pub fn describe(&self, store: &Processes) -> String {
        let Observer(constraint, looks) = self.observer;
        let set = |at| {
            self.sight(store, at).map(|[offered, refused]| {
                format!(
                    "{{{}}}",
                    if constraint == Constraint::Initials { offered } else { refused }
                        .iter()
                        .format(", ")
                )
            })
        };
        let action =
            |moment: &Moment| moment.label.map(|label| store.labels.action(label).to_string());
        let trace = if self.len() == 1 {
            "ε".to_owned()
        } else {
            self.moments.iter().filter_map(action).join(" ")
        };
        let decorated = || {
            self.moments
                .iter()
                .enumerate()
                .flat_map(|(at, moment)| action(moment).into_iter().chain(set(at)))
                .join(" ")
        };
        match (constraint, looks, set(self.len() - 1)) {
            (Constraint::Initials, Looks::Throughout, _) => {
                format!("the ready trace {}", decorated())
            }
            (_, Looks::Throughout, _) => format!("the failure trace {}", decorated()),
            (_, _, None) => format!("the trace {trace}"),
            (Constraint::Initials, _, Some(set)) => format!("the ready pair ({trace}, {set})"),
            (Constraint::Refusals, _, Some(set)) => format!("the failure pair ({trace}, {set})"),
            (_, _, Some(_)) => format!("the completed trace {trace}"),
        }
    }
}
