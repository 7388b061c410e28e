//! Runs up and runs down: Knuth's statistic on two groups of ten sequences.

use super::signed;
use crate::quality::streaks::{Directions, LONGEST, Law, streaks};
use crate::quality::uniformity::anderson_darling;
use crate::quality::{Outcome, Test};
use crate::simd::Level;

const SEQUENCE: usize = 10_000;
const GROUP: usize = 10 * SEQUENCE;
pub(super) const WORDS: usize = 2 * GROUP;

pub(super) fn run(level: Option<Level>, words: &[u32]) -> Vec<Outcome> {
    // Runs down have the same law as runs up.
    let law = Law::new(Directions::Up, SEQUENCE as u64, LONGEST);
    // The original scales by about 2^-32 in single precision, so that close words tie.
    let rounded = |&word: &u32| (signed(word) * f64::from(2.328306e-10_f32)) as f32;
    let values: Vec<f32> = words.iter().map(rounded).collect();
    let mut outcomes = Vec::new();
    for (group, number) in values.chunks(GROUP).zip(1..) {
        let counts: Vec<_> = group.chunks(SEQUENCE).map(|sequence| streaks(level, sequence)).collect();
        for (direction, name) in ["up", "down"].into_iter().enumerate() {
            let lower_tails = counts.iter().map(|both| law.judge(&both[direction]).tails.lower);
            let fit = anderson_darling(lower_tails);
            let label = format!("group {number} {name}");
            outcomes.push(Outcome::new(Test::RunsDiehard, label, fit.statistic, fit.tails));
        }
    }
    outcomes
}
