//! What rewriting and its cross-check share: the grammar of normal forms, and two flat ways to hold a term.

mod grammar;
mod listing;
mod node;

pub use grammar::{
    Shape, count_states, is_head_normal, is_normal, order, probed, rank, shape, strict,
};
pub use listing::{Entry, Listing};
pub use node::{Args, Node};
