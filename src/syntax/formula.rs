//! The grammar of Hennessy-Milner formulas, as counterexamples print them.

use super::ast::{Expr, Form, Steps};
use super::token::read_word;
use super::{Diagnostic, Source, Span};
use crate::budget::Budget;
use chumsky::error::Cheap;
use chumsky::input::MappedInput;
use chumsky::prelude::*;
use logos::Logos;
use std::sync::Arc;

const FORMS: &str = "a formula is `tt`, `ff`, `ok`, `diverges`, `<a>F`, `[a]F`, `<<a>>F` or `[[a]]F`, joined by `not`, `and`, `or`; there are no fixed points";

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
enum FormulaToken<'a> {
    #[regex(r"[\p{L}][\p{L}\p{M}\p{N}_¯]*")]
    #[token("∧", |_| "and")]
    #[token("∨", |_| "or")]
    #[token("¬", |_| "not")]
    Word(&'a str),
    #[regex(r#""[^"\n]*""#, |lexer| lexer.slice().trim_matches('"'))]
    Quoted(&'a str),
    #[regex("['’‘′´¯]")]
    Bar,
    #[regex("[<⟨]", |_| '<')]
    #[regex("[>⟩]", |_| '>')]
    #[regex(r"[\[\](),-]", |lexer| lexer.slice().chars().next())]
    Sign(char),
    Stray,
}

use FormulaToken::{Sign, Word};

type FormulaTokens<'a> =
    MappedInput<'a, FormulaToken<'a>, SimpleSpan, &'a [(FormulaToken<'a>, SimpleSpan)]>;

/// What stands before a formula: a negation, or a modality with its actions.
enum Operand {
    Not,
    Diamond(Steps, Vec<Expr>),
    Box(Steps, Vec<Expr>),
}

fn node(form: Form, parts: Vec<Expr>, span: SimpleSpan) -> Expr {
    Expr { form, parts, span: Span { start: span.start, end: span.end } }
}

impl Operand {
    fn over(self, body: Expr, span: SimpleSpan) -> Expr {
        let not = |part| node(Form::Not, vec![part], span);
        let can = |steps, mut actions: Vec<Expr>, body| {
            actions.push(body);
            node(Form::Can(steps), actions, span)
        };
        match self {
            Operand::Not => not(body),
            Operand::Diamond(steps, actions) => can(steps, actions, body),
            Operand::Box(steps, actions) => not(can(steps, actions, not(body))),
        }
    }
}

fn formula<'a>() -> impl Parser<'a, FormulaTokens<'a>, Expr, extra::Err<Cheap>> {
    let name = select! { Word(word) => read_word(word), FormulaToken::Quoted(text) => super::token::read_quoted(text) };
    let action =
        just(FormulaToken::Bar).or_not().then(name).map_with(|(bar, (name, barred)), extra| {
            let plain = node(Form::Name(name), Vec::new(), extra.span());
            if bar.is_some() == barred { plain } else { node(Form::Bar, vec![plain], extra.span()) }
        });
    let some = action.separated_by(just(Sign(','))).at_least(1).collect::<Vec<_>>().boxed();
    let actions = some.clone().or_not().map(Option::unwrap_or_default);
    let modality = |open, close| {
        let between = |open, close| (just(Sign(open)), just(Sign(close)));
        let ((open, close), (left, right)) = (between(open, close), between('(', ')'));
        let inside = choice((
            actions.clone().delimited_by(open, close).map(|it| (Steps::Weak, it)),
            some.clone().delimited_by(left, right).map(|it| (Steps::Optional, it)),
            just(Sign('-')).map(|_| (Steps::Strong, Vec::new())),
            some.clone().map(|it| (Steps::Strong, it)),
        ));
        inside.delimited_by(open, close).boxed()
    };
    let operand = choice((
        just(Word("not")).map(|_| Operand::Not),
        modality('<', '>').map(|(steps, actions)| Operand::Diamond(steps, actions)),
        modality('[', ']').map(|(steps, actions)| Operand::Box(steps, actions)),
    ));
    recursive(|formula| {
        let constant = select! {
            Word("tt" | "true") => Form::And,
            Word("ff" | "false") => Form::Or,
            Word("ok") => Form::One,
        };
        let bracketed = formula.delimited_by(just(Sign('(')), just(Sign(')')));
        let diverges = just(Word("diverges")).ignore_then(bracketed.clone().or_not());
        let diverges = diverges.map_with(|along: Option<Expr>, extra| {
            node(Form::Diverges, along.into_iter().collect(), extra.span())
        });
        let atom = constant
            .map_with(|form, extra| node(form, Vec::new(), extra.span()))
            .or(diverges)
            .or(bracketed)
            .boxed();
        let unary = operand
            .boxed()
            .repeated()
            .foldr_with(atom, |operand: Operand, body, extra| operand.over(body, extra.span()));
        let all = unary.boxed().separated_by(just(Word("and"))).at_least(1).collect();
        let all = all.map_with(|parts, extra| node(Form::And, parts, extra.span())).boxed();
        let any = all.separated_by(just(Word("or"))).at_least(1).collect();
        any.map_with(|parts, extra| node(Form::Or, parts, extra.span()))
    })
}

/// Reads the formula that starts at byte `start` of the source.
pub fn parse_formula(source: &Arc<Source>, start: usize) -> Result<Expr, Diagnostic> {
    let lexed = FormulaToken::lexer(&source.text[start..]).spanned();
    let tokens: Vec<(FormulaToken, SimpleSpan)> = lexed
        .map(|(token, at)| {
            (token.unwrap_or(FormulaToken::Stray), (start + at.start..start + at.end).into())
        })
        .collect();
    if tokens.iter().filter(|(token, _)| *token == Sign('(')).count() > Budget::BRACKET_DEPTH
        || tokens.len() > Budget::INPUT_TOKENS
    {
        return Err(Diagnostic::error("the formula is over the limits on input").at(source.whole()));
    }
    let end = source.text.len();
    let parsed = formula().parse(tokens.split_token_span((end..end).into())).into_result();
    parsed.map_err(|errors| {
        let at = errors.first().map_or(end, |error| error.span().start);
        let found = tokens.iter().find(|(_, span)| span.start >= at);
        let span = found.map_or(Span { start: end, end }, |(_, it)| Span {
            start: it.start,
            end: source.text.ceil_char_boundary(it.end),
        });
        let message = match &source.text[span.start..span.end] {
            "" => "the formula ends too early".to_owned(),
            spelling => format!("unexpected `{spelling}` in the formula"),
        };
        Diagnostic::error(message).at(source.place(span)).hint(FORMS)
    })
}
