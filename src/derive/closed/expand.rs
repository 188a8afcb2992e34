//! Takes a closed term to a basic one, by the cases of the elimination.

use super::choices::ChoiceForms;
use crate::budget::Budget;
use crate::derive::Workbench;
use crate::derive::basic::Basics;
use crate::derive::induction::InductionProver;
use crate::derive::induction::removal::remove_all;
use crate::derive::workbench::Removing;
use crate::kernel::Direction;
use crate::proof::{Derivation, Fact, Inference};
use crate::rewrite;
use crate::stack::deep;
use crate::term::{Head, Name, Term};
use std::sync::Arc;

fn removing(bench: &Workbench) -> &[Removing] {
    bench.cache.removing.get_or_init(|| {
        let removals = InductionProver::new(bench)
            .and_then(|mut prover| remove_all(&mut prover))
            .unwrap_or_default();
        let symmetry = bench.theory.symmetry([], &[]);
        let usable = removals
            .rules
            .into_iter()
            .filter(|(it, _)| !it.equation().has_generic() && it.from() != it.to());
        let rule = |(derivation, has_summands)| Removing {
            fact: Arc::new(Fact::generalised(&symmetry, derivation)),
            has_summands,
        };
        usable.map(rule).collect()
    })
}

/// Whether the step is the case as it stands, and leaves none of these variables as the zero.
fn descends(step: &Derivation, has_summands: &[Name]) -> bool {
    let Inference::Cite(_, _, values) = step.inference() else { return false };
    has_summands.iter().all(|name| {
        values.get(*name).is_none_or(|it| !matches!(it.head(), Head::Nil | Head::DEADLOCK))
    })
}

impl Basics<'_> {
    /// The derivation from a closed term to a tidy basic one.
    pub fn expanded(&mut self, term: &Term) -> Option<Derivation> {
        if let Some(known) = self.expansions.get(term) {
            return known.clone();
        }
        self.expansions.insert(term.clone(), None);
        self.meter.node(term.args().len()).ok()?;
        let calculus = self.bench.theory.calculus();
        // A sum of steps under an internal choice is not normalised first: its normal form may be
        // that whole choice, and the expansion would not end.
        let is_ready = |arg: &Term| {
            let is_menu =
                |it: &Term| calculus.summands(it).iter().all(|it| calculus.as_step(it).is_some());
            !calculus.is_constructor(term)
                && calculus
                    .internal_choice()
                    .is_some_and(|it| arg.head() == Head::Op(it) && arg.operands(it).all(is_menu))
        };
        let args = term
            .args()
            .iter()
            .map(|arg| {
                if is_ready(arg) {
                    Some(Derivation::same(arg.clone()))
                } else {
                    deep(|| self.expanded(arg))
                }
            })
            .collect::<Option<Vec<_>>>()?;
        let inside = Derivation::inside(term.head(), args);
        let call = inside.to().clone();
        let derivation = if calculus.is_choice(call.head())
            && let Some(mut forms) = ChoiceForms::new(self)
        {
            forms.normal(inside)?
        } else if call.head() == Head::SUM {
            self.rearranged(inside, self.sum(call.args()))
        } else if calculus.is_constructor(&call) {
            self.ended(inside)?
        } else {
            let step = self.removal(&call)?;
            let rest = deep(|| self.expanded(step.to()))?;
            self.rearranged(inside, step.from().clone()).then(step).then(rest)
        };
        self.expansions.insert(term.clone(), Some(derivation.clone()));
        Some(derivation)
    }

    /// Oriented rewriting, if that removes the call, and otherwise a case of the elimination.
    fn removal(&mut self, call: &Term) -> Option<Derivation> {
        let calculus = self.bench.theory.calculus();
        let is_basic = |it: &Derivation| {
            crate::term::subterms([it.to()]).iter().all(|it| calculus.is_constructor(it))
        };
        let reduction = self.prover.reduction(call, &self.bench.budget.capped(Budget::GLANCE)).ok();
        reduction.filter(is_basic).or_else(|| self.by_case(call)).or_else(|| self.by_axiom(call))
    }

    /// A step by an axiom as it is written. The cases about a generic set are no rules, so this stands in for them.
    fn by_axiom(&mut self, call: &Term) -> Option<Derivation> {
        let facts = self.prover.facts().iter().map(|it| (it, Direction::LeftToRight));
        let steps = rewrite::root_steps(self.prover, facts, call, &mut self.meter).ok()?;
        steps.into_iter().find(|step| step.to().occurrences().all(|part| part != step.from()))
    }

    fn by_case(&mut self, call: &Term) -> Option<Derivation> {
        removing(self.bench).iter().find_map(|Removing { fact, has_summands }| {
            let steps = rewrite::root_steps(
                self.prover,
                [(fact, Direction::LeftToRight)],
                call,
                &mut self.meter,
            )
            .ok()?;
            steps.into_iter().find(|step| descends(step, has_summands))
        })
    }
}
