//! Bytes on their way from the device to the host.

use std::sync::mpsc;

use wgpu::{Buffer, BufferView, MapMode};

use super::device::{Fault, Gpu, Submission};

pub(super) struct Download {
    staging: Buffer,
    bytes: u64,
    submission: Submission,
    mapped: mpsc::Receiver<Result<(), wgpu::BufferAsyncError>>,
}

/// Bytes that have arrived. Their buffer is free again when this is dropped.
pub(super) struct Arrival {
    staging: Buffer,
    view: Option<BufferView>,
}

impl Download {
    /// Copies the first `bytes` of `source`, once the work submitted so far is done.
    pub fn start(gpu: &Gpu, source: &Buffer, staging: Buffer, bytes: u64) -> Result<Self, Fault> {
        let mut encoder = gpu.encoder();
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
        Ok(Arrival { staging: self.staging, view: Some(view) })
    }
}

impl Arrival {
    pub fn bytes(&self) -> &[u8] {
        self.view.as_deref().unwrap_or_default()
    }
}

impl Drop for Arrival {
    fn drop(&mut self) {
        self.view = None;
        self.staging.unmap();
    }
}
