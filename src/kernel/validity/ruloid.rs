//! The steps of open terms. A ruloid is a step under hypotheses on the first steps of the term's
//! variables, and on its generic sets and renamings.
//!
//! Each time an action is chosen, it is one that is mentioned or was chosen before, or one new one.
//! So every step of every closed instance is that of a ruloid, up to the symmetry of the alphabet.

use super::domain::{Domain, is_stable, residual};
use crate::budget::{Meter, Stop};
use crate::term::{
    Action, ActionMap, Effect, Head, Image, Instantiation, Name, Operator, Parameter, Term,
};
use crate::theory::{Firing, LabelExpr, Partial, SosRule, Symmetry, Termination, Unsettled};
use itertools::Itertools;

#[derive(Clone, Copy, PartialEq)]
pub enum AssumedStep {
    /// The variable has a step with this action, to a process that is not known to have ended.
    Offers(Name, Action),
    /// The variable has a step with this action, and has then terminated for good.
    Ends(Name, Action),
    Maps(ActionMap, Action, Image),
}

#[derive(Clone, Default)]
pub struct Premises {
    pub needs: Vec<AssumedStep>,
    /// Terms that have no step with the action beside them.
    pub refusals: Vec<(Term, Action)>,
    /// Offers, each with the variable that stands for its residual.
    pub residuals: Vec<(AssumedStep, Name)>,
    /// The actions that were chosen and that nothing mentions, each with its complement.
    pub chosen: Vec<Action>,
    /// The number of the next residual. It goes up by two, so that two terms can have their own.
    pub next_residual: usize,
}

#[derive(Clone)]
pub struct Ruloid {
    pub premises: Premises,
    pub label: Action,
    pub target: Term,
}

pub struct Ruloids<'a> {
    pub domain: Domain<'a>,
    pub symmetry: Symmetry<'a>,
}

/// A rule whose first positive premises have each taken a step.
struct RuleAttempt {
    premises: Premises,
    bound: Partial,
    taken: Vec<(Action, Term)>,
}

