//! Reduces the validity of a family to that of finitely many equations. The manual has the argument
//! under `families`.

use crate::budget::Meter;
use crate::kernel::rejection::{Fault, Rejection, require};
use crate::stack::deep;
use crate::term::{Equation, Head, Name, Operator, OrderedSet, Term};
use crate::theory::{Quantifier, Repeat, Schema, TableCases, Theory};
use std::borrow::Cow;

/// Equations that are valid under bisimilarity only if every member of a family is.
pub struct FirstSteps {
    /// Their theories have the merges, which the equations may use.
    pub cases: Vec<TableCases<'static>>,
}

struct Picker<'a> {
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
        Equation::new(
            context(sum(x.clone(), y.clone())),
            sum(context(x.clone()), context(y.clone())),
        )
    };
    vec![
        Equation::new(
            Term::binary(Operator::Parallel, x.clone(), y.clone()),
            merges([x.clone(), x.clone()], [y.clone(), y.clone()]),
        ),
        distributes(&|it| Term::binary(Operator::LeftMerge, it, z.clone())),
        distributes(&|it| Term::binary(Operator::CommMerge, it, z.clone())),
        distributes(&|it| Term::binary(Operator::CommMerge, z.clone(), it)),
    ]
}

impl Picker<'_> {
    /// The bound numbers that the symbol at the root of `text` counts up to, once for each index.
    fn counts(&self, text: &Term) -> Vec<usize> {
        self.over
            .repeat_at(text)
            .into_iter()
            .flat_map(Repeat::ranges)
            .filter_map(|(_, range)| range.count())
            .collect()
    }

    /// A part that has no say in the first step. Each sum in it with a bound number is one variable.
    fn waiting(&mut self, text: &Term) -> Option<Term> {
        if self.counts(text).is_empty() {
            let args = text.args().iter().map(|arg| deep(|| self.waiting(arg)));
            return Some(Term::new(text.head(), args.collect::<Option<Vec<_>>>()?));
        }
        self.over.free_indices(text).is_empty().then_some(())?;
        let number = self.whole.insert_full(text.clone()).0;
        // No file can write a name with a space.
        Some(Term::var(Name::new(&format!("sum {number}"))))
    }

    /// A part that may take the first step, if each such step comes from single summands.
    fn moving(&mut self, text: &Term) -> Option<Term> {
        if text.occurrences().all(|part| self.counts(part).is_empty()) {
            return Some(text.clone());
        }
        let head = text.head();
        deep(|| match (head.operator(), text.args()) {
            (None, [body]) => Some(Term::new(head, [self.waiting(body)?])),
            (Some(Operator::Parallel), [x, y]) => {
                self.has_merges = true;
                Some(merges(
                    [self.moving(x)?, self.waiting(x)?],
                    [self.moving(y)?, self.waiting(y)?],
                ))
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
            _ => own + inner.max().unwrap_or(0),
        }
    }
}

/// The family of the equations between first steps, and whether they have merges.
fn picked(schema: &Schema) -> Option<(Schema, bool)> {
    let counts = schema.over.counts().filter(|_| schema.has_own_indexed_names())?;
    let mut picker = Picker { over: &schema.over, whole: OrderedSet::default(), has_merges: false };
    let equation = Equation::new(
        picker.moving(&schema.equation.left)?,
        picker.moving(&schema.equation.right)?,
    );
    let limits = counts.iter().map(|count| {
        let [left, right] = equation.sides().map(|side| picker.degree(side, count.binder));
        (count.binder, [0, left.max(right)])
    });
    let over = schema.over.for_any_numbers().within(limits);
    Some((Schema::new(schema.name, equation.clone(), over), picker.has_merges))
}

impl FirstSteps {
    pub fn of(
        theory: &Theory,
        family: &Schema,
        meter: &mut Meter,
    ) -> Result<FirstSteps, Rejection> {
        let is_plain = theory.calculus().has_prefixes() && !family.equation.is_conditional();
        require(is_plain, Fault::NoFirstSteps)?;
        let (picked, has_merges) =
            picked(family).ok_or_else(|| Fault::NoFirstSteps.about(family.name))?;
        let merges = [Operator::Parallel, Operator::LeftMerge, Operator::CommMerge];
        let added = merges.into_iter().filter(|_| has_merges);
        let theory = theory.with_setting(|setting| setting.signature.operators.extend(added));
        let laws = has_merges.then(|| (Cow::Borrowed(&theory), laws_of_merges()));
        let cases = laws.into_iter().chain(theory.cases_of_all_tables(&picked, meter)?);
        Ok(FirstSteps {
            cases: cases.map(|(own, cases)| (Cow::Owned(own.into_owned()), cases)).collect(),
        })
    }
}
