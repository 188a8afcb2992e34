//! Writes terms with the fewest parentheses that read back the same, in any notation.

use super::{
    Action, ActionMap, Effect, Head, Name, Operator, Parameter, ParametrisedContents, Term,
};
use crate::stack::deep;
use itertools::Itertools;

/// The text of one symbol.
pub type Spelling = std::borrow::Cow<'static, str>;

/// How a notation spells the symbols.
pub trait PrintStyle {
    fn name(&self, name: Name) -> Spelling {
        name.as_str().into()
    }

    fn action(&self, action: Action) -> Spelling {
        action.spelling()
    }

    fn operator(&self, operator: Operator) -> Spelling {
        operator.symbol().into()
    }

    fn nil(&self) -> &'static str {
        "0"
    }

    /// What opens and closes a set, and the sign of restriction.
    fn set_signs(&self) -> [&'static str; 3] {
        ["{", "}", "\\"]
    }

    /// What stands between an action and its new name.
    fn arrow(&self) -> &'static str {
        " -> "
    }

    /// Whether `(x + y) + z` keeps its parentheses.
    fn brackets_chains(&self) -> bool {
        false
    }

    /// Whether `a.0` is written in full.
    fn spells_out_nil(&self) -> bool {
        false
    }
}

/// The syntax of rule files.
pub struct Plain;

impl PrintStyle for Plain {}

/// The syntax of rule files, with `a.0` in full as in the paper's grammar of normal forms.
pub struct Strict;

impl PrintStyle for Strict {
    fn spells_out_nil(&self) -> bool {
        true
    }
}

/// Another notation, with every parenthesis of a chain. An equation about grouping needs them.
pub struct Grouped<'a>(pub &'a dyn PrintStyle);

impl PrintStyle for Grouped<'_> {
    fn name(&self, name: Name) -> Spelling {
        self.0.name(name)
    }

    fn action(&self, action: Action) -> Spelling {
        self.0.action(action)
    }

    fn operator(&self, operator: Operator) -> Spelling {
        self.0.operator(operator)
    }

    fn nil(&self) -> &'static str {
        self.0.nil()
    }

    fn set_signs(&self) -> [&'static str; 3] {
        self.0.set_signs()
    }

    fn arrow(&self) -> &'static str {
        self.0.arrow()
    }

    fn brackets_chains(&self) -> bool {
        true
    }
}

/// Where a term stands, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Alone,
    Body,
    /// Before `\ L` or `[f]`.
    Mapped,
    LeftOf(Operator),
    RightOf(Operator),
}

impl Position {
    fn brackets(self, inner: Operator) -> bool {
        match self {
            Position::Mapped | Position::LeftOf(Operator::Sequence) => true,
            _ if inner == Operator::Sequence => false,
            Position::Alone | Position::LeftOf(Operator::Sum) => false,
            Position::RightOf(Operator::Sum) => inner == Operator::Sum,
            Position::LeftOf(Operator::Parallel) => inner != Operator::Parallel,
            Position::Body | Position::LeftOf(_) | Position::RightOf(_) => true,
        }
    }

    fn communicates(self) -> bool {
        matches!(
            self,
            Position::LeftOf(Operator::CommMerge) | Position::RightOf(Operator::CommMerge)
        )
    }
}

/// Writes `term`, with each proper subterm that `abbreviation` names replaced by that name.
pub fn spell(
    term: &Term,
    notation: &dyn PrintStyle,
    abbreviation: &dyn Fn(&Term) -> Option<Name>,
) -> String {
    let mut writer = Writer { notation, abbreviation, marking: None, text: String::new() };
    writer.root(term, Position::Alone, None);
    writer.text
}

/// A parameter as it stands among the arguments of an operator.
pub fn spell_parameter(parameter: Parameter, notation: &dyn PrintStyle) -> String {
    match parameter {
        Parameter::Action(action) => notation.action(action).into_owned(),
        Parameter::Map(map) if let Some(name) = map.contents().name => {
            notation.name(name).into_owned()
        }
        Parameter::Map(map) => {
            let [open, close, _] = notation.set_signs();
            let entry = |(action, image): &(Action, Option<Action>)| {
                [action]
                    .into_iter()
                    .chain(image)
                    .map(|it| notation.action(*it))
                    .join(notation.arrow())
            };
            format!("{open}{}{close}", map.contents().entries.iter().map(entry).format(", "))
        }
        Parameter::Open(number) => {
            let names = number.contents().variables.iter().map(|it| notation.name(*it));
            let constant = Some(number.contents().constant).filter(|it| *it > 0);
            names.chain(constant.map(|it| it.to_string().into())).join(" + ")
        }
        Parameter::Number(_) | Parameter::Deadlock => parameter.to_string(),
    }
}

/// How to mark the parts in which a term differs from the one that it becomes.
pub struct Marking<'a> {
    /// Whether a part changes as a whole, though its root stays.
    pub is_redex: &'a dyn Fn(&Term, &Term) -> bool,
    pub signs: [&'a str; 2],
}

/// Writes `from` as [`spell`] does, with marks around each part that is another in `to`.
pub fn spell_change(
    [from, to]: [&Term; 2],
    marking: &Marking,
    abbreviation: &dyn Fn(&Term) -> Option<Name>,
) -> String {
    let mut writer =
        Writer { notation: &Plain, abbreviation, marking: Some(marking), text: String::new() };
    writer.subterm(from, Position::Alone, Some(to));
    writer.text
}

struct Writer<'a> {
    notation: &'a dyn PrintStyle,
    abbreviation: &'a dyn Fn(&Term) -> Option<Name>,
    marking: Option<&'a Marking<'a>>,
    text: String,
}

