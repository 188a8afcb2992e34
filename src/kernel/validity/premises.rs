//! Two arguments that use the premises of a goal: a variable is replaced by a term that a premise makes
//! equivalent to it, or the variables get the ready sets that the premises allow. The manual has them
//! under `premises`.

use super::congruence::Preservation;
use super::{Domain, Goal};
use crate::Limits;
use crate::budget::Budget;
use crate::kernel::gate::Argument;
use crate::term::{
    self, Action, Definitions, Equation, Head, Name, Operator, OrderedSet, Relation, Substitution,
    Term,
};
use crate::theory::{Alphabet, Equivalence, Guards, Theory};
use itertools::Itertools;

/// The premise without the prefixes that its sides share, where those can be cancelled.
fn cancelled(goal: &Goal, premise: &Equation) -> Equation {
    let mut premise = premise.clone();
    while goal.equivalence.implies(Equivalence::Trace)
        && premise.left.head().action().is_some()
        && premise.left.head() == premise.right.head()
        && premise.left.args().len() == 1
    {
        premise = premise.map(|side| side.args()[0].clone());
    }
    if goal.equivalence.is_bisimilarity() { premise.equated() } else { premise }
}

/// The operators that the variable stands under.
fn operators_above<'a>(
    name: Name,
    terms: impl IntoIterator<Item = &'a Term>,
) -> impl Iterator<Item = Operator> {
    let above = term::subterms(terms)
        .into_iter()
        .filter(move |part| term::variables(part.args()).contains(&name));
    above.filter_map(|part| part.head().operator())
}

/// The process that `name = term` defines, if that equation has no other solution.
fn only_solution(goal: &Goal, name: Name, term: &Term) -> Option<Term> {
    use Equivalence::*;
    let theory = goal.domain.theory;
    let body = term.with_variables(&|own| (own == name).then(|| Definitions::placeholder(0)));
    let definitions = (body != *term).then(|| Definitions::of(vec![Name::new("X")], vec![body]))?;
    let solution = definitions.process(0);
    let preservation =
        Preservation::up_to_context(&goal.domain, (goal.equivalence, Relation::Equal));
    let is_preserved = operators_above(name, [term]).all(|it| {
        it == Operator::Sequence && !goal.equivalence.implies(Trace)
            || preservation.check(it).is_ok()
    });
    let is_single = match goal.equivalence {
        NestedSimulation | PossibleWorlds | PossibleFutures | ImpossibleFutures => false,
        strong if strong.implies(Trace) => true,
        _ => {
            let premises = [
                Equation::new(Term::var(name), term.clone()),
                Equation::new(solution.clone(), solution.body()?),
            ];
            let meter = &mut Budget::from(Limits::default()).meter();
            crate::kernel::solved_equations(
                theory.calculus().named(),
                Guards::Visible,
                &premises,
                meter,
            )
            .is_ok()
        }
    };
    (is_preserved && is_single && theory.unguarded_cycle(definitions).is_none()).then_some(solution)
}

/// Each variable that a premise makes equivalent to another term, with that term.
fn replacements(goal: &Goal) -> Vec<(Name, Term)> {
    let mut found = Vec::new();
    for premise in goal.equation.premises().iter().map(|it| cancelled(goal, it)) {
        let Equation { left, right, .. } = &premise;
        if premise.relation.is_equal() {
            let readings = [(right, left), (left, right)].into_iter();
            for (name, term) in readings.filter_map(|(own, other)| Some((own.as_var()?, other))) {
                let values = only_solution(goal, name, term).into_iter().chain([term.clone()]);
                found.extend(values.map(|value| (name, value)));
            }
        } else if goal.equivalence.absorbs(goal.domain.theory.calculus()) {
            let sum = Term::binary(Operator::Sum, left.clone(), right.clone());
            found.extend(right.as_var().map(|name| (name, sum)));
        }
    }
    found
}

