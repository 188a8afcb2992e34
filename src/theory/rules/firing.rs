//! The ways in which an operational rule fires, given the steps that its arguments offer.

use crate::budget::{Meter, Stop};
use crate::term::{Action, Instantiation, Parameter, Renaming};
use crate::theory::{Partial, SosRule, Theory};

pub struct Firing {
    /// For each positive premise, the position of the step that it took.
    pub chosen: Vec<usize>,
    /// The rule fires only if none of these arguments has a step with the action beside it.
    pub forbidden: Vec<(usize, Action)>,
    pub label: Action,
    /// The actions for the placeholders in the target.
    pub renaming: Renaming,
}

impl SosRule {
    /// `offers` has the labels that each positive premise can choose from.
    pub fn firings(
        &self,
        theory: &Theory,
        offers: &[Vec<Action>],
        meter: &mut Meter,
    ) -> Result<Vec<Firing>, Stop> {
        let mut partial = vec![(Vec::new(), Partial::default())];
        for ((premise, _), offered) in self.positive().zip(offers) {
            let label = self.over.label(premise.label);
            for (chosen, bound) in std::mem::take(&mut partial) {
                meter.tick(offered.len())?;
                meter.fits(partial.len() * Meter::CELLS_PER_NODE)?;
                for (position, action) in offered.iter().enumerate() {
                    let mut bound = bound;
                    if label.bind((*action).into(), &mut bound) {
                        partial.push(([&chosen[..], &[position]].concat(), bound));
                    }
                }
            }
        }
        let alphabet: Vec<Parameter> = theory.alphabet().listed().map(Parameter::from).collect();
        let mut firings = Vec::new();
        for (chosen, bound) in partial {
            for assignment in theory.assignments(&self.over, &bound, &alphabet, meter)? {
                let renaming = theory.renaming(&self.over, &assignment);
                let actions = Instantiation::renaming(&renaming);
                let mut taken = self.positive().zip(offers).zip(&chosen);
                if taken.all(|(((premise, _), offered), position)| {
                    actions.action(premise.label) == offered[*position]
                }) {
                    let forbidden = self
                        .negative()
                        .map(|premise| (premise.argument, actions.action(premise.label)))
                        .collect();
                    meter.fits(firings.len() * 2 * Meter::CELLS_PER_NODE)?;
                    firings.push(Firing {
                        chosen: chosen.clone(),
                        forbidden,
                        label: actions.action(self.label),
                        renaming,
                    });
                }
            }
        }
        Ok(firings)
    }
}
