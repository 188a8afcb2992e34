//! Valid equations in order of size. Terms are built from one representative of each meaning: if
//! all smaller valid equations follow, then so does every equation that this leaves out.

use super::provers::written_prover;
use super::workbench::Workbench;
use crate::budget::{Budget, Meter, Stop};
use crate::rewrite::Prover;
use crate::semantics::{Fingerprint, Meanings};
use crate::term::{Action, Equation, Head, Name, Term};
use crate::theory::{Law, LawKind};
use crate::verdict::{Verdict, Want};
use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many actions the terms are made of, beside `tau`.
const MOST_VISIBLE: usize = 4;
/// How many earlier terms with its fingerprint a term is compared with.
const MOST_COMPARED: usize = 40;

/// The valuations that two terms with declared operators must agree on before they are compared.
const VALUATIONS: usize = 40;
/// The work that one comparison counts for, and what matching operational rules adds.
const COMPARISON_STEPS: usize = 50;
const RULE_MATCHING_STEPS: usize = 30_000;

/// Whether the terms have variables.
#[derive(Clone, Copy, PartialEq)]
pub enum Terms {
    Open,
    Closed,
}

pub struct Enumeration<'a> {
    bench: &'a Workbench,
    meanings: Meanings<'a>,
    heads: Vec<(Head, usize)>,
    /// The representatives of each size.
    levels: Vec<Vec<Term>>,
    classes: FxHashMap<Fingerprint, Vec<Term>>,
    meter: Meter,
}

/// The ways to write `total` as a sum of `parts` positive numbers.
fn compositions(total: usize, parts: usize) -> Vec<Vec<usize>> {
    let Some(others) = parts.checked_sub(1) else {
        return if total == 0 { vec![Vec::new()] } else { Vec::new() };
    };
    let with_first = |first: usize| {
        compositions(total - first, others)
            .into_iter()
            .map(move |rest| [vec![first], rest].concat())
    };
    (1..=total.saturating_sub(others)).flat_map(with_first).collect()
}

impl<'a> Enumeration<'a> {
    pub fn new(bench: &'a Workbench, terms: Terms) -> Result<Enumeration<'a>, Stop> {
        let theory = &bench.theory;
        let variables: Vec<Name> =
            theory.scope.variable_names().take(if terms == Terms::Open { 3 } else { 0 }).collect();
        let (visible, silent): (Vec<Action>, Vec<Action>) =
            theory.universe([]).into_iter().partition(|action| action.is_visible());
        let actions = visible.into_iter().take(MOST_VISIBLE).chain(silent).collect_vec();
        let leaves = std::iter::once(Head::Nil)
            .chain(variables.iter().copied().map(Head::Var))
            .map(|head| (head, 0));
        let prefixes = actions.iter().map(|action| (Head::Action(*action), 1));
        let operators = theory
            .signature
            .operators
            .iter()
            .map(|operator| (Head::Op(*operator), theory.signature.arity(*operator)));
        Ok(Enumeration {
            bench,
            meanings: Meanings::new(bench.semantics(), &variables, &actions)?,
            heads: leaves.chain(prefixes).chain(operators).collect(),
            levels: vec![Vec::new()],
            classes: FxHashMap::default(),
            meter: bench.budget.meter(),
        })
    }

    fn terms_of_next_size(&mut self) -> Result<Vec<Term>, Stop> {
        let mut terms = Vec::new();
        for &(head, arity) in &self.heads {
            let commutes = head.operator().is_some_and(|operator| {
                written_prover(self.bench)
                    .laws()
                    .get(Law { operator, kind: LawKind::Commutative })
                    .is_some()
            });
            for sizes in compositions(self.levels.len() - 1, arity) {
                for args in sizes
                    .iter()
                    .map(|size| &self.levels[*size])
                    .multi_cartesian_product()
                    .filter(|args| !commutes || args[0] <= args[1])
                {
                    self.meter.node(2 * Meter::CELLS_PER_NODE)?;
                    terms.push(Term::new(head, args.into_iter().cloned()));
                }
            }
        }
        Ok(terms)
    }

    /// The valid equations whose larger side has one symbol more than last time, but for those
    /// that `prover` shows by rewriting: smallest first, and of those the most general.
    pub fn next_level(&mut self, prover: &Prover) -> Result<Vec<Equation>, Stop> {
        let budget = self.bench.budget.capped(Budget::ENUMERATED_FORM);
        let form = |term: &Term| {
            budget.poll().map(|()| prover.reduced(term, &budget).unwrap_or_else(|_| term.clone()))
        };
        let mut known: FxHashSet<Term> =
            self.levels.par_iter().flatten().map(form).collect::<Result<_, _>>()?;
        let terms = self.terms_of_next_size()?;
        let forms: Vec<Term> = terms.par_iter().map(form).collect::<Result<_, _>>()?;
        let (mut representatives, mut equations) = (Vec::new(), Vec::new());
        for (term, form) in terms.into_iter().zip(forms) {
            if known.contains(&form) {
                continue;
            }
            match self.classify(&term)? {
                Some(equation) => equations.push(self.bench.theory.tidy(&equation)),
                None => {
                    known.insert(form);
                    representatives.push(term);
                }
            }
        }
        self.levels.push(representatives);
        let order =
            |equation: &Equation| (equation.size(), std::cmp::Reverse(equation.variables().len()));
        Ok(equations.into_iter().unique().sorted_by_cached_key(order).collect())
    }

    /// The term's equation with an earlier representative. Without one, it becomes one itself.
    fn classify(&mut self, term: &Term) -> Result<Option<Equation>, Stop> {
        let semantics = self.bench.semantics();
        let class = self.classes.entry(self.meanings.fingerprint(term)?).or_default();
        for earlier in class.iter().take(MOST_COMPARED) {
            let equation = Equation::new(term.clone(), earlier.clone());
            self.meter.tick(COMPARISON_STEPS)?;
            // Matching operational rules is slow, and slowest where it fails.
            if !equation.is_closed() && equation.has_declared() {
                self.meter.tick(VALUATIONS * COMPARISON_STEPS)?;
                if semantics.refute(&equation, VALUATIONS, Want::Verdict).verdict() == Verdict::No {
                    continue;
                }
                self.meter.tick(RULE_MATCHING_STEPS)?;
            }
            if semantics.symbolic(&equation) == Ok(Verdict::Yes) {
                return Ok(Some(equation));
            }
        }
        class.push(term.clone());
        Ok(None)
    }
}
