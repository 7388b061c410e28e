//! The generator that spreads seeds, and picks places to sample.

/// Steele, Lea and Flood's generator, with Stafford's mixer.
pub(crate) struct SplitMix(u64);

impl SplitMix {
    /// What each step adds: 2^64 over the golden ratio, made odd.
    pub const GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// A permutation of the words.
    #[inline(always)]
    pub fn mix(x: u64) -> u64 {
        let z = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(Self::GAMMA);
        Self::mix(self.0)
    }
}
