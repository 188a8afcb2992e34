//! Warnings about a rule file that loads, and most likely says less than its author meant.

use crate::syntax::Diagnostic;
use crate::syntax::ast::{Expr, Form, WrittenClaim};
use crate::term::Operator;
use crate::theory::Theory;
use itertools::Itertools;

/// Constants whose names say that they have no steps.
const INACTIVE: [&str; 9] =
    ["stop", "nil", "zero", "delta", "δ", "deadlock", "dead", "null", "inaction"];

/// A warning for each declared operator of the signature that has no rule.
pub fn without_rules(theory: &Theory) -> Vec<Diagnostic> {
    let signature = theory.signature();
    let idle = signature.declarations.iter().filter(|(operator, declaration)| {
        let is_inactive = INACTIVE.contains(&operator.symbol().to_lowercase().as_str());
        declaration.rules.is_empty() && signature.has(**operator) && !is_inactive
    });
    let without = |operator: Operator| {
        let mut rest = signature.clone();
        rest.operators.shift_remove(&operator);
        rest
    };
    let warning = |(operator, declaration): (&Operator, &crate::theory::Declaration)| {
        let zero = theory.calculus().zero();
        let built_in =
            theory.calculus().operators().into_iter().find(|it| it.symbol() == operator.symbol());
        let hint = match built_in {
            Some(built_in) => format!(
                "for the built-in `{built_in}`, remove this line and {}",
                without(*operator).extension(built_in)
            ),
            None => "axioms give an operator no behaviour: say what it does with `rule`".to_owned(),
        };
        Diagnostic::warning(format!("`{operator}` has no rules, so it is `{zero}`"))
            .at(declaration.place.clone())
            .hint(hint)
    };
    idle.map(warning).collect()
}

fn calls(expr: &Expr, function: &str) -> bool {
    matches!(expr.form, Form::Call(name) if name.as_str() == function)
        || expr.parts.iter().any(|part| crate::stack::deep(|| calls(part, function)))
}

/// Books on ACP have a total communication function, which gives deadlock where ours is undefined.
pub fn unguarded_communication<'a>(
    theory: &Theory,
    axioms: impl Iterator<Item = &'a WrittenClaim>,
) -> Option<Diagnostic> {
    let unguarded = axioms.filter(|axiom| {
        axiom.comparison.terms.iter().any(|side| calls(side, "comm"))
            && !axiom.binders.groups.is_empty()
            && axiom.binders.condition.is_none()
    });
    let unguarded = unguarded.filter_map(|it| theory.axiom(it.name.value)).collect_vec();
    if !theory.calculus().has_sequencing() {
        return None;
    }
    let place = unguarded.first()?.place.clone()?;
    let names = unguarded.iter().map(|axiom| axiom.name).format(", ");
    let message = format!("{names}: there is no instance for actions that do not communicate");
    Some(Diagnostic::warning(message).at(place).hint(
        "`comm(m, n)` is undefined there, and `gamma(m, n)` is `delta`: write that, or add `if defined(comm(m, n))`",
    ))
}
