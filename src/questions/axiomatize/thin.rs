//! Finds the generated laws that follow from the rest. Most do not, and nothing needs to say so, so
//! each gets one round of proof search and no search for a model.

use crate::budget::Budget;
use crate::derive::minimise::{Redundant, droppable};
use crate::derive::provers::{probed_prover, written_prover};
use crate::derive::schemata::joined;
use crate::derive::{Derivability, Derived, Workbench};
use crate::proof::Derivation;
use crate::rewrite;
use crate::sorting::Ordered;
use crate::term::{Equation, Name, Operator, Term};
use crate::theory::{Schema, instances};
use rayon::prelude::*;
use std::sync::Arc;

/// A law that follows from the others.
pub struct Spare {
    pub law: Arc<Schema>,
    /// The terms between its two sides, if search would take long to find them.
    pub steps: Vec<Term>,
    cited: Vec<Name>,
}

impl Redundant for Spare {
    fn axiom(&self) -> &Arc<Schema> {
        &self.law
    }

    fn premises(&self) -> Vec<Name> {
        self.cited.clone()
    }
}

/// `f(0) = f(a) + f(0) = f(a + 0) = 0`, for an action that `f` can do nothing with.
fn through_idle_action(rest: &Workbench, law: &Equation) -> Option<(Vec<Term>, Derivation)> {
    let [left, right] = law.is_plain().then(|| law.sides())?;
    let theory = &*rest.theory;
    let budget = rest.budget.capped(Budget::BRIEF_JOIN);
    let at =
        left.args().iter().position(|arg| arg == right && theory.zero().as_ref() == Some(right))?;
    let prover = written_prover(rest);
    let rewritten = |from: &Term, to: &Term| {
        prover.joined(&Equation::new(from.clone(), to.clone()), &budget).ok().flatten()
    };
    theory.symmetry(theory.alphabet().listed(), &[]).named.iter().find_map(|action| {
        let idle = theory.calculus().action(*action);
        let both = theory.calculus().sum([left.with_arg(at, &idle), left.clone()]);
        let inside = left.with_arg(at, &Term::binary(Operator::Sum, idle, right.clone()));
        let first = rewritten(left, &both)?;
        let last = rewritten(&inside, right)?;
        let merged = Equation::new(both.clone(), inside.clone());
        let middle = rewrite::breadth_first(prover, &merged, 1, &budget).ok().flatten()?;
        Some((vec![both, inside], first.then(middle).then(last)))
    })
}

/// How `law` follows from the file's own axioms and the `others`, if a derivation is found.
fn derived(bench: &Workbench, law: &Arc<Schema>, others: &[Arc<Schema>]) -> Option<Spare> {
    // The laws of one declared operator say nothing about another.
    let bears_on = |other: &&Arc<Schema>| {
        !Arc::ptr_eq(other, law)
            && (other.subject() == law.subject() || !other.subject().is_declared())
            && (other.subject() == Operator::Sum || law.subject() != Operator::Sum)
    };
    let rest = bench
        .with_axioms(bench.theory.axioms().iter().chain(others.iter().filter(bears_on)).cloned());
    // A declared operator has many laws with many variables, and their derivations are short.
    let steps = if law.subject().is_declared() { Budget::DECLARED_LAW } else { u64::MAX };
    let budget = rest.budget.capped(steps);
    let mut spare = Spare { law: law.clone(), steps: Vec::new(), cited: Vec::new() };
    for (_, goal) in instances::cases(&rest.theory, law, &mut rest.budget.meter()).ok()? {
        let searched = || {
            let idle =
                law.subject().is_declared().then(|| through_idle_action(&rest, &goal)).flatten();
            let derivation = match idle {
                Some((steps, derivation)) => {
                    spare.steps = steps;
                    derivation
                }
                None => {
                    rewrite::search(probed_prover(&rest).ok()?, &goal, 0, &budget).ok().flatten()?
                }
            };
            Some(Derivability::of(&rest, derivation))
        };
        let Derivability::Derivable(Derived { proof, .. }) =
            joined(&rest, &goal).or_else(searched)?
        else {
            return None;
        };
        spare.cited.extend(proof.unchecked().axioms());
    }
    Some(spare)
}

/// Some of the `added` laws, which all follow from the others. The most special go first.
pub fn spare(bench: &Workbench, added: &[Arc<Schema>]) -> Vec<Spare> {
    let found: Vec<Spare> =
        added.par_iter().with_max_len(1).filter_map(|law| derived(bench, law, added)).collect();
    let candidates = found.into_iter().rev().ordered_by(|it| it.law.generality());
    droppable(added, candidates, |law, kept| derived(bench, law, kept))
}
