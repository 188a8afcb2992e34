//! Values that are stored once and for good, so that a symbol can hold one as a small number.

use super::OrderedSet;
use std::hash::Hash;
use std::sync::{LazyLock, PoisonError, RwLock};

pub struct Pool<T: 'static>(LazyLock<RwLock<OrderedSet<&'static T>>>);

impl<T: Eq + Hash> Pool<T> {
    pub const fn new() -> Pool<T> {
        Pool(LazyLock::new(RwLock::default))
    }

    /// The value's number. It may differ from run to run.
    pub fn intern(&self, value: T) -> u32 {
        let mut table = self.0.write().unwrap_or_else(PoisonError::into_inner);
        let known = table.get_index_of(&value);
        known.unwrap_or_else(|| table.insert_full(Box::leak(Box::new(value))).0) as u32
    }

    pub fn get(&self, number: u32) -> &'static T {
        self.0.read().unwrap_or_else(PoisonError::into_inner)[number as usize]
    }
}

/// Orders, shows and stores a pooled type by its `contents`.
macro_rules! by_contents {
    ($name:ident) => {
        impl Ord for $name {
            fn cmp(&self, other: &$name) -> std::cmp::Ordering {
                if self == other {
                    std::cmp::Ordering::Equal
                } else {
                    self.contents().cmp(other.contents())
                }
            }
        }

        impl PartialOrd for $name {
            fn partial_cmp(&self, other: &$name) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                self.contents().serialize(serializer)
            }
        }
    };
}

pub(super) use by_contents;
