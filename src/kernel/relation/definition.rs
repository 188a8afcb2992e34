//! What each equivalence and its preorder observe.

use crate::budget::{Meter, Stop};
use crate::kernel::lts::{Label, State, TransitionSystem};
use crate::theory::Equivalence;

#[derive(Clone, Copy)]
pub enum Definition {
    Bisimulation,
    /// A bisimulation that hides `tau`, which starts at the root if it is a rooted one.
    Silent(Abstraction, Depth),
    Simulation(Constraint),
    /// A simulation in which the first state of each pair simulates the second in turn.
    NestedSimulation,
    WeakSimulation,
    Linear(Observer),
    Worlds,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Abstraction {
    /// Silent steps may come before the answer to a step, if they stay in the class.
    Branching,
    /// The same, and related states agree on whether they can stay in their class for ever.
    Divergent,
    /// Those, and any after it.
    Eta,
    /// Any silent steps may come before it.
    Delay,
    /// Any may come before it and after it.
    Weak,
}

impl Abstraction {
    /// Whether the silent steps before an answer may leave the class.
    pub fn strays_before(self) -> bool {
        matches!(self, Abstraction::Delay | Abstraction::Weak)
    }

    /// Whether silent steps may follow an answer.
    pub fn goes_on_after(self) -> bool {
        matches!(self, Abstraction::Eta | Abstraction::Weak)
    }
}

/// A rooted equivalence sees more of the first step than of later ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Depth {
    Root,
    Below,
}

/// What a defender must have in common with a state to answer for it.
#[derive(Clone, Copy, PartialEq)]
pub enum Constraint {
    Nothing,
    /// The defender is stuck whenever the state is.
    Deadlock,
    /// The defender refuses whatever the state refuses.
    Refusals,
    /// The same, if the state has no silent step.
    StableRefusals,
    Initials,
}

/// What is seen beside the actions of a run.
#[derive(Clone, Copy, PartialEq)]
pub enum Observer {
    AtTheEnd(Constraint),
    Throughout(Constraint),
    /// At the end, and no silent step on the way.
    Weakly(Constraint),
    /// Stable refusals and divergence, and nothing once a defender can diverge.
    Divergences,
    /// The traces that are left at the end.
    PossibleFutures,
    /// The traces that are not left at the end.
    ImpossibleFutures,
}

impl Definition {
    pub fn of(equivalence: Equivalence) -> Definition {
        use Constraint::*;
        use Definition::*;
        use Observer::*;
        match equivalence {
            Equivalence::Bisimilarity => Bisimulation,
            Equivalence::NestedSimulation => NestedSimulation,
            Equivalence::ReadySimulation => Simulation(Initials),
            Equivalence::CompletedSimulation => Simulation(Deadlock),
            Equivalence::Simulation => Simulation(Nothing),
            Equivalence::WeakSimulation => WeakSimulation,
            Equivalence::PossibleWorlds => Worlds,
            Equivalence::PossibleFutures => Linear(PossibleFutures),
            Equivalence::ImpossibleFutures => Linear(ImpossibleFutures),
            Equivalence::ReadyTrace => Linear(Throughout(Initials)),
            Equivalence::FailureTrace => Linear(Throughout(Refusals)),
            Equivalence::Readiness => Linear(AtTheEnd(Initials)),
            Equivalence::Failures => Linear(AtTheEnd(Refusals)),
            Equivalence::CompletedTrace => Linear(AtTheEnd(Deadlock)),
            Equivalence::Trace => Linear(AtTheEnd(Nothing)),
            Equivalence::StableFailures => Linear(Weakly(StableRefusals)),
            Equivalence::FailuresDivergence => Linear(Divergences),
            Equivalence::RootedDivergent => Silent(Abstraction::Divergent, Depth::Root),
            Equivalence::Divergent => Silent(Abstraction::Divergent, Depth::Below),
            Equivalence::WeakTrace => Linear(Weakly(Nothing)),
            Equivalence::RootedBranching => Silent(Abstraction::Branching, Depth::Root),
            Equivalence::RootedWeak => Silent(Abstraction::Weak, Depth::Root),
            Equivalence::Branching => Silent(Abstraction::Branching, Depth::Below),
            Equivalence::RootedEta => Silent(Abstraction::Eta, Depth::Root),
            Equivalence::RootedDelay => Silent(Abstraction::Delay, Depth::Root),
            Equivalence::Eta => Silent(Abstraction::Eta, Depth::Below),
            Equivalence::Delay => Silent(Abstraction::Delay, Depth::Below),
            Equivalence::Weak => Silent(Abstraction::Weak, Depth::Below),
        }
    }
}

impl Constraint {
    pub fn relates(self, system: &impl TransitionSystem, state: State, defender: State) -> bool {
        let refuses_as_much = || system.initials(defender).all(|label| system.can(state, label));
        match self {
            Constraint::Nothing => true,
            Constraint::Deadlock => {
                system.initials(state).any(|label| system.is_certain(label)) || refuses_as_much()
            }
            Constraint::Refusals => refuses_as_much(),
            Constraint::StableRefusals => system.can(state, Label::TAU) || refuses_as_much(),
            Constraint::Initials => system.initials(state).eq(system.initials(defender)),
        }
    }
}

impl Observer {
    pub const TRACES: Observer = Observer::AtTheEnd(Constraint::Nothing);

    pub fn constraint(self) -> Constraint {
        match self {
            Observer::AtTheEnd(it) | Observer::Throughout(it) | Observer::Weakly(it) => it,
            Observer::Divergences => Constraint::StableRefusals,
            Observer::PossibleFutures | Observer::ImpossibleFutures => Constraint::Nothing,
        }
    }

    /// Whether it sees one of the states diverge.
    pub fn sees_divergence(self, system: &impl TransitionSystem, states: &[State]) -> bool {
        self == Observer::Divergences && states.iter().any(|state| system.diverges(*state))
    }

    /// For futures, the pairs in which the second state must have the traces of the first.
    pub fn futures<S: Copy>(self, state: S, defender: S) -> Vec<(S, S)> {
        match self {
            Observer::PossibleFutures => vec![(defender, state), (state, defender)],
            Observer::ImpossibleFutures => vec![(defender, state)],
            _ => Vec::new(),
        }
    }

    /// Whether a step with this label goes unseen.
    pub fn misses(self, label: Label) -> bool {
        label == Label::TAU && matches!(self, Observer::Weakly(_) | Observer::Divergences)
    }

    /// The sorted `defenders`, with what they reach by steps that go unseen.
    pub fn settled(
        self,
        system: &impl TransitionSystem,
        mut defenders: Vec<State>,
        meter: &mut Meter,
    ) -> Result<Vec<State>, Stop> {
        if self.misses(Label::TAU) {
            defenders = system.silently(defenders, meter)?;
            defenders.sort_unstable();
        }
        Ok(defenders)
    }

    /// Those of the `defenders` that may go on with a run that passes through `state`.
    pub fn following(
        self,
        system: &impl TransitionSystem,
        state: State,
        defenders: &[State],
    ) -> Vec<State> {
        let mut following = defenders.to_vec();
        if let Observer::Throughout(constraint) = self {
            following.retain(|defender| constraint.relates(system, state, *defender));
        }
        following
    }

    /// Where the `defenders` can be once they have followed a step with this label.
    pub fn after(
        self,
        system: &impl TransitionSystem,
        defenders: &[State],
        label: Label,
        meter: &mut Meter,
    ) -> Result<Vec<State>, Stop> {
        if self.misses(label) {
            return Ok(defenders.to_vec());
        }
        self.settled(system, system.all_after(defenders, label), meter)
    }
}
