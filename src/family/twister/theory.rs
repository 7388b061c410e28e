//! The characteristic polynomial of the twist, and the jump that it gives.

use bytemuck::cast_slice_mut;
use num_bigint::{BigInt, Sign};

use super::variant::Variant;
use super::{LOW_BITS, extend, kernel, planes, slide};
use crate::generator::family::Jump;
use crate::math::gf2::{Correlation, Polynomial, Ring, Windows};
use crate::simd::{Level, dispatch, with_scratch};

/// By Horner's rule on the formula in the paper's appendix.
fn characteristic_polynomial<V: Variant>() -> Polynomial {
    let mut sum = Polynomial::new([1]);
    for bit in 0..V::BITS {
        let lowered = usize::from(bit < LOW_BITS);
        sum = sum.times(&[V::N - lowered, V::M - lowered]);
        sum.add_shifted(&Polynomial::new([(V::A >> bit) & 1]), 0);
    }
    sum
}

/// The jump by one step and then a power of the step. The first leaves a window that the polynomial
/// annuls whole, even the bits of its oldest word that no value depends on.
pub(super) fn signed_jump<V: Variant>(level: Option<Level>, distance: &BigInt) -> Jump {
    if distance.sign() == Sign::NoSign {
        return Box::new(|_| {});
    }
    let ring = Ring::new(characteristic_polynomial::<V>());
    if let Some(level) = level.filter(|level| level.lanes() >= 4 && Correlation::is_available()) {
        let correlation = Correlation::new(&ring.signed_z_power(&(distance - V::N - 1)));
        return Box::new(
            move |state| dispatch!(level, simd => planes::jump::<_, V>(simd, &correlation, state)),
        );
    }
    let power = ring.signed_z_power(&(distance - 1));
    let windows = Windows::new(&power, 1);
    Box::new(move |state| {
        let window: &mut [V::Word] = cast_slice_mut(state);
        slide::<V>(window);
        with_scratch(V::N + windows.reach().next_multiple_of(kernel::GRANULE), |words| {
            words[..V::N].copy_from_slice(window);
            match level {
                Some(level) => dispatch!(level, simd => {
                    kernel::extend::<_, V>(simd, words);
                    windows.sum(words, window);
                }),
                None => {
                    extend::<V>(words);
                    windows.sum(words, window);
                }
            }
        });
    })
}
