//! Evaluates a formula on a closed term, by the definitions. It checks every witness, so it uses
//! the plain transitions and nothing that built the formula.

use super::{Connective, Formula, Formulas, Modality};
use crate::budget::Stop;
use crate::kernel::lts::transitions::Transitions;
use crate::stack::deep;
use crate::term::{Action, OrderedSet, Term};
use rustc_hash::FxHashMap;

pub struct Interpreter<'a> {
    transitions: Transitions<'a>,
    formulas: &'a Formulas,
    known: FxHashMap<(Term, Formula), bool>,
}

impl<'a> Interpreter<'a> {
    pub fn new(transitions: Transitions<'a>, formulas: &'a Formulas) -> Interpreter<'a> {
        Interpreter { transitions, formulas, known: FxHashMap::default() }
    }

    pub fn holds(&mut self, term: &Term, formula: Formula) -> Result<bool, Stop> {
        if let Some(known) = self.known.get(&(term.clone(), formula)) {
            return Ok(*known);
        }
        self.transitions.meter.node(0)?;
        let holds = deep(|| match &self.formulas[formula] {
            Connective::Alive => Ok(!self.transitions.of(term)?.is_empty()),
            Connective::Not(inner) => Ok(!self.holds(term, *inner)?),
            Connective::And(parts) => {
                parts.iter().try_fold(true, |all, part| Ok(all && self.holds(term, *part)?))
            }
            Connective::Can(modality, then) => self
                .successors(term, *modality)?
                .iter()
                .try_fold(false, |any, next| Ok(any || self.holds(next, *then)?)),
        })?;
        self.known.insert((term.clone(), formula), holds);
        Ok(holds)
    }

    fn successors(&mut self, term: &Term, modality: Modality) -> Result<OrderedSet<Term>, Stop> {
        let start = OrderedSet::from_iter([term.clone()]);
        match modality {
            Modality::Optional(Action::Tau) => {
                Ok(self.after(&start, Action::Tau)?.into_iter().chain(start).collect())
            }
            Modality::Strong(action) | Modality::Optional(action) => self.after(&start, action),
            Modality::Silent => self.silently(start),
            Modality::Weak(action) => {
                let before = self.silently(start)?;
                let after = self.after(&before, action)?;
                self.silently(after)
            }
        }
    }

    fn after(
        &mut self,
        terms: &OrderedSet<Term>,
        action: Action,
    ) -> Result<OrderedSet<Term>, Stop> {
        let mut reached = OrderedSet::default();
        for term in terms {
            let moves = self.transitions.of(term)?;
            self.transitions.meter.tick(moves.len())?;
            reached.extend(
                moves.iter().filter(|(label, _)| *label == action).map(|(_, next)| next.clone()),
            );
        }
        Ok(reached)
    }

    fn silently(&mut self, mut reached: OrderedSet<Term>) -> Result<OrderedSet<Term>, Stop> {
        let mut front = reached.clone();
        while !front.is_empty() {
            front = self.after(&front, Action::Tau)?;
            front.retain(|term| reached.insert(term.clone()));
        }
        Ok(reached)
    }
}
