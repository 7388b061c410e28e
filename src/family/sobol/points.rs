//! The coordinates of whole points, row after row. The compiler spreads the plain loops over the lanes.

use std::ops::Range;
use std::sync::OnceLock;

use bytemuck::cast_slice_mut;

use super::directions::{self, DIMENSIONS, coordinate};
use super::kernel::Item;
use super::scramble;
use super::{KEY, POINTS, advance, place};
use crate::generator::family::Kernel;
use crate::simd::{Aligned, Level, dispatch, with_scratch};

/// Short rows would be mostly overhead, so a group of points with at least so many coordinates is made as one.
const GROUP_COORDINATES: usize = 256;

pub(super) struct AcrossDimensions {
    level: Level,
    is_double: bool,
    /// For the first rows that were asked for. A plan's rows are all alike.
    table: OnceLock<Table>,
}

impl AcrossDimensions {
    pub fn new(level: Level, is_double: bool) -> Self {
        Self { level, is_double, table: OnceLock::new() }
    }

    /// Fills `out` from the state's coordinate on, within one row.
    fn part_of_row<T: Item>(&self, state: &[u64], out: &mut [T]) {
        let (first, point) = place(state);
        if let Some(table) = self.table.get().filter(|table| table.serves(state, out.len())) {
            return dispatch!(self.level, _simd => table.write(state, out));
        }
        for (item, dimension) in out.iter_mut().zip(first..) {
            let plain = coordinate(directions::of(dimension), point);
            let scrambled = |&key| scramble::scrambled(plain, scramble::keys(key, dimension));
            *item = T::of(state.get(KEY).map_or(plain, scrambled));
        }
    }

    fn fill_as<T: Item>(&self, state: &mut [u64], mut out: &mut [T]) {
        while !out.is_empty() {
            let columns = (DIMENSIONS - place(state).0).min(out.len());
            self.part_of_row(state, out.split_off_mut(..columns).expect("they fit"));
            advance(state, columns as u64 * POINTS);
        }
    }

    fn fill_rows_as<T: Item>(&self, state: &[u64], columns: usize, out: &mut [T]) -> bool {
        let (first, point) = place(state);
        if first + columns > DIMENSIONS || u64::from(point) + (out.len() / columns) as u64 > POINTS {
            return false;
        }
        let table = self.table.get_or_init(|| Table::new(first..first + columns, state.get(KEY).copied()));
        let is_alike = table.dimensions.len() == columns && table.serves(state, columns);
        if is_alike {
            dispatch!(self.level, _simd => table.write(state, out));
        }
        is_alike
    }
}

impl Kernel for AcrossDimensions {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        match self.is_double {
            true => self.fill_as::<f64>(state, cast_slice_mut(out)),
            false => self.fill_as::<u32>(state, cast_slice_mut(out)),
        }
    }

    fn fill_rows(&self, state: &[u64], columns: usize, out: &mut [u8]) -> bool {
        match self.is_double {
            true => self.fill_rows_as::<f64>(state, columns, cast_slice_mut(out)),
            false => self.fill_rows_as::<u32>(state, columns, cast_slice_mut(out)),
        }
    }
}

/// From one point to the next, all coordinates change by their direction numbers of one bit (Antonov and Saleev, 1979).
/// The Gray code is linear, so from one aligned group of points to the next, all change alike too.
///
/// Each list has a word for every coordinate of a group. If there is a seed, their digits are reversed.
struct Table {
    dimensions: Range<usize>,
    seed: Option<u64>,
    /// A group has 2 to this power of points.
    group_bits: u32,
    first_group: Aligned<u32>,
    /// For each bit of the Gray code of a group's number, what it changes.
    steps: Vec<Aligned<u32>>,
    keys: [Aligned<u32>; 4],
}

impl Table {
    fn new(dimensions: Range<usize>, seed: Option<u64>) -> Self {
        let points = GROUP_COORDINATES.div_ceil(dimensions.len()).next_power_of_two();
        let group_bits = points.ilog2();
        let row = |point: u32| {
            let plain = dimensions.clone().map(move |own| coordinate(directions::of(own), point));
            plain.map(move |x| if seed.is_some() { x.reverse_bits() } else { x })
        };
        // The group whose Gray code is this one bit has the number with all bits set up to it.
        let step = |bit: u32| Vec::from_iter(row((u32::MAX >> (31 - bit)) << group_bits)).repeat(points);
        let keys = seed.map(|seed| Vec::from_iter(dimensions.clone().map(|own| scramble::keys(seed, own))));
        let keys = keys.unwrap_or_default().repeat(points);
        Self {
            first_group: (0..points as u32).flat_map(row).collect(),
            steps: (0..32 - group_bits).map(|bit| step(bit).into_iter().collect()).collect(),
            keys: [0, 1, 2, 3].map(|word| keys.iter().map(|own| own[word]).collect()),
            dimensions,
            seed,
            group_bits,
        }
    }

