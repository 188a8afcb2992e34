//! Laws that a set often lacks.

use crate::known::{by_size, laws, loaded, restated};
use crate::term::{Equation, Name, Operator, Parameter, Term};
use crate::theory::{Schema, Theory};
use itertools::Itertools;
use std::sync::Arc;

/// A menu with every action refuses no more than a larger one does.
fn full_menu_law(theory: &Theory, internal: Operator) -> Schema {
    let calculus = theory.calculus();
    let mut variables = theory.scope().variable_names().map(Term::var);
    let actions = theory.alphabet().listed().filter(|it| it.is_visible());
    let menu = calculus
        .sum(actions.zip(variables.by_ref()).map(|(action, body)| Term::prefix(action, body)));
    let larger = calculus.sum([menu.clone()].into_iter().chain(variables.next()));
    Schema::plain(
        Name::new("FM"),
        Equation::new(Term::binary(internal, menu, larger.clone()), larger),
    )
}

/// The laws of small alphabets over the theory's own, which must be fixed. They need not be valid.
pub fn small_alphabet_laws(theory: &Theory) -> Vec<Schema> {
    if let Some(internal) = theory.calculus().internal_choice() {
        return vec![full_menu_law(theory, internal)];
    }
    if !theory.calculus().has_prefixes() || !theory.signature().has(Operator::Sum) {
        return Vec::new();
    }
    let actions = theory.alphabet().listed().collect_vec();
    let instance = |law: &Arc<Schema>| {
        let first = Parameter::from(*actions.first()?);
        Some(Schema::plain(
            law.name,
            laws::written_out(theory, law, &actions)?.instance(theory, &[first]),
        ))
    };
    laws::file("small-alphabets").iter().flat_map(Theory::axioms).filter_map(instance).collect()
}

/// The bundled axioms that can be written here. They need not be valid.
pub fn textbook_axioms(theory: &Theory) -> Vec<Arc<Schema>> {
    let sets = loaded(|_| true).filter(|(_, set)| set.calculus() == theory.calculus());
    by_size(sets.flat_map(|(_, set)| restated(theory, set)).unique_by(|axiom| axiom.statement()))
}
