//! A last try at closed terms whose state spaces are over the limit: seeded random runs of one
//! side, followed on the other. A trace that only one side has refutes every equivalence in which
//! `tau` is an ordinary action.

use crate::budget::{Budget, Stop};
use crate::kernel::{Formulas, Modality, Side, Transitions, Witness};
use crate::term::{Action, Equation, OrderedSet, Term};
use itertools::Itertools;

/// A trace of `side` that `other` lacks, if one random run finds it.
fn stray(
    rules: &mut Transitions,
    side: &Term,
    other: &Term,
    random: &mut fastrand::Rng,
) -> Result<Option<Vec<Action>>, Stop> {
    let mut state = side.clone();
    let mut defenders = OrderedSet::from_iter([other.clone()]);
    let mut trace = Vec::new();
    loop {
        let ours = rules.of(&state)?;
        let theirs: Vec<_> = defenders.iter().map(|defender| rules.of(defender)).try_collect()?;
        let answers = theirs.iter().flat_map(|moves| moves.iter().cloned()).into_group_map();
        rules.meter.tick(ours.len() + answers.values().map(Vec::len).sum::<usize>())?;
        let unanswered = ours.iter().find(|(action, _)| !answers.contains_key(action));
        let Some((action, next)) = unanswered.or_else(|| random.choice(ours.iter())) else {
            return Ok(None);
        };
        trace.push(*action);
        let Some(answers) = answers.get(action) else { return Ok(Some(trace)) };
        (state, defenders) = (next.clone(), answers.iter().cloned().collect());
    }
}

pub fn stray_trace(mut rules: Transitions, closed: &Equation) -> Result<Option<Witness>, Stop> {
    let mut random = fastrand::Rng::with_seed(3);
    for side in [Side::Left, Side::Right]
        .into_iter()
        .filter(|it| *it == Side::Left || closed.relation.is_equal())
        .cycle()
        .take(Budget::RANDOM_RUN_COUNT)
    {
        let (ours, theirs) = if side == Side::Left {
            (&closed.left, &closed.right)
        } else {
            (&closed.right, &closed.left)
        };
        if let Some(trace) = stray(&mut rules, ours, theirs, &mut random)? {
            let mut formulas = Formulas::default();
            let anything = formulas.and([]);
            let formula = trace
                .iter()
                .rfold(anything, |then, action| formulas.can(Modality::Strong(*action), then));
            return Ok(Some(Witness {
                formulas,
                formula,
                side,
                observation: Some(format!("the trace {}", trace.iter().format(" "))),
            }));
        }
    }
    Ok(None)
}
