//! Checks the device's items against the generator's plain recurrence and jump.

use std::ops::Range;

use super::device::Fault;
use super::grid::Chunk;
use super::job::{GpuJob, ShaderOutput};
use super::sizing::Dispatch;
use crate::generator::sequence::Sequence;
use crate::generator::splitmix::SplitMix;
use crate::generator::value_type::{Converter, UniformRule, ValueType};

/// A sample is long enough to be telling even where a value has one bit.
const SAMPLE_ITEMS: u32 = 32;
/// Samples of each chunk at places that vary, beside those at its ends and at the end of a stretch.
const ROVING_SAMPLES: usize = 2;

pub(super) struct Checker {
    values: Sequence,
    doubles: Converter,
}

impl Checker {
    pub fn new(job: &GpuJob) -> Self {
        let generator = &job.generator;
        Self {
            values: Sequence::new(generator, None, &job.stride, ValueType::U64),
            doubles: Converter::new(
                generator.range(),
                generator.uniform_rule().clone(),
                ValueType::Uniform,
                None,
            ),
        }
    }

    /// Checks every item of the chunk.
    pub fn check_all(&self, job: &GpuJob, chunk: Chunk, bytes: &[u8]) -> Result<(), Fault> {
        let (streams, items) = job.orient(chunk.rows, chunk.columns);
        (0..streams).try_for_each(|stream| self.check_run(job, chunk, bytes, stream, 0..items))
    }

    /// Checks a chunk at its ends, at the end of an invocation's stretch, and at places that vary.
    pub fn check_samples(&self, job: &GpuJob, dispatch: &Dispatch, bytes: &[u8]) -> Result<(), Fault> {
        let chunk = dispatch.chunk;
        let mut random = SplitMix::new(chunk.row.rotate_left(32) ^ chunk.column);
        let fixed = [0, dispatch.first_stretch_end, chunk.items() - 1];
        let roving = (0..ROVING_SAMPLES).map(|_| (random.next() % u64::from(chunk.items())) as u32);
        fixed.into_iter().chain(roving).try_for_each(|index| self.check_near(job, chunk, bytes, index))
    }

    /// Checks the items around the one at `index`, in its stream.
    fn check_near(&self, job: &GpuJob, chunk: Chunk, bytes: &[u8], index: u32) -> Result<(), Fault> {
        let (stream, item) = job.orient(index / chunk.columns, index % chunk.columns);
        let (_, items) = job.orient(chunk.rows, chunk.columns);
        let start = item.saturating_sub(SAMPLE_ITEMS / 2);
        let end = items.min(item + SAMPLE_ITEMS / 2);
        self.check_run(job, chunk, bytes, stream, start..end)
    }

    /// `stream` and `items` are counted from the chunk's corner.
    fn check_run(
        &self,
        job: &GpuJob,
        chunk: Chunk,
        bytes: &[u8],
        stream: u32,
        items: Range<u32>,
    ) -> Result<(), Fault> {
        let (first_stream, first_item) = job.orient(chunk.row, chunk.column);
        let whole_stream = first_stream + u64::from(stream);
        let width = job.item_bytes() as usize;
        // A chunk may run past the end of a lone stream, to fill its last cell.
        let start = job.count.min(first_item + u64::from(items.start));
        let expected = self.items(job, whole_stream, start, (job.count - start).min(items.len() as u64));
        for (item, expected) in items.zip(expected) {
            let (row, column) = job.orient(stream, item);
            let index = (row * chunk.columns + column) as usize;
            let found = little_endian(&bytes[index * width..][..width]);
            if found != expected {
                let item = first_item + u64::from(item);
                return Err(Fault::Other(format!(
                    "it made {found:#x} for item {item} of stream {whole_stream}, not {expected:#x}"
                )));
            }
        }
        Ok(())
    }

    /// The bits of some items of one stream.
    fn items(&self, job: &GpuJob, stream: u64, item: u64, items: u64) -> Vec<u128> {
        let (span, spent_bits) = job.values_of(item, items);
        let mut values = vec![0u64; (span.end - span.start) as usize];
        self.values.fill(&mut job.state_at(stream, span.start), &mut values);
        let Some(bits) = job.packed_bits else {
            return values.into_iter().map(|x| self.unpacked_item(job, x).into()).collect();
        };

        let fractions = values.iter().map(|&x| top_bits(job, x, bits));
        let digits = fractions.flat_map(|x| (0..bits).rev().map(move |bit| (x >> bit) & 1));
        let mut digits = digits.skip(spent_bits as usize);
        (0..items).map(|_| packed_item(job, &mut digits)).collect()
    }

    /// The item that one value gives.
    fn unpacked_item(&self, job: &GpuJob, x: u64) -> u64 {
        match job.output {
            ShaderOutput::Raw => x,
            ShaderOutput::F32 if *job.generator.uniform_rule() == UniformRule::Odd24 => {
                (self.doubles.uniform_of(x) as f32).to_bits().into()
            }
            ShaderOutput::F32 => (top_bits(job, x, 24) as f32 / (1 << 24) as f32).to_bits().into(),
            ShaderOutput::Field { shift, bits } => {
                (((x >> shift) % (1 << bits)) as f32 / (1 << bits) as f32).to_bits().into()
            }
            ShaderOutput::F64 => self.doubles.uniform_of(x).to_bits(),
            ShaderOutput::Variate(single) => single.of(top_bits(job, x, 32) as u32).to_bits().into(),
            _ => top_bits(job, x, 32),
        }
    }
}

/// floor(x 2^bits / R), for at most 64 bits.
fn top_bits(job: &GpuJob, x: u64, bits: u32) -> u64 {
    ((u128::from(x) << bits) / job.generator.range()) as u64
}

/// The next item from a stream of binary digits.
fn packed_item(job: &GpuJob, digits: &mut impl Iterator<Item = u64>) -> u128 {
    let mut next_word = || digits.by_ref().take(32).fold(0, |word, digit| (word << 1) | digit);
    let ShaderOutput::F53 { first_bits } = job.output else {
        return (0..job.item_words()).map(|place| u128::from(next_word()) << (32 * place)).sum();
    };
    let second_bits = 53 - first_bits;
    let high = next_word() >> (32 - first_bits);
    let low = next_word() >> (32 - second_bits);
    let uniform = ((high << second_bits) | low) as f64 / (1u64 << 53) as f64;
    uniform.to_bits().into()
}

/// The number in up to 16 bytes.
fn little_endian(bytes: &[u8]) -> u128 {
    let mut padded = [0; 16];
    padded[..bytes.len()].copy_from_slice(bytes);
    u128::from_le_bytes(padded)
}
