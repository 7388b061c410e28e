//! The coordinates of whole points, row after row. The compiler spreads the plain loops over the lanes.

use std::ops::Range;
use std::sync::OnceLock;

use bytemuck::cast_slice_mut;

use super::directions::{self, DIMENSIONS, coordinate};
use super::kernel::Item;
use super::scramble;
use super::{KEY, POINTS, advance, place, value};
use crate::generator::family::Kernel;
use crate::simd::{Aligned, CACHE_LINE, Level, dispatch, prefetch, with_scratch};

/// Short rows would be mostly overhead, so points are joined into a run of at least so many coordinates.
const RUN_COORDINATES: usize = 512;
/// The runs of a group, which all start from the group's first point.
const GROUP_RUNS: usize = 4;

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

    fn write<T: Item>(&self, table: &Table, state: &[u64], out: &mut [T]) {
        // Plain points only wait for the cache, and a Zen 4 stores them faster from narrower vectors.
        let level = if table.seed.is_some() { self.level } else { self.level.at_most_256_bits() };
        dispatch!(level, _simd => table.write(state, out));
    }

    /// Fills `out` from the state's coordinate on, within one row.
    fn part_of_row<T: Item>(&self, state: &[u64], out: &mut [T]) {
        let (first, point) = place(state);
        if let Some(table) = self.table.get().filter(|table| table.serves(state, out.len())) {
            return self.write(table, state, out);
        }
        for (item, dimension) in out.iter_mut().zip(first..) {
            *item = T::of(value(state.get(KEY), dimension, point));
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
            self.write(table, state, out);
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

/// The Gray code is linear, so the points of an aligned group differ from its first as those of the first group do from
/// 0. From one group to the next, that first point changes by the numbers of one bit (Antonov and Saleev, 1979).
///
/// If there is a seed, the digits of all coordinates here are reversed.
struct Table {
    dimensions: Range<usize>,
    seed: Option<u64>,
    /// A group has 2 to this power of points.
    group_bits: u32,
    first_group: Aligned<u32>,
    /// For each bit of the Gray code of a group's number, what it changes in a run.
    steps: Vec<Aligned<u32>>,
    /// Those of each coordinate of a run.
    keys: [Aligned<u32>; 4],
}

impl Table {
    fn new(dimensions: Range<usize>, seed: Option<u64>) -> Self {
        let run_points = RUN_COORDINATES.div_ceil(dimensions.len()).next_power_of_two();
        let group_bits = (GROUP_RUNS * run_points).ilog2();
        let row = |point: u32| {
            let plain = dimensions.clone().map(move |own| coordinate(directions::of(own), point));
            plain.map(move |x| if seed.is_some() { x.reverse_bits() } else { x })
        };
        // The group whose Gray code is this one bit has the number with all bits set up to it.
        let step = |bit: u32| Vec::from_iter(row((u32::MAX >> (31 - bit)) << group_bits)).repeat(run_points);
        let keys = seed.map(|seed| Vec::from_iter(dimensions.clone().map(|own| scramble::keys(seed, own))));
        let keys = keys.unwrap_or_default().repeat(run_points);
        Self {
            first_group: (0..1 << group_bits).flat_map(row).collect(),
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
        let run_len = self.first_group.len() / GROUP_RUNS;
        // A few items of a long row need no more of it.
        let first = passed % run_len;
        let needed = if first + out.len() <= run_len { first..first + out.len() } else { 0..run_len };
        with_scratch(
            2 * run_len,
            #[inline(always)]
            |scratch: &mut [u32]| {
                let (start, words) = scratch.split_at_mut(run_len);
                start[needed.clone()].fill(0);
                for (bit, step) in self.steps.iter().enumerate() {
                    if (group ^ group >> 1) >> bit & 1 == 1 {
                        take_step(&mut start[needed.clone()], &step[needed.clone()]);
                    }
                }
                while !out.is_empty() {
                    if passed == self.first_group.len() {
                        (group, passed) = (group + 1, 0);
                        take_step(start, &self.steps[group.trailing_zeros() as usize]);
                    }
                    let (first, len) = (passed % run_len, out.len().min(run_len - passed % run_len));
                    let items = out.split_off_mut(..len).expect("it is no longer than what is left");
                    let (start, offsets) = (&start[first..][..len], &self.first_group[passed..][..len]);
                    if self.seed.is_some() {
                        self.scramble(first, start, offsets, &mut words[..len], items.as_ptr_range().end);
                        for (item, &word) in items.iter_mut().zip(&*words) {
                            *item = T::of(word);
                        }
                    } else {
                        for (item, (start, offset)) in items.iter_mut().zip(start.iter().zip(offsets)) {
                            *item = T::of(start ^ offset);
                        }
                    }
                    passed += len;
                }
            },
        );
    }

    /// From the coordinate `first` of a run on. This is a pass of its own, so that all its lanes hold words. The room for
    /// the `next` items arrives meanwhile.
    #[inline(always)]
    fn scramble<T>(&self, first: usize, start: &[u32], offsets: &[u32], words: &mut [u32], next: *const T) {
        const PIECE: usize = 128;
        for (words, done) in words.chunks_mut(PIECE).zip((0..).step_by(PIECE)) {
            for line in (0..PIECE * size_of::<T>()).step_by(CACHE_LINE) {
                prefetch(next.wrapping_add(done).cast::<u8>().wrapping_add(line));
            }
            let (first, len) = (first + done, words.len());
            let (start, offsets) = (&start[done..][..len], &offsets[done..][..len]);
            let [a, b, c, d] = &self.keys;
            let (a, b, c, d) =
                (&a[first..][..len], &b[first..][..len], &c[first..][..len], &d[first..][..len]);
            for at in 0..len {
                words[at] = scramble::of_reversed(start[at] ^ offsets[at], [a[at], b[at], c[at], d[at]]);
            }
        }
    }
}

#[inline(always)]
fn take_step(coordinates: &mut [u32], step: &[u32]) {
    for (x, step) in coordinates.iter_mut().zip(step) {
        *x ^= step;
    }
}
