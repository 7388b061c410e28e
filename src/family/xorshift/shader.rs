//! What `binary.wgsl` and each register's own shader need from the host.

use num_bigint::BigUint;

use super::{Register, Scrambler, WEYL, theory};
use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Advance, Cost, Shader, TableLayout, Work};
use crate::math::gf2::{JumpMatrix, Ring};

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
    let advance =
        Advance::BySteps { anchor_words: layout.words() as u32 + u32::from(register == Register::Xorwow) };
    Shader::single(layout, source, advance, Cost { jump, ..Cost::LEAST })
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
        let Self(register) = *self;
        let (linear, counter) = state.split_at(register.linear_words());
        let matrix =
            JumpMatrix::of_orbit(linear, register.word_bits(), |state| register.shift(state, &mut [0]));
        entry(counter.first().copied().unwrap_or(0) as u32, None, &matrix)
    }

    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        let ring = Ring::new(theory::polynomial(self.0));
        let matrix = JumpMatrix::of_products(&ring, ring.z_power(distance), self.0.linear_bits());
        entry(counter_gain(distance), None, &matrix)
    }

    fn state_jump(&self, distance: &BigUint) -> Vec<u64> {
        let steps = u32::try_from(distance).ok().filter(|&steps| steps <= self.nibbles());
        entry(counter_gain(distance), steps, &self.0.jump_matrix(distance))
    }
}

/// What `xorwow`'s counter gains. The other shaders do not read it.
fn counter_gain(distance: &BigUint) -> u32 {
    WEYL.wrapping_mul(distance.iter_u32_digits().next().unwrap_or(0))
}

/// `steps` are taken in the matrix's place, if there are any.
fn entry(counter_gain: u32, steps: Option<u32>, matrix: &JumpMatrix) -> Vec<u64> {
    let mut words = vec![u64::from(counter_gain) | steps.map_or(0, |steps| u64::from(steps + 1) << 32)];
    matrix.append_images(&mut words);
    words
}
