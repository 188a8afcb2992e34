//! Derivability of schemata, case by case.

use super::naming::named_alike;
use super::provers::{probed_prover, written_prover};
use super::search::Search;
use super::{Derivability, Derived, Workbench};
use crate::budget::{Budget, Patience, Stop};
use crate::kernel::{Covered, Proof, Refutation, SchemaCases, Uncovered};
use crate::model::{Extent, ModelSearch};
use crate::rewrite;
use crate::rewrite::Prover;
use crate::term::{Equation, Name};
use crate::theory::Schema;
use crate::verdict::Verdict;
use itertools::Itertools;
use rayon::prelude::*;
use std::sync::Arc;

/// Whether every instance of a schema follows.
#[derive(Clone)]
pub struct SchemaVerdict {
    pub schema: Arc<Schema>,
    pub follows: Derivability<Covered, Uncovered>,
}

impl SchemaVerdict {
    pub fn verdict(&self) -> Verdict {
        self.follows.verdict()
    }

    pub fn proofs(&self) -> &[Proof] {
        if let Derivability::Derivable(covered) = &self.follows { covered.proofs() } else { &[] }
    }

    pub fn refutation(&self) -> Option<(&Equation, &Refutation)> {
        if let Derivability::Underivable(why) = &self.follows {
            Some((why.refutation().equation(), why.refutation()))
        } else {
            None
        }
    }

    pub fn stop(&self) -> Option<Stop> {
        self.follows.stop()
    }
}

/// The equations that stand for a schema, unless a limit kept them from being listed.
pub type Goals = Result<SchemaCases, Stop>;

/// When the search on several schemata ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Until {
    AllSettled,
    /// After the round in which one of them is refuted.
    OneRefuted,
}

/// The answer that oriented rewriting gives, if any.
pub fn joined(bench: &Workbench, goal: &Equation) -> Option<Derivability> {
    let goal = &named_alike(&bench.theory, goal);
    let join = |prover: &Prover| {
        let derivation = prover.joined(goal, &bench.budget).ok().flatten()?;
        let derived = Derivability::of(bench, derivation);
        (derived.stop() != Some(Stop::SpareActions)).then_some(derived)
    };
    join(written_prover(bench))
        .or_else(|| {
            probed_prover(bench).map_or_else(|stop| Some(Derivability::Unknown(stop)), join)
        })
        .or_else(|| {
            let is_worth_trying = goal.is_closed() && bench.theory.has_loops_in(goal.sides());
            let derivation = is_worth_trying
                .then(|| super::loops::derive_looping(bench, written_prover(bench), goal))??;
            Some(Derivability::of(bench, derivation)).filter(|it| it.stop().is_none())
        })
        .or_else(|| {
            let derivation = rewrite::by_one_instance(
                written_prover(bench),
                goal,
                &bench.budget.capped(Budget::BRIEF_JOIN),
            )
            .ok()
            .flatten()?;
            Some(Derivability::of(bench, derivation)).filter(|it| it.stop().is_none())
        })
}

/// The cases, if none assumes more than the workbench's own theory does.
fn plain_goals<'a>(bench: &Workbench, cases: &'a SchemaCases) -> Option<&'a [Equation]> {
    match cases.groups() {
        [] => Some(&[]),
        [only] if Arc::ptr_eq(&only.theory, &bench.theory) => Some(&only.goals),
        _ => None,
    }
}

/// The work on one schema. Its cases are taken up in order, as far as they are needed.
pub struct Work<'a> {
    bench: &'a Workbench,
    schema: Arc<Schema>,
    cases: &'a Goals,
    untried: std::slice::Iter<'a, Equation>,
    open: Vec<Search<'a>>,
    proofs: Vec<Proof>,
    /// Set once a case is refuted or has met a limit that more rounds cannot lift, or all are settled at once.
    settled: Option<Derivability<Vec<Proof>>>,
}