/// Goals with the same premises, each of which holds only if this one does.
pub fn replaced<'a>(goal: &Goal<'a>) -> Vec<Goal<'a>> {
    let preservation = Preservation::within(&goal.domain, (goal.equivalence, Relation::Equal));
    let is_replaceable = |name: Name| {
        operators_above(name, goal.equation.sides()).all(|it| preservation.check(it).is_ok())
    };
    let usable = replacements(goal).into_iter().filter(|(name, _)| is_replaceable(*name));
    let with_value = |value| {
        let substitution = Substitution::from_iter([value]);
        let equation = goal.equation.map_sides(|side| substitution.apply(side));
        let features = goal.domain.features.with_claim(&equation);
        Goal { equation, domain: Domain { features, ..goal.domain }, ..*goal }
    };
    usable.map(with_value).collect()
}

/// The variables whose ready sets make up that of the term, if some do.
fn carriers(theory: &Theory, term: &Term) -> Option<OrderedSet<Name>> {
    let is_transparent = |part: &Term| match part.head() {
        Head::Var(_) | Head::Nil | Head::SUM => true,
        Head::Op(operator) => theory.keeps_ready_sets(operator),
        Head::Action(_) => false,
    };
    term::subterms([term]).iter().all(is_transparent).then(|| term::variables([term]))
}

/// What the premises say of ready sets: the variables of the first set offer together no more than those
/// of the second.
fn inclusions(goal: &Goal) -> Vec<[OrderedSet<Name>; 2]> {
    let mut found = Vec::new();
    for premise in goal.equation.premises().iter().map(|it| cancelled(goal, it)) {
        let [Some(left), Some(right)] = premise.sides().map(|it| carriers(goal.domain.theory, it))
        else {
            continue;
        };
        if premise.relation.is_equal() || goal.equivalence.implies(Equivalence::Failures) {
            found.push([right.clone(), left.clone()]);
        }
        found.push([left, right]);
    }
    found
}

/// Equations without premises over a theory with any alphabet. If they all hold for `finer`, the goal does.
pub fn ready_cases(goal: &Goal, finer: Equivalence) -> Option<(Theory, Vec<Equation>)> {
    let theory = goal.domain.theory;
    let is_basic = term::operators(goal.equation.sides()).iter().all(|it| *it == Operator::Sum);
    let applies = is_basic
        && Argument::ReadySets.covers(goal.domain.features)
        && goal.follows_from(finer)
        && goal.equivalence.implies(Equivalence::Trace)
        && finer != Equivalence::PossibleWorlds
        && (!goal.domain.has_silent_steps || theory.alphabet().contains(Action::Tau));
    let inclusions = inclusions(goal);
    let variables = inclusions.iter().flatten().flatten().copied().unique().collect_vec();
    if !applies || variables.is_empty() || variables.len() > Budget::READY_VARIABLES {
        return None;
    }
    // A region has the actions that just these variables offer.
    let can_have_actions = |region: &Vec<Name>| {
        let meets = |set: &OrderedSet<Name>| region.iter().any(|name| set.contains(name));
        inclusions.iter().all(|[small, large]| !meets(small) || meets(large))
    };
    let regions = variables.iter().copied().powerset().skip(1).filter(can_have_actions);
    let open = theory.over(Alphabet::Any);
    let symmetry = open.symmetry(goal.equation.actions(), &[]);
    let regions = regions.zip(symmetry.generic()).collect_vec();
    let case = |present: Vec<&(Vec<Name>, Action)>| {
        let value = |name: &Name| {
            let own = present.iter().filter(|(region, _)| region.contains(name));
            let steps = own.map(|(_, action)| Term::prefix(*action, Term::var(*name)));
            (*name, theory.calculus().sum(steps))
        };
        variables.iter().map(value).collect::<Substitution>().apply_to(&goal.equation.conclusion())
    };
    let cases = regions.iter().powerset().map(case).collect();
    drop(symmetry);
    Some((open, cases))
}
