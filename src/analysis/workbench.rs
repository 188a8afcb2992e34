//! A theory with its budget, and what has been worked out about it so far.

use crate::budget::{Budget, Stop};
use crate::rewrite::Prover;
use crate::semantics::Semantics;
use crate::syntax::Diagnostic;
use crate::theory::{Schema, Theory};
use crate::verdict::Verdict;
use std::sync::{Arc, OnceLock};

/// Told what a long analysis is working on.
pub type Reporter = Arc<dyn Fn(String) + Send + Sync>;

/// What came of the lemmas in the rule file.
pub struct Written {
    /// It has the axioms, and the lemmas that follow from them.
    pub prover: Prover,
    /// The file's own lemmas that were not derived, each with `No` or `Unknown`.
    pub failures: Vec<(Verdict, Diagnostic)>,
    /// Set if the clock or the user cut the work short, so that lemmas may be missing.
    pub interruption: Option<Stop>,
}

/// A prover with more lemmas than the one before it, or `None` if none were found.
pub type Extension = OnceLock<Result<Option<Prover>, Stop>>;

#[derive(Default)]
pub struct Cache {
    pub written: OnceLock<Written>,
    pub probed: Extension,
    pub textbook: Extension,
    pub is_sound: OnceLock<bool>,
}

pub struct Workbench {
    pub theory: Arc<Theory>,
    pub budget: Budget,
    pub(super) reporter: Option<Reporter>,
    pub(super) cache: Cache,
}

impl Workbench {
    pub fn new(
        theory: impl Into<Arc<Theory>>,
        budget: Budget,
        reporter: Option<Reporter>,
    ) -> Workbench {
        Workbench { theory: theory.into(), budget, reporter, cache: Cache::default() }
    }

    pub fn semantics(&self) -> Semantics<'_> {
        Semantics::new(&self.theory, &self.budget)
    }

    /// The same setting with other axioms.
    pub(super) fn with_axioms(&self, axioms: impl IntoIterator<Item = Arc<Schema>>) -> Workbench {
        Workbench::new(
            self.theory.with_axioms(axioms.into_iter().collect()),
            self.budget.clone(),
            None,
        )
    }

    pub(super) fn report(&self, activity: impl FnOnce() -> String) {
        if let Some(reporter) = &self.reporter {
            reporter(activity());
        }
    }
}
