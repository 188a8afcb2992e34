//! Bisimilarity and branching bisimilarity of a system with cycles, by refining a partition in rounds. A round
//! looks only at the states whose steps lead to one that has changed its block, and the largest part of a block
//! stays. Signatures are compared by their hashes, which the kernel's check makes safe.

use crate::budget::{Meter, Stop};
use crate::kernel::lts::{Label, State, StateGraph, TransitionSystem};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum SilentSteps {
    Seen,
    /// Each must lead to an earlier state, or back to its own. Such a loop is seen, as divergence.
    Hidden,
}

struct Block {
    /// The block that it was split from, and the round in which.
    parent: u32,
    birth: u32,
    /// Its positions among the members.
    range: Range<usize>,
    signature: u64,
}

pub struct Refinement {
    block_of: Vec<u32>,
    blocks: Vec<Block>,
}

/// For each state, the sources of some of the steps that lead to it.
struct Sources {
    bounds: Vec<u32>,
    states: Vec<u32>,
}

impl Sources {
    fn of<I: Iterator<Item = State>>(graph: &StateGraph, targets: impl Fn(State) -> I) -> Sources {
        let mut bounds = vec![0; graph.len() + 1];
        graph.states().flat_map(&targets).for_each(|to| bounds[to.index()] += 1);
        (0..graph.len()).for_each(|state| bounds[state + 1] += bounds[state]);
        let mut states = vec![0; bounds[graph.len()] as usize];
        for from in graph.states() {
            for to in targets(from) {
                bounds[to.index()] -= 1;
                states[bounds[to.index()] as usize] = from.0;
            }
        }
        Sources { bounds, states }
    }

    fn to(&self, state: u32) -> &[u32] {
        &self.states[self.bounds[state as usize] as usize..self.bounds[state as usize + 1] as usize]
    }
}

struct Refiner<'a> {
    graph: &'a StateGraph,
    silent: SilentSteps,
    done: Refinement,
    /// The states, block by block, and the position of each.
    members: Vec<u32>,
    position: Vec<u32>,
    /// Where silent steps are hidden, a state has the signatures of those that it reaches inside its block. Each
    /// is stored once.
    stored: Vec<u64>,
    by_hash: FxHashMap<u64, Range<u32>>,
    signature_of: Vec<Range<u32>>,
    own: Vec<u64>,
}

impl Refiner<'_> {
    fn signature(&mut self, state: u32, meter: &mut Meter) -> Result<u64, Stop> {
        let block_of = &self.done.block_of;
        let is_hidden = self.silent == SilentSteps::Hidden;
        let mut inherited = 0..0;
        self.own.clear();
        for step in self.graph.steps(State(state)) {
            let block = block_of[step.to.index()];
            if is_hidden
                && step.label == Label::TAU
                && block == block_of[state as usize]
                && step.to.0 != state
            {
                let theirs = &self.signature_of[step.to.index()];
                if *theirs != inherited {
                    inherited = theirs.clone();
                    self.own.extend_from_slice(
                        &self.stored[theirs.start as usize..theirs.end as usize],
                    );
                }
            } else {
                self.own.push((step.label.index() as u64) << 32 | u64::from(block));
            }
        }
        meter.tick(1 + self.own.len() / 2)?;
        self.own.sort_unstable();
        self.own.dedup();
        let hash = FxBuildHasher.hash_one(&self.own);
        if is_hidden {
            let start = self.stored.len() as u32;
            self.signature_of[state as usize] = self
                .by_hash
                .entry(hash)
                .or_insert_with(|| {
                    self.stored.extend_from_slice(&self.own);
                    start..self.stored.len() as u32
                })
                .clone();
            meter.fits(self.stored.len() / 2)?;
        }
        Ok(hash)
    }

    /// Splits a block by the signatures of the `changed` members, which are sorted, and notes those that leave it.
    fn split(&mut self, changed: &[(u32, u64, u32)], round: u32, moved: &mut Vec<u32>) {
        let parent = changed[0].0;
        let Block { range, signature, .. } = &self.done.blocks[parent as usize];
        let mut rest = range.clone();
        let mut parts = smallvec::SmallVec::<[(Range<usize>, u64); 4]>::new();
        for group in changed.chunk_by(|a, b| a.1 == b.1) {
            let end = rest.end;
            for (.., state) in group {
                rest.end -= 1;
                let from = self.position[*state as usize];
                let other = self.members[rest.end];
                self.members.swap(from as usize, rest.end);
                self.position[other as usize] = from;
                self.position[*state as usize] = rest.end as u32;
            }
            parts.push((rest.end..end, group[0].1));
        }
        parts.push((rest, *signature));
        let largest = parts.iter().position_max_by_key(|(range, _)| range.len()).unwrap_or(0);
        for (at, (range, signature)) in
            parts.into_iter().enumerate().filter(|(_, (range, _))| !range.is_empty())
        {
            if at == largest {
                let block = &mut self.done.blocks[parent as usize];
                (block.range, block.signature) = (range, signature);
                continue;
            }
            for state in &self.members[range.clone()] {
                self.done.block_of[*state as usize] = self.done.blocks.len() as u32;
                moved.push(*state);
            }
            self.done.blocks.push(Block { parent, birth: round, range, signature });
        }
    }
}

