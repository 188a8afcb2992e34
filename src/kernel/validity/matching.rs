//! Matches the steps of one pair of open terms, as its relation demands. Each step of the first term must
//! be answered wherever its premises hold. The manual has the argument under `up-to-context`.

use super::domain::{Domain, is_stable, residual_number, settled};
use super::guard::{Bound, Guard};
use super::ruloid::{Premises, Ruloid, Ruloids};
use crate::budget::{Budget, Meter, Stop};
use crate::kernel::gate::Argument;
use crate::kernel::lts::Label;
use crate::kernel::relation::{Abstraction, Constraint, Definition, Depth, Observer};
use crate::sorting::Ordered;
use crate::stack::deep;
use crate::term::{
    self, Action, Equation, Head, Instantiation, Name, Operator, OrderedSet, Substitution, Term,
    zero_or_successor,
};
use crate::theory::{Equivalence, Termination, complements};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::fmt;
use std::rc::Rc;

/// The claim that under each valuation the defenders together have all that the relation sees of the term.
/// Only the linear relations may have more than one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OpenPair {
    pub equivalence: Equivalence,
    pub term: Term,
    pub defenders: Vec<Term>,
}

impl OpenPair {
    pub fn of(equivalence: Equivalence, term: &Term, defender: &Term) -> OpenPair {
        OpenPair { equivalence, term: term.clone(), defenders: vec![defender.clone()] }
    }

    /// The pair, and under a bisimilarity the same turned round.
    pub fn readings(&self) -> Vec<OpenPair> {
        let mut readings = vec![self.clone()];
        if self.equivalence.is_bisimilarity() {
            readings.extend(
                self.defenders.iter().map(|it| OpenPair::of(self.equivalence, it, &self.term)),
            );
        }
        readings
    }

    /// The term beside the list of the defenders, for what does not depend on their meaning.
    pub fn listed(&self) -> Equation {
        Equation::new(self.term.clone(), Term::chain(Operator::Sum, self.defenders.clone()))
    }

    fn map(&self, mut change: impl FnMut(&Term) -> Term) -> OpenPair {
        let term = change(&self.term);
        OpenPair { term, defenders: self.defenders.iter().map(change).collect(), ..*self }
    }
}

impl fmt::Display for OpenPair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} <= {}", self.term, self.defenders.iter().format(", "))
    }
}

pub type Answering<'a> = dyn FnMut(&mut dyn Targets) -> Result<bool, Stop> + 'a;

/// Says which targets count as related.
pub trait Targets {
    fn meter(&mut self) -> &mut Meter;
    fn are_related(&mut self, pair: &OpenPair) -> Result<bool, Stop>;
    /// Tries to answer one step. A search first does so with what it has.
    fn answer(&mut self, answering: &mut Answering) -> Result<bool, Stop>;
}

/// Whether the target of an answer will do.
type Accepts<'a, 't> =
    dyn FnMut(&mut StepMatcher<'t>, &mut dyn Targets, Term) -> Result<bool, Stop> + 'a;

/// A term, the actions that are chosen, and the number of the first free residual.
type AnswerKey = (Term, Vec<Action>, usize);

struct StepMatcher<'t> {
    ruloids: Ruloids<'t>,
    answers: FxHashMap<AnswerKey, Rc<[Ruloid]>>,
    /// The variables of the pair, if a defender may wait until one is stable.
    settling: Option<OrderedSet<Name>>,
}

fn first_free<'a>(terms: impl IntoIterator<Item = &'a Term>) -> usize {
    term::variables(terms).into_iter().filter_map(residual_number).max().map_or(0, |last| last + 1)
}

/// The answer's target, for each choice of the `given` steps as its own.
fn targets_of(answer: &Ruloid, given: &Premises) -> impl Iterator<Item = Term> {
    let choices = answer.premises.residuals.iter().map(|(offer, own)| {
        let same = given.residuals.iter().filter(|(other, _)| other == offer);
        let same = same.map(|(_, name)| (*own, Term::var(*name))).collect_vec();
        if same.is_empty() { vec![(*own, Term::var(*own))] } else { same }
    });
    choices
        .multi_cartesian_product()
        .map(|choice| Substitution::from_iter(choice).apply(&answer.target))
}

