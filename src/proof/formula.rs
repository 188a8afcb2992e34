//! Builds formulas in a plain form, and writes them. The kernel only reads them.

use crate::kernel::{Connective, Formula, Formulas, Modality, Side, Witness};
use crate::stack::deep;
use crate::term::{Action, OrderedSet};

#[derive(Clone, Copy, PartialEq)]
enum Sign {
    Positive,
    Negative,
}

impl Sign {
    fn pick<T>(self, positive: T, negative: T) -> T {
        if self == Sign::Positive { positive } else { negative }
    }
}

impl Formulas {
    pub fn and(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let parts: OrderedSet<Formula> =
            parts.into_iter().flat_map(|part| self.conjuncts(part)).collect();
        if parts.len() == 1 {
            parts[0]
        } else {
            self.make(Connective::And(parts.into_iter().collect()))
        }
    }

    pub fn not(&mut self, formula: Formula) -> Formula {
        match self[formula] {
            Connective::Not(inner) => inner,
            _ => self.make(Connective::Not(formula)),
        }
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let negated: Vec<Formula> = parts.into_iter().map(|part| self.not(part)).collect();
        let none = self.and(negated);
        self.not(none)
    }

    /// Nothing follows termination, so nothing is asked of it.
    pub fn can(&mut self, modality: Modality, mut then: Formula) -> Formula {
        if matches!(modality, Modality::Strong(Action::Done) | Modality::Weak(Action::Done)) {
            then = self.and([]);
        }
        self.make(Connective::Can(modality, then))
    }

    /// The same formula with weak steps for its strong ones. It must have no negation.
    pub fn weakened(&mut self, formula: Formula) -> Formula {
        deep(|| match self[formula].clone() {
            Connective::And(parts) => {
                let parts: Vec<Formula> =
                    parts.into_iter().map(|part| self.weakened(part)).collect();
                self.and(parts)
            }
            Connective::Can(Modality::Strong(action), then) => {
                let then = self.weakened(then);
                self.can(Modality::Weak(action), then)
            }
            _ => formula,
        })
    }

    /// `<a>tt`
    pub fn offers(&mut self, action: Action) -> Formula {
        let anything = self.and([]);
        self.can(Modality::Strong(action), anything)
    }

    /// `[a]ff`
    pub fn refuses(&mut self, action: Action) -> Formula {
        let offers = self.offers(action);
        self.not(offers)
    }

    /// The formula with its negations pushed inwards.
    pub fn spell(&self, formula: Formula) -> String {
        let mut text = String::new();
        self.write(formula, Sign::Positive, ("", ""), &mut text);
        text
    }

    fn write(&self, formula: Formula, sign: Sign, brackets: (&str, &str), text: &mut String) {
        deep(|| match &self[formula] {
            Connective::Not(inner) => {
                self.write(*inner, sign.pick(Sign::Negative, Sign::Positive), brackets, text)
            }
            Connective::Alive => *text += sign.pick("<->tt", "[-]ff"),
            Connective::Diverges(along) => {
                *text += sign.pick("diverges", "not diverges");
                if !self.conjuncts(*along).is_empty() {
                    text.push('(');
                    self.write(*along, Sign::Positive, ("", ""), text);
                    text.push(')');
                }
            }
            Connective::And(parts) if parts.is_empty() => *text += sign.pick("tt", "ff"),
            Connective::And(parts) => {
                for (at, part) in parts.iter().enumerate() {
                    *text += if at == 0 { brackets.0 } else { sign.pick(" and ", " or ") };
                    self.write(*part, sign, ("(", ")"), text);
                }
                *text += brackets.1;
            }
            Connective::Can(Modality::Strong(Action::Done), _) => {
                *text += sign.pick("ok", "not ok")
            }
            Connective::Can(Modality::Weak(Action::Done), _) => {
                *text += sign.pick("<<>>ok", "[[]]not ok")
            }
            Connective::Can(modality, inner) => {
                let (open, close) = sign.pick(('<', '>'), ('[', ']'));
                *text += &match modality {
                    Modality::Strong(action) => format!("{open}{action}{close}"),
                    Modality::Weak(action) => format!("{open}{open}{action}{close}{close}"),
                    Modality::Silent => format!("{open}{open}{close}{close}"),
                    Modality::Optional(action) => format!("{open}({action}){close}"),
                };
                self.write(*inner, sign, ("(", ")"), text);
            }
        });
    }
}

impl Witness {
    pub fn spelled(&self) -> String {
        self.formulas.spell(self.formula)
    }

    /// Which side satisfies the formula, in words.
    pub fn reading(&self) -> &'static str {
        match self.side {
            Side::Left => "true of the left side, false of the right",
            Side::Right => "true of the right side, false of the left",
        }
    }
}
