//! Derives a file's lemmas from its axioms. A lemma becomes a fact only when each of its cases has
//! a derivation; one that has none is set aside, and reported if it is the file's own.

use super::axioms::proved_sound;
use super::search::Search;
use super::separate::invalidity;
use super::textbook::{briefly_derived, with_laws_of_choice};
use super::workbench::Written;
use super::{Derivability, Derived, Workbench};
use crate::budget::{Budget, Stop};
use crate::kernel::Refutation;
use crate::proof::{Basis, Derivation, Fact};
use crate::rewrite::Prover;
use crate::sorting::Ordered;
use crate::syntax::Diagnostic;
use crate::term::{Equation, Instantiation, Parameter};
use crate::theory::{Lemma, Origin, Partial, instances, quantifier, well_formed};
use crate::{rewrite, trial};
use itertools::Itertools;

#[derive(Clone, Copy)]
enum LemmaMeans {
    Rewriting,
    Search,
}

/// Why a lemma was not derived.
type Underived = Derivability<std::convert::Infallible>;

pub fn establish(bench: &Workbench) -> Written {
    let mut established = Written {
        prover: with_laws_of_choice(bench, Prover::new(&bench.theory)),
        interruption: bench.budget.poll().err(),
        failures: Vec::new(),
    };
    let mut waiting: Vec<&Lemma> =
        bench.theory.lemmas().iter().ordered_by(|lemma| lemma.schema.shape()).collect();
    let mut failed = Vec::new();
    while !waiting.is_empty() {
        let mut facts = Vec::new();
        waiting.retain(|lemma| {
            derive_lemma(bench, &established.prover, lemma, LemmaMeans::Rewriting)
                .map(|fact| facts.push(fact))
                .is_err()
        });
        while facts.is_empty() && !waiting.is_empty() {
            let lemma = waiting.remove(0);
            match derive_lemma(bench, &established.prover, lemma, LemmaMeans::Search) {
                Ok(fact) => facts.push(fact),
                Err(failure) => failed.push((lemma, failure)),
            }
        }
        established.prover = established.prover.with(facts);
    }
    for (lemma, failure) in failed {
        // A lemma that is proved later may be what this one was missing.
        if matches!(failure, Derivability::Unknown(_))
            && let Ok(fact) = derive_lemma(bench, &established.prover, lemma, LemmaMeans::Rewriting)
        {
            established.prover = established.prover.with([fact]);
            continue;
        }
        established.interruption =
            established.interruption.or(failure.stop().filter(|stop| stop.is_external()));
        established.failures.extend(
            (lemma.origin == Origin::Own).then(|| (failure.verdict(), complaint(lemma, &failure))),
        );
    }
    established
}

fn derive_lemma(
    bench: &Workbench,
    prover: &Prover,
    lemma: &Lemma,
    means: LemmaMeans,
) -> Result<Fact, Underived> {
    let mut cases = Vec::new();
    for (binding, goal) in instances::cases(&bench.theory, &lemma.schema, &mut bench.budget.meter())
        .map_err(Derivability::Unknown)?
    {
        let by_steps = written_steps(bench, lemma, &binding, &goal).and_then(|steps| {
            let mut derivations =
                steps.iter().map(|step| derive_step(bench, prover, lemma, step, means).ok());
            derivations.try_fold(Derivation::same(goal.left.clone()), |so_far, next| {
                Some(so_far.then(next?))
            })
        });
        let derived = by_steps.map_or_else(|| derive_step(bench, prover, lemma, &goal, means), Ok);
        // A model need not have the actions that make the case an instance.
        if matches!(derived, Err(Derivability::Underivable(_)))
            && !instances::assumed_by(&bench.theory, &lemma.schema, &binding, &goal).is_empty()
        {
            return Err(Derivability::Unknown(Stop::SpareActions));
        }
        cases.push((binding, derived?));
    }
    Ok(Fact { schema: lemma.schema.clone(), basis: Basis::Written(cases) })
}

