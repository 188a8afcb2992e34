//! The checker of relations against the definitions, on small random systems with cycles.

use super::*;
use crate::budget::{Budget, Limits};
use crate::kernel::lts::StateGraph;
use crate::term::{Action, Name};
use itertools::Itertools;

const STATES: u32 = 4;

fn budget() -> Budget {
    Limits::default().into()
}

fn states() -> impl Iterator<Item = State> + Clone {
    (0..STATES).map(State)
}

pub fn random_system(random: &mut fastrand::Rng) -> StateGraph {
    let mut system = StateGraph::default();
    let labels = [Label::TAU, system.labels.of_action(Action::Name(Name::new("a")))];
    for _ in states() {
        let all = labels.into_iter().cartesian_product(states());
        system.push(all.filter(|_| random.u8(..5) == 0).map(|(label, to)| Step { label, to }));
    }
    system
}

pub fn listed(system: &StateGraph) -> Vec<&[Step]> {
    system.states().map(|state| system.steps(state)).collect()
}

/// Divergence-preserving branching bisimilarity is the branching one, once each state on a silent cycle has a
/// visible loop of its own kind.
fn with_cycles_marked(system: &StateGraph) -> StateGraph {
    let mut marked = StateGraph::over(system.labels.clone());
    let label = marked.labels.of_action(Action::Name(Name::new("cycle")));
    for state in states() {
        let is_on_cycle =
            system.after(state, Label::TAU).any(|next| silently(system, next).contains(&state));
        marked.push(
            system
                .steps(state)
                .iter()
                .copied()
                .chain(is_on_cycle.then_some(Step { label, to: state })),
        );
    }
    marked
}

fn silently(system: &StateGraph, state: State) -> Vec<State> {
    system.silently([state], &mut budget().meter()).unwrap()
}

/// Where a step with `label` and any silent steps around it lead.
fn weakly(system: &StateGraph, state: State, label: Label) -> Vec<State> {
    let after = system.all_after(&silently(system, state), label);
    after.into_iter().flat_map(|it| silently(system, it)).collect()
}

/// The largest relation in which each pair passes the test.
fn greatest(test: impl Fn(&Pairs, State, State) -> bool) -> Pairs {
    let mut pairs: Pairs = states().cartesian_product(states()).collect();
    while let Some(&failing) = pairs.iter().find(|(p, q)| !test(&pairs, *p, *q)) {
        pairs.shift_remove(&failing);
    }
    pairs
}

/// A branching-time preorder, by its definition.
pub fn by_definition(system: &StateGraph, equivalence: Equivalence) -> Pairs {
    use Equivalence::*;
    let answers = |pairs: &Pairs, p: State, q: State| {
        system.steps(p).iter().all(|&Step { label, to }| {
            let is_related = |it: State| pairs.contains(&(to, it));
            let then_silently = |from| {
                system.after(from, label).flat_map(|it| silently(system, it)).any(is_related)
            };
            let stays = matches!(equivalence, Branching | Eta | Delay | Weak | WeakSimulation);
            match equivalence {
                _ if stays && label == Label::TAU && is_related(q) => true,
                RootedWeak | Weak | WeakSimulation => {
                    weakly(system, q, label).into_iter().any(is_related)
                }
                RootedDelay | Delay => {
                    system.all_after(&silently(system, q), label).into_iter().any(is_related)
                }
                RootedEta => then_silently(q),
                Eta => silently(system, q)
                    .into_iter()
                    .any(|it| pairs.contains(&(p, it)) && then_silently(it)),
                Branching => silently(system, q)
                    .into_iter()
                    .any(|it| pairs.contains(&(p, it)) && system.after(it, label).any(is_related)),
                _ => system.after(q, label).any(is_related),
            }
        })
    };
    let both_ways = |pairs: &Pairs, p, q| answers(pairs, p, q) && answers(pairs, q, p);
    let is_stuck = |state| system.steps(state).is_empty();
    match equivalence {
        _ if equivalence != equivalence.unrooted() => {
            let below = by_definition(system, equivalence.unrooted());
            greatest(|_, p, q| both_ways(&below, p, q))
        }
        Divergent => by_definition(&with_cycles_marked(system), Branching),
        _ if equivalence.is_bisimilarity() => greatest(both_ways),
        NestedSimulation => {
            let back = by_definition(system, Simulation);
            greatest(|pairs, p, q| back.contains(&(q, p)) && answers(pairs, p, q))
        }
        ReadySimulation => greatest(|pairs, p, q| {
            system.initials(p).eq(system.initials(q)) && answers(pairs, p, q)
        }),
        CompletedSimulation => {
            greatest(|pairs, p, q| is_stuck(p) == is_stuck(q) && answers(pairs, p, q))
        }
        _ => greatest(answers),
    }
}

