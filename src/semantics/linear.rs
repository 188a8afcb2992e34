//! The linear-time equivalences. One breadth-first search follows a single run of one process
//! against every run of the other that looks the same so far.

use super::process::Processes;
use super::simulation::Constraint;
use crate::budget::Stop;
use crate::kernel::lts::{Label, State, TransitionSystem};
use crate::kernel::{Connective, Formula, Formulas, Modality};
use crate::term::{Action, OrderedMap, Sense};
use itertools::Itertools;

/// What the observer sees beside the actions of a run.
#[derive(Clone, Copy, PartialEq)]
pub enum Observer {
    AtTheEnd(Constraint),
    Throughout(Constraint),
    /// At the end, and no silent step on the way.
    Weakly(Constraint),
    /// The traces that are left at the end: all of them, or only those that are impossible.
    Futures(Sense),
}

const TRACES: Observer = Observer::AtTheEnd(Constraint::Nothing);

/// A state of a run, with the rivals that have kept up, and the action that led to it.
struct Moment {
    label: Option<Label>,
    process: State,
    rivals: Vec<State>,
}

/// A run of one process that the other cannot follow.
pub struct Run {
    observer: Observer,
    moments: Vec<Moment>,
}

impl Observer {
    fn constraint(self) -> Constraint {
        match self {
            Observer::AtTheEnd(it) | Observer::Throughout(it) | Observer::Weakly(it) => it,
            Observer::Futures(_) => Constraint::Nothing,
        }
    }

    fn confuses(self, store: &mut Processes, process: State, rival: State) -> Result<bool, Stop> {
        let Observer::Futures(sense) = self else {
            return Ok(self.constraint().relates(store, process, rival));
        };
        Ok(TRACES.excess(store, rival, process)?.is_none()
            && (sense == Sense::Below || TRACES.excess(store, process, rival)?.is_none()))
    }

    /// The rivals, and where silent steps go unseen, what they reach by those.
    fn settled(self, store: &mut Processes, mut rivals: Vec<State>) -> Result<Vec<State>, Stop> {
        if matches!(self, Observer::Weakly(_)) {
            rivals = store.graph.silently(rivals, &mut store.meter)?;
        }
        rivals.sort_unstable();
        rivals.dedup();
        Ok(rivals)
    }

    /// A shortest observation of `process` that is not one of `rival`.
    pub fn excess(
        self,
        store: &mut Processes,
        process: State,
        rival: State,
    ) -> Result<Option<Run>, Stop> {
        let start = (process, self.settled(store, vec![rival])?);
        let mut seen = OrderedMap::from_iter([(start, None::<(usize, Label)>)]);
        let mut at = 0;
        while let Some(((process, rivals), _)) = seen.get_index(at) {
            let (process, mut rivals) = (*process, rivals.clone());
            store.meter.tick(1 + rivals.len() * (1 + store.steps(process).len()))?;
            if !rivals
                .iter()
                .try_fold(false, |any, rival| Ok(any || self.confuses(store, process, *rival)?))?
            {
                let path =
                    std::iter::successors(Some(at), |at| seen[*at].map(|(before, _)| before));
                let moments =
                    path.filter_map(|at| seen.get_index(at)).map(|((process, rivals), from)| {
                        Moment {
                            label: from
                                .map(|(_, label)| label)
                                .filter(|label| !self.misses(*label)),
                            process: *process,
                            rivals: rivals.clone(),
                        }
                    });
                return Ok(Some(Run {
                    observer: self,
                    moments: moments.collect_vec().into_iter().rev().collect(),
                }));
            }
            if let Observer::Throughout(constraint) = self {
                rivals.retain(|rival| constraint.relates(store, process, *rival));
            }
            for step in store.steps(process).to_vec() {
                let next = if self.misses(step.label) {
                    rivals.clone()
                } else {
                    self.settled(
                        store,
                        rivals.iter().flat_map(|rival| store.after(*rival, step.label)).collect(),
                    )?
                };
                if next.binary_search(&step.to).is_err() {
                    store.meter.node(next.len())?;
                    seen.entry((step.to, next)).or_insert(Some((at, step.label)));
                }
            }
            at += 1;
        }
        Ok(None)
    }

    fn misses(self, label: Label) -> bool {
        label == Label::TAU && matches!(self, Observer::Weakly(_))
    }
}

impl Run {
    pub fn len(&self) -> usize {
        self.moments.len()
    }