impl<'a> Work<'a> {
    pub fn new(bench: &'a Workbench, schema: &Arc<Schema>, cases: &'a Goals) -> Work<'a> {
        let untried = cases.iter().find_map(|it| plain_goals(bench, it)).unwrap_or_default().iter();
        let settled = cases.as_ref().err().copied().map(Derivability::Unknown);
        Work {
            bench,
            schema: schema.clone(),
            cases,
            untried,
            open: Vec::new(),
            proofs: Vec::new(),
            settled,
        }
    }

    pub fn is_open(&self) -> bool {
        let has_groups = self.cases.as_ref().is_ok_and(|it| plain_goals(self.bench, it).is_none());
        self.settled.is_none() && (has_groups || !self.open.is_empty() || self.untried.len() > 0)
    }

    /// Ends open work once the time is up. Even setting up a prover takes long for a large set.
    fn goes_on(&mut self) -> bool {
        if self.is_open()
            && let Err(stop) = self.bench.budget.poll()
        {
            self.settled = Some(Derivability::Unknown(stop));
        }
        self.settled.is_none()
    }

    /// Looks for a model before any lemma is derived, which is far cheaper where there is one.
    pub fn try_models(&mut self) {
        if !self.goes_on() {
            return;
        }
        let bench = self.bench;
        let plain = Prover::new(&self.bench.theory);
        let unjoined = self
            .untried
            .clone()
            .filter(|it| !plain.joins(it, &bench.budget.capped(Budget::BRIEF_JOIN)));
        let mut searches = unjoined
            .take(Budget::OPEN_CASES)
            .map(|it| ModelSearch::new(&bench.theory, vec![it.clone()], Extent::Least))
            .collect_vec();
        let budget =
            bench.budget.capped(if bench.budget.effort > 0 { Budget::model_round(0).0 } else { 0 });
        let mut small = |size| {
            searches
                .iter_mut()
                .find_map(|it| it.up_to(size, &budget.capped(Budget::TINY_MODEL * 2)).ok()?)
        };
        let is_plain = self.schema.equation.is_in_papers_language();
        let mut model = (2..=Budget::model_round(0).1).find_map(&mut small);
        if model.is_none() && !is_plain {
            model = searches.iter().find_map(|it| it.large(&budget).ok().flatten());
        }
        if let Some(model) = model {
            self.keep(Derivability::Underivable(Refutation::Model(Box::new(model))));
        }
    }

    fn keep(&mut self, answer: Derivability) {
        match answer {
            Derivability::Derivable(Derived { proof, .. }) => self.proofs.push(proof),
            Derivability::Underivable(why) => self.settled = Some(Derivability::Underivable(why)),
            Derivability::Unknown(stop) => self.settled = Some(Derivability::Unknown(stop)),
        }
    }

    /// Joins cases until enough of them are open.
    fn take_up(&mut self) {
        if let (None, Ok(cases)) = (&self.settled, self.cases)
            && plain_goals(self.bench, cases).is_none()
        {
            self.settled = Some(by_groups(self.bench, cases));
        }
        while self.goes_on()
            && self.open.len() < Budget::OPEN_CASES
            && let Some(goal) = self.untried.next()
        {
            match joined(self.bench, goal) {
                Some(answer) => self.keep(answer),
                None => self.open.push(Search::new(self.bench, goal)),
            }
        }
    }

    /// Brings the open cases, and those that take their places, to this many rounds of search.
    fn advance(&mut self, rounds: u32, patience: Patience) {
        // The last rounds take long, so they end at the first case that stays open.
        let is_late = rounds + u32::from(patience == Patience::Short) > Budget::GUESS_ROUNDS;
        let width = if is_late { 1 } else { Budget::OPEN_CASES };
        while self.settled.is_none()
            && let Some(at) =
                self.open.iter().take(width).position(|search| search.rounds() < rounds)
        {
            self.bench.report(|| format!("deriving {} (round {rounds})", self.schema.name));
            let answer = probed_prover(self.bench).map_or_else(
                |stop| Some(Derivability::Unknown(stop)),
                |it| self.open[at].round(it, patience),
            );
            if let Some(answer) = answer {
                self.open.remove(at);
                self.keep(answer);
                self.take_up();
            }
        }
    }

    pub fn verdict(&self) -> SchemaVerdict {
        let open = self.open.first().map(|search| Derivability::Unknown(search.given_up()));
        let found = self
            .settled
            .clone()
            .or(open)
            .unwrap_or_else(|| Derivability::Derivable(self.proofs.clone()));
        let checked = match (self.cases, found) {
            (&Err(stop), _) | (_, Derivability::Unknown(stop)) => Ok(Derivability::Unknown(stop)),
            (Ok(cases), Derivability::Derivable(proofs)) => {
                cases.covered_by(proofs).map(Derivability::Derivable)
            }
            (Ok(cases), Derivability::Underivable(why)) => {
                cases.refuted_by(why).map(Derivability::Underivable)
            }
        };
        let follows = checked.unwrap_or_else(|it| {
            Derivability::Unknown(it.or_defect("a verdict on a schema failed its check"))
        });
        SchemaVerdict { schema: self.schema.clone(), follows }
    }
}

