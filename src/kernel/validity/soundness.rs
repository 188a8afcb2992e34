//! The checkers of soundness. The manual has the arguments under `symmetry` and
//! `congruence`.

use super::congruence::{check_congruence, is_congruence};
use super::first_steps::FirstSteps;
use super::{Justification, Valid, check_each_table};
use crate::budget::Budget;
use crate::kernel::gate::{Argument, Theorems, admit_all};
use crate::kernel::proof::Proof;
use crate::kernel::rejection::{Fault, Rejection, require, require_of};
use crate::kernel::{Covered, Preservation};
use crate::term::{Equation, Operator, Relation};
use crate::theory::{
    Behaviour, Equivalence, Features, Guards, Identity, Principle, Schema, Theory, are_among,
    tables,
};

use std::sync::Arc;

/// Every instance of the schema is valid.
#[derive(Debug)]
pub struct ValidSchema {
    theory: Arc<Identity>,
    equivalence: Equivalence,
    schema: Arc<Schema>,
    theorems: Theorems,
}

/// All that follows from the axioms is valid for the equivalence, and so for each coarser one.
#[derive(Clone, Debug)]
pub struct Sound {
    theory: Arc<Identity>,
    equivalence: Equivalence,
    /// Whether every operator preserves the preorder too.
    is_monotone: bool,
    axioms: Vec<Arc<Schema>>,
    theorems: Theorems,
}

/// Accepts a principle of the theory as one that holds for the relation.
pub fn check_principle(
    theory: &Theory,
    principle: Principle,
    equivalence: Equivalence,
) -> Result<(), Rejection> {
    let preservation = Preservation::new(theory, (equivalence, Relation::Equal));
    let has_one_solution = (!theory.signature().has(Operator::Sum)
        || preservation.check(Operator::Sum).is_ok())
        && (theory.principles().guards == Guards::Visible
            || Guards::under(equivalence) == Guards::All);
    let holds = match principle {
        Principle::Rdp => true,
        Principle::Rsp => has_one_solution,
        Principle::Cfar => {
            has_one_solution
                && Equivalence::RootedBranching.refines(equivalence, Behaviour::Looping)
        }
    };
    require_of(principle, holds, Fault::UnsoundPrinciple)
}

impl ValidSchema {
    /// Accepts a justification for each of the schema's [cases](crate::theory::tables::cases_of_all).
    pub fn check(
        theory: &Theory,
        equivalence: Equivalence,
        schema: &Arc<Schema>,
        justifications: Vec<Justification>,
        budget: &Budget,
    ) -> Result<ValidSchema, Rejection> {
        let cases = tables::cases_of_all(theory, schema, &mut budget.meter())?;
        let mut theorems = check_each_table(equivalence, &cases, justifications, budget)?;
        if !schema.over.binders.is_empty() {
            theorems.insert(Argument::Symmetry.admit(Features::of_schema(theory, schema))?);
        }
        let theory = theory.identity().clone();
        Ok(ValidSchema { theory, equivalence, schema: schema.clone(), theorems })
    }

    /// Accepts a justification under bisimilarity for each case of the family's [`FirstSteps`].
    pub fn by_first_steps(
        theory: &Theory,
        equivalence: Equivalence,
        family: &Arc<Schema>,
        justifications: Vec<Justification>,
        budget: &Budget,
    ) -> Result<ValidSchema, Rejection> {
        let FirstSteps { cases } = FirstSteps::of(theory, family, &mut budget.meter())?;
        let mut theorems =
            check_each_table(Equivalence::Bisimilarity, &cases, justifications, budget)?;
        let features = Features::of_schema(theory, family);
        theorems.extend(admit_all([Argument::Symmetry, Argument::FirstSteps], features)?);
        let theory = theory.identity().clone();
        Ok(ValidSchema { theory, equivalence, schema: family.clone(), theorems })
    }

