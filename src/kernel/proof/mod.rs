//! The checker of equational and inequational logic, and the only way to make a [`Proof`]. It uses the terms and
//! the theory's axioms, and nothing of the engine.

pub mod canonical;
pub mod principles;
pub mod unchecked;

use super::rejection::{Fault, Rejection, require, require_of};
use crate::budget::{Meter, Stop};
use crate::term::{
    self, Action, Equation, Instantiation, Name, Nameless, Parameter, Relation, Term,
};
use crate::theory::{Identity, Law, Schema, Theory, complements, instances, well_formed};
use canonical::Canonical;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use unchecked::{
    Calculation, Cited, Direction, ProofStep, Reason, UncheckedProof, Use, antisymmetry,
};

/// A proof that the checker has accepted.
#[derive(Clone, Debug)]
pub struct Proof {
    theory: Arc<Identity>,
    unchecked: UncheckedProof,
    spare: Vec<Action>,
}

impl Proof {
    /// Accepts `proof` if it derives `goal` from the axioms of `theory`.
    pub fn check(
        theory: &Theory,
        goal: &Equation,
        unchecked: UncheckedProof,
        meter: &mut Meter,
    ) -> Result<Proof, Rejection> {
        let heads = term::heads(unchecked.terms());
        if let Some(ill_formed) = heads.iter().find_map(|head| well_formed::fault(theory, *head)) {
            return Err(Fault::Unreadable.about(ill_formed.message()));
        }
        let is_strong_enough = unchecked.main.equation().relation <= goal.relation;
        require(unchecked.goal().is_same_as(goal) && is_strong_enough, Fault::Unconnected)?;
        require(!goal.is_conditional() || unchecked.claim().is_closed(), Fault::OpenPremise)?;
        let mut checker = Checker {
            theory,
            premises: goal.is_conditional().then(|| unchecked.claim()),
            proved: Vec::new(),
            laws: FxHashMap::default(),
            complements: Vec::new(),
            canonical: Canonical::default(),
            nameless: Nameless::default(),
            meter,
        };
        for lemma in &unchecked.lemmas {
            checker.calculation(&lemma.calculation, &format!("lemma {}", lemma.name))?;
            checker.proved.push(lemma.calculation.equation());
        }
        checker.calculation(&unchecked.main, "the goal")?;
        let bound = unchecked.uses().flat_map(|it| &it.actions).map(|(_, action)| *action);
        let parameters = heads.iter().filter_map(|head| head.parameter()).chain(bound);
        let used = parameters.flat_map(Parameter::actions).chain(checker.complements).collect();
        let spare = instances::spare_actions(theory, goal.actions(), used);
        Ok(Proof { theory: theory.identity().clone(), unchecked, spare })
    }

    pub fn theory(&self) -> &Identity {
        &self.theory
    }

    /// The axioms that it cites.
    pub fn axioms(&self) -> impl Iterator<Item = &Arc<Schema>> {
        self.unchecked.axioms().into_iter().filter_map(|name| self.theory.axiom(name))
    }

    pub fn unchecked(&self) -> &UncheckedProof {
        &self.unchecked
    }

    /// The actions that the proof uses and an alphabet for its goal may lack. If there are none,
    /// the goal follows over every alphabet that the theory allows.
    pub fn spare_actions(&self) -> &[Action] {
        &self.spare
    }
}

struct Checker<'a> {
    theory: &'a Theory,
    /// The goal with its variables fixed, if it has premises.
    premises: Option<Equation>,
    /// The lemmas checked so far. No others may be cited, so a proof cannot be circular.
    proved: Vec<Equation>,
    /// The structural laws that rearrangements have cited.
    laws: FxHashMap<Cited, Law>,
    /// The co-actions without which a cited instance would not meet its side conditions.
    complements: Vec<Action>,
    canonical: Canonical,
    nameless: Nameless,
    meter: &'a mut Meter,
}

