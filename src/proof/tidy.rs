//! Steps of a calculation in the making, and what shortens them: merging rearrangements, cutting
//! detours and citing only the laws that are needed.

use super::derivation::{Basis, Fact, LawBook};
use crate::budget::{Meter, Stop};
use crate::kernel::{Canonical, Direction};
use crate::sorting::order_by;
use crate::term::{Relation, Substitution, Term};
use crate::theory::{Assignment, Law};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone)]
pub enum Destination {
    Fact(Arc<Fact>, Assignment),
    /// A part of the same derivation that was cut out.
    Part(usize),
}

#[derive(Clone)]
pub struct Mention {
    pub target: Destination,
    pub direction: Direction,
    pub substitution: Substitution,
    pub relation: Relation,
    /// The parts that prove its premises.
    pub premises: Vec<usize>,
}

#[derive(Clone)]
pub enum Move {
    /// Never empty.
    Rewrite(Vec<Mention>),
    Rearrange(LawBook),
}

#[derive(Clone)]
pub struct Draft {
    pub step: Move,
    pub to: Term,
}

impl Move {
    /// Whether a reader would take the two as one step.
    pub fn goes_with(&self, other: &Move) -> bool {
        match (self, other) {
            (Move::Rearrange(_), Move::Rearrange(_)) => true,
            (Move::Rewrite(ours), Move::Rewrite(theirs)) => {
                match (&ours[0].target, &theirs[0].target) {
                    (Destination::Part(_), Destination::Part(_)) => true,
                    (Destination::Fact(a, _), Destination::Fact(b, _)) => {
                        Arc::ptr_eq(a, b) && ours[0].direction == theirs[0].direction
                    }
                    _ => false,
                }
            }
            _ => false,
        }
    }

    /// Takes in a move that [`Move::goes_with`] this one.
    pub fn absorb(&mut self, other: Move) {
        match (self, other) {
            (Move::Rearrange(ours), Move::Rearrange(theirs)) => *ours = ours.union(&theirs),
            (Move::Rewrite(ours), Move::Rewrite(mut theirs)) => {
                // Copying the shorter list keeps a long sum linear.
                if ours.len() < theirs.len() {
                    std::mem::swap(ours, &mut theirs);
                }
                ours.append(&mut theirs);
            }
            _ => {}
        }
    }
}

/// Appends a step, merging it into a rearrangement before it.
pub fn push(drafts: &mut Vec<Draft>, draft: Draft) {
    match drafts.last_mut() {
        Some(last)
            if matches!(draft.step, Move::Rearrange(_)) && last.step.goes_with(&draft.step) =>
        {
            last.step.absorb(draft.step);
            last.to = draft.to;
        }
        _ => drafts.push(draft),
    }
}

/// The steps that lead back to `start`.
pub fn reverse(start: &Term, mut drafts: Vec<Draft>) -> Vec<Draft> {
    let mut from = start.clone();
    for draft in &mut drafts {
        std::mem::swap(&mut draft.to, &mut from);
        if let Move::Rewrite(mentions) = &mut draft.step {
            for mention in mentions.iter_mut() {
                mention.direction = mention.direction.reversed();
            }
        }
    }
    drafts.reverse();
    drafts
}

/// Replaces each stretch that comes back to a term, up to the calculation's laws, by one
/// rearrangement, or by nothing.
pub fn cut_detours(
    start: &Term,
    drafts: Vec<Draft>,
    canonical: &mut Canonical,
    meter: &mut Meter,
) -> Result<Vec<Draft>, Stop> {
    let books = drafts.iter().filter_map(|draft| match &draft.step {
        Move::Rearrange(book) => Some(book),
        Move::Rewrite(_) => None,
    });
    let book = books.fold(LawBook::default(), |all, book| book.union(&all));
    let laws: Vec<Law> = book.laws().collect();
    let terms: Vec<&Term> =
        std::iter::once(start).chain(drafts.iter().map(|draft| &draft.to)).collect();
    let forms = terms
        .iter()
        .map(|term| canonical.form(&laws, term, meter))
        .collect::<Result<Vec<_>, _>>()?;
    let last_visit: FxHashMap<_, usize> = forms.iter().zip(0..).collect();
    let mut kept = Vec::new();
    let mut at = 0;
    loop {
        let last = last_visit[&forms[at]];
        if terms[last] != terms[at] {
            kept.push(Draft { step: Move::Rearrange(book.clone()), to: terms[last].clone() });
        }
        let Some(next) = drafts.get(last) else { return Ok(kept) };
        kept.push(next.clone());
        at = last + 1;
    }
}

/// A minimal set of the book's laws that makes the terms equal, with lemmas given up first.
pub fn needed_laws(
    book: &LawBook,
    from: &Term,
    to: &Term,
    canonical: &mut Canonical,
    meter: &mut Meter,
) -> Result<Vec<Arc<Fact>>, Stop> {
    let mut needed: Vec<Law> = book.laws().collect();
    let mut candidates: Vec<_> = book.laws().zip(book.facts()).collect();
    order_by(&mut candidates, |(law, fact)| {
        (matches!(fact.basis, Basis::Axiom), super::lines::is_folded(*law))
    });
    for (law, _) in candidates {
        let fewer: Vec<Law> = needed.iter().copied().filter(|other| *other != law).collect();
        match canonical.equal(&fewer, from, to, meter) {
            Ok(true) => needed = fewer,
            // Without idempotence a shared sum may unfold past the limit; the law then stays.
            Ok(false) | Err(Stop::Nodes(_)) => {}
            Err(stop) => return Err(stop),
        }
    }
    let mut facts: Vec<Arc<Fact>> =
        needed.iter().filter_map(|law| book.get(*law)).cloned().collect();
    order_by(&mut facts, |fact| fact.schema.name);
    Ok(facts)
}
