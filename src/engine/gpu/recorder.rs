//! Turns one program's chunks into commands, and keeps the buffers that they read.

use std::sync::Arc;

use bytemuck::{bytes_of, cast_slice, cast_slice_mut};
use wgpu::{Buffer, BufferBinding, BufferUsages};

use super::commands::{Command, Commands};
use super::device::Fault;
use super::grid::{Stretch, Stride, Walk};
use super::program::Program;
use super::shape::Cell;
use super::sizing::Dispatch;
use super::table::trip_jumps;
use crate::generator::shader::Advance;

/// The stub at the end of a row has fewer invocations than this, and must not displace the anchors of the rest.
const FEWEST_ANCHORS: u32 = 2 * Stretch::FEW;
const MOST_ANCHOR_BYTES: u64 = 128 << 20;
/// A long run has chunks of whole rows or of a row's start, middle and end, and so a few strides.
const KEPT_STRIDES: usize = 4;
const WALK_WORDS: usize = size_of::<Walk>() / size_of::<u64>();

/// A byte of a buffer, at which a chunk starts.
#[derive(Clone)]
pub(super) struct Place {
    pub buffer: Buffer,
    pub offset: u64,
}

pub(super) struct Recorder {
    pub program: Arc<Program>,
    /// The program's table, and then a slot for each chunk of a submission: its walk, and its own words.
    table: Buffer,
    first_slot: usize,
    slot_words: usize,
    most_slots: usize,
    /// The slots of the chunks that are not yet submitted.
    slots: Vec<u64>,
    /// The anchors of `stepping.wgsl`, and the walk that they belong to if they have been saved.
    anchors: Buffer,
    anchored: Option<Walk>,
    jumps_by_stride: Vec<(Stride, Vec<u64>)>,
}

impl Recorder {
    /// For submissions of up to so many chunks, as far as the device has room for their words.
    pub fn new(program: &Arc<Program>, chunks: u64) -> Result<Self, Fault> {
        let Program { gpu, job, shape, table, .. } = &**program;
        let alignment = gpu.target.limits.min_uniform_buffer_offset_alignment as usize / size_of::<u64>();
        let jump_words = match job.shader.advance {
            Advance::BySteps { .. } => 0,
            _ => shape.trip_values() as usize * job.shader.jump(&Default::default()).len(),
        };
        let slot_words =
            (WALK_WORDS + job.shader.state_words(&job.first) + jump_words).next_multiple_of(alignment);
        let first_slot = table.words.len().next_multiple_of(alignment);
        let free_words = (gpu.target.binding_bytes() as usize / size_of::<u64>()).saturating_sub(first_slot);
        let most_slots = (free_words / slot_words).clamp(1, chunks as usize);

        let usage = BufferUsages::STORAGE | BufferUsages::UNIFORM | BufferUsages::COPY_DST;
        let buffer = gpu.buffer(bytes_in(first_slot + most_slots * slot_words), usage)?;
        gpu.queue.write_buffer(&buffer, 0, cast_slice(&table.words));
        Ok(Self {
            program: Arc::clone(program),
            table: buffer,
            first_slot,
            slot_words,
            most_slots,
            slots: Vec::new(),
            anchors: gpu.buffer(4, BufferUsages::STORAGE)?,
            anchored: None,
            jumps_by_stride: Vec::new(),
        })
    }

    /// Whether it must [`Self::upload`] before it records another chunk.
    pub fn is_full(&self) -> bool {
        self.slots.len() == self.most_slots * self.slot_words
    }

