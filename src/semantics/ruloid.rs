//! The steps of open terms. A ruloid is a step under hypotheses on the first steps of the term's
//! variables, and on its generic sets and renamings.

use crate::budget::{Meter, Stop};
use crate::stack::deep;
use crate::term::{
    Action, ActionMap, Effect, Head, Image, Instantiation, MapSort, Name, Operator, Term,
};
use crate::theory::{SosRule, Termination, Theory};
use itertools::Itertools;

#[derive(Clone, Copy, PartialEq)]
pub enum Hypothesis {
    /// The variable has a step with this action, to a process that is not known to have ended.
    Offers(Name, Action),
    /// The variable has a step with this action, and has then terminated for good.
    Ends(Name, Action),
    Maps(ActionMap, Action, Image),
}

/// All of `needs` hold, and none of `unless`.
#[derive(Clone, Default)]
pub struct Guard {
    pub needs: Vec<Hypothesis>,
    pub unless: Vec<Guard>,
}

#[derive(Clone)]
pub struct Ruloid {
    pub guard: Guard,
    /// Offers, each with the variable that stands for its residual.
    pub successors: Vec<(Hypothesis, Name)>,
    pub label: Action,
    pub target: Term,
}

impl Hypothesis {
    fn truth(self, facts: &[(Hypothesis, bool)]) -> Result<bool, Hypothesis> {
        // A map gives each action one image.
        let is_rival = |other: Hypothesis| matches!((self, other), (Hypothesis::Maps(f, a, _), Hypothesis::Maps(g, b, _)) if (f, a) == (g, b));
        let known = facts.iter().find(|(known, _)| *known == self).map(|(_, holds)| *holds);
        known
            .or(facts.iter().any(|(other, holds)| *holds && is_rival(*other)).then_some(false))
            .ok_or(self)
    }
}

impl Guard {
    /// The truth of the guard, or a hypothesis that it still depends on.
    fn decide(&self, facts: &[(Hypothesis, bool)]) -> Result<bool, Hypothesis> {
        let needs = self.needs.iter().map(|need| need.truth(facts));
        let parts = needs
            .chain(self.unless.iter().map(|guard| guard.decide(facts).map(|holds| !holds)))
            .collect_vec();
        if parts.contains(&Ok(false)) {
            Ok(false)
        } else {
            parts.into_iter().find(Result::is_err).unwrap_or(Ok(true))
        }
    }

    pub fn is_satisfiable(
        &self,
        facts: &mut Vec<(Hypothesis, bool)>,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        meter.tick(1 + facts.len() * self.unless.len())?;
        self.decide(facts).or_else(|open| {
            [true, false].into_iter().try_fold(false, |found, holds| {
                facts.push((open, holds));
                let found = found || deep(|| self.is_satisfiable(facts, meter))?;
                facts.pop();
                Ok(found)
            })
        })
    }
}

impl Ruloid {
    /// A step that needs the hypotheses of all `parts`.
    fn joint<'a>(
        parts: impl IntoIterator<Item = &'a Ruloid>,
        label: Action,
        target: Term,
    ) -> Ruloid {
        let mut joint = Ruloid { guard: Guard::default(), successors: Vec::new(), label, target };
        for part in parts {
            joint.guard.needs.extend(&part.guard.needs);
            joint.guard.unless.extend(part.guard.unless.iter().cloned());
            joint.successors.extend(&part.successors);
        }
        joint
    }

    fn needing(mut self, hypothesis: Hypothesis) -> Ruloid {
        self.guard.needs.push(hypothesis);
        self
    }
}

/// How many actions, beside those that are written, one step of the term can depend on.
pub fn reach(theory: &Theory, term: &Term) -> usize {
    let args = term.args().iter().map(|arg| reach(theory, arg)).collect_vec();
    match term.head() {
        Head::Var(_) => 1,
        Head::Op(Operator::LeftMerge) => args[0],
        Head::SUM | Head::SEQUENCE => args[0].max(args[1]),
        Head::Op(Operator::Parallel | Operator::CommMerge) => args[0].saturating_add(args[1]),
        Head::Op(Operator::Map(effect, map)) => {
            args[0] + usize::from(effect == Effect::Rename && map.is_generic())
        }
        Head::Op(operator) => {
            let of_rule = |rule: &std::sync::Arc<SosRule>| {
                let tested = rule.premises.iter().map(|premise| premise.argument);
                let (plain, nested): (Vec<_>, Vec<_>) =
                    tested.partition(|at| term.args()[*at].as_var().is_some());
                // The step of a variable has the premise's own action, which is written or bound.
                let own = plain.len().min(rule.over.binders.len());
                nested.into_iter().map(|at| args[at]).fold(own, usize::saturating_add)
            };
            theory.signature.rules(operator).iter().map(of_rule).max().unwrap_or(0)
        }
        Head::Nil | Head::Action(_) => 0,
    }
}

