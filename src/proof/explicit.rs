//! Spells a rearrangement out as single uses of its laws, for readers that know nothing of AC.
//! Both terms are brought to right-nested, sorted form by insertion.

use super::derivation::{Derivation, Inference, LawBook};
use crate::budget::{Meter, Stop};
use crate::kernel::Direction;
use crate::stack::deep;
use crate::term::{self, Equation, Head, Operator, Substitution, Term};
use crate::theory::LawKind;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// A derivation of `from = to` that only cites the book's laws, or `None` if they do not suffice.
pub fn spell_out(
    book: &LawBook,
    from: &Term,
    to: &Term,
    meter: &mut Meter,
) -> Result<Option<Derivation>, Stop> {
    let mut thorough =
        Sorter { book, sorted: FxHashMap::default(), kept: FxHashSet::default(), meter };
    let Some(derivation) = thorough.connect(from, to)? else { return Ok(None) };
    // A subterm that is spelled in one way only need not be sorted at all.
    let parts = term::subterms([from, to])
        .into_iter()
        .filter_map(|part| Some((thorough.sorted.get(&part)?.to().clone(), part)));
    let alone = parts.into_group_map().into_iter().filter_map(|(form, spellings)| {
        spellings.into_iter().exactly_one().ok().filter(|only| only.head() == form.head())
    });
    let mut sparing =
        Sorter { book, sorted: FxHashMap::default(), kept: alone.collect(), meter: thorough.meter };
    Ok(sparing.connect(from, to)?.or(Some(derivation)))
}

struct Sorter<'a> {
    book: &'a LawBook,
    sorted: FxHashMap<Term, Derivation>,
    /// Subterms that are taken as they are, except inside a nest of their own operator.
    kept: FxHashSet<Term>,
    meter: &'a mut Meter,
}

impl Sorter<'_> {
    /// Works as far inside the terms as it can, so that what they share is left alone.
    fn connect(&mut self, from: &Term, to: &Term) -> Result<Option<Derivation>, Stop> {
        if from == to {
            return Ok(Some(Derivation::same(from.clone())));
        }
        let there = self.sort(from)?;
        let back = self.sort(to)?;
        if there.to() != back.to() {
            return Ok(None);
        }
        if from.head() == to.head() {
            let args =
                from.args().iter().zip(to.args()).map(|(from, to)| deep(|| self.connect(from, to)));
            if let Some(args) = args.collect::<Result<Option<Vec<_>>, _>>()? {
                return Ok(Some(Derivation::inside(from.head(), args)));
            }
        }
        Ok(Some(there.then(back.reversed())))
    }

    fn sort(&mut self, term: &Term) -> Result<Derivation, Stop> {
        if let Some(known) = self.sorted.get(term) {
            return Ok(known.clone());
        }
        let mut argument = |arg: &Term| match self.kept.contains(arg) && arg.head() != term.head() {
            true => Ok(Derivation::same(arg.clone())),
            false => deep(|| self.sort(arg)),
        };
        let args = term.args().iter().map(&mut argument).try_collect()?;
        let sorted = self.then_join(Derivation::inside(term.head(), args))?;
        self.sorted.insert(term.clone(), sorted.clone());
        Ok(sorted)
    }

    /// Continues a derivation whose end has sorted arguments to the sorted form.
    fn then_join(&mut self, so_far: Derivation) -> Result<Derivation, Stop> {
        self.meter.node(Meter::CELLS_PER_NODE)?;
        let end = so_far.to().clone();
        match (end.head().operator(), end.args()) {
            (Some(operator), [left, right]) => {
                Ok(so_far.then(deep(|| self.join(operator, left, right))?))
            }
            _ => Ok(so_far),
        }
    }

    /// One use of a law at the root, if the book has the law and it fits.
    fn by(&self, operator: Operator, kind: LawKind, from: &Term, to: &Term) -> Option<Derivation> {
        let fact = self
            .book
            .get(self.book.laws().find(|law| (law.operator, law.kind) == (operator, kind))?)?;
        Direction::BOTH.into_iter().find_map(|direction| {
            let wanted = direction.read(&Equation::new(from.clone(), to.clone()));
            let substitution = Substitution::between(&fact.schema.equation, &wanted)?;
            Some(
                Derivation::new(
                    wanted,
                    Inference::Cite(fact.clone(), Default::default(), substitution),
                )
                .directed(direction),
            )
        })
    }

    /// The step that drops a unit or a repeat from `left ∘ right`, if there is one.
    fn shrink(&self, operator: Operator, left: &Term, right: &Term) -> Option<Derivation> {
        let term = Term::binary(operator, left.clone(), right.clone());
        let swapped = Term::binary(operator, right.clone(), left.clone());
        let direct = |term: &Term| {
            let kinds = [LawKind::Idempotent, LawKind::RightUnit, LawKind::LeftUnit];
            kinds.into_iter().find_map(|kind| {
                term.args().iter().find_map(|kept| self.by(operator, kind, term, kept))
            })
        };
        direct(&term).or_else(|| {
            Some(self.by(operator, LawKind::Commutative, &term, &swapped)?.then(direct(&swapped)?))
        })
    }

    /// Sorts `left ∘ right`, whose operands are sorted.
    fn join(&mut self, operator: Operator, left: &Term, right: &Term) -> Result<Derivation, Stop> {
        let pair = |left: &Term, right: &Term| Term::binary(operator, left.clone(), right.clone());
        let inside = |left, right| Derivation::inside(Head::Op(operator), vec![left, right]);
        let same = |term: &Term| Derivation::same(term.clone());
        let term = pair(left, right);
        if let Some(shrunk) = self.shrink(operator, left, right) {
            return Ok(shrunk);
        }
        if let Some((first, rest)) = left.split(operator)
            && let Some(regrouped) =
                self.by(operator, LawKind::Associative, &term, &pair(first, &pair(rest, right)))
        {
            let merged = self.then_join(same(&pair(rest, right)))?;
            return self.then_join(regrouped.then(inside(same(first), merged)));
        }
        if let Some((first, rest)) = right.split(operator)
            && let Some(regrouped) =
                self.by(operator, LawKind::Associative, &term, &pair(&pair(left, first), rest))
        {
            if let Some(shrunk) = self.shrink(operator, left, first) {
                return self.then_join(regrouped.then(inside(shrunk, same(rest))));
            }
            let swap =
                self.by(operator, LawKind::Commutative, &pair(left, first), &pair(first, left));
            return match swap {
                Some(swap) if first < left => {
                    self.then_join(regrouped.then(inside(swap, same(rest))))
                }
                _ => Ok(same(&term)),
            };
        }
        Ok(match self.by(operator, LawKind::Commutative, &term, &pair(right, left)) {
            Some(swap) if right < left => swap,
            _ => same(&term),
        })
    }
}
