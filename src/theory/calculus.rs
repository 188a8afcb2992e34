//! The ways to build processes from actions: how a step is written, which arguments are
//! residuals, the likely units, the precedence of symbols, and the grammar of normal forms. Other
//! modules ask what a calculus has, and never which one it is.

use crate::stack::deep;
use crate::term::{Action, Effect, Head, Listing, Operator, Term, subterms};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Calculus {
    /// `0` and action prefixes. The grammar is the paper's, with `x` allowed for `x ||_ 0`.
    #[default]
    Prefix,
    /// Actions as constants, and sequential composition. The grammar has sums of `a`, `a.P`, `x`,
    /// `x.P` and the two constants.
    Sequential,
    /// `0`, visible prefixes, and two declared operators that are CSP's choices. The external one takes the
    /// place of `+`, and the grammar has no internal choice under it.
    Choices { external: Operator, internal: Operator },
}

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

impl Calculus {
    /// Those that a file can name.
    pub const ALL: [Calculus; 2] = [Calculus::Prefix, Calculus::Sequential];

    /// Whether an action is a prefix, with `0` always there to end a term. Otherwise it is a constant.
    pub fn has_prefixes(self) -> bool {
        self != Calculus::Sequential
    }

    /// The one that the file names.
    pub fn named(self) -> Calculus {
        if self.has_prefixes() { Calculus::Prefix } else { self }
    }

    /// The operator that summands stand beside.
    pub fn choice(self) -> Operator {
        if let Calculus::Choices { external, .. } = self { external } else { Operator::Sum }
    }

    pub fn internal_choice(self) -> Option<Operator> {
        if let Calculus::Choices { internal, .. } = self { Some(internal) } else { None }
    }

    pub fn is_choice(self, head: Head) -> bool {
        head.operator().is_some_and(|it| it == self.choice() || Some(it) == self.internal_choice())
    }

    /// Whether the symbol at the root is one that basic terms are built from.
    pub fn is_constructor(self, term: &Term) -> bool {
        match term.head() {
            Head::SEQUENCE => term.args()[0].head().action().is_some(),
            head => {
                head.operator().is_none()
                    || self.is_choice(head)
                    || matches!(head, Head::DEADLOCK | Head::EMPTY)
            }
        }
    }

    /// The summands of a term, without the zero.
    pub fn summands(self, term: &Term) -> Vec<Term> {
        term.operands(self.choice())
            .filter(|it| !matches!(it.head(), Head::Nil | Head::DEADLOCK))
            .cloned()
            .collect()
    }

    /// Whether `.` composes two processes.
    pub fn has_sequencing(self) -> bool {
        self == Calculus::Sequential
    }

    /// Whether a process can terminate, as opposed to being stuck.
    pub fn has_termination(self) -> bool {
        self == Calculus::Sequential
    }

