//! The laws of a smooth operator: it distributes over the arguments that it steps, a summand of a
//! refused argument disables it or does not matter, and what is left is one step or none.

use super::guard::{RuleGuard, tests, with_parameter};
use super::parameter;
use super::region::{Membership, Region, RegionCases};
use super::smooth::{ArgumentRole, Smooth, summand};
use crate::budget::{Budget, Stop};
use crate::term::{
    Action, Equation, Instantiation, Name, Operator, OrderedMap, OrderedSet, Parameter,
    Substitution, Term,
};
use crate::theory::{
    Assignment, Condition, LabelExpr, Quantifier, Schema, Sort, SosRule, Theory, quantifier,
};
use itertools::Itertools;

/// The forms of a summand of a basic term.
#[derive(Clone, Copy, PartialEq)]
enum SummandForm {
    Step,
    /// An action with nothing after it.
    Last,
    End,
}

struct LawWriter<'a> {
    theory: &'a Theory,
    smooth: &'a Smooth,
    budget: &'a Budget,
    named: OrderedSet<Action>,
    /// A variable for each argument, and then a spare one.
    variables: Vec<Term>,
    /// The number that the laws are being written for, if the operator takes one.
    number: Option<Parameter>,
    laws: Vec<Schema>,
}

impl LawWriter<'_> {
    fn with_role(&self, role: ArgumentRole) -> Vec<usize> {
        self.smooth.roles.iter().positions(|it| *it == role).collect()
    }

    fn forms(&self) -> Vec<SummandForm> {
        if self.theory.calculus().has_prefixes() {
            vec![SummandForm::Step]
        } else if self.theory.signature().has(Operator::Empty) {
            vec![SummandForm::Step, SummandForm::End]
        } else {
            vec![SummandForm::Last, SummandForm::Step]
        }
    }

    fn formed(&self, form: SummandForm, action: impl FnOnce() -> Action, body: &Term) -> Term {
        match form {
            SummandForm::Step => self.theory.calculus().step(action(), body.clone()),
            SummandForm::Last => self.theory.calculus().action(action()),
            SummandForm::End => self.theory.calculus().end(),
        }
    }

    fn call(&self, region: &Region) -> Term {
        Term::new(
            region.head(self.theory, self.smooth.operator, self.number),
            self.variables[..self.smooth.roles.len()].iter().cloned(),
        )
    }

    /// The operator with a summand of each form at the argument beside it.
    fn call_on(&self, forms: &[(usize, SummandForm)], region: &Region) -> Term {
        let mut binders = (0..).map(LabelExpr::Bound);
        forms.iter().fold(self.call(region), |call, (at, form)| {
            let action =
                || binders.next().map_or(Action::Tau, |it| region.action(self.theory, &it));
            call.with_arg(*at, &self.formed(*form, action, &self.variables[*at]))
        })
    }

    fn add(&mut self, left: Term, right: Term, over: &Quantifier) {
        let equation = self.theory.tidy(&Equation::new(left, right));
        let mut over = over.clone();
        over.binders.extend(equation.unknown_numbers().into_iter().map(|name| (name, Sort::Nat)));
        self.laws.push(Schema::new(Name::new("law"), equation, over));
    }

    fn cases(&self, forms: &[(usize, SummandForm)]) -> Result<Vec<Assignment>, Stop> {
        let steps = forms.iter().filter(|(_, form)| *form != SummandForm::End).count();
        let over = with_parameter(self.theory, steps, self.smooth.operator);
        let written = self.smooth.rules.iter().flat_map(|rule| rule.constants()).collect_vec();
        self.theory.symmetry(self.named.iter().copied(), &[]).cases(
            &over,
            &written,
            &mut self.budget.meter(),
        )
    }

    fn region(
        &self,
        inside: Vec<&Assignment>,
        outside: Vec<&Assignment>,
        exact: Option<Condition>,
    ) -> Region {
        let parameter = parameter::binder(self.theory, self.smooth.operator);
        RegionCases { theory: self.theory, named: &self.named, parameter, inside, outside }
            .region(exact)
    }

    /// The laws that take the summands of a refused argument away, one by one.
    fn peel(&mut self, call: &Term, at: usize, refused: &[LabelExpr], region: &Region) {
        let theory = self.theory;
        let rest = self.variables[at].clone();
        let body = self.variables[self.smooth.roles.len()].clone();
        let (ending, actions): (Vec<LabelExpr>, Vec<LabelExpr>) =
            refused.iter().cloned().partition(|it| *it == LabelExpr::Fixed(Action::Done.into()));
        for (form, membership) in
            self.forms().into_iter().cartesian_product([Membership::Among, Membership::Apart])
        {
            let is_possible = match (form, membership) {
                (SummandForm::End, _) => ending.is_empty() == (membership == Membership::Apart),
                (_, Membership::Among) => !actions.is_empty(),
                (_, Membership::Apart) => true,
            };
            let (region, action) = if form == SummandForm::End {
                (region.clone(), Action::Done)
            } else {
                region.and_one(theory, &actions, membership)
            };
            let left = call.with_arg(
                at,
                &theory.calculus().sum([self.formed(form, || action, &body), rest.clone()]),
            );
            if is_possible {
                self.add(
                    left,
                    if membership == Membership::Among {
                        theory.calculus().zero()
                    } else {
                        call.clone()
                    },
                    &region.over,
                );
            }
        }
    }

    /// What every rule forbids an argument, if that does not depend on the rule or its steps.
    fn always_refused(&self, at: usize) -> Option<Vec<LabelExpr>> {
        let refused = self
            .smooth
            .rules
            .iter()
            .map(|rule| RuleGuard::of(self.theory, rule).refused(at))
            .all_equal_value()
            .ok()?;
        refused.iter().all(|it| matches!(it, LabelExpr::Fixed(_))).then_some(refused)
    }

    fn fire(&mut self, forms: &[(usize, SummandForm)], firing: &[&RuleGuard], region: &Region) {
        let theory = self.theory;
        let call = self.call_on(forms, region);
        let refused = self
            .with_role(ArgumentRole::Refused)
            .into_iter()
            .map(|at| (at, firing[0].refused(at)))
            .filter(|(_, it)| !it.is_empty())
            .collect_vec();
        let step = |guard: &&RuleGuard| {
            let rule = guard.rule;
            let successors =
                tests(rule).into_iter().zip(forms).filter_map(|(premise, (at, form))| {
                    Some((
                        premise.successor?,
                        if *form == SummandForm::Step {
                            self.variables[*at].clone()
                        } else {
                            theory.calculus().end()
                        },
                    ))
                });
            let values: Substitution = rule
                .arguments
                .iter()
                .copied()
                .zip(self.variables.iter().cloned())
                .chain(successors)
                .collect();
            let labels = rule
                .over
                .placeholders
                .iter()
                .map(|(it, _)| (*it, region.spelled(theory, &guard.label(*it), *it)))
                .collect_vec();
            summand(
                theory,
                region.action(theory, &guard.label(rule.label)),
                Instantiation::new(&values, &labels).term(&rule.target),
                self.budget,
            )
        };
        let result = theory.calculus().sum(firing.iter().map(step).unique());
        self.add(
            refused
                .iter()
                .fold(call.clone(), |call, (at, _)| call.with_arg(*at, &theory.calculus().zero())),
            result,
            &region.over,
        );
        for (at, labels) in refused {
            if self.always_refused(at).is_none() {
                self.peel(&call, at, &labels, region);
            }
        }
    }

    /// The named action that a case has at a position, or `None` for any other.
    fn class(&self, case: &Assignment, at: usize) -> Option<Action> {
        case[at].action().filter(|it| self.named.contains(it))
    }

    /// The laws for the cases in which no rule fires: first those that one argument decides.
    fn rest(
        &mut self,
        forms: &[(usize, SummandForm)],
        mut idle: Vec<&Assignment>,
        live: Vec<&Assignment>,
        exact: Option<Condition>,
    ) -> Result<(), Stop> {
        let all_step = forms.len() > 1 && forms.iter().all(|(_, form)| *form != SummandForm::End);
        let stepping = if all_step { forms } else { &[] };
        for (binder, &single) in stepping.iter().enumerate() {
            let alive = live.iter().map(|case| self.class(case, binder)).collect_vec();
            let cases = self.cases(&[single])?;
            let (outside, dead): (Vec<_>, Vec<_>) =
                cases.iter().partition(|case| alive.contains(&self.class(case, 0)));
            if !dead.is_empty() && self.forms().len() == 1 {
                let region = self.region(dead, outside, None);
                self.add(
                    self.call_on(&[single], &region),
                    self.theory.calculus().zero(),
                    &region.over,
                );
                idle.retain(|case| alive.contains(&self.class(case, binder)));
            }
        }
        if !idle.is_empty() {
            let region = self.region(idle, live, exact);
            self.add(self.call_on(forms, &region), self.theory.calculus().zero(), &region.over);
        }
        Ok(())
    }

    fn on_summands(&mut self, forms: &[(usize, SummandForm)]) -> Result<(), Stop> {
        let theory = self.theory;
        let smooth = self.smooth;
        let cases = self.cases(forms)?;
        let fits = |rule: &&SosRule| {
            self.number.is_none_or(|it| rule.operator.parameter() == Some(it))
                && tests(rule).iter().zip(forms).all(|(premise, (_, form))| {
                    (premise.label == Action::Done) == (*form == SummandForm::End)
                })
        };
        let guards =
            smooth.rules.iter().filter(fits).map(|rule| RuleGuard::of(theory, rule)).collect_vec();
        let firing = |case: &Assignment| {
            guards.iter().positions(|it| quantifier::admits(theory, &it.over, case)).collect_vec()
        };
        let mut regions = OrderedMap::<Vec<usize>, Vec<&Assignment>>::default();
        for case in cases.iter() {
            regions.entry(firing(case)).or_default().push(case);
        }
        regions.sort_by(|first, _, second, _| {
            (first.is_empty(), first).cmp(&(second.is_empty(), second))
        });
        for (fired, inside) in &regions {
            let others = regions.iter().filter(|(other, _)| *other != fired);
            let overlaps = |at: &usize| {
                others.clone().any(|(other, _)| {
                    other.contains(at) && fired.iter().all(|it| other.contains(it))
                })
            };
            let conditions = guards.iter().enumerate().filter_map(|(at, guard)| {
                let condition = guard.over.condition.clone()?;
                if fired.contains(&at) {
                    Some(condition)
                } else {
                    overlaps(&at).then(|| condition.negated())
                }
            });
            let exact = Condition::all(conditions);
            let outside = others.clone().flat_map(|(_, cases)| cases.clone()).collect();
            if fired.is_empty() {
                self.rest(forms, inside.clone(), outside, exact)?;
            } else {
                let region = self.region(inside.clone(), outside, exact);
                self.fire(forms, &fired.iter().map(|at| &guards[*at]).collect_vec(), &region);
            }
        }
        Ok(())
    }
}

