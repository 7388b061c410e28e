//! The recurrences. Each is written once, for a single word and for a vector of them.

use crate::math::gf2::{Bits, Shifts};

/// What `xorwow` adds to its counter at each step.
pub(super) const WEYL: u32 = 362_437;

/// A component of a combined Tausworthe generator, with the trinomial z^k + z^q + 1, that moves s bits a step. Only the top
/// k bits of its word count.
#[derive(Clone, Copy)]
pub(super) struct Tausworthe {
    pub k: u32,
    pub q: u32,
    pub s: u32,
}

pub(super) const TAUS88: [Tausworthe; 3] =
    [Tausworthe { k: 31, q: 13, s: 12 }, Tausworthe { k: 29, q: 2, s: 4 }, Tausworthe { k: 28, q: 3, s: 17 }];

pub(super) const LFSR113: [Tausworthe; 4] = [
    Tausworthe { k: 31, q: 6, s: 18 },
    Tausworthe { k: 29, q: 2, s: 2 },
    Tausworthe { k: 28, q: 13, s: 7 },
    Tausworthe { k: 25, q: 3, s: 13 },
];

impl Tausworthe {
    /// The least word in which a bit that counts is set.
    pub fn least_word(self) -> u64 {
        1 << (32 - self.k)
    }
}

impl std::fmt::Display for Tausworthe {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "({}, {}, {})", self.k, self.q, self.s)
    }
}

/// x xored with itself shifted left, right and left.
#[inline(always)]
pub(crate) fn three_shifts<W: Shifts>(x: W, [a, b, c]: [u32; 3]) -> W {
    let x = x ^ (x << a);
    let x = x ^ (x >> b);
    x ^ (x << c)
}

#[inline(always)]
pub(super) fn xorshift32<W: Bits<u32>>([x]: &mut [W; 1]) -> W {
    *x = three_shifts(*x, [13, 17, 5]);
    *x
}

#[inline(always)]
pub(super) fn xorshift64<W: Bits<u64>>([x]: &mut [W; 1]) -> W {
    *x = three_shifts(*x, [13, 7, 17]);
    *x
}

#[inline(always)]
pub(super) fn xorshift128<W: Bits<u32>>(state: &mut [W; 4]) -> W {
    let [x, y, z, w] = *state;
    let t = x ^ (x << 11);
    *state = [y, z, w, t ^ (t >> 8) ^ w ^ (w >> 19)];
    state[3]
}

/// The linear part of `xorwow`.
#[inline(always)]
pub(super) fn xorshift160<W: Bits<u32>>(state: &mut [W; 5]) -> W {
    let [x, y, z, w, v] = *state;
    let t = x ^ (x >> 2);
    *state = [y, z, w, v, t ^ (t << 1) ^ v ^ (v << 4)];
    state[4]
}

#[inline(always)]
pub(super) fn tausworthe<W: Bits<u32>, const N: usize>(components: [Tausworthe; N], state: &mut [W; N]) -> W {
    for (x, Tausworthe { k, q, s }) in state.iter_mut().zip(components) {
        let kept = *x & (u32::MAX << (32 - k));
        let feedback = ((*x << q) ^ *x) >> (k - s);
        *x = (kept << s) ^ feedback;
    }
    let mut value = state[0];
    for &x in &state[1..] {
        value = value ^ x;
    }
    value
}

/// 64-bit words, rotated left.
#[inline(always)]
pub(super) fn rotated<W: Bits<u64>>(x: W, places: u32) -> W {
    (x << places) ^ (x >> (64 - places))
}

/// The linear part of the xoshiros.
#[inline(always)]
pub(super) fn xoshiro256<W: Bits<u64>>(state: &mut [W; 4]) {
    let [s0, s1, s2, s3] = *state;
    let even = s0 ^ s2;
    let odd = s1 ^ s3;
    *state = [s0 ^ odd, s1 ^ even, even ^ (s1 << 17), rotated(odd, 45)];
}
