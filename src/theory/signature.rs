//! The operators that terms may use, and the rules of the declared ones.

use super::{Sort, SosRule};
use crate::syntax::Place;
use crate::term::{
    Head, MapSort, Name, Operator, OrderedMap, OrderedSet, Parameter, Parametrised,
    ParametrisedContents,
};
use itertools::Itertools;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Declaration {
    /// The number of its processes.
    pub arity: usize,
    pub parameter: Option<DeclaredParameter>,
    pub rules: Vec<Arc<SosRule>>,

    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DeclaredParameter {
    pub name: Name,
    pub sort: Sort,
    /// How many arguments are written before it.
    pub position: usize,
}

/// The actions are always there, and so is `0` where they are prefixes.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub operators: OrderedSet<Operator>,
    /// Whether it has `rec`, and so every guarded definition over its operators.
    pub has_recursion: bool,
    /// Also holds operators that were left out of the signature, since rules may still use them.
    pub declarations: OrderedMap<Operator, Declaration>,
}

impl Signature {
    pub fn has(&self, operator: Operator) -> bool {
        match operator {
            Operator::Power(_) => true,
            Operator::Recursive(_) => self.has_recursion,
            _ => self.operators.contains(&operator.family()),
        }
    }

    pub fn add(&mut self, operator: Operator) {
        if let Operator::Recursive(_) = operator {
            self.has_recursion = true;
        } else {
            self.operators.insert(operator.family());
        }
    }

    pub fn parameter(&self, operator: Operator) -> Option<DeclaredParameter> {
        self.declarations.get(&operator.family())?.parameter
    }

    /// The sort of the operator's parameter, if it takes one.
    pub fn parameter_sort(&self, operator: Operator) -> Option<Sort> {
        match operator {
            Operator::Map(effect, _) => Some(Sort::Map(effect.sort())),
            _ => Some(self.parameter(operator)?.sort),
        }
    }

    /// The operator with a value for its parameter, if it takes one.
    pub fn given(&self, operator: Operator, parameter: Parameter) -> Head {
        match (operator.family(), self.parameter(operator)) {
            (Operator::Function(name), Some(DeclaredParameter { position, .. })) => {
                Head::Op(Operator::Parametrised(Parametrised::new(ParametrisedContents {
                    name,
                    position,
                    parameter,
                })))
            }
            _ => Head::Op(operator).with(parameter),
        }
    }

    /// Whether its operators take sets, and renamings.
    pub fn map_sorts(&self) -> impl Iterator<Item = MapSort> {
        let sorts = self.operators.iter().filter_map(|it| self.parameter_sort(*it));
        sorts.filter_map(Sort::of_map).unique()
    }

    /// Whether an operator takes a number.
    pub fn has_numbers(&self) -> bool {
        self.operators.iter().any(|it| self.parameter_sort(*it) == Some(Sort::Nat))
    }

    /// What to type for this signature with one more operator.
    pub fn extension(&self, operator: Operator) -> String {
        let mut wider = self.clone();
        wider.add(operator);
        format!("write `signature {wider}`")
    }

    pub fn has_declared(&self) -> bool {
        self.operators.iter().any(|operator| operator.is_declared())
    }

    pub fn arity(&self, operator: Operator) -> usize {
        match operator {
            Operator::Map(..) => 1,
            Operator::Recursive(process) => process.contents().definitions.parameters().len(),
            Operator::Function(_) | Operator::Parametrised(_) => {
                self.declarations.get(&operator.family()).map_or(0, |it| it.arity)
            }
            _ => 2 * usize::from(operator.is_infix()),
        }
    }

    pub fn rules(&self, operator: Operator) -> &[Arc<SosRule>] {
        self.declarations.get(&operator.family()).map_or(&[], |declaration| &declaration.rules)
    }

    pub fn all_rules(&self) -> impl Iterator<Item = &Arc<SosRule>> + Clone {
        self.declarations.values().flat_map(|declaration| &declaration.rules)
    }

    pub fn infixes(&self) -> Vec<Name> {
        let symbols = self.declarations.keys().filter_map(|operator| match operator {
            Operator::Infix(symbol) => Some(*symbol),
            _ => None,
        });
        symbols.collect()
    }
}

impl std::fmt::Display for Signature {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        // A sentence goes on after the list, so a symbol that looks like punctuation is quoted.
        let quoted = |operator: &Operator| match operator.symbol() {
            symbol if symbol.contains([';', ':']) => format!("\"{symbol}\""),
            symbol => symbol.to_owned(),
        };
        let recursion = self.has_recursion.then(|| "rec".to_owned());
        write!(f, "{}", self.operators.iter().map(quoted).chain(recursion).format(", "))
    }
}
