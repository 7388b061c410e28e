//! The rounds of Philox4x32-10.

pub(crate) const ROUNDS: usize = 10;
pub(crate) const MULTIPLIERS: [u64; 2] = [0xd251_1f53, 0xcd9e_8d57];
const KEY_STEPS: [u32; 2] = [0x9e37_79b9, 0xbb67_ae85];

#[inline(always)]
pub(crate) fn round_keys(key: u64) -> [[u32; 2]; ROUNDS] {
    let word = |round: usize, half: usize| {
        let first = (key >> (32 * half)) as u32;
        first.wrapping_add(KEY_STEPS[half].wrapping_mul(round as u32))
    };
    std::array::from_fn(|round| [word(round, 0), word(round, 1)])
}

#[inline(always)]
pub(crate) fn counter_words(counter: u128) -> [u32; 4] {
    [counter as u32, (counter >> 32) as u32, (counter >> 64) as u32, (counter >> 96) as u32]
}

#[inline]
pub(crate) fn block(key: u64, counter: u128) -> [u32; 4] {
    let mut x = counter_words(counter);
    for key in round_keys(key) {
        let p = MULTIPLIERS[0] * u64::from(x[0]);
        let q = MULTIPLIERS[1] * u64::from(x[2]);
        x = [(q >> 32) as u32 ^ x[1] ^ key[0], q as u32, (p >> 32) as u32 ^ x[3] ^ key[1], p as u32];
    }
    x
}