    /// Whether it has so many dimensions from the state's on.
    fn serves(&self, state: &[u64], columns: usize) -> bool {
        let (first, _) = place(state);
        self.seed == state.get(KEY).copied()
            && self.dimensions.start <= first
            && first + columns <= self.dimensions.end
    }

    /// Fills `out` from the state's coordinate on, through the table's rows.
    #[inline(always)]
    fn write<T: Item>(&self, state: &[u64], mut out: &mut [T]) {
        let (dimension, point) = place(state);
        let mut group = point >> self.group_bits;
        let points_passed = (point - (group << self.group_bits)) as usize;
        let mut passed = points_passed * self.dimensions.len() + dimension - self.dimensions.start;
        let len = self.first_group.len();
        with_scratch(
            len,
            #[inline(always)]
            |coordinates: &mut [u32]| {
                // A few items of a long row need no more of it.
                let needed = if passed + out.len() <= len { passed..passed + out.len() } else { 0..len };
                coordinates[needed.clone()].copy_from_slice(&self.first_group[needed.clone()]);
                for (bit, step) in self.steps.iter().enumerate() {
                    if (group ^ group >> 1) >> bit & 1 == 1 {
                        take_step(&mut coordinates[needed.clone()], &step[needed.clone()]);
                    }
                }
                while let Some(items) =
                    out.split_off_mut(..out.len().min(len - passed)).filter(|items| !items.is_empty())
                {
                    group = group.wrapping_add(1);
                    // Past the last group, any step will do.
                    let step = self.steps.get(group.trailing_zeros() as usize).unwrap_or(&self.steps[0]);
                    take_step(&mut coordinates[..passed], step);
                    let (coordinates, step) = (&mut coordinates[passed..], &step[passed..]);
                    if self.seed.is_some() {
                        scrambled_row(
                            items,
                            coordinates,
                            step,
                            self.keys.each_ref().map(|keys| &keys[passed..]),
                        );
                    } else {
                        plain_row(items, coordinates, step);
                    }
                    passed = 0;
                }
            },
        );
    }
}

#[inline(always)]
fn take_step(coordinates: &mut [u32], step: &[u32]) {
    for (x, step) in coordinates.iter_mut().zip(step) {
        *x ^= step;
    }
}

/// Hands out the coordinates, and takes them a step on.
#[inline(always)]
fn plain_row<T: Item>(row: &mut [T], coordinates: &mut [u32], step: &[u32]) {
    const PIECE: usize = 32;
    let (coordinates, step) = (&mut coordinates[..row.len()], &step[..row.len()]);
    let whole = row.len() - row.len() % PIECE;
    // A piece is read before any of it is written, so it becomes straight code.
    for first in (0..whole).step_by(PIECE) {
        let mut now = [0; PIECE];
        let mut next = [0; PIECE];
        for (lane, (x, step)) in coordinates[first..][..PIECE].iter().zip(&step[first..][..PIECE]).enumerate()
        {
            (now[lane], next[lane]) = (*x, x ^ step);
        }
        coordinates[first..][..PIECE].copy_from_slice(&next);
        for (item, x) in row[first..][..PIECE].iter_mut().zip(now) {
            *item = T::of(x);
        }
    }
    for place in whole..row.len() {
        row[place] = T::of(coordinates[place]);
        coordinates[place] ^= step[place];
    }
}

/// The scrambling has a pass of its own, in which all lanes hold words.
#[inline(always)]
fn scrambled_row<T: Item>(row: &mut [T], coordinates: &mut [u32], step: &[u32], keys: [&[u32]; 4]) {
    let mut words = [0; GROUP_COORDINATES];
    for (row, first) in row.chunks_mut(GROUP_COORDINATES).zip((0..).step_by(GROUP_COORDINATES)) {
        let len = row.len();
        let (words, coordinates) = (&mut words[..len], &mut coordinates[first..][..len]);
        let [a, b, c, d] = keys;
        let (a, b, c, d) = (&a[first..][..len], &b[first..][..len], &c[first..][..len], &d[first..][..len]);
        for at in 0..len {
            words[at] = scramble::of_reversed(coordinates[at], [a[at], b[at], c[at], d[at]]);
        }
        take_step(coordinates, &step[first..]);
        for (item, &word) in row.iter_mut().zip(&*words) {
            *item = T::of(word);
        }
    }
}
