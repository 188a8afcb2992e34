//! The setting in which the semantic back-end is asked.

use super::lts::store::Processes;
use crate::budget::Budget;
use crate::term::{Equation, Operator, Relation};
use crate::theory::{Equivalence, Prefixes, Theory};

#[derive(Clone, Copy)]
pub struct Semantics<'a> {
    pub theory: &'a Theory,
    pub equivalence: Equivalence,

    pub budget: &'a Budget,
    pub reporter: Option<&'a crate::budget::Reporter>,
}

impl<'a> Semantics<'a> {
    pub fn new(theory: &'a Theory, budget: &'a Budget) -> Semantics<'a> {
        Semantics { theory, equivalence: theory.equivalence(), budget, reporter: None }
    }

    pub(super) fn report(self, activity: impl FnOnce() -> String) {
        if let Some(reporter) = self.reporter {
            reporter(activity());
        }
    }

    pub fn under(self, equivalence: Equivalence) -> Semantics<'a> {
        Semantics { equivalence, ..self }
    }

    /// The same question of another theory.
    pub(super) fn about<'b>(self, theory: &'b Theory) -> Semantics<'b>
    where
        'a: 'b,
    {
        Semantics { theory, ..self }
    }

    pub(super) fn asked(self, equation: &Equation) -> (Equivalence, Relation) {
        (self.equivalence, equation.relation)
    }

    pub(super) fn store(self) -> Processes<'a> {
        Processes::new(self.theory, self.budget.meter())
    }

    pub(super) fn has_table(self) -> bool {
        self.theory.communication().is_table()
    }

    /// Whether symbolic steps decide every equation of choice, prefix and the merges.
    pub fn is_exact(self) -> bool {
        self.equivalence == Equivalence::Bisimilarity
            && self.theory.calculus().has_prefixes()
            && self.theory.signature().has(Operator::Sum)
            && self.theory.prefixes() == Prefixes::All
            && !self.theory.communication().is_any()
            && (!self.has_table() || self.theory.inert_action().is_some())
    }
}
