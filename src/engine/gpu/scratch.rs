//! The buffers of one submission. Those that are under way at once share none that is written, so that
//! wgpu has no reason to make one wait for another.

use bytemuck::cast_slice;
use wgpu::{Buffer, BufferUsages};

use super::device::{Fault, Gpu};
use super::program::Program;

/// Enough for the parameters of either pass.
const UNIFORM_BYTES: u64 = 48;

/// A buffer that is made when it is first needed, and again when it is too small.
pub(super) struct GrowingBuffer {
    usage: BufferUsages,
    buffer: Option<Buffer>,
}

impl GrowingBuffer {
    /// For a shader to write, and a copy to read.
    pub fn storage() -> Self {
        Self { usage: BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST, buffer: None }
    }

    /// For a copy to write, and the host to read.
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

/// What a submission needs beside the place of its items.
pub(super) struct Scratch {
    pub walk: Buffer,
    pub packing: Buffer,
    /// The program's table, whose head is each chunk's own.
    pub table: Buffer,
    /// What the first pass leaves for the second.
    pub values: GrowingBuffer,
}

impl Scratch {
    pub fn new(program: &Program) -> Result<Self, Fault> {
        let gpu = &program.gpu;
        let uniform = || gpu.buffer(UNIFORM_BYTES, BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        let table_bytes: &[u8] = cast_slice(&program.table);
        let table = gpu.buffer(table_bytes.len() as u64, BufferUsages::STORAGE | BufferUsages::COPY_DST)?;
        gpu.queue.write_buffer(&table, 0, table_bytes);
        Ok(Self { walk: uniform()?, packing: uniform()?, table, values: GrowingBuffer::storage() })
    }
}
