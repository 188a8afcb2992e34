//! From sums over indices and powers of a prefix to the text of a family. In a question they are written
//! out at once.

use super::resolve::{Context, Resolved, Resolver};
use crate::budget::Budget;
use crate::syntax::ast::{Expr, Form};
use crate::term::{Equation, Head, Name, Operator, Term};
use crate::theory::{
    Family, IndexRange, IndexedKind, IndexedName, LabelExpr, Listed, Members, Quantifier, Repeat,
    Schema, Sort,
};
use itertools::Itertools;
use std::sync::Arc;

fn names(expr: &Expr) -> Vec<Name> {
    let mut found = Vec::new();
    let mut pending = vec![expr];
    while let Some(next) = pending.pop() {
        if let Form::Name(name) = next.form {
            found.push(name);
        }
        pending.extend(&next.parts);
    }
    found
}

/// `x_i` becomes `x1`, and `m_i` becomes `m_1`, unless one of the `written` names could be called that.
fn keep_stems_apart(family: &mut Family, written: &[Name]) {
    let is_numbered = |name: &Name, stem: Name| {
        name.as_str().strip_prefix(stem.as_str()).is_some_and(|it| it.starts_with(char::is_numeric))
    };
    for indexed in family.indexed.values_mut() {
        while written.iter().any(|name| is_numbered(name, indexed.stem)) {
            indexed.stem = Name::new(&format!("{}_", indexed.stem));
        }
    }
}

