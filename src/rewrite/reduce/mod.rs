//! The first stage: oriented rules, applied innermost.

pub mod graph;
pub mod join;
pub mod normalizer;
pub mod trail;
