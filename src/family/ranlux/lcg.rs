//! Subtract-with-borrow as an LCG, which gives its jump (Tezuka, L'Ecuyer and Couture, 1993).
//!
//! In base b = 2^48, let X be the number of the last 12 digits, the oldest lowest, and Y that of the last 5. The
//! values depend only on h = X - Y + c: the next digit is x = -h mod b, and h' = (h + x m) / b, with
//! m = b^12 - b^5 + 1. So h' = h / b mod m. Two digits of 24 bits make one of these.
//!
//! That step is also Montgomery's reduction. Any number below m^2 is below m after 24 steps, and the next 12
//! are the digits of a state. So a product needs no division, and comes out as a state.

use std::array::from_fn;

use num_bigint::BigUint;
use num_traits::One;

use super::{LONG_BITS, SHORT_BITS};

const BITS: usize = 48;
const MASK: u64 = (1 << BITS) - 1;
const LONG: usize = LONG_BITS / BITS;
const SHORT: usize = SHORT_BITS / BITS;
/// The steps in which a product becomes a state.
const STEPS: usize = 3 * LONG;

pub(super) fn modulus() -> BigUint {
    (BigUint::one() << LONG_BITS) - (BigUint::one() << SHORT_BITS) + 1u8
}

/// A number from 1 to m - 1, in digits that may be negative, and are at most b in size.
type Residue = [i64; LONG];

struct Digits {
    digits: [u64; LONG],
    borrow: u64,
}

impl Digits {
    /// h.
    fn residue(&self) -> Residue {
        let mut h = self.digits.map(u64::cast_signed);
        for place in 0..SHORT {
            h[place] -= h[LONG - SHORT + place];
        }
        h[0] += self.borrow.cast_signed();
        h
    }

    /// The state whose h is the product over b^[`STEPS`]. No column passes 2^101.
    fn of_product(first: &Residue, second: &Residue) -> Self {
        let mut columns = [0i128; STEPS + LONG];
        for (place, &factor) in first.iter().enumerate() {
            for (column, &other) in columns[place..].iter_mut().zip(second) {
                *column += i128::from(factor) * i128::from(other);
            }
        }
        let mut digits = [0; LONG];
        let mut carried = 0;
        for place in 0..STEPS {
            let lowest = columns[place] + carried;
            let digit = (lowest as u64).wrapping_neg() & MASK;
            carried = (lowest + i128::from(digit)) >> BITS;
            columns[place + SHORT] -= i128::from(digit);
            columns[place + LONG] += i128::from(digit);
            digits[place % LONG] = digit;
        }
        // The lowest digit of h is that of X - Y + c.
        let lowest = (columns[STEPS] + carried) as u64;
        let borrow = lowest.wrapping_sub(digits[0]).wrapping_add(digits[LONG - SHORT]) & MASK;
        Self { digits, borrow }
    }
}

/// The factor by which some steps multiply h, times b^[`STEPS`].
#[derive(Clone, Copy)]
pub(super) struct Multiplier(Residue);

impl Multiplier {
    /// The multiplier of one step with digits of `bits` bits.
    pub fn of_step(bits: usize) -> Self {
        let number = (BigUint::one() << (STEPS * BITS - bits)) % modulus();
        let digit = |place: usize| (&number >> (place * BITS)).iter_u64_digits().next().unwrap_or(0) & MASK;
        Self(from_fn(|place| digit(place).cast_signed()))
    }

    pub fn then(&self, next: &Self) -> Self {
        Self(Digits::of_product(&self.0, &next.0).residue())
    }

    /// This `n` times over.
    pub fn power(&self, n: &BigUint) -> Self {
        if n.bits() > LONG_BITS as u64 {
            return self.power(&(n % (modulus() - 1u8)));
        }
        let Some(top) = n.bits().checked_sub(1) else { return Self::of_step(0) };
        let mut power = *self;
        for bit in (0..top).rev() {
            power = power.then(&power);
            if n.bit(bit) {
                power = power.then(self);
            }
        }
        power
    }

    /// Moves the digits, of so many bits, and the borrow with which `state` starts.
    pub fn apply(&self, bits: usize, state: &mut [u64]) {
        let (own_digits, rest) = state.split_at_mut(LONG_BITS / bits);
        let digits = match bits {
            BITS => from_fn(|place| own_digits[place]),
            _ => from_fn(|place| own_digits[2 * place] | own_digits[2 * place + 1] << bits),
        };
        let moved = Digits::of_product(&Digits { digits, borrow: rest[0] }.residue(), &self.0);
        if bits == BITS {
            own_digits.copy_from_slice(&moved.digits);
        } else {
            let pairs = moved.digits.map(|digit| [digit & (MASK >> bits), digit >> bits]);
            own_digits.copy_from_slice(pairs.as_flattened());
        }
        rest[0] = moved.borrow;
    }
}
