//! `prove`: derivability and validity of one equation, each by its own back-end.

use super::blame::{Blame, blame, used_axioms};
use super::closed::derive_closed;
use super::provers::{textbook_prover, written_prover};
use super::search::{Derivability, Search};
use super::separate::Refutation;
use super::valid::{are_sound, is_proved_sound};
use super::workbench::Workbench;
use crate::budget::{Budget, Stop};
use crate::kernel::Proof;
use crate::proof::{self, Derivation, certify};
use crate::rewrite::{Prover, Recording};
use crate::semantics::{Semantics, Validity};
use crate::term::{self, Equation};
use crate::threads::side_by_side;
use crate::verdict::{Evidence, Verdict, Want};
use serde::Serialize;

/// The largest goals for which a stepwise and a shortest proof are tried.
const LARGEST_STEPWISE: usize = 600;
const LARGEST_SEARCHED: usize = 30;

/// How a `yes` for validity was established.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ValidBy {
    Semantics,
    /// The derivation, and the soundness of the axioms that it uses.
    Proof,
}

/// Who the proof is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Wording {
    /// The kernel alone, so any will do.
    AsFound,
    /// A reader: as short as can be found, citing the file's lemmas.
    Short,
    /// The same, with each lemma replaced by its derivation.
    Expanded,
}

pub enum Derivable {
    Proved(Proof),
    Refuted(Refutation),
    /// The back-ends agree on it, but its evidence was not asked for, or ran into this limit.
    Unchecked(Verdict, Option<Stop>),
    Unknown(Stop),
}

pub struct Outcome {
    pub derivable: Derivable,
    pub validity: Validity,
    pub valid_by: ValidBy,
    /// Set if the equation is derivable and not valid.
    pub blame: Option<Blame>,
}

impl Derivable {
    pub fn verdict(&self) -> Verdict {
        match self {
            Derivable::Proved(_) => Verdict::Yes,
            Derivable::Refuted(_) => Verdict::No,
            Derivable::Unchecked(verdict, _) => *verdict,
            Derivable::Unknown(_) => Verdict::Unknown,
        }
    }

    /// Why there is no verdict, or no evidence for it.
    pub fn stop(&self) -> Option<Stop> {
        match *self {
            Derivable::Proved(_) | Derivable::Refuted(_) => None,
            Derivable::Unchecked(_, stop) => stop,
            Derivable::Unknown(stop) => Some(stop),
        }
    }
}

impl Outcome {
    /// The verdicts on derivability and validity, without those that rest on an unchecked derivation.
    pub fn checked_verdicts(&self) -> [Verdict; 2] {
        match (&self.derivable, self.valid_by) {
            (Derivable::Unchecked(..), ValidBy::Proof) => [Verdict::Unknown; 2],
            (Derivable::Unchecked(..), _) => [Verdict::Unknown, self.validity.verdict()],
            (checked, _) => [checked.verdict(), self.validity.verdict()],
        }
    }
}

/// How far rewriting has got. A join is run again with recording only if its proof is needed.
enum Attempt<'a> {
    Joined(&'a Prover),
    Searched(Derivability),
    /// With the limit that rewriting met, if it met one.
    Open(Option<Stop>),
}

