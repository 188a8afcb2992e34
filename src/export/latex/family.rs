//! The text of a family as a paper sets it: with summation signs, exponents and subscripts.

use super::spelling::Latex;
use crate::term::print::{PrintStyle, Spelling, spell_parameter};
use crate::term::{Action, MapSort, Name, Operator};
use crate::theory::{Condition, IndexRange, LabelExpr, Listed, Quantifier, Repeat};
use itertools::Itertools;

pub struct FamilyLatex<'a>(pub &'a Quantifier);

impl FamilyLatex<'_> {
    fn label(&self, label: &LabelExpr) -> String {
        let list = |labels: &[LabelExpr]| labels.iter().map(|it| self.label(it)).join(", ");
        match label {
            LabelExpr::Fixed(value) => spell_parameter(*value, &Latex),
            LabelExpr::Bound(binder) => self.name(self.0.binders[*binder].0).into_owned(),
            LabelExpr::Co(inner) => format!("\\overline{{{}}}", self.label(inner)),
            LabelExpr::Comm(pair) => format!("\\text{{comm}}({})", list(&pair[..])),
            LabelExpr::Gamma(pair) => format!("\\gamma({})", list(&pair[..])),
            LabelExpr::Image(pair) => format!("{}({})", self.label(&pair[0]), self.label(&pair[1])),
            LabelExpr::Listed(MapSort::Set, members) => format!("\\{{{}\\}}", list(members)),
            LabelExpr::Listed(MapSort::Renaming, pairs) => pairs
                .chunks(2)
                .map(|it| format!("{}/{}", self.label(&it[1]), self.label(&it[0])))
                .join(", "),
            LabelExpr::Plus(inner, more) => format!("{} + {more}", self.label(inner)),
        }
    }

    fn condition(&self, condition: &Condition) -> String {
        let between = |first, sign: &str, second| {
            format!("{} {sign} {}", self.label(first), self.label(second))
        };
        let joined = |parts: &[Condition], sign| {
            format!("({})", parts.iter().map(|it| self.condition(it)).join(sign))
        };
        match condition {
            Condition::Defined(label) => format!("{}\\text{{ defined}}", self.label(label)),
            Condition::In(label, others) if let [other] = &others[..] => between(label, "=", other),
            Condition::In(label, others) => format!(
                "{} \\in {}",
                self.label(label),
                self.label(&LabelExpr::Listed(MapSort::Set, others.clone()))
            ),
            Condition::Member([label, set]) => between(label, "\\in", set),
            Condition::AtMost([small, large]) => between(small, "\\leq", large),
            Condition::Not(inner) => format!("\\neg({})", self.condition(inner)),
            Condition::All(parts) => joined(parts, " \\wedge "),
            Condition::Any(parts) => joined(parts, " \\vee "),
        }
    }

    fn sum(&self, ranges: &[(usize, IndexRange)], condition: Option<&Condition>) -> String {
        let line = |(index, range): &(usize, IndexRange)| {
            let index = self.label(&LabelExpr::Bound(*index));
            match range {
                IndexRange::Numbers([first, last]) => {
                    format!("{} \\leq {index} \\leq {}", self.label(first), self.label(last))
                }
                IndexRange::Actions(Listed::All, _) => format!("{index} \\in \\mathcal{{A}}_\\tau"),
                IndexRange::Actions(Listed::Visible, _) => format!("{index} \\in \\mathcal{{A}}"),
            }
        };
        if let ([(index, IndexRange::Numbers([first, last]))], None) = (ranges, condition) {
            return format!(
                "\\sum_{{{} = {}}}^{{{}}}",
                self.label(&LabelExpr::Bound(*index)),
                self.label(first),
                self.label(last)
            );
        }
        let tests =
            condition.into_iter().flat_map(Condition::conjuncts).map(|it| self.condition(it));
        format!("\\sum_{{\\substack{{{}}}}}", ranges.iter().map(line).chain(tests).format(" \\\\ "))
    }
}

impl PrintStyle for FamilyLatex<'_> {
    fn name(&self, name: Name) -> Spelling {
        let is_indexed = self.0.family.as_ref().is_some_and(|it| it.indexed.contains_key(&name));
        match name.as_str().rsplit_once('_').filter(|_| is_indexed) {
            Some((stem, index)) => {
                format!("{{{}}}_{{{}}}", Latex.name(Name::new(stem)), Latex.name(Name::new(index)))
                    .into()
            }
            None => Latex.name(name),
        }
    }

    fn action(&self, action: Action) -> Spelling {
        self.label(&self.0.label(action)).into()
    }

    fn operator(&self, operator: Operator) -> Spelling {
        match self.0.repeat(operator) {
            Some(Repeat::Sum(ranges, condition)) => self.sum(ranges, condition.as_ref()).into(),
            Some(Repeat::Power(action, count)) => {
                format!("{{{}}}^{{{}}}", self.action(*action), self.label(count)).into()
            }
            None => Latex.operator(operator),
        }
    }

    fn nil(&self) -> &'static str {
        Latex.nil()
    }

    fn set_signs(&self) -> [&'static str; 3] {
        Latex.set_signs()
    }

    fn arrow(&self) -> &'static str {
        Latex.arrow()
    }
}
