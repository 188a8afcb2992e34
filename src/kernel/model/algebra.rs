//! A finite algebra over the elements `0, 1, …`, where the process `0` is the element `0`.

use crate::budget::{Meter, Stop};
use crate::term::{Action, Equation, Head, Name, OrderedMap, Parameter, Relation};
use crate::theory::{Alphabet, Sort, Theory, instances};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// The values of one operation, with the last argument varying fastest.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Table {
    pub arity: usize,
    pub values: Vec<usize>,
}

impl Table {
    /// The value for these arguments, in an algebra of this size.
    pub fn at(&self, size: usize, args: impl IntoIterator<Item = usize>) -> usize {
        self.values[args.into_iter().fold(0, |cell, arg| cell * size + arg)]
    }
}

/// Which symbols share a table. That lets a small model serve a large or infinite alphabet.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Representatives {
    /// Each action, set and renaming has its own table, and all numbers have that of 0.
    #[default]
    None,
    /// The same, but the numbers up to this one have their own tables, and the greater ones have its table.
    Numbers(u32),
    /// Each action that is not listed has the table of the last one listed. All sets share one
    /// table for each operator, and so do all renamings and all numbers.
    Beside(Vec<Action>),
}

#[derive(Clone, Debug)]
pub struct Algebra {
    pub size: usize,
    /// The alphabet that the schemata are read over.
    pub alphabet: Alphabet,
    pub representatives: Representatives,
    pub tables: OrderedMap<Head, Table>,
    /// The pairs `[p, q]` with `p <= q`. Without it, `<=` is equality.
    pub order: Option<BTreeSet<[usize; 2]>>,
}

impl Representatives {
    /// The greatest number that has a table of its own.
    pub fn last_number(&self) -> u32 {
        if let Representatives::Numbers(last) = self { *last } else { 0 }
    }

    /// The symbol whose table `head` has.
    pub fn of(&self, head: Head) -> Head {
        match (self, head.parameter()) {
            (Representatives::Beside(own), Some(Parameter::Action(action))) => match own.last() {
                Some(other) if !own.contains(&action) => head.with((*other).into()),
                _ => head,
            },
            (Representatives::Beside(_), Some(_)) => {
                head.operator().map_or(head, |it| Head::Op(it.family()))
            }
            (_, Some(Parameter::Number(number))) => {
                head.with(Parameter::Number(number.min(self.last_number())))
            }
            _ => head,
        }
    }

    /// Instances of the axioms that hold in an algebra only if all over the alphabet do. Of a family
    /// without end they are only those of the first members.
    pub fn obligations(
        &self,
        theory: &Theory,
        alphabet: &Alphabet,
        meter: &mut Meter,
    ) -> Result<Vec<(Name, Equation)>, Stop> {
        // A label that is outside the model's alphabet is not defined there.
        let theory = theory.over(alphabet.clone());
        let mut obligations = Vec::new();
        let Representatives::Beside(own) = self else {
            let range =
                instances::parameters_over(&theory, &alphabet.listed().collect_vec(), meter)?;
            for axiom in theory.axioms() {
                let mut range = range.clone();
                if axiom.over.binders.iter().any(|(_, sort)| *sort == Sort::Nat) {
                    let last = axiom.over.number_bound(self.last_number());
                    range.extend((0..=last).map(Parameter::Number));
                }

                let own = instances::over(&theory, &axiom.listed(), &range, meter)?;
                obligations.extend(own.into_iter().map(|(_, it)| (axiom.name, it)));
            }
            return Ok(obligations);
        };
        // The algebra treats the actions that are not listed alike, so the cases of a schema suffice.
        let symmetry = theory.symmetry(own.iter().copied(), &[]);
        for axiom in theory.axioms() {
            let cases = symmetry.instances(axiom, meter)?.into_iter();
            let shared = cases.map(|(_, case)| case.map(|side| side.with_heads(&|it| self.of(it))));
            obligations.extend(shared.unique().map(|it| (axiom.name, it)));
        }
        Ok(obligations)
    }
}

/// Whether the operation is associative, commutative and idempotent on the elements.
pub(super) fn is_semilattice(elements: &[usize], plus: impl Fn(usize, usize) -> usize) -> bool {
    itertools::iproduct!(elements, elements, elements).all(|(&p, &q, &r)| {
        plus(p, p) == p && plus(p, q) == plus(q, p) && plus(plus(p, q), r) == plus(p, plus(q, r))
    })
}

impl Algebra {
    pub fn relates(&self, relation: Relation, pair: [usize; 2]) -> bool {
        match (relation, &self.order) {
            (Relation::Below, Some(order)) => order.contains(&pair),
            _ => pair[0] == pair[1],
        }
    }

    pub fn table(&self, head: Head) -> Option<&Table> {
        self.tables.get(&self.representatives.of(head)).or_else(|| self.table_of_process(head))
    }
}
