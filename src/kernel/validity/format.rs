//! The rule formats: what each rule of a declared operator must be like for it to preserve a relation.
//! The manual has the arguments under `congruence` and `silent-formats`.

use crate::kernel::relation::{Abstraction, Definition};
use crate::term::{self, Name};
use crate::theory::{Activity, ArgumentTest, Equivalence, SosRule};
use itertools::Itertools;

/// Whether a rule may ask a patient argument to have no silent step.
#[derive(Clone, Copy, PartialEq)]
pub enum StableTests {
    Allowed,
    Refused,
}

/// Why a rule is outside a format. The names are its variables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BreachCause {
    Negative(Name),
    Copies(Name),
    TestsTwice(Name),
    Keeps(Name),
    SeesSilence(Name),
    Impatient(Name),
    TwoChoices,
    Freezes(Name),
    Delays(Name),
}

type Fit = Result<(), BreachCause>;

fn unless(is_broken: bool, cause: BreachCause) -> Fit {
    if is_broken { Err(cause) } else { Ok(()) }
}

/// One argument of one rule.
struct RuleArgument<'a> {
    activity: &'a Activity,
    rule: &'a SosRule,
    at: usize,
    name: Name,
}

impl RuleArgument<'_> {
    fn residuals(&self) -> impl Iterator<Item = Name> {
        let own = self.rule.positive().filter(|(premise, _)| premise.argument == self.at);
        own.map(|(_, name)| name)
    }

    fn uses(&self, name: Name) -> usize {
        self.rule.target.occurrences().filter(|it| it.as_var() == Some(name)).count()
    }

    fn tests(&self) -> usize {
        self.rule.premises.iter().filter(|it| it.argument == self.at).count()
    }

    fn is_moving(&self) -> bool {
        self.activity.is_moving((self.rule.operator, self.at))
    }

    fn positive(&self) -> Fit {
        let is_negated = self.rule.negative().any(|it| it.argument == self.at);
        unless(is_negated, BreachCause::Negative(self.name))
    }

    /// A run of the whole follows a single run of each residual.
    fn linear(&self) -> Fit {
        self.residuals().try_for_each(|it| unless(self.uses(it) > 1, BreachCause::Copies(it)))?;
        let uses: usize = self.residuals().chain([self.name]).map(|it| self.uses(it)).sum();
        unless(self.is_moving() && uses > 1, BreachCause::Copies(self.name))
    }

    /// A tested argument is tested once, and then moves on.
    fn smooth(&self) -> Fit {
        self.positive()?;
        unless(self.tests() > 1, BreachCause::TestsTwice(self.name))?;
        unless(self.tests() > 0 && self.uses(self.name) > 0, BreachCause::Keeps(self.name))
    }

    fn de_simone(&self) -> Fit {
        self.linear()?;
        if self.is_moving() { self.smooth() } else { Ok(()) }
    }

    /// The test is smooth and of a kind that is `allowed`, or there is none.
    fn tested_as(&self, allowed: &[ArgumentTest]) -> Fit {
        self.smooth()?;
        let test = self.activity.test(self.rule, self.at);
        unless(test != ArgumentTest::Untested && !allowed.contains(&test), self.silent_cause())
    }

    fn silent_cause(&self) -> BreachCause {
        match self.activity.is_patient((self.rule.operator, self.at)) {
            true => BreachCause::SeesSilence(self.name),
            false => BreachCause::Impatient(self.name),
        }
    }

    /// Why the rule makes the argument a frozen one, if it does.
    fn liquid(&self) -> Fit {
        match self.activity.test(self.rule, self.at) {
            ArgumentTest::Untested | ArgumentTest::Patient | ArgumentTest::Stable => {}
            _ => {
                self.positive()?;
                unless(self.tests() > 1, BreachCause::TestsTwice(self.name))?;
                return Err(self.silent_cause());
            }
        }
        let is_liquid = self.activity.is_liquid_in(&self.rule.target, self.name);
        unless(!is_liquid, BreachCause::Freezes(self.name))
    }

    fn rooted(&self, abstraction: Abstraction, stable: StableTests) -> Fit {
        let Self { activity, rule, at, .. } = *self;
        let test = activity.test(rule, at);
        for residual in self.residuals() {
            unless(!activity.is_liquid_in(&rule.target, residual), BreachCause::Freezes(residual))?;
            let goes_on =
                || activity.lies_under(&rule.target, residual, &|place| activity.is_patient(place));
            unless(abstraction.goes_on_after() && !goes_on(), BreachCause::Delays(residual))?;
        }
        let is_liquid = activity.is_liquid((rule.operator, at));
        match test {
            ArgumentTest::Stable if is_liquid => {
                unless(stable == StableTests::Refused, BreachCause::Negative(self.name))
            }
            _ if !abstraction.strays_before() => Ok(()),
            _ if is_liquid => self.smooth(),
            _ => self.tested_as(&[ArgumentTest::Leading, ArgumentTest::Choosing]),
        }
    }

    fn fits(&self, equivalence: Equivalence, stable: StableTests) -> Fit {
        use Equivalence::*;
        let choosing = [ArgumentTest::Patient, ArgumentTest::Choosing];
        match equivalence {
            _ if let Definition::Silent(abstraction, _) = Definition::of(equivalence) => {
                self.rooted(abstraction, stable)
            }
            Simulation | NestedSimulation => self.positive(),
            ReadyTrace => self.linear(),
            Failures | Readiness | FailureTrace => self.de_simone(),
            Trace | PossibleFutures | ImpossibleFutures => self.positive().and(self.de_simone()),
            WeakSimulation => self.tested_as(&choosing),
            WeakTrace => self.tested_as(&choosing).and(self.linear()),
            StableFailures => self.tested_as(&[ArgumentTest::Patient]).and(self.linear()),
            _ => Ok(()),
        }
    }
}

