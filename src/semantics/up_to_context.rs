//! A bisimulation up to context, as a sufficient test for open terms. If each ruloid of either side
//! is matched by the other whenever its hypotheses hold, with targets that are related again, the
//! sides are bisimilar under every valuation. Matching those of the left side alone gives a simulation.

use super::process::Processes;
use super::ruloid::{Deriver, Ruloid, is_successor, reach};
use crate::budget::{Meter, Stop};
use crate::kernel::preserves;
use crate::stack::deep;
use crate::term::{Action, Equation, Head, Operator, Sense, Substitution, Term};
use crate::theory::{Equivalence, Termination, Theory};
use itertools::Itertools;
use rustc_hash::FxHashSet;

const LARGEST_PAIR: usize = 120;
/// The most pairs that are being matched at once.
const MOST_ASSUMED: usize = 5;
const MOST_GENERIC: usize = 5;

pub struct RuleMatcher<'t> {
    store: Processes<'t>,
    /// `Equal` for a bisimulation, and `Below` for a simulation.
    sense: Sense,
    termination: Termination,
    /// The pairs whose steps are being matched. After a step, their instances count as related.
    assumed: Vec<Equation>,
    /// Pairs that are related if the assumed ones are.
    settled: Vec<Equation>,
    /// Pairs that were not shown related, up to the names of their variables.
    failed: FxHashSet<Equation>,
    fresh: usize,
}

impl<'t> RuleMatcher<'t> {
    pub fn new(theory: &'t Theory, sense: Sense, meter: Meter) -> RuleMatcher<'t> {
        RuleMatcher {
            sense,
            store: Processes::new(theory, meter),
            termination: theory.termination(),
            assumed: Vec::new(),
            settled: Vec::new(),
            failed: FxHashSet::default(),
            fresh: 0,
        }
    }

    /// Whether some closed instance of the term may terminate at once.
    fn may_end(&self, term: &Term) -> bool {
        let ends = |at: usize| self.may_end(&term.args()[at]);
        match term.head() {
            Head::Var(name) => self.termination == Termination::AfterStep && is_successor(name),
            Head::EMPTY => true,
            Head::Nil | Head::Action(_) | Head::DEADLOCK | Head::Op(Operator::LeftMerge) => false,
            Head::SUM => ends(0) || ends(1),
            Head::Op(operator) if operator.is_declared() => {
                let mut endings = self
                    .store
                    .theory
                    .signature
                    .rules(operator)
                    .iter()
                    .filter(|it| it.label == Action::Done);
                endings.any(|rule| {
                    rule.positive().all(|(it, _)| it.label != Action::Done || ends(it.argument))
                })
            }
            Head::Op(_) => (0..term.args().len()).all(ends),
        }
    }

    /// Whether `pair` is `general` with values that its variables can take.
    fn is_instance(&self, general: &Equation, pair: &Equation) -> bool {
        let is_in_range = |(name, value): (_, &Term)| match self.termination {
            Termination::Absent | Termination::AtAnyTime => true,
            Termination::AfterStep if is_successor(name) => true,
            Termination::Final | Termination::AfterStep => !self.may_end(value),
        };
        Substitution::between(general, pair).is_some_and(|values| values.iter().all(is_in_range))
    }

    /// `true` is a proof of the relation under every valuation; `false` proves nothing.
    pub fn related(&mut self, pair: &Equation) -> Result<bool, Stop> {
        let Equation { left, right } = pair;
        self.store.meter.tick(20)?;
        let (is_small, reversed) = (pair.size() <= LARGEST_PAIR, pair.reversed());
        let mut known = self.assumed.iter().chain(&self.settled);
        let both_ways = self.sense == Sense::Equal;
        if is_small
            && known.any(|it| {
                self.is_instance(it, pair) || both_ways && self.is_instance(it, &reversed)
            })
            || self.store.of_term(left)? == self.store.of_term(right)?
        {
            return Ok(true);
        }
        let key = self.store.theory.tidy(pair);
        if !is_small || self.failed.contains(&key) {
            return Ok(false);
        }
        // A context that both sides share can be taken off, if it preserves the relation.
        let keeps = |it| {
            both_ways || preserves(self.store.theory, (Equivalence::Simulation, Sense::Below), it)
        };
        let mut args = left
            .args()
            .iter()
            .zip(right.args())
            .map(|(left, right)| Equation::new(left.clone(), right.clone()));
        let has_context = left.head() == right.head()
            && !left.args().is_empty()
            && left.head().operator().is_none_or(keeps);
        if has_context && args.try_fold(true, |all, arg| Ok(all && self.related(&arg)?))? {
            return Ok(true);
        }
        if self.assumed.len() == MOST_ASSUMED {
            return Ok(false);
        }
        let Some([ours, theirs]) = self.ruloids(pair)? else { return Ok(false) };
        let before = self.settled.len();
        self.assumed.push(pair.clone());
        let related = self.all_matched(&ours, &theirs)?
            && (!both_ways || self.all_matched(&theirs, &ours)?);
        self.assumed.pop();
        if related {
            self.settled.push(pair.clone());
        } else {
            self.settled.truncate(before);
            self.failed.insert(key);
        }
        Ok(related)
    }

    fn ruloids(&mut self, pair: &Equation) -> Result<Option<[Vec<Ruloid>; 2]>, Stop> {
        let theory = self.store.theory;
        let needed = reach(theory, &pair.left).max(reach(theory, &pair.right)).saturating_add(1);
        let symmetry = theory.symmetry(pair.actions(), &[]);
        let is_whole = symmetry.generic().nth(needed.min(MOST_GENERIC)).is_none();
        if needed > MOST_GENERIC && !is_whole {
            return Ok(None);
        }
        let sample = symmetry.with_generic(needed);
        let generic =
            sample.iter().copied().filter(|it| !is_whole && !symmetry.named.contains(it)).collect();
        let mut deriver = Deriver {
            theory,
            termination: self.termination,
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
                answer.guard.needs.iter().filter(|it| !ruloid.guard.needs.contains(it)).count()
            };
            let has_own_steps = |answer: &&Ruloid| {
                answer.successors.iter().any(|(it, _)| !ruloid.guard.needs.contains(it))
            };
            // A step that nothing promises can be relied on only if a negative premise fails without it.
            let has_negation = answers.iter().any(|answer| !answer.guard.unless.is_empty());
            let candidates = answers.iter().filter(|it| it.label == ruloid.label);
            let mut candidates = candidates
                .filter(|it| has_negation || !ruloid.guard.unless.is_empty() || !has_own_steps(it))
                .sorted_by_key(extra);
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
        let choices = answer.successors.iter().map(|(offer, own)| {
            let same = ruloid
                .successors
                .iter()
                .filter(|(other, _)| other == offer)
                .map(|(_, it)| *it)
                .collect_vec();
            if same.is_empty() { vec![*own] } else { same }
        });
        for choice in choices.multi_cartesian_product() {
            let own = answer.successors.iter().map(|(_, name)| *name);
            let renaming: Substitution = own.zip(choice.into_iter().map(Term::var)).collect();
            if deep(|| {
                self.related(&Equation::new(ruloid.target.clone(), renaming.apply(&answer.target)))
            })? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
