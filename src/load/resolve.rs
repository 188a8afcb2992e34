//! From syntax trees to terms, with every name looked up in the theory.

use super::Purpose;
use crate::stack::deep;
use crate::syntax::ast::{Expr, Form, WrittenComparison};
use crate::syntax::{self, Diagnostic, Notation, Source, Span, did_you_mean};
use crate::term::{self, Action, Effect, Equation, Head, Name, Operator, Relation, Term};
use crate::theory::{Family, IndexedKind, Meaning, Quantifier, Theory, well_formed};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub const EARLY_USE_HINT: &str = "a `let` may use only earlier ones; with `let rec`, definitions may use each other and themselves";

pub type Resolved<T> = Result<T, Diagnostic>;

/// The kind of statement that is being resolved.
#[derive(Clone, Copy, PartialEq)]
pub enum Context {
    /// A question or a `let`: any action may be used.
    Goal(Purpose),
    /// An axiom or a lemma: actions must be bound or declared.
    Schema,
    /// An operational rule: as a schema, but not held to the signature.
    Rule,
}

pub struct Resolver<'a> {
    pub theory: &'a Theory,
    pub source: &'a Arc<Source>,
    pub context: Context,
    pub notation: Notation,
    pub locals: FxHashMap<Name, Term>,
    /// The recursive definitions that are being read.
    pub open: Vec<OpenDefinition>,
    pub over: Quantifier,
    /// The sums and powers so far, and the binders of the indices that are in scope.
    pub family: Family,
    pub indices: Vec<usize>,
    /// Set once a restriction, hiding, relabelling or recursion is read that the signature lacks.
    pub leaves_signature: bool,
}

/// A definition whose body has placeholders, by position, for the names of all that are being read.
pub struct OpenDefinition {
    pub name: Name,
    pub span: Span,
    pub body: Term,
}

/// The names and the bodies, which come in turn.
pub fn named_bodies(definitions: &[Expr]) -> impl Iterator<Item = (Name, Span, &Expr)> + Clone {
    definitions.as_chunks().0.iter().filter_map(|[name, body]| match name.form {
        Form::Name(own) => Some((own, name.span, body)),
        _ => None,
    })
}

