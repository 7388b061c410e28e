//! Threefry-2x32-20, from Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3" (2011), as JAX
//! uses it: a value is the xor of the two words of its position, enciphered.

mod kernel;
#[cfg(feature = "gpu")]
mod shader;
#[cfg(test)]
pub(super) mod tests;

use num_bigint::{BigInt, BigUint};

use crate::error::Result;
use crate::generator::family::{ByAddress, Family, Jump, Kernel, State};
use crate::generator::period::Period;
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seeding};
#[cfg(feature = "gpu")]
use crate::generator::shader::Shader;
use crate::generator::value_type::{Native, ValueType};
use crate::message::Message;
use crate::simd::{Level, unrolled};
use crate::spec::Spec;

pub(super) const PRESETS: &[Preset] = &[Preset {
    seeding: Seeding {
        summary: "its high and low words are the key, as in jax.random.key",
        apply: |family, seed| {
            seed.word().and_then(|key| seed::import_words(family, [key >> 32, key & 0xffff_ffff, 0]))
        },
    },
    start: Start::Seed("0"),
    native: Some(Native::Single { shift: 9, bits: 23 }),
    matches: "JAX's random.bits and random.uniform, with its default generator",
    weaknesses: "none known in statistical tests; not for cryptography",
    caveat: Some(of_wide_seed),
    ..Preset::new("jax", build)
}];

fn of_wide_seed(seed: &[BigInt]) -> Option<Message> {
    let is_wide = seed.first().is_some_and(|seed| seed.bits() > 32);
    is_wide.then(|| {
        "this is the key of JAX under jax_enable_x64; without that, it keeps a seed's low 32 bits".into()
    })
}

/// The state is the key's two words, and the position.
struct Threefry;

const POSITION: usize = 2;
const ROTATIONS: [[u32; 4]; 2] = [[13, 15, 26, 6], [17, 29, 16, 24]];
/// The third word of the key schedule is the xor of the other two and this.
const PARITY: u32 = 0x1bd1_1bda;

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&[])?;
    Ok(Box::new(Threefry))
}

fn key(state: &[u64]) -> [u32; 2] {
    [state[0] as u32, state[1] as u32]
}

#[inline(always)]
fn block(key: [u32; 2], counter: [u32; 2]) -> [u32; 2] {
    let keys = [key[0], key[1], key[0] ^ key[1] ^ PARITY];
    let (mut x, mut y) = (counter[0].wrapping_add(keys[0]), counter[1].wrapping_add(keys[1]));
    unrolled!(group in [0, 1, 2, 3, 4] => {
        for rotation in ROTATIONS[group % 2] {
            x = x.wrapping_add(y);
            y = y.rotate_left(rotation) ^ x;
        }
        x = x.wrapping_add(keys[(group + 1) % 3]);
        y = y.wrapping_add(keys[(group + 2) % 3].wrapping_add(group as u32 + 1));
    });
    [x, y]
}

#[inline(always)]
fn value(key: [u32; 2], position: u64) -> u32 {
    let [x, y] = block(key, [(position >> 32) as u32, position as u32]);
    x ^ y
}

/// A distance, mod the period.
fn low_word(distance: &BigUint) -> u64 {
    distance.iter_u64_digits().next().unwrap_or(0)
}

impl Family for Threefry {
    fn recurrence(&self) -> String {
        "the xor of the two words of each counter 0, 1, 2, .. after 20 rounds of Threefry under the key"
            .into()
    }

    fn range(&self) -> u128 {
        1 << 32
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let position = state[POSITION];
        state[POSITION] = position.wrapping_add(1);
        value(key(state), position).into()
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        value_type
            .is_raw(self.range())
            .then(|| Box::new(kernel::Counters { level, stride: low_word(stride) }) as _)
    }

    fn by_address(&self, level: Level, start: &[u64], spacing: &BigUint) -> Option<Box<dyn ByAddress>> {
        Some(Box::new(kernel::Scattered {
            level,
            key: key(start),
            start: start[POSITION],
            spacing: low_word(spacing),
        }))
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let distance = low_word(distance);
        Some(Box::new(move |state| state[POSITION] = state[POSITION].wrapping_add(distance)))
    }

    fn jump_nanos(&self) -> u64 {
        1
    }

    fn jump_method(&self) -> String {
        "counter, O(1)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        [1u128 << 32, 1 << 32, 1 << 64].map(BigUint::from).into()
    }

    fn optional_words(&self) -> usize {
        1
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        Ok(seed::words(raw))
    }

    fn period(&self, _: &[u64]) -> Period {
        Period::known(self.longest_period(), true).because("the counter has 64 bits")
    }

    fn longest_period(&self) -> BigUint {
        BigUint::from(1u8) << 64
    }

    #[cfg(feature = "gpu")]
    fn shader(&self, _: &[u64]) -> Option<Shader> {
        Some(shader::new())
    }
}