impl<'t> StepMatcher<'t> {
    /// The steps of a term whose residuals are apart from the variables of `pair`.
    fn challenges(
        &self,
        term: &Term,
        pair: &OpenPair,
        meter: &mut Meter,
    ) -> Result<Vec<Ruloid>, Stop> {
        let start =
            Premises { next_residual: first_free(pair.listed().sides()), ..Premises::default() };
        self.ruloids.of(term, &start, None, meter)
    }

    /// The steps of a term over the actions of `given`, with residuals of their own.
    fn answers(
        &mut self,
        term: &Term,
        given: &Premises,
        meter: &mut Meter,
    ) -> Result<Rc<[Ruloid]>, Stop> {
        let key = (term.clone(), given.chosen.clone(), given.next_residual.max(first_free([term])));
        if let Some(known) = self.answers.get(&key) {
            return Ok(known.clone());
        }
        let start = Premises { chosen: key.1.clone(), next_residual: key.2, ..Premises::default() };
        let steps: Rc<[Ruloid]> = self.ruloids.of(term, &start, None, meter)?.into();
        self.answers.insert(key, steps.clone());
        Ok(steps)
    }

    /// Whether, wherever the `given` premises hold, those of a candidate do whose target is accepted.
    fn is_covered(
        &mut self,
        given: &Premises,
        candidates: &[&Ruloid],
        targets: &mut dyn Targets,
        accepts: &mut Accepts<'_, 't>,
    ) -> Result<bool, Stop> {
        let mut unanswered =
            Guard::of(&self.ruloids, given, &given.chosen, Bound::Necessary, targets.meter())?
                .unwrap_or_default();
        let further_needs = |answer: &Ruloid| {
            answer.premises.needs.iter().filter(|it| !given.needs.contains(it)).count()
        };
        // A step that nothing promises can be relied on only if a negative premise fails without it.
        let has_negation = !given.refusals.is_empty()
            || candidates.iter().any(|it| !it.premises.refusals.is_empty());
        let is_promised = |answer: &Ruloid| {
            answer.premises.residuals.iter().all(|(offer, _)| given.needs.contains(offer))
        };
        let candidates = candidates.iter().filter(|it| has_negation || is_promised(it));
        let mut is_open = unanswered.is_satisfiable(targets.meter())?;
        for answer in candidates.ordered_by(|it| further_needs(it)) {
            if !is_open {
                break;
            }
            let mut premises = answer.premises.clone();
            premises.refusals.retain(|refusal| !given.refusals.contains(refusal));
            let meter = targets.meter();
            let guard =
                Guard::of(&self.ruloids, &premises, &given.chosen, Bound::Sufficient, meter)?;
            let Some(guard) = guard else { continue };
            for target in targets_of(answer, given) {
                if deep(|| accepts(self, targets, target))? {
                    unanswered.unless.push(guard);
                    is_open = unanswered.is_satisfiable(targets.meter())?;
                    break;
                }
            }
        }
        Ok(!is_open)
    }

    /// Where the term can go with this label, wherever the `given` premises hold.
    fn surely_after(
        &mut self,
        term: &Term,
        label: Action,
        given: &Premises,
        targets: &mut dyn Targets,
    ) -> Result<Vec<Term>, Stop> {
        let mut reached = Vec::new();
        for answer in
            self.answers(term, given, targets.meter())?.iter().filter(|it| it.label == label)
        {
            if answer.premises.needs.iter().all(|it| given.needs.contains(it))
                && self.is_covered(given, &[answer], targets, &mut |_, _, _| Ok(true))?
            {
                reached.extend(targets_of(answer, given));
            }
        }
        Ok(reached)
    }

