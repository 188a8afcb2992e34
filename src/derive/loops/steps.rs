//! Derives that a term equals the sum of its steps, and leaves the residuals as they are. So it ends on terms with
//! loops too.

use crate::budget::Budget;
use crate::derive::basic::Basics;
use crate::kernel::validity::without_empty;
use crate::kernel::{Direction, Transitions};
use crate::proof::{Derivation, Fact};
use crate::rewrite;
use crate::stack::deep;
use crate::term::{self, Action, Effect, Equation, Head, Name, Operator, Substitution, Term};
use crate::theory::{FirstLook, Principle, Termination, Theory, well_formed};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub struct Expansions<'a> {
    pub basics: Basics<'a>,
    pub theory: &'a Theory,
    /// A term that is being worked on is here too, without a derivation.
    known: FxHashMap<Term, Option<Derivation>>,
    /// By their left sides: the laws for an operator over steps, and over a sum.
    laws: FxHashMap<Term, Option<Derivation>>,
    /// The facts that unfold an operator over any arguments.
    unfoldings: Vec<(&'a Arc<Fact>, Direction)>,
    /// For a term on a silent cycle, the derivation from a silent step into it to one that leaves the cycle.
    pub(super) exits: FxHashMap<Term, Option<Derivation>>,
}

/// Whether the equation is `f(x, y, …) = t`, where the first steps of `t` depend on no `f`.
fn is_unfolding(theory: &Theory, Equation { left, right, .. }: &Equation) -> bool {
    let ends = |_| Termination::of(theory) == Termination::AtAnyTime;
    let mut look = FirstLook::new(theory, &ends);
    left.head().operator().is_some_and(|it| it != Operator::Sum)
        && left.args().iter().all(|arg| arg.as_var().is_some())
        && left.args().iter().all_unique()
        && !theory.calculus().is_constructor(left)
        && look.may_end(right).is_ok()
        && term::subterms([right])
            .iter()
            .all(|part| !part.head().is_like(left.head()) || !look.has_seen(part))
}

fn simplified(term: &Term) -> Term {
    let args = term.args().iter().map(|arg| deep(|| simplified(arg))).collect_vec();
    term.head().operator().map_or_else(
        || Term::new(term.head(), args.clone()),
        |operator| without_empty(operator, &args.iter().collect_vec()),
    )
}

