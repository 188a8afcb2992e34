//! Finds where a side of a rule fits an e-node. `modulo` is the matcher of every stage on an
//! e-graph; `compiled` does the same without backtracking for the sides that need none.

pub mod compiled;
pub mod modulo;
pub mod node;
pub mod pattern;
pub mod summands;
