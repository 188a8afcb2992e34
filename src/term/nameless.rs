//! Terms up to the names in their definitions. A definition is split into its *frame*, which is the part
//! that leads to its own names, and what stands in the holes of that. So `rec X. tau.X + x` with `a` for
//! `x` is the same term as `rec Y. tau.Y + a`: both are the frame `tau.X + _` over `a`.

use super::{Definitions, Equation, Name, OrderedMap, Term};
use crate::stack::deep;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Definitions without names, and for each of their parameters the part that it stands for.
type FrameWithHoles = Rc<(Definitions, Vec<Term>)>;

/// Takes two terms to one object exactly if they are the same term.
#[derive(Default)]
pub struct Nameless {
    terms: FxHashMap<Term, Term>,
    frames: FxHashMap<Definitions, FrameWithHoles>,
}

/// The parts of some bodies that have no defined name, each under a variable of its own.
#[derive(Default)]
struct Holes(OrderedMap<Name, Term>);

impl Holes {
    fn add(&mut self, part: &Term) -> Term {
        let name = Name::new(&format!("hole {}", self.0.len()));
        self.0.insert(name, part.clone());
        Term::var(name)
    }

    /// The part with holes, unless it has no defined name and so belongs in one.
    fn cut(&mut self, part: &Term) -> Option<Term> {
        if let Some(name) = part.as_var() {
            return Definitions::position(name).map(|_| part.clone());
        }
        if part.is_closed() {
            return None;
        }
        let args = part.args().iter().map(|arg| deep(|| self.cut(arg))).collect_vec();
        if args.iter().all(Option::is_none) {
            return None;
        }
        let args = args.into_iter().zip(part.args());
        Some(Term::new(part.head(), args.map(|(cut, arg)| cut.unwrap_or_else(|| self.add(arg)))))
    }
}

impl Nameless {
    fn frame(&mut self, definitions: Definitions) -> FrameWithHoles {
        if let Some(frame) = self.frames.get(&definitions) {
            return frame.clone();
        }
        let mut holes = Holes::default();
        let mut bodies = Vec::new();
        for body in definitions.bodies() {
            let body = self.term(body);
            bodies.push(holes.cut(&body).unwrap_or_else(|| holes.add(&body)));
        }
        let own = Definitions::of(vec![Name::new("X"); bodies.len()], bodies);
        let frame = Rc::new((own, own.parameters().iter().map(|it| holes.0[it].clone()).collect()));
        self.frames.insert(definitions, Rc::clone(&frame));
        frame
    }

    pub fn term(&mut self, term: &Term) -> Term {
        if !term.is_recursive() {
            return term.clone();
        }
        if let Some(known) = self.terms.get(term) {
            return known.clone();
        }
        let args = term.args().iter().map(|arg| deep(|| self.term(arg))).collect_vec();
        let nameless = match term.as_recursive().filter(|it| it.automaton().is_none()) {
            Some(process) => {
                let own = process.contents();
                let (frame, holes) = &*deep(|| self.frame(own.definitions));
                let value = |name| own.definitions.argument(name, &args);
                Term::new(
                    frame.symbol(own.position),
                    holes.iter().map(|it| it.with_variables(&value)),
                )
            }
            None => Term::new(term.head(), args),
        };
        self.terms.insert(term.clone(), nameless.clone());
        nameless
    }

    pub fn equation(&mut self, equation: &Equation) -> Equation {
        equation.map(|side| self.term(side))
    }

    pub fn are_same(&mut self, first: &Equation, second: &Equation) -> bool {
        first == second || first.is_recursive() && self.equation(first) == self.equation(second)
    }
}

impl Equation {
    /// Whether the two differ at most in how their definitions are written.
    pub(crate) fn is_same_as(&self, other: &Equation) -> bool {
        Nameless::default().are_same(self, other)
    }
}
