//! The recurrences on 32-bit words, written once for a single word and for a vector of them.

use crate::math::gf2::Bits;

/// What `xorwow` adds to its counter at each step.
pub(super) const WEYL: u32 = 362_437;

/// (k, q, s) of each component of `taus88`. Only the top k bits of its word count.
pub(super) const TAUSWORTHE: [(u32, u32, u32); 3] = [(31, 13, 12), (29, 2, 4), (28, 3, 17)];

/// x xored with itself shifted left, right and left.
#[inline(always)]
pub(crate) fn three_shifts<W: Bits<u32>>(x: W, [a, b, c]: [u32; 3]) -> W {
    let x = x ^ x << a;
    let x = x ^ x >> b;
    x ^ x << c
}

#[inline(always)]
pub(super) fn xorshift32<W: Bits<u32>>([x]: &mut [W; 1]) -> W {
    *x = three_shifts(*x, [13, 17, 5]);
    *x
}

#[inline(always)]
pub(super) fn xorshift128<W: Bits<u32>>(state: &mut [W; 4]) -> W {
    let [x, y, z, w] = *state;
    let t = x ^ x << 11;
    *state = [y, z, w, t ^ t >> 8 ^ w ^ w >> 19];
    state[3]
}

/// The linear part of `xorwow`.
#[inline(always)]
pub(super) fn xorshift160<W: Bits<u32>>(state: &mut [W; 5]) -> W {
    let [x, y, z, w, v] = *state;
    let t = x ^ x >> 2;
    *state = [y, z, w, v, t ^ t << 1 ^ v ^ v << 4];
    state[4]
}

#[inline(always)]
pub(super) fn taus88<W: Bits<u32>>(state: &mut [W; 3]) -> W {
    for (x, (k, q, s)) in state.iter_mut().zip(TAUSWORTHE) {
        *x = (*x & u32::MAX << (32 - k)) << s ^ (*x << q ^ *x) >> (k - s);
    }
    state[0] ^ state[1] ^ state[2]
}
