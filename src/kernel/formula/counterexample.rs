//! The check of a counterexample, and the only way to make one.

use super::interpreter::Interpreter;
use super::{Formula, Formulas};
use crate::budget::{Budget, Meter};
use crate::kernel::gate::Argument;
use crate::kernel::lts::transitions::Transitions;
use crate::kernel::rejection::{Fault, Rejection, require, require_of};
use crate::kernel::validity::{StateSpace, Valid};
use crate::term::{Action, Equation, Substitution};
use crate::theory::{Communication, Equivalence, Features, Identity, Theory, well_formed};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Left,
    Right,
}

/// A formula that is claimed to be true of one side only.
#[derive(Clone, Debug)]
pub struct Witness {
    pub formulas: Formulas,
    pub formula: Formula,
    pub side: Side,
    /// The same as a trace, a failure pair or the like, for the linear-time equivalences.
    pub observation: Option<String>,
}

/// A closed valuation under which the sides differ, and a formula that shows it.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub(in crate::kernel) theory: Arc<Identity>,
    pub(in crate::kernel) equivalence: Equivalence,
    equation: Equation,
    valuation: Substitution,
    witness: Witness,
}

impl Counterexample {
    /// Accepts `witness` if it is in the logic of `equivalence`, and separates the sides of
    /// `equation` under `valuation`. The instance of each premise must be among those that `hold`.
    pub fn check(
        theory: &Theory,
        equivalence: Equivalence,
        equation: &Equation,
        instance: (Substitution, &[Valid]),
        witness: Witness,
        budget: &Budget,
    ) -> Result<Counterexample, Rejection> {
        Counterexample::check_on(theory, equivalence, equation, instance, (witness, None), budget)
    }

    /// The same, with the formula evaluated on a state space of the instance's sides if one is given.
    pub fn check_on(
        theory: &Theory,
        equivalence: Equivalence,
        equation: &Equation,
        (valuation, hold): (Substitution, &[Valid]),
        (witness, space): (Witness, Option<&StateSpace>),
        budget: &Budget,
    ) -> Result<Counterexample, Rejection> {
        Argument::Formulas.admit(Features::of_setting(theory).with_claim(equation))?;
        let closed = valuation.apply_to(equation);
        let Witness { formulas, formula, side, .. } = &witness;
        budget.meter().fits(formulas.size(*formula).saturating_mul(Meter::CELLS_PER_NODE / 2))?;
        let has_own_values =
            well_formed::are_own_terms(theory, valuation.iter().map(|(_, value)| value));
        require(closed.is_closed() && has_own_values, Fault::BadValuation)?;
        for premise in closed.premises() {
            let shows = |it: &Valid| {
                it.equation == *premise
                    && it.equivalence.refines(equivalence, theory.behaviour_with(closed.terms()))
                    && it.theory.has_semantics_of(theory.identity())
            };
            require_of(premise, hold.iter().any(shows), Fault::PremiseUnmet)?;
        }
        require_of(equivalence, formulas.is_in_logic(*formula, equivalence), Fault::OutsideLogic)?;
        let is_symmetric = equation.relation.is_equal() || equivalence.is_bisimilarity();
        require(*side == Side::Left || is_symmetric, Fault::WrongSide)?;
        let [left, right] = match space {
            Some(space) => {
                let mut interpreter = Interpreter::new((space.graph(), budget.meter()), formulas);
                space
                    .sides(theory, &closed, equivalence)?
                    .map(|state| interpreter.holds(&state, *formula))
            }
            None => {
                let mut interpreter =
                    Interpreter::new(Transitions::new(theory, budget.meter()), formulas);
                closed.sides().map(|side| interpreter.holds(side, *formula))
            }
        };
        let truth = [left?, right?];
        require(truth == [*side == Side::Left, *side == Side::Right], Fault::NotSeparated)?;
        let theory = theory.identity().clone();
        Ok(Counterexample { theory, equivalence, equation: equation.clone(), valuation, witness })
    }

    pub fn equivalence(&self) -> Equivalence {
        self.equivalence
    }

    /// The table that it is for, if the file allows any.
    pub fn table(&self) -> Option<&Communication> {
        self.theory.chosen_table()
    }

    /// The co-actions that the alphabet must lack for this to be a counterexample.
    pub fn lacking(&self) -> Vec<Action> {
        let actions = self.valuation.apply_to(&self.equation).actions().into_iter();
        let unpaired = actions.filter(|action| matches!(action, Action::Unpaired(_)));
        unpaired.filter_map(|action| action.written().complement()).collect()
    }

    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    pub fn valuation(&self) -> &Substitution {
        &self.valuation
    }

    pub fn witness(&self) -> &Witness {
        &self.witness
    }
}
