//! Reduces the validity of a family to that of finitely many equations. The manual has the argument
//! under `families`.

use crate::budget::Meter;
use crate::kernel::gate::Argument;
use crate::kernel::rejection::{Fault, Rejection};
use crate::stack::deep;
use crate::term::{Action, Equation, Head, Name, Operator, OrderedSet, Term};
use crate::theory::{
    Features, LabelExpr, Quantifier, Repeat, Schema, Sort, SosRule, TableCases, Theory, tables,
};
use std::borrow::Cow;
use std::sync::Arc;

/// Equations that are valid under bisimilarity only if every member of a family is.
pub struct FirstSteps {
    /// Their theories have the merges, which the equations may use.
    pub cases: Vec<TableCases<'static>>,
}

struct Picker<'a> {
    /// It gets a copy of each declared operator that moves.
    theory: Theory,
    over: &'a Quantifier,

    /// The sums that have become variables.
    whole: OrderedSet<Term>,
    has_merges: bool,
}

/// `x || y` as the sum of its merges. Each operand is given as it moves and as it waits.
fn merges([x, whole_x]: [Term; 2], [y, whole_y]: [Term; 2]) -> Term {
    let parts = [
        Term::binary(Operator::LeftMerge, x.clone(), whole_y),
        Term::binary(Operator::LeftMerge, y.clone(), whole_x),
        Term::binary(Operator::CommMerge, x, y),
    ];
    Term::chain(Operator::Sum, parts.to_vec())
}

/// What the argument uses of the merges. It is checked with the rest.
fn laws_of_merges() -> Vec<Equation> {
    let [x, y, z] = ["x", "y", "z"].map(|it| Term::var(Name::new(it)));
    let sum = |p: Term, q: Term| Term::binary(Operator::Sum, p, q);
    let distributes = |context: &dyn Fn(Term) -> Term| {
        let apart = sum(context(x.clone()), context(y.clone()));
        Equation::new(context(sum(x.clone(), y.clone())), apart)
    };
    let parts = merges([x.clone(), x.clone()], [y.clone(), y.clone()]);
    vec![
        Equation::new(Term::binary(Operator::Parallel, x.clone(), y.clone()), parts),
        distributes(&|it| Term::binary(Operator::LeftMerge, it, z.clone())),
        distributes(&|it| Term::binary(Operator::CommMerge, it, z.clone())),
        distributes(&|it| Term::binary(Operator::CommMerge, z.clone(), it)),
    ]
}

