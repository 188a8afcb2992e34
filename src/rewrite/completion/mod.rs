//! The last stage: unfailing completion. Critical pairs find the derivations that must first make
//! a term bigger. Each kept equation records the chain of terms that proves it.

mod bank;
mod index;
mod order;
mod overlap;
mod replay;

use crate::budget::{Budget, Meter, Stop};
use crate::kernel::Direction;
use crate::proof::Derivation;
use crate::rewrite::rules::prover::Prover;
use crate::term::{Equation, Head, Parameter, Term};
use crate::theory::instances;
use bank::{Bank, Bindings, Cell, Ref, Variables};
use index::Index;
use overlap::Overlap;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// A clause, by its position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
struct ClauseId(u32);

/// A clause read in one direction.
#[derive(Clone, Copy, PartialEq)]
struct DirectedClause(ClauseId, Direction);

/// A first term, and each next one with the clause that leads to it.
#[derive(Clone)]
struct Chain(Ref, Vec<(ClauseId, Ref)>);

enum ClauseOrigin {
    Given(Derivation),
    Derived(Chain),
}

#[derive(Clone, Copy, PartialEq)]
enum ClauseStatus {
    /// Its left side is always the greater.
    Rule,
    /// Its direction depends on the instance.
    Equation,
    Inactive,
}

struct Clause {
    sides: [Ref; 2],
    status: ClauseStatus,
    origin: ClauseOrigin,
}

/// An equation that waits its turn, stored as the recipe for it.
#[derive(Clone, Copy)]
enum Waiting {
    Clause(ClauseId),
    Pair(Overlap),
    Taken,
}

pub struct Completion<'a> {
    prover: &'a Prover,
    bank: Bank,
    meter: Meter,
    clauses: Vec<Clause>,
    active: Vec<ClauseId>,
    index: Index<DirectedClause>,
    waiting: Vec<Waiting>,
    by_weight: BinaryHeap<Reverse<(u32, usize)>>,
    by_age: VecDeque<usize>,
}

impl Chain {
    fn end(&self) -> Ref {
        self.1.last().map_or(self.0, |(_, term)| *term)
    }

    fn reversed(mut self) -> Chain {
        for (_, term) in self.1.iter_mut() {
            std::mem::swap(term, &mut self.0);
        }
        self.1.reverse();
        self
    }
}

