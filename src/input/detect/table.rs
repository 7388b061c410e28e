//! The dialect of a text that shows its numbers: a table, or JSON.

use super::columns::{Columns, Hints};
use super::header::{self, Dieharder};
use super::notation::Notation;
use super::{Dialect, Opened, count, is_majority, is_nearly_all, punctuation};
use crate::error::{Result, refuse};
use crate::format::Format;
use crate::input::decode::Json;
use crate::input::lines::{Line, LineEnd, Lines, SAMPLE_BYTES, SAMPLE_LINES, too_long};
use crate::input::number::{self, Marks};
use crate::input::options::{Column, Comma, LastLine, Options};
use crate::input::rows::{Delimited, Row, Rows, Splitter, without_margins};
use crate::input::text::Parser;
use crate::input::wording::quoted;
use crate::input::words::{Number, Numbers};
use crate::message::{Message, message};

/// The rules to which every row is held.
pub(in crate::input) struct Table {
    pub notation: Notation,
    /// The length of every number, if they are in hex and padded with zeros.
    pub hex_digits: Option<usize>,
    pub marks: Marks,
    pub columns: Columns,
    /// The count in a dieharder header.
    pub promised_rows: Option<u64>,
    pub last_line: Option<LastLine>,
    pub is_json: bool,
}

/// What has been found by the time that the rows of data can be read.
#[derive(Default)]
struct Findings {
    marks: Marks,
    hints: Hints,
    dieharder: Option<Dieharder>,
    is_json: bool,
    remark: Option<Message>,
}

pub(super) fn open(mut lines: Lines, sample: &[Line], options: &Options) -> Result<Opened> {
    if sample.is_empty() {
        refuse!("{}", if options.pattern.is_some() { "no line matches" } else { "it holds no numbers" });
    }
    if let Some(line) = sample.iter().find(|line| line.end == LineEnd::Piece)
        && !line.text.iter().all(|byte| byte.is_ascii_digit() || b" \t,".contains(byte))
    {
        return Err(too_long(line.number));
    }
    let dieharder = match options.format() {
        None | Some(Format::Dieharder) => Dieharder::parse(sample)?,
        Some(_) => None,
    };
    if dieharder.is_none() && options.format() == Some(Format::Dieharder) {
        refuse!("it lacks dieharder's header of type:, count: and numbit:");
    }

    let (delimiter, marks) = punctuation::detect(sample, options)?;
    let mut splitter = Splitter::new(delimiter);
    let header_len = if dieharder.is_some() {
        Dieharder::LINES
    } else if options.header_lines.is_some() {
        0
    } else {
        let rows = Vec::from_iter(sample.iter().map(|line| splitter.split(without_margins(&line.text))));
        header::len(sample, &rows, delimiter != b' ')?
    };
    let (header, body) = sample.split_at(header_len);
    let names = header.iter().rev().map(|line| &*line.text).chain(lines.preamble().rev());
    let quotes_only_first = |line: &Line| line.text.starts_with(b"\"") && !line.text.ends_with(b"\"");
    let hints = Hints {
        names: names.map(|line| splitter.split(line)).collect(),
        shows_empty_cells: delimiter != b' ',
        quotes_only_first: is_majority(count(body, quotes_only_first), body.len()),
    };
    let remark = header::describe(header, options).filter(|_| dieharder.is_none());
    let findings = Findings { marks, hints, dieharder, is_json: false, remark };
    lines.skip(header_len);
    let mut rows = Delimited { lines, splitter };
    settle(first_rows(&mut rows)?, Box::new(rows), findings, options)
}

pub(super) fn open_json(mut json: Json, options: &Options) -> Result<Opened> {
    let sample = first_rows(&mut json)?;
    let key = json.key().map_or(String::new(), |key| format!("'s {}", quoted(key.as_bytes())));
    let findings =
        Findings { is_json: true, remark: Some(message!("from JSON{key}")), ..Findings::default() };
    settle(sample, Box::new(json), findings, options)
}

