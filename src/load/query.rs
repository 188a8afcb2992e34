//! Reads a term or a question in the scope of a theory.

use super::Lint;
use super::resolve::{Context, Resolver};
use crate::syntax::ast::{Expr, Form};
use crate::syntax::{self, Diagnostic, Dialect, Notation, Source};
use crate::term::{Equation, Name, Parameter, Term};
use crate::theory::{Meaning, Sort, Theory};
use std::sync::Arc;

/// What a term is read for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// For the axioms, so it keeps to the signature.
    Rewriting,
    /// For the semantics alone, which always has restriction, hiding and relabelling.
    Semantics,
}

/// How a question is read.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub theory: &'a Theory,
    pub source: &'a Arc<Source>,
    pub notation: Notation,
    pub purpose: Purpose,
}

impl Query<'_> {
    fn dialect(self) -> Dialect {
        Dialect { notation: self.notation, ..dialect(self.theory) }
    }

    fn resolver(&self) -> Resolver<'_> {
        let mut resolver = Resolver::new(self.theory, self.source, Context::Goal(self.purpose));
        resolver.notation = self.notation;
        resolver
    }

    /// The resolver for these sides, unless they use a name before its `let`.
    fn resolver_for(&self, sides: &[Expr]) -> Result<Resolver<'_>, Diagnostic> {
        let resolver = self.resolver();
        match self.source.text.contains("let").then(|| resolver.early_use(sides)).flatten() {
            Some((name, span)) if !self.theory.scope().is_variable(name) => Err(resolver
                .error(span, format!("`{name}` is used before its definition is complete"))
                .hint(super::resolve::EARLY_USE_HINT)),
            _ => Ok(resolver),
        }
    }

    pub fn term(self) -> Result<(Term, Vec<Lint>), Diagnostic> {
        let expr = syntax::parse_term(self.source, &self.dialect())?;
        let mut resolver = self.resolver_for(std::slice::from_ref(&expr))?;
        Ok((resolver.term(&expr)?, resolver.lints(std::slice::from_ref(&expr))))
    }

    pub fn comparison(self) -> Result<(Equation, Vec<Lint>), Diagnostic> {
        let written = syntax::parse_comparison(self.source, &self.dialect())?;
        let mut resolver = self.resolver_for(&written.terms)?;
        Ok((resolver.comparison(&written)?.0, resolver.lints(&written.terms)))
    }
}

pub fn dialect(theory: &Theory) -> Dialect {
    let is_sequential = theory.calculus().has_sequencing();
    let has_binders = theory.scope().leaves_mu_free();
    Dialect {
        infixes: theory.signature().infixes(),
        is_sequential,
        has_binders,
        notation: Notation::Own,
    }
}

pub fn query<'a>(theory: &'a Theory, source: &'a Arc<Source>, purpose: Purpose) -> Query<'a> {
    Query { theory, source, notation: Notation::Own, purpose }
}

pub fn read_term(theory: &Theory, source: &Arc<Source>) -> Result<Term, Diagnostic> {
    Ok(query(theory, source, Purpose::Rewriting).term()?.0)
}

pub fn read_equation(theory: &Theory, source: &Arc<Source>) -> Result<Equation, Diagnostic> {
    Ok(query(theory, source, Purpose::Rewriting).comparison()?.0)
}

/// Reads `A = …, B = …` as the definitions of a `let rec`.
pub fn read_definitions(theory: &Theory, text: &str) -> Result<Vec<Term>, Diagnostic> {
    let source = Source::new("definitions", &format!("let rec {text} in 0"));
    let expr = syntax::parse_term(&source, &dialect(theory))?;
    Resolver::new(theory, &source, Context::Goal(Purpose::Rewriting))
        .recursive(&expr.parts[..expr.parts.len() - 1])
}

/// Reads a set, a renaming or a number as it prints.
pub fn read_parameter(theory: &Theory, sort: Sort, text: &str) -> Result<Parameter, Diagnostic> {
    let source = Source::new("parameter", &format!("of({text})"));
    let call = syntax::parse_term(&source, &dialect(theory))?;
    let written = call.parts.first().ok_or_else(|| Diagnostic::error("a parameter is missing"))?;
    Resolver::new(theory, &source, Context::Goal(Purpose::Semantics)).parameter(written, sort)
}

/// The theory in which these names are variables, or actions.
pub fn with_names(
    theory: Theory,
    names: &[String],
    meaning: Meaning,
) -> Result<Theory, Diagnostic> {
    let (what, example) = match meaning {
        Meaning::Variable => ("variable", "--var P,Q"),
        _ => ("action", "--action v,w"),
    };
    let mut scope = theory.scope().clone();
    for name in names.iter().map(|name| Name::new(name.trim())) {
        let is_word = syntax::parse_term(&Source::new("", name.as_str()), &Dialect::default())
            .is_ok_and(|expr| expr.form == Form::Name(name));
        if !is_word || matches!(name.as_str(), "tau" | "nil") {
            return Err(Diagnostic::error(format!("`{name}` cannot be the name of the {what}"))
                .hint(format!("write `{example}`")));
        }
        if scope.meaning(name).is_some_and(|known| *known != meaning) {
            let error =
                Diagnostic::error(format!("`{name}` has another meaning in {}", theory.name()));
            return Err(error.hint(format!("give the {what} another name")));
        }
        scope.define(name, meaning.clone());
    }
    Ok(if names.is_empty() { theory } else { super::in_scope(theory, scope) })
}
