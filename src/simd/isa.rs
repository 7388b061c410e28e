//! What `fearless_simd` lacks, written once for each instruction set.

use fearless_simd::prelude::*;

/// An instruction set that kernels are compiled for.
pub(crate) trait Isa: Simd {
    /// Whether `mul_add` rounds once.
    const FUSED: bool;

    /// Whether one instruction shifts each lane by an amount of its own.
    const SHIFTS_EACH_LANE: bool;

    /// The 64-bit products of the low halves of the lanes.
    fn mul_wide(self, a: Self::u64s, b: Self::u64s) -> Self::u64s;

    /// Like [`Self::mul_wide`], with the halves read as signed.
    fn mul_wide_signed(self, a: Self::u64s, b: Self::u64s) -> Self::u64s;

    /// The lanes of `table` that `places` name, each of which is below their number.
    #[inline(always)]
    fn permute(self, table: Self::u32s, places: Self::u32s) -> Self::u32s {
        // Place p has the bytes 4 p to 4 p + 3.
        table.swizzle_dyn((places * 0x0404_0404 + 0x0302_0100).bitcast::<Self::u8s>())
    }

    /// `value` in the lanes where `x` is odd, and 0 in the others.
    #[inline(always)]
    fn where_odd(self, x: Self::u32s, value: u32) -> Self::u32s {
        where_odd(self, x, value)
    }

    /// Four vectors, in which each lane has the four numbers that `row` gives for it.
    #[inline(always)]
    fn gather_fours<'a>(self, row: impl Fn(usize) -> &'a [i32; 4]) -> [Self::i32s; 4] {
        super::transpose::gather_fours(self, row)
    }

    /// Transposes a square.
    #[inline(always)]
    fn transpose<V: SimdBase<Self, ByteVector = Self::u8s>>(rows: &mut [V]) {
        super::interleave::<Self, V>(rows);
    }
}

/// [`Isa::where_odd`] for lanes of any width, by a comparison.
#[inline(always)]
pub(crate) fn where_odd<S: Simd, V: SimdInt<S>>(simd: S, x: V, value: V::Element) -> V {
    let [zero, one] = [false, true].map(V::Element::from);
    (x & one).simd_eq(one).select(V::splat(simd, value), V::splat(simd, zero))
}

/// Asks for the cache line at `address` ahead of its use. Any address will do.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch(_address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has the instruction, and it neither reads nor faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(_address.cast());
    }
}

/// Implements [`Isa`] for a token whose 64-bit lanes fill a `$register`.
macro_rules! isa {
    (
        $token:ident, $register:ty, fused: $fused:literal, shifts_each_lane: $shifts:literal,
        |$a:ident, $b:ident| $unsigned:expr, $signed:expr
        $(, look_up: $look_up:expr)?
        $(; transpose: $transpose:path, $gather_fours:path)?
    ) => {
        const _: () = {
            use fearless_simd::{kernel, $token};

            kernel!(
                #[inline(always)]
                fn unsigned(simd: $token, $a: $register, $b: $register) -> $register {
                    $unsigned
                }
            );
            kernel!(
                #[inline(always)]
                fn signed(simd: $token, $a: $register, $b: $register) -> $register {
                    $signed
                }
            );

            impl Isa for $token {
                const FUSED: bool = $fused;
                const SHIFTS_EACH_LANE: bool = $shifts;

                #[inline(always)]
                fn mul_wide(self, a: Self::u64s, b: Self::u64s) -> Self::u64s {
                    unsigned(self, a.into(), b.into()).simd_into(self)
                }

                #[inline(always)]
                fn mul_wide_signed(self, a: Self::u64s, b: Self::u64s) -> Self::u64s {
                    signed(self, a.into(), b.into()).simd_into(self)
                }

                $(
                    #[inline(always)]
                    fn permute(self, table: Self::u32s, places: Self::u32s) -> Self::u32s {
                        kernel!(
                            #[inline(always)]
                            fn look_up(simd: $token, $a: $register, $b: $register) -> $register {
                                $look_up
                            }
                        );
                        look_up(self, table.into(), places.into()).simd_into(self)
                    }

                    /// The table holds 0 and `value` in turn, and the instruction reads only a place's low bits.
                    #[inline(always)]
                    fn where_odd(self, x: Self::u32s, value: u32) -> Self::u32s {
                        self.permute(Self::u64s::splat(self, u64::from(value) << 32).bitcast(), x)
                    }
                )?

                $(
                    #[inline(always)]
                    fn transpose<V: SimdBase<Self, ByteVector = Self::u8s>>(rows: &mut [V]) {
                        $transpose(rows);
                    }

                    #[inline(always)]
                    fn gather_fours<'a>(self, row: impl Fn(usize) -> &'a [i32; 4]) -> [Self::i32s; 4] {
                        $gather_fours(self, row)
                    }
                )?
            }
        };
    };
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86 {
    use std::arch::asm;
    use std::arch::x86_64::{
        __m128i, __m256i, __m512i, _mm256_permutevar8x32_epi32, _mm512_permutexvar_epi32,
    };

    use super::*;
    use crate::simd::transpose::by_quarters;

    /// One multiply instruction. LLVM sees the intrinsics as masks and a 64-bit product, and once it
    /// has hoisted a constant's mask out of a loop it emits the whole product, at thrice the cost.
    macro_rules! multiply {
        ($name:literal, xmm_reg, $a:ident, $b:ident) => {
            multiply!(@emit product, concat!($name, " {}, {}"), inout(xmm_reg) $a => product, in(xmm_reg) $b)
        };
        ($name:literal, $class:ident, $a:ident, $b:ident) => {
            multiply!(
                @emit product, concat!($name, " {}, {}, {}"),
                lateout($class) product, in($class) $a, in($class) $b
            )
        };
        (@emit $product:ident, $($assembly:tt)*) => {{
            let $product;
            // SAFETY: the instruction touches only its registers, and the kernel's token proves
            // that the CPU has it.
            unsafe { asm!($($assembly)*, options(pure, nomem, nostack, preserves_flags)) };
            $product
        }};
    }

    isa!(Sse4_2, __m128i, fused: false, shifts_each_lane: false, |a, b| multiply!("pmuludq", xmm_reg, a, b), {
        multiply!("pmuldq", xmm_reg, a, b)
    });
    isa!(Avx2, __m256i, fused: true, shifts_each_lane: true, |a, b| multiply!("vpmuludq", ymm_reg, a, b), {
        multiply!("vpmuldq", ymm_reg, a, b)
    }, look_up: _mm256_permutevar8x32_epi32(a, b); transpose: by_quarters::transpose, by_quarters::gather_fours);
    isa!(Avx512, __m512i, fused: true, shifts_each_lane: true, |a, b| multiply!("vpmuludq", zmm_reg, a, b), {
        multiply!("vpmuldq", zmm_reg, a, b)
    }, look_up: _mm512_permutexvar_epi32(b, a));
}

#[cfg(target_arch = "aarch64")]
mod arm {
    use std::arch::aarch64::*;

    use super::*;

    isa!(Neon, uint64x2_t, fused: true, shifts_each_lane: true, |a, b| vmull_u32(vmovn_u64(a), vmovn_u64(b)), {
        let a = vreinterpret_s32_u32(vmovn_u64(a));
        let b = vreinterpret_s32_u32(vmovn_u64(b));
        vreinterpretq_u64_s64(vmull_s32(a, b))
    });
}
