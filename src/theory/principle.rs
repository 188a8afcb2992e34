//! The proof principles for recursion that a file can state beside its axioms.

use super::{Equivalence, Theory};
use crate::term::{
    Action, ActionMap, Definitions, Effect, Equation, Head, MapContents, MapSort, Name, Operator,
    Term,
};
use crate::theory::{instances, well_formed};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Principle {
    Rdp,
    Rsp,
    Cfar,
}

/// The actions that make an equation of RSP a guarded one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Guards {
    #[default]
    All,
    Visible,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Principles {
    pub stated: BTreeSet<Principle>,
    pub guards: Guards,
}

impl Guards {
    /// `tau` is no guard where it is hidden: `x = tau.x + a` has many solutions there.
    pub fn under(equivalence: Equivalence) -> Guards {
        if equivalence.implies(Equivalence::Trace) { Guards::All } else { Guards::Visible }
    }

    pub fn include(self, action: Action) -> bool {
        self == Guards::All || action.is_visible()
    }
}

impl Principles {
    /// Makes RSP fit one more relation.
    pub fn narrow(&mut self, equivalence: Equivalence) {
        if !self.stated.is_empty() && Guards::under(equivalence) == Guards::Visible {
            self.guards = Guards::Visible;
        }
    }

    pub fn has(&self, principle: Principle) -> bool {
        self.stated.contains(&principle)
    }

    pub fn iter(&self) -> impl Iterator<Item = Principle> {
        self.stated.iter().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.stated.is_empty()
    }
}

impl Principle {
    pub const ALL: [Principle; 3] = [Principle::Rdp, Principle::Rsp, Principle::Cfar];

    pub fn name(self) -> Name {
        Name::new(["RDP", "RSP", "CFAR"][self as usize])
    }

    pub fn named(name: Name) -> Option<Principle> {
        Principle::ALL.into_iter().find(|it| it.name() == name)
    }

    pub fn statement(self) -> &'static str {
        match self {
            Principle::Rdp => "a definition holds",
            Principle::Rsp => "guarded equations have one solution",
            Principle::Cfar => "a cluster of hidden steps may be left by any of its exits",
        }
    }

    /// A closed equation that the principle gives once definitions hold, if the signature can write it.
    pub fn sample(self, theory: &Theory) -> Option<Equation> {
        let calculus = theory.calculus();
        let a = instances::finite_alphabet(theory, []).into_iter().find(|it| it.is_visible())?;
        let looping = |name, action, steps| {
            let body =
                (0..steps).fold(Definitions::placeholder(0), |rest, _| calculus.step(action, rest));
            Definitions::of(vec![Name::new(name)], vec![body]).process(0)
        };
        let x = looping("X", a, 1);
        let silently = |term| calculus.step(Action::Tau, term);
        let sample = match self {
            Principle::Rdp => Equation::new(x.clone(), calculus.unfolded(&x)),
            Principle::Rsp => Equation::new(x, looping("Y", a, 2)),
            Principle::Cfar if theory.signature().has(Effect::Hide.family()) => {
                let set = ActionMap::new(MapContents {
                    sort: MapSort::Set,
                    name: None,
                    pairing: theory.pairing(),
                    entries: vec![(a, None)],
                })?;
                Equation::new(x, calculus.zero()).map(|side| {
                    silently(Term::new(Head::Op(Operator::Map(Effect::Hide, set)), [side.clone()]))
                })
            }
            Principle::Cfar => {
                Equation::new(silently(looping("X", Action::Tau, 1)), silently(calculus.zero()))
            }
        };
        well_formed::are_own_terms(theory, sample.terms()).then_some(sample)
    }
}

impl std::fmt::Display for Principle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.name().fmt(f)
    }
}
