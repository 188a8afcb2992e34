//! What the names in stored terms stand for. A stored format says so itself, so that later
//! declarations in the rule file cannot change its meaning.

use crate::syntax::Diagnostic;
use crate::term::{self, Action, ActionMap, Head, Name, Operator, Parameter, Term};
use crate::theory::{Meaning, Theory};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Vocabulary {
    variables: Vec<Name>,
    actions: Vec<Name>,
    /// The names that an induction holds fixed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    fixed: Vec<Name>,
    /// The generic sets and renamings, with what is known of them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    generic: Vec<ActionMap>,
    /// The names that stand for any number.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    numbers: Vec<Name>,
}

impl Vocabulary {
    /// The names in `terms`, and in the parameters that go with them.
    pub fn of(terms: &[&Term], others: impl IntoIterator<Item = Parameter>) -> Vocabulary {
        let heads = term::heads(terms.iter().copied());
        let parameters =
            heads.iter().filter_map(|head| head.parameter()).chain(others).unique().collect_vec();
        let fixed = heads.iter().filter(|head| matches!(head, Head::Op(Operator::Fixed(_))));
        Vocabulary {
            variables: heads
                .iter()
                .filter(|head| matches!(head, Head::Var(_)))
                .filter_map(|head| head.name())
                .collect(),
            actions: parameters
                .iter()
                .flat_map(|it| it.actions())
                .filter_map(Action::name)
                .unique()
                .collect(),
            numbers: parameters.iter().flat_map(|it| it.unknowns()).unique().collect(),
            fixed: fixed.filter_map(|head| head.name()).collect(),
            generic: parameters
                .iter()
                .filter_map(|it| it.map())
                .filter(|map| map.is_generic())
                .collect(),
        }
    }

    /// The theory that reads the stored terms.
    pub fn reader(&self, theory: &Theory) -> Result<Theory, Diagnostic> {
        let mut scope = theory.scope().for_proof(&self.variables, &self.actions);
        for name in &self.fixed {
            scope.define(*name, Meaning::Term(Term::constant(Operator::Fixed(*name))));
        }
        for name in &self.numbers {
            scope.define(*name, Meaning::Number);
        }
        for map in &self.generic {
            let name = match map.contents().name {
                Some(name) if map.contents().pairing == theory.pairing() => name,
                _ => {
                    return Err(Diagnostic::error(format!(
                        "`{map}` is no generic set or renaming of this file"
                    )));
                }
            };
            scope.generic.insert(name, *map);
        }
        Ok(theory.with_setting(|setting| setting.scope = scope))
    }
}
