//! From `let rec` and `rec X.` to terms. Definitions inside a definition join those around them.

use super::resolve::{Context, OpenDefinition, Resolved, Resolver, named_bodies};
use crate::budget::Budget;
use crate::stack::deep;
use crate::syntax::ast::{Expr, Form};
use crate::syntax::{Diagnostic, Span};
use crate::term::{self, Definitions, Head, Name, Operator, Term};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// How many of the definitions must be complete first, since a later one gives one of them arguments.
fn called_part(definitions: &[Expr]) -> Option<usize> {
    let positions: FxHashMap<Name, usize> =
        named_bodies(definitions).map(|(name, ..)| name).zip(0..).collect();
    // For each body, the last of the names that it uses.
    let mut reach = Vec::new();
    let mut first_called = None::<usize>;
    for (at, (.., body)) in named_bodies(definitions).enumerate() {
        let mut last = at;
        let mut pending = vec![body];
        while let Some(expr) = pending.pop() {
            pending.extend(&expr.parts);
            if let Form::Name(name) | Form::Call(name) = expr.form
                && let Some(&used) = positions.get(&name)
            {
                last = last.max(used);
                if expr.form == Form::Call(name) {
                    first_called = Some(first_called.map_or(used, |it| it.min(used)));
                }
            }
        }
        reach.push(last);
    }
    let mut last = first_called?;
    let mut count = 0;
    while count <= last {
        last = last.max(reach[count]);
        count += 1;
    }
    (count < reach.len()).then_some(count)
}

impl Resolver<'_> {
    /// The term of each of the definitions. Inside another definition it is a placeholder.
    pub fn recursive(&mut self, definitions: &[Expr]) -> Resolved<Vec<Term>> {
        let written = named_bodies(definitions).collect_vec();
        if let Some((name, span, _)) = written.iter().duplicates_by(|(name, ..)| *name).next() {
            return Err(self.error(*span, format!("`{name}` is defined twice")));
        }
        if self.open.is_empty()
            && let Some(count) = called_part(definitions)
        {
            return self.in_turn(definitions.split_at(2 * count));
        }
        let first = self.open.len();
        let mut shadowed = Vec::new();
        for (at, &(name, span, _)) in (first..).zip(&written) {
            shadowed.push((name, self.locals.insert(name, Definitions::placeholder(at))));
            self.open.push(OpenDefinition { name, span, body: Term::nil() });
        }
        for (at, (.., body)) in (first..).zip(&written) {
            self.open[at].body = self.term(body)?;
        }
        self.unshadow(shadowed);
        if first > 0 {
            return Ok((first..first + written.len()).map(Definitions::placeholder).collect());
        }
        let open = std::mem::take(&mut self.open);
        let mut terms =
            Definitions::tied(&open.iter().map(|it| (it.name, it.body.clone())).collect_vec());
        self.check_definitions(&open, &terms)?;
        terms.truncate(written.len());
        Ok(terms)
    }

    /// The terms of two lists of definitions, of which the first does not use the second.
    fn in_turn(&mut self, (earlier, later): (&[Expr], &[Expr])) -> Resolved<Vec<Term>> {
        let mut terms = self.recursive(earlier)?;
        let named = named_bodies(earlier).zip(&terms);
        let shadowed = named
            .map(|((name, ..), term)| (name, self.locals.insert(name, term.clone())))
            .collect();
        let rest = deep(|| self.recursive(later));
        self.unshadow(shadowed);
        terms.extend(rest?);
        Ok(terms)
    }

    fn check_definitions(&mut self, open: &[OpenDefinition], terms: &[Term]) -> Resolved<()> {
        let spans: FxHashMap<Name, Span> = open.iter().rev().map(|it| (it.name, it.span)).collect();
        let own = open.iter().zip(terms).filter_map(|(it, term)| {
            Some((it.span, term, term.as_recursive()?.contents().definitions))
        });
        for (span, process, definitions) in own.unique_by(|(.., definitions)| *definitions) {
            if let Some(cycle) = self.theory.unguarded_cycle(definitions) {
                return Err(Diagnostic::unguarded(&cycle)
                    .at(self.source.place(*spans.get(&cycle[0]).unwrap_or(&span))));
            }
            if definitions.equations().any(|(_, body)| body.size() > Budget::MEMBER_SIZE) {
                return Err(self.error(
                    span,
                    format!("a recursive definition is limited to {} symbols", Budget::MEMBER_SIZE),
                ));
            }
            let is_bound = |head: &Head| {
                matches!(head, Head::Op(Operator::IndexedSum(_) | Operator::Power(_)))
                    || self.over.placeholders.iter().any(|(it, _)| Some(*it) == head.parameter())
            };
            if !self.indices.is_empty()
                || self.context == Context::Schema && term::heads([process]).iter().any(is_bound)
            {
                return Err(self
                    .error(span, "a recursive definition cannot depend on a bound name or an index")
                    .hint("name its actions outright"));
            }
            self.fit_recursion(process, span)?;
        }
        Ok(())
    }

    pub fn fit_recursion(&mut self, process: &Term, span: Span) -> Resolved<()> {
        if self.context == Context::Rule {
            return Err(self.error(span, "a rule cannot have a recursive definition").hint(
                "declare a constant whose own rule loops, as in `rule R: => clock -tick-> clock`",
            ));
        }
        self.leaves_signature |= !self.theory.signature().has_recursion;
        self.fit(process.head(), span).map(drop)
    }
}
