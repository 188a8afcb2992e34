//! Short formulas that tell two closed processes apart, for the branching-time equivalences. Each
//! formula is an attack: a step that no answer of the other process matches.

use super::simulation::Simulation;
use crate::budget::{Budget, Stop};
use crate::kernel::lts::{Label, State, Step, TransitionSystem};
use crate::kernel::relation::{Abstraction, Constraint, Depth};
use crate::kernel::{Connective, Formula, Formulas, Modality};
use crate::semantics::lts::Metered;
use crate::stack::deep;
use crate::term::Action;
use rustc_hash::FxHashMap;

pub enum Logic {
    Strong,
    Simulation(Simulation),
    /// On the representatives of that abstraction.
    Silent(Abstraction),
}

struct Attack {
    attacker: State,
    defender: State,
    step: Step,
    answers: Vec<State>,
}

pub struct Distinguisher<'a, 't, S> {
    lts: &'a mut Metered<'t, S>,
    formulas: &'a mut Formulas,
    logic: Logic,
    known: FxHashMap<(State, State, Depth), Formula>,
    satisfied: FxHashMap<(State, Formula), bool>,
}

impl<'a, 't, S: TransitionSystem> Distinguisher<'a, 't, S> {
    pub fn new(lts: &'a mut Metered<'t, S>, formulas: &'a mut Formulas, logic: Logic) -> Self {
        Distinguisher {
            lts,
            formulas,
            logic,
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
        let mut attacks = self.attacks(process, defender, place)?;
        if !matches!(self.logic, Logic::Simulation(_)) {
            attacks.extend(self.attacks(defender, process, place)?);
        }
        attacks.sort_by_key(|attack| attack.answers.len());
        for attack in attacks {
            if best.is_some_and(|best| {
                self.known.len() > Budget::THOROUGH_PAIRS
                    || self.formulas.size(best) <= 1 + attack.answers.len().min(1)
            }) {
                break;
            }
            let formula = deep(|| self.press(&attack, place))?;
            let formula =
                if attack.attacker == process { formula } else { self.formulas.not(formula) };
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
        let formula = Distinguisher::new(self.lts, self.formulas, plain).separate(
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

    /// What a process reaches by one or more silent steps.
    fn silent_descendants(&mut self, process: State) -> Result<Vec<State>, Stop> {
        let Metered { system, meter, .. } = &mut *self.lts;
        system.silently(system.after(process, Label::TAU), meter)
    }

    fn attacks(
        &mut self,
        attacker: State,
        defender: State,
        place: Depth,
    ) -> Result<Vec<Attack>, Stop> {
        let is_branching =
            matches!(self.logic, Logic::Silent(it) if !it.strays_before()) && place == Depth::Below;
        if is_branching && self.silent_descendants(defender)?.contains(&attacker) {
            return Ok(Vec::new());
        }
        let mut attacks = Vec::new();
        for step in self.lts.steps(attacker).to_vec() {
            let mut answers: Vec<State> = self.lts.after(defender, step.label).collect();
            self.lts.meter.tick(answers.len())?;
            if matches!(self.logic, Logic::Silent(_))
                && place == Depth::Below
                && step.label == Label::TAU
            {
                answers.push(defender);
            }
            let is_answered = match &mut self.logic {
                Logic::Simulation(simulation) => {
                    answers.iter().try_fold(false, |any, answer| {
                        Ok(any || simulation.holds(self.lts, step.to, *answer)?)
                    })?
                }
                _ => answers.contains(&step.to),
            };
            if !is_answered {
                self.lts.meter.store(answers.len())?;
                attacks.push(Attack { attacker, defender, step, answers });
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
            Abstraction::Branching | Abstraction::Eta => {
                let strayed = self.silent_descendants(attack.defender)?;
                let before = self.exclude(attack.attacker, &strayed)?;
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
            if matches!(self.logic, Logic::Silent(_))
                || parts.iter().all(|part| self.satisfies(defender, *part))
            {
                parts.push(self.separate(process, defender, Depth::Below)?);
            }
        }
        Ok(self.formulas.and(parts))
    }

    /// For formulas with strong modalities only.
    fn satisfies(&mut self, process: State, formula: Formula) -> bool {
        if let Some(known) = self.satisfied.get(&(process, formula)) {
            return *known;
        }
        let holds = deep(|| match self.formulas[formula].clone() {
            Connective::Alive => !self.lts.steps(process).is_empty(),
            Connective::Not(inner) => !self.satisfies(process, inner),
            Connective::And(parts) => parts.into_iter().all(|part| self.satisfies(process, part)),
            Connective::Can(modality, then) => {
                self.lts.steps(process).to_vec().into_iter().any(|step| {
                    modality == Modality::Strong(self.lts.labels.action(step.label))
                        && self.satisfies(step.to, then)
                })
            }
        });
        self.satisfied.insert((process, formula), holds);
        holds
    }
}
