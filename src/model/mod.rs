//! The search for finite countermodels. An algebra that satisfies the axioms and falsifies an
//! equation shows that the equation does not follow. A SAT solver proposes one to the kernel.

mod circuit;
mod encode;
mod generated;
mod initials;
mod operations;
mod principles;
mod saturated;
mod sets;
mod solver;

use crate::budget::{Budget, Meter, Stop, attempt};
use crate::kernel::{Algebra, Countermodel, Fault, Rejection, Representatives};
use crate::sorting::Ordered;
use crate::term::{self, Action, Equation, Name, Parameter, Term};
use crate::theory::{Alphabet, Behaviour, Sort, Theory, instances};
use crate::trial;
use encode::Problem;
use itertools::Itertools;
use sets::{Exceptions, Seed, SetKind};
use solver::Solved;
use std::borrow::Cow;

/// The alphabet that a model must serve, where the theory fixes none.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Least,
    Infinite,
}

/// The search in rounds for a model in which one of some goals fails.
pub struct ModelSearch<'a> {
    theory: &'a Theory,
    goals: Vec<Equation>,
    extent: Extent,
    /// Each with the smallest size that may have a model; made on first use.
    problems: Vec<(Problem<'a>, usize)>,
    /// The problems, by position, that have no algebra of sets of a kind.
    without_sets: Vec<(usize, SetKind)>,
}

impl<'a> ModelSearch<'a> {
    pub fn new(theory: &'a Theory, goals: Vec<Equation>, extent: Extent) -> ModelSearch<'a> {
        ModelSearch { theory, goals, extent, problems: Vec::new(), without_sets: Vec::new() }
    }

    pub fn size_reached(&self) -> usize {
        self.problems.iter().map(|(_, smallest)| smallest - 1).min().unwrap_or(1)
    }

    /// Ways to share tables: the goals' actions keep their own, and then also what these meet.
    fn representatives(
        theory: &Theory,
        (actions, last_number): (&[Action], u32),
        alphabet: &Alphabet,
    ) -> Vec<Representatives> {
        let listed = alphabet.listed().collect_vec();
        if (1..=Budget::MODEL_ACTION_TABLES).contains(&listed.len())
            && trial::has_few_maps(theory, &listed)
        {
            return vec![if theory.signature().has_numbers() {
                Representatives::Numbers(last_number)
            } else {
                Representatives::None
            }];
        }
        let talking = instances::least_alphabet(theory, [])
            .into_iter()
            .min_by_key(|it| theory.communication().partners(*it).is_empty());
        let mut seeds = actions.to_vec();
        if actions.iter().all(|it| !it.is_visible()) {
            seeds.extend(talking);
        }
        let met = seeds.into_iter().flat_map(|seed| {
            let partners =
                theory.communication().partners(seed).into_iter().flat_map(<[Action; 2]>::from);
            let sources = theory
                .communication()
                .entries()
                .find(|[_, _, result]| *result == seed && seed.is_visible());
            [seed].into_iter().chain(partners).chain(sources.into_iter().flatten())
        });
        let wider = actions
            .iter()
            .copied()
            .chain(met)
            .chain([Action::Tau])
            .unique()
            .take(Budget::MODEL_ACTION_TABLES.max(actions.len()));
        let with_other = |mut own: Vec<Action>| {
            own.retain(|action| alphabet.contains(*action));
            let symmetry = theory.symmetry(own.iter().copied(), &[]);
            let others = listed
                .iter()
                .copied()
                .chain(symmetry.generic().take(usize::from(listed.is_empty())));
            let other = { others }.find(|action| !own.contains(action));
            own.extend(other);
            own
        };
        [actions.to_vec(), wider.collect()]
            .into_iter()
            .map(with_other)
            .dedup()
            .map(Representatives::Beside)
            .collect()
    }

    /// The theory, or under `communication any` the same for a few tables.
    fn theories(&self) -> Vec<Cow<'a, Theory>> {
        if !self.theory.communication().is_any() {
            return vec![Cow::Borrowed(self.theory)];
        }
        let actions = term::actions(self.goals.iter().flat_map(Equation::terms));
        trial::sample_tables(self.theory, actions)
            .take(Budget::MODEL_TABLES)
            .map(Cow::Owned)
            .collect()
    }

