//! A user's file as data. It is read in order, and as a rule once, so a pipe will do.

use std::path::Path;
use std::sync::Mutex;

use super::{Feed, Sequence, WordFeed, uniform_of};
use crate::engine::job::lock;
use crate::error::{Result, refuse};
use crate::input::Reader;
use crate::message::Message;
use crate::sample_kind::SampleKind;

/// The words that are kept, since every test starts at the first. Diehard needs fewer.
pub(in crate::quality) const KEPT_WORDS: usize = 1 << 22;

pub(super) struct File(Mutex<Progress>);

struct Progress {
    reader: Reader,
    /// How many words the reader has given.
    taken: u64,
    /// The first of them, up to `KEPT_WORDS`.
    kept: Vec<u32>,
    /// No word is read from here on.
    end: u64,
}

impl File {
    pub fn new(reader: Reader) -> Self {
        Self(Mutex::new(Progress { reader, taken: 0, kept: Vec::new(), end: u64::MAX }))
    }

    /// The bits of the words that one value takes up.
    fn stride(&self) -> Result<u32> {
        Ok(self.sample_kind()?.map_or(u32::BITS, SampleKind::stride))
    }

    /// Fills `out` from word `start` on, as far as the file goes, and says how far.
    fn read_at(&self, start: u64, out: &mut [u32]) -> Result<usize> {
        let Progress { reader, taken, kept, end } = &mut *lock(&self.0);
        let within = end.saturating_sub(start).min(out.len() as u64) as usize;
        let out = &mut out[..within];
        // The old words come from those that were kept, and the new ones from the reader.
        let first_known = start.min(kept.len() as u64) as usize;
        let known = &kept[first_known..];
        let (old, new) = out.split_at_mut(out.len().min(known.len()));
        old.copy_from_slice(&known[..old.len()]);
        if new.is_empty() {
            return Ok(old.len());
        }
        if start + old.len() as u64 != *taken {
            if !is_regular(reader) || start > kept.len() as u64 {
                refuse!("only the first {KEPT_WORDS} words of a pipe can be read twice; open it again");
            }
            *reader = reader.reopened()?;
            *taken = reader.read(kept)? as u64;
        }
        let got = reader.read(new)?;
        let to_keep = got.min(KEPT_WORDS - kept.len());
        kept.extend(&new[..to_keep]);
        *taken += got as u64;
        Ok(old.len() + got)
    }
}

fn is_regular(reader: &Reader) -> bool {
    reader.path.as_deref().is_some_and(Path::is_file)
}

impl Sequence for File {
    fn length(&self) -> Option<u64> {
        let progress = lock(&self.0);
        progress.reader.plain_words().map(|plain| plain.words.min(progress.end))
    }

    fn length_within(&self, wanted: u64) -> Result<Option<u64>> {
        let stride = self.stride()?;
        let wanted_words = wanted.saturating_mul(stride.into()).div_ceil(32).min(KEPT_WORDS as u64) as usize;
        let words = self.words(wanted_words)?.len();
        if words == wanted_words {
            return Ok(self.length());
        }
        let (_, spare_bits) = lock(&self.0).reader.take_last_samples();
        Ok(Some((32 * words as u64 + u64::from(spare_bits)) / u64::from(stride)))
    }

    fn sample_kind(&self) -> Result<Option<SampleKind>> {
        self.words(1)?;
        Ok(Some(lock(&self.0).reader.sample_kind()))
    }

    fn check_padding(&self) -> Result<()> {
        lock(&self.0).reader.check_for_tests()
    }

    fn seeks(&self) -> bool {
        false
    }

    fn words(&self, count: usize) -> Result<Vec<u32>> {
        let mut words = vec![0; count];
        let got = self.read_at(0, &mut words)?;
        words.truncate(got);
        Ok(words)
    }

    fn uniforms(&self, start: u64) -> Result<Box<dyn Feed + '_>> {
        let cursor = Cursor { file: self, next: start, words: Vec::new() };
        Ok(match self.stride()? {
            u32::BITS => Box::new(cursor),
            width => Box::new(Samples { cursor, width, pending: 0, pending_len: 0, has_ended: false }),
        })
    }

    fn all_words(&self) -> Result<Box<dyn WordFeed + '_>> {
        Ok(Box::new(Cursor { file: self, next: 0, words: Vec::new() }))
    }

    fn may_be_endless(&self) -> bool {
        let reader = &lock(&self.0).reader;
        reader.path.is_some() && !is_regular(reader)
    }

    fn can_reread(&self, items: u64) -> Result<bool> {
        let words = items.saturating_mul(self.stride()?.into()).div_ceil(32);
        Ok(words <= KEPT_WORDS as u64 || is_regular(&lock(&self.0).reader))
    }

    fn end_at(&self, words: u64) {
        lock(&self.0).end = words;
    }

    fn notices(&self) -> Vec<Message> {
        lock(&self.0).reader.notices()
    }
}

struct Cursor<'a> {
    file: &'a File,
    next: u64,
    words: Vec<u32>,
}

impl Cursor<'_> {
    /// The next `count` words, or all that are left.
    fn take(&mut self, count: usize) -> Result<&[u32]> {
        self.words.resize(count, 0);
        let got = self.file.read_at(self.next, &mut self.words)?;
        self.next += got as u64;
        Ok(&self.words[..got])
    }
}

impl WordFeed for Cursor<'_> {
    fn read(&mut self, out: &mut [u32]) -> Result<usize> {
        self.file.read_at(self.next, out).inspect(|&got| self.next += got as u64)
    }
}

impl Feed for Cursor<'_> {
    fn read(&mut self, out: &mut [f64]) -> Result<usize> {
        let words = self.take(out.len())?;
        for (out, &word) in out.iter_mut().zip(words) {
            *out = uniform_of(word);
        }
        Ok(words.len())
    }
}

/// Takes joined words apart again. The uniform of a sample x is x / 2^`width`.
struct Samples<'a> {
    cursor: Cursor<'a>,
    width: u32,
    /// The top `pending_len` bits come next.
    pending: u64,
    pending_len: u32,
    /// Whether the bits after the last word have been taken.
    has_ended: bool,
}

impl Feed for Samples<'_> {
    fn read(&mut self, out: &mut [f64]) -> Result<usize> {
        let wanted = (out.len() * self.width as usize).saturating_sub(self.pending_len as usize).div_ceil(32);
        let file = self.cursor.file;
        let words = self.cursor.take(wanted)?;
        let is_last = words.len() < wanted && !std::mem::replace(&mut self.has_ended, true);
        let last = is_last.then(|| lock(&file.0).reader.take_last_samples());
        let mut pieces = words.iter().map(|&word| (word, u32::BITS)).chain(last);
        for (filled, out) in out.iter_mut().enumerate() {
            while self.pending_len < self.width {
                let Some((bits, len)) = pieces.next() else { return Ok(filled) };
                self.pending |= u64::from(bits) << (32 - self.pending_len);
                self.pending_len += len;
            }
            *out = uniform_of((self.pending >> 32) as u32 & !(u32::MAX >> self.width));
            self.pending <<= self.width;
            self.pending_len -= self.width;
        }
        Ok(out.len())
    }
}
