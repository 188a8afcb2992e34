//! What the solver is told of recursion: equations under which an algebra meets the kernel's conditions for RDP,
//! RSP and CFAR.

use crate::budget::Budget;
use crate::kernel::{defining_equations, may_guard};
use crate::term::{Action, Equation, Head, Name, Operator, Term};
use crate::theory::{Principle, Theory};
use itertools::Itertools;

/// What is seen of an element before its first guards. It is no operation of the model.
pub fn projection() -> Head {
    Head::Op(Operator::Function(Name::new("first steps")))
}

/// That the symbol keeps elements with the same projection so, and that a guard sees no more than that.
fn contracting(theory: &Theory, call: &Term, at: usize, other: &Term) -> Vec<Equation> {
    let projected = |term: &Term| Term::new(projection(), [term.clone()]);
    let nearer = Equation::new(call.clone(), call.with_arg(at, &projected(&call.args()[at])));
    match may_guard(theory, call.head(), at) {
        true => vec![nearer, Equation::new(call.clone(), call.with_arg(at, other)).map(projected)],
        false => vec![nearer.map(projected)],
    }
}

fn monotone(call: &Term, at: usize, other: &Term) -> Equation {
    let larger =
        call.with_arg(at, &Term::binary(Operator::Sum, call.args()[at].clone(), other.clone()));
    Equation::new(Term::binary(Operator::Sum, call.clone(), larger.clone()), larger)
}

/// Symbols, each with its arity, and equations.
type Additions = (Vec<(Head, usize)>, Vec<Equation>);

/// What to add to a problem with these `heads`. `None` if
/// the definitions are too many for a model.
pub fn additions(
    theory: &Theory,
    goals: &[Equation],
    heads: &[(Head, usize)],
) -> Option<Additions> {
    let principles = theory.principles();
    let mut equations =
        defining_equations(theory, goals).filter(|it| it.len() <= Budget::MODEL_DEFINITIONS)?;
    let mut added = equations.iter().map(|it| (it.left.head(), it.left.args().len())).collect_vec();
    equations.retain(|_| principles.has(Principle::Rdp));
    let is_ordered = !principles.has(Principle::Rsp) && theory.signature().has(Operator::Sum);
    if principles.has(Principle::Rdp) || principles.has(Principle::Rsp) {
        added.extend((!is_ordered).then_some((projection(), 1)));
        for &(head, arity) in heads {
            let mut variables = theory.scope().variable_names().map(Term::var);
            let other = variables.next()?;
            let call = Term::new(head, variables.take(arity));
            for at in 0..arity {
                equations.extend(if is_ordered {
                    vec![monotone(&call, at, &other)]
                } else {
                    contracting(theory, &call, at, &other)
                });
            }
        }
    }
    if principles.has(Principle::Cfar) && theory.has_prefix(Action::Tau) {
        let [x, y] = theory.variables();
        equations.push(
            Equation::new(x, y).map(|side| theory.calculus().step(Action::Tau, side.clone())),
        );
    }
    Some((added, equations))
}
