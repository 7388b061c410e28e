//! Which cells of a row are data.

use std::ops::RangeInclusive;

use super::header::is_numeric;
use super::trend::Trend;
use crate::error::{Result, refuse};
use crate::input::options::Column;
use crate::input::rows::Row;
use crate::input::wording::{counted, quoted};
use crate::message::{Message, message, option, setting};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::input) enum Columns {
    All,
    /// All cells but the first, which is a name or a counter. A row has up to `width` cells.
    AllButFirst {
        width: usize,
        is_counter: bool,
    },
    /// The cell at `index`, of rows whose number of cells lies in `widths`.
    One {
        index: usize,
        widths: RangeInclusive<usize>,
    },
}

/// What the text of a table shows of its columns, besides its rows.
#[derive(Default)]
pub(super) struct Hints {
    /// The rows that may name the columns, the likeliest first.
    pub names: Vec<Row>,
    /// Whether an empty cell shows. Between spaces it would shift the next cell into its place.
    pub shows_empty_cells: bool,
    /// Whether the lines start with a quoted cell and end with a bare one, as R writes them.
    pub quotes_only_first: bool,
}

impl Columns {
    /// The columns, and a remark on the choice.
    pub(super) fn detect(
        rows: &[Row],
        hints: &Hints,
        column: Option<&Column>,
    ) -> Result<(Self, Option<Message>)> {
        let mut lens: Vec<usize> = rows.iter().map(Row::len).collect();
        lens.sort_unstable();
        let width = rows[0].len().max(lens[lens.len() / 2]);
        let row_names = usize::from(width > 1 && has_row_names(rows, hints, width));
        let columns = width - row_names;
        let index = match column {
            None => return all_data(rows, width, row_names),
            Some(&Column::Number(number)) if number <= columns => number - 1 + row_names,
            Some(Column::Number(number)) => refuse!(
                "there is no column {number}: it has {}{}",
                counted(columns as u64, "column"),
                if row_names > 0 { " beside the row names" } else { "" }
            ),
            Some(Column::Name(name)) => find(name, &hints.names, width, row_names)?,
        };
        // The header may name one more column, which the first rows leave empty.
        let most = hints.names.first().map_or(width, Row::len).clamp(width, width + 1);
        let widths = if hints.shows_empty_cells { index + 1..=most } else { width..=width };
        let number = index + 1 - row_names;
        Ok((Self::One { index, widths }, Some(message!("column {number} of {columns}"))))
    }

    /// The cells of `row` that are data and hold something.
    pub(super) fn data<'a>(&self, row: &'a Row) -> impl Iterator<Item = &'a [u8]> {
        let places = match *self {
            Self::All => 0..row.len(),
            Self::AllButFirst { .. } => 1..row.len(),
            Self::One { index, .. } => index..index + 1,
        };
        places.map(|index| row.cell(index)).filter(|cell| !cell.is_empty())
    }
}

/// The columns if none is chosen. Row names and a counter are left out, and a clock is refused.
fn all_data(rows: &[Row], width: usize, row_names: usize) -> Result<(Columns, Option<Message>)> {
    let mut remark = (row_names > 0).then_some("the first cell of each row is its name");
    for index in (row_names..width).filter(|_| width - row_names > 1) {
        // In a row of another width, only the first cell is sure to be in its column.
        let is_in_place = |row: &Row| row.len() == width || (index == 0 && row.len() > 1);
        match Trend::of(rows.iter().map(|row| if is_in_place(row) { row.cell(index) } else { b"" })) {
            Some(Trend::Counter) if index == 0 => {
                remark = Some("the first column counts the rows, and is left out")
            }
            // A few rows may step evenly by chance.
            Some(_) if rows.len() > Trend::PLAIN_RISES => refuse!(
                Input,
                "column {} rises from row to row, as a clock does; say which holds the data with {} or {}",
                (index + 1 - row_names).to_string(),
                setting("column", "N"),
                setting("match", "REGEX")
            ),
            _ => {}
        }
    }
    let columns = if remark.is_some() {
        Columns::AllButFirst { width, is_counter: row_names == 0 }
    } else {
        Columns::All
    };
    Ok((columns, remark.map(Message::from)))
}

/// R and pandas leave the header's cell above the row names empty, or leave it out.
fn has_row_names(rows: &[Row], hints: &Hints, width: usize) -> bool {
    let firsts = || rows.iter().map(|row| row.cell(0));
    let counts_from =
        |start: u64| firsts().zip(start..).all(|(first, number)| first == number.to_string().as_bytes());
    let counts_rows = rows.len() > 1 && (counts_from(0) || counts_from(1));
    match hints.names.first() {
        Some(names) if names.len() == width => {
            names.cell(0).is_empty() && firsts().all(|first| !first.is_empty())
        }
        Some(names) if names.len() == width - 1 => {
            counts_rows || (hints.quotes_only_first && !firsts().any(is_numeric))
        }
        _ => hints.quotes_only_first && counts_rows,
    }
}

/// The index in a row of the column called `name`. An exact match wins over one in another letter case.
fn find(name: &str, headers: &[Row], width: usize, row_names: usize) -> Result<usize> {
    for header in headers {
        let is_named = |&index: &usize| {
            String::from_utf8_lossy(header.cell(index)).to_lowercase() == name.to_lowercase()
        };
        let mut places = Vec::from_iter((0..header.len()).filter(is_named));
        if places.len() > 1 {
            places.retain(|&index| header.cell(index) == name.as_bytes());
        }
        // A header may have no cell above the row names.
        let shift = if header.len() < width { row_names } else { 0 };
        let fault = match places[..] {
            [] => continue,
            [index] if header.len() + shift >= width && (row_names..width).contains(&(index + shift)) => {
                return Ok(index + shift);
            }
            [_] => format!("the header does not line up with the rows at {name:?}"),
            _ => format!("{} columns are called {name:?}", places.len()),
        };
        refuse!(Input, "{fault}; give {} a number", option("column"));
    }
    let Some(header) = headers.first() else {
        refuse!(
            Input,
            "it has no header, so no column is called {name:?}; give {} a number",
            option("column")
        )
    };
    let names = Vec::from_iter(header.cells().take(20).map(quoted)).join(", ");
    refuse!(
        Input,
        "no column is called {name:?}; the header has {names}. {} takes a number too",
        option("column")
    )
}
