//! Boolean circuits for the SAT solver. Constants are folded, and equal gates are one.

use super::solver::{Watch, solver};
use crate::budget::{Meter, Stop};
use batsat::{Lit, Solver, SolverInterface, lbool};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Bit {
    Known(bool),
    Open(Lit),
}

impl std::ops::Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        match self {
            Bit::Known(truth) => Bit::Known(!truth),
            Bit::Open(literal) => Bit::Open(!literal),
        }
    }
}

pub struct Circuit {
    pub solver: Solver<Watch>,
    conjunctions: FxHashMap<SmallVec<[Lit; 4]>, Lit>,
}

impl Circuit {
    pub fn new(meter: Meter) -> Circuit {
        Circuit { solver: solver(meter), conjunctions: FxHashMap::default() }
    }

    pub fn meter(&mut self) -> &mut Meter {
        &mut self.solver.cb_mut().meter
    }

    pub fn input(&mut self) -> Bit {
        Bit::Open(Lit::new(self.solver.new_var_default(), true))
    }

    /// The literals among the bits, unless one of those is `deciding`.
    fn literals(bits: impl IntoIterator<Item = Bit>, deciding: bool) -> Option<SmallVec<[Lit; 4]>> {
        let mut literals = SmallVec::<[Lit; 4]>::new();
        for bit in bits {
            match bit {
                Bit::Known(truth) if truth == deciding => return None,
                Bit::Known(_) => {}
                Bit::Open(literal) => literals.push(literal),
            }
        }
        literals.sort_unstable();
        literals.dedup();
        Some(literals)
    }

    /// Adds that one of the bits is true.
    pub fn require(&mut self, bits: impl IntoIterator<Item = Bit>) -> Result<(), Stop> {
        let Some(clause) = Circuit::literals(bits, true) else { return Ok(()) };
        self.meter().tick(2 + clause.len())?;
        self.meter().store(clause.len())?;
        self.solver.add_clause_reuse(&mut clause.into_vec());
        Ok(())
    }

    pub fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Result<Bit, Stop> {
        self.meter().tick(1)?;
        let Some(inputs) = Circuit::literals(bits, false) else { return Ok(Bit::Known(false)) };
        match inputs[..] {
            [] => return Ok(Bit::Known(true)),
            [single] => return Ok(Bit::Open(single)),
            _ if let Some(known) = self.conjunctions.get(&inputs) => return Ok(Bit::Open(*known)),
            _ => {}
        }
        let output = Lit::new(self.solver.new_var_default(), true);
        self.meter().node(inputs.len())?;
        self.solver.cb_mut().gates += 1;
        for input in &inputs {
            self.require([!output, *input].map(Bit::Open))?;
        }
        self.require(inputs.iter().map(|it| !*it).chain([output]).map(Bit::Open))?;
        self.conjunctions.insert(inputs, output);
        Ok(Bit::Open(output))
    }

    pub fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Result<Bit, Stop> {
        self.all(bits.into_iter().map(|it| !it)).map(|it| !it)
    }

    /// The value of a bit in the solution. An input that is newer than that is false.
    pub fn holds(&self, bit: Bit) -> bool {
        match bit {
            Bit::Known(truth) => truth,
            Bit::Open(literal) => self.solver.value_lit(literal) == lbool::TRUE,
        }
    }
}
