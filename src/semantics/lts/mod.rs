//! From terms to transition systems.

mod declared;
pub mod explicit;
mod operations;
pub mod primes;
#[cfg(test)]
mod reference;
pub mod store;
