//! The lemmas that make an expansion law: each operator distributes over sums, and has a law for one step with each
//! label, or for two. Each is derived by the oriented rules, for any residuals, when it is first needed.

use super::normalizer::Normalizer;
use super::trail::Recording;
use crate::budget::{Budget, Stop};
use crate::form;
use crate::rewrite::rules::prover::Prover;
use crate::rewrite::rules::rulebook::{Rule, Selection};
use crate::term::{Equation, Head, Name, Operator, OrderedSet, Term};
use crate::theory::{Calculus, LawKind};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// Why a term is not expanded a state at a time.
pub enum Unexpanded {
    /// The rules do not give a lemma that it needs.
    NoLemma,
    Stopped(Stop),
}

impl From<Stop> for Unexpanded {
    fn from(stop: Stop) -> Unexpanded {
        Unexpanded::Stopped(stop)
    }
}

/// What a step has before its residual.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StepHead(pub u32);

pub struct StepLaws<'a> {
    normalizer: Normalizer<'a>,
    calculus: Calculus,
    variables: [Term; 3],
    pub has_meetings: bool,
    /// Each as a step with nothing after it: `a`, `x`, `x | a` or `x | y`.
    heads: OrderedSet<Term>,
    meetings: FxHashMap<[StepHead; 2], Option<StepHead>>,
    maps: FxHashSet<Head>,
    images: FxHashMap<(Head, StepHead), Option<StepHead>>,
}

fn need(holds: bool) -> Result<(), Unexpanded> {
    holds.then_some(()).ok_or(Unexpanded::NoLemma)
}

fn binary(operator: Operator, left: &Term, right: &Term) -> Term {
    Term::binary(operator, left.clone(), right.clone())
}

/// Whether the rule treats all steps with one head alike, and leaves sums of steps alone. If each does, the
/// expansion ends in the form that the rules would give.
fn is_uniform(calculus: Calculus, rule: &Rule) -> bool {
    let left = rule.direction.read(&rule.fact.schema.equation).left;
    let is_declared = |part: &Term| part.head().operator().is_some_and(Operator::is_declared);
    let looks_inside = |part: &Term| {
        let is_whole = |at| {
            matches!(part.head(), Head::SUM | Head::Op(Operator::Parallel))
                || calculus.is_residual(part.head(), at)
        };
        part.args().iter().enumerate().any(|(at, arg)| is_whole(at) && arg.as_var().is_none())
    };
    rule.fact.law().is_some_and(|law| {
        law.kind != LawKind::Idempotent
            && law.unit.is_none_or(|it| it == calculus.unit(law.operator).head())
    }) || left.occurrences().any(is_declared)
        || (!form::is_head_normal(calculus, &left) || left.head() == Head::Op(Operator::CommMerge))
            && left.occurrences().filter_map(Term::as_var).all_unique()
            && !left.occurrences().any(looks_inside)
}