impl Resolver<'_> {
    /// The quantifier of what has been read, with the family if that is one.
    pub fn quantifier(&self, terms: &[&Term]) -> Quantifier {
        let mut family = self.family.clone();
        if self.context == Context::Schema {
            let binders = self.over.binders.iter().map(|(name, _)| *name);
            let written = crate::term::variables(terms.iter().copied()).into_iter().chain(binders);
            keep_stems_apart(&mut family, &written.collect_vec());
        }
        let is_family = !family.repeats.is_empty() || self.over.may_have_deadlock();
        Quantifier { family: is_family.then(|| Arc::new(family)), ..self.over.clone() }
    }

    /// Keeps the text in an axiom or inside a sum, and elsewhere writes it out.
    fn repeated(&mut self, expr: &Expr, text: Term) -> Resolved<Term> {
        match self.context {
            Context::Rule => {
                Err(self.error(expr.span, "a rule cannot have a sum over indices or a power"))
            }
            Context::Goal(_) if self.indices.is_empty() => {
                let over = self.quantifier(&[&text]);
                (self.over, self.family) = Default::default();
                let schema = Schema::new(Name::new("sum"), Equation::new(text, Term::nil()), over);
                let members = Members::of(self.theory, &schema, &[])
                    .map_err(|stop| self.error(expr.span, stop.to_string()))?;
                let defined =
                    members.map(|it| it.outline).filter(|it| it.over.placeholders.is_empty());
                let term = defined.map(|it| it.equation.left).ok_or_else(|| {
                    self.error(expr.span, "an action in this sum is not defined")
                        .hint("leave it out, as in `sum(i in 1..3 if defined(comm(a_i, b)))`")
                })?;
                let heads = crate::term::heads([&term]).into_iter();
                let mut new = heads.filter(|it| it.action().is_some() || *it == Head::DEADLOCK);
                new.try_for_each(|head| self.fit(head, expr.span).map(drop)).map(|()| term)
            }
            _ => Ok(text),
        }
    }

    /// `a^n`, over a body if it has one.
    pub fn power(&mut self, expr: &Expr, body: Option<Term>) -> Resolved<Term> {
        self.step_or_deadlock(&expr.parts[0])?;
        let action = self.action(&expr.parts[0])?;
        let count = self.number(&expr.parts[1])?;
        if self.theory.calculus().has_sequencing() {
            self.fit(Head::SEQUENCE, expr.span)?;
        }
        let operator = Operator::Power(Name::new(&match count {
            LabelExpr::Plus(..) => format!("{action}^({})", self.over.spell(&count)),
            _ => format!("{action}^{}", self.over.spell(&count)),
        }));
        self.family.repeats.insert(operator, Repeat::Power(action, count));
        self.repeated(expr, Term::new(Head::Op(operator), body))
    }

    fn range(&self, range: &Expr) -> Resolved<(IndexRange, String)> {
        let listed = match &range.parts[1..] {
            [first, last] => {
                let ends = [self.number(first)?, self.number(last)?];
                let spelled = ends.iter().map(|it| self.over.spell(it)).join("..");
                return Ok((IndexRange::Numbers(ends), spelled));
            }
            [word] if word.form == Form::Name(Name::new("actions")) => (Listed::All, "actions"),
            [word] if word.form == Form::Name(Name::new("visible")) => (Listed::Visible, "visible"),
            _ => {
                let error = self.error(range.span, "this is no range of an index");
                return Err(error.hint("write `i in 1..p`, `k in actions` or `k in visible`"));
            }
        };
        if self.theory.alphabet().is_any() {
            let error = self.error(range.span, "a sum over the alphabet needs a fixed one");
            return Err(error.hint("list it with `actions` in the rule file"));
        }
        Ok((IndexRange::over(listed.0, self.theory.prefix_actions()), listed.1.to_owned()))
    }

    fn position(&mut self, name: Name, sort: Sort) -> usize {
        self.over.binders.iter().position(|it| *it == (name, sort)).unwrap_or_else(|| {
            self.over.binders.push((name, sort));
            self.over.binders.len() - 1
        })
    }

    /// Brings an index into scope, with the names in `sum` that end in it.
    fn enter(&mut self, sum: &Expr, written: &Expr, range: &IndexRange) -> Resolved<usize> {
        let Form::Name(index) = written.form else {
            return Err(self.error(written.span, "expected an index"));
        };
        let sort = if matches!(range, IndexRange::Numbers(_)) { Sort::Nat } else { Sort::Action };
        let binder = self.position(index, sort);
        let is_shared = self.over.binders.iter().filter(|(name, _)| *name == index).count() > 1;
        if binder < self.family.declared || is_shared || matches!(index.as_str(), "tau" | "nil") {
            return Err(self
                .error(written.span, format!("`{index}` is already taken"))
                .hint("choose another name"));
        }
        if self.indices.len() == Budget::CONDITION_DEPTH {
            return Err(self.error(
                written.span,
                format!("sums nest deeper than the limit of {}", Budget::CONDITION_DEPTH),
            ));
        }
        self.indices.push(binder);
        for name in names(sum).into_iter().filter(|it| self.theory.scope().meaning(*it).is_none()) {
            let Some(stem) =
                name.as_str().strip_suffix(index.as_str()).filter(|it| it.ends_with('_'))
            else {
                continue;
            };
            let declared = self.over.binders[..self.family.declared].iter().find(|(own, sort)| {
                let own = own.as_str().strip_prefix(stem).filter(|rest| !rest.contains('_'));
                own.is_some() && matches!(sort, Sort::Action | Sort::Visible)
            });
            let letters = Name::new(&stem[..stem.len() - 1]);
            let (stem, kind) = match declared.copied() {
                Some((_, sort)) => (Name::new(stem), IndexedKind::Bound(self.position(name, sort))),
                None if self.is_variable(letters) => (letters, IndexedKind::Variable),
                None if self.context == Context::Schema => continue,
                None => (Name::new(stem), IndexedKind::Action(self.position(name, Sort::Action))),
            };
            self.family.indexed.insert(name, IndexedName { stem, index: binder, kind });
        }
        Ok(binder)
    }

    pub fn indexed_sum(&mut self, expr: &Expr) -> Resolved<Term> {
        self.fit(Head::Op(self.theory.calculus().choice()), expr.span)?;
        let outer = self.indices.len();
        let (heading, body) = expr.parts.split_at(expr.parts.len() - 1);
        let mut ranges = Vec::new();
        let mut spelled = Vec::new();
        let mut condition = None;
        for part in heading {
            if part.form == Form::Range {
                let (range, text) = self.range(part)?;
                let index = self.enter(expr, &part.parts[0], &range)?;
                spelled.push(format!("{} in {text}", self.over.binders[index].0));
                ranges.push((index, range));
            } else {
                condition = Some(self.condition(part, 0)?);
            }
        }
        let body = self.term(&body[0])?;
        self.indices.truncate(outer);
        let test =
            condition.iter().map(|it| format!(" if {}", self.over.spell_condition(it))).join("");
        let operator =
            Operator::IndexedSum(Name::new(&format!("sum({}{test})", spelled.join(", "))));
        self.family.repeats.insert(operator, Repeat::Sum(ranges, condition));
        self.repeated(expr, Term::new(Head::Op(operator), [body]))
    }
}
