//! Ground-completeness: the laws of basic terms, and the removal of every other operator.

use super::finding::Finding;
use crate::budget::{Budget, Stop};
use crate::derive::induction::InductionProver;
use crate::derive::induction::removal::{Stuck, remove_all};
use crate::derive::schemata::{Until, derive_all};
use crate::derive::{Derivability, Workbench};
use crate::explore::conjectures::{Look, closed_instances, first_refuted, refuted_by_saturation};
use crate::kernel::gate::Argument;
use crate::kernel::{self, Cases, Claim, Elimination, Grounds, Reading, Refutation};
use crate::model::Extent;
use crate::rewrite::summands;
use crate::sorting::order_by;
use crate::term::{Equation, Head, Operator};
use crate::theory::{Behaviour, Features, Theory, instances, well_formed};
use crate::{Term, known, trial};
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

/// The equation between a closed term and its basic term.
fn solved(bench: &Workbench, term: Term) -> Option<Equation> {
    let basic = bench.semantics().basic_term(&term).ok()?;
    well_formed::first_fault(&bench.theory, [&basic]).is_none().then(|| Equation::new(term, basic))
}

/// A gap as in Moller's proof: `a || (a + a.a + …)`, with more summands than any axiom gives the operator.
fn wide_gap(bench: &Workbench, operator: Operator) -> Option<Refutation> {
    let theory = &*bench.theory;
    kernel::to_remove(theory)
        .find(|it| *it == operator && well_formed::fault(theory, Head::Op(*it)).is_none())?;
    let cases =
        theory.axioms().iter().map(|it| instances::cases(theory, it, &mut bench.budget.meter()));
    let cases: Vec<_> = cases.flatten_ok().try_collect().ok()?;
    let calls = cases
        .iter()
        .flat_map(|(_, case)| case.sides())
        .filter(|it| it.head() == Head::Op(operator));
    let steps = |arg: &Term| summands(arg).iter().filter(|it| it.as_var().is_none()).count();
    let widest = calls.flat_map(Term::args).map(steps).max().filter(|widest| *widest > 1)?;
    let calculus = theory.calculus();
    let action = *instances::finite_alphabet(theory, []).first()?;
    let chains = std::iter::successors(Some(calculus.action(action)), |it| {
        Some(calculus.step(action, it.clone()))
    });
    let mut args = vec![calculus.action(action); theory.signature().arity(operator) - 1];
    args.push(calculus.sum(chains.take(widest + 1)));
    refuted_by_saturation(bench, solved(bench, Term::new(Head::Op(operator), args))?)
}

impl Obstacle {
    /// Valid closed equations that may show the gap.
    pub fn suspects(&self, bench: &Workbench) -> Vec<Vec<Equation>> {
        match self {
            Obstacle::Law(law) => closed_instances(bench, law, &Some),
            Obstacle::Case(stuck) => {
                let subject = stuck.subject(&bench.theory);
                let open = Equation::new(subject.clone(), subject);
                closed_instances(bench, &open, &|instance| solved(bench, instance.left))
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
            Derivability::Derivable(covered) => {
                prover.proved[at] =
                    Some(Cases::Settled(covered.proofs()[0].unchecked().clone(), Vec::new()))
            }
            _ => open.push((at, law, verdict)),
        }
    }
    order_by(&mut open, |(.., verdict)| verdict.refutation().is_none());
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
    if !Argument::Elimination.covers(Features::of_file(theory)) {
        return Ok(None);
    }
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

/// Under `communication any`, a gap that `find` gives for one of the tables.
pub fn gap_for_one_table(
    bench: &Workbench,
    find: impl Fn(&Workbench) -> Option<Finding>,
) -> Option<Finding> {
    trial::sample_tables(&bench.theory, []).take(2 * Budget::MODEL_TABLES).find_map(|theory| {
        let own = bench.on(theory);
        let refutation = find(&own)?.refutation()?.clone();
        Some(Finding::gap_over(bench, &own, refutation))
    })
}

/// `witness` is an open equation that does not follow.
pub fn ground(bench: &Workbench, witness: Option<&Equation>) -> Ground {
    let mut obstacles = Vec::new();
    if bench.theory.behaviour() == Behaviour::Looping {
        return Ground { finding: super::loops::by_loop_laws(bench), obstacles };
    }
    // Beside a family that is cut off, the elimination searches long for the members that are missing.
    let cut_off = bench.theory.axioms().iter().filter(|it| !it.over.numbers().is_empty());
    let mut subjects = cut_off.filter_map(|it| it.equation.left.head().operator()).unique();
    if let Some(refutation) = subjects.find_map(|operator| wide_gap(bench, operator)) {
        return Ground { finding: Some(Finding::gap(bench, refutation)), obstacles };
    }
    let finding = match eliminate(bench, &mut obstacles) {
        Ok(Some(elimination)) => {
            Some(Finding::Settled(Grounds::Elimination(Arc::new(elimination))))
        }
        Err(finding) => Some(finding),
        Ok(None) if bench.theory.communication().is_any() => {
            gap_for_one_table(bench, |own| ground(own, None).finding)
        }
        Ok(None) => {
            let by_instances = || {
                let suspects = obstacles.iter().flat_map(|it| it.suspects(bench));
                let instances =
                    witness.into_iter().flat_map(|it| closed_instances(bench, it, &Some));
                first_refuted(
                    bench,
                    &suspects.chain(instances).collect_vec(),
                    Extent::Least,
                    Look::Thorough,
                )
            };
            let by_width = || {
                obstacles.iter().find_map(|obstacle| match obstacle {
                    Obstacle::Case(stuck) => wide_gap(bench, stuck.operator),
                    Obstacle::Law(_) | Obstacle::NoSet => None,
                })
            };
            let gap = by_instances().or_else(by_width).map(|it| Finding::gap(bench, it));
            gap.or_else(|| bench.budget.poll().err().map(Finding::open))
        }
    };
    Ground { finding, obstacles }
}

/// Why no theorem could prove the file ground-complete, if a feature of it is the cause.
pub fn missing_theorem(theory: &Theory) -> Option<Stop> {
    let argument = if theory.signature().has_recursion {
        Argument::RegularTerms
    } else {
        Argument::Elimination
    };
    argument.admit(Features::of_file(theory)).err()
}
