//! GF(2^k) for k up to 60, with an optimal normal basis beside the polynomial one.

use std::sync::Arc;

use super::field::Field;

/// Degrees at which a root of 1 + t + .. + t^k gives an optimal normal basis, of type I.
const TYPE_ONE: [u32; 10] = [2, 4, 10, 12, 18, 28, 36, 52, 58, 60];
/// The degrees with a normal basis of type II: a root of f_k, where f_0 = 1, f_1 = t + 1 and f_i = t f_(i-1) + f_(i-2).
const TYPE_TWO: [u32; 17] = [3, 5, 6, 9, 11, 14, 23, 26, 29, 30, 33, 35, 39, 41, 50, 51, 53];

/// Elements are polynomials in t, with bit i the coefficient of t^i.
#[derive(Clone)]
pub(crate) struct BinaryField {
    degree: u32,
    polynomial: u64,
    /// Multiplies by t^k, which folds a product's high part back.
    fold: LinearMap,
    from_normal: LinearMap,
    to_normal: LinearMap,
}

impl BinaryField {
    /// The degrees that [`Self::new`] knows, rising.
    pub fn degrees() -> Vec<u32> {
        (2..=60).filter(|degree| TYPE_ONE.contains(degree) || TYPE_TWO.contains(degree)).collect()
    }

    pub fn new(degree: u32) -> Option<Self> {
        let polynomial: u64 = if TYPE_ONE.contains(&degree) {
            (2 << degree) - 1
        } else if TYPE_TWO.contains(&degree) {
            type_two_polynomial(degree)
        } else {
            return None;
        };
        // A product by t that reaches t^k is made smaller by the polynomial, and any other larger.
        let times_t = |x: u64| (x << 1).min(x << 1 ^ polynomial);
        let t_to_the_k = polynomial ^ 1 << degree;
        let fold = LinearMap::new(&iterates(t_to_the_k, times_t, degree));

        let t = 0b10;
        let square = |x: u64| reduce(carryless(x, x), degree, &fold);
        let mut basis = iterates(t, square, degree);
        basis.reverse();
        let from_normal = LinearMap::new(&basis);
        let to_normal = LinearMap::new(&inverse_images(&basis));
        Some(Self { degree, polynomial, fold, from_normal, to_normal })
    }

    pub fn degree(&self) -> u32 {
        self.degree
    }

    /// The element with these coordinates in the basis t, t^2, t^4, .., the top bit belonging to t.
    pub fn at_coordinates(&self, coordinates: u64) -> u64 {
        self.from_normal.apply(coordinates)
    }

    #[inline]
    pub fn coordinates(&self, x: u64) -> u64 {
        self.to_normal.apply(x)
    }
}

impl Field for BinaryField {
    fn size(&self) -> u64 {
        1 << self.degree
    }

    fn add(&self, x: u64, y: u64) -> u64 {
        x ^ y
    }

    fn sub(&self, x: u64, y: u64) -> u64 {
        x ^ y
    }

    #[inline]
    fn mul(&self, x: u64, y: u64) -> u64 {
        reduce(carryless(x, y), self.degree, &self.fold)
    }

    /// Euclid's algorithm, which cancels one leading term at a time.
    fn inv(&self, x: u64) -> u64 {
        let mut low = Image { value: x, source: 1 };
        let mut high = Image { value: self.polynomial, source: 0 };
        // Throughout, `value` is `source` times x.
        while low.value > 1 {
            let shift = low.value.leading_zeros() - high.value.leading_zeros();
            let rest =
                Image { value: high.value ^ low.value << shift, source: high.source ^ low.source << shift };
            (low, high) = std::hint::select_unpredictable(rest.value < low.value, (rest, low), (low, rest));
        }
        // The value is 1, unless x is 0.
        low.value * low.source
    }
}

/// What a linear map makes of `source`.
#[derive(Clone, Copy)]
struct Image {
    value: u64,
    source: u64,
}

