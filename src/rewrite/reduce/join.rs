//! Joins the two sides of an equation by oriented rewriting, expanding no more than it must: first
//! only with rules that do not grow terms, then with all rules on the parts that still differ.

use super::normalizer::Normalizer;
use super::trail::{Recording, Why, then};
use crate::budget::{Budget, Stop};
use crate::proof::Derivation;
use crate::rewrite::matching::node::joined;
use crate::rewrite::reduce::cover::covered;
use crate::rewrite::reduce::expansion::with_expansions;
use crate::rewrite::reduce::families::unfolded;
use crate::rewrite::rules::prover::Prover;
use crate::rewrite::rules::rulebook::{Rulebook, Selection};
use crate::stack::deep;
use crate::term::{Equation, Head, Operator, Term};
use crate::theory::{Schema, instances};
use itertools::Itertools;
use rustc_hash::FxHashMap;

fn joined_by(derivation: Derivation) -> Result<Option<Why>, Stop> {
    let recorded: Why = Some(derivation);
    Ok(Some(recorded))
}

impl Prover {
    /// `Some` if the sides have one normal form or are related by a few steps that are no rewrites, with
    /// the derivation if it was recorded. `None` proves nothing.
    fn join(
        &self,
        goal: &Equation,
        recording: Recording,
        budget: &Budget,
    ) -> Result<Option<Why>, Stop> {
        let mut joined = self.join_sides(goal, recording, budget);
        if matches!(joined, Ok(None))
            && let Some(there) = unfolded(self, &goal.left, budget)?
            && let Some(back) = unfolded(self, &goal.right, budget)?
        {
            let forms = Equation::new(there.to().clone(), back.to().clone());
            let middle = self.join_sides(&forms, recording, budget)?;
            joined = Ok(middle.map(|it| then(then(Some(there), it), Some(back.reversed()))));
        }
        if matches!(joined, Ok(Some(_))) || self.is_equational(goal) {
            return joined;
        }
        match covered(self, goal, budget)? {
            Some(derivation) => joined_by(derivation),
            None => joined,
        }
    }

    fn join_sides(
        &self,
        goal: &Equation,
        recording: Recording,
        budget: &Budget,
    ) -> Result<Option<Why>, Stop> {
        let mut shrinking = self.normalizer(Selection::Shrinking, recording, budget);
        let left = shrinking.normalize(&goal.left)?;
        let right = shrinking.normalize(&goal.right)?;
        let back = right.why.map(Derivation::reversed);
        if left.id == right.id {
            return Ok(Some(then(left.why, back)));
        }
        let mut full = self.normalizer(Selection::Oriented, recording, budget);
        let mut solve = |from: &Term, to: &Term| {
            let left = full.normalize(from)?;
            let right = full.normalize(to)?;
            Ok((left.id == right.id).then(|| then(left.why, right.why.map(Derivation::reversed))))
        };
        let mut peeler = Peeler::new(self.rulebook(Selection::Shrinking), &mut solve);
        let middle = peeler.peel(&shrinking.term(left.id), &shrinking.term(right.id))?;
        Ok(middle.map(|middle| then(then(left.why, middle), back)))
    }

    /// The derivation by oriented rewriting, if that joins the sides.
    pub fn joined(&self, goal: &Equation, budget: &Budget) -> Result<Option<Derivation>, Stop> {
        Ok(with_expansions(self, goal, budget)
            .join(goal, Recording::On, budget)?
            .flatten()
            .map(|it| it.concluding(goal)))
    }

    /// Whether oriented rewriting joins the sides. It records nothing, which is faster.
    pub fn is_joinable(&self, goal: &Equation, budget: &Budget) -> Result<bool, Stop> {
        Ok(self.join(goal, Recording::Off, budget)?.is_some())
    }

    /// Whether it does so within the budget.
    pub fn joins(&self, goal: &Equation, budget: &Budget) -> bool {
        self.is_joinable(goal, budget) == Ok(true)
    }

