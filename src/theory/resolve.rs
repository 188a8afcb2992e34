//! From syntax trees to terms, labels and conditions, with every name looked up in the theory.

use super::quantifier::{Condition, MOST_BINDERS};
use super::scope::Meaning;
use super::{Label, Quantifier, Sort, Theory};
use crate::stack::deep;
use crate::syntax::ast::{Binders, Expr, Form};
use crate::syntax::{self, Diagnostic, Source, Span, did_you_mean};
use crate::term::{self, Action, Equation, Head, Name, Operator, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

const DEEPEST_CONDITION: usize = 64;

type Resolved<T> = Result<T, Diagnostic>;

/// The kind of statement that is being resolved.
#[derive(Clone, Copy, PartialEq)]
pub enum Context {
    /// A goal or a `let`: any action may be used.
    Goal,
    /// An axiom or a lemma: actions must be bound or declared.
    Schema,
    /// An operational rule: as a schema, but not held to the signature.
    Rule,
}

pub struct Resolver<'a> {
    theory: &'a Theory,
    source: &'a Arc<Source>,
    context: Context,
    locals: FxHashMap<Name, Term>,
    pub over: Quantifier,
}

impl Theory {
    pub fn read_term(&self, source: &Arc<Source>) -> Resolved<Term> {
        let term = syntax::parse_term(source, &self.signature.infixes())?;
        Resolver::new(self, source, Context::Goal).term(&term)
    }

    pub fn read_equation(&self, source: &Arc<Source>) -> Resolved<Equation> {
        let sides = syntax::parse_equation(source, &self.signature.infixes())?;
        Resolver::new(self, source, Context::Goal).equation(&sides)
    }

    /// Why a term with this head does not belong to the theory, if it does not.
    pub fn misfit(&self, head: Head) -> Option<Diagnostic> {
        match head {
            Head::Action(action) if !self.alphabet.contains(action) => {
                let listed: Vec<String> =
                    self.alphabet.listed().map(|action| action.to_string()).collect();
                let near = did_you_mean(
                    &action.to_string(),
                    listed.iter().map(String::as_str).filter(|it| it.len() > 2),
                );
                let error =
                    Diagnostic::error(format!("the action `{action}` is not in the alphabet"));
                Some(
                    error
                        .hint(format!("`actions` fixes the alphabet as {}", self.alphabet))
                        .or_hint(near),
                )
            }
            Head::Op(operator) if !self.signature.has(operator) => Some(
                Diagnostic::error(format!("`{operator}` is not in the signature"))
                    .hint(format!("the signature has `0`, prefix and: {}", self.signature)),
            ),
            _ => None,
        }
    }

    /// Why one of `terms` does not belong to the theory, if one does not.
    pub fn first_misfit<'a>(
        &self,
        terms: impl IntoIterator<Item = &'a Term>,
    ) -> Option<Diagnostic> {
        term::subterms(terms).iter().find_map(|term| self.misfit(term.head()))
    }
}

/// The action that a name with or without a bar spells, whatever is declared.
pub fn written_action(expr: &Expr, source: &Arc<Source>) -> Resolved<Action> {
    let error = |message: &str| Diagnostic::error(message).at(source.place(expr.span));
    match expr.form {
        Form::Name(name) if name.as_str() == "tau" => Ok(Action::Tau),
        Form::Name(name) if name.as_str() != "nil" => Ok(Action::Name(name)),
        Form::Bar => written_action(&expr.parts[0], source)?
            .complement()
            .ok_or_else(|| error("`tau` has no co-action").hint("remove the bar")),
        _ => Err(error("expected an action")
            .hint("an action is a name such as `a`, a co-name `'a`, or `tau`")),
    }
}

