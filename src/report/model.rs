//! A countermodel as tables. Operations with one table share it, and rows that are equal are shown once.

use super::{indented, table};
use crate::kernel::{Algebra, Countermodel, Representatives, Table};
use crate::term::{Head, OrderedMap, Relation};
use crate::theory::{Alphabet, Communication};
use itertools::Itertools;

/// Names that share a row or a table are listed there up to this many characters, and otherwise below the tables.
const WIDEST_NAMES: usize = 30;
/// Tables stand side by side up to this many characters.
const WIDEST_BAND: usize = 100;

pub struct Grid<'a> {
    pub title: String,
    pub rows: Vec<(String, &'a [usize])>,
}

pub struct ModelTables<'a> {
    pub grids: Vec<Grid<'a>>,
    /// Each name that stands for others too, with those.
    pub alike: Vec<(String, Vec<String>)>,
    /// Each constant as `name = element`.
    pub constants: Vec<String>,
}

/// The names by what they have, in the order in which that first comes up.
fn grouped<K: Eq + std::hash::Hash>(
    named: impl Iterator<Item = (String, K)>,
) -> OrderedMap<K, Vec<String>> {
    let mut groups = OrderedMap::<K, Vec<String>>::default();
    named.for_each(|(name, key)| groups.entry(key).or_default().push(name));
    groups
}

impl<'a> ModelTables<'a> {
    pub fn of(algebra: &'a Algebra) -> ModelTables<'a> {
        let with_arity = |wanted: fn(usize) -> bool| {
            algebra.tables.iter().filter(move |(_, table)| wanted(table.arity))
        };
        let title = |head: &Head, table: &Table| head.title(table.arity);
        let mut alike = Vec::new();
        let mut label = |mut names: Vec<String>| {
            let all = names.join(", ");
            if names.len() == 1 || all.chars().count() <= WIDEST_NAMES {
                return all;
            }
            let first = names.remove(0);
            alike.push((first.clone(), names));
            first + ", …"
        };
        let unary = grouped(
            with_arity(|it| it == 1).map(|(head, table)| (title(head, table), &table.values[..])),
        );
        let rows = unary.into_iter().map(|(values, names)| (label(names), values)).collect_vec();
        let mut grids =
            Vec::from_iter((!rows.is_empty()).then(|| Grid { title: String::new(), rows }));
        let others = with_arity(|it| it > 1).map(|(head, table)| {
            (title(head, table), (head.operator().map(|it| it.family()), &table.values))
        });
        for ((_, values), names) in grouped(others) {
            let Some(table) = algebra.tables.values().find(|it| it.values == *values) else {
                continue;
            };
            let rows = grouped(
                table.rows(algebra.size).map(|(args, values)| (args.iter().join(","), values)),
            );
            let joint = if table.arity == 2 { "," } else { "; " };
            grids.push(Grid {
                title: label(names),
                rows: rows.into_iter().map(|(values, names)| (names.join(joint), values)).collect(),
            });
        }
        let constants = with_arity(|it| it == 0)
            .map(|(head, table)| format!("{} = {}", title(head, table), table.values[0]));
        ModelTables { grids, alike, constants: constants.collect() }
    }
}

/// Names the table that a refutation is for, if the file allows any.
pub fn for_table(table: Option<&Communication>) -> Option<String> {
    table.map(|table| format!("for communication {table}"))
}

/// The alphabet of a model in words. A long one is cut short.
pub fn extent(alphabet: &Alphabet) -> String {
    const MOST_LISTED: usize = 12;
    match alphabet.listed().count() {
        0 => "any alphabet".to_owned(),
        1..=MOST_LISTED => alphabet.to_string(),
        count => format!("{{{}, …}} of {count} actions", alphabet.listed().take(3).format(", ")),
    }
}

/// Which symbols share a table because the model has no other, if any do.
fn sharing(algebra: &Algebra) -> Option<String> {
    let own = match &algebra.representatives {
        Representatives::None => return None,
        Representatives::Numbers(last) => {
            return Some(format!("every greater number is read as {last}"));
        }
        Representatives::Beside(own) => own,
    };
    let has_maps =
        algebra.tables.keys().any(|head| head.parameter().is_some_and(|it| it.map().is_some()));
    let maps = if has_maps { ", and no set or renaming matters" } else { "" };
    Some(format!("every other action is read as {}{maps}", own.last()?))
}

/// The order of a model in words, if it has one.
fn ordering(algebra: &Algebra) -> Option<String> {
    algebra.order.as_ref()?;
    let pairs = algebra.covering_pairs().iter().map(|[p, q]| format!("{p} < {q}")).join(", ");
    Some(format!(
        "the order {}",
        if pairs.is_empty() { "is equality".to_owned() } else { format!("has {pairs}") }
    ))
}

/// What the tables do not show.
pub fn remarks(model: &Countermodel) -> impl Iterator<Item = String> {
    [ordering(model.algebra()), sharing(model.algebra()), for_table(model.table())]
        .into_iter()
        .flatten()
}

impl Grid<'_> {
    fn lines(&self, size: usize) -> Vec<String> {
        let names = self.rows.iter().map(|(name, _)| name).chain([&self.title]);
        let margin = names.map(|name| name.chars().count()).max().unwrap_or(0);
        let digits = (size - 1).to_string().len();
        let line = |name: &str, values: &[usize]| {
            format!(
                "{name:>margin$} : {}",
                values.iter().map(|it| format!("{it:>digits$}")).format(" ")
            )
        };
        let header = line(&self.title, &(0..size).collect_vec());
        let rule = "-".repeat(header.chars().count());
        [header, rule]
            .into_iter()
            .chain(self.rows.iter().map(|(name, values)| line(name, values)))
            .collect()
    }
}

