//! A file of definitions as CAAL and the Concurrency Workbench write them, read into the scope of a theory.

use super::query::{Purpose, dialect};
use super::resolve::{Context, Resolver, named_bodies};
use crate::syntax::ast::Form;
use crate::syntax::{self, Diagnostic, Dialect, Notation, Source, did_you_mean};
use crate::term::{self, MapSort, Name};
use crate::theory::{Meaning, Theory};
use itertools::Itertools;
use std::path::Path;

/// The theory with the file's processes and sets in scope. Each name without a capital is an action.
pub fn with_agents(theory: Theory, path: &Path) -> Result<Theory, Diagnostic> {
    let source = Source::new(&path.display().to_string(), &syntax::read_text(path)?);
    let dialect = Dialect { notation: Notation::Ccs, is_sequential: false, ..dialect(&theory) };
    let agents = syntax::parse_agents(&source, &dialect)?;
    let defined = || named_bodies(&agents.processes).chain(named_bodies(&agents.sets));
    let taken = defined()
        .duplicates_by(|(name, ..)| *name)
        .chain(defined().filter(|(name, ..)| theory.scope().meaning(*name).is_some()));
    if let Some((name, span, _)) = { taken }.next() {
        return Err(Diagnostic::error(format!("`{name}` is defined twice")).at(source.place(span)));
    }
    let mut scope = theory.scope().clone();
    defined().for_each(|(name, span, _)| {
        scope.declare(name, Meaning::Pending, Some(source.place(span)))
    });
    let mut pending = defined().map(|(.., body)| body).collect_vec();
    while let Some(expr) = pending.pop() {
        pending.extend(&expr.parts);
        let Form::Name(name) = expr.form else { continue };
        if scope.meaning(name).is_none() && name.looks_like_variable() {
            scope.define(name, Meaning::Action);
        } else if scope.meaning(name).is_none() && name.as_str().starts_with(char::is_uppercase) {
            let near = did_you_mean(name.as_str(), defined().map(|(name, ..)| name.as_str()));
            return Err(Diagnostic::error(format!("`{name}` is not defined"))
                .at(source.place(expr.span))
                .or_hint(near));
        }
    }
    let mut theory = super::in_scope(theory, scope);
    for (name, _, set) in named_bodies(&agents.sets) {
        let set = Resolver::new(&theory, &source, Context::Goal(Purpose::Semantics))
            .map(set, MapSort::Set)?;
        theory.setting_mut().scope.define(name, Meaning::Map(set));
    }
    let terms = Resolver::new(&theory, &source, Context::Goal(Purpose::Semantics))
        .recursive(&agents.processes)?;
    let scope = &mut theory.setting_mut().scope;
    for ((name, ..), term) in named_bodies(&agents.processes).zip(terms) {
        scope.define(name, Meaning::Semantic(term));
    }
    Ok(theory)
}

/// The error for a variable with a capital that nothing declares. Beside definitions it is a slip.
pub fn undefined_agent(theory: &Theory, terms: &[term::Term]) -> Option<Diagnostic> {
    let name: Name =
        term::variables(terms).into_iter().find(|it| !theory.scope().is_variable(*it))?;
    let near = did_you_mean(name.as_str(), theory.scope().terms().map(|(name, _)| name.as_str()));
    Some(
        Diagnostic::error(format!("`{name}` is not defined"))
            .hint(format!("for a variable pass `--var {name}`"))
            .or_hint(near),
    )
}
