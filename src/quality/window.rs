//! The data in windows, each with the last few values of the one before.

use super::data::{Feed, Sequence};
use crate::error::Result;

/// The values in a window: a multiple of 12, so that no pair, triple or quadruple is cut.
pub(super) const WINDOW: usize = 12 << 12;

/// Some values, and the few before them.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    /// The position of the first fresh value.
    pub start: u64,
    /// How many of `values` come before it.
    pub history: usize,
    pub values: &'a [f64],
}

impl<'a> Window<'a> {
    pub fn fresh(&self) -> &'a [f64] {
        &self.values[self.history..]
    }

    pub fn end(&self) -> u64 {
        self.start + self.fresh().len() as u64
    }

    /// The window as it would be if the data were only the positions `from..to`, which must meet it.
    pub fn within(&self, from: u64, to: u64) -> Self {
        // Positions in the data: that of `values[0]`, and those that bound the new window.
        let origin = self.start - self.history as u64;
        let first = from.max(origin);
        let start = from.max(self.start);
        let end = to.min(self.end());
        let values = &self.values[(first - origin) as usize..(end - origin) as usize];
        Self { start, history: (start - first) as usize, values }
    }
}

/// Reads windows, each with the end of the one before.
pub(super) struct Windows<'a> {
    feed: Box<dyn Feed + 'a>,
    position: u64,
    history: usize,
    recent: Vec<f64>,
}

impl<'a> Windows<'a> {
    /// The windows of a feed that is at its beginning.
    pub fn new(feed: Box<dyn Feed + 'a>, history: usize) -> Self {
        Self { feed, position: 0, history, recent: Vec::new() }
    }

    pub fn starting_at(sequence: &'a dyn Sequence, position: u64, history: usize) -> Result<Self> {
        let mut recent = vec![0.0; position.min(history as u64) as usize];
        let mut feed = sequence.uniforms(position - recent.len() as u64)?;
        feed.read(&mut recent)?;
        Ok(Self { feed, position, history, recent })
    }

    /// The next window, if `end` and the data leave one. `buffer` has room for a window and its history.
    pub fn next<'b>(&mut self, end: u64, buffer: &'b mut [f64]) -> Result<Option<Window<'b>>> {
        let start = self.position;
        let history = self.recent.len();
        let most_fresh = buffer.len() - self.history;
        let wanted = (end - start).min(most_fresh as u64) as usize;
        if wanted == 0 {
            return Ok(None);
        }
        buffer[..history].copy_from_slice(&self.recent);
        let got = self.feed.read(&mut buffer[history..history + wanted])?;
        let values = &buffer[..history + got];
        let next_history = &values[values.len().saturating_sub(self.history)..];
        next_history.clone_into(&mut self.recent);
        self.position += got as u64;
        Ok((got > 0).then_some(Window { start, history, values }))
    }
}