    /// The terms in which one variable under patient arguments has taken silent steps until it has none.
    fn settled(&self, term: &Term) -> Vec<Term> {
        let Some(taken) = &self.settling else { return Vec::new() };
        match term.head() {
            Head::Var(name) if !is_stable(name) => vec![Term::var(settled(name, taken))],
            Head::Op(operator) => {
                let patient = (0..term.args().len())
                    .filter(|at| self.ruloids.domain.theory.activity().is_patient((operator, *at)));
                let settled = |at: usize| deep(|| self.settled(&term.args()[at])).into_iter();
                patient.flat_map(|at| settled(at).map(move |it| term.with_arg(at, &it))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The terms, and some that they surely reach by silent steps.
    fn silently(
        &mut self,
        starts: Vec<Term>,
        given: &Premises,
        targets: &mut dyn Targets,
    ) -> Result<Vec<Term>, Stop> {
        let mut reached = OrderedSet::from_iter(starts);
        let mut next = 0;
        while next < reached.len() && reached.len() < Budget::SILENT_ANSWERS {
            let term = reached[next].clone();
            reached.extend(self.surely_after(&term, Action::Tau, given, targets)?);
            reached.extend(self.settled(&term));
            next += 1;
        }
        Ok(reached.into_iter().collect())
    }

    /// Whether one step of the `starts` answers the challenge, and then perhaps silent ones if they may `go_on`.
    fn is_answered(
        &mut self,
        challenge: &Ruloid,
        starts: &[Term],
        (equivalence, go_on): (Equivalence, bool),
        targets: &mut dyn Targets,
    ) -> Result<bool, Stop> {
        let given = &challenge.premises;
        let steps: Vec<_> =
            starts.iter().map(|it| self.answers(it, given, targets.meter())).try_collect()?;
        let all = steps.iter().flat_map(|it| it.iter());
        let candidates = all.filter(|it| it.label == challenge.label).collect_vec();
        self.is_covered(given, &candidates, targets, &mut |this, targets, target| {
            let ends =
                if go_on { this.silently(vec![target], given, targets)? } else { vec![target] };
            is_any_related(equivalence, &challenge.target, &ends, targets)
        })
    }

    /// Whether `other` has a step wherever `term` has one, with the same label or one that `stands_in` accepts.
    fn offers_within(
        &mut self,
        [term, other]: [&Term; 2],
        stands_in: fn(Action) -> bool,
        targets: &mut dyn Targets,
    ) -> Result<bool, Stop> {
        for challenge in
            self.challenges(term, &OpenPair::of(Equivalence::Trace, term, other), targets.meter())?
        {
            let steps = self.answers(other, &challenge.premises, targets.meter())?;
            let fits = |it: &&Ruloid| {
                it.label == challenge.label || !it.label.is_joint() && stands_in(it.label)
            };
            let candidates = steps.iter().filter(fits).collect_vec();
            if !self
                .is_covered(&challenge.premises, &candidates, targets, &mut |_, _, _| Ok(true))?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the defender meets the constraint under every valuation.
    fn meets(
        &mut self,
        constraint: Constraint,
        term: &Term,
        defender: &Term,
        targets: &mut dyn Targets,
    ) -> Result<bool, Stop> {
        match constraint {
            Constraint::Nothing => Ok(true),
            Constraint::Deadlock if !self.ruloids.domain.has_deadlock => Ok(true),
            Constraint::Deadlock => self.offers_within([defender, term], |_| true, targets),
            Constraint::Refusals => self.offers_within([defender, term], |_| false, targets),
            Constraint::StableRefusals => {
                self.offers_within([defender, term], |it| it == Action::Tau, targets)
            }
            Constraint::Initials => Ok(self.offers_within([defender, term], |_| false, targets)?
                && self.offers_within([term, defender], |_| false, targets)?),
        }
    }

    /// The defenders that may go on with a run through the pair's term, if one shows what is seen of it there.
    fn following(
        &mut self,
        pair: &OpenPair,
        observer: Observer,
        targets: &mut dyn Targets,
    ) -> Result<Option<Vec<Term>>, Stop> {
        let mut defenders = pair.defenders.clone();
        if observer.misses(Label::TAU) {
            let next_residual = first_free(pair.listed().sides());
            let start = Premises { next_residual, ..Premises::default() };
            defenders = self.silently(defenders, &start, targets)?;
        }
        let mut alike = Vec::new();
        for defender in &defenders {
            let mut is_alike = self.meets(observer.constraint(), &pair.term, defender, targets)?;
            for (p, q) in observer.futures(&pair.term, defender) {
                is_alike =
                    is_alike && targets.are_related(&OpenPair::of(Equivalence::Trace, p, q))?;
            }
            if is_alike && !matches!(observer, Observer::Throughout(_)) {
                return Ok(Some(defenders));
            }
            alike.extend(is_alike.then(|| defender.clone()));
        }
        Ok(Some(alike).filter(|it| !it.is_empty()))
    }

    /// Whether the one defender answers a step under a bisimilarity that hides `tau`.
    fn follows_silently(
        &mut self,
        pair: &OpenPair,
        challenge: &Ruloid,
        (abstraction, depth): (Abstraction, Depth),
        targets: &mut dyn Targets,
    ) -> Result<bool, Stop> {
        let below = pair.equivalence.unrooted();
        let then = (below, abstraction.goes_on_after());
        let may_stay = challenge.label == Action::Tau && depth == Depth::Below;
        if may_stay && is_any_related(below, &challenge.target, &pair.defenders, targets)? {
            return Ok(true);
        }
        if self.is_answered(challenge, &pair.defenders, then, targets)? {
            return Ok(true);
        }
        if depth == Depth::Root && !abstraction.strays_before() {
            return Ok(false);
        }
        let reached = self.silently(pair.defenders.clone(), &challenge.premises, targets)?;
        for before in &reached[1..] {
            if !self.is_answered(challenge, std::slice::from_ref(before), then, targets)? {
                continue;
            }
            if abstraction.strays_before()
                || targets.are_related(&OpenPair::of(below, &pair.term, before))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the defenders together, or one of them, answer a step under a linear relation.
    fn follows_together(
        &mut self,
        pair: &OpenPair,
        challenge: &Ruloid,
        observer: Observer,
        targets: &mut dyn Targets,
    ) -> Result<bool, Stop> {
        let Ruloid { premises: given, label, target } = challenge;
        let is_weak = observer.misses(Label::TAU);
        let mut starts = pair.defenders.clone();
        if is_weak {
            starts = self.silently(starts, given, targets)?;
        }
        let mut reached = starts.clone();
        if !is_weak || *label != Action::Tau {
            let after = starts.iter().map(|it| self.surely_after(it, *label, given, targets));
            reached = after.flatten_ok().try_collect()?;
            reached = if is_weak {
                self.silently(reached, given, targets)?
            } else {
                reached.into_iter().unique().collect()
            };
        }
        let equivalence = pair.equivalence.unrooted();
        let next = OpenPair { equivalence, term: target.clone(), defenders: reached };
        if !next.defenders.is_empty() && targets.are_related(&next)? {
            return Ok(true);
        }
        self.is_answered(challenge, &starts, (equivalence, false), targets)
    }

    /// Whether the defenders of a pair answer one step of its term.
    fn follows(
        &mut self,
        pair: &OpenPair,
        challenge: &Ruloid,
        targets: &mut dyn Targets,
    ) -> Result<bool, Stop> {
        let below = pair.equivalence.unrooted();
        match Definition::of(pair.equivalence) {
            Definition::Silent(abstraction, depth) => {
                self.follows_silently(pair, challenge, (abstraction, depth), targets)
            }
            Definition::Linear(observer) => {
                self.follows_together(pair, challenge, observer, targets)
            }
            Definition::WeakSimulation => {
                let starts = self.silently(pair.defenders.clone(), &challenge.premises, targets)?;
                let is_silent = challenge.label == Action::Tau;
                if is_silent && is_any_related(below, &challenge.target, &starts, targets)? {
                    return Ok(true);
                }
                self.is_answered(challenge, &starts, (below, true), targets)
            }
            _ => self.is_answered(challenge, &pair.defenders, (below, false), targets),
        }
    }

    /// Whether the defenders show what is seen of the term at once, and answer each of its steps.
    fn is_matched(&mut self, pair: &OpenPair, targets: &mut dyn Targets) -> Result<bool, Stop> {
        let mut pair = pair.clone();
        let is_observed = match (Definition::of(pair.equivalence), &pair.defenders[..]) {
            (Definition::Linear(observer), _) => {
                pair.defenders = self.following(&pair, observer, targets)?.unwrap_or_default();
                !pair.defenders.is_empty()
            }
            (Definition::Simulation(constraint), [defender]) => {
                self.meets(constraint, &pair.term, defender, targets)?
            }
            (Definition::NestedSimulation, [defender]) => {
                targets.are_related(&OpenPair::of(Equivalence::Simulation, defender, &pair.term))?
            }
            (
                Definition::Bisimulation | Definition::Silent(..) | Definition::WeakSimulation,
                [_],
            ) => true,
            _ => false,
        };
        if !is_observed {
            return Ok(false);
        }
        for challenge in self.challenges(&pair.term, &pair, targets.meter())? {
            if !targets.answer(&mut |targets| self.follows(&pair, &challenge, targets))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn is_any_related(
    equivalence: Equivalence,
    term: &Term,
    defenders: &[Term],
    targets: &mut dyn Targets,
) -> Result<bool, Stop> {
    defenders.iter().try_fold(false, |any, it| {
        Ok(any || targets.are_related(&OpenPair::of(equivalence, term, it))?)
    })
}

/// Whether the steps of the pair match, and for a bisimilarity those of the pair turned round too. Where they
/// depend on an open number, that is 0 or a successor.
pub fn steps_match(
    domain: Domain,
    pair: &OpenPair,
    targets: &mut dyn Targets,
) -> Result<bool, Stop> {
    let theory = domain.theory;
    // No number of steps shows whether a process diverges.
    if pair.equivalence.sees_divergence() {
        return Ok(false);
    }
    let has_negation = theory.signature().all_rules().any(|rule| rule.negative().next().is_some());
    let mut mentioned = pair.listed().actions();
    if has_negation && theory.alphabet().listed().count() <= Budget::EXACT_GUARD_ALPHABET {
        mentioned.extend(theory.alphabet().listed());
    }
    let mut symmetry = theory.symmetry(mentioned, &[]);
    if complements::needed_by_rules(theory) {
        symmetry = symmetry.with_unpaired_actions();
    }
    let may_wait = |it: &Operator| it.is_declared() || matches!(it, Operator::Map(..));
    let settles = pair.equivalence == Equivalence::StableFailures
        && Argument::Settling.covers(domain.features)
        && domain.termination != Termination::Final
        && term::operators(&pair.defenders).iter().any(may_wait);
    let settling = settles.then(|| pair.listed().variables());
    let ruloids = Ruloids { domain, symmetry };
    let mut matcher = StepMatcher { ruloids, answers: FxHashMap::default(), settling };
    let mut cases = vec![(pair.clone(), 0)];
    while let Some((case, splits)) = cases.pop() {
        let numbers = case.listed().unknown_numbers();
        let terms = [&case.term].into_iter().chain(&case.defenders);
        let mut steps = terms.map(|it| matcher.challenges(it, &case, targets.meter()));
        let may_split = !numbers.is_empty() && splits < Budget::NUMBER_SPLITS;
        if may_split && steps.any(|it| it.is_err_and(|stop| stop == Stop::Generic)) {
            for choice in numbers.into_iter().map(zero_or_successor).multi_cartesian_product() {
                let mut numbers = Instantiation::renaming(&choice.concat());
                cases.push((case.map(|it| numbers.term(it)), splits + 1));
            }
            continue;
        }
        for side in case.readings() {
            if !matcher.is_matched(&side, targets)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
