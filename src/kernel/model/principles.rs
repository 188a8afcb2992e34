//! Conditions under which RDP, RSP and CFAR hold in a finite algebra. The manual has them under `models`.

use super::algebra::{Algebra, Table, is_semilattice};
use super::processes::FrameValues;
use crate::budget::{Meter, Stop};
use crate::kernel::rejection::{Fault, Rejection, require_of};
use crate::term::{self, Action, Equation, Head, Operator};
use crate::theory::{Principle, Theory};
use itertools::Itertools;

/// The equation of each process that the goal or an axiom needs the definition of. `None` if one is a state of a file.
pub fn defining_equations<'a>(
    theory: &'a Theory,
    goals: impl IntoIterator<Item = &'a Equation>,
) -> Option<Vec<Equation>> {
    let all = theory.axioms().iter().map(|it| &it.equation).chain(goals);
    let mut equations = Vec::new();
    for definitions in term::definitions(all.flat_map(Equation::terms)) {
        let mut own = definitions.equations().peekable();
        own.peek()?;
        equations.extend(own.map(|(process, body)| Equation::new(process, body)));
    }
    Some(equations)
}

/// Whether a name may be guarded by standing at this argument.
pub fn may_guard(theory: &Theory, head: Head, at: usize) -> bool {
    match head.operator().filter(|it| it.is_declared()) {
        Some(operator) => {
            let rules = theory.signature().rules(operator);
            rules.iter().flat_map(|rule| &rule.premises).all(|it| it.argument != at)
        }
        None => theory.calculus().is_residual(head, at),
    }
}

impl Algebra {
    /// The tables of the operators, which is all but those of processes with definitions.
    fn operations(&self) -> impl Iterator<Item = (Head, &Table)> {
        let tables = self.tables.iter().map(|(head, table)| (*head, table));
        tables.filter(|(head, _)| !matches!(head, Head::Op(Operator::Recursive(_))))
    }

    /// For each argument of each operation: the values for two elements there, with the other arguments the same.
    fn varied(
        &self,
        mut visit: impl FnMut((Head, usize), [usize; 2], [usize; 2]),
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        for (head, Table { arity, values }) in self.operations() {
            for at in 0..*arity {
                let weight = self.size.pow((arity - 1 - at) as u32);
                meter.tick(values.len().saturating_mul(self.size))?;
                for ((cell, value), q) in values.iter().enumerate().cartesian_product(0..self.size)
                {
                    let p = cell / weight % self.size;
                    visit((head, at), [p, q], [*value, values[cell - p * weight + q * weight]]);
                }
            }
        }
        Ok(())
    }

    /// Whether enough guards above an element leave nothing of it.
    fn contracts(&self, theory: &Theory, meter: &mut Meter) -> Result<bool, Stop> {
        let identity = (0..self.size).collect_vec();
        let guards =
            self.operations().flat_map(|(head, table)| (0..table.arity).map(move |at| (head, at)));
        let guards: term::OrderedSet<_> =
            guards.filter(|(head, at)| may_guard(theory, *head, *at)).collect();
        // Each element with the least of its class, in a congruence that gets finer.
        let mut coarser = vec![0; self.size];
        loop {
            let mut finer = identity.clone();
            let mut before = Vec::new();
            while before != finer {
                before.clone_from(&finer);
                let join = |place, [p, q]: [usize; 2], [u, v]: [usize; 2]| {
                    let [least, other] = [finer[u].min(finer[v]), finer[u].max(finer[v])];
                    let is_guarded = coarser[p] == coarser[q] && guards.contains(&place);
                    if least != other && (finer[p] == finer[q] || is_guarded) {
                        finer.iter_mut().filter(|it| **it == other).for_each(|it| *it = least);
                    }
                };
                self.varied(join, meter)?;
            }
            if finer == coarser {
                return Ok(finer == identity);
            }
            coarser = finer;
        }
    }

    /// Whether `+` is the join of an order in which each operation is monotone, and each frame in its holes.
    fn is_monotone(&self, frames: &FrameValues, meter: &mut Meter) -> Result<bool, Stop> {
        let Some(sums) = self.table(Head::SUM) else { return Ok(false) };
        let plus = |p: usize, q: usize| sums.values[p * self.size + q];
        meter.tick(self.size.pow(3))?;
        let mut is_monotone = is_semilattice(&Vec::from_iter(0..self.size), plus);
        self.varied(|_, [p, q], [u, v]| is_monotone &= plus(p, q) != q || plus(u, v) == v, meter)?;
        let is_below = |p: &usize, q: &usize| plus(*p, *q) == *q;
        meter.tick(frames.len().saturating_pow(2))?;
        for (((frame, small), p), ((other, large), q)) in frames.iter().cartesian_product(frames) {
            if frame == other && small.iter().zip(large).all(|(p, q)| is_below(p, q)) {
                is_monotone &= is_below(p, q);
            }
        }
        let has_holes = frames.keys().any(|(_, holes)| !holes.is_empty());
        let has_least = (0..self.size).any(|p| (0..self.size).all(|q| is_below(&p, &q)));
        Ok(is_monotone && (has_least || !has_holes))
    }

    /// Accepts that the theory's principles hold, for the definitions in the goal too. The tables must be full.
    pub(super) fn check_principles(
        &self,
        theory: &Theory,
        goal: &Equation,
        frames: &FrameValues,
        meter: &mut Meter,
    ) -> Result<(), Rejection> {
        for principle in theory.principles().iter() {
            let holds = match principle {
                Principle::Rdp => {
                    let equations = defining_equations(theory, [goal])
                        .ok_or_else(|| Fault::PrincipleFails.about(principle))?;
                    for equation in equations {
                        let holds = self.failure(&equation, meter)?.is_none();
                        require_of(principle, holds, Fault::PrincipleFails)?;
                    }
                    self.contracts(theory, meter)? || self.is_monotone(frames, meter)?
                }
                Principle::Rsp => self.contracts(theory, meter)?,
                Principle::Cfar => {
                    let [x, y] = theory.variables();
                    let forgetful = Equation::new(x, y)
                        .map(|side| theory.calculus().step(Action::Tau, side.clone()));
                    !theory.has_prefix(Action::Tau) || self.failure(&forgetful, meter)?.is_none()
                }
            };
            require_of(principle, holds, Fault::PrincipleFails)?;
        }
        Ok(())
    }
}
