//! A plan's items on the CPU.

mod blocks;
mod lane;
mod woven;

use std::sync::Arc;

use num_traits::One;

use self::blocks::Blocks;
use self::lane::Lanes;
use self::woven::Interleaved;
use super::Monitor;
use super::job::{Producer, Source};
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

/// The output as lanes of `length` items, each a fixed distance after the last.
pub(super) struct Cpu {
    lanes: Lanes,
    level: Option<Level>,
    first: Vec<u64>,
    between: JumpTable,
    length: u64,
    /// How many lanes take turns item by item; 1 if each is made whole.
    woven: u64,
    /// Whether lanes start one value apart and need no coder, so that a kernel can make several at once.
    stacked: bool,
    seek_cost: Option<u64>,
}

impl Cpu {
    pub fn new(plan: &Plan, level: Option<Level>, monitor: &Monitor) -> Result<Self> {
        let (generator, streams) = (plan.generator(), plan.streams());
        let coder = Coder::new(generator, &plan.coding, level)?;
        let sequence = |stride| Sequence::new(generator, level, stride, coder.form());
        let count = plan.count().unwrap_or(plan.span.end / streams);
        let interleaved = plan.layout() == Layout::Interleaved && streams > 1;
        // A row of interleaved streams is itself a sequence, with the spacing for its stride. Very
        // short blocks are the same seen sideways.
        let sideways = coder.is_one_to_one()
            && streams >= LONG_ROW
            && plan.spacing().bits() > 0
            && (interleaved || count == 1);
        let across = sideways.then(|| sequence(plan.spacing())).filter(Sequence::has_kernel);
        let (sequence, distance, length, woven) = match across {
            Some(across) => (across, plan.leapfrog(), streams, 1),
            None => (sequence(plan.leapfrog()), plan.spacing(), count, if interleaved { streams } else { 1 }),
        };
        // A seek is a few jumps for each lane, and an item takes about half a nanosecond.
        let jumps = (16 * generator.family().jump_nanos()).saturating_mul(woven);
        let seek_cost = match coder.rejecting() {
            _ if !generator.can_jump() => None,
            Some(_) => (woven == 1 && streams > 1 && length <= TILE as u64).then_some(jumps + length),
            None => Some(jumps),
        };
        Ok(Self {
            level,
            stacked: coder.is_plain() && distance.is_one() && length <= TILE as u64,
            lanes: Lanes {
                plan: plan.clone(),
                sequence,
                coder,
                monitor: monitor.clone(),
                parallel: seek_cost.is_none(),
            },
            first: plan.start(level).clone(),
            between: JumpTable::new(generator.family(), level, distance.clone()),
            length,
            woven,
            seek_cost,
        })
    }
}

impl Source for Cpu {
    fn producer(self: Arc<Self>) -> Result<Box<dyn Producer>> {
        Ok(if self.woven == 1 { Box::new(Blocks::new(self)) } else { Box::new(Interleaved::new(self)) })
    }

    fn seek_cost(&self) -> Option<u64> {
        self.seek_cost
    }

    fn tile(&self) -> usize {
        if self.lanes.parallel && self.lanes.coder.rejecting().is_some() { 16 * TILE } else { TILE }
    }
}
