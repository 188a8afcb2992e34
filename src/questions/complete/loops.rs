//! Ground-completeness where processes may loop: the laws of the known set, and the principles.

use super::finding::Finding;
use crate::budget::Budget;
use crate::derive::Workbench;
use crate::derive::schemata::{Until, derive_all, derive_schemata};
use crate::explore::conjectures::{Look, closed_instances, first_refuted};
use crate::kernel::{Grounds, LoopLaws};
use crate::known;
use crate::model::Extent;
use crate::theory::Principle;
use crate::verdict::Verdict;
use itertools::Itertools;
use std::sync::Arc;

/// The gap that a principle leaves which the file does not state, if its usual consequence is valid.
fn missing_principle(bench: &Workbench) -> Option<Finding> {
    let theory = &*bench.theory;
    let samples = Principle::ALL
        .into_iter()
        .filter(|it| !theory.principles().has(*it))
        .filter_map(|it| it.sample(theory));
    let valid =
        samples.filter(|it| bench.semantics().symbolic(it) == Ok(Verdict::Yes)).collect_vec();
    let verdicts = derive_all(bench, &valid, Budget::GUESS_ROUNDS, Until::OneRefuted);
    Finding::failure(bench, &verdicts).filter(|it| it.verdict() == Verdict::No)
}

pub fn by_loop_laws(bench: &Workbench) -> Option<Finding> {
    let theory = &*bench.theory;
    let known = match known::set_for_loops(theory, &mut bench.budget.meter()) {
        Ok(known) => {
            known.filter(|(_, needed)| needed.iter().all(|it| theory.principles().has(*it)))
        }
        Err(stop) => return Some(Finding::open(stop)),
    };
    let Some((set, _)) = known else { return missing_principle(bench) };
    let unstated =
        set.axioms.iter().filter(|it| theory.stating(it).is_none()).cloned().collect_vec();
    let verdicts = derive_schemata(bench, &unstated, Budget::GUESS_ROUNDS + 1, Until::OneRefuted);
    if verdicts.iter().any(|it| it.verdict() != Verdict::Yes) {
        let refuted = verdicts.iter().filter_map(|it| it.refutation());
        let instances =
            refuted.flat_map(|(law, _)| closed_instances(bench, law, &Some)).collect_vec();
        return first_refuted(bench, &instances, Extent::Least, Look::Thorough)
            .map(|it| Finding::gap(bench, it));
    }
    let derivations =
        verdicts.iter().flat_map(|it| it.proofs()).map(|proof| proof.unchecked().clone()).collect();
    Some(match LoopLaws::check(theory, derivations, &mut bench.budget.meter()) {
        Ok(laws) => Finding::Settled(Grounds::Loops(Arc::new(laws))),
        Err(rejection) => {
            Finding::open(rejection.or_defect("a proof of ground-completeness failed its check"))
        }
    })
}
