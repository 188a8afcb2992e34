//! When a rule fires, as a condition on the first actions of the arguments that it steps.

use super::parameter;
use super::region::any_actions;
use crate::budget::{Meter, Stop};
use crate::sorting::Ordered;
use crate::term::{Action, Name, Operator, Parameter};
use crate::theory::{Condition, LabelExpr, Premise, Quantifier, Sort, SosRule, Theory, quantifier};
use itertools::Itertools;

/// A rule over one binder for each of its steps, in the order of the arguments, and then one for a parameter
/// that is no number.
pub struct RuleGuard<'a> {
    pub rule: &'a SosRule,
    /// What each of the rule's own binders is.
    values: Vec<LabelExpr>,
    pub over: Quantifier,
}

/// The positive premises, in the order of their arguments.
pub fn tests(rule: &SosRule) -> Vec<&Premise> {
    rule.positive().map(|(premise, _)| premise).ordered_by(|it| it.argument).collect()
}

fn steps(rule: &SosRule) -> Vec<LabelExpr> {
    tests(rule)
        .iter()
        .filter(|it| it.label != Action::Done)
        .map(|it| rule.over.label(it.label))
        .collect()
}

/// The steps, and then a parameter that is no number.
fn given(rule: &SosRule) -> Vec<LabelExpr> {
    let parameter = rule.operator.parameter().filter(|it| it.linear().is_none());
    steps(rule).into_iter().chain(parameter.map(|it| rule.over.label(it))).collect()
}

/// The same, and then over the parameter of the operator, unless that is a number.
pub fn with_parameter(theory: &Theory, count: usize, operator: Operator) -> Quantifier {
    let mut over = any_actions(theory, count);
    over.binders.extend(parameter::binder(theory, operator));
    over
}

/// The rule for each number that matters, and for each value of its actions if it binds one that nothing determines.
pub fn determined(
    theory: &Theory,
    written: &SosRule,
    meter: &mut Meter,
) -> Result<Vec<SosRule>, Stop> {
    let alphabet = theory.alphabet().listed().map(Parameter::from).collect_vec();
    let mut rules = Vec::new();
    for rule in parameter::for_each_number(theory, written) {
        let known = given(&rule).iter().filter_map(LabelExpr::determines).collect_vec();
        let actions = rule
            .over
            .binders
            .iter()
            .positions(|(_, sort)| matches!(sort, Sort::Action | Sort::Visible))
            .collect_vec();
        if actions.iter().all(|binder| known.contains(binder)) {
            rules.push(rule);
            continue;
        }
        let choices = actions.iter().map(|&at| {
            let fitting = alphabet.iter().filter(|it| rule.over.binders[at].1.has(**it));
            fitting.map(|it| (at, *it)).collect_vec()
        });
        for values in choices.multi_cartesian_product() {
            meter.node(Meter::CELLS_PER_NODE)?;
            rules.extend(parameter::specialised(theory, &rule, &values));
        }
    }
    if rules.len() > 1 {
        for (rule, number) in rules.iter_mut().zip(1..) {
            rule.name = Name::new(&format!("{}_{number}", written.name));
        }
    }
    Ok(rules)
}

impl<'a> RuleGuard<'a> {
    /// The rule must be [`determined`].
    pub fn of(theory: &Theory, rule: &'a SosRule) -> RuleGuard<'a> {
        let over = with_parameter(theory, steps(rule).len(), rule.operator);
        let steps = given(rule);
        let value = |binder: usize| {
            if let (name, Sort::Nat) = rule.over.binders[binder] {
                return LabelExpr::Fixed(theory.generic(Sort::Nat, name));
            }
            let at =
                steps.iter().position(|it| it.determines() == Some(binder)).unwrap_or_default();
            if steps[at] == LabelExpr::Bound(binder) {
                LabelExpr::Bound(at)
            } else {
                LabelExpr::Bound(at).barred()
            }
        };
        let values = (0..rule.over.binders.len()).map(value).collect_vec();
        let labels = steps
            .iter()
            .enumerate()
            .map(|(at, it)| (LabelExpr::Bound(at), it.substituted(&values)));
        let equal = labels
            .filter(|(own, label)| own != label)
            .map(|(own, label)| Condition::In(own, vec![label]));
        let visible =
            rule.over.binders.iter().zip(&values).filter(|((_, sort), _)| *sort == Sort::Visible);
        let visible = visible.map(|(_, value)| {
            Condition::In(value.clone(), vec![LabelExpr::Fixed(Parameter::from(Action::Tau))])
                .negated()
        });
        let computed = rule
            .over
            .placeholders
            .iter()
            .map(|(_, label)| label.substituted(&values))
            .chain(values.clone());
        let defined = computed
            .filter(|it| {
                !matches!(it, LabelExpr::Bound(_) | LabelExpr::Fixed(_) | LabelExpr::Plus(..))
            })
            .map(Condition::Defined);
        let own = rule.over.condition.iter().map(|it| it.substituted(&values));
        let condition =
            Condition::all(equal.chain(visible).chain(defined).chain(own).sorted().dedup());
        RuleGuard { rule, over: Quantifier { condition, ..over }, values }
    }

    /// What a parameter in the rule stands for.
    pub fn label(&self, written: impl Into<Parameter>) -> LabelExpr {
        self.rule.over.label(written).substituted(&self.values)
    }

    /// The actions that the rule forbids an argument to have.
    pub fn refused(&self, argument: usize) -> Vec<LabelExpr> {
        self.rule
            .negative()
            .filter(|it| it.argument == argument)
            .map(|it| self.label(it.label))
            .sorted()
            .dedup()
            .collect()
    }

    /// Whether the two rules may fire on the same steps and forbid different things.
    pub fn conflicts(
        &self,
        other: &RuleGuard,
        theory: &Theory,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let ends =
            |it: &RuleGuard| tests(it.rule).iter().map(|it| it.label == Action::Done).collect_vec();
        let number = |it: &RuleGuard| it.rule.operator.parameter().and_then(Parameter::linear);
        if ends(self) != ends(other)
            || number(self) != number(other)
            || (0..self.rule.arguments.len()).all(|at| self.refused(at) == other.refused(at))
        {
            return Ok(false);
        }
        let symmetry =
            theory.symmetry([self.rule.constants(), other.rule.constants()].concat(), &[]);
        Ok(symmetry
            .cases(&self.over, &[], meter)?
            .iter()
            .any(|case| quantifier::admits(theory, &other.over, case)))
    }
}
