//! Lemmas that normalisation wants and a rule file leaves out. All are derived from its facts.

mod last_steps;
mod laws;
mod probes;
