//! `holds`: whether a closed term satisfies a formula, by the kernel's interpreter.

use crate::budget::Stop;
use crate::derive::Workbench;
use crate::kernel::{Connective, Formula, Formulas, Interpreter, Modality, Transitions};
use crate::load::written_action;
use crate::stack::deep;
use crate::syntax::ast::{Expr, Form, Steps};
use crate::syntax::{self, Diagnostic, Source};
use crate::term::{self, Action, Term};
use crate::theory::{Theory, well_formed};
use itertools::Itertools;
use std::sync::Arc;

pub struct Satisfaction {
    /// The formula as it was read.
    pub formula: String,
    pub holds: Result<bool, Stop>,
}

/// The formula starts at byte `start` of the source.
pub fn satisfaction(
    bench: &Workbench,
    term: &Term,
    source: &Arc<Source>,
    start: usize,
) -> Result<Satisfaction, Diagnostic> {
    let theory = &*bench.theory;
    let mut reader = FormulaReader {
        theory,
        source,
        possible: possible_actions(theory, term),
        formulas: Formulas::default(),
    };
    let formula = reader.formula(&syntax::parse_formula(source, start)?)?;
    let transitions = Transitions::new(theory, bench.budget.meter());
    let holds = Interpreter::new(transitions, &reader.formulas).holds(term, formula);
    Ok(Satisfaction { formula: source.text[start..].trim().to_owned(), holds })
}

/// Actions among which is that of every step of the term and its successors.
fn possible_actions(theory: &Theory, term: &Term) -> Vec<Action> {
    let targets = theory.signature().all_rules().map(|rule| &rule.target);
    let written = term::parameters(targets.chain([term]))
        .into_iter()
        .flat_map(|it| it.actions().collect_vec());
    let named = written
        .chain(theory.signature().all_rules().flat_map(|rule| rule.constants()))
        .chain(theory.communication().entries().flatten())
        .chain(theory.alphabet().listed())
        .chain([Action::Tau]);
    named.flat_map(|it| [Some(it), it.complement()]).flatten().unique().collect()
}

struct FormulaReader<'a> {
    theory: &'a Theory,
    source: &'a Arc<Source>,
    possible: Vec<Action>,
    formulas: Formulas,
}

impl FormulaReader<'_> {
    fn formula(&mut self, expr: &Expr) -> Result<Formula, Diagnostic> {
        deep(|| match (expr.form, &expr.parts[..]) {
            (Form::Can(steps), [actions @ .., then]) => {
                let then = self.formula(then)?;
                let actions = actions.iter().map(|it| self.action(it)).try_collect()?;
                Ok(self.can(steps, actions, then))
            }
            (Form::Diverges, along) => {
                let along: Vec<Formula> = along.iter().map(|it| self.formula(it)).try_collect()?;
                let along = self.formulas.and(along);
                Ok(self.formulas.make(crate::kernel::Connective::Diverges(along)))
            }
            (Form::One, _) => Ok(self.formulas.offers(Action::Done)),
            (form, parts) => {
                let parts: Vec<Formula> = parts.iter().map(|it| self.formula(it)).try_collect()?;
                Ok(match form {
                    Form::Not => self.formulas.not(parts[0]),
                    Form::Or => self.formulas.or(parts),
                    _ => self.formulas.and(parts),
                })
            }
        })
    }

    fn action(&self, expr: &Expr) -> Result<Action, Diagnostic> {
        let action = written_action(expr, self.source)?;
        match well_formed::outside_alphabet(self.theory, action) {
            Some(error) if action.is_visible() => Err(error.at(self.source.place(expr.span))),
            _ => Ok(action),
        }
    }

    fn can(&mut self, steps: Steps, actions: Vec<Action>, then: Formula) -> Formula {
        let modalities = match steps {
            Steps::Strong if actions.is_empty() && self.formulas.conjuncts(then).is_empty() => {
                return self.formulas.make(Connective::Alive);
            }
            Steps::Strong if actions.is_empty() => {
                self.possible.iter().copied().map(Modality::Strong).collect()
            }
            Steps::Weak if actions.is_empty() => vec![Modality::Silent],
            Steps::Strong => actions.into_iter().map(Modality::Strong).collect(),
            Steps::Weak => actions.into_iter().map(Modality::Weak).collect(),
            Steps::Optional => actions.into_iter().map(Modality::Optional).collect(),
        };
        let parts = modalities.into_iter().map(|it| self.formulas.can(it, then)).collect_vec();
        self.formulas.or(parts)
    }
}
