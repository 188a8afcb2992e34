//! `communication any`: the cases that stand for all tables. The manual has the argument under `all-tables`.

use super::communication::KnownEntries;
use super::schema::instances::Instance;
use super::schema::label::Unsettled;
use super::{Communication, Memo, Quantifier, Schema, Theory};
use crate::budget::{Meter, Stop};
use crate::sorting::order_by;
use crate::term::{Action, Equation};
use crate::theory::{complements, members, quantifier};
use itertools::Itertools;
use std::borrow::Cow;

/// Whether a file states the communication, or it is one of those that the file's `any` stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TableOrigin {
    Stated,
    Chosen,
}

/// Some cases of a schema, with the theory that has the entries which they assume.
pub type TableCases<'a> = (Cow<'a, Theory>, Vec<Equation>);

/// Whether the known entries give some three actions different results in two groupings.
fn breaks_associativity(any: &Communication) -> bool {
    let decided = |a, b| (!any.is_undecided(a, b)).then(|| any.apply(a, b));
    let grouped = |a, b, c| decided(a, b)?.map_or(Some(None), |ab| decided(ab, c));
    let actions = any.actions().unique().collect_vec();
    itertools::iproduct!(&actions, &actions, &actions).any(|(&a, &b, &c)| {
        grouped(a, b, c).zip(grouped(b, c, a)).is_some_and(|(ours, theirs)| ours != theirs)
    })
}

impl Theory {
    /// The theory for the tables with these entries.
    pub fn knowing(&self, entries: &KnownEntries) -> Cow<'_, Theory> {
        if entries.is_empty() {
            return Cow::Borrowed(self);
        }
        Cow::Owned(
            self.with_setting(|setting| {
                setting.communication = Communication::Any(entries.clone())
            }),
        )
    }

    /// The theory for one table, if that is among those which it allows.
    pub fn with_table(&self, table: Communication) -> Option<Theory> {
        let is_allowed = table.is_among(self.communication())
            && table.non_associative_triple().is_none()
            && table.actions().all(|action| self.alphabet().contains(action));
        let mut theory = is_allowed.then(|| self.clone())?;
        theory.setting.communication = table;
        theory.table_origin = TableOrigin::Chosen;
        theory.cache = Memo::default();
        Some(theory)
    }
}

/// The `known` entries with each one that a table can have for the pair, beside the `used` actions.
pub fn next_entries(
    theory: &Theory,
    known: &KnownEntries,
    [a, b]: [Action; 2],
    used: &[Action],
) -> Vec<KnownEntries> {
    let any = Communication::Any(known.clone());
    let (old, fresh) =
        theory.symmetry([], &[]).choices(used.iter().copied().chain(any.actions()).chain([a, b]));
    let results = std::iter::once(None).chain(fresh.into_iter().chain(old).map(Some));
    let extended = results.map(|result| [&known[..], &[([a.min(b), a.max(b)], result)]].concat());
    extended.filter(|it| !breaks_associativity(&Communication::Any(it.clone()))).collect()
}

/// The instances of an ordinary schema that stand for all, each with the entries that it depends on.
fn cases_with_entries(
    theory: &Theory,
    schema: &Schema,
    meter: &mut Meter,
) -> Result<Vec<(KnownEntries, Instance)>, Stop> {
    let symmetry = theory.symmetry([], &[schema]);
    let unconditional =
        Quantifier { binders: schema.over.binders.clone(), ..Quantifier::default() };
    let assignments = symmetry.cases(&unconditional, &schema.constants(), meter)?;
    let given = theory.communication().known();
    let mut pending = assignments.into_iter().rev().map(|it| (given.to_vec(), it)).collect_vec();
    let mut cases = Vec::new();
    while let Some((known, assignment)) = pending.pop() {
        meter.node(Meter::CELLS_PER_NODE * schema.equation.size())?;
        let own = theory.knowing(&known);
        let bound = assignment.iter().flat_map(|it| it.actions());
        let used = bound.chain(own.communication().actions()).collect_vec();
        match quantifier::decide(&own, &schema.over, &assignment) {
            Ok(false) => {}
            Ok(true) => {
                cases.push((known, (assignment.clone(), schema.instance(&own, &assignment))))
            }
            Err(Unsettled::Entry(pair)) => {
                let extended = next_entries(theory, &known, pair, &used).into_iter().rev();
                pending.extend(extended.map(|it| (it, assignment.clone())));
            }
            Err(open) => {
                let refined = symmetry.refined(open, &assignment, used)?.into_iter().rev();
                pending.extend(refined.map(|it| (known.clone(), it)));
            }
        }
    }
    Ok(cases)
}

/// Whether the instances of the schema differ from table to table.
pub fn needs_entries(theory: &Theory, schema: &Schema) -> bool {
    theory.communication().is_any() && schema.over.communicates()
}

/// The cases of such a schema, each with the entries that it depends on.
pub fn cases_by_table(
    theory: &Theory,
    schema: &Schema,
    meter: &mut Meter,
) -> Result<Vec<(KnownEntries, Instance)>, Stop> {
    if complements::needed_by_rules(theory) || schema.over.uses_bar() {
        return Err(Stop::Complements);
    }
    let mut cases = Vec::new();
    if schema.is_family() {
        for members in members::of_family(theory, schema, meter)? {
            for member in members.each().flatten_ok() {
                cases.extend(cases_with_entries(theory, &member?, meter)?);
            }
        }
    } else {
        cases = cases_with_entries(theory, schema, meter)?;
    }
    order_by(&mut cases, |(known, _)| known.clone());
    Ok(cases)
}

/// The [cases](crate::theory::complements::cases_of_all_alphabets) of a schema, for all the tables that the theory allows.
pub fn cases_of_all<'a>(
    theory: &'a Theory,
    schema: &Schema,
    meter: &mut Meter,
) -> Result<Vec<TableCases<'a>>, Stop> {
    if !needs_entries(theory, schema) {
        let cases = complements::cases_of_all_alphabets(theory, schema, meter)?;
        return Ok(vec![(
            Cow::Borrowed(theory),
            cases.into_iter().map(|(_, case)| case).collect(),
        )]);
    }
    let groups = cases_by_table(theory, schema, meter)?.into_iter();
    let groups = groups.chunk_by(|(known, _)| known.clone());
    Ok(groups
        .into_iter()
        .map(|(known, cases)| (theory.knowing(&known), cases.map(|(_, (_, case))| case).collect()))
        .collect())
}
