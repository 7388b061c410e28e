//! How much goes into one submission, and how it is shared among invocations. All here is a function of
//! a device's limits and of times, so that it can be tested for devices that are not at hand.
//!
//! Sizes are in the values that the first pass makes.

use std::ops::Range;
use std::time::Duration;

use num_traits::One;

use super::grid::{Chunk, Hop, LEVELS, Turns, Walk};
use super::job::{GpuJob, ShaderOutput};
use super::shaders::{BURST, Target};
use crate::generator::shader::{Advance, Shader, Work};

/// The invocations that fill the largest cards. A chunk aims at twice as many, since it may be cut to
/// half so as to end with a row.
const HARDWARE_LANES: u64 = 1 << 18;
/// A software adapter runs a few dozen at once.
const SOFTWARE_LANES: u64 = 1 << 9;

/// A chunk that is read back is this large at least, so that its submission and check are repaid.
const HOST_BYTES: u64 = 16 << 20;
/// A software adapter's stays in the CPU's cache until it is read.
const SOFTWARE_HOST_BYTES: u64 = 4 << 20;
/// It is this large at most. Three are under way, each in a buffer on the device and one on the host.
const MOST_HOST_BYTES: u64 = 128 << 20;
/// A chunk that stays on the device. Its bits can be counted in 32 bits, as `pack.wgsl` does.
const DEVICE_BYTES: u64 = 256 << 20;

/// The digits of a row and a column that can be other than 0 at once.
const MOST_JUMPS: u32 = LEVELS + 1;
/// An invocation's values should cost this many times its start.
const START_REPAID: u32 = 3;
const MOST_TURNS: u32 = 256;
/// llvmpipe ends all loops, and reports nothing, once an invocation has made 65535 trips.
const MOST_TRIPS: u32 = 56_000;
/// What the code that all families share spends on each value.
const SHARED_WORK: Work = Work { trips: 3, products: 1 };

/// What takes about as long as a variate.
const VARIATE_PRODUCTS: u32 = 3;

/// The products in the first submission: some 2^30 instructions, or 10 ms on a small integrated GPU.
const FIRST_PRODUCTS: u64 = 1 << 25;
/// Fewer values than two workgroups make would take no less time.
const FEWEST_VALUES: u64 = 1 << 12;

/// Where the items end up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Destination {
    Host,
    Device,
}

/// The bounds of one job's chunks on one device.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sizing {
    pub first_values: u64,
    pub most_values: u64,
    /// The invocations that a chunk aims at.
    lanes: u64,
    least_turns: u32,
    most_turns: u32,
    group: u32,
    advance: Advance,
}

/// The work of one submission.
#[derive(Clone, Copy, Debug)]
pub(super) struct Batch {
    pub chunk: Chunk,
    /// The values that the chunk is made from. Unless items are packed, it is the chunk.
    pub grid: Chunk,
    pub hop: Hop,
    pub walk: Walk,
}

impl Sizing {
    pub fn new(
        limits: &wgpu::Limits,
        software: bool,
        job: &GpuJob,
        shader: &Shader,
        to: Destination,
    ) -> Self {
        let group = Target::new(limits, false).group;
        let room = room(limits, group, job, to);
        let value = value_work(job, shader);
        let most_turns = most_turns(value, shader);

        let filling_lanes = if software { SOFTWARE_LANES } else { HARDWARE_LANES };
        let lanes = 2 * filling_lanes;
        let turns_that_fit = whole_bursts((room / filling_lanes) as u32);
        let least_turns = repaying_turns(value, shader).min(turns_that_fit).min(most_turns);

        // An invocation that steps along an interleaved stream has only the chunk's rows to go down.
        let is_bound_to_column = job.interleaved && shader.advance == Advance::BySteps;
        let side_by_side = if is_bound_to_column { lanes.max(job.streams) } else { lanes };
        let repaid = side_by_side.saturating_mul(least_turns.into());
        let host_bytes = if software { SOFTWARE_HOST_BYTES } else { HOST_BYTES };
        let most_values = match to {
            Destination::Host => repaid.max(host_bytes / job.value_bytes()).min(room),
            Destination::Device => room,
        };

        let rows = if is_bound_to_column { most_values / job.streams } else { u64::MAX };
        let turns = job.values_for(job.count).min(rows).clamp(1, least_turns.into());
        let share_of_start = u64::from(MOST_JUMPS * shader.cost.jump.products) / turns;
        let of_variate = if matches!(job.output, ShaderOutput::Variate(_)) { VARIATE_PRODUCTS } else { 0 };
        let products = u64::from(value.products + SHARED_WORK.products + of_variate) + share_of_start;
        let first_values = (FIRST_PRODUCTS / products).max(FEWEST_VALUES).min(most_values);
        Self { first_values, most_values, lanes, least_turns, most_turns, group, advance: shader.advance }
    }

    /// The largest batch of at most `values` values that starts `items`.
    pub fn cut(&self, job: &GpuJob, items: &Range<u64>, values: u64) -> Batch {
        let chunk = Chunk::first_of(items, job.row_items(), capacity(job, values));
        // The turns do not follow the chunk, so that the end of a row fits the anchors of the rest.
        let wanted = values.min(job.values_for(items.end - items.start));
        self.batch(job, chunk, wanted)
    }

