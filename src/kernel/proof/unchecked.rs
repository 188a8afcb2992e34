//! An unchecked proof as plain data: a calculation for each lemma, then one for the goal. This is
//! what is checked, stored and shown.

use crate::term::{
    Equation, Head, Name, Operator, OrderedSet, Parameter, Relation, Substitution, Term,
};
use crate::theory::Principle;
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
    /// A premise of the goal, by position.
    Premise(usize),
    /// The rule that [`antisymmetry`] states.
    Antisymmetry,
    /// Its instance follows from the [subject](Use::subject) and the lemmas for the premises.
    Principle(Principle),
}

/// `x <= y, y <= x => x = y`: an equation stands for both its directions.
pub fn antisymmetry() -> Equation {
    let [x, y] = ["x", "y"].map(|name| Term::var(Name::new(name)));
    let equation = Equation::new(x, y);
    equation.clone().given(equation.inequations())
}

/// One instance of an axiom or a lemma.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Use {
    pub source: Cited,
    pub direction: Direction,
    /// A value for each binder of an axiom. Lemmas have no binders.
    pub actions: Vec<(Name, Parameter)>,
    pub substitution: Substitution,
    /// For each premise of the instance, the position of the lemma that proves it.
    pub premises: Vec<usize>,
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
    pub relation: Relation,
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
    /// The premises of the goal. If there are any, each of its variables is [`fixed`] throughout.
    pub premises: Vec<Equation>,
    /// What the goal claims, which may be less than the calculation shows.
    pub relation: Relation,
    pub lemmas: Vec<LemmaProof>,
    pub main: Calculation,
}

impl Use {
    /// The variable that the substitution of a principle has.
    pub const SUBJECT: &str = "X";

    /// The term that a principle is used on.
    pub fn subject(&self) -> Option<&Term> {
        self.substitution.get(Name::new(Use::SUBJECT))
    }
}

impl Reason {
    /// What it cites, and the lemmas for the premises of that.
    pub fn sources(&self) -> Vec<Cited> {
        match self {
            Reason::Rewrite(uses) => {
                let premises = uses.iter().flat_map(|it| &it.premises).map(|at| Cited::Lemma(*at));
                uses.iter().map(|it| it.source).chain(premises).collect()
            }
            Reason::Rearrange(laws) => laws.clone(),
        }
    }
}

impl Calculation {
    pub fn end(&self) -> &Term {
        self.steps.last().map_or(&self.start, |step| &step.to)
    }

    /// What the calculation claims.
    pub fn equation(&self) -> Equation {
        let relation = Relation::of_all(self.steps.iter().map(|step| step.relation));
        Equation::new(self.start.clone(), self.end().clone()).with(relation)
    }

    /// Each step with the term that it starts from.
    pub fn moves(&self) -> impl Iterator<Item = (&Term, &ProofStep)> {
        self.terms().zip(&self.steps)
    }

    pub fn uses(&self) -> impl Iterator<Item = &Use> {
        self.steps.iter().flat_map(|step| match &step.reason {
            Reason::Rewrite(uses) => &uses[..],
            Reason::Rearrange(_) => &[],
        })
    }

    /// The terms that it puts for variables.
    pub fn substituted(&self) -> impl Iterator<Item = &Term> {
        self.uses().flat_map(|it| it.substitution.iter().map(|(_, term)| term))
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        std::iter::once(&self.start).chain(self.steps.iter().map(|step| &step.to))
    }
}

impl UncheckedProof {
    /// The goal, in the terms of the calculations.
    pub fn claim(&self) -> Equation {
        self.main.equation().with(self.relation).given(self.premises.iter().cloned())
    }

    pub fn goal(&self) -> Equation {
        if self.premises.is_empty() { self.claim() } else { freed(&self.claim()) }
    }

    pub fn calculations(&self) -> impl Iterator<Item = &Calculation> {
        self.lemmas.iter().map(|lemma| &lemma.calculation).chain([&self.main])
    }

    pub fn steps(&self) -> impl Iterator<Item = &ProofStep> {
        self.calculations().flat_map(|calculation| &calculation.steps)
    }

    pub fn uses(&self) -> std::vec::IntoIter<&Use> {
        self.calculations().flat_map(Calculation::uses).collect::<Vec<_>>().into_iter()
    }

    /// Every term that the proof writes, those in substitutions included.
    pub fn terms(&self) -> Vec<&Term> {
        let substituted = self.calculations().flat_map(Calculation::substituted);
        let given = self.premises.iter().flat_map(Equation::sides);
        self.calculations().flat_map(Calculation::terms).chain(substituted).chain(given).collect()
    }

    /// The axioms that the proof rests on, through its lemmas too.
    pub fn axioms(&self) -> OrderedSet<Name> {
        let sources = self.steps().flat_map(|step| step.reason.sources());
        let axioms = sources.filter_map(|source| match source {
            Cited::Axiom(name) => Some(name),
            _ => None,
        });
        axioms.collect()
    }
}

/// The equation with a constant for each variable.
pub fn fixed(equation: &Equation) -> Equation {
    let fix = |head| if let Head::Var(it) = head { Head::Op(Operator::Fixed(it)) } else { head };
    equation.map(|side| side.with_heads(&fix))
}

/// The equation with a variable for each such constant.
pub fn freed(equation: &Equation) -> Equation {
    let free = |head| if let Head::Op(Operator::Fixed(it)) = head { Head::Var(it) } else { head };
    equation.map(|side| side.with_heads(&free))
}
