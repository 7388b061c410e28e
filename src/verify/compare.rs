//! A writer that takes the right bytes and holds a file against them.

use std::io::{self, Write};

use super::damage::{DamageKind, Survey};
use super::source::{Piece, Source};
use super::{Fault, FaultKind};
use crate::error::Result;
use crate::plan::Plan;

/// The sizes of groups whose bytes another machine may have reversed, largest first.
const SWAP_GROUPS: [usize; 3] = [8, 4, 2];

pub(super) struct Comparison<'a> {
    source: &'a mut Source,
    hasher: Option<&'a mut blake3::Hasher>,
    survey: Survey,
    header_len: u64,
    /// The right length, where items have one width.
    full_len: Option<u128>,
    /// The width of an item, in a binary format.
    width: Option<usize>,
    /// Bytes read from the file.
    read: u64,
    /// Line ends before the first wrong byte.
    lines: u64,
    /// How the first wrong byte is wrong, and its offset.
    wrong: Option<(FaultKind, u64)>,
    /// The sizes of groups whose reversal explains all the items so far.
    swaps: Vec<usize>,
    ended_early: bool,
    failure: Option<io::Error>,
}

impl<'a> Comparison<'a> {
    pub(super) fn new(
        plan: &Plan,
        source: &'a mut Source,
        hasher: Option<&'a mut blake3::Hasher>,
    ) -> Result<Self> {
        let formatter = plan.formatter(None)?;
        let leads = plan.shard().is_none_or(|shard| shard.index() == 0);
        let header_len = if leads { formatter.header().len() as u64 } else { 0 };
        let body_start = formatter.body_len(plan.span.start);
        let body_end = formatter.body_len(plan.span.end);
        let body_len = body_start.zip(body_end).map(|(start, end)| end - start);
        let width = plan.format().is_binary().then(|| plan.item_type().width());
        let swaps = match width {
            Some(width) => SWAP_GROUPS.into_iter().filter(|&group| group <= width).collect(),
            None => Vec::new(),
        };
        Ok(Self {
            source,
            hasher,
            survey: Survey::default(),
            header_len,
            full_len: body_len.map(|body_len| u128::from(header_len) + body_len),
            width,
            read: 0,
            lines: 0,
            wrong: None,
            swaps,
            ended_early: false,
            failure: None,
        })
    }

    /// Compares the start of `right`, and returns its length. That is 0 at the file's end.
    fn compare(&mut self, right: &[u8]) -> io::Result<usize> {
        let Piece { bytes: found, is_readable } = self.source.next(right.len())?;
        let right = &right[..found.len()];
        let start = self.read;
        self.read += found.len() as u64;
        if !is_readable {
            self.wrong.get_or_insert((FaultKind::Unreadable, start));
            self.survey.add_absent(start, found.len() as u64, DamageKind::Unreadable);
            return Ok(found.len());
        }
        if let Some(hasher) = &mut self.hasher {
            hasher.update(found);
        }
        // Comparing whole slices is much the faster, and most are right.
        let is_right = found == right;
        if !is_right {
            self.survey.compare(start, found, right);
        }
        if self.wrong.is_none() {
            let is_text = self.width.is_none();
            let wrong =
                if is_right { None } else { found.iter().zip(right).position(|(one, other)| one != other) };
            if is_text {
                self.lines +=
                    memchr::memchr_iter(b'\n', &found[..wrong.unwrap_or(found.len())]).count() as u64;
            }
            self.wrong = wrong.map(|at| {
                let is_line_end = is_text && found[at] == b'\r' && right[at] == b'\n';
                (if is_line_end { FaultKind::LineEnds } else { FaultKind::Differs }, start + at as u64)
            });
        }
        if start >= self.header_len {
            self.swaps.retain(|&group| is_swapped(found, right, group));
        }
        Ok(found.len())
    }

    /// The first fault, the bytes that are right before it, and all the damage.
    pub(super) fn finish(mut self) -> io::Result<(Option<Fault>, u64, Survey)> {
        if let Some(cause) = self.failure {
            return Err(cause);
        }
        if let Some(missing) = self.missing_bytes() {
            self.survey.add_absent(self.read, missing, DamageKind::Missing);
        }
        self.survey.close();
        let (kind, offset) = match self.wrong {
            Some((kind, offset)) => (self.swap_at(offset).unwrap_or(kind), offset),
            None if self.ended_early => (FaultKind::Truncated, self.read),
            None if self.source.goes_on()? => (FaultKind::TooLong, self.read),
            None => return Ok((None, self.read, self.survey)),
        };
        let fault = Fault {
            kind,
            offset: Some(offset),
            item: self.item_at(offset),
            line: self.width.is_none().then_some(self.lines + 1),
            missing: self.missing_bytes(),
        };
        Ok((Some(fault), offset, self.survey))
    }

    /// A swap needs a whole group of items' bytes as evidence, with the first wrong byte in it.
    fn swap_at(&self, offset: u64) -> Option<FaultKind> {
        for &group in &self.swaps {
            let checked = self.header_len..self.read - self.read % group as u64;
            if checked.contains(&offset) {
                return Some(FaultKind::ByteSwapped(group));
            }
        }
        None
    }

    /// `None` in text, and in a header.
    fn item_at(&self, offset: u64) -> Option<u64> {
        let in_body = offset.checked_sub(self.header_len)?;
        Some(in_body / self.width? as u64)
    }

    fn missing_bytes(&self) -> Option<u64> {
        if !self.ended_early {
            return None;
        }
        let missing = self.full_len? - u128::from(self.read);
        missing.try_into().ok()
    }
}

/// Whether each whole `group` of bytes was found in reverse order.
fn is_swapped(found: &[u8], right: &[u8], group: usize) -> bool {
    let mut groups = found.chunks_exact(group).zip(right.chunks_exact(group));
    groups.all(|(found, right)| found.iter().eq(right.iter().rev()))
}

impl Write for Comparison<'_> {
    /// Stops the engine as a reader does that has seen enough: by a broken pipe.
    fn write(&mut self, right: &[u8]) -> io::Result<usize> {
        match self.compare(right) {
            Ok(0) => self.ended_early = true,
            Ok(len) => return Ok(len),
            Err(cause) => self.failure = Some(cause),
        }
        Err(io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
