//! The checker of relations between states.

use super::{ReachedFaults, action, budget};
use crate::kernel::Fault;
use crate::kernel::lts::{Label, State, StateGraph, Step};
use crate::kernel::relation::{Inclusions, StateRelation, WorldTable};
use crate::term::Relation;
use crate::theory::Equivalence::{self, *};

fn states(numbers: &[u32]) -> Vec<State> {
    numbers.iter().copied().map(State).collect()
}

pub fn relations(reached: &mut ReachedFaults) {
    let mut system = StateGraph::default();
    let a = system.labels.of_action(action("a"));
    let step = |label, to| Step { label, to: State(to) };
    // 0 and 1 do `a` for ever, 2 may also stop in 3, and 4 reaches 0 by a silent step.
    for steps in [
        vec![step(a, 1)],
        vec![step(a, 0)],
        vec![step(a, 2), step(a, 3)],
        Vec::new(),
        vec![step(Label::TAU, 0)],
    ] {
        system.push(steps);
    }
    let check = |evidence: &StateRelation, equivalence: Equivalence, p, q| {
        evidence.check(
            &system,
            (equivalence, Relation::Below),
            [State(p), State(q)],
            &mut budget().meter(),
        )
    };
    let pairs =
        |pairs: &[(u32, u32)]| pairs.iter().map(|&(p, q)| (State(p), State(q))).collect::<Vec<_>>();
    let partition = |classes| StateRelation::Partition(pairs(classes).into_iter().collect());
    let simulation = |own| StateRelation::Simulation {
        pairs: pairs(own).into_iter().collect(),
        back: Default::default(),
    };

    let loops = partition(&[(0, 0), (1, 0), (4, 0)]);
    check(&loops, Branching, 0, 4).unwrap();
    reached.rejects(Fault::StepUnanswered, check(&loops, Bisimilarity, 0, 4));
    reached.rejects(Fault::SidesUnrelated, check(&loops, RootedWeak, 0, 4));
    reached.rejects(Fault::OtherKindOfRelation, check(&loops, Trace, 0, 1));
    reached.rejects(Fault::LeavesPartition, check(&partition(&[(0, 0), (4, 0)]), Weak, 0, 4));
    reached.rejects(Fault::SidesUnrelated, check(&StateRelation::Identity, Bisimilarity, 0, 1));

    let stopping = simulation(&[(2, 0), (2, 1), (3, 0), (3, 1)]);
    check(&stopping, Simulation, 2, 0).unwrap();
    reached.rejects(Fault::ObservationDiffers, check(&stopping, CompletedSimulation, 2, 0));
    reached.rejects(Fault::ObservationDiffers, check(&stopping, NestedSimulation, 2, 0));
    reached.rejects(Fault::SidesUnrelated, check(&stopping, Simulation, 0, 2));
    reached.rejects(Fault::StepUnanswered, check(&simulation(&[(2, 0), (2, 1)]), Simulation, 2, 0));

    let linear = |claims: &[(u32, &[u32])]| {
        let mut observations = Inclusions::default();
        for (state, defenders) in claims {
            observations.insert(State(*state), states(defenders));
        }
        StateRelation::Linear { observations, traces: Inclusions::default() }
    };
    let runs = linear(&[(2, &[0]), (2, &[1]), (3, &[0]), (3, &[1])]);
    check(&runs, Trace, 2, 0).unwrap();
    check(&runs, WeakTrace, 2, 4).unwrap();
    reached.rejects(Fault::ObservationDiffers, check(&runs, CompletedTrace, 2, 0));
    reached.rejects(Fault::ObservationDiffers, check(&runs, ImpossibleFutures, 2, 0));
    reached.rejects(Fault::StepUnanswered, check(&linear(&[(2, &[0]), (2, &[1])]), Trace, 2, 0));

    let worlds = |entries: &[(u32, u32, &[&[u32]])]| {
        let entry = |&(state, defender, sets): &(u32, u32, &[&[u32]])| {
            ((State(state), states(&[defender])), sets.iter().map(|it| states(it)).collect())
        };
        StateRelation::Worlds(WorldTable(entries.iter().map(entry).collect()))
    };
    check(&worlds(&[(0, 2, &[&[2]]), (1, 2, &[&[2]])]), PossibleWorlds, 0, 2).unwrap();
    reached.rejects(
        Fault::StepUnanswered,
        check(&worlds(&[(0, 2, &[&[2]]), (1, 2, &[])]), PossibleWorlds, 0, 2),
    );
    reached.rejects(
        Fault::ObservationDiffers,
        check(&worlds(&[(0, 2, &[&[2]]), (1, 2, &[&[]])]), PossibleWorlds, 0, 2),
    );
    reached.rejects(
        Fault::StepUnanswered,
        check(&worlds(&[(2, 0, &[&[0]]), (2, 1, &[&[1]])]), PossibleWorlds, 2, 0),
    );
}
