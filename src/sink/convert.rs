//! A user's file in another format.

use std::io::{Read, Seek, Write};

use bytemuck::{cast_slice, cast_slice_mut};

use super::ordered::is_closed;
use super::stage::folder_of;
use super::{OutputFile, Summary};
use crate::encode::format::Formatter;
use crate::engine::Engine;
use crate::error::{Error, Result, refuse};
use crate::format::{Format, ItemType};
use crate::input::Reader;

/// Whole blocks of `diehard-ascii`, so that only a short batch can end in the middle of a line.
const BATCH: usize = 1 << 16;

impl Engine {
    /// Writes all the words of `input` in `format`, in flat memory. The caller then finishes `output`.
    ///
    /// Where the format states its length first, the words wait in a temporary file to be counted.
    ///
    /// A file may be replaced by its own words, unless they hold less than it does. Drop `input` before
    /// finishing then: Windows cannot replace a file that is open.
    ///
    /// # Errors
    /// If the input cannot be read, the words do not suit the format or would destroy the input, or a write
    /// fails.
    pub(crate) fn convert(
        &self,
        input: &mut Reader,
        format: Format,
        output: &mut OutputFile,
    ) -> Result<Summary> {
        if format.is_binary() {
            output.check_binary()?;
        }
        let in_place = replaces_input(output, input)?;
        // The input may be the only copy, and a rename can reach the disk before the data does.
        output.output.sync |= in_place;
        let name = output.output.name();
        let check_loss = |input: &Reader| match input.dropped() {
            Some(dropped) if in_place => {
                refuse!(
                    SameFile,
                    "{name} is the same file as the input, and would lose {dropped}; choose another output"
                )
            }
            _ => Ok(()),
        };
        check_loss(input)?;
        let summary = self.write_input(input, format, output)?;
        check_loss(input)?;
        Ok(summary)
    }

    fn write_input(&self, input: &mut Reader, format: Format, output: &mut OutputFile) -> Result<Summary> {
        if !matches!(format, Format::Npy | Format::Dieharder) {
            return self.write_words(|words| input.read(words), None, format, output);
        }
        // Beside the output there is room for it, and the system's folder may lie in memory.
        let folder = match &output.stage {
            Some(stage) => folder_of(&stage.target).to_owned(),
            None => std::env::temp_dir(),
        };
        let (mut spool, total) = input.spool(&folder)?;
        let failed = |cause| Error::io("cannot read the temporary copy of the words", &cause);
        spool.rewind().map_err(failed)?;
        let mut left = total;
        let read = |words: &mut [u32]| {
            let count = left.min(words.len() as u64) as usize;
            left -= count as u64;
            spool.read_exact(cast_slice_mut(&mut words[..count])).map_err(failed)?;
            Ok(count)
        };
        self.write_words(read, Some(total), format, output)
    }

    fn write_words(
        &self,
        mut read: impl FnMut(&mut [u32]) -> Result<usize>,
        total: Option<u64>,
        format: Format,
        output: &mut OutputFile,
    ) -> Result<Summary> {
        let formatter_of = |total: Option<u64>| {
            let shape = total.as_ref().map(std::slice::from_ref);
            Formatter::new(format, ItemType::U32, shape, self.level)
        };
        let mut formatter = formatter_of(total)?;
        let mut words = vec![0; BATCH];
        let mut bytes = vec![0; BATCH * formatter.max_item_len() + Formatter::SLACK];
        let mut summary = Summary::default();
        let mut done = 0;
        summary.add(output, formatter.header())?;
        while !summary.closed {
            self.monitor.check()?;
            let count = read(&mut words)?;
            let is_last = count < BATCH;
            if is_last {
                formatter = formatter_of(Some(done + count as u64))?;
            }
            let items: &[u8] = cast_slice(&words[..count]);
            if formatter.is_native() {
                summary.add(output, items)?;
            } else {
                let len = formatter.write(done, items, &mut bytes);
                summary.add(output, &bytes[..len])?;
            }
            done += count as u64;
            self.monitor.add(count as u64);
            if is_last {
                break;
            }
        }
        Ok(summary)
    }
}

/// Whether the output, once it is finished, takes the input's place.
fn replaces_input(output: &OutputFile, input: &Reader) -> Result<bool> {
    let Some(path) = input.path.as_deref() else { return Ok(false) };
    if output.stage.is_some() {
        return Ok(output.output.is_same_file(path));
    }
    // Written through, the words would be read again.
    output.output.check_distinct_from(path)?;
    Ok(false)
}

impl Summary {
    /// Writes `bytes` and counts them.
    fn add(&mut self, output: &mut OutputFile, bytes: &[u8]) -> Result<()> {
        match output.write_all(bytes) {
            Ok(()) => self.bytes += bytes.len() as u64,
            Err(cause) if is_closed(&cause) => self.closed = true,
            Err(cause) => return Err(output.error(&cause)),
        }
        Ok(())
    }
}
