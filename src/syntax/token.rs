//! The lexer. It reads the ASCII syntax and the symbols that come out of a PDF as the same tokens.
//! No word is reserved, since `in`, `drop` and `rule` are all natural names for actions.

use super::Span;
use crate::term::{Action, Name, Operator};
use logos::Logos;
use unicode_normalization::UnicodeNormalization;

pub const QUOTES: [char; 4] = ['"', '“', '”', '„'];

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[\s\u{200B}-\u{200F}\u{2060}\u{FEFF}\u{1A}]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
pub enum Token<'a> {
    #[regex(r"[\p{L}][\p{L}\p{M}\p{N}_¯]*")]
    Word(&'a str),
    #[regex(r#"["“”„][^"“”\n]*["“”]"#, |lexer| lexer.slice().trim_matches(QUOTES))]
    Quoted(&'a str),
    #[regex("[0𝟎𝟘０]")]
    Zero,
    #[regex("[+＋]")]
    Plus,
    #[regex(r"\|\||∥|‖|∣∣", |_| Operator::Parallel)]
    #[regex(r"(\|\||∥|‖|∣∣|\||∣)_|⌊⌊|╙", |_| Operator::LeftMerge)]
    #[regex(r"\||∣", |_| Operator::CommMerge)]
    Merge(Operator),
    #[regex("['’‘′´¯]")]
    Bar,
    #[regex("[.·]")]
    Dot,
    #[regex("=|≈")]
    Equals,
    #[token("==")]
    Same,
    #[regex("!=|≠")]
    Differs,
    #[regex("=>|⇒|⟹")]
    Implies,
    #[regex("[-−–—‐‑]>|→|⟶")]
    Arrow,
    #[regex("[-−–—‐‑]")]
    Dash,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("{")]
    OpenSet,
    #[token("}")]
    CloseSet,
    #[regex(r"[1-9][0-9]*")]
    Number,
    /// Punctuation that has a meaning unless the file declares it as an infix symbol.
    #[regex(r"[\\∖]", |_| Mark::Without)]
    #[token("[", |_| Mark::OpenMap)]
    #[token("]", |_| Mark::CloseMap)]
    #[token("/", |_| Mark::Slash)]
    #[token(";", |_| Mark::Semicolon)]
    #[regex("<=|≤|⊑|⩽|≼", |_| Mark::Below)]
    #[regex("[~∼]", |_| Mark::Tilde)]
    #[token("<", |_| Mark::Less)]
    #[token("^", |_| Mark::Caret)]
    #[token("?", |_| Mark::Input)]
    #[token("!", |_| Mark::Output)]
    Mark(Mark),
    /// `1`, where there is an empty process.
    One,
    Stray,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Without,
    OpenMap,
    CloseMap,
    Slash,
    Semicolon,
    Below,
    Less,
    Caret,
    Tilde,
    Input,
    Output,
}

/// What must be known before text can be cut into tokens.
#[derive(Clone, Default)]
pub struct Dialect {
    pub infixes: Vec<Name>,
    /// Whether `;` is `.` and `1` is a term.
    pub is_sequential: bool,
    /// Whether `μX.` binds `X`. Where there is no recursion, `μX` is an action.
    pub has_binders: bool,
    pub notation: Notation,
}

/// How a question is written.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Notation {
    /// As in rule files.
    #[default]
    Own,
    /// As in textbooks on CCS.
    Ccs,
}

impl Dialect {
    fn read<'a>(&self, token: Token<'a>, spelling: &str) -> Token<'a> {
        match (token, self.notation) {
            (Token::Mark(Mark::Semicolon), _) if self.is_sequential => Token::Dot,
            (Token::Number, _) if self.is_sequential && spelling == "1" => Token::One,
            (Token::Merge(Operator::CommMerge), Notation::Ccs) => Token::Merge(Operator::Parallel),
            (Token::Mark(Mark::Tilde), Notation::Ccs) => Token::Equals,
            (Token::Mark(Mark::Input | Mark::Output), Notation::Own) => Token::Stray,
            _ => token,
        }
    }
}

/// How far a name goes on in CAAL's notation, where it may have primes and hyphens.
fn name_tail(rest: &str) -> usize {
    let is_part = |(at, c): &(usize, char)| match c {
        '-' => rest[at + 1..].starts_with(char::is_alphanumeric),
        _ => c.is_alphanumeric() || matches!(c, '_' | '\'' | '’' | '′'),
    };
    rest.char_indices().find(|it| !is_part(it)).map_or(rest.len(), |(at, _)| at)
}

