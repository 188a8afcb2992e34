//! When a rule fires, as a condition on the first actions of the arguments that it steps.

use crate::budget::{Meter, Stop};
use crate::term::{Action, Instantiation, Name, Parameter};
use crate::theory::{Assignment, Condition, LabelExpr, Premise, Quantifier, Sort, SosRule, Theory};
use itertools::Itertools;

/// A rule over one binder for each of its steps, in the order of the arguments.
pub struct RuleGuard<'a> {
    pub rule: &'a SosRule,
    /// What each of the rule's own binders is.
    values: Vec<LabelExpr>,
    pub over: Quantifier,
}

/// The positive premises, in the order of their arguments.
pub fn tests(rule: &SosRule) -> Vec<&Premise> {
    rule.positive().map(|(premise, _)| premise).sorted_by_key(|it| it.argument).collect()
}

fn steps(rule: &SosRule) -> Vec<LabelExpr> {
    tests(rule)
        .iter()
        .filter(|it| it.label != Action::Done)
        .map(|it| rule.over.label(it.label))
        .collect()
}

/// A quantifier over this many actions.
pub fn any_actions(theory: &Theory, count: usize) -> Quantifier {
    let binders = theory.binder_names().take(count).map(|name| (name, Sort::Action));
    Quantifier { binders: binders.collect(), ..Quantifier::default() }
}

/// The rule, or its instances if it binds something that no step determines.
pub fn determined(
    theory: &Theory,
    rule: &SosRule,
    meter: &mut Meter,
) -> Result<Vec<SosRule>, Stop> {
    let bound = steps(rule).iter().filter_map(LabelExpr::determines).unique().count();
    if bound == rule.over.binders.len() {
        return Ok(vec![rule.clone()]);
    }
    let range = theory.parameters_over(&theory.alphabet().listed().collect_vec(), meter)?;
    let instance = |(assignment, number): (Assignment, usize)| {
        let renaming = theory.renaming(&rule.over, &assignment);
        let mut values = Instantiation::renaming(&renaming);
        let target = values.term(&rule.target);
        let action = |written: Action| values.parameter(written.into()).action().unwrap_or(written);
        let premises = rule
            .premises
            .iter()
            .map(|it| Premise { label: action(it.label), ..it.clone() })
            .collect();
        let name = Name::new(&format!("{}_{number}", rule.name));
        SosRule {
            name,
            premises,
            label: action(rule.label),
            target,
            over: Quantifier::default(),
            ..rule.clone()
        }
    };
    Ok(theory
        .assignments(&rule.over, &Default::default(), &range, meter)?
        .into_iter()
        .zip(1..)
        .map(instance)
        .collect())
}

impl<'a> RuleGuard<'a> {
    /// The rule must be [`determined`].
    pub fn of(theory: &Theory, rule: &'a SosRule) -> RuleGuard<'a> {
        let steps = steps(rule);
        let value = |binder: usize| {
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
            .filter(|it| !matches!(it, LabelExpr::Bound(_) | LabelExpr::Fixed(_)))
            .map(Condition::Defined);
        let own = rule.over.condition.iter().map(|it| it.substituted(&values));
        let condition =
            Condition::all(equal.chain(visible).chain(defined).chain(own).sorted().dedup());
        RuleGuard {
            rule,
            over: Quantifier { condition, ..any_actions(theory, steps.len()) },
            values,
        }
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
        if ends(self) != ends(other)
            || (0..self.rule.arguments.len()).all(|at| self.refused(at) == other.refused(at))
        {
            return Ok(false);
        }
        let symmetry =
            theory.symmetry([self.rule.constants(), other.rule.constants()].concat(), &[]);
        Ok(symmetry
            .cases(&self.over, &[], meter)?
            .iter()
            .any(|case| theory.admits(&other.over, case)))
    }
}
