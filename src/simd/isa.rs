//! What `fearless_simd` lacks, written once for each instruction set.

use fearless_simd::prelude::*;

/// An instruction set that kernels are compiled for.
pub(crate) trait Isa: Simd {
    /// Whether `mul_add` rounds once.
    const FUSED: bool;

    /// The 64-bit products of the low halves of the lanes.
    fn mul_wide(self, a: Self::u64s, b: Self::u64s) -> Self::u64s;

    /// The same, with the halves read as signed.
    fn mul_wide_signed(self, a: Self::u64s, b: Self::u64s) -> Self::u64s;

    /// `value` in the lanes where `x` is odd, and 0 in the others.
    #[inline(always)]
    fn where_odd(self, x: Self::u32s, value: u32) -> Self::u32s {
        where_odd(self, x, value)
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
        $token:ident, $register:ty, fused: $fused:literal, |$a:ident, $b:ident| $unsigned:expr, $signed:expr
        $(, look_up: $look_up:expr)?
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

                #[inline(always)]
                fn mul_wide(self, a: Self::u64s, b: Self::u64s) -> Self::u64s {
                    unsigned(self, a.into(), b.into()).simd_into(self)
                }

                #[inline(always)]
                fn mul_wide_signed(self, a: Self::u64s, b: Self::u64s) -> Self::u64s {
                    signed(self, a.into(), b.into()).simd_into(self)
                }

                $(
                    /// One permutation, of a table that holds 0 and `value` in turn.
                    #[inline(always)]
                    fn where_odd(self, x: Self::u32s, value: u32) -> Self::u32s {
                        kernel!(
                            #[inline(always)]
                            fn look_up(simd: $token, $a: $register, $b: $register) -> $register {
                                $look_up
                            }
                        );
                        let table = Self::u64s::splat(self, u64::from(value) << 32);
                        look_up(self, table.into(), x.into()).simd_into(self)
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

    isa!(Sse4_2, __m128i, fused: false, |a, b| multiply!("pmuludq", xmm_reg, a, b), {
        multiply!("pmuldq", xmm_reg, a, b)
    });
    isa!(Avx2, __m256i, fused: true, |a, b| multiply!("vpmuludq", ymm_reg, a, b), {
        multiply!("vpmuldq", ymm_reg, a, b)
    }, look_up: _mm256_permutevar8x32_epi32(a, b));
    isa!(Avx512, __m512i, fused: true, |a, b| multiply!("vpmuludq", zmm_reg, a, b), {
        multiply!("vpmuldq", zmm_reg, a, b)
    }, look_up: _mm512_permutexvar_epi32(b, a));
}

#[cfg(target_arch = "aarch64")]
mod arm {
    use std::arch::aarch64::*;

    use super::*;

    isa!(Neon, uint64x2_t, fused: true, |a, b| vmull_u32(vmovn_u64(a), vmovn_u64(b)), {
        let a = vreinterpret_s32_u32(vmovn_u64(a));
        let b = vreinterpret_s32_u32(vmovn_u64(b));
        vreinterpretq_u64_s64(vmull_s32(a, b))
    });
}
