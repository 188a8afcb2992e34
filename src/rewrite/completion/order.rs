//! The Knuth-Bendix order, with every symbol of weight one and `0` the least.

use super::bank::{Bank, CellSymbol, Ref};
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

    fn has_variables_of(&self, left: Ref, right: Ref) -> bool {
        if self[right].is_ground {
            return true;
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
