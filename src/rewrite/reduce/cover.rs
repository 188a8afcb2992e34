//! Uses the facts that are no rewrite rules: inequations, and axioms with premises. The goal leads.
//! Each step takes some summands of one side to summands of the other, by one fact or by related
//! arguments, until the sides are the same.

use super::normalizer::Normalizer;
use super::trail::Recording;
use crate::budget::{Budget, Meter, Stop, attempt};
use crate::kernel::Direction;
use crate::proof::{Derivation, Fact};
use crate::rewrite::matching::summands::{Repeats, SummandMatch, SummandMatcher, summands};
use crate::rewrite::rules::prover::Prover;
use crate::rewrite::rules::rulebook::Selection;
use crate::sorting::{Ordered, order_by};
use crate::stack::deep;
use crate::term::{self, Equation, Head, Operator, Parameter, Relation, Substitution, Term};
use crate::theory::instances;
use crate::trial;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) type Found = Result<Option<Derivation>, Stop>;

/// What becomes of the summands that a step starts from, unless the goal has them too.
#[derive(Clone, Copy, PartialEq)]
pub enum Spent {
    Replaced,
    /// They stay for a later step, as idempotence allows.
    Kept,
}

/// A way to relate some summands.
enum Piece<'t> {
    Arguments(&'t Term, &'t Term),
    Instance(Derivation, Direction),
}

pub struct Cover<'a> {
    pub(super) prover: &'a Prover,
    sorter: Normalizer<'a>,
    reducer: Normalizer<'a>,
    pub meter: Meter,
    /// What a binder, and what a variable, may stand for where matching leaves it open.
    universe: Vec<Parameter>,
    values: Vec<Term>,
    /// A claim that is being worked on is here too, without a derivation.
    known: FxHashMap<Equation, Option<Derivation>>,
    /// How many premises are being derived, one for the other.
    nesting: usize,
}

/// How many variables stand right under a `+`. Each makes matching branch.
fn looseness(term: &Term) -> usize {
    summands(term)
        .iter()
        .map(|part| match part.args() {
            [] => usize::from(part.as_var().is_some() && term.head() == Head::SUM),
            args => args.iter().map(|arg| deep(|| looseness(arg))).sum(),
        })
        .sum()
}

/// In how many summands two sums differ.
fn distance(first: &[Term], second: &[Term]) -> usize {
    let own =
        |ours: &[Term], theirs: &[Term]| ours.iter().filter(|it| !theirs.contains(it)).count();
    own(first, second) + own(second, first)
}

