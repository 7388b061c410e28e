//! Several statistics as one p-value.

use crate::quality::tails::Tails;
use crate::quality::{Outcome, Test};

/// The least likely of the statistics that were offered. Its p-value is multiplied by their number, which is
/// Bonferroni's bound, and holds however they depend on one another.
#[derive(Clone, Default)]
pub(super) struct Worst {
    offered: u32,
    least_likely: Option<(f64, String, f64)>,
}

impl Worst {
    pub fn of(outcomes: Vec<Outcome>) -> Self {
        let mut worst = Self::default();
        for Outcome { test, label, statistic, p, .. } in outcomes {
            worst.offer(p, statistic, || format!("{test}, {label}"));
        }
        worst
    }

    /// A statistic, and the chance of one as far out.
    pub fn offer(&mut self, p: f64, statistic: f64, label: impl FnOnce() -> String) {
        self.offered += 1;
        if self.least_likely.as_ref().is_none_or(|&(least, ..)| p < least) {
            self.least_likely = Some((p, label(), statistic));
        }
    }

    /// A statistic that is suspect at both ends, and is the farthest out of so many.
    pub fn offer_either_end(
        &mut self,
        tails: Tails,
        among: f64,
        statistic: f64,
        label: impl FnOnce() -> String,
    ) {
        self.offer(2.0 * among * tails.upper.min(tails.lower), statistic, label);
    }

    /// The worst of a group counts as one statistic. `within` goes before its label.
    pub fn offer_group(&mut self, group: Self, within: impl FnOnce() -> String) {
        if let Some((p, label, statistic)) = group.least_likely {
            self.offer(p * f64::from(group.offered), statistic, || joined(&within(), &label));
        }
    }

    /// `None` if nothing was offered.
    pub fn outcome(self, test: Test, within: &str) -> Option<Outcome> {
        let (p, label, statistic) = self.least_likely?;
        Some(Outcome::of_one_tail(test, joined(within, &label), statistic, p * f64::from(self.offered)))
    }
}

fn joined(within: &str, label: &str) -> String {
    if within.is_empty() { label.to_owned() } else { format!("{within}: {label}") }
}
