//! Hints for the syntax that users bring from textbooks and from neighbouring tools.

use super::token::{Dialect, Mark, Token, lex};
use super::{Diagnostic, Source, Span};
use itertools::Itertools;
use std::sync::Arc;

pub const LABEL_HINT: &str =
    "leave the label out; in a rule file it comes first: `axiom A1: x + y = y + x`";
pub const CONDITIONAL_HINT: &str = "premises come first, as in `axiom K: x = y, y <= z => x <= z`, and `if` tests only bound actions";
pub const FOREIGN_HINT: &str = "eqbase reads rule files, terms such as `rec X. a.X + b`, a transition system as `aut(\"f.aut\")`, and CAAL's definitions with `--define`";
pub const DATA_HINT: &str = "there is no data: give each value an action of its own, such as `r0` and `r1`, and write their sum out";
const VARIABLE_HINT: &str =
    "variables take no `?`: write `x`, `y`, `z`, `u`, `v`, `w`, or declare others with `var`";
const BLOCK_HINT: &str = "encapsulation is `block({a, b}, x)`";
const HIDE_HINT: &str = "abstraction is `hide({a, b}, x)`";
const PRIME_HINT: &str = "names take no primes: write `x1` for `x'`, and `'a` for a co-action";
const DEFINITION_HINT: &str = "`--define FILE` reads CAAL's definitions; write `let rec P = a.Q, Q = … in …` in a question, or `let rec P = a.P` in a rule file";
const RECURSION_HINT: &str =
    "a recursive process is `rec X. a.X`, or `let rec A = a.B, B = b.A in A`";
const LATEX_HINT: &str = "LaTeX is not read: write `||` for `\\parallel`, `tau` for `\\tau`, `'a` for `\\overline{a}` and `=` for `&=&`";

const LATEX_COMMANDS: &str = "alpha approx backslash bar begin beta bisim cdot cmerge delta epsilon equiv lbrace ldots \
    left leftmerge leq lfloor llfloor lmerge mathbf mathit mathrel mathrm mid mu nil overline parallel quad right \
    setminus sim simeq sqsubseteq sum tau text textbf varepsilon Vert vert";

/// The error for a LaTeX command, which would otherwise be read as a restriction.
pub fn latex_command(source: &Arc<Source>, backslash: Span) -> Option<Diagnostic> {
    let after = &source.text[backslash.end..];
    let word = &after[..after.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(after.len())];
    let is_latex = LATEX_COMMANDS.split_whitespace().contains(&word)
        || after.starts_with(['\\', '|', '}', ',', ';']);
    let span = Span { end: backslash.end + word.len(), ..backslash };
    is_latex.then(|| {
        Diagnostic::error("this looks like LaTeX source").at(source.place(span)).hint(LATEX_HINT)
    })
}

/// The error for a whole file in another tool's format.
pub fn foreign_file(name: &str, text: &str) -> Option<Diagnostic> {
    let is_comment =
        |line: &str| ["%", "--", "***"].iter().any(|it| line.trim_start().starts_with(it));
    let (line, number) =
        text.lines().zip(1..).find(|(line, _)| !super::is_blank(line) && !is_comment(line))?;
    let tokens = lex(line, &Dialect::default()).map(|(token, _)| token).take(3).collect_vec();
    let format = match tokens[..] {
        [Token::Word("des"), Token::Open, Token::Zero | Token::Number] => {
            "an Aldebaran (`.aut`) file"
        }
        [Token::Word("act" | "proc" | "init" | "sort" | "map" | "glob"), Token::Word(_), ..]
        | [Token::Word("act" | "proc" | "sort")]
            if text.contains(';') =>
        {
            "an mCRL2 specification"
        }
        [Token::Word("channel" | "datatype" | "nametype" | "assert"), Token::Word(_), ..] => {
            "a CSP script"
        }
        [Token::Word(_), Token::Equals, Token::Word(_)]
            if line.contains(" -> ") && !line.contains('{') && text.lines().count() > 1 =>
        {
            "a CSP script"
        }
        [Token::Word("mod" | "fmod" | "th" | "fth" | "omod"), Token::Word(_), ..] => {
            "a Maude module"
        }
        [Token::Word("fof" | "cnf" | "tff" | "thf"), Token::Open, ..]
            if text.trim_end().ends_with(").") || line.trim_end().ends_with(").") =>
        {
            "a TPTP problem"
        }
        [Token::Word("include"), Token::Open, Token::Bar] => "a TPTP problem",
        _ => return None,
    };
    let place = Source::at_line(name, line, number).whole();
    Some(Diagnostic::error(format!("this looks like {format}")).at(place).hint(FOREIGN_HINT))
}

