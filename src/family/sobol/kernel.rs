//! The points of one dimension, and the coordinates of whole points. The compiler spreads the plain loops over the lanes.

use bytemuck::{Pod, cast_slice_mut};

use super::directions::{self, DIMENSIONS, Directions, coordinate};
use super::scramble::{self, scrambled};
use super::{KEY, POINTS, advance, place};
use crate::generator::family::Kernel;
use crate::generator::value_type::ValueType;
use crate::simd::{Aligned, Level, dispatch};

/// The points of an aligned block differ from its first as those of the first block do from 0.
const BLOCK: usize = 64;

/// What a coordinate is handed out as.
trait Item: Pod + Send + Sync {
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
        f64::from_bits(1f64.to_bits() | u64::from(coordinate) << 20) - 1.0
    }
}

pub(super) fn new(level: Level, stride: u64, value_type: ValueType) -> Option<Box<dyn Kernel>> {
    let is_double = value_type == ValueType::Uniform;
    match stride {
        _ if value_type == ValueType::U64 => None,
        1 => Some(Box::new(AlongDimension { level, is_double })),
        POINTS => Some(Box::new(AcrossDimensions { level, is_double })),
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

struct AcrossDimensions {
    level: Level,
    is_double: bool,
}

impl AcrossDimensions {
    fn rows(&self, state: &[u64], columns: usize, out: &mut [u8]) {
        match self.is_double {
            true => dispatch!(self.level, _simd => across::<f64>(state, columns, cast_slice_mut(out))),
            false => dispatch!(self.level, _simd => across::<u32>(state, columns, cast_slice_mut(out))),
        }
    }

    fn width(&self) -> usize {
        if self.is_double { size_of::<f64>() } else { size_of::<u32>() }
    }
}

impl Kernel for AcrossDimensions {
    fn fill(&self, state: &mut [u64], mut out: &mut [u8]) {
        while !out.is_empty() {
            let columns = (DIMENSIONS - place(state).0).min(out.len() / self.width());
            self.rows(state, columns, out.split_off_mut(..columns * self.width()).expect("they fit"));
            advance(state, columns as u64 * POINTS);
        }
    }

    fn fill_rows(&self, state: &[u64], columns: usize, out: &mut [u8]) -> bool {
        let ((dimension, point), rows) = (place(state), out.len() / self.width() / columns);
        let fits = dimension + columns <= DIMENSIONS && u64::from(point) + rows as u64 <= POINTS;
        if fits && rows > 0 {
            self.rows(state, columns, out);
        }
        fits
    }
}

/// Short rows would be mostly overhead, so `GROUP` of them that start on a multiple of that are made as one long row.
#[inline(always)]
fn across<T: Item>(state: &[u64], columns: usize, out: &mut [T]) {
    const GROUP: usize = 8;
    const LONGEST_GROUPED: usize = 128;
    const FEWEST_GROUPS: usize = 16;
    let (rows, start) = (out.len() / columns, place(state).1);
    let head = start.wrapping_neg() as usize % GROUP;
    let is_grouped = columns <= LONGEST_GROUPED && rows >= FEWEST_GROUPS * GROUP;
    let [head, end] = if is_grouped { [head, rows - (rows - head) % GROUP] } else { [rows; 2] };
    for (own, group) in [(0..head, 1), (head..end, GROUP), (end..rows, 1)] {
        if !own.is_empty() {
            let out = &mut out[own.start * columns..own.end * columns];
            groups(state, start + own.start as u32, group as u32, columns, out);
        }
    }
}

/// From one point to the next, all coordinates change by their direction numbers of one bit (Antonov and Saleev, 1979).
/// The Gray code is linear, so from one aligned `group` of points to the next, all change alike too.
#[inline(always)]
fn groups<T: Item>(state: &[u64], start: u32, group: u32, columns: usize, out: &mut [T]) {
    let first = place(state).0;
    let dimensions = first..first + columns;
    let row_len = group as usize * columns;
    let mut coordinates = Aligned::default();
    coordinates.reset(row_len);
    let all = Vec::from_iter(dimensions.clone().map(directions::of));
    coordinates.iter_mut().zip(&all).for_each(|(x, own)| *x = coordinate(own, start));
    for point in 1..group as usize {
        let (before, row) = coordinates[(point - 1) * columns..].split_at_mut(columns);
        for ((x, before), own) in row.iter_mut().zip(before).zip(&all) {
            *x = *before ^ own[point.trailing_zeros() as usize];
        }
    }
    let mut keys: [Vec<u32>; 4] = Default::default();
    for own in state
        .get(KEY)
        .into_iter()
        .flat_map(|&key| dimensions.clone().map(move |own| scramble::keys(key, own)))
    {
        keys.iter_mut().zip(own).for_each(|(keys, key)| keys.push(key));
    }
    let keys = keys.map(|keys| keys.repeat(group as usize));
    // A bit's numbers are set side by side when it first changes.
    let mut by_bit: [Vec<u32>; 32] = Default::default();
    let nexts = (u64::from(start) + u64::from(group)..).step_by(group as usize);
    for (row, next) in out.chunks_exact_mut(row_len).zip(nexts) {
        let bit = next.trailing_zeros() as usize % 32;
        if by_bit[bit].is_empty() {
            // Of the Gray code, that bit changes, and the highest within a group.
            let within = |own: &Directions| (group.ilog2() as usize).checked_sub(1).map_or(0, |top| own[top]);
            by_bit[bit] = Vec::from_iter(all.iter().map(|own| own[bit] ^ within(own))).repeat(group as usize);
        }
        if keys[0].is_empty() {
            plain_row(row, &mut coordinates, &by_bit[bit]);
        } else {
            scrambled_row(row, &mut coordinates, &by_bit[bit], keys.each_ref().map(Vec::as_slice));
        }
    }
}

#[inline(always)]
fn plain_row<T: Item>(row: &mut [T], coordinates: &mut [u32], steps: &[u32]) {
    for ((item, x), step) in row.iter_mut().zip(coordinates).zip(steps) {
        (*item, *x) = (T::of(*x), *x ^ step);
    }
}

#[inline(always)]
fn scrambled_row<T: Item>(row: &mut [T], coordinates: &mut [u32], steps: &[u32], keys: [&[u32]; 4]) {
    let columns = row.len();
    let (coordinates, steps, [a, b, c, d]) =
        (&mut coordinates[..columns], &steps[..columns], keys.map(|keys| &keys[..columns]));
    for column in 0..columns {
        row[column] = T::of(scrambled(coordinates[column], [a[column], b[column], c[column], d[column]]));
        coordinates[column] ^= steps[column];
    }
}
