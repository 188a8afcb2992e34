//! Interned names. Their order is that of their text, never that of interning, which differs from
//! run to run when threads race.

use rustc_hash::FxBuildHasher;
use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash};

/// The name of an action, a variable, an operator or a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(egg::Symbol);

/// Names that a thread has used lately, each with its text, at a place that a hash gives. The table of
/// all names has locks, which the threads of a batch would wait on for the same few names.
struct Recent([Cell<Option<(Name, &'static str)>>; 64]);

impl Recent {
    const fn new() -> Recent {
        Recent([const { Cell::new(None) }; 64])
    }

    fn get(
        &self,
        key: impl Hash,
        is_wanted: impl Fn(&(Name, &str)) -> bool,
        symbol: impl FnOnce() -> egg::Symbol,
    ) -> (Name, &'static str) {
        let place = &self.0[FxBuildHasher.hash_one(key) as usize % self.0.len()];
        place.get().filter(is_wanted).unwrap_or_else(|| {
            let symbol = symbol();
            let entry = (Name(symbol), symbol.as_str());
            place.set(Some(entry));
            entry
        })
    }
}

thread_local! {
    static BY_TEXT: Recent = const { Recent::new() };
    static BY_NAME: Recent = const { Recent::new() };
}

/// What a [bound](Name::bound) name is stored with. No file can write it.
const BOUND: char = '\0';

impl Name {
    pub fn new(text: &str) -> Name {
        BY_TEXT.with(|it| it.get(text, |(_, known)| *known == text, || text.into())).0
    }

    /// The name of something that a schema binds. It is written as the free name is, and never equals it.
    pub fn bound(text: &str) -> Name {
        Name(format!("{BOUND}{text}").into())
    }

    pub fn as_str(self) -> &'static str {
        let (_, text) = BY_NAME.with(|it| it.get(self, |(known, _)| *known == self, || self.0));
        text.strip_prefix(BOUND).unwrap_or(text)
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
        if self == other {
            return Ordering::Equal;
        }
        self.sort_key().cmp(&other.sort_key()).then_with(|| self.0.as_str().cmp(other.0.as_str()))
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
