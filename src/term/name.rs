//! Interned names. Their order is that of their text, never that of interning, which differs from
//! run to run when threads race.

use std::cmp::Ordering;
use std::fmt;

/// The name of an action, a variable, an operator or a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(egg::Symbol);

impl Name {
    pub fn new(text: &str) -> Name {
        Name(egg::Symbol::from(text))
    }

    pub fn as_str(self) -> &'static str {
        self.0.as_str()
    }

    /// A number for hashing. It may differ from run to run.
    #[inline]
    pub(super) fn number(self) -> u32 {
        std::num::NonZeroU32::from(self.0).get()
    }

    /// Whether the name is a variable unless declared otherwise: `u` to `z`, then digits.
    pub fn looks_like_variable(self) -> bool {
        matches!(self.as_str().as_bytes(), [b'u'..=b'z', digits @ ..] if digits.iter().all(u8::is_ascii_digit))
    }

    /// The single letters of `letters`, then the same with 1, 2, … appended, without end.
    pub fn series(letters: &'static str) -> impl Iterator<Item = Name> + Clone {
        (0usize..).flat_map(move |round| {
            letters.chars().map(move |letter| match round {
                0 => Name::new(letter.encode_utf8(&mut [0; 4])),
                _ => Name::new(&format!("{letter}{round}")),
            })
        })
    }

    /// What a name has for a prime. It is a letter, so that the name reads back under every notation.
    pub const PRIME: &str = "\u{2b9}";

    /// The name with as few primes as make it free.
    pub fn primed_until(mut self, is_free: impl Fn(Name) -> bool) -> Name {
        while !is_free(self) {
            self = Name::new(&format!("{self}{}", Name::PRIME));
        }
        self
    }

    /// Puts `a2` before `a10`.
    fn sort_key(self) -> (&'static str, usize, &'static str) {
        let text = self.as_str();
        (text.trim_end_matches(|c: char| c.is_ascii_digit()), text.len(), text)
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Name) -> Ordering {
        if self == other { Ordering::Equal } else { self.sort_key().cmp(&other.sort_key()) }
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Name) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl serde::Serialize for Name {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> serde::Deserialize<'de> for Name {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Name, D::Error> {
        String::deserialize(deserializer).map(|text| Name::new(&text))
    }
}
