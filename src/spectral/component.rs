//! One linear recurrence, as the congruences that it puts on a dual vector.

use std::iter::successors;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use crate::error::{Result, refuse};
use crate::generator::linear::Linear;
use crate::math::Modulus;
use crate::math::polynomial::Ring;

/// Past this order, every tuple of successive values occurs in each dimension that the test takes.
const MOST_ORDER: usize = 32;

/// `step` leads from one coordinate of a tuple to the next.
#[derive(Clone, Debug)]
pub(super) enum Component {
    Multiplier { modulus: BigUint, step: BigUint },
    Recurrence { ring: Ring, step: Vec<u64> },
}

impl Component {
    pub(super) fn new(recurrence: &Linear) -> Result<Self> {
        match *recurrence {
            Linear::Affine { m, a, c, .. } => Ok(Self::lcg(m, a, c)),
            Linear::Recursive { m, ref a } => Self::mrg(m, a),
            Linear::WithCarry { ref a, bits } => Ok(Self::mwc(a, bits)),
        }
    }

    /// An increment only shifts the lattice. Without one, a power-of-two modulus leaves at most a
    /// quarter of the states on a cycle.
    fn lcg(m: u128, a: u64, c: u64) -> Self {
        let quartered = m.is_power_of_two() && u128::from(c).is_multiple_of(m);
        let modulus = if quartered { m.div_ceil(4) } else { m };
        Self::Multiplier { modulus: modulus.into(), step: a.into() }
    }

    fn mrg(m: u128, a: &[u64]) -> Result<Self> {
        if a.len() > MOST_ORDER {
            refuse!("the spectral test takes recurrences up to order {MOST_ORDER}, not {}", a.len());
        }
        let ring = Ring::new(Modulus::new(m), a);
        Ok(Self::Recurrence { step: ring.times_z(&ring.one()), ring })
    }

    /// In base b, the values are the leading digits of an LCG's fractions. Its modulus is
    /// a1 b + .. + ar b^r - 1, and its multiplier the inverse of b.
    fn mwc(a: &[u64], bits: u32) -> Self {
        let step = a.iter().rfold(BigUint::zero(), |sum, &a| (sum << bits) + a);
        Self::Multiplier { modulus: (&step << bits) - 1u8, step }
    }

    pub(super) fn every(&self, distance: &BigUint) -> Self {
        match self {
            Self::Multiplier { modulus, step } => {
                Self::Multiplier { step: step.modpow(distance, modulus), modulus: modulus.clone() }
            }
            Self::Recurrence { ring, step } => {
                Self::Recurrence { ring: ring.clone(), step: ring.pow(step, distance) }
            }
        }
    }

    /// The modulus of each congruence: one for each word of the state.
    pub(super) fn moduli(&self) -> Vec<BigInt> {
        match self {
            Self::Multiplier { modulus, .. } => vec![modulus.clone().into()],
            Self::Recurrence { ring, .. } => vec![ring.modulus().get().into(); ring.order()],
        }
    }

    /// For each coordinate of a tuple, without end, its multiple of each word of the state.
    pub(super) fn powers(&self) -> Box<dyn Iterator<Item = Vec<BigInt>> + '_> {
        match self {
            Self::Multiplier { modulus, step } => {
                let powers = successors(Some(BigUint::one()), move |power| Some(power * step % modulus));
                Box::new(powers.map(|power| vec![power.into()]))
            }
            Self::Recurrence { ring, step } => {
                let powers = successors(Some(ring.one()), |power| Some(ring.mul(power, step)));
                Box::new(powers.map(|power| power.into_iter().map(BigInt::from).collect()))
            }
        }
    }
}
