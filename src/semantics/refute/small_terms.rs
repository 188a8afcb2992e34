//! Small closed terms of a signature, as values for variables. They are the same on every run.

use crate::budget::Budget;
use crate::sorting::Ordered;
use crate::term::{
    Action, ActionMap, Definitions, Effect, Equation, Head, MapContents, MapSort, Name, Operator,
    OrderedSet, Parameter, Substitution, Term,
};
use crate::theory::{Behaviour, Theory, complements, well_formed};
use crate::trial;
use crate::trial::{Preference, Tuples};
use itertools::Itertools;
use std::ops::ControlFlow;

/// The actions worth giving a variable: those that the equation can meet or show, then others.
pub fn useful_actions(theory: &Theory, mentioned: &OrderedSet<Action>) -> Vec<Action> {
    let symmetry = theory.symmetry(mentioned.iter().copied(), &[]);
    let with_partners = |action: &Action| {
        let partners =
            theory.communication().partners(*action).into_iter().map(|(partner, _)| partner);
        std::iter::once(*action).chain(partners)
    };
    // Of a large table only the first actions are used, so each comes beside its partners.
    let talking =
        symmetry.named.iter().ordered_by(|it| theory.communication().partners(**it).is_empty());
    let known = mentioned.iter().chain(talking).flat_map(with_partners);
    let mut visible = known.filter(|action| action.is_visible()).unique().collect_vec();
    if visible.len() < Budget::VALUE_ACTIONS {
        visible.sort();
    }
    let fresh = symmetry.generic().take(if visible.is_empty() { 2 } else { 1 });
    let fresh = fresh.flat_map(|it| symmetry.pair(it)).collect_vec();
    let silent = theory.has_prefix(Action::Tau).then_some(Action::Tau);
    let mut actions = visible.iter().copied().chain(fresh).collect_vec();
    if complements::needed_by_rules(theory) {
        actions.extend(symmetry.with_unpaired_actions().choices(actions.clone()).1.pop());
    }
    actions.extend(silent);
    actions
}

/// Closed terms by their number of steps.
pub struct SmallTerms<'t> {
    theory: &'t Theory,
    actions: Vec<Action>,
    /// What puts two behaviours side by side: choice, or failing that parallel composition.
    joint: Option<Operator>,
    /// For each weight, sets of summands, as positions in `summands` in rising order.
    sets: Vec<Vec<Vec<usize>>>,
    summands: Vec<(usize, Term)>,
    terms: Vec<Vec<Term>>,
}

