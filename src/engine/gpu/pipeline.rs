//! Brings a job's items to the host in order. While the caller uses one chunk, the device makes and
//! copies the next ones.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, mpsc};

use wgpu::{Buffer, BufferUsages, BufferView, MapMode};

use super::checker::Checker;
use super::device::{Fault, Gpu, TIME_OUT};
use super::grid::Chunk;
use super::job::GpuJob;
use super::program::{Program, Recording};
use crate::error::Result;
use crate::generator::shader::Shader;
use crate::generator::splitmix::SplitMix;

const CHUNK_BYTES: u64 = 16 << 20;
const LEAST_CHUNK_BYTES: u64 = 64 << 10;
/// Chunks double from this size, so that the first bytes come soon and a seek wastes little.
const FIRST_CHUNK_ITEMS: u32 = 1 << 18;
/// Chunks on their way or in use.
const DEPTH: usize = 3;
/// Samples of each chunk at places that vary, beside those at its ends and at the end of a lane.
const ROVING_SAMPLES: usize = 2;
/// The most streams in the known-answer check, and the most items in all.
const CHECKED_STREAMS: u32 = 17;
const CHECKED_ITEMS: u32 = 8192;

/// A chunk that is being made and copied to a buffer that the host can read.
struct Flight {
    chunk: Chunk,
    lane_end: u32,
    staging: Buffer,
    submission: wgpu::SubmissionIndex,
    mapped: mpsc::Receiver<Result<(), wgpu::BufferAsyncError>>,
}

pub(super) struct Pipeline {
    gpu: Gpu,
    job: Arc<GpuJob>,
    program: Program,
    /// Only the constant shader has nothing to be checked against.
    checker: Option<Checker>,
    storage: Buffer,
    idle: Vec<Buffer>,
    flights: VecDeque<Flight>,
    held: Option<(BufferView, Buffer)>,
    unsent: Range<u64>,
    /// The items in the next chunk.
    ramp: u32,
}

impl Pipeline {
    /// The pipeline of the job's own shader, which has passed the known-answer check.
    pub fn open(gpu: &Gpu, job: &Arc<GpuJob>, shader: &Arc<Shader>) -> Result<Self> {
        Self::with_shader(gpu, job, shader, || Some(Checker::new(job)))
    }

    /// The same pipeline with a shader that stores a constant.
    pub fn constant(gpu: &Gpu, job: &Arc<GpuJob>) -> Result<Self> {
        Self::with_shader(gpu, job, &Arc::new(Shader::constant()), || None)
    }

    fn with_shader(
        gpu: &Gpu,
        job: &Arc<GpuJob>,
        shader: &Arc<Shader>,
        checker: impl Fn() -> Option<Checker>,
    ) -> Result<Self> {
        let limits = gpu.device.limits();
        // A caller's buffer is bound from up to one alignment before the chunk.
        let binding = limits
            .max_storage_buffer_binding_size
            .saturating_sub(limits.min_storage_buffer_offset_alignment.into());
        let attempt = |chunk_bytes| {
            let mut pipeline = gpu.guard(|| {
                let program = Program::new(gpu, job, shader, chunk_bytes)?;
                Ok(Self::new(gpu, job, program, checker()))
            })?;
            gpu.guard(|| pipeline.check_start())?;
            Ok(pipeline)
        };
        let chunk_bytes = CHUNK_BYTES.min(limits.max_buffer_size).min(binding);
        shrinking(chunk_bytes, attempt).map_err(|fault| gpu.error(fault))
    }

