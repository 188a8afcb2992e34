//! The Knuth-Bendix order, with every symbol of weight one and `0` the least.

use super::bank::{Bank, Bindings, CellSymbol, Ref};
use smallvec::SmallVec;

impl Bank {
    /// Whether every instance of `left` is greater than the same instance of `right`.
    pub fn greater(&self, left: Ref, right: Ref) -> bool {
        let big = &self[left];
        let small = &self[right];
        if left == right || big.weight < small.weight || !self.has_variables_of(left, right) {
            return false;
        }
        match (big.symbol, small.symbol) {
            _ if big.weight > small.weight => true,
            (CellSymbol::Fixed(a), CellSymbol::Fixed(b)) if a != b => {
                (a != self.least, a) > (b != self.least, b)
            }
            (CellSymbol::Fixed(_), CellSymbol::Fixed(_)) => big
                .args
                .iter()
                .zip(&small.args)
                .find(|(a, b)| a != b)
                .is_some_and(|(a, b)| self.greater(*a, *b)),
            _ => false,
        }
    }

    /// Whether `term` can be greater than an instance of `pattern`. Most are not, and need not be made.
    pub fn may_be_greater(&self, term: Ref, pattern: Ref, bindings: &Bindings) -> bool {
        self.first_difference(term, pattern, bindings) == Some(true)
    }

    /// The same, or nothing if the term is that instance.
    fn first_difference(&self, term: Ref, pattern: Ref, bindings: &Bindings) -> Option<bool> {
        let big = &self[term];
        let small = &self[pattern];
        if let CellSymbol::Variable(variable) = small.symbol {
            let Some(value) = bindings.get(variable) else { return Some(true) };
            return (value != term).then(|| self.greater(term, value));
        }
        let weight = self.instance_weight(pattern, bindings);
        if big.weight != weight || big.symbol != small.symbol {
            return Some(big.weight >= weight);
        }
        big.args.iter().zip(&small.args).find_map(|(a, b)| self.first_difference(*a, *b, bindings))
    }

    fn instance_weight(&self, pattern: Ref, bindings: &Bindings) -> u32 {
        match self[pattern].symbol {
            _ if self[pattern].is_ground => self[pattern].weight,
            CellSymbol::Variable(at) => bindings.get(at).map_or(1, |value| self[value].weight),
            CellSymbol::Fixed(_) => {
                let args =
                    self[pattern].args.iter().map(|arg| self.instance_weight(*arg, bindings));
                args.fold(1, u32::saturating_add)
            }
        }
    }

    fn has_variables_of(&self, left: Ref, right: Ref) -> bool {
        if self[right].is_ground {
            return true;
        }
        if let Some((ours, theirs)) = self[left].occurrences.zip(self[right].occurrences) {
            return ours.iter().zip(theirs).all(|(ours, theirs)| *ours >= theirs);
        }
        let mut balance = SmallVec::new();
        self.count(left, 1, &mut balance);
        self.count(right, -1, &mut balance);
        balance.iter().all(|count| *count >= 0)
    }

    fn count(&self, term: Ref, sign: i32, balance: &mut SmallVec<[i32; 16]>) {
        match self[term].symbol {
            _ if self[term].is_ground => {}
            CellSymbol::Variable(variable) => {
                balance.resize(balance.len().max(variable as usize + 1), 0);
                balance[variable as usize] += sign;
            }
            CellSymbol::Fixed(_) => {
                self[term].args.iter().for_each(|arg| self.count(*arg, sign, balance))
            }
        }
    }
}
