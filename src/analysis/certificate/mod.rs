//! Checks the stored evidence for verdicts on completeness, without search.

mod stored;

pub use stored::{Certificate, FORMAT};

use super::completeness::{Finding, Gap, are_twins};
use super::separate::{Enlargement, Refutation, enlarged, stays_sound};
use super::sound::soundness;
use super::valid::are_sound_for;
use super::workbench::Workbench;
use crate::kernel::{
    Algebra, Argument, Base, Counterexample, Countermodel, Elimination, Fault, Induction,
    Inversion, Reduct, Rejection, Witness, require,
};
use crate::term::{Action, Equation, Name, Sense, Substitution};
use crate::theory::{Alphabet, Equivalence, Theory};
use crate::verdict::{Verdict, Want};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Which verdict a piece of evidence is for.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum About {
    Complete,
    GroundComplete,
    CompleteInfinite,
}

/// Why an equation is said not to follow.
enum Grounds {
    Model(Algebra, Vec<(Name, usize)>),
    /// With what the alphabet gains, if anything.
    Formula(Option<Enlargement>, Equivalence, Substitution, Witness),
}

/// Evidence as it was stored. Nothing in it is checked.
enum Claimed {
    Base(Reduct, Vec<Argument>, Vec<Action>),
    Elimination(Vec<Induction>),
    Inversion(Vec<Induction>, Vec<Argument>),
    /// With the alphabet that the equation is valid over, if the theory allows others.
    Gap(Equation, Option<Alphabet>, Grounds),
    Unsound,
}

fn is_as(bench: &Workbench, verdict: Verdict) -> Result<(), Rejection> {
    let soundness = soundness(bench);
    soundness.stop.map_or(Ok(()), Err)?;
    require(
        soundness.verdict == verdict,
        if verdict == Verdict::Yes { Fault::NotSound } else { Fault::NotUnsound },
    )
}

fn refutation(
    bench: &Workbench,
    equation: &Equation,
    grounds: Grounds,
) -> Result<Refutation, Rejection> {
    let (theory, budget) = (&*bench.theory, &bench.budget);
    let (added, equivalence, valuation, witness) = match grounds {
        Grounds::Model(algebra, values) => {
            return Ok(Refutation::Model(Box::new(Countermodel::check(
                theory,
                algebra,
                equation.clone(),
                values,
                budget,
            )?)));
        }
        Grounds::Formula(added, equivalence, valuation, witness) => {
            (added, equivalence, valuation, witness)
        }
    };
    require(added.is_none() || theory.alphabet != Alphabet::Any, Fault::NoLargerAlphabet)?;
    let larger = added.map(|it| enlarged(theory, it));
    let is_sound = larger.as_ref().map_or_else(
        || are_sound_for(bench, equivalence, &theory.axioms),
        |it| stays_sound(bench, it, equivalence),
    );
    require(is_sound, Fault::NotShownSound)?;
    let relation = (equivalence, Sense::Equal);
    let why = Box::new(Counterexample::check(
        larger.as_ref().unwrap_or(theory),
        relation,
        equation,
        valuation,
        witness,
        budget,
    )?);
    Ok(added.map_or(Refutation::Invalid(equivalence, why.clone()), |it| {
        Refutation::Larger(it, equivalence, why)
    }))
}

fn gap(
    bench: &Workbench,
    about: About,
    equation: &Equation,
    only_over: Option<Alphabet>,
    grounds: Grounds,
) -> Result<Gap, Rejection> {
    let theory = &*bench.theory;
    let is_allowed = |own: &Alphabet| {
        theory.alphabet == Alphabet::Any
            && theory.least_alphabet(own.listed()).iter().all(|it| own.contains(*it))
    };
    require(only_over.iter().all(is_allowed), Fault::ForeignAlphabet)?;
    let small = only_over.clone().map(|alphabet| bench.on(Theory { alphabet, ..theory.clone() }));
    let own = small.as_ref().unwrap_or(bench);
    require(own.theory.first_misfit(equation.sides()).is_none(), Fault::ForeignWitness)?;
    require(about != About::GroundComplete || equation.is_closed(), Fault::OpenWitness)?;
    let validity = own.semantics().validity(equation, Want::Verdict);
    require(validity.verdict() == Verdict::Yes, Fault::NotShownValid)?;
    let refutation = refutation(own, equation, grounds)?;
    let is_finite = small.is_some()
        || matches!(&refutation, Refutation::Model(it) if it.algebra().alphabet != Alphabet::Any);
    require(about != About::CompleteInfinite || !is_finite, Fault::FiniteEvidence)?;
    Ok(Gap { refutation, only_over })
}

/// What the evidence shows, if it is evidence for this question.
fn verified(bench: &Workbench, about: About, claimed: Claimed) -> Result<Finding, Rejection> {
    let (theory, meter) = (&*bench.theory, &mut bench.budget.meter());
    require(
        about != About::CompleteInfinite || theory.alphabet == Alphabet::Any,
        Fault::FiniteAlphabet,
    )?;
    let finding = match (claimed, about) {
        (Claimed::Unsound, _) => return is_as(bench, Verdict::No).map(|()| Finding::Unsound),
        (Claimed::Gap(equation, over, grounds), _) => {
            return gap(bench, about, &equation, over, grounds).map(Finding::Gap);
        }
        (Claimed::Base(reduct, arguments, assumed), _)
            if assumed.is_empty() || about == About::CompleteInfinite =>
        {
            let is_twin = |(own, other): &(_, _)| {
                theory.signature.has(*own) && are_twins(bench, *own, *other)
            };
            require(reduct.twins.iter().all(is_twin), Fault::NotEquivalent)?;
            let theory = Theory { assumed: assumed.clone(), ..theory.clone() };
            Finding::Base(Arc::new(Base::check(&theory, reduct, arguments, meter)?), assumed)
        }
        (Claimed::Elimination(inductions), About::GroundComplete) => {
            Finding::Eliminates(Arc::new(Elimination::check(theory, inductions, meter)?))
        }
        (Claimed::Inversion(inductions, arguments), About::CompleteInfinite) => {
            let ground = Elimination::check(theory, inductions, meter)?;
            let inversion = Inversion::check(theory, &ground, arguments, meter)?;
            Finding::Inverts(Arc::new(ground), Arc::new(inversion))
        }
        _ => return Err(Fault::OtherQuestion.into()),
    };
    is_as(bench, Verdict::Yes).map(|()| finding)
}

/// The findings that a certificate shows, or the first fault in it.
pub fn verify_certificate(
    bench: &Workbench,
    certificate: Certificate,
) -> Result<Vec<(About, Finding)>, Rejection> {
    require(!certificate.verdicts.is_empty(), Fault::NoVerdict)?;
    let check = |entry: stored::Entry| {
        let about = entry.about;
        let claimed = entry
            .read(&bench.theory)
            .map_err(|problem| Fault::Unreadable.about(problem.message()))?;
        Ok((about, verified(bench, about, claimed).map_err(|it| it.within(about.question()))?))
    };
    certificate.verdicts.into_iter().map(check).collect()
}

impl About {
    pub fn question(self) -> &'static str {
        match self {
            About::Complete => "complete",
            About::GroundComplete => "ground-complete",
            About::CompleteInfinite => "complete for an infinite alphabet",
        }
    }

    pub fn field(self) -> &'static str {
        match self {
            About::Complete => "complete",
            About::GroundComplete => "ground_complete",
            About::CompleteInfinite => "complete_infinite",
        }
    }
}
