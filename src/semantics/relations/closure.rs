//! Brings a system with cycles to the form in which refinement decides a bisimilarity that hides `tau`. Each cycle
//! of silent steps becomes one state, and each answer that the relation allows becomes one step.

use super::refine::{Refinement, SilentSteps};
use crate::budget::{Meter, Stop};
use crate::components::components;
use crate::kernel::lts::{Label, State, StateGraph, Step, TransitionSystem};
use crate::kernel::relation::{Abstraction, Classes};
use itertools::Itertools;

pub struct SilentClosure {
    abstraction: Abstraction,
    /// Its silent steps lead to earlier states. Where divergence is seen, a cycle has become a loop.
    pub graph: StateGraph,
    /// What each state of the original has become.
    pub places: Vec<State>,
}

impl SilentClosure {
    pub fn of(
        original: &StateGraph,
        abstraction: Abstraction,
        meter: &mut Meter,
    ) -> Result<SilentClosure, Stop> {
        let silent = |from: usize| original.after(State(from as u32), Label::TAU).map(State::index);
        let places = components(original.len(), silent).into_iter().map(State).collect_vec();
        let order = original.states().sorted_by_key(|it| places[it.index()]).collect_vec();
        let mut graph = StateGraph::over(original.labels.clone());
        for members in order.chunk_by(|p, q| places[p.index()] == places[q.index()]) {
            let looping = Step { label: Label::TAU, to: places[members[0].index()] };
            let steps = members
                .iter()
                .flat_map(|it| original.steps(*it))
                .map(|step| Step { to: places[step.to.index()], ..*step });
            graph.push(
                steps.filter(|step| *step != looping || abstraction == Abstraction::Divergent),
            );
        }
        if abstraction.strays_before() {
            graph = saturated(&graph, meter, |done, step, steps| {
                steps.extend_from_slice(if step.label == Label::TAU {
                    done.steps(step.to)
                } else {
                    &[]
                })
            })?;
        }
        if abstraction.goes_on_after() {
            let onward = saturated(&graph, meter, |done, step, steps| {
                steps.extend_from_slice(if step.label == Label::TAU {
                    done.labelled(step.to, Label::TAU)
                } else {
                    &[]
                })
            })?;
            graph = saturated(&graph, meter, |_, step, steps| {
                steps.extend(onward.after(step.to, Label::TAU).map(|to| Step { to, ..step }))
            })?;
        }
        Ok(SilentClosure { abstraction, graph, places })
    }

    /// A new state with the first steps of one of the original, for the root condition.
    pub fn root(&mut self, original: &StateGraph, state: State) -> State {
        let mut steps = original
            .steps(state)
            .iter()
            .map(|step| Step { to: self.places[step.to.index()], ..*step })
            .collect_vec();
        for Step { label, to } in steps.clone() {
            if self.abstraction.goes_on_after() {
                steps.extend(self.graph.after(to, Label::TAU).map(|to| Step { label, to }));
            }
            if self.abstraction.strays_before() && label == Label::TAU {
                steps.extend_from_slice(self.graph.steps(to));
            }
        }
        self.graph.push(steps)
    }

    pub fn refined(&self, meter: &mut Meter) -> Result<Refinement, Stop> {
        Refinement::of(&self.graph, SilentSteps::Hidden, meter)
    }

    /// The class of each state of the original.
    pub fn classes(&self, refinement: &Refinement) -> Classes {
        self.places
            .iter()
            .zip(0..)
            .map(|(place, state)| (State(state), refinement.class(*place)))
            .collect()
    }

    /// The system with its visible steps alone.
    pub fn visible(&self) -> StateGraph {
        let mut visible = StateGraph::over(self.graph.labels.clone());
        for state in self.graph.states() {
            visible.push(
                self.graph.steps(state).iter().copied().filter(|step| step.label != Label::TAU),
            );
        }
        visible
    }
}

/// The graph with what `more` adds for each step. That sees the earlier states of the result.
fn saturated(
    graph: &StateGraph,
    meter: &mut Meter,
    more: impl Fn(&StateGraph, Step, &mut Vec<Step>),
) -> Result<StateGraph, Stop> {
    let mut done = StateGraph::over(graph.labels.clone());
    let mut steps = Vec::new();
    for state in graph.states() {
        for step in graph.steps(state) {
            steps.push(*step);
            more(&done, *step, &mut steps);
            meter.fits(done.transitions() + steps.len())?;
        }
        meter.tick(1 + steps.len())?;
        done.push(steps.drain(..));
    }
    Ok(done)
}

/// The classes of bisimilarity, or of one that hides `tau`. They are numbered from 0.
pub fn classes(
    graph: &StateGraph,
    abstraction: Option<Abstraction>,
    meter: &mut Meter,
) -> Result<Classes, Stop> {
    let Some(abstraction) = abstraction else {
        let refinement = Refinement::of(graph, SilentSteps::Seen, meter)?;
        return Ok(graph.states().map(|state| (state, refinement.class(state))).collect());
    };
    let closure = SilentClosure::of(graph, abstraction, meter)?;
    Ok(closure.classes(&closure.refined(meter)?))
}
