//! A sufficient test for open terms with declared operators. A ruloid is a step of a term under
//! hypotheses on the first steps of its variables. If each ruloid of either side is matched by
//! the other whenever its hypotheses hold, with targets that are related again, the sides are
//! bisimilar under every valuation.

use super::process::Processes;
use crate::budget::{Meter, Stop};
use crate::stack::deep;
use crate::term::{Action, Equation, Head, Instantiation, Name, Operator, Substitution, Term};
use crate::theory::{Alphabet, SosRule, Theory};
use itertools::Itertools;

const LARGEST_PAIR: usize = 120;
const DEEPEST: usize = 4;
const MOST_GENERIC: usize = 5;

/// That a variable has a step with an action.
type Offer = (Name, Action);

/// All of `offers` hold, and none of `unless`.
#[derive(Clone, Default)]
struct Guard {
    offers: Vec<Offer>,
    unless: Vec<Guard>,
}

#[derive(Clone)]
struct Ruloid {
    guard: Guard,
    /// The variable that stands for the residual of each of the guard's offers.
    successors: Vec<Name>,
    label: Action,
    target: Term,
}

impl Guard {
    /// The truth of the guard, or an offer that it still depends on.
    fn decide(&self, facts: &[(Offer, bool)]) -> Result<bool, Offer> {
        let offers = self.offers.iter().map(|offer| {
            facts.iter().find(|(known, _)| known == offer).map(|(_, holds)| *holds).ok_or(*offer)
        });
        let parts: Vec<_> = offers
            .chain(self.unless.iter().map(|guard| guard.decide(facts).map(|holds| !holds)))
            .collect();
        if parts.contains(&Ok(false)) {
            Ok(false)
        } else {
            parts.into_iter().find(Result::is_err).unwrap_or(Ok(true))
        }
    }

    fn is_satisfiable(
        &self,
        facts: &mut Vec<(Offer, bool)>,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        meter.tick(1 + facts.len() * self.unless.len())?;
        self.decide(facts).or_else(|offer| {
            [true, false].into_iter().try_fold(false, |found, holds| {
                facts.push((offer, holds));
                let found = found || deep(|| self.is_satisfiable(facts, meter))?;
                facts.pop();
                Ok(found)
            })
        })
    }
}

impl Ruloid {
    /// A step that needs the hypotheses of all `parts`.
    fn joint<'a>(
        parts: impl IntoIterator<Item = &'a Ruloid>,
        label: Action,
        target: Term,
    ) -> Ruloid {
        let mut joint = Ruloid { guard: Guard::default(), successors: Vec::new(), label, target };
        for part in parts {
            joint.guard.offers.extend(&part.guard.offers);
            joint.guard.unless.extend(part.guard.unless.iter().cloned());
            joint.successors.extend(&part.successors);
        }
        joint
    }
}

/// How many steps of variables one step of the term can depend on.
fn reach(theory: &Theory, term: &Term) -> usize {
    let args = term.args().iter().map(|arg| reach(theory, arg)).collect_vec();
    match term.head() {
        Head::Var(_) => 1,
        Head::Nil | Head::Action(_) => 0,
        Head::Op(Operator::LeftMerge) => args[0],
        Head::Op(Operator::Sum) => args[0].max(args[1]),
        Head::Op(Operator::Parallel | Operator::CommMerge) => args[0].saturating_add(args[1]),
        Head::Op(operator) => {
            let of_rule = |rule: &std::sync::Arc<SosRule>| {
                rule.premises
                    .iter()
                    .map(|premise| args[premise.argument])
                    .fold(0, usize::saturating_add)
            };
            theory.signature.rules(operator).iter().map(of_rule).max().unwrap_or(0)
        }
    }
}

/// The ruloids of terms over a finite sample of the alphabet.
struct Deriver<'a> {
    theory: &'a Theory,
    sample: Vec<Action>,
    /// The sample's stand-ins for the rest of an open alphabet.
    generic: Vec<Action>,
    /// Set if a negative premise would have to exclude steps with actions outside the sample.
    is_incomplete: bool,
    fresh: &'a mut usize,
    meter: &'a mut Meter,
}

