//! Independence: which axioms follow from the others, and a subset from which none can be dropped.

use crate::budget::Stop;
use crate::derive::Workbench;
use crate::derive::schemata::{SchemaVerdict, Work, cases_of, settle};
use crate::term::Name;
use crate::theory::Schema;
use crate::verdict::Verdict;
use itertools::Itertools;
use rayon::prelude::*;
use std::sync::Arc;

pub struct Independence {
    /// For each axiom, in the file's order, whether it follows from all the others.
    pub axioms: Vec<SchemaVerdict>,
    /// A subset that is proved equivalent to the whole.
    pub minimal: Vec<Name>,
    /// Why the subset is not proved minimal, if it is not.
    pub stop: Option<Stop>,
}

impl Independence {
    /// Whether no axiom follows from the others.
    pub fn verdict(&self) -> Verdict {
        Verdict::all(self.axioms.iter().map(|axiom| axiom.verdict().negated()))
    }
}

/// Whether each of `candidates` follows from the rest of `axioms`. `announce` gets each verdict in
/// their order, as soon as it and those before it are settled.
pub fn follow_from_rest(
    bench: &Workbench,
    candidates: &[Arc<Schema>],
    axioms: &[Arc<Schema>],
    rounds: u32,
    announce: &mut dyn FnMut(&SchemaVerdict),
) -> Vec<SchemaVerdict> {
    let setting = |axiom: &Arc<Schema>| {
        let rest =
            bench.with_axioms(axioms.iter().filter(|other| !Arc::ptr_eq(other, axiom)).cloned());
        (cases_of(&rest, axiom), rest)
    };
    let settings: Vec<_> = candidates.par_iter().map(setting).collect();
    let mut work = settings
        .iter()
        .zip(candidates)
        .map(|((cases, rest), axiom)| Work::new(rest, axiom, cases))
        .collect_vec();
    work.par_iter_mut().with_max_len(1).for_each(Work::try_models);
    let mut announced = 0;
    let mut tell = |work: &[Work]| {
        let settled = work.iter().take_while(|it| !it.is_open()).count();
        work[std::mem::replace(&mut announced, settled)..settled]
            .iter()
            .for_each(|it| announce(&it.verdict()));
        bench.report(|| {
            format!(
                "independence: {} of {} axioms are open",
                work.iter().filter(|it| it.is_open()).count(),
                work.len()
            )
        });
        true
    };
    tell(&work);
    settle(&mut work, rounds, tell);
    let verdicts = work.iter().map(Work::verdict).collect_vec();
    verdicts[announced..].iter().for_each(announce);
    verdicts
}

/// Whether `axiom` follows from the rest of `axioms`.
pub fn follows_from_rest(
    bench: &Workbench,
    axiom: &Arc<Schema>,
    axioms: &[Arc<Schema>],
    rounds: u32,
) -> SchemaVerdict {
    follow_from_rest(bench, std::slice::from_ref(axiom), axioms, rounds, &mut |_| ()).swap_remove(0)
}

pub fn independence(bench: &Workbench, announce: &mut dyn FnMut(&SchemaVerdict)) -> Independence {
    let all = bench.theory.axioms();
    let axioms = follow_from_rest(bench, all, all, u32::MAX, announce);
    let mut stop = axioms.iter().find_map(|axiom| axiom.stop());
    let mut kept = all.to_vec();
    // The largest go first. One pass suffices: an axiom that is needed stays needed in a subset.
    for redundant in axioms
        .iter()
        .filter(|axiom| axiom.verdict() == Verdict::Yes)
        .sorted_by_cached_key(|it| it.schema.shape())
        .rev()
    {
        bench.report(|| format!("minimising: {}", redundant.schema.name));
        let proofs_stand =
            redundant.premises().iter().all(|name| kept.iter().any(|axiom| axiom.name == *name));
        let again =
            (!proofs_stand).then(|| follows_from_rest(bench, &redundant.schema, &kept, u32::MAX));
        stop = stop.or(again.as_ref().and_then(|it| it.stop()));
        if again.is_none_or(|it| it.verdict() == Verdict::Yes) {
            kept.retain(|axiom| !Arc::ptr_eq(axiom, &redundant.schema));
        }
    }
    Independence { axioms, minimal: kept.iter().map(|axiom| axiom.name).collect(), stop }
}