    /// Whether a little rewriting shows the schema before the time is up.
    pub fn joins_every_case(&self, schema: &Schema, budget: &Budget) -> bool {
        let budget = budget.capped(Budget::BRIEF_JOIN);

        let cases = instances::cases(self.theory(), schema, &mut budget.meter());
        cases.is_ok_and(|cases| cases.iter().all(|(_, case)| self.joins(case, &budget)))
    }

    pub fn normalizer(
        &self,
        selection: Selection,
        recording: Recording,
        budget: &Budget,
    ) -> Normalizer<'_> {
        Normalizer::new(self.theory(), self.rulebook(selection), recording, budget.meter())
    }
}

/// Shows two terms equal: `None` if it cannot.
pub type Solver<'a> = dyn FnMut(&Term, &Term) -> Result<Option<Why>, Stop> + 'a;

/// Strips what two terms have in common and hands the rest to a solver. Equal wholes can have
/// unequal parts, so where the parts fail the solver gets the whole.
pub struct Peeler<'a, 's> {
    book: &'a Rulebook,
    solve: &'a mut Solver<'s>,
    done: FxHashMap<Equation, Option<Why>>,
}

impl<'a, 's> Peeler<'a, 's> {
    pub fn new(book: &'a Rulebook, solve: &'a mut Solver<'s>) -> Self {
        Peeler { book, solve, done: FxHashMap::default() }
    }

    /// The terms must come from one normaliser, so that equal operands are identical.
    pub fn peel(&mut self, from: &Term, to: &Term) -> Result<Option<Why>, Stop> {
        if from == to {
            return joined_by(Derivation::same(from.clone()));
        }
        let key = Equation::new(from.clone(), to.clone());
        if let Some(known) = self.done.get(&key) {
            return Ok(known.clone());
        }
        let flat = [from, to]
            .iter()
            .filter_map(|side| side.head().operator())
            .find(|it| self.book.entry(Head::Op(*it)).flat);
        let by_parts = deep(|| match flat {
            Some(operator) => self.cancel(operator, from, to),
            None if from.head() == to.head() => self.arguments(from, to),
            None => Ok(None),
        })?;
        let result = if by_parts.is_some() { by_parts } else { (self.solve)(from, to)? };
        self.done.insert(key, result.clone());
        Ok(result)
    }

    fn arguments(&mut self, from: &Term, to: &Term) -> Result<Option<Why>, Stop> {
        let args: Option<Vec<Why>> = from
            .args()
            .iter()
            .zip(to.args())
            .map(|(from, to)| self.peel(from, to))
            .try_collect()?;
        Ok(args.map(|args| {
            Some(Derivation::inside(from.head(), args.into_iter().collect::<Option<_>>()?))
        }))
    }

    fn cancel(&mut self, operator: Operator, from: &Term, to: &Term) -> Result<Option<Why>, Stop> {
        let mut unmatched = to.operands(operator).counts();
        let mut take = |operand: &Term| {
            unmatched
                .get_mut(operand)
                .filter(|count| **count > 0)
                .map(|count| *count -= 1)
                .is_some()
        };
        let (common, left): (Vec<Term>, Vec<Term>) =
            from.operands(operator).cloned().partition(|operand| take(operand));
        let right: Vec<Term> =
            to.operands(operator).filter(|operand| take(operand)).cloned().collect();
        if common.is_empty() || left.is_empty() || right.is_empty() {
            return Ok(None);
        }
        let rest = self.peel(&joined(operator, &left), &joined(operator, &right))?;
        Ok(rest.map(|rest| {
            let whole = Derivation::inside(
                Head::Op(operator),
                vec![rest?, Derivation::same(joined(operator, &common))],
            );
            let laws = &self.book.laws;
            Some(
                Derivation::rearrange(from.clone(), whole.from().clone(), laws)
                    .then(whole)
                    .rearranged(to.clone(), laws),
            )
        }))
    }
}
