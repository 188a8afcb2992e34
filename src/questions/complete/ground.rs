//! Ground-completeness: the laws of basic terms, and the removal of every other operator.

use super::finding::Finding;
use crate::budget::Budget;
use crate::derive::induction::InductionProver;
use crate::derive::induction::removal::{Stuck, remove_all};
use crate::derive::schemata::{Until, derive_all};
use crate::derive::{Derivability, Workbench};
use crate::explore::conjectures::{Look, closed_instances, first_refuted};
use crate::kernel::{self, Cases, Claim, Elimination, Grounds, Reading};
use crate::known;
use crate::model::Extent;
use crate::term::Equation;
use itertools::Itertools;
use std::sync::Arc;

/// Where the proof of ground-completeness fails.
#[derive(Clone)]
pub enum Obstacle {
    /// A law of basic terms that was not shown for all closed instances.
    Law(Equation),
    Case(Stuck),
    /// No set is known for the basic terms of this setting.
    NoSet,
}

impl Obstacle {
    /// Valid closed equations that may show the gap.
    pub fn suspects(&self, bench: &Workbench) -> Vec<Vec<Equation>> {
        match self {
            Obstacle::Law(law) => closed_instances(bench, law, &Some),
            Obstacle::Case(stuck) => {
                let subject = stuck.subject(&bench.theory);
                let solved = |Equation { left, .. }| {
                    let basic = bench.semantics().basic_term(&left).ok()?;
                    bench
                        .theory
                        .first_ill_formed([&basic])
                        .is_none()
                        .then(|| Equation::new(left, basic))
                };
                closed_instances(bench, &Equation::new(subject.clone(), subject), &solved)
            }
            Obstacle::NoSet => Vec::new(),
        }
    }
}

pub struct Ground {
    pub finding: Option<Finding>,
    pub obstacles: Vec<Obstacle>,
}

/// Proves laws for basic values: as open equations if they follow, and otherwise by induction. The
/// error is a gap that turned up on the way.
fn prove_laws(
    prover: &mut InductionProver,
    laws: &[Equation],
    reading: Reading,
    obstacles: &mut Vec<Obstacle>,
) -> Result<(), Finding> {
    let bench = prover.bench;
    let laws = laws.iter().filter(|law| {
        !prover.claims.claims.iter().any(|(it, _)| *it == Claim::Holds((*law).clone()))
    });
    let laws = laws.unique().cloned().collect_vec();
    let mut open = Vec::new();
    for (law, verdict) in laws.iter().zip(derive_all(bench, &laws, 1, Until::OneRefuted)) {
        let at = prover.claim(Claim::Holds(law.clone()), reading);
        match &verdict.follows {
            Derivability::Derivable(proofs) => {
                prover.proved[at] = Some(Cases::Settled(proofs[0].unchecked().clone(), Vec::new()))
            }
            _ => open.push((at, law, verdict)),
        }
    }
    open.sort_by_key(|(.., verdict)| verdict.refutation().is_none());
    for (at, law, verdict) in open {
        let obstacle = Obstacle::Law(law.clone());
        let again = verdict.stop().map(|_| {
            derive_all(
                bench,
                std::slice::from_ref(law),
                Budget::GUESS_ROUNDS + 1,
                Until::AllSettled,
            )
        });
        if let Some(proof) = again.as_ref().and_then(|it| it[0].proofs().first()) {
            prover.proved[at] = Some(Cases::Settled(proof.unchecked().clone(), Vec::new()));
        } else if let Some(refutation) =
            first_refuted(bench, &obstacle.suspects(bench), Extent::Least, Look::Brief)
        {
            obstacles.push(obstacle);
            return Err(Finding::gap(bench, refutation));
        } else if !prover.induct(at).map_err(Finding::open)? {
            obstacles.push(obstacle);
            break;
        }
    }
    Ok(())
}

fn eliminate(
    bench: &Workbench,
    obstacles: &mut Vec<Obstacle>,
) -> Result<Option<Elimination>, Finding> {
    let theory = &*bench.theory;
    let mut prover = InductionProver::new(bench).map_err(Finding::open)?;
    prove_laws(&mut prover, &kernel::summand_laws(theory), Reading::AsWritten, obstacles)?;
    if !obstacles.is_empty() {
        return Ok(None);
    }
    let meter = &mut bench.budget.meter();
    match known::basic_set(theory, meter).map_err(Finding::open)? {
        Some(set) => {
            let laws = kernel::obligations(theory, &set.axioms, meter).map_err(Finding::open)?;
            prove_laws(&mut prover, &laws, Reading::AsSummands, obstacles)?
        }
        None => obstacles.push(Obstacle::NoSet),
    }
    obstacles.extend(
        remove_all(&mut prover).map_err(Finding::open)?.stuck.into_iter().map(Obstacle::Case),
    );
    let check = || Elimination::check(theory, prover.inductions(), &mut bench.budget.meter());
    let failed = |it: kernel::Rejection| {
        Finding::open(it.or_defect("a proof of ground-completeness failed its check"))
    };
    obstacles.is_empty().then(check).transpose().map_err(failed)
}

/// Where the proof of ground-completeness fails, without a search for a witness.
pub fn obstacles(bench: &Workbench) -> Vec<Obstacle> {
    let mut obstacles = Vec::new();
    let is_stopped = eliminate(bench, &mut obstacles).is_err() && obstacles.is_empty();
    obstacles.extend(is_stopped.then_some(Obstacle::NoSet));
    obstacles
}

/// `witness` is an open equation that does not follow.
pub fn ground(bench: &Workbench, witness: Option<&Equation>) -> Ground {
    let mut obstacles = Vec::new();
    let finding = match eliminate(bench, &mut obstacles) {
        Ok(Some(elimination)) => {
            Some(Finding::Settled(Grounds::Elimination(Arc::new(elimination))))
        }
        Err(finding) => Some(finding),
        Ok(None) => {
            let suspects = obstacles.iter().flat_map(|it| it.suspects(bench));
            let suspects = suspects
                .chain(witness.into_iter().flat_map(|it| closed_instances(bench, it, &Some)))
                .collect_vec();
            let gap = first_refuted(bench, &suspects, Extent::Least, Look::Thorough)
                .map(|it| Finding::gap(bench, it));
            gap.or_else(|| bench.budget.poll().err().map(Finding::open))
        }
    };
    Ground { finding, obstacles }
}