    /// The word after `calculus`.
    pub fn name(self) -> &'static str {
        if self.has_prefixes() { "prefix" } else { "acp" }
    }

    /// The built-in operators that a signature can name, in the order in which it lists them.
    pub fn operators(self) -> Vec<Operator> {
        let mut operators = self.default_operators();
        operators.extend((self.has_sequencing()).then_some(Operator::Empty));
        operators.extend([self.blocking(), Effect::Rename, Effect::Hide].map(Effect::family));
        operators
    }

    pub fn default_operators(self) -> Vec<Operator> {
        use Operator::*;
        if self.has_prefixes() {
            Operator::PAPERS.to_vec()
        } else {
            vec![Sum, Sequence, Parallel, LeftMerge, CommMerge, Deadlock]
        }
    }

    /// How blocking is written.
    pub fn blocking(self) -> Effect {
        if self.has_prefixes() { Effect::Restrict } else { Effect::Block }
    }

    /// The process that does `action` and ends.
    pub fn action(self, action: Action) -> Term {
        Term::new(Head::Action(action), (self.has_prefixes()).then(Term::nil))
    }

    /// The process that does `action` and goes on as `body`.
    pub fn step(self, action: Action, body: Term) -> Term {
        if self.has_prefixes() {
            Term::prefix(action, body)
        } else {
            Term::binary(Operator::Sequence, self.action(action), body)
        }
    }

    /// The same with deadlock in the place of the action, if there is none.
    pub fn step_or_deadlock(self, action: Option<Action>, body: Term) -> Term {
        match action {
            Some(action) => self.step(action, body),
            None if self.has_prefixes() => self.zero(),
            None => Term::binary(Operator::Sequence, self.zero(), body),
        }
    }

    /// The action and the body of a step. An action that is a constant has no body.
    pub fn as_step(self, term: &Term) -> Option<(Action, Option<&Term>)> {
        match term.split(Operator::Sequence) {
            Some((first, body)) => Some((first.head().action()?, Some(body))),
            None => Some((term.head().action()?, term.args().first())),
        }
    }

    /// The process without steps.
    pub fn zero(self) -> Term {
        if self.has_prefixes() { Term::nil() } else { Term::constant(Operator::Deadlock) }
    }

    /// What is left after an action that ends.
    pub fn end(self) -> Term {
        if self.has_prefixes() { Term::nil() } else { Term::constant(Operator::Empty) }
    }

    /// The sum of any number of terms.
    pub fn sum(self, summands: impl IntoIterator<Item = Term>) -> Term {
        summands
            .into_iter()
            .reduce(|sum, next| Term::binary(self.choice(), sum, next))
            .unwrap_or_else(|| self.zero())
    }

    /// The constant that is most likely a unit of `operator`.
    pub fn unit(self, operator: Operator) -> Term {
        if operator == Operator::Sum { self.zero() } else { self.end() }
    }

    /// Whether the argument at `position` is a residual: what remains after a first step.
    pub fn is_residual(self, head: Head, position: usize) -> bool {
        matches!(
            (head, position),
            (Head::Action(_), _) | (Head::Op(Operator::LeftMerge | Operator::Sequence), 1)
        )
    }

    /// The precedence of symbols. Rewriting pushes the higher ones inwards.
    pub fn rank(self, head: Head) -> u8 {
        match head {
            Head::Var(_) | Head::Nil | Head::DEADLOCK | Head::EMPTY => 0,
            _ if self.is_choice(head) => 1,
            Head::Action(_) | Head::SEQUENCE => 2,
            Head::Op(_) => 3,
        }
    }

    /// The operators that the grammar allows over some arguments, and wants gone over the others.
    pub fn probed(self) -> &'static [Operator] {
        match self {
            Calculus::Prefix | Calculus::Choices { .. } => {
                &[Operator::LeftMerge, Operator::CommMerge]
            }
            Calculus::Sequential => &[Operator::Sequence, Operator::LeftMerge],
        }
    }

    /// The shape of a node over arguments of the given shapes, or `None` where the grammar does
    /// not allow the node.
    pub fn shape(self, head: Head, args: &[Shape]) -> Option<Shape> {
        use Shape::{Action, Communication, InternalChoice, Nil, Other, Variable};
        match (head, args) {
            (Head::Op(operator), _)
                if let Calculus::Choices { external, internal } = self
                    && self.is_choice(head) =>
            {
                (operator != external || !args.contains(&InternalChoice))
                    .then_some(if operator == internal { InternalChoice } else { Other })
            }
            (Head::Var(_) | Head::Op(Operator::Fixed(_)), _) => Some(Variable),
            (Head::Nil | Head::DEADLOCK | Head::EMPTY, _) => Some(Nil),
            (Head::Action(_), []) => Some(Action),
            (Head::SEQUENCE, [Action | Variable, _]) => Some(Other),
            (Head::Op(operator), _) if self.has_sequencing() && operator != Operator::Sum => None,
            (Head::Action(action), [Nil]) if action.is_visible() => Some(Action),
            (Head::Action(_) | Head::Op(Operator::Sum), _) => Some(Other),
            (Head::Op(Operator::LeftMerge), [Variable | Communication, _]) => Some(Other),
            (Head::Op(Operator::CommMerge), [Variable, Variable | Action] | [Action, Variable]) => {
                Some(Communication)
            }
            (Head::Op(_), _) => None,
        }
    }

    fn root_shape(self, term: &Term) -> Option<Shape> {
        let args = term.args().iter().enumerate().map(|(position, arg)| {
            if self.is_residual(term.head(), position) && !arg.is_nil() {
                Some(Shape::Other)
            } else {
                deep(|| self.root_shape(arg))
            }
        });
        self.shape(term.head(), &args.collect::<Option<Vec<_>>>()?)
    }

    /// Whether the term keeps to the grammar outside its residuals. Meant for terms of a rule's size.
    pub fn is_head_normal(self, term: &Term) -> bool {
        self.root_shape(term).is_some()
    }

    /// Whether the whole term keeps to the grammar.
    pub fn is_normal(self, listing: &Listing) -> bool {
        let mut shapes = Vec::with_capacity(listing.len());
        listing.entries().all(|(head, args)| {
            let args: SmallVec<[Shape; 16]> = args.iter().map(|arg| shapes[arg.index()]).collect();
            self.shape(head, &args).map(|shape| shapes.push(shape)).is_some()
        })
    }

    /// The order in which summands are printed: actions, then variables, then communications.
    pub fn order(self, summand: &Term) -> impl Ord {
        let parts = summand.split(Operator::LeftMerge).or(summand.split(Operator::Sequence));
        let first = parts.map_or(summand, |(first, _)| first);
        (first.head().action().is_none(), first, summand)
    }

    /// Counts the distinct terms among a normal form and the bodies of its summands at any depth.
    /// The end always counts: it is the body of a summand that shows none.
    pub fn count_states(self, listing: &Listing) -> usize {
        let mut is_state = vec![false; listing.len()];
        let mut is_summand = vec![false; listing.len()];
        is_state[listing.root().index()] = true;
        let mut states = 1;
        for (at, (head, args)) in listing.entries().enumerate().rev() {
            states += usize::from(is_state[at] && !matches!(head, Head::Nil | Head::EMPTY));
            if is_state[at] || is_summand[at] {
                for (position, arg) in args.iter().enumerate() {
                    is_summand[arg.index()] |= self.is_choice(head);
                    is_state[arg.index()] |= self.is_residual(head, position);
                }
            }
        }
        states
    }

    /// The normal form in the paper's grammar to the letter: a summand `x`, `x | a` or `x | y` gets
    /// its `||_ 0`.
    pub fn strict(self, form: &Term) -> Term {
        if self != Calculus::Prefix {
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
                    term.head() == Head::SUM || self.is_residual(term.head(), position);
                if holds_summands { as_summand(done[arg].clone()) } else { done[arg].clone() }
            });
            let rebuilt = Term::new(term.head(), args);
            done.insert(term, rebuilt);
        }
        as_summand(done[form].clone())
    }
}
