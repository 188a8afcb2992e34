//! Fingerprints, for grouping enumerated terms by meaning. Equivalent terms have the same
//! fingerprint wherever the equivalence is preserved by closing them; the converse needs a check.

use super::lts::store::Processes;
use super::question::Semantics;
use super::refute::small_terms::{SmallTerms, useful_actions};
use crate::budget::{Budget, Stop};
use crate::form::Listing;
use crate::kernel::Transitions;
use crate::kernel::lts::{Label, State, Step, TransitionSystem};
use crate::stack::deep;
use crate::term::{Action, Name, Operator, OrderedSet, Substitution, Term};
use crate::theory::Equivalence;
use itertools::Itertools;
use rustc_hash::FxHashMap;

#[derive(PartialEq, Eq, Hash)]
pub struct Fingerprint(Vec<State>);

pub struct Meanings<'t> {
    store: Processes<'t>,
    equivalence: Equivalence,
    /// An empty valuation leaves the variables symbolic.
    valuations: Vec<FxHashMap<Name, State>>,
    deterministic: FxHashMap<State, State>,
    /// The same valuations as terms, where operators loop.
    closing: Vec<Substitution>,
    budget: &'t Budget,
}

impl<'t> Meanings<'t> {
    pub fn new(
        semantics: Semantics<'t>,
        variables: &[Name],
        actions: &[Action],
    ) -> Result<Meanings<'t>, Stop> {
        let Semantics { theory, equivalence, .. } = semantics;
        let mut store = semantics.store();
        let mut valuations = vec![FxHashMap::default()];
        if !semantics.is_exact()
            || semantics.has_table()
            || theory.signature().operators.iter().any(|it| !Operator::PAPERS.contains(it))
        {
            let actions =
                useful_actions(theory, &actions.iter().copied().collect::<OrderedSet<_>>());
            let terms = SmallTerms::new(theory, &actions);
            let mut random = fastrand::Rng::with_seed(2);
            let mut value =
                |name: &Name| Ok((*name, store.of_term(&terms.random(&actions, 2, &mut random))?));
            valuations = (0..Budget::FINGERPRINT_VALUATIONS)
                .map(|_| variables.iter().map(&mut value).try_collect())
                .try_collect()?;
        }
        let as_terms = |values: &FxHashMap<Name, State>| {
            variables.iter().filter_map(|it| Some((*it, store.to_term(*values.get(it)?)))).collect()
        };
        let closing = valuations
            .iter()
            .filter(|_| theory.signature().operators.iter().any(|it| theory.loops(*it)))
            .map(as_terms)
            .collect();
        Ok(Meanings {
            store,
            equivalence,
            valuations,
            deterministic: FxHashMap::default(),
            closing,
            budget: semantics.budget,
        })
    }

    pub fn fingerprint(&mut self, term: &Term) -> Result<Fingerprint, Stop> {
        if !self.closing.is_empty() {
            return self.first_steps(term);
        }
        let listing = Listing::of(term);
        let mut classes = Vec::new();
        for at in 0..self.valuations.len() {
            let process =
                self.store.evaluate(&listing, &|name| self.valuations[at].get(&name).copied())?;
            let process = self.store.abstracted(self.equivalence, process)?;
            classes.push(match self.equivalence {
                exact if exact.is_bisimilarity() => process,
                strong if strong.implies(Equivalence::Trace) => self.traces(process)?,
                _ => self
                    .store
                    .abstracted(Equivalence::WeakSimulation, process)
                    .and_then(|it| self.traces(it))?,
            });
        }
        Ok(Fingerprint(classes))
    }

    /// The first steps of the instances. A relation that hides `tau` keeps none of those.
    fn first_steps(&mut self, term: &Term) -> Result<Fingerprint, Stop> {
        let depth = if self.equivalence.implies(Equivalence::Trace) {
            Budget::FINGERPRINT_DEPTH
        } else {
            0
        };
        let mut rules = Transitions::new(self.store.theory, self.budget.meter());
        let mut known = FxHashMap::default();
        let mut classes = Vec::new();
        for instance in self.closing.iter().map(|it| it.apply(term)).collect_vec() {
            let process = self.store.projected(&instance, depth, &mut rules, &mut known)?;
            classes.push(if self.equivalence.is_bisimilarity() {
                process
            } else {
                self.traces(process)?
            });
        }
        Ok(Fingerprint(classes))
    }

    /// The deterministic process with the same traces.
    fn traces(&mut self, process: State) -> Result<State, Stop> {
        if let Some(known) = self.deterministic.get(&process) {
            return Ok(*known);
        }
        let mut steps = Vec::new();
        for label in self.store.initials(process).collect::<Vec<Label>>() {
            let merged = self
                .store
                .apply(crate::term::Head::SUM, &self.store.after(process, label).collect_vec())?;
            steps.push(Step { label, to: deep(|| self.traces(merged))? });
        }
        let deterministic = self.store.intern(&mut steps)?;
        self.deterministic.insert(process, deterministic);
        Ok(deterministic)
    }
}
