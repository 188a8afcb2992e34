//! The search for a closed valuation that refutes an equation: all small ones in order of size,
//! then larger ones, which are shrunk when they succeed. It is the same on every run.

use super::process::{Process, Processes};
use crate::budget::{Budget, Stop};
use crate::stack::deep;
use crate::term::{
    Action, Equation, Head, Listing, Name, Operator, OrderedSet, Substitution, Term,
};
use crate::theory::{Equivalence, Theory};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// The most prefixes in an enumerated term, and the most terms kept for each number of them.
const HEAVIEST: usize = 4;
const MOST_OF_A_WEIGHT: usize = 300;
/// The most actions that small terms are made of.
const MOST_ACTIONS: usize = 10;
/// The most actions that one variable offers at once.
const MOST_OFFERED: usize = 64;
/// One random valuation is tried for this many enumerated ones.
const RANDOM_SHARE: usize = 10;
const SHRINKING_ATTEMPTS: usize = 2000;

/// The actions worth giving a variable: those that the equation can meet or show, then others.
pub fn useful_actions(theory: &Theory, mentioned: &OrderedSet<Action>) -> Vec<Action> {
    let symmetry = theory.symmetry(mentioned.iter().copied(), &[]);
    let partners = mentioned
        .iter()
        .flat_map(|action| theory.communication.partners(*action))
        .map(|(partner, _)| partner);
    let known = mentioned.iter().copied().chain(partners).chain(symmetry.named.iter().copied());
    let visible = known.filter(|action| action.is_visible()).unique().collect_vec();
    let fresh = symmetry
        .generic()
        .take(if visible.is_empty() { 2 } else { 1 })
        .flat_map(|action| symmetry.pair(action));
    let silent = theory.alphabet.contains(Action::Tau).then_some(Action::Tau);
    visible.iter().copied().sorted().chain(fresh).chain(silent).collect()
}

/// Closed terms of `+` and prefix by their number of prefixes, each process once.
pub struct SmallTerms {
    actions: Vec<Action>,
    widest: usize,
    /// For each weight, sets of summands, as positions in `summands` in rising order.
    sets: Vec<Vec<Vec<usize>>>,
    summands: Vec<(usize, Term)>,
    terms: Vec<Vec<Term>>,
}

impl SmallTerms {
    pub fn new(theory: &Theory, actions: &[Action]) -> SmallTerms {
        let dropped = MOST_ACTIONS - 3..actions.len().saturating_sub(3);
        let actions = actions
            .iter()
            .enumerate()
            .filter(|(at, _)| !dropped.contains(at))
            .map(|(_, action)| *action)
            .collect();
        let widest = if theory.signature.has(Operator::Sum) { usize::MAX } else { 1 };
        SmallTerms {
            actions,
            widest,
            sets: vec![vec![Vec::new()]],
            summands: Vec::new(),
            terms: vec![vec![Term::nil()]],
        }
    }

    pub fn of_weight(&mut self, weight: usize) -> &[Term] {
        while self.terms.len() <= weight.min(HEAVIEST) {
            let weight = self.terms.len();
            let prefixed = self.terms[weight - 1].iter().cartesian_product(&self.actions);
            self.summands.extend(
                prefixed
                    .map(|(body, action)| (weight, Term::prefix(*action, body.clone())))
                    .take(MOST_OF_A_WEIGHT),
            );
            let extended = self.summands.iter().enumerate().flat_map(|(last, (own, _))| {
                let fitting = self.sets[weight - own]
                    .iter()
                    .filter(move |set| set.last().is_none_or(|before| *before < last));
                fitting.map(move |set| [&set[..], &[last]].concat())
            });
            let all: Vec<Vec<usize>> = extended.filter(|set| set.len() <= self.widest).collect();
            let stride = all.len().div_ceil(MOST_OF_A_WEIGHT).max(1);
            let sets: Vec<Vec<usize>> = all.into_iter().step_by(stride).collect();
            self.terms.push(
                sets.iter()
                    .map(|set| {
                        Term::chain(
                            Operator::Sum,
                            set.iter().map(|at| self.summands[*at].1.clone()),
                        )
                    })
                    .collect(),
            );
            self.sets.push(sets);
        }
        self.terms.get(weight).map_or(&[], Vec::as_slice)
    }

    pub fn random(&self, actions: &[Action], depth: usize, random: &mut fastrand::Rng) -> Term {
        let width = if depth == 0 { 0 } else { random.usize(0..=3).min(self.widest) };
        let summand = |_| {
            Term::prefix(
                actions[random.usize(..actions.len())],
                self.random(actions, random.usize(..depth), random),
            )
        };
        Term::chain(Operator::Sum, (0..width).map(summand).unique().collect_vec())
    }
}

/// The first `count` closed valuations for `equation` over `actions`, the lightest first.
pub fn small_valuations(
    theory: &Theory,
    actions: &[Action],
    equation: &Equation,
    count: usize,
) -> Vec<Substitution> {
    let mut small = SmallTerms::new(theory, actions);
    let terms = (0..=2)
        .flat_map(|weight| {
            small.of_weight(weight).iter().map(move |term| (weight, term.clone())).collect_vec()
        })
        .take(24)
        .collect_vec();
    let variables = equation.variables();
    let choices = variables
        .iter()
        .map(|_| &terms)
        .multi_cartesian_product()
        .sorted_by_key(|choice| choice.iter().map(|(weight, _)| weight).sum::<usize>());
    choices
        .take(count)
        .map(|choice| {
            variables
                .iter()
                .copied()
                .zip(choice.into_iter().map(|(_, term)| term.clone()))
                .collect()
        })
        .collect()
}

