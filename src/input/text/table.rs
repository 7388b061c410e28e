//! Which fields of a row are data.

use super::fields::{Field, Splitter};
use super::punctuation::Punctuation;
use super::trend::Trend;
use crate::error::{Result, refuse};
use crate::input::lines::Line;
use crate::input::{Column, counted, quoted};
use crate::message::{Message, option, setting};

/// The fields to read from each row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Selection {
    All,
    AfterRowName,
    /// Of rows with up to `width` fields.
    AfterCounter {
        width: usize,
    },
    /// The field at `index`, of rows with `width` fields up to the last that is filled.
    One {
        index: usize,
        width: usize,
    },
}

impl Selection {
    #[inline(always)]
    pub(super) fn takes(self, field: usize) -> bool {
        match self {
            Self::All => true,
            Self::AfterRowName | Self::AfterCounter { .. } => field > 0,
            Self::One { index, .. } => field == index,
        }
    }
}

pub(super) struct TableLayout {
    pub(super) splitter: Splitter,
    pub(super) selection: Selection,
    /// What the user should know of this choice.
    pub(super) remarks: Vec<Message>,
}

impl TableLayout {
    /// `headers` are the lines that may name the columns, the likeliest first.
    pub(super) fn detect(
        headers: &[&[u8]],
        body: &[Line],
        punctuation: Punctuation,
        column: Option<&Column>,
    ) -> Result<Self> {
        let splitter = punctuation.table_splitter(body);
        let rows: Vec<Vec<Field>> = body.iter().map(|line| cells(&splitter, &line.text)).collect();
        let headers: Vec<Vec<Field>> = headers.iter().map(|header| cells(&splitter, header)).collect();
        let width = rows.first().map_or(0, |first| first.len().max(median_len(&rows)));
        let row_names = width > 1 && has_row_names(headers.first(), &rows, width);
        let skipped = usize::from(row_names);
        let columns = width - skipped;

        let mut remarks = Vec::new();
        if row_names {
            remarks.push("the first field of each row is its name".into());
        }
        let Some(column) = column else {
            let splitter = if row_names { splitter } else { punctuation.splitter() };
            let selection = all_data(&splitter, body, row_names)?;
            if let Selection::AfterCounter { .. } = selection {
                remarks.push("the first column counts the rows, and is left out".into());
            }
            return Ok(Self { splitter, selection, remarks });
        };

        let index = match column {
            Column::Number(number) if *number <= columns => number - 1 + skipped,
            Column::Number(number) => refuse!(
                "there is no column {number}: it has {}{}",
                counted(columns as u64, "column"),
                if row_names { " beside the row names" } else { "" }
            ),
            Column::Name(name) => find(name, &headers, width, row_names)?,
        };
        remarks.push(format!("column {} of {columns}", index + 1 - skipped).into());
        // The header may name one more column, which the first rows leave empty.
        let named = headers.first().map_or(0, Vec::len);
        let width = named.clamp(width, width + 1);
        Ok(Self { splitter, selection: Selection::One { index, width }, remarks })
    }
}

/// The fields to read if no column is chosen. A counter is left out, and a clock is refused.
fn all_data(splitter: &Splitter, body: &[Line], row_names: bool) -> Result<Selection> {
    let rows: Vec<Vec<Field>> = body.iter().map(|line| cells(splitter, &line.text)).collect();
    let width = median_len(&rows);
    let mut selection = if row_names { Selection::AfterRowName } else { Selection::All };
    let first = usize::from(row_names);
    if width - first.min(width) < 2 {
        return Ok(selection);
    }
    for index in first..width {
        // In a row of another width, only the first cell is sure to be in its column.
        let is_in_place = |row: &[Field]| row.len() == width || (index == 0 && row.len() > 1);
        match Trend::of(rows.iter().map(|row| if is_in_place(row) { row[index].text } else { b"" })) {
            Some(Trend::Counter) if index == 0 => selection = Selection::AfterCounter { width },
            // A few rows may step evenly by chance.
            Some(_) if rows.len() > Trend::PLAIN_RISES => refuse!(
                Input,
                "column {} rises from row to row, as a clock does; say which holds the data with {}",
                (index + 1 - first).to_string(),
                setting("column", "N")
            ),
            _ => {}
        }
    }
    Ok(selection)
}

