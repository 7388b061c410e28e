//! What the items of a request are.

use super::dist::Dist;
use super::pack::Packer;
use crate::generator::Generator;
use crate::spec::named;

/// What is made of a generator's values x, which lie in [0, R).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Emit {
    /// u32: floor(x 2^32 / R).
    Scaled,
    /// x itself: u32, or u64 where R is above 2^32.
    Raw,
    /// u32 words cut from the stream of each value's top bits, so that every bit is random.
    Packed,
    /// The generator's double: x / R, unless it has a rule of its own.
    F64,
    /// The top 24 bits of the scaled word, over 2^24.
    F32,
    /// A double of 53 bits from two packed words, as NumPy and Python make it.
    F53,
    /// The uniform of the program that the preset is named after: a double, or an f32 for `torch` and `jax`. Not every
    /// preset has one.
    Native,
}

named!(
    Emit, "kind of item":
    Scaled = "scaled", Raw = "raw", Packed = "packed", F64 = "f64", F32 = "f32", F53 = "f53", Native = "native"
);

impl Emit {
    /// The form whose words are full: packed for values of fewer than 32 bits, and else scaled.
    pub fn default_for(generator: &Generator) -> Self {
        if Packer::new(generator.range()).bits() < 32 { Self::Packed } else { Self::Scaled }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Coding {
    Emit(Emit),
    Dist(Dist),
}
