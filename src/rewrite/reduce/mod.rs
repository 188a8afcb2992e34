//! The first stage: oriented rules, applied innermost, and then the facts that are no rules.

pub mod cover;
mod families;
pub mod graph;
pub mod join;
pub mod normalizer;
pub mod trail;
