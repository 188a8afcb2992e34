//! A theory as the text of a rule file that includes nothing.

use crate::term::{self, Action, Head, Operator, Relation, Term};
use crate::theory::{Calculus, Equivalence, Lemma, Meaning, Prefixes, Schema, Theory};
use itertools::Itertools;
use std::borrow::Cow;

fn settings_text(theory: &Theory) -> Vec<String> {
    let is_listed = |it: &Action| {
        it.is_visible() && !(theory.communication().pairs() && matches!(it, Action::Co(_)))
    };
    let without = if theory.alphabet().contains(Action::Tau) { "" } else { " without tau" };
    let variables = theory
        .scope()
        .names()
        .filter(|it| theory.scope().meaning(*it) == Some(&Meaning::Variable))
        .join(", ");
    let lines = [
        (theory.calculus().named() != Calculus::default())
            .then(|| format!("calculus {}", theory.calculus().name())),
        (theory.prefixes() == Prefixes::Visible).then(|| "prefixes visible".to_owned()),
        Some(format!("signature {}", theory.signature())),
        (theory.alphabet().is_fixed()).then(|| {
            format!(
                "actions {}{without}",
                theory.alphabet().listed().filter(is_listed).format(", ")
            )
        }),
        (!theory.communication().is_none())
            .then(|| format!("communication {}", theory.communication())),
        match (theory.equivalence(), theory.relation()) {
            (Equivalence::Bisimilarity, Relation::Equal) => None,
            (equivalence, Relation::Equal) => Some(format!("equivalence {equivalence}")),
            (preorder, Relation::Below) => Some(format!("preorder {preorder}")),
        },
        (!theory.principles().is_empty())
            .then(|| format!("principle {}", theory.principles().iter().format(", "))),
        (!variables.is_empty()).then(|| format!("var {variables}")),
    ];
    lines.into_iter().flatten().collect()
}

fn declaration_text(theory: &Theory, operator: Operator) -> Vec<String> {
    let arguments =
        theory.scope().variable_names().take(theory.signature().arity(operator)).map(Term::var);
    let declaration = match operator {
        Operator::Infix(symbol) => format!("operator infix \"{symbol}\""),
        Operator::Function(_) if let Some(parameter) = theory.signature().parameter(operator) => {
            let mut written = arguments.map(|it| it.to_string()).collect_vec();
            written.insert(
                parameter.position,
                format!("{}: {}", parameter.name, parameter.sort.name()),
            );
            format!("operator {operator}({})", written.join(", "))
        }
        Operator::Function(_) => {
            format!("operator {}", Term::new(Head::Op(operator), arguments))
        }
        _ => return Vec::new(),
    };
    std::iter::once(declaration)
        .chain(theory.signature().rules(operator).iter().map(|rule| format!("rule {rule}")))
        .collect()
}

/// The setting, and then each operator with its rules and its axioms.
pub fn written(theory: &Theory) -> String {
    let table = |axioms: Vec<Cow<Schema>>| {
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
        theory.signature().operators.iter().chain(theory.signature().declarations.keys()).copied();
    let sections = std::iter::once(Operator::Sum).chain(operators).unique().flat_map(|operator| {
        let axioms = theory.axioms().iter().map(|it| &**it).filter(|it| it.subject() == operator);
        [declaration_text(theory, operator), table(axioms.map(Schema::legible).collect())]
    });
    let lemma = |Lemma { schema, steps, steps_over, .. }: &Lemma| {
        let sign = schema.equation.relation;
        let between = steps.iter().map(|step| format!("{step} {sign} ")).join("");
        let chain = schema.equation.written(["=", "<=", "=>"], |part| {
            let between = if std::ptr::eq(part, &schema.equation) { &between } else { "" };
            [part.left.to_string(), format!("{between}{}", part.right)]
        });
        format!("lemma {}: {chain}{steps_over}", schema.name)
    };
    let fits =
        |it: &&Lemma| term::operators(&it.steps).iter().all(|it| theory.signature().has(*it));
    let paragraphs = std::iter::once(settings_text(theory)).chain(sections).chain([theory
        .lemmas()
        .iter()
        .filter(fits)
        .map(lemma)
        .collect()]);
    paragraphs.filter(|lines| !lines.is_empty()).map(|lines| lines.join("\n") + "\n").join("\n")
}
