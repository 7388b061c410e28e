//! An output that is one subsequence after the other.

use std::sync::Arc;

use super::Cpu;
use crate::encode::coder::Carry;
use crate::engine::job::Producer;
use crate::error::Result;

pub(super) struct BlockProducer {
    cpu: Arc<Cpu>,
    /// The present subsequence, and the state at its start.
    subsequence: u64,
    start: Vec<u64>,
    /// The next item's place in it, and the state there. After an error the place is unknown.
    offset: Option<u64>,
    state: Vec<u64>,
    carry: Carry,
}

impl BlockProducer {
    pub fn new(cpu: Arc<Cpu>) -> Self {
        Self {
            subsequence: 0,
            start: cpu.first.clone(),
            offset: Some(0),
            state: cpu.first.clone(),
            carry: Carry::default(),
            cpu,
        }
    }

    /// Goes to the start of a subsequence. Jumps go only forward, so an earlier subsequence is reached from the first.
    fn enter(&mut self, subsequence: u64) {
        if subsequence < self.subsequence {
            self.start.copy_from_slice(&self.cpu.first);
            self.subsequence = 0;
        }
        self.cpu.between.advance(&mut self.start, subsequence - self.subsequence);
        self.state.copy_from_slice(&self.start);
        self.subsequence = subsequence;
        self.carry = Carry::default();
    }

    /// From the start of a subsequence, fills whole subsequences if the kernel makes several at once, and returns
    /// their bytes.
    fn fill_together(&mut self, out: &mut [u8]) -> usize {
        let Cpu { ref filler, length, stacked, .. } = *self.cpu;
        if !stacked {
            return 0;
        }
        let subsequence_bytes = length as usize * filler.width();
        let count = out.len() / subsequence_bytes;
        if !filler.sequence.fill_rows(&self.start, length as usize, &mut out[..count * subsequence_bytes]) {
            return 0;
        }
        self.enter(self.subsequence + count as u64);
        count * subsequence_bytes
    }
}

impl Producer for BlockProducer {
    fn seek(&mut self, item: u64) -> Result<()> {
        let length = self.cpu.length;
        let next = self.offset.map(|offset| self.subsequence * length + offset);
        if next == Some(item) {
            return Ok(());
        }
        let offset = item % length;
        self.offset = None;
        self.enter(item / length);
        self.cpu.filler.skip(&mut self.state, &mut self.carry, offset)?;
        self.offset = Some(offset);
        Ok(())
    }

    fn fill(&mut self, mut out: &mut [u8]) -> Result<()> {
        let length = self.cpu.length;
        let width = self.cpu.filler.width();
        let mut offset = self.offset.take().expect("a seek follows an error");
        while !out.is_empty() {
            if offset == length {
                self.enter(self.subsequence + 1);
                offset = 0;
            }
            if offset == 0
                && let made @ 1.. = self.fill_together(out)
            {
                out = &mut out[made..];
                continue;
            }
            // The width is a power of two, and a division would show where subsequences are short.
            let wanted = (out.len() >> width.ilog2()) as u64;
            let items = wanted.min(length - offset);
            let (piece, rest) = out.split_at_mut(items as usize * width);
            self.cpu.filler.fill(&mut self.state, &mut self.carry, piece)?;
            out = rest;
            offset += items;
        }
        self.offset = Some(offset);
        self.cpu.filler.plan.generator().family().status()
    }
}
