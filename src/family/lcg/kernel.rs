//! LCG kernels. Item i of a block is `a[i] x + c[i]` for the state x at its start, so no lane waits
//! on another, and every stride costs the same.

use bytemuck::{Pod, cast_slice_mut};

use super::{Affine, Lcg};
use crate::generator::family::Kernel;
use crate::generator::form::Form;
use crate::generator::kernel::linear::{self, Component};
use crate::math::{Matrix, Modulus};
use crate::simd::word::Word;
use crate::simd::*;

const BLOCK: usize = 512;

pub(super) fn choose(lcg: Lcg, level: Level, stride: Affine, form: Form) -> Option<Box<dyn Kernel>> {
    let (m, raw) = (lcg.map.m, Form::raw(lcg.seen.get() >> lcg.shift));
    let blocks = || Blocks::new(lcg.map, stride);
    match m.get() {
        _ if m.is_power_of_two() => {
            (form == raw || form == Form::Scaled).then(|| Binary::boxed(lcg, level, blocks(), form))
        }
        ..0x8000_0000 if form == raw || (form == Form::Scaled && m.get() % 2 == 1) => {
            Some(Box::new(Shoup::new(level, blocks(), form)))
        }
        ..0x8000_0000 => None,
        0x1_0000_0000..0x4000_0000_0000_0000 => {
            (form == raw).then(|| Box::new(WideShoup::new(level, blocks())) as _)
        }
        _ => {
            let Affine { a, c, .. } = lcg.map;
            if c == 0 {
                let stride = Matrix::from_rows(m, &[vec![stride.a]]);
                return linear::kernel(level, form, Component { value: vec![a], stride }, None);
            }
            let stride = Matrix::from_rows(m, &[vec![stride.a, stride.c], vec![0, 1]]);
            Some(Box::new(WithOne(linear::kernel(
                level,
                form,
                Component { value: vec![a, c], stride },
                None,
            )?)))
        }
    }
}

/// An affine map is linear in the state (x, 1).
struct WithOne(Box<dyn Kernel>);

impl Kernel for WithOne {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let mut longer = [state[0], 1];
        self.0.fill(&mut longer, out);
        state[0] = longer[0];
    }
}

struct Blocks {
    step: Affine,
    /// The moves by 0 to [`BLOCK`] items.
    moves: Vec<Affine>,
}

impl Blocks {
    fn new(step: Affine, stride: Affine) -> Self {
        let moves = std::iter::successors(Some(Affine::identity(step.m)), |map| Some(map.then(stride)));
        Self { step, moves: moves.take(BLOCK + 1).collect() }
    }

    /// An entry for each item of a block, made from the map that leads from the state to its value.
    fn column<T: Pod>(&self, entry: impl Fn(Affine) -> T) -> Aligned<T> {
        self.moves[..BLOCK].iter().map(|map| entry(map.then(self.step))).collect()
    }

    /// Has `write` make each block from the state at its start.
    #[inline(always)]
    fn run<T: Pod>(&self, state: &mut [u64], out: &mut [u8], write: impl Fn(u64, &mut [T])) {
        for block in cast_slice_mut(out).chunks_mut(BLOCK) {
            let x = state[0];
            state[0] = self.moves[block.len()].apply(x);
            write(x, block);
        }
    }
}

/// m is a power of two. The tables put the value's top bit at the top of the lane, so that overflow
/// is the reduction; T is the narrowest lane that holds the bits below it.
struct Binary<T> {
    level: Level,
    blocks: Blocks,
    a: Aligned<T>,
    c: Aligned<T>,
    form: Form,
    /// The item is the lane shifted down and masked.
    down: u32,
    mask: u64,
}

impl Binary<()> {
    fn boxed(lcg: Lcg, level: Level, blocks: Blocks, form: Form) -> Box<dyn Kernel> {
        let seen = lcg.seen.get().ilog2();
        let (lane, bits) = (if seen <= 32 { 32 } else { 64 }, seen - lcg.shift);
        let (down, mask) = match form {
            Form::Scaled => (lane - 32, u64::MAX << 32u32.saturating_sub(bits)),
            _ => (lane - bits, u64::MAX),
        };
        let up = lane - seen;
        if lane == 32 {
            let (a, c) =
                (blocks.column(|map| (map.a << up) as u32), blocks.column(|map| (map.c << up) as u32));
            Box::new(Binary { level, blocks, a, c, form, down, mask })
        } else {
            let (a, c) = (blocks.column(|map| map.a << up), blocks.column(|map| map.c << up));
            Box::new(Binary { level, blocks, a, c, form, down, mask })
        }
    }
}

