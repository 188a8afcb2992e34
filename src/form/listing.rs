//! A term as a flat list of entries with sums of any length. Each entry comes after its arguments,
//! so one pass without recursion or hashing evaluates it.

use crate::stack::deep;
use crate::term::{Head, Operator, Term};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

/// A position in a [`Listing`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Entry(u32);

impl Entry {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The last entry is the whole term. An infix operator may have more than two arguments, which
/// group to the left.
#[derive(Default)]
pub struct Listing {
    heads: Vec<Head>,
    ends: Vec<usize>,
    args: Vec<Entry>,
}

impl Listing {
    /// Lists a term for evaluation, with nested sums merged.
    pub fn of(term: &Term) -> Listing {
        let mut listing = Listing::with_room(term.room());
        listing.append(term);
        listing
    }

    pub fn with_room(entries: usize) -> Listing {
        Listing {
            heads: Vec::with_capacity(entries),
            ends: Vec::with_capacity(entries),
            args: Vec::with_capacity(2 * entries),
        }
    }

    pub fn append(&mut self, term: &Term) -> Entry {
        self.list(term, &mut FxHashMap::with_capacity_and_hasher(term.room(), FxBuildHasher))
    }

    fn list<'a>(&mut self, term: &'a Term, listed: &mut FxHashMap<&'a Term, Entry>) -> Entry {
        if let Some(&entry) = listed.get(term) {
            return entry;
        }
        let list = |arg| self.list(arg, listed);
        let args: SmallVec<[Entry; 4]> = deep(|| match term.head() {
            Head::SUM => term.spine(Operator::Sum).into_iter().map(list).collect(),
            _ => term.args().iter().map(list).collect(),
        });
        let entry = self.push(term.head(), args);
        listed.insert(term, entry);
        entry
    }

    pub fn push(&mut self, head: Head, args: impl IntoIterator<Item = Entry>) -> Entry {
        self.args.extend(args);
        self.heads.push(head);
        self.ends.push(self.args.len());
        self.root()
    }

    pub fn len(&self) -> usize {
        self.heads.len()
    }

    pub fn root(&self) -> Entry {
        Entry(self.heads.len() as u32 - 1)
    }

    #[inline]
    pub fn get(&self, entry: Entry) -> (Head, &[Entry]) {
        let at = entry.index();
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
        (self.heads[at], &self.args[start..self.ends[at]])
    }

    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (Head, &[Entry])> + ExactSizeIterator {
        (0..self.heads.len() as u32).map(|at| self.get(Entry(at)))
    }
}
