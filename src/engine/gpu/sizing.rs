//! How much goes into one chunk, and how it is shared among invocations. All here is a function of a device's
//! limits, so that it can be tested for devices that are not at hand.

use std::ops::Range;

use num_integer::Integer;

use super::grid::{Chunk, Stretch, Stride, Walk};
use super::job::GpuJob;
use super::shape::{Order, Shape};
use super::target::{Target, WAVE};
use crate::generator::shader::{Advance, Work};

/// A software adapter runs a few dozen invocations at once.
const SOFTWARE_INVOCATIONS: u64 = 1 << 10;
/// It runs the lanes of one vector to their end before it starts the next, so a longer stride would scatter its stores.
const SOFTWARE_LANES: u32 = 8;

/// A chunk that is read back is this large at least, so that its submission and check are repaid.
const HOST_BYTES: u64 = 16 << 20;
/// A software adapter's stays in the CPU's cache until it is read.
const SOFTWARE_HOST_BYTES: u64 = 4 << 20;
/// It is this large at most. It takes a buffer on the device, and a few such are on the host.
const MOST_HOST_BYTES: u64 = 128 << 20;
/// The shaders count a chunk's values in 32 bits.
const MOST_VALUES: u32 = 1 << 31;
/// A chunk that ends within a row has a multiple of so many items, so that the next starts on a cache line.
const LINE_ITEMS: u64 = 64;

/// The hexadecimal digits of an invocation's distance from its chunk's corner that can be other than 0.
const MOST_JUMPS: u32 = 9;
/// An invocation's values should cost this many times its start.
const START_REPAID: u32 = 3;
const FEWEST_STRETCH_ITEMS: u32 = 16;
const MOST_STRETCH_ITEMS: u32 = 512;
/// A card stores faster the nearer together its workgroups write: an H100 by 6% with stretches this short.
const LIGHT_STRETCH_ITEMS: u32 = 64;
/// llvmpipe ends all loops, and reports nothing, once an invocation has made 65535 trips.
const MOST_TRIPS: u32 = 56_000;
/// The work that the code shared by all families does for each value.
const SHARED_WORK: Work = Work { trips: 3, products: 1 };

/// The products in the first submission: some 2^30 instructions, or 10 ms on a small integrated GPU.
const FIRST_PRODUCTS: u64 = 1 << 25;
/// Fewer items than two workgroups make would take no less time.
pub(super) const FEWEST_ITEMS: u64 = 1 << 12;

/// Where the items end up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Destination {
    Host,
    Device,
}

/// The items that the device's buffers and dispatches allow in a chunk.
fn room(target: &Target, job: &GpuJob, shape: &Shape, to: Destination) -> u64 {
    let bytes = match to {
        Destination::Host => target.binding_bytes().min(MOST_HOST_BYTES),
        Destination::Device => {
            // A caller's buffer is bound from up to one alignment before the chunk.
            let alignment = target.limits.min_storage_buffer_offset_alignment.into();
            target.binding_bytes().saturating_sub(alignment).min(target.tuning.chunk)
        }
    };
    // Each item may have an invocation, and a line's last stretch may leave as many idle.
    let groups = u64::from(target.limits.max_compute_workgroups_per_dimension).pow(2);
    let by_dispatch = groups.saturating_mul(shape.group.into()) / 2;
    (bytes / job.item_bytes()).min(by_dispatch).min(job.items_within(MOST_VALUES)).max(LINE_ITEMS)
}

/// The bounds of one job's chunks on one device.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sizing {
    /// The items that are safe in a submission before any has been timed.
    pub first_items: u64,
    pub most_items: u64,
    /// The invocations that a chunk aims at.
    invocations: u64,
    /// The fewest cells that an invocation which jumps strides over.
    least_stride: u32,
    /// How many cells an invocation makes. It aims at the least number that repays an invocation's start.
    stretch: Stretch,
    shape: Shape,
}

/// The work of one dispatch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dispatch {
    pub chunk: Chunk,
    pub stride: Stride,
    pub walk: Walk,
    /// The index of the last item of its first invocation.
    pub first_stretch_end: u32,
}

