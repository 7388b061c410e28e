//! NumPy's `SeedSequence`, which hashes any number of 32-bit words into a pool of four, and draws from that.

const POOL: usize = 4;

/// A hash whose multiplier changes with each use.
struct Hasher {
    multiplier: u32,
    growth: u32,
}

impl Hasher {
    fn hash(&mut self, word: u32) -> u32 {
        let keyed = word ^ self.multiplier;
        self.multiplier = self.multiplier.wrapping_mul(self.growth);
        folded(keyed.wrapping_mul(self.multiplier))
    }
}

fn folded(word: u32) -> u32 {
    word ^ (word >> 16)
}

fn mixed(kept: u32, added: u32) -> u32 {
    folded(kept.wrapping_mul(0xca01_f9dd).wrapping_sub(added.wrapping_mul(0x4973_f715)))
}

fn pool_of(entropy: &[u32]) -> [u32; POOL] {
    let mut hasher = Hasher { multiplier: 0x43b0_d7e5, growth: 0x931e_8875 };
    let mut pool = std::array::from_fn(|index| hasher.hash(entropy.get(index).copied().unwrap_or(0)));
    for source in 0..POOL {
        for target in (0..POOL).filter(|&target| target != source) {
            pool[target] = mixed(pool[target], hasher.hash(pool[source]));
        }
    }
    for &word in entropy.iter().skip(POOL) {
        for target in &mut pool {
            *target = mixed(*target, hasher.hash(word));
        }
    }
    pool
}

/// As `SeedSequence(entropy).generate_state(N, uint64)`.
pub(super) fn generate_state<const N: usize>(entropy: &[u32]) -> [u64; N] {
    let pool = pool_of(entropy);
    let mut hasher = Hasher { multiplier: 0x8b51_f9dd, growth: 0x58f3_8ded };
    std::array::from_fn(|index| {
        let low = hasher.hash(pool[2 * index % POOL]);
        let high = hasher.hash(pool[(2 * index + 1) % POOL]);
        u64::from(low) | u64::from(high) << 32
    })
}
