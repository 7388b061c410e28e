//! The polynomials of the registers, and their periods.

use num_bigint::BigUint;

use super::Register;
use crate::generator::period::Period;
use crate::math::gf2::Polynomial;

/// The least polynomial that annuls the step on the linear words. Those of Tausworthe generators have a
/// factor z, for the bits that do not count.
pub(super) fn polynomial(register: Register) -> Polynomial {
    match register {
        Register::Xorshift32 => Polynomial::new([0x1_003e_c241]),
        Register::Xorshift64 => Polynomial::new([0x013e_d4a3_5891_3201, 1]),
        Register::Xorshift128 => Polynomial::new([0xf985_d65f_fd3c_8001, 0x1_0046_d8b3, 1]),
        Register::Xorwow => Polynomial::new([0x0861_0030_0006_0001, 0x0f3c_0035_0006_2121, 0x1_0000_0f0e]),
        Register::Taus88 => Polynomial::new([0x8f5f_c83e_768f_6af2, 0x0209_755e]),
        Register::Lfsr113 => Polynomial::new([0x6704_dc55_6a81_afd2, 0x0004_4ed1_2f2f_6fad]),
        Register::Xoshiro256(_) => Polynomial::new([
            0x9d11_6f2b_b0f0_f001,
            0x0280_002b_cefd_1a5e,
            0x04b4_edcf_2625_9f85,
            0x0003_c03c_3f3e_cb19,
            1,
        ]),
    }
}

/// The period of every state that is not refused.
pub(super) fn period(register: Register) -> Period {
    let reason = match register {
        Register::Xorwow => "the shifts have period 2^160 - 1, which is coprime to the counter's 2^32",
        Register::Taus88 => "the components have the coprime periods 2^31 - 1, 2^29 - 1 and 2^28 - 1",
        Register::Lfsr113 => "the components have the coprime periods 2^k - 1, for k = 31, 29, 28 and 25",
        _ => "the characteristic polynomial is primitive, so every state but 0 comes once",
    };
    Period::known(period_length(register), true).because(reason)
}

pub(super) fn period_length(register: Register) -> BigUint {
    match register {
        Register::Xorwow => nonzero_states(register.linear_bits()) << 32,
        Register::Taus88 | Register::Lfsr113 => {
            register.components().iter().map(|component| nonzero_states(component.k as usize)).product()
        }
        _ => nonzero_states(register.linear_bits()),
    }
}

fn nonzero_states(bits: usize) -> BigUint {
    (BigUint::from(1u8) << bits) - 1u8
}