/// The f_k of [`TYPE_TWO`].
fn type_two_polynomial(degree: u32) -> u64 {
    let mut older = 0b1;
    let mut newer = 0b11;
    for _ in 1..degree {
        (older, newer) = (newer, newer << 1 ^ older);
    }
    newer
}

/// The first `count` of x, f(x), f(f(x)), ..
fn iterates(x: u64, f: impl Fn(u64) -> u64, count: u32) -> Vec<u64> {
    std::iter::successors(Some(x), |&x| Some(f(x))).take(count as usize).collect()
}

/// The product of polynomials below 2^60, from integer products of every fourth bit. No column
/// sums more than 15 ones, so no carry reaches the next that is kept.
#[inline]
fn carryless(x: u64, y: u64) -> u128 {
    const EVERY_FOURTH_BIT: u128 = u128::MAX / 15;
    let part = |word: u64, phase: usize| u128::from(word & (EVERY_FOURTH_BIT as u64) << (phase % 4));
    let mut product = 0;
    for phase in 0..4 {
        let mut columns = 0;
        for x_phase in 0..4 {
            columns ^= part(x, x_phase) * part(y, 4 + phase - x_phase);
        }
        product |= columns & EVERY_FOURTH_BIT << phase;
    }
    product
}

#[inline]
fn reduce(product: u128, degree: u32, fold: &LinearMap) -> u64 {
    let low = product as u64 & ((1 << degree) - 1);
    let high = (product >> degree) as u64;
    low ^ fold.apply(high)
}

/// A linear map of bit vectors, with a table for each byte.
#[derive(Clone)]
struct LinearMap(Arc<[[u64; 256]]>);

impl LinearMap {
    /// The map that takes bit i to `images[i]`.
    fn new(images: &[u64]) -> Self {
        let table = |images: &[u64]| {
            let mut table = [0; 256];
            for byte in 1usize..1 << images.len() {
                table[byte] = table[byte & (byte - 1)] ^ images[byte.trailing_zeros() as usize];
            }
            table
        };
        Self(images.chunks(8).map(table).collect())
    }

    #[inline]
    fn apply(&self, x: u64) -> u64 {
        let mut image = 0;
        for (table, byte) in self.0.iter().zip(x.to_le_bytes()) {
            image ^= table[usize::from(byte)];
        }
        image
    }
}

/// The images of the inverse map, by Gauss and Jordan's elimination.
fn inverse_images(images: &[u64]) -> Vec<u64> {
    let mut rows: Vec<Image> =
        (0..).zip(images).map(|(bit, &value)| Image { value, source: 1 << bit }).collect();
    for bit in 0..rows.len() {
        let has_bit = |row: &Image| row.value >> bit & 1 == 1;
        let found = (bit..rows.len()).find(|&index| has_bit(&rows[index])).expect("they are a basis");
        rows.swap(bit, found);
        let pivot = rows[bit];
        for (index, row) in rows.iter_mut().enumerate() {
            if index != bit && has_bit(row) {
                row.value ^= pivot.value;
                row.source ^= pivot.source;
            }
        }
    }
    rows.into_iter().map(|row| row.source).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_degree_is_a_field_in_which_squaring_rotates_the_coordinates() {
        for degree in BinaryField::degrees() {
            let field = BinaryField::new(degree).unwrap();
            let all = field.size() - 1;
            assert_eq!(field.coordinates(1), all);
            assert_eq!(field.inv(0), 0);
            let words = (1..200u64).map(|n| n.wrapping_mul(0x9e37_79b9_7f4a_7c15) % all + 1);
            for word in words.chain([field.coordinates(all)]) {
                let x = field.at_coordinates(word);
                assert_eq!(field.mul(x, field.inv(x)), 1, "k = {degree}");
                assert_eq!(field.coordinates(field.mul(x, x)), word >> 1 | (word & 1) << (degree - 1));
            }
        }
    }
}
