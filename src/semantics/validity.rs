//! Validity. Closed equations are decided exactly, and so are open ones for bisimilarity under CCS
//! and interleaving. Elsewhere a symbolic argument confirms, a closed instance refutes, and the
//! rest is unknown.

use super::probe::stray_trace;
use super::process::{Process, Processes};
use super::ruloid::RuleMatcher;
use super::valuations::Refuter;
use crate::budget::{Budget, Stop};
use crate::kernel::Transitions;
use crate::kernel::{Counterexample, Witness};
use crate::term::{Equation, Listing, Operator, Substitution, Term};
use crate::theory::{Communication, Equivalence, Theory};
use crate::verdict::{Evidence, Verdict, Want};

/// Each variable doubles the cases for the equivalences that see deadlock.
const MOST_SPLIT_VARIABLES: usize = 12;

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
}

#[derive(Clone, Copy)]
pub struct Semantics<'a> {
    pub theory: &'a Theory,
    pub equivalence: Equivalence,
    pub budget: &'a Budget,
}

impl<'a> Semantics<'a> {
    pub fn new(theory: &'a Theory, budget: &'a Budget) -> Semantics<'a> {
        Semantics { theory, equivalence: theory.equivalence, budget }
    }

    pub fn under(self, equivalence: Equivalence) -> Semantics<'a> {
        Semantics { equivalence, ..self }
    }

    pub(super) fn store(self) -> Processes<'a> {
        Processes::new(self.theory, self.budget.meter())
    }

    /// Whether the paper's distinction theorems apply to terms of the built-in operators.
    pub fn is_papers_setting(self) -> bool {
        self.equivalence == Equivalence::Bisimilarity
            && self.theory.signature.has(Operator::Sum)
            && !(matches!(self.theory.communication, Communication::Table(_))
                && self.theory.communicates())
    }

    pub fn validity(self, equation: &Equation, want: Want) -> Validity {
        let stop = match self.symbolic(equation) {
            Ok(Verdict::Yes) => return Validity::Valid,
            Ok(Verdict::No) => {
                return Validity::Invalid(Evidence::gather(want, || {
                    self.explain(equation, self.promised_valuation(equation)?)
                }));
            }
            Ok(Verdict::Unknown) => None,
            Err(stop) if stop.is_external() => return Validity::Unknown(stop),
            Err(stop) if equation.is_closed() => {
                return self.probe(equation, want).unwrap_or(Validity::Unknown(stop));
            }
            Err(stop) => Some(stop),
        };
        match self.refute(equation, Budget::VALUATIONS, want) {
            Validity::Unknown(tested) if !tested.is_external() => {
                Validity::Unknown(stop.unwrap_or(tested))
            }
            settled => settled,
        }
    }

    /// Looks for a counterexample among about `count` valuations; never says `Valid`.
    pub fn refute(self, equation: &Equation, count: usize, want: Want) -> Validity {
        let mut refuter = Refuter::new(
            self.theory,
            self.equivalence,
            equation,
            &self.budget.capped(Budget::REFUTATION),
        );
        match refuter.search(count) {
            Ok(Some(valuation)) => {
                Validity::Invalid(Evidence::gather(want, || self.explain(equation, valuation)))
            }
            Err(stop) if stop.is_external() => Validity::Unknown(stop),
            _ => Validity::Unknown(Stop::Tested(refuter.tested)),
        }
    }

    /// The verdict that evaluating the sides with symbolic steps proves, if any.
    pub fn symbolic(self, equation: &Equation) -> Result<Verdict, Stop> {
        let sides = equation.sides().map(Listing::of);
        let mut store = self.store();
        let (p, q) = (store.evaluate(&sides[0], &|_| None)?, store.evaluate(&sides[1], &|_| None)?);
        let exactly = |equal| if equal { Verdict::Yes } else { Verdict::No };
        if p == q || equation.is_closed() {
            return store.equivalent(self.equivalence, p, q).map(exactly);
        }
        if self.is_papers_setting() && !store.labels.has_blocked() {
            return Ok(Verdict::No);
        }
        let sees_deadlock = |it: &Equivalence| {
            matches!(it, Equivalence::CompletedTrace | Equivalence::CompletedSimulation)
        };
        for equivalence in self.equivalence.and_finer().filter(|it| !sees_deadlock(it)) {
            if store.equivalent(equivalence, p, q)? {
                return Ok(Verdict::Yes);
            }
        }
        if sees_deadlock(&self.equivalence) && self.holds_by_cases(&mut store, equation, &sides)? {
            return Ok(Verdict::Yes);
        }
        if !store.labels.has_blocked() {
            return Ok(Verdict::Unknown);
        }
        match RuleMatcher::new(self.theory, self.budget.capped(Budget::RULE_MATCHING).meter())
            .related(equation)
        {
            Ok(true) => Ok(Verdict::Yes),
            Err(stop) if stop.is_external() => Err(stop),
            _ => Ok(Verdict::Unknown),
        }
    }

    /// A symbolic step stands for a process that can move, so `0` is a case of its own.
    fn holds_by_cases(
        self,
        store: &mut Processes,
        equation: &Equation,
        sides: &[Listing; 2],
    ) -> Result<bool, Stop> {
        let variables = equation.variables();
        if variables.len() > MOST_SPLIT_VARIABLES {
            return Ok(false);
        }
        for stuck in 0..1usize << variables.len() {
            let valuation = |name| {
                variables
                    .get_index_of(&name)
                    .filter(|at| stuck >> at & 1 == 1)
                    .map(|_| Process::NIL)
            };
            let (p, q) =
                (store.evaluate(&sides[0], &valuation)?, store.evaluate(&sides[1], &valuation)?);
            if !store.equivalent(self.equivalence, p, q)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A refuting valuation for an equation that is known to be invalid.
    fn promised_valuation(self, equation: &Equation) -> Result<Substitution, Stop> {
        if equation.is_closed() {
            return Ok(Substitution::default());
        }
        let refuter = || {
            Refuter::new(
                self.theory,
                self.equivalence,
                equation,
                &self.budget.capped(Budget::REFUTATION),
            )
        };
        match refuter().search(Budget::VALUATIONS) {
            Ok(Some(valuation)) => Ok(valuation),
            Err(stop) if stop.is_external() => Err(stop),
            _ => {
                let valuation = self.store().distinguishing_valuation(equation)?;
                Ok(refuter().shrunk(valuation.iter().map(|(_, value)| value.clone()).collect()))
            }
        }
    }

    fn explain(self, equation: &Equation, valuation: Substitution) -> Result<Counterexample, Stop> {
        let (closed, mut store) = (valuation.apply_to(equation), self.store());
        let (p, q) = (store.of_term(&closed.left)?, store.of_term(&closed.right)?);
        self.checked(equation, valuation, store.witness(self.equivalence, p, q)?)
    }

    fn checked(
        self,
        equation: &Equation,
        valuation: Substitution,
        witness: Witness,
    ) -> Result<Counterexample, Stop> {
        Counterexample::check(
            self.theory,
            self.equivalence,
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
            .then(|| stray_trace(rules, equation).ok()?)??;
        let check = || self.checked(equation, Substitution::default(), witness);
        Some(Validity::Invalid(Evidence::gather(want, check)))
    }

    /// The paper's decision procedure, for an equation of the built-in operators in its setting.
    pub fn by_papers_valuation(self, equation: &Equation, want: Want) -> Validity {
        let decide = || {
            let valuation = self.store().distinguishing_valuation(equation)?;
            Ok(match self.symbolic(&valuation.apply_to(equation))? {
                Verdict::Yes => Validity::Valid,
                _ => {
                    Validity::Invalid(Evidence::gather(want, || self.explain(equation, valuation)))
                }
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
