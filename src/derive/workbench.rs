//! A theory with its budget, and what has been worked out about it so far.

use crate::budget::{Budget, Reporter, Stop};
use crate::kernel::{Sound, ValidSchema};
use crate::proof::{Derivation, Fact};
use crate::rewrite::Prover;
use crate::semantics::Semantics;
use crate::syntax::Diagnostic;
use crate::term::{Action, Equation, Name};
use crate::theory::{Equivalence, Schema, Theory};
use crate::verdict::Verdict;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, OnceLock};

/// What came of the lemmas in the rule file.
pub struct Written {
    /// It has the axioms, and the lemmas that follow from them.
    pub prover: Prover,
    /// The file's own lemmas that were not derived, each with `No` or `Unknown`.
    pub failures: Vec<(Verdict, Diagnostic)>,
    /// Set if the clock or the user cut the work short, so that lemmas may be missing.
    pub interruption: Option<Stop>,
}

/// A prover with more lemmas than the one before it.
pub type Extension = OnceLock<Result<Prover, Stop>>;

/// The derived laws of CSP's choices, which are about the variables `x`, `y`, `z` and `u`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ChoiceLaw {
    /// `x |~| y = x |~| y |~| (x [] y)`
    Union,
    /// `x |~| (x [] y [] z) = x |~| (x [] y) |~| (x [] z) |~| (x [] y [] z)`
    Convexity,
    /// `(a.x [] z) |~| (a.y [] u) = (a.x [] a.y [] z) |~| (a.x [] a.y [] u)`
    Sharing(Action),
    /// `a.x [] a.y = a.(x |~| y)`
    Merging(Action),
}

/// A case of an elimination as a rule, with the variables that must not be the zero.
pub struct Removing {
    pub fact: Arc<Fact>,
    pub has_summands: Vec<Name>,
}

#[derive(Default)]
pub struct Cache {
    pub written: OnceLock<Written>,
    pub probed: Extension,
    pub textbook: Extension,
    pub sound: OnceLock<Option<Arc<Sound>>>,
    /// The finest congruences for which the axioms are proved sound.
    pub sound_for: OnceLock<Vec<Arc<Sound>>>,
    /// For closed equations: how each operator is removed, and the laws of absorption derived so far.
    pub removing: OnceLock<Vec<Removing>>,
    pub absorbing: Mutex<FxHashMap<Equation, Option<Derivation>>>,
    pub choice_laws: Mutex<FxHashMap<ChoiceLaw, Derivation>>,
}

/// Whether a schema is proved valid, or the limit that was met.
pub type SchemaValidity = Result<Option<Arc<ValidSchema>>, Stop>;

/// The schemata whose validity is worked out. That does not depend on the axioms, so all workbenches
/// for one setting share it. It is worked out under the first one's theory, whichever asks first.
pub struct Validities {
    pub theory: Arc<Theory>,
    pub known: Mutex<KnownValidities>,
}

/// By equivalence and the schema's address, which the entry keeps in use.
type KnownValidities = FxHashMap<(Equivalence, usize), (Arc<Schema>, SchemaValidity)>;

pub struct Workbench {
    pub theory: Arc<Theory>,
    pub budget: Budget,
    pub reporter: Option<Reporter>,
    pub cache: Cache,
    pub validities: Arc<Validities>,
}

impl Workbench {
    pub fn new(
        theory: impl Into<Arc<Theory>>,
        budget: Budget,
        reporter: Option<Reporter>,
    ) -> Workbench {
        let theory = theory.into();
        let validities = Arc::new(Validities { theory: theory.clone(), known: Mutex::default() });
        Workbench { theory, budget, reporter, cache: Cache::default(), validities }
    }

    pub fn semantics(&self) -> Semantics<'_> {
        Semantics { reporter: self.reporter.as_ref(), ..Semantics::new(&self.theory, &self.budget) }
    }

    /// The same budget for another theory.
    pub fn on(&self, theory: impl Into<Arc<Theory>>) -> Workbench {
        Workbench::new(theory, self.budget.clone(), self.reporter.clone())
    }

    /// The same setting with other axioms.
    pub fn with_axioms(&self, axioms: impl IntoIterator<Item = Arc<Schema>>) -> Workbench {
        Workbench {
            theory: Arc::new(self.theory.with_axioms(axioms.into_iter().collect())),
            budget: self.budget.clone(),
            reporter: None,
            cache: Cache::default(),
            validities: self.validities.clone(),
        }
    }

    pub fn report(&self, activity: impl FnOnce() -> String) {
        if let Some(reporter) = &self.reporter {
            reporter(activity());
        }
    }
}
