//! Stable sorting by a key, for work that is not hot. The standard library compiles its sort again for
//! each key. Here all keys share one copy, which sorts positions.

use std::cmp::Ordering;

/// Calls `swap` so that the items come to stand in the order of `compare`, which takes their first positions.
fn arrange(
    count: usize,
    compare: &dyn Fn(usize, usize) -> Ordering,
    swap: &mut dyn FnMut(usize, usize),
) {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|first, second| compare(*first, *second));
    for start in 0..count {
        let mut at = start;
        while sources[at] != start {
            let source = std::mem::replace(&mut sources[at], at);
            swap(at, source);
            at = source;
        }
        sources[at] = at;
    }
}

/// Each key is worked out once.
pub fn order_by<T, K: Ord>(items: &mut [T], mut key: impl FnMut(&T) -> K) {
    let mut keys = Vec::with_capacity(items.len());
    for item in &*items {
        keys.push(key(item));
    }
    arrange(keys.len(), &|p, q| keys[p].cmp(&keys[q]), &mut |p, q| items.swap(p, q));
}

pub trait Ordered: Iterator + Sized {
    fn ordered_by<K: Ord>(
        self,
        key: impl FnMut(&Self::Item) -> K,
    ) -> std::vec::IntoIter<Self::Item> {
        let mut items: Vec<Self::Item> = self.collect();
        order_by(&mut items, key);
        items.into_iter()
    }
}

impl<I: Iterator> Ordered for I {}

#[cfg(feature = "unit-tests")]
#[apply(unit_test)]
fn the_order_is_that_of_the_standard_stable_sort() {
    let mut random = fastrand::Rng::with_seed(32);
    for length in 0..60 {
        let mut items: Vec<(u8, usize)> = (0..length).map(|at| (random.u8(..6), at)).collect();
        let ours: Vec<_> = items.iter().copied().ordered_by(|(key, _)| *key).collect();
        items.sort_by_key(|(key, _)| *key);
        assert_eq!(ours, items);
    }
}
