//! The dispatches of one submission, and the proof that all so far have run.

use bytemuck::pod_read_unaligned;
use wgpu::{BindGroup, Buffer, BufferUsages, CommandEncoder, ComputePassTimestampWrites, ComputePipeline};

use super::device::{Fault, Gpu};
use super::download::{Download, GrowingBuffer};

const COUNT_BYTES: u64 = size_of::<u32>() as u64;

/// One dispatch, ready for a pass.
pub(super) struct Command {
    pub pipeline: ComputePipeline,
    pub bindings: BindGroup,
    pub groups: [u32; 2],
    #[cfg(test)]
    pub out: Buffer,
}

pub(super) struct Commands {
    waiting: Vec<Command>,
    /// The `finished` of `walk.wgsl`, and the workgroups that it should come to, mod 2^32.
    pub finished: Buffer,
    dispatched: u32,
    staging: Option<GrowingBuffer>,
}

impl Commands {
    pub fn new(gpu: &Gpu) -> Result<Self, Fault> {
        let finished = gpu.buffer(COUNT_BYTES, BufferUsages::STORAGE | BufferUsages::COPY_SRC)?;
        Ok(Self { waiting: Vec::new(), finished, dispatched: 0, staging: None })
    }

    pub fn push(&mut self, command: Command) {
        self.dispatched = self.dispatched.wrapping_add(command.groups.iter().product());
        self.waiting.push(command);
    }

    /// An encoder with one pass of the dispatches that are waiting, if any are.
    pub fn encode(
        &mut self,
        gpu: &Gpu,
        timestamp_writes: Option<ComputePassTimestampWrites>,
    ) -> CommandEncoder {
        let mut encoder = gpu.encoder();
        let waiting = std::mem::take(&mut self.waiting);
        if waiting.is_empty() {
            return encoder;
        }
        #[cfg(test)]
        let (waiting, harm) = super::tests::sabotaged(gpu, waiting);
        let mut pass =
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        for Command { pipeline, bindings, groups: [x, y], .. } in &waiting {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, bindings, &[]);
            pass.dispatch_workgroups(*x, *y, 1);
        }
        drop(pass);
        #[cfg(test)]
        harm(&mut encoder);
        encoder
    }

    /// Submits `encoder`, waits, and fails unless every workgroup so far has left its mark.
    pub fn confirm(&mut self, gpu: &Gpu, encoder: CommandEncoder) -> Result<(), Fault> {
        let staging = self.staging.take().unwrap_or_else(GrowingBuffer::staging);
        let arrival = Download::start(gpu, encoder, &self.finished, staging, COUNT_BYTES)?.wait(gpu)?;
        let missing = self.dispatched.wrapping_sub(pod_read_unaligned(arrival.bytes()));
        self.staging = Some(arrival.release());
        if missing != 0 {
            return Err(Fault::Other(format!("it reported no error, but left {missing} workgroups undone")));
        }
        Ok(())
    }
}
