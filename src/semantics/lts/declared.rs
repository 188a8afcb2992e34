//! Declared operators on processes, by their operational rules.

use super::store::Processes;
use crate::budget::{Meter, Stop};
use crate::kernel::lts::{State, Step, TransitionSystem, Unknown};
use crate::stack::deep;
use crate::term::{Action, Instantiation, Name, Operator, Term};
use crate::theory::SosRule;

impl Processes<'_> {
    pub fn declared(&mut self, operator: Operator, args: &[State]) -> Result<State, Stop> {
        let key = (operator, args.to_vec());
        if let Some(known) = self.applied.get(&key) {
            return Ok(*known);
        }
        let rules = self.theory.signature().rules(operator);
        let mut tested =
            rules.iter().flat_map(|rule| &rule.premises).map(|premise| args[premise.argument]);
        let mut is_known =
            tested.all(|arg| self.steps(arg).last().is_none_or(|step| !step.label.is_symbolic()));
        // The store has finite processes only, so one that may loop is an unknown.
        is_known &= !self.theory.loops(operator);
        let mut steps = Vec::new();
        if is_known {
            // A rule that is being applied holds stack until its residuals are done.
            self.meter.node(2 * Meter::CELLS_PER_NODE)?;
        }
        for rule in rules {
            is_known = is_known && deep(|| self.fire(rule, operator, args, &mut steps))?;
        }
        let process = match is_known {
            true => self.intern(&mut steps)?,
            false => self.unknown(Unknown::Blocked(operator, args.to_vec()))?,
        };
        self.applied.insert(key, process);
        Ok(process)
    }

    /// Adds the steps by the rule, and says whether those are known.
    fn fire(
        &mut self,
        rule: &SosRule,
        operator: Operator,
        args: &[State],
        steps: &mut Vec<Step>,
    ) -> Result<bool, Stop> {
        let offered = |argument: usize| {
            self.steps(args[argument])
                .iter()
                .map(|step| self.graph.labels.action(step.label))
                .collect()
        };
        let offers: Vec<Vec<Action>> =
            rule.positive().map(|(premise, _)| offered(premise.argument)).collect();
        let Ok(firings) = rule.firings(self.theory, operator, &offers, &mut self.meter)? else {
            return Ok(false);
        };
        for firing in firings {
            let is_barred = firing.forbidden.iter().any(|&(argument, action)| {
                let label = self.graph.labels.of_action(action);
                self.can(args[argument], label)
            });
            if !is_barred {
                let taken = rule.positive().zip(&firing.chosen);
                let successors = taken.map(|((premise, name), at)| {
                    (name, self.steps(args[premise.argument])[*at].to)
                });
                let values: Vec<(Name, State)> = rule
                    .arguments
                    .iter()
                    .copied()
                    .zip(args.iter().copied())
                    .chain(successors)
                    .collect();
                let to =
                    self.target(&rule.target, &values, &Instantiation::renaming(&firing.renaming))?;
                steps.push(Step { label: self.graph.labels.of_action(firing.label), to });
            }
        }
        Ok(true)
    }

    fn target(
        &mut self,
        term: &Term,
        values: &[(Name, State)],
        renaming: &Instantiation,
    ) -> Result<State, Stop> {
        if let Some((_, value)) = values.iter().find(|(name, _)| term.as_var() == Some(*name)) {
            return Ok(*value);
        }
        let args = term
            .args()
            .iter()
            .map(|arg| deep(|| self.target(arg, values, renaming)))
            .collect::<Result<Vec<_>, _>>()?;
        self.apply(renaming.head(term.head()), &args)
    }
}
