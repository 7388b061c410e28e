//! From values in doubles to items.

use crate::generator::value_type::ValueType;
use crate::simd::*;

/// The bytes of the widest vector.
const MOST_VECTOR_BYTES: usize = 64;

/// A value type, with the constants that make its items.
#[derive(Clone, Copy)]
pub(super) enum Finish {
    U32,
    Scaled(Scale),
    /// The value times this.
    Uniform(f64),
}

/// With 2^32 = whole * range + rest, the item of x is x * whole + floor(x * rest / range).
#[derive(Clone, Copy)]
pub(super) struct Scale {
    whole: f64,
    rest: f64,
    inverse: f64,
    /// Less than a multiple of the range by half a step, so that rounding gives the floor.
    start: f64,
}

impl Finish {
    /// `None` for a value type that is not made exactly here.
    pub fn new(value_type: ValueType, range: u128, combined: bool) -> Option<Self> {
        let whole = (1 << 32) / range;
        let rest = (1 << 32) % range;
        let inverse = 1.0 / range as f64;
        match value_type {
            ValueType::U32 => Some(Self::U32),
            ValueType::Scaled if rest * range < 1 << 50 => Some(Self::Scaled(Scale {
                whole: whole as f64,
                rest: rest as f64,
                inverse,
                start: (1.0 - range as f64) / 2.0,
            })),
            ValueType::Uniform if combined => Some(Self::Uniform(inverse)),
            _ => None,
        }
    }

    /// The bytes of an item.
    pub fn width(self) -> usize {
        if let Self::Uniform(_) = self { 8 } else { 4 }
    }

    /// The bits of the item: a double, or a u32 in the low half.
    #[inline(always)]
    pub fn item<S: Isa>(self, value: S::f64s) -> S::u64s {
        let item = match self {
            Self::U32 => value + ROUNDER,
            Self::Scaled(Scale { whole, rest, inverse, start }) => {
                let numerator = value.mul_add(rest, start);
                let quotient = numerator.mul_add(inverse, ROUNDER);
                value.mul_add(whole, quotient)
            }
            Self::Uniform(factor) => value * factor,
        };
        item.to_bits()
    }

    /// Stores an even number of vectors of [`Self::item`]s, one after the other.
    #[inline(always)]
    pub fn store<S: Isa, const N: usize>(self, items: [S::u64s; N], out: &mut [u8]) {
        let bytes = S::u8s::LEN;
        if let Self::Uniform(_) = self {
            for (items, out) in items.into_iter().zip(out[..N * bytes].chunks_exact_mut(bytes)) {
                items.bitcast::<S::u8s>().store_slice(out);
            }
        } else {
            for (pair, out) in items.chunks_exact(2).zip(out[..N / 2 * bytes].chunks_exact_mut(bytes)) {
                let first: S::u32s = pair[0].bitcast();
                let second: S::u32s = pair[1].bitcast();
                first.unzip_low(second).bitcast::<S::u8s>().store_slice(out);
            }
        }
    }

    /// Stores the first few items, as many as `out` holds.
    #[inline(always)]
    pub fn store_some<S: Isa, const N: usize>(self, items: [S::u64s; N], out: &mut [u8]) {
        if out.len() >= N * S::u64s::LEN * self.width() {
            return self.store::<S, N>(items, out);
        }
        let mut whole = [[0; MOST_VECTOR_BYTES]; N];
        self.store::<S, N>(items, whole.as_flattened_mut());
        out.copy_from_slice(&whole.as_flattened()[..out.len()]);
    }
}

/// Evaluates `$body` in a copy for each kind of finish, so that its loops do not branch on that.
macro_rules! for_each_finish {
    ($finish:ident => $body:expr) => {
        match $finish {
            Finish::U32 => {
                let $finish = Finish::U32;
                $body
            }
            Finish::Scaled(scale) => {
                let $finish = Finish::Scaled(scale);
                $body
            }
            Finish::Uniform(factor) => {
                let $finish = Finish::Uniform(factor);
                $body
            }
        }
    };
}
pub(super) use for_each_finish;
