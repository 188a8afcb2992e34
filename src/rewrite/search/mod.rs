//! Proof search for one goal: the stages in turn, and the searches for a readable proof.

pub mod breadth_first;
pub mod chaining;
pub mod detach;
pub mod linearise;
pub mod root;
pub mod round;
pub mod stepwise;
