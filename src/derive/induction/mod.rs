//! What the searches for inductions share: the claims so far, their calls, and the settling of one case.

pub mod removal;

use super::Workbench;
use super::provers::probed_prover;
use crate::budget::{Budget, Stop, attempt};
use crate::kernel::{
    self, CasePattern, Cases, Cited, Claim, Claims, Induction, Reading, Reason, Rejection,
    SizeChange, Split,
};
use crate::proof::{Basis, Derivation, Fact, certify};
use crate::rewrite;
use crate::rewrite::Prover;
use crate::sorting::Ordered;
use crate::term::{self, Equation, Substitution, Term};
use crate::theory::{Schema, instances};
use itertools::Itertools;
use std::sync::Arc;

/// An instance of the claim at a position, with its variables held fixed.
pub type Hypothesis = (usize, Equation);

pub struct InductionProver<'a> {
    pub bench: &'a Workbench,
    pub prover: &'a Prover,
    pub claims: Claims<'a>,
    /// The cases of each claim, once they are found.
    pub proved: Vec<Option<Cases>>,
    pub size_change: SizeChange,
    /// The claims that hold for closed terms only, as far as is known.
    pub closed_laws: Vec<usize>,
    pub searches: usize,
}

impl<'a> InductionProver<'a> {
    pub fn new(bench: &'a Workbench) -> Result<InductionProver<'a>, Stop> {
        let claims = Claims { theory: &bench.theory, claims: Vec::new() };
        let prover = probed_prover(bench)?;
        Ok(InductionProver {
            bench,
            prover,
            claims,
            proved: Vec::new(),
            size_change: SizeChange::default(),
            closed_laws: Vec::new(),
            searches: 0,
        })
    }

    /// The position of the claim, which is added if it is new.
    pub fn claim(&mut self, claim: Claim, reading: Reading) -> usize {
        self.claims.claims.iter().position(|(known, _)| *known == claim).unwrap_or_else(|| {
            self.claims.claims.push((claim, reading));
            self.proved.push(None);
            self.proved.len() - 1
        })
    }

    pub fn start(&self, at: usize) -> CasePattern {
        let (claim, reading) = &self.claims.claims[at];
        claim.start(&self.bench.theory, *reading)
    }

    /// The claims that are proved, up to the last of them. A claim that is not is left out only
    /// from the end, so that positions stay.
    pub fn inductions(&self) -> Vec<Induction> {
        let with_cases = |((claim, reading), cases): (&(Claim, Reading), &Option<Cases>)| {
            Some(Induction { claim: claim.clone(), reading: *reading, cases: cases.clone()? })
        };
        self.claims.claims.iter().zip(&self.proved).map_while(with_cases).collect()
    }

    /// The case as settled by `derivation`, if that is about it, checks, and descends.
    pub fn settled(
        &mut self,
        at: usize,
        pattern: &CasePattern,
        derivation: &Derivation,
        hypotheses: &[Hypothesis],
    ) -> Result<Option<Cases>, Stop> {
        let theory = &*self.bench.theory.knowing(&pattern.entries);
        let budget = &self.bench.budget;
        let calls = |used: &[Hypothesis], size_change: &mut SizeChange| match self.claims.calls(
            at,
            pattern,
            derivation.equation(),
            used,
            &mut budget.meter(),
        ) {
            Ok(calls) => attempt(
                size_change.admit(calls, &mut budget.meter()).map(|fits| fits.then_some(())),
            ),
            Err(Rejection::Stopped(stop)) => attempt(Err(stop)),
            Err(Rejection::Wrong(..)) => Ok(None),
        };
        let mut size_change = self.size_change.clone();
        if calls(&[], &mut size_change)?.is_none() {
            return Ok(None);
        }
        let extended = (!hypotheses.is_empty())
            .then(|| kernel::assuming(theory, hypotheses.iter().map(|(_, it)| it)));
        let Some(proof) = attempt(
            certify(extended.as_ref().unwrap_or(theory), derivation.clone(), budget).map(Some),
        )?
        else {
            return Ok(None);
        };
        let mut unchecked = proof.unchecked().clone();
        let cited = proof.unchecked().axioms();
        let names = (1..=hypotheses.len()).map(kernel::hypothesis_name);
        let (names, used): (Vec<_>, Vec<_>) =
            names.zip(hypotheses.iter().cloned()).filter(|(name, _)| cited.contains(name)).unzip();
        let has_spare = !instances::spare_actions(
            theory,
            pattern.actions().into_iter().collect(),
            derivation.equation().actions(),
        )
        .is_empty();
        if has_spare || !used.is_empty() && calls(&used, &mut size_change)?.is_none() {
            return Ok(None);
        }
        let lemmas = unchecked.lemmas.iter_mut().map(|lemma| &mut lemma.calculation);
        for step in lemmas.chain([&mut unchecked.main]).flat_map(|it| &mut it.steps) {
            let Reason::Rewrite(uses) = &mut step.reason else { continue };
            for cited in uses {
                if let Some(position) =
                    names.iter().position(|name| cited.source == Cited::Axiom(*name))
                {
                    cited.source = Cited::Axiom(kernel::hypothesis_name(position + 1));
                }
            }
        }
        self.size_change = size_change;
        Ok(Some(Cases::Settled(unchecked, used)))
    }

    /// The closed laws, each at the variables and summands of a case.
    pub fn known(&self, pattern: &CasePattern) -> Vec<Hypothesis> {
        let parts =
            term::subterms(&pattern.values).into_iter().ordered_by(Term::size).collect_vec();
        let instances = |&at: &usize| {
            let Claim::Holds(law) = &self.claims.claims[at].0 else { return Vec::new() };
            let choices = law
                .variables()
                .into_iter()
                .map(|name| parts.iter().map(move |part| (name, part.clone())));
            let values = choices.multi_cartesian_product().take(Budget::HYPOTHESES.pow(2));
            let smallest = values
                .ordered_by(|values| values.iter().map(|(_, it)| it.size()).sum::<usize>())
                .take(Budget::HYPOTHESES);
            smallest
                .map(|values| (at, kernel::fixed(&Substitution::from_iter(values).apply_to(law))))
                .collect()
        };
        self.closed_laws.iter().flat_map(instances).collect()
    }

    /// Settles a case by deriving `goal` with hypotheses: by rewriting, or else by one round of search.
    pub fn derive(
        &mut self,
        at: usize,
        pattern: &CasePattern,
        goal: &Equation,
        hypotheses: &[Hypothesis],
    ) -> Result<Option<Cases>, Stop> {
        let goal = &if hypotheses.is_empty() { goal.clone() } else { kernel::fixed(goal) };
        let fact = |((_, equation), number): (&Hypothesis, usize)| Fact {
            schema: Arc::new(Schema::plain(kernel::hypothesis_name(number), equation.clone())),
            basis: Basis::Axiom,
        };
        let prover =
            self.prover.knowing(&pattern.entries).with(hypotheses.iter().zip(1..).map(fact));
        let budget = &self.bench.budget;
        let mut derivation = attempt(prover.joined(goal, &budget.capped(Budget::GLANCE)))?;
        if derivation.is_none() && self.searches < Budget::INDUCTION_SEARCHES && budget.effort > 0 {
            self.searches += 1;
            derivation = rewrite::search(&prover, goal, 0, budget)?;
        }
        derivation.map_or(Ok(None), |derivation| self.settled(at, pattern, &derivation, hypotheses))
    }

    /// Proves an equation for basic values by induction, splitting each variable at most once.
    pub fn induct(&mut self, at: usize) -> Result<bool, Stop> {
        let (Claim::Holds(equation), start) = (self.claims.claims[at].0.clone(), self.start(at))
        else {
            return Ok(false);
        };
        self.searches = 0;
        self.proved[at] =
            self.by_cases(at, &equation, &start, &(0..start.values.len()).collect_vec())?;
        self.closed_laws.extend(self.proved[at].is_some().then_some(at));
        Ok(self.proved[at].is_some())
    }

    /// `whole` has the positions of the values that are not split yet.
    fn by_cases(
        &mut self,
        at: usize,
        equation: &Equation,
        pattern: &CasePattern,
        whole: &[usize],
    ) -> Result<Option<Cases>, Stop> {
        let instance = |values: &[Term]| {
            Substitution::from_iter(equation.variables().into_iter().zip(values.iter().cloned()))
                .apply_to(equation)
        };
        let smaller = pattern
            .values
            .iter()
            .enumerate()
            .filter(|(position, _)| !whole.contains(position))
            .flat_map(|(position, value)| {
                term::variables([value]).into_iter().map(move |part| {
                    let mut values = pattern.values.clone();
                    values[position] = Term::var(part);
                    values
                })
            });
        let hypotheses = smaller
            .map(|values| (at, kernel::fixed(&instance(&values))))
            .chain(self.known(pattern))
            .collect_vec();
        let is_untouched = whole.len() == pattern.values.len() && hypotheses.is_empty();
        if !is_untouched
            && let Some(cases) =
                self.derive(at, pattern, &instance(&pattern.values), &hypotheses)?
        {
            return Ok(Some(cases));
        }
        'variables: for position in whole {
            let split = pattern.values[*position].as_var().map(Split::Shape);
            let Some((split, parts)) =
                split.and_then(|split| Some((split, pattern.split(&self.bench.theory, split)?)))
            else {
                continue;
            };
            let rest = whole.iter().copied().filter(|it| it != position).collect_vec();
            let size_change = self.size_change.clone();
            let mut cases = Vec::new();
            for part in &parts {
                let Some(case) = self.by_cases(at, equation, part, &rest)? else {
                    self.size_change = size_change;
                    continue 'variables;
                };
                cases.push(case);
            }
            return Ok(Some(Cases::Split(split, cases)));
        }
        Ok(None)
    }
}
