//! The bits themselves.

use super::axis::Axis;
use super::canvas::{Canvas, INK, WHITE};
use super::{Count, Picture};
use crate::error::{Result, refuse};
use crate::quality::Data;

const COLUMNS: usize = 512;
const WORDS_PER_ROW: usize = COLUMNS / 32;
const LEAST_ROWS: usize = 128;
const MOST_WORDS: u64 = 1 << 16;

impl Picture {
    /// The bits of up to 65536 words, 16 words to a row and the high bit first. A one is black.
    ///
    /// # Errors
    /// If the count is out of range, or the data is too short or cannot be read.
    pub fn bitmap(subject: &str, data: &Data, count: Count) -> Result<Self> {
        if count.most() > MOST_WORDS {
            refuse!("a bitmap takes up to {MOST_WORDS} words, not {}", count.most());
        }
        let words = data.first_words(count.most() as usize)?;
        count.check(words.len() as u64, 1, data)?;
        let rows = words.len().div_ceil(WORDS_PER_ROW).max(LEAST_ROWS) as f64;
        let (mut canvas, frame) = Canvas::framed(
            [COLUMNS as f64, rows],
            &format!("Bits of {subject}"),
            &format!("{} words of 32 bits, high bit first; a one is black", words.len()),
            Axis::whole("word in the row", 0.0, WORDS_PER_ROW as f64),
            Axis::whole("row", rows, 0.0),
        );
        // The grid would pass for a pattern.
        canvas.rectangles([frame.area], WHITE);
        let [left, top] = frame.area[0];
        let mut ones = Vec::new();
        for (row, words) in words.chunks(WORDS_PER_ROW).enumerate() {
            let bits: Vec<bool> = words.iter().copied().flat_map(bits_from_the_top).collect();
            let y = top + row as f64;
            let mut x = left;
            for run in bits.chunk_by(|a, b| a == b) {
                let end = x + run.len() as f64;
                if run[0] {
                    ones.push([[x, y], [end, y + 1.0]]);
                }
                x = end;
            }
        }
        canvas.rectangles(ones, INK);
        Ok(Self(canvas))
    }
}

fn bits_from_the_top(word: u32) -> impl Iterator<Item = bool> {
    (0..u32::BITS).rev().map(move |bit| word >> bit & 1 == 1)
}
