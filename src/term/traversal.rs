//! The one way to rebuild a term from the leaves up, through its definitions too.

use super::{Definitions, Head, Term};
use crate::stack::deep;
use rustc_hash::FxHashMap;

/// The results so far of one change, for any number of terms.
#[derive(Default)]
pub struct Traversal {
    terms: FxHashMap<Term, Term>,
    definitions: FxHashMap<Definitions, Definitions>,
}

/// Makes the new term from a symbol and its new arguments. It must keep the variables.
pub type Builder<'a> = dyn Fn(Head, Vec<Term>) -> Term + 'a;

impl Traversal {
    /// The symbol of a process whose definitions are rebuilt. Any other symbol stays as it is.
    pub fn symbol(&mut self, term: &Term, build: &Builder) -> Head {
        let Some(process) = term.as_recursive() else { return term.head() };
        let old = process.contents().definitions;
        if !self.definitions.contains_key(&old) {
            let new = old.changed(&mut |body| self.term(body, build));
            self.definitions.insert(old, new);
        }
        self.definitions[&old].symbol(process.contents().position)
    }

    pub fn term(&mut self, term: &Term, build: &Builder) -> Term {
        if let Some(done) = self.terms.get(term) {
            return done.clone();
        }
        let result = deep(|| {
            let args = term.args().iter().map(|arg| self.term(arg, build)).collect();
            build(self.symbol(term, build), args)
        });
        self.terms.insert(term.clone(), result.clone());
        result
    }
}
