//! The axioms as a TPTP problem in unit equality, with schemata read over a finite alphabet.

use super::{Identifiers, functional, range};
use crate::budget::{Meter, Stop};
use crate::term::{Equation, Head};
use crate::theory::Theory;
use itertools::Itertools;

fn formula(
    equation: &Equation,
    names: &mut Identifiers,
    meter: &mut Meter,
) -> Result<String, Stop> {
    let mut name = |head: Head| {
        let mut identifier = names.head(head);
        if let Head::Var(_) = head {
            identifier[..1].make_ascii_uppercase();
        }
        identifier
    };
    let variables =
        equation.variables().into_iter().map(|variable| name(Head::Var(variable))).join(", ");
    let mut text = if variables.is_empty() { "(".to_owned() } else { format!("![{variables}]: (") };
    functional(&equation.left, &mut name, &mut text, meter)?;
    text += " = ";
    functional(&equation.right, &mut name, &mut text, meter)?;
    Ok(text + ")")
}

pub fn problem(
    theory: &Theory,
    goal: Option<&Equation>,
    meter: &mut Meter,
) -> Result<String, Stop> {
    let (range, title) = range(theory, goal, meter)?;
    let mut names = Identifiers::default();
    let mut text = format!("% The axioms of {title}.\n");
    for axiom in theory.axioms() {
        for (assignment, instance) in theory.instances(axiom, &range, meter)? {
            let label = names.instance("axiom", axiom.name, &assignment);
            text += &format!("fof({label}, axiom, {}).\n", formula(&instance, &mut names, meter)?);
        }
    }
    if let Some(goal) = goal {
        text += &format!("fof(goal, conjecture, {}).\n", formula(goal, &mut names, meter)?);
    }
    Ok(text)
}
