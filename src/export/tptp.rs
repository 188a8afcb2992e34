//! The axioms as a TPTP problem, with schemata read over a finite alphabet. Equations alone give one in
//! unit equality. `<=` is the predicate `below`, which comes with the laws of inequational logic.

use super::{Identifiers, functional, monotonicity, order_laws, range};
use crate::budget::{Meter, Stop};
use crate::term::{Equation, Head};
use crate::theory::{Theory, instances};
use crate::trial;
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
    for (at, part) in equation.premises().iter().chain([equation]).enumerate() {
        let [open, between, close] =
            if part.relation.is_equal() { ["", " = ", ""] } else { ["below(", ", ", ")"] };
        let is_conclusion = at == equation.premises().len();
        text += match (at, is_conclusion) {
            (0, true) => "",
            (0, false) => "(",
            (_, true) => ") => ",
            (_, false) => " & ",
        };
        text += open;
        functional(&part.left, &mut name, &mut text, meter)?;
        text += between;
        functional(&part.right, &mut name, &mut text, meter)?;
        text += close;
    }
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
        if axiom.over.is_endless() {
            text += &format!("% {}.\n", super::ascii(super::first_members_only(axiom)));
        }
        for (assignment, instance) in instances::over(theory, &axiom.listed(), &range, meter)? {
            let label = names.instance("axiom", axiom.name, &assignment);
            text += &format!("fof({label}, axiom, {}).\n", formula(&instance, &mut names, meter)?);
        }
    }
    if !theory.relation().is_equal() {
        let mut laws = order_laws(theory).map(|(name, law)| (name.to_owned(), law)).to_vec();
        for (head, _) in
            trial::heads_over(theory, &range).into_iter().filter(|(_, arity)| *arity > 0)
        {
            laws.push((format!("monotone_{}", names.head(head)), monotonicity(theory, head)));
        }
        for (label, law) in laws {
            text += &format!("fof({label}, axiom, {}).\n", formula(&law, &mut names, meter)?);
        }
    }
    if let Some(goal) = goal {
        text += &format!("fof(goal, conjecture, {}).\n", formula(goal, &mut names, meter)?);
    }
    Ok(text)
}
