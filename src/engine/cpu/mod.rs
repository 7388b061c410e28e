//! A plan's items on the CPU.

mod blocks;
mod interleaved;
mod lane;
mod patch;

use std::sync::Arc;

use num_traits::One;

use self::blocks::BlockProducer;
use self::interleaved::InterleavedProducer;
use self::lane::LaneFiller;
use super::Monitor;
use super::job::{Producer, Workload};
use crate::encode::coder::Coder;
use crate::error::Result;
use crate::generator::jump::JumpTable;
use crate::generator::sequence::Sequence;
use crate::plan::{Layout, Plan};
use crate::simd::Level;

/// Items that stay in the second-level cache from their making to their writing.
const TILE: usize = 1 << 16;
/// From this many interleaved streams on, a row is long enough for a kernel to run along it.
const LONG_ROW: u64 = 128;
/// A block of fewer items than this does not repay the jump to its stream and its kernel's start.
const SHORT_BLOCK: u64 = 128;
/// The items that are made in the time of a seek, for each nanosecond of a jump: a seek is a few jumps,
/// and an item takes about half a nanosecond.
const SEEK_ITEMS_PER_NANO: u64 = 16;
/// Interleaved lanes whose seeks each cost more items than this, and whose states have more words in all
/// than the next, are made by one producer.
const COSTLY_SEEK: u64 = 4096;
const MANY_STATE_WORDS: u64 = 1 << 18;
/// Threads that share the rejection of one stream get so many tiles at a time.
const REJECTION_TILES: usize = 16;

/// The output as lanes of `length` items, each a fixed distance after the last.
pub(super) struct Cpu {
    lanes: LaneFiller,
    level: Option<Level>,
    /// The state at the start of the first lane.
    first: Vec<u64>,
    /// Moves from the start of a lane to that of a later one.
    between: JumpTable,
    length: u64,
    /// How many lanes take turns item by item; 1 if each is made whole.
    interleaved_lanes: u64,
    /// Whether lanes start one value apart and need no coder, so that a kernel can make several at once.
    stacked: bool,
    seek_cost: Option<u64>,
}

impl Cpu {
    pub fn new(plan: &Plan, level: Option<Level>, monitor: &Monitor) -> Result<Self> {
        let generator = plan.generator();
        let streams = plan.streams();
        let coder = Coder::new(generator, &plan.coding, level)?;
        let sequence = |stride| Sequence::new(generator, level, stride, coder.form());
        let count = plan.count().unwrap_or(plan.span.end / streams);
        let interleaved = plan.layout() == Layout::Interleaved && streams > 1;

        // The items at one place of all streams are a row, which is itself a sequence, with the spacing for its
        // stride. Interleaved streams are whole rows, and blocks are rows that take turns. Where it pays, a lane
        // is such a row, and otherwise a stream.
        let sideways = coder.is_one_to_one()
            && streams >= LONG_ROW
            && plan.spacing().bits() > 0
            && (interleaved || (1..SHORT_BLOCK).contains(&count));
        let along_row = if sideways { Some(sequence(plan.spacing())) } else { None };
        let along_row = along_row.filter(Sequence::has_kernel);
        let lanes_are_rows = along_row.is_some();
        let sequence = along_row.unwrap_or_else(|| sequence(plan.leapfrog()));
        let distance = if lanes_are_rows { plan.leapfrog() } else { plan.spacing() };
        let (lane_count, length) = if lanes_are_rows { (count, streams) } else { (streams, count) };
        let interleaved_lanes = if interleaved == lanes_are_rows { 1 } else { lane_count };

        let lane_cost = SEEK_ITEMS_PER_NANO * generator.family().jump_nanos();
        let jump_cost = lane_cost.saturating_mul(interleaved_lanes);
        // If each thread made rows of its own, each would have to find and hold every lane.
        let state_words = interleaved_lanes.saturating_mul(generator.start().len() as u64);
        let shares_columns =
            lane_cost > COSTLY_SEEK && interleaved_lanes > 1 && state_words > MANY_STATE_WORDS;
        let seek_cost = if !generator.can_jump() || shares_columns {
            None
        } else if coder.rejecting().is_some() {
            // Rejection has no jump: a seek makes its lane's earlier items, so lanes must be short.
            let short_blocks = interleaved_lanes == 1 && streams > 1 && length <= TILE as u64;
            short_blocks.then_some(jump_cost + length)
        } else {
            Some(jump_cost)
        };
        Ok(Self {
            level,
            stacked: coder.is_plain() && distance.is_one() && length <= TILE as u64,
            lanes: LaneFiller {
                plan: plan.clone(),
                sequence,
                coder,
                monitor: monitor.clone(),
                parallel: seek_cost.is_none(),
            },
            first: plan.start(level).clone(),
            between: JumpTable::new(generator.family(), level, distance.clone()),
            length,
            interleaved_lanes,
            seek_cost,
        })
    }
}

impl Workload for Cpu {
    fn producer(self: Arc<Self>) -> Result<Box<dyn Producer>> {
        if self.interleaved_lanes == 1 {
            Ok(Box::new(BlockProducer::new(self)))
        } else {
            Ok(Box::new(InterleavedProducer::new(self)))
        }
    }

    fn seek_cost(&self) -> Option<u64> {
        self.seek_cost
    }

    fn tile(&self) -> usize {
        let shares_rejection = self.lanes.parallel && self.lanes.coder.rejecting().is_some();
        if shares_rejection { REJECTION_TILES * TILE } else { TILE }
    }
}
