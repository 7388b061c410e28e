//! What the device is asked to make, and what the CPU says it must be.

use std::ops::Range;

use num_bigint::BigUint;

use super::grid::Chunk;
use crate::encode::coder::{Coding, Emit};
use crate::encode::pack::Packer;
use crate::error::{Result, refuse};
use crate::generator::Generator;
use crate::generator::family::State;
use crate::generator::form::{Form, UniformRule};
use crate::generator::jump;
use crate::generator::sequence::Sequence;
use crate::generator::shader::Shader;
use crate::plan::{Layout, Plan};

/// Whether the generator runs on a GPU.
pub fn has_shader(generator: &Generator) -> bool {
    generator.family().shader(generator.start()).is_some()
}

/// The items that a shader can make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Output {
    Raw,
    Scaled,
    F32,
    Packed,
    F53,
}

impl Output {
    /// The plan's items, if a shader can make them exactly. The others need doubles.
    pub fn of(plan: &Plan) -> Option<Self> {
        match plan.coding {
            Coding::Emit(Emit::Raw) => Some(Self::Raw),
            Coding::Emit(Emit::Scaled) => Some(Self::Scaled),
            Coding::Emit(Emit::F32) if *plan.generator().uniform_rule() != UniformRule::Odd24 => {
                Some(Self::F32)
            }
            Coding::Emit(Emit::Packed) => Some(Self::Packed),
            Coding::Emit(Emit::F53) => Some(Self::F53),
            _ => None,
        }
    }
}

pub(super) struct Job {
    pub generator: Generator,
    /// The state before the first value of the first stream.
    pub first: State,
    pub spacing: BigUint,
    pub stride: BigUint,
    pub streams: u64,
    /// Items in each stream.
    pub count: u64,
    pub interleaved: bool,
    pub output: Output,
}

impl Job {
    pub fn new(plan: &Plan, output: Output) -> Self {
        let streams = plan.streams();
        Self {
            generator: plan.generator().clone(),
            first: plan.start(None).clone(),
            spacing: plan.spacing().clone(),
            stride: plan.leapfrog().clone(),
            streams,
            count: plan.count().unwrap_or(plan.span.end / streams),
            interleaved: plan.layout() == Layout::Interleaved && streams > 1,
            output,
        }
    }

    pub fn shader(&self) -> Result<Shader> {
        let Some(shader) = self.generator.family().shader(&self.first) else {
            let name = self.generator.preset().name();
            refuse!("{name} has no shader, so it runs on the CPU only; choose a CPU backend, such as auto");
        };
        Ok(shader)
    }

    pub fn is_wide(&self) -> bool {
        self.generator.range() > 1 << 32
    }

    pub fn item_words(&self) -> u32 {
        1 + u32::from(self.output == Output::F53 || (self.output == Output::Raw && self.is_wide()))
    }

    pub fn item_bytes(&self) -> u64 {
        4 * u64::from(self.item_words())
    }

    /// How many bits each value gives, if items are cut from a stream of bits.
    pub fn packed_bits(&self) -> Option<u32> {
        let bits = Packer::new(self.generator.range()).bits();
        (self.output == Output::F53 || (self.output == Output::Packed && bits != 32)).then_some(bits)
    }

    /// Turns a stream and a place in it into a row and a column, and back.
    pub fn orient<T>(&self, first: T, second: T) -> (T, T) {
        if self.interleaved { (second, first) } else { (first, second) }
    }

    pub fn row_items(&self) -> u64 {
        self.orient(self.streams, self.count).1
    }

    /// The values of a stream that these items of it are made from, and how many bits of the first
    /// belong to earlier items.
    pub fn values_of(&self, item: u64, items: u32) -> (Range<u128>, u32) {
        let item_bits = 32 * self.item_words();
        let bits = u128::from(self.packed_bits().unwrap_or(item_bits));
        let start = u128::from(item) * u128::from(item_bits);
        let end = start + u128::from(items) * u128::from(item_bits);
        (start / bits..end.div_ceil(bits), (start % bits) as u32)
    }

