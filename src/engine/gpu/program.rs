//! A job made ready on a device: its pipelines, its table of jumps, and the size of its chunks.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{bytes_of, cast_slice};
use num_bigint::BigUint;
use num_traits::One;
use wgpu::{Buffer, BufferBinding, BufferUsages, CommandEncoder};

use super::device::{Fault, Gpu};
use super::grid::{Chunk, Hop, LEVELS, Walk};
use super::job::GpuJob;
use super::shaders::{BURST, Target, generated_words};
use crate::generator::shader::wgsl::Wgsl;
use crate::generator::shader::{Advance, Shader};

/// llvmpipe ends all loops, and reports nothing, once an invocation has made 65535 trips.
const MOST_TRIPS: u32 = 56_000;
/// The trips allowed for each value in the code that all families share.
const SHARED_TRIPS: u32 = 2;
/// Items for each invocation: enough to pay for finding its start.
const MOST_TURNS: u32 = 256;
/// The modular products of one submission. That is some 2^32 instructions, which keeps even a small
/// integrated GPU far from a desktop's watchdog of 2 s.
const MOST_WORK: u64 = 1 << 27;
/// The digits of a row and a column that can be other than 0 at once.
const MOST_JUMPS: u32 = LEVELS + 1;
/// Enough for the parameters of either pass.
const UNIFORM_BYTES: u64 = 32;

struct Pass {
    pipeline: wgpu::ComputePipeline,
    uniform: Buffer,
    /// The table of jumps for the first pass, and the first pass's values for the second.
    input: Buffer,
}

impl Pass {
    fn new(gpu: &Gpu, source: &Wgsl, input_bytes: u64) -> Result<Self, Fault> {
        Ok(Self {
            pipeline: gpu.compile(source)?,
            uniform: gpu.buffer(UNIFORM_BYTES, BufferUsages::UNIFORM | BufferUsages::COPY_DST),
            input: gpu.buffer(input_bytes, BufferUsages::STORAGE | BufferUsages::COPY_DST),
        })
    }
}

/// The commands that make a chunk.
pub(super) struct Recording {
    pub encoder: CommandEncoder,
    /// The index of an item at the end of a lane.
    pub lane_end: u32,
}

pub(super) struct Program {
    gpu: Gpu,
    shader: Arc<Shader>,
    group: u32,
    turns: u32,
    /// The most items in a chunk.
    capacity: u32,
    generate: Pass,
    pack: Option<Pass>,
}

impl Program {
    /// For chunks of at most `most_bytes`.
    pub fn new(gpu: &Gpu, job: &GpuJob, shader: &Arc<Shader>, most_bytes: u64) -> Result<Self, Fault> {
        let target = Target::of(&gpu.device);
        let turns = most_turns(job, shader);
        let capacity = most_items(job, shader, turns, most_bytes);
        let chunk_values = capacity * values_per_item(job);

        let table = jump_table(job, shader, chunk_values);
        let table_bytes: &[u8] = cast_slice(&table);
        let generate = Pass::new(gpu, &target.generating(job, shader), table_bytes.len() as u64)?;
        gpu.queue.write_buffer(&generate.input, 0, table_bytes);
        let pack = match target.packing(job) {
            Some(source) => Some(Pass::new(gpu, &source, chunk_values * value_bytes(job))?),
            None => None,
        };
        Ok(Self {
            gpu: gpu.clone(),
            shader: Arc::clone(shader),
            group: target.group,
            turns,
            capacity: capacity as u32,
            generate,
            pack,
        })
    }

    pub fn capacity(&self) -> u32 {
        self.capacity
    }

    /// The largest chunk that starts `items`.
    pub fn chunk(&self, job: &GpuJob, items: &Range<u64>) -> Chunk {
        Chunk::first_of(items, job.row_items(), self.capacity)
    }

