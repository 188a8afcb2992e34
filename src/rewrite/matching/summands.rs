//! Matching on plain terms whose sums are read as lists of summands, whatever laws the file has. It
//! serves the case analyses of basic terms, where that reading is justified separately.

use crate::budget::{Budget, Meter, Stop};
use crate::form;
use crate::stack::deep;
use crate::term::{Head, Name, Substitution, Term};
use crate::theory::{Calculus, Partial, Quantifier, Theory};
use itertools::Itertools;

/// The summands of a term under `+`, without the zero.
pub fn summands(term: &Term) -> Vec<Term> {
    Calculus::default().summands(term)
}

/// The term with each sum sorted, and without a zero that is not needed.
pub fn sorted(theory: &Theory, term: &Term) -> Term {
    let inside = |part: &Term| {
        Term::new(part.head(), part.args().iter().map(|arg| deep(|| sorted(theory, arg))))
    };
    theory.calculus().sum(
        theory
            .calculus()
            .summands(term)
            .iter()
            .map(inside)
            .sorted_by(|a, b| form::order(a).cmp(&form::order(b))),
    )
}

fn same_summands(calculus: Calculus, first: &Term, second: &Term) -> bool {
    calculus.summands(first).into_iter().sorted().eq(calculus.summands(second).into_iter().sorted())
}

/// The summands of a pattern, with the variables last.
fn parts_of(calculus: Calculus, pattern: &Term) -> Vec<Term> {
    calculus.summands(pattern).into_iter().sorted_by_key(|it| it.as_var().is_some()).collect()
}

#[derive(Clone, Default)]
pub struct SummandMatch {
    values: Vec<(Name, Term)>,
    pub binders: Partial,
}

impl SummandMatch {
    pub fn substitution(&self) -> Substitution {
        self.values.iter().cloned().collect()
    }
}

/// Whether two parts of a pattern's sum may match the same summand, as idempotence allows.
#[derive(Clone, Copy, PartialEq)]
pub enum Repeats {
    Never,
    Allowed,
    /// Also where their shares only overlap.
    Overlapping,
}

pub struct SummandMatcher<'a> {
    pub theory: &'a Theory,
    pub over: &'a Quantifier,
    pub meter: &'a mut Meter,
    pub repeats: Repeats,
}

