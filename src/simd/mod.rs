//! The instruction sets, and the few vector primitives that depend on them.
//!
//! A kernel is one `#[inline(always)]` function, generic over [`Isa`] and entered through
//! [`dispatch!`]. Everything it calls, closures too, must be `#[inline(always)]`: a function left
//! out of line is compiled without the instruction set.

mod buffer;
mod isa;
mod transpose;
pub(crate) mod word;

use std::sync::LazyLock;

pub(crate) use buffer::{Aligned, with_scratch};
pub(crate) use fearless_simd::prelude::*;
pub(crate) use isa::{Isa, prefetch, where_odd};
pub(crate) use transpose::{interleave, transpose};

/// An instruction set that this machine has; holding one is the proof.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Level {
    #[cfg(target_arch = "x86_64")]
    Sse(fearless_simd::Sse4_2),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
}

impl Level {
    /// The best level of this machine; `None` if it has only scalar code. It is for the entry points
    /// that are given no backend. All below them take a level as an argument.
    pub(crate) fn best() -> Option<Self> {
        Self::available().last().copied()
    }

    /// Every level of this machine, the best last.
    pub(crate) fn available() -> &'static [Self] {
        static DETECTED: LazyLock<Vec<Level>> = LazyLock::new(Level::detect);
        &DETECTED
    }

    /// Every level of this machine, and `None` for scalar code.
    #[cfg(test)]
    pub(crate) fn all_and_scalar() -> impl Iterator<Item = Option<Self>> {
        Self::available().iter().copied().map(Some).chain([None])
    }

    fn detect() -> Vec<Self> {
        let _best = fearless_simd::Level::new();
        let levels: &[Option<Self>] = &[
            #[cfg(target_arch = "x86_64")]
            _best.as_sse4_2().map(Self::Sse),
            #[cfg(target_arch = "x86_64")]
            _best.as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            _best.as_avx512().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            _best.as_neon().map(Self::Neon),
        ];
        levels.iter().flatten().copied().collect()
    }

    /// Whether it lacks the fused multiply-add that this CPU has.
    pub(crate) fn forgoes_fused_steps(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return matches!(self, Self::Sse(_)) && is_x86_feature_detected!("fma");
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    /// Whether one instruction shifts each lane by an amount of its own.
    pub(crate) fn shifts_each_lane(self) -> bool {
        fn shifts_each_lane<S: Isa>(_: S) -> bool {
            S::SHIFTS_EACH_LANE
        }
        dispatch!(self, simd => shifts_each_lane(simd))
    }

    /// The widest level up to this one whose vectors have at most 256 bits, for kernels that wider ones slow down.
    pub(crate) fn at_most_256_bits(self) -> Self {
        let most = self.lanes().min(4);
        Self::available().iter().copied().rfind(|level| level.lanes() <= most).unwrap_or(self)
    }

    /// The 64-bit lanes of a vector.
    pub(crate) fn lanes(self) -> usize {
        fn lanes<S: Simd>(_: S) -> usize {
            S::u64s::LEN
        }
        dispatch!(self, simd => lanes(simd))
    }
}

/// The bytes of a cache line.
pub(crate) const CACHE_LINE: usize = 64;

/// Adding this rounds a double below 2^51 to a whole number, which then stands in the low bits.
pub(crate) const ROUNDER: f64 = (3u64 << 51) as f64;

/// The vector that starts at item `at`.
#[inline(always)]
pub(crate) fn load<S: Isa, V: SimdBase<S>>(simd: S, items: &[V::Element], at: usize) -> V {
    V::from_slice(simd, &items[at..][..V::LEN])
}

/// Stores the items of `vectors` at the start of `out`, as far as they fit.
#[inline(always)]
pub(crate) fn store_leading<S: Isa, V: SimdBase<S>>(vectors: &[V], out: &mut [V::Element]) {
    if let Some(out) = out.get_mut(..vectors.len() * V::LEN) {
        for (vector, out) in vectors.iter().zip(out.chunks_exact_mut(V::LEN)) {
            vector.store_slice(out);
        }
        return;
    }
    // A compiler that knows the length works out this rare path's bounds in each trip of the caller's loop.
    let out = std::hint::black_box(out);
    for (index, &vector) in vectors.iter().enumerate() {
        // A copy goes to memory here, so that the vectors can stay in registers on the other path.
        let vector = std::hint::black_box(vector);
        for (out, &item) in out.iter_mut().skip(index * V::LEN).zip(vector.as_slice()) {
            *out = item;
        }
    }
}

/// Changes as many items as make whole vectors, and returns the rest.
#[inline(always)]
pub(crate) fn map_vectors<S: Isa, V: SimdBase<S>>(
    simd: S,
    items: &mut [V::Element],
    change: impl Fn(V) -> V,
) -> &mut [V::Element] {
    let mut vectors = items.chunks_exact_mut(V::LEN);
    for vector in &mut vectors {
        change(V::from_slice(simd, vector)).store_slice(vector);
    }
    vectors.into_remainder()
}

/// The top 53 bits of each lane, over 2^53.
#[inline(always)]
pub(crate) fn fraction_of_top_bits<S: Isa>(lanes: S::u64s) -> S::f64s {
    let top_bits = lanes >> 11;
    if S::u64s::LEN == 8 {
        return top_bits.to_float::<S::f64s>() * (f64::EPSILON / 2.0);
    }
    // Narrower vectors of x86 have no such conversion. Added to the bits of 1/4, a fraction u makes the double
    // d = u from 1/2 up, and d = 1/4 + u/2 below. Either way, u is the lesser of d and 2 d - 1/2.
    let d: S::f64s = (top_bits + 0.25f64.to_bits()).bitcast();
    d.min(d.mul_add(2.0, -0.5))
}

/// Words from the high halves of `even` and `odd` in turn.
#[inline(always)]
pub(crate) fn high_halves<S: Isa>(even: S::u64s, odd: S::u64s) -> S::u32s {
    ((even >> 32) | (odd & (u64::MAX << 32))).bitcast()
}

/// `dispatch!(level, simd => body)` compiles `body` for every instruction set and runs one.
macro_rules! dispatch {
    ($level:expr, $simd:ident => $body:expr) => {
        match $level {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Sse($simd) => $crate::simd::dispatch!(@enter $simd, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx2($simd) => $crate::simd::dispatch!(@enter $simd, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx512($simd) => $crate::simd::dispatch!(@enter $simd, $body),
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Level::Neon($simd) => $crate::simd::dispatch!(@enter $simd, $body),
        }
    };
    (@enter $simd:ident, $body:expr) => {
        fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body)
    };
}
pub(crate) use dispatch;

/// `unrolled!(index in [0, 1, ..] => body)` is a loop that is spelt out, however long its body.
macro_rules! unrolled {
    ($index:ident in [$($value:literal),+] => $body:expr) => {
        $({
            let $index: usize = $value;
            $body;
        })+
    };
}
pub(crate) use unrolled;

/// `vectorised!(level, body)` runs plain loops, which the compiler spreads over the lanes if there is a level.
macro_rules! vectorised {
    ($level:expr, $body:expr) => {
        match $level {
            Some(level) => $crate::simd::dispatch!(level, _simd => $body),
            None => $body,
        }
    };
}
pub(crate) use vectorised;
