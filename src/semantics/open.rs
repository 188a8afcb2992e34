//! Validity by symbolic steps. It is exact for closed terms, and for bisimilarity of the paper's
//! operators. Elsewhere each argument here can confirm an equation, and none refutes.

use super::process::Processes;
use super::question::Semantics;
use super::up_to_context::RuleMatcher;
use crate::budget::{Budget, Stop, attempt};
use crate::kernel::lts::{Graph, State, Step, TransitionSystem, Unknown};
use crate::kernel::preserves;
use crate::term::{self, Action, Equation, Head, Listing, Name, Operator, Sense, Term};
use crate::theory::{Equivalence, Profile};
use crate::verdict::Verdict;
use itertools::Itertools;

/// The most cases into which the variables are split at once.
const MOST_CASES: usize = 4096;
/// The largest equation that is split, or taken out of its context, and how often that is tried.
const LARGEST_SPLIT: usize = 2000;
const MOST_CONTEXTS: usize = 200;

/// A variable, and processes that together stand for all its values.
type Split = (Name, Vec<State>);

/// What the variables that are left stand for.
#[derive(Clone, Copy, PartialEq)]
enum Values {
    Any,
    /// Any process but `0`.
    Moving,
}

fn sees_deadlock(equivalence: Equivalence) -> bool {
    matches!(equivalence, Equivalence::CompletedTrace | Equivalence::CompletedSimulation)
}

struct Sides<'a, 't> {
    semantics: Semantics<'t>,
    store: Processes<'t>,
    equation: &'a Equation,
    listings: [Listing; 2],
}

