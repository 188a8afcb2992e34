//! From terms to transition systems.

mod declared;
mod operations;
pub mod quotient;
#[cfg(feature = "unit-tests")]
mod reference;
pub mod store;

use crate::budget::Meter;
use crate::kernel::lts::{Label, Labels, State, Step, TransitionSystem};

/// A transition system as the relations read it: with the actions of its labels, and a meter for the
/// work. It may have cycles.
pub struct Metered<'a, S> {
    pub system: &'a S,
    pub labels: &'a Labels,
    pub meter: &'a mut Meter,
}

impl<S: TransitionSystem> TransitionSystem for Metered<'_, S> {
    #[inline]
    fn steps(&self, state: State) -> &[Step] {
        self.system.steps(state)
    }

    fn diverges(&self, state: State) -> bool {
        self.system.diverges(state)
    }

    fn is_certain(&self, label: Label) -> bool {
        self.system.is_certain(label)
    }
}
