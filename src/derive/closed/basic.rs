//! Closed basic terms as sets of summands, and the laws that are applied to them.

use crate::budget::{Budget, Meter};
use crate::derive::search::Search;
use crate::derive::{Derivability, Derived, Workbench};
use crate::proof::Derivation;
use crate::rewrite::{Prover, summands};
use crate::term::{Action, Equation, Head, OrderedSet, Substitution, Term};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::sync::PoisonError;

/// Every term that goes in and out is tidy: each of its sums is sorted, without a zero or a repeat.
pub struct Basics<'a> {
    pub bench: &'a Workbench,
    pub prover: &'a Prover,
    pub meter: Meter,
    pub expansions: FxHashMap<Term, Derivation>,
    /// For a sum and a summand, why the sum equals itself with that summand.
    pub absorptions: FxHashMap<(Term, Term), Derivation>,
}

/// The action and the body of each summand.
pub fn steps(term: &Term) -> Vec<(Action, Term)> {
    summands(term)
        .iter()
        .filter_map(|it| Some((it.head().action()?, it.args().first()?.clone())))
        .collect()
}

pub fn initials(term: &Term) -> OrderedSet<Action> {
    steps(term).into_iter().map(|(action, _)| action).collect()
}

impl<'a> Basics<'a> {
    pub fn new(bench: &'a Workbench, prover: &'a Prover) -> Basics<'a> {
        Basics {
            bench,
            prover,
            meter: bench.budget.meter(),
            expansions: FxHashMap::default(),
            absorptions: FxHashMap::default(),
        }
    }

    /// The tidy sum of the summands of tidy terms.
    pub fn sum<'t>(&self, parts: impl IntoIterator<Item = &'t Term>) -> Term {
        self.bench.theory.calculus().sum(parts.into_iter().flat_map(summands).sorted().dedup())
    }

    pub fn without(&self, sum: &Term, left_out: &[&Term]) -> Term {
        self.sum(summands(sum).iter().filter(|it| !left_out.contains(it)))
    }

    /// A term whose arguments are sums of tidy terms, made tidy.
    fn tidy(&self, term: &Term, values: &[Term]) -> Term {
        match term.head() {
            _ if values.contains(term) => term.clone(),
            Head::SUM => {
                self.sum(&term.args().iter().map(|arg| self.tidy(arg, values)).collect_vec())
            }
            head => Term::new(head, term.args().iter().map(|arg| self.tidy(arg, values))),
        }
    }

    pub fn rearranged(&self, derivation: Derivation, to: Term) -> Derivation {
        derivation.rearranged(to, self.prover.laws())
    }

    /// The instance of a law for a value of each of its variables, between tidy terms.
    pub fn by_law(&mut self, law: Equation, values: &[(&Term, Term)]) -> Option<Derivation> {
        self.meter.node(Budget::STEPS_PER_LAW).ok()?;
        let cache = || self.bench.cache.absorbing.lock().unwrap_or_else(PoisonError::into_inner);
        let known = cache().get(&law).cloned();
        let general = known.unwrap_or_else(|| {
            let joined =
                self.prover.joined(&law, &self.bench.budget.capped(Budget::GLANCE)).ok().flatten();
            let instance = || {
                self.prover.by_one_instance(&law, &self.bench.budget.capped(Budget::GLANCE)).ok()?
            };
            let general = joined.or_else(instance).or_else(|| {
                match Search::new(self.bench, &law).run(self.prover, Budget::GUESS_ROUNDS + 1) {
                    Derivability::Derivable(Derived { derivation, .. }) => Some(derivation),
                    _ => None,
                }
            });
            cache().insert(law.clone(), general.clone());
            general
        })?;
        let substitution: Substitution = values
            .iter()
            .filter_map(|(variable, value)| Some((variable.as_var()?, value.clone())))
            .collect();
        let instance = general.instance(substitution);
        let values = values.iter().map(|(_, value)| value.clone()).collect_vec();
        let [from, to] = instance.equation().sides().map(|side| self.tidy(side, &values));
        Some(self.rearranged(
            self.rearranged(Derivation::same(from), instance.from().clone()).then(instance),
            to,
        ))
    }

    /// Continues `so_far` by adding the right side of `step`, whose left side its end has among its summands.
    pub fn grown(&self, so_far: Derivation, step: Derivation) -> Derivation {
        let sum = so_far.to().clone();
        let larger = self.sum([so_far.to(), step.to()]);
        if sum == larger {
            return so_far;
        }
        let inside = Derivation::inside(Head::SUM, vec![Derivation::same(sum), step]);
        self.rearranged(self.rearranged(so_far, inside.from().clone()).then(inside), larger)
    }

    /// From a derivation that grows a sum, the one that adds `wanted` and nothing else.
    pub fn only(&self, growth: Derivation, wanted: &Term) -> Derivation {
        let result = self.sum([growth.from(), wanted]);
        if *growth.to() == result {
            return growth;
        }
        let back = Derivation::inside(
            Head::SUM,
            vec![growth.clone().reversed(), Derivation::same(wanted.clone())],
        );
        self.rearranged(self.rearranged(growth, back.from().clone()).then(back), result)
    }
}
