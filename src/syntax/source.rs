//! Input text and places in it. All input is decoded here, so that every command reads the same
//! encodings.

use super::Diagnostic;
use crate::budget::Budget;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

/// A range of bytes in a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// A rule file, one line of a batch, or an argument.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    pub first_line: usize,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Arc<Source> {
        Source::at_line(name, text, 1)
    }

    pub fn at_line(name: &str, text: &str, first_line: usize) -> Arc<Source> {
        Arc::new(Source { name: printable(name), text: text.to_owned(), first_line })
    }

    pub fn whole(self: &Arc<Self>) -> Place {
        self.place(Span { start: 0, end: self.text.len() })
    }

    pub fn place(self: &Arc<Self>, span: Span) -> Place {
        Place { source: self.clone(), span }
    }
}

#[derive(Clone, Debug)]
pub struct Place {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Place {
    /// The byte at which the place's line starts.
    pub fn line_start(&self) -> usize {
        self.source.text[..self.span.start].rfind('\n').map_or(0, |newline| newline + 1)
    }

    pub fn line(&self) -> usize {
        self.source.first_line + self.source.text[..self.span.start].matches('\n').count()
    }

    pub fn column(&self) -> usize {
        1 + self.source.text[self.line_start()..self.span.start].chars().count()
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Place) -> bool {
        Arc::ptr_eq(&self.source, &other.source) && self.span == other.span
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.source.name, self.line(), self.column())
    }
}

/// A user's text with each control character but the tab spelled out, so that no terminal obeys it.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() && c != '\t' {
            shown += &format!("\\u{:04x}", u32::from(c));
        } else {
            shown.push(c);
        }
    }
    shown
}

/// Reads and decodes a file.
pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    let name = path.display().to_string();
    if path.is_dir() {
        return Err(Diagnostic::error(format!("cannot read `{name}`: it is a folder")));
    }
    let file = std::fs::File::open(path)
        .map_err(|cause| Diagnostic::error(format!("cannot read `{name}`: {cause}")))?;
    Ok(decode(&read_bytes(file, &name)?))
}

pub fn read_bytes(reader: impl Read, name: &str) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    match reader.take(Budget::INPUT_BYTES + 1).read_to_end(&mut bytes) {
        Err(cause) => Err(Diagnostic::error(format!("cannot read `{name}`: {cause}"))),
        Ok(length) if length as u64 > Budget::INPUT_BYTES => Err(Diagnostic::error(format!(
            "`{name}` is over the input limit of {} MiB",
            Budget::INPUT_BYTES >> 20
        ))),
        Ok(_) => Ok(bytes),
    }
}

/// Decodes UTF-8, UTF-16 or UTF-32, and makes every line end in `\n`. Bytes that are not UTF-8
/// are read as Windows-1252, which covers Latin-1; a wrong guess could only respell a name.
pub fn decode(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        _ => match Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0)) {
            (encoding, mark) if encoding == UTF_8 => mostly_utf8(&bytes[mark..]),
            (encoding, mark) => encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned(),
        },
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Text in UTF-16 is mostly ASCII here, so half of its bytes are zero.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(1024)];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (_, odd) if odd * 5 > sample.len() => UTF_16LE,
        (even, _) if even * 5 > sample.len() => UTF_16BE,
        _ => UTF_8,
    }
}

fn utf32(bytes: &[u8], word: fn([u8; 4]) -> u32) -> String {
    let words = bytes.as_chunks().0.iter();
    words.map(|&bytes| char::from_u32(word(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn mostly_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}