/// Settles the cases of a schema, each under what it assumes.
fn by_groups(bench: &Workbench, cases: &SchemaCases) -> Derivability<Vec<Proof>> {
    let benches =
        cases.groups().iter().map(|it| (bench.on(it.theory.clone()), &it.goals)).collect_vec();
    let mut outcome = Derivability::Unknown(Stop::AnyTable);
    for rounds in 1..=Budget::GUESS_ROUNDS + 1 {
        let mut proofs = Vec::new();
        let mut stop = None;
        for verdict in benches
            .iter()
            .flat_map(|(own, cases)| derive_all(own, cases, rounds, Until::OneRefuted))
        {
            match verdict.follows {
                Derivability::Derivable(own) => proofs.extend_from_slice(own.proofs()),
                Derivability::Underivable(why) => {
                    return Derivability::Underivable(why.refutation().clone());
                }
                Derivability::Unknown(limit) => {
                    stop = Some(limit);
                    if rounds > 1 {
                        break;
                    }
                }
            }
        }
        let Some(stop) = stop else { return Derivability::Derivable(proofs) };
        outcome = Derivability::Unknown(stop);
    }
    outcome
}

/// Takes the work through at most `rounds` rounds, while `goes_on` says so before each. A round ends once as many
/// schemata have stayed open as the patience allows.
pub fn settle(
    work: &mut [Work],
    rounds: u32,
    patience: Patience,
    mut goes_on: impl FnMut(&[Work]) -> bool,
) {
    work.par_iter_mut().with_max_len(1).for_each(Work::take_up);
    let Some(budget) = work.first().map(|it| &it.bench.budget) else { return };
    for round in 1..=rounds.min(budget.effort) {
        if !goes_on(work) {
            return;
        }
        let mut open = work.iter_mut().filter(|it| it.is_open()).collect_vec().into_iter();
        let mut failures = budget.failures_in(round, open.len(), patience);
        while let mut next = open.by_ref().take(failures).collect_vec()
            && !next.is_empty()
        {
            next.par_iter_mut().with_max_len(1).for_each(|work| work.advance(round, patience));
            failures -= next.iter().filter(|it| it.is_open()).count();
        }
    }
}

pub fn cases_of(bench: &Workbench, schema: &Arc<Schema>) -> Goals {
    SchemaCases::of(&bench.theory, &bench.theory, schema, &mut bench.budget.meter())
}

/// Settles schemata, each given with the cases that stand for it, in at most `rounds` rounds.
pub fn derive_cases(
    bench: &Workbench,
    schemata: &[(Arc<Schema>, Goals)],
    rounds: u32,
    until: Until,
) -> Vec<SchemaVerdict> {
    let mut work =
        schemata.iter().map(|(schema, cases)| Work::new(bench, schema, cases)).collect_vec();
    settle(&mut work, rounds, Patience::Full, |work| {
        until == Until::AllSettled
            || !work.iter().any(|it| matches!(it.settled, Some(Derivability::Underivable(..))))
    });
    work.iter().map(Work::verdict).collect()
}

pub fn derive_schemata(
    bench: &Workbench,
    schemata: &[Arc<Schema>],
    rounds: u32,
    until: Until,
) -> Vec<SchemaVerdict> {
    let with_cases = |schema: &Arc<Schema>| (schema.clone(), cases_of(bench, schema));
    derive_cases(bench, &schemata.iter().map(with_cases).collect_vec(), rounds, until)
}

/// Settles equations, each as a schema of its own.
pub fn derive_all(
    bench: &Workbench,
    goals: &[Equation],
    rounds: u32,
    until: Until,
) -> Vec<SchemaVerdict> {
    let plain = |goal: &Equation| Arc::new(Schema::plain(Name::new("an equation"), goal.clone()));
    derive_schemata(bench, &goals.iter().map(plain).collect_vec(), rounds, until)
}

pub fn derive_schema(bench: &Workbench, schema: &Arc<Schema>, rounds: u32) -> SchemaVerdict {
    derive_schemata(bench, std::slice::from_ref(schema), rounds, Until::OneRefuted).swap_remove(0)
}
