//! The bytes of a file as its disk holds them, read ahead and past the places that cannot be read.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::os;
use crate::sink::uncached::{BLOCK, Block, Transfers};

/// Direct reads take whole sectors, at offsets that are multiples of them. This covers both usual sizes.
const SECTOR: usize = 4096;

/// Where the bytes of a file came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadFrom {
    /// From the disk, past the system's cache.
    Disk,
    /// Perhaps from a cache, so they say nothing of a disk: the file is in memory or on a server, or its file system
    /// has no direct reads.
    Cache,
    /// From another program.
    Pipe,
}

impl ReadFrom {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Disk => "disk",
            Self::Cache => "cache",
            Self::Pipe => "pipe",
        }
    }
}

/// The next bytes of a file. There are none at its end.
pub(super) struct Piece<'a> {
    pub bytes: &'a [u8],
    /// If not, the bytes mean nothing, but their number does.
    pub is_readable: bool,
}

/// What a read left in a block.
#[derive(Default)]
struct Contents {
    len: usize,
    unreadable: Vec<Range<usize>>,
}

pub(crate) struct Source {
    /// Its name in messages.
    pub(super) path: PathBuf,
    pub(super) read_from: ReadFrom,
    /// `None` for a pipe.
    pub(super) len: Option<u64>,
    pub(super) is_drive: bool,
    file: File,
    is_direct: bool,
    /// The offset of the next block to ask for.
    asked: u64,
    transfers: Transfers<Contents>,
    block: Option<Block>,
    contents: Contents,
    /// The bytes of the block that were handed out.
    taken: usize,
}

impl Source {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        File::open(path)
            .and_then(|file| Self::new(file, path, true))
            .map_err(|cause| Error::unreadable(path, &cause))
    }

    #[cfg(feature = "cli")]
    pub(crate) fn stdin() -> Result<Self> {
        let name = Path::new("standard input");
        os::standard_input()
            .and_then(|file| Self::new(file, name, true))
            .map_err(|cause| Error::unreadable(name, &cause))
    }

    /// It is read from where it stands.
    pub(super) fn new(mut file: File, path: &Path, avoids_cache: bool) -> io::Result<Self> {
        let drive_len = os::drive_len(&file)?;
        let own_len = if os::is_regular(&file) { Some(file.metadata()?.len()) } else { drive_len };
        let len = own_len.filter(|_| file.stream_position().is_ok_and(|position| position == 0));
        let is_direct = avoids_cache && len.is_some() && reads_directly(&file);
        let read_from = match own_len {
            None => ReadFrom::Pipe,
            Some(_) if is_direct && (drive_len.is_some() || os::drop_from_cache(&file)) => ReadFrom::Disk,
            Some(_) => ReadFrom::Cache,
        };
        Ok(Self {
            path: path.to_owned(),
            read_from,
            len,
            is_drive: drive_len.is_some(),
            file,
            is_direct,
            asked: 0,
            transfers: Transfers::new(),
            block: None,
            contents: Contents::default(),
            taken: 0,
        })
    }

    pub(super) fn error(&self, cause: &io::Error) -> Error {
        Error::unreadable(&self.path, cause)
    }

    /// The rest of the block that is at hand.
    pub(super) fn peek(&mut self) -> io::Result<&[u8]> {
        if self.taken == self.contents.len {
            self.contents = match self.len {
                Some(len) => self.next_of_file(len)?,
                None => self.next_of_pipe()?,
            };
            self.taken = 0;
        }
        Ok(self.block.as_ref().map_or(&[], |block| &block.memory[self.taken..self.contents.len]))
    }

    /// Whether there are more bytes. What a drive holds after the data is no part of it.
    pub(super) fn goes_on(&mut self) -> io::Result<bool> {
        Ok(!self.is_drive && !self.peek()?.is_empty())
    }

    /// At most `most` bytes.
    pub(super) fn next(&mut self, most: usize) -> io::Result<Piece<'_>> {
        let available = self.peek()?.len();
        let start = self.taken;
        let (end, is_readable) = match self.contents.unreadable.iter().find(|bad| bad.end > start) {
            Some(bad) if bad.start <= start => (bad.end, false),
            Some(bad) => (bad.start, true),
            None => (usize::MAX, true),
        };
        self.taken = end.min(start + available.min(most));
        let bytes = self.block.as_ref().map_or(&[][..], |block| &block.memory[start..self.taken]);
        Ok(Piece { bytes, is_readable })
    }

    fn next_of_pipe(&mut self) -> io::Result<Contents> {
        if self.block.is_none() {
            os::widen_pipe(&self.file);
            self.block = Some(Block::new(self.file.try_clone()?)?);
        }
        let Block { memory, file } = self.block.as_mut().expect("it was just made");
        let mut len = 0;
        while len < BLOCK {
            match file.read(&mut memory[len..]) {
                Ok(0) => break,
                Ok(count) => len += count,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(cause),
            }
        }
        Ok(Contents { len, unreadable: Vec::new() })
    }

    fn next_of_file(&mut self, len: u64) -> io::Result<Contents> {
        while self.asked < len && !self.transfers.is_full() {
            let block = match self.block.take() {
                Some(block) => block,
                None if self.is_direct => Block::new(os::uncached(&self.file, os::Access::Read)?)?,
                None => Block::new(self.file.try_clone()?)?,
            };
            let offset = self.asked;
            let wanted = (len - offset).min(BLOCK as u64) as usize;
            self.transfers.start(block, move |Block { memory, file }| {
                let mut read = |part: Range<usize>| {
                    let sectors = &mut memory[part.start..part.end.next_multiple_of(SECTOR)];
                    os::read_at(file, sectors, offset + part.start as u64)
                };
                let mut contents = Contents::default();
                contents.read(0..wanted, &mut read);
                contents
            })?;
            self.asked += BLOCK as u64;
        }
        let Some((block, contents)) = self.transfers.wait_for_oldest() else {
            return Ok(Contents::default());
        };
        self.block = Some(block);
        Ok(contents)
    }
}

