//! The jump and the period, from the characteristic polynomial.
//!
//! A sequence of words is the sum of one that the primitive factor annuls and one that the cofactor does. Each
//! factor, as a sum of windows, leaves only the other's part.

use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::polynomial::{COFACTOR, COFACTOR_ORDER, PRIMITIVE, PRIMITIVE_DEGREE};
use super::{WINDOW, WORD, extend, kernel, parts, slide};
use crate::generator::family::Jump;
use crate::generator::period::Period;
use crate::math::factor::cycle_length;
use crate::math::gf2::{Polynomial, Ring, Windows};
use crate::simd::{Level, dispatch, with_scratch};

const COFACTOR_DEGREE: usize = COFACTOR.ilog2() as usize;

static RING: LazyLock<Ring> = LazyLock::new(|| {
    let cofactor: Vec<_> = Polynomial::new([COFACTOR]).terms().collect();
    Ring::dense(Polynomial::new(PRIMITIVE).times(&cofactor))
});

pub(super) fn signed_jump(level: Option<Level>, distance: &BigInt) -> Jump {
    let (words, rest) = distance.div_mod_floor(&WORD.into());
    let rest = u64::try_from(rest).expect("it is below four");
    let windows = (!words.is_zero()).then(|| Windows::new(&RING.signed_z_power(&words), WORD));
    Box::new(move |state| {
        let (window, used) = parts(state);
        if let Some(windows) = &windows {
            let mut moved = [0; WINDOW];
            sum(level, windows, window, &mut moved);
            window.copy_from_slice(&moved);
        }
        *used += rest;
        if *used >= WORD as u64 {
            *used -= WORD as u64;
            slide(window);
        }
    })
}

/// Fills `out` with the sum of the windows on the sequence that `window` starts.
fn sum(level: Option<Level>, windows: &Windows, window: &[u32], out: &mut [u32]) {
    with_scratch(WINDOW + windows.reach().next_multiple_of(WORD), |values| {
        values[..WINDOW].copy_from_slice(window);
        match level {
            Some(level) => dispatch!(level, simd => {
                kernel::extend(simd, values);
                windows.sum(values, out);
            }),
            None => {
                extend(values);
                windows.sum(values, out);
            }
        }
    });
}

/// The first `N` values of what a polynomial makes of the sequence that `window` starts.
fn image<const N: usize>(coefficients: &[u64], window: &[u32]) -> [u32; N] {
    let mut image = [0; N];
    sum(None, &Windows::new(&Polynomial::new(coefficients), WORD), window, &mut image);
    image
}

pub(super) fn has_long_period(window: &[u32]) -> bool {
    image(&[COFACTOR], window) != [0; WINDOW]
}

pub(super) fn longest_period() -> BigUint {
    period_with(COFACTOR_ORDER.iter().product::<u32>().into())
}

/// In values, where the cofactor's part has this period in words. 2^19937 - 1 is prime.
fn period_with(short_period: BigUint) -> BigUint {
    ((BigUint::one() << PRIMITIVE_DEGREE) - 1u8) * short_period * WORD
}

pub(super) fn period(window: &[u32]) -> Period {
    // As many words as the cofactor's degree determine the cofactor's part of the state.
    const FIXING: usize = COFACTOR_DEGREE * WORD;
    let part: [u32; 2 * FIXING] = image(&PRIMITIVE, window);
    let ring = Ring::new(Polynomial::new([COFACTOR]));
    let returns = |words: &BigUint| {
        let power = ring.z_power(words);
        (0..FIXING).all(|at| power.terms().fold(0, |sum, term| sum ^ part[at + term * WORD]) == part[at])
    };
    let short_period = cycle_length(&COFACTOR_ORDER.map(|prime| (prime.into(), 1)).into(), returns);
    let reason = format!(
        "a word has four values; the words have a part of period 2^{PRIMITIVE_DEGREE} - 1, and from this state \
         one of period {short_period}"
    );
    let length = period_with(short_period);
    let full = length == longest_period();
    Period::known(length, full).because(reason)
}
