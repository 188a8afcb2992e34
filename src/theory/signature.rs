//! The operators that terms may use, and the rules of the declared ones.

use super::SosRule;
use crate::syntax::Place;
use crate::term::{Effect, Name, Operator, OrderedMap, OrderedSet};
use itertools::Itertools;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Declaration {
    pub arity: usize,
    pub rules: Vec<Arc<SosRule>>,
    pub place: Place,
}

/// The actions are always there, and so is `0` where they are prefixes.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub operators: OrderedSet<Operator>,
    /// Also holds operators that were left out of the signature, since rules may still use them.
    pub declarations: OrderedMap<Operator, Declaration>,
}

impl Signature {
    pub fn has(&self, operator: Operator) -> bool {
        self.operators.contains(&operator.family()) || matches!(operator, Operator::Power(_))
    }

    /// Those of restriction, hiding and relabelling that it has.
    pub fn effects(&self) -> impl Iterator<Item = Effect> {
        self.operators
            .iter()
            .filter_map(|it| if let Operator::Map(effect, _) = it { Some(*effect) } else { None })
    }

    /// What to type for this signature with one more operator.
    pub fn extension(&self, operator: Operator) -> String {
        let mut wider = self.clone();
        wider.operators.insert(operator.family());
        format!("write `signature {wider}`")
    }

    pub fn has_declared(&self) -> bool {
        self.operators.iter().any(|operator| operator.is_declared())
    }

    pub fn arity(&self, operator: Operator) -> usize {
        match operator {
            Operator::Map(..) => 1,
            Operator::Function(_) => self.declarations.get(&operator).map_or(0, |it| it.arity),
            _ => 2 * usize::from(operator.is_infix()),
        }
    }

    pub fn rules(&self, operator: Operator) -> &[Arc<SosRule>] {
        self.declarations.get(&operator).map_or(&[], |declaration| &declaration.rules)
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
        write!(f, "{}", self.operators.iter().map(quoted).format(", "))
    }
}
