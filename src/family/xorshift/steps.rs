//! The recurrences. Those on 32-bit words are written once, for a single word and for a vector of them.

use crate::math::gf2::Bits;

/// What `xorwow` adds to its counter at each step.
pub(super) const WEYL: u32 = 362_437;

/// A component of `taus88`, with the trinomial z^k + z^q + 1, that moves s bits a step. Only the top
/// k bits of its word count.
#[derive(Clone, Copy)]
pub(super) struct Tausworthe {
    pub k: u32,
    q: u32,
    s: u32,
}

pub(super) const TAUSWORTHE: [Tausworthe; 3] =
    [Tausworthe { k: 31, q: 13, s: 12 }, Tausworthe { k: 29, q: 2, s: 4 }, Tausworthe { k: 28, q: 3, s: 17 }];

/// x xored with itself shifted left, right and left.
#[inline(always)]
pub(crate) fn three_shifts<W: Bits<u32>>(x: W, [a, b, c]: [u32; 3]) -> W {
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
pub(super) fn xorshift64(x: &mut u64) -> u64 {
    *x ^= *x << 13;
    *x ^= *x >> 7;
    *x ^= *x << 17;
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
pub(super) fn taus88<W: Bits<u32>>(state: &mut [W; 3]) -> W {
    for (x, Tausworthe { k, q, s }) in state.iter_mut().zip(TAUSWORTHE) {
        let kept = *x & (u32::MAX << (32 - k));
        let feedback = ((*x << q) ^ *x) >> (k - s);
        *x = (kept << s) ^ feedback;
    }
    state[0] ^ state[1] ^ state[2]
}
