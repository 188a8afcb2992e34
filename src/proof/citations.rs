//! What the steps of a proof cite, for those who show or store it. Nothing here checks a step.

use crate::budget::Meter;
use crate::kernel::{Cited, UncheckedProof, Use, antisymmetry, principle_instance};
use crate::term::{Equation, Name, Parameter};
use crate::theory::{Principle, Theory, instances};
use std::collections::BTreeSet;

impl UncheckedProof {
    /// What a source states, for these values of its binders. No step is checked.
    pub fn statement(
        &self,
        theory: &Theory,
        source: Cited,
        actions: &[(Name, Parameter)],
    ) -> Option<Equation> {
        match source {
            Cited::Axiom(name) => {
                instances::of_binding(theory, theory.axiom(name)?, actions).ok()?
            }
            Cited::Lemma(at) => Some(self.lemmas.get(at)?.calculation.equation()),
            Cited::Premise(at) => self.premises.get(at).cloned(),
            Cited::Antisymmetry => Some(antisymmetry()),
            Cited::Principle(_) => None,
        }
    }

    /// What the lemmas for the premises of a use state.
    pub fn premises_of(&self, cited: &Use) -> Option<Vec<Equation>> {
        cited.premises.iter().map(|at| Some(self.lemmas.get(*at)?.calculation.equation())).collect()
    }

    /// The instance that a use is of, as its source reads.
    pub fn instance(&self, theory: &Theory, cited: &Use, meter: &mut Meter) -> Option<Equation> {
        match cited.source {
            Cited::Principle(principle) => principle_instance(
                theory,
                principle,
                cited.subject()?,
                &self.premises_of(cited)?,
                meter,
            )
            .ok(),
            source => Some(cited.substitution.apply_to(&self.statement(
                theory,
                source,
                &cited.actions,
            )?)),
        }
    }

    pub fn principles(&self) -> BTreeSet<Principle> {
        self.uses()
            .filter_map(|it| {
                if let Cited::Principle(principle) = it.source { Some(principle) } else { None }
            })
            .collect()
    }

    /// Whether it has neither `<=` nor a premise anywhere.
    pub fn is_equational(&self) -> bool {
        self.claim().is_plain()
            && self.steps().all(|step| step.relation.is_equal())
            && self.uses().all(|it| it.premises.is_empty())
    }

    pub fn name(&self, source: Cited) -> Name {
        match source {
            Cited::Axiom(name) => name,
            Cited::Lemma(position) => self.lemmas[position].name,
            Cited::Premise(position) => Name::new(&format!("premise {}", position + 1)),
            Cited::Antisymmetry => Name::new("both directions"),
            Cited::Principle(principle) => principle.name(),
        }
    }
}