impl<'a> StepLaws<'a> {
    /// Derives the laws that do not depend on a head.
    pub fn new(prover: &'a Prover, budget: &Budget) -> Result<StepLaws<'a>, Unexpanded> {
        use Operator::*;
        let theory = prover.theory();
        let calculus = theory.calculus();
        let has = |operator| theory.signature().has(operator);
        let sums = prover.laws().of(Sum);
        need(has(Parallel) && has(LeftMerge) && !has(Empty) && calculus.choice() == Sum)?;
        need(
            sums.is_ac()
                && sums.has(LawKind::Idempotent)
                && sums.unit == theory.zero().map(|it| it.head()),
        )?;
        need(prover.rulebook(Selection::Oriented).rules().all(|rule| is_uniform(calculus, rule)))?;
        let [x, y, z] = ["first residual", "second residual", "third residual"]
            .map(|it| Term::var(Name::new(it)));
        let mut laws = StepLaws {
            normalizer: prover.normalizer(
                Selection::Oriented,
                Recording::Off,
                &budget.capped(Budget::STEP_LAWS),
            ),
            calculus,
            variables: [x.clone(), y.clone(), z.clone()],
            has_meetings: has(CommMerge),
            heads: OrderedSet::default(),
            meetings: FxHashMap::default(),
            maps: FxHashSet::default(),
            images: FxHashMap::default(),
        };
        let mut merges = vec![binary(LeftMerge, &x, &y), binary(LeftMerge, &y, &x)];
        let mut linear = vec![(binary(LeftMerge, &z, &z), 0)];
        if has(CommMerge) {
            merges.push(binary(CommMerge, &x, &y));
            linear.extend([0, 1].map(|at| (binary(CommMerge, &z, &z), at)));
        }
        laws.derive(&binary(Parallel, &x, &y), &calculus.sum(merges))?;
        if calculus.has_sequencing() {
            linear.push((binary(Sequence, &z, &z), 0));
            laws.derive(
                &binary(Sequence, &binary(Sequence, &x, &y), &z),
                &binary(Sequence, &x, &binary(Sequence, &y, &z)),
            )?;
        } else {
            laws.derive(&binary(Parallel, &x, &calculus.zero()), &x)?;
            laws.derive(&binary(Parallel, &calculus.zero(), &x), &x)?;
        }
        for (call, at) in linear {
            laws.distributes(&call, at, theory.zero())?;
        }
        Ok(laws)
    }

    fn form(&mut self, term: &Term) -> Result<egg::Id, Unexpanded> {
        match self.normalizer.normalize(term) {
            Ok(reduced) => Ok(reduced.id),
            Err(stop) if stop.is_external() => Err(stop.into()),
            Err(_) => Err(Unexpanded::NoLemma),
        }
    }

    fn normal(&mut self, term: &Term) -> Result<Term, Unexpanded> {
        self.form(term).map(|id| self.normalizer.term(id))
    }

    fn derive(&mut self, left: &Term, right: &Term) -> Result<(), Unexpanded> {
        need(self.form(left)? == self.form(right)?)
    }

    fn distributes(
        &mut self,
        call: &Term,
        at: usize,
        zero: Option<Term>,
    ) -> Result<(), Unexpanded> {
        let [x, y, _] = self.variables.clone();
        let parts = binary(Operator::Sum, &call.with_arg(at, &x), &call.with_arg(at, &y));
        self.derive(&call.with_arg(at, &binary(Operator::Sum, &x, &y)), &parts)?;
        zero.map_or(Ok(()), |zero| self.derive(&call.with_arg(at, &zero), &zero))
    }

    pub fn term(&self, head: StepHead) -> &Term {
        &self.heads[head.0 as usize]
    }

    /// The step with this head and residual, or the zero if there is no head.
    fn step(&self, head: Option<StepHead>, residual: Option<Term>) -> Term {
        let Some(first) = head.map(|it| self.term(it).clone()) else { return self.calculus.zero() };
        match (first.head().action(), residual) {
            (_, None) => first,
            (Some(action), Some(residual)) => self.calculus.step(action, residual),
            (None, Some(residual)) => Term::binary(Operator::LeftMerge, first, residual),
        }
    }

    /// Any residual, and also none where that is no instance of it.
    fn residuals(&self, at: usize) -> Vec<Option<Term>> {
        [Some(self.variables[at].clone())]
            .into_iter()
            .chain(self.calculus.has_sequencing().then_some(None))
            .collect()
    }

    /// Takes a normal step with nothing after it as a head, and derives its law for the left merge.
    pub fn head(&mut self, first: Term) -> Result<StepHead, Unexpanded> {
        let (at, is_new) = self.heads.insert_full(first.clone());
        let head = StepHead(at as u32);
        if is_new {
            let is_open = first.as_var().is_some() || first.head() == Head::Op(Operator::CommMerge);
            let is_action =
                first.head().action().is_some_and(|it| first == self.calculus.action(it));
            need(
                is_action
                    || is_open
                        && self.calculus.has_prefixes()
                        && form::is_head_normal(self.calculus, &first),
            )?;
            need(self.normal(&first)? == first)?;
            if is_open {
                self.derive(&self.step(Some(head), Some(self.calculus.end())), &first)?;
            }
            let y = self.variables[1].clone();
            for residual in self.residuals(0) {
                let merge =
                    binary(Operator::LeftMerge, &self.step(Some(head), residual.clone()), &y);
                self.derive(&merge, &self.step(Some(head), merged(residual, Some(y.clone()))))?;
            }
        }
        Ok(head)
    }

    /// The head that a term is equal to, unless it is equal to the zero.
    fn outcome(&mut self, term: &Term) -> Result<Option<StepHead>, Unexpanded> {
        let form = self.normal(term)?;
        (form != self.calculus.zero()).then(|| self.head(form)).transpose()
    }

    /// The head of the communication of two steps, in either order.
    #[inline]
    pub fn meeting(
        &mut self,
        first: StepHead,
        second: StepHead,
    ) -> Result<Option<StepHead>, Unexpanded> {
        let pair = [first.min(second), first.max(second)];
        self.meetings.get(&pair).copied().map_or_else(|| self.derive_meeting(pair), Ok)
    }

    #[cold]
    fn derive_meeting(
        &mut self,
        [first, second]: [StepHead; 2],
    ) -> Result<Option<StepHead>, Unexpanded> {
        let result =
            self.outcome(&binary(Operator::CommMerge, self.term(first), self.term(second)))?;
        for (p, q) in self.residuals(0).into_iter().cartesian_product(self.residuals(1)) {
            for [left, right] in [[first, second], [second, first]] {
                let meeting = Term::binary(
                    Operator::CommMerge,
                    self.step(Some(left), p.clone()),
                    self.step(Some(right), q.clone()),
                );
                self.derive(&meeting, &self.step(result, merged(p.clone(), q.clone())))?;
            }
        }
        self.meetings.insert([first, second], result);
        Ok(result)
    }

    /// The expansion law for two sums of steps with these heads, with a variable for each residual.
    pub fn member(
        &mut self,
        heads: [&[StepHead]; 2],
        variables: &mut dyn Iterator<Item = Name>,
    ) -> Result<Equation, Unexpanded> {
        let [ours, theirs] =
            heads.map(|own| own.iter().copied().zip(variables.map(Term::var)).collect_vec());
        let [p, q] = [&ours, &theirs].map(|own| {
            self.calculus.sum(own.iter().map(|(head, it)| self.step(Some(*head), Some(it.clone()))))
        });
        let mut steps = Vec::from_iter(
            ours.iter()
                .map(|(head, x)| (*head, [x, &q]))
                .chain(theirs.iter().map(|(head, y)| (*head, [&p, y]))),
        );
        for ((first, x), (second, y)) in
            ours.iter().cartesian_product(&theirs).filter(|_| self.has_meetings).collect_vec()
        {
            steps.extend(self.meeting(*first, *second)?.map(|head| (head, [x, y])));
        }
        let summands = steps
            .into_iter()
            .map(|(head, [x, y])| self.step(Some(head), Some(binary(Operator::Parallel, x, y))));
        Ok(Equation::new(binary(Operator::Parallel, &p, &q), self.calculus.sum(summands)))
    }

    /// Derives that a restriction, hiding or renaming distributes over sums.
    pub fn admit(&mut self, map: Head) -> Result<(), Unexpanded> {
        if self.maps.insert(map) {
            self.distributes(
                &Term::new(map, [self.variables[0].clone()]),
                0,
                Some(self.calculus.zero()),
            )?;
        }
        Ok(())
    }

    /// The head that such a map gives a step.
    pub fn image(&mut self, map: Head, head: StepHead) -> Result<Option<StepHead>, Unexpanded> {
        if let Some(known) = self.images.get(&(map, head)) {
            return Ok(*known);
        }
        let mapped = |term| Term::new(map, [term]);
        let result = self.outcome(&mapped(self.term(head).clone()))?;
        for residual in self.residuals(0) {
            self.derive(
                &mapped(self.step(Some(head), residual.clone())),
                &self.step(result, residual.map(mapped)),
            )?;
        }
        self.images.insert((map, head), result);
        Ok(result)
    }
}

fn merged(first: Option<Term>, second: Option<Term>) -> Option<Term> {
    first.into_iter().chain(second).reduce(|p, q| Term::binary(Operator::Parallel, p, q))
}
