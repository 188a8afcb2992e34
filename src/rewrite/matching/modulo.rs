//! Matching modulo the structural laws, by backtracking. Operands that are not variables are
//! placed first; the variables then share out what is left, once their other occurrences are known.

use super::pattern::{At, Part, Pattern};
use crate::budget::{Budget, Meter, Stop};
use crate::form::Node;
use crate::stack::deep;
use crate::term::{Head, Operator};
use crate::theory::{Assignment, LawKind, Laws, Partial};
use egg::Id;
use smallvec::SmallVec;
use std::borrow::Cow;

/// How an e-graph looks to the matcher.
pub trait View {
    fn laws(&self, head: Head) -> Laws;

    /// Whether the operator is matched modulo associativity alone.
    fn is_sequence(&self, operator: Operator) -> bool;

    fn nodes(&self, class: Id) -> &[Node];

    /// The ways of reading `class` as operands of a flat operator. A unit has none.
    fn operands(&self, operator: Operator, class: Id) -> SmallVec<[Cow<'_, [Id]>; 1]>;
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Unbound,
    Class(Id),
    /// Operands that have no node of their own yet. Those of a sequence are in order.
    Group(Operator, Vec<Id>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Match {
    pub values: SmallVec<[Value; 4]>,
    pub actions: Partial,
    /// The operands at the root that the pattern leaves untouched.
    pub rest: Vec<Id>,
}

impl Match {
    /// The binders' actions, if matching has found them all.
    pub fn assignment(&self) -> Assignment {
        self.actions.iter().map_while(|action| *action).collect()
    }

    #[inline]
    pub fn unbound(slots: usize) -> Match {
        Match {
            values: std::iter::repeat_n(Value::Unbound, slots).collect(),
            actions: Partial::default(),
            rest: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Level {
    /// Operands may be left over.
    Root,
    Inner,
}

/// Operands under a flat operator, and the pattern's variables that must account for them.
struct Share<'a> {
    operator: Operator,
    level: Level,
    slots: &'a [usize],
    all: Vec<Id>,
    left_over: Vec<Id>,
}

/// What remains to be matched, as a list on the call stack.
enum Pending<'g> {
    Done,
    Pairs(&'g [At], &'g [Id], &'g Pending<'g>),
    /// These parts of a sequence, and the class that holds what is left of it.
    Tail(Operator, &'g [At], Id, Level, &'g Pending<'g>),
    /// The operands part at `at`, whose first rigid operands took the positions `taken`.
    Operands {
        at: At,
        level: Level,
        operands: &'g [Id],
        taken: &'g [usize],
        next: &'g Pending<'g>,
    },
}

/// `Ok(true)` means that a match was accepted, which ends the search.
type Accepted = Result<bool, Stop>;

pub struct Matcher<'a, V, F> {
    pub view: &'a V,
    pub pattern: &'a Pattern,
    pub collapses: bool,
    pub meter: &'a mut Meter,
    pub accept: F,
}

struct Backtracking<'a, 'm, V, F> {
    matcher: Matcher<'a, V, F>,
    found: &'m mut Match,
    shares: Vec<Share<'a>>,
}

impl<V: View, F: FnMut(&Match) -> bool> Matcher<'_, V, F> {
    /// Matches at a node, which need not be in the graph. An accepted match stays in `found`.
    #[inline]
    pub fn at_node(self, head: Head, args: &[Id], found: &mut Match) -> Accepted {
        let root = self.pattern.root();
        let mut state = Backtracking { matcher: self, found, shares: Vec::new() };
        match &state.matcher.pattern[root] {
            Part::Operands(..) => state.solve(&Pending::Operands {
                at: root,
                level: Level::Root,
                operands: args,
                taken: &[],
                next: &Pending::Done,
            }),
            // What fits after a longer start of a normal sequence would have fitted in its tail.
            Part::Sequence(operator, parts) if state.matcher.pattern.starts_freely(parts) => {
                let tail =
                    Pending::Tail(*operator, &parts[1..], args[1], Level::Root, &Pending::Done);
                state.pair(parts[0], args[0], &tail)
            }
            Part::Sequence(operator, parts) => state.segments(
                *operator,
                parts,
                (args[0], Some(args[1])),
                Level::Root,
                &Pending::Done,
            ),
            _ => state.node(root, head, args, &Pending::Done),
        }
    }
}

impl<'a, V: View, F: FnMut(&Match) -> bool> Backtracking<'a, '_, V, F> {
    fn solve(&mut self, goal: &Pending) -> Accepted {
        match *goal {
            Pending::Done if self.shares.is_empty() => Ok((self.matcher.accept)(self.found)),
            Pending::Done => self.share_out(),
            Pending::Pairs([at, parts @ ..], [id, ids @ ..], next) => {
                self.pair(*at, *id, &Pending::Pairs(parts, ids, next))
            }
            Pending::Pairs(_, _, next) => self.solve(next),
            Pending::Tail(operator, parts, class, level, next) => match *parts {
                [last] if self.is_unbound(last) => self.pair(last, class, next),
                _ => deep(|| {
                    self.segments(operator, parts, self.split(operator, class), level, next)
                }),
            },
            Pending::Operands { at, level, operands, taken, next } => {
                deep(|| self.place(at, level, operands, taken, next))
            }
        }
    }

    fn pair(&mut self, at: At, class: Id, next: &Pending) -> Accepted {
        let view = self.matcher.view;
        let pattern = self.matcher.pattern;
        match &pattern[at] {
            Part::Var(slot) => match self.found.values[*slot] {
                Value::Unbound => self.bind(*slot, Value::Class(class), |state| state.solve(next)),
                Value::Class(bound) if bound == class => self.solve(next),
                Value::Group(operator, ref group)
                    if self.matcher.view.is_sequence(operator)
                        && self.elements(operator, class).eq(group.iter().copied()) =>
                {
                    self.solve(next)
                }
                _ => Ok(false),
            },
            Part::Sequence(operator, parts) => {
                self.solve(&Pending::Tail(*operator, parts, class, Level::Inner, next))
            }
            Part::Node(..) => {
                for node in view.nodes(class) {
                    if pattern.admits(at, node.head)
                        && deep(|| self.node(at, node.head, &node.args, next))?
                    {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Part::Operands(operator, ..) => {
                for operands in view.operands(*operator, class) {
                    if self.solve(&Pending::Operands {
                        at,
                        level: Level::Inner,
                        operands: &operands,
                        taken: &[],
                        next,
                    })? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    #[inline]
    fn bind(
        &mut self,
        slot: usize,
        value: Value,
        then: impl FnOnce(&mut Self) -> Accepted,
    ) -> Accepted {
        self.found.values[slot] = value;
        let accepted = then(self)?;
        if !accepted {
            self.found.values[slot] = Value::Unbound;
        }
        Ok(accepted)
    }

    fn node(&mut self, at: At, head: Head, args: &[Id], next: &Pending) -> Accepted {
        let Part::Node(symbol, parts) = &self.matcher.pattern[at] else { return Ok(false) };
        self.matcher.meter.tick(1)?;
        let before = self.found.actions;
        let fits = symbol.accepts(head, &mut self.found.actions);
        if fits && self.solve(&Pending::Pairs(parts, args, next))? {
            return Ok(true);
        }
        if let [left, right] = *args
            && fits
            && left != right
            && self.matcher.view.laws(head).has(LawKind::Commutative)
            && self.solve(&Pending::Pairs(parts, &[right, left], next))?
        {
            return Ok(true);
        }
        self.found.actions = before;
        Ok(false)
    }

    fn is_unbound(&self, at: At) -> bool {
        matches!(self.matcher.pattern[at], Part::Var(slot) if self.found.values[slot] == Value::Unbound)
    }

    /// The first element of a sequence, which is nested to the right, and the rest if there is one.
    fn split(&self, operator: Operator, class: Id) -> (Id, Option<Id>) {
        let nest =
            self.matcher.view.nodes(class).iter().find(|node| node.head == Head::Op(operator));
        nest.map_or((class, None), |node| (node.args[0], Some(node.args[1])))
    }

    fn elements(&self, operator: Operator, class: Id) -> impl Iterator<Item = Id> {
        let next = move |(_, rest): &(Id, Option<Id>)| rest.map(|rest| self.split(operator, rest));
        std::iter::successors(Some(self.split(operator, class)), next).map(|(first, _)| first)
    }

    /// Gives the first of `parts` each start of a sequence. Only a variable takes more than one element.
    fn segments(
        &mut self,
        operator: Operator,
        parts: &[At],
        (first, mut rest): (Id, Option<Id>),
        level: Level,
        next: &Pending,
    ) -> Accepted {
        let part = parts[0];
        let later = &parts[1..];
        let mut segment = vec![first];
        loop {
            self.matcher.meter.tick(segment.len())?;
            let tail = match rest {
                Some(rest) if !later.is_empty() => {
                    Some(Pending::Tail(operator, later, rest, level, next))
                }
                _ => None,
            };
            let is_last = later.is_empty() && (rest.is_none() || level == Level::Root);
            if is_last && level == Level::Root {
                self.found.rest = rest.into_iter().collect();
            }
            let then = tail.as_ref().or(is_last.then_some(next));
            let Part::Var(slot) = self.matcher.pattern[part] else {
                return then.map_or(Ok(false), |then| self.pair(part, first, then));
            };
            let accepted = match (then, &self.found.values[slot]) {
                (None, _) => false,
                (Some(then), _) if segment.len() == 1 => self.pair(part, first, then)?,
                (Some(then), Value::Unbound) => {
                    self.bind(slot, Value::Group(operator, segment.clone()), |it| it.solve(then))?
                }
                (Some(then), Value::Class(class)) => {
                    self.elements(operator, *class).eq(segment.iter().copied())
                        && self.solve(then)?
                }
                (Some(then), Value::Group(own, group)) => {
                    (*own, group) == (operator, &segment) && self.solve(then)?
                }
            };
            let (element, after) = match rest {
                Some(rest) if !accepted => self.split(operator, rest),
                _ => return Ok(accepted),
            };
            segment.push(element);
            rest = after;
        }
    }

    /// Gives the next rigid operand of the pattern each operand that is still free.
    fn place(
        &mut self,
        at: At,
        level: Level,
        operands: &[Id],
        taken: &[usize],
        next: &Pending,
    ) -> Accepted {
        let Part::Operands(operator, rigid, slots) = &self.matcher.pattern[at] else {
            return Ok(false);
        };
        self.matcher.meter.tick(operands.len())?;
        let free = operands.iter().enumerate().filter(|(position, _)| !taken.contains(position));
        let Some(&part) = rigid.get(taken.len()) else {
            let left_over = free.map(|(_, id)| *id).collect();
            self.shares.push(Share {
                operator: *operator,
                level,
                slots,
                all: operands.to_vec(),
                left_over,
            });
            let accepted = self.solve(next);
            self.shares.pop();
            return accepted;
        };
        for (position, &operand) in free {
            let taken: SmallVec<[usize; 4]> = taken.iter().copied().chain([position]).collect();
            if self.pair(
                part,
                operand,
                &Pending::Operands { at, level, operands, taken: &taken, next },
            )? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Settles the most constrained share, then the others.
    fn share_out(&mut self) -> Accepted {
        let unbound = |share: &Share| {
            share.slots.iter().filter(|slot| self.found.values[**slot] == Value::Unbound).count()
        };
        let first = (0..self.shares.len())
            .min_by_key(|&at| (self.shares[at].level == Level::Root, unbound(&self.shares[at])));
        let at = first.unwrap_or_default();
        let share = self.shares.remove(at);
        let mut slots = share.slots.to_vec();
        slots.sort_by_key(|slot| self.found.values[*slot] == Value::Unbound);
        let accepted = self.deal(&share, &slots, share.left_over.clone());
        self.shares.insert(at, share);
        accepted
    }

    /// Accounts for `left_over` with the variables in `slots`.
    fn deal(&mut self, share: &Share, slots: &[usize], mut left_over: Vec<Id>) -> Accepted {
        self.matcher.meter.tick(1 + left_over.len())?;
        let laws = self.matcher.view.laws(Head::Op(share.operator));
        let may_be_empty = self.matcher.collapses && laws.unit.is_some();
        let Some((&slot, later)) = slots.split_first() else {
            if share.level == Level::Root {
                self.found.rest = left_over;
            } else if !left_over.is_empty() {
                return Ok(false);
            }
            return deep(|| self.solve(&Pending::Done));
        };
        let bound = match &self.found.values[slot] {
            Value::Unbound => {
                for group in candidates(&left_over, later.is_empty())
                    .into_iter()
                    .filter(|group| may_be_empty || !group.is_empty())
                {
                    let value = if let [single] = group[..] {
                        Value::Class(single)
                    } else {
                        Value::Group(share.operator, group)
                    };
                    if self.bind(slot, value, |state| {
                        deep(|| state.deal(share, slots, left_over.clone()))
                    })? {
                        return Ok(true);
                    }
                }
                return Ok(false);
            }
            Value::Class(class) if left_over.contains(class) => vec![*class],
            Value::Class(class) => self
                .matcher
                .view
                .operands(share.operator, *class)
                .first()
                .map_or(vec![*class], |it| it.to_vec()),
            Value::Group(operator, group) if *operator == share.operator => group.clone(),
            Value::Group(..) => return Ok(false),
        };
        let may_repeat = laws.has(LawKind::Idempotent) && share.level == Level::Inner;
        if bound.is_empty() && !may_be_empty {
            return Ok(false);
        }
        if bound == left_over {
            return deep(|| self.deal(share, later, Vec::new()));
        }
        for operand in bound {
            self.matcher.meter.tick(1 + left_over.len() / 16)?;
            match left_over.iter().position(|other| *other == operand) {
                Some(position) => {
                    left_over.remove(position);
                }
                None if may_repeat && share.all.contains(&operand) => {}
                None => return Ok(false),
            }
        }
        deep(|| self.deal(share, later, left_over))
    }
}

/// The operands that a variable may take; the last variable takes them all.
fn candidates(operands: &[Id], is_last: bool) -> Vec<Vec<Id>> {
    if is_last {
        return vec![operands.to_vec()];
    }
    if operands.len() > Budget::OPERAND_SUBSETS {
        return operands.iter().map(|operand| vec![*operand]).collect();
    }
    let subset = |mask: usize| {
        operands
            .iter()
            .enumerate()
            .filter(|(at, _)| mask >> at & 1 == 1)
            .map(|(_, id)| *id)
            .collect()
    };
    (1..1 << operands.len()).chain([0]).map(subset).collect()
}
