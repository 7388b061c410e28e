//! Lane after lane.

use std::sync::Arc;

use super::Cpu;
use crate::encode::coder::Carry;
use crate::engine::job::Producer;
use crate::error::Result;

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
            if offset == 0 && self.cpu.stacked {
                let lane_bytes = length as usize * width;
                let lanes = out.len() / lane_bytes;
                let whole_lanes = &mut out[..lanes * lane_bytes];
                if self.cpu.lanes.sequence.fill_rows(&self.start, length as usize, whole_lanes) {
                    self.enter(self.lane + lanes as u64);
                    out = &mut out[lanes * lane_bytes..];
                    continue;
                }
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
