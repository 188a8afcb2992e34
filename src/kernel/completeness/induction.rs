//! The checker of inductions on basic terms. Each claim is proved by cases that cover all basic
//! values of its variables, and a case may appeal to claims only so that the appeals come to an end.

use super::pattern::{CasePattern, Reading, Split};
use super::size_change::{Call, Measures, SizeChange};
use crate::budget::Meter;
use crate::kernel::proof::Proof;
use crate::kernel::proof::canonical::Canonical;
use crate::kernel::proof::unchecked::{UncheckedProof, freed};
use crate::kernel::rejection::{Fault, Rejection, require, require_of};
use crate::stack::deep;
use crate::term::{self, Action, Equation, Head, Name, Operator, Substitution, Term};
use crate::theory::{Equivalence, Law, Schema, Theory, instances};
use itertools::Itertools;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub enum Claim {
    /// The operator over basic arguments is provably equal to a basic term.
    Reduces(Operator),
    /// The equation follows for all basic values of its variables.
    Holds(Equation),
}

#[derive(Clone, Debug)]
pub enum Cases {
    Split(Split, Vec<Cases>),
    /// A calculation, which may cite instances of claims about the case's own variables. Each has
    /// the position of its claim, and holds the variables fixed.
    Settled(UncheckedProof, Vec<(usize, Equation)>),
    /// The family of this name takes the operator over sums of steps to smaller arguments.
    Expanded(Name),
}

#[derive(Clone, Debug)]
pub struct Induction {
    pub claim: Claim,
    pub reading: Reading,
    pub cases: Cases,
}

/// The theory in which the `hypotheses` are axioms too, under names that no file can write.
pub fn assuming<'a>(theory: &Theory, hypotheses: impl IntoIterator<Item = &'a Equation>) -> Theory {
    let axiom = |(it, number): (&Equation, _)| Schema::plain(hypothesis_name(number), it.clone());
    let named = hypotheses.into_iter().zip(1..).map(axiom).map(Arc::new);
    theory.with_hypotheses(named)
}

pub fn hypothesis_name(number: usize) -> Name {
    Name::new(&format!("hypothesis {number}"))
}

/// The laws by which a basic term is a list of summands.
pub fn summand_laws(theory: &Theory) -> Vec<Equation> {
    let [x, y, z] = theory.variables();
    let plus = |left: &Term, right: &Term| {
        Term::binary(theory.calculus().choice(), left.clone(), right.clone())
    };
    let distribution = theory.calculus().internal_choice().map(|internal| {
        let either = |left, right| Term::binary(internal, left, right);
        Equation::new(plus(&x, &either(y.clone(), z.clone())), either(plus(&x, &y), plus(&x, &z)))
    });
    let unit = theory.zero().map(|zero| Equation::new(plus(&x, &zero), x.clone()));
    let laws = [
        Equation::new(plus(&plus(&x, &y), &z), plus(&x, &plus(&y, &z))),
        Equation::new(plus(&x, &y), plus(&y, &x)),
    ];
    if theory.has_choice() {
        unit.into_iter().chain(laws).chain(distribution).collect()
    } else {
        Vec::new()
    }
}

impl Claim {
    /// The pattern that stands for all values of the claim's variables.
    pub fn start(&self, theory: &Theory, reading: Reading) -> CasePattern {
        let (variables, sort, given): (Vec<Name>, _, _) = match self {
            Claim::Holds(equation) => (
                equation.variables().into_iter().collect(),
                None,
                equation.actions().into_iter().collect(),
            ),
            Claim::Reduces(operator) => {
                let sort = theory.signature().parameter_sort(*operator);
                let arity = theory.signature().arity(*operator);
                (theory.scope().variable_names().take(arity).collect(), sort, Vec::new())
            }
        };
        CasePattern::new(theory, reading, &variables, sort, given)
    }

