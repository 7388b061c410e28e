//! The one parser of text. It holds every row to the [`Table`] that detection found.

use std::collections::VecDeque;

use super::Source;
use super::detect::{Columns, Notation, Table, comma_settings};
use super::lines::{LineEnd, too_long};
use super::number::{self, is_hex};
use super::options::{Comma, LastLine};
use super::rows::{Row, Rows};
use super::wording::quoted;
use super::words::{Fault, Number, Scale};
use crate::error::{Error, Result, refuse};
use crate::format::Format;
use crate::message::{Message, message, option, setting};

/// Items to gather before handing them over.
const BATCH: usize = 1 << 14;
/// A shorter text was most likely typed, and its last line is taken as it stands.
const FEWEST_LINES_OF_A_LOG: u64 = 16;
/// A random number has so many digits fewer than the longest once in 10,000 times, or less often.
const PLAINLY_SHORTER: usize = 5;

pub(super) struct Parser {
    table: Table,
    /// The rows that detection has seen come first.
    sample: VecDeque<Row>,
    rows: Box<dyn Rows>,
    rows_read: u64,
    /// The least and the greatest length of the last number of a row.
    shortest: usize,
    longest: usize,
    dropped_line: Option<Message>,
}

impl Parser {
    pub fn new(table: Table, sample: Vec<Row>, rows: Box<dyn Rows>) -> Self {
        let sample = sample.into();
        Self { table, sample, rows, rows_read: 0, shortest: usize::MAX, longest: 0, dropped_line: None }
    }

    #[inline]
    fn read_row(&mut self, row: &Row, scale: &mut Scale, items: &mut Vec<u32>) -> Result<()> {
        let places = self.places(row)?;
        let last_len = row.cell(places.end - 1).len();
        (self.shortest, self.longest) = (self.shortest.min(last_len), self.longest.max(last_len));
        for index in places {
            let cell = row.cell(index);
            if !cell.is_empty() {
                read_cell(&self.table, cell, scale, items)
                    .map_err(|fault| self.complaint(row, cell, fault))?;
            }
        }
        Ok(())
    }

    /// The cells of `row` that are data.
    #[inline]
    fn places(&self, row: &Row) -> Result<std::ops::Range<usize>> {
        let (places, fits) = match self.table.columns {
            Columns::All => (0..row.len(), true),
            Columns::AllButFirst { width, is_counter } => {
                let is_text =
                    is_counter && row.cell(0).iter().any(|byte| (b'g'..b'x').contains(&(byte | 0x20)));
                (1..row.len(), (2..=width).contains(&row.len()) && !is_text)
            }
            Columns::One { index, ref widths } => {
                (index..index + 1, widths.contains(&row.len()) && !row.cell(index).is_empty())
            }
        };
        if row.end == LineEnd::Piece
            && !(self.table.notation.is_stream() && self.table.columns == Columns::All)
        {
            return Err(too_long(row.number));
        }
        if !fits {
            let (place, text) = (self.place_of(row), quoted(&row.to_text()));
            refuse!(
                Input,
                "{place}: {text} does not have the cells of the other rows{}",
                self.stray_advice()
            );
        }
        Ok(places)
    }

    /// Whether to read a last row that has no line end. An editor leaves a whole row so, and a log that was stopped
    /// leaves part of one.
    fn keeps_last(&self, row: &Row, scale: &Scale) -> Result<bool> {
        if let Some(choice) = self.table.last_line {
            return Ok(choice == LastLine::Keep);
        }
        if row.number <= FEWEST_LINES_OF_A_LOG || self.table.notation.is_stream() || row.len() == 0 {
            return Ok(true);
        }
        let last = row.cell(row.len() - 1);
        let items_of = |cell: &[u8]| {
            let mut items = Vec::new();
            read_cell(&self.table, cell, &mut scale.clone(), &mut items).ok().map(|()| items)
        };
        let Ok(places) = self.places(row) else { return Ok(false) };
        if places.end < row.len() || last.len() >= self.longest {
            return Ok(true);
        }
        let Some(items) = items_of(last) else {
            // What could not start a number is a stray line, and is refused as one.
            return Ok(!last.iter().all(|byte| byte.is_ascii_hexdigit() || b"x+-.,".contains(byte)));
        };
        let is_fixed = self.shortest == self.longest;
        if last.len() < self.shortest && (is_fixed || last.len() + PLAINLY_SHORTER <= self.longest) {
            return Ok(false);
        }
        let could_go_on = [b'0', b'9']
            .iter()
            .any(|digit| items_of(&[last, &[*digit]].concat()).is_some_and(|longer| longer != items));
        if could_go_on && self.table.notation != Notation::HexWords {
            refuse!(
                Input,
                "{}: {} has no line end, so it may be cut short; say what to do with {} or {}",
                self.place_of(row),
                quoted(last),
                setting("last_line", LastLine::Keep),
                setting("last_line", LastLine::Drop)
            );
        }
        Ok(true)
    }

    fn place_of(&self, row: &Row) -> String {
        format!("{} {}", if self.table.is_json { "item" } else { "line" }, row.number)
    }

