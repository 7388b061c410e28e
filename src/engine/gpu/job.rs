//! What the device is asked to make.

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::One;

use super::grid::Chunk;
use crate::encode::coding::{Coding, Emit};
use crate::encode::dist::{Input, Sampler, Single};
use crate::encode::pack::Packer;
use crate::error::{Result, refuse};
use crate::generator::Generator;
use crate::generator::family::State;
use crate::generator::jump::{self, JumpTable};
use crate::generator::shader::{Advance, Shader, Work};
use crate::generator::value_type::{F53_FIRST_BITS, Native, UniformRule};
use crate::plan::{Layout, Plan};

/// A shader with no more products for a value waits for a card's memory, and not for its arithmetic.
const LIGHT_PRODUCTS: u32 = 3;
/// So many modular products take about as long as a variate or a double.
const COSTLY_ITEM_PRODUCTS: u32 = 3;

/// Whether the generator runs on a GPU.
pub(crate) fn has_shader(generator: &Generator) -> bool {
    generator.family().shader(generator.start()).is_some()
}

/// The items that a shader can make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ShaderOutput {
    Raw,
    Scaled,
    F32,
    /// An f32 of some bits of the value, as [`Native::Single`].
    Field {
        shift: u32,
        bits: u32,
    },
    /// The generator's own double.
    F64,
    /// So many packed words.
    Packed {
        words: u32,
    },
    /// A double made of two packed words, of which the first gives so many bits.
    F53 {
        first_bits: u32,
    },
    Variate(Single),
}

impl ShaderOutput {
    /// The plan's items, if a shader can make them exactly. The others need arithmetic on doubles.
    pub fn of(plan: &Plan) -> Option<Self> {
        let generator = plan.generator();
        let double = (!matches!(generator.uniform_rule(), UniformRule::Sum(_))).then_some(Self::F64);
        match plan.coding {
            Coding::Emit(Emit::Raw) => Some(Self::Raw),
            Coding::Emit(Emit::Scaled) => Some(Self::Scaled),
            Coding::Emit(Emit::F32) => Some(Self::F32),
            Coding::Emit(Emit::F64) => double,
            Coding::Emit(Emit::Packed) if Packer::new(generator.range()).bits() == 32 => Some(Self::Scaled),
            Coding::Emit(Emit::Packed) => Some(Self::Packed { words: 1 }),
            Coding::Emit(Emit::F53) => Some(Self::F53 { first_bits: F53_FIRST_BITS }),
            Coding::Emit(Emit::Native) => match generator.native() {
                Ok(Native::TwoWords(first_bits)) => Some(Self::F53 { first_bits }),
                Ok(Native::Single { shift, bits }) => Some(Self::Field { shift, bits }),
                Ok(Native::Uniform) => double,
                _ => None,
            },
            Coding::Dist(ref dist) => dist.single().map(Self::Variate),
        }
    }

    /// What the CPU needs to finish the plan's items: raw values, unless a variate takes packed words.
    pub fn unfinished(plan: &Plan) -> Self {
        let Coding::Dist(dist) = &plan.coding else { return Self::Raw };
        match Sampler::new(dist, plan.generator().range(), None).map(|sampler| sampler.input()) {
            Ok(Input::F53) => Self::F53 { first_bits: F53_FIRST_BITS },
            Ok(Input::Packed { words }) => Self::Packed { words: words as u32 },
            _ => Self::Raw,
        }
    }
}

/// A plan as a shader sees it.
pub(super) struct GpuJob {
    pub generator: Generator,
    pub shader: Shader,
    /// False for the shader that stores a constant, whose items are not the generator's.
    pub is_checked: bool,
    /// The state before the first value of the first stream.
    pub first: State,
    pub spacing: BigUint,
    pub stride: BigUint,
    pub streams: u64,
    /// Items in each stream.
    pub count: u64,
    pub interleaved: bool,
    pub output: ShaderOutput,
    /// How many bits each value gives, if items are cut from a stream of bits.
    pub packed_bits: Option<u32>,
    by_streams: JumpTable,
    by_values: JumpTable,
}

impl GpuJob {
    pub fn new(plan: &Plan, output: ShaderOutput) -> Result<Self> {
        let generator = plan.generator();
        let first = plan.start(None).clone();
        let Some(shader) = generator.family().shader(&first) else {
            let name = generator.preset().name();
            refuse!(
                Unavailable,
                "{name} has no shader, so it runs on the CPU only; choose a CPU backend, such as auto"
            );
        };
        let streams = plan.streams();
        let is_packed = matches!(output, ShaderOutput::Packed { .. } | ShaderOutput::F53 { .. });
        Ok(Self {
            generator: generator.clone(),
            shader,
            is_checked: true,
            first,
            spacing: plan.spacing().clone(),
            stride: plan.leapfrog().clone(),
            streams,
            count: plan.count().unwrap_or(plan.span.end / streams),
            interleaved: plan.layout() == Layout::Interleaved && streams > 1,
            output,
            packed_bits: is_packed.then(|| Packer::new(generator.range()).bits()),
            by_streams: JumpTable::new(generator.family(), None, plan.spacing().clone()),
            by_values: JumpTable::new(generator.family(), None, plan.leapfrog().clone()),
        })
    }

