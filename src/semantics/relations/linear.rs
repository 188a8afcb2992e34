//! The linear-time equivalences. One breadth-first search follows a single run of one process
//! against every run of the other that looks the same so far.

use crate::budget::{Budget, Stop};
use crate::kernel::lts::{Label, State, TransitionSystem};
use crate::kernel::relation::{Constraint, Inclusions, Observer, StateRelation, is_subset};
use crate::kernel::{Connective, Formula, Formulas, Modality};
use crate::semantics::lts::Metered;
use crate::term::{Action, OrderedMap};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// A state of a run, with the defenders that have kept up, and the action that led to it.
struct Moment {
    label: Option<Label>,
    process: State,
    defenders: Vec<State>,
}

/// A run of one process that the other cannot follow.
pub struct Run {
    observer: Observer,
    moments: Vec<Moment>,
}

/// The search for runs, with the inclusions that it has proved so far.
pub struct Runs {
    observer: Observer,
    proved: Inclusions,
    /// For futures, the search among traces.
    traces: Option<Box<Runs>>,
}

/// Each state that a run has reached with its defenders, and the entry and the label that led there.
type Reached = OrderedMap<(State, Vec<State>), Option<(usize, Label)>>;

impl Runs {
    pub fn new(observer: Observer) -> Runs {
        Runs { observer, proved: Inclusions::default(), traces: None }
    }

    pub fn evidence(self) -> StateRelation {
        let traces = self.traces.map(|traces| traces.proved).unwrap_or_default();
        StateRelation::Linear { observations: self.proved, traces }
    }

