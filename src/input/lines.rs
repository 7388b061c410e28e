//! Bytes become the lines that hold something, whatever their encoding and line ends.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use regex::bytes::{CaptureLocations, Regex};

use super::MAX_LINE_LEN;
use super::bytes::{Bytes, read_up_to};
use super::options::Options;
use super::wording::counted;
use crate::error::{Error, Result};
use crate::message::{Message, message};

const READ_LEN: usize = 1 << 16;
/// Detection looks at so many lines or rows, or at fewer if they are long.
pub(super) const SAMPLE_LINES: usize = 1000;
pub(super) const SAMPLE_BYTES: usize = 1 << 18;
/// A header may have a row of names, one of units and a rule.
const KEPT_HEADER_LINES: usize = 3;
/// What spreadsheets put in a cell that has no value. They start as comments do, and are not.
pub(super) const CELL_ERRORS: &[&[u8]] =
    &[b"#DIV/0!", b"#N/A", b"#NAME?", b"#NULL!", b"#NUM!", b"#REF!", b"#VALUE!"];

#[derive(Clone)]
pub(super) struct Line<'a> {
    /// From 1.
    pub number: u64,
    pub text: Cow<'a, [u8]>,
    pub end: LineEnd,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum LineEnd {
    #[default]
    Whole,
    /// The file ends here with no line end, so the line may be cut short.
    Missing,
    /// The line is longer than the limit, and goes on in another piece.
    Piece,
}

pub(super) struct Lines {
    bytes: DecodeReaderBytes<Bytes, Vec<u8>>,
    buffer: Vec<u8>,
    /// `buffer[start..]` is still to be read.
    start: usize,
    /// Whether all that is left is in the buffer.
    pub has_ended: bool,
    lines_read: u64,
    header_lines: u64,
    pattern: Option<(Regex, CaptureLocations)>,
    is_label: bool,
    /// A line in which a label may match again, and how far it has been searched.
    unfinished: Option<(Range<usize>, LineEnd, usize)>,
    unmatched: u64,
    /// The lines that detection has seen. They are given again.
    sample: VecDeque<Line<'static>>,
    /// The last few header lines and comments before the first line that was given. They may name columns.
    preamble: VecDeque<Vec<u8>>,
    has_begun: bool,
}

impl Lines {
    pub fn new(bytes: Bytes, options: &Options) -> Self {
        Self {
            bytes: DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(bytes),
            buffer: Vec::new(),
            start: 0,
            has_ended: false,
            lines_read: 0,
            header_lines: options.header_lines.unwrap_or(0),
            pattern: options.pattern.as_ref().map(|pattern| (pattern.clone(), pattern.capture_locations())),
            is_label: false,
            unfinished: None,
            unmatched: 0,
            sample: VecDeque::new(),
            preamble: VecDeque::new(),
            has_begun: false,
        }
    }

    /// Gives only what `pattern` picks, as the option does, but as often as it matches in a line.
    pub fn pick(&mut self, pattern: &Regex) {
        self.pattern = Some((pattern.clone(), pattern.capture_locations()));
        self.is_label = true;
    }

