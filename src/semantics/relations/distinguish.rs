//! Short formulas that tell two closed processes apart, for the branching-time equivalences. Each
//! formula is an attack: a step that no answer of the other process matches.

use super::Side;
use super::refine::Refinement;
use super::simulation::Simulation;
use crate::budget::{Budget, Stop};
use crate::kernel::lts::{Label, State, Step, TransitionSystem};
use crate::kernel::relation::{Abstraction, Constraint, Depth};
use crate::kernel::{Connective, Formula, Formulas, Modality};
use crate::semantics::lts::Metered;
use crate::sorting::order_by;
use crate::stack::deep;
use crate::term::Action;
use rustc_hash::FxHashMap;

pub enum Logic {
    Strong,
    Simulation(Simulation),
    /// On the representatives of that abstraction.
    Silent(Abstraction),
}

/// Why the formula for a pair may rest on those for others, without going round in a circle.
#[derive(Clone, Copy)]
pub enum Descent<'a> {
    /// The system has no cycles, and no two related states.
    Acyclic,
    /// They came apart in an earlier round.
    Rounds(&'a Refinement),
    /// The search for a simulation saw them fail earlier.
    Failures,
}

struct Attack {
    attacker: State,
    step: Step,
    answers: Vec<State>,
    /// Where the defender can go silently, to a state that is told from the attacker by itself.
    strayed: Vec<State>,
}

pub struct Distinguisher<'a, 't, S> {
    lts: &'a mut Metered<'t, S>,
    formulas: &'a mut Formulas,
    logic: Logic,
    descent: Descent<'a>,
    known: FxHashMap<(State, State, Depth), Formula>,
    satisfied: FxHashMap<(State, Formula), bool>,
}

impl<'a, 't, S: TransitionSystem> Distinguisher<'a, 't, S> {
    pub fn new(
        lts: &'a mut Metered<'t, S>,
        formulas: &'a mut Formulas,
        logic: Logic,
        descent: Descent<'a>,
    ) -> Self {
        Distinguisher {
            lts,
            formulas,
            logic,
            descent,
            known: FxHashMap::default(),
            satisfied: FxHashMap::default(),
        }
    }

    /// A formula that is true of `process` and false of `defender`, which the logic must separate.
    pub fn separate(
        &mut self,
        process: State,
        defender: State,
        place: Depth,
    ) -> Result<Formula, Stop> {
        if let Some(known) = self.known.get(&(process, defender, place)) {
            return Ok(*known);
        }
        self.lts.meter.node(self.lts.steps(process).len() + self.lts.steps(defender).len())?;
        let mut best =
            self.not_simulated_back(process, defender)?.or_else(|| self.at_once(process, defender));
        let is_free = matches!(
            (self.descent, &self.logic, place),
            (Descent::Acyclic, ..) | (_, Logic::Silent(_), Depth::Root)
        );
        let bound = if is_free { u32::MAX } else { self.rank(process, defender)?.unwrap_or(0) };
        let mut attacks: Vec<(Side, Attack)> = self
            .attacks(process, defender, place, bound)?
            .into_iter()
            .map(|it| (Side::Left, it))
            .collect();
        if !matches!(self.logic, Logic::Simulation(_)) {
            attacks.extend(
                self.attacks(defender, process, place, bound)?
                    .into_iter()
                    .map(|it| (Side::Right, it)),
            );
        }
        order_by(&mut attacks, |(_, attack)| attack.answers.len());
        for (side, attack) in attacks {
            if best.is_some_and(|best| {
                self.known.len() > Budget::THOROUGH_PAIRS
                    || self.formulas.size(best) <= 1 + attack.answers.len().min(1)
            }) {
                break;
            }
            let formula = deep(|| self.press(&attack, place))?;
            let formula = if side == Side::Left { formula } else { self.formulas.not(formula) };
            best = best
                .into_iter()
                .chain([formula])
                .min_by_key(|formula| self.formulas.size(*formula));
        }
        let best = best.ok_or(Stop::Defect("no formula separates two different processes"))?;
        self.known.insert((process, defender, place), best);
        Ok(best)
    }