fn first_rows(rows: &mut impl Rows) -> Result<Vec<Row>> {
    let mut sample = Vec::new();
    let mut bytes = 0;
    let mut row = Row::default();
    while sample.len() < SAMPLE_LINES && bytes < SAMPLE_BYTES && rows.next(&mut row)? {
        bytes += row.to_text().len();
        sample.extend((row.len() > 0).then(|| std::mem::take(&mut row)));
    }
    Ok(sample)
}

/// Settles the columns, and then the notation and the kind of the numbers in them.
fn settle(sample: Vec<Row>, rows: Box<dyn Rows>, findings: Findings, options: &Options) -> Result<Opened> {
    let Findings { marks, hints, dieharder, is_json, remark } = findings;
    // A last row that may be cut short is no evidence.
    let whole = match &sample[..] {
        [] => refuse!("it holds no numbers after its header"),
        [whole @ .., last] if last.end == LineEnd::Missing && whole.len() > 3 => whole,
        all => all,
    };
    // In JSON, a name has already picked a key.
    let column = options.column.as_ref().filter(|column| !is_json || matches!(column, Column::Number(_)));
    let (columns, choice) = Columns::detect(whole, &hints, column)?;
    let cells: Vec<&[u8]> = whole.iter().flat_map(|row| columns.data(row)).collect();
    let are_json_numbers = is_json && cells.iter().all(|cell| number::parse(cell, marks).is_ok());
    let format = dieharder
        .as_ref()
        .map(|header| header.format)
        .or(options.format())
        .or(are_json_numbers.then_some(Format::Text));
    let notation = Notation::of(format, &cells, options)?;
    let numbers = kind_of_numbers(&cells, notation, marks, dieharder.as_ref())?;

    let remarks = [
        (marks.comma == Some(Comma::Decimal)).then_some("decimal commas"),
        (marks.comma == Some(Comma::Thousands)).then_some("commas group thousands"),
        marks.spaces_group.then_some("spaces group thousands"),
        (notation == Notation::BaseTwo).then_some("each is written in base 2"),
        (notation == Notation::Digits).then_some("each digit is one"),
    ];
    let in_a_row = columns.data(&sample[0]).count();
    let row_len =
        (in_a_row > 1 && !notation.is_stream()).then(|| message!("{in_a_row} numbers in the first row"));
    let remarks = remarks.into_iter().flatten().map(Message::from).chain(row_len).chain(choice).chain(remark);
    let format = if dieharder.is_some() { Format::Dieharder } else { notation.format() };
    let drops_cells = columns != Columns::All;
    let dialect = Dialect { format, numbers, array: None, drops_cells, remarks: remarks.collect() };
    let promised_rows = dieharder.map(|header| header.count);
    let padded_len = cells
        .iter()
        .find(|cell| matches!(cell, [b'0', b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F', ..]))
        .map(|cell| cell.len());
    let hex_digits =
        padded_len.filter(|&len| is_nearly_all(count(&cells, |cell| cell.len() == len), cells.len()));
    let table =
        Table { notation, hex_digits, marks, columns, promised_rows, last_line: options.last_line, is_json };
    Ok((dialect, Box::new(Parser::new(table, sample, rows))))
}

fn kind_of_numbers(
    cells: &[&[u8]],
    notation: Notation,
    marks: Marks,
    dieharder: Option<&Dieharder>,
) -> Result<Numbers> {
    let numbers = || cells.iter().filter_map(|cell| number::parse(cell, marks).ok());
    let fits =
        |width: &u32| numbers().all(|number| matches!(number, Number::Whole(whole) if whole >> width == 0));
    let width = match notation {
        Notation::HexWords | Notation::Bits => Some(32),
        Notation::Hex if cells.iter().all(|cell| cell.len() == 8) => Some(32),
        // Most dieharder headers say 32, whatever the numbers are.
        Notation::Decimal => {
            match dieharder.and_then(|header| header.width).filter(|width| (1..32).contains(width)) {
                Some(width) if fits(&width) => Some(width),
                _ => return Numbers::of(numbers(), f64::MANTISSA_DIGITS),
            }
        }
        _ => None,
    };
    Ok(Numbers::Whole { width })
}
