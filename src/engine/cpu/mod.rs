//! A plan's items on the CPU.

mod bands;
mod blocks;
mod interleaved;
mod patch;
mod subsequence;

use std::sync::Arc;

use num_traits::{One, ToPrimitive};

use self::bands::{BandProducer, Bands};
use self::blocks::BlockProducer;
use self::interleaved::InterleavedProducer;
use self::subsequence::SubsequenceFiller;
use super::Monitor;
use super::job::{Producer, Workload};
use crate::encode::coder::Coder;
use crate::error::Result;
use crate::generator::across::{Across, LONGEST_BLOCK_BY_ROWS};
use crate::generator::jump::JumpTable;
use crate::generator::sequence::Sequence;
use crate::plan::{Layout, Plan};
use crate::simd::Level;

/// Items that stay in the second-level cache from their making to their writing.
const TILE: usize = 1 << 16;
/// A tile of values that each take so long takes some 30 ms.
const SLOW_VALUE_NANOS: u64 = 512;
/// From this many interleaved streams on, a row is long enough for a kernel to run along it.
const LONG_ROW: u64 = 128;
/// The same for the coordinates of quasi-random points.
const FEWEST_IN_A_POINT: u64 = 16;
/// The items that are made in the time of a seek, for each nanosecond of a jump: a seek is a few jumps,
/// and an item takes about half a nanosecond.
const SEEK_ITEMS_PER_NANO: u64 = 16;
/// Interleaved subsequences whose seeks each cost more items than this, and whose states have more words in all
/// than the next, are made by one producer.
const COSTLY_SEEK: u64 = 4096;
const MANY_STATE_WORDS: u64 = 1 << 18;
/// Threads that share the rejection of one stream get so many tiles at a time.
const REJECTION_TILES: usize = 16;

/// The order in which an output is made. A *row* is the items at one place of all streams. It is a subsequence
/// of the generator as a stream is, with the spacing for its stride.
enum Strategy {
    /// Blocks, each stream made whole.
    StreamByStream,
    /// Interleaved streams: a piece of each stream is made, and the pieces are transposed.
    StreamsTransposed,
    /// Many interleaved streams, each row made whole, straight into the output.
    RowByRow,
    /// Many interleaved streams, or many short blocks: a few rows of neighbouring streams are made at a time.
    InBands(Across),
}

impl Strategy {
    /// The strategy for `count` items of each stream, and the sequence that makes its subsequences.
    fn choose(plan: &Plan, count: u64, coder: &Coder, level: Option<Level>) -> (Self, Sequence) {
        let generator = plan.generator();
        let streams = plan.streams();
        let sequence = |stride| Sequence::new(generator, level, stride, coder.value_type());
        let stream = sequence(plan.leapfrog());
        let is_interleaved = plan.layout() == Layout::Interleaved && streams > 1;
        let along_streams = if is_interleaved { Self::StreamsTransposed } else { Self::StreamByStream };
        let has_rows = streams > 1 && count > 0 && plan.spacing().bits() > 0 && coder.rejecting().is_none();
        let Some(level) = level.filter(|_| has_rows) else { return (along_streams, stream) };

        if generator.is_quasi_random() {
            // Each point follows from the one before, so rows are quick only where a kernel writes many at once.
            let row = (is_interleaved && coder.is_plain() && streams >= FEWEST_IN_A_POINT)
                .then(|| sequence(plan.spacing()));
            return row
                .filter(Sequence::has_kernel)
                .map_or((along_streams, stream), |row| (Self::RowByRow, row));
        }
        let values = coder.values_for(count);
        if let Some(lanes) = stream.stream_lanes(plan.spacing()) {
            let shape = lanes.shape();
            let pays = match is_interleaved {
                true => streams >= LONG_ROW,
                false => streams >= shape.least_streams as u64 && values <= shape.longest_block as u128,
            };
            let in_bands = || Self::InBands(Across::on_lanes(generator, level, lanes, coder.value_type()));
            return (if pays { in_bands() } else { along_streams }, stream);
        }
        let rows_pay = streams >= LONG_ROW && (is_interleaved || values <= LONGEST_BLOCK_BY_ROWS as u128);
        match rows_pay.then(|| sequence(plan.spacing())).filter(Sequence::has_kernel) {
            Some(row) if (is_interleaved || count == 1) && coder.is_one_to_one() => (Self::RowByRow, row),
            Some(row) => (Self::InBands(Across::by_rows(generator, level, row, plan.leapfrog())), stream),
            None => (along_streams, stream),
        }
    }
}

