//! Printed terms, rules and formulas as a paper would set them. The symbols are among those that eqbase reads, or hide those, so a
//! term that is copied from the page can be typed again.

use super::text;
use std::fmt::Display;

/// What stands between spaces, and how it is set.
const SYMBOLS: [(&str, &str); 10] = [
    ("||", "∥"),
    ("||_", "<span class=\"tight\">⌊⌊</span>"),
    ("|", "∣"),
    ("<=", "≤"),
    ("=>", "⇒"),
    ("->", "→"),
    ("==", "="),
    ("!=", "≠"),
    ("|~|", "<span data-sign=\"⊓\"><span class=\"unseen\">|~|</span></span>"),
    ("[]", "<span data-sign=\"□\"><span class=\"unseen\">[]</span></span>"),
];
const LETTERS: [(&str, &str); 3] = [("tau", "τ"), ("delta", "δ"), ("gamma", "γ")];
const WORDS: [&str; 17] = [
    "for", "if", "let", "rec", "in", "not", "and", "or", "action", "actions", "visible", "set",
    "renaming", "nat", "ok", "tt", "ff",
];

#[derive(Clone, Copy, PartialEq)]
enum Typeface {
    Term,
    Formula,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// A sign that is there for whoever copies the text, and is not shown.
fn unseen(sign: char) -> String {
    format!("<span class=\"unseen\">{}</span>", text(sign))
}

fn name(word: &str, is_called: bool) -> String {
    if let Some((_, letter)) = LETTERS.iter().find(|(own, _)| *own == word) {
        return format!("<var>{letter}</var>");
    }
    let mut letters = word.chars();
    match (letters.next(), letters.as_str()) {
        (Some(first), _) if first.is_ascii_digit() || WORDS.contains(&word) => text(word),
        (Some(first), index)
            if !index.is_empty() && index.bytes().all(|it| it.is_ascii_digit()) =>
        {
            format!("<var>{}</var><sub>{index}</sub>", text(first))
        }
        (Some(first), index)
            if let Some(index) = index.strip_prefix('_').filter(|it| it.chars().count() == 1) =>
        {
            format!("<var>{}</var>{}<sub>{}</sub>", text(first), unseen('_'), name(index, false))
        }
        (_, rest) if is_called && !rest.is_empty() => text(word),
        _ => format!("<var>{}</var>", text(word)),
    }
}

/// The text up to the parenthesis that closes an open one, and what follows that.
fn inside_parentheses(source: &str) -> Option<(&str, &str)> {
    let mut depth = 1;
    let end = source.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    })?;
    Some((&source[..end], &source[end + 1..]))
}

/// The markup for a whole word that is a symbol or a labelled arrow.
fn symbol(word: &str, face: Typeface) -> Option<String> {
    let label = word
        .strip_prefix('-')
        .and_then(|it| it.trim_end_matches(',').strip_suffix("->"))
        .filter(|it| it.ends_with(|c| is_in_name(c) || c == ')'));
    let comma = if word.ends_with(',') { "," } else { "" };
    let arrow = label.map(|it| {
        format!(
            "<span class=\"arrow\"><small>{}</small>⟶</span>{comma}",
            typeset(it, Typeface::Term)
        )
    });
    let connectives = [("and", "∧"), ("or", "∨")].into_iter().filter(|_| face == Typeface::Formula);
    SYMBOLS
        .into_iter()
        .chain(connectives)
        .find(|(own, _)| *own == word)
        .map(|(_, set)| set.to_owned())
        .or(arrow)
}

/// The markup for the start of the text, and the rest of it.
fn piece(source: &str, first: char, face: Typeface) -> (String, &str) {
    let after = &source[first.len_utf8()..];
    let word = |from: &'_ str| from.find(|c| !is_in_name(c)).unwrap_or(from.len());
    match first {
        ' ' if let Some(word) = after.split(' ').next().filter(|it| it.len() < 40)
            && let Some(set) = symbol(word, face) =>
        {
            (format!(" {set}"), &after[word.len()..])
        }
        '"' if let Some((quoted, rest)) = after.split_once('"') => {
            (format!("<code>{}</code>", text(format!("\"{quoted}\""))), rest)
        }
        '\'' | '^' if word(after) > 0 => {
            let (own, rest) = after.split_at(word(after));
            let [open, close] =
                if first == '^' { ["<sup>", "</sup>"] } else { ["<span class=\"co\">", "</span>"] };
            (format!("{}{open}{}{close}", unseen(first), name(own, false)), rest)
        }
        '<' | '>' if face == Typeface::Formula => {
            (if first == '<' { "⟨" } else { "⟩" }.to_owned(), after)
        }
        _ if let Some((range, rest)) = source
            .strip_prefix("sum(")
            .and_then(inside_parentheses)
            .filter(|(range, _)| range.contains(" in ")) =>
        {
            (
                format!(
                    "<big>Σ</big>{}<sub>{}</sub>{}",
                    unseen('('),
                    typeset(range, face),
                    unseen(')')
                ),
                rest,
            )
        }
        _ if is_in_name(first) => {
            let (own, rest) = source.split_at(word(source));
            (name(own, rest.starts_with('(')), rest)
        }
        _ => (text(first), after),
    }
}

fn typeset(mut source: &str, face: Typeface) -> String {
    let mut markup = String::new();
    while let Some(first) = source.chars().next() {
        let (set, rest) = piece(source, first, face);
        markup += &set;
        source = rest;
    }
    markup
}

fn span(source: impl Display, face: Typeface) -> String {
    format!("<span class=\"math\">{}</span>", typeset(&format!(" {source}"), face).trim_start())
}

/// A term, an equation, an operator or a rule.
pub fn math(source: impl Display) -> String {
    span(source, Typeface::Term)
}

pub fn formula(source: impl Display) -> String {
    span(source, Typeface::Formula)
}

#[cfg(feature = "unit-tests")]
#[apply(unit_test)]
fn symbols_are_set_and_what_a_user_wrote_stays_text() {
    let shown = |markup: String| {
        markup
            .split('<')
            .filter_map(|it| it.split_once('>'))
            .map(|(_, text)| text)
            .collect::<String>()
    };
    assert_eq!(shown(math("tau.x1 ||_ y | z <= x |/ y || delta")), "τ.x1 ⌊⌊ y ∣ z ≤ x |/ y ∥ δ");
    assert_eq!(shown(math("x -m-> x1, not y -b->")), "x m⟶ x1, not y b⟶");
    assert_eq!(shown(formula("<<a>>(<tau>tt and [b]ff)")), "⟨⟨a⟩⟩(⟨τ⟩tt ∧ [b]ff)");
    assert!(
        !math("\"<script> tau\".x <b> y").contains("<script")
            && shown(math("\"a tau\"")).contains("a tau")
    );
}
