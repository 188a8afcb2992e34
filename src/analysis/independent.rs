//! Independence: which axioms follow from the others, and a subset from which none can be dropped.

use super::schemata::{SchemaVerdict, derive_schema};
use super::workbench::Workbench;
use crate::budget::Stop;
use crate::term::Name;
use crate::theory::Schema;
use crate::verdict::Verdict;
use itertools::Itertools;
use rayon::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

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

/// Whether `axiom` follows from the rest of `axioms`.
pub fn follows_from_rest(
    bench: &Workbench,
    axiom: &Arc<Schema>,
    axioms: &[Arc<Schema>],
    effort: u32,
) -> SchemaVerdict {
    let rest = axioms.iter().filter(|other| !Arc::ptr_eq(other, axiom)).cloned();
    derive_schema(&bench.with_axioms(rest), axiom, effort)
}

pub fn independence(bench: &Workbench) -> Independence {
    let all = &bench.theory.axioms;
    let settled = AtomicUsize::new(0);
    let judge = |axiom: &Arc<Schema>| {
        bench.report(|| {
            format!(
                "independence: {} of {} done, now {}",
                settled.load(Ordering::Relaxed),
                all.len(),
                axiom.name
            )
        });
        let verdict = follows_from_rest(bench, axiom, all, u32::MAX);
        settled.fetch_add(1, Ordering::Relaxed);
        verdict
    };
    let axioms: Vec<SchemaVerdict> = all.par_iter().with_max_len(1).map(judge).collect();
    let mut stop = axioms.iter().find_map(|axiom| axiom.stop());
    let mut kept = all.clone();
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
