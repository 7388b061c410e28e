//! The commands that make a batch.

use std::sync::Arc;

use bytemuck::{bytes_of, cast_slice};
use wgpu::{Buffer, BufferBinding, BufferUsages, CommandEncoder, ComputePass, ComputePassTimestampWrites};

use super::device::Fault;
use super::grid::{Hop, Turns, Walk};
use super::program::Program;
use super::scratch::Scratch;
use super::sizing::{Batch, binding_bytes};
use crate::generator::shader::Advance;

/// The stub at the end of a row has fewer lanes than this, and must not displace the anchors of the rest.
const FEWEST_ANCHORS: u32 = 2 * Turns::FEW_STRETCHES;
const MOST_ANCHOR_BYTES: u64 = 128 << 20;

/// A byte of a buffer, at which a chunk starts.
#[derive(Clone)]
pub(super) struct Place {
    pub buffer: Buffer,
    pub offset: u64,
}

/// The lanes' states that `anchors.wgsl` describes.
struct Anchors {
    walk: Walk,
    states: Buffer,
}

pub(super) struct Recorder {
    pub program: Arc<Program>,
    anchors: Option<Anchors>,
}

impl Recorder {
    pub fn new(program: &Arc<Program>) -> Self {
        Self { program: Arc::clone(program), anchors: None }
    }

    /// The commands must be submitted before `scratch` is used again.
    ///
    /// The first pass walks the batch's grid. Unless items are packed, that goes straight to `place`.
    /// Otherwise it goes to the second pass, which cuts it into items.
    pub fn record(
        &mut self,
        batch: &Batch,
        scratch: &mut Scratch,
        place: &Place,
        timestamp_writes: Option<ComputePassTimestampWrites>,
    ) -> Result<CommandEncoder, Fault> {
        let is_anchored = self.anchor(&batch.walk, scratch)?;
        let Program { gpu, job, pack, .. } = &*self.program;
        let Batch { chunk, grid, hop, mut walk } = *batch;
        let (stream, item) = job.orient(chunk.row, chunk.column);
        let (values, spent_bits) = job.values_of(item, 1);
        let anchors = self.anchors.as_ref().filter(|_| is_anchored);
        match anchors {
            Some(anchors) => {
                walk.anchors = anchors.walk.lanes();
                let jump = self.program.shader.jump(&job.distance_to(stream, values.start));
                gpu.queue.write_buffer(&scratch.table, self.program.chunk_jump_at, cast_slice(&jump));
            }
            None => self.write_table_head(scratch, &job.state_at(stream, values.start), hop),
        }
        // Something must be bound in the anchors' place.
        let states = anchors.map_or(&scratch.table, |anchors| &anchors.states);

        // A binding starts at a multiple of the alignment, and the shader skips the words before the place.
        let misalignment = place.offset % u64::from(gpu.device.limits().min_storage_buffer_offset_alignment);
        let first_word = misalignment as u32 / 4;
        let item_bytes = job.bytes_of(chunk);
        let items = binding(&place.buffer, place.offset - misalignment, misalignment + item_bytes);

        let mut encoder = gpu.encoder();
        let mut pass =
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        if let Some(pack) = pack {
            let value_bytes = u64::from(grid.items()) * job.value_bytes();
            let buffer = scratch.values.at_least(gpu, value_bytes)?;
            let values = binding(&buffer, 0, value_bytes);
            let packing = [chunk.items(), chunk.columns, grid.columns, spent_bits, first_word];
            gpu.queue.write_buffer(&scratch.packing, 0, bytes_of(&packing));
            self.walk(&mut pass, scratch, &walk, values.clone(), states);
            let bindings = [whole(&scratch.packing), values, items, whole(states)];
            self.dispatch(&mut pass, pack, bindings, chunk.items());
        } else {
            walk.first_word = first_word;
            self.walk(&mut pass, scratch, &walk, items, states);
        }
        drop(pass);
        Ok(encoder)
    }

    /// Says whether the walk can start from the anchors. It lays new ones if they fit and are worth it.
    fn anchor(&mut self, walk: &Walk, scratch: &Scratch) -> Result<bool, Fault> {
        let Program { gpu, job, shader, .. } = &*self.program;
        let Some(anchor_words) = shader.anchor_words else { return Ok(false) };
        if self.anchors.as_ref().is_some_and(|anchors| anchors.walk.covers(walk)) {
            return Ok(true);
        }
        let first = shader.state(&job.first);
        let bytes = u64::from(walk.lanes()) * first.len() as u64 * 4 * u64::from(anchor_words);
        if walk.lanes() < FEWEST_ANCHORS || bytes > MOST_ANCHOR_BYTES.min(binding_bytes(&gpu.device.limits()))
        {
            return Ok(false);
        }

        self.anchors = None;
        let states = gpu.buffer(bytes, BufferUsages::STORAGE)?;
        gpu.queue.write_buffer(&scratch.table, 0, cast_slice(&first));
        let mut encoder = gpu.encoder();
        let mut pass = encoder.begin_compute_pass(&Default::default());
        self.walk(&mut pass, scratch, &walk.saving(), whole(&states), &scratch.table);
        drop(pass);
        gpu.submit(encoder)?;
        self.anchors = Some(Anchors { walk: *walk, states });
        Ok(true)
    }

    /// Writes the chunk's first state into the table, and its hop if the shader advances by jumps.
    fn write_table_head(&self, scratch: &Scratch, state: &[u64], hop: Hop) {
        let Program { gpu, job, shader, .. } = &*self.program;
        let mut head = shader.state(state);
        if shader.advance == Advance::ByJumps {
            let (down, across) = job.orient(&job.spacing, &job.stride);
            let distance = match hop {
                Hop::Columns(columns) => across * columns,
                Hop::Rows(rows) => down * rows,
            };
            head.extend(shader.jump(&distance));
        }
        gpu.queue.write_buffer(&scratch.table, 0, cast_slice(&head));
    }

    /// Dispatches the first pass.
    fn walk(
        &self,
        pass: &mut ComputePass,
        scratch: &Scratch,
        walk: &Walk,
        out: BufferBinding,
        states: &Buffer,
    ) {
        self.program.gpu.queue.write_buffer(&scratch.walk, 0, bytes_of(walk));
        let bindings = [whole(&scratch.walk), whole(&scratch.table), out, whole(states)];
        self.dispatch(pass, &self.program.generate, bindings, walk.lanes());
    }

    fn dispatch(
        &self,
        pass: &mut ComputePass,
        pipeline: &wgpu::ComputePipeline,
        bindings: [BufferBinding; 4],
        lanes: u32,
    ) {
        let device = &self.program.gpu.device;
        let entry = |(binding, buffer)| wgpu::BindGroupEntry {
            binding,
            resource: wgpu::BindingResource::Buffer(buffer),
        };
        let entries: Vec<_> = (0..).zip(bindings).map(entry).collect();
        let layout = &pipeline.get_bind_group_layout(0);
        let bindings =
            device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries });
        let groups = lanes.div_ceil(self.program.group);
        let tiers = groups.div_ceil(device.limits().max_compute_workgroups_per_dimension);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups(groups.div_ceil(tiers), tiers, 1);
    }
}

fn whole(buffer: &Buffer) -> BufferBinding<'_> {
    buffer.as_entire_buffer_binding()
}

fn binding(buffer: &Buffer, offset: u64, bytes: u64) -> BufferBinding<'_> {
    BufferBinding { buffer, offset, size: wgpu::BufferSize::new(bytes) }
}
