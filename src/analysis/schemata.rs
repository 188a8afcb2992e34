//! Derivability of schemata, case by case.

use super::provers::{probed_prover, written_prover};
use super::search::{Derivability, Search};
use super::separate::Refutation;
use super::workbench::Workbench;
use crate::budget::{Budget, Stop};
use crate::kernel::Proof;
use crate::rewrite::{Prover, Recording};
use crate::term::{Equation, Name};
use crate::theory::Schema;
use crate::verdict::Verdict;
use itertools::Itertools;
use rayon::prelude::*;
use std::sync::Arc;

/// A round leaves a schema once this many of its cases stay open.
const MOST_OPEN_CASES: usize = 4;

#[derive(Clone)]
pub enum Follows {
    /// With a proof of each case.
    Yes(Vec<Proof>),
    /// With a case that does not follow.
    No(Refutation),
    Unknown(Stop),
}

/// Whether every instance of a schema follows.
#[derive(Clone)]
pub struct SchemaVerdict {
    pub schema: Arc<Schema>,
    pub follows: Follows,
}

impl SchemaVerdict {
    pub fn verdict(&self) -> Verdict {
        match self.follows {
            Follows::Yes(_) => Verdict::Yes,
            Follows::No(..) => Verdict::No,
            Follows::Unknown(_) => Verdict::Unknown,
        }
    }

    pub fn proofs(&self) -> &[Proof] {
        if let Follows::Yes(proofs) = &self.follows { proofs } else { &[] }
    }

    pub fn refutation(&self) -> Option<(&Equation, &Refutation)> {
        if let Follows::No(why) = &self.follows { Some((why.equation(), why)) } else { None }
    }

    pub fn stop(&self) -> Option<Stop> {
        if let Follows::Unknown(stop) = self.follows { Some(stop) } else { None }
    }

    /// The axioms that the proofs rest on.
    pub fn premises(&self) -> Vec<Name> {
        self.proofs().iter().flat_map(|proof| proof.argument().axioms()).sorted().dedup().collect()
    }
}

/// The equations that stand for a schema, unless a limit kept them from being listed.
pub type Cases = Result<Vec<Equation>, Stop>;

/// When the search on several schemata ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Until {
    AllSettled,
    /// After the round in which one of them is refuted.
    OneRefuted,
}

/// The answer that oriented rewriting gives, if any.
pub fn joined(bench: &Workbench, goal: &Equation) -> Option<Derivability> {
    let join = |prover: &Prover| {
        let derived =
            Derivability::of(bench, prover.join(goal, Recording::On, &bench.budget).ok()???);
        (derived.stop() != Some(Stop::SpareActions)).then_some(derived)
    };
    join(written_prover(bench))
        .or_else(|| {
            probed_prover(bench).map_or_else(|stop| Some(Derivability::Unknown(stop)), join)
        })
        .or_else(|| {
            let derivation = written_prover(bench)
                .by_one_instance(goal, &bench.budget.capped(Budget::BRIEF_JOIN))
                .ok()??;
            Some(Derivability::of(bench, derivation)).filter(|it| it.stop().is_none())
        })
}

/// The work on one schema. Its cases are taken up in order, as far as they are needed.
struct Work<'a> {
    bench: &'a Workbench,
    name: Name,
    untried: std::slice::Iter<'a, Equation>,
    open: Vec<Search<'a>>,
    proofs: Vec<Proof>,
    /// Set once a case is refuted, or has met a limit that more rounds cannot lift.
    failure: Option<Follows>,
}

impl Work<'_> {
    fn keep(&mut self, answer: Derivability) {
        match answer {
            Derivability::Derivable(_, proof) => self.proofs.push(proof),
            Derivability::Underivable(why) => self.failure = Some(Follows::No(why)),
            Derivability::Unknown(stop) => self.failure = Some(Follows::Unknown(stop)),
        }
    }

    /// Joins cases until enough of them are open.
    fn take_up(&mut self) {
        while self.failure.is_none()
            && self.open.len() < MOST_OPEN_CASES
            && let Some(goal) = self.untried.next()
        {
            match joined(self.bench, goal) {
                Some(answer) => self.keep(answer),
                None => self.open.push(Search::new(self.bench, goal)),
            }
        }
    }

    /// Brings the open cases, and those that take their places, to this many rounds of search.
    fn advance(&mut self, rounds: u32) {
        while self.failure.is_none()
            && let Some(at) = self.open.iter().position(|search| search.rounds() < rounds)
        {
            self.bench.report(|| format!("deriving {} (round {rounds})", self.name));
            let answer = probed_prover(self.bench).map_or_else(
                |stop| Some(Derivability::Unknown(stop)),
                |it| self.open[at].round(it),
            );
            if let Some(answer) = answer {
                self.open.remove(at);
                self.keep(answer);
                self.take_up();
            }
        }
    }

    fn result(self) -> Follows {
        let open = self.open.first().map(|search| Follows::Unknown(search.given_up()));
        self.failure.or(open).unwrap_or(Follows::Yes(self.proofs))
    }
}

/// Settles schemata, each given with the cases that stand for it, in at most `rounds` rounds.
pub fn derive_cases(
    bench: &Workbench,
    schemata: &[(Arc<Schema>, Cases)],
    rounds: u32,
    until: Until,
) -> Vec<SchemaVerdict> {
    let work = schemata.iter().map(|(schema, cases)| Work {
        bench,
        name: schema.name,
        untried: cases.as_deref().unwrap_or_default().iter(),
        open: Vec::new(),
        proofs: Vec::new(),
        failure: cases.as_ref().err().copied().map(Follows::Unknown),
    });
    let mut work = work.collect_vec();
    work.par_iter_mut().with_max_len(1).for_each(Work::take_up);
    for round in 1..=rounds.min(bench.budget.effort) {
        if until == Until::OneRefuted
            && work.iter().any(|it| matches!(it.failure, Some(Follows::No(..))))
        {
            break;
        }
        work.par_iter_mut().with_max_len(1).for_each(|work| work.advance(round));
    }
    let verdict = |((schema, _), work): (&(Arc<Schema>, _), Work)| SchemaVerdict {
        schema: schema.clone(),
        follows: work.result(),
    };
    schemata.iter().zip(work).map(verdict).collect()
}

pub fn derive_schemata(
    bench: &Workbench,
    schemata: &[Arc<Schema>],
    rounds: u32,
    until: Until,
) -> Vec<SchemaVerdict> {
    let with_cases = |schema: &Arc<Schema>| {
        let cases = bench.theory.cases(schema, &mut bench.budget.meter());
        (schema.clone(), cases.map(|cases| cases.into_iter().map(|(_, goal)| goal).collect()))
    };
    derive_cases(bench, &schemata.iter().map(with_cases).collect_vec(), rounds, until)
}

/// Settles equations, each as a schema of its own.
pub fn derive_all(
    bench: &Workbench,
    goals: &[Equation],
    rounds: u32,
    until: Until,
) -> Vec<SchemaVerdict> {
    let plain = |goal: &Equation| {
        (Arc::new(Schema::plain(Name::new("an equation"), goal.clone())), Ok(vec![goal.clone()]))
    };
    derive_cases(bench, &goals.iter().map(plain).collect_vec(), rounds, until)
}

pub fn derive_schema(bench: &Workbench, schema: &Arc<Schema>, rounds: u32) -> SchemaVerdict {
    derive_schemata(bench, std::slice::from_ref(schema), rounds, Until::OneRefuted).swap_remove(0)
}