    pub fn state_at(&self, stream: u64, value: u128) -> State {
        let mut state = self.first.clone();
        jump::forward(self.generator.family(), None, &(&self.spacing * stream + &self.stride * value))(
            &mut state,
        );
        state
    }
}

/// Checks the device's items against the generator's plain recurrence and jump.
pub(super) struct Checker {
    values: Sequence,
}

impl Checker {
    /// A sample is long enough to be telling even where a value has one bit.
    const SAMPLE_ITEMS: u32 = 32;

    pub fn new(job: &Job) -> Self {
        Self { values: Sequence::new(&job.generator, None, &job.stride, Form::U64) }
    }

    /// Checks every item of the chunk.
    pub fn check_all(&self, job: &Job, chunk: Chunk, bytes: &[u8]) -> Result<(), String> {
        let (streams, items) = job.orient(chunk.rows, chunk.columns);
        (0..streams).try_for_each(|stream| self.check_run(job, chunk, bytes, stream, 0..items))
    }

    /// Checks the items around the one at `index`, in its stream.
    pub fn check_near(&self, job: &Job, chunk: Chunk, bytes: &[u8], index: u32) -> Result<(), String> {
        let (stream, item) = job.orient(index / chunk.columns, index % chunk.columns);
        let (reach, items) = (Self::SAMPLE_ITEMS / 2, job.orient(chunk.rows, chunk.columns).1);
        self.check_run(job, chunk, bytes, stream, item.saturating_sub(reach)..items.min(item + reach))
    }

    fn check_run(
        &self,
        job: &Job,
        chunk: Chunk,
        bytes: &[u8],
        stream: u32,
        items: Range<u32>,
    ) -> Result<(), String> {
        let (first_stream, first_item) = job.orient(chunk.row, chunk.column);
        let (whole_stream, width) = (first_stream + u64::from(stream), job.item_bytes() as usize);
        let expected = self.items(job, whole_stream, first_item + u64::from(items.start), items.len() as u32);
        for (item, expected) in items.zip(expected) {
            let (row, column) = job.orient(stream, item);
            let mut found = [0; 8];
            found[..width]
                .copy_from_slice(&bytes[(row * chunk.columns + column) as usize * width..][..width]);
            let (found, item) = (u64::from_le_bytes(found), first_item + u64::from(item));
            if found != expected {
                return Err(format!(
                    "it made {found:#x} for item {item} of stream {whole_stream}, not {expected:#x}"
                ));
            }
        }
        Ok(())
    }

    /// The bits of some items of one stream.
    fn items(&self, job: &Job, stream: u64, item: u64, items: u32) -> Vec<u64> {
        let (span, spent) = job.values_of(item, items);
        let mut values = vec![0u64; (span.end - span.start) as usize];
        self.values.fill(&mut job.state_at(stream, span.start), &mut values);
        let top = |x: u64, bits: u32| (u128::from(x) << bits) / job.generator.range();
        if let Some(bits) = job.packed_bits() {
            let digits = values
                .iter()
                .map(|&x| top(x, bits))
                .flat_map(|x| (0..bits).rev().map(move |bit| x >> bit & 1));
            let mut digits = digits.skip(spent as usize);
            let mut word = || digits.by_ref().take(32).fold(0, |word, digit| word << 1 | digit as u64);
            let item = |_| match job.output {
                Output::F53 => ((word() >> 5 << 26 | word() >> 6) as f64 / (1u64 << 53) as f64).to_bits(),
                _ => word(),
            };
            return (0..items).map(item).collect();
        }
        let item = |x| match job.output {
            Output::Raw => x,
            Output::F32 => (top(x, 24) as f32 / (1 << 24) as f32).to_bits().into(),
            _ => top(x, 32) as u64,
        };
        values.into_iter().map(item).collect()
    }
}