fn accepts(
    system: &StateGraph,
    evidence: &StateRelation,
    equivalence: Equivalence,
    pair: (State, State),
) -> bool {
    evidence
        .check(system, (equivalence, Relation::Below), pair.into(), &mut budget().meter())
        .is_ok()
}

#[apply(unit_test)]
fn the_greatest_relation_is_accepted_and_no_altered_one_proves_more() {
    use Equivalence::*;
    let mut random = fastrand::Rng::with_seed(4);
    let mut proved = 0;
    let simulations =
        [NestedSimulation, ReadySimulation, CompletedSimulation, Simulation, WeakSimulation];
    let bisimilarities = Equivalence::all().filter(|it| it.is_bisimilarity());
    for (_, equivalence) in (0..300).cartesian_product(bisimilarities.chain(simulations)) {
        let system = random_system(&mut random);
        let truth = by_definition(&system, equivalence);
        let below = by_definition(&system, equivalence.unrooted());
        let evidence = |extra: Option<(State, State)>| {
            if !equivalence.is_bisimilarity() {
                let pairs = below.iter().copied().chain(extra).collect();
                return StateRelation::Simulation {
                    pairs,
                    back: by_definition(&system, Simulation),
                };
            }
            let class = |p| (p, states().find(|q| below.contains(&(p, *q))).unwrap());
            StateRelation::Partition(states().map(class).chain(extra).collect())
        };
        let honest = evidence(None);
        for pair in states().cartesian_product(states()) {
            let holds = truth.contains(&pair);
            assert_eq!(
                accepts(&system, &honest, equivalence, pair),
                holds,
                "{equivalence}: {:?}",
                listed(&system)
            );
            assert!(
                holds || !accepts(&system, &evidence(Some(pair)), equivalence, pair),
                "{equivalence}: {:?}",
                listed(&system)
            );
            proved += usize::from(holds && pair.0 != pair.1);
        }
    }
    assert!(proved > 3000, "{proved}");
}

/// The runs of up to `length` steps, each as its labels and the states that it passes.
fn runs(system: &StateGraph, state: State, length: usize) -> Vec<(Vec<Label>, Vec<State>)> {
    let mut found = vec![(Vec::new(), vec![state])];
    for step in system.steps(state).iter().filter(|_| length > 0) {
        for (labels, states) in runs(system, step.to, length - 1) {
            found.push(([vec![step.label], labels].concat(), [vec![state], states].concat()));
        }
    }
    found
}

/// Whether `q` can follow each short run of `p`, with the same ready sets where the observer looks.
fn follows_short_runs(
    system: &StateGraph,
    equivalence: Equivalence,
    (p, q): (State, State),
) -> bool {
    let theirs = runs(system, q, 4);
    runs(system, p, 4).iter().all(|(labels, ours)| {
        let first_seen = match equivalence {
            Equivalence::Trace => ours.len(),
            Equivalence::Readiness => ours.len() - 1,
            _ => 0,
        };
        let looks_alike = |other: &Vec<State>| {
            ours.iter()
                .zip(other)
                .skip(first_seen)
                .all(|(p, q)| system.initials(*p).eq(system.initials(*q)))
        };
        theirs.iter().any(|(other_labels, other)| other_labels == labels && looks_alike(other))
    })
}

#[apply(unit_test)]
fn all_sets_that_runs_reach_are_accepted_only_for_a_true_inclusion() {
    use Equivalence::*;
    let mut random = fastrand::Rng::with_seed(5);
    let mut verdicts = [0, 0];
    for (_, equivalence) in (0..400).cartesian_product([Trace, Readiness, ReadyTrace]) {
        let system = random_system(&mut random);
        let Definition::Linear(observer) = Definition::of(equivalence) else { unreachable!() };
        let pair = (State(0), State(1));
        let mut reached = OrderedSet::from_iter([(pair.0, vec![pair.1])]);
        let mut observations = Inclusions::default();
        let mut next = 0;
        while let Some((state, defenders)) = reached.get_index(next).cloned() {
            let following = observer.following(&system, state, &defenders);
            let steps = system.steps(state).iter();
            reached.extend(steps.map(|step| (step.to, system.all_after(&following, step.label))));
            // Now and then a pair that would fail is left out.
            if !following.is_empty() || random.bool() {
                observations.insert(state, defenders);
            }
            next += 1;
        }
        let evidence = StateRelation::Linear { observations, traces: Inclusions::default() };
        let is_accepted = accepts(&system, &evidence, equivalence, pair);
        assert!(
            !is_accepted || follows_short_runs(&system, equivalence, pair),
            "{equivalence}: {:?}",
            listed(&system)
        );
        let is_simulated = by_definition(&system, ReadySimulation).contains(&pair);
        assert!(is_accepted || !is_simulated, "{equivalence}: {:?}", listed(&system));
        verdicts[usize::from(is_accepted)] += 1;
    }
    assert!(verdicts.iter().all(|count| *count > 100), "{verdicts:?}");
}
