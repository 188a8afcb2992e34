//! Completion's own hash-consed terms, with numbered variables. Terms made while a pair is weighed
//! are released again, so the table stays small.

use crate::term::{Head, Name, Operator, Term};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use std::hash::BuildHasher;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Ref(u32);

/// A goal's variables are constants here, as `Fixed(Head::Var(_))`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum CellSymbol {
    Variable(u32),
    Fixed(Head),
}

pub struct Cell {
    pub symbol: CellSymbol,
    pub args: SmallVec<[Ref; 2]>,
    pub weight: u32,
    pub is_ground: bool,
    /// How often each variable occurs, if the term is small enough for that to fit.
    pub occurrences: Option<[u8; 8]>,
    hash: u64,
    /// Equal for terms that are equal modulo AC. A collision only loses an equation.
    ac_hash: u64,
    /// The epoch in which the term was found to be normal.
    normal: u32,
}

/// A term for each variable that matching has bound.
#[derive(Default)]
pub struct Bindings(SmallVec<[Option<Ref>; 8]>);

impl Bindings {
    pub fn get(&self, variable: u32) -> Option<Ref> {
        self.0.get(variable as usize).copied().flatten()
    }
}

/// How a term's variables are imported.
pub enum Variables {
    Frozen,
    Numbered(Vec<Name>),
}

pub struct Bank {
    cells: Vec<Cell>,
    table: HashTable<Ref>,
    ac: Vec<Operator>,
    epoch: u32,
    /// The least constant in the order.
    pub least: Head,
}

impl std::ops::Index<Ref> for Bank {
    type Output = Cell;

    fn index(&self, term: Ref) -> &Cell {
        &self.cells[term.0 as usize]
    }
}

/// The position of `item` in `seen`, which it joins if it is new.
pub fn number<T: PartialEq>(seen: &mut Vec<T>, item: T) -> u32 {
    let position = seen.iter().position(|known| *known == item).unwrap_or_else(|| {
        seen.push(item);
        seen.len() - 1
    });
    position as u32
}

/// A hash of the symbol's text, since interning order must not decide which equations are kept.
fn stable_hash(symbol: CellSymbol) -> u64 {
    match symbol {
        CellSymbol::Variable(number) => u64::from(number),
        CellSymbol::Fixed(head) => {
            let kinds = (
                std::mem::discriminant(&head),
                head.action().map(|it| std::mem::discriminant(&it)),
                head.operator().map(|it| std::mem::discriminant(&it)),
            );
            let hash = FxBuildHasher.hash_one((kinds, head.name().map(Name::as_str)));
            let has_parameter = head.operator().and_then(Operator::parameter).is_some();
            if has_parameter { FxBuildHasher.hash_one(head.title(1)) } else { hash }
        }
    }
}

fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 31)
        .wrapping_add(0x9E37_79B9_7F4A_7C15)
        .wrapping_mul(0xD6E8_FEB8_6659_FD93);
    value ^ value >> 29
}

impl Bank {
    pub fn new(mut ac: Vec<Operator>, least: Head) -> Bank {
        ac.dedup();
        Bank { cells: Vec::new(), table: HashTable::new(), ac, epoch: 1, least }
    }

    pub fn ac_operators(&self) -> &[Operator] {
        &self.ac
    }

    pub fn make(&mut self, symbol: CellSymbol, args: SmallVec<[Ref; 2]>) -> Ref {
        let hash = FxBuildHasher.hash_one((symbol, &args[..]));
        if let Some(known) = self
            .table
            .find(hash, |known| self[*known].symbol == symbol && self[*known].args == args)
        {
            return *known;
        }
        let ac_hash = match symbol {
            CellSymbol::Fixed(Head::Op(operator)) if self.ac.contains(&operator) => {
                let salt = FxBuildHasher.hash_one(self.ac.iter().position(|it| *it == operator));
                let share = |arg: &Ref| {
                    if self[*arg].symbol == symbol {
                        self[*arg].ac_hash
                    } else {
                        mix(self[*arg].ac_hash ^ salt)
                    }
                };
                args.iter().map(share).fold(0, u64::wrapping_add)
            }
            _ => args.iter().fold(mix(stable_hash(symbol)), |hash, arg| {
                mix(hash.rotate_left(7) ^ self[*arg].ac_hash)
            }),
        };
        let weight = args.iter().fold(1u32, |weight, arg| weight.saturating_add(self[*arg].weight));
        let is_ground =
            matches!(symbol, CellSymbol::Fixed(_)) && args.iter().all(|arg| self[*arg].is_ground);
        let own = match symbol {
            CellSymbol::Variable(at) => (at < 8).then(|| (1u64 << (8 * at)).to_le_bytes()),
            CellSymbol::Fixed(_) => (weight <= u32::from(u8::MAX)).then_some([0; 8]),
        };
        let occurrences = args.iter().fold(own, |sum, arg| {
            sum.zip(self[*arg].occurrences).map(|(p, q)| std::array::from_fn(|at| p[at] + q[at]))
        });
        let term = Ref(self.cells.len() as u32);
        self.cells.push(Cell {
            symbol,
            args,
            weight,
            is_ground,
            occurrences,
            hash,
            ac_hash,
            normal: 0,
        });
        self.table.insert_unique(hash, term, |known| self.cells[known.0 as usize].hash);
        term
    }