/// Tokens with their spans. A declared symbol wins unless a longer token starts there.
pub fn lex<'a>(text: &'a str, dialect: &Dialect) -> impl Iterator<Item = (Token<'a>, Span)> {
    let infixes: Vec<(&str, Name)> =
        dialect.infixes.iter().map(|&name| (name.as_str(), name)).collect();
    let mut lexer = Token::lexer(text);
    let mut offset = 0;
    std::iter::from_fn(move || {
        let token = lexer.next()?.unwrap_or(Token::Stray);
        let start = offset + lexer.span().start;
        let end = text.ceil_char_boundary(offset + lexer.span().end);
        let fitting = infixes.iter().filter(|(symbol, _)| text[start..].starts_with(symbol));
        match fitting.max_by_key(|(symbol, _)| symbol.len()) {
            Some(&(symbol, name)) if token == Token::Stray || symbol.len() >= end - start => {
                offset = start + symbol.len();
                lexer = Token::lexer(&text[offset..]);
                Some((Token::Merge(Operator::Infix(name)), Span { start, end: offset }))
            }
            _ if matches!(token, Token::Word(_))
                && dialect.notation == Notation::Ccs
                && name_tail(&text[end..]) > 0 =>
            {
                offset = end + name_tail(&text[end..]);
                lexer = Token::lexer(&text[offset..]);
                Some((Token::Word(&text[start..offset]), Span { start, end: offset }))
            }
            _ => Some((dialect.read(token, &text[start..end]), Span { start, end })),
        }
    })
}

/// Whether the text holds nothing but space and comments.
pub fn is_blank(text: &str) -> bool {
    Token::lexer(text).next().is_none()
}

/// Whether `symbol` can be declared as an infix operator without changing how any term reads.
pub fn is_free_symbol(symbol: &str) -> bool {
    let tokens: Vec<Token> = lex(symbol, &Dialect::default()).map(|(token, _)| token).collect();
    let has_own_character =
        tokens.iter().any(|token| matches!(token, Token::Stray | Token::Mark(_)));
    let merges_only = tokens.len() > 1
        && tokens.iter().all(|token| matches!(token, Token::Merge(_) | Token::Plus));
    let bracketed =
        matches!(tokens[..], [Token::Open, Token::Plus | Token::Merge(_), Token::Close]);
    let unusable = |c: char| {
        c.is_whitespace() || c.is_control() || c.is_alphanumeric() || "#\"“”„,".contains(c)
    };
    (has_own_character || merges_only || bracketed) && !symbol.contains(unusable)
}

/// A word as a name, and whether it carries a bar. Compatibility forms such as `𝑥`, `x₁` and
/// ligatures become plain letters.
pub fn read_word(word: &str) -> (Name, bool) {
    if word.bytes().all(|it| it.is_ascii_alphanumeric()) {
        return (Name::new(word), false);
    }
    if word.contains(['\'', '’', '′', '-']) {
        return read_word(&word.replace(['\'', '’', '′'], Name::PRIME).replace('-', "_"));
    }
    if word.is_ascii() {
        return (Name::new(word), false);
    }
    let is_bar = |c: &char| matches!(c, '\u{304}' | '\u{305}' | '¯');
    let letters: Vec<char> = word.replace('¯', "\u{304}").nfkd().collect();
    let plain: String = letters.iter().copied().filter(|c| !is_bar(c)).nfc().collect();
    // A few compatibility forms expand to punctuation, which would not read back as one word.
    let reads_back = matches!(lex(&plain, &Dialect::default()).collect::<Vec<_>>()[..], [(Token::Word(whole), _)] if whole == plain);
    match plain.as_str() {
        "τ" => (Name::new("tau"), letters.iter().any(is_bar)),
        _ if reads_back => (Name::new(&plain), letters.iter().any(is_bar)),
        _ => (Name::new(word), false),
    }
}

/// The action that any text names. Unless that is a word, the name keeps quotes, so that it reads back.
pub fn quoted_action(text: &str) -> Action {
    let is_word = |word: &str| {
        Token::lexer(word).next() == Some(Ok(Token::Word(word)))
            && read_word(word) == (Name::new(word), false)
            && word != "nil"
    };
    match text.strip_prefix('\'') {
        Some(name) if is_word(name) && name != "tau" => Action::Co(Name::new(name)),
        _ if is_word(text) => Action::from(text.to_owned()),
        _ => Action::Name(Name::new(&format!(
            "\"{}\"",
            super::source::printable(text).replace(QUOTES, "″")
        ))),
    }
}

/// The same as a name, and whether it carries a bar.
pub fn read_quoted(text: &str) -> (Name, bool) {
    let action = quoted_action(text);
    (action.name().unwrap_or(Name::new("tau")), matches!(action, Action::Co(_)))
}
