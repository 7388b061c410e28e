//! Streams for simulations: cheap local objects, addressed by number.

mod buffer;
mod checked;
mod draw;
mod gather;
#[cfg(test)]
mod laws;
mod mrg32k3a;
mod origin;
mod place;
mod saved;
mod shared;
mod streams;
#[cfg(test)]
mod tests;
mod variate_cache;
mod variates;

use std::sync::Arc;

pub use gather::Gather;
pub use mrg32k3a::Mrg32k3a;
pub use streams::Streams;

use self::buffer::Buffer;
use self::origin::Origin;
use self::variate_cache::VariateCache;

/// One stream of a generator, from [`Streams`].
///
/// All draws read the one sequence of values, so they can be mixed. None reads past the stream's
/// [end](Self::extent): there the `next_` draws and those of [`rand_core`] panic, and the `try_` draws and
/// [`Self::fill`] give an error. A [`Streams::sequence`] has no such end, and [`Streams::allow_overlap`] lifts it.
///
/// `next_u32` gives packed words, so that a narrow generator still fills them, and `next_u64` two
/// of those with the first on top. With serde a stream is saved and restored whole.
///
/// ```
/// use leapstream::{Generator, Streams};
/// use rand::RngExt;
///
/// let mut stream = Streams::new(&Generator::new("mrg32k3a")?).open(7)?;
/// let throw = stream.random_range(1..=6);
/// stream.reset_stream();
/// assert_eq!(stream.random_range(1..=6), throw);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone)]
pub struct Stream {
    buffer: Buffer,
    /// None until a variate is drawn.
    variate_cache: Option<Box<VariateCache>>,
    /// The state after the buffer's last value.
    state: Box<[u64]>,
    origin: Arc<Origin>,
    /// The stream's number, counted from the origin's.
    index: u64,
    /// Values made since the origin, those still in the buffer included.
    made: u64,
    /// A copy of the generator's setting, kept here so that a draw finds it at once.
    fine_doubles: bool,
    /// Whether it overran before its last move.
    overran: bool,
}

impl Stream {
    fn at(origin: Arc<Origin>, index: u64, state: &[u64]) -> Self {
        let fine_doubles = origin.shared.fine_doubles;
        Self {
            buffer: Buffer::default(),
            variate_cache: None,
            state: state.into(),
            origin,
            index,
            made: 0,
            fine_doubles,
            overran: false,
        }
    }

    /// A stream at the start of its first substream, from the state at the start of the stream.
    fn opened((origin, index): (Arc<Origin>, u64), start: &[u64]) -> Self {
        let mut stream = Self::at(origin, index, start);
        if stream.origin.shared.first_substream.is_some() {
            stream.reset_stream();
        }
        stream
    }

    /// Values drawn since the origin.
    #[inline]
    fn drawn(&self) -> u64 {
        self.made - u64::from(self.buffer.left(&self.origin.shared))
    }

    /// Makes draws mirror those that would have come: 1 - u for doubles (so 1 for 0), the complement
    /// of words, and R - 1 - x for values.
    pub fn set_antithetic(&mut self, antithetic: bool) {
        self.buffer.set_antithetic(&self.origin.shared, antithetic);
    }

    /// Whether draws are mirrored.
    pub fn is_antithetic(&self) -> bool {
        self.buffer.is_antithetic()
    }
}