impl Refinement {
    pub fn of(
        graph: &StateGraph,
        silent: SilentSteps,
        meter: &mut Meter,
    ) -> Result<Refinement, Stop> {
        let count = graph.len();
        let is_hidden = silent == SilentSteps::Hidden;
        let all = (0..count as u32).collect_vec();
        let whole = Block { parent: 0, birth: 0, range: 0..count, signature: u64::MAX };
        let mut refiner = Refiner {
            graph,
            silent,
            done: Refinement { block_of: vec![0; count], blocks: vec![whole] },
            members: all.clone(),
            position: all.clone(),
            stored: Vec::new(),
            by_hash: FxHashMap::default(),
            signature_of: vec![0..0; if is_hidden { count } else { 0 }],
            own: Vec::new(),
        };
        let sources = Sources::of(graph, |from| graph.steps(from).iter().map(|step| step.to));
        let silent_sources =
            is_hidden.then(|| Sources::of(graph, |from| graph.after(from, Label::TAU)));
        let mut suspects = all;
        let mut suspected_in = vec![0; count];
        let mut changed = Vec::new();
        let mut moved = Vec::new();
        let mut round = 0;
        while !suspects.is_empty() {
            round += 1;
            suspects.sort_unstable();
            for state in suspects.drain(..) {
                let block = refiner.done.block_of[state as usize];
                if refiner.done.blocks[block as usize].range.len() > 1 {
                    let signature = refiner.signature(state, meter)?;
                    changed.extend(
                        (signature != refiner.done.blocks[block as usize].signature)
                            .then_some((block, signature, state)),
                    );
                }
            }
            changed.sort_unstable_by_key(|(block, signature, _)| {
                u128::from(*block) << 64 | u128::from(*signature)
            });
            changed
                .chunk_by(|a, b| a.0 == b.0)
                .for_each(|members| refiner.split(members, round, &mut moved));
            changed.clear();
            let mut suspect = |state: u32, suspects: &mut Vec<u32>| {
                if std::mem::replace(&mut suspected_in[state as usize], round) != round {
                    suspects.push(state);
                }
            };
            for state in moved.drain(..) {
                sources
                    .to(state)
                    .iter()
                    .chain(is_hidden.then_some(&state))
                    .for_each(|source| suspect(*source, &mut suspects));
            }
            let block_of = &refiner.done.block_of;
            let mut next = 0;
            while let Some((silent_sources, &state)) =
                silent_sources.as_ref().zip(suspects.get(next))
            {
                let inert = silent_sources
                    .to(state)
                    .iter()
                    .filter(|it| block_of[**it as usize] == block_of[state as usize]);
                inert.for_each(|source| suspect(*source, &mut suspects));
                next += 1;
            }
        }
        Ok(refiner.done)
    }

    /// The blocks are numbered from 0.
    pub fn class(&self, state: State) -> State {
        State(self.block_of[state.index()])
    }

    /// The round in which the states came apart, if they did.
    pub fn round_apart(&self, p: State, q: State) -> Option<u32> {
        let mut blocks = [p, q].map(|it| self.block_of[it.index()] as usize);
        let mut round = None;
        while blocks[0] != blocks[1] {
            let later = usize::from(blocks[1] > blocks[0]);
            let Block { parent, birth, .. } = self.blocks[blocks[later]];
            blocks[later] = parent as usize;
            round = Some(birth);
        }
        round
    }
}
