//! Which terms belong to a theory.

use super::{Diagnostic, Equation, Head, Operator, Theory};
use crate::syntax::did_you_mean;
use crate::term::{self, Action, OrderedSet, Term};

pub fn has_operators_of(theory: &Theory, equation: &Equation) -> bool {
    term::operators(equation.terms())
        .iter()
        .all(|operator| outside_signature(theory, *operator).is_none())
}

/// The operators that occur in an axiom.
pub fn mentioned_operators(theory: &Theory) -> OrderedSet<Operator> {
    let sides = theory.axioms().iter().flat_map(|axiom| axiom.equation.terms());
    term::operators(sides).into_iter().map(Operator::family).collect()
}

fn has_its_parameter(theory: &Theory, operator: Operator) -> bool {
    match (theory.signature().parameter(operator), operator.parameter()) {
        (Some(declared), Some(value)) => {
            declared.sort.has(value)
                && theory.signature().given(operator, value) == Head::Op(operator)
        }
        (declared, value) => declared.is_none() && value.is_none(),
    }
}

/// The error for an action that the alphabet lacks, if it does.
pub fn outside_alphabet(theory: &Theory, action: Action) -> Option<Diagnostic> {
    if theory.alphabet().contains(action) {
        return None;
    }
    let listed: Vec<String> = theory.alphabet().listed().map(|action| action.to_string()).collect();
    let near = did_you_mean(
        &action.to_string(),
        listed.iter().map(String::as_str).filter(|it| it.len() > 2),
    );
    let error = Diagnostic::error(format!("the action `{action}` is not in the alphabet"));
    Some(error.hint(format!("`actions` fixes the alphabet as {}", theory.alphabet())).or_hint(near))
}

/// Why a term with this head does not belong to the theory, if it does not.
pub fn fault(theory: &Theory, head: Head) -> Option<Diagnostic> {
    match head {
        _ if let Some(error) = head
            .parameter()
            .and_then(|it| it.actions().find_map(|it| outside_alphabet(theory, it))) =>
        {
            Some(error)
        }
        Head::Action(action) if !theory.has_prefix(action) => Some(
            Diagnostic::error("`tau` is no prefix here")
                .hint("under `prefixes visible` only operators give silent steps"),
        ),
        Head::Nil if !theory.calculus().has_prefixes() => {
            Some(Diagnostic::error("`0` is not in this calculus"))
        }
        Head::Op(Operator::Fixed(_)) => None,
        Head::Op(Operator::Recursive(process))
            if let Some(cycle) = theory.unguarded_cycle(process.contents().definitions) =>
        {
            Some(Diagnostic::unguarded(&cycle))
        }
        Head::Op(operator) if operator.is_declared() && !has_its_parameter(theory, operator) => {
            Some(Diagnostic::error(format!(
                "`{operator}` lacks the parameter that it is declared with"
            )))
        }
        Head::Op(operator) => outside_signature(theory, operator),
        _ => None,
    }
}

/// The error for an operator that the signature lacks, if it does.
pub fn outside_signature(theory: &Theory, operator: Operator) -> Option<Diagnostic> {
    if theory.signature().has(operator)
        || matches!(operator, Operator::IndexedSum(_)) && theory.has_choice()
    {
        return None;
    }
    let mut hint = format!("in the rule file, {}", theory.signature().extension(operator));
    if matches!(operator, Operator::Map(..)) && theory.calculus().has_prefixes() {
        hint += ", or include the bundled set `full-ccs`";
    }
    if matches!(operator, Operator::Recursive(_)) {
        hint += &format!(
            ", or include the bundled set `regular{}`",
            if theory.calculus().has_prefixes() { "" } else { "-acp" }
        );
    }
    Some(Diagnostic::error(format!("`{operator}` is not in the signature")).hint(hint))
}

/// Whether the terms are the theory's, without a generic parameter or a constant of an induction.
pub fn are_own_terms<'a>(theory: &Theory, terms: impl IntoIterator<Item = &'a Term>) -> bool {
    term::heads(terms).into_iter().all(|head| match head {
        Head::Op(Operator::Fixed(_)) => false,
        _ if head.parameter().is_some_and(|it| it.is_generic()) => false,
        _ => fault(theory, head).is_none(),
    })
}

/// Why one of `terms` does not belong to the theory, if one does not.
pub fn first_fault<'a>(
    theory: &Theory,
    terms: impl IntoIterator<Item = &'a Term>,
) -> Option<Diagnostic> {
    term::heads(terms).into_iter().find_map(|head| fault(theory, head))
}