impl<T: Word> Binary<T> {
    /// Where the item is the whole lane, only the stores set the pace, and loads would slow them.
    /// So the table starts eight vectors, which then step in their registers.
    #[inline(always)]
    fn whole_lanes<S: Isa>(&self, simd: S, state: &mut [u64], out: &mut [u8], item: impl Fn(T, u64, T) -> T) {
        let (blocks, rest) = out.split_at_mut(out.len() - out.len() % (BLOCK * size_of::<T>()));
        let (lanes, mut vectors) = (T::Vector::<S>::LEN, [T::Vector::<S>::splat(simd, T::low(state[0])); 8]);
        for (index, x) in vectors.iter_mut().enumerate() {
            *x = *x * load::<S, T::Vector<S>>(simd, &self.a, index * lanes)
                + load::<S, T::Vector<S>>(simd, &self.c, index * lanes);
        }
        let (Affine { a, c, .. }, past) = (self.blocks.moves[8 * lanes], self.blocks.moves[BLOCK]);
        for out in cast_slice_mut(blocks).chunks_exact_mut(8 * lanes) {
            for (index, x) in vectors.iter_mut().enumerate() {
                x.store_slice(&mut out[index * lanes..][..lanes]);
                *x = *x * T::low(a) + T::low(c);
            }
        }
        state[0] = (0..blocks.len() / (BLOCK * size_of::<T>())).fold(state[0], |x, _| past.apply(x));
        self.run(state, rest, item);
    }

    /// A plain loop, which the compiler spreads over the lanes.
    #[inline(always)]
    fn run<U: Pod>(&self, state: &mut [u64], out: &mut [u8], item: impl Fn(T, u64, T) -> U) {
        let (a, c) = (&self.a[..], &self.c[..]);
        self.blocks.run(
            state,
            out,
            #[inline(always)]
            |x, block| {
                for (out, (&a, &c)) in block.iter_mut().zip(a.iter().zip(c)) {
                    *out = item(a, x, c);
                }
            },
        );
    }
}

impl Kernel for Binary<u32> {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let (down, mask) = (self.down, self.mask as u32);
        let lane = |a: u32, x, c| a.wrapping_mul(x as u32).wrapping_add(c);
        dispatch!(self.level, simd => match (down, mask) {
            (0, u32::MAX) => self.whole_lanes(simd, state, out, lane),
            _ => self.run(state, out, move |a, x, c| (lane(a, x, c) >> down) & mask),
        });
    }
}

impl Kernel for Binary<u64> {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let (down, mask) = (self.down, self.mask as u32);
        let lane = |a: u64, x, c| a.wrapping_mul(x).wrapping_add(c);
        dispatch!(self.level, simd => match self.form {
            Form::U64 if down == 0 => self.whole_lanes(simd, state, out, lane),
            Form::U64 => self.run(state, out, move |a, x, c| lane(a, x, c) >> down),
            _ => self.run(state, out, move |a, x, c| (lane(a, x, c) >> down) as u32 & mask),
        });
    }
}

/// m is below 2^31. Shoup's product: with a' = floor(a 2^32 / m), the high half of a' x is the
/// quotient of a x by m or one less, and the rest fits a word.
struct Shoup {
    level: Level,
    blocks: Blocks,
    a: Aligned<u32>,
    c: Aligned<u32>,
    /// a' at its place, and a' of the next item: a wide multiply reads only even places.
    quotients: [Aligned<u32>; 2],
    /// For `scaled`, the tables give w = x 2^32 mod m. Then x 2^32 - w is a multiple of m, and the
    /// exact quotient is w times this, -1 / m mod 2^32.
    scale: Option<u32>,
}

impl Shoup {
    fn new(level: Level, blocks: Blocks, form: Form) -> Self {
        let (m, word) = (blocks.step.m, Modulus::new(1 << 32));
        let scale = word.inverse(word.sub(0, m.get() as u64)).filter(|_| form == Form::Scaled);
        let factor = if scale.is_some() { m.div_rem(1 << 32).1 } else { 1 };
        let a = blocks.column(|map| m.mul(map.a, factor) as u32);
        let c = blocks.column(|map| m.mul(map.c, factor) as u32);
        let quotient = |&a: &u32| m.div_rem(u128::from(a) << 32).0 as u32;
        let quotients = [0, 1].map(|first| a.iter().cycle().skip(first).take(BLOCK).map(quotient).collect());
        Self { level, blocks, a, c, quotients, scale: scale.map(|scale| scale as u32) }
    }

