//! Compares two rule sets by what they derive, over one alphabet and one signature.

use crate::budget::{Budget, Stop};
use crate::derive::schemata::{SchemaVerdict, Until, derive_cases, derive_schema};
use crate::derive::{Derivability, Workbench};
use crate::kernel::SchemaCases;
use crate::syntax::Diagnostic;
use crate::term::{Equation, Relation};
use crate::theory::{Alphabet, Declaration, Guards, Principle, Schema, Theory};
use crate::verdict::Verdict;
use crate::{Term, load};
use itertools::Itertools;
use serde::Serialize;
use std::sync::Arc;

/// How the first set relates to the second.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Strength {
    Equivalent,
    Stronger,
    Weaker,
    Incomparable,
    Unknown,
}

pub struct Comparison {
    pub names: [String; 2],
    pub alphabet: Alphabet,
    /// For each set, whether it derives each axiom of the other.
    pub derives: [Vec<SchemaVerdict>; 2],
}

impl Comparison {
    pub fn verdicts(&self) -> [Verdict; 2] {
        self.derives
            .each_ref()
            .map(|axioms| Verdict::all(axioms.iter().map(SchemaVerdict::verdict)))
    }

    pub fn strength(&self) -> Strength {
        match self.verdicts() {
            [Verdict::Yes, Verdict::Yes] => Strength::Equivalent,
            [Verdict::Yes, Verdict::No] => Strength::Stronger,
            [Verdict::No, Verdict::Yes] => Strength::Weaker,
            [Verdict::No, Verdict::No] => Strength::Incomparable,
            _ => Strength::Unknown,
        }
    }
}

/// A set for any alphabet is read over the other's; two fixed alphabets are united.
fn joint_alphabet(theories: [&Theory; 2]) -> Alphabet {
    if theories.iter().all(|theory| theory.alphabet().is_any()) {
        return Alphabet::Any;
    }
    let own = theories
        .iter()
        .flat_map(|theory| theory.alphabet().listed().chain(theory.symmetry([], &[]).named));
    let [first, second] = theories.map(Theory::communication);
    Alphabet::fixed(first.paired(second.paired(own)))
}

/// `theory` over `alphabet`, with the operators of `other` as well.
fn widened(theory: &Theory, other: &Theory, alphabet: &Alphabet) -> Result<Theory, Diagnostic> {
    let mut wide = theory.with_axioms(theory.axioms().to_vec()).over(alphabet.clone());
    wide.setting_mut().relation = Relation::of_all([theory.relation(), other.relation()]);
    let signature = &mut wide.setting_mut().signature;
    signature.operators.extend(&other.signature().operators);
    signature.has_recursion |= other.signature().has_recursion;
    for (operator, declaration) in &other.signature().declarations {
        let own = signature.declarations.entry(*operator).or_insert_with(|| declaration.clone());
        let parameter = |it: &Declaration| it.parameter.map(|it| (it.position, it.sort));
        if own.arity != declaration.arity || parameter(own) != parameter(declaration) {
            let error = Diagnostic::error(format!(
                "the two sets give `{operator}` different numbers or sorts of arguments"
            ));
            return Err(error
                .at(own.place.clone())
                .at(declaration.place.clone())
                .hint("rename one of the operators"));
        }
    }
    Ok(wide)
}

/// A principle of `other` that the axioms lack is never derived. It is refuted if its usual consequence is.
fn unstated_principle(bench: &Workbench, other: &Theory, principle: Principle) -> SchemaVerdict {
    let sample =
        if other.principles().has(Principle::Rdp) { principle.sample(other) } else { None };
    let schema = Arc::new(Schema::plain(
        principle.name(),
        sample.clone().unwrap_or_else(|| Equation::new(Term::nil(), Term::nil())),
    ));
    let refuted = sample
        .map(|_| derive_schema(bench, &schema, Budget::GUESS_ROUNDS))
        .filter(|it| it.verdict() == Verdict::No);
    refuted.unwrap_or(SchemaVerdict { schema, follows: Derivability::Unknown(Stop::Principle) })
}

pub fn compare(bench: &Workbench, other: &Theory) -> Result<Comparison, Diagnostic> {
    if bench.theory.calculus() != other.calculus() {
        let [first, second] = [&*bench.theory, other]
            .map(|it| format!("`{}` in `{}`", it.name(), it.calculus().name()));
        let error = Diagnostic::error(format!(
            "the sets are written in different calculi: {first}, and {second}"
        ));
        return Err(error.hint(
            "an action is a prefix in one and a constant in the other, so they share no terms",
        ));
    }
    let alphabet = joint_alphabet([&bench.theory, other]);
    let first = widened(&bench.theory, other, &alphabet)?;
    let second = widened(other, &bench.theory, &alphabet)?;
    let derives = [(&first, &second), (&second, &first)].map(|(from, to)| {
        let deriving = bench.on(from.clone());
        let goals = to.axioms().iter().map(|axiom| {
            let axiom = load::adopt(from, axiom);
            let cases = SchemaCases::of(&deriving.theory, to, &axiom, &mut bench.budget.meter());
            (axiom, cases)
        });
        let mut verdicts =
            derive_cases(&deriving, &goals.collect_vec(), u32::MAX, Until::AllSettled);
        let is_lacking = |it: &Principle| {
            !from.principles().has(*it)
                || *it == Principle::Rsp
                    && (from.principles().guards, to.principles().guards)
                        == (Guards::Visible, Guards::All)
        };
        verdicts.extend(
            to.principles()
                .iter()
                .filter(is_lacking)
                .map(|it| unstated_principle(&deriving, to, it)),
        );
        verdicts
    });
    Ok(Comparison { names: [first, second].map(|it| it.name().to_owned()), alphabet, derives })
}