impl<'a> Cover<'a> {
    pub fn new(prover: &'a Prover, goal: &Equation, budget: &Budget) -> Cover<'a> {
        let given = prover.facts().iter().chain(prover.clauses()).map(|it| &it.schema.equation);
        let terms = given.filter(|it| it.is_closed()).chain([goal]).flat_map(Equation::sides);
        let parts = term::subterms(terms).into_iter().chain(prover.theory().zero()).unique();
        Cover {
            prover,
            sorter: prover.normalizer(Selection::Laws, Recording::On, budget),
            reducer: prover.normalizer(Selection::Oriented, Recording::On, budget),
            meter: budget.meter(),
            universe: trial::universe(prover.theory(), goal.parameters()),
            values: parts.ordered_by(Term::size).take(Budget::GUESSED_VALUES).collect(),
            known: FxHashMap::default(),
            nesting: 0,
        }
    }

    /// The derivation to the term that stands for all with the same summands.
    pub fn sorted(&mut self, term: &Term) -> Result<Derivation, Stop> {
        let id = self.sorter.normalize(term)?.id;
        Ok(Derivation::rearrange(term.clone(), self.sorter.term(id), self.prover.laws()))
    }

    /// The derivations from a term to its sorted form, and to that of its normal form.
    pub fn forms(&mut self, term: &Term) -> Result<[Derivation; 2], Stop> {
        let sorted = self.sorted(term)?;
        let reduced = match attempt(self.reducer.normalize(term).map(|it| it.why))? {
            Some(why) => why.clone().then(self.sorted(why.to())?),
            None => sorted.clone(),
        };
        Ok([sorted, reduced])
    }

    /// Derives a goal without premises.
    pub fn derive(&mut self, goal: &Equation) -> Found {
        let ours = self.forms(&goal.left)?;
        let theirs = self.forms(&goal.right)?;
        let pairs =
            ours.into_iter().zip(theirs).ordered_by(|(there, back)| there.to() != back.to());
        for (there, back) in pairs {
            if let Some(middle) = self.relate(there.to(), back.to(), goal.relation)? {
                return Ok(Some(there.then(middle).then(back.reversed())));
            }
        }
        Ok(None)
    }

    /// Relates two sorted terms.
    pub fn relate(&mut self, from: &Term, to: &Term, relation: Relation) -> Found {
        if from == to {
            return Ok(Some(Derivation::same(from.clone())));
        }
        let claim = Equation::new(from.clone(), to.clone()).with(relation);
        if let Some(known) = self.known.get(&claim) {
            return Ok(known.clone());
        }
        self.known.insert(claim.clone(), None);
        let mut found = deep(|| self.in_phases(&claim, &[Spent::Replaced]))?;
        if found.is_none() {
            found = deep(|| self.in_phases(&claim, &[Spent::Kept, Spent::Replaced]))?;
        }
        if !relation.is_equal() && !self.prover.laws().of(Operator::Sum).is_ac() {
            for way in Direction::BOTH {
                if found.is_none() {
                    found = deep(|| self.by_halves(&claim, way))?;
                }
            }
        }
        if found.is_none()
            && relation.is_equal()
            && self.prover.clauses().iter().any(|it| !it.schema.equation.relation.is_equal())
            && let Some(forth) = self.relate(from, to, Relation::Below)?
            && let Some(back) = self.relate(to, from, Relation::Below)?
        {
            found = Some(Derivation::both_ways(forth, back));
        }
        self.known.insert(claim, found.clone());
        Ok(found)
    }

    fn in_phases(&mut self, claim: &Equation, phases: &[Spent]) -> Found {
        let mut so_far = Derivation::same(claim.left.clone());
        for spent in phases {
            while *so_far.to() != claim.right {
                let rest =
                    Equation::new(so_far.to().clone(), claim.right.clone()).with(claim.relation);
                let Some(step) = self.step(&rest, *spent)? else { break };
                so_far = so_far.then(step);
            }
        }
        Ok((*so_far.to() == claim.right).then_some(so_far))
    }

    /// The step from the left side that comes closest to the right one, if any comes closer.
    fn step(&mut self, claim: &Equation, spent: Spent) -> Found {
        let [ours, theirs] = claim.sides().map(summands);
        let kept = if spent == Spent::Kept { &ours } else { &theirs };
        let gap = distance(&ours, &theirs);
        let gap_after = |from: &[Term], to: &[Term]| {
            let staying = ours.iter().filter(|it| !from.contains(it) || kept.contains(it));
            distance(&staying.chain(to).unique().cloned().collect_vec(), &theirs)
        };
        let mut options = Vec::new();
        for (p, q) in ours.iter().cartesian_product(&theirs).filter(|(p, q)| p.head() == q.head()) {
            self.meter.tick(1 + ours.len() + theirs.len())?;
            let rank = (gap_after(std::slice::from_ref(p), std::slice::from_ref(q)), 0);
            options.push((rank, Piece::Arguments(p, q)));
        }
        let both = theirs.iter().chain(&ours).unique().cloned().collect_vec();
        for (fact, direction) in self.readings(claim.relation) {
            let rule = direction.read(&fact.schema.equation);
            let mut sides = [(&rule.left, &ours[..]), (&rule.right, &both[..])];
            order_by(&mut sides, |(side, _)| (side.as_var().is_some(), looseness(side)));
            for instance in self.instances(fact, &sides)? {
                let Equation { left, right, .. } = direction.read(instance.equation());
                let [from, to] =
                    [self.sorted(&left)?, self.sorted(&right)?].map(|it| summands(it.to()));
                let rank = (gap_after(&from, &to), instance.equation().size());
                options.push((rank, Piece::Instance(instance, direction)));
            }
        }
        options.retain(|((after, _), _)| *after < gap);
        order_by(&mut options, |(rank, _)| *rank);
        for (_, option) in options {
            let piece = match option {
                Piece::Arguments(p, q) => self.by_arguments(p, q, claim.relation)?,
                Piece::Instance(instance, direction) => {
                    self.detached(instance)?.map(|it| it.directed(direction))
                }
            };
            if let Some(piece) = piece
                && let Some(step) = self.placed(&claim.left, piece, Direction::LeftToRight, kept)?
                && distance(&summands(step.to()), &theirs) < gap
            {
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    fn by_arguments(&mut self, from: &Term, to: &Term, relation: Relation) -> Found {
        let mut args = Vec::new();
        for (from, to) in from.args().iter().zip(to.args()) {
            let Some(arg) = self.relate(from, to, relation)? else { return Ok(None) };
            args.push(arg);
        }
        Ok(Some(Derivation::inside(from.head(), args)))
    }

    /// Each fact that a derivation of this relation may use, in each direction that it may be used in.
    pub fn readings(&self, relation: Relation) -> Vec<(&'a Arc<Fact>, Direction)> {
        let prover = self.prover;
        let facts = prover.clauses().iter().chain(prover.facts());
        let facts = facts.filter(|fact| {
            fact.law().is_none_or(|law| {
                !prover.rulebook(Selection::Laws).entry(Head::Op(law.operator)).flat
            })
        });
        let is_allowed = |(fact, direction): &(&Arc<Fact>, Direction)| {
            fact.schema.equation.relation.is_equal()
                || (relation, *direction) == (Relation::Below, Direction::LeftToRight)
        };
        facts.cartesian_product(Direction::BOTH).filter(is_allowed).collect()
    }

    /// The instances of a fact in which the summands of each pattern are among those beside it.
    pub fn instances(
        &mut self,
        fact: &Arc<Fact>,
        patterns: &[(&Term, &[Term])],
    ) -> Result<Vec<Derivation>, Stop> {
        let theory = self.prover.theory();
        let over = &fact.schema.over;
        let mut matches = vec![SummandMatch::default()];
        for (pattern, summands) in patterns {
            let mut matcher = SummandMatcher {
                theory,
                over,
                meter: &mut self.meter,
                repeats: Repeats::Overlapping,
            };
            let longer = matches.into_iter().map(|found| matcher.among(pattern, summands, found));
            matches = longer.flatten_ok().try_collect()?;
        }
        let variables = fact.schema.equation.variables();
        let mut instances = Vec::new();
        for found in matches {
            let matched = found.substitution();
            let choices = variables.iter().map(|name| {
                let values = matched.get(*name).map_or(&self.values[..], std::slice::from_ref);
                values.iter().map(move |value| (*name, value.clone()))
            });
            let choices = choices.multi_cartesian_product().take(Budget::GUESSED_VALUES.pow(2));
            let assignments = instances::assignments(
                theory,
                over,
                &found.binders,
                &self.universe,
                &mut self.meter,
            )?;
            for (values, assignment) in choices.cartesian_product(&assignments) {
                self.meter.tick(fact.schema.equation.size())?;
                instances.push(Derivation::cite(
                    theory,
                    fact,
                    assignment,
                    Substitution::from_iter(values),
                ));
            }
        }
        Ok(instances)
    }

    /// The instances with premises whose conclusion, read in the direction beside it, has the summands of the goal.
    pub fn concluding(&mut self, goal: &Equation) -> Result<Vec<(Derivation, Direction)>, Stop> {
        let sides = [self.sorted(&goal.left)?, self.sorted(&goal.right)?].map(|it| it.to().clone());
        let [ours, theirs] = sides.each_ref().map(summands);
        let mut found = Vec::new();
        for (fact, direction) in self
            .readings(goal.relation)
            .into_iter()
            .filter(|(it, _)| it.schema.equation.is_conditional())
        {
            let rule = direction.read(&fact.schema.equation.conclusion());
            for instance in self.instances(fact, &[(&rule.left, &ours), (&rule.right, &theirs)])? {
                let Equation { left, right, .. } =
                    direction.read(&instance.equation().conclusion());
                if *self.sorted(&left)?.to() == sides[0] && *self.sorted(&right)?.to() == sides[1] {
                    found.push((instance, direction));
                }
            }
        }
        Ok(found)
    }

    /// The conclusion of an instance, if its premises can be derived.
    pub fn detached(&mut self, instance: Derivation) -> Found {
        let mut derived = Vec::new();
        for premise in instance.equation().premises() {
            self.nesting += 1;
            let found = if self.nesting > Budget::PREMISE_NESTING {
                Ok(None)
            } else {
                self.derive(premise)
            };
            self.nesting -= 1;
            let Some(found) = found? else { return Ok(None) };
            derived.push(found);
        }
        Ok(Some(instance.detached(derived)))
    }

    /// The step between sorted terms that `piece` makes among the summands of `sum`. It starts from the
    /// sum, or for [`Direction::RightToLeft`] ends in it. The summands that are `kept` stay.
    pub fn placed(
        &mut self,
        sum: &Term,
        piece: Derivation,
        way: Direction,
        kept: &[Term],
    ) -> Found {
        let ends = |it: &Derivation| way.read(&it.equation().equated());
        let Equation { left: own, right: other, .. } = ends(&piece);
        let [spent, made] = [self.sorted(&own)?, self.sorted(&other)?].map(|it| summands(it.to()));
        let mut rest = summands(sum);
        rest.retain(|it| !spent.contains(it) || kept.contains(it) && !made.contains(it));
        let whole = match rest.is_empty() {
            true => piece,
            false => {
                let rest = Derivation::same(self.prover.theory().calculus().sum(rest));
                Derivation::inside(Head::SUM, vec![rest, piece])
            }
        };
        let step = self
            .sorted(whole.from())?
            .reversed()
            .then(whole.clone())
            .then(self.sorted(whole.to())?);
        Ok((ends(&step).left == *sum).then_some(step))
    }
}

/// The derivation of a goal by [`Cover::derive`], if a little work finds one.
pub(super) fn covered(prover: &Prover, goal: &Equation, budget: &Budget) -> Found {
    let (prover, conclusion) = prover.assuming(goal);
    attempt(Cover::new(&prover, &conclusion, &budget.capped(Budget::GLANCE)).derive(&conclusion))
}
