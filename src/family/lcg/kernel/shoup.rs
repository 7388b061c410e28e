//! Kernels that reduce by Shoup's product, on lanes of w = 32 or 64 bits.
//!
//! With a' = floor(a 2^w / m) from a table, the high half of a' x is the quotient of a x by m, or one
//! less. So a x less that multiple of m is below 2 m, and wrapping arithmetic finds it. Then
//! `min(r, r - m)` takes m off an r that has it to spare, since otherwise the difference wraps.

use std::ops::Range;

use bytemuck::cast_slice_mut;

use super::maps::{BLOCK, BlockMaps, for_vectors};
use super::packed::MersenneWords;
use super::relation::{LazyRelation, Relation, STRETCH};
use crate::generator::family::{Kernel, Packing};
use crate::generator::value_type::ValueType;
use crate::math::Modulus;
use crate::simd::*;

pub(super) struct Shoup32 {
    level: Level,
    maps: BlockMaps,
    a: Aligned<u32>,
    c: Aligned<u32>,
    /// a' of each item.
    quotients: Aligned<u32>,
    /// a' of the item after each, since a wide multiply reads only even places.
    next_quotients: Aligned<u32>,
    /// For `scaled`, the tables give r = x 2^32 mod m. Then x 2^32 - r is a multiple of m, and the
    /// exact quotient is r times this, -1 / m mod 2^32.
    scale: Option<u32>,
    pub relation: LazyRelation,
    packing: Option<MersenneWords>,
}

impl Shoup32 {
    /// 2 m must fit a lane.
    pub const MODULI: Range<u128> = 2..1 << 31;

    /// `value_type` is raw, or scaled with m odd.
    pub fn new(level: Level, maps: BlockMaps, value_type: ValueType) -> Self {
        let m = maps.step.m;
        let mut scale = None;
        if value_type == ValueType::Scaled {
            let lane = Modulus::new(1 << 32);
            let negated_m = lane.sub(0, m.get() as u64);
            scale = lane.inverse(negated_m).map(|inverse| inverse as u32);
        }
        let factor = if scale.is_some() { m.div_rem(1 << 32).1 } else { 1 };
        let a = maps.table(|map| m.mul(map.a, factor) as u32);
        let c = maps.table(|map| m.mul(map.c, factor) as u32);
        let quotient = |&a: &u32| m.div_rem(u128::from(a) << 32).0 as u32;
        let quotients: Aligned<u32> = a.iter().map(quotient).collect();
        let next_quotients = quotients.iter().copied().cycle().skip(1).take(BLOCK).collect();
        let relation = LazyRelation::new(maps.moves[1]);
        let packing = MersenneWords::new(level, &maps);
        Self { level, maps, a, c, quotients, next_quotients, scale, relation, packing }
    }

    #[inline(always)]
    fn run<S: Isa, const ADDS: bool, const SCALES: bool>(&self, simd: S, state: &mut [u64], out: &mut [u8]) {
        let m = self.maps.step.m.get() as u32;
        let scale = self.scale.unwrap_or(1);
        let a = &self.a[..BLOCK];
        let c = &self.c[..BLOCK];
        let quotients = &self.quotients[..BLOCK];
        let next_quotients = &self.next_quotients[..BLOCK];
        self.maps.for_blocks(
            state,
            out,
            #[inline(always)]
            |x, block: &mut [u32]| {
                let x = S::u32s::splat(simd, x as u32);
                for_vectors(
                    block,
                    S::u32s::LEN,
                    #[inline(always)]
                    |at, out| {
                        let even: S::u32s = load(simd, quotients, at);
                        let odd: S::u32s = load(simd, next_quotients, at);
                        let even = simd.mul_wide(even.bitcast(), x.bitcast());
                        let odd = simd.mul_wide(odd.bitcast(), x.bitcast());
                        let quotient = high_halves::<S>(even, odd);
                        let rest = x * load::<S, S::u32s>(simd, a, at) - quotient * m;
                        let mut value = rest.min(rest - m);
                        if ADDS {
                            value += load::<S, S::u32s>(simd, c, at);
                            value = value.min(value - m);
                        }
                        let item = if SCALES { value * scale } else { value };
                        item.store_slice(out);
                    },
                );
            },
        );
    }

    /// Without `scales` it gives the residues r that stand for scaled items.
    fn by_products(&self, state: &mut [u64], out: &mut [u8], scales: bool) {
        let adds = self.maps.step.c != 0;
        dispatch!(self.level, simd => match (adds, scales) {
            (false, false) => self.run::<_, false, false>(simd, state, out),
            (false, true) => self.run::<_, false, true>(simd, state, out),
            (true, false) => self.run::<_, true, false>(simd, state, out),
            (true, true) => self.run::<_, true, true>(simd, state, out),
        });
    }