impl Deriver<'_> {
    fn ruloids(&mut self, term: &Term) -> Result<Vec<Ruloid>, Stop> {
        let parallel = |p: &Term, q: &Term| Term::binary(Operator::Parallel, p.clone(), q.clone());
        let mut ruloids = Vec::new();
        match (term.head(), term.args()) {
            (Head::Var(name), _) => {
                *self.fresh += 1;
                let successor = Name::new(&format!("·{}", self.fresh));
                let guard = |label| Guard { offers: vec![(name, label)], unless: Vec::new() };
                ruloids.extend(self.sample.iter().map(|&label| Ruloid {
                    guard: guard(label),
                    successors: vec![successor],
                    label,
                    target: Term::var(successor),
                }));
            }
            (Head::Action(label), [body]) => ruloids.push(Ruloid::joint([], label, body.clone())),
            (Head::Op(operator), args) if operator.is_declared() => {
                for rule in self.theory.signature.rules(operator) {
                    self.fire(rule, args, &mut ruloids)?;
                }
            }
            (Head::Op(Operator::Sum), [p, q]) => {
                ruloids = [self.ruloids(p)?, self.ruloids(q)?].concat()
            }
            (Head::Op(operator), [p, q]) => {
                let (left, right) = (
                    self.ruloids(p)?,
                    if operator == Operator::LeftMerge { Vec::new() } else { self.ruloids(q)? },
                );
                self.meter.tick(left.len() * right.len())?;
                if operator != Operator::CommMerge {
                    ruloids.extend(
                        left.iter()
                            .map(|it| Ruloid::joint([it], it.label, parallel(&it.target, q))),
                    );
                }
                if operator == Operator::Parallel {
                    ruloids.extend(
                        right
                            .iter()
                            .map(|it| Ruloid::joint([it], it.label, parallel(p, &it.target))),
                    );
                }
                ruloids.extend(left.iter().cartesian_product(&right).filter_map(|(a, b)| {
                    Some(Ruloid::joint(
                        [a, b],
                        self.theory.communication.apply(a.label, b.label)?,
                        parallel(&a.target, &b.target),
                    ))
                }));
            }
            _ => {}
        }
        self.meter.tick(8 * ruloids.len())?;
        Ok(ruloids)
    }

    fn fire(
        &mut self,
        rule: &SosRule,
        args: &[Term],
        ruloids: &mut Vec<Ruloid>,
    ) -> Result<(), Stop> {
        // Each premise gets ruloids of its own, so that two of them never share a successor.
        let offered: Vec<Vec<Ruloid>> = rule
            .positive()
            .map(|(premise, _)| self.ruloids(&args[premise.argument]))
            .try_collect()?;
        let offers =
            offered.iter().map(|ruloids| ruloids.iter().map(|it| it.label).collect()).collect_vec();
        for firing in rule.firings(self.theory, &offers, self.meter)? {
            let taken =
                offered.iter().zip(&firing.chosen).map(|(ruloids, at)| &ruloids[*at]).collect_vec();
            let successors = rule
                .positive()
                .zip(&taken)
                .map(|((_, name), ruloid)| (name, ruloid.target.clone()));
            let values: Substitution = rule
                .arguments
                .iter()
                .copied()
                .zip(args.iter().cloned())
                .chain(successors)
                .collect();
            let mut ruloid = Ruloid::joint(
                taken,
                firing.label,
                Instantiation::new(&values, &firing.renaming).term(&rule.target),
            );
            for (argument, action) in firing.forbidden {
                for barring in
                    self.ruloids(&args[argument])?.into_iter().filter(|it| it.label == action)
                {
                    let is_foreign = |(_, used): &Offer| {
                        self.generic.contains(used) && used.name() != action.name()
                    };
                    self.is_incomplete |= barring.guard.offers.iter().any(is_foreign);
                    ruloid.guard.unless.push(barring.guard);
                }
            }
            ruloids.push(ruloid);
        }
        Ok(())
    }
}

pub struct RuleMatcher<'t> {
    store: Processes<'t>,
    /// The pairs whose steps are being matched. After a step, their instances count as related.
    assumed: Vec<Equation>,
    fresh: usize,
}

