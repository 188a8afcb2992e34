//! Turns the place where parsing failed into a message, with a hint for the notations that users
//! bring from neighbouring tools.

use super::hints::{hint, rule_hint};
use super::token::Token;
use super::{Diagnostic, Source, Span, did_you_mean};
use itertools::Itertools;
use std::sync::Arc;

/// Each statement's keyword and its form.
const KEYWORDS: [(&str, &str); 18] = [
    ("calculus", "calculus acp` or `calculus prefix"),
    ("include", "include \"ccs\""),
    ("communication", "communication ccs`, `communication none` or `communication { a | b -> c }"),
    ("actions", "actions a, b` or `actions a, b without tau"),
    ("prefixes", "prefixes visible` or `prefixes all"),
    ("signature", "signature +, ||, ||_, |"),
    ("equivalence", "equivalence ready-simulation"),
    ("preorder", "preorder ready-simulation"),
    ("var", "var P, Q"),
    ("let", "let NAME = TERM` or `let rec A = a.B, B = b.A"),
    ("operator", "operator name(x, y)` or `operator infix \"|/\""),
    ("rule", "rule NAME: x -m-> x1, not y -m-> => f(x, y) -m-> x1 for m: action"),
    ("axiom", "axiom NAME: TERM = TERM`, then `for a: visible, m: action if CONDITION"),
    ("lemma", "lemma NAME: TERM = TERM = …`, then `for a: visible, m: action if CONDITION"),
    ("principle", "principle RDP, RSP, CFAR"),
    ("drop", "drop L4, C6"),
    ("expect", "expect derivable: TERM = TERM` or `expect sound"),
    ("normalize", "normalize TERM"),
];

/// What the parser was asked to read.
#[derive(Clone, Copy, PartialEq)]
pub enum Expected {
    Term,
    Equation,
    Statement,
}

pub fn keywords() -> impl Iterator<Item = &'static str> {
    KEYWORDS.iter().map(|(keyword, _)| *keyword)
}

pub fn near_keyword(word: &str) -> Option<String> {
    did_you_mean(word, keywords())
}

/// Explains why `tokens` do not parse at byte `offset`.
pub fn failure(
    source: &Arc<Source>,
    tokens: &[(Token, Span)],
    offset: usize,
    goal: Expected,
) -> Diagnostic {
    let at = tokens.partition_point(|(_, span)| span.start < offset);
    let before = at.checked_sub(1).map(|before| tokens[before].0);
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    let (found, span) = tokens
        .get(at)
        .map_or((None, Span { start: end, end }), |&(token, span)| (Some(token), span));
    let spelling = &source.text[span.start..span.end];
    let shown = match found {
        None => "nothing".to_owned(),
        Some(Token::Stray) if spelling.contains(char::is_control) => {
            format!("`{}`", spelling.escape_default())
        }
        Some(_) => format!("`{}`", spelling.chars().take(40).collect::<String>()),
    };
    let starts_line = at == 0 || source.text[tokens[at - 1].1.end..span.start].contains('\n');
    let wants_term = matches!(
        before,
        Some(Token::Plus | Token::Merge(_) | Token::Dot | Token::Equals | Token::Open)
    );
    let opening = if goal == Expected::Statement { last_opening(&tokens[..at]) } else { 0 };
    let keyword = match tokens.get(opening) {
        Some((Token::Word(word), _)) if goal == Expected::Statement => {
            KEYWORDS.iter().find(|(keyword, _)| keyword == word)
        }
        _ => None,
    };
    let error = |message: String| Diagnostic::error(message).at(source.place(span));
    let plain = if goal == Expected::Statement
        && (at == 0 || starts_line && !wants_term && matches!(found, Some(Token::Word(_))))
    {
        let keywords = keywords().join(", ");
        error(format!("expected a statement, found {shown}"))
            .hint(format!("a statement starts with one of: {keywords}"))
            .or_hint(near_keyword(spelling))
    } else if wants_term || at == 0 {
        error(format!("expected a term, found {shown}"))
            .hint("a term is `0`, a variable, `a.x`, `x + y`, `x || y`, `x ||_ y` or `x | y`")
    } else if let Some(open) = unclosed(&tokens[..at])
        && matches!(found, None | Some(Token::Equals | Token::Word("for")))
    {
        error(format!("expected `)`, found {shown}"))
            .labelled(source.place(open), "this is not closed")
            .hint("close the parenthesis")
    } else {
        let form = match (keyword, goal) {
            (Some((_, form)), _) => format!("the form is `{form}`"),
            (None, Expected::Term) if found == Some(Token::Equals) => {
                "this takes one term, not an equation".to_owned()
            }
            (None, Expected::Term) => "join terms with `.`, `+`, `||`, `||_` or `|`".to_owned(),
            (None, _) => "an equation is `TERM = TERM`".to_owned(),
        };
        match found {
            None if goal == Expected::Equation => {
                error("expected `=` and a second term".to_owned())
            }
            None => error("the input ends too early".to_owned()),
            Some(Token::Close) => error("this `)` closes nothing".to_owned()),
            Some(_) => error(format!("unexpected {shown}")),
        }
        .hint(form)
    };
    let in_rule = keyword.is_some_and(|(keyword, _)| *keyword == "rule");
    let tokens = tokens.iter().map(|(token, _)| *token).collect_vec();
    let read = &tokens[opening..at];
    let unread = &tokens[at..];
    let hint = match in_rule {
        true => rule_hint(read, unread),
        false => hint(read, unread, &source.text[span.start..]),
    };
    plain.or_hint(hint.map(str::to_owned))
}

/// Where the last of the statements starts that stand on one line.
fn last_opening(tokens: &[(Token, Span)]) -> usize {
    let opens = |pair: &[(Token, Span)]| match (pair[0].0, pair[1].0) {
        (Token::Word(_), Token::Word("let")) => false,
        (Token::Word(_) | Token::Quoted(_) | Token::Close | Token::CloseSet, Token::Word(word)) => {
            keywords().any(|keyword| keyword == word)
        }
        _ => false,
    };
    tokens.windows(2).rposition(opens).map_or(0, |before| before + 1)
}

fn unclosed(tokens: &[(Token, Span)]) -> Option<Span> {
    let mut open = Vec::new();
    for (token, span) in tokens {
        match token {
            Token::Open => open.push(*span),
            Token::Close => {
                open.pop();
            }
            _ => {}
        }
    }
    open.pop()
}
