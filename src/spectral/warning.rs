//! Whether a leapfrog or a spacing ruins a good lattice.

use num_bigint::BigUint;
use num_traits::One;

use super::{Figure, Lattice};
use crate::number::brief;

/// About one distance in 75 falls below this merit by chance.
const BAD_MERIT: f64 = 0.1;
const HIGHEST_DIMENSION: usize = 8;
/// Larger lattices would delay the start of a run by more than a few milliseconds.
const QUICK_STATE_BITS: u64 = 256;

impl Lattice {
    /// A warning, if taking every `leapfrog`-th value ruins this lattice.
    pub(crate) fn leapfrog_warning(&self, leapfrog: &BigUint) -> Option<String> {
        let fall = self.fall(leapfrog, HIGHEST_DIMENSION)?;
        Some(format!("a leapfrog of {} ruins the lattice: {fall}; choose another", brief(leapfrog)))
    }

    /// A warning, if the tuples across so many streams lie on a ruined lattice.
    pub(crate) fn spacing_warning(&self, spacing: &BigUint, streams: u64) -> Option<String> {
        let fall = self.fall(spacing, streams.min(HIGHEST_DIMENSION as u64) as usize)?;
        Some(format!(
            "a spacing of {} ruins the lattice across streams: {fall}; choose another",
            brief(spacing)
        ))
    }

    /// Says how the lowest merit falls, if it was not bad, becomes bad, and loses at least half.
    fn fall(&self, distance: &BigUint, highest: usize) -> Option<String> {
        if distance.is_one() || self.states().bits() > QUICK_STATE_BITS {
            return None;
        }
        let after = self.every(distance).worst(highest)?;
        if after.merit >= BAD_MERIT {
            return None;
        }
        let before = self.worst(highest)?;
        if before.merit < BAD_MERIT.max(2.0 * after.merit) {
            return None;
        }
        let merit =
            if after.merit < 0.005 { format!("{:.0e}", after.merit) } else { format!("{:.2}", after.merit) };
        Some(format!(
            "the spectral test's lowest merit falls from {:.2} to {merit}, in {} dimensions",
            before.merit, after.dimension
        ))
    }

    fn worst(&self, highest: usize) -> Option<Figure> {
        self.figures(2..=highest).ok()?.into_iter().min_by(|a, b| a.merit.total_cmp(&b.merit))
    }
}
