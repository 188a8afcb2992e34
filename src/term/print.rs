//! Writes terms with the fewest parentheses that read back the same, in any notation.

use super::{Action, Head, Name, Operator, Term};
use crate::stack::deep;

/// The text of one symbol.
pub type Spelling = std::borrow::Cow<'static, str>;

/// How a notation spells the symbols.
pub trait Notation {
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

impl Notation for Plain {}

/// The syntax of rule files, with `a.0` in full as in the paper's grammar of normal forms.
pub struct Strict;

impl Notation for Strict {
    fn spells_out_nil(&self) -> bool {
        true
    }
}

/// Another notation, with every parenthesis of a chain. An equation about grouping needs them.
pub struct Grouped<'a>(pub &'a dyn Notation);

impl Notation for Grouped<'_> {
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

    fn brackets_chains(&self) -> bool {
        true
    }
}

/// Where a term stands, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Alone,
    Body,
    LeftOf(Operator),
    RightOf(Operator),
}

impl Position {
    fn brackets(self, inner: Operator) -> bool {
        match self {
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
    notation: &dyn Notation,
    abbreviation: &dyn Fn(&Term) -> Option<Name>,
) -> String {
    let mut writer = Writer { notation, abbreviation, text: String::new() };
    writer.root(term, Position::Alone);
    writer.text
}

struct Writer<'a> {
    notation: &'a dyn Notation,
    abbreviation: &'a dyn Fn(&Term) -> Option<Name>,
    text: String,
}

impl Writer<'_> {
    fn subterm(&mut self, term: &Term, position: Position) {
        match (self.abbreviation)(term) {
            Some(name) => self.text += &self.notation.name(name),
            None => deep(|| self.root(term, position)),
        }
    }

    fn root(&mut self, term: &Term, position: Position) {
        match (term.head(), term.args()) {
            (Head::Var(name), _) => self.text += &self.notation.name(name),
            (Head::Nil, _) => self.text += self.notation.nil(),
            (Head::Action(action), args) => {
                self.text += &self.notation.action(action);
                if !args[0].is_nil() || self.notation.spells_out_nil() && !position.communicates() {
                    self.text.push('.');
                    self.subterm(&args[0], Position::Body);
                }
            }
            (Head::Op(operator), [left, right]) if operator.is_infix() => {
                let (open, close) = if position.brackets(operator)
                    || position == Position::LeftOf(operator) && self.notation.brackets_chains()
                {
                    ("(", ")")
                } else {
                    ("", "")
                };
                self.text += open;
                self.subterm(left, Position::LeftOf(operator));
                self.text.push(' ');
                self.text += &self.notation.operator(operator);
                self.text.push(' ');
                self.subterm(right, Position::RightOf(operator));
                self.text += close;
            }
            (Head::Op(operator), args) => {
                self.text += &self.notation.operator(operator);
                for (at, arg) in args.iter().enumerate() {
                    self.text += if at == 0 { "(" } else { ", " };
                    self.subterm(arg, Position::Alone);
                }
                if !args.is_empty() {
                    self.text.push(')');
                }
            }
        }
    }
}
