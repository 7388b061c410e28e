//! Fisher's exact test of two pass rates.

use crate::quality::tails::log_choose;

/// The two-sided p-value of two numbers of passes, each given with its number of streams: the
/// chance of all splits of the passes that are no likelier than the one seen.
pub(super) fn fisher((passed, streams): (u64, u64), (other_passed, other_streams): (u64, u64)) -> f64 {
    let log_ways = |n: u64, k: u64| log_choose(n as f64, k as f64);
    let all_passed = passed + other_passed;
    let log_all_ways = log_ways(streams + other_streams, all_passed);
    let chance =
        |own| libm::exp(log_ways(streams, own) + log_ways(other_streams, all_passed - own) - log_all_ways);
    // The margin keeps rounding from splitting a tie.
    let seen = chance(passed) * (1.0 + 1e-6);
    let splits = all_passed.saturating_sub(other_streams)..=all_passed.min(streams);
    let p: f64 = splits.map(chance).filter(|&chance| chance <= seen).sum();
    p.min(1.0)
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
