//! Results, and the verdict on them.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Test;
use super::tails::{Fit, Tails, pearson_of_equal_cells};
use super::uniformity::anderson_darling;

const SUMMARY: &str = "summary";

/// One statistic and its p-value.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The test that gave it.
    pub test: Test,
    /// Which of the test's statistics this is; `summary` for one made of the others.
    pub label: String,
    /// The statistic.
    pub statistic: f64,
    /// The chance that ideal random numbers give a statistic at least this large. For a streaming test it is a bound on
    /// the chance that any of its statistics lies as far out.
    pub p: f64,
    /// Whether the verdict counts it. The others are shown as information.
    pub in_verdict: bool,
    /// Whether it counts, and lies too far out in either tail.
    pub failed: bool,
    /// Related figures by name, such as Law and Kelton's `a_j` beside an autocorrelation.
    #[serde(flatten)]
    pub related: BTreeMap<&'static str, f64>,
    #[serde(skip)]
    lower_tail: f64,
}

impl Outcome {
    pub(super) fn new(test: Test, label: impl Into<String>, statistic: f64, tails: Tails) -> Self {
        Self {
            test,
            label: label.into(),
            statistic,
            p: tails.upper,
            in_verdict: true,
            failed: false,
            related: BTreeMap::new(),
            lower_tail: tails.lower,
        }
    }

    /// Of a statistic that is suspect only where `p` is small. A bound above 1 is taken for 1.
    pub(super) fn of_one_tail(test: Test, label: String, statistic: f64, p: f64) -> Self {
        Self::new(test, label, statistic, Tails { upper: p.min(1.0), lower: 1.0 })
    }

    pub(super) fn summary(test: Test, fit: Fit) -> Self {
        Self::new(test, SUMMARY, fit.statistic, fit.tails)
    }

    /// Diehard's summary: the Anderson-Darling test of the outcomes' p-values.
    pub(super) fn summary_of(outcomes: &[Self]) -> Self {
        Self::summary(outcomes[0].test, anderson_darling(outcomes.iter().map(|outcome| outcome.p)))
    }

    pub(super) fn outside_verdict(self) -> Self {
        Self { in_verdict: false, ..self }
    }

    pub(super) fn with(mut self, name: &'static str, figure: f64) -> Self {
        self.related.insert(name, figure);
        self
    }

    /// The chance of a statistic at least this far out on the side where it lies.
    pub(crate) fn nearer_tail(&self) -> f64 {
        self.p.min(self.lower_tail)
    }
}

/// A test that was left out of the default selection.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// The test.
    pub test: Test,
    /// Why it did not run.
    pub reason: String,
}

/// Two rules by which papers judge the p-values of the tests of samples. They ignore that the p-values depend on one
/// another, so they are information and no part of the verdict.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PaperRules {
    /// How many p-values there are, in the verdict or not.
    pub p_values: usize,
    /// How many of them lie in [0.025, 0.975].
    pub central: usize,
    /// The chi-square of the p-values in 20 equal cells.
    pub chi_square: f64,
    /// The upper tail of that chi-square on 19 degrees of freedom.
    pub chi_square_p: f64,
}

impl PaperRules {
    fn new(results: &[Outcome]) -> Self {
        const CELLS: usize = 20;
        let mut cells = [0; CELLS];
        for outcome in results {
            let cell = (outcome.p * CELLS as f64) as usize;
            cells[cell.min(CELLS - 1)] += 1;
        }
        let chi_square = if results.is_empty() { 0.0 } else { pearson_of_equal_cells(&cells) };
        Self {
            p_values: results.len(),
            central: results.iter().filter(|outcome| (0.025..=0.975).contains(&outcome.p)).count(),
            chi_square,
            chi_square_p: Tails::chi_square(chi_square, CELLS - 1).upper,
        }
    }
}