    fn pose(
        &self,
        own: Cow<'a, Theory>,
        meter: &mut Meter,
    ) -> Result<Vec<(Problem<'a>, usize)>, Stop> {
        let theory = &*own;
        let actions =
            term::actions(self.goals.iter().flat_map(Equation::terms)).into_iter().collect_vec();
        let finite = instances::finite_alphabet(theory, actions.iter().copied());
        let goals = self
            .goals
            .iter()
            .flat_map(|it| {
                trial::concrete_instances(theory, it, &finite).take(Budget::MODEL_GOAL_INSTANCES)
            })
            .collect_vec();
        let alphabet = if self.extent == Extent::Infinite {
            theory.alphabet().clone()
        } else {
            Alphabet::fixed(finite.clone())
        };
        let mut problems = Vec::new();
        let numbers = term::parameters(goals.iter().flat_map(Equation::terms))
            .into_iter()
            .filter_map(Parameter::number);
        let last_number = numbers.fold(1, u32::max).min(Budget::LISTED_NUMBERS);
        for representatives in Self::representatives(theory, (&actions, last_number), &alphabet) {
            // The solver's path depends on the order of clauses, which must not depend on the file's.
            let tidy =
                |(_, axiom): (_, Equation)| theory.tidy(&axiom).max(theory.tidy(&axiom.reversed()));
            let mut axioms: Vec<Equation> = representatives
                .obligations(theory, &alphabet, meter)?
                .into_iter()
                .map(tidy)
                .sorted()
                .dedup()
                .collect();
            let mut parameters = match &representatives {
                Representatives::Beside(own) => {
                    let maps = theory
                        .signature()
                        .map_sorts()
                        .map(|sort| theory.generic(Sort::Map(sort), Name::new("any")));
                    own.iter().copied().map(Parameter::from).chain(maps).collect()
                }
                _ => instances::parameters_over(theory, &finite, meter)?,
            };
            parameters.extend((0..=representatives.last_number()).map(Parameter::Number));
            let mut heads = trial::heads_over(theory, &parameters)
                .into_iter()
                .map(|(head, arity)| (representatives.of(head), arity))
                .collect_vec();
            let Some((symbols, equations)) = principles::additions(theory, &goals, &heads) else {
                continue;
            };
            heads.extend(symbols);
            axioms.extend(equations);
            let heads = heads.into_iter().collect();
            problems.push((
                Problem {
                    theory: own.clone(),
                    alphabet: alphabet.clone(),
                    representatives,
                    heads,
                    relation: theory.relation(),
                    axioms,
                    goals: goals.clone(),
                },
                2,
            ));
        }
        // The kernel checks a family without end only where `+` obeys its laws on the summands. It does if all those are `0`.
        if theory.axioms().iter().any(|it| it.over.is_endless()) && theory.calculus().has_prefixes()
        {
            let ([x], zero) = (theory.variables(), theory.calculus().zero());
            for (mut problem, smallest) in problems.clone() {
                let prefixes = problem
                    .heads
                    .iter()
                    .filter_map(|(head, _)| head.action())
                    .map(|it| Term::prefix(it, x.clone()));
                let vanishing =
                    prefixes.chain([theory.calculus().sum([zero.clone(), zero.clone()])]);
                problem.axioms.extend(vanishing.map(|it| Equation::new(it, zero.clone())));
                problems.push((problem, smallest));
            }
        }
        Ok(problems)
    }

    fn is_posed(&mut self, budget: &Budget) -> Result<bool, Stop> {
        if self.problems.is_empty() {
            for theory in self.theories() {
                let posed = attempt(self.pose(theory, &mut budget.meter()).map(Some))?;
                self.problems.extend(posed.into_iter().flatten());
            }
        }
        Ok(!self.problems.is_empty())
    }

    /// The kernel's verdict on a model. The search has seen only the first members of a family without
    /// end, so one of those may still fail, or be beyond the check.
    fn checked(
        theory: &Theory,
        mut algebra: Algebra,
        goal: Equation,
        assignment: Vec<(Name, usize)>,
        budget: &Budget,
    ) -> Result<Option<Countermodel>, Stop> {
        let is_endless = theory.axioms().iter().any(|it| it.over.is_endless());
        algebra.tables.shift_remove(&principles::projection());
        match Countermodel::check(theory, algebra, goal, assignment, budget) {
            Err(Rejection::Wrong(Fault::PrincipleFails | Fault::TwoValues, _)) => Ok(None),
            Ok(model) => Ok(Some(model)),
            Err(
                Rejection::Wrong(Fault::AxiomFails | Fault::GoalIsInstance, _)
                | Rejection::Stopped(Stop::EndlessFamily),
            ) if is_endless => Ok(None),
            Err(rejection) => Err(rejection.or_defect("a countermodel failed its check")),
        }
    }

