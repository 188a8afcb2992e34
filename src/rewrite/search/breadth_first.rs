//! Breadth-first search from both sides, on plain terms. It reaches only a few steps, but what it
//! finds is as short as a proof by hand.

use crate::budget::{Budget, Meter, Stop};
use crate::kernel::Direction;
use crate::proof::Derivation;
use crate::rewrite::rules::orient::determines_variables;
use crate::rewrite::rules::prover::Prover;
use crate::stack::deep;
use crate::term::{Equation, Head, OrderedMap, Substitution, Term};
use crate::trial;
use rustc_hash::FxHashMap;

/// Terms reached from one side, each with the position of its predecessor and the instance used.
struct Front {
    reached: OrderedMap<Term, (usize, usize)>,
    /// Where the terms start whose successors have not been added.
    open: usize,
}

struct Successors<'a> {
    /// By the head of the left side: each reading with the position of its instance.
    rules: FxHashMap<Head, Vec<(Equation, usize)>>,
    /// The results of one step anywhere in a term.
    successors: FxHashMap<Term, Vec<(Term, usize)>>,
    meter: &'a mut Meter,
}

impl Successors<'_> {
    fn successors(&mut self, term: &Term) -> Result<Vec<(Term, usize)>, Stop> {
        if let Some(known) = self.successors.get(term) {
            return Ok(known.clone());
        }
        let mut found = Vec::new();
        for (rule, instance) in self.rules.get(&term.head()).into_iter().flatten() {
            self.meter.tick(1)?;
            if let Some(substitution) = Substitution::matching(&[(&rule.left, term)]) {
                found.push((substitution.apply(&rule.right), *instance));
            }
        }
        for (at, arg) in term.args().iter().enumerate() {
            found.extend(
                deep(|| self.successors(arg))?
                    .iter()
                    .map(|(new, instance)| (term.with_arg(at, new), *instance)),
            );
        }
        self.meter.tick(4 * found.len())?;
        self.successors.insert(term.clone(), found.clone());
        Ok(found)
    }
}

impl Front {
    fn derivation(&self, end: &Term, instances: &[Derivation]) -> Option<Derivation> {
        let mut at = self.reached.get_index_of(end)?;
        let mut derivation = Derivation::same(end.clone());
        while at > 0 {
            let (to, &(before, instance)) = self.reached.get_index(at)?;
            derivation = instances[instance]
                .applied(self.reached.get_index(before)?.0, to)?
                .then(derivation);
            at = before;
        }
        Some(derivation)
    }
}

/// A derivation of at most `longest` steps, if one turns up within the limits.
pub fn breadth_first(
    prover: &Prover,
    goal: &Equation,
    longest: usize,
    budget: &Budget,
) -> Result<Option<Derivation>, Stop> {
    let mut meter = budget.meter();
    let instances =
        prover.instances(&trial::universe(prover.theory(), goal.parameters()), &mut meter)?;
    let mut search = Successors {
        rules: FxHashMap::default(),
        successors: FxHashMap::default(),
        meter: &mut meter,
    };
    for (position, instance) in instances.iter().enumerate() {
        for reading in Direction::BOTH
            .map(|direction| direction.read(instance.equation()))
            .into_iter()
            .filter(determines_variables)
        {
            search.rules.entry(reading.left.head()).or_default().push((reading, position));
        }
    }
    let largest =
        goal.left.size().max(goal.right.size()).saturating_add(Budget::BREADTH_FIRST_SLACK);
    let mut fronts = goal
        .sides()
        .map(|side| Front { reached: OrderedMap::from_iter([(side.clone(), (0, 0))]), open: 0 });
    let mut meeting = (goal.left == goal.right).then(|| goal.left.clone());
    let mut length = 0;
    while length < longest && meeting.is_none() {
        let waiting = |front: &Front| front.reached.len() - front.open;
        let side = (0..2)
            .filter(|side| waiting(&fronts[*side]) > 0)
            .min_by_key(|side| waiting(&fronts[*side]));
        let Some(side) = side else { break };
        let level = fronts[side].open..fronts[side].reached.len();
        fronts[side].open = level.end;
        for at in level {
            if meeting.is_some() {
                break;
            }
            let term = &fronts[side].reached.keys()[at];
            for (next, instance) in
                search.successors(term)?.into_iter().filter(|(next, _)| next.size() <= largest)
            {
                meeting = meeting
                    .or_else(|| fronts[1 - side].reached.contains_key(&next).then(|| next.clone()));
                fronts[side].reached.entry(next).or_insert((at, instance));
            }
        }
        length += usize::from(waiting(&fronts[side]) > 0);
    }
    Ok(meeting.and_then(|term| {
        Some(
            fronts[0]
                .derivation(&term, &instances)?
                .then(fronts[1].derivation(&term, &instances)?.reversed()),
        )
    }))
}
