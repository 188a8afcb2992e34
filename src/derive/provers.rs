//! The three provers of a workbench, each with more lemmas than the last and made on first use.

use super::Workbench;
use super::lemmas::establish;
use super::textbook::with_known_axioms;
use super::workbench::{Extension, Written};
use crate::budget::Stop;
use crate::rewrite;
use crate::rewrite::Prover;
use crate::syntax::Diagnostic;
use crate::theory::Origin;
use crate::verdict::Verdict;

fn written(bench: &Workbench) -> &Written {
    bench.cache.written.get_or_init(|| establish(bench))
}

fn extended<'a>(
    cache: &'a Extension,
    prover: &'a Prover,
    extend: impl FnOnce(&Prover) -> Result<Prover, Stop>,
) -> Result<&'a Prover, Stop> {
    cache.get_or_init(|| extend(prover)).as_ref().map_err(|stop| *stop)
}

/// The axioms, and those lemmas of the file that follow from them.
pub fn written_prover(bench: &Workbench) -> &Prover {
    &written(bench).prover
}

/// Also the lemmas that the file leaves out and the probes find.
pub fn probed_prover(bench: &Workbench) -> Result<&Prover, Stop> {
    if let Some(stop) = written(bench).interruption {
        return Err(stop);
    }
    extended(&bench.cache.probed, written_prover(bench), |it| {
        rewrite::with_gaps_filled(it, &bench.budget)
    })
}

/// Also the usual wording of the axioms, where it follows. This is for users' own terms: the
/// analyses of a rule set do without it, since those axioms are their goals.
pub fn textbook_prover(bench: &Workbench) -> Result<&Prover, Stop> {
    extended(&bench.cache.textbook, probed_prover(bench)?, |it| with_known_axioms(bench, it))
}

/// The file's own lemmas that do not follow, or were not shown to.
pub fn lemma_failures(bench: &Workbench) -> &[(Verdict, Diagnostic)] {
    let has_own = bench.theory.lemmas().iter().any(|lemma| lemma.origin == Origin::Own);
    if has_own { &written(bench).failures } else { &[] }
}
