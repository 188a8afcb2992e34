//! Whether a sign was most likely meant as in textbooks on CCS: `|` as parallel composition, and `≈`
//! as weak bisimilarity.

use crate::budget::Budget;
use crate::derive::Workbench;
use crate::load::{Lint, LintKind};
use crate::semantics::Semantics;
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::{self, Action, Effect, Equation, Head, Operator, Relation, Term};
use crate::theory::{Equivalence, Theory};
use crate::verdict::Verdict;
use std::sync::Arc;

fn as_parallel(term: &Term) -> Term {
    term.with_heads(&|head| {
        if head == Head::Op(Operator::CommMerge) { Head::Op(Operator::Parallel) } else { head }
    })
}

/// Whoever writes another merge, or ACP, knows the difference. Otherwise there is a lint if the claim
/// is false, and true of parallel composition; or if on each side a `|` joins closed processes that
/// can move and cannot communicate.
pub fn lint_for_parallel(
    bench: &Workbench,
    sides: &[Term],
    relation: Relation,
    source: &Arc<Source>,
) -> Option<Lint> {
    let (start, sign) = source.text.char_indices().find(|(_, sign)| matches!(sign, '|' | '∣'))?;
    if bench.theory.calculus().has_sequencing()
        || source.text.contains("||")
        || sides.iter().any(|side| side.size() > Budget::LINTED_TERM_SIZE)
    {
        return None;
    }
    let operators = term::operators(sides);
    if !operators.contains(&Operator::CommMerge)
        || [Operator::Parallel, Operator::LeftMerge].iter().any(|it| operators.contains(it))
    {
        return None;
    }
    let budget = bench.budget.capped(Budget::BRIEF_JOIN);
    let semantics = Semantics::new(&bench.theory, &budget);
    let holds = |equation: Equation, relation| {
        semantics.symbolic(&equation.with(relation)) == Ok(Verdict::Yes)
    };
    let is_stuck = |term: &Term| {
        holds(Equation::new(term.clone(), bench.theory.calculus().zero()), Relation::Equal)
    };
    let is_dead = |part: &Term| {
        let moves = |arg: &Term| arg.head().action().is_some() || arg.is_closed() && !is_stuck(arg);
        part.split(Operator::CommMerge).is_some() && part.args().iter().all(moves) && is_stuck(part)
    };
    let is_suspect = sides.iter().all(|side| side.occurrences().any(is_dead))
        || matches!(sides, [left, right]
            if holds(Equation::new(as_parallel(left), as_parallel(right)), relation) && !holds(Equation::new(left.clone(), right.clone()), relation));
    let warning = Diagnostic::warning("`|` is read as communication merge, whose first step must be a communication")
        .at(source.place(Span { start, end: start + sign.len_utf8() }))
        .hint("parallel composition is `||`; `--notation ccs` reads `|` so, and `--notation eqbase` says that you mean this");
    is_suspect.then_some(Lint { kind: LintKind::Bar, warning })
}

/// Whether the terms name `tau`, or have the means to make one.
pub fn may_step_silently(theory: &Theory, sides: &[Term]) -> bool {
    let actions = term::actions(sides);
    let operators = term::operators(sides);
    let meets = |action: &Action| {
        let partners = theory.communication().partners(*action);
        partners.iter().any(|(partner, result)| *result == Action::Tau && actions.contains(partner))
    };
    actions.contains(&Action::Tau)
        || operators.iter().any(|it| matches!(it, Operator::Map(Effect::Hide, _)))
        || [Operator::Parallel, Operator::CommMerge].iter().any(|it| operators.contains(it))
            && actions.iter().any(meets)
}

/// The paper writes each equation with `≈`, so there is no lint for one that is true as it is read.
pub fn lint_for_weak(bench: &Workbench, sides: &[Term], source: &Arc<Source>) -> Option<Lint> {
    let start = source.text.find('≈')?;
    let [left, right] = sides else { return None };
    let equivalence = bench.theory.equivalence();
    if Equivalence::RootedBranching.implies(equivalence) || !may_step_silently(&bench.theory, sides)
    {
        return None;
    }
    let budget = bench.budget.capped(Budget::BRIEF_JOIN);
    let equation = Equation::new(left.clone(), right.clone());
    let verdict = Semantics::new(&bench.theory, &budget).symbolic(&equation);
    let warning = Diagnostic::warning(format!("`≈` is read as `=`, and {equivalence} does not hide `tau`"))
        .at(source.place(Span { start, end: start + '≈'.len_utf8() }))
        .hint("pass `--equivalence weak-bisimilarity`, or `rooted-weak` for the congruence; write `=` to say that you mean this");
    (verdict != Ok(Verdict::Yes)).then_some(Lint { kind: LintKind::Weak, warning })
}
