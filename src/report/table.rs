//! Text in aligned columns.

fn width(cell: &str) -> usize {
    anstream::adapter::strip_str(cell).map(|part| part.chars().count()).sum()
}

/// A cell longer than this does not widen its column. The rest of its row goes on the next line.
const WIDEST: usize = 60;
const GAP: usize = 2;

struct Columns(Vec<usize>);

impl Columns {
    fn of(rows: &[Vec<String>]) -> Columns {
        let widest = |column: usize| {
            rows.iter()
                .filter_map(|row| row.get(column))
                .map(|cell| width(cell))
                .filter(|width| *width <= WIDEST)
                .max()
        };
        Columns(
            (0..rows.iter().map(Vec::len).max().unwrap_or(0))
                .map(|column| widest(column).unwrap_or(0))
                .collect(),
        )
    }

    fn line(&self, row: &[String]) -> String {
        let mut line = String::new();
        let mut next = 0;
        for (cell, column) in row.iter().zip(&self.0) {
            next += column + GAP;
            line += cell;
            line += &column
                .checked_sub(width(cell))
                .map_or_else(|| format!("\n{:next$}", ""), |room| " ".repeat(room + GAP));
        }
        line.trim_end().to_owned() + "\n"
    }
}

pub fn table(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Vec<Vec<String>> = rows.into_iter().collect();
    let columns = Columns::of(&rows);
    rows.iter().map(|row| columns.line(row)).collect()
}
