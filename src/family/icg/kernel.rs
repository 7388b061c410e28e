//! The ICG's kernel. In partial fractions, a power of y -> a / y + b is
//! `y -> shift + inv(slope y + offset)`. Tables of these make every item of a block from the state
//! at its start, so one batch inversion serves them all, and every stride costs the same.

use std::hint::select_unpredictable;
use std::sync::Arc;

use bytemuck::{Pod, cast_slice_mut};

use super::alphabet::Alphabet;
use super::orbit::{Move, Place};
use crate::generator::family::Kernel;
use crate::generator::kernel::inverse::Inverter;
use crate::math::projective::{Element, Mobius};
use crate::simd::{Aligned, Level, dispatch, with_scratch};

/// Items for each Euclidean inversion. More would cost set-up and cache.
const BLOCK: usize = 4096;
/// A block ends where the values pass 0. If that comes after fewer items than this, jumping wins.
const SHORTEST_BLOCK: u64 = 4;

pub(super) fn choose<F: Alphabet>(
    map: &Arc<Mobius<F>>,
    level: Level,
    stride: u64,
) -> Option<Box<dyn Kernel>> {
    if stride == 0 || (stride > 1 && stride > map.order / SHORTEST_BLOCK) {
        return None;
    }
    let fractions = Fractions::new(map, stride);
    let walk = BlockWalk {
        map: Arc::clone(map),
        stride,
        gap: Move::forward(map, &(stride - 1).into()),
        block_len: fractions.shifts.len(),
    };
    let narrow = map.field.size() <= 1 << 32;
    let inverter = map.field.prime().and_then(Inverter::new);
    Some(match inverter {
        Some(inverter) if narrow => Box::new(VectorKernel::new(walk, &fractions, level, inverter)),
        _ => Box::new(ScalarKernel { walk, fractions, inverter, narrow }),
    })
}

/// The maps from a state to each item of its block.
struct Fractions {
    slopes: Vec<u64>,
    offsets: Vec<u64>,
    shifts: Vec<u64>,
}

impl Fractions {
    /// The power u t + v, of norm N, takes y to b + v / u - N / (u (u y + v)). The identity has no
    /// such form, so blocks end before it.
    fn new<F: Alphabet>(map: &Mobius<F>, stride: u64) -> Self {
        let field = &map.field;
        let stride = map.power(stride);
        let powers = std::iter::successors(Some(Element::T), |&power| Some(map.mul(power, stride)));
        let powers: Vec<_> = powers.take_while(|power| !power.is_scalar()).take(BLOCK).collect();
        let mut inverses: Vec<_> = powers.iter().flat_map(|&power| [power.u, map.norm(power)]).collect();
        field.invert_all(&mut inverses);
        let mut fractions = Self { slopes: Vec::new(), offsets: Vec::new(), shifts: Vec::new() };
        for (&Element { u, v }, &[over_u, over_norm]) in powers.iter().zip(inverses.as_chunks().0) {
            let scale = field.sub(0, field.mul(u, over_norm));
            fractions.slopes.push(field.mul(scale, u));
            fractions.offsets.push(field.mul(scale, v));
            fractions.shifts.push(field.add(map.b, field.mul(v, over_u)));
        }
        fractions
    }
}

/// Cuts the output into blocks, and carries the state from each to the next.
struct BlockWalk<F> {
    map: Arc<Mobius<F>>,
    stride: u64,
    /// The move over the values between two items.
    gap: Move,
    block_len: usize,
}

impl<F: Alphabet> BlockWalk<F> {
    /// Has `write` make each block from the y before it. No block passes 0.
    fn run<T: Pod + Into<u64> + TryFrom<u64>>(
        &self,
        state: &mut [u64],
        out: &mut [u8],
        write: impl Fn(u64, &mut [T]),
    ) {
        let map = &*self.map;
        let mut place = Place::read(state);
        let mut out: &mut [T] = cast_slice_mut(out);
        while !out.is_empty() {
            let clear_items = place.clear_steps().div_ceil(self.stride);
            let wanted = out.len().min(self.block_len);
            // The step from 0 is not clear, and makes a block by itself.
            let count = clear_items.clamp(1, wanted as u64);
            let block = out.split_off_mut(..count as usize).expect("it is no longer than the rest");
            if count == 1 {
                place = place.step(map);
                block[0] = item(map.field.word(place.y));
            } else {
                write(place.y, block);
                let last = map.field.element(block[block.len() - 1].into());
                let steps = (count - 1).saturating_mul(self.stride).saturating_add(1);
                place = place.reach(last, steps);
            }
            if self.stride > 1 {
                place = self.gap.apply(map, place);
            }
        }
        place.write(state);
    }
}

