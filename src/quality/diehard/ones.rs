//! Count the ones: a byte's number of ones is a letter, and overlapping strings of five are counted.

use rayon::prelude::*;

use super::Field;
use crate::quality::tails::{Tails, pearson_of_chances};
use crate::quality::{Outcome, Test};

const STREAM_SAMPLE: usize = 2_560_000 + 5;
pub(super) const STREAM_WORDS: usize = (2 * STREAM_SAMPLE).div_ceil(4);
pub(super) const BYTES_WORDS: usize = 256_000 + 5;

const LETTERS: usize = 5;
/// How many bytes have up to 2 ones, 3, 4, 5, and 6 or more.
const BYTES_OF_LETTER: [f64; LETTERS] = [37.0, 56.0, 70.0, 56.0, 37.0];

/// The chi-square of the counts of all strings of one length.
fn chi_square(counts: &[u64]) -> f64 {
    // Each round makes the strings one letter longer.
    let mut chances = vec![1.0];
    while chances.len() < counts.len() {
        chances =
            chances.iter().flat_map(|chance| BYTES_OF_LETTER.map(|bytes| chance * bytes / 256.0)).collect();
    }
    pearson_of_chances(counts, &chances)
}

/// The chi-square of five letters less that of four, which takes out the effect of the overlap.
fn judge(test: Test, label: String, bytes: impl Iterator<Item = u8>) -> Outcome {
    let letter_of: [u8; 256] = std::array::from_fn(|byte| byte.count_ones().clamp(2, 6) as u8 - 2);
    let letters: Vec<u8> = bytes.map(|byte| letter_of[usize::from(byte)]).collect();
    let mut fives = vec![0; LETTERS.pow(5)];
    // The original passes over its first letter.
    for string in letters[1..].array_windows::<5>() {
        let number = string.iter().fold(0, |number, &letter| LETTERS * number + usize::from(letter));
        fives[number] += 1;
    }
    let fours: Vec<u64> = fives.chunks(LETTERS).map(|endings| endings.iter().sum()).collect();
    let statistic = chi_square(&fives) - chi_square(&fours);
    Outcome::new(test, label, statistic, Tails::chi_square(statistic, fives.len() - fours.len()))
}

pub(super) fn stream(words: &[u32]) -> Vec<Outcome> {
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_be_bytes()).collect();
    let sample = |(i, bytes): (usize, &[u8])| {
        judge(Test::OnesStream, format!("sample {}", i + 1), bytes.iter().copied())
    };
    bytes.par_chunks_exact(STREAM_SAMPLE).enumerate().map(sample).collect()
}

pub(super) fn bytes(words: &[u32]) -> Vec<Outcome> {
    let pass = |field: Field| {
        let bytes = words.iter().map(|&word| field.of(word) as u8);
        judge(Test::OnesBytes, field.label(), bytes)
    };
    Field::all(8).map(pass).collect()
}
