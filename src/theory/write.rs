//! A theory as the text of a rule file that includes nothing.

use super::{Alphabet, Communication, Equivalence, Lemma, Meaning, Profile, Schema, Theory};
use crate::term::{self, Action, Equation, Head, Operator, Term};
use itertools::Itertools;

impl Theory {
    fn settings_text(&self) -> Vec<String> {
        let is_listed = |it: &Action| {
            it.is_visible() && !(self.communication.pairs() && matches!(it, Action::Co(_)))
        };
        let without = if self.alphabet.contains(Action::Tau) { "" } else { " without tau" };
        let variables = self
            .scope
            .names()
            .filter(|it| self.scope.meaning(*it) == Some(&Meaning::Variable))
            .join(", ");
        let lines = [
            (self.profile != Profile::Prefix).then(|| format!("calculus {}", self.profile.name())),
            Some(format!("signature {}", self.signature)),
            (self.alphabet != Alphabet::Any).then(|| {
                format!(
                    "actions {}{without}",
                    self.alphabet.listed().filter(is_listed).format(", ")
                )
            }),
            (self.communication != Communication::None)
                .then(|| format!("communication {}", self.communication)),
            (self.equivalence != Equivalence::Bisimilarity)
                .then(|| format!("equivalence {}", self.equivalence)),
            (!variables.is_empty()).then(|| format!("var {variables}")),
        ];
        lines.into_iter().flatten().collect()
    }

    fn declaration_text(&self, operator: Operator) -> Vec<String> {
        let arguments =
            self.scope.variable_names().take(self.signature.arity(operator)).map(Term::var);
        let declaration = match operator {
            Operator::Infix(symbol) => format!("operator infix \"{symbol}\""),
            Operator::Function(_) => {
                format!("operator {}", Term::new(Head::Op(operator), arguments))
            }
            _ => return Vec::new(),
        };
        std::iter::once(declaration)
            .chain(self.signature.rules(operator).iter().map(|rule| format!("rule {rule}")))
            .collect()
    }

    /// The operator that an axiom is listed under: the first on its left side that basic terms lack.
    pub fn subject_of(&self, Equation { left, right }: &Equation) -> Operator {
        let is_basic =
            |it: &Operator| matches!(it, Operator::Sum | Operator::Deadlock | Operator::Empty);
        let operators =
            left.occurrences().chain(right.occurrences()).filter_map(|it| it.head().operator());
        operators.map(Operator::family).find(|it| !is_basic(it)).unwrap_or(Operator::Sum)
    }

    /// The setting, and then each operator with its rules and its axioms.
    pub fn text(&self) -> String {
        let table = |axioms: Vec<&Schema>| {
            let starts =
                axioms.iter().map(|it| format!("axiom {}: {}", it.name, it.equation)).collect_vec();
            let bound = starts.iter().zip(&axioms).filter(|(_, it)| !it.over.binders.is_empty());
            let width = bound.map(|(start, _)| start.chars().count()).max().unwrap_or(0) + 2;
            starts
                .iter()
                .zip(&axioms)
                .map(|(start, it)| format!("{start:width$}{}", it.over).trim_end().to_owned())
                .collect_vec()
        };
        let operators =
            self.signature.operators.iter().chain(self.signature.declarations.keys()).copied();
        let sections =
            std::iter::once(Operator::Sum).chain(operators).unique().flat_map(|operator| {
                let axioms = self
                    .axioms
                    .iter()
                    .map(|it| &**it)
                    .filter(|it| self.subject_of(&it.equation) == operator);
                [self.declaration_text(operator), table(axioms.collect())]
            });
        let lemma = |Lemma { schema, steps, steps_over, .. }: &Lemma| {
            let terms =
                std::iter::once(&schema.equation.left).chain(steps).chain([&schema.equation.right]);
            format!("lemma {}: {}{steps_over}", schema.name, terms.format(" = "))
        };
        let fits =
            |it: &&Lemma| term::operators(&it.steps).iter().all(|it| self.signature.has(*it));
        let paragraphs = std::iter::once(self.settings_text()).chain(sections).chain([self
            .lemmas
            .iter()
            .filter(fits)
            .map(lemma)
            .collect()]);
        paragraphs.filter(|lines| !lines.is_empty()).map(|lines| lines.join("\n") + "\n").join("\n")
    }
}
