//! Finds a name that is used before its `let` has given it a meaning. It would be read as an action
//! or a variable, where recursion or a later definition was meant.

use super::resolve::Resolver;
use crate::stack::deep;
use crate::syntax::Span;
use crate::syntax::ast::{Expr, Form};
use crate::term::Name;
use crate::theory::Meaning;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq)]
enum Binding {
    Awaited,
    Given,
}

impl Resolver<'_> {
    pub fn early_use(&self, sides: &[Expr]) -> Option<(Name, Span)> {
        let mut bindings = FxHashMap::default();
        sides.iter().find_map(|side| self.early_use_in(side, &mut bindings))
    }

    fn early_use_in(
        &self,
        expr: &Expr,
        bindings: &mut FxHashMap<Name, Binding>,
    ) -> Option<(Name, Span)> {
        deep(|| match (expr.form, &expr.parts[..]) {
            (Form::Name(name), _) => {
                let is_defined = matches!(
                    self.theory.scope().meaning(name),
                    Some(Meaning::Term(_) | Meaning::Semantic(_) | Meaning::Operator)
                );
                let is_early = bindings.get(&name) == Some(&Binding::Awaited) && !is_defined;
                is_early.then_some((name, expr.span))
            }
            (_, [definitions @ .., _]) if self.is_recursive(expr) => {
                bindings.extend(
                    super::resolve::named_bodies(definitions)
                        .map(|(name, ..)| (name, Binding::Given)),
                );
                expr.parts.iter().find_map(|part| self.early_use_in(part, bindings))
            }
            (Form::Let, [definitions @ .., body]) => {
                let definitions = || {
                    super::resolve::named_bodies(definitions).map(|(name, _, term)| (name, term))
                };
                for (name, _) in definitions() {
                    bindings.entry(name).or_insert(Binding::Awaited);
                }
                for (name, term) in definitions() {
                    if let Some(early) = self.early_use_in(term, bindings) {
                        return Some(early);
                    }
                    bindings.insert(name, Binding::Given);
                }
                self.early_use_in(body, bindings)
            }
            (_, parts) => parts.iter().find_map(|part| self.early_use_in(part, bindings)),
        })
    }
}
