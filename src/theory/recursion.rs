//! What recursion means in a theory: the steps that a definition unfolds to, and when it is guarded.

use super::rules::finiteness;
use super::{Behaviour, Calculus, Termination, Theory};
use crate::stack::deep;
use crate::term::{self, Action, Definitions, Head, Name, Operator, OrderedSet, Term};
use rustc_hash::FxHashMap;
use std::sync::PoisonError;

/// Looks at the parts of a term whose steps its first steps depend on.
pub struct FirstLook<'a> {
    theory: &'a Theory,
    /// Whether a variable may terminate before any step.
    ends: &'a dyn Fn(Name) -> bool,
    /// For each part that was looked at, whether it may.
    seen: FxHashMap<Term, bool>,
    unfolding: OrderedSet<Term>,
}

/// Names whose definitions reach each other, and the first again, without a step.
pub type UnguardedCycle = Vec<Name>;

impl<'a> FirstLook<'a> {
    pub fn new(theory: &'a Theory, ends: &'a dyn Fn(Name) -> bool) -> FirstLook<'a> {
        FirstLook { theory, ends, seen: FxHashMap::default(), unfolding: OrderedSet::default() }
    }

    /// Whether some closed instance of the term may terminate before any step.
    pub fn may_end(&mut self, term: &Term) -> Result<bool, UnguardedCycle> {
        if let Some(known) = self.seen.get(term) {
            return Ok(*known);
        }
        let may_end = deep(|| self.look(term))?;
        self.seen.insert(term.clone(), may_end);
        Ok(may_end)
    }

    /// Whether the first steps of a term so far depend on those of this one.
    pub fn has_seen(&self, term: &Term) -> bool {
        self.seen.contains_key(term)
    }

    fn look(&mut self, term: &Term) -> Result<bool, UnguardedCycle> {
        let args = term.args();
        Ok(match term.head() {
            Head::Var(name) | Head::Op(Operator::Fixed(name)) => (self.ends)(name),
            Head::EMPTY => true,
            Head::Nil | Head::Action(_) | Head::DEADLOCK => false,
            Head::SUM => self.may_end(&args[0])? | self.may_end(&args[1])?,
            Head::SEQUENCE => self.may_end(&args[0])? && self.may_end(&args[1])?,
            Head::Op(Operator::LeftMerge) => self.may_end(&args[0]).map(|_| false)?,
            Head::Op(Operator::Recursive(_)) => {
                let (at, is_new) = self.unfolding.insert_full(term.clone());
                if !is_new {
                    return Err(self.unfolding[at..]
                        .iter()
                        .filter_map(|it| it.head().name())
                        .collect());
                }
                let may_end = self.may_end(&self.theory.calculus().unfolded(term))?;
                self.unfolding.pop();
                may_end
            }
            Head::Op(operator) if operator.is_declared() => {
                let mut may_end = false;
                for rule in self.theory.signature().rules(operator) {
                    let mut fires = rule.label == Action::Done;
                    for premise in &rule.premises {
                        let awaits = premise.label == Action::Done && premise.successor.is_some();
                        fires &= self.may_end(&args[premise.argument])? || !awaits;
                    }
                    may_end |= fires;
                }
                may_end
            }
            Head::Op(_) => {
                args.iter().try_fold(true, |all, arg| self.may_end(arg).map(|own| all & own))?
            }
        })
    }
}

impl Calculus {
    /// The body of the definition at the root. That of a state in a file is the sum of its steps. Any
    /// other term stays as it is.
    pub fn unfolded(self, term: &Term) -> Term {
        let Some((process, automaton)) =
            term.as_recursive().and_then(|it| Some((it.contents(), it.automaton()?)))
        else {
            return term.body().unwrap_or_else(|| term.clone());
        };
        let is_end = |state: u32| matches!(automaton.steps_of(state as usize), [(only, _)] if automaton.actions[*only as usize] == Action::Done);
        let summand = |&(action, to): &(u32, u32)| match automaton.actions[action as usize] {
            Action::Done => self.end(),
            action if is_end(to) => self.action(action),
            action => self.step(action, process.definitions.process(to as usize)),
        };
        self.named().sum(automaton.steps_of(process.position).iter().map(summand))
    }
}

impl Theory {
    /// A cycle without a step among the definitions, if they have one.
    pub fn unguarded_cycle(&self, definitions: Definitions) -> Option<UnguardedCycle> {
        let find = || {
            let may_end_at_once = Termination::of(self) == Termination::AtAnyTime;
            let ends = |_| may_end_at_once;
            let mut look = FirstLook::new(self, &ends);
            definitions.equations().find_map(|(process, _)| look.may_end(&process).err())
        };
        let mut known = self.cache.unguarded.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(definitions).or_insert_with(find).clone()
    }

    fn looping(&self) -> &OrderedSet<Operator> {
        self.cache.looping.get_or_init(|| finiteness::looping(self.signature()))
    }

    /// Whether the operator can make an infinite process of finite ones. That is worked out from the rules as
    /// they stand, so nothing can claim it for an operator.
    #[inline]
    pub fn loops(&self, operator: Operator) -> bool {
        matches!(operator, Operator::Recursive(_))
            || operator.is_declared() && self.looping().contains(&operator.family())
    }

    /// What the closed terms of the signature can be.
    pub fn behaviour(&self) -> Behaviour {
        let signature = self.signature();
        let has_loops =
            signature.has_recursion || signature.operators.iter().any(|it| self.loops(*it));
        if has_loops { Behaviour::Looping } else { Behaviour::Finite }
    }

    /// What these terms and the values of their variables can be.
    pub fn behaviour_with<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Behaviour {
        if terms.into_iter().any(Term::is_recursive) {
            Behaviour::Looping
        } else {
            self.behaviour()
        }
    }

    /// Whether a symbol of the terms themselves can make a loop.
    pub fn has_loops_in<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> bool {
        let has_looping_operator = !self.looping().is_empty();
        terms.into_iter().any(|term| {
            term.is_recursive()
                || has_looping_operator && term::operators([term]).iter().any(|it| self.loops(*it))
        })
    }
}
