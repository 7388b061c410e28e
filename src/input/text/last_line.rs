//! A last line with no line end. An editor leaves a whole one so, and a log that is stopped leaves part of one.

use super::fields::Field;
use super::rows::Rows;
use crate::error::Result;
use crate::input::lines::Line;
use crate::input::quoted;
use crate::message::{Message, message};

/// So many last fields of one length show that it is fixed: the first number with leading zeros, the
/// second without.
const PLAIN_LINES: [usize; 2] = [16, 256];

/// A random number has so many digits fewer than the longest once in 10,000 times, or less often.
const PLAINLY_SHORTER: usize = 5;

/// What the whole lines look like.
pub(super) struct LastLine {
    /// Whether each byte occurs in them.
    alphabet: [bool; 256],
    fields: usize,
    /// The length of the longest last field, and the least that a whole one can be taken to have.
    longest: usize,
    least_whole: usize,
    finding: Option<Message>,
}

impl LastLine {
    pub(super) fn new(sample: &[Line], rows: &Rows) -> Self {
        let whole = || sample.iter().filter(|line| !line.is_open && !line.cut);
        let mut alphabet = [false; 256];
        for &byte in whole().flat_map(|line| line.text.iter()) {
            alphabet[usize::from(byte)] = true;
        }
        let lasts: Vec<Field> = whole().filter_map(|line| rows.splitter.filled(&line.text).last()).collect();
        let longest = lasts.iter().map(|field| field.text.len()).max().unwrap_or(0);
        let shortest = lasts.iter().map(|field| field.text.len()).min().unwrap_or(0);
        let has_leading_zero = lasts.iter().any(|field| field.text.starts_with(b"0"));
        let is_fixed = shortest == longest && lasts.len() >= PLAIN_LINES[usize::from(!has_leading_zero)];
        let least_whole = if rows.notation.is_stream() || lasts.len() < PLAIN_LINES[0] {
            0
        } else if is_fixed {
            longest
        } else {
            shortest.min((longest + 1).saturating_sub(PLAINLY_SHORTER))
        };
        Self {
            alphabet,
            fields: whole().map(|line| rows.splitter.filled(&line.text).count()).min().unwrap_or(0),
            longest,
            least_whole,
            finding: None,
        }
    }

    /// Reads `line`, or leaves it out if it is the last and plainly cut short.
    pub(super) fn read(&mut self, rows: &mut Rows, line: &Line, words: &mut Vec<u32>) -> Result<()> {
        if !line.is_open {
            return rows.read(line, words);
        }
        let lens: Vec<usize> = rows.splitter.filled(&line.text).map(|field| field.text.len()).collect();
        let Some(&last_len) = lens.last() else { return Ok(()) };
        let is_familiar = line.text.iter().all(|&byte| self.alphabet[usize::from(byte)]);
        if !is_familiar || (last_len >= self.longest && lens.len() >= self.fields) {
            return rows.read(line, words);
        }

        let before = (words.len(), rows.stats, rows.pending);
        let is_cut = last_len < self.least_whole || rows.read(line, words).is_err();
        let text = quoted(&line.text);
        if is_cut {
            words.truncate(before.0);
            (_, rows.stats, rows.pending) = before;
            self.finding = Some(message!("left out the last line, {text}, which is cut short"));
        } else if !rows.notation.is_stream() {
            self.finding = Some(message!("the last line, {text}, has no line end, and is read as it stands"));
        }
        Ok(())
    }

    pub(super) fn notice(&self) -> Option<Message> {
        self.finding.clone()
    }
}