    /// The values for which `equation` settles the claim, if it does for some.
    fn values(
        &self,
        theory: &Theory,
        pattern: &CasePattern,
        equation: &Equation,
    ) -> Option<Vec<Term>> {
        match self {
            Claim::Reduces(operator) => (equation.is_plain()
                && equation.left.head() == pattern.head(theory, *operator))
            .then(|| equation.left.args().to_vec()),
            Claim::Holds(general) => {
                let values = Substitution::between(general, equation)?;
                general.variables().into_iter().map(|name| values.get(name).cloned()).collect()
            }
        }
    }
}

/// What a case is checked against.
pub struct Claims<'a> {
    pub theory: &'a Theory,
    pub claims: Vec<(Claim, Reading)>,
}

impl Claims<'_> {
    fn measures(&self) -> Measures {
        let keeps_traces = self.theory.equivalence().implies(Equivalence::Trace);
        if keeps_traces { Measures::SizeAndDepth } else { Measures::Size }
    }

    /// The calls of an expansion law: one argument is a residual of its own, and no other grows.
    pub fn expansion_calls(&self, at: usize) -> Vec<Call> {
        let (claim, reading) = &self.claims[at];
        let start = claim.start(self.theory, *reading);
        let call = |(position, residual): (usize, &Term)| {
            let mut before = start.clone();
            before.values[position] = Term::prefix(Action::Tau, residual.clone());
            Call::new([at, at], &before, (&start.values, start.parameter), self.measures())
        };
        start.values.iter().enumerate().map(call).collect()
    }

    /// The calls that a case of the claim at `caller` makes, if `equation` settles it.
    pub fn calls(
        &self,
        caller: usize,
        pattern: &CasePattern,
        equation: &Equation,
        hypotheses: &[(usize, Equation)],
        meter: &mut Meter,
    ) -> Result<Vec<Call>, Rejection> {
        let (claim, reading) = &self.claims[caller];
        let sizes = hypotheses.iter().map(|(_, it)| it.size());
        let size = sizes.fold(equation.size(), usize::saturating_add);
        meter.fits(size.saturating_mul(Meter::CELLS_PER_NODE))?;
        let equation = freed(equation);
        let laws = match reading {
            Reading::AsSummands => summand_laws(self.theory).iter().filter_map(Law::of).collect(),
            Reading::AsWritten => Vec::new(),
        };

        let values = claim.values(self.theory, pattern, &equation).ok_or(Fault::OtherClaim)?;
        let mut canonical = Canonical::default();
        for (own, wanted) in values.iter().zip(&pattern.values) {
            require_of(wanted, canonical.equal(&laws, own, wanted, meter)?, Fault::OtherCase)?;
        }
        let has_no_other = equation.variables().iter().all(|it| pattern.ranges.contains_key(it));
        require(has_no_other, Fault::OwnVariable)?;
        let measures = self.measures();
        let mut calls = Vec::new();
        for part in term::subterms([&equation.right]).iter().filter(|it| {
            matches!(claim, Claim::Reduces(_)) && !self.theory.calculus().is_constructor(it)
        }) {
            let is_callee = |(claim, _): &(Claim, _)| matches!(claim, Claim::Reduces(it) if Head::Op(*it).is_like(part.head()));
            let callee = self.claims.iter().position(is_callee);
            let callee = callee.ok_or_else(|| Fault::NothingRemoves.about(part))?;
            calls.push((callee, (part.args().to_vec(), part.head().parameter())));
        }
        for (callee, hypothesis) in hypotheses {
            let values = match self.claims.get(*callee) {
                Some((claim @ Claim::Holds(_), _)) if hypothesis.is_closed() => {
                    claim.values(self.theory, pattern, &freed(hypothesis))
                }
                _ => None,
            };
            let values = values.filter(|values| values.iter().all(|value| pattern.is_basic(value)));
            let values = values.ok_or_else(|| Fault::BadHypothesis.about(hypothesis))?;
            calls.push((*callee, (values, None)));
        }
        // The laws of summands are proved first, and by another measure.
        let is_allowed = |(callee, _): &(usize, _)| {
            *reading == Reading::AsSummands || self.claims[*callee].1 == Reading::AsWritten
        };
        require(calls.iter().all(is_allowed), Fault::CircularSumLaw)?;
        calls.retain(|(callee, _)| self.claims[*callee].1 == *reading);
        let call = |(callee, (args, parameter)): (usize, (Vec<Term>, _))| {
            Call::new([caller, callee], pattern, (&args, parameter), measures)
        };
        Ok(calls.into_iter().map(call).collect())
    }

    fn check(
        &self,
        at: usize,
        pattern: &CasePattern,
        cases: &Cases,
        size_change: &mut SizeChange,
        meter: &mut Meter,
    ) -> Result<(), Rejection> {
        let within = |rejection: Rejection| {
            rejection.within(format!("the case {}", pattern.values.iter().format(", ")))
        };
        match cases {
            Cases::Split(split, cases) => {
                let parts =
                    pattern.split(self.theory, *split).filter(|parts| parts.len() == cases.len());
                let parts = parts.ok_or_else(|| within(Fault::NotCovered.into()))?;
                meter.tick(parts.len())?;
                parts.iter().zip(cases).try_for_each(|(part, cases)| {
                    deep(|| self.check(at, part, cases, size_change, meter))
                })
            }
            Cases::Expanded(family) => match self.claims[at] {
                (Claim::Reduces(operator), Reading::AsSummands) if pattern.is_stable() => {
                    super::expansion::check(self.theory, operator, *family)?;
                    require(size_change.admit(self.expansion_calls(at), meter)?, Fault::Circular)
                }
                _ => Err(Fault::NoExpansion.about(family)),
            },
            Cases::Settled(unchecked, hypotheses) => {
                let theory = &*self.theory.knowing(&pattern.entries);
                let extended = (!hypotheses.is_empty())
                    .then(|| assuming(theory, hypotheses.iter().map(|(_, it)| it)));
                let equation = unchecked.goal();
                // The constants of premises stand for any process, and those of hypotheses do not.
                let is_apart = hypotheses.is_empty() || !equation.is_conditional();
                require_of(&equation, is_apart, Fault::BadHypothesis).map_err(within)?;
                let own = extended.as_ref().unwrap_or(theory);
                let proof =
                    Proof::check(own, &equation, unchecked.clone(), meter).map_err(within)?;
                let calls =
                    self.calls(at, pattern, &equation, hypotheses, meter).map_err(within)?;
                let given = pattern.actions().into_iter();
                let spare =
                    instances::spare_actions(self.theory, given.collect(), equation.actions());
                require(proof.spare_actions().is_empty() && spare.is_empty(), Fault::SpareAction)
                    .map_err(within)?;
                require(size_change.admit(calls, meter)?, Fault::Circular).map_err(within)
            }
        }
    }
}

/// Accepts the inductions if together they prove their claims.
pub fn check(
    theory: &Theory,
    inductions: &[Induction],
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let claims = inductions.iter().map(|it| (it.claim.clone(), it.reading)).collect();
    let claims = Claims { theory, claims };
    for law in summand_laws(theory) {
        let is_proved = claims.claims.contains(&(Claim::Holds(law.clone()), Reading::AsWritten));
        require_of(law, is_proved, Fault::NotProved)?;
    }
    let mut size_change = SizeChange::default();
    for (at, Induction { claim, reading, cases }) in inductions.iter().enumerate() {
        let title = match claim {
            Claim::Reduces(operator) => format!("removing `{operator}`"),
            Claim::Holds(equation) => format!("`{equation}`"),
        };
        claims
            .check(at, &claim.start(theory, *reading), cases, &mut size_change, meter)
            .map_err(|it| it.within(title))?;
    }
    Ok(())
}
