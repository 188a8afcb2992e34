//! How operators treat their arguments: which they test, whose silent steps they pass through, and where
//! residuals come to stand. The rule formats are conditions on these facts, and each errs on their safe side.

use super::SosRule;
use crate::budget::{Budget, Limits};
use crate::stack::deep;
use crate::term::{self, Action, Head, Name, Operator, Substitution, Term};
use crate::theory::{Calculus, Sort, Theory, complements};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ptr;
use std::sync::Arc;

/// An operator, whatever its parameter is, and the position of one of its arguments.
type ArgumentPlace = (Operator, usize);

/// What one rule asks of one argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ArgumentTest {
    Untested,
    /// One step of a patient argument. It is visible, or the rule only passes it through.
    Patient,
    /// Anything of a patient argument, and that it has no silent step.
    Stable,
    /// One step, which is handed on. Had it been silent, the argument could have gone on in the target.
    Leading,
    /// The same where every step of the argument leads to its residual alone, as in `x + y`.
    Choosing,
    Other,
}

#[derive(Debug)]
pub struct Activity {
    calculus: Calculus,
    /// The operator passes the argument's silent steps through, and stays itself.
    patient: FxHashSet<ArgumentPlace>,
    /// It does so with every step.
    transparent: FxHashSet<ArgumentPlace>,
    tested: FxHashSet<ArgumentPlace>,
    /// A silent first step of the argument may be told from a later one.
    frozen: FxHashSet<ArgumentPlace>,
    /// A residual can come to stand there.
    moving: FxHashSet<ArgumentPlace>,
    /// By the address of a rule, since two included ones may have one name, and by the argument.
    tests: FxHashMap<(usize, usize), ArgumentTest>,
}

/// Tries rules on one action of each kind.
pub(super) struct RuleProbe<'a> {
    theory: &'a Theory,
    /// The visible ones.
    pub actions: Vec<Action>,
}

impl SosRule {
    /// Whether a premise asks for a step that another one forbids.
    pub fn is_void(&self) -> bool {
        let mut pairs = self.positive().cartesian_product(self.negative().collect_vec());
        pairs.any(|((asked, _), forbidden)| {
            (asked.argument, asked.label) == (forbidden.argument, forbidden.label)
        })
    }

    /// Where the only premise about the argument leads, if there is just one and it is positive.
    pub fn only_residual(&self, argument: usize) -> Option<Name> {
        self.premises.iter().filter(|it| it.argument == argument).exactly_one().ok()?.successor
    }

    /// Whether it only moves the argument, and leaves the operator as it is.
    pub(super) fn stays(&self, argument: usize) -> bool {
        let moved = |residual| self.source().with_arg(argument, &Term::var(residual));
        self.premises.len() == 1
            && self.only_residual(argument).is_some_and(|it| self.target == moved(it))
    }

    /// If it asks for one step of the argument, and of others only that they terminate: those others, and
    /// the target with each variable named by the argument that it comes from.
    fn lead(&self, argument: usize) -> Option<(Vec<usize>, Term)> {
        let residual = self.only_residual(argument)?;
        let others = self.premises.iter().filter(|it| it.argument != argument).collect_vec();
        let is_plain = others.iter().all(|it| it.label == Action::Done && it.successor.is_some())
            && !term::variables([&self.target]).contains(&self.arguments[argument])
            && !term::parameters([&self.target])
                .iter()
                .any(|it| self.over.placeholders.iter().any(|(own, _)| own == it));
        let names = self.arguments.iter().copied().enumerate().chain([(argument, residual)]);
        let names: Substitution = names.map(|(at, name)| (name, Term::var(numbered(at)))).collect();
        is_plain.then(|| {
            (others.iter().map(|it| it.argument).sorted().collect(), names.apply(&self.target))
        })
    }
}

fn numbered(position: usize) -> Name {
    Name::new(&format!("argument {position}"))
}

