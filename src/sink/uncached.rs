//! Bytes past the system's cache, for drives and for files that would push all else out of it.
//!
//! The cache no longer hides the disk's delays then, so several blocks are on their way at a time.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::thread::{self, JoinHandle};

use memmap2::MmapMut;

use super::ordered::{self, Written};
use super::output::Output;
use super::part::FilePart;
use crate::error::Result;
use crate::os;

/// Bytes that go through the cache share no page or block of a file system with those that go past it.
const LARGEST_PAGE: usize = 64 << 10;
pub(crate) const BLOCK: usize = 4 << 20;
/// With 32 MiB on its way a disk is never idle.
pub(crate) const DEPTH: usize = 8;
/// A transfer is one call.
const STACK_BYTES: usize = 64 << 10;

/// Is shown all the bytes of a file, in order.
pub(crate) type Observe<'a> = &'a (dyn Fn(&[u8]) + Sync);

/// Room for one transfer, and a descriptor of its own, since Windows serves one call at a time on each.
pub(crate) struct Block {
    pub memory: MmapMut,
    pub file: File,
}

impl Block {
    pub fn new(file: File) -> io::Result<Self> {
        let mut memory = MmapMut::map_anon(BLOCK)?;
        os::prefer_huge_pages(&mut memory);
        Ok(Self { memory, file })
    }
}

/// Transfers that run side by side, and are taken back in order.
pub(crate) struct Transfers<T>(VecDeque<JoinHandle<(Block, T)>>);

impl<T: Send + 'static> Transfers<T> {
    pub fn new() -> Self {
        Self(VecDeque::new())
    }

    pub fn is_full(&self) -> bool {
        self.0.len() == DEPTH
    }

    /// A thread costs a thousandth of a block's time.
    pub fn start(
        &mut self,
        mut block: Block,
        transfer: impl FnOnce(&mut Block) -> T + Send + 'static,
    ) -> io::Result<()> {
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let outcome = transfer(&mut block);
            (block, outcome)
        })?;
        self.0.push_back(thread);
        Ok(())
    }

    pub fn wait_for_oldest(&mut self) -> Option<(Block, T)> {
        Some(self.0.pop_front()?.join().expect("a transfer does not panic"))
    }
}

impl<T> Drop for Transfers<T> {
    fn drop(&mut self) {
        for thread in self.0.drain(..) {
            let _ = thread.join();
        }
    }
}

/// Whether so many bytes are better kept out of the cache. Linux makes a writer wait for the disk anyway, once a
/// fifth of the memory is unwritten.
pub(crate) fn would_flood_cache(bytes: u128) -> bool {
    os::memory_len().is_some_and(|memory| bytes > u128::from(memory / 4))
}

/// Writes the part, whose first byte belongs at `offset`, as far as it lies in `own`.
pub(super) fn write(
    part: &FilePart,
    file: &File,
    offset: u64,
    own: Range<u64>,
    output: &Output,
    observe: Option<Observe>,
) -> Result<Written> {
    let failed = |cause: &_| output.error(cause);
    let mut writer = WriteBehind { file, own, offset, observe, filling: None, transfers: Transfers::new() };
    let written = ordered::write(part, &mut writer, failed)?;
    writer.flush().map_err(|cause| failed(&cause))?;
    Ok(written)
}

struct WriteBehind<'a> {
    file: &'a File,
    own: Range<u64>,
    /// Where the next byte belongs.
    offset: u64,
    observe: Option<Observe<'a>>,
    /// The block of the next byte, and the offset of the first byte that it was given.
    filling: Option<(Block, u64)>,
    transfers: Transfers<io::Result<()>>,
}

impl WriteBehind<'_> {
    fn free_block(&mut self) -> io::Result<Block> {
        if !self.transfers.is_full() {
            let direct = os::uncached(self.file, os::Access::Write);
            return Block::new(direct.or_else(|_| self.file.try_clone())?);
        }
        let (block, outcome) = self.transfers.wait_for_oldest().expect("it is full");
        outcome.map(|()| block)
    }

    /// The whole pages go past the cache, and the odd bytes at either end through it.
    fn send(&mut self) -> io::Result<()> {
        let Some((block, first)) = self.filling.take() else { return Ok(()) };
        let base = first - first % BLOCK as u64;
        let place = |offset: u64| (offset.clamp(first, self.offset) - base) as usize;
        let (start, end) = (place(self.own.start), place(self.own.end));
        let pages_start = start.next_multiple_of(LARGEST_PAGE).min(end);
        let pages = pages_start..(end - end % LARGEST_PAGE).max(pages_start);
        for odd in [start..pages.start, pages.end..end] {
            os::write_at(self.file, &block.memory[odd.clone()], base + odd.start as u64)?;
        }
        self.transfers.start(block, move |block| {
            os::write_at(&block.file, &block.memory[pages.clone()], base + pages.start as u64)
        })
    }
}

impl Write for WriteBehind<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.filling.is_none() {
            self.filling = Some((self.free_block()?, self.offset));
        }
        let (block, _) = self.filling.as_mut().expect("it was just made");
        let room = &mut block.memory[(self.offset % BLOCK as u64) as usize..];
        let taken = &bytes[..bytes.len().min(room.len())];
        room[..taken.len()].copy_from_slice(taken);
        self.observe.inspect(|observe| observe(taken));
        self.offset += taken.len() as u64;
        if taken.len() == room.len() {
            self.send()?;
        }
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send()?;
        std::iter::from_fn(|| self.transfers.wait_for_oldest()).try_for_each(|(_, outcome)| outcome)
    }
}
