//! What `binary.wgsl` and each register's own shader need from the host.

use num_bigint::BigUint;

use super::{Register, theory};
use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Advance, Cost, Shader, TableLayout};
use crate::math::gf2;

pub(super) fn of(register: Register) -> Shader {
    let own_source = match register {
        Register::Xorshift32 => wgsl!("families/xorshift32"),
        Register::Xorshift64 => wgsl!("families/xorshift64"),
        Register::Xorshift128 => wgsl!("families/xorshift128"),
        Register::Xorwow => wgsl!("families/xorwow"),
        Register::Taus88 => wgsl!("families/taus88"),
    };
    let words = register.linear_bits() / 32;
    let source =
        Wgsl::default().bound("REGISTER_WORDS", words as u32).file(wgsl!("families/binary")).file(own_source);
    let layout = PolynomialLayout { ring: gf2::Ring::new(theory::polynomial(register)), words };
    Shader::single(layout, source, Advance::BySteps, Cost { jump: 34 * words as u32, ..Cost::LEAST })
}

struct PolynomialLayout {
    ring: gf2::Ring,
    /// The register's 32-bit words.
    words: usize,
}

impl TableLayout for PolynomialLayout {
    fn state(&self, state: &[u64]) -> Vec<u64> {
        let mut words = match *state {
            [x] => vec![x & 0xffff_ffff, x >> 32],
            _ => state.to_vec(),
        };
        words.resize(self.words + 1, 0);
        words
    }

    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        let mut term_count = 0;
        let mut coefficients = vec![0u64; self.words];
        for term in self.ring.z_power(distance).terms() {
            term_count = term as u64 + 1;
            coefficients[term / 32] |= 1 << (term % 32);
        }
        let distance_mod_2_32 = distance.iter_u32_digits().next().unwrap_or(0);
        let mut entry = vec![distance_mod_2_32.into(), term_count];
        entry.extend(coefficients);
        entry
    }
}