    /// The first lines, which [`Self::next`] then gives all the same.
    pub fn sample(&mut self) -> Result<Vec<Line<'static>>> {
        let mut sample = Vec::new();
        let mut bytes = 0;
        while sample.len() < SAMPLE_LINES && bytes < SAMPLE_BYTES {
            let Some(Line { number, text, end }) = self.next()? else { break };
            bytes += text.len();
            sample.push(Line { number, text: text.into_owned().into(), end });
        }
        self.sample = sample.iter().cloned().collect();
        Ok(sample)
    }

    /// Drops the first lines of the sample.
    pub fn skip(&mut self, count: usize) {
        self.sample.drain(..count);
    }

    pub fn preamble(&self) -> impl DoubleEndedIterator<Item = &[u8]> {
        self.preamble.iter().map(Vec::as_slice)
    }

    /// The next line after the header that matches the pattern, and is neither blank nor a comment.
    #[inline]
    pub fn next(&mut self) -> Result<Option<Line<'_>>> {
        if let Some(line) = self.sample.pop_front() {
            return Ok(Some(line));
        }
        loop {
            let unfinished = self.unfinished.take();
            let number = self.lines_read + u64::from(unfinished.is_none());
            let line = if unfinished.is_some() {
                unfinished
            } else {
                self.cut_line()?.map(|(span, end)| (span, end, 0))
            };
            let Some((mut span, mut end, searched)) = line else { return Ok(None) };
            let is_header = number <= self.header_lines;
            if !is_header && let Some((pattern, groups)) = &mut self.pattern {
                if end == LineEnd::Piece {
                    return Err(too_long(number));
                }
                let found = pattern.captures_read_at(groups, &self.buffer[span.clone()], searched);
                let group = if groups.len() > 1 { groups.get(1) } else { Some((0, span.len())) };
                let Some((from, to)) = found.and(group) else {
                    self.unmatched += u64::from(searched == 0);
                    continue;
                };
                self.unfinished = (self.is_label && to < span.len()).then(|| (span.clone(), end, to));
                end = if end == LineEnd::Missing && to < span.len() { LineEnd::Whole } else { end };
                span = span.start + from..span.start + to;
            }
            let text = self.buffer[span.clone()].trim_ascii_start();
            let is_comment =
                text.starts_with(b"#") && !CELL_ERRORS.iter().any(|error| text.starts_with(error));
            if !(is_header || is_comment || text.is_empty()) {
                self.has_begun = true;
                return Ok(Some(Line { number, text: self.buffer[span].into(), end }));
            }
            if end == LineEnd::Piece {
                return Err(too_long(number));
            }
            if !self.has_begun && !text.is_empty() {
                self.preamble.push_back(text[usize::from(is_comment)..].to_vec());
                self.preamble.drain(..self.preamble.len().saturating_sub(KEPT_HEADER_LINES));
            }
        }
    }

    /// Passes the buffered lines that are one bare number, as most are, as long as `read` takes them.
    #[inline]
    pub fn read_bare_numbers(&mut self, mut read: impl FnMut(&[u8]) -> bool) {
        while self.sample.is_empty() && self.pattern.is_none() {
            let unread = self.buffered();
            let len =
                unread.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'e')).count();
            let end_len = 1 + usize::from(unread[len..].starts_with(b"\r"));
            if unread.get(len + end_len - 1) != Some(&b'\n')
                || !(1..=MAX_LINE_LEN).contains(&len)
                || !read(&unread[..len])
            {
                return;
            }
            self.start += len + end_len;
            self.lines_read += 1;
        }
    }

    /// Where the next line lies in the buffer, without its end.
    #[inline]
    fn cut_line(&mut self) -> Result<Option<(Range<usize>, LineEnd)>> {
        const CTRL_Z: u8 = 0x1a;
        let mut searched = 0;
        let (len, end_len, end) = loop {
            let unread = self.buffered();
            searched =
                memchr::memchr2(b'\n', b'\r', &unread[searched..]).map_or(unread.len(), |at| searched + at);
            if searched > MAX_LINE_LEN {
                break (MAX_LINE_LEN, 0, LineEnd::Piece);
            }
            match unread[searched..] {
                [b'\r', b'\n', ..] => break (searched, 2, LineEnd::Whole),
                // A CR at the end of the buffer may be half of a CRLF.
                [] | [b'\r'] if !self.has_ended => self.refill()?,
                [] if searched == 0 => return Ok(None),
                // DOS ends a file with this byte.
                [] if unread[searched - 1] == CTRL_Z => break (searched - 1, 1, LineEnd::Whole),
                [] => break (searched, 0, LineEnd::Missing),
                _ => break (searched, 1, LineEnd::Whole),
            }
        };
        let start = self.start;
        self.start += len + end_len;
        self.lines_read += u64::from(end != LineEnd::Piece);
        Ok(Some((start..start + len, end)))
    }

    /// What has arrived and is unread, for a format that has no lines.
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    pub fn consume(&mut self, bytes: usize) {
        self.start += bytes;
    }

    /// Adds to [`Self::buffered`].
    pub fn refill(&mut self) -> Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        self.has_ended = read_up_to(&mut self.bytes, READ_LEN, &mut self.buffer)? < READ_LEN;
        Ok(())
    }

    pub fn omission(&self) -> Option<Message> {
        (self.unmatched > 0)
            .then(|| message!("left out {} that did not match", counted(self.unmatched, "line")))
    }
}

pub(super) fn too_long(line: u64) -> Error {
    Error::request(format!(
        "line {line} is longer than the limit of {MAX_LINE_LEN} bytes; put the numbers on lines of their own"
    ))
}