impl Checker<'_> {
    fn calculation(&mut self, calculation: &Calculation, title: &str) -> Result<(), Rejection> {
        for (at, (from, step)) in calculation.moves().enumerate() {
            self.step(from, step)
                .map_err(|rejection| rejection.within(format!("step {} of {title}", at + 1)))?;
        }
        Ok(())
    }

    fn step(
        &mut self,
        from: &Term,
        ProofStep { relation, reason, to }: &ProofStep,
    ) -> Result<(), Rejection> {
        match reason {
            Reason::Rewrite(uses) => {
                let instances: Vec<Equation> =
                    uses.iter().map(|it| self.applied(it, *relation)).collect::<Result<_, _>>()?;
                if self.rewrites(from, to, instances.iter().cloned().collect())? {
                    return Ok(());
                }
                let instances = instances.iter().map(|it| self.nameless.equation(it)).collect();
                let [from, to] = [from, to].map(|it| self.nameless.term(it));
                require(self.rewrites(&from, &to, instances)?, Fault::BadRewrite)
            }
            Reason::Rearrange(sources) => {
                let laws: Vec<Law> =
                    sources.iter().map(|it| self.law(*it)).collect::<Result<_, _>>()?;
                let equal = self.canonical.equal(&laws, from, to, self.meter)?;
                require(equal, Fault::BadRearrangement)
            }
        }
    }

    /// The equation that `source` states, for the given actions of its binders.
    fn statement(
        &mut self,
        source: Cited,
        actions: &[(Name, Parameter)],
    ) -> Result<Equation, Rejection> {
        match source {
            Cited::Lemma(position) => {
                require(actions.is_empty(), Fault::UnprovedLemma)?;
                Ok(self.proved.get(position).cloned().ok_or(Fault::UnprovedLemma)?)
            }
            Cited::Premise(position) => {
                let premise = self.premises.as_ref().and_then(|it| it.premises().get(position));
                Ok(premise.cloned().ok_or(Fault::NoSuchPremise)?)
            }
            Cited::Antisymmetry => Ok(antisymmetry()),
            Cited::Principle(_) => Err(Fault::NotStructural.into()),
            Cited::Axiom(name) => {
                let axiom =
                    self.theory.axiom(name).ok_or_else(|| Fault::UnknownAxiom.about(name))?;
                let admitted = instances::admitting(self.theory, axiom, actions)?;
                let (axiom, assignment) =
                    admitted.ok_or_else(|| Fault::SideCondition.about(name))?;
                let needed = complements::needed_by_instance(self.theory, &axiom.over, &assignment);
                self.complements.extend(needed);
                Ok(axiom.instance(self.theory, &assignment))
            }
        }
    }

    fn law(&mut self, source: Cited) -> Result<Law, Rejection> {
        if !self.laws.contains_key(&source) {
            let law = Law::of(&self.statement(source, &[])?);
            self.laws.insert(source, law.ok_or(Fault::NotStructural)?);
        }
        Ok(self.laws[&source])
    }

    /// The sides of an instance that a step with this relation may use.
    fn applied(&mut self, cited: &Use, relation: Relation) -> Result<Equation, Rejection> {
        let instance = self.instance(cited)?;
        let is_forward = cited.direction == Direction::LeftToRight;
        require(instance.relation.is_equal() || is_forward, Fault::Backwards)?;
        require(instance.relation <= relation, Fault::NotAnEquation)?;
        for (at, premise) in instance.premises().iter().enumerate() {
            let lemma = cited.premises.get(at).and_then(|it| self.proved.get(*it));
            let proves = |it: &Equation| {
                it.relation <= premise.relation
                    && self.nameless.are_same(&it.equated(), &premise.equated())
            };
            require_of(premise, lemma.is_some_and(proves), Fault::UnprovedPremise)?;
        }
        require(cited.premises.len() == instance.premises().len(), Fault::NoSuchPremise)?;
        Ok(instance.equated())
    }

    fn instance(&mut self, cited: &Use) -> Result<Equation, Rejection> {
        if let Cited::Principle(principle) = cited.source {
            let premises = cited
                .premises
                .iter()
                .map(|at| self.proved.get(*at).cloned())
                .collect::<Option<Vec<_>>>();
            let subject =
                cited.subject().ok_or_else(|| Fault::NoSuchVariable.about(Use::SUBJECT))?;
            let instance = principles::principle_instance(
                self.theory,
                principle,
                subject,
                &premises.ok_or(Fault::UnprovedLemma)?,
                self.meter,
            )?;
            return Ok(cited.direction.read(&instance));
        }
        let statement = cited.direction.read(&self.statement(cited.source, &cited.actions)?);
        if cited.substitution.is_empty() {
            return Ok(statement);
        }
        let parts = term::subterms(statement.terms());
        self.meter.tick(parts.len())?;
        let variables: FxHashSet<_> = parts.iter().filter_map(Term::as_var).collect();
        for (variable, _) in cited.substitution.iter() {
            require_of(variable, variables.contains(&variable), Fault::NoSuchVariable)?;
        }
        Ok(Instantiation::new(&cited.substitution, &[]).equation(&statement))
    }

    /// Whether `from` and `to` differ only by subterms that `settled` relates.
    fn rewrites(
        &mut self,
        from: &Term,
        to: &Term,
        mut settled: FxHashSet<Equation>,
    ) -> Result<bool, Stop> {
        let mut pending = vec![(from, to)];
        while let Some((from, to)) = pending.pop() {
            self.meter.tick(1)?;
            if from != to && settled.insert(Equation::new(from.clone(), to.clone())) {
                if from.head() != to.head() {
                    return Ok(false);
                }
                pending.extend(from.args().iter().zip(to.args()));
            }
        }
        Ok(true)
    }
}
