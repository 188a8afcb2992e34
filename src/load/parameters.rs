//! From syntax trees to binders, conditions, actions, sets and renamings.

use super::resolve::{Context, Resolved, Resolver};
use crate::budget::Budget;
use crate::syntax::ast::{Binders, Expr, Form};
use crate::syntax::{self, Diagnostic, Source, did_you_mean};
use crate::term::{Action, ActionMap, Head, Linear, MapSort, Name, Parameter};
use crate::theory::{Condition, LabelExpr, Meaning, Sort, label, well_formed};
use itertools::Itertools;
use std::sync::Arc;

/// The action that a name with or without a bar spells, whatever is declared.
pub fn written_action(expr: &Expr, source: &Arc<Source>) -> Resolved<Action> {
    let error = |message: &str| Diagnostic::error(message).at(source.place(expr.span));
    match expr.form {
        Form::Name(name) if name.as_str() == "tau" => Ok(Action::Tau),
        Form::Name(name) if name.as_str() != "nil" => Ok(Action::Name(name)),
        Form::Bar => written_action(&expr.parts[0], source)?
            .complement()
            .ok_or_else(|| error("`tau` has no co-action").hint("remove the bar")),
        Form::Call(_) => Err(error("an action takes no arguments").hint(syntax::DATA_HINT)),
        _ => Err(error("expected an action")
            .hint("an action is a name such as `a`, a co-name `'a`, or `tau`")),
    }
}