    /// Whole stretches, after a history of residues. The residues r obey the relation too, so each is
    /// scaled only when no lag reaches it any more.
    #[inline(always)]
    fn by_relation<S: Isa>(&self, simd: S, relation: Relation, state: &mut [u64], out: &mut [u32]) {
        let history = relation.history();
        let past_stretch = self.maps.moves[STRETCH];
        for start in (history..out.len()).step_by(STRETCH) {
            let (known, new) = out.split_at_mut(start);
            relation.extend(simd, known, new);
            self.scale_residues(&mut known[start - history..][..STRETCH]);
            state[0] = past_stretch.apply(state[0]);
        }
        let last = out.len() - history;
        self.scale_residues(&mut out[last..]);
    }

    #[inline(always)]
    fn scale_residues(&self, residues: &mut [u32]) {
        if let Some(scale) = self.scale {
            for residue in residues {
                *residue = residue.wrapping_mul(scale);
            }
        }
    }
}

impl Kernel for Shoup32 {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let mut rest: &mut [u32] = cast_slice_mut(out);
        // The widest vectors multiply faster than they load across cache lines.
        if self.level.lanes() < 8
            && let Some(relation) = self.relation.for_fill(rest.len())
        {
            let history = relation.history();
            let related;
            (related, rest) = rest.split_at_mut(rest.len() - (rest.len() - history) % STRETCH);
            self.by_products(state, cast_slice_mut(&mut related[..history]), false);
            dispatch!(self.level, simd => self.by_relation(simd, relation, state, related));
        }
        self.by_products(state, cast_slice_mut(rest), self.scale.is_some());
    }

    fn packing(&self) -> Option<&dyn Packing> {
        Some(self.packing.as_ref()?)
    }

    fn starts_at_once(&self) -> bool {
        true
    }
}

pub(super) struct Shoup64 {
    level: Level,
    maps: BlockMaps,
    a: Aligned<u64>,
    c: Aligned<u64>,
    /// a' of each item.
    quotients: Aligned<u64>,
}

impl Shoup64 {
    /// Items are u64, and 4 m must fit a lane.
    pub const MODULI: Range<u128> = (1 << 32) + 1..1 << 62;

    pub fn new(level: Level, maps: BlockMaps) -> Self {
        let a = maps.table(|map| map.a);
        let c = maps.table(|map| map.c);
        let quotients = maps.table(|map| map.m.div_rem(u128::from(map.a) << 64).0);
        Self { level, maps, a, c, quotients }
    }

    #[inline(always)]
    fn run<S: Isa>(&self, simd: S, state: &mut [u64], out: &mut [u8]) {
        // Two lanes of pieced-together products lose to the scalar multiplier.
        if S::u64s::LEN < 4 {
            self.run_scalar(state, out);
        } else {
            self.run_vectors(simd, state, out);
        }
    }

    #[inline(always)]
    fn run_scalar(&self, state: &mut [u64], out: &mut [u8]) {
        let m = self.maps.step.m.get() as u64;
        let a = &self.a[..BLOCK];
        let c = &self.c[..BLOCK];
        let quotients = &self.quotients[..BLOCK];
        self.maps.for_blocks(
            state,
            out,
            #[inline(always)]
            |x, block: &mut [u64]| {
                for (index, out) in block.iter_mut().enumerate() {
                    let quotient = ((u128::from(quotients[index]) * u128::from(x)) >> 64) as u64;
                    let rest = a[index].wrapping_mul(x).wrapping_sub(quotient.wrapping_mul(m)) + c[index];
                    let rest = rest.min(rest.wrapping_sub(2 * m));
                    *out = rest.min(rest.wrapping_sub(m));
                }
            },
        );
    }

    /// Vectors multiply only 32 bits by 32, so the high half of a' x is pieced together. Without the
    /// product of the low halves the quotient is at most 2 short, since x < 2^62. With c, that
    /// leaves less than 4 m.
    #[inline(always)]
    fn run_vectors<S: Isa>(&self, simd: S, state: &mut [u64], out: &mut [u8]) {
        let m = self.maps.step.m.get() as u64;
        let a = &self.a[..BLOCK];
        let c = &self.c[..BLOCK];
        let quotients = &self.quotients[..BLOCK];
        self.maps.for_blocks(
            state,
            out,
            #[inline(always)]
            |x, block: &mut [u64]| {
                let x = S::u64s::splat(simd, x);
                for_vectors(
                    block,
                    S::u64s::LEN,
                    #[inline(always)]
                    |at, out| {
                        let a: S::u64s = load(simd, a, at);
                        let c: S::u64s = load(simd, c, at);
                        let low: S::u64s = load(simd, quotients, at);
                        let high = low >> 32;
                        let cross = simd.mul_wide(high, x);
                        // The other cross product is below 2^62, so it takes the first's low half.
                        let carried = simd.mul_wide(low, x >> 32) + (cross & 0xffff_ffff);
                        let quotient = simd.mul_wide(high, x >> 32) + (cross >> 32) + (carried >> 32);
                        let rest = a * x - quotient * m + c;
                        let rest = rest.min(rest - 2 * m);
                        rest.min(rest - m).store_slice(out);
                    },
                );
            },
        );
    }
}

impl Kernel for Shoup64 {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        dispatch!(self.level, simd => self.run(simd, state, out));
    }
}