    /// A job of as many bytes for the shader that stores a constant.
    pub fn constant(self) -> Self {
        let output = if self.item_words() > 1 { ShaderOutput::F64 } else { ShaderOutput::Scaled };
        Self { shader: Shader::constant(), is_checked: false, output, packed_bits: None, ..self }
    }

    pub fn is_wide(&self) -> bool {
        self.generator.range() > 1 << 32
    }

    pub fn has_leapfrog(&self) -> bool {
        !self.stride.is_one()
    }

    /// What the family spends on one value, with the jump over a leapfrog's others.
    pub fn value_work(&self) -> Work {
        let Work { trips, products } = self.shader.cost.value;
        let jump = self.shader.cost.jump;
        match self.shader.advance {
            Advance::BySteps { .. } if self.has_leapfrog() => {
                Work { trips: trips + jump.trips, products: products + jump.products }
            }
            Advance::ByBlocks { .. } if self.has_leapfrog() => Work { trips, products: 4 * products },
            _ => Work { trips, products },
        }
    }

    /// The products that go into a value, and into the item that is made of it.
    pub fn products_with_item(&self) -> u32 {
        let is_costly = matches!(self.output, ShaderOutput::Variate(_) | ShaderOutput::F64);
        self.value_work().products + u32::from(is_costly) * COSTLY_ITEM_PRODUCTS
    }

    /// Whether a card makes the items faster than it can store them.
    pub fn is_light(&self) -> bool {
        self.products_with_item() <= LIGHT_PRODUCTS
    }

    pub fn item_words(&self) -> u32 {
        match self.output {
            ShaderOutput::F53 { .. } | ShaderOutput::F64 => 2,
            ShaderOutput::Raw if self.is_wide() => 2,
            ShaderOutput::Packed { words } => words,
            _ => 1,
        }
    }

    pub fn item_bytes(&self) -> u64 {
        4 * u64::from(self.item_words())
    }

    pub fn bytes_of(&self, chunk: Chunk) -> u64 {
        u64::from(chunk.items()) * self.item_bytes()
    }

    /// Turns a stream and a place in it into a row and a column, and back.
    pub fn orient<T>(&self, first: T, second: T) -> (T, T) {
        if self.interleaved { (second, first) } else { (first, second) }
    }

    /// A lone stream's row has no end, so that a chunk may run on to the end of a cell.
    pub fn row_items(&self) -> u64 {
        let (_, columns) = self.orient(self.streams, self.count);
        if self.streams == 1 { u64::MAX } else { columns }
    }

    /// The bits of its stream that an item takes, and that a value gives.
    fn item_and_value_bits(&self) -> (u128, u128) {
        let item_bits = 32 * self.item_words();
        (item_bits.into(), self.packed_bits.unwrap_or(item_bits).into())
    }

    /// The values of a stream that these items of it are made from, and how many bits of the first
    /// belong to earlier items.
    pub fn values_of(&self, item: u64, items: u64) -> (Range<u128>, u32) {
        let (item_bits, bits) = self.item_and_value_bits();
        let start = u128::from(item) * item_bits;
        let end = start + u128::from(items) * item_bits;
        (start / bits..end.div_ceil(bits), (start % bits) as u32)
    }

    /// The items of a stream that `values` make.
    pub fn items_within(&self, values: u32) -> u64 {
        let (item_bits, bits) = self.item_and_value_bits();
        (u128::from(values) * bits / item_bits) as u64
    }

    /// The distance in the sequence of so many rows and columns, which must hold whole values.
    pub fn distance_of(&self, rows: u64, columns: u64) -> BigUint {
        let (streams, items) = self.orient(rows, columns);
        let (values, spent_bits) = self.values_of(items, 0);
        debug_assert_eq!(spent_bits, 0);
        &self.spacing * streams + &self.stride * values.start
    }

    /// The state before a value of a stream. In a long run this makes no new jump, and applies a few.
    pub fn state_at(&self, stream: u64, value: u128) -> State {
        let mut state = self.first.clone();
        self.by_streams.advance(&mut state, stream);
        match u64::try_from(value) {
            Ok(value) => self.by_values.advance(&mut state, value),
            Err(_) => jump::forward(self.generator.family(), None, &(&self.stride * value))(&mut state),
        }
        state
    }
}
