//! The valuations that tell all different terms apart, where symbolic steps are exact: the paper's
//! for CCS and for interleaving, and one after their pattern for a table.

use crate::budget::{Meter, Stop};
use crate::kernel::lts::State;
use crate::semantics::lts::store::fold_states;
use crate::semantics::question::Semantics;
use crate::term::{Action, Equation, Operator, Substitution, Term};
use crate::theory::instances;
use itertools::Itertools;
use rustc_hash::FxHashMap;

impl Semantics<'_> {
    /// The actions that each variable must offer.
    pub fn first_steps(self, equation: &Equation) -> Vec<Action> {
        let theory = self.theory;
        if self.has_table() {
            instances::finite_alphabet(theory, equation.actions())
        } else if theory.communicates() {
            let symmetry = theory.symmetry([], &[]);
            let written =
                equation.actions().into_iter().filter(|action| action.is_visible()).collect_vec();
            let spare = symmetry.with_generic(1).into_iter().take(usize::from(written.is_empty()));
            written
                .into_iter()
                .chain(spare)
                .flat_map(|action| symmetry.pair(action))
                .sorted()
                .dedup()
                .collect()
        } else {
            vec![self.silent()]
        }
    }

    /// Any action that does not communicate can stand in for `tau`.
    fn silent(self) -> Action {
        self.theory.inert_action().or(self.theory.alphabet().listed().next()).unwrap_or(Action::Tau)
    }

    /// A bound on the number of steps of each state, if each variable has `fan` of them.
    fn width(self, equation: &Equation, fan: usize) -> Result<usize, Stop> {
        let mut store = self.store();
        let sides = [store.of_term(&equation.left)?, store.of_term(&equation.right)?];
        let width = |side: State| {
            let widths =
                fold_states(&store.graph, side, |steps, widths: &FxHashMap<State, usize>| {
                    let own = |label| match store.graph.labels.signal(label) {
                        signal if self.has_table() => {
                            fan.saturating_pow(signal.unknowns.len() as u32)
                        }
                        signal if signal.action.is_none() => fan,
                        _ => 1,
                    };
                    steps
                        .iter()
                        .map(|step| widths[&step.to].max(own(step.label)))
                        .fold(0, usize::saturating_add)
                });
            widths[&side]
        };
        Ok(width(sides[0]).max(width(sides[1])))
    }

    /// The valuation for `equation`, with its variables in sorted order.
    pub fn distinguishing_valuation(
        self,
        equation: &Equation,
        first_steps: &[Action],
    ) -> Result<Substitution, Stop> {
        let variables = equation.variables().into_iter().sorted().collect_vec();
        let fan = first_steps.len();
        let width = self.width(equation, fan)?;
        let mut meter = self.budget.meter();
        meter.fits(width.saturating_mul(fan * Meter::CELLS_PER_NODE))?;
        let is_prime =
            |number: &usize| (2..=number.isqrt()).all(|divisor| !number.is_multiple_of(divisor));
        let codes: Vec<Vec<usize>> = if self.has_table() || !self.theory.communicates() {
            (0..variables.len())
                .map(|at| (1..=fan).map(|step| width + at * fan + step).collect())
                .collect()
        } else {
            let primes = (width.max(fan) + 1..).filter(is_prime).take(variables.len());
            primes.map(|prime| (1..=fan).map(|factor| factor * prime).collect()).collect()
        };
        // phi[i] = tau + tau.tau + … + tau^i
        let mut tower = Term::nil();
        let mut phi = vec![Term::nil()];
        for index in 1..=codes.iter().flatten().copied().max().unwrap_or(0) {
            meter.node(Meter::CELLS_PER_NODE)?;
            tower = Term::prefix(self.silent(), tower);
            let before = (index > 1).then(|| phi[index - 1].clone());
            phi.push(Term::chain(Operator::Sum, before.into_iter().chain([tower.clone()])));
        }
        let value = |codes: Vec<usize>| {
            let summands = first_steps
                .iter()
                .zip(codes)
                .map(|(action, code)| Term::prefix(*action, phi[code].clone()));
            Term::chain(Operator::Sum, summands)
        };
        Ok(variables.into_iter().zip(codes.into_iter().map(value)).collect())
    }
}
