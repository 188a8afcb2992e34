//! Drops the axioms that follow from the others.

use super::Workbench;
use super::schemata::{SchemaVerdict, Work, cases_of, settle};
use crate::budget::Patience;
use crate::term::Name;
use crate::theory::Schema;
use itertools::Itertools;
use rayon::prelude::*;
use std::sync::Arc;

/// An axiom with a derivation from others.
pub trait Redundant {
    fn axiom(&self) -> &Arc<Schema>;

    /// The axioms that the derivation rests on.
    fn premises(&self) -> Vec<Name>;
}

impl Redundant for SchemaVerdict {
    fn axiom(&self) -> &Arc<Schema> {
        &self.schema
    }

    fn premises(&self) -> Vec<Name> {
        self.proofs().iter().flat_map(|proof| proof.unchecked().axioms()).sorted().dedup().collect()
    }
}

/// Those of the `candidates` that can be dropped from `axioms` together, taken in order. Each comes with
/// a derivation from all the others. If that cites one that is dropped by then, `derive` gets another try
/// at it with those that are left. One pass suffices: an axiom that is needed stays needed in a subset.
pub fn droppable<R: Redundant>(
    axioms: &[Arc<Schema>],
    candidates: impl IntoIterator<Item = R>,
    mut derive: impl FnMut(&Arc<Schema>, &[Arc<Schema>]) -> Option<R>,
) -> Vec<R> {
    let mut dropped: Vec<R> = Vec::new();
    for candidate in candidates {
        let is_kept = |name: &Name| dropped.iter().all(|it| it.axiom().name != *name);
        if candidate.premises().iter().all(is_kept) {
            dropped.push(candidate);
        } else {
            let kept = axioms.iter().filter(|it| is_kept(&it.name)).cloned().collect_vec();
            dropped.extend(derive(candidate.axiom(), &kept));
        }
    }
    dropped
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
        for it in &work[announced..settled] {
            announce(&it.verdict());
        }
        announced = settled;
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
    settle(&mut work, rounds, Patience::Short, tell);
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
