//! Which arguments of which operators preserve an equivalence, or its preorder. The manual has the
//! arguments under `congruence` and `silent-formats`.

use super::domain::Domain;
use super::format::{BreachCause, StableTests, check_liquid, check_rule, open_arguments};
use crate::kernel::gate::Argument;
use crate::kernel::rejection::{Fault, Rejection};
use crate::term::{Effect, Name, Operator, OrderedSet, Relation, Term};
use crate::theory::{Behaviour, Equivalence, Features, Termination, Theory};

/// Why an operator is not known to preserve a relation.
#[derive(Clone, Debug, PartialEq)]
pub enum Breach {
    /// No format for declared operators, or no argument for this built-in one, is known.
    Operator(Operator),
    Rule(Name, BreachCause),
    /// The rule's target has a variable under this built-in operator, which does not preserve it.
    Target(Name, Operator),
}

/// What is made of an operator that preserves a relation.
#[derive(Clone, Copy, PartialEq)]
pub enum FormatUse {
    Congruence,
    /// The operator must also preserve what is seen within some number of steps.
    UpToContext,
}

/// A relation, with what its preservation is needed for.
#[derive(Clone, Copy)]
pub struct Preservation<'a> {
    pub theory: &'a Theory,
    pub equivalence: Equivalence,
    pub relation: Relation,
    pub usage: FormatUse,
    pub features: Features,
}

