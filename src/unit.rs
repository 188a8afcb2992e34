//! The tests that need private items. They are compiled with the library under the feature `unit-tests`,
//! and `tests/unit.rs` runs them. The standard harness would compile the whole library a second time.

/// A function that is marked `#[apply(unit_test)]`.
pub struct UnitTest {
    /// Its path.
    pub name: &'static str,
    /// It panics if the test fails.
    pub run: fn(),
}

inventory::collect!(UnitTest);

macro_rules! unit_test {
    ($(#[$attribute:meta])* fn $name:ident() $body:block) => {
        $(#[$attribute])*
        fn $name() $body

        inventory::submit!($crate::unit::UnitTest {
            name: concat!(module_path!(), "::", stringify!($name)),
            run: $name,
        });
    };
}
