//! From values in doubles to items.

use crate::generator::form::Form;
use crate::simd::*;

#[derive(Clone, Copy)]
pub(super) enum Finish {
    Word,
    Scaled(Scale),
    Times(f64),
}

/// 2^32 = whole * range + rest.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    whole: f64,
    rest: f64,
    inverse: f64,
    /// Less than a multiple of the range by half a step, so that rounding gives the floor.
    start: f64,
}

impl Finish {
    pub fn new(form: Form, range: u128, combined: bool) -> Option<Self> {
        let (whole, rest, inverse) = ((1 << 32) / range, (1 << 32) % range, 1.0 / range as f64);
        match form {
            Form::U32 => Some(Self::Word),
            Form::Scaled if rest * range < 1 << 50 => Some(Self::Scaled(Scale {
                whole: whole as f64,
                rest: rest as f64,
                inverse,
                start: (1.0 - range as f64) / 2.0,
            })),
            Form::Uniform if combined => Some(Self::Times(inverse)),
            _ => None,
        }
    }

    pub fn width(self) -> usize {
        if let Self::Times(_) = self { 8 } else { 4 }
    }

    /// The bits of the item: a double, or a word in the low half.
    #[inline(always)]
    pub fn item<S: Isa>(self, value: S::f64s) -> S::u64s {
        match self {
            Self::Word => value + ROUNDER,
            Self::Scaled(Scale { whole, rest, inverse, start }) => {
                value.mul_add(whole, value.mul_add(rest, start).mul_add(inverse, ROUNDER))
            }
            Self::Times(factor) => value * factor,
        }
        .to_bits()
    }

    /// Stores an even number of vectors of [`Self::item`]s, one after the other.
    #[inline(always)]
    pub fn store<S: Isa, const N: usize>(self, items: [S::u64s; N], out: &mut [u8]) {
        let bytes = S::u8s::LEN;
        if let Self::Times(_) = self {
            for (items, out) in items.into_iter().zip(out[..N * bytes].chunks_exact_mut(bytes)) {
                items.bitcast::<S::u8s>().store_slice(out);
            }
        } else {
            for (pair, out) in items.chunks_exact(2).zip(out[..N / 2 * bytes].chunks_exact_mut(bytes)) {
                pair[0]
                    .bitcast::<S::u32s>()
                    .unzip_low(pair[1].bitcast::<S::u32s>())
                    .bitcast::<S::u8s>()
                    .store_slice(out);
            }
        }
    }

    /// The same into room for only the first few items.
    #[inline(always)]
    pub fn store_some<S: Isa, const N: usize>(self, items: [S::u64s; N], out: &mut [u8]) {
        if out.len() >= N * S::u64s::LEN * self.width() {
            return self.store::<S, N>(items, out);
        }
        let mut whole = [[0; 64]; N];
        self.store::<S, N>(items, whole.as_flattened_mut());
        out.copy_from_slice(&whole.as_flattened()[..out.len()]);
    }
}

/// Evaluates `$body` in a copy for each kind of finish, so that its loops do not branch on that.
macro_rules! for_each_finish {
    ($finish:ident => $body:expr) => {
        match $finish {
            Finish::Word => {
                let $finish = Finish::Word;
                $body
            }
            Finish::Scaled(scale) => {
                let $finish = Finish::Scaled(scale);
                $body
            }
            Finish::Times(factor) => {
                let $finish = Finish::Times(factor);
                $body
            }
        }
    };
}
pub(super) use for_each_finish;
