//! The communication tables that are tried against a claim about all of them.

use crate::budget::Budget;
use crate::term::Action;
use crate::theory::{Communication, Theory};
use itertools::Itertools;

/// Under `any`, the theory for each of some small tables about these actions, the plainest first.
/// Otherwise there are none.
pub fn sample_tables(
    theory: &Theory,
    about: impl IntoIterator<Item = Action>,
) -> impl Iterator<Item = Theory> {
    let own =
        about.into_iter().chain(theory.symmetry([], &[]).named).filter(|it| it.name().is_some());
    let mut actions = own.unique().take(Budget::TABLE_ACTIONS).collect_vec();
    let symmetry = theory.symmetry(actions.clone(), &[]);
    let mut generic = symmetry.generic();
    actions.extend(generic.by_ref().take(2usize.saturating_sub(actions.len())));
    let results = generic.take(1).chain([Action::Tau]).chain(actions.clone()).collect_vec();
    let pairs = actions
        .iter()
        .copied()
        .array_combinations()
        .chain(actions.iter().map(|it| [*it, *it]))
        .collect_vec();
    let singles =
        results.iter().cartesian_product(&pairs).map(|(result, &[a, b])| vec![[a, b, *result]]);
    let with_unit =
        pairs.iter().flat_map(|&[a, b]| [vec![[a, b, a], [b, b, b]], vec![[a, b, b], [a, a, a]]]);
    // With one result for all pairs, any number of actions can meet.
    let constant = results.iter().map(|&result| {
        let all =
            actions.iter().copied().chain([result]).filter(|it| it.is_visible()).collect_vec();
        all.iter().cartesian_product(&all).map(|(a, b)| [*a, *b, result]).collect_vec()
    });
    let first = pairs
        .first()
        .zip(results.first())
        .map(|(&[a, b], &result)| [vec![[a, b, result]], vec![[a, a, a]]]);
    let added = [Vec::new()]
        .into_iter()
        .chain(first.into_iter().flatten())
        .chain(singles)
        .chain(with_unit)
        .chain(constant);
    let known = theory
        .communication()
        .known()
        .iter()
        .filter_map(|&([a, b], result)| Some([a, b, result?]))
        .collect_vec();
    let tables = added
        .filter_map(|entries| Communication::of(&[&known[..], &entries].concat()))
        .collect_vec();
    tables.into_iter().unique_by(ToString::to_string).filter_map(|table| theory.with_table(table))
}
