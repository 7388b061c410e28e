//! Brings a job's items to the host in order. While the caller uses one chunk, the device makes and
//! copies the next ones.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::checker::Checker;
use super::device::{Fault, Gpu};
use super::download::{Arrival, Download};
use super::feeder::{Feeder, Sent};
use super::grid::Chunk;
use super::job::GpuJob;
use super::program::Program;
use super::recorder::Place;
use super::scratch::{GrowingBuffer, Scratch};
use super::sizing::{Batch, Destination};
use crate::error::Result;
use crate::generator::shader::Shader;

/// Chunks double from this size, so that the first bytes come soon and a seek wastes little.
const FIRST_CHUNK_ITEMS: u64 = 1 << 18;
/// Chunks on their way or in use.
pub(super) const DEPTH: usize = 3;
/// The most streams in the known-answer check, and the most items in all.
const CHECKED_STREAMS: u64 = 17;
const CHECKED_ITEMS: u64 = 8192;

/// The buffers of one chunk.
struct Slot {
    scratch: Scratch,
    storage: GrowingBuffer,
    staging: GrowingBuffer,
}

struct Flight {
    batch: Batch,
    slot: Slot,
    download: Download,
}

pub(super) struct Pipeline {
    pub program: Arc<Program>,
    feeder: Feeder,
    /// Only the constant shader has nothing to be checked against.
    pub checker: Option<Checker>,
    idle: Vec<Slot>,
    flights: VecDeque<Flight>,
    held: Option<(Arrival, Slot)>,
    unsent: Range<u64>,
    /// The most items in the next chunk.
    ramp: u64,
}

impl Pipeline {
    /// The pipeline of the job's own shader, which has passed the known-answer check.
    pub fn open(gpu: &Gpu, job: &Arc<GpuJob>, shader: &Arc<Shader>) -> Result<Self> {
        gpu.with_fitting_integers(|native| {
            let mut pipeline = Self::new(Program::new(gpu, job, shader, native)?, Some(Checker::new(job)));
            pipeline.check_start()?;
            Ok(pipeline)
        })
    }

    /// The same pipeline with a shader that stores a constant.
    pub fn constant(gpu: &Gpu, job: &Arc<GpuJob>) -> Result<Self> {
        let shader = Arc::new(Shader::constant());
        gpu.run(|| Ok(Self::new(Program::new(gpu, job, &shader, false)?, None)))
    }

    fn new(program: Program, checker: Option<Checker>) -> Self {
        let program = Arc::new(program);
        Self {
            feeder: Feeder::new(&program, Destination::Host),
            program,
            checker,
            idle: Vec::new(),
            flights: VecDeque::new(),
            held: None,
            unsent: 0..0,
            ramp: 0,
        }
    }

    /// The known-answer check: the job's own shader makes the start of its first streams, and every item
    /// is compared.
    fn check_start(&mut self) -> Result<(), Fault> {
        let job = Arc::clone(&self.program.job);
        let most_values = self.feeder.sizing.first_values;
        let streams = job.streams.min(CHECKED_STREAMS);
        let items = job.items_within((most_values / streams).max(1)).max(1);
        let items = items.min(CHECKED_ITEMS / streams).min(job.count);
        let (rows, columns) = job.orient(streams as u32, items as u32);
        let chunk = Chunk { row: 0, column: 0, rows, columns };
        if chunk.items() == 0 {
            return Ok(());
        }
        self.fetch(self.feeder.sizing.batch(&job, chunk, chunk.items().into()))?;
        self.checker.as_ref().map_or(Ok(()), |checker| checker.check_all(&job, chunk, self.held()))
    }

    /// Makes one batch and holds it, unchecked. Nothing else may be on its way.
    pub fn fetch(&mut self, batch: Batch) -> Result<(), Fault> {
        self.release();
        let mut slot = self.slot()?;
        let bytes = self.program.job.bytes_of(batch.chunk);
        let place = Place { buffer: slot.storage.at_least(&self.program.gpu, bytes)?, offset: 0 };
        let sent = self.feeder.submit(batch, &mut slot.scratch, place, true)?;
        self.download(sent, slot)?;
        self.receive().map(drop)
    }

    /// Drops what is on its way, and starts on these items.
    pub fn restart(&mut self, items: Range<u64>) -> Result<()> {
        self.unsent = items;
        self.ramp = FIRST_CHUNK_ITEMS;
        self.program.gpu.clone().run(|| {
            while self.receive()?.is_some() {}
            Ok(())
        })
    }

    /// Makes the next chunks as large as they will be in a long run.
    pub fn skip_ramp(&mut self) {
        self.ramp = u64::MAX;
    }

    /// The bytes of the chunk that [`Self::advance`] came to.
    pub fn held(&self) -> &[u8] {
        self.held.as_ref().map_or(&[], |(arrival, _)| arrival.bytes())
    }

    /// Moves to the next chunk and checks it. After the last, no bytes are held.
    pub fn advance(&mut self) -> Result<()> {
        self.program.gpu.clone().run(|| {
            self.release();
            while self.flights.len() < DEPTH && !self.unsent.is_empty() {
                self.send()?;
            }
            match (self.receive()?, &self.checker) {
                (Some(batch), Some(checker)) => checker.check_samples(&self.program.job, &batch, self.held()),
                _ => Ok(()),
            }
        })
    }

    fn slot(&mut self) -> Result<Slot, Fault> {
        if let Some(slot) = self.idle.pop() {
            return Ok(slot);
        }
        let scratch = Scratch::new(&self.program)?;
        Ok(Slot { scratch, storage: GrowingBuffer::storage(), staging: GrowingBuffer::staging() })
    }

    fn release(&mut self) {
        self.idle.extend(self.held.take().map(|(_, slot)| slot));
    }

    fn send(&mut self) -> Result<(), Fault> {
        let mut slot = self.slot()?;
        let gpu = &self.program.gpu;
        let items = self.unsent.start..self.unsent.end.min(self.unsent.start.saturating_add(self.ramp));
        let sent = self.feeder.send(&items, &mut slot.scratch, |bytes| {
            // Both are made here, where too little memory leads to a smaller chunk.
            slot.staging.at_least(gpu, bytes)?;
            Ok(Place { buffer: slot.storage.at_least(gpu, bytes)?, offset: 0 })
        })?;
        self.unsent.start += u64::from(sent.batch.chunk.items());
        self.ramp = self.ramp.saturating_mul(2);
        self.download(sent, slot)
    }

    fn download(&mut self, sent: Sent, mut slot: Slot) -> Result<(), Fault> {
        let Program { gpu, job, .. } = &*self.program;
        let bytes = job.bytes_of(sent.batch.chunk);
        let download = Download::start(gpu, &sent.place.buffer, slot.staging.at_least(gpu, bytes)?, bytes)?;
        self.flights.push_back(Flight { batch: sent.batch, slot, download });
        Ok(())
    }

    /// Waits for the oldest chunk on its way, and holds it.
    fn receive(&mut self) -> Result<Option<Batch>, Fault> {
        self.release();
        let Some(Flight { batch, slot, download }) = self.flights.pop_front() else { return Ok(None) };
        self.held = Some((download.wait(&self.program.gpu)?, slot));
        Ok(Some(batch))
    }
}
