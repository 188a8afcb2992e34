//! The contexts in which to look for a failure of congruence.

use crate::sorting::Ordered;
use crate::term::{Equation, Head, Parameter, Term};
use crate::theory::Theory;
use crate::trial;
use itertools::Itertools;

/// The equation under each operator, at each argument, with new variables for the others; and
/// under each prefix. The symbols take the given `parameters`.
pub fn contexts(theory: &Theory, equation: &Equation, parameters: &[Parameter]) -> Vec<Equation> {
    let used = equation.variables();
    let fresh = theory.scope().variable_names().filter(|name| !used.contains(name)).map(Term::var);
    let frames = trial::heads_over(theory, parameters)
        .into_iter()
        .ordered_by(|(head, _)| head.action().is_some());
    let holes = frames.flat_map(|(head, arity)| (0..arity).map(move |hole| (head, arity, hole)));
    let fill = |(head, arity, hole): (Head, usize, usize)| {
        equation.map_sides(|side| {
            let mut args = fresh.clone().take(arity - 1).collect_vec();
            args.insert(hole, side.clone());
            Term::new(head, args)
        })
    };
    holes.map(fill).collect()
}