impl Sizing {
    pub fn new(target: &Target, job: &GpuJob, shape: &Shape, to: Destination) -> Self {
        let room = room(target, job, shape, to);
        let invocations = if target.is_software { SOFTWARE_INVOCATIONS } else { target.tuning.invocations };
        let starts_often =
            !target.is_software && job.is_light() && matches!(shape.order, Order::Jumping { .. });
        let most_stretch_items = if starts_often { LIGHT_STRETCH_ITEMS } else { MOST_STRETCH_ITEMS };
        let stretch = stretch(job, shape, most_stretch_items, 2 * room / invocations);
        let stretch_items = u64::from(stretch.aim * shape.cell_items);

        // An invocation that steps along an interleaved stream has only the chunk's rows to go down.
        let is_bound_to_column = shape.order == Order::DownColumns;
        let side_by_side = if is_bound_to_column { invocations.max(job.streams) } else { invocations };
        let host_bytes = if target.is_software { SOFTWARE_HOST_BYTES } else { HOST_BYTES };
        let most_items = match to {
            Destination::Host => {
                side_by_side.saturating_mul(stretch_items).max(host_bytes / job.item_bytes())
            }
            Destination::Device => room,
        };
        let most_items = most_items.min(room);

        let rows = if is_bound_to_column { most_items / job.streams } else { u64::MAX };
        let share_of_start = u64::from(MOST_JUMPS * job.shader.cost.jump.products)
            / job.count.min(rows).clamp(1, stretch_items);
        let of_value = job.products_with_item() + SHARED_WORK.products;
        let of_item = (of_value * shape.trip_values()).div_ceil(shape.trip_cells * shape.cell_items);
        let first_items = (FIRST_PRODUCTS / (u64::from(of_item) + share_of_start)).max(FEWEST_ITEMS);
        Self {
            first_items: most_items.min(1 << first_items.ilog2()),
            most_items,
            invocations,
            least_stride: if target.is_software { SOFTWARE_LANES } else { shape.group },
            stretch,
            shape: *shape,
        }
    }

    /// The most items in a chunk, where a submission may have `budget`.
    pub fn capacity(&self, budget: u64) -> u64 {
        (budget.min(self.most_items) / LINE_ITEMS).max(1) * LINE_ITEMS
    }

    /// The largest chunk within [`Self::capacity`] that starts `items`. They must be whole cells.
    pub fn cut(&self, job: &GpuJob, items: &Range<u64>, budget: u64) -> Dispatch {
        let capacity = self.capacity(budget);
        let chunk = Chunk::first_of(items, job.row_items(), capacity);
        // The stretches do not follow the chunk, so that the end of a row fits the anchors of the rest.
        self.dispatch(job, chunk, capacity.min(items.end - items.start))
    }

    /// The dispatch that makes `chunk`, among others of about `items` items.
    pub fn dispatch(&self, job: &GpuJob, chunk: Chunk, items: u64) -> Dispatch {
        let Shape { cell_items, order, .. } = self.shape;
        let Stretch { aim, most, granule } = self.stretch;
        let filling = 1u32 << (items / u64::from(cell_items) / self.invocations).max(1).ilog2();
        let stretch = Stretch { aim: filling.next_multiple_of(granule).clamp(aim, most), most, granule };

        let columns = chunk.columns / cell_items;
        let walk_by = |stride| Walk::new(chunk.rows, columns, stride, stretch);
        let stride = match order {
            Order::Jumping { period } => {
                let (rows_period, columns_period) = job.orient(1, period);
                let across = Stride::Columns(
                    self.least_stride.next_multiple_of(columns_period.lcm(&self.least_stride.min(WAVE))),
                );
                let down = Stride::Rows(self.least_stride.div_ceil(columns).next_multiple_of(rows_period));
                // Both keep a wave's cells side by side, but rows that are narrower than a workgroup would
                // leave each invocation one cell.
                let has_fewer_starts = walk_by(down).invocations() < walk_by(across).invocations();
                if has_fewer_starts { down } else { across }
            }
            _ if job.interleaved => Stride::Rows(1),
            _ => Stride::Columns(1),
        };
        let walk = walk_by(stride);
        Dispatch { chunk, stride, walk, first_stretch_end: (walk.first_stretch_end() + 1) * cell_items - 1 }
    }
}

/// The fewest cells that repay an invocation's start, as far as `fitting_items` allow, and the most that stay
/// within `most_items` and the cap on its trips.
fn stretch(job: &GpuJob, shape: &Shape, most_items: u32, fitting_items: u64) -> Stretch {
    let granule = shape.granule();
    let whole_granules = |cells: u32| (cells / granule).max(1) * granule;
    let (value, jump) = (job.value_work(), job.shader.cost.jump);
    let cell_values = shape.trip_values().div_ceil(shape.trip_cells);

    let start_trips = (MOST_JUMPS + 1) * (jump.trips + 1);
    let by_trips = MOST_TRIPS.saturating_sub(start_trips) / ((value.trips + SHARED_WORK.trips) * cell_values);
    let most = whole_granules(by_trips.min(most_items / shape.cell_items));

    let jumps = if matches!(job.shader.advance, Advance::BySteps { .. }) { 1 } else { MOST_JUMPS };
    let repaying = (START_REPAID * jumps * jump.products).div_ceil(value.products.max(1) * cell_values);
    let wanted = repaying.max(FEWEST_STRETCH_ITEMS / shape.cell_items).next_multiple_of(granule);
    let fitting = whole_granules((fitting_items / u64::from(shape.cell_items)) as u32);
    Stretch { aim: wanted.min(fitting).min(most), most, granule }
}
