//! Proof search for one goal: the stages in turn, and the searches for a readable proof.

mod breadth_first;
mod chaining;
mod detach;
mod linearise;
mod root;
mod round;
mod stepwise;