fn arguments<'a>(
    activity: &'a Activity,
    rule: &'a SosRule,
) -> impl Iterator<Item = RuleArgument<'a>> {
    let arguments = rule.arguments.iter().copied().enumerate();
    arguments.map(move |(at, name)| RuleArgument { activity, rule, at, name })
}

/// Accepts a rule for a relation that has a format. That of a bisimilarity is the one of its rooted form.
pub fn check_rule(
    activity: &Activity,
    rule: &SosRule,
    equivalence: Equivalence,
    stable: StableTests,
) -> Fit {
    // Where an argument is patient and not liquid, the cause is not in the rule that passes its steps.
    let mut frozen = arguments(activity, rule)
        .filter(|it| equivalence.is_bisimilarity() && activity.is_patient((rule.operator, it.at)));
    frozen.try_for_each(|it| it.liquid())?;
    arguments(activity, rule).try_for_each(|it| it.fits(equivalence, stable))?;
    let leading = arguments(activity, rule).filter(|it| {
        matches!(activity.test(rule, it.at), ArgumentTest::Leading | ArgumentTest::Choosing)
    });
    use Equivalence::{Delay, Weak, WeakSimulation, WeakTrace};
    let waits = matches!(equivalence.unrooted(), Delay | Weak | WeakSimulation | WeakTrace);
    unless(waits && leading.at_most_one().is_err(), BreachCause::TwoChoices)
}

/// Accepts a rule as one that leaves this argument liquid.
pub fn check_liquid(activity: &Activity, rule: &SosRule, at: usize) -> Fit {
    RuleArgument { activity, rule, at, name: rule.arguments[at] }.liquid()
}

/// The variables of a rule's target, each time that it has one under an operator: the subterm and the position.
pub fn open_arguments(rule: &SosRule) -> Vec<(term::Term, usize)> {
    let open = |part: term::Term| {
        let positions = part.args().iter().positions(|arg| !arg.is_closed()).collect_vec();
        positions.into_iter().map(move |at| (part.clone(), at))
    };
    term::subterms([&rule.target]).into_iter().flat_map(open).collect()
}
