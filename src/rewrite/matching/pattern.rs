//! A side of a rule, compiled for the general matcher.

use crate::budget::Stop;
use crate::stack::deep;
use crate::term::{Action, Head, Name, Operator, OrderedSet, Term};
use crate::theory::{Label, Partial, Quantifier, Theory};
use smallvec::SmallVec;

/// A position in a pattern.
#[derive(Clone, Copy, Debug)]
pub struct At(usize);

#[derive(Debug)]
pub enum Symbol {
    Exact(Head),
    /// A prefix whose action depends on the binders.
    Prefix(Label),
}

impl Symbol {
    pub fn of(head: Head, over: &Quantifier) -> Symbol {
        match head.action().map(|action| over.label(action)) {
            None | Some(Label::Action(_)) => Symbol::Exact(head),
            Some(label) => Symbol::Prefix(label),
        }
    }

    /// Whether `head` fits, given the binders so far, which this extends.
    #[inline]
    pub fn accepts(&self, head: Head, actions: &mut Partial) -> bool {
        match (self, head) {
            (Symbol::Exact(exact), _) => *exact == head,
            (Symbol::Prefix(label), Head::Action(action)) => label.bind(action, actions),
            (Symbol::Prefix(_), _) => false,
        }
    }

    /// The head that the symbol builds under an admitted assignment.
    #[inline]
    pub fn head(&self, theory: &Theory, assignment: &[Action]) -> Result<Head, Stop> {
        match self {
            Symbol::Exact(head) => Ok(*head),
            Symbol::Prefix(label) => theory
                .value(label, assignment)
                .map(Head::Action)
                .ok_or(Stop::Defect("an admitted label is undefined")),
        }
    }
}

#[derive(Debug)]
pub enum Part {
    /// The variable in this slot.
    Var(usize),
    Node(Symbol, SmallVec<[At; 2]>),
    /// Operands in any order and grouping: those that are not variables, then the variables' slots.
    Operands(Operator, Vec<At>, Vec<usize>),
}

#[derive(Debug)]
pub struct Pattern(Vec<Part>);

/// What compiling needs to know of the rule and of the operators.
pub struct Compiler<'a> {
    pub slots: &'a OrderedSet<Name>,
    pub over: &'a Quantifier,
    pub is_flat: &'a dyn Fn(Operator) -> bool,
}

impl Compiler<'_> {
    pub fn compile(&self, term: &Term) -> Pattern {
        let mut pattern = Pattern(Vec::new());
        self.add(term, &mut pattern);
        pattern
    }

    fn slot(&self, term: &Term) -> Option<usize> {
        self.slots.get_index_of(&term.as_var()?)
    }

    fn add(&self, term: &Term, pattern: &mut Pattern) -> At {
        let part = deep(|| match (self.slot(term), term.head()) {
            (Some(slot), _) => Part::Var(slot),
            (_, Head::Op(operator)) if (self.is_flat)(operator) => {
                let mut rigid: Vec<&Term> =
                    term.operands(operator).filter(|operand| operand.as_var().is_none()).collect();
                rigid.sort_by_key(|operand| std::cmp::Reverse(operand.size()));
                let slots =
                    term.operands(operator).filter_map(|operand| self.slot(operand)).collect();
                Part::Operands(
                    operator,
                    rigid.iter().map(|operand| self.add(operand, pattern)).collect(),
                    slots,
                )
            }
            (_, head) => Part::Node(
                Symbol::of(head, self.over),
                term.args().iter().map(|arg| self.add(arg, pattern)).collect(),
            ),
        });
        pattern.0.push(part);
        pattern.root()
    }
}

impl Pattern {
    pub fn root(&self) -> At {
        At(self.0.len() - 1)
    }

    /// A quick test that rules out most nodes: whether a node with this head could match at `at`.
    #[inline]
    pub fn admits(&self, at: At, head: Head) -> bool {
        match &self[at] {
            Part::Node(Symbol::Exact(exact), _) => *exact == head,
            Part::Node(Symbol::Prefix(_), _) => matches!(head, Head::Action(_)),
            Part::Var(_) | Part::Operands(..) => true,
        }
    }
}

impl std::ops::Index<At> for Pattern {
    type Output = Part;

    #[inline]
    fn index(&self, at: At) -> &Part {
        &self.0[at.0]
    }
}
