//! Removes an operator from closed terms. Its arguments start as variables, and are split where no
//! equation takes the case to calls that descend.

use super::InductionProver;
use crate::budget::{Budget, Stop, attempt};
use crate::derive::Workbench;
use crate::rewrite;
use crate::sorting::{Ordered, order_by};
use crate::theory::well_formed;

use crate::kernel::{self, CasePattern, Cases, Claim, Reading, Split, Transitions};
use crate::proof::Derivation;
use crate::rewrite::sorted;
use crate::stack::deep;
use crate::term::{self, Action, Equation, Head, Name, Operator, Parameter, Term};
use crate::theory::{Equivalence, Theory};
use crate::verdict::Verdict;
use itertools::Itertools;

/// A case that no equation was found for.
#[derive(Clone)]
pub struct Stuck {
    pub operator: Operator,
    pub pattern: CasePattern,
}

/// Which cases get a search when no axiom fits them as it stands.
#[derive(Clone, Copy, PartialEq)]
enum Searched {
    /// Those that cannot be split further.
    Last,
    All,
}

/// Why a case has no tree.
enum Unremoved {
    Stuck(Box<CasePattern>),
    Stopped(Stop),
}

impl From<Stop> for Unremoved {
    fn from(stop: Stop) -> Unremoved {
        Unremoved::Stopped(stop)
    }
}

impl Stuck {
    pub fn subject(&self, theory: &Theory) -> Term {
        subject(theory, self.operator, &self.pattern)
    }
}

fn subject(theory: &Theory, operator: Operator, pattern: &CasePattern) -> Term {
    Term::new(
        pattern.head(theory, operator),
        pattern.values.iter().map(|value| sorted(theory, value)),
    )
}

/// How deep the axioms look into the arguments of the operator: in summands, and in steps.
fn pattern_depth(theory: &Theory, operator: Operator) -> (usize, usize) {
    fn depth(theory: &Theory, term: &Term) -> usize {
        let below = |it: &Term| {
            theory
                .calculus()
                .as_step(it)
                .and_then(|(_, body)| body)
                .map_or(0, |body| deep(|| depth(theory, body)))
        };
        if term.as_var().is_some() || !theory.calculus().is_constructor(term) {
            0
        } else {
            1 + theory.calculus().summands(term).iter().map(below).max().unwrap_or(0)
        }
    }
    let sides = theory
        .axioms()
        .iter()
        .flat_map(|it| it.equation.terms())
        .filter(|it| it.head().is_like(Head::Op(operator)));
    let args = sides.flat_map(Term::args).collect_vec();
    let steps = |arg: &&Term| {
        theory.calculus().summands(arg).iter().filter(|it| it.as_var().is_none()).count()
    };
    let widest = args.iter().map(steps).max().unwrap_or(0).max(1);
    // Among more summands than there are actions, two have the same.
    let actions = Some(theory.alphabet().listed().count())
        .filter(|count| widest > 1 && *count <= 2 * Budget::SAMPLED_PARTS);
    (
        1 + widest.max(actions.unwrap_or(0)),
        args.iter().map(|arg| depth(theory, arg)).max().unwrap_or(0).clamp(1, 4),
    )
}

/// Results that the semantics proves equal to the case: its steps, or its parts one by one.
pub fn proposals(bench: &Workbench, subject: &Term) -> Vec<Equation> {
    let theory = &*bench.theory;
    let budget = bench.budget.capped(Budget::GLANCE);
    let calculus = theory.calculus();
    let steps = |term: &Term| {
        let moves = Transitions::new(theory, budget.meter()).of(term).ok()?;
        let summand = |(action, rest): &(Action, Term)| match (action, rest.head()) {
            (Action::Done, _) => calculus.end(),
            (_, Head::EMPTY) => calculus.action(*action),
            _ => calculus.step(*action, rest.clone()),
        };
        Some(calculus.sum(moves.iter().map(summand)))
    };
    let mut results = steps(subject).into_iter().collect_vec();
    for (at, arg) in subject.args().iter().enumerate() {
        let parts = calculus.summands(arg);
        let with = |parts: &mut dyn Iterator<Item = &Term>| {
            subject.with_arg(at, &calculus.sum(parts.cloned()))
        };
        let without = |one: &Term| with(&mut parts.iter().filter(|it| *it != one));
        if parts.len() < 2 {
            continue;
        }
        for one in &parts {
            results
                .extend([without(one), calculus.sum([with(&mut [one].into_iter()), without(one)])]);
        }
        if parts.len() > 2 {
            let pairs = parts.iter().array_combinations();
            results.extend(pairs.map(|[a, b]| calculus.sum([without(b), without(a)])));
        }
    }
    results.extend(subject.args().iter().cloned());
    let semantics = crate::semantics::Semantics::new(theory, &budget);
    let goals = results.into_iter().unique().map(|result| Equation::new(subject.clone(), result));
    goals
        .filter(|goal| {
            well_formed::first_fault(theory, goal.terms()).is_none()
                && semantics.symbolic(goal) == Ok(Verdict::Yes)
        })
        .collect()
}