/// The output as subsequences of `length` items, each a fixed distance after the last: its streams, or its rows.
pub(super) struct Cpu {
    filler: SubsequenceFiller,
    level: Option<Level>,
    /// The state at the start of the first subsequence.
    first: Vec<u64>,
    /// Moves from the start of a subsequence to that of a later one.
    between: JumpTable,
    length: u64,
    /// How many subsequences are transposed into the output; 1 if each is made whole.
    columns: u64,
    /// Whether subsequences start one value apart and need no coder, so that a kernel can make several at once.
    stacked: bool,
    bands: Option<Arc<Bands>>,
    seek_cost: Option<u64>,
}

impl Cpu {
    pub fn new(plan: &Plan, level: Option<Level>, monitor: &Monitor) -> Result<Self> {
        let generator = plan.generator();
        let streams = plan.streams();
        let coder = Coder::new(generator, &plan.coding, level)?;
        let count = plan.count().unwrap_or(plan.span.end / streams);
        let (strategy, sequence) = Strategy::choose(plan, count, &coder, level);
        let (distance, length, columns) = match strategy {
            Strategy::StreamByStream | Strategy::InBands(_) => (plan.spacing(), count, 1),
            Strategy::StreamsTransposed => (plan.spacing(), count, streams),
            Strategy::RowByRow => (plan.leapfrog(), streams, 1),
        };
        let stacked = coder.is_plain() && distance.is_one() && length <= TILE as u64;
        let mut filler = SubsequenceFiller {
            plan: plan.clone(),
            sequence,
            coder,
            monitor: monitor.clone(),
            parallel: false,
        };
        let bands = match strategy {
            Strategy::InBands(across) => Some(Arc::new(Bands::new(
                across,
                &filler,
                streams,
                count,
                plan.layout() != Layout::Interleaved,
            ))),
            _ => None,
        };

        let subsequence_cost = SEEK_ITEMS_PER_NANO * generator.family().jump_nanos();
        let jump_cost = subsequence_cost.saturating_mul(columns);
        // If each thread made rows of its own, each would have to find and hold every subsequence.
        let state_words = columns.saturating_mul(generator.start().len() as u64);
        let shares_columns = subsequence_cost > COSTLY_SEEK && columns > 1 && state_words > MANY_STATE_WORDS;
        let seek_cost = if !generator.can_jump() || shares_columns {
            None
        } else if let Some(bands) = &bands {
            Some(bands.seek_cost(subsequence_cost))
        } else if filler.coder.rejecting().is_some() {
            // Rejection has no jump: a seek makes its subsequence's earlier items, so subsequences must be short.
            let short_blocks = columns == 1 && streams > 1 && length <= TILE as u64;
            short_blocks.then_some(jump_cost + length)
        } else {
            Some(jump_cost)
        };
        filler.parallel = seek_cost.is_none();
        Ok(Self {
            level,
            stacked,
            filler,
            first: plan.start(level).clone(),
            between: JumpTable::new(generator.family(), level, distance.clone()),
            length,
            columns,
            bands,
            seek_cost,
        })
    }
}

impl Workload for Cpu {
    fn producer(self: Arc<Self>) -> Result<Box<dyn Producer>> {
        if let Some(bands) = self.bands.clone() {
            Ok(Box::new(BandProducer::new(self, bands)))
        } else if self.columns == 1 {
            Ok(Box::new(BlockProducer::new(self)))
        } else {
            Ok(Box::new(InterleavedProducer::new(self)))
        }
    }

    fn seek_cost(&self) -> Option<u64> {
        self.seek_cost
    }

    fn tile(&self) -> usize {
        let shares_rejection = self.filler.parallel && self.filler.coder.rejecting().is_some();
        if shares_rejection {
            return REJECTION_TILES * TILE;
        }
        // A run is cancelled between tiles, so they are short where each value costs a slow jump.
        let SubsequenceFiller { plan, sequence, .. } = &self.filler;
        let passed = plan.leapfrog().to_u64().unwrap_or(u64::MAX);
        let value_nanos =
            if sequence.has_kernel() { 1 } else { plan.generator().family().jump_nanos().min(passed) };
        (TILE >> (value_nanos / SLOW_VALUE_NANOS + 1).ilog2()).max(1)
    }
}
