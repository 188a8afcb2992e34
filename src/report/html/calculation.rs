//! A proof on the page, with the subterm that each step rewrites marked.

use super::math::math;
use super::{Page, text};
use crate::kernel::{Calculation, Reason, UncheckedProof, Use};
use crate::term::print::{Marking, Plain, spell_change};
use crate::term::{Equation, Sharing, Term};
use itertools::Itertools;

/// What stands around a marked subterm until the text is escaped. No name has these characters.
const MARKS: [(&str, &str); 2] = [("\u{1}", "<mark>"), ("\u{2}", "</mark>")];

impl Page<'_> {
    fn instance(&self, unchecked: &UncheckedProof, cited: &Use) -> Option<Equation> {
        Some(cited.direction.read(&unchecked.instance(
            &self.bench.theory,
            cited,
            &mut self.bench.budget.meter(),
        )?))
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
            let instances = uses.iter().filter_map(|it| self.instance(unchecked, it)).collect_vec();
            // A rearrangement has no instances, and is marked where it moves more than one argument.
            let is_redex = |old: &Term, new: &Term| match &instances[..] {
                [] => old.args().iter().zip(new.args()).filter(|(old, new)| old != new).count() > 1,
                instances => instances.iter().any(|it| it.left == *old && it.right == *new),
            };
            let marking = Marking { is_redex: &is_redex, signs: MARKS.map(|(sign, _)| sign) };
            let term = math(spell_change([from, &step.to], &marking, &|it| sharing.name(it)));
            let by = line.by.iter().map(|it| it.spelled(|name| self.cited(name), [" →", " ←"]));
            format!(
                "<li>{}<span class=\"by\">{} {{ {} }}</span></li>\n",
                MARKS.iter().fold(term, |term, (sign, tag)| term.replace(sign, tag)),
                math(step.relation),
                by.format(", ")
            )
        });
        format!(
            "<ol class=\"steps\">\n{}<li>{}</li>\n</ol>\n",
            steps.format(""),
            math(sharing.spell(calculation.end(), &Plain))
        )
    }

    /// The goal's calculation, and each lemma's to be opened.
    pub(super) fn proof(&self, unchecked: &UncheckedProof) -> String {
        let sharing = Sharing::of(
            &unchecked.calculations().flat_map(Calculation::terms).collect_vec(),
            Sharing::IN_A_PROOF,
        );
        let claim = |it: Equation| math(it.spelled(|side| sharing.spell(side, &Plain)));
        let names = sharing
            .definitions(&Plain)
            .map(|(name, term)| format!("<p>{}</p>\n", math(format!("let {name} = {term}"))));
        let definitions = sharing.recursive_definitions(&Plain).map(|(name, term)| {
            format!("<p>By definition, {}.</p>\n", math(format!("{name} = {term}")))
        });
        let systems = unchecked.solved_systems(&self.bench.theory);
        let shown = if systems.is_empty() { unchecked.shown_lemmas() } else { Vec::new() };
        let systems = systems.iter().map(|system| {
            let rows = system.equations.iter().map(|(equation, solutions)| {
                let cells = solutions.iter().map(|(term, lemma)| format!("<td>{} <span class=\"soft\">by {}</span></td>", math(sharing.spell(term, &Plain)), text(lemma)));
                format!("<tr><td>{}</td>{}</tr>\n", claim(equation.clone()), cells.format(""))
            });
            format!("<table class=\"solved\">\n<tr><th>The equations {}</th><th>are solved by</th><th>and by</th></tr>\n{}</table>\n", text(system.name), rows.format(""))
        });
        // A goal that is a lemma gets that lemma's calculation.
        let last = unchecked.lemmas.len().checked_sub(1);
        let own = last
            .filter(|at| unchecked.lemmas[*at].calculation.equation() == unchecked.main.equation());
        let others = unchecked.lemmas.iter().enumerate().rev().filter(|(at, _)| Some(*at) != own);
        let lemmas = others.map(|(at, lemma)| {
            let title =
                format!("Lemma {}: {}", text(lemma.name), claim(lemma.calculation.equation()));
            super::row(
                None,
                &[title],
                &self.calculation(unchecked, &lemma.calculation, &sharing),
                if shown.contains(&at) { super::Fold::Open } else { super::Fold::Closed },
            )
        });
        format!(
            "<h3>{}</h3>\n{}{}{}{}",
            claim(unchecked.claim()),
            definitions.chain(systems).format(""),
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
