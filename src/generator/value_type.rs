//! The value types in which a value is handed out, and the arithmetic from a value to each.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::rescale::Rescale;
use crate::math::Modulus;
use crate::simd::*;

/// The type in which a kernel hands out a value x in [0, R).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueType {
    /// x as u32, for R up to 2^32.
    U32,
    /// x as u64.
    U64,
    /// floor(x 2^32 / R) as u32.
    Scaled,
    /// A double in [0, 1], by the generator's [`UniformRule`].
    Uniform,
}

impl ValueType {
    /// The narrowest value type that holds the value itself.
    pub fn raw(range: u128) -> Self {
        if range <= 1 << 32 { Self::U32 } else { Self::U64 }
    }

    /// Whether its items are those of [`Self::raw`], as scaled ones are for a range of 2^32.
    pub fn is_raw(self, range: u128) -> bool {
        self == Self::raw(range) || (self == Self::Scaled && range == 1 << 32)
    }

    /// Bytes an item.
    pub fn width(self) -> usize {
        match self {
            Self::U32 | Self::Scaled => 4,
            Self::U64 | Self::Uniform => 8,
        }
    }
}

/// How a value x in [0, R) becomes a double.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum UniformRule {
    /// x / R correctly rounded; for R above 2^53, floor(x 2^53 / R) / 2^53.
    Ratio,
    /// x times the double nearest 1 / R, as in RngStreams.
    Product,
    /// ((x >> 7) or 1) / 2^24, as in Law and Kelton's `lcgrand`.
    Odd24,
    /// The fraction of x_1 / m_1 + x_2 / m_2 + .., where x_j is x times the given number mod m_j.
    Sum(Vec<(Modulus, u64)>),
}

/// How the program that a preset is named after makes its own uniform.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Native {
    /// By the generator's [`UniformRule`].
    Uniform,
    /// By the generator's [`UniformRule`], with this in place of 0.
    UniformFrom(f64),
    /// A double of 53 bits: so many from the top of a packed word, and the rest from the top of the next.
    TwoWords(u32),
    /// An f32: so many `bits` of a 32-bit value, above its lowest `shift`, over 2^`bits`.
    Single { shift: u32, bits: u32 },
}

impl Native {
    /// Python's and NumPy's.
    pub const F53: Self = Self::TwoWords(F53_FIRST_BITS);
}

/// The bits that `f53` takes from its first word.
pub(crate) const F53_FIRST_BITS: u32 = 27;

const TWO_TO_52: f64 = (1u64 << 52) as f64;
const TWO_TO_53: f64 = (1u64 << 53) as f64;
/// Fewer values are not worth the dispatch to vector code.
const FEWEST_FOR_VECTORS: usize = 16;

/// Turns one generator's values into one value type. Without a level it runs the scalar twin.
#[derive(Clone, Debug)]
pub(crate) struct Converter {
    range: Modulus,
    uniform_rule: UniformRule,
    value_type: ValueType,
    level: Option<Level>,
    /// The doubles nearest R and 1 / R.
    divisor: f64,
    inverse: f64,
    /// 1 / R less `inverse`.
    inverse_error: f64,
}

impl Converter {
    pub fn new(range: u128, uniform_rule: UniformRule, value_type: ValueType, level: Option<Level>) -> Self {
        let divisor = range as f64;
        let inverse = nearest_inverse(range);
        let inverse_error = libm::fma(-inverse, divisor, 1.0) / divisor;
        Self { range: Modulus::new(range), uniform_rule, value_type, level, divisor, inverse, inverse_error }
    }

    /// Converts `values`, which are u32 or u64, into as many items.
    pub fn convert<T: Pod + Into<u64>>(&self, values: &[T], out: &mut [u8]) {
        match self.level {
            Some(level) if values.len() >= FEWEST_FOR_VECTORS => {
                dispatch!(level, simd => self.vectorised(simd, values, out))
            }
            _ => self.plain(values, out),
        }
    }

    fn plain<T: Pod + Into<u64>>(&self, values: &[T], out: &mut [u8]) {
        match self.value_type {
            ValueType::U32 => map(values, out, |x| x as u32),
            ValueType::U64 => map(values, out, |x| x),
            ValueType::Scaled => map(values, out, |x| self.top_bits(x, 32) as u32),
            ValueType::Uniform => map(values, out, |x| self.uniform_of(x)),
        }
    }

    /// floor(x 2^bits / R).
    #[inline]
    fn top_bits(&self, x: u64, bits: u32) -> u64 {
        let (quotient, _) = self.range.div_rem(u128::from(x) << bits);
        quotient
    }

    /// One value's double.
    #[inline]
    pub fn uniform_of(&self, x: u64) -> f64 {
        match &self.uniform_rule {
            UniformRule::Ratio if self.range.get() > 1 << 53 => self.top_bits(x, 53) as f64 / TWO_TO_53,
            UniformRule::Ratio => x as f64 / self.divisor,
            UniformRule::Product => x as f64 * self.inverse,
            UniformRule::Odd24 => odd_24(x),
            UniformRule::Sum(components) => sum_of_shares(components, x),
        }
    }

