//! Applies the expansion law to two whole sums at once, so that a state takes one rewrite step and not several for each
//! transition. The law is made of the [`StepLaws`]. Those of `|` hold in both orders, so by induction `||` commutes
//! on sums of steps, even where it does not on open terms.

use super::step_laws::{StepHead, StepLaws, Unexpanded};
use crate::budget::{Budget, Meter, Stop};

use crate::form::{Entry, Listing};
use crate::proof::Fact;
use crate::rewrite::rules::prover::Prover;
use crate::sorting::Ordered;
use crate::stack::deep;
use crate::term::{Equation, Head, Operator, Term};
use crate::theory::Calculus;
use hashbrown::HashTable;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::ops::Range;

/// What one summand takes, in the meter's cells, once it is listed and cross-checked.
const CELLS_PER_SUMMAND: usize = 4;

/// A sum of steps, by its position. It is newer than its residuals.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct StepSum(u32);

const ZERO: StepSum = StepSum(0);
/// The residual of an action that is a constant.
const ENDED: StepSum = StepSum(1);

/// A head and a residual in one word, which sorts and hashes as one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct PackedStep(u64);

impl PackedStep {
    fn new(head: StepHead, residual: StepSum) -> PackedStep {
        PackedStep(u64::from(head.0) << 32 | u64::from(residual.0))
    }

    fn parts(self) -> (StepHead, StepSum) {
        (StepHead((self.0 >> 32) as u32), StepSum(self.0 as u32))
    }
}

struct StateExpander<'a> {
    laws: StepLaws<'a>,
    calculus: Calculus,
    /// What is left after a step with nothing after it.
    end: StepSum,
    steps: Vec<PackedStep>,
    /// Where the steps of each sum start, and where the last end.
    bounds: Vec<usize>,
    /// Each sum, with half of its hash.
    sums: HashTable<(StepSum, u32)>,
    /// The summands of the sums that are being built.
    pending: Vec<PackedStep>,
    merges: FxHashMap<[StepSum; 2], StepSum>,
    others: FxHashMap<(Head, [StepSum; 2]), StepSum>,
    loaded: FxHashMap<Term, StepSum>,
    meter: Meter,
}

type Expanded<T = StepSum> = Result<T, Unexpanded>;

