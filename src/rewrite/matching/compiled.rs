//! The fast form of a rule, for the normaliser. A left side without flat operators becomes one
//! list of tests for each order of its commutative arguments, and a right side becomes a list of
//! instructions, so that applying a rule neither backtracks nor recurses.

use super::pattern::Symbol;
use crate::budget::Budget;
use crate::form::Node;
use crate::stack::deep;
use crate::term::{Action, Head, Name, OrderedSet, Term};
use crate::theory::{Calculus, Partial, Quantifier};
use egg::Id;
use itertools::Itertools;

/// A left side is matched this way if its variables and inner nodes fit in these registers.
pub const REGISTERS: usize = 12;

/// A set of kinds of head.
#[derive(Clone, Copy)]
pub struct Kinds(u16);

impl Kinds {
    pub const ALL: Kinds = Kinds(u16::MAX);

    #[inline]
    pub fn of(head: Head) -> Kinds {
        Kinds(1 << head.kind())
    }

    /// The heads that a symbol can accept.
    fn accepted_by(symbol: &Symbol) -> Kinds {
        match symbol {
            Symbol::Exact(Head::Var(_)) => Kinds::ALL,
            Symbol::Open(Head::Action(like), _) => {
                let actions =
                    [Some(*like), like.complement(), Some(Action::Tau)].into_iter().flatten();
                Kinds(actions.fold(0, |kinds, action| kinds | Kinds::of(Head::Action(action)).0))
            }
            Symbol::Exact(head) | Symbol::Open(head, _) => Kinds::of(*head),
        }
    }

    #[inline]
    pub fn meets(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }
}

enum Test {
    /// The node in a register has this symbol, and its arguments go to these registers.
    Open(usize, Symbol, Vec<usize>),
    Same(usize, usize),
}

/// One order of a left side. The first registers are the slots of the rule's variables.
pub struct Variant {
    /// What the first two arguments can be.
    pub kinds: [Kinds; 2],
    root: Symbol,
    args: Vec<usize>,
    tests: Vec<Test>,
}

/// Whether a node is a state that other paths may reach too, so that its result is worth keeping.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Residual,
    Passing,
}

/// Instructions push normal forms on the stack of summands.
pub enum Instruction {
    Variable(usize),
    /// Starts an argument, whose summands [`Instruction::Close`] replaces by their sum.
    Open,
    Close,
    /// Replaces this many arguments by the summands of the node over them.
    Build(Symbol, usize, Reach),
    /// Two lists of summands become one, which takes no work.
    Concatenate,
}

pub struct Planner<'a> {
    pub calculus: Calculus,
    pub slots: &'a OrderedSet<Name>,
    pub over: &'a Quantifier,
    pub is_flat: &'a dyn Fn(Head) -> bool,
    pub commutes: &'a dyn Fn(Head) -> bool,
}

impl Planner<'_> {
    fn orders(&self, term: &Term) -> Vec<Term> {
        let straight = term.args().iter().map(|arg| self.orders(arg)).multi_cartesian_product();
        let orders = straight.flat_map(|args| {
            let swapped = (self.commutes)(term.head())
                .then(|| Term::new(term.head(), args.iter().rev().cloned()));
            [Term::new(term.head(), args)].into_iter().chain(swapped)
        });
        orders.unique().collect()
    }

    /// The variants of a left side, or `None` if it needs the general matcher.
    pub fn variants(&self, left: &Term) -> Option<Vec<Variant>> {
        let is_plain = left.size() + self.slots.len() <= 2 * REGISTERS
            && !left.occurrences().any(|part| (self.is_flat)(part.head()));
        let orders = is_plain
            .then(|| self.orders(left))
            .filter(|orders| orders.len() <= Budget::COMPILED_VARIANTS)?;
        orders.iter().map(|order| self.variant(order)).collect()
    }

    fn variant(&self, left: &Term) -> Option<Variant> {
        let mut tests = Vec::new();
        let mut unread = std::collections::VecDeque::new();
        let mut is_set = vec![false; self.slots.len()];
        let mut used = self.slots.len();
        let mut assign = |term: &Term,
                          unread: &mut std::collections::VecDeque<(usize, Term)>|
         -> Vec<usize> {
            let register =
                |arg: &Term| match arg.as_var().and_then(|name| self.slots.get_index_of(&name)) {
                    Some(slot) if !is_set[slot] => {
                        is_set[slot] = true;
                        slot
                    }
                    _ => {
                        unread.push_back((used, arg.clone()));
                        used += 1;
                        used - 1
                    }
                };
            term.args().iter().map(register).collect()
        };
        let args = assign(left, &mut unread);
        while let Some((register, term)) = unread.pop_front() {
            tests.push(match term.as_var().and_then(|name| self.slots.get_index_of(&name)) {
                Some(slot) => Test::Same(register, slot),
                None => Test::Open(
                    register,
                    Symbol::of(term.head(), self.over),
                    assign(&term, &mut unread),
                ),
            });
        }
        let kinds = [0, 1].map(|at| {
            left.args()
                .get(at)
                .map_or(Kinds::ALL, |arg| Kinds::accepted_by(&Symbol::of(arg.head(), self.over)))
        });
        (used <= REGISTERS).then(|| Variant {
            kinds,
            root: Symbol::of(left.head(), self.over),
            args,
            tests,
        })
    }

    pub fn program(&self, right: &Term) -> Vec<Instruction> {
        let mut program = Vec::new();
        self.emit(right, Reach::Passing, &mut program);
        program
    }

    fn emit(&self, term: &Term, reach: Reach, program: &mut Vec<Instruction>) {
        if let Some(slot) = term.as_var().and_then(|name| self.slots.get_index_of(&name)) {
            return program.push(Instruction::Variable(slot));
        }
        let head = term.head();
        let concatenates = head == Head::SUM && (self.is_flat)(head);
        for (position, arg) in term.args().iter().enumerate() {
            let needs_sum = !concatenates && arg.as_var().is_none();
            let inner = if self.calculus.is_residual(head, position)
                || concatenates && reach == Reach::Residual
            {
                Reach::Residual
            } else {
                Reach::Passing
            };
            program.extend(needs_sum.then_some(Instruction::Open));
            deep(|| self.emit(arg, inner, program));
            program.extend(needs_sum.then_some(Instruction::Close));
        }
        program.push(if concatenates {
            Instruction::Concatenate
        } else {
            Instruction::Build(Symbol::of(head, self.over), term.args().len(), reach)
        });
    }
}

impl Variant {
    /// Fills the registers and the binders if the node matches. `nodes` has each class's node.
    #[inline]
    pub fn matches(
        &self,
        nodes: &[Node],
        head: Head,
        args: &[Id],
        registers: &mut [Id; REGISTERS],
        actions: &mut Partial,
    ) -> bool {
        if !self.root.accepts(head, actions) {
            return false;
        }
        for (register, id) in self.args.iter().zip(args) {
            registers[*register] = *id;
        }
        self.tests.iter().all(|test| match test {
            Test::Same(a, b) => registers[*a] == registers[*b],
            Test::Open(register, symbol, targets) => {
                let node = &nodes[usize::from(registers[*register])];
                for (register, id) in targets.iter().zip(&node.args) {
                    registers[*register] = *id;
                }
                symbol.accepts(node.head, actions)
            }
        })
    }
}