impl Semantics<'_> {
    /// The verdict that evaluating the sides with symbolic steps proves, if any.
    pub fn symbolic(self, equation: &Equation) -> Result<Verdict, Stop> {
        self.within_contexts(equation, &mut { MOST_CONTEXTS })
    }

    fn within_contexts(self, equation: &Equation, tries: &mut usize) -> Result<Verdict, Stop> {
        let listings = equation.sides().map(Listing::of);
        let mut sides = Sides { semantics: self, store: self.store(), equation, listings };
        let [p, q] = sides.evaluate(&[])?;
        let is_plain = !sides.store.graph.labels.has_blocked();
        let exactly = |holds| if holds { Verdict::Yes } else { Verdict::No };
        if p == q || !sides.store.graph.labels.has_unknowns() {
            return sides.store.relate(self.relation(), p, q).map(|it| exactly(it.is_some()));
        }
        if self.has_table() && self.theory.profile == Profile::Prefix {
            let offered = self.theory.finite_alphabet(equation.actions());
            if sides.store.agree_by_rows(p, q, &offered)? {
                return Ok(Verdict::Yes);
            }
        }
        if self.is_exact() && is_plain {
            return Ok(Verdict::No);
        }
        let holds = sides.lift(p, q, Values::Any)?
            || equation.size() <= LARGEST_SPLIT
                && (sides.holds_by_cases()? || self.has_equal_depths(equation))
            || self.equivalence != Equivalence::Bisimilarity
                && self.holds_in_context(equation, tries)?
            || (!is_plain || self.theory.profile == Profile::Sequential || self.has_table())
                && self.holds_by_rules(equation)?;
        Ok(if holds { Verdict::Yes } else { Verdict::Unknown })
    }

    fn holds_by_rules(self, equation: &Equation) -> Result<bool, Stop> {
        let related = |pair: &Equation, sense| {
            let meter = self.budget.capped(Budget::RULE_MATCHING).meter();
            Ok(attempt(RuleMatcher::new(self.theory, sense, meter).related(pair).map(Some))?
                == Some(true))
        };
        Ok(related(equation, Sense::Equal)?
            || Equivalence::Simulation.implies(self.equivalence)
                && related(equation, Sense::Below)?
                && (self.sense == Sense::Below || related(&equation.reversed(), Sense::Below)?))
    }

    /// Over one action, simulation and traces see only the depth of a process.
    fn has_equal_depths(self, equation: &Equation) -> bool {
        let is_exact = |operator: &Operator| matches!(operator, Operator::Sum | Operator::Parallel);
        let covers =
            |ours: &Term, theirs: &Term| ours.depth_bound()?.margin(&theirs.depth_bound()?, &|_| 0);
        self.theory.profile == Profile::Prefix
            && self.theory.alphabet.listed().count() == 1
            && Equivalence::Simulation.implies(self.equivalence)
            && term::operators(equation.sides()).iter().all(is_exact)
            && covers(&equation.right, &equation.left).is_some()
            && (self.sense == Sense::Below || covers(&equation.left, &equation.right).is_some())
    }

    /// Whether the sides are one operator over related terms, for a relation that it preserves.
    fn holds_in_context(
        self,
        Equation { left, right }: &Equation,
        tries: &mut usize,
    ) -> Result<bool, Stop> {
        let head = if right.head() == Head::SUM { Head::SUM } else { left.head() };
        if left.size().saturating_add(right.size()) > LARGEST_SPLIT
            || head != Head::SUM && head != right.head()
        {
            return Ok(false);
        }
        for finer in self.equivalence.coarsest(|it| {
            head.operator().is_none_or(|op| preserves(self.theory, (it, self.sense), op))
        }) {
            let mut holds = |ours: &Term, theirs: &Term| {
                *tries = tries.saturating_sub(1);
                let part = Equation::new(ours.clone(), theirs.clone());
                Ok(ours == theirs
                    || *tries > 0
                        && self.under(finer).within_contexts(&part, tries)? == Verdict::Yes)
            };
            let related = if head == Head::SUM {
                let [ours, theirs] =
                    [left, right].map(|side| side.operands(Operator::Sum).collect_vec());
                let pairs =
                    ours.iter().cartesian_product(&theirs).filter(|(a, b)| a.head() == b.head());
                let pairs: Vec<_> = pairs
                    .filter_map(|(a, b)| holds(a, b).map(|it| it.then_some((a, b))).transpose())
                    .try_collect()?;
                let rest = |side: &[&Term]| {
                    let unpaired =
                        side.iter().filter(|it| !pairs.iter().any(|(a, b)| a == it || b == it));
                    self.theory.profile.sum(unpaired.map(|it| (*it).clone()))
                };
                !pairs.is_empty() && holds(&rest(&ours), &rest(&theirs))?
            } else {
                let mut all = |theirs: Vec<&Term>| {
                    left.args()
                        .iter()
                        .zip(theirs)
                        .try_fold(true, |all, (a, b)| Ok(all && holds(a, b)?))
                };
                let commutes = matches!(head, Head::Op(Operator::Parallel | Operator::CommMerge));
                all(right.args().iter().collect())?
                    || commutes && all(right.args().iter().rev().collect())?
            };
            if related {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Sides<'_, '_> {
    fn evaluate(&mut self, values: &[(Name, State)]) -> Result<[State; 2], Stop> {
        let valuation = |name| values.iter().find(|(own, _)| *own == name).map(|(_, value)| *value);
        Ok([
            self.store.evaluate(&self.listings[0], &valuation)?,
            self.store.evaluate(&self.listings[1], &valuation)?,
        ])
    }

    /// Whether the processes are related with their symbolic labels read as actions, for a relation
    /// that carries over from there to every valuation.
    fn lift(&mut self, p: State, q: State, values: Values) -> Result<bool, Stop> {
        let Semantics { equivalence, sense, .. } = self.semantics;
        let store = &self.store;
        let goes_on = |process: &State| {
            store.steps(*process).iter().any(|it| it.label.is_symbolic() && it.to != store.end)
        };
        let carries_over = |finer: Equivalence| match finer {
            Equivalence::Bisimilarity | Equivalence::Simulation | Equivalence::Trace => true,
            Equivalence::WeakSimulation | Equivalence::WeakTrace => true,
            _ if (store.unknowns_may_end || finer == Equivalence::PossibleWorlds)
                && [p, q].iter().any(|it| store.reachable([*it]).iter().any(goes_on)) =>
            {
                false
            }
            _ => values == Values::Moving || !sees_deadlock(finer),
        };
        let finer = equivalence.coarsest(carries_over);
        finer.into_iter().try_fold(false, |any, finer| {
            Ok(any || self.store.relate((finer, sense), p, q)?.is_some())
        })
    }

    /// Whether the equation holds in each case, for some way to split the variables.
    fn holds_by_cases(&mut self) -> Result<bool, Stop> {
        let Semantics { theory, equivalence, .. } = self.semantics;
        if equivalence == Equivalence::Bisimilarity {
            return Ok(false);
        }
        let variables = self.equation.variables().into_iter().collect_vec();
        let needs_zero = sees_deadlock(equivalence);
        let mut plain = Vec::new();
        for name in variables.iter().filter(|_| needs_zero) {
            plain.push((*name, vec![Graph::NIL, self.store.unknown(Unknown::Variable(*name))?]));
        }
        if needs_zero && self.holds_in_each(&plain, Values::Moving)? {
            return Ok(true);
        }
        let alphabet = theory.alphabet.listed().collect_vec();
        if alphabet.is_empty() || theory.profile != Profile::Prefix {
            return Ok(false);
        }
        // A ready set does not say how often an action is offered, which `+` and prefix cannot count.
        let is_basic = |part: &Term| {
            part.is_closed() || part.head() == Head::SUM || part.head().operator().is_none()
        };
        let by_ready_sets = alphabet.len() <= MOST_CASES.ilog2() as usize
            && equivalence.implies(Equivalence::Trace)
            && equivalence != Equivalence::PossibleWorlds
            && term::subterms(self.equation.sides()).iter().all(is_basic);
        let (mut all, values) = (Vec::new(), if needs_zero { Values::Moving } else { Values::Any });
        for name in variables {
            let cases = if by_ready_sets {
                self.ready_sets(name, &alphabet)?
            } else {
                self.first_steps(name, &alphabet)?
            };
            all.push((name, cases));
            let splits =
                all.last().into_iter().chain(plain.iter().filter(|(other, _)| *other != name));
            if self.holds_in_each(&splits.cloned().collect_vec(), values)? {
                return Ok(true);
            }
        }
        Ok(all.len() > 1 && self.holds_in_each(&all, Values::Moving)?)
    }

    fn holds_in_each(&mut self, splits: &[Split], values: Values) -> Result<bool, Stop> {
        if splits.iter().fold(1usize, |count, (_, cases)| count.saturating_mul(cases.len()))
            > MOST_CASES
        {
            return Ok(false);
        }
        let choices = splits.iter().map(|(name, cases)| cases.iter().map(|case| (*name, *case)));
        for case in choices.multi_cartesian_product() {
            let [p, q] = self.evaluate(&case)?;
            if !self.lift(p, q, values)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn step_to_part(&mut self, name: Name, at: usize, action: Action) -> Result<Step, Stop> {
        Ok(Step {
            to: self.store.unknown(Unknown::Part(name, at + 1))?,
            label: self.store.graph.labels.of_action(action),
        })
    }

    /// `0`, and `a.x1 + x2` for each action.
    fn first_steps(&mut self, name: Name, alphabet: &[Action]) -> Result<Vec<State>, Stop> {
        let rest = Step {
            label: self.store.graph.labels.of_unknown(Unknown::Part(name, 0)),
            to: Graph::NIL,
        };
        let with = |action: &Action| {
            let first = self.step_to_part(name, 0, *action)?;
            self.store.intern(&mut vec![first, rest])
        };
        std::iter::once(Ok(Graph::NIL)).chain(alphabet.iter().map(with)).collect()
    }

    /// For each set of actions, the sum of `a.xa` over it.
    fn ready_sets(&mut self, name: Name, alphabet: &[Action]) -> Result<Vec<State>, Stop> {
        let steps: Vec<Step> = alphabet
            .iter()
            .enumerate()
            .map(|(at, it)| self.step_to_part(name, at, *it))
            .try_collect()?;
        steps.into_iter().powerset().map(|mut steps| self.store.intern(&mut steps)).collect()
    }
}
