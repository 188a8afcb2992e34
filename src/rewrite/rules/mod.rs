//! From equations to rules: their direction, and their compiled form.

pub mod orient;
pub mod prover;
pub mod rulebook;
