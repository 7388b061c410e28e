//! The period of an ICG, and the theorem that explains it.

use super::alphabet::Alphabet;
use crate::generator::period::Period;
use crate::math::projective::{Logarithm, Mobius, Roots};

/// Flahive and Niederreiter (1993): the period is full exactly when the roots lie outside the field
/// and their quotient has the largest order that it can.
pub(super) fn period<F: Alphabet>(map: &Mobius<F>, zero: Logarithm) -> Period {
    let order = map.order;
    let size = map.field.size();
    let length = if zero == Logarithm::Never { order } else { order - 1 };
    let period = Period::known(length.into(), length == size)
        .given("t^2 - b t - a is irreducible", map.roots == Roots::Conjugate)
        .given(format!("the quotient of its roots has order {} + 1", F::SIZE), order == size + 1);
    if length == size {
        return period;
    }
    let of_map = match map.roots {
        Roots::Repeated => format!("its root is repeated, so y -> a / y + b has order {order}"),
        _ => format!("that quotient, and with it y -> a / y + b, has order {order}"),
    };
    let of_seed = match zero {
        Logarithm::Never => "this seed never leads to 0, so that is the period",
        _ => "this seed leads to 0, where a step is saved, so the period is one less",
    };
    period.because(of_map).because(of_seed)
}