/// What a [`Report`] comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// No outcome failed.
    Passed,
    /// An outcome failed.
    Failed,
    /// None failed, but the data is shorter than a sample: 1000 values, or the count that was given.
    #[serde(rename = "too little data")]
    TooLittleData,
}

/// Why the streaming tests read no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Ending {
    /// The data has ended.
    Data,
    /// They have read as much as they may.
    Size,
    /// They have read as long as they may.
    Time,
    /// A failure is sure.
    Failure,
}

/// What a [`Battery`](super::Battery) found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether the verdict is [`Verdict::Passed`].
    pub passed: bool,
    /// The verdict.
    pub verdict: Verdict,
    /// How many of the data's items were read, from the first.
    pub items: u64,
    /// The same in bytes. An item has four, unless it is a narrower sample.
    pub bytes: u64,
    /// The fewest bytes on which a test failed.
    pub failed_at: Option<u64>,
    /// Why the streaming tests read no further, if they ran.
    pub ended_by: Option<Ending>,
    /// For a capture whose items are not words: the bits that `bytes` counts for each.
    #[serde(skip)]
    pub(crate) value_bits: Option<u64>,
    /// The chance, at most, that ideal random numbers fail.
    pub alpha: f64,
    /// An outcome fails if either of its tails is below this: `alpha` shared equally among both
    /// tails of all that count. This is Bonferroni's rule, which holds under any dependence.
    pub threshold: f64,
    /// The rules that papers use.
    pub paper_rules: PaperRules,
    /// The tests that were left out.
    pub skipped: Vec<Skipped>,
    /// Every outcome, in the order of [`Test`].
    pub results: Vec<Outcome>,
}

impl Report {
    pub(super) fn new(mut results: Vec<Outcome>, skipped: Vec<Skipped>, alpha: f64) -> Self {
        results.sort_by_key(|outcome| outcome.test);
        let counted = results.iter().filter(|outcome| outcome.in_verdict).count();
        let threshold = alpha / (2 * counted.max(1)) as f64;
        for outcome in &mut results {
            outcome.failed = outcome.in_verdict && outcome.nearer_tail() < threshold;
        }
        let passed = !results.iter().any(|outcome| outcome.failed);
        let verdict = if passed { Verdict::Passed } else { Verdict::Failed };
        let paper_rules =
            PaperRules::new(&results[results.partition_point(|outcome| !outcome.test.reads_a_sample())..]);
        Self {
            passed,
            verdict,
            items: 0,
            bytes: 0,
            failed_at: None,
            ended_by: None,
            value_bits: None,
            alpha,
            threshold,
            paper_rules,
            skipped,
            results,
        }
    }

    /// Little data can fail, but not pass.
    pub(super) fn of_little_data(self) -> Self {
        if self.passed { Self { passed: false, verdict: Verdict::TooLittleData, ..self } } else { self }
    }

    /// The outcomes, a test at a time.
    pub(crate) fn by_test(&self) -> impl Iterator<Item = &[Outcome]> {
        self.results.chunk_by(|a, b| a.test == b.test)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcome(p: f64) -> Outcome {
        Outcome::new(Test::Serial, "", 0.0, Tails::from_upper(p))
    }

    #[test]
    fn alpha_is_shared_among_both_tails_of_what_counts() {
        let passes = |p: f64| {
            let results = vec![outcome(p), outcome(0.5), outcome(0.0).outside_verdict()];
            Report::new(results, vec![], 0.04).passed
        };
        assert_eq!([0.009, 0.011, 0.989, 0.991].map(passes), [false, true, true, false]);
    }

    #[test]
    fn the_papers_rules_count_every_p_value() {
        let rules = PaperRules::new(&[0.0, 0.025, 0.5, 1.0].map(outcome));
        assert_eq!((rules.p_values, rules.central), (4, 2));
        // Cells of 2, 1 and 1: (4 + 1 + 1) / 0.2 - 4.
        assert!((rules.chi_square - 26.0).abs() < 1e-12);
    }
}
