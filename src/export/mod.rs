//! Rule sets and transition systems in the formats of other tools. Users' names are escaped or
//! mapped in each, so they stay names.

pub mod coq;
pub mod graph;
mod identifiers;
pub mod latex;
pub mod maude;
pub mod svg;
pub mod tptp;

pub use identifiers::Identifiers;

use crate::budget::{Budget, Meter, Stop};
use crate::stack::deep;
use crate::term::{Equation, Head, Parameter, Relation, Term};
use crate::theory::{Alphabet, Schema, Sort, Theory, instances};
use crate::trial;
use itertools::Itertools;

/// A term as `f(a, b)`, with a prefix as `prefix(action, body)`.
fn functional(
    term: &Term,
    name: &mut dyn FnMut(Head) -> String,
    text: &mut String,
    meter: &mut Meter,
) -> Result<(), Stop> {
    meter.node(0)?;
    let symbol = name(term.head());
    let is_prefix = term.head().action().is_some() && !term.args().is_empty();
    *text += &if is_prefix { format!("prefix({symbol}") } else { symbol };
    for (at, arg) in term.args().iter().enumerate() {
        *text += if at == 0 && !is_prefix { "(" } else { ", " };
        deep(|| functional(arg, name, text, meter))?;
    }
    *text += if term.args().is_empty() { "" } else { ")" };
    Ok(())
}

/// The laws of a partial order, each with its name.
fn order_laws(theory: &Theory) -> [(&'static str, Equation); 3] {
    let [x, y, z] = theory.variables();
    let below = |left: &Term, right: &Term| {
        Equation::new(left.clone(), right.clone()).with(Relation::Below)
    };
    [
        ("reflexivity", below(&x, &x)),
        ("transitivity", below(&x, &z).given([below(&x, &y), below(&y, &z)])),
        ("antisymmetry", crate::kernel::antisymmetry()),
    ]
}

/// That a symbol is monotone, with one premise for each argument.
fn monotonicity(theory: &Theory, head: Head) -> Equation {
    let arity = theory.arity(head);
    let variables: Vec<Term> =
        theory.scope().variable_names().take(2 * arity).map(Term::var).collect();
    let (small, large) = variables.split_at(arity);
    let below = |left, right| Equation::new(left, right).with(Relation::Below);
    let premises = small.iter().zip(large).map(|(x, y)| below(x.clone(), y.clone()));
    below(Term::new(head, small.to_vec()), Term::new(head, large.to_vec())).given(premises)
}

/// The values that an export reads schemata over, and how its first line says so. Of many sets
/// and renamings it has the goal's alone.
fn range(
    theory: &Theory,
    goal: Option<&Equation>,
    meter: &mut Meter,
) -> Result<(Vec<Parameter>, String), Stop> {
    let given = goal.map(Equation::parameters).unwrap_or_default();
    let alphabet = instances::finite_alphabet(theory, given.iter().flat_map(|it| it.actions()));
    let mut title =
        format!("{}, over the alphabet {}", theory.name(), Alphabet::fixed(alphabet.clone()));
    let mut range = alphabet.iter().copied().map(Parameter::from).collect_vec();
    if trial::has_few_maps(theory, &alphabet) {
        range = instances::parameters_over(theory, &alphabet, meter)?;
    } else {
        range.extend(given.iter().filter(|it| it.map().is_some()));
        title += " and the sets and renamings of the goal";
    }
    if instances::sorts(theory).contains(&Sort::Nat) {
        let last = given.iter().filter_map(|it| it.number()).fold(Budget::LISTED_NUMBERS, u32::max);
        meter.fits(last as usize * Meter::CELLS_PER_NODE.pow(2))?;
        range.extend((0..=last).map(Parameter::Number));
        title += &format!(", for numbers up to {last}");
    }
    Ok((range.into_iter().unique().collect(), ascii(title)))
}

/// What is said of a family that is written as some of its members.
fn first_members_only(family: &Schema) -> String {
    format!("{} is here only for numbers up to {}", family.name, family.over.first_members())
}

/// Text for a one-line comment in a format that takes ASCII only.
fn ascii(text: impl std::fmt::Display) -> String {
    text.to_string()
        .chars()
        .map(|c| {
            if c == ' ' || c.is_ascii_graphic() {
                c.to_string()
            } else {
                c.escape_default().to_string()
            }
        })
        .collect()
}