struct Remover<'a, 'b> {
    prover: &'b mut InductionProver<'a>,
    at: usize,
    operator: Operator,
    /// The family that expands it over sums of steps, if there is one.
    expansion: Option<Name>,
    pattern_depth: (usize, usize),
    searched: Searched,
    cases: usize,
    /// Each settled case that needs no hypothesis, with the variables that have a summand.
    rules: Vec<(Derivation, Vec<Name>)>,
}

impl Remover<'_, '_> {
    fn subject(&self, pattern: &CasePattern) -> Term {
        subject(&self.prover.bench.theory, self.operator, pattern)
    }

    /// Settles the case by one fact as it stands, or by oriented rewriting.
    fn at_once(&mut self, pattern: &CasePattern) -> Result<Option<(Cases, Derivation)>, Stop> {
        let subject = self.subject(pattern);
        let prover = &self.prover.prover.knowing(&pattern.entries);
        let budget = self.prover.bench.budget.capped(Budget::GLANCE);
        let steps = attempt(
            rewrite::root_steps(prover, rewrite::readings(prover), &subject, &mut budget.meter())
                .map(Some),
        )?;
        let calculus = pattern.calculus;
        let calls = |step: &Derivation| {
            step.to().occurrences().filter(|it| !calculus.is_constructor(it)).count()
        };
        let steps = steps
            .into_iter()
            .flatten()
            .ordered_by(|step| (calls(step) > 0, step.citations(), step.to().size()));
        let basic = calculus.is_constructor(&subject).then(|| Derivation::same(subject.clone()));
        let reduced = std::iter::once_with(|| {
            prover.reduction(&subject, &budget.capped(Budget::BRIEF_JOIN)).ok()
        })
        .flatten();
        for derivation in basic.into_iter().chain(steps).chain(reduced) {
            if let Some(cases) = self.prover.settled(self.at, pattern, &derivation, &[])? {
                return Ok(Some((cases, derivation)));
            }
        }
        Ok(None)
    }

    fn by_search(&mut self, pattern: &CasePattern) -> Result<Option<Cases>, Stop> {
        let hypotheses = self.prover.known(pattern);
        let bench = self.prover.bench;
        let knowing = (!pattern.entries.is_empty())
            .then(|| bench.on(bench.theory.knowing(&pattern.entries).into_owned()));
        for goal in proposals(knowing.as_ref().unwrap_or(bench), &self.subject(pattern)) {
            if let Some(cases) = self.prover.derive(self.at, pattern, &goal, &hypotheses)? {
                return Ok(Some(cases));
            }
        }
        Ok(None)
    }

    /// The variables among the summands of `term` that the axioms can see, each with the number of
    /// summands beside it.
    fn visible(&self, term: &Term, depth: usize, found: &mut Vec<(usize, Name)>) {
        let calculus = self.prover.bench.theory.calculus();
        let parts = calculus.summands(term);
        let steps = parts.iter().filter(|it| it.as_var().is_none()).count();
        let rank = steps + depth * self.pattern_depth.0;
        if steps < self.pattern_depth.0 {
            found.extend(parts.iter().filter_map(Term::as_var).map(|name| (rank, name)));
        }
        if depth + 1 < self.pattern_depth.1 {
            for body in parts.iter().filter_map(|it| calculus.as_step(it)?.1) {
                self.visible(body, depth + 1, found);
            }
        }
    }