impl<'a> Attempt<'a> {
    fn join(prover: Result<&'a Prover, Stop>, goal: &Equation, budget: &Budget) -> Attempt<'a> {
        match prover.and_then(|it| Ok(it.join(goal, Recording::Off, budget)?.map(|_| it))) {
            Ok(Some(prover)) => Attempt::Joined(prover),
            Ok(None) | Err(Stop::Circular) => Attempt::Open(None),
            Err(stop) => Attempt::Open(Some(stop)),
        }
    }

    fn proof(&self, bench: &Workbench, goal: &Equation, wording: Wording) -> Result<Proof, Stop> {
        let (derivation, prover) = match self {
            Attempt::Searched(Derivability::Derivable(_, proof)) if wording == Wording::AsFound => {
                return Ok(proof.clone());
            }
            Attempt::Searched(Derivability::Derivable(derivation, _)) => {
                (derivation.clone(), textbook_prover(bench)?)
            }
            Attempt::Joined(prover)
                if let Some(Some(derivation)) =
                    prover.join(goal, Recording::On, &bench.budget)? =>
            {
                (derivation, *prover)
            }
            _ => return Err(Stop::Defect("a derivation could not be recorded")),
        };
        worded(bench, derivation, prover, wording)
    }

    fn uses_sound_axioms(&self, bench: &Workbench, goal: &Equation) -> bool {
        is_proved_sound(bench)
            || are_sound(bench, &used_axioms(bench, self.proof(bench, goal, Wording::Short)))
    }
}

pub fn prove(bench: &Workbench, goal: &Equation, want: Want, wording: Wording) -> Outcome {
    let (mut attempt, validity) = first_attempts(bench, goal, want);
    // Rewriting takes every co-action to be there, and only the kernel sees whether it needed one.
    let theory = &bench.theory;
    if theory.axioms.iter().any(|axiom| theory.condition_needs_complements(&axiom.over))
        && matches!(attempt, Attempt::Joined(_))
        && attempt.proof(bench, goal, Wording::AsFound).err() == Some(Stop::SpareActions)
    {
        let search = |prover| Search::new(bench, goal).run(prover, u32::MAX);
        attempt =
            Attempt::Searched(textbook_prover(bench).map_or_else(Derivability::Unknown, search));
    }
    let outcome = |derivable| Outcome {
        derivable,
        validity: validity.clone(),
        valid_by: ValidBy::Semantics,
        blame: None,
    };
    if let Attempt::Open(limit) = attempt {
        match &validity {
            Validity::Invalid(Evidence::Checked(why)) if is_proved_sound(bench) => {
                let refutation =
                    Refutation::Invalid(bench.theory.equivalence, Box::new(why.clone()));
                return outcome(Derivable::Refuted(refutation));
            }
            Validity::Invalid(missing) if is_proved_sound(bench) => {
                return outcome(Derivable::Unchecked(Verdict::No, missing.missing()));
            }
            _ => attempt = searched(bench, goal, validity.verdict(), limit),
        }
    }
    let derivable = match (&attempt, want) {
        (Attempt::Searched(Derivability::Unknown(stop)), _) => {
            return outcome(Derivable::Unknown(*stop));
        }
        (Attempt::Searched(Derivability::Underivable(why)), _) => {
            return outcome(Derivable::Refuted(why.clone()));
        }
        (_, Want::Verdict) => Derivable::Unchecked(Verdict::Yes, None),
        (_, Want::Evidence) => match attempt.proof(bench, goal, wording) {
            Ok(proof) => Derivable::Proved(proof),
            Err(stop @ (Stop::Defect(_) | Stop::SpareActions)) => {
                return outcome(Derivable::Unknown(stop));
            }
            Err(stop) => Derivable::Unchecked(Verdict::Yes, Some(stop)),
        },
    };
    let mut outcome = outcome(derivable);
    match validity.verdict() {
        Verdict::No => {
            outcome.blame = Some(blame(bench, attempt.proof(bench, goal, Wording::Short)))
        }
        Verdict::Unknown if attempt.uses_sound_axioms(bench, goal) => {
            (outcome.validity, outcome.valid_by) = (Validity::Valid, ValidBy::Proof)
        }
        _ => {}
    }
    outcome
}

/// Oriented rewriting and the semantics. An equation with a quick proof gets only a brief semantic
/// check, which keeps forty parallel components cheap.
fn first_attempts<'a>(
    bench: &'a Workbench,
    goal: &Equation,
    want: Want,
) -> (Attempt<'a>, Validity) {
    let subterms =
        if goal.size() < 1000 { goal.size() } else { term::subterms(goal.sides()).len() };
    let [quick, brief] = Budget::first_attempt(subterms).map(|steps| bench.budget.capped(steps));
    let textbook = |budget| Attempt::join(textbook_prover(bench), goal, budget);
    let validity = || bench.semantics().validity(goal, want);
    let mut attempt = Attempt::join(Ok(written_prover(bench)), goal, &quick);
    if matches!(attempt, Attempt::Open(Some(_))) {
        attempt = textbook(&quick);
    }
    let validity = match attempt {
        Attempt::Open(Some(_)) => return side_by_side(|| textbook(&bench.budget), validity),
        Attempt::Joined(_) => match Semantics::new(&bench.theory, &brief).symbolic(goal) {
            Ok(Verdict::Yes) => Validity::Valid,
            Err(stop) if attempt.uses_sound_axioms(bench, goal) => Validity::Unknown(stop),
            _ => validity(),
        },
        _ => validity(),
    };
    (attempt, validity)
}

