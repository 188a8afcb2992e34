//! Reads a term or a question in the scope of a theory.

use super::resolve::{Context, Resolver};
use super::{Doubt, Meaning, Profile, Theory};
use crate::syntax::ast::Form;
use crate::syntax::{self, Diagnostic, Dialect, Notation, Source};
use crate::term::{ActionMap, Equation, MapSort, Name, Sense, Term};
use std::sync::Arc;

/// What a term is read for.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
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
    pub purpose: Use,
}

impl Query<'_> {
    fn dialect(self) -> Dialect {
        Dialect { notation: self.notation, ..self.theory.dialect() }
    }

    fn resolver(&self) -> Resolver<'_> {
        let mut resolver = Resolver::new(self.theory, self.source, Context::Goal(self.purpose));
        resolver.notation = self.notation;
        resolver
    }

    pub fn term(self) -> Result<(Term, Vec<Doubt>), Diagnostic> {
        let (expr, mut resolver) =
            (syntax::parse_term(self.source, &self.dialect())?, self.resolver());
        Ok((resolver.term(&expr)?, resolver.doubts(std::slice::from_ref(&expr))))
    }

    pub fn comparison(self) -> Result<((Equation, Sense), Vec<Doubt>), Diagnostic> {
        let (written, mut resolver) =
            (syntax::parse_comparison(self.source, &self.dialect())?, self.resolver());
        Ok((resolver.comparison(&written)?, resolver.doubts(&written.sides)))
    }
}

impl Theory {
    pub fn dialect(&self) -> Dialect {
        let is_sequential = self.profile == Profile::Sequential;
        Dialect { infixes: self.signature.infixes(), is_sequential, notation: Notation::Own }
    }

    pub fn query<'a>(&'a self, source: &'a Arc<Source>, purpose: Use) -> Query<'a> {
        Query { theory: self, source, notation: Notation::Own, purpose }
    }

    pub fn read_term(&self, source: &Arc<Source>) -> Result<Term, Diagnostic> {
        Ok(self.query(source, Use::Rewriting).term()?.0)
    }

    pub fn read_equation(&self, source: &Arc<Source>) -> Result<Equation, Diagnostic> {
        Ok(self.query(source, Use::Rewriting).comparison()?.0.0)
    }

    /// Reads a set or a renaming as it prints.
    pub fn read_map(&self, sort: MapSort, text: &str) -> Result<ActionMap, Diagnostic> {
        let source = Source::new("parameter", &format!("of({text})"));
        let call = syntax::parse_term(&source, &self.dialect())?;
        let written =
            call.parts.first().ok_or_else(|| Diagnostic::error("a set or renaming is missing"))?;
        Resolver::new(self, &source, Context::Goal(Use::Semantics)).map(written, sort)
    }

    /// The theory in which these names are variables.
    pub fn with_variables(mut self, names: &[Name]) -> Result<Theory, Diagnostic> {
        for name in names {
            let is_word = syntax::parse_term(&Source::new("", name.as_str()), &Dialect::default())
                .is_ok_and(|expr| expr.form == Form::Name(*name));
            if !is_word || matches!(name.as_str(), "tau" | "nil") {
                return Err(Diagnostic::error(format!(
                    "`{name}` cannot be the name of a variable"
                ))
                .hint("write `--var P,Q`"));
            }
            if self.scope.meaning(*name).is_some_and(|meaning| *meaning != Meaning::Variable) {
                let error =
                    Diagnostic::error(format!("`{name}` has another meaning in {}", self.name));
                return Err(error.hint("give the variable another name"));
            }
            self.scope.define(*name, Meaning::Variable);
        }
        Ok(self)
    }
}
