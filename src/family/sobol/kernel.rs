//! The points of one dimension. The compiler spreads the plain loops over the lanes.

use bytemuck::{Pod, cast_slice_mut};

use super::directions::{self, coordinate};
use super::points::AcrossDimensions;
use super::scramble::{self, scrambled};
use super::{KEY, POINTS, advance, place};
use crate::generator::family::Kernel;
use crate::generator::value_type::ValueType;
use crate::simd::{Level, dispatch};

/// The points of an aligned block differ from its first as those of the first block do from 0.
const BLOCK: usize = 64;

/// What a coordinate is handed out as.
pub(super) trait Item: Pod + Send + Sync {
    fn of(coordinate: u32) -> Self;
}

impl Item for u32 {
    #[inline(always)]
    fn of(coordinate: u32) -> Self {
        coordinate
    }
}

impl Item for f64 {
    /// Not every instruction set converts unsigned words on lanes.
    #[inline(always)]
    fn of(coordinate: u32) -> Self {
        // The last place of this number is worth 2^-32.
        const BASE: f64 = (1 << 20) as f64;
        f64::from_bits(BASE.to_bits() | u64::from(coordinate)) - BASE
    }
}

pub(super) fn new(level: Level, stride: u64, value_type: ValueType) -> Option<Box<dyn Kernel>> {
    let is_double = value_type == ValueType::Uniform;
    match stride {
        _ if value_type == ValueType::U64 => None,
        1 => Some(Box::new(AlongDimension { level, is_double })),
        POINTS => Some(Box::new(AcrossDimensions::new(level, is_double))),
        _ => None,
    }
}

struct AlongDimension {
    level: Level,
    is_double: bool,
}

impl Kernel for AlongDimension {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        match self.is_double {
            true => dispatch!(self.level, _simd => along::<f64>(state, cast_slice_mut(out))),
            false => dispatch!(self.level, _simd => along::<u32>(state, cast_slice_mut(out))),
        }
    }
}

#[inline(always)]
fn along<T: Item>(state: &mut [u64], mut out: &mut [T]) {
    while !out.is_empty() {
        let (dimension, point) = place(state);
        let count = (POINTS - u64::from(point)).min(out.len() as u64) as usize;
        let own = out.split_off_mut(..count).expect("it is no longer than what is left");
        match state.get(KEY).map(|&key| scramble::keys(key, dimension)) {
            Some(keys) => points(
                dimension,
                point,
                own,
                #[inline(always)]
                |x| T::of(scrambled(x, keys)),
            ),
            None => points(
                dimension,
                point,
                own,
                #[inline(always)]
                |x| T::of(x),
            ),
        }
        advance(state, count as u64);
    }
}

#[inline(always)]
fn points<T>(dimension: usize, first: u32, out: &mut [T], item: impl Fn(u32) -> T) {
    let directions = directions::of(dimension);
    let mut offsets = [0; BLOCK];
    for point in 1..BLOCK {
        offsets[point] = offsets[point - 1] ^ directions[point.trailing_zeros() as usize];
    }
    let passed = first as usize % BLOCK;
    let mut block = first - passed as u32;
    let mut base = coordinate(directions, block);
    let (head, rest) = out.split_at_mut(out.len().min(BLOCK - passed));
    head.iter_mut().zip(&offsets[passed..]).for_each(
        #[inline(always)]
        |(out, offset)| *out = item(base ^ offset),
    );
    for out in rest.chunks_mut(BLOCK) {
        block += BLOCK as u32;
        base ^= offsets[BLOCK - 1] ^ directions[block.trailing_zeros() as usize];
        for (out, offset) in out.iter_mut().zip(&offsets) {
            *out = item(base ^ offset);
        }
    }
}
