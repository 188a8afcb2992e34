//! Takes each step into a cycle of silent steps to the exits of that cycle, by CFAR.

use super::steps::Expansions;
use crate::budget::Budget;
use crate::components::{components, members};
use crate::proof::Derivation;
use crate::term::{Action, ActionMap, Effect, Equation, Head, Operator, OrderedSet, Term};
use crate::theory::{Guards, Principle};
use itertools::Itertools;

impl Expansions<'_> {
    /// The equation for a state of a cluster: its steps under a `hide`, and otherwise its definition.
    fn equation(&mut self, state: &Term, hidden: Option<ActionMap>) -> Option<Derivation> {
        match hidden {
            Some(_) => self.of(state),
            None => self.by_principle(Principle::Rdp, state, Vec::new()),
        }
    }

    /// Works out, for the subject and the states that it reaches unseen, how each leaves its cluster.
    fn find_clusters(&mut self, subject: &Term) -> Option<()> {
        let calculus = self.theory.calculus();
        let hidden = if let Head::Op(Operator::Map(Effect::Hide, set)) = subject.head() {
            Some(set)
        } else {
            None
        };
        let within = |state: &Term| {
            if hidden.is_some() { subject.with_arg(0, state) } else { state.clone() }
        };
        let mut states = OrderedSet::from_iter([if hidden.is_some() {
            subject.args()[0].clone()
        } else {
            subject.clone()
        }]);
        let mut equations = Vec::new();
        let mut onward: Vec<Vec<usize>> = Vec::new();
        while let Some(state) = states.get_index(equations.len()).cloned() {
            if states.len() > Budget::DERIVED_STATES {
                return None;
            }
            let equation = self.equation(&state, hidden)?;
            let steps = calculus
                .summands(equation.to())
                .iter()
                .filter_map(|it| self.basics.as_step(it))
                .collect_vec();
            let is_unseen = |(action, to): &(Action, Term)| match hidden {
                _ if self.exits.contains_key(&within(to)) => false,
                Some(set) => {
                    to.head() != Head::EMPTY
                        && (*action == Action::Tau || set.image(*action) == Ok(None))
                }
                None => *action == Action::Tau && to.as_recursive().is_some(),
            };
            onward.push(
                steps
                    .into_iter()
                    .filter(is_unseen)
                    .map(|(_, to)| states.insert_full(to).0)
                    .collect(),
            );
            equations.push(equation);
        }
        for cluster in members(&components(states.len(), |from| onward[from].iter().copied())) {
            let is_cycle = cluster.len() > 1 || onward[cluster[0]].contains(&cluster[0]);
            let premises = cluster.iter().map(|at| equations[*at].clone()).collect_vec();
            for entry in cluster.iter().map(|at| within(&states[*at])) {
                self.basics.meter.node(premises.len()).ok()?;
                let exit = is_cycle
                    .then(|| self.by_principle(Principle::Cfar, &entry, premises.clone()))
                    .flatten();
                self.exits.insert(entry, exit);
            }
        }
        Some(())
    }

    /// The derivation from a summand to one that leads to no silent cycle, where CFAR gives one.
    pub fn leaving_cycles(&mut self, summand: &Term) -> Option<Derivation> {
        let principles = self.theory.principles();
        let may_cycle = |(_, body): &(Action, Term)| {
            principles.has(Principle::Cfar)
                && principles.guards == Guards::Visible
                && (body.as_recursive().is_some()
                    || matches!(body.head(), Head::Op(Operator::Map(Effect::Hide, _))))
        };
        let Some((action, body)) = self.basics.as_step(summand).filter(may_cycle) else {
            return Some(Derivation::same(summand.clone()));
        };
        if !self.exits.contains_key(&body) {
            self.find_clusters(&body)?;
        }
        let Some(exit) = self.exits.get(&body).cloned().flatten() else {
            return Some(Derivation::same(summand.clone()));
        };
        let [x] = self.theory.variables();
        let law = Equation::new(
            self.basics.step(action, &self.basics.step(Action::Tau, &x)),
            self.basics.step(action, &x),
        );
        let (_, exits) = self.basics.as_step(exit.to())?;
        let entering = self.basics.by_law(law.clone(), &[(&x, body)])?.reversed();
        let exit = self.basics.ended(exit)?;
        Some(
            entering
                .then(self.basics.after(action, exit)?)
                .then(self.basics.by_law(law, &[(&x, exits)])?),
        )
    }
}
