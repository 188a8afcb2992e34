//! Validity. A symbolic argument confirms or decides, a closed instance refutes, and the rest is
//! unknown.

use super::probe::stray_trace;
use super::question::Semantics;
use super::refuter::Refuter;
use super::small_terms::useful_actions;
use crate::budget::{Budget, Stop, attempt};
use crate::kernel::{Counterexample, Transitions, Witness};
use crate::term::{Action, Equation, Listing, Substitution, Term};
use crate::theory::Equivalence;
use crate::verdict::{Evidence, Verdict, Want};

/// How many actions that nothing mentions the sets and renamings of an instance have.
const SPARE_FOR_MAPS: usize = 2;

#[derive(Clone, Debug)]
pub enum Validity {
    Valid,
    Invalid(Evidence<Counterexample>),
    Unknown(Stop),
}

impl Validity {
    pub fn verdict(&self) -> Verdict {
        match self {
            Validity::Valid => Verdict::Yes,
            Validity::Invalid(_) => Verdict::No,
            Validity::Unknown(_) => Verdict::Unknown,
        }
    }

    pub fn counterexample(&self) -> Option<&Counterexample> {
        match self {
            Validity::Invalid(evidence) => evidence.checked(),
            _ => None,
        }
    }

    /// Why there is no verdict, or no evidence for it.
    pub fn stop(&self) -> Option<Stop> {
        match self {
            Validity::Valid => None,
            Validity::Invalid(evidence) => evidence.missing(),
            Validity::Unknown(stop) => Some(*stop),
        }
    }

    /// A refutation whose evidence fails its check is none.
    fn refuted(want: Want, explain: impl FnOnce() -> Result<Counterexample, Stop>) -> Validity {
        match Evidence::gather(want, explain) {
            Evidence::Missing(defect @ Stop::Defect(_)) => Validity::Unknown(defect),
            evidence => Validity::Invalid(evidence),
        }
    }
}

impl<'a> Semantics<'a> {
    /// An equation with a generic set or renaming is refuted by one of its instances.
    pub fn validity(self, equation: &Equation, want: Want) -> Validity {
        let stop = match self.symbolic(equation) {
            Ok(Verdict::Yes) => return Validity::Valid,
            Ok(Verdict::No) => {
                return Validity::refuted(want, || {
                    self.explain(equation, self.promised_valuation(equation)?)
                });
            }
            Ok(Verdict::Unknown) => None,
            Err(stop) if stop.is_external() => return Validity::Unknown(stop),
            Err(stop) if equation.is_closed() => {
                return self.probe(equation, want).unwrap_or(Validity::Unknown(stop));
            }
            Err(stop) => Some(stop),
        };
        match self.refute(equation, Budget::VALUATIONS, want) {
            Validity::Unknown(tested @ Stop::Tested(_)) => {
                Validity::Unknown(stop.unwrap_or(tested))
            }
            settled => settled,
        }
    }

    fn refuter(self, equation: &Equation, actions: Vec<Action>) -> Refuter<'a> {
        Refuter::new(self, equation, actions, self.budget.capped(Budget::REFUTATION).meter())
    }

    /// Looks for a counterexample among about `count` valuations; never says `Valid`.
    pub fn refute(self, equation: &Equation, count: usize, want: Want) -> Validity {
        if equation.has_generic() {
            let alphabet =
                self.theory.symmetry(equation.actions(), &[]).with_generic(SPARE_FOR_MAPS);
            let instances =
                self.theory.concrete_instances(equation, &alphabet).take(count.isqrt() * 4);
            let mut tested = 0;
            for instance in instances {
                match self.refute(&instance, count.isqrt(), want) {
                    Validity::Unknown(Stop::Tested(more)) => tested += more,
                    settled => return settled,
                }
            }
            return Validity::Unknown(Stop::Tested(tested));
        }
        let mut refuter = self.refuter(equation, useful_actions(self.theory, &equation.actions()));
        match refuter.search(count) {
            Ok(Some(valuation)) => Validity::refuted(want, || self.explain(equation, valuation)),
            Err(stop) if stop.is_external() => Validity::Unknown(stop),
            _ => Validity::Unknown(Stop::Tested(refuter.tested)),
        }
    }

    /// A refuting valuation for an equation that is known to be invalid.
    fn promised_valuation(self, equation: &Equation) -> Result<Substitution, Stop> {
        if equation.is_closed() {
            return Ok(Substitution::default());
        }
        let mut actions = useful_actions(self.theory, &equation.actions());
        let mut offered = self.first_steps(equation);
        if self.has_table() {
            let mut store = self.store();
            let (p, q) = (store.of_term(&equation.left)?, store.of_term(&equation.right)?);
            offered = store.telling_actions(p, q, offered)?;
            actions.sort_by_key(|action| !offered.contains(action));
        }
        if let Some(valuation) =
            attempt(self.refuter(equation, actions.clone()).search(Budget::VALUATIONS))?
        {
            return Ok(valuation);
        }
        let valuation = self.telling_valuation(equation, &offered)?;
        Ok(self
            .refuter(equation, actions)
            .shrunk(valuation.iter().map(|(_, value)| value.clone()).collect()))
    }

    fn explain(self, equation: &Equation, valuation: Substitution) -> Result<Counterexample, Stop> {
        let (closed, mut store) = (valuation.apply_to(equation), self.store());
        let (p, q) = (store.of_term(&closed.left)?, store.of_term(&closed.right)?);
        self.checked(equation, valuation, store.witness(self.relation(), p, q)?)
    }

    fn checked(
        self,
        equation: &Equation,
        valuation: Substitution,
        witness: Witness,
    ) -> Result<Counterexample, Stop> {
        Counterexample::check(
            self.theory,
            self.relation(),
            equation,
            valuation,
            witness,
            self.budget,
        )
        .map_err(|rejection| rejection.or_defect("a distinguishing formula failed its check"))
    }

    /// Refutes a closed equation by a trace, without building its state spaces.
    fn probe(self, equation: &Equation, want: Want) -> Option<Validity> {
        let rules = Transitions::new(self.theory, self.budget.capped(Budget::RANDOM_RUNS).meter());
        let witness = self
            .equivalence
            .implies(Equivalence::Trace)
            .then(|| stray_trace(rules, equation, self.sense).ok()?)??;
        Some(Validity::refuted(want, || self.checked(equation, Substitution::default(), witness)))
    }

    /// Decides an equation by one valuation, where symbolic steps are exact.
    pub fn by_one_valuation(self, equation: &Equation, want: Want) -> Validity {
        let decide = || {
            let valuation = self.telling_valuation(equation, &self.first_steps(equation))?;
            Ok(match self.symbolic(&valuation.apply_to(equation))? {
                Verdict::Yes => Validity::Valid,
                _ => Validity::refuted(want, || self.explain(equation, valuation)),
            })
        };
        decide().unwrap_or_else(Validity::Unknown)
    }

    /// Evaluates `term` now, and returns a test of whether a listed term is bisimilar to it under
    /// every valuation. A test that fails proves nothing.
    pub fn comparer(
        self,
        term: &Term,
    ) -> Result<impl FnOnce(&Listing) -> Result<bool, Stop> + Send + use<'a>, Stop> {
        let mut store = self.store();
        let process = store.of_term(term)?;
        // The other term has a node for each summand too, which the engine has already counted.
        store.meter = self.budget.doubled().meter();
        Ok(move |listing: &Listing| Ok(store.evaluate(listing, &|_| None)? == process))
    }
}