impl<'a> Resolver<'a> {
    pub fn new(theory: &'a Theory, source: &'a Arc<Source>, context: Context) -> Resolver<'a> {
        Resolver {
            theory,
            source,
            context,
            locals: FxHashMap::default(),
            open: Vec::new(),
            over: Quantifier::default(),
            family: Family::default(),
            indices: Vec::new(),
            notation: Notation::Own,
            leaves_signature: false,
        }
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.source.place(span))
    }

    pub fn is_variable(&self, name: Name) -> bool {
        let is_capitalised = || {
            name.as_str().starts_with(char::is_uppercase)
                && self.theory.scope().meaning(name).is_none()
        };
        match self.family.indexed.get(&name).filter(|it| self.indices.contains(&it.index)) {
            Some(indexed) => indexed.kind == IndexedKind::Variable,
            None => {
                self.theory.scope().is_variable(name)
                    || self.notation == Notation::Ccs && is_capitalised()
            }
        }
    }

    pub fn is_process(&self, name: Name) -> bool {
        self.theory.scope().reserves(name)
            || self.locals.contains_key(&name)
            || self.built_in(name).is_some()
    }

    /// The constant that a name spells, unless it is declared as something else.
    fn built_in(&self, name: Name) -> Option<Term> {
        let calculus = self.theory.calculus();
        match name.as_str() {
            _ if self.theory.scope().meaning(name).is_some() => None,
            "nil" => Some(calculus.zero()),
            "delta" | "δ" if calculus.has_termination() => Some(calculus.zero()),
            "ε" if calculus.has_termination() => Some(calculus.end()),
            _ => None,
        }
    }

    pub fn is_delta(&self, name: Name) -> bool {
        self.built_in(name).is_some_and(|it| it.head() == Head::DEADLOCK)
    }

    /// Whether the file has the choices of CSP, where `\` would hide.
    pub fn has_choices(&self) -> bool {
        self.theory.calculus().internal_choice().is_some()
    }

    pub fn fit(&self, head: Head, span: Span) -> Resolved<Head> {
        let is_free = match (self.context, head) {
            (
                Context::Rule | Context::Goal(Purpose::Semantics),
                Head::Op(Operator::Map(..) | Operator::Recursive(_)),
            ) => true,
            (Context::Rule, Head::Op(operator)) => {
                !operator.is_declared()
                    || self.theory.signature().declarations.contains_key(&operator)
            }
            _ => false,
        };
        match well_formed::fault(self.theory, head) {
            Some(error) if !is_free => Err(error.at(self.source.place(span))),
            _ => Ok(head),
        }
    }

    /// Accepts a declared operator, whatever its parameter is.
    fn fit_operator(&self, operator: Operator, span: Span) -> Resolved<()> {
        match well_formed::outside_signature(self.theory, operator) {
            Some(error) if self.context != Context::Rule => Err(error.at(self.source.place(span))),
            _ => Ok(()),
        }
    }

    fn fitting(&self, constant: Term, span: Span) -> Resolved<Term> {
        self.fit(constant.head(), span).map(|_| constant)
    }

    /// Terms that stand side by side. A `let` that starts the first one covers them all.
    pub fn sides(&mut self, sides: &[Expr]) -> Resolved<Vec<Term>> {
        self.beside(&sides[0], &sides[1..])
    }

    fn beside(&mut self, first: &Expr, rest: &[Expr]) -> Resolved<Vec<Term>> {
        match (first.form, first.parts.last()) {
            (Form::Let | Form::LetRec, Some(body))
                if self.source.text[first.span.start..].starts_with("let") =>
            {
                self.shared(first, |this| deep(|| this.beside(body, rest)))
            }
            _ => std::iter::once(first).chain(rest).map(|side| self.term(side)).collect(),
        }
    }

    /// The equation, and the terms that stand between the sides of its conclusion.
    pub fn comparison(&mut self, written: &WrittenComparison) -> Resolved<(Equation, Vec<Term>)> {
        if let Some(span) = written.order()
            && self.theory.relation().is_equal()
            && self.context != Context::Goal(Purpose::Semantics)
        {
            return Err(self.error(span, "an inequation cannot be derived: the axioms are equations").hint(
                "`valid` and `spectrum` decide it; to derive it, use a file that says `preorder`, such as `-r simulation-preorder`",
            ));
        }
        let terms = self.sides(&written.terms)?;
        let (given, chain) = terms.split_at(2 * written.premises);
        let mut relations = written.signs.iter().map(|sign| sign.value);
        let premises = given.chunks(2).zip(relations.by_ref());
        let premises: Vec<Equation> = premises
            .map(|(sides, relation)| {
                Equation::new(sides[0].clone(), sides[1].clone()).with(relation)
            })
            .collect();
        let last = chain.len() - 1;
        let conclusion = Equation::new(chain[0].clone(), chain[last].clone());
        Ok((conclusion.with(Relation::of_all(relations)).given(premises), chain[1..last].to_vec()))
    }

    pub fn term(&mut self, expr: &Expr) -> Resolved<Term> {
        let calculus = self.theory.calculus();
        deep(|| match (expr.form, &expr.parts[..]) {
            (Form::Nil, _) => self.fitting(calculus.zero(), expr.span),
            (Form::One, _) => self.fitting(calculus.end(), expr.span),
            (Form::Name(name), _) if self.binder(name).is_none() => self.named(name, expr),
            (Form::Call(name), args)
                if name.as_str() != "comm"
                    && self.named_map(name).is_none()
                    && !(self.is_gamma(name) && args.len() == 2) =>
            {
                self.call(name, args, expr.span)
            }
            (Form::IndexedSum, _) => self.indexed_sum(expr),
            (Form::Power, _) => self.power(expr, None),
            (Form::Dotted, [first @ .., last]) if first.iter().any(|it| it.form == Form::Power) => {
                let body = self.term(last)?;
                first.iter().try_rfold(body, |rest, part| match part.form {
                    Form::Power => self.power(part, Some(rest)),
                    _ if calculus.has_prefixes() => {
                        Ok(calculus.step_or_deadlock(self.prefix(part)?, rest))
                    }
                    _ => Ok(Term::binary(Operator::Sequence, self.term(part)?, rest)),
                })
            }
            (Form::Dotted, parts) if calculus.has_sequencing() => {
                let terms = self.operands(Head::SEQUENCE, parts)?.into_iter().rev();
                Ok(terms
                    .reduce(|rest, first| Term::binary(Operator::Sequence, first, rest))
                    .unwrap_or_else(|| calculus.end()))
            }
            (Form::Dotted, [prefixes @ .., body]) => {
                let actions = prefixes
                    .iter()
                    .map(|prefix| self.prefix(prefix))
                    .collect::<Resolved<Vec<_>>>()?;
                Ok(actions.into_iter().rfold(self.term(body)?, |body, action| {
                    calculus.step_or_deadlock(action, body)
                }))
            }
            (Form::Sum, summands) => Ok(calculus.sum(self.operands(Head::SUM, summands)?)),
            (Form::Merged, parts) => self.merged(parts),
            (Form::Postfix(Effect::Rename), [term, map]) => self.mapped(Effect::Rename, map, term),
            (Form::Postfix(_), [_, set])
                if self.has_choices()
                    && !self.theory.signature().has(Effect::Restrict.family()) =>
            {
                Err(self
                    .error(set.span, "`\\` hides in CSP, and restricts in CCS")
                    .hint("say which is meant: `hide({a}, x)` or `block({a}, x)`"))
            }
            (Form::Postfix(_), [term, set]) => self.mapped(calculus.blocking(), set, term),
            (Form::Let | Form::LetRec, [.., body]) => self.shared(expr, |this| this.term(body)),
            _ => Ok(self.step_or_deadlock(expr)?.map_or(calculus.zero(), |it| calculus.action(it))),
        })
    }

    fn operands(&mut self, head: Head, parts: &[Expr]) -> Resolved<Vec<Term>> {
        self.fit(head, Span { start: parts[0].span.end, end: parts[1].span.start })?;
        parts.iter().map(|part| self.term(part)).collect()
    }

    fn mapped(&mut self, effect: Effect, parameter: &Expr, term: &Expr) -> Resolved<Term> {
        let operator = Operator::Map(effect, self.map(parameter, effect.sort())?);
        self.leaves_signature |= !self.theory.signature().has(operator);
        Ok(Term::new(self.fit(Head::Op(operator), parameter.span)?, [self.term(term)?]))
    }

    fn prefix(&mut self, expr: &Expr) -> Resolved<Option<Action>> {
        match expr.form {
            Form::Name(_) | Form::Bar | Form::Call(_) => self.step_or_deadlock(expr),
            _ => Err(self.error(expr.span, "only an action can stand before `.`").hint(
                "sequential composition needs `calculus acp`, as in `-r bpa`; here, write `a.c + b.c` for `(a + b).c`",
            )),
        }
    }

    fn named(&mut self, name: Name, expr: &Expr) -> Resolved<Term> {
        if let Some(term) = self.locals.get(&name) {
            return Ok(term.clone());
        }
        match self.theory.scope().meaning(name) {
            Some(Meaning::Term(term) | Meaning::Semantic(term))
                if self.context == Context::Rule && term.is_recursive() =>
            {
                self.fit_recursion(term, expr.span).map(|()| term.clone())
            }
            Some(Meaning::Semantic(term)) if self.context == Context::Goal(Purpose::Semantics) => {
                self.leaves_signature = true;
                Ok(term.clone())
            }
            Some(Meaning::Semantic(term)) => {
                let ill_formed = well_formed::first_fault(self.theory, [term]);
                ill_formed.map_or(Ok(term.clone()), |ill_formed| {
                    Err(ill_formed.at(self.source.place(expr.span)))
                })
            }
            Some(Meaning::Term(term)) => {
                let term = term.clone();
                if !matches!(self.context, Context::Goal(_)) {
                    self.check_expansion(name, &term, expr.span)?;
                }
                Ok(term)
            }
            Some(Meaning::Pending) => Err(self
                .error(expr.span, format!("`{name}` is used before its definition is complete"))
                .hint(EARLY_USE_HINT)),
            Some(Meaning::IllFormed) => Err(self
                .error(
                    expr.span,
                    format!("`{name}` does not fit this file's alphabet and signature"),
                )
                .hint("define it again here with `let`")),
            Some(Meaning::Operator) => self.call(name, &[], expr.span),
            _ if self.is_variable(name) => Ok(Term::var(name)),
            None if let Some(constant) = self.built_in(name) => self.fitting(constant, expr.span),
            _ => {
                self.step_or_deadlock(expr)?;
                Ok(self.theory.calculus().action(self.action(expr)?))
            }
        }
    }

    /// A `let` inside a schema brings its actions along, which must be declared and not captured.
    fn check_expansion(&self, name: Name, term: &Term, span: Span) -> Resolved<()> {
        for action in term::actions([term]).iter().filter_map(|action| action.name()) {
            if self.binder(action).is_some() {
                let error = self.error(
                    span,
                    format!("`{name}` mentions the action `{action}`, which `for` binds here"),
                );
                return Err(error.hint("give the bound action another name"));
            }
            if self.theory.scope().meaning(action).is_none() {
                let error =
                    self.error(span, format!("`{name}` mentions the undeclared action `{action}`"));
                return Err(error.hint("list the alphabet with `actions`"));
            }
        }
        Ok(())
    }

    fn call(&mut self, name: Name, args: &[Expr], span: Span) -> Resolved<Term> {
        let operator = Operator::Function(name);
        if let Some(instance) = self.instance(name, args, span)? {
            return Ok(instance);
        }
        let declarations = &self.theory.signature().declarations;
        if let ("aut", [file] | [file, _]) = (name.as_str(), args)
            && !declarations.contains_key(&operator)
        {
            let path = self.quoted(file).map(str::to_owned);
            let path = path.ok_or_else(|| {
                self.error(file.span, "expected the name of a file, in double quotes")
                    .hint("write `aut(\"f.aut\")`")
            })?;
            return self.automaton(&path, args.get(1), span);
        }
        let effects = [self.theory.calculus().blocking(), Effect::Hide, Effect::Rename];
        // A file may declare an operator of the same name, which takes a set only if it says so.
        if let Some(effect) =
            effects.into_iter().find(|effect| effect.family().symbol() == name.as_str())
        {
            let is_map = |arg: &Expr| {
                arg.form == Form::Listed
                    || matches!(arg.form, Form::Name(it) if self.expected_map(it).is_some())
            };
            match args {
                [parameter, term]
                    if is_map(parameter)
                        && self.theory.signature().parameter(operator).is_none() =>
                {
                    return self.mapped(effect, parameter, term);
                }
                _ if declarations.contains_key(&operator) => {}
                _ => {
                    let example = if effect == Effect::Rename { "{a -> b}" } else { "{a, b}" };
                    let error = self
                        .error(span, format!("`{name}` takes its actions in braces, then a term"));
                    return Err(error.hint(format!("write `{name}({example}, x)`")));
                }
            }
        }
        let Some(declaration) = declarations.get(&operator) else {
            let near = did_you_mean(
                name.as_str(),
                declarations.keys().filter(|it| !it.is_infix()).map(|it| it.symbol()),
            );
            let error = self.error(span, format!("unknown operator `{name}`"));
            let is_label = |arg: &Expr| matches!(arg.form, Form::Name(it) if it.as_str().starts_with(char::is_uppercase));
            let is_apart = self.source.text[span.start..span.end].contains(" (");
            if matches!(args, [arg] if is_label(arg) && is_apart) {
                return Err(self
                    .error(args[0].span, "unexpected label after a term")
                    .hint(syntax::LABEL_HINT));
            }
            if name.as_str() == "des" {
                return Err(self
                    .error(span, "this looks like an Aldebaran (`.aut`) file")
                    .hint(syntax::FOREIGN_HINT));
            }
            let is_datum = |arg: &Expr| {
                matches!(arg.form, Form::Name(_) | Form::Nil | Form::One | Form::Number)
            };
            let data = if args.iter().all(is_datum) {
                "; there is no data, so an action takes no arguments"
            } else {
                ""
            };
            return Err(error
                .hint(format!(
                    "a prefix is `{name}.(…)`; an operator is declared with `operator {name}(x)`{data}"
                ))
                .or_hint(syntax::call_hint(name.as_str()).map(str::to_owned))
                .or_hint(near));
        };
        let written = declaration.arity + usize::from(declaration.parameter.is_some());
        if written != args.len() {
            let error = self
                .error(span, format!("`{name}` takes {written} argument(s), not {}", args.len()));
            return Err(error.labelled(declaration.place.clone(), "declared here"));
        }
        let mut args: Vec<&Expr> = args.iter().collect();
        self.fit_operator(operator, span)?;
        let head = match declaration.parameter {
            Some(parameter) => self
                .theory
                .signature()
                .given(operator, self.parameter(args.remove(parameter.position), parameter.sort)?),
            None => Head::Op(operator),
        };
        Ok(Term::new(
            head,
            args.into_iter().map(|arg| self.term(arg)).collect::<Resolved<Vec<_>>>()?,
        ))
    }

    /// A recursive process with the `args` for the variables of its definitions, if the name is one that has such.
    fn instance(&mut self, name: Name, args: &[Expr], span: Span) -> Resolved<Option<Term>> {
        let defined = self.locals.get(&name).or_else(|| {
            self.theory.scope().terms().find(|(own, _)| *own == name).map(|(_, term)| term)
        });
        match defined.cloned() {
            Some(process)
                if process.as_recursive().is_some() && process.args().len() == args.len() =>
            {
                self.fit_recursion(&process, span)?;
                Ok(Some(Term::new(
                    process.head(),
                    args.iter().map(|arg| self.term(arg)).collect::<Resolved<Vec<_>>>()?,
                )))
            }
            Some(_) if self.locals.contains_key(&name) => Err(self
                .error(span, format!("`{name}` takes no arguments"))
                .hint(syntax::DATA_HINT)),
            _ => Ok(None),
        }
    }

    fn merged(&mut self, parts: &[Expr]) -> Resolved<Term> {
        let mut term = self.term(&parts[0])?;
        for at in (1..parts.len()).step_by(2) {
            let Form::Symbol(operator) = parts[at].form else { continue };
            if parts[at].form != parts[1].form {
                return Err(self.ambiguity(&parts[at - 3..at + 2]));
            }
            let head = self.fit(Head::Op(operator), parts[at].span)?;
            term = Term::new(head, [term, self.term(&parts[at + 1])?]);
        }
        Ok(term)
    }

    fn ambiguity(&self, parts: &[Expr]) -> Diagnostic {
        let [p, first, q, second, r] = std::array::from_fn(|at| {
            let text = &self.source.text[parts[at].span.start..parts[at].span.end];
            if text.len() > 40 || text.contains('\n') { "…" } else { text }
        });
        self.error(
            parts[3].span,
            format!("`{first}` and `{second}` stand side by side without parentheses"),
        )
        .hint(format!("write `({p} {first} {q}) {second} {r}` or `{p} {first} ({q} {second} {r})`"))
    }

    /// Whether the definitions of a `let` may use each other. In the notation of CCS they may, unless one replaces another.
    pub fn is_recursive(&self, expr: &Expr) -> bool {
        let names = || named_bodies(&expr.parts).map(|(name, ..)| name);
        expr.form == Form::LetRec
            || expr.form == Form::Let && self.notation == Notation::Ccs && names().all_unique()
    }

    /// Resolves `body` with the definitions of the `let` in scope.
    fn shared<T>(
        &mut self,
        expr: &Expr,
        body: impl FnOnce(&mut Self) -> Resolved<T>,
    ) -> Resolved<T> {
        let definitions = &expr.parts[..expr.parts.len() - 1];
        let mut tied =
            if self.is_recursive(expr) { self.recursive(definitions)? } else { Vec::new() }
                .into_iter();
        let mut shadowed = Vec::new();
        for (name, _, definition) in named_bodies(definitions) {
            let term = tied.next().map_or_else(|| self.term(definition), Ok)?;
            let is_itself =
                |arg: &Term| arg.head().name() == Some(name) && arg.head().action().is_some();
            if term.size() < 1000 && term.occurrences().any(is_itself) {
                let error =
                    self.error(definition.span, format!("`{name}` is used in its own definition"));
                return Err(error.hint(EARLY_USE_HINT));
            }
            shadowed.push((name, self.locals.insert(name, term)));
        }
        let body = body(self);
        self.unshadow(shadowed);
        body
    }

    /// Gives names the meanings that they had before a `let`.
    pub fn unshadow(&mut self, shadowed: Vec<(Name, Option<Term>)>) {
        for (name, outer) in shadowed.into_iter().rev() {
            match outer {
                Some(term) => self.locals.insert(name, term),
                None => self.locals.remove(&name),
            };
        }
    }
}
