//! From `let rec` and `rec X.` to terms. Definitions inside a definition join those around them.

use super::resolve::{Context, OpenDefinition, Resolved, Resolver, named_bodies};
use crate::budget::Budget;
use crate::syntax::ast::Expr;
use crate::syntax::{Diagnostic, Span};
use crate::term::{self, Definitions, Head, Name, Operator, Term};
use itertools::Itertools;
use rustc_hash::FxHashMap;

impl Resolver<'_> {
    /// The term of each of the definitions. Inside another definition it is a placeholder.
    pub fn recursive(&mut self, definitions: &[Expr]) -> Resolved<Vec<Term>> {
        let written = named_bodies(definitions).collect_vec();
        if let Some((name, span, _)) = written.iter().duplicates_by(|(name, ..)| *name).next() {
            return Err(self.error(*span, format!("`{name}` is defined twice")));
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
