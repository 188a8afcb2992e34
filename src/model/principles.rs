//! What the solver is told of recursion: equations under which an algebra meets the kernel's conditions for RDP,
//! RSP and CFAR.

use crate::budget::Budget;
use crate::kernel::{defining_equations, may_guard};
use crate::term::{Action, Equation, Head, Name, Nameless, Operator, Term};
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

/// That two processes with one frame are equal if the parts in its holes are, or that they keep their order.
fn by_frames([first, second]: [&Term; 2], needs_order: bool) -> Option<Equation> {
    let apart = Name::series("x").map(|it| Term::var(Name::bound(it.as_str())));
    let second = Term::new(second.head(), apart.take(second.args().len()));
    let [ours, theirs] = [first, &second].map(|it| Nameless::default().term(it));
    let has_plain_holes = !ours.args().iter().chain(theirs.args()).any(Term::is_recursive);
    if ours.head() != theirs.head() || *first == second || !has_plain_holes {
        return None;
    }
    let related = |p: &Term, q: &Term| match needs_order {
        true => Equation::new(Term::binary(Operator::Sum, p.clone(), q.clone()), q.clone()),
        false => Equation::new(p.clone(), q.clone()),
    };
    let holes = ours.args().iter().zip(theirs.args()).filter(|(p, q)| p != q);
    Some(related(first, &second).given(holes.map(|(p, q)| related(p, q))))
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
    let processes = equations.iter().map(|it| it.left.clone()).collect_vec();
    equations.retain(|_| principles.has(Principle::Rdp));
    let is_ordered = !principles.has(Principle::Rsp) && theory.signature().has(Operator::Sum);
    let needs_order = is_ordered && principles.has(Principle::Rdp);
    let pairs = processes.iter().cartesian_product(&processes);
    equations.extend(pairs.filter_map(|(first, second)| by_frames([first, second], needs_order)));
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
