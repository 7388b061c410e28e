//! Bytes straight to their place in a file, from all threads at once: through mapped windows of
//! reserved space, or by positional writes.

use std::fs::File;
use std::io;
use std::ops::Range;

use memmap2::{MmapMut, MmapOptions};

use super::output::{Io, Output};
use super::part::FilePart;
use super::uncached;
use crate::engine::job::{Job, Producer};
use crate::error::{Error, Reason, Result, refuse};
use crate::message::{message, setting};
use crate::os::{self, Disk};
use crate::simd::Aligned;

/// A window is unmapped when it is full, so memory stays flat: at most this for all threads.
const ALL_WINDOWS: usize = 128 << 20;
const SMALLEST_WINDOW: usize = 2 << 20;
const LARGEST_WINDOW: usize = 8 << 20;
/// A buffer is still in the cache when it is written.
const BUFFER: usize = 256 << 10;

/// Refuses a way of writing that is not safe on this disk.
pub(super) fn check_io(output: &Output, disk: Disk) -> Result<()> {
    if output.io == Io::Mmap && disk == Disk::Network {
        refuse!(
            Options,
            "cannot map {}: on a network disk a late error would crash the run or lose bytes; use {}",
            output.name(),
            setting("io", Io::Write)
        );
    }
    Ok(())
}

/// Writes the bytes `own` of a file whose items have one width. `part` has all the items that lie
/// in them, be it only in part. Says whether their space was reserved.
pub(super) fn write(part: &FilePart, file: &File, own: Range<u64>, output: &Output) -> Result<bool> {
    let disk = os::disk_of(file);
    check_io(output, disk)?;
    if own.is_empty() {
        return Ok(true);
    }
    let len = own.end - own.start;
    let reserved = os::reserve(file, own.start, len).map_err(|cause| output.error(&cause))?;
    let maps = match output.io {
        Io::Mmap if !reserved => {
            let text = message!(
                "cannot map {}: its file system cannot reserve space; use {}",
                output.name(),
                setting("io", Io::Write)
            );
            return Err(Error::system(text).because(Reason::Io(io::ErrorKind::Unsupported)));
        }
        Io::Mmap => true,
        Io::Auto => reserved && len >= SMALLEST_WINDOW as u64 && disk == Disk::Local { maps_well: true },
        Io::Write | Io::Direct => false,
    };
    let writer = Writer { part, file, own, output };
    writer.write_own(part.header, 0)?;
    if output.avoids_cache(len.into(), len.into()) {
        let items = FilePart { header: &[], span: part.span.clone(), ..*part };
        uncached::write(&items, file, writer.offset_of(part.span.start), writer.own, output, None)?;
        return Ok(false);
    }

    let job = part.job;
    let window_bytes = (ALL_WINDOWS / job.threads).clamp(SMALLEST_WINDOW, LARGEST_WINDOW);
    let window = part.items_in(window_bytes);
    let runs = Job::runs(part.span.clone(), job.run_len(part.items(), window)).map(|run| (run, ()));
    job.share(part.items(), job.threads, runs, |producer, buffer, run, ()| {
        if !maps {
            return writer.write_items(producer, buffer, run);
        }
        for piece in Job::runs(run, window) {
            writer.map_items(producer, buffer, piece)?;
        }
        Ok(())
    })?;
    Ok(reserved)
}

struct Writer<'a> {
    part: &'a FilePart<'a>,
    file: &'a File,
    /// No byte outside these is touched.
    own: Range<u64>,
    output: &'a Output,
}

impl Writer<'_> {
    fn offset_of(&self, item: u64) -> u64 {
        self.part.offset_of(item).expect("the width is fixed") as u64
    }

    /// Writes those of `bytes`, which belong at `offset`, that are its own.
    fn write_own(&self, bytes: &[u8], offset: u64) -> Result<()> {
        let index_of = |place: u64| place.saturating_sub(offset).min(bytes.len() as u64) as usize;
        let kept = &bytes[index_of(self.own.start)..index_of(self.own.end)];
        os::write_at(self.file, kept, offset.max(self.own.start)).map_err(|cause| self.output.error(&cause))
    }

    fn write_items(
        &self,
        producer: &mut dyn Producer,
        buffer: &mut Aligned<u8>,
        run: Range<u64>,
    ) -> Result<()> {
        let workload = &self.part.job.workload;
        let least = if workload.seek_cost().is_some() { 0 } else { workload.tile() as u64 };
        let piece_len = self.part.items_in(BUFFER).max(least);
        for piece in Job::runs(run, piece_len) {
            buffer.reset(self.part.room_for(&piece));
            let len = self.part.render(producer, piece.clone(), buffer)?;
            self.write_own(&buffer[..len], self.offset_of(piece.start))?;
        }
        Ok(())
    }

    fn map_items(
        &self,
        producer: &mut dyn Producer,
        buffer: &mut Aligned<u8>,
        run: Range<u64>,
    ) -> Result<()> {
        let bytes = self.offset_of(run.start)..self.offset_of(run.end);
        let all_own = self.own.start <= bytes.start && bytes.end <= self.own.end;
        if all_own && let Ok(mut window) = map(self.file, bytes) {
            self.part.render(producer, run, &mut window)?;
            // Windows promises to flush a mapping's pages only if they were asked for while it was open.
            if self.output.sync {
                window.flush_async().map_err(|cause| self.output.error(&cause))?;
            }
            return Ok(());
        }
        // If the mapping failed because of the disk, the write names the cause.
        self.write_items(producer, buffer, run)
    }
}

#[allow(unsafe_code)]
fn map(file: &File, bytes: Range<u64>) -> io::Result<MmapMut> {
    // SAFETY: nothing else may change or cut these bytes while they are mapped. The file is not yet
    // under its name, and the threads and shards that write it have ranges that do not meet.
    let window = unsafe {
        MmapOptions::new().offset(bytes.start).len((bytes.end - bytes.start) as usize).map_mut(file)?
    };
    os::populate(&window)?;
    Ok(window)
}