impl<'t> SmallTerms<'t> {
    pub fn new(theory: &'t Theory, actions: &[Action]) -> SmallTerms<'t> {
        let dropped = Budget::VALUE_ACTIONS - 3..actions.len().saturating_sub(3);
        let actions = actions
            .iter()
            .enumerate()
            .filter(|(at, _)| !dropped.contains(at))
            .map(|(_, it)| *it)
            .collect_vec();
        let least = theory.zero().unwrap_or_else(|| theory.calculus().action(actions[0]));
        SmallTerms {
            theory,
            actions,
            joint: [theory.calculus().choice(), Operator::Parallel]
                .into_iter()
                .find(|it| theory.signature().has(*it)),
            sets: vec![vec![Vec::new()]],
            summands: Vec::new(),
            terms: vec![vec![least]],
        }
    }

    pub fn least(&self) -> Term {
        self.terms[0][0].clone()
    }

    fn fits(&self, term: &Term) -> bool {
        well_formed::fault(self.theory, term.head()).is_none()
    }

    /// The terms side by side, or the first alone if the signature cannot do that.
    pub fn joined(&self, terms: impl IntoIterator<Item = Term>) -> Term {
        let join = |first: Term, next| {
            self.joint.map_or(first.clone(), |joint| Term::binary(joint, first, next))
        };
        terms.into_iter().reduce(join).unwrap_or_else(|| self.least())
    }

    fn steps_of_weight(&self, weight: usize) -> Vec<Term> {
        let calculus = self.theory.calculus();
        let prefixed = self.terms[weight - 1].iter().cartesian_product(&self.actions);
        let prefixed = prefixed.map(|(body, action)| calculus.step(*action, body.clone()));
        let mut ending = Vec::new();
        if weight == 1 && calculus.has_termination() {
            ending.extend(self.actions.iter().map(|action| calculus.action(*action)));
            ending.push(calculus.end());
        }
        ending
            .into_iter()
            .chain(prefixed)
            .filter(|term| self.fits(term))
            .take(Budget::VALUES_OF_A_WEIGHT)
            .collect()
    }

    /// Each operator over single actions. Without choice, deadlock or `tau`, these can be processes that
    /// no basic term is.
    fn applications(&self) -> Vec<Term> {
        let theory = self.theory;
        let is_silent_written = theory.has_prefix(Action::Tau);
        if self.joint == Some(Operator::Sum)
            && !theory.calculus().has_termination()
            && is_silent_written
        {
            return Vec::new();
        }
        let mut actions =
            self.actions.iter().map(|action| theory.calculus().action(*action)).collect_vec();
        if !is_silent_written {
            // A rule may hide what follows a step.
            let twice = self
                .actions
                .iter()
                .map(|it| theory.calculus().step(*it, theory.calculus().action(*it)));
            actions.extend(twice.filter(|term| self.fits(term)));
        }
        let operators = theory
            .signature()
            .operators
            .iter()
            .filter(|it| theory.signature().parameter_sort(**it).is_none());
        let applied = operators.flat_map(|operator| {
            let args = std::iter::repeat_n(&actions, theory.signature().arity(*operator))
                .multi_cartesian_product();
            args.map(|args| Term::new(Head::Op(*operator), args.into_iter().cloned()))
                .take(Budget::VALUES_OF_A_WEIGHT / 4)
        });
        let hidden = if is_silent_written { None } else { self.hidden_step() };
        applied.chain(hidden).collect()
    }

    /// Some processes with loops, if the signature has such. Those that can diverge come first.
    pub fn loops(&self) -> Vec<Term> {
        let theory = self.theory;
        let calculus = theory.calculus();
        if theory.behaviour() == Behaviour::Finite {
            return Vec::new();
        }
        let actions = self
            .actions
            .iter()
            .copied()
            .ordered_by(|it| it.is_visible())
            .take(Budget::SPOT_CHECK_ACTIONS)
            .collect_vec();
        let exit = calculus.action(self.actions[0]);
        let mut loops = Vec::new();
        for again in actions
            .iter()
            .filter(|_| theory.signature().has_recursion)
            .map(|it| calculus.step(*it, Definitions::placeholder(0)))
        {
            let bodies = [again.clone(), calculus.sum([again, exit.clone()])];
            loops.extend(
                bodies.map(|body| Definitions::of(vec![Name::new("X")], vec![body]).process(0)),
            );
        }
        let parameters = actions
            .iter()
            .copied()
            .map(Parameter::from)
            .chain(trial::some_parameters(theory, &self.actions, 1))
            .collect_vec();
        let mut values =
            actions.iter().map(|it| calculus.action(*it)).chain([self.least()]).collect_vec();
        if theory.signature().has(Operator::Empty) {
            values.insert(0, calculus.end());
        }
        for (head, arity) in trial::heads_over(theory, &parameters)
            .into_iter()
            .filter(|(head, _)| head.operator().is_some_and(|it| theory.loops(it)))
        {
            let args = std::iter::repeat_n(&values, arity).multi_cartesian_product();
            loops.extend(
                args.map(|args| Term::new(head, args.into_iter().cloned()))
                    .take(Budget::SPOT_CHECK_ACTIONS),
            );
        }
        loops.retain(|it| well_formed::are_own_terms(theory, [it]));
        loops
    }

    /// Internal choices between lighter terms, where those give the silent steps.
    fn internal_choices(&self, weight: usize) -> Vec<Term> {
        let Some(internal) = self.theory.calculus().internal_choice() else { return Vec::new() };
        let pairs = (0..weight).flat_map(|left| {
            self.terms[left].iter().cartesian_product(&self.terms[weight - 1 - left])
        });
        let choices = pairs
            .filter(|(p, q)| p <= q)
            .map(|(p, q)| Term::binary(internal, p.clone(), q.clone()));
        choices.take(Budget::VALUES_OF_A_WEIGHT / 4).collect()
    }

    /// A silent step, written with hiding.
    fn hidden_step(&self) -> Option<Term> {
        let action = self.actions[0];
        let set = ActionMap::new(MapContents {
            sort: MapSort::Set,
            name: None,
            pairing: self.theory.pairing(),
            entries: vec![(action, None)],
        })?;
        let hidden = Term::new(
            Head::Op(Operator::Map(Effect::Hide, set)),
            [self.theory.calculus().action(action)],
        );
        self.fits(&hidden).then_some(hidden)
    }

    /// The terms of each weight up to this one.
    pub fn up_to(&mut self, weight: usize) -> &[Vec<Term>] {
        while self.terms.len() <= weight.min(Budget::VALUE_WEIGHT) {
            let weight = self.terms.len();
            self.summands
                .extend(self.steps_of_weight(weight).into_iter().map(|step| (weight, step)));
            let extended = self.summands.iter().enumerate().flat_map(|(last, (own, _))| {
                let fitting = self.sets[weight - own]
                    .iter()
                    .filter(move |set| set.last().is_none_or(|before| *before < last));
                fitting.map(move |set| [&set[..], &[last]].concat())
            });
            let all = extended.filter(|set| set.len() == 1 || self.joint.is_some()).collect_vec();
            let stride = all.len().div_ceil(Budget::VALUES_OF_A_WEIGHT).max(1);
            let sets = all.into_iter().step_by(stride).collect_vec();
            let terms = sets
                .iter()
                .map(|set| self.joined(set.iter().map(|at| self.summands[*at].1.clone())));
            self.terms.push(
                terms
                    .chain(if weight == 2 {
                        [self.applications(), self.loops()].concat()
                    } else {
                        Vec::new()
                    })
                    .chain(self.internal_choices(weight))
                    .collect(),
            );
            self.sets.push(sets);
        }
        &self.terms[..=weight.min(Budget::VALUE_WEIGHT)]
    }

    pub fn random(&self, actions: &[Action], depth: usize, random: &mut fastrand::Rng) -> Term {
        let calculus = self.theory.calculus();
        let width = if depth == 0 { 0 } else { random.usize(0..=3) };
        let summand = |_| {
            let action = actions[random.usize(..actions.len())];
            let step = calculus.step(action, self.random(actions, random.usize(..depth), random));
            let other = match (calculus.has_termination()).then(|| random.usize(..6)) {
                Some(0) => Some(calculus.end()),
                Some(1 | 2) => Some(calculus.action(action)),
                _ => None,
            };
            let fitting = other.into_iter().chain([step]).find(|term| self.fits(term));
            fitting.unwrap_or_else(|| calculus.action(action))
        };
        let summands = (0..width).map(summand).unique().collect_vec();
        match calculus.internal_choice() {
            Some(internal) if summands.len() > 1 && random.bool() => {
                Term::binary(internal, summands[0].clone(), self.joined(summands[1..].to_vec()))
            }
            _ => self.joined(summands),
        }
    }

    /// Terms with one part of `term` left out, the largest cuts first.
    pub fn smaller(&self, term: &Term) -> Vec<Term> {
        let least = self.least();
        let mut candidates = (*term != least)
            .then_some(least.clone())
            .into_iter()
            .chain(term.args().iter().cloned())
            .collect_vec();
        let opened = if term.size() <= Budget::SHRUNK_VALUE_SIZE { term.args() } else { &[] };
        for (at, arg) in opened.iter().enumerate() {
            let parts = self
                .smaller(arg)
                .into_iter()
                .filter(|part| term.head() != Head::SUM || *part != least);
            candidates.extend(parts.map(|part| term.with_arg(at, &part)));
        }
        candidates.into_iter().unique().collect()
    }
}

/// The first `count` closed valuations for `equation` over `actions`, the lightest first.
pub fn small_valuations(
    theory: &Theory,
    actions: &[Action],
    equation: &Equation,
    count: usize,
) -> Vec<Substitution> {
    const HEAVIEST: usize = 2;
    let variables = equation.variables();
    let length = variables.len();
    let fits = |values: &usize| values.saturating_pow(length as u32) <= count * count;
    let mut room = (2..=Budget::INSTANCE_VALUES).rev().find(fits).unwrap_or(2);
    let mut levels = SmallTerms::new(theory, actions).up_to(HEAVIEST).to_vec();
    let mut seen = OrderedSet::default();
    for level in &mut levels {
        level.retain(|term| seen.insert(term.clone()));
        level.truncate(room);
        room -= level.len();
    }
    let mut valuations = Vec::new();
    let mut keep = |values: &[Term]| {
        valuations.push(variables.iter().copied().zip(values.iter().cloned()).collect());
        if valuations.len() < count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let tuples = Tuples { levels: &levels, length, preference: Preference::Light };
    for weight in 0..=HEAVIEST * length {
        if tuples.of_weight(weight, &mut keep).is_break() {
            break;
        }
    }
    valuations
}