impl SummandMatcher<'_> {
    /// The ways to extend `found` so that `pattern` is `subject`, which must be [`sorted`].
    pub fn matches(
        &mut self,
        pattern: &Term,
        subject: &Term,
        mut found: SummandMatch,
    ) -> Result<Vec<SummandMatch>, Stop> {
        self.meter.tick(4)?;
        let calculus = self.theory.calculus();
        let is_sum = pattern.head() == Head::Op(calculus.choice());
        match pattern.head() {
            Head::Var(name) => {
                let known = found.values.iter().find(|(own, _)| *own == name).map(|(_, value)| {
                    value == subject
                        || self.repeats == Repeats::Overlapping
                            && same_summands(calculus, value, subject)
                });
                found.values.extend(known.is_none().then(|| (name, subject.clone())));
                Ok(known.unwrap_or(true).then_some(found).into_iter().collect())
            }
            _ if is_sum && self.repeats == Repeats::Overlapping => {
                let all = calculus.summands(subject);
                self.overlap(&parts_of(calculus, pattern), &all, &all, found)
            }
            _ if is_sum => self.share_out(
                &parts_of(calculus, pattern),
                &calculus.summands(subject),
                &[],
                found,
            ),
            head => {
                let fits = super::pattern::Symbol::of(head, self.over)
                    .accepts(subject.head(), &mut found.binders);
                let mut pairs = pattern.args().iter().zip(subject.args());
                pairs.try_fold(
                    fits.then_some(found).into_iter().collect(),
                    |all: Vec<SummandMatch>, (pattern, subject)| {
                        all.into_iter()
                            .map(|found| deep(|| self.matches(pattern, subject, found)))
                            .flatten_ok()
                            .collect()
                    },
                )
            }
        }
    }

    /// The ways to extend `found` so that each summand of `pattern` is among `summands`.
    pub fn among(
        &mut self,
        pattern: &Term,
        summands: &[Term],
        found: SummandMatch,
    ) -> Result<Vec<SummandMatch>, Stop> {
        self.overlap(&parts_of(self.theory.calculus(), pattern), summands, &[], found)
    }

    /// Gives each part some of `all`, whatever the others have, so that none of those `wanted` is left.
    fn overlap(
        &mut self,
        parts: &[Term],
        all: &[Term],
        wanted: &[Term],
        found: SummandMatch,
    ) -> Result<Vec<SummandMatch>, Stop> {
        let Some((part, later)) = parts.split_first() else {
            return Ok(wanted.is_empty().then_some(found).into_iter().collect());
        };
        let known = found.values.iter().find(|(name, _)| Some(*name) == part.as_var());
        let singles = || all.iter().map(|it| vec![it.clone()]);
        let shares: Vec<Vec<Term>> = match (known, part.as_var()) {
            (Some((_, value)), _) => vec![self.theory.calculus().summands(value)],
            (_, None) => singles().collect(),
            _ if all.len() < Budget::SUMMAND_SUBSETS => {
                all.iter().cloned().powerset().collect_vec().into_iter().rev().collect()
            }
            _ => [all.to_vec(), wanted.to_vec(), Vec::new()]
                .into_iter()
                .chain(singles())
                .unique()
                .collect(),
        };
        let mut matches = Vec::new();
        for share in shares {
            self.meter.tick(1 + all.len())?;
            let left = wanted.iter().filter(|it| !share.contains(it)).cloned().collect_vec();
            let fits = share.iter().all(|it| all.contains(it))
                && (!share.is_empty() || self.theory.zero().is_some())
                && (left.is_empty() || !later.is_empty());
            if fits {
                for found in
                    self.matches(part, &self.theory.calculus().sum(share), found.clone())?
                {
                    matches.extend(self.overlap(later, all, &left, found)?);
                }
            }
        }
        Ok(matches)
    }

    /// Gives each part some of the summands: a variable any number, and any other part one.
    fn share_out(
        &mut self,
        parts: &[Term],
        summands: &[Term],
        given: &[Term],
        found: SummandMatch,
    ) -> Result<Vec<SummandMatch>, Stop> {
        let Some((part, later)) = parts.split_first() else {
            return Ok(summands.is_empty().then_some(found).into_iter().collect());
        };
        let positions = 0..summands.len();
        let shares = match part.as_var() {
            None => positions.map(|at| vec![at]).collect_vec(),
            Some(_) if later.is_empty() => vec![positions.collect()],
            Some(_) if summands.len() > Budget::SUMMAND_SUBSETS => vec![vec![0]],
            Some(_) => positions.powerset().skip(1).chain([Vec::new()]).collect(),
        };
        let mut all = Vec::new();
        for share in shares.iter().filter(|share| !share.is_empty() || self.theory.zero().is_some())
        {
            let rest = summands
                .iter()
                .enumerate()
                .filter(|(at, _)| !share.contains(at))
                .map(|(_, it)| it.clone())
                .collect_vec();
            let taken = self.theory.calculus().sum(share.iter().map(|at| summands[*at].clone()));
            let given = if self.repeats == Repeats::Allowed {
                [given, std::slice::from_ref(&taken)].concat()
            } else {
                Vec::new()
            };
            for found in self.matches(part, &taken, found.clone())? {
                all.extend(self.share_out(later, &rest, &given, found)?);
            }
        }
        for again in given {
            for found in self.matches(part, again, found.clone())? {
                all.extend(self.share_out(later, summands, given, found)?);
            }
        }
        Ok(all)
    }
}
