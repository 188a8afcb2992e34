//! How much of the budget each kind of attempt gets. A share never exceeds the user's limits.
//!
//! Normal forms depend on the shares of the first group, and users keep normal forms in snapshots,
//! so those are fixed.

use super::Budget;
use crate::limits::Limits;

impl Budget {
    /// Steps for oriented rewriting of a probe, a structural law or one case of a schema.
    pub const BRIEF_JOIN: u64 = 20_000;
    /// Steps for finding stuck probes a better form: all together by completion, each by saturation.
    pub const PROBE_COMPLETION: u64 = 150_000;
    pub const PROBE_SATURATION: u64 = 30_000;
    /// Steps for improving a form that the oriented rules leave outside the grammar.
    pub const FORM_SATURATION: u64 = 400_000;
    /// Steps for a lemma: for a written step taken as short, and for oriented rewriting.
    pub const WRITTEN_STEP: u64 = 3000;
    pub const LEMMA_JOIN: u64 = 1_000_000;
    /// Rounds of search for the file's own lemmas. An included one gets a single round.
    pub const OWN_LEMMA_ROUNDS: u32 = 3;
    /// Steps for a tiny model against a conjecture, which is far cheaper than a failed search.
    pub const TINY_MODEL: u64 = 1_000_000;

    /// Steps for a round of proof search. Rounds count from 0.
    pub fn proof_round(round: u32) -> u64 {
        4u64.saturating_pow(round).saturating_mul(60_000)
    }

    /// Steps for each size of model in a round, and the largest size.
    pub fn model_round(round: u32) -> (u64, usize) {
        (3u64.saturating_pow(round).saturating_mul(4_000_000), 4 + round as usize)
    }

    /// Steps for a first attempt at a goal of this many subterms, and for its semantic check.
    pub fn first_attempt(subterms: usize) -> [u64; 2] {
        [1, 8].map(|factor| factor * (60_000 + 60 * subterms as u64))
    }

    /// Steps for a more readable proof: stepwise, and by breadth-first search.
    pub const STEPWISE: u64 = 200_000;
    pub const BREADTH_FIRST: u64 = 20_000;

    /// Rounds of search for an equation that is only a guess, or one of many.
    pub const GUESS_ROUNDS: u32 = 2;

    /// Valuations that are tried against an equation, and the steps for all of them.
    pub const VALUATIONS: usize = 4000;
    pub const REFUTATION: u64 = 30_000_000;
    /// Valuations for an axiom in a context of one operator and of two.
    pub const CONTEXT_VALUATIONS: [usize; 2] = [1500, 150];
    /// Steps for random runs of a closed term that is too large to expand.
    pub const RANDOM_RUNS: u64 = 4_000_000;
    /// Steps for the closed instances that a valid open equation is tried on.
    pub const SPOT_CHECK: u64 = 3000;
    /// Steps for a bisimulation up to context.
    pub const RULE_MATCHING: u64 = 1_000_000;

    /// Steps for the quick look at a guess: whether it is valid, and whether rewriting shows it.
    pub const GLANCE: u64 = 200_000;
    /// Searches in one induction, and cases in the removal of one operator.
    pub const INDUCTION_SEARCHES: usize = 40;
    pub const REMOVAL_CASES: usize = 200_000;

    /// Steps for each stage of deriving a generated law of a declared operator from the others.
    pub const DECLARED_LAW: u64 = 12_000;

    /// Steps for enumerating terms, unless the user has said how far to go.
    pub const ENUMERATION: u64 = 40_000_000;
    /// Steps for rewriting one enumerated term.
    pub const ENUMERATED_FORM: u64 = 100_000;

    /// A round, counted from 1, ends once this many goals have stayed open in it. The last rounds take
    /// long, so this keeps the whole work within a multiple of that for one goal.
    pub fn failures_in(&self, round: u32) -> usize {
        3usize
            .saturating_pow(self.effort.max(Limits::default().effort).saturating_sub(round))
            .saturating_mul(2)
    }

    /// How many enumerated equations may need a search.
    pub fn searches(&self) -> usize {
        75 * self.effort as usize
    }
}
