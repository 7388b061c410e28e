//! Makes items and leaves them on the device, in buffers that together outgrow its cache, to time it.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bytemuck::pod_read_unaligned;
use wgpu::BufferUsages;

use super::checker::Checker;
use super::device::Fault;
use super::download::Download;
use super::feeder::{Feeder, Sent, Stopwatch};
use super::pipeline::DEPTH;
use super::program::Program;
use super::recorder::Place;
use super::scratch::{GrowingBuffer, Scratch};
use super::sizing::Destination;

/// Four times the largest cache of a card, 128 MiB.
const RING_BYTES: u64 = 512 << 20;
const MOST_SLOTS: u64 = 16;
const STAMP_BYTES: u64 = 2 * wgpu::QUERY_SIZE as u64;

struct Slot {
    scratch: Scratch,
    storage: GrowingBuffer,
    /// The last batch that went here.
    sent: Option<Sent>,
}

/// The time of one pass over some items.
pub(super) struct Lap {
    pub time: Duration,
    /// Whether it is by the device's clock.
    pub is_stamped: bool,
}

pub(super) struct Ring {
    program: Arc<Program>,
    feeder: Feeder,
    /// The one that was written longest ago is first.
    slots: VecDeque<Slot>,
}

impl Ring {
    pub fn new(program: &Arc<Program>) -> Self {
        let feeder = Feeder::new(program, Destination::Device);
        Self { program: Arc::clone(program), feeder, slots: VecDeque::new() }
    }

    /// Finds the pace, and makes every buffer that [`Self::time`] will need for these items.
    pub fn warm_up(&mut self, items: &Range<u64>) -> Result<(), Fault> {
        let Program { gpu, job, .. } = &*Arc::clone(&self.program);
        self.slots.clear();
        self.add_slot()?;
        self.pass(items)?;

        let bytes = self.feeder.largest_chunk(items) * job.item_bytes();
        // A software adapter's cache is the CPU's, and its limit is its arithmetic.
        let count =
            if gpu.is_software { 1 } else { RING_BYTES.div_ceil(bytes).clamp(DEPTH as u64, MOST_SLOTS) };
        for _ in 1..count {
            self.add_slot()?;
        }
        for slot in &mut self.slots {
            slot.storage.at_least(gpu, bytes)?;
        }
        gpu.finish()
    }

    /// Makes the items again and again for at least `least`, and checks what that left in the buffers.
    pub fn time(
        &mut self,
        items: &Range<u64>,
        least: Duration,
        checker: Option<&Checker>,
    ) -> Result<Lap, Fault> {
        let gpu = &self.program.gpu.clone();
        self.clear()?;
        let stamps = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
        let has_clock = gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY);
        self.feeder.stopwatch =
            has_clock.then(|| Stopwatch { stamps: gpu.device.create_query_set(&stamps), is_started: false });

        let start = Instant::now();
        let mut passes = 0;
        while passes == 0 || start.elapsed() < least {
            self.pass(items)?;
            passes += 1;
        }
        gpu.finish()?;
        let wall = start.elapsed();

        let stamped = self.feeder.stopwatch.take().map(|stopwatch| self.read(&stopwatch)).transpose()?;
        // A clock may stand still, or be reset, as a device changes its power state.
        let stamped = stamped.filter(|time| (wall / 100..=wall).contains(time));
        if let Some(checker) = checker {
            self.check(checker)?;
        }
        Ok(Lap { time: stamped.unwrap_or(wall) / passes, is_stamped: stamped.is_some() })
    }

    fn add_slot(&mut self) -> Result<(), Fault> {
        let scratch = Scratch::new(&self.program)?;
        self.slots.push_back(Slot { scratch, storage: GrowingBuffer::storage(), sent: None });
        Ok(())
    }

    fn pass(&mut self, items: &Range<u64>) -> Result<(), Fault> {
        let gpu = &self.program.gpu;
        let mut items = items.clone();
        while !items.is_empty() {
            let slot = &mut self.slots[0];
            if let Some(earlier) = slot.sent.take() {
                gpu.wait(earlier.submission)?;
            }
            let place = |bytes| Ok(Place { buffer: slot.storage.at_least(gpu, bytes)?, offset: 0 });
            let sent = self.feeder.send(&items, &mut slot.scratch, place)?;
            items.start += u64::from(sent.batch.chunk.items());
            slot.sent = Some(sent);
            self.slots.rotate_left(1);
        }
        Ok(())
    }

    /// Wipes the buffers, so that nothing from before can pass the check.
    fn clear(&mut self) -> Result<(), Fault> {
        let gpu = &self.program.gpu;
        let mut encoder = gpu.encoder();
        for slot in &mut self.slots {
            slot.sent = None;
            encoder.clear_buffer(&slot.storage.at_least(gpu, 0)?, 0, None);
        }
        gpu.wait(gpu.submit(encoder)?)
    }

    fn check(&self, checker: &Checker) -> Result<(), Fault> {
        let Program { gpu, job, .. } = &*self.program;
        let mut staging = GrowingBuffer::staging();
        for Sent { batch, place, .. } in self.slots.iter().flat_map(|slot| &slot.sent) {
            let bytes = job.bytes_of(batch.chunk);
            let download = Download::start(gpu, &place.buffer, staging.at_least(gpu, bytes)?, bytes)?;
            checker.check_samples(job, batch, download.wait(gpu)?.bytes())?;
        }
        Ok(())
    }

    fn read(&self, stopwatch: &Stopwatch) -> Result<Duration, Fault> {
        let gpu = &self.program.gpu;
        let resolved = gpu.buffer(STAMP_BYTES, BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC)?;
        let mut encoder = gpu.encoder();
        encoder.resolve_query_set(&stopwatch.stamps, 0..2, &resolved, 0);
        gpu.submit(encoder)?;
        let staging = GrowingBuffer::staging().at_least(gpu, STAMP_BYTES)?;
        let arrival = Download::start(gpu, &resolved, staging, STAMP_BYTES)?.wait(gpu)?;
        let [start, end]: [u64; 2] = pod_read_unaligned(arrival.bytes());
        let nanoseconds = end.saturating_sub(start) as f64 * f64::from(gpu.queue.get_timestamp_period());
        Ok(Duration::from_nanos(nanoseconds as u64))
    }
}