    fn stray_advice(&self) -> Message {
        match (self.table.is_json, self.rows_read) {
            (true, _) => Message::default(),
            (_, 0) => {
                message!("; {} skips N lines, and {} picks lines", setting("header", "N"), option("match"))
            }
            _ => message!("; {} reads only the lines that match", setting("match", "REGEX")),
        }
    }

    /// The message for a bad cell, with the option that would read it, if one would.
    #[cold]
    fn complaint(&self, row: &Row, cell: &[u8], fault: Fault) -> Error {
        let notation = self.table.notation;
        let has_comma = cell.contains(&b',') && !cell.iter().any(u8::is_ascii_alphabetic);
        let is_first_of_table = self.rows_read == 0 && self.table.columns == Columns::All && row.len() > 1;
        let advice = match (notation, fault) {
            _ if cell == b"*" => "; if it stands for repeated rows of a dump, dump it with -v".into(),
            (Notation::Decimal, _) if has_comma => {
                message!("; say what its comma is with {}", comma_settings())
            }
            (Notation::Decimal, Fault::NeitherKind) if number::is_grouped(cell, b'.') => {
                message!("; if points group thousands, give {}", setting("comma", Comma::Decimal))
            }
            (Notation::Decimal, Fault::NotANumber) if is_hex(cell) && cell.iter().any(u8::is_ascii_digit) => {
                message!("; if the file is in hex, give {}", setting("from", Format::Hex))
            }
            (_, Fault::WiderThanAWord | Fault::Huge) if !is_first_of_table => Message::default(),
            _ if is_first_of_table => {
                message!("; {} picks one column of a table{}", option("column"), self.stray_advice())
            }
            _ => self.stray_advice(),
        };
        Error::request(message!("{}: {} {}{}", self.place_of(row), quoted(cell), fault.explain(), advice))
    }

    fn check_count(&self) -> Result<()> {
        match self.table.promised_rows {
            Some(count) if self.rows_read != count => refuse!(
                Input,
                "it {}: its header promises {count} numbers, and it has {} ({} reads those)",
                if self.rows_read < count { "is cut short" } else { "is too long" },
                self.rows_read.to_string(),
                setting("from", Format::Text)
            ),
            _ => Ok(()),
        }
    }
}

#[inline(always)]
fn read_cell(table: &Table, cell: &[u8], scale: &mut Scale, items: &mut Vec<u32>) -> Result<(), Fault> {
    match table.notation {
        Notation::Decimal => scale.push(number::parse(cell, table.marks)?, items),
        Notation::Hex if table.hex_digits.is_some_and(|len| len != cell.len()) => Err(Fault::NotANumber),
        Notation::Hex => scale.push(number::parse_hex(cell)?, items),
        Notation::BaseTwo => scale.push(number::parse_digits(cell, 2)?, items),
        Notation::HexWords if cell.len().is_multiple_of(8) => {
            cell.chunks(8).try_for_each(|digits| scale.push(number::parse_digits(digits, 16)?, items))
        }
        Notation::Digits if cell.iter().all(u8::is_ascii_digit) => {
            cell.iter().try_for_each(|digit| scale.push(Number::Whole((digit - b'0').into()), items))
        }
        Notation::Bits if cell.iter().fold(0, |others, digit| others | (digit ^ b'0')) <= 1 => {
            for digits in cell.chunks(32) {
                let bits = digits.iter().fold(0, |bits, digit| bits << 1 | u32::from(digit & 1));
                items.extend(scale.joiner.push(bits, digits.len() as u32));
            }
            Ok(())
        }
        Notation::HexWords | Notation::Digits | Notation::Bits => Err(Fault::NotANumber),
    }
}

impl Source for Parser {
    fn fill(&mut self, scale: &mut Scale, items: &mut Vec<u32>) -> Result<bool> {
        let mut row = Row::default();
        while items.len() < BATCH {
            if let Some(lines) =
                self.rows.lines().filter(|_| self.sample.is_empty() && self.table.columns == Columns::All)
            {
                // A line with a fault is left to the way below, which words the refusal.
                lines.read_bare_numbers(|cell| {
                    (self.shortest, self.longest) =
                        (self.shortest.min(cell.len()), self.longest.max(cell.len()));
                    read_cell(&self.table, cell, scale, items).inspect(|()| self.rows_read += 1).is_ok()
                });
            }
            if let Some(seen) = self.sample.pop_front() {
                row = seen;
            } else if !self.rows.next(&mut row)? {
                return self.check_count().map(|()| false);
            }
            if row.end == LineEnd::Missing && !self.keeps_last(&row, scale)? {
                self.dropped_line = Some(message!("left out the last line, {}", quoted(&row.to_text())));
            } else if row.len() > 0 {
                self.read_row(&row, scale, items)?;
                self.rows_read += 1;
            }
        }
        Ok(true)
    }

    fn omissions(&self) -> Vec<Message> {
        self.rows.omission().into_iter().chain(self.dropped_line.clone()).collect()
    }
}
