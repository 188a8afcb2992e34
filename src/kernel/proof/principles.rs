//! The checkers of RDP, RSP and CFAR. Each works out what its principle gives from some equations. The manual
//! has the arguments under `principles`.

use crate::budget::Meter;
use crate::components::components;
use crate::kernel::lts::endless;
use crate::kernel::rejection::{Fault, Rejection, require, require_of};
use crate::stack::deep;
use crate::term::{Action, Definitions, Effect, Equation, Head, Operator, OrderedSet, Term};
use crate::theory::{Calculus, Guards, Principle, Theory};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// What lies between the root of an equation's right side and a part of it.
#[derive(Clone, Copy, PartialEq)]
enum Passed {
    Choices,
    SilentSteps,
    Guard,
}

/// Finds the equation that two terms are instances of.
struct Generaliser<'a> {
    calculus: Calculus,
    guards: Guards,
    /// The position of the unknown that each pair of terms is the two values of.
    unknowns: FxHashMap<[&'a Term; 2], usize>,
    /// The unknowns of the current equation that no guard stands before.
    unguarded: Vec<usize>,
    meter: &'a mut Meter,
}

impl<'a> Generaliser<'a> {
    fn general(&mut self, [p, q]: [&'a Term; 2], passed: Passed) -> Result<Term, Rejection> {
        self.meter.tick(1)?;
        if p == q {
            return Ok(p.clone());
        }
        if passed != Passed::Choices
            && let Some(&unknown) = self.unknowns.get(&[p, q])
        {
            if passed != Passed::Guard {
                self.unguarded.push(unknown);
            }
            return Ok(Definitions::placeholder(unknown));
        }
        deep(|| match (self.calculus.as_step(p), self.calculus.as_step(q)) {
            (Some((a, Some(p))), Some((b, Some(q)))) if a == b => {
                let is_guarded = passed == Passed::Guard || self.guards.include(a);
                let passed = if is_guarded { Passed::Guard } else { Passed::SilentSteps };
                Ok(self.calculus.step(a, self.general([p, q], passed)?))
            }
            _ => {
                let (p1, p2) = p.split(Operator::Sum).ok_or(Fault::OtherEquations)?;
                let (q1, q2) = q.split(Operator::Sum).ok_or(Fault::OtherEquations)?;
                let first = self.general([p1, q1], passed)?;
                Ok(Term::binary(Operator::Sum, first, self.general([p2, q2], passed)?))
            }
        })
    }
}

/// The right sides of guarded equations, with a placeholder for each unknown, if the premises say that two lists of
/// terms solve them. They have one for each list in turn.
pub fn solved_equations(
    calculus: Calculus,
    guards: Guards,
    premises: &[Equation],
    meter: &mut Meter,
) -> Result<Vec<Term>, Rejection> {
    let (pairs, odd) = premises.as_chunks::<2>();
    require(odd.is_empty() && !pairs.is_empty(), Fault::OtherEquations)?;
    let unknowns = pairs.iter().zip(0..).map(|([p, q], at)| ([&p.left, &q.left], at)).collect();
    let mut generaliser = Generaliser { calculus, guards, unknowns, unguarded: Vec::new(), meter };
    let mut equations = Vec::new();
    let mut unguarded = Vec::new();
    for [p, q] in pairs {
        equations.push(generaliser.general([&p.right, &q.right], Passed::Choices)?);
        unguarded.push(std::mem::take(&mut generaliser.unguarded));
    }
    let has_cycle = endless(pairs.len(), |at| unguarded[at].iter().copied()).contains(&true);
    require(!has_cycle, Fault::Unguarded)?;
    Ok(equations)
}

/// `tau.hide(I, p) = tau.hide(I, exits)`, if the premises give the steps of a cluster that `p` is in. Without a
/// `hide` in the subject they must be definitions, since equations with a silent cycle have other solutions too.
fn leaving_cluster(
    calculus: Calculus,
    subject: &Term,
    premises: &[Equation],
) -> Result<Equation, Rejection> {
    let hidden = match subject.head() {
        Head::Op(Operator::Map(Effect::Hide, set)) => Some(set),
        _ => None,
    };
    let entry = if hidden.is_some() { &subject.args()[0] } else { subject };
    let cluster: OrderedSet<&Term> = premises.iter().map(|it| &it.left).collect();
    require(cluster.len() == premises.len() && cluster.contains(entry), Fault::NoCluster)?;
    let mut inner = vec![Vec::new(); cluster.len()];
    let mut exits = OrderedSet::default();
    for (from, premise) in premises.iter().enumerate() {
        for summand in calculus.summands(&premise.right) {
            let is_unseen = |(action, _): &(Action, _)| {
                *action == Action::Tau || hidden.is_some_and(|set| set.image(*action) == Ok(None))
            };
            let unseen = calculus.as_step(&summand).filter(is_unseen);
            match unseen.and_then(|(action, to)| Some((action, cluster.get_index_of(to?)?))) {
                Some(step) => inner[from].push(step),
                None => exits.extend([summand]),
            }
        }
    }
    let clusters = components(inner.len(), |from| inner[from].iter().map(|(_, to)| *to));
    require(clusters.iter().all_equal(), Fault::NoCluster)?;
    let silent = |from: usize| {
        inner[from].iter().filter(|(action, _)| *action == Action::Tau).map(|(_, to)| *to)
    };
    let is_definition =
        |it: &Equation| it.left.as_recursive().is_some() && it.right == calculus.unfolded(&it.left);
    let has_one_solution = match hidden {
        Some(_) => !endless(inner.len(), silent).contains(&true),
        None => premises.iter().all(is_definition),
    };
    require(has_one_solution, Fault::Unguarded)?;
    let exits = calculus.sum(exits);
    let left = if hidden.is_some() { subject.with_arg(0, &exits) } else { exits };
    Ok(Equation::new(subject.clone(), left).map(|side| calculus.step(Action::Tau, side.clone())))
}

/// What a principle of the theory gives for a subject, with the premises that it needs.
pub fn principle_instance(
    theory: &Theory,
    principle: Principle,
    subject: &Term,
    premises: &[Equation],
    meter: &mut Meter,
) -> Result<Equation, Rejection> {
    require_of(principle, theory.principles().has(principle), Fault::UnknownPrinciple)?;
    require(premises.iter().all(Equation::is_plain), Fault::NotAnEquation)?;
    let calculus = theory.calculus().named();
    let conclusion = match principle {
        Principle::Rdp => {
            let is_defined = subject.as_recursive().is_some() && premises.is_empty();
            require_of(subject, is_defined, Fault::NotDefined)?;
            Equation::new(subject.clone(), calculus.unfolded(subject))
        }
        Principle::Rsp => {
            solved_equations(calculus, theory.principles().guards, premises, meter)?;
            require(premises[0].left == *subject, Fault::OtherEquations)?;
            Equation::new(subject.clone(), premises[1].left.clone())
        }
        Principle::Cfar => {
            for premise in premises {
                premise.right.operands(Operator::Sum).try_for_each(|_| meter.tick(1))?;
            }
            leaving_cluster(calculus, subject, premises)?
        }
    };
    Ok(conclusion.given(premises.iter().cloned()))
}
