//! The grammar of normal forms in each calculus, and the precedence of symbols that leads towards it.

use super::Listing;
use crate::stack::deep;
use crate::term::{Head, Operator, Term, subterms};
use crate::theory::Calculus;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// What the grammar can tell apart at the root of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    Variable,
    Nil,
    /// A visible action with nothing after it.
    Action,
    /// `x | a` or `x | y`.
    Communication,
    Other,
    InternalChoice,
}

/// The precedence of symbols. Rewriting pushes the higher ones inwards.
pub fn rank(calculus: Calculus, head: Head) -> u8 {
    match head {
        Head::Var(_) | Head::Nil | Head::DEADLOCK | Head::EMPTY => 0,
        _ if calculus.is_choice(head) => 1,
        Head::Action(_) | Head::SEQUENCE => 2,
        Head::Op(_) => 3,
    }
}

/// The operators that the grammar allows over some arguments, and wants gone over the others.
pub fn probed(calculus: Calculus) -> &'static [Operator] {
    match calculus {
        Calculus::Prefix | Calculus::Choices { .. } => &[Operator::LeftMerge, Operator::CommMerge],
        Calculus::Sequential => &[Operator::Sequence, Operator::LeftMerge],
    }
}

/// The shape of a node over arguments of the given shapes, or `None` where the grammar does
/// not allow the node.
pub fn shape(calculus: Calculus, head: Head, args: &[Shape]) -> Option<Shape> {
    use Shape::{Action, Communication, InternalChoice, Nil, Other, Variable};
    match (head, args) {
        (Head::Op(operator), _)
            if let Calculus::Choices { external, internal } = calculus
                && calculus.is_choice(head) =>
        {
            (operator != external || !args.contains(&InternalChoice))
                .then_some(if operator == internal { InternalChoice } else { Other })
        }
        (Head::Var(_) | Head::Op(Operator::Fixed(_)), _) => Some(Variable),
        (Head::Nil | Head::DEADLOCK | Head::EMPTY, _) => Some(Nil),
        (Head::Action(_), []) => Some(Action),
        (Head::SEQUENCE, [Action | Variable, _]) => Some(Other),
        (Head::Op(operator), _) if calculus.has_sequencing() && operator != Operator::Sum => None,
        (Head::Action(action), [Nil]) if action.is_visible() => Some(Action),
        (Head::Action(_) | Head::Op(Operator::Sum), _) => Some(Other),
        (Head::Op(Operator::LeftMerge), [Variable | Communication, _]) => Some(Other),
        (Head::Op(Operator::CommMerge), [Variable, Variable | Action] | [Action, Variable]) => {
            Some(Communication)
        }
        (Head::Op(_), _) => None,
    }
}

fn root_shape(calculus: Calculus, term: &Term) -> Option<Shape> {
    let args = term.args().iter().enumerate().map(|(position, arg)| {
        if calculus.is_residual(term.head(), position) && !arg.is_nil() {
            Some(Shape::Other)
        } else {
            deep(|| root_shape(calculus, arg))
        }
    });
    shape(calculus, term.head(), &args.collect::<Option<Vec<_>>>()?)
}

/// Whether the term keeps to the grammar outside its residuals. Meant for terms of a rule's size.
pub fn is_head_normal(calculus: Calculus, term: &Term) -> bool {
    root_shape(calculus, term).is_some()
}

/// Whether the whole term keeps to the grammar.
pub fn is_normal(calculus: Calculus, listing: &Listing) -> bool {
    let mut shapes = Vec::with_capacity(listing.len());
    listing.entries().all(|(head, args)| {
        let args: SmallVec<[Shape; 16]> = args.iter().map(|arg| shapes[arg.index()]).collect();
        shape(calculus, head, &args).map(|shape| shapes.push(shape)).is_some()
    })
}

/// The order in which summands are printed: actions, then variables, then communications.
pub fn order(summand: &Term) -> impl Ord {
    let parts = summand.split(Operator::LeftMerge).or(summand.split(Operator::Sequence));
    let first = parts.map_or(summand, |(first, _)| first);
    (first.head().action().is_none(), first, summand)
}

/// Counts the distinct terms among a normal form and the bodies of its summands at any depth.
/// The end always counts: it is the body of a summand that shows none.
pub fn count_states(calculus: Calculus, listing: &Listing) -> usize {
    let mut is_state = vec![false; listing.len()];
    let mut is_summand = vec![false; listing.len()];
    is_state[listing.root().index()] = true;
    let mut states = 1;
    for (at, (head, args)) in listing.entries().enumerate().rev() {
        states += usize::from(is_state[at] && !matches!(head, Head::Nil | Head::EMPTY));
        if is_state[at] || is_summand[at] {
            for (position, arg) in args.iter().enumerate() {
                is_summand[arg.index()] |= calculus.is_choice(head);
                is_state[arg.index()] |= calculus.is_residual(head, position);
            }
        }
    }
    states
}

/// The normal form in the paper's grammar to the letter: a summand `x`, `x | a` or `x | y` gets
/// its `||_ 0`.
pub fn strict(calculus: Calculus, form: &Term) -> Term {
    if calculus != Calculus::Prefix {
        return form.clone();
    }
    let as_summand = |term: Term| match term.head() {
        Head::Var(_) | Head::Op(Operator::CommMerge) => {
            Term::binary(Operator::LeftMerge, term, Term::nil())
        }
        _ => term,
    };
    let mut done = FxHashMap::<Term, Term>::default();
    for term in subterms([form]) {
        let args = term.args().iter().enumerate().map(|(position, arg)| {
            let holds_summands =
                term.head() == Head::SUM || calculus.is_residual(term.head(), position);
            if holds_summands { as_summand(done[arg].clone()) } else { done[arg].clone() }
        });
        let rebuilt = Term::new(term.head(), args);
        done.insert(term, rebuilt);
    }
    as_summand(done[form].clone())
}