impl Writer<'_> {
    /// `next` is what the term becomes, if changes are marked.
    fn subterm(&mut self, term: &Term, position: Position, next: Option<&Term>) {
        let name = (self.abbreviation)(term);
        let next = next.filter(|next| *next != term);
        if let (Some(marking), Some(next)) = (self.marking, next)
            && (name.is_some() || term.head() != next.head() || (marking.is_redex)(term, next))
        {
            self.text += marking.signs[0];
            self.subterm(term, position, None);
            self.text += marking.signs[1];
            return;
        }
        match name {
            Some(name) => self.text += &self.notation.name(name),
            None => deep(|| self.root(term, position, next)),
        }
    }

    fn root(&mut self, term: &Term, position: Position, next: Option<&Term>) {
        let next_arg = |at: usize| next.map(|next| &next.args()[at]);
        let spells_body = |body: &Term| {
            !body.is_nil()
                || next.is_some()
                || self.notation.spells_out_nil() && !position.communicates()
        };
        let head = term.head();
        let args = term.args();
        let is_bracketed = match head {
            Head::Action(_) => position == Position::Mapped && args.iter().any(spells_body),
            Head::Op(Operator::Map(Effect::Restrict | Effect::Rename, _)) => {
                use Position::*;
                matches!(
                    position,
                    Body | Mapped | LeftOf(Operator::Sequence) | RightOf(Operator::Sequence)
                )
            }
            Head::Op(Operator::IndexedSum(_) | Operator::Power(_)) => {
                [Position::Mapped, Position::LeftOf(Operator::Sequence)].contains(&position)
            }
            Head::Op(operator) if operator.is_infix() => {
                let is_chain =
                    [Position::LeftOf(operator), Position::RightOf(operator)].contains(&position);
                position.brackets(operator) || is_chain && self.notation.brackets_chains()
            }
            _ => false,
        };
        let has_body = args.iter().any(spells_body);
        self.text += if is_bracketed { "(" } else { "" };
        match (head, args) {
            (Head::Var(name) | Head::Op(Operator::Fixed(name)), _) => {
                self.text += &self.notation.name(name)
            }
            (Head::Nil, _) => self.text += self.notation.nil(),
            (Head::Op(Operator::Recursive(process)), args) => {
                let name = (self.abbreviation)(&Term::new(head, []));
                self.text +=
                    &self.notation.name(name.unwrap_or_else(|| Name::new(&process.to_string())));
                let is_bare = if name.is_some() {
                    (self.abbreviation)(term) == name
                } else {
                    *term == process.general()
                };
                if !is_bare {
                    self.arguments(args, next);
                }
            }
            (Head::Action(action), _) => {
                self.text += &self.notation.action(action);
                if has_body {
                    self.text.push('.');
                    self.subterm(&args[0], Position::Body, next_arg(0));
                }
            }
            (Head::Op(Operator::Map(effect, map)), [arg]) => {
                self.mapped(effect, map, arg, next_arg(0))
            }
            (Head::Op(operator @ (Operator::IndexedSum(_) | Operator::Power(_))), [body]) => {
                self.text += &self.notation.operator(operator);
                self.text += if matches!(operator, Operator::Power(_)) { "." } else { " " };
                self.subterm(body, Position::Body, None);
            }
            (Head::Op(operator), [left, right]) if operator.is_infix() => {
                let space = if operator == Operator::Sequence { "" } else { " " };
                self.subterm(left, Position::LeftOf(operator), next_arg(0));
                self.text.extend([space, &self.notation.operator(operator), space]);
                self.subterm(right, Position::RightOf(operator), next_arg(1));
            }
            (Head::Op(operator @ Operator::Parametrised(given)), args) => {
                let &ParametrisedContents { position, parameter, .. } = given.contents();
                self.text += &self.notation.operator(operator);
                for written in 0..=args.len() {
                    self.text += if written == 0 { "(" } else { ", " };
                    match written - usize::from(written > position) {
                        at if written != position && at < args.len() => {
                            self.subterm(&args[at], Position::Alone, next_arg(at))
                        }
                        _ => self.text += &spell_parameter(parameter, self.notation),
                    }
                }
                self.text.push(')');
            }
            (Head::Op(operator), args) => {
                self.text += &self.notation.operator(operator);
                self.arguments(args, next);
            }
        }
        self.text += if is_bracketed { ")" } else { "" };
    }

    fn arguments(&mut self, args: &[Term], next: Option<&Term>) {
        for (at, arg) in args.iter().enumerate() {
            self.text += if at == 0 { "(" } else { ", " };
            self.subterm(arg, Position::Alone, next.map(|next| &next.args()[at]));
        }
        self.text += if args.is_empty() { "" } else { ")" };
    }

    fn mapped(&mut self, effect: Effect, map: ActionMap, arg: &Term, next: Option<&Term>) {
        let notation = self.notation;
        let contents = map.contents();
        let [.., without] = notation.set_signs();
        let parameter = match (contents.name, effect) {
            (None, Effect::Rename) => {
                let pairs = contents.entries.iter().map(|(action, image)| {
                    image.iter().chain([action]).map(|action| notation.action(*action)).join("/")
                });
                pairs.format(", ").to_string()
            }
            _ => spell_parameter(Parameter::Map(map), notation),
        };
        if matches!(effect, Effect::Block | Effect::Hide) {
            self.text +=
                &format!("{}({parameter}, ", notation.operator(Operator::Map(effect, map)));
            self.subterm(arg, Position::Alone, next);
            return self.text.push(')');
        }
        self.subterm(arg, Position::Mapped, next);
        self.text += &if effect == Effect::Rename {
            format!("[{parameter}]")
        } else {
            format!(" {without} {parameter}")
        };
    }
}
