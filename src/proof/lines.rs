//! A calculation as a reader sees it: regrouping and reordering of sums is folded away, and every
//! other step is one line with its citations.

use crate::kernel::{
    Calculation, Cited, Direction, ProofStep, Provenance, Reason, UncheckedProof, Use,
};
use crate::term::{Name, Operator, Term};
use crate::theory::{Law, LawKind, Theory};
use itertools::Itertools;

/// Whether uses of the law go without saying.
pub fn is_folded(law: Law) -> bool {
    law.operator == Operator::Sum && matches!(law.kind, LawKind::Associative | LawKind::Commutative)
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Citation {
    pub name: Name,
    /// A rearrangement uses its laws in both directions.
    pub direction: Option<Direction>,
    /// The lemmas that prove its premises.
    pub premises: Vec<Name>,
}

impl Citation {
    /// The citation as text, with names as `name` writes them and with these arrows.
    pub fn spelled(&self, name: impl Fn(Name) -> String, arrows: [&str; 2]) -> String {
        let arrow = self.direction.map_or("", |it| arrows[it as usize]);
        let given = self.premises.iter().map(|it| name(*it)).join(" and ");
        format!("{}{arrow}{}{given}", name(self.name), if given.is_empty() { "" } else { " with " })
    }
}

pub struct Line<'a> {
    /// The step itself, with the term that it starts from.
    pub step: (&'a Term, &'a ProofStep),
    pub by: Vec<Citation>,
    pub to: Term,
}

impl UncheckedProof {
    pub fn lines<'a>(&self, theory: &Theory, calculation: &'a Calculation) -> Vec<Line<'a>> {
        let folds = |source: &Cited| {
            let equation = self.statement(theory, *source, &[]);
            equation.as_ref().and_then(Law::of).is_some_and(is_folded)
        };
        let cite = |source: Cited, direction| Citation {
            name: self.name(source),
            direction,
            premises: Vec::new(),
        };
        let used = |it: &Use| Citation {
            premises: self.system_name(it).map_or_else(
                || it.premises.iter().map(|at| self.lemmas[*at].name).collect(),
                |name| vec![name],
            ),
            ..cite(it.source, (it.source != Cited::Antisymmetry).then_some(it.direction))
        };
        let mut lines: Vec<Line> = Vec::new();
        for (from, step) in calculation.moves() {
            let by: Vec<Citation> = match &step.reason {
                Reason::Rewrite(uses) => uses.iter().map(used).unique().collect(),
                Reason::Rearrange(laws) => {
                    let alone = calculation.steps.len() == 1;
                    laws.iter()
                        .filter(|law| alone || !folds(law))
                        .map(|law| cite(*law, None))
                        .collect()
                }
            };
            match lines.last_mut() {
                Some(last) if by.is_empty() => last.to = step.to.clone(),
                None if by.is_empty() => {}
                _ => lines.push(Line { step: (from, step), by, to: step.to.clone() }),
            }
        }
        lines
    }

    /// The number of lines that a reader is shown unasked.
    pub fn length(&self, theory: &Theory) -> usize {
        let lemmas =
            self.own_lemmas().into_iter().map(|position| &self.lemmas[position].calculation);
        lemmas.chain([&self.main]).map(|calculation| self.lines(theory, calculation).len()).sum()
    }

    /// The [`UncheckedProof::own_lemmas`], and a written lemma that is the goal itself, whose name would be no proof of it.
    pub fn shown_lemmas(&self) -> Vec<usize> {
        let rewrites = self.main.steps.iter().filter(|it| matches!(it.reason, Reason::Rewrite(_)));
        let steps = if rewrites.clone().next().is_some() {
            rewrites.collect_vec()
        } else {
            self.main.steps.iter().collect()
        };
        let only = steps.iter().flat_map(|it| it.reason.sources()).exactly_one().ok();
        self.needed_lemmas(only.and_then(|it| match it {
            Cited::Lemma(at)
                if self.lemmas[at].calculation.equation().size() == self.main.equation().size() =>
            {
                Some(at)
            }
            _ => None,
        }))
    }

    /// The positions of the lemmas that a reader cannot look up in the rule file: the found ones
    /// that the goal needs other than through a written one.
    fn own_lemmas(&self) -> Vec<usize> {
        self.needed_lemmas(None)
    }

    fn needed_lemmas(&self, also: Option<usize>) -> Vec<usize> {
        let mut needed = (0..self.lemmas.len()).map(|at| Some(at) == also).collect_vec();
        let mut pending =
            also.iter().map(|at| &self.lemmas[*at].calculation).chain([&self.main]).collect_vec();
        while let Some(calculation) = pending.pop() {
            for source in calculation.steps.iter().flat_map(|step| step.reason.sources()) {
                if let Cited::Lemma(position) = source
                    && self.lemmas[position].provenance == Provenance::Found
                    && !needed[position]
                {
                    needed[position] = true;
                    pending.push(&self.lemmas[position].calculation);
                }
            }
        }
        needed.iter().positions(|needed| *needed).collect()
    }
}
