//! What `binary.wgsl` and each register's own shader need from the host.

use num_bigint::BigUint;

use super::{Register, Scrambler};
use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Advance, Cost, Shader, TableLayout, Work};

pub(super) fn of(register: Register) -> Shader {
    let file = |text| Wgsl::default().file(text);
    let own_source = match register {
        Register::Xorshift32 => file(wgsl!("families/xorshift32")),
        Register::Xorshift64 => file(wgsl!("families/xorshift64")),
        Register::Xorshift128 => file(wgsl!("families/xorshift128")),
        Register::Xorwow => file(wgsl!("families/xorwow")),
        Register::Taus88 | Register::Lfsr113 => {
            let components = register.components().iter().map(|each| vec![each.k, each.q, each.s]);
            file(wgsl!("families/tausworthe")).constant("COMPONENTS", components.collect::<Vec<_>>())
        }
        Register::Xoshiro256(scrambler) => {
            file(wgsl!("families/xoshiro256")).constant("PLUS_PLUS", scrambler == Scrambler::PlusPlus)
        }
    };
    let layout = NibbleLayout(register);
    let source = Wgsl::default().unrolled_bound("REGISTER_WORDS", layout.words() as u32);
    let source = source.constant("STEPS_FIRST", !matches!(register, Register::Xoshiro256(_)));
    let source = source.file(wgsl!("families/binary")).append(&own_source);
    // A look-up takes about as long as a step.
    let jump = Work { trips: layout.nibbles() + 1, products: layout.nibbles() };
    Shader::single(layout, source, Advance::BySteps, Cost { jump, ..Cost::LEAST }).anchored(false)
}

/// The shader jumps by one look-up for each four bits of the register.
struct NibbleLayout(Register);

impl NibbleLayout {
    /// The register's 32-bit words.
    fn words(&self) -> usize {
        self.0.linear_bits() / 32
    }

    fn nibbles(&self) -> u32 {
        self.0.linear_bits() as u32 / 4
    }
}

impl TableLayout for NibbleLayout {
    fn state(&self, state: &[u64]) -> Vec<u64> {
        let mut words = match self.0.word_bits() {
            64 => state.iter().flat_map(|x| [x & 0xffff_ffff, x >> 32]).collect(),
            _ => state.to_vec(),
        };
        words.resize(self.words() + 1, 0);
        words
    }

    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        let distance_mod_2_32 = distance.iter_u32_digits().next().unwrap_or(0);
        let is_short = *distance <= self.nibbles().into();
        let mut entry = vec![u64::from(distance_mod_2_32) | u64::from(is_short) << 32];
        entry.extend(self.0.jump_matrix(distance).images());
        entry
    }
}