fn side_by_side(grids: &[Vec<String>]) -> String {
    let mut text = String::new();
    let mut rest = grids;
    while !rest.is_empty() {
        let widths = rest.iter().scan(0, |width, grid| {
            *width += grid[0].chars().count() + 3;
            Some(*width)
        });
        let (band, later) =
            rest.split_at(widths.take_while(|it| *it <= WIDEST_BAND).count().max(1));
        let rows = (0..band.iter().map(Vec::len).max().unwrap_or(0)).map(|row| {
            band.iter()
                .map(|grid| grid.get(row).map_or(String::new(), |line| format!("{line} ")))
                .collect()
        });
        text += &table(rows);
        rest = later;
    }
    text
}

pub fn model(model: &Countermodel) -> String {
    let algebra = model.algebra();
    let ModelTables { grids, alike, constants } = ModelTables::of(algebra);
    let mut text = side_by_side(&grids.iter().map(|it| it.lines(algebra.size)).collect_vec());
    let alike = alike
        .iter()
        .map(|(first, others)| format!("as for {first}: {}", others.iter().format(", ")));
    let constants = Some(constants.join(", ")).filter(|it| !it.is_empty());
    text.extend(alike.chain(constants).chain(remarks(model)).map(|line| line + "\n"));
    let assignment =
        model.assignment().iter().map(|(name, element)| format!("{name} = {element}")).join(", ");
    let [left, right] = model.values();
    let given = if assignment.is_empty() { assignment } else { format!("with {assignment}, ") };
    text += &format!("{given}the left side is {left} and the right side is {right}\n");
    let article = if algebra.alphabet.is_any() { "" } else { "the alphabet " };
    format!(
        "countermodel of {} elements, for {article}{}:\n{}",
        algebra.size,
        extent(&algebra.alphabet),
        indented(&text)
    )
}

impl Table {
    /// For each choice of all arguments but the last, the values as the last one varies.
    pub fn rows(&self, size: usize) -> impl Iterator<Item = (Vec<usize>, &[usize])> {
        (1..self.arity).map(|_| 0..size).multi_cartesian_product().zip(self.values.chunks(size))
    }
}

impl Algebra {
    /// The pairs of the order with nothing between them.
    pub fn covering_pairs(&self) -> Vec<[usize; 2]> {
        let is_less = |p, q| p != q && self.relates(Relation::Below, [p, q]);
        let covers = |&[p, q]: &[usize; 2]| {
            is_less(p, q)
                && !(0..self.size).any(|between| is_less(p, between) && is_less(between, q))
        };
        self.order.iter().flatten().copied().filter(covers).collect()
    }
}
