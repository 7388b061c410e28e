//! Where the streaming tests get their words.

use std::time::Instant;

use super::examination::Words;
use super::unpack::{Unpacker, Value};
use crate::encode::coding::Emit;
use crate::encode::pack::Packer;
use crate::engine::{Engine, Monitor};
use crate::error::Result;
use crate::plan::Request;
use crate::quality::data::{Batches, WordFeed, endless_plan};
use crate::sample_kind::SampleKind;

/// A source that may be slow is read in pieces of so many words, so that the time is kept.
const SLOW_PIECE: usize = 1 << 10;

#[derive(Default)]
pub(in crate::quality) struct Batch {
    /// All their bits are meant to be random.
    pub(super) words: Vec<u32>,
    /// Narrower values, if the source has them, as `Words::Values`.
    pub(super) values: Vec<u32>,
    /// How often each value came, if there are few.
    pub(super) value_counts: Vec<u32>,
}

pub(in crate::quality) trait Source: Send {
    /// What its narrower values are, if it has any to judge.
    fn values(&self) -> Option<Words>;

    /// Replaces the batch by that of the next `words`, and says how many there were.
    fn read(&mut self, words: usize, batch: &mut Batch) -> Result<usize>;
}

/// A file, or numbers in memory.
pub(in crate::quality) struct Captured<'a> {
    feed: Box<dyn WordFeed + 'a>,
    unpacker: Unpacker,
    monitor: &'a Monitor,
    /// For a pipe: the time after which it is not waited for.
    deadline: Option<Instant>,
}

impl<'a> Captured<'a> {
    pub fn new(
        feed: Box<dyn WordFeed + 'a>,
        kind: SampleKind,
        monitor: &'a Monitor,
        deadline: Option<Instant>,
    ) -> Self {
        Self { feed, unpacker: Unpacker::new(kind), monitor, deadline }
    }
}

impl Source for Captured<'_> {
    fn values(&self) -> Option<Words> {
        self.unpacker.values()
    }

    fn read(&mut self, words: usize, batch: &mut Batch) -> Result<usize> {
        batch.words.resize(words, 0);
        let mut got = 0;
        for piece in batch.words.chunks_mut(self.deadline.map_or(words.max(1), |_| SLOW_PIECE)) {
            let count = self.feed.read(piece)?;
            got += count;
            self.monitor.add(count as u64);
            if count < piece.len() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                break;
            }
        }
        batch.words.truncate(got);
        self.unpacker.unpack(batch);
        Ok(got)
    }
}

/// A generator's streams, interleaved. Packing moves a value's lowest bit around, so its own values are read too.
pub(in crate::quality) struct Requested {
    words: Batches,
    values: Option<(Batches, Value)>,
    wide: Vec<u64>,
}

impl Requested {
    pub fn new(request: &Request, engine: &Engine) -> Result<Self> {
        let range = request.generator.range();
        let is_packed = request.options.emit.is_none() && Packer::new(range).bits() != 32;
        let of_form = |emit, engine| Batches::new(&endless_plan(&request.clone().emit(emit))?, engine);
        let words = of_form(
            request.options.emit.unwrap_or(if is_packed { Emit::Packed } else { Emit::Scaled }),
            engine,
        )?;
        // They are the same values again, and so no progress.
        let unwatched = engine.clone().with_monitor(&Monitor::new());
        let values =
            Value::of(range).filter(|_| is_packed).map(|value| Ok((of_form(Emit::Raw, &unwatched)?, value)));
        Ok(Self { words, values: values.transpose()?, wide: Vec::new() })
    }
}

impl Source for Requested {
    fn values(&self) -> Option<Words> {
        self.values.as_ref().map(|(_, value)| value.kind)
    }

    fn read(&mut self, words: usize, batch: &mut Batch) -> Result<usize> {
        batch.words.resize(words, 0);
        let got = self.words.read(&mut batch.words)?;
        batch.words.truncate(got);
        match &mut self.values {
            Some((raw, value)) if raw.has_wide_items() => {
                self.wide.resize(got / 2, 0);
                let count = raw.fill(&mut self.wide)?;
                batch.values.clear();
                batch.values.extend(self.wide[..count].iter().map(|&own| value.word(own)));
            }
            Some((raw, value)) => {
                batch.values.resize(got, 0);
                let count = raw.fill(&mut batch.values)?;
                batch.values.truncate(count);
                batch.values.iter_mut().for_each(|own| *own = value.word((*own).into()));
            }
            None => {}
        }
        Ok(got)
    }
}
