//! Lanes that take turns. Each makes a column of a patch at full speed, and the patch is read by rows.

use std::ops::Range;
use std::sync::Arc;

use super::Cpu;
use super::patch::Patch;
use crate::encode::coder::Carry;
use crate::engine::job::Producer;
use crate::error::Result;

/// The most items in a patch.
const PATCH_ITEMS: u64 = 1 << 21;
/// The most items in a column.
const COLUMN_ITEMS: u64 = 4096;
/// Words that are kept from patch to patch. Past it, each patch jumps to its lanes anew.
const KEPT_WORDS: u64 = 1 << 22;
/// What a lane keeps beside its state.
const CARRY_WORDS: u64 = 3;

pub(super) struct InterleavedProducer {
    cpu: Arc<Cpu>,
    next: u64,
    patch: Patch,
    /// The items that the patch holds.
    held: Range<u64>,
    /// The row before which the kept lanes stand.
    kept_row: Option<u64>,
    states: Vec<u64>,
    carries: Vec<Carry>,
}

/// A rectangle of the output, in which a lane is a column: whole rows, or a part of one.
struct Area {
    row: u64,
    first_lane: u64,
    rows: u64,
    columns: u64,
}

impl InterleavedProducer {
    pub fn new(cpu: Arc<Cpu>) -> Self {
        Self {
            cpu,
            next: 0,
            patch: Patch::default(),
            held: 0..0,
            kept_row: None,
            states: Vec::new(),
            carries: Vec::new(),
        }
    }

    /// What the next patch covers, when `wanted` items are asked for.
    fn next_area(&self, wanted: u64) -> Area {
        let row_items = self.cpu.interleaved_lanes;
        let row = self.next / row_items;
        let lane = self.next % row_items;
        if row_items > PATCH_ITEMS {
            // In a part of a row each item costs a jump, so few are made before they are asked for.
            let columns = wanted.clamp(COLUMN_ITEMS, PATCH_ITEMS).min(row_items - lane);
            return Area { row, first_lane: lane, rows: 1, columns };
        }

        // Right after a seek no more is made than is asked for, as another seek may follow.
        let reading_on = self.next == self.held.end;
        let rows_wanted = if reading_on { COLUMN_ITEMS } else { (lane + wanted).div_ceil(row_items) };
        let rows_that_fit = 1 << (PATCH_ITEMS / row_items).ilog2();
        let rows_left = self.cpu.length - row;
        let rows = rows_wanted.min(rows_that_fit).min(COLUMN_ITEMS).min(rows_left);
        Area { row, first_lane: 0, rows, columns: row_items }
    }

    /// Makes a patch that holds the next item.
    ///
    /// Each lane in turn is brought to the patch's first row, and fills its column from there. Getting
    /// there takes two jumps: from the start of the lane before to its own start, and then down to the
    /// row. Both are saved if the last patch ended just above this one and the lanes were kept where
    /// they stopped. Lanes too many to keep all pass through one slot.
    ///
    /// Until the last column is made, nothing counts as held or kept, so an error leaves nothing stale.
    fn make_patch(&mut self, wanted: u64) -> Result<()> {
        let Area { row, first_lane, rows, columns } = self.next_area(wanted);
        let cpu = &*self.cpu;
        let lanes = &cpu.lanes;
        let lanes_in_place = self.kept_row == Some(row);
        self.kept_row = None;
        self.held = 0..0;

        let state_words = cpu.first.len();
        let all_words = cpu.interleaved_lanes.saturating_mul(state_words as u64 + CARRY_WORDS);
        let keep_lanes = all_words <= KEPT_WORDS;
        let slots = if keep_lanes { columns as usize } else { 1 };
        self.states.resize(slots * state_words, 0);
        self.carries.resize(slots, Carry::default());

        let mut lane_start = cpu.first.clone();
        let blank_columns = self.patch.reshape(rows as usize, columns as usize, lanes.width());
        for (index, column) in blank_columns.enumerate() {
            let slot = if keep_lanes { index } else { 0 };
            let state = &mut self.states[slot * state_words..][..state_words];
            let carry = &mut self.carries[slot];
            if !lanes_in_place {
                lanes.monitor.check()?;
                let lanes_ahead = if index == 0 { first_lane } else { 1 };
                cpu.between.advance(&mut lane_start, lanes_ahead);
                state.copy_from_slice(&lane_start);
                *carry = Carry::default();
                lanes.skip(state, carry, row)?;
            }
            lanes.fill(state, carry, column)?;
        }

        self.kept_row = keep_lanes.then_some(row + rows);
        let first_item = row * cpu.interleaved_lanes + first_lane;
        self.held = first_item..first_item + rows * columns;
        lanes.plan.generator().family().status()
    }
}

impl Producer for InterleavedProducer {
    fn seek(&mut self, item: u64) -> Result<()> {
        self.next = item;
        Ok(())
    }

    fn fill(&mut self, mut out: &mut [u8]) -> Result<()> {
        let width = self.cpu.lanes.width();
        while !out.is_empty() {
            let wanted = (out.len() / width) as u64;
            if !self.held.contains(&self.next) {
                self.make_patch(wanted)?;
            }
            let from = (self.next - self.held.start) as usize;
            let items = wanted.min(self.held.end - self.next);
            let (piece, rest) = out.split_at_mut(items as usize * width);
            if width == 4 {
                self.patch.read::<u32>(self.cpu.level, from, piece);
            } else {
                self.patch.read::<u64>(self.cpu.level, from, piece);
            }
            self.next += items;
            out = rest;
        }
        Ok(())
    }
}
