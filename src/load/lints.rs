//! Text that is read as documented, but most likely means something else to whoever typed it.
//! Each lint is about a name that nothing declares, so a declaration silences it.

use super::resolve::Resolver;
use crate::stack::deep;
use crate::syntax::ast::{Expr, Form};
use crate::syntax::{Diagnostic, Notation, Span};
use crate::term::{Effect, Name, Operator, OrderedMap, OrderedSet};
use crate::theory::Calculus;
use itertools::Itertools;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LintKind {
    Variable,
    Constant,
    Juxtaposition,
    Definition,
    /// `|` for parallel composition.
    Bar,
    /// `≈` for weak bisimilarity.
    Weak,
    /// A name for a set of actions.
    Set,
    /// `\` for hiding.
    Hiding,
}

#[derive(Clone, Debug)]
pub struct Lint {
    pub kind: LintKind,
    pub warning: Diagnostic,
}

/// How a name is used in the input.
struct Usage {
    first: Span,
    count: usize,
    /// Whether it stands somewhere that only an action can.
    is_action: bool,
    /// How often it stands alone after `\`.
    as_set: usize,
}

fn is_capitalised(name: Name) -> bool {
    name.as_str().starts_with(char::is_uppercase)
}

fn is_subscripted(name: Name) -> bool {
    matches!(name.as_str().as_bytes(), [b'u'..=b'z', b'_', index @ ..] if index.len() == 1 || index.iter().all(u8::is_ascii_digit))
}

/// What to type for a word that is a constant in other notations.
fn constant_meant(name: Name, calculus: Calculus) -> Option<&'static str> {
    let terminates = calculus.has_termination();
    Some(match name.as_str() {
        "Tau" | "TAU" => "the silent action is `tau`",
        "Delta" | "STOP" | "Stop" | "Nil" | "NIL" if terminates => "deadlock is `delta`",
        "delta" | "δ" | "Delta" | "STOP" | "Stop" | "Nil" | "NIL" if !terminates => {
            "the process that does nothing is `0`"
        }
        "epsilon" | "SKIP" | "Skip" if terminates => "the empty process is `1`",
        "ε" | "epsilon" | "SKIP" | "Skip" if !terminates => {
            "termination needs `calculus acp`, as in `-r bpa-delta-one`, where it is `1`"
        }
        _ => return None,
    })
}