    /// Branch-free loops, which the compiler spreads over the lanes. Their closures are small enough
    /// to be inlined unasked.
    #[inline(always)]
    fn vectorised<S: Isa, T: Pod + Into<u64>>(&self, simd: S, values: &[T], out: &mut [u8]) {
        let range = self.range.get();
        let bits = u128::BITS - (range - 1).leading_zeros();
        let narrow = self.range.is_narrow();
        let binary = self.range.is_power_of_two();
        let divisor = self.divisor;
        let inverse = self.inverse;
        match (self.value_type, &self.uniform_rule) {
            (ValueType::U32, _) => map(values, out, |x| x as u32),
            (ValueType::U64, _) => map(values, out, |x| x),
            (ValueType::Scaled, _) if binary && narrow => map(values, out, |x| (x as u32) << (32 - bits)),
            (ValueType::Scaled, _) if binary => map(values, out, |x| (x >> (bits - 32)) as u32),
            (ValueType::Scaled, _) if narrow => {
                // 2^32 / R rounded up at 64 binary places errs by less than 1 / R, times any x.
                let (whole, rest) = self.range.div_rem(1 << 32);
                let fraction = self.top_bits(rest, 64) + 1;
                let high = fraction >> 32;
                let low = fraction & 0xffff_ffff;
                let done = match size_of::<T>() {
                    4 => scale_vectors(simd, cast_slice(values), whole as u32, fraction, cast_slice_mut(out)),
                    _ => 0,
                };
                map(&values[done..], &mut out[4 * done..], |x| {
                    let x = x & 0xffff_ffff;
                    let above = (x * high + ((x * low) >> 32)) >> 32;
                    (x as u32).wrapping_mul(whole as u32).wrapping_add(above as u32)
                });
            }
            (ValueType::Scaled, _) if bits < 64 => {
                // The nearest integer to the estimate is the floor or one more; the rest tells which.
                let dropped = bits.saturating_sub(52);
                let scale = inverse * (1u64 << (32 + dropped)) as f64;
                map(values, out, |x| {
                    let near = (small_to_f64(x >> dropped) * scale + ROUNDER).to_bits() - ROUNDER.to_bits();
                    let rest = (x << 32).wrapping_sub(near.wrapping_mul(range as u64));
                    near.wrapping_sub(rest >> 63) as u32
                });
            }
            (ValueType::Scaled, _) => {
                let rescale = Rescale::new(self.range, 1 << 32);
                map(values, out, |x| rescale.of(x) as u32);
            }
            (ValueType::Uniform, UniformRule::Odd24) => map(values, out, odd_24),
            (ValueType::Uniform, UniformRule::Ratio) if binary && bits > 52 => {
                let done = top_bits_vectors(simd, cast_slice(values), 64 - bits, cast_slice_mut(out));
                self.plain(&values[done..], &mut out[8 * done..]);
            }
            (ValueType::Uniform, UniformRule::Ratio) if range > 1 << 53 => {
                let rescale = Rescale::new(self.range, 1 << 53);
                map(values, out, |x| rescale.of(x) as i64 as f64 / TWO_TO_53);
            }
            (ValueType::Uniform, UniformRule::Product | UniformRule::Ratio)
                if bits <= 52 && (binary || self.uniform_rule == UniformRule::Product) =>
            {
                map(values, out, |x| small_to_f64(x) * inverse);
            }
            // With its error, the inverse leaves one near 2^-52 of the last place, and a quotient by
            // R <= 2^32 is at least 2^-33 of it away from a tie.
            (ValueType::Uniform, UniformRule::Ratio) if narrow && S::FUSED => {
                let inverse_error = self.inverse_error;
                let ratio = |x: f64| x.mul_add(inverse, x * inverse_error);
                if bits < 32 {
                    map(values, out, |x| ratio(f64::from(x as i32)));
                } else {
                    map(values, out, |x| ratio(small_to_f64(x)));
                }
            }
            (ValueType::Uniform, UniformRule::Ratio) if bits <= 52 => {
                map(values, out, |x| small_to_f64(x) / divisor)
            }
            _ => self.plain(values, out),
        }
    }
}

/// x * whole + floor(x * fraction / 2^64), for as many values as make whole vectors. Returns their number.
#[inline(always)]
fn scale_vectors<S: Isa>(simd: S, values: &[u32], whole: u32, fraction: u64, out: &mut [u32]) -> usize {
    let lanes = S::u32s::LEN;
    let high = S::u64s::splat(simd, fraction >> 32);
    let low = S::u64s::splat(simd, fraction);
    for (values, out) in values.chunks_exact(lanes).zip(out.chunks_exact_mut(lanes)) {
        let x: S::u32s = load(simd, values, 0);
        let even: S::u64s = x.bitcast();
        let odd = even >> 32;
        let even = simd.mul_wide(even, high) + (simd.mul_wide(even, low) >> 32);
        let odd = simd.mul_wide(odd, high) + (simd.mul_wide(odd, low) >> 32);
        (x * whole + high_halves::<S>(even, odd)).store_slice(out);
    }
    values.len() - values.len() % lanes
}

