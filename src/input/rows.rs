//! Lines become rows of cells.

use csv_core::{ReadRecordResult, ReaderBuilder};

use super::MAX_LINE_LEN;
use super::lines::{LineEnd, Lines};
use crate::error::{Result, refuse};
use crate::message::Message;

#[derive(Clone, Default)]
pub(super) struct Row {
    /// The number of its first line, or in JSON of its item.
    pub number: u64,
    pub end: LineEnd,
    /// The cells, one after the other, and where each ends. Both have room to spare.
    bytes: Vec<u8>,
    ends: Vec<usize>,
    len: usize,
}

impl Row {
    pub fn clear(&mut self, number: u64, end: LineEnd) {
        (self.number, self.end, self.len) = (number, end, 0);
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    fn start_of(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    /// Without its padding and quotes. Past the row's end it is empty.
    #[inline]
    pub fn cell(&self, index: usize) -> &[u8] {
        if index < self.len { self.bytes[self.start_of(index)..self.ends[index]].trim_ascii() } else { b"" }
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> + Clone {
        (0..self.len).map(|index| self.cell(index))
    }

    pub fn push(&mut self, cell: &[u8]) {
        self.bytes.truncate(self.start_of(self.len));
        self.bytes.extend(cell);
        self.ends.truncate(self.len);
        self.ends.push(self.bytes.len());
        self.len += 1;
    }

    pub fn to_text(&self) -> Vec<u8> {
        Vec::from_iter(self.cells()).join(&b' ')
    }
}

pub(super) trait Rows: Send {
    /// Replaces `row` with the next. Returns false at the end.
    fn next(&mut self, row: &mut Row) -> Result<bool>;

    fn omission(&self) -> Option<Message> {
        None
    }

    fn lines(&mut self) -> Option<&mut Lines> {
        None
    }
}

/// Cuts lines at a delimiter, with CSV's quoting. A run of spaces counts as one.
pub(super) struct Splitter {
    csv: csv_core::Reader,
    delimiter: u8,
    /// The bytes so far of a row that is not yet whole.
    written: usize,
}

impl Splitter {
    pub fn new(delimiter: u8) -> Self {
        Self { csv: ReaderBuilder::new().delimiter(delimiter).build(), delimiter, written: 0 }
    }

    /// A line by itself, for detection.
    pub fn split(&mut self, line: &[u8]) -> Row {
        let mut row = Row::default();
        if !self.add_line(line, &mut row) {
            self.add_line(b"\"", &mut row);
        }
        row
    }

    /// Returns whether the row is whole, which it is unless a quote is open.
    fn add_line(&mut self, line: &[u8], row: &mut Row) -> bool {
        let room = line.len() + 2;
        row.bytes.resize(row.bytes.len().max(self.written + room), 0);
        row.ends.resize(row.ends.len().max(row.len + room), 0);
        let mut result = ReadRecordResult::InputEmpty;
        for input in [line, b"\n"].into_iter().filter(|input| !input.is_empty()) {
            let (written, cells);
            (result, _, written, cells) =
                self.csv.read_record(input, &mut row.bytes[self.written..], &mut row.ends[row.len..]);
            self.written += written;
            row.len += cells;
        }
        if result != ReadRecordResult::Record && !line.is_empty() {
            return false;
        }
        self.written = 0;
        if self.delimiter == b' ' && row.len > 1 {
            let mut kept = 0;
            for index in 0..row.len {
                let end = row.ends[index];
                if end > row.start_of(kept) {
                    row.ends[kept] = end;
                    kept += 1;
                }
            }
            row.len = kept;
        }
        while row.len > 0 && row.cell(row.len - 1).is_empty() {
            row.len -= 1;
        }
        true
    }
}

/// The rows of a table.
pub(super) struct Delimited {
    pub lines: Lines,
    pub splitter: Splitter,
}

impl Rows for Delimited {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        let Some(line) = self.lines.next()? else { return Ok(false) };
        let data = without_margins(&line.text);
        let has_comment = line.end == LineEnd::Missing && !line.text.ends_with(data);
        row.clear(line.number, if has_comment { LineEnd::Whole } else { line.end });
        let mut is_whole = self.splitter.add_line(data, row);
        while !is_whole {
            match self.lines.next()? {
                Some(line) if self.splitter.written <= MAX_LINE_LEN => {
                    row.end = line.end;
                    is_whole = self.splitter.add_line(&line.text, row);
                }
                _ => refuse!("line {}: a quote is never closed", row.number),
            }
        }
        Ok(true)
    }

    fn omission(&self) -> Option<Message> {
        self.lines.omission()
    }

    fn lines(&mut self) -> Option<&mut Lines> {
        Some(&mut self.lines)
    }
}

/// `line` without the `[1]` or `[1,]` that R prints before a row, and without a comment at its end.
pub(super) fn without_margins(mut line: &[u8]) -> &[u8] {
    if let Some(inside) = line.trim_ascii_start().strip_prefix(b"[") {
        let digits = inside.iter().take_while(|byte| byte.is_ascii_digit()).count();
        if let ([b']', b' ', rest @ ..] | [b',', b']', b' ', rest @ ..], 1..) = (&inside[digits..], digits) {
            line = rest;
        }
    }
    match line.iter().position(|&byte| byte == b'#' || byte == b'"') {
        Some(at @ 1..) if matches!(line[at - 1..], [b' ' | b'\t', b'#', b' ', ..]) => &line[..at],
        _ => line,
    }
}