    /// The actions that the observer must see offered and refused at a moment, if it looks then.
    fn sight(&self, store: &Processes, at: usize) -> Option<[Vec<Action>; 2]> {
        let (constraint, Moment { process, rivals, .. }) =
            (self.observer.constraint(), &self.moments[at]);
        let mut unlike =
            rivals.iter().filter(|rival| !constraint.relates(store, *process, **rival)).peekable();
        if !matches!(self.observer, Observer::Throughout(_)) && at + 1 < self.len()
            || unlike.peek().is_none()
        {
            return None;
        }
        let refused = unlike
            .filter_map(|rival| store.initials(*rival).find(|label| !store.can(*process, *label)));
        let refused =
            refused.chain((constraint == Constraint::StableRefusals).then_some(Label::TAU));
        let offered = store.initials(*process).filter(|_| constraint == Constraint::Initials);
        Some([offered.collect_vec(), refused.collect()].map(|labels| {
            labels
                .into_iter()
                .map(|label| store.graph.labels.action(label))
                .sorted()
                .dedup()
                .collect()
        }))
    }

    /// For each rival at the end, a trace that it has and the process lacks, or the other way round.
    fn future(&self, store: &mut Processes, formulas: &mut Formulas) -> Result<Formula, Stop> {
        let mut parts = Vec::new();
        let last = self.moments.last().filter(|_| matches!(self.observer, Observer::Futures(_)));
        for (process, rival) in
            last.iter().flat_map(|it| it.rivals.iter().map(|rival| (it.process, *rival)))
        {
            if let Some(run) = TRACES.excess(store, rival, process)? {
                let trace = run.formula(store, formulas)?;
                parts.push(formulas.not(trace));
            } else if let Some(run) = TRACES.excess(store, process, rival)? {
                parts.push(run.formula(store, formulas)?);
            }
        }
        Ok(formulas.and(parts))
    }

    /// The observation as a formula. The processes must be closed.
    pub fn formula(&self, store: &mut Processes, formulas: &mut Formulas) -> Result<Formula, Stop> {
        let (mut formula, is_weak) =
            (self.future(store, formulas)?, matches!(self.observer, Observer::Weakly(_)));
        for (at, moment) in self.moments.iter().enumerate().rev() {
            if let Some([offered, refused]) = self.sight(store, at) {
                let mut parts = Vec::new();
                if self.observer.constraint() == Constraint::Deadlock {
                    let alive = formulas.make(Connective::Alive);
                    parts.push(formulas.not(alive));
                } else {
                    parts.extend(offered.into_iter().map(|action| formulas.offers(action)));
                    parts.extend(refused.into_iter().map(|action| formulas.refuses(action)));
                }
                formula = formulas.and(parts.into_iter().chain([formula]));
                formula = if is_weak { formulas.can(Modality::Silent, formula) } else { formula };
            }
            if let Some(action) = moment.label.map(|label| store.graph.labels.action(label)) {
                formula = formulas.can(
                    if is_weak { Modality::Weak(action) } else { Modality::Strong(action) },
                    formula,
                );
            }
        }
        Ok(formula)
    }

    /// The observation in the words of its own equivalence, where those are shorter than a formula.
    pub fn describe(&self, store: &Processes) -> Option<String> {
        let constraint = self.observer.constraint();
        let set = |at| {
            let [offered, refused] = self.sight(store, at)?;
            let shown = if constraint == Constraint::Initials { offered } else { refused };
            Some(format!("{{{}}}", shown.iter().format(", ")))
        };
        let action = |moment: &Moment| {
            moment.label.map(|label| store.graph.labels.action(label).to_string())
        };
        let trace =
            Some(self.moments.iter().filter_map(action).join(" ")).filter(|it| !it.is_empty());
        let trace = trace.unwrap_or_else(|| "ε".to_owned());
        let decorated = || {
            self.moments
                .iter()
                .enumerate()
                .flat_map(|(at, it)| action(it).into_iter().chain(set(at)))
                .join(" ")
        };
        Some(match (self.observer, set(self.len() - 1)) {
            (Observer::Futures(_), _)
                if self.moments.last().is_some_and(|it| !it.rivals.is_empty()) =>
            {
                return None;
            }
            (Observer::Throughout(Constraint::Initials), _) => {
                format!("the ready trace {}", decorated())
            }
            (Observer::Throughout(_), _) => format!("the failure trace {}", decorated()),
            (Observer::Weakly(_), None) => format!("the weak trace {trace}"),
            (Observer::Weakly(_), Some(set)) => format!("the stable failure ({trace}, {set})"),
            (_, None) => format!("the trace {trace}"),
            (Observer::AtTheEnd(Constraint::Initials), Some(set)) => {
                format!("the ready pair ({trace}, {set})")
            }
            (Observer::AtTheEnd(Constraint::Refusals), Some(set)) => {
                format!("the failure pair ({trace}, {set})")
            }
            (_, Some(_)) => format!("the completed trace {trace}"),
        })
    }
}
