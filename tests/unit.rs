//! Runs the tests inside the library, with the options and the output of the standard harness.

use eqbase::UnitTest;
use libtest_mimic::{Arguments, Trial};

fn trial(test: &'static UnitTest) -> Trial {
    Trial::test(test.name.trim_start_matches("eqbase::"), || {
        (test.run)();
        Ok(())
    })
}

fn main() -> std::process::ExitCode {
    let mut trials: Vec<Trial> = inventory::iter::<UnitTest>().map(trial).collect();
    assert!(!trials.is_empty(), "no test is registered");
    trials.sort_by(|first, second| first.name().cmp(second.name()));
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