/// The laws are for printing: their bound actions are only spelled.
pub fn laws(theory: &Theory, smooth: &Smooth, budget: &Budget) -> Result<Vec<Schema>, Stop> {
    let named = theory.symmetry(smooth.rules.iter().flat_map(|rule| rule.constants()), &[]).named;
    let variables =
        theory.scope().variable_names().take(smooth.roles.len() + 1).map(Term::var).collect_vec();
    let (general, _) = parameter::general(theory, smooth.operator);
    let any_number = general.parameter().filter(|it| it.linear().is_some());
    let mut writer = LawWriter {
        theory,
        smooth,
        budget,
        named,
        variables: variables.clone(),
        number: any_number,
        laws: Vec::new(),
    };
    let over = with_parameter(theory, 0, smooth.operator);
    let all = Region {
        labels: Vec::new(),
        parameter: over.binders.first().map(|_| LabelExpr::Bound(0)),
        over,
    };
    let call = writer.call(&all);
    let stepped = writer.with_role(ArgumentRole::Stepped);
    for &at in &stepped {
        let first = &variables[at];
        let second = &variables[smooth.roles.len()];
        if let Some(zero) = theory.zero() {
            writer.add(call.with_arg(at, &zero), zero, &all.over);
        }
        let sum = theory.calculus().sum([first.clone(), second.clone()]);
        writer.add(
            call.with_arg(at, &sum),
            theory.calculus().sum([call.clone(), call.with_arg(at, second)]),
            &all.over,
        );
    }
    for forms in stepped
        .iter()
        .map(|at| writer.forms().into_iter().map(|form| (*at, form)))
        .collect_vec()
        .into_iter()
        .multi_cartesian_product()
    {
        let numbers =
            parameter::numbers(theory, smooth.operator).into_iter().map(|it| Some(it.into()));
        for number in numbers.chain(any_number.is_none().then_some(None)) {
            writer.number = number;
            writer.on_summands(&forms)?;
        }
    }
    for at in writer.with_role(ArgumentRole::Refused) {
        if let Some(refused) = writer.always_refused(at) {
            writer.peel(&call, at, &refused, &all);
        }
    }
    Ok(writer.laws)
}