impl<'t> RuleMatcher<'t> {
    pub fn new(theory: &'t Theory, meter: Meter) -> RuleMatcher<'t> {
        RuleMatcher { store: Processes::new(theory, meter), assumed: Vec::new(), fresh: 0 }
    }

    /// `true` is a proof of bisimilarity under every valuation; `false` proves nothing.
    pub fn related(&mut self, pair: &Equation) -> Result<bool, Stop> {
        let Equation { left, right } = pair;
        self.store.meter.tick(20)?;
        if self.store.of_term(left)? == self.store.of_term(right)? {
            return Ok(true);
        }
        if pair.size() > LARGEST_PAIR {
            return Ok(false);
        }
        let covers = |assumed: &Equation| Substitution::between(assumed, pair).is_some();
        if self.assumed.iter().any(|assumed| covers(assumed) || covers(&assumed.reversed())) {
            return Ok(true);
        }
        // Bisimilarity is a congruence, so a context that both sides share can be taken off.
        let mut args = left
            .args()
            .iter()
            .zip(right.args())
            .map(|(left, right)| Equation::new(left.clone(), right.clone()));
        let has_context = left.head() == right.head() && !left.args().is_empty();
        if has_context && args.try_fold(true, |all, arg| Ok(all && self.related(&arg)?))? {
            return Ok(true);
        }
        if self.assumed.len() == DEEPEST {
            return Ok(false);
        }
        let Some([ours, theirs]) = self.ruloids(pair)? else { return Ok(false) };
        self.assumed.push(pair.clone());
        let related = self.all_matched(&ours, &theirs)? && self.all_matched(&theirs, &ours)?;
        self.assumed.pop();
        Ok(related)
    }

    fn ruloids(&mut self, pair: &Equation) -> Result<Option<[Vec<Ruloid>; 2]>, Stop> {
        let theory = self.store.theory;
        let (mut sample, mut generic) = (theory.alphabet.listed().collect_vec(), Vec::new());
        if theory.alphabet == Alphabet::Any {
            let needed =
                reach(theory, &pair.left).max(reach(theory, &pair.right)).saturating_add(1);
            if needed > MOST_GENERIC {
                return Ok(None);
            }
            let symmetry = theory.symmetry(pair.actions(), &[]);
            sample = symmetry.with_generic(needed);
            generic =
                sample.iter().copied().filter(|action| !symmetry.named.contains(action)).collect();
        }
        let mut deriver = Deriver {
            theory,
            sample,
            generic,
            is_incomplete: false,
            fresh: &mut self.fresh,
            meter: &mut self.store.meter,
        };
        let ruloids = [deriver.ruloids(&pair.left)?, deriver.ruloids(&pair.right)?];
        Ok((!deriver.is_incomplete).then_some(ruloids))
    }

    fn all_matched(&mut self, ruloids: &[Ruloid], answers: &[Ruloid]) -> Result<bool, Stop> {
        'ruloids: for ruloid in ruloids {
            // The situations in which the ruloid fires and no answer found so far does.
            let mut uncovered = ruloid.guard.clone();
            let extra = |answer: &&Ruloid| {
                answer
                    .guard
                    .offers
                    .iter()
                    .filter(|offer| !ruloid.guard.offers.contains(offer))
                    .count()
            };
            let mut candidates =
                answers.iter().filter(|answer| answer.label == ruloid.label).sorted_by_key(extra);
            while uncovered.is_satisfiable(&mut Vec::new(), &mut self.store.meter)? {
                loop {
                    let Some(answer) = candidates.next() else { return Ok(false) };
                    if self.answers(ruloid, answer)? {
                        uncovered.unless.push(answer.guard.clone());
                        if extra(&answer) == 0 && answer.guard.unless.is_empty() {
                            continue 'ruloids;
                        }
                        break;
                    }
                }
            }
        }
        Ok(true)
    }

    /// Whether the answer's target is related, for some choice of the ruloid's steps as its own.
    fn answers(&mut self, ruloid: &Ruloid, answer: &Ruloid) -> Result<bool, Stop> {
        let choices = answer.guard.offers.iter().zip(&answer.successors).map(|(offer, own)| {
            let same = ruloid
                .guard
                .offers
                .iter()
                .zip(&ruloid.successors)
                .filter(|(other, _)| *other == offer);
            let same = same.map(|(_, successor)| *successor).collect_vec();
            if same.is_empty() { vec![*own] } else { same }
        });
        for choice in choices.multi_cartesian_product() {
            let renaming: Substitution =
                answer.successors.iter().copied().zip(choice.into_iter().map(Term::var)).collect();
            if deep(|| {
                self.related(&Equation::new(ruloid.target.clone(), renaming.apply(&answer.target)))
            })? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