impl<'a> Expansions<'a> {
    pub fn new(basics: Basics<'a>) -> Expansions<'a> {
        let theory = &*basics.bench.theory;
        let unfoldings = rewrite::readings(basics.prover)
            .filter(|(fact, direction)| {
                is_unfolding(theory, &direction.read(&fact.schema.equation))
            })
            .collect();
        Expansions {
            basics,
            theory,
            known: FxHashMap::default(),
            laws: FxHashMap::default(),
            unfoldings,
            exits: FxHashMap::default(),
        }
    }

    /// The derivation to a tidy sum whose summands are steps, `1` and variables.
    pub fn of(&mut self, term: &Term) -> Option<Derivation> {
        if let Some(known) = self.known.get(term) {
            return known.clone();
        }
        self.basics.meter.node(Budget::STEPS_PER_SUMMAND).ok()?;
        self.known.insert(term.clone(), None);
        let derivation = deep(|| self.expanded(term))?;
        let tidy = self.basics.sum([derivation.to()]);
        let derivation = self.basics.rearranged(derivation, tidy);
        self.known.insert(term.clone(), Some(derivation.clone()));
        Some(derivation)
    }

    /// The steps of a term that [`Expansions::of`] has expanded.
    pub fn steps(&self, term: &Term) -> Vec<(Action, Term)> {
        let summands = self
            .known
            .get(term)
            .into_iter()
            .flatten()
            .flat_map(|it| self.theory.calculus().summands(it.to()));
        summands.filter_map(|it| self.basics.as_step(&it)).collect()
    }

    pub fn by_principle(
        &mut self,
        principle: Principle,
        subject: &Term,
        premises: Vec<Derivation>,
    ) -> Option<Derivation> {
        Derivation::by_principle(self.theory, principle, subject, premises, &mut self.basics.meter)
    }

    /// Changes each summand of a sum where it stands.
    pub fn summandwise(
        &mut self,
        sum: &Term,
        change: &mut dyn FnMut(&mut Self, &Term) -> Option<Derivation>,
    ) -> Option<Derivation> {
        if sum.head() != Head::SUM {
            return change(self, sum);
        }
        self.basics.meter.tick(1).ok()?;
        let parts = sum.args().iter().map(|part| deep(|| self.summandwise(part, change)));
        Some(Derivation::inside(Head::SUM, parts.collect::<Option<_>>()?))
    }

    fn then_expanded(&mut self, so_far: Derivation) -> Option<Derivation> {
        let rest = self.summandwise(so_far.to(), &mut Expansions::of)?;
        Some(so_far.then(rest))
    }

    fn expanded(&mut self, term: &Term) -> Option<Derivation> {
        let same = Derivation::same(term.clone());
        if term.head() == Head::SUM {
            return self.then_expanded(same);
        } else if self.theory.calculus().is_constructor(term) {
            let tidy = self.basics.ended(same)?;
            let left = self.leaving_cycles(tidy.to())?;
            return Some(tidy.then(left));
        } else if term.as_recursive().is_some() {
            let unfolded = self.by_principle(Principle::Rdp, term, Vec::new())?;
            return self.then_expanded(unfolded);
        }
        let unfoldings = self
            .unfoldings
            .iter()
            .copied()
            .filter(|(fact, it)| it.read(&fact.schema.equation).left.head().is_like(term.head()))
            .collect_vec();
        if !unfoldings.is_empty()
            && let Some(step) =
                rewrite::root_steps(self.basics.prover, unfoldings, term, &mut self.basics.meter)
                    .ok()?
                    .into_iter()
                    .next()
        {
            return self
                .then_expanded(self.basics.rearranged(same, step.from().clone()).then(step));
        }
        let args = term.args().iter().enumerate().map(|(at, arg)| {
            if self.is_tested(term, at) {
                self.of(arg)
            } else {
                Some(Derivation::same(arg.clone()))
            }
        });
        let inside = Derivation::inside(term.head(), args.collect::<Option<_>>()?);
        let mut rest = self.over_sums(inside.to())?;
        if matches!(term.head(), Head::Op(Operator::Map(Effect::Hide, _))) {
            let left = self.summandwise(rest.to(), &mut Expansions::leaving_cycles)?;
            rest = rest.then(left);
        }
        Some(inside.then(rest))
    }

    fn is_tested(&self, call: &Term, at: usize) -> bool {
        !crate::kernel::may_guard(self.theory, call.head(), at)
    }

    /// The instance for `call` of the law that `general` is the left side of. `law` gives its right side.
    fn by_law(
        &mut self,
        general: Term,
        values: Substitution,
        law: impl FnOnce(&mut Self, &Term) -> Option<Derivation>,
    ) -> Option<Derivation> {
        self.basics.meter.node(Budget::STEPS_PER_SUMMAND).ok()?;
        if !self.laws.contains_key(&general) {
            let derivation = law(self, &general);
            self.laws.insert(general.clone(), derivation);
        }
        Some(self.laws[&general].as_ref()?.instance(values))
    }

    /// The step that takes the operator into the sum at one argument, if the axioms allow it.
    fn distributed(&mut self, call: &Term, at: usize) -> Option<Derivation> {
        let (first, second) = call.args()[at].split(Operator::Sum)?;
        let values = call.with_arg(at, first).args().iter().chain([second]).cloned().collect_vec();
        let names = self.theory.scope().variable_names().take(values.len()).collect_vec();
        let plain =
            Term::new(call.head(), names[..call.args().len()].iter().copied().map(Term::var));
        let other = Term::var(*names.last()?);
        let general = plain
            .with_arg(at, &Term::binary(Operator::Sum, plain.args()[at].clone(), other.clone()));
        self.by_law(general, names.into_iter().zip(values).collect(), |this, general| {
            let law = Equation::new(
                general.clone(),
                Term::binary(Operator::Sum, plain.clone(), plain.with_arg(at, &other)),
            );
            match call
                .head()
                .operator()
                .is_some_and(|it| it.is_declared() || it == Operator::Parallel)
            {
                true => this
                    .basics
                    .prover
                    .joined(&law, &this.basics.bench.budget.capped(Budget::GLANCE))
                    .ok()?,
                false => this.basics.derived(law),
            }
        })
    }

    /// The sum of steps with a new variable for each residual.
    fn with_variables(&self, sum: &Term, variable: &mut dyn FnMut(&Term) -> Term) -> Option<Term> {
        let calculus = self.theory.calculus();
        match (sum.split(Operator::Sum), calculus.as_step(sum)) {
            (Some((p, q)), _) => deep(|| {
                Some(Term::binary(
                    Operator::Sum,
                    self.with_variables(p, variable)?,
                    self.with_variables(q, variable)?,
                ))
            }),
            (_, Some((action, Some(body)))) => Some(calculus.step(action, variable(body))),
            _ => sum.is_closed().then(|| sum.clone()),
        }
    }

    /// From an operator whose tested arguments are sums of steps, to such a sum.
    fn over_sums(&mut self, call: &Term) -> Option<Derivation> {
        let tested = (0..call.args().len()).filter(|at| self.is_tested(call, *at)).collect_vec();
        if let Some(step) = tested.iter().find_map(|at| self.distributed(call, *at)) {
            let rest =
                self.summandwise(step.to(), &mut |this, part| deep(|| this.over_sums(part)))?;
            return Some(step.then(rest));
        }
        let mut values: Vec<(Name, Term)> = Vec::new();
        let mut names = self.theory.scope().variable_names();
        let mut variable = |value: &Term| {
            values.extend(names.next().map(|name| (name, value.clone())));
            values.last().map_or_else(Term::nil, |(name, _)| Term::var(*name))
        };
        let args = call.args().iter().enumerate().map(|(at, arg)| {
            if tested.contains(&at) {
                self.with_variables(arg, &mut variable)
            } else {
                Some(variable(arg))
            }
        });
        let general = Term::new(call.head(), args.collect::<Option<Vec<_>>>()?);
        let is_past_end = call.head() == Head::SEQUENCE && call.args()[0].head() == Head::EMPTY;
        let step = self.by_law(general, values.into_iter().collect(), |this, general| {
            let moves =
                Transitions::new(this.theory, this.basics.bench.budget.meter()).of(general).ok()?;
            let calculus = this.theory.calculus();
            let summand = |(action, rest): &(Action, Term)| {
                if *action == Action::Done {
                    calculus.end()
                } else {
                    this.basics.step(*action, &simplified(rest))
                }
            };
            let steps = if is_past_end {
                general.args()[1].clone()
            } else {
                calculus.sum(moves.iter().map(summand))
            };
            well_formed::are_own_terms(this.theory, [&steps])
                .then(|| this.basics.derived(Equation::new(general.clone(), steps)))?
        })?;
        if is_past_end { self.then_expanded(step) } else { Some(step) }
    }
}
