//! A control for the screen: a good generator that is related to none in the catalogue.

use std::sync::Arc;

use libm::{exp, lgamma};

use super::STREAM_LENGTH;
use crate::engine::job::{Producer, Source};
use crate::error::Result;
use crate::generator::splitmix::SplitMix;

/// Stream k is SplitMix64 from the seed k, and a uniform is an output's top 53 bits.
pub(super) struct SplitMixStreams;

impl Source for SplitMixStreams {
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
        bytemuck::cast_slice_mut(out).fill_with(|| (self.0.next() >> 11) as f64 / (1u64 << 53) as f64);
        Ok(())
    }
}

/// Fisher's exact test, two-sided, of two numbers of passes, each given with its number of streams.
pub(super) fn fisher((passed, streams): (u64, u64), (other_passed, other_streams): (u64, u64)) -> f64 {
    let ways =
        |n: u64, k: u64| lgamma(n as f64 + 1.0) - lgamma(k as f64 + 1.0) - lgamma((n - k) as f64 + 1.0);
    let all = passed + other_passed;
    let chance =
        |own| exp(ways(streams, own) + ways(other_streams, all - own) - ways(streams + other_streams, all));
    // The margin keeps rounding from splitting a tie.
    let seen = chance(passed) * (1.0 + 1e-6);
    let splits = all.saturating_sub(other_streams)..=all.min(streams);
    splits.map(chance).filter(|&chance| chance <= seen).sum::<f64>().min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quality::tests::assert_close;

    #[test]
    fn fishers_test_is_scipys() {
        assert_close(fisher((52, 10_000), (55, 10_000)), 0.8463944900, 1e-8);
        assert_close(fisher((0, 400), (9, 500)), 0.0055245024, 1e-8);
        assert_close(fisher((0, 1), (0, 1)), 1.0, 1e-8);
    }
}