/// Some file systems open a file for direct reads, and then refuse them.
fn reads_directly(file: &File) -> bool {
    let Ok(mut block) = os::uncached(file, os::Access::Read).and_then(Block::new) else { return false };
    let first_read = os::read_at(&block.file, &mut block.memory[..SECTOR], 0);
    !first_read.is_err_and(|cause| cause.kind() == io::ErrorKind::InvalidInput)
}

impl Contents {
    /// Reads `part`, which starts where the contents end. What fails is tried again in halves, down to sectors.
    fn read(&mut self, part: Range<usize>, read: &mut impl FnMut(Range<usize>) -> io::Result<usize>) {
        match read(part.clone()) {
            Ok(count) => {
                self.len = part.end.min(part.start + count);
                // A read that stops before a bad sector gives the error only when it goes on.
                if count > 0 && self.len < part.end && self.len.is_multiple_of(SECTOR) {
                    self.read(self.len..part.end, read);
                }
            }
            Err(_) if part.len() > SECTOR => {
                let middle = part.start + (part.len() / 2).next_multiple_of(SECTOR);
                self.read(part.start..middle, read);
                if self.len == middle {
                    self.read(middle..part.end, read);
                }
            }
            Err(_) => {
                self.len = part.end;
                match self.unreadable.last_mut() {
                    Some(last) if last.end == part.start => last.end = part.end,
                    _ => self.unreadable.push(part),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_bad_sectors_of_a_block_are_lost() {
        let len = 100 * SECTOR + 5;
        let is_bad = |sector: usize| [0, 7, 8, 9, 100].contains(&sector);
        for stops_short in [false, true] {
            let mut read =
                |part: Range<usize>| match part.clone().step_by(SECTOR).find(|at| is_bad(at / SECTOR)) {
                    Some(bad) if stops_short && bad > part.start => Ok(bad - part.start),
                    Some(_) => Err(io::Error::other("a bad sector")),
                    None => Ok(part.len()),
                };
            let mut contents = Contents::default();
            contents.read(0..len, &mut read);
            assert_eq!(contents.len, len);
            assert_eq!(contents.unreadable, [0..SECTOR, 7 * SECTOR..10 * SECTOR, 100 * SECTOR..len]);
        }
    }
}