    /// What follows from sound axioms is valid.
    pub fn derived(
        sound: &Sound,
        covered: &Covered,
        asked: Equivalence,
    ) -> Result<ValidSchema, Rejection> {
        sound.check_covers(&covered.reading, [], asked)?;
        sound.check_carries(&covered.schema.equation, asked)?;
        // A family is covered by its first members if an axiom states it, which need not be a sound one.
        require(!covered.schema.over.is_endless(), Fault::CaseMissing)?;
        for proof in covered.proofs() {
            Valid::derived(proof, sound, sound.equivalence)?;
        }
        let Sound { theory, equivalence, theorems, .. } = sound.clone();
        Ok(ValidSchema { theory, equivalence, schema: covered.schema.clone(), theorems })
    }
}

impl Valid {
    /// What is derived from sound axioms is valid.
    pub fn derived(proof: &Proof, sound: &Sound, asked: Equivalence) -> Result<Valid, Rejection> {
        sound.check_covers(proof.theory(), proof.axioms(), asked)?;
        sound.check_carries(&proof.unchecked().goal(), asked)?;
        require(proof.spare_actions().is_empty(), Fault::SpareAction)?;
        let Sound { theory, equivalence, theorems, .. } = sound.clone();
        Ok(Valid { theory, equation: proof.unchecked().goal(), equivalence, theorems })
    }
}

impl Sound {
    /// Accepts the axioms if each is valid for the equivalence, and that is a congruence. If one has `<=`,
    /// the operators must be monotone.
    pub fn check(
        theory: &Theory,
        equivalence: Equivalence,
        axioms: &[Arc<ValidSchema>],
    ) -> Result<Sound, Rejection> {
        check_congruence(theory, (equivalence, Relation::Equal))?;
        theory.principles().iter().try_for_each(|it| check_principle(theory, it, equivalence))?;
        let mut arguments = super::preservation(equivalence);
        arguments.extend(theory.principles().iter().map(|_| Argument::Principles));
        let is_monotone = is_congruence(theory, (equivalence, Relation::Below));
        let theorems = admit_all(arguments, Features::of_file(theory))?;
        let theory = theory.identity().clone();
        let none = Sound { theory, equivalence, is_monotone, axioms: Vec::new(), theorems };
        none.with(axioms)
    }

    /// The soundness of these axioms and of some more valid ones.
    pub fn with(&self, more: &[Arc<ValidSchema>]) -> Result<Sound, Rejection> {
        let mut sound = self.clone();
        for valid in more {
            require(valid.theory.has_semantics_of(&self.theory), Fault::OtherTheory)?;
            let is_finer = valid.equivalence.refines(self.equivalence, self.theory.behaviour());
            require_of(valid.equivalence, is_finer, Fault::NotFiner)?;
            self.check_carries(&valid.schema.equation, valid.equivalence)?;
            let is_preserved = self.is_monotone || !valid.schema.equation.has_order();
            require_of("an operator", is_preserved, Fault::NotPreserved)?;
            sound.axioms.push(valid.schema.clone());
            sound.theorems.extend(&valid.theorems);
        }
        Ok(sound)
    }

    /// Accepts this as the soundness of these axioms of a theory, for that equivalence.
    pub(in crate::kernel) fn check_covers<'a>(
        &self,
        theory: &Identity,
        axioms: impl IntoIterator<Item = &'a Arc<Schema>>,
        equivalence: Equivalence,
    ) -> Result<(), Rejection> {
        require(self.theory.has_semantics_of(theory), Fault::OtherTheory)?;
        let is_finer = self.equivalence.refines(equivalence, theory.behaviour());
        require_of(self.equivalence, is_finer, Fault::NotFiner)?;
        require(are_among(axioms, &self.axioms), Fault::NotSound)
    }

    /// Accepts that a verdict on `claim` carries over between this equivalence and a comparable `other`.
    /// Premises mean something else under each, and are of use in a derivation only if contexts keep them.
    pub fn check_carries(&self, claim: &Equation, other: Equivalence) -> Result<(), Rejection> {
        let behaviour = self.theory.behaviour();
        let is_same = other.on(behaviour) == self.equivalence.on(behaviour)
            && (self.is_monotone || !claim.has_order());
        require(is_same || !claim.is_conditional(), Fault::OtherPremises)
    }

    pub fn equivalence(&self) -> Equivalence {
        self.equivalence
    }

    pub fn theorems(&self) -> &Theorems {
        &self.theorems
    }
}