    /// For a nested simulation: the negation of what `defender` can do and `process` cannot follow.
    fn not_simulated_back(
        &mut self,
        process: State,
        defender: State,
    ) -> Result<Option<Formula>, Stop> {
        let Logic::Simulation(Simulation { back: Some(back), .. }) = &mut self.logic else {
            return Ok(None);
        };
        if back.holds(self.lts, defender, process)? {
            return Ok(None);
        }
        let plain = Logic::Simulation(Simulation::new(Constraint::Nothing));
        let formula = Distinguisher::new(self.lts, self.formulas, plain, self.descent).separate(
            defender,
            process,
            Depth::Root,
        )?;
        Ok(Some(self.formulas.not(formula)))
    }

    /// What a simulation's constraint lets the observer see without a step.
    fn at_once(&mut self, process: State, defender: State) -> Option<Formula> {
        let Logic::Simulation(simulation) = &self.logic else { return None };
        let extra = self.lts.initials(defender).find(|label| !self.lts.can(process, *label))?;
        match simulation.constraint {
            Constraint::Initials => Some(self.formulas.refuses(self.lts.labels.action(extra))),
            Constraint::Deadlock if self.lts.steps(process).is_empty() => {
                let alive = self.formulas.make(Connective::Alive);
                Some(self.formulas.not(alive))
            }
            _ => None,
        }
    }

    /// How late the states are told apart, if they are.
    fn rank(&mut self, process: State, defender: State) -> Result<Option<u32>, Stop> {
        Ok(match (&mut self.logic, self.descent) {
            (Logic::Simulation(simulation), _) => {
                simulation.failure(self.lts, process, defender)?
            }
            (_, Descent::Rounds(refinement)) => refinement.round_apart(process, defender),
            _ => (process != defender).then_some(0),
        })
    }

    /// Whether `process` is told from each of the `others` before `bound`.
    fn is_apart(&mut self, process: State, others: &[State], bound: u32) -> Result<bool, Stop> {
        self.lts.meter.tick(others.len())?;
        others.iter().try_fold(true, |all, other| {
            Ok(all && self.rank(process, *other)?.is_some_and(|it| it < bound))
        })
    }

    /// What a process reaches by silent steps: first the states that are not told from it before `bound`, and then the rest.
    fn silently(&mut self, process: State, bound: u32) -> Result<[Vec<State>; 2], Stop> {
        let mut reached = [Vec::new(), Vec::new()];
        for state in self.lts.system.silently([process], self.lts.meter)? {
            reached[usize::from(self.is_apart(process, &[state], bound)?)].push(state);
        }
        Ok(reached)
    }

    /// The steps whose answers are all told from their targets before `bound`.
    fn attacks(
        &mut self,
        process: State,
        defender: State,
        place: Depth,
        bound: u32,
    ) -> Result<Vec<Attack>, Stop> {
        let is_hidden = matches!(self.logic, Logic::Silent(_)) && place == Depth::Below;
        let is_branching =
            is_hidden && matches!(self.logic, Logic::Silent(it) if !it.strays_before());
        let [attackers, _] =
            if is_branching { self.silently(process, bound)? } else { [vec![process], Vec::new()] };
        let [defenders, strayed] = if is_branching {
            self.silently(defender, bound)?
        } else {
            [vec![defender], Vec::new()]
        };
        if !self.is_apart(process, &strayed, bound)? {
            return Ok(Vec::new());
        }
        let loops = |state: State| Step { label: Label::TAU, to: state };
        let mut attacks = Vec::new();
        for attacker in attackers {
            for &step in self.lts.system.steps(attacker) {
                let mut answers = self.lts.all_after(&defenders, step.label);
                let is_open = if is_hidden && step == loops(attacker) {
                    answers.clear();
                    defenders.iter().all(|it| !self.lts.has_step(*it, loops(*it)))
                } else {
                    if is_hidden && step.label == Label::TAU {
                        answers.extend(defenders.iter());
                    }
                    self.is_apart(step.to, &answers, bound)?
                };
                if is_open {
                    self.lts.meter.store(answers.len() + strayed.len())?;
                    attacks.push(Attack { attacker, step, answers, strayed: strayed.clone() });
                }
            }
        }
        Ok(attacks)
    }