/// The operator over its arguments, less an empty process that changes nothing.
pub fn without_empty(operator: Operator, args: &[&Term]) -> Term {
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

/// The ruloids, for a use that asks which action each has. That is not known of a joint one.
fn with_known_labels(ruloids: Vec<Ruloid>) -> Result<Vec<Ruloid>, Stop> {
    if ruloids.iter().any(|it| it.label.is_joint()) { Err(Stop::AnyTable) } else { Ok(ruloids) }
}

impl Ruloids<'_> {
    /// Whether the action is mentioned, or among those `chosen`.
    pub fn is_known(&self, action: Action, chosen: &[Action]) -> bool {
        action.name().is_none() || self.symmetry.named.contains(&action) || chosen.contains(&action)
    }

    fn choose(&self, premises: &mut Premises, action: Action) {
        if !self.is_known(action, &premises.chosen) {
            premises.chosen.extend(self.symmetry.pair(action));
        }
    }

    /// The ruloids of `term` whose premises extend those `given`: all, or those with the `wanted` label.
    pub fn of(
        &self,
        term: &Term,
        given: &Premises,
        wanted: Option<Action>,
        meter: &mut Meter,
    ) -> Result<Vec<Ruloid>, Stop> {
        let calculus = self.domain.theory.calculus();
        let step = |label, target| vec![Ruloid { premises: given.clone(), label, target }];
        let mut ruloids = match (term.head(), term.args()) {
            (Head::Nil | Head::DEADLOCK, _) => Vec::new(),
            (Head::Var(name), _) => self.of_variable(name, given, wanted),
            (Head::Action(label), body) => {
                step(label, body.first().cloned().unwrap_or_else(|| calculus.end()))
            }
            (Head::EMPTY, _) => step(Action::Done, calculus.zero()),
            (Head::Op(Operator::Recursive(_)), _) => {
                crate::stack::deep(|| self.of(&calculus.unfolded(term), given, wanted, meter))?
            }
            (Head::Op(operator), args) if operator.is_declared() => {
                let rules = self.domain.theory.signature().rules(operator).iter();
                let fired = rules.map(|rule| self.fire(rule, operator, args, given, meter));
                fired.flatten_ok().try_collect()?
            }
            (Head::SUM, [p, q]) => {
                [self.of(p, given, wanted, meter)?, self.of(q, given, wanted, meter)?].concat()
            }
            (Head::SEQUENCE, [p, q]) => self.sequence(p, q, given, meter)?,
            (Head::Op(Operator::Map(effect, map)), [p]) => {
                let steps = with_known_labels(self.of(p, given, None, meter)?)?;
                steps.into_iter().flat_map(|step| self.mapped(effect, map, step)).collect()
            }
            (Head::Op(operator), [p, q]) => self.merge(operator, p, q, given, meter)?,
            (Head::Op(_), _) => {
                return Err(Stop::Defect("a constant of an induction has no steps"));
            }
        };
        meter.tick(4 + 8 * ruloids.len())?;
        if wanted.is_some_and(|wanted| wanted != Action::Done) {
            ruloids = with_known_labels(ruloids)?;
        }
        ruloids.retain(|ruloid| wanted.is_none_or(|wanted| ruloid.label == wanted));
        Ok(ruloids)
    }

    fn of_variable(&self, name: Name, given: &Premises, wanted: Option<Action>) -> Vec<Ruloid> {
        let calculus = self.domain.theory.calculus();
        let mut labels = wanted.into_iter().collect_vec();
        if wanted.is_none() {
            let (known, new) = self.symmetry.choices(given.chosen.iter().copied());
            labels =
                known.into_iter().chain(new).chain([Action::Tau, Action::Done]).unique().collect();
        }
        let mut ruloids = Vec::new();
        let mut add = |hypothesis, label, target: Term| {
            let mut premises = given.clone();
            self.choose(&mut premises, label);
            premises.needs.push(hypothesis);
            if let Some(residual) = target.as_var() {
                premises.residuals.push((hypothesis, residual));
                premises.next_residual += 2;
            }
            ruloids.push(Ruloid { premises, label, target });
        };
        let rest = Term::var(residual(given.next_residual));
        for label in labels.into_iter().filter(|it| *it != Action::Tau || !is_stable(name)) {
            if self.domain.has_step(label) {
                add(AssumedStep::Offers(name, label), label, rest.clone());
                if self.domain.termination == Termination::Final {
                    add(AssumedStep::Ends(name, label), label, calculus.end());
                }
            } else if label == Action::Done && self.domain.may_end_at_once(name) {
                add(AssumedStep::Offers(name, label), label, calculus.zero());
            }
        }
        ruloids
    }

    fn sequence(
        &self,
        p: &Term,
        q: &Term,
        given: &Premises,
        meter: &mut Meter,
    ) -> Result<Vec<Ruloid>, Stop> {
        let mut ruloids = Vec::new();
        for first in self.of(p, given, None, meter)? {
            if first.label == Action::Done {
                ruloids.extend(self.of(q, &first.premises, None, meter)?);
            } else {
                let target = without_empty(Operator::Sequence, &[&first.target, q]);
                ruloids.push(Ruloid { target, ..first });
            }
        }
        Ok(ruloids)
    }

    fn mapped(&self, effect: Effect, map: ActionMap, step: Ruloid) -> Vec<Ruloid> {
        if step.label == Action::Done {
            return vec![step];
        }
        let target = without_empty(Operator::Map(effect, map), &[&step.target]);
        let with = |image: Image, mut premises: Premises| {
            let label = effect.label(image)?;
            self.choose(&mut premises, label);
            Some(Ruloid { premises, label, target: target.clone() })
        };
        let open = match map.image(step.label) {
            Ok(image) => return with(image, step.premises).into_iter().collect(),
            Err(open) => open,
        };
        // The action that the map is asked about is the one of a pair that its entries name.
        let refined = self.symmetry.refinements(open, step.premises.chosen.iter().copied());
        let case = |refined: ActionMap| {
            let mut premises = step.premises.clone();
            premises.needs.push(AssumedStep::Maps(map, open.1, refined.image(open.1).ok()?));
            with(refined.image(step.label).ok()?, premises)
        };
        refined.into_iter().filter_map(case).collect()
    }

    fn merge(
        &self,
        operator: Operator,
        p: &Term,
        q: &Term,
        given: &Premises,
        meter: &mut Meter,
    ) -> Result<Vec<Ruloid>, Stop> {
        let parallel = |p: &Term, q: &Term| without_empty(Operator::Parallel, &[p, q]);
        let is_step = |ruloid: &Ruloid| ruloid.label != Action::Done;
        let left = self.of(p, given, None, meter)?;
        let mut ruloids = Vec::new();
        if operator != Operator::CommMerge {
            let steps = left.iter().filter(|&x| is_step(x)).cloned();
            ruloids.extend(steps.map(|it| Ruloid { target: parallel(&it.target, q), ..it }));
        }
        if operator == Operator::Parallel {
            let steps = self.of(q, given, None, meter)?.into_iter().filter(is_step);
            ruloids.extend(steps.map(|it| Ruloid { target: parallel(p, &it.target), ..it }));
        }
        if operator == Operator::LeftMerge {
            return Ok(ruloids);
        }
        for first in &left {
            if first.label == Action::Done {
                ruloids.extend(self.of(q, &first.premises, Some(Action::Done), meter)?);
            }
            let communication = self.domain.theory.communication();
            let partners = communication.partners(first.label).into_iter().map(|(it, _)| Some(it));
            for partner in partners.chain(communication.is_any().then_some(None)) {
                for second in self.of(q, &first.premises, partner, meter)? {
                    let target = parallel(&first.target, &second.target);
                    let label = communication.meet(first.label, second.label);
                    ruloids.extend(label.map(|label| Ruloid { label, target, ..second }));
                }
            }
        }
        Ok(ruloids)
    }

    /// Each way in which the positive premises of the rule can take steps, one after the other.
    fn attempts(
        &self,
        rule: &SosRule,
        args: &[Term],
        given: &Premises,
        meter: &mut Meter,
    ) -> Result<Vec<RuleAttempt>, Stop> {
        let start =
            RuleAttempt { premises: given.clone(), bound: Partial::default(), taken: Vec::new() };
        let mut attempts = vec![start];
        for (premise, _) in rule.positive() {
            let label = rule.over.label(premise.label);
            for attempt in std::mem::take(&mut attempts) {
                let wanted = match label {
                    LabelExpr::Fixed(value) => value.action(),
                    LabelExpr::Bound(binder) => {
                        attempt.bound[binder].and_then(|value| value.action())
                    }
                    _ => None,
                };
                let steps = self.of(&args[premise.argument], &attempt.premises, wanted, meter)?;
                for step in with_known_labels(steps)? {
                    let mut bound = attempt.bound;
                    if label.bind(step.label.into(), &mut bound) {
                        let taken = [&attempt.taken[..], &[(step.label, step.target)]].concat();
                        attempts.push(RuleAttempt { premises: step.premises, bound, taken });
                    }
                }
            }
        }
        Ok(attempts)
    }

    /// The rule's firings on some steps, in each case of what a generic parameter does with their actions.
    fn firings(
        &self,
        rule: &SosRule,
        operator: Operator,
        offers: &[Vec<Action>],
        premises: Premises,
        meter: &mut Meter,
    ) -> Result<Vec<(Premises, Firing)>, Stop> {
        let mut firings = Vec::new();
        let mut pending = vec![(operator, premises)];
        while let Some((refined, premises)) = pending.pop() {
            let open = match rule.firings(self.domain.theory, refined, offers, meter)? {
                Ok(found) => {
                    for mut firing in found {
                        let old = refined.parameter();
                        for (_, value) in
                            firing.renaming.iter_mut().filter(|(_, it)| Some(*it) == old)
                        {
                            *value = operator.parameter().unwrap_or(*value);
                        }
                        firings.push((premises.clone(), firing));
                    }
                    continue;
                }
                Err(Unsettled::Image(open)) => open,
                Err(open) => return Err(open.stop()),
            };
            let own = operator.parameter().and_then(Parameter::map).ok_or(Stop::Generic)?;
            let mut premises = premises;
            self.choose(&mut premises, open.1);
            for map in self.symmetry.refinements(open, premises.chosen.iter().copied()) {
                let image = map.image(open.1).map_err(|_| Stop::Generic)?;
                let mut premises = premises.clone();
                premises.needs.push(AssumedStep::Maps(own, open.1, image));
                image.into_iter().for_each(|image| self.choose(&mut premises, image));
                pending.extend(
                    Head::Op(refined).with(Parameter::Map(map)).operator().map(|it| (it, premises)),
                );
            }
        }
        Ok(firings)
    }

    fn fire(
        &self,
        rule: &SosRule,
        operator: Operator,
        args: &[Term],
        given: &Premises,
        meter: &mut Meter,
    ) -> Result<Vec<Ruloid>, Stop> {
        let mut ruloids = Vec::new();
        for RuleAttempt { premises, taken, .. } in self.attempts(rule, args, given, meter)? {
            let offers = taken.iter().map(|(label, _)| vec![*label]).collect_vec();
            let values = rule.values(args, taken.into_iter().map(|(_, target)| target));
            for (mut premises, firing) in self.firings(rule, operator, &offers, premises, meter)? {
                // A binder that no step determines takes every action of the alphabet.
                for action in firing.renaming.iter().flat_map(|(_, value)| value.actions()) {
                    self.choose(&mut premises, action);
                }
                let refusals =
                    firing.forbidden.iter().map(|(at, action)| (args[*at].clone(), *action));
                premises.refusals.extend(refusals);
                let target = Instantiation::new(&values, &firing.renaming).term(&rule.target);
                ruloids.push(Ruloid { premises, label: firing.label, target });
            }
        }
        Ok(ruloids)
    }
}