impl<'a> Resolver<'a> {
    pub fn new(theory: &'a Theory, source: &'a Arc<Source>, context: Context) -> Resolver<'a> {
        Resolver {
            theory,
            source,
            context,
            locals: FxHashMap::default(),
            over: Quantifier::default(),
        }
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.source.place(span))
    }

    /// Brings the binders into scope and resolves their condition.
    pub fn bind(&mut self, binders: &Binders) -> Resolved<()> {
        for (names, sort) in &binders.groups {
            let sort = match sort.value.as_str() {
                "action" => Sort::Action,
                "visible" => Sort::Visible,
                other => {
                    let error = self.error(sort.span, format!("unknown sort `{other}`"));
                    return Err(error
                        .hint("the sorts are `action` and `visible`")
                        .or_hint(did_you_mean(other, ["action", "visible"])));
                }
            };
            for name in names {
                if self.binder(name.value).is_some() || matches!(name.value.as_str(), "tau" | "nil")
                {
                    return Err(self
                        .error(name.span, format!("`{}` is already taken", name.value))
                        .hint("choose another name"));
                }
                if self.over.binders.len() == MOST_BINDERS {
                    return Err(self.error(
                        name.span,
                        format!("more than the limit of {MOST_BINDERS} bound actions"),
                    ));
                }
                self.over.binders.push((name.value, sort));
            }
        }
        self.over.condition =
            binders.condition.as_ref().map(|condition| self.condition(condition, 0)).transpose()?;
        Ok(())
    }

    fn binder(&self, name: Name) -> Option<usize> {
        self.over.binders.iter().position(|(bound, _)| *bound == name)
    }

    fn within_depth(&self, expr: &Expr, depth: usize) -> Resolved<usize> {
        if depth == DEEPEST_CONDITION {
            return Err(self.error(
                expr.span,
                format!("this nests deeper than the limit of {DEEPEST_CONDITION}"),
            ));
        }
        Ok(depth + 1)
    }

    fn condition(&self, expr: &Expr, depth: usize) -> Resolved<Condition> {
        let depth = self.within_depth(expr, depth)?;
        let conditions = || {
            expr.parts.iter().map(|part| self.condition(part, depth)).collect::<Resolved<Vec<_>>>()
        };
        match (expr.form, &expr.parts[..]) {
            (Form::Call(name), [label]) if name.as_str() == "defined" => Ok(Condition::Defined(self.label(label, depth)?)),
            (Form::Same | Form::In, [label, members @ ..]) => {
                let members = members.iter().map(|member| self.label(member, depth));
                Ok(Condition::In(self.label(label, depth)?, members.collect::<Resolved<_>>()?))
            }
            (Form::Not, [inner]) => Ok(Condition::Not(Box::new(self.condition(inner, depth)?))),
            (Form::And, _) => conditions().map(Condition::All),
            (Form::Or, _) => conditions().map(Condition::Any),
            _ => Err(self
                .error(expr.span, "expected a condition")
                .hint("a condition is `defined(comm(a, b))`, `a == b`, `a != b` or `a in {b, c}`, joined by `not`, `and`, `or`")),
        }
    }

    fn label(&self, expr: &Expr, depth: usize) -> Resolved<Label> {
        let depth = self.within_depth(expr, depth)?;
        match (expr.form, &expr.parts[..]) {
            (Form::Name(name), _) if let Some(binder) = self.binder(name) => {
                Ok(Label::Bound(binder))
            }
            (Form::Bar, [inner]) if !matches!(inner.form, Form::Name(name) if self.binder(name).is_none()) => {
                Ok(Label::Co(Box::new(self.label(inner, depth)?)))
            }
            (Form::Call(name), [a, b]) if name.as_str() == "comm" => {
                Ok(Label::Comm(Box::new([self.label(a, depth)?, self.label(b, depth)?])))
            }
            _ => self.constant(expr).map(Label::Action),
        }
    }

    fn constant(&self, expr: &Expr) -> Resolved<Action> {
        let action = written_action(expr, self.source)?;
        if let Some(name) = action.name() {
            let scope = &self.theory.scope;
            if scope.is_variable(name) || scope.reserves(name) || self.locals.contains_key(&name) {
                let what = if scope.is_variable(name) { "a variable" } else { "a process" };
                return Err(self.error(expr.span, format!("`{name}` is {what}, but an action must stand here")).hint(
                    "`.` prefixes one action and is not sequential composition; `actions` can declare any name an action",
                ));
            }
            if self.context != Context::Goal && scope.meaning(name).is_none() {
                return Err(self.error(expr.span, format!("the action `{name}` is neither bound nor declared")).hint(format!(
                    "for every action add `for {name}: action`; for this one declare `actions {name}`; for a variable declare `var {name}`"
                )));
            }
        }
        self.fit(Head::Action(action), expr.span).map(|_| action)
    }

    fn fit(&self, head: Head, span: Span) -> Resolved<Head> {
        let is_known = |operator: Operator| {
            !operator.is_declared() || self.theory.signature.declarations.contains_key(&operator)
        };
        match self.theory.misfit(head) {
            Some(_) if self.context == Context::Rule && head.operator().is_some_and(is_known) => {
                Ok(head)
            }
            Some(misfit) => Err(misfit.at(self.source.place(span))),
            None => Ok(head),
        }
    }

    /// The action, or the placeholder, that stands for `expr` in a term.
    pub fn action(&mut self, expr: &Expr) -> Resolved<Action> {
        let label = self.label(expr, 0)?;
        let spelled = |label: &Label| Name::new(&self.over.spell(label));
        let placeholder = match &label {
            Label::Action(action) => return Ok(*action),
            _ if self.context == Context::Goal => {
                let value = self.theory.value(&label, &[]);
                return value.ok_or_else(|| {
                    self.error(expr.span, "this action is not defined")
                        .hint("these actions do not communicate")
                });
            }
            Label::Co(inner) => Action::Co(spelled(inner)),
            _ => Action::Name(spelled(&label)),
        };
        if !self.over.placeholders.iter().any(|(known, _)| *known == placeholder) {
            self.over.placeholders.push((placeholder, label));
        }
        Ok(placeholder)
    }

    pub fn equation(&mut self, [left, right]: &[Expr; 2]) -> Resolved<Equation> {
        Ok(Equation::new(self.term(left)?, self.term(right)?))
    }

    pub fn term(&mut self, expr: &Expr) -> Resolved<Term> {
        deep(|| match (expr.form, &expr.parts[..]) {
            (Form::Nil, _) => Ok(Term::nil()),
            (Form::Name(name), _) if self.binder(name).is_none() => self.named(name, expr),
            (Form::Call(name), args) if name.as_str() != "comm" => self.call(name, args, expr.span),
            (Form::Dotted, [prefixes @ .., body]) => {
                let actions = prefixes
                    .iter()
                    .map(|prefix| self.prefix(prefix))
                    .collect::<Resolved<Vec<_>>>()?;
                Ok(actions
                    .into_iter()
                    .rfold(self.term(body)?, |body, action| Term::prefix(action, body)))
            }
            (Form::Sum, summands) => {
                self.fit(
                    Head::SUM,
                    Span { start: summands[0].span.end, end: summands[1].span.start },
                )?;
                let summands = summands
                    .iter()
                    .map(|summand| self.term(summand))
                    .collect::<Resolved<Vec<_>>>()?;
                Ok(Term::chain(Operator::Sum, summands))
            }
            (Form::Merged, parts) => self.merged(parts),
            (Form::Let, [definitions @ .., body]) => self.shared(definitions, body),
            _ => Ok(Term::prefix(self.action(expr)?, Term::nil())),
        })
    }

    fn prefix(&mut self, expr: &Expr) -> Resolved<Action> {
        match expr.form {
            Form::Name(_) | Form::Bar | Form::Call(_) => self.action(expr),
            _ => Err(self
                .error(expr.span, "only an action can stand before `.`")
                .hint("there is no sequential composition: write `a.c + b.c` for `(a + b).c`")),
        }
    }

    fn named(&mut self, name: Name, expr: &Expr) -> Resolved<Term> {
        if let Some(term) = self.locals.get(&name) {
            return Ok(term.clone());
        }
        match self.theory.scope.meaning(name) {
            Some(Meaning::Term(term)) => {
                let term = term.clone();
                if self.context != Context::Goal {
                    self.check_expansion(name, &term, expr.span)?;
                }
                Ok(term)
            }
            Some(Meaning::Pending) => Err(self
                .error(expr.span, format!("`{name}` is used before its definition is complete"))
                .hint("recursion is not supported: every process is finite, and a `let` may use only earlier ones")),
            Some(Meaning::Misfit) => Err(self
                .error(expr.span, format!("`{name}` does not fit this file's alphabet and signature"))
                .hint("define it again here with `let`")),
            Some(Meaning::Operator) => self.call(name, &[], expr.span),
            _ if self.theory.scope.is_variable(name) => Ok(Term::var(name)),
            None if name.as_str() == "nil" => Ok(Term::nil()),
            _ => Ok(Term::prefix(self.action(expr)?, Term::nil())),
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
            if self.theory.scope.meaning(action).is_none() {
                let error =
                    self.error(span, format!("`{name}` mentions the undeclared action `{action}`"));
                return Err(error.hint("list the alphabet with `actions`"));
            }
        }
        Ok(())
    }

    fn call(&mut self, name: Name, args: &[Expr], span: Span) -> Resolved<Term> {
        let operator = Operator::Function(name);
        let declarations = &self.theory.signature.declarations;
        let Some(declaration) = declarations.get(&operator) else {
            let near = did_you_mean(
                name.as_str(),
                declarations.keys().filter(|it| !it.is_infix()).map(|it| it.symbol()),
            );
            let error = self.error(span, format!("unknown operator `{name}`"));
            return Err(error
                .hint(format!(
                    "a prefix is `{name}.(…)`; an operator is declared with `operator {name}(x)`"
                ))
                .or_hint(near));
        };
        if declaration.arity != args.len() {
            let error = self.error(
                span,
                format!("`{name}` takes {} argument(s), not {}", declaration.arity, args.len()),
            );
            return Err(error.labelled(declaration.place.clone(), "declared here"));
        }
        let head = self.fit(Head::Op(operator), span)?;
        Ok(Term::new(head, args.iter().map(|arg| self.term(arg)).collect::<Resolved<Vec<_>>>()?))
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

    fn shared(&mut self, definitions: &[Expr], body: &Expr) -> Resolved<Term> {
        let mut shadowed = Vec::new();
        for [name, definition] in definitions.as_chunks().0 {
            let Form::Name(name) = name.form else { continue };
            let term = self.term(definition)?;
            let is_itself =
                |arg: &Term| arg.head().name() == Some(name) && arg.head().action().is_some();
            if term.size() < 1000 && term.occurrences().any(is_itself) {
                let error =
                    self.error(definition.span, format!("`{name}` is used in its own definition"));
                return Err(error.hint("recursion is not supported: every process is finite"));
            }
            shadowed.push((name, self.locals.insert(name, term)));
        }
        let body = self.term(body);
        for (name, outer) in shadowed.into_iter().rev() {
            match outer {
                Some(term) => self.locals.insert(name, term),
                None => self.locals.remove(&name),
            };
        }
        body
    }
}