    /// The split after which most parts are settled at once. A split into two sums counts only if it
    /// settles those, since it tells nothing about actions.
    fn best_split(
        &mut self,
        pattern: &CasePattern,
    ) -> Result<Option<(Split, Vec<CasePattern>)>, Stop> {
        let theory = &*self.prover.bench.theory;
        let mut stable = pattern.values.iter().filter_map(Term::as_var).map(Split::Stable);
        if self.expansion.is_some() {
            return Ok(stable.find_map(|split| Some((split, pattern.split(theory, split)?))));
        }
        if pattern.parameter.is_none()
            && let Some(parts) = pattern.split(theory, Split::Parameter)
        {
            return Ok(Some((Split::Parameter, parts)));
        }
        let open = pattern.parameter.and_then(Parameter::map).and_then(|map| {
            term::actions(&pattern.values).into_iter().find(|it| map.image(*it).is_err())
        });
        if let Some(split) = open.map(Split::Image) {
            return Ok(pattern.split(theory, split).map(|parts| (split, parts)));
        }
        let offered = pattern.values.iter().map(|value| term::actions([value])).collect_vec();
        let pairs = offered
            .iter()
            .array_combinations()
            .flat_map(|[ours, theirs]| ours.iter().cartesian_product(theirs));
        let mut entries = pairs.map(|(a, b)| Split::Entry([*a, *b]));
        if theory.communication().is_any()
            && let Some(found) =
                entries.find_map(|split| Some((split, pattern.split(theory, split)?)))
        {
            return Ok(Some(found));
        }
        let mut variables = Vec::new();
        for value in pattern.values.iter() {
            self.visible(value, 0, &mut variables);
        }
        order_by(&mut variables, |(rank, _)| *rank);
        let shapes = variables.iter().map(|(_, name)| Split::Shape(*name));
        let mut best: Option<(usize, Split, Vec<CasePattern>)> = None;
        let number = pattern
            .parameter
            .and_then(Parameter::linear)
            .filter(|it| it.constant < Budget::NUMBER_SPLITS);
        let least = variables.iter().map(|(_, name)| Split::Least(*name));
        for split in shapes.chain(number.map(|_| Split::Parameter)).chain(least) {
            let Some(parts) = pattern.split(theory, split) else { continue };
            let sampled = parts.iter().enumerate().filter(|(at, _)| {
                *at < Budget::SAMPLED_PARTS || at + Budget::SAMPLED_PARTS >= parts.len()
            });
            let size_change = self.prover.size_change.clone();
            let settled: Vec<bool> =
                sampled.map(|(_, part)| Ok(self.at_once(part)?.is_some())).try_collect()?;
            self.prover.size_change = size_change;
            if matches!(split, Split::Shape(_)) && theory.has_choice() {
                if settled.last() == Some(&true) {
                    return Ok(Some((split, parts)));
                }
                continue;
            }
            let score = 100 * settled.iter().filter(|it| **it).count() / settled.len().max(1);
            if best.as_ref().is_none_or(|(known, ..)| score > *known) {
                best = Some((score, split, parts));
            }
        }
        Ok(best.map(|(_, split, parts)| (split, parts)))
    }

    fn tree(&mut self, pattern: &CasePattern) -> Result<Cases, Unremoved> {
        self.prover.bench.budget.poll()?;
        self.cases += 1;
        if self.cases > Budget::REMOVAL_CASES {
            return Err(Unremoved::Stuck(Box::new(pattern.clone())));
        }
        if let Some(law) = self.expansion
            && pattern.is_stable()
        {
            let calls = self.prover.claims.expansion_calls(self.at);
            if self.prover.size_change.admit(calls, &mut self.prover.bench.budget.meter())? {
                return Ok(Cases::Expanded(law));
            }
        }
        if let Some((cases, derivation)) = self.at_once(pattern)? {
            let has_summands =
                pattern.ranges.iter().filter(|(_, range)| range.has_summand).map(|(name, _)| *name);
            self.rules
                .extend(pattern.entries.is_empty().then(|| (derivation, has_summands.collect())));
            return Ok(cases);
        }
        let split = self.best_split(pattern)?;
        let is_last = split.is_none() || self.searched == Searched::All;
        if is_last && let Some(cases) = self.by_search(pattern)? {
            return Ok(cases);
        }
        let (split, parts) = split.ok_or_else(|| Unremoved::Stuck(Box::new(pattern.clone())))?;
        Ok(Cases::Split(split, parts.iter().map(|part| self.tree(part)).try_collect()?))
    }
}

#[derive(Default)]
pub struct Removals {
    pub stuck: Vec<Stuck>,
    pub rules: Vec<(Derivation, Vec<Name>)>,
}