    #[inline(always)]
    fn run<S: Isa, const ADDS: bool, const SCALES: bool>(&self, simd: S, state: &mut [u64], out: &mut [u8]) {
        let (lanes, m, scale) = (S::u32s::LEN, self.blocks.step.m.get() as u32, self.scale.unwrap_or(1));
        let [a, c, even, odd] =
            [&self.a, &self.c, &self.quotients[0], &self.quotients[1]].map(|table| &table[..BLOCK]);
        self.blocks.run(
            state,
            out,
            #[inline(always)]
            |x, block: &mut [u32]| {
                let x = S::u32s::splat(simd, x as u32);
                for_vectors(
                    block,
                    lanes,
                    #[inline(always)]
                    |at, out| {
                        let (even, odd): (S::u32s, S::u32s) = (load(simd, even, at), load(simd, odd, at));
                        let (even, odd) = (
                            simd.mul_wide(even.bitcast(), x.bitcast()),
                            simd.mul_wide(odd.bitcast(), x.bitcast()),
                        );
                        let rest = x * load::<S, S::u32s>(simd, a, at) - high_halves::<S>(even, odd) * m;
                        let mut value = rest.min(rest - m);
                        if ADDS {
                            value += load::<S, S::u32s>(simd, c, at);
                            value = value.min(value - m);
                        }
                        (if SCALES { value * scale } else { value }).store_slice(out);
                    },
                );
            },
        );
    }
}

impl Kernel for Shoup {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        dispatch!(self.level, simd => match (self.blocks.step.c != 0, self.scale.is_some()) {
            (false, false) => self.run::<_, false, false>(simd, state, out),
            (false, true) => self.run::<_, false, true>(simd, state, out),
            (true, false) => self.run::<_, true, false>(simd, state, out),
            (true, true) => self.run::<_, true, true>(simd, state, out),
        });
    }
}

/// Has `write` make each vector of a block, given its place. A last short one goes through a copy.
#[inline(always)]
fn for_vectors<T: Pod>(block: &mut [T], lanes: usize, write: impl Fn(usize, &mut [T])) {
    if let Ok(block) = <&mut [T; BLOCK]>::try_from(&mut *block) {
        for index in 0..BLOCK / lanes {
            write(index * lanes, &mut block[index * lanes..][..lanes]);
        }
        return;
    }
    for (index, out) in block.chunks_mut(lanes).enumerate() {
        let mut whole = [T::zeroed(); 16];
        write(index * lanes, &mut whole[..lanes]);
        if out.len() == lanes {
            out[..lanes].copy_from_slice(&whole[..lanes])
        } else {
            out.copy_from_slice(&whole[..out.len()])
        }
    }
}

/// Shoup's product for m between 2^32 and 2^62.
struct WideShoup {
    level: Level,
    blocks: Blocks,
    a: Aligned<u64>,
    c: Aligned<u64>,
    quotients: Aligned<u64>,
}

impl WideShoup {
    fn new(level: Level, blocks: Blocks) -> Self {
        let quotients = blocks.column(|map| map.m.div_rem(u128::from(map.a) << 64).0);
        Self { level, a: blocks.column(|map| map.a), c: blocks.column(|map| map.c), quotients, blocks }
    }

    #[inline(always)]
    fn run<S: Isa>(&self, simd: S, state: &mut [u64], out: &mut [u8]) {
        let (lanes, m) = (S::u64s::LEN, self.blocks.step.m.get() as u64);
        let [a, c, quotients] = [&self.a, &self.c, &self.quotients].map(|table| &table[..BLOCK]);
        // Two lanes of pieced-together products lose to the scalar multiplier.
        if lanes < 4 {
            return self.blocks.run(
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
        self.blocks.run(
            state,
            out,
            #[inline(always)]
            |x, block: &mut [u64]| {
                let x = S::u64s::splat(simd, x);
                for_vectors(
                    block,
                    lanes,
                    #[inline(always)]
                    |at, out| {
                        let (a, c, low): (S::u64s, S::u64s, S::u64s) =
                            (load(simd, a, at), load(simd, c, at), load(simd, quotients, at));
                        // Without the product of the low halves the quotient is at most 2 short, since
                        // x < 2^62. The other cross product is below 2^62, so it takes the first's low half.
                        let high = low >> 32;
                        let cross = simd.mul_wide(high, x);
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

impl Kernel for WideShoup {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        dispatch!(self.level, simd => self.run(simd, state, out));
    }
}
