//! The SAT solver, held to a budget.

use crate::budget::{Budget, Meter, Stop};
use crate::kernel::Algebra;
use crate::sorting::Ordered;
use crate::term::{Equation, Name, OrderedSet};
use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

pub struct Watch {
    pub meter: Meter,
    /// The gates of a circuit, each of which adds to the work of a conflict.
    pub gates: usize,
    stop: Option<Stop>,
}

impl Callbacks for Watch {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.stop = self.stop.or(self
                .meter
                .tick(Budget::STEPS_PER_CONFLICT + self.gates / Budget::GATES_PER_STEP)
                .err());
        }
    }

    fn stop(&self) -> bool {
        self.stop.is_some()
    }
}

pub enum Solved {
    /// With the goal that fails, and where.
    Model(Box<Algebra>, Equation, Vec<(Name, usize)>),
    Impossible,
    GivenUp,
}

/// An axiom with its variables.
pub type Required<'a> = (&'a Equation, OrderedSet<Name>);

/// The axioms in the order in which their instances are tried.
pub fn by_cost<'a>(axioms: impl IntoIterator<Item = &'a Equation>) -> Vec<Required<'a>> {
    let axioms = axioms.into_iter().map(|axiom| (axiom, axiom.variables()));
    axioms.ordered_by(|(axiom, variables)| (variables.len(), axiom.size())).collect()
}

/// Some instances that fail in an algebra, each with an element for each variable. Axioms with more variables cost far
/// more, so they wait until those with fewer hold.
pub fn failing<'a, 'b>(
    algebra: &Algebra,
    axioms: &'b [Required<'a>],
    meter: &mut Meter,
) -> Result<Vec<(&'b Required<'a>, Vec<usize>)>, Stop> {
    let mut failing = Vec::new();
    for alike in axioms.chunk_by(|(_, first), (_, second)| first.len() == second.len()) {
        for axiom in alike {
            failing.extend(
                algebra
                    .failures(axiom.0, Budget::ADDED_INSTANCES, meter)?
                    .into_iter()
                    .map(|it| (axiom, it)),
            );
        }
        if !failing.is_empty() {
            break;
        }
    }
    Ok(failing)
}

pub fn solver(meter: Meter) -> Solver<Watch> {
    Solver::new(SolverOpts::default(), Watch { meter, gates: 0, stop: None })
}

/// Runs the solver, and says why it has no solution if it has none.
pub fn failure(solver: &mut Solver<Watch>) -> Result<Option<Solved>, Stop> {
    if solver.solve_limited(&[]) == lbool::TRUE {
        return Ok(None);
    }
    match solver.cb().stop {
        Some(stop) if stop.is_external() => Err(stop),
        Some(_) => Ok(Some(Solved::GivenUp)),
        None => Ok(Some(Solved::Impossible)),
    }
}