    /// Adds the command that writes a chunk to `place`. After an error nothing has been added.
    pub fn record(
        &mut self,
        commands: &mut Commands,
        dispatch: &Dispatch,
        place: &Place,
    ) -> Result<(), Fault> {
        let mut walk = dispatch.walk;
        self.anchor(&mut walk)?;
        let Program { gpu, job, shape, pipeline, bindings, table } = &*Arc::clone(&self.program);
        let (stream, item) = job.orient(dispatch.chunk.row, dispatch.chunk.column);
        let (values, spent_bits) = job.values_of(item, 0);
        // A binding starts at a multiple of the alignment, and the shader skips what lies before the place.
        let skipped = place.offset % u64::from(gpu.target.limits.min_storage_buffer_offset_alignment);
        let start = self.slots.len();
        let slot = self.first_slot + start;
        walk.first = skipped as u32 / if shape.cell == Cell::Quad { 16 } else { 4 };
        walk.spent_bits = spent_bits;
        walk.stream_jumps = table.stream_jumps;
        walk.chunk_words = (slot + WALK_WORDS) as u32;

        self.slots.resize(start + WALK_WORDS, 0);
        cast_slice_mut(&mut self.slots[start..]).copy_from_slice(bytes_of(&walk));
        job.shader.append_state(&job.state_at(stream, values.start), &mut self.slots);
        if !matches!(job.shader.advance, Advance::BySteps { .. }) {
            self.append_trip_jumps(dispatch.stride);
        }
        self.slots.resize(start + self.slot_words, 0);

        let buffers = [
            part_of(&self.table, bytes_in(slot), bytes_in(WALK_WORDS)),
            self.table.as_entire_buffer_binding(),
            part_of(&place.buffer, place.offset - skipped, skipped + job.bytes_of(dispatch.chunk)),
            commands.finished.as_entire_buffer_binding(),
            self.anchors.as_entire_buffer_binding(),
        ];
        let entry = |(binding, buffer)| wgpu::BindGroupEntry {
            binding,
            resource: wgpu::BindingResource::Buffer(buffer),
        };
        let entries = &(0..).zip(buffers).map(entry).collect::<Vec<_>>();
        let bindings = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: bindings,
            entries,
        });
        let groups = walk.invocations().div_ceil(shape.group);
        let tiers = groups.div_ceil(gpu.target.limits.max_compute_workgroups_per_dimension);
        commands.push(Command {
            pipeline: pipeline.clone(),
            bindings,
            groups: [groups.div_ceil(tiers), tiers],
            #[cfg(test)]
            out: place.buffer.clone(),
        });
        Ok(())
    }

    /// Queues the words of the recorded chunks, whose commands must be the next that it submits. The queue
    /// keeps this write behind the submissions that read the slots before.
    pub fn upload(&mut self) {
        if !self.slots.is_empty() {
            self.program.gpu.queue.write_buffer(
                &self.table,
                bytes_in(self.first_slot),
                cast_slice(&self.slots),
            );
            self.slots.clear();
        }
    }

    /// Lets the walk start from the anchors, or save new ones if they fit and are worth it.
    fn anchor(&mut self, walk: &mut Walk) -> Result<(), Fault> {
        let Program { gpu, job, .. } = &*self.program;
        let Advance::BySteps { anchor_words } = job.shader.advance else { return Ok(()) };
        if let Some(anchored) = self.anchored.filter(|anchored| anchored.covers(walk)) {
            walk.anchors = anchored.invocations();
            return Ok(());
        }
        let bytes = 4 * u64::from(walk.invocations()) * u64::from(anchor_words);
        if walk.invocations() >= FEWEST_ANCHORS && bytes <= MOST_ANCHOR_BYTES.min(gpu.target.binding_bytes())
        {
            if bytes > self.anchors.size() {
                self.anchors = gpu.buffer(bytes, BufferUsages::STORAGE)?;
            }
            walk.anchors = walk.invocations();
            walk.saves_anchors = 1;
            self.anchored = Some(*walk);
        }
        Ok(())
    }

    fn append_trip_jumps(&mut self, stride: Stride) {
        let kept = self.jumps_by_stride.iter().position(|(kept, _)| *kept == stride).unwrap_or_else(|| {
            self.jumps_by_stride.truncate(KEPT_STRIDES - 1);
            self.jumps_by_stride
                .insert(0, (stride, trip_jumps(&self.program.job, &self.program.shape, stride)));
            0
        });
        self.slots.extend(&self.jumps_by_stride[kept].1);
    }
}

fn bytes_in(words: usize) -> u64 {
    (words * size_of::<u64>()) as u64
}

fn part_of(buffer: &Buffer, offset: u64, bytes: u64) -> BufferBinding<'_> {
    BufferBinding { buffer, offset, size: wgpu::BufferSize::new(bytes) }
}
