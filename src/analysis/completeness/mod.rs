//! Completeness: for all equations, for the closed ones, and over an infinite alphabet.

mod base;
mod enumerate;
mod finding;
mod gaps;
mod ground;
mod inductor;
mod infinite;
mod removal;
mod survey;

use super::certificate::About;
pub use base::{applicable, are_twins};
pub use enumerate::Terms;
pub use finding::{Finding, Gap, Open};
use gaps::{Look, first_refuted};
pub use gaps::{small_laws, valid_guesses};
pub use ground::{Obstacle, ground, obstacles};
pub use inductor::Inductor;
pub use removal::{Stuck, proposals, remove_all};
pub use survey::Survey;

use super::sound::{Soundness, soundness};
use super::workbench::Workbench;
use crate::model::Extent;
use crate::term::Equation;
use crate::theory::Alphabet;
use crate::verdict::Verdict;
use itertools::Itertools;
use std::sync::LazyLock;

pub struct Completeness {
    pub soundness: Soundness,
    pub complete: Finding,
    pub ground: Finding,
    /// Only where the theory fixes no alphabet.
    pub infinite: Option<Finding>,
    /// Where the proof of ground-completeness fails, if it does.
    pub obstacles: Vec<Obstacle>,
}

impl Completeness {
    /// Each question with its finding.
    pub fn findings(&self) -> impl Iterator<Item = (About, &Finding)> {
        let infinite = self.infinite.iter().map(|it| (About::CompleteInfinite, it));
        [(About::Complete, &self.complete), (About::GroundComplete, &self.ground)]
            .into_iter()
            .chain(infinite)
    }
}

fn is_no(finding: &Finding) -> bool {
    finding.verdict() == Verdict::No
}

fn surveyed(bench: &Workbench, terms: Terms) -> Finding {
    let mut survey = Survey::new(bench, terms);
    survey.next_gap(bench).map_or_else(|stop| Finding::Open(survey.ended(stop)), Finding::gap)
}

pub fn completeness(bench: &Workbench) -> Completeness {
    let (soundness, is_open) = (soundness(bench), bench.theory.alphabet == Alphabet::Any);
    // A proof of completeness is one only for a sound set.
    let if_sound = |finding: Finding| {
        soundness.stop.filter(|_| finding.verdict() == Verdict::Yes).map_or(finding, Finding::open)
    };
    let by_base = if soundness.verdict == Verdict::No {
        Some(Finding::Unsound)
    } else {
        base::by_base(bench)
    };
    if let Some(settled) = by_base
        .clone()
        .filter(|it| matches!(it, Finding::Base(..) | Finding::Unsound))
        .map(if_sound)
    {
        let infinite = is_open.then(|| settled.clone());
        return Completeness {
            soundness,
            complete: settled.clone(),
            ground: settled,
            infinite,
            obstacles: Vec::new(),
        };
    }
    let witness = by_base.as_ref().and_then(|it| Some(it.refutation()?.equation()));
    let ground::Ground { finding, obstacles } = ground::ground(bench, witness);
    let guesses = LazyLock::new(|| {
        valid_guesses(bench).into_iter().flat_map(|(_, cases)| cases).collect_vec()
    });
    let closed_guess = || {
        let instances = gaps::singly(bench, guesses.iter().cloned())
            .into_iter()
            .flatten()
            .take(MOST_CLOSED_GUESSES);
        let groups =
            instances.flat_map(|it| gaps::closed_instances(bench, &it, &Some)).collect_vec();
        first_refuted(bench, &groups, Extent::Least, Look::Brief).map(Finding::gap)
    };
    let ground = finding.or_else(closed_guess).unwrap_or_else(|| surveyed(bench, Terms::Closed));
    let inversion = match &ground {
        Finding::Eliminates(elimination) if is_open => infinite::inverted(bench, elimination),
        _ => Err(Vec::new()),
    };
    let suspects = || -> Vec<Equation> {
        let inversions = inversion.as_ref().err().into_iter().flatten();
        inversions.chain(&*guesses).cloned().sorted_by_key(Equation::size).collect()
    };
    let complete = match by_base {
        Some(finding) if is_no(&finding) || !is_no(&ground) => finding,
        _ if is_no(&ground) => ground.clone(),
        _ => open_gap(bench, suspects),
    };
    let infinite = is_open.then(|| {
        let found = inversion
            .clone()
            .ok()
            .or_else(|| infinite::lasting_gap(bench, &[&complete, &ground], suspects));
        let unsettled = || {
            Finding::open(
                complete
                    .stop()
                    .or(bench.budget.poll().err())
                    .unwrap_or(crate::budget::Stop::FiniteOnly),
            )
        };
        if_sound(found.or_else(|| infinite::with_spare_actions(bench)).unwrap_or_else(unsettled))
    });
    let ground = if_sound(ground);
    Completeness { soundness, complete, ground, infinite, obstacles }
}

/// How many guesses are tried on closed instances, where the elimination shows no gap.
const MOST_CLOSED_GUESSES: usize = 8;

/// A gap where no base is known: a law of the smallest alphabet, a likely law, or an enumerated one.
fn open_gap(bench: &Workbench, suspects: impl Fn() -> Vec<Equation>) -> Finding {
    let suspects = gaps::singly(bench, suspects());
    let likely = |look| first_refuted(bench, &suspects, Extent::Least, look).map(Finding::gap);
    let small =
        || gaps::small_gap(bench, &suspects).unwrap_or_else(|stop| Some(Finding::open(stop)));
    likely(Look::Brief).or_else(small).unwrap_or_else(|| match surveyed(bench, Terms::Open) {
        open @ Finding::Open(_) => likely(Look::Thorough).unwrap_or(open),
        gap => gap,
    })
}