    /// Tries the saturated e-graph of each side of the first goals, with at most `largest` classes.
    pub fn saturated(
        &mut self,
        largest: usize,
        budget: &Budget,
    ) -> Result<Option<Countermodel>, Stop> {
        if !self.is_posed(budget)? {
            return Ok(None);
        }
        for (problem, _) in &self.problems {
            for goal in problem.goals.iter().take(Budget::MODEL_GOAL_INSTANCES) {
                for side in goal.sides().into_iter().ordered_by(|it| it.size()) {
                    let found =
                        attempt(problem.saturate(goal, side, largest, &mut budget.meter()))?;
                    if let Some((algebra, assignment)) = found
                        && let Some(model) = Self::checked(
                            &problem.theory,
                            algebra,
                            goal.clone(),
                            assignment,
                            budget,
                        )?
                    {
                        return Ok(Some(model));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Tries each size up to `largest`, each within the budget.
    pub fn up_to(&mut self, largest: usize, budget: &Budget) -> Result<Option<Countermodel>, Stop> {
        if !self.is_posed(budget)? {
            return Ok(None);
        }
        // A problem that is too large to write down is so for every larger size.
        let mut too_large = Vec::new();
        for (size, at) in (2..=largest).cartesian_product(0..self.problems.len()) {
            let (problem, smallest) = &mut self.problems[at];
            if size < *smallest || too_large.contains(&at) {
                continue;
            }
            match attempt(problem.solve(size, budget.meter()).map(Some))? {
                Some(Solved::Model(algebra, goal, assignment)) => {
                    if let Some(model) =
                        Self::checked(&problem.theory, *algebra, goal, assignment, budget)?
                    {
                        return Ok(Some(model));
                    }
                }
                Some(Solved::Impossible) => *smallest += usize::from(size == *smallest),
                Some(Solved::GivenUp) => {}
                None => too_large.push(at),
            }
        }
        Ok(None)
    }

    /// The kinds of algebras of sets for a problem in a round. Those with a seed are by far the quickest to solve.
    fn set_kinds(problem: &Problem, round: u32) -> impl Iterator<Item = SetKind> {
        let actions = problem.actions().len();
        let has_room =
            problem.theory.calculus().has_prefixes() && 2 * actions < Budget::SEEDED_ATOMS;
        let own = if has_room { 2 * actions } else { actions };
        let seeded = [(Exceptions::None, own + 1), (Exceptions::OneSet, own)]
            .into_iter()
            .filter(|(_, atoms)| (Budget::FEWEST_ATOMS..=Budget::SEEDED_ATOMS).contains(atoms))
            .map(|(exceptions, atoms)| SetKind { atoms, exceptions, seed: Seed::OwnAtoms });
        let most = Budget::most_atoms(round);
        let open = [(Exceptions::None, most), (Exceptions::OneSet, most - 2)];
        seeded.chain(open.into_iter().flat_map(|(exceptions, most)| {
            (Budget::FEWEST_ATOMS..=most).map(move |atoms| SetKind {
                atoms,
                exceptions,
                seed: Seed::None,
            })
        }))
    }

    /// Tries the algebras of sets of each kind, each within the budget.
    fn over_sets(&mut self, round: u32, budget: &Budget) -> Result<Option<Countermodel>, Stop> {
        for (at, (problem, _)) in self.problems.iter().enumerate() {
            if !problem.theory.signature().has(problem.theory.calculus().choice()) {
                continue;
            }
            for kind in Self::set_kinds(problem, round) {
                if self.without_sets.contains(&(at, kind)) {
                    continue;
                }
                match attempt(problem.solve_over_sets(kind, budget.meter()).map(Some))? {
                    Some(Solved::Model(algebra, goal, assignment)) => {
                        if let Some(model) =
                            Self::checked(&problem.theory, *algebra, goal, assignment, budget)?
                        {
                            return Ok(Some(model));
                        }
                        self.without_sets.push((at, kind));
                    }
                    Some(Solved::Impossible) => self.without_sets.push((at, kind)),
                    Some(Solved::GivenUp) | None => {}
                }
            }
        }
        Ok(None)
    }

    pub fn round(&mut self, round: u32, budget: &Budget) -> Result<Option<Countermodel>, Stop> {
        let (steps, largest) = Budget::model_round(round);
        if round == 1
            && let Some(model) = self.large(budget)?
        {
            return Ok(Some(model));
        }
        let budget = budget.capped(steps);
        let mut model = self.up_to(largest, &budget)?;
        if model.is_none() && round > 0 {
            model = self.over_sets(round, &budget)?;
        }
        if model.is_none() && round == 1 {
            model = self.saturated(Budget::SATURATED_MODEL_SIZE[0], &budget)?;
        }
        Ok(model)
    }

    /// Tries a few large algebras that need no solver.
    pub fn large(&self, budget: &Budget) -> Result<Option<Countermodel>, Stop> {
        let Some(theory) = &self.theories().into_iter().next() else { return Ok(None) };
        let budget = budget.capped(Budget::model_round(0).0);
        let has_loops = theory.behaviour_with(self.goals.iter().flat_map(Equation::terms))
            == Behaviour::Looping;
        if self.extent == Extent::Infinite || has_loops || !theory.principles().is_empty() {
            return Ok(None);
        }
        let goals = self.goals.iter().flat_map(|it| {
            trial::concrete_instances(theory, it, &instances::finite_alphabet(theory, it.actions()))
                .collect_vec()
        });
        goals
            .take(Budget::MODEL_GOAL_INSTANCES)
            .find_map(|goal| {
                attempt(initials::changed_initials(theory, &goal, &budget)).transpose()
            })
            .transpose()
    }
}
