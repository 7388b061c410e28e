//! Makes items and leaves them on the device, in buffers that together outgrow its cache, to time it.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bytemuck::pod_read_unaligned;
use wgpu::BufferUsages;

use super::checker::Checker;
use super::device::Fault;
use super::download::{Download, GrowingBuffer};
use super::feeder::{Feeder, Stopwatch};
use super::program::Program;
use super::recorder::Place;
use super::sizing::{Destination, Dispatch};

/// Four times the largest cache of a card, 128 MiB.
const RING_BYTES: u64 = 512 << 20;
const MOST_SLOTS: u64 = 16;
const STAMP_BYTES: u64 = 2 * wgpu::QUERY_SIZE as u64;

struct Slot {
    storage: GrowingBuffer,
    /// The last chunk that went here.
    last: Option<(Dispatch, Place)>,
}

/// The time of one pass over some items.
pub(super) struct Lap {
    pub time: Duration,
    /// Whether that is by the device's clock.
    pub is_stamped: bool,
    /// The time that the host spent on recording and submitting the work.
    pub host: Duration,
}

pub(super) struct Ring {
    pub feeder: Feeder,
    /// The one that was written longest ago is first.
    slots: VecDeque<Slot>,
}

impl Ring {
    pub fn new(program: &Arc<Program>) -> Result<Self, Fault> {
        Ok(Self { feeder: Feeder::new(program, Destination::Device)?, slots: VecDeque::new() })
    }

    /// Finds the pace, and makes every buffer that [`Self::time`] will need for these items.
    pub fn warm_up(&mut self, items: &Range<u64>) -> Result<(), Fault> {
        let new_slot = || Slot { storage: GrowingBuffer::storage(), last: None };
        self.slots = VecDeque::from([new_slot()]);
        let count = items.end - items.start;
        let mut before = 0;
        while self.feeder.pace.items > before {
            before = self.feeder.pace.items;
            for _ in 0..(before / count).clamp(1, super::feeder::MOST_CHUNKS) {
                self.pass(items)?;
            }
            self.feeder.submit_part()?;
        }

        let gpu = &self.feeder.gpu;
        let bytes = self.feeder.capacity().min(count) * self.feeder.job.item_bytes();
        // A software adapter's cache is the CPU's, and its limit is its arithmetic.
        let slots = if gpu.target.is_software { 1 } else { RING_BYTES.div_ceil(bytes).min(MOST_SLOTS) };
        self.slots.resize_with(slots as usize, new_slot);
        for slot in &mut self.slots {
            slot.storage.at_least(gpu, bytes)?;
        }
        self.feeder.confirm()
    }

    /// Makes the items again and again for at least `least`, and checks what that left in the buffers.
    pub fn time(&mut self, items: &Range<u64>, least: Duration) -> Result<Lap, Fault> {
        let gpu = &self.feeder.gpu.clone();
        self.clear()?;
        let stamps = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
        let has_clock = gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY);
        self.feeder.stopwatch =
            has_clock.then(|| Stopwatch { stamps: gpu.device.create_query_set(&stamps), is_started: false });
        self.feeder.waited = Duration::ZERO;

        let start = Instant::now();
        let mut passes = 0;
        while passes == 0 || start.elapsed() < least {
            self.pass(items)?;
            passes += 1;
        }
        self.feeder.submit_with(true, |gpu, encoder| gpu.submit(encoder))?;
        let host = start.elapsed() - self.feeder.waited;
        gpu.finish()?;
        let wall = start.elapsed();

        let stamped = self.feeder.stopwatch.take().map(|stopwatch| self.read(&stopwatch)).transpose()?;
        // A clock may stand still, or be reset, as a device changes its power state.
        let stamped = stamped.filter(|time| (wall / 100..=wall).contains(time));
        self.check()?;
        Ok(Lap { time: stamped.unwrap_or(wall) / passes, is_stamped: stamped.is_some(), host: host / passes })
    }

    fn pass(&mut self, items: &Range<u64>) -> Result<(), Fault> {
        let gpu = self.feeder.gpu.clone();
        let mut items = items.clone();
        while !items.is_empty() {
            let slot = &mut self.slots[0];
            let (dispatch, place) =
                self.feeder.record(&items, 0, |bytes| slot.storage.at_least(&gpu, bytes))?;
            items.start += u64::from(dispatch.chunk.items());
            slot.last = Some((dispatch, place));
            self.slots.rotate_left(1);
        }
        Ok(())
    }

    /// Wipes the buffers, so that nothing from before can pass the check.
    fn clear(&mut self) -> Result<(), Fault> {
        let gpu = &self.feeder.gpu;
        let mut encoder = gpu.encoder();
        for slot in &mut self.slots {
            slot.last = None;
            encoder.clear_buffer(&slot.storage.at_least(gpu, 0)?, 0, None);
        }
        gpu.wait(gpu.submit(encoder)?)
    }

    fn check(&mut self) -> Result<(), Fault> {
        self.feeder.confirm()?;
        let Feeder { gpu, job, .. } = &self.feeder;
        if !job.is_checked {
            return Ok(());
        }
        let checker = Checker::new(job);
        let mut staging = GrowingBuffer::staging();
        for (dispatch, place) in self.slots.iter().flat_map(|slot| &slot.last) {
            let bytes = job.bytes_of(dispatch.chunk);
            let arrival = Download::start(gpu, gpu.encoder(), &place.buffer, staging, bytes)?.wait(gpu)?;
            checker.check_samples(job, dispatch, arrival.bytes())?;
            staging = arrival.release();
        }
        Ok(())
    }

    fn read(&self, stopwatch: &Stopwatch) -> Result<Duration, Fault> {
        let gpu = &self.feeder.gpu;
        let resolved = gpu.buffer(STAMP_BYTES, BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC)?;
        let mut encoder = gpu.encoder();
        encoder.resolve_query_set(&stopwatch.stamps, 0..2, &resolved, 0);
        let arrival =
            Download::start(gpu, encoder, &resolved, GrowingBuffer::staging(), STAMP_BYTES)?.wait(gpu)?;
        let [start, end]: [u64; 2] = pod_read_unaligned(arrival.bytes());
        let nanoseconds = end.saturating_sub(start) as f64 * f64::from(gpu.queue.get_timestamp_period());
        Ok(Duration::from_nanos(nanoseconds as u64))
    }
}