impl<'a> Preservation<'a> {
    pub fn new(
        theory: &'a Theory,
        (equivalence, relation): (Equivalence, Relation),
    ) -> Preservation<'a> {
        let features = Features::of_setting(theory);
        Preservation { theory, equivalence, relation, usage: FormatUse::Congruence, features }
    }

    /// For the processes of a question.
    pub fn within(domain: &Domain<'a>, asked: (Equivalence, Relation)) -> Preservation<'a> {
        Preservation { features: domain.features, ..Preservation::new(domain.theory, asked) }
    }

    /// The same, for the contexts of a relation up to context.
    pub fn up_to_context(domain: &Domain<'a>, asked: (Equivalence, Relation)) -> Preservation<'a> {
        Preservation { usage: FormatUse::UpToContext, ..Preservation::within(domain, asked) }
    }

    /// The relation whose format applies. Seeing divergence asks for nothing more.
    fn format(self) -> Equivalence {
        self.equivalence.on(Behaviour::Finite)
    }

    /// A process that loops may never become stable.
    fn stable_tests(self) -> StableTests {
        if self.usage == FormatUse::Congruence && Argument::StableTests.covers(self.features) {
            StableTests::Allowed
        } else {
            StableTests::Refused
        }
    }

    /// Whether a terminated process can do nothing else, so that its traces show when it is stuck.
    fn ends_are_final(self) -> bool {
        matches!(Termination::of(self.theory), Termination::Absent | Termination::Final)
    }

    /// Whether an argument of a built-in operator preserves the relation, or for a bisimilarity its rooted form.
    fn holds_of_built_in(self, operator: Operator, at: usize) -> bool {
        use Equivalence::*;
        use Operator::*;
        let is_mute = self.theory.communication().is_none();
        match (self.format().rooted(), operator, at) {
            (own, Recursive(_), _) => own == Bisimilarity,
            (
                CompletedTrace | CompletedSimulation,
                Sum | Map(Effect::Hide | Effect::Rename, _),
                _,
            ) => true,
            (CompletedTrace | CompletedSimulation, Sequence, 1) => true,
            (CompletedTrace | CompletedSimulation, Parallel | LeftMerge | Sequence, _) => {
                self.ends_are_final()
            }
            // It is stuck unless the first actions meet, and a larger process may have more of those.
            (CompletedTrace | CompletedSimulation, CommMerge, _) => {
                self.ends_are_final() && (self.relation.is_equal() || is_mute)
            }
            (CompletedTrace | CompletedSimulation, ..) => false,
            (PossibleWorlds, ..) => matches!(operator, Sum | Map(..)),
            (RootedWeak | RootedDelay, CommMerge, _) => is_mute && self.ends_are_final(),
            (WeakSimulation | WeakTrace | StableFailures, CommMerge, _) => {
                is_mute && !self.theory.calculus().has_termination()
            }
            (WeakSimulation | WeakTrace | StableFailures, LeftMerge, 0)
            | (StableFailures, Sum, _) => false,
            (StableFailures, Sequence, 1) => self.ends_are_final(),
            _ => true,
        }
    }

    /// Checks the rules of a declared operator, and of those that their targets have variables under.
    fn check_rules(self, operator: Operator) -> Result<(), Breach> {
        use Equivalence::*;
        match self.equivalence {
            Bisimilarity | ReadySimulation => return Ok(()),
            CompletedTrace | CompletedSimulation | PossibleWorlds => {
                return Err(Breach::Operator(operator));
            }
            _ => {}
        }
        let mut reached = OrderedSet::from_iter([operator.family()]);
        let mut next = 0;
        while let Some(&operator) = reached.get_index(next) {
            let rules = self.theory.signature().rules(operator).iter().filter(|it| !it.is_void());
            let activity = self.theory.activity();
            let cause = |rule| check_rule(activity, rule, self.format(), self.stable_tests()).err();
            let breaches = rules.clone().filter_map(|rule| Some((rule.name, cause(rule)?)));
            // A rule may freeze a residual only because of what another one does.
            if let Some((rule, cause)) =
                breaches.min_by_key(|(_, cause)| matches!(cause, BreachCause::Freezes(_)))
            {
                return Err(Breach::Rule(rule, cause));
            }
            for rule in rules {
                for (part, at) in open_arguments(rule) {
                    match part.head().operator() {
                        Some(inner) if inner.is_declared() => reached.extend([inner.family()]),
                        Some(inner)
                            if self.theory.calculus().as_step(&part).is_none()
                                && !self.holds_of_built_in(inner, at) =>
                        {
                            return Err(Breach::Target(rule.name, inner));
                        }
                        _ => {}
                    }
                }
            }
            next += 1;
        }
        Ok(())
    }

    /// Checks one argument of an operator, under a bisimilarity for its rooted form.
    fn check_argument(self, operator: Operator, at: usize) -> Result<(), Breach> {
        if operator.is_declared() {
            self.check_rules(operator)
        } else if self.holds_of_built_in(operator, at) {
            Ok(())
        } else {
            Err(Breach::Operator(operator))
        }
    }

    /// Accepts that the operator preserves the relation in all its arguments.
    pub fn check(self, operator: Operator) -> Result<(), Breach> {
        for at in 0..self.theory.signature().arity(operator) {
            self.check_argument(operator, at)?;
            if self.equivalence != self.equivalence.rooted()
                && !self.theory.activity().is_liquid((operator, at))
            {
                let mut rules =
                    self.theory.signature().rules(operator).iter().filter(|it| !it.is_void());
                let cause = |rule| check_liquid(self.theory.activity(), rule, at).err();
                let breach = rules.find_map(|rule| Some(Breach::Rule(rule.name, cause(rule)?)));
                return Err(breach.unwrap_or(Breach::Operator(operator)));
            }
        }
        Ok(())
    }

    /// By what relation an argument of the symbol at the root can be replaced, if by any. Both the old and
    /// the new term are given.
    pub fn inside(self, terms: [&Term; 2], at: usize) -> Option<Equivalence> {
        let Preservation { theory, equivalence, .. } = self;
        let [ours, theirs] =
            terms.map(|it| theory.calculus().as_step(it).map(|(action, _)| action));
        if ours.is_some() && ours == theirs {
            return Some(equivalence.unrooted());
        }
        let operator = terms[0].head().operator()?;
        self.check_argument(operator, at).ok()?;
        if equivalence.rooted() == equivalence.unrooted() {
            return Some(equivalence);
        }
        let activity = theory.activity();
        let is_rooted = equivalence == equivalence.rooted()
            && !terms.iter().all(|it| activity.is_guarded(it, at));
        let needs_root = is_rooted || !activity.is_liquid((operator, at));
        Some(if needs_root { equivalence.rooted() } else { equivalence.unrooted() })
    }

    /// Each operator of the signature that is not known to preserve the relation. Prefixes preserve every one.
    pub fn breaches(self) -> impl Iterator<Item = (Operator, Breach)> + use<'a> {
        let operators = self.theory.signature().operators.iter();
        operators.filter_map(move |it| Some((*it, self.check(*it).err()?)))
    }
}

/// Accepts the equivalence, or its preorder, if every operator of the signature preserves it.
pub fn check_congruence(theory: &Theory, asked: (Equivalence, Relation)) -> Result<(), Rejection> {
    match Preservation::new(theory, asked).breaches().next() {
        Some((operator, _)) => Err(Fault::NotPreserved.about(operator)),
        None => Ok(()),
    }
}

pub fn is_congruence(theory: &Theory, asked: (Equivalence, Relation)) -> bool {
    check_congruence(theory, asked).is_ok()
}