/// The doubles of values that lie `up` bits below the top, for as many as make whole vectors. Returns their number.
#[inline(always)]
fn top_bits_vectors<S: Isa>(simd: S, values: &[u64], up: u32, out: &mut [f64]) -> usize {
    let lanes = S::u64s::LEN;
    for (values, out) in values.chunks_exact(lanes).zip(out.chunks_exact_mut(lanes)) {
        fraction_of_top_bits::<S>(load::<S, S::u64s>(simd, values, 0) << up).store_slice(out);
    }
    values.len() - values.len() % lanes
}

/// What stands for u = 0 where a logarithm or a quantile needs u > 0: half a step of a generator of
/// `range` values, but no less than 2^-54.
#[inline]
pub(crate) fn stand_in_for_zero(range: u128) -> f64 {
    0.5 / range.min(1 << 53) as u64 as f64
}

/// The double nearest 1 / `range`. Past 2^53, dividing by the range as a double would round twice.
pub(crate) fn nearest_inverse(range: u128) -> f64 {
    const SCALE: u128 = 1 << 127;
    // The quotient has 64 bits or more, so its lowest can stand for the remainder in the one rounding.
    let quotient = (SCALE / range) | u128::from(!SCALE.is_multiple_of(range));
    quotient as f64 / SCALE as f64
}

#[inline(always)]
fn map<T: Pod + Into<u64>, U: Pod>(values: &[T], out: &mut [u8], item: impl Fn(u64) -> U) {
    for (out, &x) in cast_slice_mut(out).iter_mut().zip(values) {
        *out = item(x.into());
    }
}

/// x below 2^52 as a double, by operations that every instruction set has on lanes.
#[inline(always)]
fn small_to_f64(x: u64) -> f64 {
    f64::from_bits(TWO_TO_52.to_bits() | x) - TWO_TO_52
}

fn sum_of_shares(components: &[(Modulus, u64)], x: u64) -> f64 {
    let share = |&(m, factor): &(Modulus, u64)| {
        let (_, residue) = m.div_rem(x.into());
        m.mul(residue, factor) as f64 / (m.max() + 1) as f64
    };
    components.iter().map(share).sum::<f64>().fract()
}

#[inline(always)]
fn odd_24(x: u64) -> f64 {
    small_to_f64((x >> 7) | 1) / f64::from(1 << 24)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::splitmix::SplitMix;

    #[test]
    fn every_level_agrees_with_plain_division() {
        let mut random = SplitMix::new(1);
        let mut ranges: Vec<u128> =
            (1..=64).flat_map(|bits| [-1, 0, 1].map(|d| ((1i128 << bits) + d) as u128)).collect();
        ranges.extend((0..252).map(|index| u128::from(random.next() >> (index % 63))));
        for range in ranges.into_iter().filter(|range| (2..=1 << 64).contains(range)) {
            let mut values = vec![0, 1, range / 2, range - 2, range - 1];
            for _ in 0..100 {
                // The least value of some scaled word, and the one below it.
                let edge = (u128::from(random.next() >> 32) * range).div_ceil(1 << 32).min(range - 1);
                values.extend([edge, edge.saturating_sub(1)]);
            }
            let scaled: Vec<_> = values.iter().map(|x| ((x << 32) / range) as u32).collect();
            let ratio = |&x: &u128| {
                if range > 1 << 53 { ((x << 53) / range) as f64 / TWO_TO_53 } else { x as f64 / range as f64 }
            };
            let uniforms: Vec<_> = values.iter().map(ratio).collect();
            let values: Vec<_> = values.iter().map(|&x| x as u64).collect();
            let cases: [(ValueType, &[u8]); 2] =
                [(ValueType::Scaled, cast_slice(&scaled)), (ValueType::Uniform, cast_slice(&uniforms))];
            for level in Level::all_and_scalar() {
                for (value_type, expected) in cases {
                    let mut buffer = vec![0u64; values.len()];
                    let out = &mut cast_slice_mut::<_, u8>(&mut buffer)[..values.len() * value_type.width()];
                    Converter::new(range, UniformRule::Ratio, value_type, level).convert(&values, out);
                    assert!(out[..] == expected[..], "{value_type:?} of range {range} on {level:?}");
                    if range <= 1 << 32 {
                        let narrow: Vec<_> = values.iter().map(|&x| x as u32).collect();
                        out.fill(0);
                        Converter::new(range, UniformRule::Ratio, value_type, level).convert(&narrow, out);
                        assert!(
                            out[..] == expected[..],
                            "{value_type:?} of u32s of range {range} on {level:?}"
                        );
                    }
                }
            }
        }
    }
}
