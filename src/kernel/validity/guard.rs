//! The premises of a ruloid as a propositional formula over the actions that are known.

use super::ruloid::{AssumedStep, Premises, Ruloids};
use crate::budget::{Meter, Stop};
use crate::stack::deep;
use crate::term::Action;

/// All of `needs` hold, and none of `unless`.
#[derive(Clone, Default)]
pub struct Guard {
    pub needs: Vec<AssumedStep>,
    pub unless: Vec<Guard>,
}

/// A negative premise excludes steps that need any actions at all, and a guard speaks of the known
/// ones alone. So a guard is only a bound on its premises.
#[derive(Clone, Copy, PartialEq)]
pub enum Bound {
    /// The guard is true if the premises are.
    Necessary,
    /// The premises are true if the guard is.
    Sufficient,
}

/// Hypotheses that are taken to be true or false.
type Facts = Vec<(AssumedStep, bool)>;

impl AssumedStep {
    fn actions(self) -> impl Iterator<Item = Action> {
        match self {
            AssumedStep::Offers(_, action) | AssumedStep::Ends(_, action) => [Some(action), None],
            AssumedStep::Maps(_, action, image) => [Some(action), image],
        }
        .into_iter()
        .flatten()
    }

    /// A map gives each action one image.
    fn excludes(self, other: AssumedStep) -> bool {
        match (self, other) {
            (AssumedStep::Maps(f, a, ours), AssumedStep::Maps(g, b, theirs)) => {
                f == g && a == b && ours != theirs
            }
            _ => false,
        }
    }

    fn truth(self, facts: &Facts) -> Result<bool, AssumedStep> {
        for &(fact, holds) in facts {
            if fact == self {
                return Ok(holds);
            } else if holds && fact.excludes(self) {
                return Ok(false);
            }
        }
        Err(self)
    }
}

impl Guard {
    /// The bound on the premises, in terms of the mentioned actions and those `chosen`. There is no
    /// sufficient one if they need another action.
    pub fn of(
        ruloids: &Ruloids,
        premises: &Premises,
        chosen: &[Action],
        bound: Bound,
        meter: &mut Meter,
    ) -> Result<Option<Guard>, Stop> {
        let is_known = |action: Action| ruloids.is_known(action, chosen);
        if bound == Bound::Sufficient && !premises.chosen.iter().copied().all(is_known) {
            return Ok(None);
        }
        let needs = premises.needs.iter().copied().filter(|need| need.actions().all(is_known));
        let mut guard = Guard { needs: needs.collect(), unless: Vec::new() };
        let opposite = if bound == Bound::Necessary { Bound::Sufficient } else { Bound::Necessary };
        let start = Premises { chosen: chosen.to_vec(), ..Premises::default() };
        for (term, action) in premises.refusals.iter().filter(|(_, action)| is_known(*action)) {
            for step in ruloids.of(term, &start, Some(*action), meter)? {
                guard.unless.extend(Guard::of(ruloids, &step.premises, chosen, opposite, meter)?);
            }
        }
        Ok(Some(guard))
    }

    /// The truth of the guard, or a hypothesis that it still depends on.
    fn decide(&self, facts: &Facts) -> Result<bool, AssumedStep> {
        let needs = self.needs.iter().map(|need| need.truth(facts));
        let excluded = self.unless.iter().map(|guard| guard.decide(facts).map(|holds| !holds));
        let mut truth = Ok(true);
        for part in needs.chain(excluded) {
            match part {
                Ok(false) => return part,
                Ok(true) => {}
                Err(_) => truth = truth.and(part),
            }
        }
        truth
    }

    pub fn is_satisfiable(&self, meter: &mut Meter) -> Result<bool, Stop> {
        self.holds_given(&mut Facts::new(), meter)
    }

    fn holds_given(&self, facts: &mut Facts, meter: &mut Meter) -> Result<bool, Stop> {
        meter.tick(1 + facts.len() * self.unless.len())?;
        let open = match self.decide(facts) {
            Ok(truth) => return Ok(truth),
            Err(open) => open,
        };
        for holds in [true, false] {
            facts.push((open, holds));
            let is_found = deep(|| self.holds_given(facts, meter))?;
            facts.pop();
            if is_found {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
