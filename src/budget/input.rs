//! The largest input that is accepted. Each limit has an error message that names it.

use super::Budget;

impl Budget {
    /// Bytes in one file.
    pub const INPUT_BYTES: u64 = 256 << 20;
    /// Tokens in one file or one line.
    pub const INPUT_TOKENS: usize = 4_000_000;
    /// How deep brackets may nest.
    pub const BRACKET_DEPTH: usize = 200_000;
    /// How deep includes may nest.
    pub const INCLUDE_DEPTH: usize = 64;
    /// How deep a side condition may nest.
    pub const CONDITION_DEPTH: usize = 64;
    /// Symbols in one side of an axiom or a lemma.
    pub const SCHEMA_SIZE: usize = 10_000;
    /// Symbols and values of indices in one member of a family, or in one sum or power of a question.
    pub const MEMBER_SIZE: usize = 1_000_000;
    /// Symbols in the target of an operational rule.
    pub const RULE_TARGET_SIZE: usize = 1000;
    /// Arguments of a declared operator.
    pub const ARITY: usize = 8;
    /// Bound names in one schema.
    pub const BINDERS: usize = 6;
    /// States in a picture.
    pub const PICTURE_STATES: usize = 2000;
    /// Transitions in a picture.
    pub const PICTURE_TRANSITIONS: usize = 12_000;
}
