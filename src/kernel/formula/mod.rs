//! Hennessy-Milner formulas, with the modalities that the silent equivalences need. Formulas are
//! interned, so equal parts are shared.

pub mod counterexample;
pub mod interpreter;
mod logic;

use crate::stack::deep;
use crate::term::{Action, OrderedSet};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Formula(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Modality {
    /// `<a>`: one step.
    Strong(Action),
    /// `<<a>>`: one step with any silent steps around it.
    Weak(Action),
    /// `<<>>`: any number of silent steps, none included.
    Silent,
    /// `<(a)>`: one step, or none if the action is `tau`.
    Optional(Action),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Connective {
    /// `tt` if there are no parts.
    And(Vec<Formula>),
    Not(Formula),
    Can(Modality, Formula),
    /// `<->tt`: some step is possible.
    Alive,
    /// There is an endless silent run, on which the formula holds from some point on.
    Diverges(Formula),
}

#[derive(Clone, Debug, Default)]
pub struct Formulas {
    connectives: OrderedSet<Connective>,
    sizes: Vec<usize>,
}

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

impl std::ops::Index<Formula> for Formulas {
    type Output = Connective;

    fn index(&self, formula: Formula) -> &Connective {
        &self.connectives[formula.0]
    }
}

impl Formulas {
    pub fn make(&mut self, connective: Connective) -> Formula {
        let size = match &connective {
            Connective::And(parts) => {
                parts.iter().fold(parts.len(), |size, part| size.saturating_add(self.size(*part)))
            }
            Connective::Not(inner) => self.size(*inner),
            Connective::Can(_, inner) | Connective::Diverges(inner) => {
                self.size(*inner).saturating_add(1)
            }
            Connective::Alive => 1,
        };
        let (position, is_new) = self.connectives.insert_full(connective);
        self.sizes.extend(is_new.then_some(size));
        Formula(position)
    }

    /// The connectives up to that of `formula`. Each refers to earlier ones by their position.
    pub fn listed(&self, formula: Formula) -> Vec<Connective> {
        self.connectives.iter().take(formula.0 + 1).cloned().collect()
    }

    /// The inverse of [`Formulas::listed`].
    pub fn from_list(list: Vec<Connective>) -> Option<(Formulas, Formula)> {
        let mut formulas = Formulas::default();
        let mut last = None;
        for connective in list {
            let parts = match &connective {
                Connective::And(parts) => &parts[..],
                Connective::Not(inner)
                | Connective::Can(_, inner)
                | Connective::Diverges(inner) => std::slice::from_ref(inner),
                Connective::Alive => &[],
            };
            parts.iter().all(|part| part.0 < formulas.sizes.len()).then_some(())?;
            last = Some(formulas.make(connective));
        }
        Some((formulas, last?))
    }

    /// The number of connectives when written out, negations aside.
    pub fn size(&self, formula: Formula) -> usize {
        self.sizes[formula.0]
    }

    /// The parts of a conjunction; any other formula is its own only part.
    pub fn conjuncts(&self, formula: Formula) -> Vec<Formula> {
        if let Connective::And(parts) = &self[formula] { parts.clone() } else { vec![formula] }
    }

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
