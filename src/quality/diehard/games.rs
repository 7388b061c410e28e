//! Squeeze and craps, whose trials take as many words as they happen to need.
//!
//! Each has a budget some eight standard deviations above the mean. Data that exhausts it has
//! failed, with p = 0; the trials left over count as endless.

use super::scaled_uniform;
use crate::quality::tails::{Tails, pearson_of_chances};
use crate::quality::{Outcome, Test};

pub(super) const SQUEEZE_WORDS: usize = 566 * 4096;
pub(super) const CRAPS_WORDS: usize = 335 * 4096;

const SQUEEZES: usize = 100_000;
/// The first cell holds the squeezes of up to this many steps.
const FEWEST_STEPS: usize = 6;
const SQUEEZE_CELLS: usize = 43;
/// The last cell holds the games of this many throws or more.
const MOST_THROWS: usize = 21;

/// Marsaglia's chances, in millionths, of up to 6 steps, of 7, .. 47, and of more.
const SQUEEZE_MILLIONTHS: [f64; SQUEEZE_CELLS] = [
    21.03, 57.79, 175.54, 467.32, 1107.83, 2367.84, 4609.44, 8241.16, 13627.81, 20968.49, 30176.12, 40801.97,
    52042.03, 62838.28, 72056.37, 78694.51, 82067.55, 81919.35, 78440.08, 72194.12, 63986.79, 54709.31,
    45198.52, 36136.61, 28000.28, 21055.67, 15386.52, 10940.20, 7577.96, 5119.56, 3377.26, 2177.87, 1374.39,
    849.70, 515.18, 306.66, 179.39, 103.24, 58.51, 32.69, 18.03, 9.82, 11.21,
];

/// Tallies the lengths of `trials` trials in cells that begin with `shortest`, and says whether
/// all of them ended.
fn tally(
    trials: usize,
    shortest: usize,
    cells: &mut [u64],
    mut trial: impl FnMut() -> Option<usize>,
) -> bool {
    let last = cells.len() - 1;
    let mut all_ended = true;
    for _ in 0..trials {
        if let Some(length) = trial() {
            cells[length.saturating_sub(shortest).min(last)] += 1;
        } else {
            cells[last] += 1;
            all_ended = false;
        }
    }
    all_ended
}

fn tails(statistic: f64, cells: usize, all_ended: bool) -> Tails {
    if all_ended { Tails::chi_square(statistic, cells - 1) } else { Tails::from_upper(0.0) }
}

/// Joins the first two cells and the last four, which expect fewer than five trials.
fn pooled<T: Copy + std::iter::Sum>(cells: &[T; SQUEEZE_CELLS]) -> Vec<T> {
    let (head, rest) = cells.split_at(2);
    let (middle, tail) = rest.split_at(rest.len() - 4);
    let mut pooled = vec![head.iter().copied().sum()];
    pooled.extend_from_slice(middle);
    pooled.push(tail.iter().copied().sum());
    pooled
}

/// How many steps of k = floor(k u) + 1 take 2^31 - 1 down to 1, if the words suffice.
fn squeeze_steps(words: &mut impl Iterator<Item = u32>) -> Option<usize> {
    let mut k = (1 << 31) - 1;
    let mut steps = 0;
    while k != 1 {
        k = ((k * scaled_uniform(words.next()?)) >> 32) + 1;
        steps += 1;
    }
    Some(steps)
}

/// The statistic is the original's, and the p-value that of the pooled cells.
pub(super) fn squeeze(words: &[u32]) -> Vec<Outcome> {
    let mut words = words.iter().copied();
    let mut cells = [0; SQUEEZE_CELLS];
    let all_ended = tally(SQUEEZES, FEWEST_STEPS, &mut cells, || squeeze_steps(&mut words));
    let chances = SQUEEZE_MILLIONTHS.map(|millionths| millionths / 1e6);
    let statistic = pearson_of_chances(&cells, &chances);
    let pooled_cells = pooled(&cells);
    let pooled_statistic = pearson_of_chances(&pooled_cells, &pooled(&chances));
    let tails = tails(pooled_statistic, pooled_cells.len(), all_ended);
    vec![Outcome::new(Test::Squeeze, "steps", statistic, tails).with("pooled", pooled_statistic)]
}

/// Whether a game is won, and its number of throws.
fn play(throws: &mut impl Iterator<Item = u64>) -> Option<(bool, usize)> {
    match throws.next()? {
        7 | 11 => Some((true, 1)),
        2 | 3 | 12 => Some((false, 1)),
        point => {
            let (last, number) = throws.zip(2..).find(|&(throw, _)| throw == point || throw == 7)?;
            Some((last == point, number))
        }
    }
}

/// The chances that a game takes 1, 2, .. 20 throws, and more.
fn game_lengths() -> Vec<f64> {
    // Two points each can be thrown in 3, 4 and 5 ways. Those and the six sevens end the game.
    let with_point = |ways: f64, misses: u32| {
        let end = (ways + 6.0) / 36.0;
        2.0 * ways / 36.0 * libm::pow(1.0 - end, misses.into()) * end
    };
    let mut chances = vec![1.0 / 3.0];
    for throws in 2..MOST_THROWS as u32 {
        // The first throw sets the point, and the last ends the game.
        let misses = throws - 2;
        let by_point = [3.0, 4.0, 5.0].map(|ways| with_point(ways, misses));
        chances.push(by_point.iter().sum());
    }
    chances.push(1.0 - chances.iter().sum::<f64>());
    chances
}

pub(super) fn craps(words: &[u32]) -> Vec<Outcome> {
    const GAMES: usize = 200_000;
    const WIN: f64 = 244.0 / 495.0;
    let die = |word| 1 + ((6 * scaled_uniform(word)) >> 32);
    let (pairs, _) = words.as_chunks::<2>();
    let mut throws = pairs.iter().map(|&[first, second]| die(first) + die(second));
    let mut wins = 0.0;
    let mut cells = [0; MOST_THROWS];
    let all_ended = tally(GAMES, 1, &mut cells, || {
        let (won, length) = play(&mut throws)?;
        wins += f64::from(won);
        Some(length)
    });
    let mean = GAMES as f64 * WIN;
    let variance = mean * (1.0 - WIN);
    let z = (wins - mean) / variance.sqrt();
    let fit = pearson_of_chances(&cells, &game_lengths());
    vec![
        Outcome::new(Test::Craps, "wins", wins, Tails::normal(z)),
        Outcome::new(Test::Craps, "throws", fit, tails(fit, cells.len(), all_ended)),
    ]
}
