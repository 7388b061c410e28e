//! Lane after lane.

use std::sync::Arc;

use super::Cpu;
use super::lane::SIDE_BY_SIDE;
use crate::encode::coder::Carry;
use crate::engine::job::Producer;
use crate::error::Result;
use crate::generator::family::STREAM_LANES;

pub(super) struct BlockProducer {
    cpu: Arc<Cpu>,
    /// The present lane, and the state at its start.
    lane: u64,
    start: Vec<u64>,
    /// The next item's place in it, and the state there. After an error the place is unknown.
    offset: Option<u64>,
    state: Vec<u64>,
    carry: Carry,
}

impl BlockProducer {
    pub fn new(cpu: Arc<Cpu>) -> Self {
        Self {
            lane: 0,
            start: cpu.first.clone(),
            offset: Some(0),
            state: cpu.first.clone(),
            carry: Carry::default(),
            cpu,
        }
    }

    /// Goes to the start of a lane. Jumps go only forward, so an earlier lane is reached from the first.
    fn enter(&mut self, lane: u64) {
        if lane < self.lane {
            self.start.copy_from_slice(&self.cpu.first);
            self.lane = 0;
        }
        self.cpu.between.advance(&mut self.start, lane - self.lane);
        self.state.copy_from_slice(&self.start);
        self.lane = lane;
        self.carry = Carry::default();
    }

    /// From the start of a lane, fills as many whole lanes as are better made together, and returns their bytes.
    fn fill_together(&mut self, out: &mut [u8]) -> Result<usize> {
        let Cpu { ref lanes, length, stacked, .. } = *self.cpu;
        let side_by_side = length <= SIDE_BY_SIDE && lanes.has_stream_lanes();
        if !stacked && !side_by_side {
            return Ok(0);
        }
        let lane_bytes = length as usize * lanes.width();
        let count = out.len() / lane_bytes;
        let out = &mut out[..count * lane_bytes];
        if stacked && lanes.sequence.fill_rows(&self.start, length as usize, out) {
            self.enter(self.lane + count as u64);
            return Ok(out.len());
        }
        if !side_by_side || count < STREAM_LANES {
            return Ok(0);
        }
        let mut states = Vec::with_capacity(STREAM_LANES * self.start.len());
        for _ in 0..STREAM_LANES {
            states.extend_from_slice(&self.start);
            self.enter(self.lane + 1);
        }
        let mut columns: Vec<_> = out.chunks_exact_mut(lane_bytes).take(STREAM_LANES).collect();
        self.cpu.lanes.fill_each(&mut states, &mut [Carry::default(); STREAM_LANES], &mut columns)?;
        Ok(STREAM_LANES * lane_bytes)
    }
}

impl Producer for BlockProducer {
    fn seek(&mut self, item: u64) -> Result<()> {
        let length = self.cpu.length;
        let next = self.offset.map(|offset| self.lane * length + offset);
        if next == Some(item) {
            return Ok(());
        }
        let offset = item % length;
        self.offset = None;
        self.enter(item / length);
        self.cpu.lanes.skip(&mut self.state, &mut self.carry, offset)?;
        self.offset = Some(offset);
        Ok(())
    }

    fn fill(&mut self, mut out: &mut [u8]) -> Result<()> {
        let length = self.cpu.length;
        let width = self.cpu.lanes.width();
        let mut offset = self.offset.take().expect("a seek follows an error");
        while !out.is_empty() {
            if offset == length {
                self.enter(self.lane + 1);
                offset = 0;
            }
            if offset == 0
                && let made @ 1.. = self.fill_together(out)?
            {
                out = &mut out[made..];
                continue;
            }
            // The width is a power of two, and a division would show where lanes are short.
            let wanted = (out.len() >> width.ilog2()) as u64;
            let items = wanted.min(length - offset);
            let (piece, rest) = out.split_at_mut(items as usize * width);
            self.cpu.lanes.fill(&mut self.state, &mut self.carry, piece)?;
            out = rest;
            offset += items;
        }
        self.offset = Some(offset);
        self.cpu.lanes.plan.generator().family().status()
    }
}
