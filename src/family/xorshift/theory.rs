//! The polynomials of the registers, and their periods.

use num_bigint::BigUint;

use super::Register;
use super::steps::TAUSWORTHE;
use crate::generator::period::Period;
use crate::math::gf2::Polynomial;

/// The least polynomial that annuls the step on the linear words. That of `taus88` has a factor z,
/// for the bits that do not count.
pub(super) fn polynomial(register: Register) -> Polynomial {
    match register {
        Register::Xorshift32 => Polynomial::new([0x1_003e_c241]),
        Register::Xorshift64 => Polynomial::new([0x013e_d4a3_5891_3201, 1]),
        Register::Xorshift128 => Polynomial::new([0xf985_d65f_fd3c_8001, 0x1_0046_d8b3, 1]),
        Register::Xorwow => Polynomial::new([0x0861_0030_0006_0001, 0x0f3c_0035_0006_2121, 0x1_0000_0f0e]),
        Register::Taus88 => Polynomial::new([0x8f5f_c83e_768f_6af2, 0x0209_755e]),
    }
}

/// The period of every state that is not refused.
pub(super) fn period(register: Register) -> Period {
    let reason = match register {
        Register::Xorwow => "the shifts have period 2^160 - 1, which is coprime to the counter's 2^32",
        Register::Taus88 => "the components have the coprime periods 2^31 - 1, 2^29 - 1 and 2^28 - 1",
        _ => "the characteristic polynomial is primitive, so every state but 0 comes once",
    };
    Period::known(period_length(register), true).because(reason)
}

pub(super) fn period_length(register: Register) -> BigUint {
    match register {
        Register::Xorwow => nonzero_states(register.linear_bits()) << 32,
        Register::Taus88 => TAUSWORTHE.iter().map(|component| nonzero_states(component.k as usize)).product(),
        _ => nonzero_states(register.linear_bits()),
    }
}

fn nonzero_states(bits: usize) -> BigUint {
    (BigUint::from(1u8) << bits) - 1u8
}
