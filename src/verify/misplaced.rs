//! A search of the right bytes for the data that was found in another place.
//!
//! It looks at one key in every [`STRIDE`] bytes, and knows the keys that start at each of a sample's first so many
//! bytes. So it finds a sample at any offset, at the speed at which the bytes are made.

use std::collections::HashMap;
use std::io::{self, Write};

const STRIDE: usize = 256;
const KEY: usize = 64;
/// The most bytes of a sample.
pub(super) const SAMPLE: usize = 512;

/// The first bytes of a damaged stretch.
pub(super) struct Sample {
    /// The number of the stretch.
    pub stretch: usize,
    bytes: Vec<u8>,
}

impl Sample {
    /// `None` if the bytes are too few to be sure of holding a key.
    pub fn new(stretch: usize, bytes: &[u8]) -> Option<Self> {
        (bytes.len() >= STRIDE + KEY).then(|| Self { stretch, bytes: bytes.to_owned() })
    }
}

/// A writer that takes the right bytes.
pub(super) struct Search<'a> {
    samples: &'a [Sample],
    /// For each key, the number of its sample and its place there.
    keys: HashMap<&'a [u8], Vec<(usize, usize)>>,
    /// For each sample, the offset at which it belongs.
    pub sources: Vec<Option<u64>>,
    /// The last bytes, so that a sample that lies across two writes is seen whole.
    window: Vec<u8>,
    /// The offsets of the window, and of the next key.
    window_start: u64,
    next_key: u64,
}

impl<'a> Search<'a> {
    pub fn new(samples: &'a [Sample]) -> Self {
        let mut keys: HashMap<_, Vec<_>> = HashMap::new();
        for (number, sample) in samples.iter().enumerate() {
            for (place, key) in sample.bytes.windows(KEY).take(STRIDE).enumerate() {
                keys.entry(key).or_default().push((number, place));
            }
        }
        // A key that is everywhere, as zeros are among rare events, would make the search slow.
        keys.retain(|key, _| key.iter().any(|&byte| byte != 0));
        let sources = vec![None; samples.len()];
        Self { samples, keys, sources, window: Vec::new(), window_start: 0, next_key: 0 }
    }

    /// Looks at each key from whose start on the window has `following` bytes.
    fn look(&mut self, following: usize) {
        let end = self.window_start + self.window.len() as u64;
        while self.next_key + following as u64 <= end {
            let at = (self.next_key - self.window_start) as usize;
            if let Some(holders) = self.keys.get_mut(&self.window[at..at + KEY]) {
                holders.retain(|&(number, place)| {
                    let source = &mut self.sources[number];
                    if source.is_none()
                        && let Some(start) = at.checked_sub(place)
                        && self.window[start..].starts_with(&self.samples[number].bytes)
                    {
                        *source = Some(self.window_start + start as u64);
                    }
                    source.is_none()
                });
            }
            self.next_key += STRIDE as u64;
        }
    }
}

impl Write for Search<'_> {
    /// Once all are found, it stops the engine by a broken pipe.
    fn write(&mut self, right: &[u8]) -> io::Result<usize> {
        self.window.extend(right);
        self.look(SAMPLE);
        let done = self.window.len().saturating_sub(SAMPLE + STRIDE);
        self.window.drain(..done);
        self.window_start += done as u64;
        if self.sources.iter().all(Option::is_some) {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        Ok(right.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.look(KEY);
        Ok(())
    }
}
