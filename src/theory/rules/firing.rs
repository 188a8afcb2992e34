//! The ways in which an operational rule fires, given the steps that its arguments offer.

use crate::budget::{Meter, Stop};
use crate::term::{self, Action, Instantiation, Linear, Parameter, Renaming};
use crate::theory::schema::label::at_most;
use crate::theory::{
    Condition, LabelExpr, Operator, Partial, Quantifier, SosRule, Theory, Unsettled, label,
    quantifier,
};

pub struct Firing {
    /// For each positive premise, the position of the step that it took.
    pub chosen: Vec<usize>,
    /// The rule fires only if none of these arguments has a step with the action beside it.
    pub forbidden: Vec<(usize, Action)>,
    pub label: Action,
    /// The actions for the placeholders in the target.
    pub renaming: Renaming,
}

/// All firings of a rule, unless they depend on something that is not known.
pub type Firings = Result<Vec<Firing>, Unsettled>;

impl SosRule {
    /// If the rule has a `comm` as the label of its conclusion and as nothing else, its two operands and the
    /// quantifier without it.
    fn without_communication(&self) -> Option<([LabelExpr; 2], Quantifier)> {
        let label = self.over.label(self.label);
        let LabelExpr::Comm(pair) = &label else { return None };
        let is_elsewhere = self.premises.iter().any(|it| it.label == self.label)
            || term::actions([&self.target]).contains(&self.label);
        let mut over = (!is_elsewhere).then(|| self.over.clone())?;
        over.placeholders.retain(|(_, other)| *other != label);
        let tests = self.over.condition.iter().flat_map(Condition::conjuncts);
        over.condition =
            Condition::all(tests.filter(|it| **it != Condition::Defined(label.clone())).cloned());
        Some((*pair.clone(), over))
    }

    /// The label of the conclusion, if the assignment gives an instance. Under `any` it may be a joint one.
    fn conclusion(
        &self,
        theory: &Theory,
        assignment: &[Parameter],
    ) -> Result<Option<Action>, Unsettled> {
        let action = |label: &LabelExpr| {
            Ok::<_, Unsettled>(label::value(theory, label, assignment)?.and_then(Parameter::action))
        };
        match quantifier::decide(theory, &self.over, assignment) {
            Err(Unsettled::Entry(_)) if let Some(([a, b], over)) = self.without_communication() => {
                let both = if quantifier::decide(theory, &over, assignment)? {
                    action(&a)?.zip(action(&b)?)
                } else {
                    None
                };
                Ok(both.and_then(|(a, b)| theory.communication().meet(a, b)))
            }
            decided => {
                if decided? {
                    action(&self.over.label(self.label))
                } else {
                    Ok(None)
                }
            }
        }
    }

    /// What the parameter of `operator` makes of the binders, if the rule is about that value.
    fn for_parameter(&self, operator: Operator) -> Result<Option<Partial>, Unsettled> {
        let mut bound = Partial::default();
        let Some((written, value)) = self.operator.parameter().zip(operator.parameter()) else {
            return Ok((self.operator == operator).then_some(bound));
        };
        if let Some((least, number)) = written.linear().zip(value.linear())
            && !(at_most(&Linear::number(least.constant), &number)?
                && (written.is_generic() || at_most(&number, &least)?))
        {
            return Ok(None);
        }
        Ok(self.over.label(written).bind(value, &mut bound).then_some(bound))
    }

    /// The firings for `operator`, which is the rule's own but for the parameter. `offers` has the labels that
    /// each positive premise can choose from.
    pub fn firings(
        &self,
        theory: &Theory,
        operator: Operator,
        offers: &[Vec<Action>],
        meter: &mut Meter,
    ) -> Result<Firings, Stop> {
        let mut partial = match self.for_parameter(operator) {
            _ if offers.iter().any(Vec::is_empty) => Vec::new(),
            Ok(bound) => bound.into_iter().map(|bound| (Vec::new(), bound)).collect(),
            Err(open) => return Ok(Err(open)),
        };
        for ((premise, _), offered) in self.positive().zip(offers) {
            let label = self.over.label(premise.label);
            for (chosen, bound) in std::mem::take(&mut partial) {
                meter.tick(offered.len())?;
                meter.fits(partial.len() * Meter::CELLS_PER_NODE)?;
                for (position, action) in offered.iter().enumerate() {
                    let mut bound = bound;
                    if label.bind((*action).into(), &mut bound) {
                        partial.push(([&chosen[..], &[position]].concat(), bound));
                    }
                }
            }
        }
        let alphabet: Vec<Parameter> = theory.alphabet().listed().map(Parameter::from).collect();
        let mut firings = Vec::new();
        for (chosen, bound) in partial {
            for assignment in self.over.extensions(&bound, &alphabet) {
                meter.tick(4)?;
                let label = match self.conclusion(theory, &assignment) {
                    Ok(Some(label)) => label,
                    Ok(None) => continue,
                    Err(open) => return Ok(Err(open)),
                };
                let renaming = quantifier::renaming(theory, &self.over, &assignment);
                let actions = Instantiation::renaming(&renaming);
                let mut taken = self.positive().zip(offers).zip(&chosen);
                if taken.all(|(((premise, _), offered), position)| {
                    actions.action(premise.label) == offered[*position]
                }) {
                    let forbidden = self
                        .negative()
                        .map(|premise| (premise.argument, actions.action(premise.label)))
                        .collect();
                    meter.fits(firings.len() * 2 * Meter::CELLS_PER_NODE)?;
                    firings.push(Firing { chosen: chosen.clone(), forbidden, label, renaming });
                }
            }
        }
        Ok(Ok(firings))
    }
}
