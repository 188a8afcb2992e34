//! A verdict on completeness, which holds each of its premises as a checked value.

use super::fragment::Fragment;
use super::{Base, Elimination, Inversion};
use crate::budget::Budget;
use crate::kernel::refutation::Refutation;
use crate::kernel::rejection::{Fault, Rejection, require, require_of};
use crate::kernel::unsound::Unsound;
use crate::kernel::validity::Valid;
use crate::kernel::validity::soundness::Sound;
use crate::term::Action;
use crate::theory::{Alphabet, Identity, Theory, are_among, instances, well_formed};
use crate::verdict::Verdict;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Which equations a verdict on completeness is about.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum About {
    Complete,
    GroundComplete,
    CompleteInfinite,
}

/// A valid equation that does not follow.
#[derive(Clone, Debug)]
pub struct Gap {
    theory: Arc<Identity>,
    witness: Valid,
    refutation: Refutation,
    only_over: Option<Alphabet>,
    /// Whether the witness is in the theory's [`Fragment`].
    is_ground: bool,
}

/// Checked evidence, which is for a verdict once it fits the question and the axioms are sound.
#[derive(Clone, Debug)]
pub enum Grounds {
    Base(Arc<Base>),
    Elimination(Arc<Elimination>),
    Inversion(Arc<Inversion>),
    Loops(Arc<super::loops::LoopLaws>),
    Gap(Box<Gap>),
    Unsound(Arc<Unsound>),
}

#[derive(Clone, Debug)]
pub struct Conclusion {
    about: About,
    grounds: Grounds,
}

/// The theory over one of the alphabets that it allows.
pub fn restricted(theory: &Theory, alphabet: &Alphabet) -> Result<Theory, Rejection> {
    let needed = instances::least_alphabet(theory, alphabet.listed());
    let is_whole = needed.iter().all(|it| alphabet.contains(*it));
    let is_proper = *alphabet != Alphabet::Any && !alphabet.contains(Action::Done);
    let is_allowed = theory.alphabet().is_any() && is_proper && is_whole;
    require(is_allowed, Fault::ForeignAlphabet)?;
    Ok(theory.over(alphabet.clone()))
}

impl Gap {
    /// If the witness is valid `only_over` one alphabet, it and its refutation are for that one.
    pub fn check(
        theory: &Theory,
        only_over: Option<Alphabet>,
        witness: Valid,
        refutation: Refutation,
        budget: &Budget,
    ) -> Result<Gap, Rejection> {
        let small = only_over.as_ref().map(|alphabet| restricted(theory, alphabet)).transpose()?;
        let own = small.as_ref().unwrap_or(theory);
        let is_in_language = well_formed::are_own_terms(own, refutation.equation().terms());
        require(is_in_language, Fault::ForeignWitness)?;
        let is_witness =
            witness.equation == *refutation.equation() && !witness.equation.is_conditional();
        require(is_witness, Fault::NotShownValid)?;
        let is_own = refutation.theory().is_case_of(&witness.theory)
            && refutation.theory().is_case_of(own.identity())
            && are_among(own.axioms(), refutation.theory().axioms());
        require(is_own, Fault::OtherTheory)?;
        let chosen = refutation.table().and_then(|table| own.with_table(table.clone()));
        let is_ground =
            Fragment::check(chosen.as_ref().unwrap_or(own), &witness.equation, budget).is_ok();
        budget.poll()?;
        Ok(Gap { theory: theory.identity().clone(), witness, refutation, only_over, is_ground })
    }

    pub fn refutation(&self) -> &Refutation {
        &self.refutation
    }

    /// The alphabet that the witness is valid over, if the theory allows others.
    pub fn only_over(&self) -> Option<&Alphabet> {
        self.only_over.as_ref()
    }

    /// Whether it refutes this kind of completeness. For an infinite alphabet it must stay a gap however
    /// many actions there are.
    pub fn refutes(&self, about: About) -> bool {
        match about {
            About::Complete => true,
            About::GroundComplete => self.is_ground,
            About::CompleteInfinite => {
                self.only_over.is_none()
                    && self.refutation.model().is_none_or(|model| model.algebra().alphabet.is_any())
            }
        }
    }

    fn check_answers(&self, theory: &Theory, about: About) -> Result<(), Rejection> {
        let is_own = self.theory.has_semantics_of(theory.identity())
            && are_among(theory.axioms(), self.theory.axioms())
            && self.witness.equivalence.refines(theory.equivalence(), theory.behaviour());
        require(is_own, Fault::OtherTheory)?;
        require(self.witness.equation.relation <= theory.relation(), Fault::OtherQuestion)?;
        let witness = &self.witness.equation;
        let fault = match about {
            About::GroundComplete if witness.is_closed() => Fault::OutsideFragment,
            About::GroundComplete => Fault::OpenWitness,
            _ => Fault::FiniteEvidence,
        };
        require_of(witness, self.refutes(about), fault)
    }
}

impl Grounds {
    pub fn verdict(&self) -> Verdict {
        match self {
            Grounds::Base(_)
            | Grounds::Elimination(_)
            | Grounds::Inversion(_)
            | Grounds::Loops(_) => Verdict::Yes,
            Grounds::Gap(_) | Grounds::Unsound(_) => Verdict::No,
        }
    }
}

impl Conclusion {
    /// Accepts the grounds as the answer to a question. A yes needs the soundness of the axioms.
    pub fn check(
        theory: &Theory,
        about: About,
        grounds: Grounds,
        sound: Option<&Sound>,
    ) -> Result<Conclusion, Rejection> {
        let may_be_asked = about != About::CompleteInfinite || theory.alphabet().is_any();
        require(may_be_asked, Fault::FiniteAlphabet)?;
        match (&grounds, about) {
            (Grounds::Gap(gap), _) => gap.check_answers(theory, about)?,
            (Grounds::Unsound(unsound), _) => unsound.check_is_about(theory)?,
            (Grounds::Base(base), About::CompleteInfinite) => base.subject.check_is(theory)?,
            (Grounds::Base(base), _) if base.assumed().is_empty() => {
                base.subject.check_is(theory)?
            }
            (Grounds::Elimination(ground), About::GroundComplete) => {
                ground.subject.check_is(theory)?
            }
            (Grounds::Loops(laws), About::GroundComplete) => laws.subject.check_is(theory)?,
            (Grounds::Inversion(inversion), About::CompleteInfinite) => {
                inversion.subject.check_is(theory)?
            }
            _ => return Err(Fault::OtherQuestion.into()),
        }
        if grounds.verdict() == Verdict::Yes {
            let sound = sound.ok_or(Fault::NotSound)?;
            sound.check_covers(theory.identity(), theory.axioms(), theory.equivalence())?;
        }
        Ok(Conclusion { about, grounds })
    }

    pub fn about(&self) -> About {
        self.about
    }
}

impl std::borrow::Borrow<Grounds> for Conclusion {
    fn borrow(&self) -> &Grounds {
        &self.grounds
    }
}
