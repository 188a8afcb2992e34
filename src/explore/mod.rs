//! Sources of valid equations that may not follow: enumeration, likely laws, and generalisation.

pub mod conjectures;
pub mod exploration;
pub mod generalise;
pub mod terms;
