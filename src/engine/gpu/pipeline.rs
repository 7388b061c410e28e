//! Brings a job's chunks to the host in order. While threads use one chunk, the device makes the next ones.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::checker::Checker;
use super::device::Fault;
use super::download::{Arrival, Download, GrowingBuffer};
use super::feeder::Feeder;
use super::program::Program;
use super::shape::{Cell, QUAD_ITEMS};
use super::sizing::{Destination, Dispatch};
use crate::error::{Error, Result};

/// Chunks double from this size, so that the first bytes come soon and a seek wastes little.
const FIRST_CHUNK_ITEMS: u64 = 1 << 18;
/// The chunks on their way while the host waits for the first of them.
const DEPTH: usize = 3;

/// A chunk on the host, whose samples have been checked.
pub(super) struct Delivery {
    pub items: Range<u64>,
    arrival: Arrival,
}

impl Delivery {
    pub fn bytes(&self) -> &[u8] {
        self.arrival.bytes()
    }
}

struct Flight {
    items: Range<u64>,
    dispatch: Dispatch,
    download: Download,
}

pub(super) struct Pipeline {
    feeder: Feeder,
    checker: Checker,
    /// Chunks start and end at multiples of this.
    cell_items: u64,
    /// wgpu runs submissions one after the other, so all chunks can share it.
    storage: GrowingBuffer,
    idle: Vec<GrowingBuffer>,
    flights: VecDeque<Flight>,
    /// The deliveries that may be in use, the newest last.
    deliveries: Vec<Arc<Delivery>>,
    unsent: Range<u64>,
    /// The most items in the next chunk, and in the first after a seek.
    ramp: u64,
    first_chunk_items: u64,
    /// A device that has failed once is not trusted again.
    failure: Option<Error>,
}

impl Pipeline {
    /// A pipeline for the items before `end`.
    pub fn new(program: &Arc<Program>, end: u64) -> Result<Self> {
        let cell_items = if program.shape.cell == Cell::Quad { QUAD_ITEMS } else { 1 };
        let end = end.checked_next_multiple_of(cell_items).unwrap_or(end);
        Ok(Self {
            feeder: program.gpu.run(|| Feeder::new(program, Destination::Host))?,
            checker: Checker::new(&program.job),
            cell_items,
            storage: GrowingBuffer::storage(),
            idle: Vec::new(),
            flights: VecDeque::new(),
            deliveries: Vec::new(),
            unsent: end..end,
            ramp: 0,
            first_chunk_items: FIRST_CHUNK_ITEMS,
            failure: None,
        })
    }

    /// Makes all chunks as large as they are in a long run.
    pub fn without_ramp(self) -> Self {
        Self { first_chunk_items: u64::MAX, ..self }
    }

    /// The chunk that holds `item`. Its buffer is used again once the caller has dropped it.
    pub fn chunk_with(&mut self, item: u64) -> Result<Arc<Delivery>> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        if let Some(newest) = self.deliveries.last().filter(|newest| newest.items.contains(&item)) {
            return Ok(Arc::clone(newest));
        }
        let outcome = self.feeder.gpu.clone().run(|| self.advance_to(item));
        self.failure = outcome.as_ref().err().cloned();
        outcome
    }

    /// Forgets the chunks that it has, so that they are made again.
    pub fn clear(&mut self) {
        self.reclaim();
        self.deliveries.clear();
    }

    fn advance_to(&mut self, item: u64) -> Result<Arc<Delivery>, Fault> {
        assert!(item < self.unsent.end, "no sink reads past the end of its plan");
        self.reclaim();
        while let Some(passed) = self.flights.pop_front_if(|flight| !flight.items.contains(&item)) {
            self.idle.push(passed.download.wait(&self.feeder.gpu)?.release());
        }
        if self.flights.is_empty() {
            self.unsent.start = item - item % self.cell_items;
            self.ramp = self.first_chunk_items;
        }
        while self.flights.len() < DEPTH && !self.unsent.is_empty() {
            self.send()?;
        }

        let Flight { items, dispatch, download } = self.flights.pop_front().expect("a chunk holds the item");
        let arrival = download.wait(&self.feeder.gpu)?;
        if self.feeder.job.is_checked {
            self.checker.check_samples(&self.feeder.job, &dispatch, arrival.bytes())?;
        }
        let delivery = Arc::new(Delivery { items, arrival });
        self.deliveries.push(Arc::clone(&delivery));
        Ok(delivery)
    }

    /// Takes back the buffers of the deliveries that nobody holds.
    fn reclaim(&mut self) {
        for delivery in std::mem::take(&mut self.deliveries) {
            match Arc::try_unwrap(delivery) {
                Ok(delivery) => self.idle.push(delivery.arrival.release()),
                Err(held) => self.deliveries.push(held),
            }
        }
    }

    fn send(&mut self) -> Result<(), Fault> {
        let gpu = self.feeder.gpu.clone();
        let mut staging = self.idle.pop().unwrap_or_else(GrowingBuffer::staging);
        let start = self.unsent.start;
        let wanted = start..self.unsent.end.min(start.saturating_add(self.ramp));
        let (dispatch, place) = self.feeder.record(&wanted, 0, |bytes| {
            // Both are made here, where too little memory leads to a smaller chunk.
            staging.at_least(&gpu, bytes)?;
            self.storage.at_least(&gpu, bytes)
        })?;
        self.unsent.start += u64::from(dispatch.chunk.items());
        self.ramp = self.ramp.saturating_mul(2);

        let bytes = self.feeder.job.bytes_of(dispatch.chunk);
        let download = self.feeder.submit_with(self.unsent.start == wanted.end, |gpu, encoder| {
            Download::start(gpu, encoder, &place.buffer, staging, bytes)
        })?;
        self.flights.push_back(Flight { items: start..self.unsent.start, dispatch, download });
        Ok(())
    }
}
