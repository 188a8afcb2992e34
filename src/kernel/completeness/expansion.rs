//! Checks that a family removes an operator from all closed terms, as the expansion law does. The manual
//! has the argument under `families`.

use crate::kernel::gate::Argument;
use crate::kernel::rejection::{Fault, Rejection, require_of};
use crate::stack::deep;
use crate::term::{Head, Name, Operator, Term};
use crate::theory::{
    Condition, Family, Features, IndexedKind, IndexedName, LabelExpr, Prefixes, Repeat, Schema,
    Sort, Theory,
};
use itertools::Itertools;

/// An argument `sum(i in 1..p) m_i.x_i`, which stands for every basic term.
struct GeneralSum {
    count: usize,
    action_stem: Name,
    variable_stem: Name,
}

struct Expansion<'a> {
    theory: &'a Theory,
    schema: &'a Schema,
    family: &'a Family,
}

impl Expansion<'_> {
    fn variable(&self, text: &Term) -> Option<&IndexedName> {
        self.family.indexed.get(&text.as_var()?).filter(|it| it.kind == IndexedKind::Variable)
    }

    fn label(&self, text: &Term) -> Option<LabelExpr> {
        Some(self.schema.over.label(text.head().action()?))
    }

    fn depends_on(&self, label: &LabelExpr, index: usize) -> bool {
        label.binders().any(|binder| {
            let indexed = self.family.indexed.get(&self.schema.over.binders[binder].0);
            indexed.map_or(binder, |it| it.index) == index
        })
    }

    fn general_sum(&self, text: &Term) -> Option<GeneralSum> {
        let (Repeat::Sum(ranges, None), [summand]) =
            (self.schema.over.repeat_at(text)?, text.args())
        else {
            return None;
        };
        let ([(index, range)], [body]) = (&ranges[..], summand.args()) else { return None };
        let (name, sort) = self.schema.over.binders[self.label(summand)?.binder()?];
        let action = self.family.indexed.get(&name)?;
        let variable = self.variable(body)?;
        let is_general = sort == self.theory.prefixes().narrowed(Sort::Action)
            && action.index == *index
            && variable.index == *index;
        let count = range.count()?;
        let sum = GeneralSum { count, action_stem: action.stem, variable_stem: variable.stem };
        is_general.then_some(sum)
    }

    /// Whether each member has this part, and it is basic but for the operator on smaller arguments. The
    /// labels in `defined` are so wherever the part stands.
    fn descends(&self, text: &Term, sums: &[GeneralSum], defined: &[&LabelExpr]) -> bool {
        let left = &self.schema.equation.left;
        if text.head() == left.head() {
            let is_part = |at: usize| {
                self.variable(&text.args()[at]).is_some_and(|it| it.stem == sums[at].variable_stem)
            };
            return (0..sums.len()).any(is_part)
                && (0..sums.len()).all(|at| is_part(at) || text.args()[at] == left.args()[at]);
        }
        let mut defined = defined.to_vec();
        let is_basic = match (self.schema.over.repeat_at(text), self.label(text)) {
            (Some(Repeat::Sum(ranges, condition)), _) => {
                // What is known of an index does not hold inside another sum over it.
                defined.retain(|label| {
                    ranges.iter().all(|(index, _)| !self.depends_on(label, *index))
                });
                let tests = condition.iter().flat_map(Condition::conjuncts);
                defined.extend(tests.filter_map(|test| match test {
                    Condition::Defined(label @ LabelExpr::Comm(_)) => Some(label),
                    _ => None,
                }));
                true
            }
            (Some(Repeat::Power(..)), _) => false,
            (None, Some(label)) => {
                let is_total = |it: &&LabelExpr| {
                    matches!(it, LabelExpr::Bound(_) | LabelExpr::Fixed(_) | LabelExpr::Gamma(_))
                };
                let is_visible =
                    matches!(label, LabelExpr::Bound(_)) || self.theory.prefixes() == Prefixes::All;
                is_visible && (label.parts().iter().all(is_total) || defined.contains(&&label))
            }
            (None, None) => {
                text.is_nil()
                    || self.theory.calculus().is_choice(text.head())
                    || self.variable(text).is_some()
            }
        };
        is_basic && text.args().iter().all(|arg| deep(|| self.descends(arg, sums, &defined)))
    }

    fn removes(&self, operator: Operator) -> bool {
        let Schema { equation, over, .. } = self.schema;
        let sums = equation.left.args().iter().map(|arg| self.general_sum(arg));
        let Some(sums) = sums.collect::<Option<Vec<_>>>() else { return false };
        let stems = sums.iter().flat_map(|it| [it.action_stem, it.variable_stem]).collect_vec();
        let parameter = equation.left.head().parameter().map(|it| over.label(it).binder());
        let is_given = |(at, (name, sort)): (usize, &(Name, Sort))| {
            *sort == Sort::Nat
                || parameter == Some(Some(at))
                || self.family.indexed.contains_key(name)
        };
        let sort = parameter.map(|binder| binder.map(|it| over.binders[it].1));
        equation.is_plain()
            && equation.left.head().is_like(Head::Op(operator))
            && sort == self.theory.signature().parameter_sort(operator).map(Some)
            && over.condition.is_none()
            && over.counts().is_some_and(|counts| counts.len() == sums.len())
            && self.schema.has_own_indexed_names()
            && sums.iter().map(|it| it.count).all_unique()
            && stems.iter().all_unique()
            && self.family.indexed.values().all(|it| stems.contains(&it.stem))
            && over.binders.iter().enumerate().all(is_given)
            && self.descends(&equation.right, &sums, &[])
    }
}

/// Accepts the axiom of this name as an expansion law for the operator.
pub fn check(theory: &Theory, operator: Operator, name: Name) -> Result<(), Rejection> {
    let schema = theory.axiom(name).ok_or_else(|| Fault::UnknownAxiom.about(name))?;
    Argument::Expansion.admit(Features::of_file(theory))?;
    let family = schema.over.family.as_ref();
    let removes =
        family.is_some_and(|family| Expansion { theory, schema, family }.removes(operator));
    require_of(name, removes, Fault::NoExpansion)
}
