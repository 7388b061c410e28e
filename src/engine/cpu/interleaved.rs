//! Subsequences whose items alternate. Each makes a column of a patch at full speed, and the patch is read by rows.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::Cpu;
use super::patch::Patch;
use crate::encode::coder::Carry;
use crate::engine::job::Producer;
use crate::error::Result;

/// The most items in a patch.
const PATCH_ITEMS: u64 = 1 << 21;
/// The most items in a column.
const COLUMN_ITEMS: u64 = 4096;
/// Words that are kept from patch to patch. Past it, each patch jumps to its subsequences anew.
const KEPT_WORDS: u64 = 1 << 22;
/// The same for a producer that works alone: 53,000 Mersenne Twisters.
const KEPT_WORDS_ALONE: u64 = 1 << 24;
/// What a subsequence keeps beside its state.
const CARRY_WORDS: u64 = 3;

pub(super) struct InterleavedProducer {
    cpu: Arc<Cpu>,
    next: u64,
    patch: Patch,
    /// The items that the patch holds.
    held: Range<u64>,
    /// The row before which the kept subsequences stand.
    kept_row: Option<u64>,
    states: Vec<u64>,
    carries: Vec<Carry>,
}

/// A rectangle of the output, in which a subsequence is a column: whole rows, or a part of one.
struct Area {
    row: u64,
    first_subsequence: u64,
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
        let row_items = self.cpu.columns;
        let row = self.next / row_items;
        let subsequence = self.next % row_items;
        if row_items > PATCH_ITEMS {
            // In a part of a row each item costs a jump, so few are made before they are asked for.
            let columns = wanted.clamp(COLUMN_ITEMS, PATCH_ITEMS).min(row_items - subsequence);
            return Area { row, first_subsequence: subsequence, rows: 1, columns };
        }

        // Right after a seek no more is made than is asked for, as another seek may follow.
        let reading_on = self.next == self.held.end;
        let rows_wanted = if reading_on { COLUMN_ITEMS } else { (subsequence + wanted).div_ceil(row_items) };
        let rows_that_fit = 1 << (PATCH_ITEMS / row_items).ilog2();
        let rows_left = self.cpu.length - row;
        let rows = rows_wanted.min(rows_that_fit).min(COLUMN_ITEMS).min(rows_left);
        Area { row, first_subsequence: 0, rows, columns: row_items }
    }

    /// Makes a patch that holds the next item. A lone producer shares its columns among the pool's threads.
    ///
    /// Until the last column is made, nothing counts as held or kept, so an error leaves nothing stale.
    fn make_patch(&mut self, wanted: u64) -> Result<()> {
        let Area { row, first_subsequence, rows, columns } = self.next_area(wanted);
        let cpu = &*self.cpu;
        let in_place = self.kept_row == Some(row);
        self.kept_row = None;
        self.held = 0..0;

        let threads = if cpu.filler.may_use_pool() { rayon::current_num_threads() } else { 1 };
        let strip_columns = (columns as usize).div_ceil(threads);
        let keeps_states = keeps_states(cpu);
        let strip_slots = if keeps_states { strip_columns } else { 1 };
        let slots = strip_slots * (columns as usize).div_ceil(strip_columns);
        // Kept subsequences must stay in their slots, whatever the number of threads.
        self.states.resize(self.states.len().max(slots * cpu.first.len()), 0);
        self.carries.resize(self.carries.len().max(slots), Carry::default());

        let strips = (self.patch.reshape(rows as usize, columns as usize, cpu.filler.width(), strip_columns))
            .zip(self.states.chunks_mut(strip_slots * cpu.first.len()))
            .zip(self.carries.chunks_mut(strip_slots))
            .zip((first_subsequence..).step_by(strip_columns));
        let mut strips = strips.map(|(((columns, states), carries), first_subsequence)| Strip {
            first_subsequence,
            columns,
            states,
            carries,
        });
        if threads == 1 {
            strips.try_for_each(|strip| strip.fill(cpu, row, in_place))?;
        } else {
            strips.par_bridge().try_for_each(|strip| strip.fill(cpu, row, in_place))?;
        }

        self.kept_row = keeps_states.then_some(row + rows);
        let first_item = row * cpu.columns + first_subsequence;
        self.held = first_item..first_item + rows * columns;
        cpu.filler.plan.generator().family().status()
    }
}

/// Whether each subsequence's state stays from patch to patch.
fn keeps_states(cpu: &Cpu) -> bool {
    let all_words = cpu.columns.saturating_mul(cpu.first.len() as u64 + CARRY_WORDS);
    let most_words = if cpu.seek_cost.is_none() { KEPT_WORDS_ALONE } else { KEPT_WORDS };
    cpu.columns <= PATCH_ITEMS && all_words <= most_words
}

/// Neighbouring columns of a patch, and the slots of their subsequences: one each, or one that all pass through.
struct Strip<'a, Columns> {
    first_subsequence: u64,
    columns: Columns,
    states: &'a mut [u64],
    carries: &'a mut [Carry],
}

impl<'a, Columns: Iterator<Item = &'a mut [u8]>> Strip<'a, Columns> {
    /// Unless the subsequences are `in_place`, where the last patch left them, each takes one jump from the subsequence
    /// before to reach `row`.
    fn fill(self, cpu: &Cpu, row: u64, in_place: bool) -> Result<()> {
        let filler = &cpu.filler;
        let state_words = cpu.first.len();
        let mut at_row = cpu.first.clone();
        if !in_place {
            filler.jump_towards(&mut at_row, row);
        }
        let mut to_next = self.first_subsequence;
        for (column, slot) in self.columns.zip((0..self.carries.len()).cycle()) {
            let state = &mut self.states[slot * state_words..][..state_words];
            let carry = &mut self.carries[slot];
            filler.monitor.check()?;
            if !in_place {
                cpu.between.advance(&mut at_row, to_next);
                to_next = 1;
                state.copy_from_slice(&at_row);
                *carry = Carry::default();
                filler.finish_skip(state, carry, row)?;
            }
            filler.fill(state, carry, column)?;
        }
        Ok(())
    }
}

impl Producer for InterleavedProducer {
    fn seek(&mut self, item: u64) -> Result<()> {
        self.next = item;
        Ok(())
    }

    fn fill(&mut self, mut out: &mut [u8]) -> Result<()> {
        let width = self.cpu.filler.width();
        while !out.is_empty() {
            let wanted = (out.len() / width) as u64;
            if !self.held.contains(&self.next) {
                self.make_patch(wanted)?;
            }
            let from = (self.next - self.held.start) as usize;
            let items = wanted.min(self.held.end - self.next);
            let (piece, rest) = out.split_at_mut(items as usize * width);
            self.patch.columns().read(self.cpu.level, width, from, piece);
            self.next += items;
            out = rest;
        }
        Ok(())
    }
}
