//! Lays a derivation out as calculations. Steps in different arguments go side by side, and in a
//! big derivation a shared or long part becomes a lemma, so the result grows with the graph of the
//! derivation and not with its tree.

use super::derivation::{Basis, Derivation, Fact, Inference, LawBook};
use super::tidy::{self, Destination, Draft, Mention, Move};
use crate::budget::{Budget, Meter, Stop};
use crate::kernel::{
    Calculation, Canonical, Cited, Direction, LemmaProof, ProofStep, Provenance, Reason,
    UncheckedProof, Use, fixed,
};
use crate::stack::deep;
use crate::term::{Head, Name, Parameter, Relation, Substitution, Term};
use crate::theory::{Assignment, Theory};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::sync::Arc;

/// A derivation with at most this many citations is one calculation.
const SMALL: usize = 40;
/// A shared part with at most this many citations is repeated and not named.
const SHORT: usize = 4;
/// The most steps that are carried into an enclosing term.
const LONGEST_INSIDE: usize = 10;

pub fn lay_out(
    theory: &Theory,
    derivation: Derivation,
    meter: &mut Meter,
) -> Result<UncheckedProof, Stop> {
    let mut layout = Layout {
        theory,
        meter,
        budget: 0,
        polishes: derivation.citations() <= Budget::POLISHED_CITATIONS,
        uses: FxHashMap::default(),
        flattened: FxHashMap::default(),
        parts: Vec::new(),
        general: FxHashMap::default(),
        cases: FxHashMap::default(),
        names: FxHashSet::default(),
        numbered: 0,
        canonical: Canonical::default(),
        lemmas: Vec::new(),
    };
    let drafts = layout.root(&derivation)?;
    let goal = derivation.equation();
    let claim = if goal.is_conditional() { fixed(goal) } else { goal.clone() };
    let main = layout.finish(claim.left.clone(), drafts)?;
    let Layout { lemmas, uses, flattened, polishes, .. } = layout;
    if !polishes {
        crate::threads::drop_elsewhere((derivation, uses, flattened));
    }
    Ok(UncheckedProof {
        premises: claim.premises().to_vec(),
        relation: claim.relation,
        lemmas,
        main,
    })
}

/// A part that was cut out; it becomes a lemma only if a finished calculation still cites it.
enum LaidOutPart {
    Waiting(Term, Vec<Draft>),
    Placed(usize),
}

struct Layout<'a> {
    theory: &'a Theory,
    meter: &'a mut Meter,
    /// The citations of the derivation being flattened.
    budget: usize,
    polishes: bool,
    uses: FxHashMap<Derivation, usize>,
    flattened: FxHashMap<Derivation, Vec<Draft>>,
    parts: Vec<LaidOutPart>,
    general: FxHashMap<Derivation, usize>,
    cases: FxHashMap<(*const Fact, Assignment), usize>,
    names: FxHashSet<Name>,
    numbered: usize,
    canonical: Canonical,
    lemmas: Vec<LemmaProof>,
}

/// What stands for the derivation as one step.
fn mention_of(derivation: &Derivation, target: Destination, substitution: Substitution) -> Mention {
    let relation = derivation.relation();
    Mention {
        target,
        direction: Direction::LeftToRight,
        substitution,
        relation,
        premises: Vec::new(),
    }
}

