//! Tests of the command and the library, as users meet them. They are one program, so that they
//! link once. Those marked `ignore` need other tools, and `.ci/run` runs them.

mod analyses;
mod axiomatize;
mod browser;
mod calculi;
mod certificates;
mod completeness;
mod corpus;
mod documentation;
mod evidence;
mod faults;
mod formats;
mod holds;
mod input;
mod layout;
mod limits;
mod mutants;
mod open_laws;
mod operators;
mod orders;
mod outputs;
mod peers;
mod printing;
mod properties;
mod random;
mod reading;
mod relations;
mod rules;
mod showing;
mod snapshots;
mod spectrum;
mod support;
mod tables;
mod terminal;
mod verdicts;
mod workloads;