/// The fields of a line, up to the last that is filled.
fn cells<'a>(splitter: &Splitter, line: &'a [u8]) -> Vec<Field<'a>> {
    let mut cells: Vec<Field> = splitter.split(line).collect();
    while cells.last().is_some_and(|cell| cell.text.is_empty()) {
        cells.pop();
    }
    cells
}

fn median_len(rows: &[Vec<Field>]) -> usize {
    let mut lens: Vec<usize> = rows.iter().map(Vec::len).collect();
    lens.sort_unstable();
    lens[lens.len() / 2]
}

/// R and pandas leave the header's cell above the row names empty, or leave it out. With no
/// header, R's row names are the quoted numbers in front of bare ones.
fn has_row_names(header: Option<&Vec<Field>>, rows: &[Vec<Field>], width: usize) -> bool {
    let firsts = || rows.iter().filter_map(|row| row.first());
    let only_first_quoted = firsts().all(|first| first.quoted)
        && rows.iter().all(|row| row.iter().skip(1).any(|cell| !cell.quoted));
    match header {
        Some(names) if names.len() == width => {
            names[0].text.is_empty() && firsts().all(|f| !f.text.is_empty())
        }
        Some(names) if names.len() == width - 1 => only_first_quoted || (rows.len() > 1 && counts_rows(rows)),
        _ => only_first_quoted && counts_rows(rows),
    }
}

/// Whether the first column runs 0, 1, 2 or 1, 2, 3.
fn counts_rows(rows: &[Vec<Field>]) -> bool {
    let starts_with =
        |row: &[Field], n: u64| row.first().is_some_and(|first| first.text == n.to_string().as_bytes());
    let counts_from = |start: u64| rows.iter().zip(start..).all(|(row, n)| starts_with(row, n));
    counts_from(0) || counts_from(1)
}

/// The index in a row of the column called `name`.
fn find(name: &str, headers: &[Vec<Field>], width: usize, row_names: bool) -> Result<usize> {
    for header in headers {
        let index = match places_of(name, header)[..] {
            [] => continue,
            [index] => index,
            ref several => refuse!(
                Input,
                "{} columns are called {name:?}; give {} a number",
                several.len().to_string(),
                option("column")
            ),
        };
        // A header may have no cell above the row names.
        let shift = usize::from(row_names && header.len() < width);
        let covers_the_rows = header.len() + shift >= width;
        let is_row_name = row_names && index + shift == 0;
        if !covers_the_rows || is_row_name || index >= width {
            refuse!(
                Input,
                "the header does not line up with the rows at {name:?}; give {} a number",
                option("column")
            );
        }
        return Ok(index + shift);
    }
    match headers.first() {
        Some(header) => {
            let names: Vec<String> = header.iter().take(20).map(|name| quoted(name.text)).collect();
            refuse!("no column is called {name:?}; the header has {}", names.join(", "))
        }
        None => refuse!(
            Input,
            "it has no header, so no column is called {name:?}; give {} a number",
            option("column")
        ),
    }
}

/// The cells of `header` that spell `name`, or failing that, those that do in another letter case.
fn places_of(name: &str, header: &[Field]) -> Vec<usize> {
    let names: Vec<String> =
        header.iter().map(|cell| String::from_utf8_lossy(cell.text).replace("\"\"", "\"")).collect();
    let exact: Vec<usize> = (0..names.len()).filter(|&index| names[index] == name).collect();
    if !exact.is_empty() {
        return exact;
    }
    (0..names.len()).filter(|&index| names[index].to_lowercase() == name.to_lowercase()).collect()
}