fn remove(
    prover: &mut InductionProver,
    operator: Operator,
    rules: &mut Vec<(Derivation, Vec<Name>)>,
) -> Result<Option<Stuck>, Stop> {
    let at = prover.claim(Claim::Reduces(operator), Reading::AsSummands);
    let start = prover.start(at);
    let pattern_depth = pattern_depth(&prover.bench.theory, operator);
    let theory = &prover.bench.theory;
    let mut families = theory.axioms().iter().filter(|it| it.is_family()).map(|it| it.name);
    let expansion = families.find(|name| kernel::check_expansion(theory, operator, *name).is_ok());
    let before = prover.size_change.clone();
    prover.bench.report(|| format!("removing {operator} from closed terms"));
    let mut stuck = None;
    for searched in [Searched::Last, Searched::All] {
        prover.searches = 0;
        let mut remover = Remover {
            prover,
            at,
            operator,
            expansion,
            pattern_depth,
            searched,
            cases: 0,
            rules: Vec::new(),
        };
        match remover.tree(&start) {
            Ok(cases) => {
                rules.extend(remover.rules);
                prover.proved[at] = Some(cases);
                return Ok(None);
            }
            Err(Unremoved::Stopped(stop)) => return Err(stop),
            Err(Unremoved::Stuck(pattern)) => {
                let pattern = *pattern;
                // Searching earlier cannot help a case that has no more summands to be split.
                let has_rest = pattern
                    .values
                    .iter()
                    .flat_map(|it| pattern.calculus.summands(it))
                    .any(|it| it.as_var().is_some());
                (prover.size_change, stuck) = (before.clone(), Some(Stuck { operator, pattern }));
                if !has_rest {
                    break;
                }
            }
        }
    }
    Ok(stuck)
}

/// Proves by induction the laws of `0` that are valid and that rewriting does not show.
fn add_unit_laws(prover: &mut InductionProver) -> Result<bool, Stop> {
    let bench = prover.bench;
    let before = prover.closed_laws.len();
    let [x] = bench.theory.variables();
    for operator in kernel::to_remove(&bench.theory).filter(|it| it.is_infix()) {
        let law = Equation::new(
            Term::binary(operator, x.clone(), bench.theory.calculus().unit(operator)),
            x.clone(),
        );
        let is_valid = well_formed::first_fault(&bench.theory, law.sides()).is_none()
            && bench.semantics().under(Equivalence::Bisimilarity).symbolic(&law)
                == Ok(Verdict::Yes);
        if is_valid && !prover.prover.joins(&law, &bench.budget.capped(Budget::GLANCE)) {
            let at = prover.claim(Claim::Holds(law), Reading::AsSummands);
            if !prover.induct(at)? {
                prover.claims.claims.pop();
                prover.proved.pop();
            }
        }
    }
    Ok(prover.closed_laws.len() > before)
}

/// Removes every operator that it can. An early choice may block a later operator, so one that is
/// stuck gets a turn at going first.
pub fn remove_all(prover: &mut InductionProver) -> Result<Removals, Stop> {
    let mut order = kernel::to_remove(&prover.bench.theory).collect_vec();
    for operator in &order {
        prover.claim(Claim::Reduces(*operator), Reading::AsSummands);
    }
    let mut before = prover.size_change.clone();
    let mut first = None::<Removals>;
    let mut has_units = false;
    let mut promoted = order.first().copied().into_iter().collect_vec();
    loop {
        let mut removals = Removals::default();
        for operator in &order {
            removals.stuck.extend(remove(prover, *operator, &mut removals.rules)?);
        }
        let Some(Stuck { operator, pattern }) = removals.stuck.first().cloned() else {
            return Ok(removals);
        };
        let at = prover.claim(Claim::Reduces(operator), Reading::AsSummands);
        prover.size_change = before.clone();
        let mut probe = Remover {
            prover,
            at,
            operator,
            expansion: None,
            pattern_depth: (0, 0),
            searched: Searched::Last,
            cases: 0,
            rules: Vec::new(),
        };
        let is_blocked = !promoted.contains(&operator) && probe.at_once(&pattern)?.is_some();
        prover.size_change = before.clone();
        first.get_or_insert(removals);
        if is_blocked {
            promoted.push(operator);
            order_by(&mut order, |it| *it != operator);
        } else if !has_units && add_unit_laws(prover)? {
            has_units = true;
        } else {
            return Ok(first.unwrap_or_default());
        }
        before = prover.size_change.clone();
    }
}