    /// Commands that make the chunk at byte `offset` of `out`. They must be submitted before the next
    /// chunk is recorded.
    ///
    /// The first pass walks a grid of values. Unless items are packed, that grid is the chunk itself
    /// and goes straight to `out`. Otherwise it goes to the second pass, which cuts it into items.
    pub fn record(&self, job: &GpuJob, chunk: Chunk, out: &Buffer, offset: u64) -> Recording {
        let (stream, item) = job.orient(chunk.row, chunk.column);
        let (streams, items) = job.orient(chunk.rows, chunk.columns);
        let (values, spent_bits) = job.values_of(item, items);
        let (rows, columns) = job.orient(streams, (values.end - values.start) as u32);
        let grid = Chunk { rows, columns, ..chunk };
        let hop = match self.shader.advance {
            Advance::ByJumps => Hop::coalescing(grid, self.group, self.turns),
            Advance::BySteps if job.interleaved => Hop::Rows(1),
            Advance::BySteps => Hop::Columns(1),
        };
        self.write_table_head(job, &job.state_at(stream, values.start), hop);

        // A binding starts at a multiple of the alignment, and the shader skips the words before `offset`.
        let misalignment = offset % u64::from(self.gpu.device.limits().min_storage_buffer_offset_alignment);
        let size = wgpu::BufferSize::new(misalignment + u64::from(chunk.items()) * job.item_bytes());
        let out = BufferBinding { buffer: out, offset: offset - misalignment, size };
        let first_word = misalignment as u32 / 4;
        let mut walk = Walk::new(grid, hop, self.turns);
        let mut encoder = self.gpu.encoder();
        if let Some(pack) = &self.pack {
            let values = pack.input.as_entire_buffer_binding();
            self.dispatch(&mut encoder, &self.generate, bytes_of(&walk), values, walk.lanes());
            let packing = [chunk.items(), chunk.columns, grid.columns, spent_bits, first_word];
            self.dispatch(&mut encoder, pack, bytes_of(&packing), out, chunk.items());
        } else {
            walk.first_word = first_word;
            self.dispatch(&mut encoder, &self.generate, bytes_of(&walk), out, walk.lanes());
        }
        Recording { encoder, lane_end: item_near(walk.first_lane_end(), grid, chunk) }
    }

    /// Writes the chunk's first state into the table, and its hop if the shader advances by jumps.
    fn write_table_head(&self, job: &GpuJob, state: &[u64], hop: Hop) {
        let mut head = self.shader.state(state);
        if self.shader.advance == Advance::ByJumps {
            let (down, across) = job.orient(&job.spacing, &job.stride);
            let distance = match hop {
                Hop::Columns(columns) => across * columns,
                Hop::Rows(rows) => down * rows,
            };
            head.extend(self.shader.jump(&distance));
        }
        self.gpu.queue.write_buffer(&self.generate.input, 0, cast_slice(&head));
    }

    fn dispatch(
        &self,
        encoder: &mut CommandEncoder,
        pass: &Pass,
        uniform: &[u8],
        out: BufferBinding,
        lanes: u32,
    ) {
        self.gpu.queue.write_buffer(&pass.uniform, 0, uniform);
        let resources = [
            pass.uniform.as_entire_binding(),
            pass.input.as_entire_binding(),
            wgpu::BindingResource::Buffer(out),
        ];
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        let layout = &pass.pipeline.get_bind_group_layout(0);
        let bindings = self.gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        });
        let groups = lanes.div_ceil(self.group);
        let tiers = groups.div_ceil(self.gpu.device.limits().max_compute_workgroups_per_dimension);
        let mut commands = encoder.begin_compute_pass(&Default::default());
        commands.set_pipeline(&pass.pipeline);
        commands.set_bind_group(0, &bindings, &[]);
        commands.dispatch_workgroups(groups.div_ceil(tiers), tiers, 1);
    }
}

/// The loop trips that an invocation spends on one value.
fn value_trips(job: &GpuJob, shader: &Shader) -> u32 {
    let jumps_after_each = shader.advance == Advance::BySteps && !job.stride.is_one();
    let jump_trips = if jumps_after_each { shader.cost.jump } else { 0 };
    shader.cost.value + SHARED_TRIPS + jump_trips
}