fn item<T: TryFrom<u64>>(word: u64) -> T {
    T::try_from(word).ok().expect("the form holds every value")
}

/// An odd prime below 2^32, on lanes.
struct VectorKernel<F> {
    walk: BlockWalk<F>,
    level: Level,
    inverter: Inverter,
    /// Each padded to whole granules. A sum mod m is quicker as a difference, so the terms are negated.
    slopes: Aligned<u32>,
    negated_offsets: Aligned<u32>,
    negated_shifts: Aligned<u32>,
}

impl<F: Alphabet> VectorKernel<F> {
    fn new(walk: BlockWalk<F>, fractions: &Fractions, level: Level, inverter: Inverter) -> Self {
        let field = &walk.map.field;
        let padded = walk.block_len.next_multiple_of(Inverter::GRANULE);
        let table = |entries: &[u64], factor: u64| {
            let words = entries.iter().map(|&entry| field.mul(entry, factor) as u32);
            words.chain(std::iter::repeat(0)).take(padded).collect()
        };
        // Montgomery's product with y divides this out again.
        let radix = (1 << 32) % field.size();
        let minus_one = field.size() - 1;
        Self {
            slopes: table(&fractions.slopes, radix),
            negated_offsets: table(&fractions.offsets, minus_one),
            negated_shifts: table(&fractions.shifts, minus_one),
            walk,
            level,
            inverter,
        }
    }

    /// `block` is whole granules.
    fn write(&self, y: u64, block: &mut [u32]) {
        let m = self.walk.map.field.size() as u32;
        self.inverter.scale_u32s(self.level, y as u32, &self.slopes, block);
        subtract(self.level, block, &self.negated_offsets, m);
        self.inverter.invert_u32s(self.level, block);
        subtract(self.level, block, &self.negated_shifts, m);
    }
}

/// Takes a term from each word, mod m.
fn subtract(level: Level, words: &mut [u32], terms: &[u32], m: u32) {
    dispatch!(level, _simd => for (word, &term) in words.iter_mut().zip(terms) {
        let borrowed = select_unpredictable(*word < term, m, 0);
        *word = word.wrapping_sub(term).wrapping_add(borrowed);
    });
}

impl<F: Alphabet> Kernel for VectorKernel<F> {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        self.walk.run(state, out, |y, block: &mut [u32]| {
            if block.len().is_multiple_of(Inverter::GRANULE) {
                return self.write(y, block);
            }
            with_scratch(block.len().next_multiple_of(Inverter::GRANULE), |padded| {
                self.write(y, padded);
                block.copy_from_slice(&padded[..block.len()]);
            });
        });
    }
}

/// Any field, an element at a time.
struct ScalarKernel<F> {
    walk: BlockWalk<F>,
    fractions: Fractions,
    inverter: Option<Inverter>,
    /// Whether items are u32.
    narrow: bool,
}

impl<F: Alphabet> ScalarKernel<F> {
    fn write<T: TryFrom<u64>>(&self, y: u64, block: &mut [T]) {
        let field = &self.walk.map.field;
        let Fractions { slopes, offsets, shifts } = &self.fractions;
        with_scratch(2 * block.len(), |scratch| {
            let (divisors, before) = scratch.split_at_mut(block.len());
            for (divisor, (&slope, &offset)) in divisors.iter_mut().zip(slopes.iter().zip(offsets)) {
                *divisor = field.add(field.mul(slope, y), offset);
            }
            match self.inverter {
                Some(inverter) => inverter.invert_u64s(divisors, before),
                None => field.invert_all(divisors),
            }
            for (out, (&inverse, &shift)) in block.iter_mut().zip(divisors.iter().zip(shifts)) {
                *out = item(field.word(field.add(inverse, shift)));
            }
        });
    }
}

impl<F: Alphabet> Kernel for ScalarKernel<F> {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        if self.narrow {
            self.walk.run::<u32>(state, out, |y, block| self.write(y, block));
        } else {
            self.walk.run::<u64>(state, out, |y, block| self.write(y, block));
        }
    }
}
