//! The shape of a job's shader: what one trip of its loop makes, and how that is stored.

use num_bigint::BigUint;
use num_integer::Integer;

use super::job::GpuJob;
use super::target::{Target, WAVE};
use crate::generator::shader::{Advance, Batch};

/// Quads start at items whose numbers are multiples of this, which fixes where in a value or a block they begin.
pub(super) const QUAD_ITEMS: u64 = 4;
/// With fewer bits from a value, a quad would take too many values to hold in registers.
const FEWEST_QUAD_BITS: u32 = 8;
/// The values of a trip, unless packing asks for another number. Philox needs just so many.
const TRIP_VALUES: u32 = 4;
/// With so many interleaved streams, one item of each fills 64 bytes.
const WIDE_ROW: u64 = 16;
/// The bytes that a team stores at once. Half a cache line takes half the workgroup memory, so that twice as many
/// invocations fit on a card. That gains more than it loses unless the shader is light.
const CACHE_LINE: u32 = 128;
/// What `stores/staged.wgsl` keeps for each invocation beside its cells.
const SPAN_BYTES: u32 = 8;

/// What one store writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cell {
    /// Four words, at a multiple of 16 bytes.
    Quad,
    /// One item. It serves rows and buffers that quads do not fit.
    Item,
}

impl Cell {
    /// The widest that suits the job's rows.
    pub fn widest(job: &GpuJob) -> Self {
        let fits_rows = job.streams == 1 || job.row_items().is_multiple_of(QUAD_ITEMS);
        let has_few_values = job.packed_bits.is_none_or(|bits| bits >= FEWEST_QUAD_BITS);
        // A quad of four streams would cost an invocation that steps four starts and four states.
        let stays_in_stream = job.interleaved && !jumps_anywhere(job);
        if fits_rows && has_few_values && !stays_in_stream { Self::Quad } else { Self::Item }
    }
}

fn jumps_anywhere(job: &GpuJob) -> bool {
    match job.shader.advance {
        Advance::ByJumps => true,
        Advance::ByBlocks { .. } => job.has_leapfrog(),
        Advance::BySteps { .. } => false,
    }
}

/// Which cells an invocation makes, and how the stores of neighbours come to fill cache lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    /// Neighbours take neighbouring cells, and jump over each other's. A jump along a stream passes a
    /// multiple of `period` cells, which hold whole values.
    Jumping { period: u32 },
    /// Each steps down the column of one of many interleaved streams.
    DownColumns,
    /// Each steps along a stream, and a team swaps cells through workgroup memory.
    Staged { team: u32, team_stride: u32 },
}

/// The runs of consecutive values in a trip, as `trip.wgsl` describes them. Unless items are packed, a run is
/// one value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Runs {
    pub count: u32,
    pub values: u32,
    pub words: u32,
    /// The most bits of a run's first value that belong to earlier items.
    pub most_spent_bits: u32,
    /// Whether a run starts with the last value of the run before.
    pub carries: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub cell: Cell,
    pub cell_items: u32,
    pub trip_cells: u32,
    pub runs: Runs,
    pub batch: Option<Batch>,
    pub order: Order,
    /// Invocations in a workgroup.
    pub group: u32,
    /// Whether each trip of a Philox starts a block.
    pub has_whole_blocks: bool,
}

impl Shape {
    pub fn new(job: &GpuJob, cell: Cell, target: &Target) -> Self {
        let Target { limits, tuning, .. } = target;
        let cell_words = if cell == Cell::Quad { 4 } else { job.item_words() };
        let runs = Runs::new(job, cell_words);
        let trip_cells = runs.count * runs.words / cell_words;
        let has_whole_blocks = cell == Cell::Quad
            && job.shader.advance == Advance::ByBlocks { first_word: 0 }
            && !job.has_leapfrog()
            && (job.streams == 1 || job.spacing.is_multiple_of(&BigUint::from(TRIP_VALUES)));

        let most = limits.max_compute_workgroup_size_x.min(limits.max_compute_invocations_per_workgroup);
        let mut group = (most.min(tuning.group) / WAVE).max(1) * WAVE;
        let order = if jumps_anywhere(job) || (has_whole_blocks && trip_cells == 1) {
            Order::Jumping { period: job.packed_bits.map_or(1, |bits| bits / bits.gcd(&(32 * runs.words))) }
        } else if job.interleaved && job.streams >= WIDE_ROW {
            Order::DownColumns
        } else {
            let line = tuning.line.unwrap_or(if job.is_light() { CACHE_LINE } else { CACHE_LINE / 2 });
            let line_cells = line / (4 * cell_words);
            let team_of = |stride: u32| line_cells.div_ceil(stride).next_power_of_two().max(trip_cells);
            group = group.min(limits.max_compute_workgroup_storage_size / (line + SPAN_BYTES));
            let streams = if job.interleaved { job.streams as u32 } else { 1 };
            let team_stride = if streams * team_of(streams) <= group { streams } else { 1 };
            let team = team_of(team_stride).min(1 << group.ilog2());
            let whole_waves = (team * team_stride).lcm(&WAVE);
            group -= group % if whole_waves <= group { whole_waves } else { team * team_stride };
            // A barrier costs nothing in a workgroup of one wave.
            group = group.min(target.wave.next_multiple_of(whole_waves));
            Order::Staged { team, team_stride }
        };
        let batch = job.shader.cost.batch.map(|batch_of| batch_of(runs.count * runs.values));
        let cell_items = cell_words / job.item_words();
        Self { cell, cell_items, trip_cells, runs, batch, order, group, has_whole_blocks }
    }

    pub fn trip_values(&self) -> u32 {
        self.runs.count * self.runs.values
    }

    pub fn batch_trips(&self) -> u32 {
        self.batch.map_or(1, |batch| batch.trips)
    }

    /// An invocation wastes no work if it makes a multiple of so many cells.
    pub fn granule(&self) -> u32 {
        match self.order {
            Order::Staged { team, .. } => team,
            Order::Jumping { .. } | Order::DownColumns => self.batch_trips() * self.trip_cells,
        }
    }
}

impl Runs {
    fn new(job: &GpuJob, cell_words: u32) -> Self {
        let item_words = job.item_words();
        let Some(bits) = job.packed_bits else {
            return Self {
                count: TRIP_VALUES,
                values: 1,
                words: item_words,
                most_spent_bits: 0,
                carries: false,
            };
        };
        // The words that a cell has of one stream.
        let own_words = if job.interleaved { item_words } else { cell_words };
        let most_spent_bits = bits - bits.gcd(&(32 * own_words));
        if matches!(job.shader.advance, Advance::BySteps { .. }) {
            let carries = most_spent_bits > 0;
            let values = (most_spent_bits + 4 * 32) / bits + u32::from(carries);
            return Self { count: 1, values, words: 4, most_spent_bits, carries };
        }
        let values = (most_spent_bits + 32 * own_words).div_ceil(bits);
        let in_cell = cell_words / own_words;
        let cells = (TRIP_VALUES / (in_cell * values)).max(1);
        Self { count: cells * in_cell, values, words: own_words, most_spent_bits, carries: false }
    }
}