/// Whether a variable stands for a residual, and not for a closed term of the signature.
pub fn is_successor(variable: Name) -> bool {
    variable.as_str().starts_with('·')
}

/// The ruloids of terms over a finite sample of the alphabet.
pub struct Deriver<'a> {
    pub theory: &'a Theory,
    pub termination: Termination,
    pub sample: Vec<Action>,
    /// The sample's stand-ins for the rest of the alphabet.
    pub generic: Vec<Action>,
    /// Set if a negative premise would have to exclude steps with actions outside the sample.
    pub is_incomplete: bool,
    pub fresh: &'a mut usize,
    pub meter: &'a mut Meter,
}

/// The operator over its arguments, less an empty process that changes nothing.
fn without_empty(operator: Operator, args: &[&Term]) -> Term {
    let is_empty = |term: &Term| term.head() == Head::EMPTY;
    match (operator, args) {
        (Operator::Parallel | Operator::Sequence, [empty, other] | [other, empty])
            if is_empty(empty) =>
        {
            (*other).clone()
        }
        (Operator::Map(..), [empty]) if is_empty(empty) => (*empty).clone(),
        _ => Term::new(Head::Op(operator), args.iter().copied().cloned()),
    }
}

impl Deriver<'_> {
    pub fn ruloids(&mut self, term: &Term) -> Result<Vec<Ruloid>, Stop> {
        let (profile, mut ruloids) = (self.theory.profile, Vec::new());
        match (term.head(), term.args()) {
            (Head::Var(name) | Head::Op(Operator::Fixed(name)), _) => {
                ruloids = self.of_variable(name)
            }
            (Head::Action(label), body) => ruloids.push(Ruloid::joint(
                [],
                label,
                body.first().cloned().unwrap_or_else(|| profile.end()),
            )),
            (Head::EMPTY, _) => ruloids.push(Ruloid::joint([], Action::Done, profile.zero())),
            (Head::Op(operator), args) if operator.is_declared() => {
                for rule in self.theory.signature.rules(operator) {
                    self.fire(rule, args, &mut ruloids)?;
                }
            }
            (Head::SUM, [p, q]) => ruloids = [self.ruloids(p)?, self.ruloids(q)?].concat(),
            (Head::SEQUENCE, [p, q]) => {
                for first in self.ruloids(p)? {
                    if first.label == Action::Done {
                        let next = self.ruloids(q)?;
                        ruloids
                            .extend(next.iter().map(|it| {
                                Ruloid::joint([&first, it], it.label, it.target.clone())
                            }));
                    } else {
                        ruloids.push(Ruloid {
                            target: without_empty(Operator::Sequence, &[&first.target, q]),
                            ..first
                        });
                    }
                }
            }
            (Head::Op(Operator::Map(effect, map)), [p]) => {
                for step in self.ruloids(p)? {
                    self.map(effect, map, step, &mut ruloids);
                }
            }
            (Head::Op(operator), [p, q]) => self.merge(operator, p, q, &mut ruloids)?,
            _ => {}
        }
        self.meter.tick(8 * ruloids.len())?;
        Ok(ruloids)
    }

    fn of_variable(&mut self, name: Name) -> Vec<Ruloid> {
        *self.fresh += 1;
        let (successor, profile) = (Name::new(&format!("·{}", self.fresh)), self.theory.profile);
        let mut ruloids = Vec::new();
        for &label in &self.sample {
            let offer = Hypothesis::Offers(name, label);
            let step = Ruloid::joint([], label, Term::var(successor)).needing(offer);
            ruloids.push(Ruloid { successors: vec![(offer, successor)], ..step });
            if self.termination == Termination::Final {
                ruloids.push(
                    Ruloid::joint([], label, profile.end()).needing(Hypothesis::Ends(name, label)),
                );
            }
        }
        if self.termination == Termination::AtAnyTime
            || self.termination == Termination::AfterStep && is_successor(name)
        {
            ruloids.push(
                Ruloid::joint([], Action::Done, profile.zero())
                    .needing(Hypothesis::Offers(name, Action::Done)),
            );
        }
        ruloids
    }

    fn map(&self, effect: Effect, map: ActionMap, step: Ruloid, ruloids: &mut Vec<Ruloid>) {
        if step.label == Action::Done {
            return ruloids.push(step);
        }
        let target = without_empty(Operator::Map(effect, map), &[&step.target]);
        let with =
            |image| effect.label(image).map(|label| Ruloid::joint([&step], label, target.clone()));
        match map.image(step.label) {
            Ok(image) => ruloids.extend(with(image)),
            // The action that the map is asked about is the one of a pair that its entries name.
            Err(open) => {
                let images = match effect.sort() {
                    MapSort::Set => vec![None, Some(open.1)],
                    MapSort::Renaming => self
                        .sample
                        .iter()
                        .filter(|it| it.is_visible())
                        .map(|it| Some(*it))
                        .collect(),
                };
                ruloids.extend(images.into_iter().filter_map(|image| {
                    let own = map.with(open.1, image)?.image(step.label).ok()?;
                    Some(with(own)?.needing(Hypothesis::Maps(map, open.1, image)))
                }));
            }
        }
    }

    fn merge(
        &mut self,
        operator: Operator,
        p: &Term,
        q: &Term,
        ruloids: &mut Vec<Ruloid>,
    ) -> Result<(), Stop> {
        let parallel = |p: &Term, q: &Term| without_empty(Operator::Parallel, &[p, q]);
        let (left, right) = (
            self.ruloids(p)?,
            if operator == Operator::LeftMerge { Vec::new() } else { self.ruloids(q)? },
        );
        self.meter.tick(left.len() * right.len() / 4)?;
        let is_step = |ruloid: &&Ruloid| ruloid.label != Action::Done;
        if operator != Operator::CommMerge {
            ruloids.extend(
                left.iter()
                    .filter(is_step)
                    .map(|it| Ruloid::joint([it], it.label, parallel(&it.target, q))),
            );
        }
        if operator == Operator::Parallel {
            ruloids.extend(
                right
                    .iter()
                    .filter(is_step)
                    .map(|it| Ruloid::joint([it], it.label, parallel(p, &it.target))),
            );
        }
        ruloids.extend(left.iter().cartesian_product(&right).filter_map(|(a, b)| {
            match (a.label, b.label) {
                (Action::Done, Action::Done) => {
                    Some(Ruloid::joint([a, b], Action::Done, a.target.clone()))
                }
                (first, second) => {
                    let label = self.theory.communication.apply(first, second)?;
                    Some(Ruloid::joint([a, b], label, parallel(&a.target, &b.target)))
                }
            }
        }));
        Ok(())
    }

    fn fire(
        &mut self,
        rule: &SosRule,
        args: &[Term],
        ruloids: &mut Vec<Ruloid>,
    ) -> Result<(), Stop> {
        // Each premise gets ruloids of its own, so that two of them never share a successor.
        let offered: Vec<Vec<Ruloid>> = rule
            .positive()
            .map(|(premise, _)| self.ruloids(&args[premise.argument]))
            .try_collect()?;
        let offers =
            offered.iter().map(|ruloids| ruloids.iter().map(|it| it.label).collect()).collect_vec();
        for firing in rule.firings(self.theory, &offers, self.meter)? {
            let taken =
                offered.iter().zip(&firing.chosen).map(|(ruloids, at)| &ruloids[*at]).collect_vec();
            let values = rule.values(args, taken.iter().map(|ruloid| ruloid.target.clone()));
            let target = Instantiation::new(&values, &firing.renaming).term(&rule.target);
            let mut ruloid = Ruloid::joint(taken, firing.label, target);
            for (argument, action) in firing.forbidden {
                for barring in
                    self.ruloids(&args[argument])?.into_iter().filter(|it| it.label == action)
                {
                    let is_foreign = |need: &Hypothesis| {
                        let (Hypothesis::Offers(_, used)
                        | Hypothesis::Ends(_, used)
                        | Hypothesis::Maps(_, used, _)) = need;
                        self.generic.contains(used) && used.name() != action.name()
                    };
                    self.is_incomplete |= barring.guard.needs.iter().any(is_foreign);
                    ruloid.guard.unless.push(barring.guard);
                }
            }
            ruloids.push(ruloid);
        }
        Ok(())
    }
}
