//! The limits of the searches for a proof, for a countermodel and for a proof that is easier to
//! read.

use super::Budget;
use crate::Limits;

/// How long a search on several goals goes on.
#[derive(Clone, Copy, PartialEq)]
pub enum Patience {
    Full,
    /// For axioms whose redundancy is asked. Many files have some that stay open, so the long rounds wait for more
    /// effort than the default.
    Short,
}

impl Budget {
    /// Steps for a first attempt at a goal of this many subterms, and for its semantic check.
    pub fn first_attempt(subterms: usize) -> [u64; 2] {
        [1, 8].map(|factor| factor * (60_000 + 60 * subterms as u64))
    }

    /// Steps for a more readable proof: stepwise, and by breadth-first search.
    pub const STEPWISE: u64 = 200_000;
    pub const BREADTH_FIRST: u64 = 20_000;
    /// Rounds of search for an equation that is only a guess, or one of many.
    pub const GUESS_ROUNDS: u32 = 2;

    /// A round, counted from 1, ends once this many of the `open` goals have stayed open in it. The last rounds take
    /// long, so this keeps the whole work within a multiple of that for one goal.
    pub fn failures_in(&self, round: u32, open: usize, patience: Patience) -> usize {
        let above = self.effort.max(Limits::default().effort).saturating_sub(round);
        match (patience, above) {
            (Patience::Full, _) => 3usize.saturating_pow(above).saturating_mul(2),
            (Patience::Short, 0) => 0,
            (Patience::Short, 1) => usize::from(open <= 2),
            (Patience::Short, _) => 4usize.saturating_pow(above - 1),
        }
    }

    /// The budget for each attempt at a proof of one of those goals.
    pub fn for_proofs(&self, patience: Patience) -> Budget {
        let more = self.effort.saturating_sub(Limits::default().effort);
        match patience {
            Patience::Full => self.clone(),
            Patience::Short => self.capped(8u64.saturating_pow(more).saturating_mul(2_000_000)),
        }
    }

    /// Steps for each stage of a search that comes before the first round.
    pub const BRIEF_SEARCH: u64 = 4000;
    /// Steps for the quick look at a guess: whether it is valid, and whether rewriting shows it.
    pub const GLANCE: u64 = 200_000;

    /// Symbols in a goal for which a stepwise proof is tried.
    pub const STEPWISE_GOAL_SIZE: usize = 600;
    /// Symbols in a goal for which a shortest proof is tried.
    pub const SHORTEST_GOAL_SIZE: usize = 30;
    /// A merge of two sums with the same first actions gets a lemma once it comes up this often.
    pub const REPEATED_MERGES: usize = 32;
    /// Rounds of unfolding for one pair of terms in a stepwise proof.
    pub const STEPWISE_UNFOLDINGS: usize = 30;
    /// A lemma whose derivation has more citations than this is tried stepwise too.
    pub const LEMMA_CITATIONS: usize = 20;
    /// A derivation with more citations keeps its detours, and each of its rearrangements cites
    /// every law.
    pub const POLISHED_CITATIONS: usize = 50_000;
    /// The round after which the processes themselves are tried as a model.
    pub const PROCESS_MODEL_ROUND: u32 = 1;
    /// A round leaves a schema once this many of its cases stay open.
    pub const OPEN_CASES: usize = 4;
    /// What one use of a law counts for in the derivation of a closed equation.
    pub const STEPS_PER_LAW: usize = 200;
    /// States of terms with loops that get an equation each, and what one summand of such an equation counts for.
    pub const DERIVED_STATES: usize = 50_000;
    pub const STEPS_PER_SUMMAND: usize = 16;
    /// The instances of an axiom that a model is tried on a second time, and the assignments for each.
    pub const MODEL_SPOT_CHECKS: usize = 16;
    /// Recursive definitions that a model is sought with.
    pub const MODEL_DEFINITIONS: usize = 12;
    /// Up to this many summands, a variable is matched with each set of them; beyond it, with the
    /// first.
    pub const SUMMAND_SUBSETS: usize = 5;
    /// How far the numbers of a family's first members go beyond their least values: for a family with
    /// one number, and with more.
    pub const FIRST_MEMBERS: [u32; 2] = [3, 2];
    /// Members of one family that are rules from the start.
    pub const MEMBER_RULES: usize = 64;

    /// Different values that the indices of a family without end may have in a model. Each set of them is tried.
    pub const MODEL_ROWS: usize = 18;
    /// Subterms of a goal that are tried for a variable which matching leaves open.
    pub const GUESSED_VALUES: usize = 10;
    /// Premises that are being derived at once, each for the one before.
    pub const PREMISE_NESTING: usize = 3;
    /// What one conflict of the solver counts for, beside one step for each literal given to it.
    pub const STEPS_PER_CONFLICT: usize = 400;
    /// In a circuit, it counts for one more step with each so many gates.
    pub const GATES_PER_STEP: usize = 16;
    /// Over an alphabet up to this size, each action has a table of its own in a model.
    pub const MODEL_ACTION_TABLES: usize = 8;
    /// Instances of a goal with generic sets or renamings that a model is sought against.
    pub const MODEL_GOAL_INSTANCES: usize = 8;
    /// With more assignments than this, an equation is checked from the values of its sides.
    pub const LISTED_ASSIGNMENTS: usize = 4096;
    /// Elements of a model that is made from an e-graph: in a round of search, and for a likely gap.
    pub const SATURATED_MODEL_SIZE: [usize; 2] = [24, 200];
    /// Failing instances of one axiom that are added to that e-graph at once.
    pub const REPAIRED_INSTANCES: usize = 500_000;
    /// Atoms in an algebra of sets.
    pub const FEWEST_ATOMS: usize = 3;
    /// The most atoms, where each action has its own.
    pub const SEEDED_ATOMS: usize = 7;
    pub fn most_atoms(round: u32) -> usize {
        (3 + round as usize).min(6)
    }
    /// The solver starts with all instances of an axiom, if they are no more than this.
    pub const TOLD_INSTANCES: usize = 350;
    /// An axiom of up to this many variables starts with all its instances over single atoms.
    pub const SEEDED_VARIABLES: usize = 2;
    /// Failing instances of one axiom that the solver is told of at once.
    pub const ADDED_INSTANCES: usize = 8;
    /// Actions in a model whose elements are sets of first actions.
    pub const INITIALS_MODEL_ACTIONS: usize = 5;
    /// Cells in the tables of such a model.
    pub const INITIALS_MODEL_CELLS: usize = 40_000;
}
