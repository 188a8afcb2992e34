//! An unchecked proof as plain data: a calculation for each lemma, then one for the goal. This is
//! what is checked, stored and shown.

use crate::term::{Equation, Name, OrderedSet, Parameter, Substitution, Term};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    LeftToRight,
    RightToLeft,
}

impl Direction {
    pub const BOTH: [Direction; 2] = [Direction::LeftToRight, Direction::RightToLeft];

    pub fn reversed(self) -> Direction {
        match self {
            Direction::LeftToRight => Direction::RightToLeft,
            Direction::RightToLeft => Direction::LeftToRight,
        }
    }

    /// The equation, read in this direction.
    pub fn read(self, equation: &Equation) -> Equation {
        match self {
            Direction::LeftToRight => equation.clone(),
            Direction::RightToLeft => equation.reversed(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cited {
    Axiom(Name),
    /// An earlier lemma of the same proof, by position.
    Lemma(usize),
}

/// One instance of an axiom or a lemma.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Use {
    pub source: Cited,
    pub direction: Direction,
    /// A value for each binder of an axiom. Lemmas have no binders.
    pub actions: Vec<(Name, Parameter)>,
    pub substitution: Substitution,
}

#[derive(Clone, Debug)]
pub enum Reason {
    /// These instances are applied side by side, at any number of places.
    Rewrite(Vec<Use>),
    /// The terms are equal by these laws of commutativity, associativity, idempotence and unit.
    Rearrange(Vec<Cited>),
}

#[derive(Clone, Debug)]
pub struct ProofStep {
    pub reason: Reason,
    pub to: Term,
}

#[derive(Clone, Debug)]
pub struct Calculation {
    pub start: Term,
    pub steps: Vec<ProofStep>,
}

/// Where a lemma comes from, which decides whether its calculation is shown unasked.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Provenance {
    /// A case of a lemma in the rule file.
    Written,
    /// A shared part of this proof.
    Found,
}

#[derive(Clone, Debug)]
pub struct LemmaProof {
    pub name: Name,
    pub provenance: Provenance,
    pub calculation: Calculation,
}

#[derive(Clone, Debug)]
pub struct UncheckedProof {
    pub lemmas: Vec<LemmaProof>,
    pub main: Calculation,
}

impl Reason {
    pub fn sources(&self) -> Vec<Cited> {
        match self {
            Reason::Rewrite(uses) => uses.iter().map(|it| it.source).collect(),
            Reason::Rearrange(laws) => laws.clone(),
        }
    }
}

impl Calculation {
    /// What the calculation claims.
    pub fn equation(&self) -> Equation {
        Equation::new(
            self.start.clone(),
            self.steps.last().map_or(&self.start, |step| &step.to).clone(),
        )
    }

    /// Each step with the term that it starts from.
    pub fn moves(&self) -> impl Iterator<Item = (&Term, &ProofStep)> {
        self.terms().zip(&self.steps)
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        std::iter::once(&self.start).chain(self.steps.iter().map(|step| &step.to))
    }
}

impl UncheckedProof {
    pub fn calculations(&self) -> impl Iterator<Item = &Calculation> {
        self.lemmas.iter().map(|lemma| &lemma.calculation).chain([&self.main])
    }

    fn steps(&self) -> impl Iterator<Item = &ProofStep> {
        self.calculations().flat_map(|calculation| &calculation.steps)
    }

    pub fn uses(&self) -> impl Iterator<Item = &Use> {
        self.steps().flat_map(|step| match &step.reason {
            Reason::Rewrite(uses) => &uses[..],
            Reason::Rearrange(_) => &[],
        })
    }

    /// Every term that the proof writes, those in substitutions included.
    pub fn terms(&self) -> Vec<&Term> {
        let substituted = self.uses().flat_map(|it| it.substitution.iter().map(|(_, term)| term));
        self.calculations().flat_map(Calculation::terms).chain(substituted).collect()
    }

    /// The axioms that the proof rests on, through its lemmas too.
    pub fn axioms(&self) -> OrderedSet<Name> {
        let sources = self.steps().flat_map(|step| step.reason.sources());
        let axioms = sources.filter_map(|source| match source {
            Cited::Axiom(name) => Some(name),
            Cited::Lemma(_) => None,
        });
        axioms.collect()
    }

    pub fn name(&self, source: Cited) -> Name {
        match source {
            Cited::Axiom(name) => name,
            Cited::Lemma(position) => self.lemmas[position].name,
        }
    }
}