/// The stages after a first join has failed, at `limit` if there is one.
fn searched<'a>(
    bench: &'a Workbench,
    goal: &Equation,
    valid: Verdict,
    limit: Option<Stop>,
) -> Attempt<'a> {
    let prover = match textbook_prover(bench) {
        Ok(prover) => prover,
        Err(stop) => return Attempt::Searched(Derivability::Unknown(stop)),
    };
    let limit = match limit.map_or_else(
        || Attempt::join(Ok(prover), goal, &bench.budget),
        |it| Attempt::Open(Some(it)),
    ) {
        Attempt::Open(limit) => limit,
        joined => return joined,
    };
    let by_forms = || prover.same_form(goal, &bench.budget).ok().flatten();
    let by_construction = || {
        (valid == Verdict::Yes && goal.is_closed()).then(|| derive_closed(bench, prover, goal))?
    };
    let direct: [&dyn Fn() -> Option<Derivation>; 2] = [&by_construction, &by_forms];
    let mut derived = direct
        .iter()
        .filter(|_| limit.is_none())
        .filter_map(|way| Some(Derivability::of(bench, way()?)));
    if let Some(derived) = derived.find(|it| it.stop().is_none()) {
        return Attempt::Searched(derived);
    }
    bench.report(|| "searching for a proof and for a countermodel".to_owned());
    // A goal that is too big to normalise gets one round: more would only repeat the overflow.
    Attempt::Searched(match Search::new(bench, goal).run(prover, limit.map_or(u32::MAX, |_| 1)) {
        Derivability::Unknown(stop) if !stop.is_external() => {
            Derivability::Unknown(limit.unwrap_or(stop))
        }
        answer => answer,
    })
}

/// The checked proof of a derivation, or of one with fewer steps if the goal is small and one is found.
pub fn worded(
    bench: &Workbench,
    derivation: Derivation,
    prover: &Prover,
    wording: Wording,
) -> Result<Proof, Stop> {
    let (theory, budget, goal) = (&bench.theory, &bench.budget, derivation.equation().clone());
    // A large derivation is freed before its proof is checked, unless it is still to be expanded.
    let certified = |derivation: Derivation| {
        let kept = (wording == Wording::Expanded).then(|| derivation.clone());
        (certify(theory, derivation, budget), kept)
    };
    let mut best = certified(derivation);
    let length = |proof: &Result<Proof, Stop>| {
        proof.as_ref().map_or(usize::MAX, |it| it.argument().length(theory))
    };
    let mut improve =
        |largest: usize, search: &dyn Fn(usize) -> Result<Option<Derivation>, Stop>| {
            if wording != Wording::AsFound
                && goal.size() <= largest
                && length(&best.0) > 2
                && let Ok(Some(other)) = search(length(&best.0))
                && let other = certified(other)
                && length(&other.0) < length(&best.0)
            {
                best = other;
            }
        };
    improve(LARGEST_STEPWISE, &|_| prover.stepwise(&goal, &budget.capped(Budget::STEPWISE)));
    improve(LARGEST_SEARCHED, &|length| {
        written_prover(bench).breadth_first(&goal, length, &budget.capped(Budget::BREADTH_FIRST))
    });
    match best {
        (_, Some(kept)) => {
            certify(theory, proof::expand(theory, &kept, &mut budget.meter())?, budget)
        }
        (proof, None) => proof,
    }
}
