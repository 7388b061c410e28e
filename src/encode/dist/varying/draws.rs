//! A batch of draws with parameters of their own, and formulas that run on lanes of any of them.

use bytemuck::cast_slice_mut;

use crate::encode::dist::lanes::{BATCH, Inversion, OpenUniform};
use crate::encode::dist::real::{Group, Real};
use crate::simd::{Isa, Level, dispatch, vectorised};

/// A kind's function replaces each uniform with the bits of its variate, or lists it.
pub(crate) struct Draws<'a> {
    pub(in crate::encode::dist) level: Option<Level>,
    pub(in crate::encode::dist) open: OpenUniform,
    pub(in crate::encode::dist) items: &'a mut [f64],
    /// In the order of the kind's keys, each with a number for every item.
    pub(in crate::encode::dist) parameters: [&'a [f64]; 3],
    /// One value is too coarse where all outcomes but the commonest have less than this chance, and more than none.
    pub(in crate::encode::dist) least_chance: f64,
    /// The items that need a uniform of 53 bits.
    pub(in crate::encode::dist) too_coarse: Vec<usize>,
    /// The items that only the table of their parameters can decide.
    pub(in crate::encode::dist) undecided: Vec<usize>,
}

impl Draws<'_> {
    /// Replaces the uniforms with the variates of a distribution that has no parameters.
    pub(in crate::encode::dist) fn invert(&mut self, standard: &impl Inversion<Item = f64>) {
        standard.apply(self.level, self.open, cast_slice_mut(self.items));
    }

    /// The same, and then scales them by the second parameter and shifts them by the first.
    pub(in crate::encode::dist) fn place(&mut self, standard: &impl Inversion<Item = f64>) {
        self.invert(standard);
        self.each(|standard, [loc, scale, _]| standard * scale + loc);
    }

    /// Changes each item, given its parameters.
    #[inline(always)]
    pub(in crate::encode::dist) fn each(&mut self, change: impl Fn(f64, [f64; 3]) -> f64) {
        let [first, second, third] = self.parameters;
        let rows = self.items.iter_mut().zip(first).zip(second).zip(third);
        vectorised!(
            self.level,
            for (((item, &first), &second), &third) in rows {
                *item = change(*item, [first, second, third]);
            }
        );
    }

    /// Changes each item by a formula of it and the first two parameters.
    pub(in crate::encode::dist) fn finish(&mut self, step: impl Step<3, 1>) {
        let [variates] = step.on_lanes(self.level, [self.items, self.parameters[0], self.parameters[1]]);
        self.items.copy_from_slice(&variates);
    }
}

/// A formula from so many numbers of a draw to so many others.
pub(in crate::encode::dist) trait Step<const IN: usize, const OUT: usize>:
    Sized
{
    /// It must be `#[inline(always)]`, and no lane may change the result of another.
    fn apply<R: Real>(&self, inputs: [R; IN]) -> [R; OUT];

    /// Applies it to each row of equal columns.
    fn on_lanes(&self, level: Option<Level>, inputs: [&[f64]; IN]) -> [Vec<f64>; OUT] {
        let count = inputs[0].len();
        let mut outputs = std::array::from_fn(|_| vec![0.0; count.next_multiple_of(BATCH)]);
        match level {
            Some(level) => dispatch!(level, simd => in_groups(simd, self, inputs, &mut outputs)),
            None => (0..count).for_each(|row| {
                let results = self.apply(inputs.map(|column| column[row]));
                outputs.iter_mut().zip(results).for_each(|(column, result)| column[row] = result);
            }),
        }
        outputs.iter_mut().for_each(|column| column.truncate(count));
        outputs
    }
}

/// The last group is filled up with copies of its first row.
#[inline(always)]
fn in_groups<S: Isa, const IN: usize, const OUT: usize>(
    simd: S,
    step: &impl Step<IN, OUT>,
    inputs: [&[f64]; IN],
    outputs: &mut [Vec<f64>; OUT],
) {
    for first in (0..inputs[0].len()).step_by(Group::<S>::LEN) {
        let mut groups = [Group::load(simd, &[0.0; BATCH]); IN];
        for (group, column) in groups.iter_mut().zip(inputs) {
            let rest = &column[first..];
            *group = if rest.len() >= Group::<S>::LEN {
                Group::load(simd, rest)
            } else {
                let mut padded = [rest[0]; BATCH];
                padded[..rest.len()].copy_from_slice(rest);
                Group::load(simd, &padded)
            };
        }
        for (group, column) in step.apply(groups).into_iter().zip(&mut *outputs) {
            group.store(&mut column[first..][..Group::<S>::LEN]);
        }
    }
}

pub(super) fn picked<T: Copy>(column: &[T], rows: &[usize]) -> Vec<T> {
    rows.iter().map(|&row| column[row]).collect()
}

pub(super) fn scatter(numbers: &[f64], rows: &[usize], column: &mut [f64]) {
    for (&row, &number) in rows.iter().zip(numbers) {
        column[row] = number;
    }
}

/// The rows below `count` that `is_first` holds for, and the others. It has no branch, which would mispredict.
pub(super) fn partition(count: usize, is_first: impl Fn(usize) -> bool) -> [Vec<usize>; 2] {
    let (mut first, mut second) = (vec![0; count], vec![0; count]);
    let mut firsts = 0;
    for row in 0..count {
        (first[firsts], second[row - firsts]) = (row, row);
        firsts += usize::from(is_first(row));
    }
    first.truncate(firsts);
    second.truncate(count - firsts);
    [first, second]
}
