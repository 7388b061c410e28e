//! A type for the usual case, whose streams are too long ever to end.

use std::ops::{Deref, DerefMut};

use rand_core::SeedableRng;
use serde::{Deserialize, Deserializer, Serialize};

use super::origin::{Ending, Origin, Place};
use super::{Stream, Streams};
use crate::generator::Generator;

const NAME: &str = "mrg32k3a";
const MODULI: [u32; 2] = [4_294_967_087, 4_294_944_443];

/// A stream of L'Ecuyer's MRG32k3a, for `rand` and `rand_distr`. It has all the methods of a [`Stream`].
///
/// `Mrg32k3a::seed_from_u64(s).stream(k)` gives the numbers of the generator `mrg32k3a` with the seed s, in
/// stream k. The default is the first stream of RngStreams.
///
/// ```
/// use leapstream::Mrg32k3a;
/// use rand::{RngExt, SeedableRng};
/// use rayon::prelude::*;
///
/// let seeded = Mrg32k3a::seed_from_u64(1);
/// let throws: Vec<u8> = (0..100).into_par_iter().map(|k| seeded.stream(k).random_range(1..=6)).collect();
/// assert_eq!(throws[7], seeded.stream(7).random_range(1..=6));
/// ```
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Mrg32k3a(Stream);

impl Mrg32k3a {
    fn first_stream_of(generator: crate::error::Result<Generator>) -> Self {
        let streams = Streams::new(&generator.expect("the seed or state is within its bounds"));
        Self(streams.open(0).expect("there is a stream 0"))
    }

    /// Stream `number` of the same seed, at its start, wherever this one stands. It shares this one's
    /// tables, so it costs far less than seeding anew.
    ///
    /// The period holds the first 99.998% of the 2^64 numbers. A later stream goes on round it, and counts
    /// as having [overrun](Stream::overran), though no stream can be read for long enough to reach it.
    #[must_use]
    pub fn stream(&self, number: u64) -> Self {
        let shared = &self.0.origin.shared;
        let state = shared.start_of(&number.into()).expect("a jump reaches any stream");
        let is_in_period = shared.partition.whole_streams().is_some_and(|whole| whole >= number.into());
        let ending = if is_in_period { Ending::Extent } else { Ending::Overlap };
        Self(Stream::at(
            Origin::new(shared, Place { number: number.into(), ending, ..Place::default() }),
            0,
            &state,
        ))
    }
}

impl Default for Mrg32k3a {
    fn default() -> Self {
        Self::first_stream_of(Generator::new(NAME))
    }
}

impl SeedableRng for Mrg32k3a {
    type Seed = [u8; 24];

    /// The raw state as six little-endian words, each taken mod its modulus. Three zeros would stay
    /// zero, so they become the default's 12345.
    fn from_seed(seed: [u8; 24]) -> Self {
        let mut state = Vec::new();
        for (bytes, modulus) in seed.chunks_exact(12).zip(MODULI) {
            let words: Vec<_> =
                bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word) % modulus).collect();
            state.extend(if words == [0; 3] { vec![12345; 3] } else { words });
        }
        Self::first_stream_of(Generator::with_state(NAME, state))
    }

    /// By the generator's own seeding rule, as everywhere else in leapstream.
    fn seed_from_u64(seed: u64) -> Self {
        Self::first_stream_of(Generator::with_seed(NAME, [seed]))
    }
}

// Through these rand_core makes it a generator too.
impl Deref for Mrg32k3a {
    type Target = Stream;

    #[inline]
    fn deref(&self) -> &Stream {
        &self.0
    }
}

impl DerefMut for Mrg32k3a {
    #[inline]
    fn deref_mut(&mut self) -> &mut Stream {
        &mut self.0
    }
}

impl From<Mrg32k3a> for Stream {
    fn from(stream: Mrg32k3a) -> Self {
        stream.0
    }
}

impl<'de> Deserialize<'de> for Mrg32k3a {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stream = Stream::deserialize(deserializer)?;
        match stream.generator().name() {
            NAME => Ok(Self(stream)),
            other => {
                Err(serde::de::Error::custom(format_args!("the stream is one of {other}, not of {NAME}")))
            }
        }
    }
}
