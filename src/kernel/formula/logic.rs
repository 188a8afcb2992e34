//! The logic of each equivalence, as a grammar of formulas. Equivalent processes satisfy the same
//! formulas of their logic, so only such a formula can refute an equation.

use super::{Connective, Formula, Formulas, Modality};
use crate::kernel::relation::{Abstraction, Depth};
use crate::stack::deep;
use crate::term::Action;
use crate::theory::Equivalence;

impl Formulas {
    pub fn is_in_logic(&self, formula: Formula, equivalence: Equivalence) -> bool {
        use Equivalence::*;
        let is_plain = |part| self.is_refusal(part) || self.is_offer(part);
        let is_deadlock = |part| self.negated(part).is_some_and(|it| self[it] == Connective::Alive);
        let is_trace = |part| self.is_run(part, &|_| false, &|_| false);
        let is_no_trace = |part| self.negated(part).is_some_and(is_trace);
        match equivalence {
            Bisimilarity => self.is_strong(formula),
            NestedSimulation => self.is_tree(formula, &|it| {
                self.negated(it).is_some_and(|it| self.is_tree(it, &|_| false))
            }),
            PossibleWorlds => self.is_world(formula),
            PossibleFutures => {
                self.is_run(formula, &|_| false, &|it| is_trace(it) || is_no_trace(it))
            }
            ImpossibleFutures => self.is_run(formula, &|_| false, &is_no_trace),
            Branching => self.is_branching(formula, Abstraction::Branching, Depth::Below),
            Divergent => self.is_branching(formula, Abstraction::Divergent, Depth::Below),
            RootedDivergent => self.is_branching(formula, Abstraction::Divergent, Depth::Root),
            FailuresDivergence => self.is_run_or_divergence(formula),
            Eta => self.is_branching(formula, Abstraction::Eta, Depth::Below),
            Delay => self.is_delay(formula, Depth::Below),
            Weak => self.is_weak(formula, Depth::Below),
            WeakSimulation => self.is_weak_tree(formula),
            StableFailures => self.is_weak_run(formula, &|it| self.is_stable_refusal(it)),
            WeakTrace => self.is_weak_run(formula, &|_| false),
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
            RootedBranching => self.is_branching(formula, Abstraction::Branching, Depth::Root),
            RootedEta => self.is_branching(formula, Abstraction::Eta, Depth::Root),
            RootedDelay => self.is_delay(formula, Depth::Root),
            RootedWeak => self.is_weak(formula, Depth::Root),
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

    /// Refusals, and at most one step for each action.
    fn is_world(&self, formula: Formula) -> bool {
        let steps = self.conjuncts(formula).into_iter().filter(|part| !self.is_refusal(*part));
        let mut taken = Vec::new();
        steps.into_iter().all(|step| match self[step] {
            Connective::Can(Modality::Strong(action), then) if !taken.contains(&action) => {
                taken.push(action);
                deep(|| self.is_world(then))
            }
            _ => false,
        })
    }

    /// What must hold after the step, for `<<a>>F` with a visible `a`.
    fn after_weak_step(&self, formula: Formula) -> Option<Formula> {
        match self[formula] {
            Connective::Can(Modality::Weak(action), then) if action != Action::Tau => Some(then),
            _ => None,
        }
    }

    fn is_weak_tree(&self, formula: Formula) -> bool {
        let is_step =
            |part| self.after_weak_step(part).is_some_and(|then| deep(|| self.is_weak_tree(then)));
        self.conjuncts(formula).into_iter().all(is_step)
    }

    fn is_weak_run(&self, formula: Formula, at_the_end: &dyn Fn(Formula) -> bool) -> bool {
        let last = std::iter::successors(Some(formula), |it| self.after_weak_step(*it))
            .last()
            .unwrap_or(formula);
        self.conjuncts(last).is_empty() || at_the_end(last)
    }

    /// `tt`, `diverges`, or `diverges or F`. That is a stable refusal, or `<<a>>` before such a formula.
    fn is_run_or_divergence(&self, formula: Formula) -> bool {
        let is_divergence = |it: Formula| matches!(self[it], Connective::Diverges(along) if self.conjuncts(along).is_empty());
        let options = self.negated(formula).map(|none| {
            self.conjuncts(none).into_iter().map(|it| self.negated(it)).collect::<Vec<_>>()
        });
        match options.as_deref() {
            Some(&[Some(first), Some(second)]) => {
                let rest = self.after_weak_step(second);
                let goes_on = || rest.is_some_and(|it| deep(|| self.is_run_or_divergence(it)));
                is_divergence(first) && (self.is_stable_refusal(second) || goes_on())
            }
            _ => self.conjuncts(formula).is_empty() || is_divergence(formula),
        }
    }

    /// `<<>>([tau]ff and [a]ff and …)`
    fn is_stable_refusal(&self, formula: Formula) -> bool {
        let Connective::Can(Modality::Silent, then) = self[formula] else { return false };
        let is_silent = |it| matches!(self[it], Connective::Can(Modality::Strong(Action::Tau), _));
        let is_stable = |part: &Formula| self.negated(*part).is_some_and(is_silent);
        let parts = self.conjuncts(then);
        parts.iter().all(|part| self.is_refusal(*part)) && parts.iter().any(is_stable)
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

    fn is_weak(&self, formula: Formula, place: Depth) -> bool {
        self.is_boolean(formula, &|modality| match *modality {
            Connective::Can(Modality::Weak(Action::Tau), _) if place == Depth::Below => false,
            Connective::Can(Modality::Weak(_) | Modality::Silent, then) => {
                self.is_weak(then, Depth::Below)
            }
            _ => false,
        })
    }

    /// A step is seen only as `<<>><a>F`, and a silent one only at the root.
    fn is_delay(&self, formula: Formula, place: Depth) -> bool {
        self.is_boolean(formula, &|modality| {
            let Connective::Can(Modality::Silent, then) = *modality else { return false };
            match self[then] {
                Connective::Can(Modality::Strong(action), after) => {
                    (action.is_visible() || place == Depth::Root)
                        && self.is_delay(after, Depth::Below)
                }
                _ => self.is_delay(then, Depth::Below),
            }
        })
    }

    /// Below the root a step is seen only as `<<>>(F and <a>G)`, or with `<(tau)>` for `<a>`. For eta
    /// bisimilarity, `G` is `tt` or starts with `<<>>`.
    fn is_branching(&self, formula: Formula, abstraction: Abstraction, place: Depth) -> bool {
        let may_follow = |then: &Formula| {
            !abstraction.goes_on_after()
                || matches!(self[*then], Connective::Can(Modality::Silent, _))
                || self.conjuncts(*then).is_empty()
        };
        let after_move = |part: &Formula| match self[*part] {
            Connective::Can(Modality::Strong(action), then) if action != Action::Tau => Some(then),
            Connective::Can(Modality::Optional(_), then) => Some(then),
            _ => None,
        };
        let is_below = |part| self.is_branching(part, abstraction, Depth::Below);
        self.is_boolean(formula, &|modality| match *modality {
            Connective::Diverges(along) => abstraction == Abstraction::Divergent && is_below(along),
            Connective::Can(Modality::Strong(_), then) if place == Depth::Root => {
                may_follow(&then) && is_below(then)
            }
            Connective::Can(Modality::Silent, then) => {
                let parts = self.conjuncts(then);
                let moves: Vec<Formula> = parts.iter().filter_map(after_move).collect();
                moves.len() <= 1
                    && moves.iter().all(may_follow)
                    && parts.iter().all(|part| is_below(after_move(part).unwrap_or(*part)))
            }
            _ => false,
        })
    }
}
