//! The logic of each equivalence, as a grammar of formulas. Equivalent processes satisfy the same
//! formulas of their logic, so only such a formula can refute an equation.

use super::formula::{Connective, Formula, Formulas, Modality};
use crate::stack::deep;
use crate::term::Action;
use crate::theory::Equivalence;

/// Where a formula stands. A rooted equivalence sees more of the first step than of later ones.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Root,
    Below,
}

impl Formulas {
    pub fn is_in_logic(&self, formula: Formula, equivalence: Equivalence) -> bool {
        use Equivalence::*;
        let is_plain = |part| self.is_refusal(part) || self.is_offer(part);
        let is_deadlock = |part| self.negated(part).is_some_and(|it| self[it] == Connective::Alive);
        match equivalence {
            Bisimilarity => self.is_strong(formula),
            ReadySimulation => self.is_tree(formula, &|it| self.is_refusal(it) || is_deadlock(it)),
            CompletedSimulation => self.is_tree(formula, &is_deadlock),
            Simulation => self.is_tree(formula, &|_| false),
            ReadyTrace => self.is_run(formula, &is_plain, &is_plain),
            FailureTrace => {
                self.is_run(formula, &|it| self.is_refusal(it), &|it| self.is_refusal(it))
            }
            Readiness => self.is_run(formula, &|_| false, &is_plain),
            Failures => self.is_run(formula, &|_| false, &|it| self.is_refusal(it)),
            CompletedTrace => self.is_run(formula, &|_| false, &is_deadlock),
            Trace => self.is_run(formula, &|_| false, &|_| false),
            RootedBranching => self.is_branching(formula, Place::Root),
            RootedWeak => self.is_weak(formula, Place::Root),
        }
    }

    fn negated(&self, formula: Formula) -> Option<Formula> {
        if let Connective::Not(inner) = self[formula] { Some(inner) } else { None }
    }

    /// What must hold after the step, for `<a>F`.
    fn after_step(&self, formula: Formula) -> Option<Formula> {
        if let Connective::Can(Modality::Strong(_), then) = self[formula] {
            Some(then)
        } else {
            None
        }
    }

    fn is_offer(&self, formula: Formula) -> bool {
        self.after_step(formula).is_some_and(|then| self.conjuncts(then).is_empty())
    }

    fn is_refusal(&self, formula: Formula) -> bool {
        self.negated(formula).is_some_and(|inner| self.is_offer(inner))
    }

    /// Conjunctions of steps, and of the tests that `sees` allows.
    fn is_tree(&self, formula: Formula, sees: &dyn Fn(Formula) -> bool) -> bool {
        self.conjuncts(formula).into_iter().all(|part| {
            sees(part)
                || self[part] == Connective::Alive
                || self.after_step(part).is_some_and(|then| deep(|| self.is_tree(then, sees)))
        })
    }

    /// One run, with the tests that `on_the_way` allows before a step, and `at_the_end` after the last.
    fn is_run(
        &self,
        formula: Formula,
        on_the_way: &dyn Fn(Formula) -> bool,
        at_the_end: &dyn Fn(Formula) -> bool,
    ) -> bool {
        let mut parts = self.conjuncts(formula);
        while !parts.iter().all(|part| at_the_end(*part)) {
            parts.retain(|part| !on_the_way(*part));
            match parts[..] {
                [step] if let Some(then) = self.after_step(step) => parts = self.conjuncts(then),
                _ => return false,
            }
        }
        true
    }

    /// Whether `allows` accepts each modality that stands under `not` and `and` alone.
    fn is_boolean(&self, formula: Formula, allows: &dyn Fn(&Connective) -> bool) -> bool {
        deep(|| match &self[formula] {
            Connective::Not(inner) => self.is_boolean(*inner, allows),
            Connective::And(parts) => parts.iter().all(|part| self.is_boolean(*part, allows)),
            modality => allows(modality),
        })
    }

    fn is_strong(&self, formula: Formula) -> bool {
        self.is_boolean(formula, &|modality| match modality {
            Connective::Can(Modality::Strong(_), then) => self.is_strong(*then),
            other => *other == Connective::Alive,
        })
    }

    fn is_weak(&self, formula: Formula, place: Place) -> bool {
        self.is_boolean(formula, &|modality| match *modality {
            Connective::Can(Modality::Weak(Action::Tau), _) if place == Place::Below => false,
            Connective::Can(Modality::Weak(_) | Modality::Silent, then) => {
                self.is_weak(then, Place::Below)
            }
            _ => false,
        })
    }

    /// Below the root a step is seen only as `<<>>(F and <a>G)`, or with `<(tau)>` for `<a>`.
    fn is_branching(&self, formula: Formula, place: Place) -> bool {
        let after_move = |part: &Formula| match self[*part] {
            Connective::Can(Modality::Strong(action), then) if action != Action::Tau => Some(then),
            Connective::Can(Modality::Optional(_), then) => Some(then),
            _ => None,
        };
        self.is_boolean(formula, &|modality| match *modality {
            Connective::Can(Modality::Strong(_), then) if place == Place::Root => {
                self.is_branching(then, Place::Below)
            }
            Connective::Can(Modality::Silent, then) => {
                let parts = self.conjuncts(then);
                parts.iter().filter_map(after_move).count() <= 1
                    && parts.iter().all(|part| {
                        self.is_branching(after_move(part).unwrap_or(*part), Place::Below)
                    })
            }
            _ => false,
        })
    }
}
