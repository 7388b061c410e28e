//! What `binary.wgsl` and each register's own shader need from the host.

use num_bigint::BigUint;

use super::Register;
use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Advance, Cost, Shader, TableLayout, Work};

pub(super) fn of(register: Register) -> Shader {
    let own_source = match register {
        Register::Xorshift32 => wgsl!("families/xorshift32"),
        Register::Xorshift64 => wgsl!("families/xorshift64"),
        Register::Xorshift128 => wgsl!("families/xorshift128"),
        Register::Xorwow => wgsl!("families/xorwow"),
        Register::Taus88 => wgsl!("families/taus88"),
    };
    let layout = NibbleLayout(register);
    let source = Wgsl::default().unrolled_bound("REGISTER_WORDS", layout.words() as u32);
    let source = source.file(wgsl!("families/binary")).file(own_source);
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
        let mut words = match *state {
            [x] => vec![x & 0xffff_ffff, x >> 32],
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
