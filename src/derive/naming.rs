//! The searches match a definition as it is written. So a goal first gets, for each of its definitions, an
//! axiom's or an earlier one that is the same term. The kernel sees through that.

use crate::stack::deep;
use crate::term::{self, Definitions, Equation, Nameless, OrderedSet, Substitution, Term};
use crate::theory::Theory;
use rustc_hash::FxHashMap;

#[derive(Default)]
struct Naming {
    nameless: Nameless,
    /// Those that stay as they are written.
    kept: OrderedSet<Definitions>,
    /// How each nameless process of those is written.
    written: FxHashMap<Term, Term>,
    done: FxHashMap<Term, Term>,
}

impl Naming {
    fn keep(&mut self, definitions: Definitions) {
        self.kept.insert(definitions);
        for (process, _) in definitions.equations() {
            self.written.entry(self.nameless.term(&process)).or_insert(process);
        }
    }

    /// A nameless term as it can be written with the kept definitions.
    fn named(&mut self, nameless: &Term) -> Option<Term> {
        if !nameless.is_recursive() {
            return Some(nameless.clone());
        }
        if let Some(written) = self.written.get(nameless) {
            return Some(written.clone());
        }
        let Some(frame) = nameless.as_recursive().filter(|it| it.automaton().is_none()) else {
            let args = nameless.args().iter().map(|arg| deep(|| self.named(arg)));
            return Some(Term::new(nameless.head(), args.collect::<Option<Vec<_>>>()?));
        };
        let open = self.kept.iter().filter(|it| !it.parameters().is_empty());
        let candidates: Vec<Term> =
            open.filter_map(|it| Some(it.equations().nth(frame.contents().position)?.0)).collect();
        candidates.into_iter().find_map(|general| {
            let values = Substitution::matching(&[(&self.nameless.term(&general), nameless)])?;
            let values =
                values.iter().map(|(name, value)| Some((name, deep(|| self.named(value))?)));
            Some(values.collect::<Option<Substitution>>()?.apply(&general))
        })
    }

    fn term(&mut self, term: &Term) -> Term {
        if !term.is_recursive() {
            return term.clone();
        }
        if let Some(done) = self.done.get(term) {
            return done.clone();
        }
        let mut result =
            Term::new(term.head(), term.args().iter().map(|arg| deep(|| self.term(arg))));
        let own = term
            .as_recursive()
            .filter(|it| it.automaton().is_none())
            .map(|it| it.contents().definitions);
        if let Some(own) = own.filter(|it| !self.kept.contains(it)) {
            // What stands in a hole is named first.
            for inner in term::definitions([term]).into_iter().filter(|it| *it != own) {
                deep(|| self.term(&inner.process(0)));
            }
            let nameless = self.nameless.term(term);
            match self.named(&nameless) {
                Some(named) => result = named,
                None => self.keep(own),
            }
        }
        self.done.insert(term.clone(), result.clone());
        result
    }
}

/// The same claim, with definitions that are one term written in one way.
pub fn named_alike(theory: &Theory, goal: &Equation) -> Equation {
    if !goal.is_recursive() {
        return goal.clone();
    }
    let mut naming = Naming::default();
    let stated = theory.axioms().iter().chain(theory.lemmas().iter().map(|it| &it.schema));
    for definitions in term::definitions(stated.flat_map(|it| it.equation.terms())) {
        naming.keep(definitions);
    }
    goal.map(|side| naming.term(side))
}
