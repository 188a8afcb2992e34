//! The paper's distinguishing valuations. Two terms that are equal under the valuation for their
//! width are equal under every valuation, for CCS and for interleaving.

use super::process::{Process, Processes};
use crate::budget::{Meter, Stop};
use crate::term::{Action, Equation, Operator, Substitution, Term};
use itertools::Itertools;
use rustc_hash::FxHashMap;

impl Processes<'_> {
    /// The width of the normal form whose summands are the symbolic steps of `process`, for a
    /// valuation that gives each variable `fan` first steps.
    fn width(&self, process: Process, fan: usize) -> usize {
        let widths = self.fold(process, |steps, widths: &FxHashMap<Process, usize>| {
            let own = |label| if self.labels.signal(label).action.is_none() { fan } else { 1 };
            steps
                .iter()
                .map(|step| widths[&step.to].max(own(step.label)))
                .fold(0, usize::saturating_add)
        });
        widths[&process]
    }

    /// The valuation for `equation`, with its variables in sorted order.
    pub fn distinguishing_valuation(&mut self, equation: &Equation) -> Result<Substitution, Stop> {
        let theory = self.theory;
        let variables = equation.variables().into_iter().sorted().collect_vec();
        // Without communication `tau` is an action like any other, so any other can stand in for it.
        let silent = if theory.alphabet.contains(Action::Tau) {
            None
        } else {
            theory.alphabet.listed().next()
        }
        .unwrap_or(Action::Tau);
        let mut first_steps = vec![silent];
        if theory.communicates() {
            let symmetry = theory.symmetry([], &[]);
            let written =
                equation.actions().into_iter().filter(|action| action.is_visible()).collect_vec();
            let spare = symmetry.with_generic(1).into_iter().take(usize::from(written.is_empty()));
            first_steps = written
                .into_iter()
                .chain(spare)
                .flat_map(|action| symmetry.pair(action))
                .sorted()
                .dedup()
                .collect();
        }
        let fan = first_steps.len();
        let (left, right) = (self.of_term(&equation.left)?, self.of_term(&equation.right)?);
        let width = self.width(left, fan).max(self.width(right, fan));
        self.meter.fits(width.saturating_mul(fan * Meter::CELLS_PER_NODE))?;
        let is_prime =
            |number: &usize| (2..=number.isqrt()).all(|divisor| !number.is_multiple_of(divisor));
        let codes: Vec<usize> = match theory.communicates() {
            true => (width.max(fan) + 1..).filter(is_prime).take(variables.len()).collect(),
            false => (width + 1..).take(variables.len()).collect(),
        };
        let mut tower = Term::nil();
        // phi[i] = tau + tau.tau + … + tau^i
        let mut phi = vec![Term::nil()];
        for index in 1..=fan * codes.last().copied().unwrap_or(0) {
            self.meter.node(Meter::CELLS_PER_NODE)?;
            tower = Term::prefix(silent, tower);
            phi.push(Term::chain(
                Operator::Sum,
                (index > 1).then(|| phi[index - 1].clone()).into_iter().chain([tower.clone()]),
            ));
        }
        let value = |code: usize| {
            Term::chain(
                Operator::Sum,
                first_steps
                    .iter()
                    .zip(1..)
                    .map(|(action, factor)| Term::prefix(*action, phi[factor * code].clone())),
            )
        };
        Ok(variables.into_iter().zip(codes.into_iter().map(value)).collect())
    }
}