pub struct Refuter<'t> {
    store: Processes<'t>,
    equivalence: Equivalence,
    sides: [Listing; 2],
    variables: OrderedSet<Name>,
    actions: Vec<Action>,
    small: SmallTerms,
    evaluated: FxHashMap<Term, Process>,
    /// How many valuations have been tried.
    pub tested: usize,
}

impl<'t> Refuter<'t> {
    pub fn new(
        theory: &'t Theory,
        equivalence: Equivalence,
        equation: &Equation,
        budget: &Budget,
    ) -> Refuter<'t> {
        let actions = useful_actions(theory, &equation.actions());
        Refuter {
            store: Processes::new(theory, budget.meter()),
            equivalence,
            sides: equation.sides().map(Listing::of),
            variables: equation.variables().into_iter().sorted().collect(),
            small: SmallTerms::new(theory, &actions),
            actions,
            evaluated: FxHashMap::default(),
            tested: 0,
        }
    }

    /// Whether the sides differ when the variables, in sorted order, take these values.
    fn refutes(&mut self, values: &[Term]) -> Result<bool, Stop> {
        let mut processes = Vec::new();
        for value in values {
            if !self.evaluated.contains_key(value) {
                self.evaluated.insert(value.clone(), self.store.of_term(value)?);
            }
            processes.push(self.evaluated[value]);
        }
        let valuation = |name| self.variables.get_index_of(&name).map(|at| processes[at]);
        let (p, q) = (
            self.store.evaluate(&self.sides[0], &valuation)?,
            self.store.evaluate(&self.sides[1], &valuation)?,
        );
        let differs = !self.store.equivalent(self.equivalence, p, q)?;
        self.tested += 1;
        Ok(differs)
    }

    fn valuation(&self, values: Vec<Term>) -> Substitution {
        self.variables.iter().copied().zip(values).collect()
    }

    /// Tries about `count` valuations.
    pub fn search(&mut self, count: usize) -> Result<Option<Substitution>, Stop> {
        let mut values = vec![Term::nil(); self.variables.len()];
        for weight in 0..=HEAVIEST * values.len() {
            if self.tested < count && self.distribute(&mut values, 0, weight, count)? {
                return Ok(Some(self.valuation(values)));
            }
        }
        let mut random = fastrand::Rng::with_seed(1);
        let mut telling = self.telling_valuations().into_iter();
        for attempt in 0..count / RANDOM_SHARE {
            let values = telling.next().unwrap_or_else(|| {
                let density = 1 + attempt % self.variables.len().max(1);
                let value = |_| match random.usize(..self.variables.len()) < 2 * density {
                    true => self.small.random(&self.actions, 1 + attempt % 4, &mut random),
                    false => Term::nil(),
                };
                (0..self.variables.len()).map(value).collect()
            });
            if self.refutes(&values)? {
                return Ok(Some(self.shrunk(values)));
            }
        }
        Ok(None)
    }

    /// Valuations that chance is unlikely to hit: each variable has an action of its own; or all
    /// of them offer every action, so that whatever can communicate does.
    fn telling_valuations(&self) -> Vec<Vec<Term>> {
        let (theory, variables) = (self.store.theory, self.variables.len());
        let step = |action| Term::prefix(action, Term::nil());
        let symmetry = theory.symmetry(self.actions.iter().copied(), &[]);
        let marked = symmetry.generic().take(variables).map(step).collect_vec();
        let offered = self.actions.iter().copied().take(MOST_OFFERED.min(self.small.widest));
        let willing = vec![Term::chain(Operator::Sum, offered.map(step)); variables];
        [marked, willing].into_iter().filter(|values| values.len() == variables).collect()
    }

    /// Tries every way to give `weight` more prefixes to the variables from `first` on.
    fn distribute(
        &mut self,
        values: &mut [Term],
        first: usize,
        weight: usize,
        count: usize,
    ) -> Result<bool, Stop> {
        if weight == 0 {
            return self.refutes(values);
        }
        for at in first..values.len() {
            let room = HEAVIEST * (values.len() - at - 1);
            for own in (weight.saturating_sub(room).max(1)..=weight.min(HEAVIEST)).rev() {
                for value in self.small.of_weight(own).to_vec() {
                    values[at] = value;
                    if self.tested < count
                        && deep(|| self.distribute(values, at + 1, weight - own, count))?
                    {
                        return Ok(true);
                    }
                }
            }
            values[at] = Term::nil();
            if self.tested >= count {
                break;
            }
        }
        Ok(false)
    }

    /// Makes a refuting valuation smaller for as long as it still refutes and the limits last.
    pub fn shrunk(&mut self, mut values: Vec<Term>) -> Substitution {
        let last = self.tested + SHRINKING_ATTEMPTS;
        let mut at = 0;
        'variables: while at < values.len() {
            let current = values[at].clone();
            for candidate in smaller(&current) {
                values[at] = candidate;
                match if self.tested < last { self.refutes(&values).ok() } else { None } {
                    Some(true) => continue 'variables,
                    Some(false) => {}
                    None => break,
                }
            }
            values[at] = current;
            at += 1;
        }
        self.valuation(values)
    }
}

/// Terms with one part of `term` left out, the largest cuts first.
fn smaller(term: &Term) -> Vec<Term> {
    const LARGEST_OPENED: usize = 400;
    let mut candidates: Vec<Term> =
        (!term.is_nil()).then(Term::nil).into_iter().chain(term.args().iter().cloned()).collect();
    for (at, arg) in term.args().iter().enumerate().filter(|_| term.size() <= LARGEST_OPENED) {
        let parts =
            smaller(arg).into_iter().filter(|part| term.head() != Head::SUM || !part.is_nil());
        candidates.extend(parts.map(|part| term.with_arg(at, &part)));
    }
    candidates.into_iter().unique().collect()
}
