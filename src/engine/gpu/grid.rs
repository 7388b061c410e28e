//! The output as a grid, and who makes which item of it.
//!
//! In `blocks` a row is a stream. In `interleaved` a column is one. Either way a row down and a column
//! across are each a fixed distance in the sequence, so one shader serves both.

use std::ops::Range;

/// How many hexadecimal digits a row or column has inside a chunk.
pub(super) const LEVELS: u32 = 6;

/// A rectangle of the grid whose items are consecutive in the output: whole rows, or part of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Chunk {
    pub row: u64,
    pub column: u64,
    pub rows: u32,
    pub columns: u32,
}

impl Chunk {
    /// The largest chunk of at most `capacity` items that starts `items`.
    pub fn first_of(items: &Range<u64>, row_items: u64, capacity: u32) -> Self {
        let row = items.start / row_items;
        let column = items.start % row_items;
        let most = (items.end - items.start).min(capacity.into());
        let columns = most.min(row_items - column);
        let rows = if columns == row_items { most / row_items } else { 1 };
        Self { row, column, rows: rows as u32, columns: columns as u32 }
    }

    pub fn items(self) -> u32 {
        self.rows * self.columns
    }
}

/// The `Walk` of `lanes.wgsl`, which explains it.
#[derive(Clone, Copy, Debug, bytemuck::NoUninit)]
#[repr(C)]
pub(super) struct Walk {
    columns: u32,
    lines: u32,
    line_items: u32,
    line_lanes: u32,
    pitch: u32,
    turns: u32,
    pub first_word: u32,
}

/// The way from one item of an invocation to its next.
#[derive(Clone, Copy, Debug)]
pub(super) enum Hop {
    Columns(u32),
    Rows(u32),
}

impl Hop {
    /// A hop that keeps a workgroup's items side by side, for a generator that can make any hop.
    pub fn coalescing(chunk: Chunk, group: u32, turns: u32) -> Self {
        if chunk.rows == 1 || chunk.columns >= group * turns / 4 {
            Self::Columns(group)
        } else {
            Self::Rows(group.div_ceil(chunk.columns))
        }
    }
}

impl Walk {
    pub fn new(chunk: Chunk, hop: Hop, most_turns: u32) -> Self {
        // For a hop across, each row is a line. For a hop down, the whole chunk is one.
        let lines = match hop {
            Hop::Columns(_) => chunk.rows,
            Hop::Rows(_) => 1,
        };
        let line_items = chunk.items() / lines;
        let pitch = match hop {
            Hop::Columns(columns) => columns,
            Hop::Rows(rows) => rows * chunk.columns,
        };
        let turns = most_turns.min(line_items.div_ceil(pitch));
        let line_lanes = line_items.div_ceil(pitch * turns) * pitch;
        Self { columns: chunk.columns, lines, line_items, line_lanes, pitch, turns, first_word: 0 }
    }

    pub fn lanes(&self) -> u32 {
        self.lines * self.line_lanes
    }

    /// The last item of the first invocation, which a device that cuts loops short gets wrong.
    pub fn first_lane_end(&self) -> u32 {
        (self.turns - 1) * self.pitch
    }
}