impl<'a> Completion<'a> {
    pub fn new(prover: &'a Prover, budget: Budget) -> Completion<'a> {
        let laws = prover.laws();
        let ac = laws.laws().map(|law| law.operator).filter(|operator| laws.of(*operator).is_ac());
        let theory = prover.theory();
        let least = theory.zero().map_or_else(
            || Head::Action(instances::least_alphabet(theory, [])[0]),
            |zero| zero.head(),
        );
        Completion {
            prover,
            bank: Bank::new(ac.collect(), least),
            meter: budget.meter(),
            clauses: Vec::new(),
            active: Vec::new(),
            index: Index::default(),
            waiting: Vec::new(),
            by_weight: BinaryHeap::new(),
            by_age: VecDeque::new(),
        }
    }

    /// Completes the facts over the actions `universe` until one of the `goals` is joined.
    pub fn run(
        &mut self,
        universe: &[Parameter],
        goals: &[Equation],
    ) -> Result<Option<Derivation>, Stop> {
        for given in self
            .prover
            .instances(universe, &mut self.meter)?
            .into_iter()
            .chain(self.left_commutativity())
        {
            if given.equation().size() <= Budget::COMPLETION_WEIGHT as usize {
                let mut numbering = Variables::Numbered(Vec::new());
                let sides =
                    given.equation().sides().map(|side| self.bank.import(side, &mut numbering));
                self.clauses.push(Clause {
                    sides,
                    status: ClauseStatus::Inactive,
                    origin: ClauseOrigin::Given(given),
                });
                self.enqueue(0, Waiting::Clause(ClauseId(self.clauses.len() as u32 - 1)))?;
            }
        }
        let small = goals.iter().filter(|goal| goal.size() <= Budget::COMPLETION_GOAL_SIZE);
        let mut goals: Vec<[Chain; 2]> = small
            .map(|goal| {
                goal.sides()
                    .map(|side| Chain(self.bank.import(side, &mut Variables::Frozen), Vec::new()))
            })
            .collect();
        let mut selections = 0;
        while let Some(waiting) = self.select(selections) {
            selections += 1;
            let Some(clause) = self.activate(waiting)? else { continue };
            for [left, right] in &mut goals {
                self.normalize(left)?;
                self.normalize(right)?;
                if left.end() == right.end() {
                    let chain = Chain(
                        left.0,
                        left.1.iter().copied().chain(right.clone().reversed().1).collect(),
                    );
                    return Ok(self.replay(&chain, &mut Default::default()));
                }
            }
            self.retire_reducible(clause)?;
            self.overlap_with_active(clause)?;
        }
        Ok(None)
    }

    /// With this law beside the other two, ordered rewriting sorts the operands of an AC operator.
    fn left_commutativity(&self) -> Vec<Derivation> {
        let variables: Vec<Term> =
            self.prover.theory().scope().variable_names().take(3).map(Term::var).collect();
        let nest = |operator, order: [usize; 3]| {
            let [first, second, third] = order.map(|at| variables[at].clone());
            Term::binary(operator, first, Term::binary(operator, second, third))
        };
        let law = |&operator| {
            Derivation::rearrange(
                nest(operator, [0, 1, 2]),
                nest(operator, [1, 0, 2]),
                self.prover.laws(),
            )
        };
        self.bank.ac_operators().iter().map(law).collect()
    }

    fn clause(&self, id: ClauseId) -> &Clause {
        &self.clauses[id.0 as usize]
    }

    fn sides(&self, DirectedClause(clause, direction): DirectedClause) -> [Ref; 2] {
        let [left, right] = self.clause(clause).sides;
        if direction == Direction::LeftToRight { [left, right] } else { [right, left] }
    }

    fn readings(&self, clause: ClauseId) -> impl Iterator<Item = DirectedClause> + use<> {
        let count = match self.clause(clause).status {
            ClauseStatus::Rule => 1,
            ClauseStatus::Equation => 2,
            ClauseStatus::Inactive => 0,
        };
        Direction::BOTH
            .into_iter()
            .take(count)
            .map(move |direction| DirectedClause(clause, direction))
    }

    fn enqueue(&mut self, weight: u32, waiting: Waiting) -> Result<(), Stop> {
        self.by_weight.push(Reverse((weight, self.waiting.len())));
        self.by_age.push_back(self.waiting.len());
        self.waiting.push(waiting);
        self.meter.store(Meter::CELLS_PER_NODE / 4)
    }

    fn select(&mut self, selections: usize) -> Option<Waiting> {
        let is_old = selections % Budget::COMPLETION_AGE_RATIO == Budget::COMPLETION_AGE_RATIO - 1;
        let at = if is_old { self.by_age.pop_front() } else { None }
            .or_else(|| self.by_weight.pop().map(|Reverse((_, at))| at))?;
        Some(std::mem::replace(&mut self.waiting[at], Waiting::Taken))
    }

    /// Normalises a waiting equation and keeps it, unless it says nothing new.
    fn activate(&mut self, waiting: Waiting) -> Result<Option<ClauseId>, Stop> {
        self.meter.tick(1)?;
        let mark = self.bank.mark();
        let chain = match waiting {
            Waiting::Clause(id) => {
                Some(Chain(self.clause(id).sides[0], vec![(id, self.clause(id).sides[1])]))
            }
            Waiting::Pair(overlap) => self.critical_pair(overlap),
            Waiting::Taken => None,
        };
        // The laws that sort operands must stay whole for sorting to be complete.
        let is_sorting_law = |chain: &Chain| {
            matches!(waiting, Waiting::Clause(_)) && self.bank.same_modulo_ac(chain.0, chain.end())
        };
        let chain = match chain {
            Some(chain) if is_sorting_law(&chain) => Some(chain),
            Some(chain) => self.simplified(chain)?,
            None => None,
        };
        let Some(mut chain) = chain else {
            self.bank.release(mark);
            return Ok(None);
        };
        if self.bank.greater(chain.end(), chain.0) {
            chain = chain.reversed();
        }
        let mut renumbering = Vec::new();
        let sides = [chain.0, chain.end()].map(|side| self.bank.renumber(side, &mut renumbering));
        let links = chain
            .1
            .iter()
            .map(|(clause, term)| (*clause, self.bank.renumber(*term, &mut renumbering)))
            .collect();
        let status = if self.bank.greater(sides[0], sides[1]) {
            ClauseStatus::Rule
        } else {
            ClauseStatus::Equation
        };
        let id = ClauseId(self.clauses.len() as u32);
        self.clauses.push(Clause {
            sides,
            status,
            origin: ClauseOrigin::Derived(Chain(sides[0], links)),
        });
        self.active.push(id);
        for reading in self.readings(id) {
            self.index.insert(&self.bank, self.sides(reading)[0], reading);
        }
        self.bank.forget_normal();
        self.meter.node(self.bank.mark() - mark).map(|()| Some(id))
    }

    /// The chain extended at both ends to normal forms, or `None` if these are joinable.
    fn simplified(&mut self, mut chain: Chain) -> Result<Option<Chain>, Stop> {
        self.normalize(&mut chain)?;
        chain = chain.reversed();
        self.normalize(&mut chain)?;
        let left = chain.0;
        let right = chain.end();
        Ok((!self.bank.same_modulo_ac(left, right) && !self.is_subsumed(left, right))
            .then_some(chain))
    }

    fn is_subsumed(&self, left: Ref, right: Ref) -> bool {
        let covers = |reading: DirectedClause| {
            let [from, to] = self.sides(reading);
            let mut bindings = Bindings::default();
            self.clause(reading.0).status == ClauseStatus::Equation
                && self.bank.matches(from, left, &mut bindings)
                && self.bank.matches(to, right, &mut bindings)
        };
        if self.index.candidates(&self.bank, left).into_iter().any(covers) {
            return true;
        }
        let Cell { symbol, args, .. } = &self.bank[left];
        let other = &self.bank[right];
        *symbol == other.symbol
            && args
                .iter()
                .zip(&other.args)
                .all(|(left, right)| left == right || self.is_subsumed(*left, *right))
    }

    fn normalize(&mut self, chain: &mut Chain) -> Result<(), Stop> {
        while let Some(link) = self.step(chain.end())? {
            chain.1.push(link);
        }
        Ok(())
    }

    /// One step that makes the term smaller, outermost first.
    fn step(&mut self, term: Ref) -> Result<Option<(ClauseId, Ref)>, Stop> {
        if self.bank.is_normal(term) {
            return Ok(None);
        }
        self.meter.tick(2)?;
        for reading in self.index.candidates(&self.bank, term) {
            if let Some(result) = self.rewrite(reading, term) {
                return Ok(Some((reading.0, result)));
            }
        }
        for (at, arg) in self.bank[term].args.clone().into_iter().enumerate() {
            if let Some((clause, new)) = crate::stack::deep(|| self.step(arg))? {
                return Ok(Some((clause, self.bank.with_arg(term, at, new))));
            }
        }
        self.bank.set_normal(term);
        Ok(None)
    }

    fn rewrite(&mut self, reading: DirectedClause, term: Ref) -> Option<Ref> {
        let [from, to] = self.sides(reading);
        let status = self.clause(reading.0).status;
        let mut bindings = Bindings::default();
        if status == ClauseStatus::Inactive || !self.bank.matches(from, term, &mut bindings) {
            return None;
        }
        if status != ClauseStatus::Rule && !self.bank.may_be_greater(term, to, &bindings) {
            return None;
        }
        let result = self.bank.instantiate(to, &bindings);
        (status == ClauseStatus::Rule || self.bank.greater(term, result)).then_some(result)
    }

    fn reduces(&mut self, reading: DirectedClause, term: Ref) -> bool {
        self.rewrite(reading, term).is_some()
            || self.bank[term].args.clone().into_iter().any(|arg| self.reduces(reading, arg))
    }

    /// Sends the active clauses that `new` rewrites back to wait.
    fn retire_reducible(&mut self, new: ClauseId) -> Result<(), Stop> {
        self.meter.tick(self.active.len())?;
        for old in self.active.clone().into_iter().filter(|old| *old != new) {
            let sides = self.clause(old).sides;
            let reducible = self
                .readings(new)
                .any(|reading| sides.iter().any(|side| self.reduces(reading, *side)));
            if reducible && !self.bank.same_modulo_ac(sides[0], sides[1]) {
                self.clauses[old.0 as usize].status = ClauseStatus::Inactive;
                self.enqueue(0, Waiting::Clause(old))?;
            }
        }
        self.active.retain(|id| self.clauses[id.0 as usize].status != ClauseStatus::Inactive);
        Ok(())
    }
}
