//! What the variables of a question range over: the closed terms of the signature, and in an argument
//! about steps also whatever those and the question's own terms can become.

use crate::term::{self, Action, Effect, Equation, Name, Operator, OrderedSet, Substitution, Term};
use crate::theory::{Alphabet, Behaviour, Features, FirstLook, Termination, Theory};

/// What a variable for a residual starts with. No file can write it.
const RESIDUAL: char = '·';

/// What a variable starts with that stands for a process without a silent step.
const STABLE: char = '°';

#[derive(Clone, Copy)]
pub struct Domain<'a> {
    pub theory: &'a Theory,
    pub termination: Termination,
    /// Those of the setting and of the question.
    pub features: Features,
    /// Whether a step can be silent. Hiding makes such steps even where no term can write `tau`.
    pub has_silent_steps: bool,
    /// Whether a process can be stuck without terminating.
    pub has_deadlock: bool,
}

pub fn residual(number: usize) -> Name {
    Name::new(&format!("{RESIDUAL}{number}"))
}

/// The number of a variable that stands for a residual, and not for a closed term of the signature.
pub fn residual_number(variable: Name) -> Option<usize> {
    variable.as_str().strip_prefix(RESIDUAL)?.parse().ok()
}

/// A variable for some stable process that `variable` reaches silently, which is none of those `taken`.
pub fn settled(variable: Name, taken: &OrderedSet<Name>) -> Name {
    let names =
        (1..).map(|marks| Name::new(&format!("{}{variable}", STABLE.to_string().repeat(marks))));
    { names }.find(|it| !taken.contains(it)).unwrap_or(variable)
}

pub fn is_stable(variable: Name) -> bool {
    variable.as_str().starts_with(STABLE)
}

/// Whether a process of which nothing is known may terminate before any step, or beside one.
pub fn unknowns_may_end(theory: &Theory) -> bool {
    theory.calculus().has_termination()
        && (theory.signature().has(Operator::Empty) || !theory.signature().declarations.is_empty())
}

impl<'a> Domain<'a> {
    pub fn of(theory: &'a Theory, question: &Equation) -> Domain<'a> {
        let hides = |operator: &Operator| matches!(operator, Operator::Map(Effect::Hide, _));
        let targets = theory.signature().all_rules().map(|rule| &rule.target);
        let has_silent_steps = theory.alphabet().contains(Action::Tau)
            || theory.signature().operators.iter().any(hides)
            || term::operators(targets.chain(question.terms())).iter().any(hides);
        let goes_on = |operator: &Operator| match operator {
            Operator::LeftMerge => !theory.signature().has(Operator::Empty),
            Operator::Map(effect, _) => matches!(effect, Effect::Hide | Effect::Rename),
            _ => matches!(
                operator,
                Operator::Sum | Operator::Sequence | Operator::Parallel | Operator::Empty
            ),
        };
        let all_go_on = || {
            theory
                .signature()
                .operators
                .iter()
                .chain(&term::operators(question.terms()))
                .all(goes_on)
        };
        let has_deadlock = !theory.calculus().has_termination() || !all_go_on();
        let features = Features::of_setting(theory).with_claim(question);
        let termination = Termination::of(theory);
        Domain { theory, features, termination, has_silent_steps, has_deadlock }
    }

    pub fn behaviour(&self) -> Behaviour {
        self.features.behaviour()
    }

    pub fn has_step(&self, action: Action) -> bool {
        self.theory.alphabet().contains(action) || action == Action::Tau && self.has_silent_steps
    }

    /// Every action that a step can have, if the alphabet is fixed.
    pub fn actions(&self) -> Option<Vec<Action>> {
        let Alphabet::Fixed(listed) = self.theory.alphabet() else { return None };
        let unlisted =
            Some(Action::Tau).filter(|tau| self.has_silent_steps && !listed.contains(tau));
        Some(listed.iter().copied().chain(unlisted).collect())
    }

    /// Whether the process that the variable stands for may terminate before any step.
    pub fn may_end_at_once(&self, variable: Name) -> bool {
        match self.termination {
            Termination::Absent | Termination::Final => false,
            Termination::AfterStep => residual_number(variable).is_some() || is_stable(variable),
            Termination::AtAnyTime => true,
        }
    }

    /// Whether some closed instance of the term may terminate before any step.
    fn may_end(&self, term: &Term) -> bool {
        self.termination != Termination::Absent
            && FirstLook::new(self.theory, &|name| self.may_end_at_once(name)).may_end(term)
                != Ok(false)
    }

    /// Whether `pair` is `general` with values that its variables and its open numbers can take.
    pub fn is_instance(&self, general: &Equation, pair: &Equation) -> bool {
        let is_in_range = |(name, value): (Name, &Term)| match is_stable(name) {
            true => value.as_var().is_some_and(is_stable),
            false => self.may_end_at_once(name) || !self.may_end(value),
        };
        let values =
            general.with_numbers_of(pair).and_then(|general| Substitution::between(&general, pair));
        values.is_some_and(|values| values.iter().all(is_in_range))
    }
}