    pub fn mark(&self) -> usize {
        self.cells.len()
    }

    /// Forgets every term made since `mark`.
    pub fn release(&mut self, mark: usize) {
        for (at, cell) in (mark..).zip(self.cells.drain(mark..)) {
            if let Ok(entry) = self.table.find_entry(cell.hash, |known| known.0 as usize == at) {
                entry.remove();
            }
        }
    }

    pub fn same_modulo_ac(&self, left: Ref, right: Ref) -> bool {
        self[left].ac_hash == self[right].ac_hash
    }

    pub fn is_normal(&self, term: Ref) -> bool {
        self[term].normal == self.epoch
    }

    pub fn set_normal(&mut self, term: Ref) {
        self.cells[term.0 as usize].normal = self.epoch;
    }

    pub fn forget_normal(&mut self) {
        self.epoch += 1;
    }

    pub fn import(&mut self, term: &Term, variables: &mut Variables) -> Ref {
        let symbol = match (term.as_var(), &mut *variables) {
            (Some(name), Variables::Numbered(seen)) => CellSymbol::Variable(number(seen, name)),
            _ => CellSymbol::Fixed(term.head()),
        };
        let args = term
            .args()
            .iter()
            .map(|arg| crate::stack::deep(|| self.import(arg, variables)))
            .collect();
        self.make(symbol, args)
    }

    pub fn with_arg(&mut self, term: Ref, at: usize, arg: Ref) -> Ref {
        let mut args = self[term].args.clone();
        args[at] = arg;
        self.make(self[term].symbol, args)
    }

    /// The term with each variable replaced by what `value` makes of its number.
    pub fn map_variables(
        &mut self,
        term: Ref,
        value: &mut impl FnMut(&mut Bank, u32) -> Ref,
    ) -> Ref {
        match self[term].symbol {
            _ if self[term].is_ground => term,
            CellSymbol::Variable(variable) => value(self, variable),
            symbol => {
                let args = self[term]
                    .args
                    .clone()
                    .into_iter()
                    .map(|arg| self.map_variables(arg, value))
                    .collect();
                self.make(symbol, args)
            }
        }
    }

    /// Numbers the variables in the order in which `seen` has met them.
    pub fn renumber(&mut self, term: Ref, seen: &mut Vec<u32>) -> Ref {
        self.map_variables(term, &mut |bank, variable| {
            bank.make(CellSymbol::Variable(number(seen, variable)), SmallVec::new())
        })
    }

    /// An unbound variable becomes the least term.
    pub fn instantiate(&mut self, term: Ref, bindings: &Bindings) -> Ref {
        self.map_variables(term, &mut |bank, variable| {
            bindings
                .get(variable)
                .unwrap_or_else(|| bank.make(CellSymbol::Fixed(bank.least), SmallVec::new()))
        })
    }

    pub fn matches(&self, pattern: Ref, term: Ref, bindings: &mut Bindings) -> bool {
        let general = &self[pattern];
        let special = &self[term];
        match general.symbol {
            _ if general.is_ground => pattern == term,
            CellSymbol::Variable(variable) => {
                let variable = variable as usize;
                if bindings.0.len() <= variable {
                    bindings.0.resize(variable + 1, None);
                }
                *bindings.0[variable].get_or_insert(term) == term
            }
            symbol => {
                symbol == special.symbol
                    && general.weight <= special.weight
                    && general
                        .args
                        .iter()
                        .zip(&special.args)
                        .all(|(pattern, term)| self.matches(*pattern, *term, bindings))
            }
        }
    }
}