impl<'a> RuleProbe<'a> {
    pub fn new(theory: &'a Theory) -> RuleProbe<'a> {
        let symmetry = theory.symmetry([], &[]);
        let binders = theory.signature().all_rules().map(|rule| rule.over.binders.len());
        let most = binders.fold(1, usize::max);
        let mut actions = symmetry.with_generic(most);
        if complements::needed_by_rules(theory) {
            actions.extend(symmetry.generic().skip(most).take(most).map(Action::unpaired));
        }
        actions.retain(|it| it.is_visible());
        RuleProbe { theory, actions }
    }

    /// For each case of the parameter, the labels that the rule gives when `argument` offers `action`, and the
    /// others offer anything. `None` if that is not known.
    fn labels(&self, rule: &SosRule, argument: usize, action: Action) -> Option<Vec<Vec<Action>>> {
        let theory = self.theory;
        let family = rule.operator.family();
        let any = [&self.actions[..], &[Action::Tau, Action::Done]].concat();
        let heads = match theory.signature().parameter_sort(family) {
            Some(Sort::Action) => any
                .iter()
                .filter(|it| **it != Action::Done)
                .map(|it| theory.signature().given(family, (*it).into()))
                .collect(),
            _ => vec![theory.general(family)],
        };
        let offers = rule
            .positive()
            .map(|(it, _)| if it.argument == argument { vec![action] } else { any.clone() })
            .collect_vec();
        let mut meter = Budget::from(Limits::default()).capped(Budget::RULE_MATCHING).meter();
        let labels = |head: Head| {
            let firings = rule.firings(theory, head.operator()?, &offers, &mut meter).ok()?.ok()?;
            Some(firings.into_iter().map(|it| it.label).collect())
        };
        heads.into_iter().map(labels).collect()
    }

    /// Whether the rule gives this step of the argument, with its label, whatever the parameter is.
    fn hands_on(&self, rule: &SosRule, argument: usize, action: Action) -> bool {
        self.labels(rule, argument, action)
            .is_some_and(|cases| cases.iter().all(|it| it.contains(&action)))
    }

    /// Whether the `rules` together hand on each of the actions.
    pub fn all_hand_on(&self, rules: &[&SosRule], argument: usize, actions: &[Action]) -> bool {
        actions.iter().all(|action| rules.iter().any(|rule| self.hands_on(rule, argument, *action)))
    }

    /// Whether a silent step of the argument fires the rule only to be passed through.
    pub fn is_blind(&self, rule: &SosRule, argument: usize) -> bool {
        let is_harmless = |label: &Action| *label == Action::Tau && rule.stays(argument);
        self.labels(rule, argument, Action::Tau)
            .is_some_and(|cases| cases.iter().flatten().all(is_harmless))
    }

    /// How the rule tests an argument that it does not treat as a patient one.
    fn choice(&self, activity: &Activity, rule: &SosRule, argument: usize) -> Option<ArgumentTest> {
        let (others, mut target) = rule.lead(argument)?;
        let residual = numbered(argument);
        rule.premises.iter().find(|it| it.argument == argument && it.label == rule.label)?;
        if rule.label == Action::Done {
            target = Term::var(residual);
        }
        let rules = self.theory.signature().rules(rule.operator).iter().map(|it| &**it);
        let is_alike = |other: &&SosRule| {
            other
                .lead(argument)
                .is_some_and(|it| it.0 == others && (it.1 == target || other.label == Action::Done))
        };
        let alike = rules.filter(is_alike).collect_vec();
        let goes_on = target.occurrences().filter(|it| it.as_var() == Some(residual)).count() == 1
            && activity.lies_under(&target, residual, &|place| activity.is_transparent(place));
        if !goes_on || !self.all_hand_on(&alike, argument, &[Action::Tau]) {
            return None;
        }
        let ending = self.theory.calculus().has_termination().then_some(Action::Done);
        let rest = self.actions.iter().copied().chain(ending).collect_vec();
        let chooses = target.as_var().is_some() && self.all_hand_on(&alike, argument, &rest);
        Some(if chooses { ArgumentTest::Choosing } else { ArgumentTest::Leading })
    }

    fn test(&self, activity: &Activity, rule: &SosRule, argument: usize) -> ArgumentTest {
        let is_patient = activity.is_patient((rule.operator, argument));
        if rule.premises.iter().all(|it| it.argument != argument) {
            ArgumentTest::Untested
        } else if is_patient
            && rule.only_residual(argument).is_some()
            && self.is_blind(rule, argument)
        {
            ArgumentTest::Patient
        } else if is_patient
            && rule.negative().any(|it| (it.argument, it.label) == (argument, Action::Tau))
        {
            ArgumentTest::Stable
        } else {
            self.choice(activity, rule, argument).unwrap_or(ArgumentTest::Other)
        }
    }
}

impl Activity {
    fn of(theory: &Theory) -> Activity {
        let mut activity = Activity::of_built_in(theory);
        let probe = RuleProbe::new(theory);
        let rules =
            theory.signature().all_rules().filter(|it| !it.is_void()).map(|it| &**it).collect_vec();
        let arguments =
            || rules.iter().flat_map(|rule| (0..rule.arguments.len()).map(move |at| (*rule, at)));
        for (place, staying) in arguments()
            .filter(|(rule, at)| rule.stays(*at))
            .map(|(rule, at)| ((rule.operator.family(), at), rule))
            .into_group_map()
        {
            if probe.all_hand_on(&staying, place.1, &[Action::Tau]) {
                activity.patient.insert(place);
                activity
                    .transparent
                    .extend(probe.all_hand_on(&staying, place.1, &probe.actions).then_some(place));
            }
        }
        for (rule, at) in arguments() {
            let test = probe.test(&activity, rule, at);
            let place = (rule.operator.family(), at);
            activity.tests.insert((ptr::from_ref(rule).addr(), at), test);
            activity.tested.extend((test != ArgumentTest::Untested).then_some(place));
            let is_liquid = matches!(
                test,
                ArgumentTest::Untested | ArgumentTest::Patient | ArgumentTest::Stable
            );
            activity.frozen.extend((!is_liquid).then_some(place));
        }
        loop {
            let before = (activity.frozen.len(), activity.moving.len());
            for (rule, at) in arguments().chain(arguments().collect_vec().into_iter().rev()) {
                activity.follow(rule, at);
            }
            if before == (activity.frozen.len(), activity.moving.len()) {
                return activity;
            }
        }
    }

