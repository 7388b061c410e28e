//! What the tests read.

mod batches;
mod file;
mod generated;

use std::io::Read;
use std::path::Path;

pub(super) use self::batches::{Batches, endless_plan};
pub(super) use self::file::KEPT_WORDS;
#[cfg(feature = "cli")]
pub(super) use self::generated::{fill_uniforms, plan_of_uniforms};
use super::{Test, diehard};
use crate::encode::coding::Emit;
use crate::encode::pack::Packer;
use crate::engine::Engine;
use crate::error::{Result, refuse};
use crate::input::{Options, Reader};
use crate::message::Message;
use crate::plan::Request;
use crate::sample_kind::SampleKind;
use crate::simd::Level;

/// Uniforms in [0, 1), in order.
pub(super) trait Feed: Send {
    /// Fills `out`, or its beginning if the data ends, and says how far.
    fn read(&mut self, out: &mut [f64]) -> Result<usize>;
}

/// Words, in order.
pub(super) trait WordFeed: Send {
    /// As [`Feed::read`].
    fn read(&mut self, out: &mut [u32]) -> Result<usize>;
}

/// A sequence, seen as words by Diehard and the streaming tests, and as uniforms by the other tests.
pub(super) trait Sequence: Send + Sync {
    /// The number of items, if there is a known end.
    fn length(&self) -> Option<u64>;

    /// The length, after reading ahead to see whether there are `wanted` items. It looks past Diehard's words.
    fn length_within(&self, _wanted: u64) -> Result<Option<u64>> {
        Ok(self.length())
    }

    /// What the words of a capture are made of; `None` for a generator.
    fn sample_kind(&self) -> Result<Option<SampleKind>>;

    /// Refuses numbers that plainly have fewer bits than they are taken to have.
    fn check_padding(&self) -> Result<()> {
        Ok(())
    }

    /// Why there are no more, unless that goes without saying.
    fn why_it_ends(&self) -> Option<Message> {
        None
    }

    /// Whether it is cheap to start anywhere. If not, `uniforms` starts at 0.
    fn seeks(&self) -> bool;

    /// The first `count` words, or all if there are fewer.
    fn words(&self, count: usize) -> Result<Vec<u32>>;

    /// The uniforms from item `start` on.
    fn uniforms(&self, start: u64) -> Result<Box<dyn Feed + '_>>;

    /// All the words, once.
    fn all_words(&self) -> Result<Box<dyn WordFeed + '_>>;

    /// Whether it may never end, as a generator or a pipe.
    fn may_be_endless(&self) -> bool {
        false
    }

    /// Whether so many items can be read after [`Self::all_words`].
    fn can_reread(&self, _items: u64) -> Result<bool> {
        Ok(true)
    }

    /// Makes a file end after so many words.
    fn end_at(&self, _words: u64) {}

    /// What a generator's items are made by.
    fn request(&self) -> Option<(&Request, &Engine)> {
        None
    }

    /// Tells a generator that so many words were read by its request.
    fn note_words(&self, _words: u64) {}

    fn notices(&self) -> Vec<Message> {
        Vec::new()
    }

    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
}

const WORD_RANGE: f64 = (1u64 << 32) as f64;

fn uniform_of(word: u32) -> f64 {
    f64::from(word) / WORD_RANGE
}

pub(super) fn word_of(uniform: f64) -> u32 {
    (uniform * WORD_RANGE) as u32
}

/// The numbers to test. Diehard reads them as 32-bit words, the other tests as uniforms.
pub struct Data<'a> {
    pub(super) sequence: Box<dyn Sequence + 'a>,
    /// The instruction set for all work on these numbers.
    pub(crate) level: Option<Level>,
    /// For a generator whose values are not words: the same values packed, which the tests of bits read.
    pub(super) packed: Option<Box<Data<'a>>>,
}

