//! Completeness by a known base: a sound set is complete exactly when it derives one.

use super::finding::Finding;
use crate::analysis::provers::probed_prover;
use crate::analysis::schemata::{Until, derive_all, derive_schemata};
use crate::analysis::workbench::Workbench;
use crate::budget::{Budget, Stop};
use crate::kernel::{Base, Reduct};
use crate::term::{self, Equation, Head, Operator, Term};
use crate::theory::{KnownSet, Theory};
use crate::verdict::Verdict;
use itertools::Itertools;
use std::sync::Arc;

fn applied(theory: &Theory, operator: Operator) -> Term {
    Term::new(
        Head::Op(operator),
        theory.scope.variable_names().take(theory.signature.arity(operator)).map(Term::var),
    )
}

/// Whether the two operators give bisimilar processes for all arguments.
pub fn are_twins(bench: &Workbench, declared: Operator, built_in: Operator) -> bool {
    let theory = &bench.theory;
    let same = Equation::new(applied(theory, declared), applied(theory, built_in));
    theory.signature.arity(declared) == theory.signature.arity(built_in)
        && theory.profile.default_operators().contains(&built_in)
        && bench.semantics().under(crate::theory::Equivalence::Bisimilarity).symbolic(&same)
            == Ok(Verdict::Yes)
}

/// `f(x, y, …) = t`, if an axiom says so or rewriting takes it there.
fn definition(
    bench: &Workbench,
    operator: Operator,
    is_kept: &dyn Fn(&Operator) -> bool,
) -> Option<Equation> {
    let (call, prover) = (applied(&bench.theory, operator), probed_prover(bench).ok()?);
    let steps = prover
        .root_steps(prover.readings(), &call, &mut bench.budget.capped(Budget::GLANCE).meter())
        .ok()?;
    let reduced = prover.reduced(&call, &bench.budget.capped(Budget::BRIEF_JOIN)).ok();
    let mut results = steps
        .iter()
        .filter(|step| *step.from() == call)
        .map(|step| step.to().clone())
        .chain(reduced);
    let is_plain = |it: &Term| {
        term::operators([it]).iter().all(is_kept)
            && term::actions([it]).iter().all(|it| !it.is_visible())
    };
    Some(Equation::new(call.clone(), results.find(is_plain)?))
}

/// The base for the theory, with how its declared operators come down to the base's own.
pub fn applicable(bench: &Workbench) -> Result<Option<(Reduct, KnownSet)>, Stop> {
    let (theory, mut reduct) = (&*bench.theory, Reduct::default());
    let mut unmatched = Vec::new();
    for declared in theory.signature.operators.iter().copied().filter(|it| it.is_declared()) {
        let is_free = |it: &Operator| {
            !theory.signature.has(*it) && reduct.twins.iter().all(|(_, taken)| taken != it)
        };
        match theory
            .profile
            .default_operators()
            .into_iter()
            .filter(is_free)
            .find(|it| are_twins(bench, declared, *it))
        {
            Some(twin) => reduct.twins.push((declared, twin)),
            None => unmatched.push(declared),
        }
    }
    let definitions =
        unmatched.iter().map(|it| definition(bench, *it, &|it| !unmatched.contains(it)));
    let Some(definitions) = definitions.collect() else { return Ok(None) };
    reduct.definitions = definitions;
    Ok(reduct.base(theory, &mut bench.budget.meter())?.map(|base| (reduct, base)))
}

/// `None` if no base is known. A yes takes it as given that the set is sound.
pub fn by_base(bench: &Workbench) -> Option<Finding> {
    let (reduct, base) = match applicable(bench) {
        Ok(known) => known?,
        Err(stop) => return Some(Finding::open(stop)),
    };
    let unstated =
        base.axioms.iter().filter(|it| bench.theory.stating(it).is_none()).cloned().collect_vec();
    let mut verdicts = derive_schemata(bench, &unstated, u32::MAX, Until::OneRefuted);
    verdicts.extend(derive_all(bench, &reduct.definitions, u32::MAX, Until::OneRefuted));
    Some(Finding::failure(&verdicts).unwrap_or_else(|| {
        let arguments = verdicts
            .iter()
            .flat_map(|it| it.proofs())
            .map(|proof| proof.argument().clone())
            .collect();
        match Base::check(&bench.theory, reduct, arguments, &mut bench.budget.meter()) {
            Ok(base) => Finding::Base(Arc::new(base), bench.theory.assumed.clone()),
            Err(rejection) => {
                Finding::open(rejection.or_defect("a proof of completeness failed its check"))
            }
        }
    }))
}
