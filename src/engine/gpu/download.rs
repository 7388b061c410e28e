//! Bytes on their way from the device to the host.

use std::sync::mpsc;

use wgpu::{Buffer, BufferUsages, BufferView, CommandEncoder, MapMode};

use super::device::{Fault, Gpu, Submission};

/// A buffer that is made when it is first needed, and again when it is too small.
pub(super) struct GrowingBuffer {
    usage: BufferUsages,
    buffer: Option<Buffer>,
}

impl GrowingBuffer {
    /// A buffer for a shader to write, and a copy to read.
    pub fn storage() -> Self {
        Self { usage: BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST, buffer: None }
    }

    /// A buffer for a copy to write, and the host to read.
    pub fn staging() -> Self {
        Self { usage: BufferUsages::MAP_READ | BufferUsages::COPY_DST, buffer: None }
    }

    pub fn at_least(&mut self, gpu: &Gpu, bytes: u64) -> Result<Buffer, Fault> {
        let buffer = match self.buffer.take().filter(|buffer| buffer.size() >= bytes) {
            Some(buffer) => buffer,
            None => gpu.buffer(bytes, self.usage)?,
        };
        Ok(self.buffer.insert(buffer).clone())
    }
}

pub(super) struct Download {
    staging: Buffer,
    bytes: u64,
    submission: Submission,
    mapped: mpsc::Receiver<Result<(), wgpu::BufferAsyncError>>,
}

/// Bytes that have arrived.
pub(super) struct Arrival {
    view: BufferView,
    staging: Buffer,
}

impl Download {
    /// Submits `encoder`, with a copy of the first `bytes` of `source` at its end.
    pub fn start(
        gpu: &Gpu,
        mut encoder: CommandEncoder,
        source: &Buffer,
        mut staging: GrowingBuffer,
        bytes: u64,
    ) -> Result<Self, Fault> {
        let staging = staging.at_least(gpu, bytes)?;
        encoder.copy_buffer_to_buffer(source, 0, &staging, 0, bytes);
        let (outcome, mapped) = mpsc::channel();
        encoder
            .map_buffer_on_submit(&staging, MapMode::Read, ..bytes, move |result| _ = outcome.send(result));
        Ok(Self { staging, bytes, submission: gpu.submit(encoder)?, mapped })
    }

    pub fn wait(self, gpu: &Gpu) -> Result<Arrival, Fault> {
        gpu.wait(self.submission)?;
        // A destroyed device ends the wait as if all were well. Only the mapping tells.
        if !matches!(self.mapped.recv_timeout(gpu.time_out), Ok(Ok(()))) {
            return Err(Fault::Other("a chunk could not be read back".into()));
        }
        let view = self.staging.get_mapped_range(..self.bytes).map_err(Fault::of)?;
        Ok(Arrival { staging: self.staging, view })
    }
}

impl Arrival {
    pub fn bytes(&self) -> &[u8] {
        &self.view
    }

    /// Frees the staging buffer for another download.
    pub fn release(self) -> GrowingBuffer {
        drop(self.view);
        self.staging.unmap();
        GrowingBuffer { buffer: Some(self.staging), ..GrowingBuffer::staging() }
    }
}
