//! The output as a grid, and which invocation makes which cell of it.
//!
//! In `blocks` a row is a stream. In `interleaved` a column is one. Either way a row down and a column
//! across are each a fixed distance in the sequence, so one shader serves both.

use std::ops::Range;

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

/// The cells that one invocation should make, and that it may. Both are multiples of the granule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub aim: u32,
    pub most: u32,
    pub granule: u32,
}

impl Stretch {
    /// Up to this many stretches, a short one at the end of a line is a large share of its starts.
    pub const FEW: u32 = 8;

    /// The cells of each stretch, in a line of which one invocation alone would make `cells`.
    fn in_line(self, cells: u32) -> u32 {
        let whole_stretches = cells / self.aim;
        if whole_stretches >= Self::FEW {
            return self.aim;
        }
        let stretches = whole_stretches.max(cells.div_ceil(self.most));
        cells.div_ceil(stretches).next_multiple_of(self.granule).min(cells)
    }
}

/// The way from one cell of an invocation to its next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stride {
    Columns(u32),
    Rows(u32),
}

/// The `Walk` of `walk.wgsl`, which explains it.
#[derive(Clone, Copy, Debug, Default, bytemuck::NoUninit)]
#[repr(C)]
pub(super) struct Walk {
    columns: u32,
    lines: u32,
    line_cells: u32,
    line_invocations: u32,
    pitch: u32,
    pub cells: u32,
    pub first: u32,
    pub spent_bits: u32,
    pub stream_jumps: u32,
    pub chunk_words: u32,
    pub anchors: u32,
    pub saves_anchors: u32,
}

impl Walk {
    /// Over a grid of so many rows and columns of cells.
    pub fn new(rows: u32, columns: u32, stride: Stride, stretch: Stretch) -> Self {
        // For a stride across, each row is a line. For a stride down, the whole grid is one.
        let (lines, pitch) = match stride {
            Stride::Columns(across) => (rows, across.min(columns)),
            Stride::Rows(down) => (1, down.min(rows) * columns),
        };
        let line_cells = rows * columns / lines;
        let cells_alone = line_cells.div_ceil(pitch);
        let cells = stretch.in_line(cells_alone);
        let line_invocations = cells_alone.div_ceil(cells) * pitch;
        Self { columns, lines, line_cells, line_invocations, pitch, cells, ..Self::default() }
    }

    pub fn invocations(&self) -> u32 {
        self.lines * self.line_invocations
    }

    /// The last cell of the first invocation, which a device that cuts loops short gets wrong.
    pub fn first_stretch_end(&self) -> u32 {
        (self.cells - 1) * self.pitch
    }

    /// The row and column of an invocation's first cell.
    fn start_of(&self, invocation: u32) -> (u32, u32) {
        let line = invocation / self.line_invocations;
        let in_line = invocation % self.line_invocations;
        let in_pitch = in_line % self.pitch;
        let first = line * self.line_cells + (in_line - in_pitch) * self.cells + in_pitch;
        (first / self.columns, first % self.columns)
    }

    /// Whether each invocation of `other` starts where it does here. Both stride by one row or by one column.
    pub fn covers(&self, other: &Self) -> bool {
        // The starts form a lattice. The last of its first row and the first of its second fix it.
        let across = if other.pitch == 1 { other.line_invocations } else { other.pitch };
        let agrees =
            |number| number >= other.invocations() || self.start_of(number) == other.start_of(number);
        self.invocations() >= other.invocations() && agrees(across - 1) && agrees(across)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walk_covers_another_just_where_all_their_starts_agree() {
        for stride in [Stride::Columns(1), Stride::Rows(1)] {
            let mut walks = Vec::new();
            for (rows, columns) in
                [1, 2, 3, 9, 20, 40].into_iter().flat_map(|r| (1..=20).map(move |c| (r, c)))
            {
                walks.extend(
                    [2, 4].map(|aim| Walk::new(rows, columns, stride, Stretch { aim, most: 6, granule: 2 })),
                );
            }
            for (walk, other) in walks.iter().flat_map(|walk| walks.iter().map(move |other| (walk, other))) {
                let agrees =
                    |number| number < walk.invocations() && walk.start_of(number) == other.start_of(number);
                assert_eq!(walk.covers(other), (0..other.invocations()).all(agrees), "{walk:?} {other:?}");
            }
        }
    }
}