impl Data<'_> {
    /// The request's streams, interleaved, up to where they would overlap. Its count, layout and
    /// format play no part.
    ///
    /// The tests of bits read packed words, and so judge every bit that the generator has and none that it lacks.
    /// The others read its doubles. If the request says what to emit, all read those items.
    ///
    /// # Errors
    /// If the request cannot be planned, asks for variates or a shard, or emits values of over 32 bits.
    pub fn from_request(request: &Request, engine: &Engine) -> Result<Self> {
        let sequence = Box::new(generated::Generated::new(request, engine)?);
        let needs_packing =
            request.options.emit.is_none() && Packer::new(request.generator.range()).bits() != 32;
        let packed = needs_packing.then(|| Self::from_request(&request.clone().emit(Emit::Packed), engine));
        Ok(Self { sequence, level: engine.level, packed: packed.transpose()?.map(Box::new) })
    }

    /// The packed words, if a test reads them in place of these numbers.
    pub(super) fn packed_for(&self, test: Test) -> Option<&Self> {
        let reads_bits =
            matches!(test, Test::BitBalance | Test::BitAgreement) || diehard::find(test).is_some();
        self.packed.as_deref().filter(|_| reads_bits)
    }

    /// A file's words, read in order and only as far as needed. The uniform of w is w / 2^32.
    ///
    /// Where the reader picks bits, or the file says that its numbers have fewer than 32, the items are
    /// those samples, and Diehard reads them joined into words. Values of a range are judged as such.
    pub(crate) fn from_reader(reader: Reader, level: Option<Level>) -> Self {
        Self { sequence: Box::new(file::File::new(reader)), level, packed: None }
    }

    /// A file, in any format that the program reads. The `options` are those of its `--file`, by name and as text.
    ///
    /// # Errors
    /// If an option is wrong, or the file cannot be opened or is of no known format.
    pub fn from_file(path: &Path, options: &[(&str, &str)]) -> Result<Self> {
        Ok(Self::from_reader(Reader::open(path, &reader_options(options)?)?, Level::best()))
    }

    /// As [`Self::from_file`], of any bytes. Messages call them `name`.
    ///
    /// # Errors
    /// As there.
    pub fn from_bytes(
        bytes: impl Read + Send + 'static,
        name: &str,
        options: &[(&str, &str)],
    ) -> Result<Self> {
        Ok(Self::from_reader(Reader::new(bytes, name, &reader_options(options)?, None)?, Level::best()))
    }

    /// Words in memory. The uniform of w is w / 2^32.
    pub fn from_words(words: Vec<u32>) -> Self {
        Self::in_memory(words.into_iter().map(uniform_of).collect(), SampleKind::Words)
    }

    /// Uniforms in memory, each in [0, 1). The word of u is floor(2^32 u).
    ///
    /// # Errors
    /// If one is not.
    pub fn from_uniforms(uniforms: Vec<f64>) -> Result<Self> {
        if let Some(at) = uniforms.iter().position(|u| !(0.0..1.0).contains(u)) {
            refuse!("item {at} is {}, but the tests need numbers in [0, 1)", uniforms[at]);
        }
        Ok(Self::in_memory(uniforms, SampleKind::Fractions(1 << f64::MANTISSA_DIGITS)))
    }

    /// Numbers in memory come with no backend, so they get the best.
    fn in_memory(uniforms: Vec<f64>, sample_kind: SampleKind) -> Self {
        Self { sequence: Box::new(InMemory { uniforms, sample_kind }), level: Level::best(), packed: None }
    }

    /// What is good to know about the part that has been read, so ask after reading.
    pub fn notices(&self) -> Vec<Message> {
        self.sequence.notices()
    }

    /// What may make that part less random than it looks, such as a generator read past its period.
    pub fn warnings(&self) -> Vec<String> {
        let own = self.sequence.warnings();
        self.packed.as_ref().filter(|_| own.is_empty()).map_or(own, |packed| packed.warnings())
    }
}

fn reader_options(options: &[(&str, &str)]) -> Result<Options> {
    options.iter().try_fold(Options::default(), |options, (name, text)| options.set(name, text))
}

struct InMemory {
    uniforms: Vec<f64>,
    sample_kind: SampleKind,
}

impl Sequence for InMemory {
    fn length(&self) -> Option<u64> {
        Some(self.uniforms.len() as u64)
    }

    fn sample_kind(&self) -> Result<Option<SampleKind>> {
        Ok(Some(self.sample_kind))
    }

    fn seeks(&self) -> bool {
        true
    }

    fn words(&self, count: usize) -> Result<Vec<u32>> {
        Ok(self.uniforms.iter().take(count).copied().map(word_of).collect())
    }

    fn uniforms(&self, start: u64) -> Result<Box<dyn Feed + '_>> {
        Ok(Box::new(&self.uniforms[start as usize..]))
    }

    fn all_words(&self) -> Result<Box<dyn WordFeed + '_>> {
        Ok(Box::new(self.uniforms.iter()))
    }
}

impl WordFeed for std::slice::Iter<'_, f64> {
    fn read(&mut self, out: &mut [u32]) -> Result<usize> {
        Ok(out.iter_mut().zip(self).map(|(word, &uniform)| *word = word_of(uniform)).count())
    }
}

impl Feed for &[f64] {
    fn read(&mut self, out: &mut [f64]) -> Result<usize> {
        let (given, rest) = self.split_at(out.len().min(self.len()));
        out[..given.len()].copy_from_slice(given);
        *self = rest;
        Ok(given.len())
    }
}
