//! A writer that takes the right bytes and holds a file against them.

use std::fs::File;
use std::io::{self, Read, Write};

use super::{Fault, FaultKind, Verdict};
use crate::error::Result;
use crate::plan::Plan;

/// The sizes of groups whose bytes another machine may have reversed, largest first.
const SWAP_GROUPS: [usize; 3] = [8, 4, 2];

pub(super) struct Comparison<'a> {
    file: File,
    hasher: Option<&'a mut blake3::Hasher>,
    found: Vec<u8>,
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
    pub(super) fn new(plan: &Plan, file: File, hasher: Option<&'a mut blake3::Hasher>) -> Result<Self> {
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
            file,
            hasher,
            found: Vec::new(),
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

    /// Compares the header, or a run of whole items. Returns whether there is more to learn.
    fn compare(&mut self, right: &[u8]) -> io::Result<bool> {
        self.found.clear();
        self.found.reserve(right.len());
        (&self.file).take(right.len() as u64).read_to_end(&mut self.found)?;
        let start = self.read;
        self.read += self.found.len() as u64;
        self.ended_early = self.found.len() < right.len();
        if let Some(hasher) = &mut self.hasher {
            hasher.update(&self.found);
        }
        if self.wrong.is_none() {
            self.find_wrong_byte(start, right);
        }
        if start >= self.header_len {
            self.swaps.retain(|&group| is_swapped(&self.found, right, group));
        }
        let is_settled = self.wrong.is_some() && self.swaps.is_empty();
        Ok(!self.ended_early && !is_settled)
    }

    /// Looks through the bytes that were just read from offset `start`, and counts the lines before it.
    fn find_wrong_byte(&mut self, start: u64, right: &[u8]) {
        let is_text = self.width.is_none();
        let wrong = first_difference(&self.found, right);
        if is_text {
            let good = &self.found[..wrong.unwrap_or(self.found.len())];
            self.lines += good.iter().filter(|&&byte| byte == b'\n').count() as u64;
        }
        if let Some(at) = wrong {
            let is_line_end = is_text && self.found[at] == b'\r' && right[at] == b'\n';
            let kind = if is_line_end { FaultKind::LineEnds } else { FaultKind::Differs };
            self.wrong = Some((kind, start + at as u64));
        }
    }

    pub(super) fn finish(self) -> io::Result<Verdict> {
        if let Some(cause) = self.failure {
            return Err(cause);
        }
        let (kind, offset) = match self.wrong {
            Some((kind, offset)) => (self.swap_at(offset).unwrap_or(kind), offset),
            None if self.ended_early => (FaultKind::Truncated, self.read),
            None if self.file_goes_on()? => (FaultKind::TooLong, self.read),
            None => return Ok(Verdict { good_bytes: self.read, fault: None }),
        };
        let fault = Fault {
            kind,
            offset: Some(offset),
            item: self.item_at(offset),
            line: self.width.is_none().then_some(self.lines + 1),
            missing: self.missing_bytes(),
        };
        Ok(Verdict { good_bytes: offset, fault: Some(fault) })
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

    fn file_goes_on(&self) -> io::Result<bool> {
        let mut next_byte = (&self.file).take(1);
        Ok(io::copy(&mut next_byte, &mut io::sink())? > 0)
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

fn first_difference(found: &[u8], right: &[u8]) -> Option<usize> {
    // Comparing whole slices is much the faster, and most are right.
    if right.starts_with(found) {
        return None;
    }
    found.iter().zip(right).position(|(found, right)| found != right)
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
            Ok(true) => return Ok(right.len()),
            Ok(false) => {}
            Err(cause) => self.failure = Some(cause),
        }
        Err(io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