/// The loop trips that an invocation may spend on finding its start.
fn start_trips(shader: &Shader) -> u32 {
    MOST_JUMPS * shader.cost.jump
}

/// The values that one invocation may make: whole bursts, within the cap on its trips.
fn most_turns(job: &GpuJob, shader: &Shader) -> u32 {
    let turns = MOST_TRIPS.saturating_sub(start_trips(shader)) / value_trips(job, shader);
    (turns / BURST * BURST).clamp(BURST, MOST_TURNS)
}

/// The most values that one item needs.
fn values_per_item(job: &GpuJob) -> u64 {
    let Some(bits) = job.packed_bits() else { return 1 };
    let item_bits = 32 * job.item_words();
    // One more than an item's share, since a chunk may begin in the middle of a value.
    u64::from(item_bits.div_ceil(bits) + 1)
}

fn values_per_stream(job: &GpuJob) -> u64 {
    job.count.saturating_mul(values_per_item(job))
}

/// The bytes that the first pass stores for each value.
fn value_bytes(job: &GpuJob) -> u64 {
    4 * u64::from(generated_words(job))
}

/// The items that a chunk may have, at least one. Its values must fit the work of one submission, a
/// buffer of `most_bytes`, and the digits of the table of jumps.
fn most_items(job: &GpuJob, shader: &Shader, turns: u32, most_bytes: u64) -> u64 {
    // The values that an invocation makes share the cost of its start.
    let mut run = values_per_stream(job);
    if job.interleaved {
        let rows_that_fit = most_bytes / 4 / job.streams;
        run = run.min(rows_that_fit);
    }
    let share_of_start = u64::from(start_trips(shader)) / run.clamp(1, turns.into());
    let trips = u64::from(value_trips(job, shader)) + share_of_start;
    let value_work = trips * u64::from(shader.cost.trip);

    let by_work = MOST_WORK / value_work;
    let by_memory = most_bytes / value_bytes(job);
    let by_digits = 1 << (4 * LEVELS);
    let values = by_work.min(by_memory).min(by_digits);
    let all_items = job.streams.saturating_mul(job.count);
    (values / values_per_item(job)).min(all_items).max(1)
}

/// The `table` of `lanes.wgsl`, for chunks of at most `chunk_values` values.
fn jump_table(job: &GpuJob, shader: &Shader, chunk_values: u64) -> Vec<u64> {
    let mut table = shader.state(&job.first);
    table.extend(shader.jump(&(&job.stride - 1u8)));
    let (down, across) = job.orient(&job.spacing, &job.stride);
    let (rows, columns) = job.orient(job.streams, values_per_stream(job));
    append_jumps(&mut table, shader, across, columns.min(chunk_values));
    append_jumps(&mut table, shader, down, rows.min(chunk_values));
    table
}

/// The index in `chunk` of an item that is made from about the value at `index` in `grid`.
fn item_near(index: u32, grid: Chunk, chunk: Chunk) -> u32 {
    let scale = |place: u32, from: u32, to: u32| (u64::from(place) * u64::from(to) / u64::from(from)) as u32;
    let row = scale(index / grid.columns, grid.rows, chunk.rows);
    let column = scale(index % grid.columns, grid.columns, chunk.columns);
    row * chunk.columns + column
}

/// Appends the jump by d 16^level times `distance`, for each level and digit d. Those that reach
/// `extent` times it are never used for an item, and are left blank.
fn append_jumps(table: &mut Vec<u64>, shader: &Shader, distance: &BigUint, extent: u64) {
    let blank = shader.jump(&BigUint::ZERO);
    for level in 0..LEVELS {
        for digit in 0..16u64 {
            let times = digit << (4 * level);
            if (1..extent).contains(&times) {
                table.extend(shader.jump(&(distance * times)));
            } else {
                table.extend(&blank);
            }
        }
    }
}
