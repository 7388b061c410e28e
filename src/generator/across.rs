//! Values across streams. A *row* is the values at one place of neighbouring streams.

use bytemuck::cast_slice;
use num_bigint::BigUint;

use super::Generator;
use super::family::{BandShape, Jump, StreamLanes};
use super::jump;
use super::sequence::Sequence;
use super::value_type::{Converter, ValueType};
use crate::simd::Level;

/// Makes bands of rows, and turns parts of them into one value type.
pub(crate) struct Across {
    pub lanes: Box<dyn StreamLanes>,
    /// The type of the values in a band.
    pub band_type: ValueType,
    /// `None` if those values already have the type that is wanted.
    converter: Option<Converter>,
}

impl Across {
    /// By lanes of the family's own, which make raw values.
    pub fn on_lanes(
        generator: &Generator,
        level: Level,
        lanes: Box<dyn StreamLanes>,
        value_type: ValueType,
    ) -> Self {
        let range = generator.range();
        let converter = (!value_type.is_raw(range))
            .then(|| Converter::new(range, generator.uniform_rule().clone(), value_type, Some(level)));
        Self { lanes, band_type: ValueType::raw(range), converter }
    }

    /// By `row`, a sequence whose stride is the spacing. Each row starts `leapfrog` values after the last.
    pub fn by_rows(generator: &Generator, level: Level, row: Sequence, leapfrog: &BigUint) -> Self {
        let band_type = row.value_type();
        let to_next_row = jump::forward(generator.family(), Some(level), leapfrog);
        Self { lanes: Box::new(StridedRows { row, to_next_row }), band_type, converter: None }
    }

    pub fn needs_conversion(&self) -> bool {
        self.converter.is_some()
    }

    /// Writes values of a band in the type that is wanted.
    pub fn convert(&self, values: &[u8], out: &mut [u8]) {
        match (&self.converter, self.band_type) {
            (None, _) => out.copy_from_slice(values),
            (Some(converter), ValueType::U32) => converter.convert::<u32>(cast_slice(values), out),
            (Some(converter), _) => converter.convert::<u64>(cast_slice(values), out),
        }
    }
}

/// Its place is the state of the first stream alone.
struct StridedRows {
    row: Sequence,
    to_next_row: Jump,
}

impl StridedRows {
    /// Each row pays for the start of a kernel.
    pub const SHAPE: BandShape =
        BandShape { least_rows: 16, least_streams: 1024, group: 1, longest_block: 191 };
}

/// The most values in a stream for which [`Across::by_rows`] beats a stream at a time.
pub(crate) const LONGEST_BLOCK_BY_ROWS: usize = StridedRows::SHAPE.longest_block;

impl StreamLanes for StridedRows {
    fn shape(&self) -> BandShape {
        Self::SHAPE
    }

    fn fill_rows(&self, first: &mut [u64], streams: usize, out: &mut [u8]) {
        let mut state = first.to_vec();
        for row in out.chunks_exact_mut(streams * self.row.value_type().width()) {
            state.copy_from_slice(first);
            self.row.fill(&mut state, row);
            (self.to_next_row)(first);
        }
    }
}
