//! Remainders by a long polynomial of many terms, a byte at a time.

use super::Polynomial;

/// For each byte, the multiple of a divisor that has that byte on top.
#[derive(Clone, Debug)]
pub(super) struct Multiples {
    /// The bytes of a row: all below the top one.
    width: usize,
    rows: Vec<u8>,
}

impl Multiples {
    pub fn new(divisor: &Polynomial) -> Self {
        let width = (divisor.len() - 1).div_ceil(8);
        let mut rows = vec![0; 256 * width];
        for bit in 0..8 {
            let power = Polynomial::new([1]).times(&[8 * width + bit]);
            let below = power.rem(divisor).bytes();
            // A byte with this as its highest bit is that bit plus a smaller byte.
            let (smaller, larger) = rows.split_at_mut(width << bit);
            for (row, smaller) in larger.chunks_exact_mut(width).zip(smaller.chunks_exact(width)) {
                row.copy_from_slice(smaller);
                add(row, &below);
            }
        }
        Self { width, rows }
    }

    /// A polynomial of the same class, whose degree is less than eight above the divisor's.
    pub fn shorten(&self, dividend: &Polynomial) -> Polynomial {
        let mut bytes = dividend.bytes();
        while let Some(start) = bytes.len().checked_sub(self.width + 1) {
            let top = usize::from(bytes.pop().expect("there are more than a row"));
            add(&mut bytes[start..], &self.rows[top * self.width..][..self.width]);
        }
        bytes.resize(bytes.len().next_multiple_of(8), 0);
        let (words, _) = bytes.as_chunks();
        Polynomial::new(Vec::from_iter(words.iter().copied().map(u64::from_le_bytes)))
    }
}

/// Out of line the compiler knows that the two are apart, and uses vectors.
#[inline(never)]
fn add(sum: &mut [u8], bytes: &[u8]) {
    for (sum, byte) in sum.iter_mut().zip(bytes) {
        *sum ^= byte;
    }
}
