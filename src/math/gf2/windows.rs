//! A polynomial in a linear step, for a long state that is a window on a sequence of words.

use std::ops::BitXorAssign;

use bytemuck::Pod;

use super::Polynomial;
use crate::simd::with_scratch;

/// Words of the running sum that stay in registers while windows are added.
const STRIP: usize = 32;

/// The xor of the windows that start at a polynomial's exponents.
///
/// Coefficients are taken a byte at a time. Windows, widened by seven steps, join one running sum in
/// the order of their bytes' Gray codes. Each time that a bit of the code flips, the sum is added to
/// the result at that bit's offset, so a window stays in just where its byte has the bit. That is a
/// quarter of the work of adding a window for each term.
pub(crate) struct Windows {
    /// For each code in turn, where the bytes that equal it start.
    starts: Vec<Vec<usize>>,
    /// The words by which a step moves the window.
    step: usize,
    reach: usize,
}

fn gray(rank: usize) -> usize {
    rank ^ rank >> 1
}

impl Windows {
    pub fn new(polynomial: &Polynomial, step: usize) -> Self {
        let mut by_byte = vec![Vec::new(); 256];
        for (index, byte) in polynomial.bytes().into_iter().enumerate() {
            by_byte[usize::from(byte)].push(8 * index * step);
        }
        let starts = (1..256).map(|rank| std::mem::take(&mut by_byte[gray(rank)])).collect();
        Self { starts, step, reach: (polynomial.len() + 7) * step + STRIP }
    }

    /// How many words of the sequence are read after the first window.
    pub fn reach(&self) -> usize {
        self.reach
    }

    /// The sum of the windows on `sequence` that are as long as `out`.
    #[inline(always)]
    pub fn sum<T: Pod + BitXorAssign>(&self, sequence: &[T], out: &mut [T]) {
        with_scratch(
            (out.len() + 7 * self.step).next_multiple_of(STRIP),
            #[inline(always)]
            |running: &mut [T]| {
                running.fill(T::zeroed());
                out.fill(T::zeroed());
                for (rank, starts) in (1..).zip(&self.starts) {
                    for (index, strip) in running.as_chunks_mut::<STRIP>().0.iter_mut().enumerate() {
                        let mut sum = *strip;
                        let sequence = &sequence[index * STRIP..];
                        for &start in starts {
                            add(&mut sum, &sequence[start..][..STRIP]);
                        }
                        *strip = sum;
                    }
                    let flipped = gray(rank) ^ gray((rank + 1) % 256);
                    add(out, &running[flipped.trailing_zeros() as usize * self.step..]);
                }
            },
        );
    }
}

#[inline(always)]
fn add<T: Copy + BitXorAssign>(sum: &mut [T], words: &[T]) {
    for (sum, &word) in sum.iter_mut().zip(words) {
        *sum ^= word;
    }
}