/// The author's steps for one case, with any action for a binder that only they use.
fn written_steps(
    bench: &Workbench,
    lemma: &Lemma,
    assignment: &[Parameter],
    goal: &Equation,
) -> Option<Vec<Equation>> {
    if lemma.steps.is_empty() || goal.is_conditional() {
        return None;
    }
    let partial: Partial = std::array::from_fn(|binder| assignment.get(binder).copied());
    let universe = trial::universe(&bench.theory, assignment.iter().copied().collect());
    let whole = instances::assignments(
        &bench.theory,
        &lemma.steps_over,
        &partial,
        &universe,
        &mut bench.budget.meter(),
    )
    .ok()?;
    let mut actions = Instantiation::renaming(&quantifier::renaming(
        &bench.theory,
        &lemma.steps_over,
        whole.first()?,
    ));
    let between = lemma.steps.iter().map(|step| actions.term(step));
    let terms =
        std::iter::once(goal.left.clone()).chain(between).chain([goal.right.clone()]).collect_vec();
    well_formed::first_fault(&bench.theory, &terms).is_none().then(|| {
        terms
            .windows(2)
            .map(|pair| Equation::new(pair[0].clone(), pair[1].clone()).with(goal.relation))
            .collect()
    })
}

fn derive_step(
    bench: &Workbench,
    prover: &Prover,
    lemma: &Lemma,
    step: &Equation,
    means: LemmaMeans,
) -> Result<Derivation, Underived> {
    let budget = &bench.budget;
    let as_written = |steps| {
        let search = || {
            rewrite::breadth_first(prover, step, Budget::WRITTEN_STEP_LENGTH, &budget.capped(steps))
                .ok()?
        };
        (!lemma.steps.is_empty()).then(search)?
    };
    let given_up = || {
        Derivability::Unknown(
            budget.poll().err().unwrap_or(Stop::Effort { rounds: 0, model_size: 1 }),
        )
    };
    if let Some(derivation) = as_written(Budget::WRITTEN_STEP) {
        return Ok(derivation);
    }
    if let Ok(Some(derivation)) = prover.joined(step, &budget.capped(Budget::LEMMA_JOIN)) {
        let stepwise = (derivation.citations() > Budget::LEMMA_CITATIONS)
            .then(|| rewrite::stepwise(prover, step, &budget.capped(Budget::LEMMA_JOIN)).ok()?);
        return Ok(stepwise
            .flatten()
            .filter(|it| it.citations() < derivation.citations())
            .unwrap_or(derivation));
    }
    if let LemmaMeans::Rewriting = means {
        return Err(given_up());
    }
    if bench.theory.has_loops_in(step.sides())
        && let Some(derivation) = super::loops::derive_looping(bench, prover, step)
    {
        return Ok(derivation);
    }
    if let Some(derivation) = as_written(Budget::BREADTH_FIRST) {
        return Ok(derivation);
    }
    if let Some(sound) = proved_sound(bench)
        && let Some(refutation) = invalidity(bench, sound, bench.theory.equivalence(), step)
    {
        return Err(Derivability::Underivable(refutation));
    }
    match lemma.origin {
        // Nobody is told why an included lemma fails, so it needs no search for a larger model.
        Origin::Included => (budget.effort > 0)
            .then(|| briefly_derived(bench, prover, step))
            .flatten()
            .ok_or_else(given_up),
        Origin::Own => match Search::new(bench, step).run(prover, Budget::OWN_LEMMA_ROUNDS) {
            Derivability::Derivable(Derived { derivation, .. }) => Ok(derivation),
            Derivability::Underivable(why) => Err(Derivability::Underivable(why)),
            Derivability::Unknown(stop) => Err(Derivability::Unknown(stop)),
        },
    }
}

fn complaint(lemma: &Lemma, failure: &Underived) -> Diagnostic {
    let (finding, hint) = match failure {
        Derivability::Underivable(Refutation::Semantic(_)) => (
            "does not follow from the axioms",
            "`eqbase prove` on its equation shows why".to_owned(),
        ),
        Derivability::Underivable(_) => (
            "does not follow from the axioms",
            "`eqbase prove` on its equation shows a countermodel".to_owned(),
        ),
        _ => (
            "could not be derived from the axioms",
            format!("list its steps, as in `lemma {}: t1 = t2 = t3`", lemma.schema.name),
        ),
    };
    let warning =
        Diagnostic::warning(format!("lemma {} {finding}, and is not used", lemma.schema.name))
            .hint(hint);
    lemma.schema.place.iter().cloned().fold(warning, Diagnostic::at)
}