impl Picker<'_> {
    /// The bound numbers that the symbol at the root of `text` counts up to, once for each index.
    fn counts(&self, text: &Term) -> Vec<usize> {
        let ranges = self.over.repeat_at(text).into_iter().flat_map(Repeat::ranges);
        ranges.filter_map(|(_, range)| range.count()).collect()
    }

    /// A part that has no say in the first step. Each sum in it with a bound number is one variable.
    fn waiting(&mut self, text: &Term) -> Option<Term> {
        if self.counts(text).is_empty() {
            let args = text.args().iter().map(|arg| deep(|| self.waiting(arg)));
            return Some(Term::new(text.head(), args.collect::<Option<Vec<_>>>()?));
        }
        if !self.over.free_indices(text).is_empty() {
            return None;
        }
        let number = self.whole.insert_full(text.clone()).0;
        // No file can write a name with a space.
        Some(Term::var(Name::new(&format!("sum {number}"))))
    }

    /// A copy of a declared operator that takes its arguments twice: as they are tested, and as they wait. It has
    /// to be free of negative premises.
    fn doubled(&mut self, operator: Operator) -> Option<Head> {
        let signature = self.theory.signature();
        let copy = Operator::Function(Name::new(&format!("moving {}", operator.family())));
        let mut declaration = signature.declarations.get(&operator.family())?.clone();
        if !declaration.rules.iter().all(|rule| rule.negative().next().is_none()) {
            return None;
        }
        declaration.arity *= 2;
        let rules = std::mem::take(&mut declaration.rules);
        let signature = &mut self.theory.setting_mut().signature;
        signature.operators.insert(copy);
        signature.declarations.insert(copy, declaration);
        let with_parameter = |like: Operator| {
            like.parameter().map_or(Head::Op(copy), |it| signature.given(copy, it))
        };
        let doubled = |rule: &Arc<SosRule>| {
            let tested = rule.arguments.iter().map(|it| Name::new(&format!("moving {it}")));
            let arguments = tested.chain(rule.arguments.iter().copied()).collect();
            let operator = with_parameter(rule.operator).operator()?;
            Some(Arc::new(SosRule { operator, arguments, ..SosRule::clone(rule) }))
        };
        let (head, rules) =
            (with_parameter(operator), rules.iter().map(doubled).collect::<Option<_>>()?);
        signature.declarations[&copy].rules = rules;
        Some(head)
    }

    /// Whether the summands of a sum are such that it has just their steps. An external choice needs visible prefixes.
    fn is_plain_sum(&self, summand: &Term) -> bool {
        let is_visible = |action: Action| match self.over.label(action) {
            LabelExpr::Bound(binder) => self.over.binders[binder].1 == Sort::Visible,
            label => label == LabelExpr::Fixed(action.into()) && action.is_visible(),
        };
        self.theory.calculus().internal_choice().is_none()
            || summand.head().action().is_some_and(is_visible)
            || matches!(summand.head(), Head::Op(Operator::IndexedSum(_)))
                && self.is_plain_sum(&summand.args()[0])
    }

    /// A part that may take the first step, if each such step comes from single summands.
    fn moving(&mut self, text: &Term) -> Option<Term> {
        if text.occurrences().all(|part| self.counts(part).is_empty()) {
            return Some(text.clone());
        }
        let head = text.head();
        deep(|| match (head.operator(), text.args()) {
            (None, [body]) => Some(Term::new(head, [self.waiting(body)?])),
            (Some(Operator::IndexedSum(_)), [summand]) if !self.is_plain_sum(summand) => None,
            (Some(operator), args) if operator.is_declared() => {
                let mut both =
                    args.iter().map(|arg| self.moving(arg)).collect::<Option<Vec<_>>>()?;
                for arg in args {
                    both.push(self.waiting(arg)?);
                }
                Some(Term::new(self.doubled(operator)?, both))
            }
            (Some(Operator::Parallel), [x, y]) => {
                self.has_merges = true;
                let left = [self.moving(x)?, self.waiting(x)?];
                Some(merges(left, [self.moving(y)?, self.waiting(y)?]))
            }
            (Some(Operator::LeftMerge), [x, y]) => {
                self.has_merges = true;
                Some(Term::new(head, [self.moving(x)?, self.waiting(y)?]))
            }
            (
                Some(
                    Operator::Sum
                    | Operator::IndexedSum(_)
                    | Operator::CommMerge
                    | Operator::Map(..),
                ),
                args,
            ) => {
                self.has_merges |= head == Head::Op(Operator::CommMerge);
                let args = args.iter().map(|arg| self.moving(arg)).collect::<Option<Vec<_>>>()?;
                Some(Term::new(head, args))
            }
            _ => None,
        })
    }

    /// How many summands of the sums up to one number can have a part in one first step.
    fn degree(&self, moving: &Term, number: usize) -> u32 {
        let own = self.counts(moving).into_iter().filter(|it| *it == number).count() as u32;
        let inner = moving.args().iter().map(|arg| deep(|| self.degree(arg, number)));
        match moving.head() {
            Head::Op(Operator::CommMerge) => inner.sum(),
            Head::Op(operator) if operator.is_declared() => {
                let inner: Vec<u32> = inner.collect();
                let rules = self.theory.signature().rules(operator).iter();
                let each =
                    rules.map(|rule| rule.premises.iter().map(|it| inner[it.argument]).sum());
                each.max().unwrap_or(0)
            }
            _ => own + inner.max().unwrap_or(0),
        }
    }
}

/// The family of the equations between first steps, and what made it.
fn picked<'a>(theory: &Theory, schema: &'a Schema) -> Option<(Schema, Picker<'a>)> {
    let counts = schema.over.counts()?;
    if !schema.has_own_indexed_names() {
        return None;
    }
    let whole = OrderedSet::default();
    let mut picker =
        Picker { theory: theory.clone(), over: &schema.over, whole, has_merges: false };
    let [left, right] = schema.equation.sides();
    let equation = Equation::new(picker.moving(left)?, picker.moving(right)?);
    let limits = counts.iter().map(|count| {
        let [left, right] = equation.sides().map(|side| picker.degree(side, count.binder));
        (count.binder, [0, left.max(right)])
    });
    let over = schema.over.for_any_numbers().within(limits);
    Some((Schema::new(schema.name, equation.clone(), over), picker))
}

impl FirstSteps {
    pub fn of(
        theory: &Theory,
        family: &Schema,
        meter: &mut Meter,
    ) -> Result<FirstSteps, Rejection> {
        Argument::FirstSteps.admit(Features::of_schema(theory, family))?;
        let (picked, Picker { theory, has_merges, .. }) =
            picked(theory, family).ok_or_else(|| Fault::NoFirstSteps.about(family.name))?;
        let merges = [Operator::Parallel, Operator::LeftMerge, Operator::CommMerge];
        let added = if has_merges { &merges[..] } else { &[] };
        let theory = theory.with_setting(|setting| setting.signature.operators.extend(added));
        let laws = has_merges.then(|| (Cow::Borrowed(&theory), laws_of_merges()));
        let cases = laws.into_iter().chain(tables::cases_of_all(&theory, &picked, meter)?);
        Ok(FirstSteps {
            cases: cases.map(|(own, cases)| (Cow::Owned(own.into_owned()), cases)).collect(),
        })
    }
}