    /// Whether one of the `defenders` shows what the observer sees of `process` at the end of a run.
    fn is_observed(
        &mut self,
        lts: &mut Metered<impl TransitionSystem>,
        process: State,
        defenders: &[State],
    ) -> Result<bool, Stop> {
        'defenders: for &defender in defenders {
            if !self.observer.constraint().relates(lts, process, defender) {
                continue;
            }
            for (p, q) in self.observer.futures(process, defender) {
                let traces =
                    self.traces.get_or_insert_with(|| Box::new(Runs::new(Observer::TRACES)));
                if traces.excess(lts, p, q)?.is_some() {
                    continue 'defenders;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// A shortest observation of `process` that is not one of `defender`.
    pub fn excess(
        &mut self,
        lts: &mut Metered<impl TransitionSystem>,
        process: State,
        defender: State,
    ) -> Result<Option<Run>, Stop> {
        let observer = self.observer;
        let defenders = observer.settled(lts.system, vec![defender], lts.meter)?;
        let mut reached = Reached::from_iter([((process, defenders), None)]);
        // A pair adds nothing to an earlier one with the same state and fewer defenders.
        let mut antichains = FxHashMap::<State, Vec<usize>>::default();
        let mut at = 0;
        while let Some(((process, defenders), _)) = reached.get_index(at) {
            if observer.sees_divergence(lts, defenders) {
                at += 1;
                continue;
            }
            let process = *process;
            lts.meter.tick(1 + defenders.len() * (1 + lts.steps(process).len()))?;
            if observer.sees_divergence(lts, &[process])
                || !self.is_observed(lts, process, defenders)?
            {
                return Ok(Some(Run::to(at, &reached, observer)));
            }
            let following = observer.following(lts, process, defenders);
            for step in lts.system.steps(process) {
                let next = observer.after(lts.system, &following, step.label, lts.meter)?;
                let earlier = antichains.entry(step.to).or_default();
                let is_covered = |it: &usize| {
                    reached.get_index(*it).is_some_and(|((_, set), _)| is_subset(set, &next))
                };
                if next.binary_search(&step.to).is_err() && !earlier.iter().any(is_covered) {
                    lts.meter.node(next.len())?;
                    let entry = reached.entry((step.to, next));
                    earlier
                        .extend((earlier.len() < Budget::ANTICHAIN_WIDTH).then(|| entry.index()));
                    entry.or_insert(Some((at, step.label)));
                }
            }
            at += 1;
        }
        for (process, defenders) in reached.into_keys() {
            self.proved.insert(process, defenders);
        }
        Ok(None)
    }
}

impl Run {
    fn to(end: usize, reached: &Reached, observer: Observer) -> Run {
        let path = std::iter::successors(Some(end), |at| reached[*at].map(|(before, _)| before));
        let mut moments = Vec::new();
        for ((process, defenders), from) in path.filter_map(|at| reached.get_index(at)) {
            let label = from.map(|(_, label)| label).filter(|label| !observer.misses(*label));
            moments.push(Moment { label, process: *process, defenders: defenders.clone() });
        }
        moments.reverse();
        Run { observer, moments }
    }

    fn ends_in_divergence(&self, lts: &Metered<impl TransitionSystem>) -> bool {
        self.moments.last().is_some_and(|it| {
            !it.defenders.is_empty() && self.observer.sees_divergence(lts, &[it.process])
        })
    }

    fn is_about_futures(&self) -> bool {
        matches!(self.observer, Observer::PossibleFutures | Observer::ImpossibleFutures)
    }

    pub fn len(&self) -> usize {
        self.moments.len()
    }

    /// The actions that the observer must see offered and refused at a moment, if it looks then.
    fn observed(
        &self,
        lts: &Metered<impl TransitionSystem>,
        at: usize,
    ) -> Option<[Vec<Action>; 2]> {
        let constraint = self.observer.constraint();
        let Moment { process, defenders, .. } = &self.moments[at];
        let mut unlike = defenders
            .iter()
            .filter(|defender| !constraint.relates(lts, *process, **defender))
            .peekable();
        if !matches!(self.observer, Observer::Throughout(_)) && at + 1 < self.len()
            || unlike.peek().is_none()
        {
            return None;
        }
        let refused = unlike.filter_map(|defender| {
            lts.initials(*defender).find(|label| !lts.can(*process, *label))
        });
        let refused =
            refused.chain((constraint == Constraint::StableRefusals).then_some(Label::TAU));
        let offered = if constraint == Constraint::Initials {
            lts.initials(*process).collect()
        } else {
            Vec::new()
        };
        Some([offered, refused.collect()].map(|labels| {
            labels.into_iter().map(|label| lts.labels.action(label)).sorted().dedup().collect()
        }))
    }

    /// For each defender at the end, a trace that it has and the process lacks, or the other way round.
    fn future(
        &self,
        lts: &mut Metered<impl TransitionSystem>,
        formulas: &mut Formulas,
    ) -> Result<Formula, Stop> {
        let mut parts = Vec::new();
        let mut traces = Runs::new(Observer::TRACES);
        let last = if self.is_about_futures() { self.moments.last() } else { None };
        for (process, defender) in
            last.iter().flat_map(|it| it.defenders.iter().map(|defender| (it.process, *defender)))
        {
            if let Some(run) = traces.excess(lts, defender, process)? {
                let trace = run.formula(lts, formulas)?;
                parts.push(formulas.not(trace));
            } else if let Some(run) = traces.excess(lts, process, defender)? {
                parts.push(run.formula(lts, formulas)?);
            }
        }
        Ok(formulas.and(parts))
    }

    /// The observation as a formula. The processes must be closed.
    pub fn formula(
        &self,
        lts: &mut Metered<impl TransitionSystem>,
        formulas: &mut Formulas,
    ) -> Result<Formula, Stop> {
        let mut formula = self.future(lts, formulas)?;
        let is_weak = self.observer.misses(Label::TAU);
        let anything = formula;
        let divergence = (self.observer == Observer::Divergences)
            .then(|| formulas.make(Connective::Diverges(anything)));
        let or_divergence = |formulas: &mut Formulas, formula| {
            divergence.map_or(formula, |it| formulas.or([it, formula]))
        };
        for (at, moment) in self.moments.iter().enumerate().rev() {
            if let Some(divergence) = divergence
                && at + 1 == self.len()
                && self.ends_in_divergence(lts)
            {
                formula = divergence;
            } else if let Some([offered, refused]) = self.observed(lts, at) {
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
                formula = or_divergence(formulas, formula);
            }
            if let Some(action) = moment.label.map(|label| lts.labels.action(label)) {
                formula = formulas.can(
                    if is_weak { Modality::Weak(action) } else { Modality::Strong(action) },
                    formula,
                );
                formula = or_divergence(formulas, formula);
            }
        }
        Ok(formula)
    }

    /// The observation in the words of its own equivalence, where those are shorter than a formula.
    pub fn describe(&self, lts: &Metered<impl TransitionSystem>) -> Option<String> {
        let constraint = self.observer.constraint();
        let set = |at| {
            let [offered, refused] = self.observed(lts, at)?;
            let shown = if constraint == Constraint::Initials { offered } else { refused };
            Some(format!("{{{}}}", shown.iter().format(", ")))
        };
        let action =
            |moment: &Moment| moment.label.map(|label| lts.labels.action(label).to_string());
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
            (Observer::PossibleFutures | Observer::ImpossibleFutures, _)
                if self.moments.last().is_some_and(|it| !it.defenders.is_empty()) =>
            {
                return None;
            }
            (Observer::Throughout(Constraint::Initials), _) => {
                format!("the ready trace {}", decorated())
            }
            (Observer::Throughout(_), _) => format!("the failure trace {}", decorated()),
            _ if self.ends_in_divergence(lts) => format!("the divergence {trace}"),
            (Observer::Weakly(_) | Observer::Divergences, None) => {
                format!("the weak trace {trace}")
            }
            (Observer::Weakly(_) | Observer::Divergences, Some(set)) => {
                format!("the stable failure ({trace}, {set})")
            }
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