    fn new(gpu: &Gpu, job: &Arc<GpuJob>, program: Program, checker: Option<Checker>) -> Self {
        let bytes = u64::from(program.capacity()) * job.item_bytes();
        let staging = |_| gpu.buffer(bytes, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        Self {
            gpu: gpu.clone(),
            job: Arc::clone(job),
            program,
            checker,
            storage: gpu
                .buffer(bytes, BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST),
            idle: (0..DEPTH).map(staging).collect(),
            flights: VecDeque::new(),
            held: None,
            unsent: 0..0,
            ramp: 0,
        }
    }

    /// The known-answer check: the job's own shader makes the start of its first streams, and every item
    /// is compared.
    fn check_start(&mut self) -> Result<(), Fault> {
        let capacity = self.program.capacity();
        let streams = self.job.streams.min(capacity.min(CHECKED_STREAMS).into()) as u32;
        let items_each = capacity.min(CHECKED_ITEMS) / streams;
        let items = self.job.count.min(items_each.into()) as u32;
        let (rows, columns) = self.job.orient(streams, items);
        let chunk = Chunk { row: 0, column: 0, rows, columns };
        if chunk.items() == 0 {
            return Ok(());
        }
        self.send(chunk)?;
        self.receive()?;
        if let Some(checker) = &self.checker {
            checker.check_all(&self.job, chunk, self.held()).map_err(Fault::Other)?;
        }
        Ok(())
    }

    /// Drops what is on its way, and starts on these items.
    pub fn restart(&mut self, items: Range<u64>) -> Result<()> {
        self.unsent = items;
        self.ramp = FIRST_CHUNK_ITEMS;
        self.gpu.clone().run(|| {
            while self.receive()?.is_some() {}
            Ok(())
        })
    }

    /// The bytes of the chunk that [`Self::advance`] came to.
    pub fn held(&self) -> &[u8] {
        match &self.held {
            Some((view, _)) => view,
            None => &[],
        }
    }

    /// Moves to the next chunk and checks it. After the last, no bytes are held.
    pub fn advance(&mut self) -> Result<()> {
        self.gpu.clone().run(|| self.next_chunk())
    }

    fn next_chunk(&mut self) -> Result<(), Fault> {
        self.release();
        while !self.idle.is_empty() && !self.unsent.is_empty() {
            let capacity = self.ramp.min(self.program.capacity());
            let chunk = Chunk::first_of(&self.unsent, self.job.row_items(), capacity);
            self.ramp = 2 * capacity;
            self.send(chunk)?;
            self.unsent.start += u64::from(chunk.items());
        }
        if let Some((chunk, lane_end)) = self.receive()? {
            self.check_samples(chunk, lane_end)?;
        }
        Ok(())
    }

    /// Checks the held chunk at its ends, at the end of a lane, and at places that vary.
    fn check_samples(&self, chunk: Chunk, lane_end: u32) -> Result<(), Fault> {
        let Some(checker) = &self.checker else { return Ok(()) };
        let mut random = SplitMix::new(chunk.row.rotate_left(32) ^ chunk.column);
        let fixed = [0, lane_end, chunk.items() - 1];
        let roving = (0..ROVING_SAMPLES).map(|_| (random.next() % u64::from(chunk.items())) as u32);
        for index in fixed.into_iter().chain(roving) {
            checker.check_near(&self.job, chunk, self.held(), index).map_err(Fault::Other)?;
        }
        Ok(())
    }

    /// Makes the items and leaves them on the device, each chunk over the one before.
    pub fn run_unread(&mut self, mut items: Range<u64>) -> Result<()> {
        self.gpu.run(|| {
            let mut submissions = VecDeque::new();
            while !items.is_empty() {
                let chunk = self.program.chunk(&self.job, &items);
                let recording = self.program.record(&self.job, chunk, &self.storage, 0);
                submissions.push_back(self.gpu.submit(recording.encoder)?);
                items.start += u64::from(chunk.items());
                if submissions.len() == DEPTH
                    && let Some(oldest) = submissions.pop_front()
                {
                    self.gpu.wait(oldest)?;
                }
            }
            submissions.into_iter().try_for_each(|submission| self.gpu.wait(submission))
        })
    }

    pub fn into_program(self) -> Program {
        self.program
    }

    fn release(&mut self) {
        if let Some((view, staging)) = self.held.take() {
            drop(view);
            staging.unmap();
            self.idle.push(staging);
        }
    }

    fn send(&mut self, chunk: Chunk) -> Result<(), Fault> {
        let staging = self.idle.pop().expect("a chunk is sent only when a buffer is idle");
        let bytes = u64::from(chunk.items()) * self.job.item_bytes();
        let Recording { mut encoder, lane_end } = self.program.record(&self.job, chunk, &self.storage, 0);
        #[cfg(test)]
        if let Some(sabotage) = &self.gpu.sabotage {
            sabotage.strike(&self.gpu, &mut encoder, &self.storage)?;
        }
        encoder.copy_buffer_to_buffer(&self.storage, 0, &staging, 0, bytes);
        let (outcome, mapped) = mpsc::channel();
        encoder
            .map_buffer_on_submit(&staging, MapMode::Read, ..bytes, move |result| _ = outcome.send(result));
        let submission = self.gpu.submit(encoder)?;
        self.flights.push_back(Flight { chunk, lane_end, staging, submission, mapped });
        Ok(())
    }

    /// Waits for the oldest chunk on its way and holds it. Gives the chunk and the end of its first lane.
    fn receive(&mut self) -> Result<Option<(Chunk, u32)>, Fault> {
        self.release();
        let Some(flight) = self.flights.pop_front() else { return Ok(None) };
        self.gpu.wait(flight.submission)?;
        // A destroyed device ends the wait as if all were well. Only the mapping tells.
        if !matches!(flight.mapped.recv_timeout(TIME_OUT), Ok(Ok(()))) {
            return Err(Fault::Other("a chunk could not be read back".into()));
        }
        let bytes = u64::from(flight.chunk.items()) * self.job.item_bytes();
        let view =
            flight.staging.get_mapped_range(..bytes).map_err(|cause| Fault::Other(cause.to_string()))?;
        self.held = Some((view, flight.staging));
        Ok(Some((flight.chunk, flight.lane_end)))
    }
}

/// Tries again with half the bytes for as long as memory runs out.
fn shrinking<T>(mut bytes: u64, attempt: impl Fn(u64) -> Result<T, Fault>) -> Result<T, Fault> {
    loop {
        match attempt(bytes) {
            Err(Fault::OutOfMemory) if bytes > LEAST_CHUNK_BYTES => bytes /= 2,
            outcome => return outcome,
        }
    }
}
