//! A user's file as data. It is read once, in order, so a pipe will do.

use std::sync::Mutex;

use super::{Feed, Sequence, uniform_of};
use crate::engine::job::lock;
use crate::error::{Result, refuse};
use crate::input::Reader;
use crate::message::Message;

/// The words that are kept, since every test starts at the first. Diehard needs fewer.
const KEPT_WORDS: usize = 1 << 22;

pub(super) struct File(Mutex<Progress>);

struct Progress {
    reader: Reader,
    /// How many words the reader has given.
    taken: u64,
    /// The first of them, up to `KEPT_WORDS`.
    kept: Vec<u32>,
}

impl File {
    pub fn new(reader: Reader) -> Self {
        Self(Mutex::new(Progress { reader, taken: 0, kept: Vec::new() }))
    }

    /// Fills `out` from word `start` on, as far as the file goes, and says how far.
    fn read_at(&self, start: u64, out: &mut [u32]) -> Result<usize> {
        let Progress { reader, taken, kept } = &mut *lock(&self.0);
        // The old words come from those that were kept, and the new ones from the reader.
        let first_known = start.min(kept.len() as u64) as usize;
        let known = &kept[first_known..];
        let (old, new) = out.split_at_mut(out.len().min(known.len()));
        old.copy_from_slice(&known[..old.len()]);
        if new.is_empty() {
            return Ok(old.len());
        }
        if start + old.len() as u64 != *taken {
            refuse!("only the first {KEPT_WORDS} words of a file can be read twice; open it again");
        }
        let got = reader.read(new)?;
        let to_keep = got.min(KEPT_WORDS - kept.len());
        kept.extend(&new[..to_keep]);
        *taken += got as u64;
        Ok(old.len() + got)
    }
}

impl Sequence for File {
    fn length(&self) -> Option<u64> {
        lock(&self.0).reader.plain_binary().map(|plain| plain.words)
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
        Ok(Box::new(Cursor { file: self, next: start, words: Vec::new() }))
    }

    fn advice(&self) -> Vec<Message> {
        lock(&self.0).reader.advice()
    }
}

struct Cursor<'a> {
    file: &'a File,
    next: u64,
    words: Vec<u32>,
}

impl Feed for Cursor<'_> {
    fn read(&mut self, out: &mut [f64]) -> Result<usize> {
        self.words.resize(out.len(), 0);
        let got = self.file.read_at(self.next, &mut self.words)?;
        for (out, &word) in out.iter_mut().zip(&self.words) {
            *out = uniform_of(word);
        }
        self.next += got as u64;
        Ok(got)
    }
}
