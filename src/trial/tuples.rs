//! Tuples of terms by their total weight. Valuations and the arguments of enumerated terms are both such.

use crate::stack::deep;
use crate::term::Term;
use std::ops::ControlFlow;

/// Which terms an earlier position gets first.
#[derive(Clone, Copy, PartialEq)]
pub enum Preference {
    Light,
    Heavy,
}

pub struct Tuples<'a> {
    /// The terms of each weight, from 0 up.
    pub levels: &'a [Vec<Term>],
    pub length: usize,
    pub preference: Preference,
}

impl Tuples<'_> {
    /// Visits each tuple whose weights add up to `total`, in lexicographic order.
    pub fn of_weight<B>(
        &self,
        total: usize,
        visit: &mut dyn FnMut(&[Term]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.extend(&mut Vec::with_capacity(self.length), total, visit)
    }

    fn extend<B>(
        &self,
        tuple: &mut Vec<Term>,
        total: usize,
        visit: &mut dyn FnMut(&[Term]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        if tuple.len() == self.length {
            return if total == 0 { visit(tuple) } else { ControlFlow::Continue(()) };
        }
        let heaviest = self.levels.iter().rposition(|level| !level.is_empty()).unwrap_or(0);
        let room = heaviest * (self.length - tuple.len() - 1);
        let mut weights: Vec<usize> = (total.saturating_sub(room)..=total.min(heaviest)).collect();
        if self.preference == Preference::Heavy {
            weights.reverse();
        }
        for weight in weights {
            for term in &self.levels[weight] {
                tuple.push(term.clone());
                deep(|| self.extend(tuple, total - weight, visit))?;
                tuple.pop();
            }
        }
        ControlFlow::Continue(())
    }
}

#[cfg(feature = "unit-tests")]
#[apply(unit_test)]
fn tuples_of_one_weight_come_in_lexicographic_order() {
    let level =
        |names: &[&str]| names.iter().map(|it| Term::var(crate::term::Name::new(it))).collect();
    let levels = [level(&["x"]), level(&["y", "z"])];
    let listed = |preference, total| {
        let mut tuples = Vec::new();
        let mut keep = |tuple: &[Term]| {
            tuples.push(format!("{}{}", tuple[0], tuple[1]));
            ControlFlow::<()>::Continue(())
        };
        let flow = Tuples { levels: &levels, length: 2, preference }.of_weight(total, &mut keep);
        assert!(flow.is_continue());
        tuples.join(" ")
    };
    assert_eq!(listed(Preference::Light, 1), "xy xz yx zx");
    assert_eq!(listed(Preference::Heavy, 1), "yx zx xy xz");
    assert_eq!(listed(Preference::Light, 3), "");
}