    /// The batch that makes `chunk`, among others of about `values` values.
    pub fn batch(&self, job: &GpuJob, chunk: Chunk, values: u64) -> Batch {
        let filling_turns = 1 << (values / self.lanes).max(1).ilog2();
        let turns =
            Turns { aim: filling_turns.clamp(self.least_turns, self.most_turns), most: self.most_turns };

        let (_, item) = job.orient(chunk.row, chunk.column);
        let (streams, items) = job.orient(chunk.rows, chunk.columns);
        let (stream_values, _) = job.values_of(item, items);
        let (rows, columns) = job.orient(streams, (stream_values.end - stream_values.start) as u32);
        let grid = Chunk { rows, columns, ..chunk };
        let hop = match self.advance {
            Advance::ByJumps => Hop::coalescing(grid, self.group, turns),
            Advance::BySteps if job.interleaved => Hop::Rows(1),
            Advance::BySteps => Hop::Columns(1),
        };
        Batch { chunk, grid, hop, walk: Walk::new(grid, hop, turns) }
    }
}

/// The largest buffer that a shader can be given.
pub(super) fn binding_bytes(limits: &wgpu::Limits) -> u64 {
    limits.max_storage_buffer_binding_size.min(limits.max_buffer_size)
}

/// The values that the device's buffers and dispatches allow.
fn room(limits: &wgpu::Limits, group: u32, job: &GpuJob, to: Destination) -> u64 {
    let bytes = match to {
        Destination::Host => binding_bytes(limits).min(MOST_HOST_BYTES),
        Destination::Device => {
            // A caller's buffer is bound from up to one alignment before the chunk.
            let alignment = limits.min_storage_buffer_offset_alignment.into();
            binding_bytes(limits).saturating_sub(alignment).min(DEVICE_BYTES)
        }
    };
    // Each value may have an invocation, and a line's last stretch may leave as many idle.
    let groups = u64::from(limits.max_compute_workgroups_per_dimension).pow(2);
    let by_dispatch = groups.saturating_mul(group.into()) / 2;
    (bytes / job.value_bytes()).min(by_dispatch).max(1)
}

/// The most items in a chunk of at most `values` values, and at least one. Whole rows, if one fits.
fn capacity(job: &GpuJob, values: u64) -> u64 {
    let items = if job.interleaved {
        match job.items_within((values / job.streams).max(1)) * job.streams {
            whole_rows if whole_rows > 0 && job.streams <= values => whole_rows,
            _ => values / job.values_for(1),
        }
    } else {
        match values / job.values_for(job.count).max(1) {
            0 => job.items_within(values),
            rows => rows * job.count,
        }
    };
    items.max(1)
}

/// What the family spends on one value, with the jump over a leapfrog's others.
fn value_work(job: &GpuJob, shader: &Shader) -> Work {
    let Work { trips, products } = shader.cost.value;
    if shader.advance == Advance::ByJumps || job.stride.is_one() {
        return Work { trips, products };
    }
    Work { trips: trips + shader.cost.jump.trips, products: products + shader.cost.jump.products }
}

fn whole_bursts(turns: u32) -> u32 {
    (turns / BURST).max(1) * BURST
}

/// The values that one invocation may make, within the cap on its trips.
fn most_turns(value: Work, shader: &Shader) -> u32 {
    let start_trips = MOST_JUMPS * (shader.cost.jump.trips + 1);
    let turns = MOST_TRIPS.saturating_sub(start_trips) / (value.trips + SHARED_WORK.trips);
    whole_bursts(turns).min(MOST_TURNS)
}

/// The fewest values that repay an invocation's start.
fn repaying_turns(value: Work, shader: &Shader) -> u32 {
    let jumps = if shader.anchor_words.is_some() { 1 } else { MOST_JUMPS };
    let turns = (START_REPAID * jumps * shader.cost.jump.products).div_ceil(value.products.max(1));
    turns.next_multiple_of(shader.cost.batch.max(BURST))
}

/// The size of the next submission, from the times of earlier ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    least: u64,
    most: u64,
    pub values: u64,
    /// How many submissions may go before the next is timed.
    untimed: u32,
}

impl Pace {
    /// A fortieth of the 2 s after which Windows resets a GPU, and short enough for a desktop to draw.
    pub const AIM: Duration = Duration::from_millis(50);
    const MOST_GROWTH: u64 = 4;
    /// A device may have been slow only while its clock rose, or while others used it.
    const BETWEEN_TIMINGS: u32 = 64;

    pub fn new(sizing: &Sizing) -> Self {
        Self { least: sizing.first_values, most: sizing.most_values, values: sizing.first_values, untimed: 0 }
    }

    /// Counts a submission of about `self.values` values, and says whether it must be timed.
    pub fn is_due(&mut self) -> bool {
        let is_due = self.untimed == 0 && self.values < self.most;
        self.untimed = self.untimed.saturating_sub(1);
        is_due
    }

    /// Takes in that `values` took `time`.
    pub fn observe(&mut self, values: u64, time: Duration) {
        let in_time = values as f64 * Self::AIM.div_duration_f64(time);
        let allowed = (in_time as u64).min(Self::MOST_GROWTH * self.values);
        // Powers of two keep the shape of the chunks, and so their anchors, as times wobble.
        let next = if allowed >= self.most { self.most } else { 1 << allowed.max(1).ilog2() };
        let next = next.max(self.least);
        self.untimed = if next > self.values { 0 } else { Self::BETWEEN_TIMINGS };
        self.values = next;
    }

    /// Keeps to half of `values`, which did not fit in memory. Gives false if that is too few.
    pub fn halve(&mut self, values: u64) -> bool {
        self.most = (values / 2).max(1);
        self.least = self.least.min(self.most);
        self.values = self.values.min(self.most);
        self.most >= FEWEST_VALUES
    }
}
