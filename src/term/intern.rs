//! The table that makes equal terms one object. The table owns a reference to every node, so
//! dropping a term never recurses; nodes that only the table holds are swept as it grows.

use super::{Head, Term};
use hashbrown::HashTable;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const SHARDS: usize = 32;
const FIRST_SWEEP: usize = 4096;

pub struct TermNode {
    pub head: Head,
    pub args: SmallVec<[Term; 2]>,
    pub hash: u64,
    pub size: u32,
    pub closed: bool,
    pub recursive: bool,
}

struct Shard {
    /// Each with its hash, so that the table can grow without reading the nodes.
    nodes: HashTable<(u64, Arc<TermNode>)>,
    next_sweep: usize,
}

static TABLE: [Mutex<Shard>; SHARDS] =
    [const { Mutex::new(Shard { nodes: HashTable::new(), next_sweep: FIRST_SWEEP }) }; SHARDS];

fn shard(hash: u64) -> MutexGuard<'static, Shard> {
    // The table uses the lowest and the highest bits, so the shard takes the middle ones.
    TABLE[(hash >> 32) as usize % SHARDS].lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn intern(head: Head, args: SmallVec<[Term; 2]>) -> Arc<TermNode> {
    let hash = FxBuildHasher.hash_one((head, args.as_slice()));
    let mut shard = shard(hash);
    if let Some((_, node)) =
        shard.nodes.find(hash, |(own, node)| *own == hash && node.head == head && node.args == args)
    {
        return node.clone();
    }
    let size = args.iter().fold(1u32, |size, arg| size.saturating_add(arg.0.size));
    let closed = !matches!(head, Head::Var(_)) && args.iter().all(Term::is_closed);
    let recursive = matches!(head, Head::Op(super::Operator::Recursive(_)))
        || args.iter().any(Term::is_recursive);
    let node = Arc::new(TermNode { head, args, hash, size, closed, recursive });
    shard.nodes.insert_unique(hash, (hash, node.clone()), |(hash, _)| *hash);
    if shard.nodes.len() >= shard.next_sweep {
        let dead = shard
            .nodes
            .extract_if(|(_, node)| Arc::strong_count(node) == 1)
            .map(|(_, node)| node)
            .collect_vec();
        // A sweep reads every node, so one that frees little is followed by a longer wait.
        let growth = if dead.len() * 8 < shard.nodes.len() { 4 } else { 2 };
        shard.next_sweep = FIRST_SWEEP.max(growth * shard.nodes.len());
        drop(shard);
        release(dead);
    }
    node
}

/// Frees nodes that have left the table, and the arguments that only they kept alive.
fn release(mut dead: Vec<Arc<TermNode>>) {
    while let Some(node) = dead.pop() {
        for Term(arg) in Arc::into_inner(node).into_iter().flat_map(|node| node.args) {
            let mut shard = shard(arg.hash);
            if Arc::strong_count(&arg) == 2
                && let Ok(entry) =
                    shard.nodes.find_entry(arg.hash, |(_, node)| Arc::ptr_eq(node, &arg))
            {
                entry.remove();
                dead.push(arg);
            }
        }
    }
}

#[cfg(feature = "unit-tests")]
mod tests {
    use crate::term::{Action, Name, Term};
    use std::sync::Arc;

    #[apply(unit_test)]
    fn a_dropped_term_is_freed_and_a_kept_one_stays_unique() {
        let tower = |name: &str, height| {
            let action = Action::Name(Name::new(name));
            (0..height).fold(Term::nil(), |body, _| Term::prefix(action, body))
        };
        let kept = tower("kept", 1000);
        let dropped = Arc::downgrade(&tower("dropped", 1).0);
        let _above = tower("dropped", 1000).size();
        let sweeps = (0..100).take_while(|round| {
            tower(&format!("filler{round}"), 50_000);
            dropped.strong_count() > 0
        });
        assert!(sweeps.count() < 100);
        assert!(kept == tower("kept", 1000));
    }
}
