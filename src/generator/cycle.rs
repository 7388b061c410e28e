//! The search for a period among the divisors of a multiple of it.

use num_bigint::BigUint;

use super::family::Family;
use super::jump::moved;
use crate::math::factor::{Factors, cycle_length};

/// The period of the values from `state`, which is on its cycle and returns after `multiple` steps.
/// Values can repeat sooner than states, so it is they that are compared: far more than fix a state.
pub(crate) fn period_of_values(family: &dyn Family, state: &[u64], multiple: &Factors) -> BigUint {
    let values = |mut state: Vec<u64>| {
        let mut values = vec![0; 256 + 4 * state.len()];
        family.fill(&mut state, &mut values);
        values
    };
    let first = values(state.to_vec());
    cycle_length(multiple, |distance| values(moved(family, state, distance)) == first)
}
