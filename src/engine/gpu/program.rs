//! A job made ready on a device: its pipelines, its table of jumps, and the size of its chunks.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{bytes_of, cast_slice};
use num_bigint::BigUint;
use num_traits::One;
use wgpu::{Buffer, BufferBinding, BufferUsages, CommandEncoder};

use super::device::{Fault, Gpu};
use super::grid::{Chunk, Hop, LEVELS, Walk};
use super::job::Job;
use super::shaders::{BURST, Target, generated_words};
use crate::generator::shader::wgsl::Wgsl;
use crate::generator::shader::{Advance, Shader};

/// llvmpipe ends all loops, and reports nothing, once an invocation has made 65535 trips.
const MOST_TRIPS: u32 = 56_000;
/// Items for each invocation: enough to pay for finding its start.
const MOST_TURNS: u32 = 256;
/// The modular products of one submission. That is some 2^32 instructions, which keeps even a small
/// integrated GPU far from a desktop's watchdog of 2 s.
const MOST_WORK: u64 = 1 << 27;
/// The digits of a row and a column that can be other than 0 at once.
const MOST_JUMPS: u32 = LEVELS + 1;

struct Pass {
    pipeline: wgpu::ComputePipeline,
    uniform: Buffer,
    /// The table of jumps for the first pass, and the first pass's values for the second.
    input: Buffer,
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
    pub fn new(gpu: &Gpu, job: &Job, shader: &Arc<Shader>, most_bytes: u64) -> Result<Self, Fault> {
        let (target, cost) = (Target::of(&gpu.device), shader.cost);
        let jumps = shader.advance == Advance::BySteps && !job.stride.is_one();
        let value_trips = cost.value + 2 + if jumps { cost.jump } else { 0 };
        let turns = MOST_TRIPS.saturating_sub(MOST_JUMPS * cost.jump) / value_trips;
        let turns = (turns / BURST * BURST).clamp(BURST, MOST_TURNS);

        // One more than an item's share, since a chunk may begin in the middle of a value.
        let item_values =
            job.packed_bits().map_or(1, |bits| u64::from((32 * job.item_words()).div_ceil(bits) + 1));
        let stream_values = job.count.saturating_mul(item_values);
        let run = if job.interleaved {
            stream_values.min((most_bytes / 4 / job.streams).max(1))
        } else {
            stream_values
        };
        let start_trips = u64::from(MOST_JUMPS * cost.jump) / run.clamp(1, turns.into());
        let work = (u64::from(value_trips) + start_trips) * u64::from(cost.trip);
        let value_bytes = 4 * u64::from(generated_words(job));
        let values = (MOST_WORK / work).min(most_bytes / value_bytes).min(1 << (4 * LEVELS));
        let capacity = (values / item_values).min(job.streams.saturating_mul(job.count)).max(1);
        let values = capacity * item_values;

        let pass = |source: &Wgsl, input_bytes: u64| {
            Ok(Pass {
                pipeline: gpu.compile(source)?,
                uniform: gpu.buffer(32, BufferUsages::UNIFORM | BufferUsages::COPY_DST),
                input: gpu.buffer(input_bytes, BufferUsages::STORAGE | BufferUsages::COPY_DST),
            })
        };
        let (rows, columns) = job.orient((&job.spacing, job.streams), (&job.stride, stream_values));
        let mut table = [shader.state(&job.first), shader.jump(&(&job.stride - 1u8))].concat();
        for (distance, extent) in [columns, rows] {
            append_jumps(&mut table, shader, distance, extent.min(values));
        }
        let generate = pass(&target.generating(job, shader), 8 * table.len() as u64)?;
        gpu.queue.write_buffer(&generate.input, 0, cast_slice(&table));
        let pack = target.packing(job).map(|source| pass(&source, values * value_bytes)).transpose()?;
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
    pub fn chunk(&self, job: &Job, items: &Range<u64>) -> Chunk {
        Chunk::first_of(items, job.row_items(), self.capacity)
    }

    /// Commands that make the chunk at byte `offset` of `out`, and the index of an item at the end of a
    /// lane. They must be submitted before the next chunk is recorded.
    pub fn record(&self, job: &Job, chunk: Chunk, out: &Buffer, offset: u64) -> (CommandEncoder, u32) {
        let ((stream, item), (streams, items)) =
            (job.orient(chunk.row, chunk.column), job.orient(chunk.rows, chunk.columns));
        let (values, spent_bits) = job.values_of(item, items);
        let (rows, columns) = job.orient(streams, (values.end - values.start) as u32);
        let grid = Chunk { rows, columns, ..chunk };
        let hop = match self.shader.advance {
            Advance::ByJumps => Hop::coalescing(grid, self.group, self.turns),
            Advance::BySteps if job.interleaved => Hop::Rows(1),
            Advance::BySteps => Hop::Columns(1),
        };
        let mut head = self.shader.state(&job.state_at(stream, values.start));
        if self.shader.advance == Advance::ByJumps {
            let (down, across) = job.orient(&job.spacing, &job.stride);
            head.extend(self.shader.jump(&match hop {
                Hop::Columns(columns) => across * columns,
                Hop::Rows(rows) => down * rows,
            }));
        }
        self.gpu.queue.write_buffer(&self.generate.input, 0, cast_slice(&head));

        let misalignment = offset % u64::from(self.gpu.device.limits().min_storage_buffer_offset_alignment);
        let size = wgpu::BufferSize::new(misalignment + u64::from(chunk.items()) * job.item_bytes());
        let out = BufferBinding { buffer: out, offset: offset - misalignment, size };
        let first_word = misalignment as u32 / 4;
        let mut walk = Walk::new(grid, hop, self.turns);
        let mut encoder = self.gpu.encoder();
        if let Some(pack) = &self.pack {
            self.dispatch(
                &mut encoder,
                &self.generate,
                bytes_of(&walk),
                pack.input.as_entire_buffer_binding(),
                walk.lanes(),
            );
            let packing = [chunk.items(), chunk.columns, grid.columns, spent_bits, first_word];
            self.dispatch(&mut encoder, pack, bytes_of(&packing), out, chunk.items());
        } else {
            walk.first_word = first_word;
            self.dispatch(&mut encoder, &self.generate, bytes_of(&walk), out, walk.lanes());
        }
        let lane_end = walk.first_lane_end();
        let (row, column) = (lane_end / grid.columns, lane_end % grid.columns);
        let scale =
            |place: u32, from: u32, to: u32| (u64::from(place) * u64::from(to) / u64::from(from)) as u32;
        (
            encoder,
            scale(row, grid.rows, chunk.rows) * chunk.columns + scale(column, grid.columns, chunk.columns),
        )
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

/// Appends the jump by d 16^level times `distance`, for each level and digit d. Those that reach
/// `extent` times it are never used for an item, and are left blank.
fn append_jumps(table: &mut Vec<u64>, shader: &Shader, distance: &BigUint, extent: u64) {
    let blank = shader.jump(&BigUint::ZERO);
    for times in (0..LEVELS).flat_map(|level| (0..16u64).map(move |digit| digit << (4 * level))) {
        if (1..extent).contains(&times) {
            table.extend(shader.jump(&(distance * times)));
        } else {
            table.extend(&blank);
        }
    }
}
