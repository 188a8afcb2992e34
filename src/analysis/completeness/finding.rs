//! A verdict on completeness, with what it rests on.

use crate::analysis::schemata::SchemaVerdict;
use crate::analysis::separate::Refutation;
use crate::budget::Stop;
use crate::kernel::{Base, Elimination, Inversion};
use crate::term::{Action, Equation};
use crate::theory::Theorem;
use crate::theory::{Alphabet, Theory};
use crate::verdict::Verdict;
use std::sync::Arc;

/// A valid equation that does not follow.
#[derive(Clone)]
pub struct Gap {
    pub refutation: Refutation,
    /// The alphabet that it is valid over, if the theory allows others.
    pub only_over: Option<Alphabet>,
}

#[derive(Clone)]
pub struct Open {
    pub stop: Stop,
    /// The size of terms up to which every valid equation follows, if they were enumerated.
    pub size: Option<usize>,
    /// An equation that passed every test, and that no derivation was found for.
    pub candidate: Option<Equation>,
}

/// Each yes holds evidence that the kernel has accepted.
#[derive(Clone)]
pub enum Finding {
    /// With the actions that the derivations take the alphabet to have.
    Base(Arc<Base>, Vec<Action>),
    Eliminates(Arc<Elimination>),
    Inverts(Arc<Elimination>, Arc<Inversion>),
    Gap(Gap),
    Unsound,
    Open(Open),
}

impl Finding {
    pub fn open(stop: Stop) -> Finding {
        Finding::Open(Open { stop, size: None, candidate: None })
    }

    pub fn gap(refutation: Refutation) -> Finding {
        Finding::Gap(Gap { refutation, only_over: None })
    }

    /// What is wrong with some valid equations that must follow, unless they all do.
    pub fn failure(verdicts: &[SchemaVerdict]) -> Option<Finding> {
        let gap = verdicts.iter().find_map(|it| Some(Finding::gap(it.refutation()?.1.clone())));
        gap.or_else(|| verdicts.iter().find_map(|it| it.stop()).map(Finding::open))
    }

    pub fn verdict(&self) -> Verdict {
        match self {
            Finding::Base(..) | Finding::Eliminates(_) | Finding::Inverts(..) => Verdict::Yes,
            Finding::Gap(_) | Finding::Unsound => Verdict::No,
            Finding::Open(_) => Verdict::Unknown,
        }
    }

    pub fn refutation(&self) -> Option<&Refutation> {
        if let Finding::Gap(gap) = self { Some(&gap.refutation) } else { None }
    }

    pub fn stop(&self) -> Option<Stop> {
        if let Finding::Open(open) = self { Some(open.stop) } else { None }
    }

    /// The theorems of the manual that the verdict uses.
    pub fn theorems(&self, theory: &Theory) -> Vec<Theorem> {
        let elimination = |it: &Elimination| {
            let removes = crate::kernel::to_remove(theory).next().map(|_| Theorem::Elimination);
            [Some(Theorem::Congruence), Some(it.parts().0.theorem), removes]
                .into_iter()
                .flatten()
                .collect::<Vec<_>>()
        };
        match self {
            Finding::Base(base, _) => {
                let (set, reduct, _) = base.parts();
                let is_reduced = !reduct.twins.is_empty() || !reduct.definitions.is_empty();
                [Theorem::Congruence, set.theorem]
                    .into_iter()
                    .chain(is_reduced.then_some(Theorem::Reducts))
                    .collect()
            }
            Finding::Eliminates(ground) => elimination(ground),
            Finding::Inverts(ground, _) => {
                [elimination(ground), vec![Theorem::InvertedSubstitutions]].concat()
            }
            Finding::Gap(gap) => match gap.refutation {
                Refutation::Model(_) => vec![Theorem::Models],
                Refutation::Invalid(..) => vec![Theorem::Models, Theorem::Congruence],
                Refutation::Larger(..) => vec![Theorem::SmallAlphabets, Theorem::Congruence],
            },
            Finding::Unsound | Finding::Open(_) => Vec::new(),
        }
    }
}
