//! A discrimination tree: finds the left sides that may match a term without trying them all.

use super::bank::{Bank, CellSymbol, Ref};
use crate::term::Head;
use smallvec::SmallVec;

struct Branch<T> {
    by_head: Vec<(Head, usize)>,
    by_variable: Option<usize>,
    entries: Vec<T>,
}

/// The root is the first branch.
pub struct Index<T>(Vec<Branch<T>>);

/// The subterms still to be read, as a list on the call stack.
struct Unread<'a>(&'a [Ref], Option<&'a Unread<'a>>);

impl<T> Default for Index<T> {
    fn default() -> Self {
        let mut index = Index(Vec::new());
        index.grow();
        index
    }
}

impl<T> Index<T> {
    fn grow(&mut self) -> usize {
        self.0.push(Branch { by_head: Vec::new(), by_variable: None, entries: Vec::new() });
        self.0.len() - 1
    }

    fn child(&self, branch: usize, symbol: CellSymbol) -> Option<usize> {
        match symbol {
            CellSymbol::Variable(_) => self.0[branch].by_variable,
            CellSymbol::Fixed(head) => self.0[branch]
                .by_head
                .iter()
                .find(|(known, _)| *known == head)
                .map(|(_, child)| *child),
        }
    }
}

impl<T: Copy> Index<T> {
    pub fn insert(&mut self, bank: &Bank, pattern: Ref, entry: T) {
        let mut branch = 0;
        let mut unread = vec![pattern];
        while let Some(term) = unread.pop() {
            unread.extend(bank[term].args.iter().rev());
            branch = self.child(branch, bank[term].symbol).unwrap_or_else(|| {
                let child = self.grow();
                match bank[term].symbol {
                    CellSymbol::Variable(_) => self.0[branch].by_variable = Some(child),
                    CellSymbol::Fixed(head) => self.0[branch].by_head.push((head, child)),
                }
                child
            });
        }
        self.0[branch].entries.push(entry);
    }

    pub fn candidates(&self, bank: &Bank, term: Ref) -> SmallVec<[T; 8]> {
        let mut found = SmallVec::new();
        self.collect(bank, 0, &Unread(&[term], None), &mut found);
        found
    }

    fn collect(&self, bank: &Bank, branch: usize, unread: &Unread, found: &mut SmallVec<[T; 8]>) {
        match *unread {
            Unread([], None) => found.extend_from_slice(&self.0[branch].entries),
            Unread([], Some(next)) => self.collect(bank, branch, next, found),
            Unread([term, rest @ ..], next) => {
                let cell = &bank[*term];
                let after = Unread(rest, next);
                if matches!(cell.symbol, CellSymbol::Fixed(_))
                    && let Some(child) = self.child(branch, cell.symbol)
                {
                    self.collect(bank, child, &Unread(&cell.args, Some(&after)), found);
                }
                if let Some(child) = self.0[branch].by_variable {
                    self.collect(bank, child, &after, found);
                }
            }
        }
    }
}
