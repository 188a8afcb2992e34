//! The second stage: equality saturation modulo the structural laws, and extraction.

mod closure;
mod congruence;
pub mod extract;
pub mod saturation;

pub mod directed;
