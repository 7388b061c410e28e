//! The tests `runs` and `runs-up`.

use super::scan::Counter;
use super::streaks::{Directions, LONGEST, Law};
use super::tails::{Fit, Tails};
use super::uniformity::kolmogorov_smirnov;
use super::window::Window;
use super::{Outcome, Test};
use crate::simd::Level;

/// Runs up and down in one sample: their number, and their lengths.
pub(super) struct Runs {
    pub length: u64,
}

impl Runs {
    /// With fewer runs than this in a class, the far tail is heavier than the chi-square law's.
    const LEAST_PER_CLASS: f64 = 100.0;
}

impl Counter for Runs {
    fn length(&self) -> u64 {
        self.length
    }

    fn history(&self) -> usize {
        LONGEST
    }

    fn totals(&self) -> usize {
        LONGEST
    }

    fn count(&self, level: Option<Level>, window: Window, streaks: &mut [u64]) {
        Directions::UpAndDown.count(level, window, streaks);
    }

    fn judge(&self, streaks: &[u64]) -> Vec<Outcome> {
        let n = self.length;
        let directions = Directions::UpAndDown;
        // The mean number of runs of k or more steps.
        let at_least = |k: usize| directions.mean(n, k) - directions.mean(n, k + 1);
        // The single steps always number n - 1, so only the streaks of two vary.
        let runs = (streaks[0] - streaks[1]) as f64;
        let z = (runs - at_least(1)) / directions.covariance(n, 2, 2).sqrt();
        let classes = (1..LONGEST).filter(|&k| at_least(k) >= Self::LEAST_PER_CLASS).count();
        let Fit { statistic, tails } = Law::new(directions, n, classes).judge(streaks);
        vec![
            Outcome::new(Test::Runs, "number", z, Tails::normal(z)).with("runs", runs),
            Outcome::new(Test::Runs, format!("lengths 1..{classes}+"), statistic, tails),
        ]
    }
}

/// Knuth's runs-up statistic on successive samples, and the fit of all of them to its law.
pub(super) struct RunsUp {
    pub sample: u64,
}

impl RunsUp {
    pub const SAMPLES: u64 = 100;
    /// Knuth's advice.
    pub const LEAST_SAMPLE: u64 = 4000;
}

impl Counter for RunsUp {
    fn length(&self) -> u64 {
        Self::SAMPLES * self.sample
    }

    fn history(&self) -> usize {
        LONGEST
    }

    fn totals(&self) -> usize {
        Self::SAMPLES as usize * LONGEST
    }

    fn count(&self, level: Option<Level>, window: Window, totals: &mut [u64]) {
        for sample in window.start / self.sample..window.end().div_ceil(self.sample) {
            let start = sample * self.sample;
            let part = window.within(start, start + self.sample);
            let streaks = &mut totals[sample as usize * LONGEST..][..LONGEST];
            Directions::Up.count(level, part, streaks);
        }
    }

    fn judge(&self, totals: &[u64]) -> Vec<Outcome> {
        let law = Law::new(Directions::Up, self.sample, LONGEST);
        let mut outcomes = Vec::new();
        for (streaks, number) in totals.chunks(LONGEST).zip(1..) {
            let Fit { statistic, tails } = law.judge(streaks);
            let outcome = Outcome::new(Test::RunsUp, format!("sample {number}"), statistic, tails);
            outcomes.push(outcome.outside_verdict());
        }
        let fit = kolmogorov_smirnov(outcomes.iter().map(|outcome| outcome.p));
        outcomes.push(Outcome::summary(Test::RunsUp, fit));
        outcomes
    }
}
