//! A proof on the page, with the subterm that each step rewrites marked.

use super::{Page, code, text};
use crate::kernel::{Calculation, Cited, Direction, Reason, UncheckedProof, Use};
use crate::stack::deep;
use crate::term::print::Plain;
use crate::term::{Equation, Head, Name, Operator, Sharing, Term};
use itertools::Itertools;

/// What stands around a marked subterm until the text is escaped. No name has these characters.
const MARKS: [(&str, &str); 2] = [("\u{1}", "<mark>"), ("\u{2}", "</mark>")];

struct Marker<'a> {
    sharing: &'a Sharing,
    /// The instances that the step applies. A rearrangement has none.
    instances: Vec<Equation>,
}

impl Marker<'_> {
    /// `from` with a name that spells it in the place of each part that the step changes.
    fn marked(&self, from: &Term, to: &Term, parent: Option<Head>) -> Term {
        if from == to {
            return from.clone();
        }
        let is_redex = self.instances.iter().any(|it| it.left == *from && it.right == *to);
        let is_rearranged = self.instances.is_empty()
            && from.args().iter().zip(to.args()).filter(|(old, new)| old != new).count() > 1;
        if !is_redex
            && !is_rearranged
            && from.head() == to.head()
            && self.sharing.name(from).is_none()
        {
            let args = from
                .args()
                .iter()
                .zip(to.args())
                .map(|(old, new)| deep(|| self.marked(old, new, Some(from.head()))));
            return Term::new(from.head(), args);
        }
        let is_compound = from
            .head()
            .operator()
            .is_some_and(|it| it.is_infix() || matches!(it, Operator::Map(..)));
        let binds_tighter = parent
            .is_some_and(|it| it != Head::SUM && !matches!(it, Head::Op(Operator::Function(_))));
        let is_mapped = matches!(parent, Some(Head::Op(Operator::Map(..)))) && from.size() > 2;
        let [open, close] =
            if is_compound && binds_tighter || is_mapped { ["(", ")"] } else { ["", ""] };
        Term::var(Name::new(
            &[MARKS[0].0, open, &self.sharing.spell(from, &Plain), close, MARKS[1].0].concat(),
        ))
    }
}

impl Page<'_> {
    fn instance(&self, unchecked: &UncheckedProof, cited: &Use) -> Option<Equation> {
        let theory = &self.bench.theory;
        let general = match cited.source {
            Cited::Axiom(name) => theory
                .axiom(name)?
                .instance(theory, &cited.actions.iter().map(|(_, it)| *it).collect_vec()),
            Cited::Lemma(at) => unchecked.lemmas[at].calculation.equation(),
        };
        Some(cited.direction.read(&cited.substitution.apply_to(&general)))
    }

    fn calculation(
        &self,
        unchecked: &UncheckedProof,
        calculation: &Calculation,
        sharing: &Sharing,
    ) -> String {
        let steps = unchecked.lines(&self.bench.theory, calculation).into_iter().map(|line| {
            let (from, step) = line.step;
            let uses = if let Reason::Rewrite(uses) = &step.reason { &uses[..] } else { &[] };
            let marker = Marker {
                sharing,
                instances: uses.iter().filter_map(|it| self.instance(unchecked, it)).collect(),
            };
            let term = code(sharing.spell(&marker.marked(from, &step.to, None), &Plain));
            let by = line.by.iter().map(|it| {
                self.cited(it.name)
                    + it.direction
                        .map_or("", |it| if it == Direction::LeftToRight { " →" } else { " ←" })
            });
            format!(
                "<li>{}<span class=\"by\">= {{ {} }}</span></li>\n",
                MARKS.iter().fold(term, |term, (sign, tag)| term.replace(sign, tag)),
                by.format(", ")
            )
        });
        format!(
            "<ol class=\"steps\">\n{}<li>{}</li>\n</ol>\n",
            steps.format(""),
            code(sharing.spell(&calculation.equation().right, &Plain))
        )
    }

    /// The goal's calculation, and each lemma's to be opened.
    pub(super) fn proof(&self, unchecked: &UncheckedProof) -> String {
        let sharing = Sharing::of(
            &unchecked.calculations().flat_map(Calculation::terms).collect_vec(),
            Sharing::IN_A_PROOF,
        );
        let claim = |it: &Calculation| {
            code(it.equation().sides().map(|side| sharing.spell(side, &Plain)).join(" = "))
        };
        let names = sharing
            .definitions(&Plain)
            .map(|(name, term)| format!("<p>{}</p>\n", code(format!("let {name} = {term}"))));
        let shown = unchecked.shown_lemmas();
        // A goal that is a lemma gets that lemma's calculation.
        let last = unchecked.lemmas.len().checked_sub(1);
        let own = last
            .filter(|at| unchecked.lemmas[*at].calculation.equation() == unchecked.main.equation());
        let others = unchecked.lemmas.iter().enumerate().rev().filter(|(at, _)| Some(*at) != own);
        let lemmas = others.map(|(at, lemma)| {
            let title = format!("Lemma {}: {}", text(lemma.name), claim(&lemma.calculation));
            super::row(
                None,
                &[title],
                &self.calculation(unchecked, &lemma.calculation, &sharing),
                if shown.contains(&at) { super::Fold::Open } else { super::Fold::Closed },
            )
        });
        format!(
            "<h3>{}</h3>\n{}{}{}",
            claim(&unchecked.main),
            self.calculation(
                unchecked,
                own.map_or(&unchecked.main, |at| &unchecked.lemmas[at].calculation),
                &sharing
            ),
            lemmas.format(""),
            names.format("")
        )
    }
}
