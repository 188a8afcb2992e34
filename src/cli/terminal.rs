//! The only way out to the standard streams. No control character gets through but those of lines,
//! tabs and colours.

use crate::syntax::printable;
use anstream::{AutoStream, ColorChoice};
use std::borrow::Cow;
use std::io::Write;

/// Whether the text starts with a sequence that sets a colour.
fn starts_with_colour(text: &str) -> bool {
    let parameters = text.strip_prefix("\x1b[");
    parameters.is_some_and(|it| {
        it.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').starts_with('m')
    })
}

/// The spelling of a control character is JSON's too, so JSON stays JSON.
fn harmless(text: &str) -> Cow<'_, str> {
    // The control characters beyond ASCII start with the byte C2.
    let is_suspect = |byte: u8| byte.is_ascii_control() && byte != b'\n' || byte == 0xC2;
    if !text.bytes().any(is_suspect) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        if c.is_control() && c != '\n' && !starts_with_colour(&text[at..]) {
            shown += &printable(c.encode_utf8(&mut [0; 4]));
        } else {
            shown.push(c);
        }
    }
    shown.into()
}

pub fn print(text: &str) -> std::io::Result<()> {
    let text = harmless(text);
    let stdout = std::io::stdout().lock();
    let choice =
        if text.contains('\x1b') { AutoStream::choice(&stdout) } else { ColorChoice::AlwaysAnsi };
    let mut stream = AutoStream::new(stdout, choice);
    stream.write_all(text.as_bytes()).and_then(|()| stream.flush())
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn remark(text: &str) {
    AutoStream::auto(std::io::stderr()).write_all(harmless(text).as_bytes()).ok();
}
