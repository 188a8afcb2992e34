//! Says why an operator is not known to preserve a relation.

use crate::kernel::Breach;
use crate::kernel::validity::BreachCause;
use crate::term::Name;
use std::fmt;

impl Breach {
    pub fn rule(&self) -> Option<Name> {
        match self {
            Breach::Operator(_) => None,
            Breach::Rule(rule, _) | Breach::Target(rule, _) => Some(*rule),
        }
    }
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Breach::Operator(operator) if operator.is_declared() => {
                write!(f, "no rule format is known for this relation")
            }
            Breach::Operator(_) => write!(f, "it can tell related processes apart"),
            Breach::Rule(rule, cause) => write!(f, "rule {rule} {cause}"),
            Breach::Target(rule, operator) => write!(
                f,
                "rule {rule} leads to `{operator}`, which can tell related processes apart"
            ),
        }
    }
}

impl fmt::Display for BreachCause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            BreachCause::Negative(name) => write!(f, "has a negative premise on `{name}`"),
            BreachCause::Copies(name) => write!(f, "copies `{name}`, which may have taken steps"),
            BreachCause::TestsTwice(name) => write!(f, "tests `{name}` twice"),
            BreachCause::Keeps(name) => write!(f, "tests `{name}` and keeps it"),
            BreachCause::SeesSilence(name) => {
                write!(f, "does more with a silent step of `{name}` than pass it through")
            }
            BreachCause::Impatient(name) => write!(
                f,
                "tests `{name}`, and no rule passes the silent steps of that argument through"
            ),
            BreachCause::TwoChoices => {
                write!(f, "needs a first step of two arguments that wait for no silent step")
            }
            BreachCause::Freezes(name) => {
                write!(f, "puts `{name}` where a silent first step can be seen")
            }
            BreachCause::Delays(name) => {
                write!(f, "puts `{name}` where it cannot go on with silent steps")
            }
        }
    }
}