    fn of_built_in(theory: &Theory) -> Activity {
        use Operator::{CommMerge, LeftMerge, Parallel, Sequence, Sum};
        let transparent = [(Parallel, 0), (Parallel, 1), (Sequence, 0)];
        let frozen =
            [(Sum, 0), (Sum, 1), (LeftMerge, 0), (CommMerge, 0), (CommMerge, 1), (Sequence, 1)];
        let maps = Calculus::ALL
            .iter()
            .flat_map(|it| it.operators())
            .filter(|it| matches!(it, Operator::Map(..)));
        let patient: FxHashSet<_> = maps.map(|it| (it, 0)).chain(transparent).collect();
        Activity {
            calculus: theory.calculus(),
            tested: patient.iter().copied().chain(frozen).collect(),
            patient,
            transparent: transparent.into_iter().collect(),
            frozen: frozen.into_iter().collect(),
            moving: FxHashSet::default(),
            tests: FxHashMap::default(),
        }
    }

    /// Takes in where the rule puts an argument and its residuals.
    fn follow(&mut self, rule: &SosRule, argument: usize) {
        let place = (rule.operator.family(), argument);
        if !self.is_liquid_in(&rule.target, rule.arguments[argument]) {
            self.frozen.insert(place);
        }
        let is_moving = |name: Name| {
            rule.argument_of(name) == Some(argument)
                && (name != rule.arguments[argument] || self.is_moving(place))
        };
        let moving =
            term::variables([&rule.target]).into_iter().filter(|it| is_moving(*it)).collect_vec();
        for part in term::subterms([&rule.target]) {
            let holding = part
                .args()
                .iter()
                .positions(|arg| term::variables([arg]).iter().any(|it| moving.contains(it)));
            self.moving
                .extend(holding.filter_map(|at| Some((part.head().operator()?.family(), at))));
        }
    }

    pub fn test(&self, rule: &SosRule, argument: usize) -> ArgumentTest {
        let key = (ptr::from_ref(rule).addr(), argument);
        self.tests.get(&key).copied().unwrap_or(ArgumentTest::Other)
    }

    pub fn is_patient(&self, (operator, at): ArgumentPlace) -> bool {
        self.patient.contains(&(operator.family(), at))
    }

    fn is_transparent(&self, (operator, at): ArgumentPlace) -> bool {
        self.transparent.contains(&(operator.family(), at))
    }

    pub fn is_moving(&self, (operator, at): ArgumentPlace) -> bool {
        self.moving.contains(&(operator.family(), at))
    }

    /// Whether a silent first step of the argument counts as any later one does.
    pub fn is_liquid(&self, (operator, at): ArgumentPlace) -> bool {
        !self.frozen.contains(&(operator.family(), at))
    }

    /// Whether the argument of the symbol at the root is liquid and waits for a step, as the body of a prefix does.
    pub fn is_guarded(&self, term: &Term, at: usize) -> bool {
        self.calculus.as_step(term).is_some()
            || term.head().operator().is_some_and(|it| {
                self.is_liquid((it, at)) && !self.tested.contains(&(it.family(), at))
            })
    }

    /// Whether each occurrence of the variable has only liquid arguments above it, up to a guarded one or the root.
    pub fn is_liquid_in(&self, term: &Term, variable: Name) -> bool {
        self.exposure(term, variable).is_some()
    }

    /// Whether the variable is in the term with no guarded argument above it, unless it is in a frozen one.
    fn exposure(&self, term: &Term, variable: Name) -> Option<bool> {
        let mut is_exposed = term.as_var() == Some(variable);
        for (at, arg) in term.args().iter().enumerate() {
            if deep(|| self.exposure(arg, variable))? && !self.is_guarded(term, at) {
                is_exposed = true;
                if !self.is_liquid((term.head().operator()?, at)) {
                    return None;
                }
            }
        }
        Some(is_exposed)
    }

    /// Whether each occurrence of the variable has only such arguments above it as `allows` accepts.
    pub fn lies_under(
        &self,
        term: &Term,
        variable: Name,
        allows: &dyn Fn(ArgumentPlace) -> bool,
    ) -> bool {
        term::subterms([term]).iter().all(|part| {
            let mut holding =
                part.args().iter().positions(|arg| term::variables([arg]).contains(&variable));
            holding.all(|at| part.head().operator().is_some_and(|it| allows((it, at))))
        })
    }
}

impl Theory {
    pub fn activity(&self) -> &Activity {
        self.cache.activity.get_or_init(|| Arc::new(Activity::of(self)))
    }
}
