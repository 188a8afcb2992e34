//! Critical pairs: the two results of rewriting a term in which two left sides overlap.

use super::bank::{Bank, CellSymbol, Ref, number};
use super::{Budget, Chain, ClauseId, ClauseStatus, Completion, DirectedClause, Waiting};
use crate::budget::Stop;
use smallvec::SmallVec;

/// The left side of `inner`, unified with the subterm of `outer`'s at `position` in pre-order.
#[derive(Clone, Copy)]
pub struct Overlap {
    outer: DirectedClause,
    inner: DirectedClause,
    position: u32,
}

/// Which of the two clauses a variable belongs to.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Outer,
    Inner,
}

type Owned = (Ref, Owner);
type Variable = (u32, Owner);

#[derive(Default)]
struct Unifier(SmallVec<[(Variable, Owned); 8]>);

impl Unifier {
    fn resolve(&self, bank: &Bank, mut term: Owned) -> Owned {
        while let CellSymbol::Variable(variable) = bank[term.0].symbol
            && let Some((_, value)) = self.0.iter().find(|(bound, _)| *bound == (variable, term.1))
        {
            term = *value;
        }
        term
    }

    /// The size of the instance, or `None` if it holds `forbidden` or is larger than `room`.
    fn measure(
        &self,
        bank: &Bank,
        term: Owned,
        forbidden: Option<Variable>,
        room: u32,
    ) -> Option<u32> {
        let (term, owner) = self.resolve(bank, term);
        match bank[term].symbol {
            CellSymbol::Variable(variable) if forbidden == Some((variable, owner)) => None,
            _ => bank[term].args.iter().try_fold(1, |size, arg| {
                Some(size + self.measure(bank, (*arg, owner), forbidden, room.checked_sub(size)?)?)
            }),
        }
    }

    fn unify(&mut self, bank: &Bank, left: Owned, right: Owned) -> bool {
        let left = self.resolve(bank, left);
        let right = self.resolve(bank, right);
        match (bank[left.0].symbol, bank[right.0].symbol) {
            _ if left == right => true,
            (CellSymbol::Variable(variable), _) => self
                .measure(bank, right, Some((variable, left.1)), Budget::COMPLETION_WEIGHT)
                .map(|_| self.0.push(((variable, left.1), right)))
                .is_some(),
            (_, CellSymbol::Variable(_)) => self.unify(bank, right, left),
            (a, b) => {
                a == b
                    && bank[left.0]
                        .args
                        .iter()
                        .zip(&bank[right.0].args)
                        .all(|(a, b)| self.unify(bank, (*a, left.1), (*b, right.1)))
            }
        }
    }

    fn apply(&self, bank: &mut Bank, term: Owned, seen: &mut Vec<Variable>) -> Ref {
        let (term, owner) = self.resolve(bank, term);
        match bank[term].symbol {
            _ if bank[term].is_ground => term,
            CellSymbol::Variable(variable) => {
                bank.make(CellSymbol::Variable(number(seen, (variable, owner))), SmallVec::new())
            }
            symbol => {
                let args = bank[term]
                    .args
                    .clone()
                    .into_iter()
                    .map(|arg| self.apply(bank, (arg, owner), seen))
                    .collect();
                bank.make(symbol, args)
            }
        }
    }
}

impl Bank {
    /// The subterm at a position in pre-order, and the arguments that lead to it.
    fn locate(&self, mut term: Ref, mut position: u32) -> (Ref, SmallVec<[usize; 8]>) {
        let mut path = SmallVec::new();
        while position > 0 {
            position -= 1;
            for (at, arg) in self[term].args.iter().enumerate() {
                if position < self[*arg].weight {
                    path.push(at);
                    term = *arg;
                    break;
                }
                position -= self[*arg].weight;
            }
        }
        (term, path)
    }

    fn replace(&mut self, term: Ref, path: &[usize], new: Ref) -> Ref {
        let Some((&at, deeper)) = path.split_first() else { return new };
        let arg = self.replace(self[term].args[at], deeper, new);
        self.with_arg(term, at, arg)
    }
}

impl Completion<'_> {
    /// The chain from one result over the peak to the other, if the overlap is one that counts.
    pub(super) fn critical_pair(
        &mut self,
        Overlap { outer, inner, position }: Overlap,
    ) -> Option<Chain> {
        let [outer_left, outer_right] = self.sides(outer);
        let [inner_left, inner_right] = self.sides(inner);
        let statuses = [outer, inner].map(|reading| self.clause(reading.0).status);
        let bank = &mut self.bank;
        let (subterm, path) = bank.locate(outer_left, position);
        let mut unifier = Unifier::default();
        let is_overlap = !statuses.contains(&ClauseStatus::Inactive)
            && matches!(bank[subterm].symbol, CellSymbol::Fixed(_))
            && unifier.unify(bank, (subterm, Owner::Outer), (inner_left, Owner::Inner));
        let parts = [
            (outer_left, Owner::Outer),
            (outer_right, Owner::Outer),
            (inner_left, Owner::Inner),
            (inner_right, Owner::Inner),
        ];
        if !is_overlap
            || parts
                .iter()
                .any(|part| unifier.measure(bank, *part, None, Budget::COMPLETION_WEIGHT).is_none())
        {
            return None;
        }
        let mut seen = Vec::new();
        let [peak, first, redex, contractum] =
            parts.map(|part| unifier.apply(bank, part, &mut seen));
        let goes_up = |status, from, to| {
            status == ClauseStatus::Equation && (from == to || bank.greater(to, from))
        };
        if goes_up(statuses[0], peak, first) || goes_up(statuses[1], redex, contractum) {
            return None;
        }
        Some(Chain(first, vec![(outer.0, peak), (inner.0, bank.replace(peak, &path, contractum))]))
    }

    /// Weighs and queues the critical pairs of a new clause with every active one.
    pub(super) fn overlap_with_active(&mut self, new: ClauseId) -> Result<(), Stop> {
        for old in self.active.clone() {
            for (ours, theirs) in itertools::iproduct!(
                self.readings(new),
                self.readings(old).collect::<SmallVec<[_; 2]>>()
            ) {
                self.overlap(ours, theirs, 0)?;
                // At the root the two overlaps are the same.
                if old != new {
                    self.overlap(theirs, ours, 1)?;
                }
            }
        }
        Ok(())
    }

    fn overlap(
        &mut self,
        outer: DirectedClause,
        inner: DirectedClause,
        first_position: u32,
    ) -> Result<(), Stop> {
        self.meter.tick(1)?;
        for position in first_position..self.bank[self.sides(outer)[0]].weight {
            let overlap = Overlap { outer, inner, position };
            let mark = self.bank.mark();
            if let Some(chain) = self.critical_pair(overlap)
                && let Some(chain) = self.simplified(chain)?
            {
                let [left, right] = [chain.0, chain.end()].map(|side| self.bank[side].weight);
                if left + right <= Budget::COMPLETION_WEIGHT {
                    self.enqueue(2 * left.max(right) + left.min(right), Waiting::Pair(overlap))?;
                }
            }
            self.bank.release(mark);
        }
        Ok(())
    }
}