impl<'a> StateExpander<'a> {
    fn new(prover: &'a Prover, budget: &Budget) -> Expanded<StateExpander<'a>> {
        let calculus = prover.theory().calculus();
        Ok(StateExpander {
            laws: StepLaws::new(prover, budget)?,
            calculus,
            end: if calculus.has_prefixes() { ZERO } else { ENDED },
            steps: Vec::new(),
            bounds: vec![0; 3],
            sums: HashTable::new(),
            pending: Vec::new(),
            merges: FxHashMap::default(),
            others: FxHashMap::default(),
            loaded: FxHashMap::default(),
            meter: budget.meter(),
        })
    }

    /// The heads of two small sums of prefixes, for each merge of such sums that has come up often.
    fn common_merges(&self) -> Vec<[Vec<StepHead>; 2]> {
        let heads = |sum| self.steps[self.range(sum)].iter().map(|it| it.parts().0).collect_vec();
        let small = self
            .merges
            .keys()
            .filter(|pair| pair.iter().all(|it| self.range(*it).len() <= Budget::SUMMAND_SUBSETS));
        let counts = small
            .map(|pair| pair.map(heads))
            .map(|[p, q]| if p <= q { [p, q] } else { [q, p] })
            .counts();
        let is_of_prefixes = |heads: &[Vec<StepHead>; 2]| {
            heads.iter().flatten().all(|it| self.laws.term(*it).head().action().is_some())
        };
        let common = counts
            .into_iter()
            .filter(|(heads, count)| *count >= Budget::REPEATED_MERGES && is_of_prefixes(heads));
        common
            .ordered_by(|(heads, count)| (std::cmp::Reverse(*count), heads.clone()))
            .take(Budget::MEMBER_RULES)
            .map(|(heads, _)| heads)
            .collect()
    }

    fn range(&self, sum: StepSum) -> Range<usize> {
        self.bounds[sum.0 as usize]..self.bounds[sum.0 as usize + 1]
    }

    /// The sum of the summands that `emit` adds.
    #[inline]
    fn collect(&mut self, emit: impl FnOnce(&mut Self) -> Expanded<()>) -> Expanded {
        let mark = self.pending.len();
        deep(|| emit(self))?;
        self.meter.tick(4 + 4 * (self.pending.len() - mark))?;
        self.pending[mark..].sort_unstable();
        let start = self.steps.len();
        self.steps.extend(self.pending.drain(mark..).dedup());
        let own = &self.steps[start..];
        if own.is_empty() {
            return Ok(ZERO);
        }
        let hash = FxBuildHasher.hash_one(own) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        if let Some(&(known, _)) = self.sums.find(spread(hash), |(sum, other)| {
            *other == hash && self.steps[self.range(*sum)] == *own
        }) {
            self.steps.truncate(start);
            return Ok(known);
        }
        let sum = StepSum(self.bounds.len() as u32 - 1);
        self.meter.store(Meter::CELLS_PER_NODE + CELLS_PER_SUMMAND * own.len())?;
        self.bounds.push(self.steps.len());
        self.sums.insert_unique(spread(hash), (sum, hash), |(_, hash)| spread(*hash));
        Ok(sum)
    }

    fn emit_left(&mut self, p: StepSum, q: StepSum) -> Expanded<()> {
        for at in self.range(p) {
            let (head, residual) = self.steps[at].parts();
            let residual = self.merge(residual, q)?;
            self.pending.push(PackedStep::new(head, residual));
        }
        Ok(())
    }

    fn emit_meetings(&mut self, p: StepSum, q: StepSum) -> Expanded<()> {
        for ours in self.range(p) {
            self.meter.tick(self.range(q).len())?;
            self.meter.fits(self.pending.len())?;
            for theirs in self.range(q) {
                let ((first, p1), (second, q1)) =
                    (self.steps[ours].parts(), self.steps[theirs].parts());
                if let Some(head) = self.laws.meeting(first, second)? {
                    let residual = self.merge(p1, q1)?;
                    self.pending.push(PackedStep::new(head, residual));
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn merge(&mut self, p: StepSum, q: StepSum) -> Expanded {
        if p == self.end || q == self.end {
            return Ok(if p == self.end { q } else { p });
        }
        let pair = [p.min(q), p.max(q)];
        self.merges.get(&pair).copied().map_or_else(|| self.expand_merge(pair), Ok)
    }

    #[inline(never)]
    fn expand_merge(&mut self, [p, q]: [StepSum; 2]) -> Expanded {
        let sum = self.collect(|this| {
            this.emit_left(p, q)?;
            this.emit_left(q, p)?;
            if this.laws.has_meetings { this.emit_meetings(p, q) } else { Ok(()) }
        })?;
        self.meter.store(2)?;
        self.merges.insert([p, q], sum);
        Ok(sum)
    }

    /// A sequence of `p` and `q`, or a map over `p` with the end for `q`. Both go into each step of `p`.
    fn pushed_in(&mut self, operator: Head, p: StepSum, q: StepSum) -> Expanded {
        if p == self.end {
            return Ok(q);
        }
        if let Some(known) = self.others.get(&(operator, [p, q])) {
            return Ok(*known);
        }
        let sum = self.collect(|this| {
            for at in this.range(p) {
                let (head, residual) = this.steps[at].parts();
                let head = if operator == Head::SEQUENCE {
                    Some(head)
                } else {
                    this.laws.image(operator, head)?
                };
                if let Some(head) = head {
                    let residual = this.pushed_in(operator, residual, q)?;
                    this.pending.push(PackedStep::new(head, residual));
                }
            }
            Ok(())
        })?;
        self.meter.store(4)?;
        self.others.insert((operator, [p, q]), sum);
        Ok(sum)
    }

    fn single(&mut self, first: Term, residual: StepSum) -> Expanded {
        let step = PackedStep::new(self.laws.head(first)?, residual);
        self.collect(|this| {
            this.pending.push(step);
            Ok(())
        })
    }

    fn load(&mut self, term: &Term) -> Expanded {
        if let Some(known) = self.loaded.get(term) {
            return Ok(*known);
        }
        let head = term.head();
        let parts = if head == Head::SUM {
            term.spine(Operator::Sum)
        } else {
            term.args().iter().collect()
        };
        let args: Vec<StepSum> =
            deep(|| parts.into_iter().map(|it| self.load(it)).collect::<Expanded<_>>())?;
        let sum = match (head, &args[..]) {
            (Head::Nil | Head::DEADLOCK, _) => ZERO,
            (Head::Var(_), _) => self.single(term.clone(), self.end)?,
            (Head::Action(action), _) => {
                self.single(self.calculus.action(action), args.first().copied().unwrap_or(ENDED))?
            }
            (Head::SUM, _) => self.collect(|this| {
                for sum in &args {
                    let range = this.range(*sum);
                    this.pending.extend(&this.steps[range]);
                    this.meter.fits(this.pending.len())?;
                }
                Ok(())
            })?,
            (Head::Op(Operator::Parallel), &[p, q]) => self.merge(p, q)?,
            (Head::Op(Operator::LeftMerge), &[p, q]) => {
                self.collect(|this| this.emit_left(p, q))?
            }
            (Head::Op(Operator::CommMerge), &[p, q]) if self.laws.has_meetings => {
                self.collect(|this| this.emit_meetings(p, q))?
            }
            (Head::SEQUENCE, &[p, q]) => self.pushed_in(head, p, q)?,
            (Head::Op(Operator::Map(..)), &[p]) => {
                self.laws.admit(head)?;
                self.pushed_in(head, p, self.end)?
            }
            _ => return Err(Unexpanded::NoLemma),
        };
        self.loaded.insert(term.clone(), sum);
        Ok(sum)
    }

    /// The sums under `root`. Each is newer than its residuals, so two sweeps do without recursion.
    fn list(&self, root: StepSum) -> Listing {
        let sums = (0..=root.0).map(StepSum);
        let mut is_needed = vec![false; sums.size_hint().0];
        is_needed[root.0 as usize] = true;
        let mut summands = 0;
        for sum in sums.clone().rev() {
            if is_needed[sum.0 as usize] {
                summands += self.range(sum).len();
                self.steps[self.range(sum)]
                    .iter()
                    .for_each(|step| is_needed[step.parts().1.0 as usize] = true);
            }
        }
        let mut listing = Listing::with_room(summands + is_needed.len());
        let mut entries = vec![Entry::default(); is_needed.len()];
        let mut firsts = Vec::new();
        let mut args = Vec::new();
        for sum in sums.filter(|it| is_needed[it.0 as usize] && *it != ENDED) {
            for step in &self.steps[self.range(sum)] {
                let (head, residual) = step.parts();
                let first = self.laws.term(head);
                let rest = entries[residual.0 as usize];
                if self.calculus.has_prefixes() && first.head().action().is_some() {
                    args.push(listing.push(first.head(), [rest]));
                    continue;
                }
                firsts.resize(firsts.len().max(head.0 as usize + 1), None);
                let first = *firsts[head.0 as usize].get_or_insert_with(|| listing.append(first));
                let joint = if self.calculus.has_prefixes() {
                    Operator::LeftMerge
                } else {
                    Operator::Sequence
                };
                args.push(if residual == self.end {
                    first
                } else {
                    listing.push(Head::Op(joint), [first, rest])
                });
            }
            entries[sum.0 as usize] = match args[..] {
                [] => listing.push(self.calculus.zero().head(), []),
                [single] => single,
                _ => listing.push(Head::SUM, args.iter().copied()),
            };
            args.clear();
        }
        listing
    }
}

/// The normal form of a term, if the rules give an expansion law for each of its operators.
pub(in crate::rewrite) fn expanded(
    prover: &Prover,
    term: &Term,
    budget: &Budget,
) -> Result<Option<Listing>, Stop> {
    let listing = StateExpander::new(prover, budget)
        .and_then(|mut expander| expander.load(term).map(|root| expander.list(root)));
    match listing {
        Ok(listing) => Ok(Some(listing)),
        Err(Unexpanded::NoLemma) => Ok(None),
        Err(Unexpanded::Stopped(stop)) => Err(stop),
    }
}

/// The prover with the members of the expansion law that a large goal needs again and again. A proof then has
/// one step for each such state.
pub(super) fn with_expansions(prover: &Prover, goal: &Equation, budget: &Budget) -> Prover {
    let brief = budget.capped(Budget::before_expansion(goal.size()));
    let is_worth_it =
        goal.size() > Budget::STEPWISE_GOAL_SIZE && prover.theory().calculus().has_prefixes();
    let Some(mut expander) = is_worth_it.then(|| StateExpander::new(prover, &brief).ok()).flatten()
    else {
        return prover.clone();
    };
    // The merges so far count, even if the rest cannot be expanded.
    goal.sides().into_iter().try_for_each(|side| expander.load(side).map(drop)).ok();
    let members = expander.common_merges().into_iter().filter_map(|[p, q]| {
        expander.laws.member([&p, &q], &mut prover.theory().scope().variable_names()).ok()
    });
    prover.with(
        members
            .filter_map(|it| prover.joined(&it, &budget.capped(Budget::LEMMA_JOIN)).ok().flatten())
            .map(Fact::found),
    )
}

#[cfg(feature = "unit-tests")]
mod tests {
    use crate::budget::{Budget, Limits};
    use crate::rewrite::{NormalForm, Prover, Recording, with_gaps_filled};
    use crate::syntax::Source;
    use crate::term::Term;
    use crate::{form, load};
    use std::sync::Arc;

    fn random_term(
        random: &mut fastrand::Rng,
        (leaves, shapes): (&[&str], &[&str]),
        size: usize,
    ) -> String {
        if size <= 1 {
            return leaves[random.usize(..leaves.len())].to_owned();
        }
        let shape = shapes[random.usize(..shapes.len())];
        let [left, right] =
            [size / 2, size - size / 2].map(|it| random_term(random, (leaves, shapes), it));
        format!("({})", shape.replace('L', &left).replace('R', &right))
    }

    /// A form with its number of states.
    type ShownForm = (Term, usize);

    /// The expanded form, and that of the rules.
    fn forms(
        rules: &str,
        terms: impl IntoIterator<Item = String>,
    ) -> Vec<(Option<ShownForm>, ShownForm)> {
        let theory = Arc::new(load::text("test", rules).unwrap());
        let budget = Budget::from(Limits::default());
        let prover = with_gaps_filled(&Prover::new(&theory), &budget).unwrap();
        let shown =
            |form: &NormalForm| (form.term(), form::count_states(theory.calculus(), &form.listing));
        let both = |text: String| {
            let term = load::read_term(&theory, &Source::new("test", &text)).unwrap();
            let mut form = prover.normal_form(&term, Recording::On, &budget).unwrap();
            let by_rules = shown(&form);
            let expanded = super::expanded(&prover, &term, &budget).unwrap().map(|listing| {
                form.listing = listing;
                shown(&form)
            });
            (expanded, by_rules)
        };
        terms.into_iter().map(both).collect()
    }

    #[apply(unit_test)]
    fn the_expansion_gives_the_form_of_the_rules() {
        let merges = ["L + R", "L || R", "L || R", "L ||_ R", "L | R"];
        let open = [&merges[..], &["a.R", "'a.L + tau.R"]].concat();
        let maps = [&open[..], &["(L || R) \\ {a}", "hide({a}, R)", "L[b/a]"]].concat();
        let sequences = [&merges[..], &["L.R", "block({a}, L || R)"]].concat();
        let mut random = fastrand::Rng::with_seed(34);
        for (rules, leaves, shapes) in [
            ("include \"ccs\"".to_owned(), &["0", "a", "'a", "x", "y"][..], &open[..]),
            ("include \"interleaving\"".to_owned(), &["0", "a", "x", "y"], &open),
            ("include \"full-ccs\"".to_owned(), &["0", "a", "'a", "b"], &maps),
            (
                "include \"acp\" communication { a | b -> c }".to_owned(),
                &["delta", "a", "b", "a.b"],
                &sequences,
            ),
            ("include \"pa\"".to_owned(), &["a", "b"], &["L + R", "L || R", "L ||_ R", "L.R"]),
        ] {
            let terms = (0..150).map(|at| random_term(&mut random, (leaves, shapes), 1 + at % 7));
            for (expanded, by_rules) in forms(&rules, terms) {
                assert_eq!(expanded, Some(by_rules), "{rules}");
            }
        }
    }

    #[apply(unit_test)]
    fn nothing_is_expanded_that_the_rules_would_treat_otherwise() {
        for change in [
            "drop L2",
            "drop L3",
            "drop C3, C6, C7, H",
            "drop A3",
            "axiom T: m.tau.x = m.x for m: action",
            "axiom N: x | x = 0",
            "actions a, b axiom D: a.b.x ||_ y = 0",
            "actions a, b axiom P: a.x || b.y = 0",
        ] {
            let [(expanded, _)] =
                forms(&format!("include \"ccs\" {change}"), ["a.b || b".to_owned()])
                    .try_into()
                    .unwrap();
            assert_eq!(expanded, None, "{change}");
        }
    }
}
