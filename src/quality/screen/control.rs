//! A control for the screen: a good generator that is related to none of the classic ones.

use std::sync::Arc;

use super::STREAM_LENGTH;
use crate::engine::job::{Producer, Workload};
use crate::error::Result;
use crate::generator::splitmix::SplitMix;

/// Stream k is SplitMix64 from the seed k, and a uniform is an output's top 53 bits.
pub(super) struct SplitMixStreams;

impl Workload for SplitMixStreams {
    fn producer(self: Arc<Self>) -> Result<Box<dyn Producer>> {
        Ok(Box::new(Stream(SplitMix::new(0))))
    }

    fn seek_cost(&self) -> Option<u64> {
        Some(1)
    }

    fn tile(&self) -> usize {
        super::WINDOW
    }
}

struct Stream(SplitMix);

impl Producer for Stream {
    /// The screen seeks only to the starts of streams.
    fn seek(&mut self, item: u64) -> Result<()> {
        self.0 = SplitMix::new(item / STREAM_LENGTH);
        Ok(())
    }

    fn fill(&mut self, out: &mut [u8]) -> Result<()> {
        let uniforms: &mut [f64] = bytemuck::cast_slice_mut(out);
        uniforms.fill_with(|| (self.0.next() >> 11) as f64 / (1u64 << 53) as f64);
        Ok(())
    }
}