impl Resolver<'_> {
    /// The names that are neither declared nor bound, in the order of the text.
    fn undeclared(&self, sides: &[Expr]) -> OrderedMap<Name, Usage> {
        let mut usages = OrderedMap::<Name, Usage>::default();
        let mut local = OrderedSet::default();
        let mut sets = Vec::new();
        let mut pending = sides.iter().rev().map(|side| (side, false)).collect_vec();
        while let Some((expr, is_action)) = pending.pop() {
            // The names in a sum mean something else than they do outside it.
            if expr.form == Form::IndexedSum
                || expr.parts.first().and_then(|it| self.quoted(it)).is_some()
                    && matches!(expr.form, Form::Call(_))
            {
                continue;
            }
            if let Form::Name(name) = expr.form {
                let unused = Usage { first: expr.span, count: 0, is_action, as_set: 0 };
                let usage = usages.entry(name).or_insert(unused);
                (usage.count, usage.is_action) = (usage.count + 1, usage.is_action || is_action);
            }
            if let (Form::Postfix(_), [_, Expr { form: Form::Name(set), .. }]) =
                (expr.form, &expr.parts[..])
            {
                sets.push(*set);
            }
            for (at, part) in expr.parts.iter().enumerate().rev() {
                let is_last = at + 1 == expr.parts.len();
                if let (Form::Let | Form::LetRec, Form::Name(name), 0, false) =
                    (expr.form, part.form, at % 2, is_last)
                {
                    local.insert(name);
                }
                pending.push((
                    part,
                    match expr.form {
                        Form::Dotted => !is_last && self.theory.calculus().has_prefixes(),
                        Form::Postfix(_) => is_last,
                        Form::Call(name) => self
                            .theory
                            .signature()
                            .parameter(Operator::Function(name))
                            .is_some_and(|it| it.position == at),
                        form => matches!(form, Form::Bar | Form::Listed | Form::Pair | Form::Power),
                    },
                ));
            }
        }
        for set in sets {
            usages[&set].as_set += 1;
        }
        usages.retain(|name, _| {
            !local.contains(name) && self.theory.scope().meaning(*name).is_none()
        });
        usages
    }

    /// The name with dots between its letters, if each is a name of its own.
    fn spelled_out(&self, name: Name, usages: &OrderedMap<Name, Usage>) -> Option<String> {
        let text = name.as_str();
        if let Some(rest) = text.strip_prefix('τ') {
            return Some(format!("tau.{rest}"));
        }
        if text.len() < 2 || !text.bytes().all(|letter| letter.is_ascii_lowercase()) {
            return None;
        }
        let letters = || text.chars().map(|letter| Name::new(letter.encode_utf8(&mut [0; 4])));
        let is_step = matches!(text.as_bytes(), [b'a'..=b'c', b'x'..=b'z']);
        let is_among =
            |range: std::ops::RangeInclusive<u8>| text.bytes().all(|it| range.contains(&it));
        let is_product = self.theory.calculus().has_sequencing()
            && (is_among(b'a'..=b'c') || is_among(b'x'..=b'z'))
            && (text.len() == 2 || text.bytes().is_sorted());
        (is_step || is_product || letters().all(|letter| usages.contains_key(&letter)))
            .then(|| letters().join("."))
    }

    /// The lints about a term, or about the two sides of a question.
    pub fn lints(&self, sides: &[Expr]) -> Vec<Lint> {
        let mut usages = self.undeclared(sides);
        let mut lints = Vec::new();
        let mut lint = |kind, span, message: String, hint: String| {
            if lints.iter().all(|known: &Lint| known.kind != kind) {
                lints.push(Lint {
                    kind,
                    warning: Diagnostic::warning(message).at(self.source.place(span)).hint(hint),
                });
            }
        };
        if self.has_choices()
            && let Some(span) = restriction(sides)
        {
            let message = "`\\` is read as restriction, and in CSP it hides".to_owned();
            lint(
                LintKind::Hiding,
                span,
                message,
                "write `hide({a}, x)` or `block({a}, x)`".to_owned(),
            );
        }
        if let Some((name, span)) = self.early_use(sides) {
            let message = format!("this `{name}` is not the one that the `let` defines");
            lint(LintKind::Definition, span, message, super::resolve::EARLY_USE_HINT.to_owned());
        }
        if let [left, right] = sides
            && let Form::Name(name) = left.form
            && let Some(usage) = usages.get(&name)
            && is_capitalised(name)
            && !right.parts.is_empty()
            && constant_meant(name, self.theory.calculus()).is_none()
            && (self.notation == Notation::Own
                || (usage.count == 1 || is_guarded(right)) && self.source.text.contains('='))
        {
            let what = if self.is_variable(name) { "a variable" } else { "an action" };
            let hint = match usage.count {
                1 => format!(
                    "to name a process write `let {name} = … in …`; for a variable pass `--var {name}`"
                ),
                _ => format!(
                    "to define it write `let rec {name} = … in …`; for a variable pass `--var {name}`"
                ),
            };
            lint(
                LintKind::Definition,
                left.span,
                format!(
                    "this is read as a question about {what} `{name}`, and not as a definition"
                ),
                hint,
            );
            usages.shift_remove(&name);
        }
        let mut variables = Vec::new();
        for (&name, usage) in &usages {
            let declare = format!("`actions` can declare `{name}` an action");
            let what = if self.is_variable(name) { "a variable" } else { "an action" };
            if let Some(meant) = constant_meant(name, self.theory.calculus()) {
                lint(
                    LintKind::Constant,
                    usage.first,
                    format!("`{name}` is read as {what}"),
                    format!("{meant}; {declare}"),
                );
            } else if usage.as_set == usage.count && is_capitalised(name) {
                let hint = format!("list the actions, as in `x \\ {{a, b}}`; {declare}");
                let message = format!("`{name}` is read as one action, and not as a set");
                lint(LintKind::Set, usage.first, message, hint);
            } else if name.as_str().strip_prefix('μ').is_some_and(|rest| !rest.is_empty()) {
                let hint = format!(
                    "as a binder it needs a dot, and its name in the body: `μX. a.X`; {declare}"
                );
                lint(
                    LintKind::Juxtaposition,
                    usage.first,
                    format!("`{name}` is read as one action"),
                    hint,
                );
            } else if let Some(dotted) = self.spelled_out(name, &usages) {
                let hint = format!("a prefix takes a dot: write `{dotted}`; {declare}");
                lint(
                    LintKind::Juxtaposition,
                    usage.first,
                    format!("`{name}` is read as one action"),
                    hint,
                );
            } else if !usage.is_action
                && !self.is_variable(name)
                && (is_capitalised(name) || is_subscripted(name))
            {
                variables.push((name, usage.first));
            }
        }
        if let Some((_, first)) = variables.first() {
            let names = variables.iter().map(|(name, _)| name).take(8);
            let reading = if variables.len() == 1 {
                "is read as an action, not as a variable"
            } else {
                "are read as actions, not as variables"
            };
            let message = format!("`{}` {reading}", names.clone().format("`, `"));
            let hint = format!(
                "the variables are `u` to `z` with digits, as in `x1`; declare others with `--var {}` or `var`",
                names.format(",")
            );
            lint(LintKind::Variable, *first, message, hint);
        }
        lints
    }
}

/// Whether a term, or a summand of it, starts with a visible prefix.
fn is_guarded(expr: &Expr) -> bool {
    match (expr.form, expr.parts.first().map(|first| first.form)) {
        (Form::Dotted, Some(Form::Name(name))) => name.as_str() != "tau",
        (Form::Dotted, _) => true,
        (Form::Sum, _) => expr.parts.iter().all(|part| part.form != Form::Sum && is_guarded(part)),
        _ => false,
    }
}

/// The set after the first `\`.
fn restriction(parts: &[Expr]) -> Option<Span> {
    parts.iter().find_map(|part| match (part.form, part.parts.last()) {
        (Form::Postfix(Effect::Restrict), Some(set)) => Some(set.span),
        _ => deep(|| restriction(&part.parts)),
    })
}
