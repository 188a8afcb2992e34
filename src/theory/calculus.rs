//! The ways to build processes from actions: how a step is written, which arguments are residuals, and
//! the likely units. Other modules ask what a calculus has, and never which one it is.

use crate::term::{Action, Effect, Head, Operator, Term};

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
}
