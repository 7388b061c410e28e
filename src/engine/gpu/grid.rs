//! The output as a grid, and who makes which item of it.
//!
//! In `blocks` a row is a stream. In `interleaved` a column is one. Either way a row down and a column
//! across are each a fixed distance in the sequence, so one shader serves both.

use std::ops::Range;

/// How many hexadecimal digits a row or column has inside a chunk.
pub(super) const LEVELS: u32 = 7;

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
    pub fn first_of(items: &Range<u64>, row_items: u64, capacity: u64) -> Self {
        let row = items.start / row_items;
        let column = items.start % row_items;
        let most = (items.end - items.start).min(capacity);
        let columns = most.min(row_items - column);
        let rows = if columns == row_items { most / row_items } else { 1 };
        Self { row, column, rows: rows as u32, columns: columns as u32 }
    }

    pub fn items(self) -> u32 {
        self.rows * self.columns
    }
}

/// The items that an invocation should make, and that it may.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turns {
    pub aim: u32,
    pub most: u32,
}

impl Turns {
    /// Up to this many stretches, a short one at the end of a line is a large share of its starts.
    pub const FEW_STRETCHES: u32 = 8;

    /// The turns of each stretch, in a line that one invocation would need `line_turns` for.
    fn in_line(self, line_turns: u32) -> u32 {
        let whole_stretches = line_turns / self.aim;
        if whole_stretches >= Self::FEW_STRETCHES {
            return self.aim;
        }
        let stretches = whole_stretches.max(line_turns.div_ceil(self.most));
        line_turns.div_ceil(stretches)
    }
}

/// The way from one item of an invocation to its next.
#[derive(Clone, Copy, Debug)]
pub(super) enum Hop {
    Columns(u32),
    Rows(u32),
}

impl Hop {
    /// For a generator that can make any hop: of the two that keep a workgroup's items side by side, the
    /// one that leaves fewer invocations to start.
    pub fn coalescing(grid: Chunk, group: u32, turns: Turns) -> Self {
        let across = Self::Columns(group);
        let down = Self::Rows(group.div_ceil(grid.columns));
        let lanes = |hop| Walk::new(grid, hop, turns).lanes();
        // Rows that are narrower than a workgroup would leave most of it idle.
        if grid.rows > 1 && (grid.columns < group || lanes(down) < lanes(across)) { down } else { across }
    }
}

/// The `Walk` of `lanes.wgsl`, which explains it.
#[derive(Clone, Copy, Debug, Default, bytemuck::NoUninit)]
#[repr(C)]
pub(super) struct Walk {
    columns: u32,
    lines: u32,
    line_items: u32,
    line_lanes: u32,
    pitch: u32,
    pub turns: u32,
    pub first_word: u32,
    pub anchors: u32,
    saving: u32,
}

impl Walk {
    pub fn new(grid: Chunk, hop: Hop, turns: Turns) -> Self {
        // For a hop across, each row is a line. For a hop down, the whole grid is one.
        let lines = match hop {
            Hop::Columns(_) => grid.rows,
            Hop::Rows(_) => 1,
        };
        let line_items = grid.items() / lines;
        let pitch = match hop {
            Hop::Columns(columns) => columns,
            Hop::Rows(rows) => rows * grid.columns,
        };
        let line_turns = line_items.div_ceil(pitch);
        let turns = turns.in_line(line_turns);
        let line_lanes = line_turns.div_ceil(turns) * pitch;
        Self { columns: grid.columns, lines, line_items, line_lanes, pitch, turns, ..Self::default() }
    }

    pub fn lanes(&self) -> u32 {
        self.lines * self.line_lanes
    }

    /// The pass that lays this walk's anchors.
    pub fn saving(&self) -> Self {
        Self { anchors: self.lanes(), saving: 1, ..*self }
    }

    /// The last item of the first invocation, which a device that cuts loops short gets wrong.
    pub fn first_lane_end(&self) -> u32 {
        (self.turns - 1) * self.pitch
    }

    /// The row and column of a lane's first item.
    pub fn start_of(&self, lane: u32) -> (u32, u32) {
        let line = lane / self.line_lanes;
        let in_line = lane % self.line_lanes;
        let in_pitch = in_line % self.pitch;
        let first = line * self.line_items + (in_line - in_pitch) * self.turns + in_pitch;
        (first / self.columns, first % self.columns)
    }

    /// Whether each lane of `other` starts where it does here. Both hop by one row or by one column.
    pub fn covers(&self, other: &Self) -> bool {
        // The starts form a lattice. The last of its first row and the first of its second fix it.
        let across = if other.pitch == 1 { other.line_lanes } else { other.pitch };
        let agrees = |lane| lane >= other.lanes() || self.start_of(lane) == other.start_of(lane);
        self.lanes() >= other.lanes() && agrees(across - 1) && agrees(across)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walk_covers_another_just_where_all_their_starts_agree() {
        for hop in [Hop::Columns(1), Hop::Rows(1)] {
            let mut walks = Vec::new();
            for (rows, columns) in
                [1, 2, 3, 9, 20, 40].into_iter().flat_map(|r| (1..=20).map(move |c| (r, c)))
            {
                let grid = Chunk { row: 0, column: 0, rows, columns };
                walks.extend([2, 4].map(|aim| Walk::new(grid, hop, Turns { aim, most: 5 })));
            }
            for (walk, other) in walks.iter().flat_map(|walk| walks.iter().map(move |other| (walk, other))) {
                let agrees = |lane| lane < walk.lanes() && walk.start_of(lane) == other.start_of(lane);
                assert_eq!(walk.covers(other), (0..other.lanes()).all(agrees), "{walk:?} {other:?}");
            }
        }
    }
}