impl Layout<'_> {
    fn root(&mut self, derivation: &Derivation) -> Result<Vec<Draft>, Stop> {
        let mut pending = vec![derivation];
        while let Some(next) = pending.pop() {
            self.meter.tick(1)?;
            let uses = self.uses.entry(next.clone()).or_default();
            *uses += 1;
            if *uses == 1 && !matches!(next.inference(), Inference::Instance(..)) {
                pending.extend(next.inference().premises());
            }
        }
        let budget = self.budget;
        self.budget = budget.max(derivation.citations());
        let drafts = self.flatten(derivation);
        self.budget = budget;
        drafts
    }

    fn flatten(&mut self, derivation: &Derivation) -> Result<Vec<Draft>, Stop> {
        if let Some(drafts) = self.flattened.get(derivation) {
            return Ok(drafts.clone());
        }
        self.meter.tick(4)?;
        let mut drafts = deep(|| self.unfold(derivation))?;
        if self.uses.get(derivation).is_some_and(|&uses| uses > 1) && !drafts.is_empty() {
            if self.budget > SMALL && derivation.citations() > SHORT {
                drafts = self.cut(derivation, drafts);
            }
            self.flattened.insert(derivation.clone(), drafts.clone());
        }
        Ok(drafts)
    }

    fn unfold(&mut self, derivation: &Derivation) -> Result<Vec<Draft>, Stop> {
        let single = |step: Move| vec![Draft { step, to: derivation.to().clone() }];
        let mention = |target, substitution: &Substitution| {
            Move::Rewrite(vec![mention_of(derivation, target, substitution.clone())])
        };
        Ok(match derivation.inference() {
            Inference::Same => Vec::new(),
            Inference::Rearrange(laws) => single(Move::Rearrange(laws.clone())),
            Inference::Cite(fact, ..) if fact.law().is_some_and(super::lines::is_folded) => {
                single(Move::Rearrange(LawBook::new([fact])))
            }
            Inference::Cite(fact, assignment, substitution) => {
                single(mention(Destination::Fact(fact.clone(), assignment.clone()), substitution))
            }
            Inference::Instance(general, substitution)
                if self.budget <= SMALL || general.citations() <= SHORT =>
            {
                self.root(&general.instantiate(substitution, &[]))?
            }
            Inference::Instance(general, substitution) => {
                if !self.general.contains_key(general) {
                    let drafts = self.root(general)?;
                    self.parts.push(LaidOutPart::Waiting(general.from().clone(), drafts));
                    self.general.insert(general.clone(), self.parts.len() - 1);
                }
                single(mention(Destination::Part(self.general[general]), substitution))
            }
            Inference::Reverse(premise) => tidy::reverse(premise.from(), self.flatten(premise)?),
            Inference::Chain(first, second) => {
                let mut drafts = self.flatten(first)?;
                for draft in self.flatten(second)? {
                    tidy::push(&mut drafts, draft);
                }
                drafts
            }
            Inference::Inside(args) => self.side_by_side(derivation.from().head(), args)?,
            Inference::Conclude(inner) => self.flatten(inner)?,
            Inference::Detach(parts) => {
                let mut drafts = self.flatten(&parts[0])?;
                for premise in &parts[1..] {
                    if !self.general.contains_key(premise) {
                        let steps = self.flatten(premise)?;
                        let part = match &steps[..] {
                            [Draft { step: Move::Rewrite(only), .. }]
                                if let [only] = &only[..]
                                    && let Some(part) = self.whole_part(only, premise) =>
                            {
                                part
                            }
                            _ => {
                                self.parts
                                    .push(LaidOutPart::Waiting(premise.from().clone(), steps));
                                self.parts.len() - 1
                            }
                        };
                        self.general.insert(premise.clone(), part);
                    }
                    if let [Draft { step: Move::Rewrite(mentions), .. }] = &mut drafts[..] {
                        mentions[0].premises.push(self.general[premise]);
                    }
                }
                drafts
            }
        })
    }

    /// The part that a mention is of, if that is a calculation of just this derivation.
    fn whole_part(&self, mention: &Mention, derivation: &Derivation) -> Option<usize> {
        let Destination::Part(part) = mention.target else { return None };
        let LaidOutPart::Waiting(start, drafts) = &self.parts[part] else { return None };
        (start == derivation.from() && drafts.last()?.to == *derivation.to()).then_some(part)
    }

    fn cut(&mut self, derivation: &Derivation, drafts: Vec<Draft>) -> Vec<Draft> {
        if drafts.len() == 1
            && matches!(&drafts[0].step, Move::Rewrite(mentions) if mentions.len() == 1)
        {
            return drafts;
        }
        self.parts.push(LaidOutPart::Waiting(derivation.from().clone(), drafts));
        let target = Destination::Part(self.parts.len() - 1);
        let mention = mention_of(derivation, target, Substitution::default());
        vec![Draft { step: Move::Rewrite(vec![mention]), to: derivation.to().clone() }]
    }

    /// Advances the arguments together wherever their next steps have the same reason.
    fn side_by_side(&mut self, head: Head, args: &[Derivation]) -> Result<Vec<Draft>, Stop> {
        let mut queues: Vec<VecDeque<Draft>> = Vec::new();
        for arg in args {
            let drafts = self.flatten(arg)?;
            let is_long = self.budget > SMALL && drafts.len() > LONGEST_INSIDE;
            queues.push(if is_long { self.cut(arg, drafts) } else { drafts }.into());
        }
        let mut current: Vec<Term> = args.iter().map(|arg| arg.from().clone()).collect();
        let mut drafts = Vec::new();
        loop {
            // Rearrangements wait while anything else can move, so that they gather into one step.
            let moving = queues
                .iter()
                .enumerate()
                .filter_map(|(at, queue)| Some((at, queue.front()?, queue.len())));
            let leader = moving.min_by_key(|(_, draft, left)| {
                (matches!(draft.step, Move::Rearrange(_)), std::cmp::Reverse(*left))
            });
            let Some((leader, mut draft)) =
                leader.map(|(at, ..)| at).and_then(|at| Some((at, queues[at].pop_front()?)))
            else {
                return Ok(drafts);
            };
            current[leader] = draft.to;
            for (at, queue) in queues.iter_mut().enumerate().filter(|(at, _)| *at != leader) {
                if let Some(other) = queue.pop_front_if(|other| draft.step.goes_with(&other.step)) {
                    current[at] = other.to;
                    draft.step.absorb(other.step);
                }
            }
            self.meter.store(Meter::CELLS_PER_NODE / 4)?;
            draft.to = Term::new(head, current.iter().cloned());
            tidy::push(&mut drafts, draft);
        }
    }

    fn finish(&mut self, start: Term, mut drafts: Vec<Draft>) -> Result<Calculation, Stop> {
        if self.polishes {
            drafts = tidy::cut_detours(&start, drafts, &mut self.canonical, self.meter)?;
        }
        let mut calculation = Calculation { start, steps: Vec::new() };
        for Draft { step, to } in drafts {
            let mut relation = Relation::Equal;
            let reason = match step {
                Move::Rewrite(mentions) => {
                    relation = Relation::of_all(mentions.iter().map(|it| it.relation));
                    let uses: Vec<Use> =
                        mentions.into_iter().map(|mention| self.resolve(mention)).try_collect()?;
                    Reason::Rewrite(uses.into_iter().unique().collect())
                }
                Move::Rearrange(book) => {
                    let from = calculation.end().clone();
                    let needed = if self.polishes {
                        tidy::needed_laws(&book, &from, &to, &mut self.canonical, self.meter)?
                    } else {
                        book.facts().cloned().collect()
                    };
                    Reason::Rearrange(
                        needed.iter().map(|fact| self.source(fact, &[])).try_collect()?,
                    )
                }
            };
            calculation.steps.push(ProofStep { relation, reason, to });
        }
        Ok(calculation)
    }

    fn resolve(
        &mut self,
        Mention { target, direction, substitution, premises, .. }: Mention,
    ) -> Result<Use, Stop> {
        let (source, actions) = match target {
            Destination::Part(part) => (Cited::Lemma(self.place(part)?), Vec::new()),
            Destination::Fact(fact, assignment) => {
                let binders = fact.schema.over.binders.iter().map(|(name, _)| *name);
                let source = self.source(&fact, &assignment)?;
                let selection =
                    if let Basis::Member(selection) = &fact.basis { &selection[..] } else { &[] };
                match source {
                    Cited::Axiom(name) => {
                        let values = selection.iter().copied().chain(binders.zip(assignment));
                        match self.theory.axiom(name).filter(|it| it.is_family()) {
                            Some(family) => (source, family.over.in_order(values)),
                            None => (source, values.collect()),
                        }
                    }
                    _ => (source, Vec::new()),
                }
            }
        };
        let premises = premises.into_iter().map(|part| self.place(part)).try_collect()?;
        Ok(Use { source, direction, actions, substitution, premises })
    }

    /// The position of the lemma for a part.
    fn place(&mut self, part: usize) -> Result<usize, Stop> {
        let position = match std::mem::replace(&mut self.parts[part], LaidOutPart::Placed(0)) {
            LaidOutPart::Placed(position) => position,
            LaidOutPart::Waiting(start, drafts) => {
                let calculation = deep(|| self.finish(start, drafts))?;
                self.add_lemma(None, calculation)
            }
        };
        self.parts[part] = LaidOutPart::Placed(position);
        Ok(position)
    }

    /// A fact without a derivation is cited as an axiom, which the checker holds it to.
    fn source(&mut self, fact: &Arc<Fact>, assignment: &[Parameter]) -> Result<Cited, Stop> {
        if let Basis::Given(source) = fact.basis {
            return Ok(source);
        }
        let key = (Arc::as_ptr(fact), Assignment::from(assignment));
        if let Some(&position) = self.cases.get(&key) {
            return Ok(Cited::Lemma(position));
        }
        let Some(derivation) = fact.derivation(self.theory, assignment) else {
            return Ok(Cited::Axiom(fact.schema.name));
        };
        let drafts = self.root(&derivation)?;
        let calculation = deep(|| self.finish(derivation.from().clone(), drafts))?;
        let name = matches!(fact.basis, Basis::Written(_)).then(|| match assignment {
            [] => fact.schema.name,
            _ => Name::new(&format!("{}[{}]", fact.schema.name, assignment.iter().format(", "))),
        });
        let position = self.add_lemma(name, calculation);
        self.cases.insert(key, position);
        Ok(Cited::Lemma(position))
    }

    fn add_lemma(&mut self, written: Option<Name>, calculation: Calculation) -> usize {
        let (name, provenance) = match written.filter(|name| self.names.insert(*name)) {
            Some(name) => (name, Provenance::Written),
            None => {
                self.numbered += 1;
                (Name::new(&format!("({})", self.numbered)), Provenance::Found)
            }
        };
        self.lemmas.push(LemmaProof { name, provenance, calculation });
        self.lemmas.len() - 1
    }
}
