//! What `icg.wgsl` needs from the host.

use num_bigint::BigUint;

use super::orbit::{Place, residue};
use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Batch, Cost, Summand, TableLayout, Work};
use crate::math::Modulus;
use crate::math::field::Field;
use crate::math::polynomial::Ring;
use crate::math::projective::{Logarithm, Mobius};

/// The values that share an inversion. Each takes two registers until then.
const BATCH_VALUES: u32 = 16;

fn batch(trip_values: u32) -> Batch {
    let trips = BATCH_VALUES.div_ceil(trip_values);
    Batch { trips, depth: trips * trip_values }
}

/// For a map over the residues mod `m`.
pub(super) fn summand(map: &Mobius<impl Field>, m: Modulus, state: &[u64]) -> Summand {
    let passes_zero = matches!(Place::read(state).zero, Logarithm::Exactly(_));
    let layout = FractionLayout {
        a: map.a,
        b: map.b,
        denominators: Ring::new(m, &[map.b, map.a]),
        cycle: passes_zero.then(|| map.order - 1),
    };
    Summand {
        modulus: m,
        has_increment: false,
        layout: Box::new(layout),
        source: Wgsl::default().file(wgsl!("families/icg")),
        cost: Cost {
            value: Work { trips: 10, products: 8 },
            jump: Work { trips: 1, products: 6 },
            batch: Some(batch),
        },
    }
}

/// The shader keeps each value as a fraction p / q.
struct FractionLayout {
    a: u64,
    b: u64,
    /// The ring of q[n] = b q[n-1] + a q[n-2].
    denominators: Ring,
    /// The period, if the values are known to pass 0. If not, no value that a plan reads is 0.
    cycle: Option<u64>,
}

impl TableLayout for FractionLayout {
    fn state(&self, state: &[u64]) -> Vec<u64> {
        let m = self.denominators.modulus();
        let place = Place::read(state);
        let next = m.mul_add(self.a, m.inverse(place.y).unwrap_or(0), self.b);
        let steps_since_zero = match (self.cycle, place.zero) {
            (Some(cycle), Logarithm::Exactly(ahead)) => (cycle - ahead) % cycle,
            _ => 0,
        };
        vec![next, steps_since_zero]
    }

    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        let (steps, places) = match self.cycle {
            Some(cycle) => {
                let steps = residue(distance, cycle);
                (steps.into(), [steps, cycle - steps])
            }
            None => (distance.clone(), [0, 1]),
        };
        let power = self.denominators.z_power(&steps);
        let longer = self.denominators.times_z(&power);
        // The ring's state is (q, p), the older first.
        let matrix = |power| self.denominators.jump_rows(power).concat().into_iter().rev();
        places.into_iter().chain(matrix(power)).chain(matrix(longer)).collect()
    }
}