    fn press(&mut self, attack: &Attack, place: Depth) -> Result<Formula, Stop> {
        let action = self.lts.labels.action(attack.step.label);
        let mut after = self.exclude(attack.step.to, &attack.answers)?;
        let Logic::Silent(abstraction) = self.logic else {
            return Ok(self.formulas.can(Modality::Strong(action), after));
        };
        if abstraction == Abstraction::Eta && !self.formulas.conjuncts(after).is_empty() {
            after = self.formulas.can(Modality::Silent, after);
        }
        let is_optional = place == Depth::Below && action == Action::Tau;
        Ok(match abstraction {
            Abstraction::Weak | Abstraction::Delay if is_optional => {
                self.formulas.can(Modality::Silent, after)
            }
            Abstraction::Weak => self.formulas.can(Modality::Weak(action), after),
            Abstraction::Delay => {
                let step = self.formulas.can(Modality::Strong(action), after);
                self.formulas.can(Modality::Silent, step)
            }
            _ if place == Depth::Root => self.formulas.can(Modality::Strong(action), after),
            Abstraction::Branching | Abstraction::Divergent | Abstraction::Eta => {
                let before = self.exclude(attack.attacker, &attack.strayed)?;
                if is_optional && attack.step.to == attack.attacker {
                    return Ok(self.formulas.make(Connective::Diverges(before)));
                }
                let modality =
                    if is_optional { Modality::Optional(action) } else { Modality::Strong(action) };
                let step = self.formulas.can(modality, after);
                let both = self.formulas.and([before, step]);
                self.formulas.can(Modality::Silent, both)
            }
        })
    }

    /// A conjunction that is true of `process` and false of each defender.
    fn exclude(&mut self, process: State, defenders: &[State]) -> Result<Formula, Stop> {
        let mut parts: Vec<Formula> = Vec::new();
        for &defender in defenders {
            self.lts.meter.tick(parts.len())?;
            if matches!((&self.logic, self.descent), (Logic::Silent(_), Descent::Acyclic))
                || parts
                    .iter()
                    .try_fold(true, |all, part| Ok(all && self.satisfies(defender, *part)?))?
            {
                parts.push(self.separate(process, defender, Depth::Below)?);
            }
        }
        Ok(self.formulas.and(parts))
    }

    /// Where silent steps are hidden, each answer is one step of the system, and a silent cycle is a loop.
    fn satisfies(&mut self, process: State, formula: Formula) -> Result<bool, Stop> {
        if let Some(known) = self.satisfied.get(&(process, formula)) {
            return Ok(*known);
        }
        let system = self.lts.system;
        let holds = deep(|| {
            let (mut next, then): (Vec<State>, _) = match self.formulas[formula].clone() {
                Connective::Alive => return Ok(!system.steps(process).is_empty()),
                Connective::Not(inner) => return Ok(!self.satisfies(process, inner)?),
                Connective::And(parts) => {
                    return parts
                        .into_iter()
                        .try_fold(true, |all, part| Ok(all && self.satisfies(process, part)?));
                }
                Connective::Can(Modality::Silent, then) | Connective::Diverges(then) => {
                    (system.silently([process], self.lts.meter)?, then)
                }
                Connective::Can(
                    modality @ (Modality::Strong(action)
                    | Modality::Weak(action)
                    | Modality::Optional(action)),
                    then,
                ) => {
                    let steps = system
                        .steps(process)
                        .iter()
                        .filter(|step| self.lts.labels.action(step.label) == action);
                    (
                        steps
                            .map(|step| step.to)
                            .chain((modality == Modality::Optional(Action::Tau)).then_some(process))
                            .collect(),
                        then,
                    )
                }
            };
            if matches!(self.formulas[formula], Connective::Diverges(_)) {
                next.retain(|state| {
                    system.has_step(*state, Step { label: Label::TAU, to: *state })
                });
            }
            next.into_iter().try_fold(false, |any, state| Ok(any || self.satisfies(state, then)?))
        })?;
        self.satisfied.insert((process, formula), holds);
        Ok(holds)
    }
}