/// The hint for a call of `name`, which is no operator, if textbooks or other tools give it a meaning.
pub fn call_hint(name: &str) -> Option<&'static str> {
    let stem = name.split('_').next().unwrap_or(name);
    match stem {
        "encap" | "encapsulate" | "encapsulation" | "partial" | "restrict" => Some(BLOCK_HINT),
        "tau" | "τ" | "τI" | "abstract" => Some(HIDE_HINT),
        _ => None,
    }
}

/// As [`hint`], in an operational rule.
pub fn rule_hint(read: &[Token], unread: &[Token]) -> Option<&'static str> {
    matches!((read, unread), ([.., Token::Word(_)], [Token::Bar, ..])).then_some(PRIME_HINT)
}

/// The hint for a spelling that another tool would take. `read` has the tokens before the place
/// where parsing failed, `unread` those from there on, and `rest` their text.
pub fn hint(read: &[Token], unread: &[Token], rest: &str) -> Option<&'static str> {
    use Mark::*;
    use Token::Word;
    let is_claim = matches!(read.first(), Some(Word("axiom" | "lemma")));
    let has_equation = read.contains(&Token::Equals);
    let first = rest.chars().next()?;
    let after = &rest[first.len_utf8()..];
    Some(match (read, unread, first) {
        ([Word("include"), Token::Quoted(_)], ..) => {
            "an `include` names one file: start the next statement on a new line, with its keyword and no `;` or `,` before it"
        }
        (_, _, '∂') => BLOCK_HINT,
        ([.., Word(name)], [Token::OpenSet, ..], _) if let Some(hint) = call_hint(name) => hint,
        ([.., Token::Merge(_)], [Token::Equals, ..], _) | (_, _, '⊨' | '⊧') => {
            "`eqbase holds TERM FORMULA` says whether a process satisfies a formula"
        }
        (_, [Token::Mark(Tilde), Token::Mark(Tilde), ..], _) | ([.., Token::Equals], _, '~') => {
            "for weak bisimilarity write `=`, and pass `--equivalence weak-bisimilarity`"
        }
        ([.., Word("normalize" | "in")], _, '?') => VARIABLE_HINT,
        ([.., Word("sum" | "Σ")], [Word(_), Token::Colon, ..], _)
        | (
            [.., Word(_)],
            [Token::Stray, Word(_) | Token::Number | Token::One | Token::Zero | Token::Open, ..],
            '?' | '!',
        )
        | (
            [.., Token::Mark(Input | Output)],
            [Word(_) | Token::Number | Token::One | Token::Zero, ..],
            _,
        )
        | ([.., Word(_), Token::Open], [Token::Number, Token::Close | Token::Comma, ..], _) => {
            DATA_HINT
        }
        (_, _, '@') => "there is no time: an action has no moment, and no step has a delay",
        ([.., Token::Zero, Token::Dot], [Token::Number | Token::Zero | Token::One, ..], _) => {
            "there are no probabilities: `+` is a choice without weights"
        }
        (_, _, '⋅' | '∙' | '•') => "this is not the dot `·` (U+00B7): write `.`",
        (_, [Token::Colon, Token::Equals, ..], _)
        | ([.., Token::Equals, Word("def" | "df")], ..)
        | (_, _, '≝' | '≔' | '≜') => {
            "a definition takes a plain `=`: write `let P = a.0 in …` in a question, or `let P = a.0` in a rule file"
        }
        ([.., Token::Close], [Word(word), ..], _) if !is_claim_word(word) => {
            "a product takes a dot: write `(x + y).z`"
        }
        ([.., Token::Close], [Token::Open, Word(_), next, ..], _) if *next != Token::Close => {
            "a product takes a dot: write `(x + y).(z + u)`"
        }
        ([.., Word("rec" | "fix" | "mu" | "μ")], [Word(_), ..], _) => RECURSION_HINT,
        ([.., Word("new" | "nu" | "ν")], [Word(_), ..], _) => {
            "restriction stands after its term: write `x \\ {a}` for `new a.x`"
        }
        ([.., Word("include")], [Word(_) | Token::Bar, ..], _) => {
            "put the name in double quotes: `include \"ccs\"`"
        }
        (_, [Word("proc" | "agent"), ..], _) | ([Word("proc" | "agent")], ..) => {
            "name a process with `let NAME = TERM` or `let rec`; `--define FILE` reads a file of agents"
        }
        (_, [Token::Implies | Token::Arrow, ..], _)
            if has_equation && unread.contains(&Token::Equals) =>
        {
            CONDITIONAL_HINT
        }
        _ if is_claim && read.contains(&Word("if")) && is_about_processes(read, unread) => {
            CONDITIONAL_HINT
        }
        ([.., Word("if")], [Word(_) | Token::Open, ..], _) | (_, [Word("if"), ..], _)
            if unread.contains(&Token::Equals) =>
        {
            CONDITIONAL_HINT
        }
        ([.., Token::Mark(OpenMap), Token::Mark(CloseMap)], ..) | (_, _, '□' | '◻') => {
            "choice is `+`; for CSP's external choice `[]` pass `-r csp`"
        }
        (_, [Token::Open, Word(_) | Token::Number, Token::Close, ..], _) if has_equation => {
            LABEL_HINT
        }
        ([Word(_), Token::Equals, ..], [Token::Mark(Semicolon), Word(_), ..], _)
        | ([], [Word(_), Token::Equals, ..], _) => DEFINITION_HINT,
        (_, [Token::Mark(Semicolon), ..], _)
            if after.lines().next().is_none_or(|line| line.trim().is_empty()) =>
        {
            "nothing ends in `;` here: remove it"
        }
        (_, [Token::Mark(Semicolon), ..], _) => {
            "sequential composition needs `calculus acp`, as in `-r bpa`; the prefix is `a.b`"
        }
        (_, [Token::Mark(Below), ..], _) if has_equation || read.contains(&Token::Mark(Below)) => {
            "a question has two sides; only a lemma may list steps"
        }
        ([.., Token::Mark(Below)], _, '>') => "write `=` between the sides",
        (_, _, '>' | '≥' | '⊒') => "write the smaller side first, with `<=`",
        ([.., Word(_) | Token::Close | Token::Zero], [Token::Mark(Tilde), ..], _)
        | (_, _, '≃' | '≅' | '≡') => {
            "write `=` between the sides, and choose the relation with `--equivalence`; `--notation ccs` reads `~` as `=`"
        }
        ([.., Token::Mark(Without)], ..) | (_, [Token::Mark(Without), ..], _) => {
            "restriction is `x \\ {a, b}`"
        }
        (_, [Token::Mark(OpenMap | CloseMap), ..], _) => {
            "relabelling is `x[c/a, d/b]`, which renames `a` to `c`"
        }
        (_, _, '&' | '$') if rest.starts_with("&=") || rest.starts_with("&\\") || first == '$' => {
            LATEX_HINT
        }
        (_, _, '?') if after.starts_with(char::is_alphabetic) => VARIABLE_HINT,
        (_, _, '?' | '!') => {
            "write an action as `a` and its co-action as `'a`; `--notation ccs` reads `a?` and `a!` so"
        }
        ([.., Token::Mark(Caret)], ..) => {
            "a power is `a^3`, `a^n` or `a^(n + 1)`; write an action as `a` and its co-action as `'a`"
        }
        (_, _, '~' | '^') => "write an action as `a` and its co-action as `'a`",
        (_, _, '/' | '%' | '*') => {
            "a comment starts with `#`; any other symbol must be declared with `operator infix`"
        }
        (_, [Token::Stray, ..], '"' | '“') => "the closing quote is missing",
        (_, _, '<') if rest.starts_with("<->") => "write `=` between the sides",
        ([.., Token::Merge(_)], _, '_') => "left merge is `||_`, with no space inside",
        (_, [Token::Implies | Token::Arrow, ..], _) => {
            "an equation has no direction: write `=`; a prefix is `a.x`"
        }
        (_, [Token::Same, ..], _) => "an equation takes a single `=`",
        (_, [Token::Equals, ..], _)
            if after.trim_start().starts_with(['{', '\'']) || read.contains(&Word("if")) =>
        {
            "a condition compares with `==`"
        }
        ([.., Word(_)], [Token::Bar, ..], _) => PRIME_HINT,
        (_, [Token::Number, ..], _) => {
            "the only number is `0`, the process that does nothing; `1` needs `calculus acp`"
        }
        (_, [Word("for"), ..], _) if read.last() != Some(&Token::Plus) => {
            "`for` belongs to axioms, lemmas and rules; elsewhere name the actions outright"
        }
        _ => return None,
    })
}

/// Whether the word goes on with a statement or starts one, and so is no factor of a product.
fn is_claim_word(word: &str) -> bool {
    word.chars().count() > 2 || matches!(word, "if" | "in" | "or")
}

/// Whether what follows the last `if` has a variable or an operator in it.
fn is_about_processes(read: &[Token], unread: &[Token]) -> bool {
    let condition =
        read.iter().rev().take_while(|token| **token != Token::Word("if")).chain(unread);
    condition.into_iter().any(|token| match token {
        Token::Word(word) => crate::term::Name::new(word).looks_like_variable(),
        _ => matches!(token, Token::Plus | Token::Merge(_) | Token::Dot),
    })
}
