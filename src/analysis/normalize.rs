//! `normalize`: the engine's normal form, cross-checked against the term's own behaviour.

use super::blame::{Blame, blame};
use super::provers::textbook_prover;
use super::workbench::Workbench;
use crate::budget::Stop;
use crate::proof::certify;
use crate::rewrite::{NormalForm, Recording};
use crate::semantics::Validity;
use crate::term::{Equation, Term};
use crate::threads::side_by_side;
use crate::verdict::Want;
use serde::Serialize;

/// Below this many symbols and merges, a second thread costs more than it saves.
const SMALL_TERM: usize = 16;

/// Whether the semantic back-end finds a normal form equal to its term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum CrossCheck {
    /// They are equal under every valuation.
    Agree,
    /// They are not, so the rule set is unsound.
    Disagree,
    /// A limit was reached, or the equality could be tested but not proved.
    Unknown,
}

pub struct Normalization {
    /// The form with its number of states, unless a limit was reached first.
    pub form: Option<(NormalForm, usize)>,
    pub cross_check: CrossCheck,
    /// Why there is no form, or why the cross-check is unknown.
    pub stop: Option<Stop>,
    pub blame: Option<Blame>,
}

pub fn normalize(bench: &Workbench, term: &Term) -> Normalization {
    let rewrite = || textbook_prover(bench)?.normal_form(term, Recording::Off, &bench.budget);
    let evaluate = || bench.semantics().comparer(term);
    let (form, comparer) = if term.size() < SMALL_TERM {
        (rewrite(), evaluate())
    } else {
        side_by_side(rewrite, evaluate)
    };
    let form = match form {
        Ok(form) => form,
        Err(stop) => {
            return Normalization {
                form: None,
                cross_check: CrossCheck::Unknown,
                stop: Some(stop),
                blame: None,
            };
        }
    };
    let validity = match comparer.and_then(|is_bisimilar| is_bisimilar(&form.listing)) {
        Ok(true) => Validity::Valid,
        Ok(false) => {
            bench.semantics().validity(&Equation::new(term.clone(), form.term()), Want::Verdict)
        }
        Err(stop) => Validity::Unknown(stop),
    };
    let cross_check = match validity {
        Validity::Valid => CrossCheck::Agree,
        Validity::Invalid(_) => CrossCheck::Disagree,
        Validity::Unknown(_) => CrossCheck::Unknown,
    };
    let proof = || {
        certify(
            &bench.theory,
            &textbook_prover(bench)?.to_form(term, &bench.budget)?,
            &bench.budget,
        )
    };
    let blame = (cross_check == CrossCheck::Disagree).then(|| blame(bench, proof()));
    let states = bench.theory.profile.count_states(&form.listing);
    Normalization { form: Some((form, states)), cross_check, stop: validity.stop(), blame }
}