impl Resolver<'_> {
    /// Brings the binders into scope and resolves their condition.
    pub fn bind(&mut self, binders: &Binders) -> Resolved<()> {
        for (names, word) in &binders.groups {
            let sorts = &Sort::ALL[..Sort::ALL.len() - usize::from(self.context == Context::Rule)];
            let Some(sort) = sorts.iter().find(|sort| sort.name() == word.value.as_str()) else {
                let error = self.error(word.span, format!("unknown sort `{}`", word.value));
                return Err(error
                    .hint("the sorts are `action`, `visible`, `set`, `renaming` and `nat`, and in axioms and lemmas `action or delta`")
                    .or_hint(did_you_mean(word.value.as_str(), sorts.iter().map(|sort| sort.name()))));
            };
            if *sort == Sort::ActionOrDelta {
                if !self.theory.calculus().has_sequencing() {
                    let error =
                        self.error(word.span, "a prefix is an action, and cannot be `delta`");
                    return Err(error
                        .hint("write `action`; the sort `action or delta` needs `calculus acp`"));
                }
                self.fit(Head::DEADLOCK, word.span)?;
            }
            for name in names {
                if self.binder(name.value).is_some() || matches!(name.value.as_str(), "tau" | "nil")
                {
                    let error = self.error(name.span, format!("`{}` is already taken", name.value));
                    return Err(error.hint("choose another name"));
                }
                if self.over.binders.len() == Budget::BINDERS {
                    return Err(self.error(
                        name.span,
                        format!("more than the limit of {} bound names", Budget::BINDERS),
                    ));
                }
                let sort = if self.context == Context::Rule {
                    *sort
                } else {
                    self.theory.prefixes().narrowed(*sort)
                };
                self.over.binders.push((name.value, sort));
                self.family.declared += 1;
            }
        }
        self.over.condition =
            binders.condition.as_ref().map(|it| self.condition(it, 0)).transpose()?;
        Ok(())
    }

    pub fn binder(&self, name: Name) -> Option<usize> {
        let at = self.over.binders.iter().position(|(bound, _)| *bound == name)?;
        let is_in_scope = match self.family.indexed.get(&name) {
            Some(indexed) => self.indices.contains(&indexed.index),
            None => at < self.family.declared || self.indices.contains(&at),
        };
        is_in_scope.then_some(at)
    }

    fn is_number(&self, expr: &Expr) -> bool {
        match expr.form {
            Form::Name(name) => {
                self.binder(name).is_some_and(|at| self.over.binders[at].1 == Sort::Nat)
            }
            form => matches!(form, Form::Number | Form::Plus),
        }
    }

    pub fn number(&self, expr: &Expr) -> Resolved<LabelExpr> {
        let literal = |expr: &Expr| {
            let digits = &self.source.text[expr.span.start..expr.span.end];
            let number = if digits.is_ascii() { digits.parse().ok() } else { Some(0) };
            number.filter(|it| *it as usize <= Budget::MEMBER_SIZE).ok_or_else(|| {
                self.error(expr.span, format!("a number is limited to {}", Budget::MEMBER_SIZE))
            })
        };
        match (expr.form, &expr.parts[..]) {
            (Form::Number, _) => literal(expr).map(LabelExpr::number),
            (Form::Nil, _) => Ok(LabelExpr::number(0)),
            (Form::One, _) => Ok(LabelExpr::number(1)),
            (Form::Plus | Form::Sum, parts) if parts.iter().all(|it| it.parts.is_empty()) => {
                let parts = parts.iter().map(|it| self.number(it)).collect::<Resolved<Vec<_>>>()?;
                let fixed = parts.iter().filter_map(|it| if let LabelExpr::Fixed(value) = it { value.linear() } else { None });
                let more = Parameter::from(fixed.fold(Linear::default(), |sum, it| sum.plus(&it)));
                match (parts.into_iter().filter(|it| it.binder().is_some()).at_most_one(), more.number()) {
                    (Ok(None), _) => Ok(LabelExpr::Fixed(more)),
                    (Ok(Some(name)), Some(0)) => Ok(name),
                    (Ok(Some(name)), Some(more)) => Ok(LabelExpr::Plus(Box::new(name), more)),
                    _ => Err(self.error(expr.span, "only a literal can be added to a bound number")),
                }
            }
            (Form::Name(name), _) if self.theory.scope().meaning(name) == Some(&Meaning::Number) => {
                Ok(LabelExpr::Fixed(Linear::of(name).into()))
            }
            (Form::Name(name), _) if self.is_number(expr) && let Some(at) = self.binder(name) => {
                Ok(LabelExpr::Bound(at))
            }
            _ => Err(self.error(expr.span, "expected a number").hint(
                "a number is a literal, a name that `for n: nat` or a sum binds, or such a name plus a literal",
            )),
        }
    }

    /// The set or renaming that a name stands for, if it stands for one.
    pub fn named_map(&self, name: Name) -> Option<(MapSort, LabelExpr)> {
        match (
            self.binder(name).map(|at| (at, self.over.binders[at].1)),
            self.theory.scope().meaning(name),
        ) {
            (Some((binder, Sort::Map(sort))), _) => Some((sort, LabelExpr::Bound(binder))),
            (None, Some(Meaning::Map(map))) => {
                Some((map.contents().sort, LabelExpr::Fixed(Parameter::Map(*map))))
            }
            _ => None,
        }
    }

    /// The same where only a set or a renaming can stand, so that the name may be a generic one.
    pub fn expected_map(&self, name: Name) -> Option<(MapSort, LabelExpr)> {
        match self.theory.scope().generic.get(&name) {
            Some(map) => Some((map.contents().sort, LabelExpr::Fixed(Parameter::Map(*map)))),
            None => self.named_map(name),
        }
    }

    fn within_depth(&self, expr: &Expr, depth: usize) -> Resolved<usize> {
        if depth == Budget::CONDITION_DEPTH {
            return Err(self.error(
                expr.span,
                format!("this nests deeper than the limit of {}", Budget::CONDITION_DEPTH),
            ));
        }
        Ok(depth + 1)
    }

    pub fn condition(&self, expr: &Expr, depth: usize) -> Resolved<Condition> {
        let depth = self.within_depth(expr, depth)?;
        let conditions = || {
            expr.parts.iter().map(|part| self.condition(part, depth)).collect::<Resolved<Vec<_>>>()
        };
        let is_process = |part: &Expr| matches!(part.form, Form::Name(it) if self.binder(it).is_none() && self.is_variable(it));
        if matches!(expr.form, Form::Same | Form::AtMost) && expr.parts.iter().any(is_process) {
            return Err(self
                .error(expr.span, "a condition cannot compare processes")
                .hint(syntax::CONDITIONAL_HINT));
        }
        let labels =
            |exprs: &[Expr]| exprs.iter().map(|it| self.label(it, depth)).collect::<Resolved<_>>();
        match (expr.form, &expr.parts[..]) {
            (Form::Call(name), [label]) if name.as_str() == "defined" => {
                Ok(Condition::Defined(self.label(label, depth)?))
            }
            (Form::AtMost, [small, large]) => {
                Ok(Condition::AtMost([self.number(small)?, self.number(large)?]))
            }
            (Form::Same, [first, second]) if self.is_number(first) || self.is_number(second) => {
                Ok(Condition::In(self.number(first)?, vec![self.number(second)?]))
            }
            (Form::Same, [label, other @ ..]) => {
                Ok(Condition::In(self.label(label, depth)?, labels(other)?))
            }
            (Form::In, [label, set]) if set.form == Form::Listed => {
                Ok(Condition::In(self.label(label, depth)?, labels(&set.parts)?))
            }
            (Form::In, [label, set]) => match set.form {
                Form::Name(name) if let Some((MapSort::Set, set)) = self.named_map(name) => {
                    Ok(Condition::Member([self.label(label, depth)?, set]))
                }
                _ => Err(self
                    .error(set.span, "expected a set")
                    .hint("write `{a, b}`, or bind one with `for L: set`")),
            },
            (Form::Not, [inner]) => Ok(Condition::Not(Box::new(self.condition(inner, depth)?))),
            (Form::And, _) => conditions().map(Condition::All),
            (Form::Or, _) => conditions().map(Condition::Any),
            _ => {
                const FORMS: &str = "a condition is `defined(comm(a, b))`, `a == b`, `a != b` or `a in {b, c}`, joined by `not`, `and`, `or`";
                Err(self.error(expr.span, "expected a condition").hint(FORMS))
            }
        }
    }

    /// Whether the name means the total communication function, and nothing that the file declares.
    pub fn is_gamma(&self, name: Name) -> bool {
        matches!(name.as_str(), "gamma" | "γ")
            && self.theory.scope().meaning(name) != Some(&Meaning::Operator)
            && self.binder(name).is_none()
    }

    /// The label of an action.
    fn label(&self, expr: &Expr, depth: usize) -> Resolved<LabelExpr> {
        let depth = self.within_depth(expr, depth)?;
        match (expr.form, &expr.parts[..]) {
            _ if self.is_number(expr) => {
                Err(self.error(expr.span, "this is a number, but an action must stand here"))
            }
            (Form::Name(name), _) if let Some((sort, _)) = self.named_map(name) => {
                let what = Sort::Map(sort).name();
                Err(self.error(
                    expr.span,
                    format!("`{name}` is a {what}, but an action must stand here"),
                ))
            }
            (Form::Name(name), _) if let Some(binder) = self.binder(name) => {
                Ok(LabelExpr::Bound(binder))
            }
            (Form::Bar, [inner]) if !matches!(inner.form, Form::Name(name) if self.binder(name).is_none()) => {
                Ok(LabelExpr::Co(Box::new(self.label(inner, depth)?)))
            }
            (Form::Call(name), [_, _])
                if (name.as_str() == "comm" || self.is_gamma(name))
                    && matches!(self.context, Context::Goal(_))
                    && self.theory.communication().is_any() =>
            {
                let error = self.error(
                    expr.span,
                    "under `communication any`, this differs from table to table",
                );
                Err(error.hint("write the communication merge of the two actions, as in `a | b`"))
            }
            (Form::Call(name), [a, b]) if name.as_str() == "comm" => {
                Ok(LabelExpr::Comm(Box::new([self.label(a, depth)?, self.label(b, depth)?])))
            }
            (Form::Call(name), [a, b]) if self.is_gamma(name) => {
                if self.context == Context::Rule {
                    let error = self.error(
                        expr.span,
                        format!("a rule cannot have `{name}`, since deadlock is no step"),
                    );
                    return Err(error.hint(
                        "write `comm`: the rule then has no instance where that is undefined",
                    ));
                }
                self.fit(self.theory.calculus().zero().head(), expr.span)?;
                Ok(LabelExpr::Gamma(Box::new([self.label(a, depth)?, self.label(b, depth)?])))
            }
            (Form::Name(name), _) if self.context != Context::Rule && self.is_delta(name) => {
                Ok(LabelExpr::Fixed(Parameter::Deadlock))
            }
            (Form::Call(name), [action])
                if let Some((MapSort::Renaming, map)) = self.named_map(name) =>
            {
                Ok(LabelExpr::Image(Box::new([map, self.label(action, depth)?])))
            }
            _ => self.constant(expr).map(|action| LabelExpr::Fixed(action.into())),
        }
    }

    fn constant(&self, expr: &Expr) -> Resolved<Action> {
        let action = written_action(expr, self.source)?;
        if let Some(name) = action.name() {
            if self.is_variable(name) || self.is_process(name) {
                let hint = format!(
                    "`.` prefixes one action, unless the file says `calculus acp`; `--action {name}`, or `actions` in a file, makes it one"
                );
                let what = if self.is_variable(name) { "a variable" } else { "a process" };
                return Err(self
                    .error(expr.span, format!("`{name}` is {what}, but an action must stand here"))
                    .hint(hint));
            }
            if !matches!(self.context, Context::Goal(_))
                && self.theory.scope().meaning(name).is_none()
            {
                let hint = format!(
                    "for every action add `for {name}: action`; for this one declare `actions {name}`; for a variable declare `var {name}`"
                );
                return Err(self
                    .error(expr.span, format!("the action `{name}` is neither bound nor declared"))
                    .hint(hint));
            }
        }
        well_formed::outside_alphabet(self.theory, action)
            .map_or(Ok(action), |error| Err(error.at(self.source.place(expr.span))))
    }

    /// The label's value if it has no binder in it, and otherwise its placeholder.
    fn placed(&mut self, label: LabelExpr, placeholder: Parameter) -> Option<Parameter> {
        let is_open = label.parts().iter().any(|part| matches!(part, LabelExpr::Bound(_)));
        let is_computed =
            matches!(label, LabelExpr::Comm(_) | LabelExpr::Gamma(_) | LabelExpr::Co(_));
        if !is_open && (!is_computed || matches!(self.context, Context::Goal(_))) {
            return label::value(self.theory, &label, &[]).ok()?;
        }
        if !self.over.placeholders.iter().any(|(known, _)| *known == placeholder) {
            self.over.placeholders.push((placeholder, label));
        }
        Some(placeholder)
    }

    /// The action, or the placeholder, that stands for `expr` in a term.
    pub fn action(&mut self, expr: &Expr) -> Resolved<Action> {
        let action = self.action_or_deadlock(expr)?;
        action
            .ok_or_else(|| self.error(expr.span, "this is deadlock, but an action must stand here"))
    }

    /// The action of a step in a term, or `None` for a `gamma` of particular actions that do not communicate.
    pub fn step_or_deadlock(&mut self, expr: &Expr) -> Resolved<Option<Action>> {
        let action = self.action_or_deadlock(expr)?;
        if action == Some(Action::Tau) && self.context != Context::Rule {
            self.fit(Head::Action(Action::Tau), expr.span)?;
        }
        Ok(action)
    }

    fn action_or_deadlock(&mut self, expr: &Expr) -> Resolved<Option<Action>> {
        let label = self.label(expr, 0)?;
        if let LabelExpr::Fixed(Parameter::Action(action)) = label {
            return Ok(Some(action));
        }
        let placeholder = self.over.placeholder(&label, Action::Tau.into());
        let value = self.placed(label, placeholder).map(Parameter::action);
        value.ok_or_else(|| {
            self.error(expr.span, "this action is not defined")
                .hint("these actions do not communicate")
        })
    }

    /// The parameter of an operator, or its placeholder.
    pub fn parameter(&mut self, expr: &Expr, sort: Sort) -> Resolved<Parameter> {
        match sort {
            Sort::Map(sort) => self.map(expr, sort).map(Parameter::Map),
            Sort::Nat => {
                let label = self.number(expr)?;
                let placeholder = self.over.placeholder(&label, Parameter::Number(0));
                Ok(self.placed(label, placeholder).unwrap_or(placeholder))
            }
            Sort::Action | Sort::Visible | Sort::ActionOrDelta => {
                let label = self.label(expr, 0)?;
                let may_be_deadlock = label.is_deadlock()
                    || label.partial() != label
                    || label.binders().any(|it| self.over.binders[it].1 == Sort::ActionOrDelta);
                if may_be_deadlock {
                    return Err(
                        self.error(expr.span, "this may be deadlock, but a parameter is an action")
                    );
                }
                self.action(expr).map(Parameter::from)
            }
        }
    }

    /// The set or renaming, or the placeholder, that stands for `expr` in a term.
    pub fn map(&mut self, expr: &Expr, sort: MapSort) -> Resolved<ActionMap> {
        let (what, hint) = match sort {
            MapSort::Set => ("set", "a set is `{a, b}`, and `tau` is never in one"),
            MapSort::Renaming => (
                "renaming",
                "write `x[c/a, d/b]` or `rename({a -> c}, x)`, each action once; `hide` renames to `tau`",
            ),
        };
        let source = self.source;
        let refusal = |span| {
            Diagnostic::error(format!("this is not a {what} of visible actions"))
                .at(source.place(span))
                .hint(hint)
        };
        let label = match expr.form {
            Form::Name(name) if let Some((own, label)) = self.expected_map(name) => {
                (own == sort).then_some(label).ok_or_else(|| refusal(expr.span))?
            }
            _ => {
                let entries = if expr.form == Form::Listed {
                    &expr.parts[..]
                } else {
                    std::slice::from_ref(expr)
                };
                let mut labels = Vec::new();
                for entry in entries {
                    if (entry.form == Form::Pair) != (sort == MapSort::Renaming) {
                        return Err(refusal(entry.span));
                    }
                    for action in if entry.form == Form::Pair {
                        &entry.parts[..]
                    } else {
                        std::slice::from_ref(entry)
                    } {
                        labels.push(self.label(action, 0)?);
                    }
                }
                LabelExpr::Listed(sort, labels)
            }
        };
        let placeholder =
            ActionMap::generic(sort, Name::new(&self.over.spell(&label)), self.theory.pairing());
        self.placed(label, Parameter::Map(placeholder))
            .and_then(Parameter::map)
            .ok_or_else(|| refusal(expr.span))
    }
}
